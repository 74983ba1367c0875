"""A graph's strategies: one variant in every state, with its free times at their best."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.graph.file import StateGraph, quoted
from maintopt.errors import InputError, some_of
from maintopt.markov import chain
from maintopt.markov.free_times import best_times
from maintopt.markov.graph import Graph
from maintopt.markov.long_run_batch import chunks, long_runs
from maintopt.markov.policy_iteration import all_choices, promising_choices, strategy_count

_MOST_LISTED = 1000
_LARGE, _MOST_LISTED_IF_LARGE = 40, 30  # states; strategies
_NO_BEST = {
    -1: 'it gets better for ever as "{0}" shrinks. Set a limit, as in {0}: {{min: 100 h}}',
    1: 'it gets better for ever as "{0}" grows, until the asset lies dead. Set a limit, as in '
    "{0}: {{max: 1 y}}, or put a cost on being down",
}


@dataclass(frozen=True, eq=False)
class GraphStrategy:
    choice: IntArray
    times: FloatArray  # infinite for never; NaN for a time that this strategy does not use
    variants: Mapping[str, str]
    availability: float
    unavailability: float
    cost_rate: float
    note: str  # why it has no best time, and so no figures
    tied: bool  # its times make no difference to the goal, and were chosen for the other figure

    @property
    def name(self) -> str:
        return ", ".join(f"{state}: {variant}" for state, variant in self.variants.items())

    def settle(self, graph: Graph) -> Graph:
        """The graph with nothing left to choose."""
        return graph.under(self.choice).at(usable(self.times))


def usable(times: FloatArray) -> FloatArray:
    """Any figure will do for a time that is not used."""
    return np.where(np.isnan(times), 1.0, times)


class Chosen(NamedTuple):
    """An entry for each strategy, as in `GraphStrategy`."""

    times: FloatArray
    notes: list[str]
    tied: BoolArray


def chosen_times(model: StateGraph, goal: Graph, choices: IntArray, other: Graph | None = None) -> Chosen:
    """Each strategy's best free times for the goal's cost rate; for the other's where all times tie."""
    tied, ranges = np.zeros(len(choices), dtype=bool), list(model.free.values())
    if not ranges:
        return Chosen(np.zeros((len(choices), 0)), [""] * len(choices), tied)
    used = np.array([_times_in_use(model, choice) for choice in choices])
    best = best_times(goal, choices, ranges)
    times, drift = best.times, best.drift
    tied[:] = other is not None and best.flat.all(axis=1) & used.any(axis=1)
    if other is not None and tied.any():
        second = best_times(other, choices[tied], ranges)
        times[tied], drift[tied] = second.times, second.drift
    notes = []
    for drifts in drift * used:
        reasons = [_NO_BEST[d].format(name) for name, d in zip(model.free, drifts, strict=True) if d]
        notes.append(f"No best interval: {'; '.join(reasons)}." if reasons else "")
    return Chosen(np.where(used, times, np.nan), notes, tied)


def goal_graphs(graph: Graph, optimise: str) -> tuple[Graph, Graph]:
    """Graphs whose cost rates are the figure to be made least, and the figure that breaks its ties."""
    return (graph, graph.for_downtime()) if optimise == "cost" else (graph.for_downtime(), graph)


def _times_in_use(model: StateGraph, choice: IntArray) -> BoolArray:
    """A variant may skip a free time, or the only state that has it."""
    graph = model.graph.under(choice[: model.graph.size])
    links = chain.moves(graph.matrix(np.nan_to_num(graph.exits.probability, nan=1.0)))
    return np.isin(
        np.arange(len(model.free)), graph.exits.free[chain.in_play(links, graph.start)[graph.source]]
    )


def most_listed(model: StateGraph) -> int:
    """A free time has each strategy solved some hundred times, which in a large graph would take minutes."""
    return _MOST_LISTED_IF_LARGE if model.free and model.graph.size > _LARGE else _MOST_LISTED


def ranked_strategies(model: StateGraph, optimise: str, most: int | None = None) -> list[GraphStrategy]:
    """The best first. Of more than `most` strategies, only those that policy iteration finds."""
    graph = model.graph
    goal, other = goal_graphs(graph, optimise)
    listed = strategy_count(graph) <= (most or most_listed(model))
    choices = all_choices(graph) if listed else promising_choices(goal, list(model.free.values()))
    times, notes, tied = chosen_times(model, goal, choices, other)
    found = []
    for part in chunks(graph, len(choices)):
        run = long_runs(graph, choices[part], usable(times[part]))
        own = zip(choices[part], times[part], notes[part], tied[part].tolist(), strict=True)
        for (choice, best, note, is_tied), shares, cost in zip(own, run.shares, run.cost_rate, strict=True):
            up, down = (min(float(shares @ states), 1.0) for states in (graph.up, ~graph.up))
            figures = (np.nan, np.nan, np.nan) if note else (up, down, float(cost))
            found.append(GraphStrategy(choice, best, model.variants(choice), *figures, note, is_tied))

    def rank(strategy: GraphStrategy) -> list[float]:
        # Ties within rounding go to the strategy that is better in the other figure.
        both = [float(f"{value:.12g}") for value in (strategy.unavailability, strategy.cost_rate)]
        return [np.inf] if strategy.note else both[::-1] if optimise == "cost" else both

    if graph.start is None:
        for strategy in found:
            require_one_ending(model, strategy.settle(graph))
    return sorted(found, key=rank)


class NoBestTime(InputError):
    """A free time gets better for ever in every strategy."""


def best_strategies(model: StateGraph, optimise: str) -> list[GraphStrategy]:
    """As `ranked_strategies`, but the first is sure to have figures."""
    strategies = ranked_strategies(model, optimise)
    if strategies[0].note:
        raise NoBestTime(strategies[0].note, model.file.place("parameters"))
    return strategies


def require_one_ending(model: StateGraph, settled: Graph) -> None:
    """For a graph without a start."""
    classes = chain.closed_classes(chain.moves(settled.matrix(settled.chance)))
    if len(classes) > 1:
        listed = some_of(f"({quoted(model.names[state] for state in states)})" for states in classes)
        raise InputError(
            f"No single steady state exists: the graph has {len(classes)} closed classes, sets of states "
            f"that are never left: {listed}. Name the state to begin in with start, "
            "or add the missing transitions.",
            model.file.place("start"),
        )
