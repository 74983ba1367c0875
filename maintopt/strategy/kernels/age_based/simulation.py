"""Assets under strategies, played event by event with random numbers.

This is the check on the analytic model, so it takes from it only the inputs: the life law, the tasks and
the repair. Many histories of each asset run side by side, and each pass gives every one its next event.
"""

from __future__ import annotations

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR, MOST_EVENTS_TO_RUN_IN, Histories, Tally, run_in

_MOST_LIVES_TO_RUN_IN = 1000
_SLICE = 16_384  # histories worked at once, so that their arrays stay in the processor's cache


def at_age(strategies: Strategies, interval: FloatArray, age: FloatArray, histories: int) -> Histories:
    """Sound assets that have kept to the cycle since they were as new.

    One that is too old for that, having passed a task that always renews, is due for that task at once.
    """
    state = Histories.new(age, histories)
    if strategies.places:
        done, clock = np.divmod(age, interval)
        renews = strategies.tasks.renewal == 1
        overdue = renews.any(axis=0) & (done > renews.argmax(axis=0))
        state.clock[:] = np.where(overdue, interval, clock)[:, None]
        state.place[:] = np.where(overdue, renews.argmax(axis=0), done % strategies.places)[:, None]
    return state


def long_run_years(
    strategies: Strategies, interval: FloatArray, histories: int, years: int, rng: np.random.Generator
) -> Tally:
    """Rows x histories x years, for viable strategies. NaN for a row with too many events to play."""
    state = Histories.new(np.zeros(len(strategies)), histories)

    def move(hours: FloatArray) -> FloatArray:
        play(strategies, interval, state, hours, rng, MOST_EVENTS_TO_RUN_IN)
        return state.remembered + state.stopped

    # The rhythm is that of the whole cycle, which may hold several fresh starts.
    starts = ((strategies.tasks.renewal > 0) | has_constant_hazard(strategies.life)).sum(axis=0)
    first = np.minimum(interval, strategies.life.age_at_hazard(1 / strategies.hazard_factor))
    if not strategies.restarts:  # no repair makes it forget its phase, so the run-in must span some cycles
        cycle = np.where(interval < np.inf, interval, 0) * strategies.places
        first = np.clip(1.5 * cycle, first, _MOST_LIVES_TO_RUN_IN * first)
    state.stopped[~run_in(move, 2 * first, np.maximum(starts, 1), histories, rng)] = np.nan
    hours = strategies.hours_per_year[:, None]
    return Tally(*np.stack([play(strategies, interval, state, hours, rng) for _ in range(years)], axis=-1))


def play(
    strategies: Strategies,
    interval: FloatArray,
    state: Histories,
    hours: FloatArray,
    rng: np.random.Generator,
    most_events: int = MOST_EVENTS_A_YEAR,
) -> Tally:
    """Move every history on by `hours`. An infinite interval means no planned work.

    A row in which some history needs more than `most_events` is given up: its tally is NaN from then on.
    """
    shape = state.age.shape
    game = _Game(strategies, interval, state, np.broadcast_to(hours, shape).ravel(), rng)
    for start in range(0, state.age.size, _SLICE):
        live = start + np.flatnonzero(game.left[start : start + _SLICE] > 0)
        for event in range(most_events):
            if not len(live):
                break
            game.next_event(live)
            live = live[game.left[live] > 0]
            if event % 256 == 255:
                progress.advance("Simulating")
        game.left.reshape(shape)[game.row[live]] = np.nan
    state.stopped[:] = -game.left.reshape(shape)
    return Tally(*np.where(np.isnan(state.stopped), np.nan, np.reshape(game.tally, (-1, *shape))))


