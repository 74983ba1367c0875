"""The long run of independent components: by the product form, or on request by their full chain."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.case.graph.components import Composition
from maintopt.case.graph.file import quoted
from maintopt.case.graph.schema import Goal
from maintopt.errors import InputError, Place
from maintopt.markov import chain
from maintopt.markov.chain import Sparse
from maintopt.markov.composition import Structure, kronecker_sum
from maintopt.markov.graph import FIXED
from maintopt.markov.long_run import LongRun, long_run, mean_time_to
from maintopt.study.model.figures import Headline, SolvedGraph, StateRow, solve_graph

MOST_JOINT = 2**18  # states of the full chain
MOST_JOINT_LISTED = 4096


@dataclass(frozen=True, eq=False)
class FullChain:
    rates: Sparse
    up: BoolArray
    start: int
    sojourn: FloatArray
    run: LongRun


@dataclass(frozen=True, eq=False)
class SolvedParts:
    model: Composition
    optimise: Goal
    parts: Sequence[SolvedGraph]  # one for each row of components
    structure: Structure
    full: FullChain | None = None

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.model.file.components]

    @property
    def parameters(self) -> dict[str, float]:
        named = zip(self.names, self.parts, strict=True)
        return {f"{name}.{key}": value for name, part in named for key, value in part.parameters.items()}

    @property
    def longest_stay(self) -> float:
        return max(part.longest_stay for part in self.parts)

    @property
    def lists_joint_states(self) -> bool:
        return self.full is not None and len(self.full.up) <= MOST_JOINT_LISTED

    def _each(self, figure: str) -> FloatArray:
        return np.array([getattr(part.run, figure) for part in self.parts])[self.model.kind]

    @cached_property
    def headline(self) -> Headline:
        """Every stop of the whole counts as a failure."""
        first = np.nan
        if self.full:
            run = self.full.run
            up, down, stops = run.availability, run.unavailability, run.failure_frequency
            up_time, down_time = run.mean_up_time, run.mean_down_time
            first = mean_time_to(self.full.rates, self.full.start, ~self.full.up)
        else:
            own = self._each("availability"), self._each("unavailability")
            up, down = (
                float(chance[0]) for chance in self.structure.chances(own[0][:, None], own[1][:, None])
            )
            stops = self.structure.stop_frequency(*own, self._each("failure_frequency"))
            # With several endings, the time in those that never stop would be counted into the means.
            alternates = stops > 0 and all(part.has_one_ending for part in self.parts)
            up_time, down_time = (up / stops, down / stops) if alternates else (np.nan, np.nan)
        cost_rate = math.fsum(self._each("cost_rate"))
        return Headline(up, down, cost_rate, stops, stops, up_time, down_time, first, down_time)

    @cached_property
    def gains(self) -> list[float]:
        """For each row of components: the unavailability that would go if they were never down."""
        spared = self.model.kind[:, None] == np.arange(-1, len(self.parts))
        up, down = (self._each(figure)[:, None] for figure in ("availability", "unavailability"))
        left = self.structure.chances(np.where(spared, 1.0, up), np.where(spared, 0.0, down))[1]
        return np.maximum(left[0] - left[1:], 0.0).tolist()

    @cached_property
    def states(self) -> list[StateRow]:
        whole, full = self.headline, self.full
        if full is None or not self.lists_joint_states:
            return [
                StateRow("up", True, None, whole.availability, whole.mean_up_time, whole.stop_frequency),
                StateRow(
                    "down", False, None, whole.unavailability, whole.mean_down_time, whole.stop_frequency
                ),
            ]
        labels = [
            [f"{row.name}{f' {copy + 1}' * (row.quantity > 1)}: {state}" for state in graph.names]
            for row, graph in self.model.parts
            for copy in range(row.quantity)
        ]
        figures = np.column_stack([full.run.shares, full.sojourn, full.run.frequencies]).tolist()
        named = zip(itertools.product(*labels), full.up.tolist(), figures, strict=True)
        return [StateRow(", ".join(name), up, None, *own) for name, up, own in named]


def solve_parts(model: Composition, optimise: Goal, full: bool = False) -> SolvedParts:
    solved = {graph: solve_graph(graph, optimise) for graph in dict.fromkeys(model.graphs)}
    parts = [solved[graph] for graph in model.graphs]
    timed = [row for row, part in zip(model.file.components, parts, strict=True) if _keeps_time(part)]
    if sum(row.quantity for row in timed) > 1:
        raise InputError(
            f"{quoted(row.name for row in timed)} go round by fixed times alone, so their stops stay "
            "in step and are not independent. Give a time in each a distribution, or draw them as one graph.",
            timed[0].place(),
        )
    product = SolvedParts(model, optimise, parts, Structure(model.gates, len(model.kind)))
    return replace(product, full=_full_chain(product)) if full else product


def _keeps_time(part: SolvedGraph) -> bool:
    """Whether it may end going up and down with no random time to blur its beat."""
    graph = part.graph
    random = np.zeros(graph.size, dtype=bool)
    random[graph.source[(graph.exits.law != FIXED) & (graph.chance > 0)]] = True
    ends = (end.states for end in part.run.endings if end.chance > 0)
    return any(not random[states].any() and len(set(graph.up[states])) > 1 for states in ends)


def _full_chain(solved: SolvedParts) -> FullChain:
    flag = Place.of_flag("full")
    own = [part.graph.rates() for part in solved.parts]
    if timed := [name for name, rates in zip(solved.names, own, strict=True) if rates is None]:
        raise InputError(
            f"The full chain needs constant rates, but there are other distributions or times in "
            f"{quoted(timed)}. "
            f"Leave out {flag}: the product form takes any distribution.",
            flag,
        )
    parts = [solved.parts[kind] for kind in solved.model.kind]
    if math.prod(part.graph.size for part in parts) > MOST_JOINT:
        digits = sum(math.log10(part.graph.size) for part in parts)
        raise InputError(
            f"The full chain would have about 10^{digits:.1f} states, and the limit is {MOST_JOINT:,}. "
            f"Leave out {flag}: the product form needs no such chain.",
            flag,
        )
    rates = kronecker_sum([own[kind] for kind in solved.model.kind])
    up, start = solved.structure.joint_up([part.graph.up for part in parts]), 0
    for part in parts:
        start = start * part.graph.size + part.origin
    out = chain.outflow(rates)
    sojourn = np.divide(1.0, out, out=np.full(len(out), np.inf), where=out > 0)
    embedded = chain.scale_rows(rates, np.where(out > 0, sojourn, 0.0))
    return FullChain(rates, up, start, sojourn, long_run(embedded, sojourn, up, start=start))
