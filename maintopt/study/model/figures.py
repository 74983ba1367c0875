"""The long run of one state graph under its best strategy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.graph.file import StateGraph
from maintopt.case.graph.schema import Goal
from maintopt.errors import Problem
from maintopt.markov.chain import NotSolved, Sparse, sums_by
from maintopt.markov.free_times import near_best
from maintopt.markov.graph import Graph
from maintopt.markov.long_run import LongRun, long_run, mean_time_to
from maintopt.markov.long_run_batch import cost_rates
from maintopt.markov.policy_iteration import strategy_count
from maintopt.markov.stationary import totals_until
from maintopt.study.model.strategies import (
    GraphStrategy,
    best_strategies,
    goal_graphs,
    most_listed,
    usable,
)


@dataclass(frozen=True)
class Headline:
    """Hours throughout. A figure that does not apply is NaN, and a time that may never end is infinite."""

    availability: float
    unavailability: float
    cost_rate: float
    failure_frequency: float
    stop_frequency: float  # planned stops too
    mean_up_time: float
    mean_down_time: float
    mean_time_to_failure: float
    restoration_time: float  # from a failure until up again


@dataclass(frozen=True)
class StateRow:
    name: str
    up: bool
    kind: str | None
    share: float
    mean_sojourn: float = np.nan
    frequency: float = np.nan  # stays an hour
    visit_share: float = np.nan  # the embedded chain's stationary vector
    restoration_time: float = np.nan


@dataclass(frozen=True)
class Move:
    """One transition of the embedded chain."""

    from_: str
    to: str
    probability: float
    frequency: float


@dataclass(frozen=True, eq=False)
class SolvedGraph:
    model: StateGraph
    optimise: Goal
    strategies: Sequence[GraphStrategy]  # the best first
    graph: Graph  # under the best, with nothing left to choose
    run: LongRun

    @property
    def best(self) -> GraphStrategy:
        return self.strategies[0]

    @property
    def strategy_count(self) -> int:
        return strategy_count(self.model.graph)

    @property
    def all_listed(self) -> bool:
        return self.strategy_count <= most_listed(self.model)

    @property
    def times_goal(self) -> Goal:
        """What the free times were chosen for."""
        other: Goal = "availability" if self.optimise == "cost" else "cost"
        return other if self.best.tied else self.optimise

    @property
    def parameters(self) -> dict[str, float]:
        known = {**self.model.values, **self.times_of(self.best)}
        return {name: known[name] for name in self.model.file.parameters if name in known}

    def times_of(self, strategy: GraphStrategy) -> dict[str, float]:
        return dict(zip(self.model.free, strategy.times.tolist(), strict=True))

    @property
    def origin(self) -> int:
        """Where the time to the first failure is counted from: the start, or else the first up state."""
        return int(self.graph.up.argmax()) if self.graph.start is None else self.graph.start

    @cached_property
    def chain(self) -> Sparse:
        return self.graph.matrix(self.graph.chance)

    @property
    def longest_stay(self) -> float:
        sojourn = self.graph.sojourn
        return float(sojourn[np.isfinite(sojourn)].max(initial=0.0)) or 1.0

    @property
    def endings(self) -> list[tuple[list[str], float]]:
        """Each closed class, with the chance of ending in it."""
        return [([self.model.names[i] for i in end.states], end.chance) for end in self.run.endings]

    @property
    def has_one_ending(self) -> bool:
        return sum(end.chance > 0 for end in self.run.endings) == 1

    @property
    def dead_end(self) -> float:
        """The chance of ending where the asset is never up again."""
        return sum(end.chance for end in self.run.endings if not self.graph.up[end.states].any())

    @cached_property
    def headline(self) -> Headline:
        graph, run = self.graph, self.run
        failures, failed = _failures(graph, run)
        return Headline(
            run.availability,
            run.unavailability,
            run.cost_rate,
            failures,
            run.failure_frequency,
            run.mean_up_time,
            run.mean_down_time,
            mean_time_to(self.chain, self.origin, graph.failed, graph.sojourn),
            failed / failures if failures else np.nan,
        )

    @cached_property
    def states(self) -> list[StateRow]:
        graph, run = self.graph, self.run
        back = self._until_up[0]
        visits = np.zeros(graph.size)
        for end in run.endings:
            visits[end.states] = end.chance * end.weights
        figures = np.column_stack(
            [run.shares, graph.sojourn, run.frequencies, visits, np.where(graph.up, np.nan, back)]
        )
        named = zip(self.model.names, graph.up.tolist(), self.model.kinds, figures.tolist(), strict=True)
        return [StateRow(name, up, kind, *own) for name, up, kind, own in named]

    @cached_property
    def moves(self) -> list[Move]:
        links, names = self.chain.tocoo(), self.model.names
        flow = self.run.frequencies[links.row] * links.data
        rows = zip(links.row.tolist(), links.col.tolist(), links.data.tolist(), flow.tolist(), strict=True)
        return [Move(names[source], names[target], chance, own) for source, target, chance, own in rows]

    @cached_property
    def near_best(self) -> Mapping[str, tuple[float, float]]:
        goal, best = goal_graphs(self.model.graph, self.times_goal)[0], self.best
        return {
            name: near_best(goal, best.choice, usable(best.times), index, allowed)
            for index, (name, allowed) in enumerate(self.model.free.items())
            if np.isfinite(best.times[index])
        }

    def curve(self, name: str) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Settings of one free time round its best, with the unavailability and the cost rate at each."""
        index, best = list(self.model.free).index(name), self.best
        allowed = self.model.free[name]
        points = best.times[index] * np.geomspace(1 / 8, 8, 61)
        points = np.unique(np.append(allowed.neighbours(points), best.times[index]))
        times = np.tile(usable(best.times), (1, len(points), 1))
        times[0, :, index] = points
        down, cost = (
            cost_rates(goal, best.choice[None], times)[0]
            for goal in goal_graphs(self.model.graph, "availability")
        )
        return points, down, cost

    @cached_property
    def _until_up(self) -> tuple[FloatArray, list[Problem]]:
        try:
            return totals_until(self.chain, self.graph.sojourn, self.graph.up), []
        except NotSolved as error:
            return np.full(self.graph.size, np.nan), [
                Problem(f"The states' restoration times are left out. {error}")
            ]

    @property
    def left_out(self) -> list[Problem]:
        return self._until_up[1]


def _failures(graph: Graph, run: LongRun) -> tuple[float, float]:
    """Failures an hour, and the share of time from failures until their ends."""
    if not (graph.up | graph.failed).all():
        graph = graph.with_memory()[0]
        run = long_run(graph.matrix(graph.chance), graph.sojourn, ~graph.failed, start=graph.start or 0)
    return run.failure_frequency, run.mean_down_time * run.failure_frequency


def solve_graph(model: StateGraph, optimise: Goal) -> SolvedGraph:
    strategies = best_strategies(model, optimise)
    graph = strategies[0].settle(model.graph)
    lump = sums_by(graph.source, graph.chance * graph.exits.cost, graph.size)
    run = long_run(
        graph.matrix(graph.chance),
        graph.sojourn,
        graph.up,
        cost_rate=graph.cost_rate,
        lump_cost=lump,
        start=graph.start,
    )
    return SolvedGraph(model, optimise, strategies, graph, run)
