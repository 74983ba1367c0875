"""An asset that is drawn as a state graph, played by drawing the times of its exits."""

from __future__ import annotations

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import make_law
from maintopt.markov.graph import FIXED, LAW_NAMES, Graph
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR, MOST_EVENTS_TO_RUN_IN, Tally, run_in


def graph_years(
    graph: Graph, hours_per_year: float, copies: int, histories: int, years: int, rng: np.random.Generator
) -> Tally:
    """Copies x histories x years of the long run, or NaN if there are too many events to play.

    The graph has one variant a state, no free times, and memory of failures.
    """
    walk = _Walk(graph, copies * histories, rng)

    def move(hours: FloatArray) -> FloatArray:
        walk.play(hours[0], MOST_EVENTS_TO_RUN_IN)
        return walk.remembered[None]

    scales = graph.exits.scale[np.isfinite(graph.exits.scale) & (graph.exits.scale > 0)]
    first = np.array([np.median(scales) if scales.size else hours_per_year])
    if not run_in(move, first, 1, copies * histories, rng)[0]:
        walk.remembered[:] = np.nan
    year = np.full(copies * histories, hours_per_year)
    played = np.stack([walk.play(year, MOST_EVENTS_A_YEAR) for _ in range(years)], axis=-1)
    return Tally(*played.reshape(-1, copies, histories, years))


class _Walk:
    def __init__(self, graph: Graph, histories: int, rng: np.random.Generator) -> None:
        self.graph, self.rng = graph, rng
        self.first_exit = np.searchsorted(graph.source, np.arange(graph.size + 1))
        self.state = np.full(histories, graph.start or 0)
        self.exit, self.stay = self.draw(self.state)
        # Entering any one state is a fresh start, and the busiest comes round soonest.
        self.visits = np.bincount(self.state[:1], minlength=graph.size)
        self.remembered = np.zeros(histories)  # NaN once the walk is given up

    def times(self, exits: IntArray) -> FloatArray:
        given = self.graph.exits
        times, laws = given.scale[exits], given.law[exits]
        for law in np.unique(laws[laws != FIXED]):
            some = np.flatnonzero((laws == law) & np.isfinite(times))
            own = exits[some]
            worn = self.rng.standard_exponential(len(own)) / given.factor[own]
            times[some] = make_law(LAW_NAMES[law], given.shape[own], given.scale[own]).age_at_hazard(worn)
        return times

    @np.errstate(divide="ignore")
    def draw(self, state: IntArray) -> tuple[IntArray, FloatArray]:
        """The exit that each history will take from this state, and after how long."""
        first, count = self.first_exit[state], np.diff(self.first_exit)[state]
        taken, (stay, least) = first.copy(), np.full((2, len(state)), np.inf)
        for rank in range(count.max()):
            some = np.flatnonzero(count > rank)
            exits = first[some] + rank
            times, chance = self.times(exits), self.graph.exits.probability[exits]
            # Of exponential draws divided by the chances, each is the least with just its chance.
            key = np.where(np.isnan(chance), times, self.rng.standard_exponential(len(some)) / chance)
            wins = key < least[some]
            some = some[wins]
            taken[some], stay[some], least[some] = exits[wins], times[wins], key[wins]
        return taken, stay

    def play(self, hours: FloatArray, most_events: int) -> Tally:
        graph, left, busiest = self.graph, hours.copy(), self.visits.argmax()
        tally = Tally(*np.zeros((len(Tally._fields), len(hours))))
        at = np.flatnonzero(~np.isnan(self.remembered))
        self.visits //= 2  # so that a state that is left for good soon stops being the busiest
        for event in range(most_events):
            state, ran = self.state[at], np.minimum(self.stay[at], left[at])
            tally.downtime[at] += ran * ~graph.up[state]
            tally.restoring[at] += ran * graph.failed[state]
            tally.spend[at] += ran * graph.cost_rate[state]
            self.remembered[at] += ran
            self.stay[at] -= ran
            left[at] -= ran
            if not len(at := at[self.stay[at] == 0]):
                break
            exits = self.exit[at]
            tally.spend[at] += graph.exits.cost[exits]
            tally.failures[at] += graph.failing[exits]
            self.state[at] = state = graph.exits.target[exits]
            self.exit[at], self.stay[at] = self.draw(state)
            self.visits += np.bincount(state, minlength=graph.size)
            self.remembered[at[state == busiest]] = 0
            if event % 256 == 255:
                progress.advance("Simulating")
        if len(at):
            self.remembered[:] = np.nan
        return Tally(*np.where(np.isnan(self.remembered), np.nan, tally))