class _Game:
    """The rules. Each method takes the numbers of the histories to which the thing happens."""

    def __init__(
        self,
        strategies: Strategies,
        interval: FloatArray,
        state: Histories,
        hours: FloatArray,
        rng: np.random.Generator,
    ) -> None:
        self.strategies, self.rng = strategies, rng
        self.interval = interval if strategies.places else np.full(len(strategies), np.inf)
        self.ageless = has_constant_hazard(strategies.life)
        self.row = np.repeat(np.arange(len(strategies)), state.age.shape[1])
        self.state = Histories(*(column.reshape(-1) for column in vars(state).values()))
        self.left = hours - self.state.stopped  # below zero while a stop runs on past the end
        self.tally = Tally(hours.copy(), *np.zeros((len(Tally._fields) - 1, len(hours))))

    def chance(self, probability: FloatArray) -> BoolArray:
        return self.rng.random(len(probability)) < probability

    def next_event(self, at: IntArray) -> None:
        """Run until a failure, the next task or the end of the stretch, whichever comes first."""
        state, row = self.state, self.row[at]
        age, failed, left, life = state.age[at], state.failed[at], self.left[at], self.strategies.life[row]
        to_task = np.maximum(self.interval[row] - state.clock[at], 0)
        ran = np.minimum(to_task, left)
        # A failure comes when the hazard gathered from here on reaches an exponential draw.
        fatal = (
            life.cumulative_hazard(age)
            + self.rng.standard_exponential(len(at)) / self.strategies.hazard_factor[row]
        )
        fails = ~failed & (fatal <= life.cumulative_hazard(age + ran)) & (ran > 0)
        some = np.flatnonzero(fails)
        ran[some] = np.clip(life[some].age_at_hazard(fatal[some]) - age[some], 0, ran[some])

        state.age[at] = age + ran
        state.clock[at] += ran
        state.remembered[at] += ran
        self.left[at] = left - ran
        self.tally.downtime[at] -= ran * ~failed
        self.tally.restoring[at] += ran * failed
        if len(some):
            self.fail(at[some])
        if len(due := at[~fails & (to_task <= left)]):
            self.do_task(due)

    def fail(self, at: IntArray) -> None:
        self.tally.failures[at] += 1
        hidden = self.chance(self.strategies.hidden_share[self.row[at]])
        self.state.failed[at] = hidden
        self.repair(at[~hidden])

    def repair(self, at: IntArray) -> BoolArray:
        """Mend real failures. Says which repairs renew."""
        state, row = self.state, self.row[at]
        self.stop_for_repair(at)
        self.tally.restoring[at] += self.strategies.repair_duration[row]
        state.failed[at] = False
        renews = self.chance(self.strategies.repair_renewal[row])
        renewed = at[renews]
        state.age[renewed] = 0
        if self.strategies.restarts:
            state.clock[renewed] = state.place[renewed] = 0
        state.remembered[at[renews | (self.ageless[row] & np.isinf(self.interval[row]))]] = 0
        return renews

    def do_task(self, at: IntArray) -> None:
        state, tasks = self.state, self.strategies.tasks
        row, place, failed = self.row[at], state.place[at], state.failed[at]
        task = place * len(self.strategies) + row
        duration = tasks.duration.take(task)
        self.stop(at, duration, tasks.cost.take(task), tasks.crew.take(task))
        state.clock[at], state.place[at] = 0, (place + 1) % self.strategies.places

        goes_on = ~failed
        if len(some := np.flatnonzero(failed)):
            self.tally.restoring[at[some]] += duration[some]
            found = some[self.chance(tasks.detection.take(task[some]))]
            goes_on[found] = ~self.repair(at[found])
        if tasks.false_alarm.any():
            self.stop_for_repair(at[~failed & self.chance(tasks.false_alarm.take(task))])
        renews = goes_on & self.chance(tasks.renewal.take(task))
        state.age[at[renews]] = 0
        state.remembered[at[renews | (goes_on & self.ageless[row])]] = 0
        if tasks.induced_failure.any():
            spoiled = at[goes_on & self.chance(tasks.induced_failure.take(task))]
            state.failed[spoiled] = True
            self.tally.failures[spoiled] += 1

    def stop_for_repair(self, at: IntArray) -> None:
        row, given = self.row[at], self.strategies
        self.stop(at, given.repair_duration[row], given.repair_cost[row], given.repair_crew[row])

    def stop(self, at: IntArray, duration: FloatArray, cost: FloatArray, crew: FloatArray) -> None:
        self.left[at] -= duration
        self.state.remembered[at] += duration
        self.tally.spend[at] += cost
        self.tally.crew_hours[at] += duration * crew
