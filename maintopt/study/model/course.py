"""A solved model's course over time, from its start."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.errors import InputError, Place, Problem
from maintopt.markov import chain
from maintopt.markov.chain import NotSolved
from maintopt.markov.stationary import stationary
from maintopt.markov.transient.course import Follower, Kolmogorov, follower_of, settling_time
from maintopt.markov.transient.product import Product, up_and_down
from maintopt.markov.transient.terms import Term, exponential_terms
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.figures import SolvedGraph

MOST_PROBABILITIES = 2_000_000  # times x states


@dataclass(frozen=True)
class Moment:
    time: float
    availability: float
    unavailability: float
    mean_availability: float  # from time 0
    reliability: float  # no failure yet; NaN where it is not known
    probabilities: Mapping[str, float]  # by state


@dataclass(frozen=True)
class OverTime:
    moments: Sequence[Moment]
    method: str
    error: float  # absolute; 0 where only rounding is left
    settling_time: float | None
    terms: Sequence[Term] | None
    up: BoolArray  # of the states that the terms are for
    warnings: Sequence[Problem]


@dataclass(frozen=True)
class _Process:
    follower: Follower
    up: BoolArray
    failed: BoolArray
    until_failure: Callable[[], Follower] | None  # the same process, held at its first failure
    by_state: bool = True  # the result lists these states, and not just up and down


def lacks_start(solved: SolvedGraph | SolvedParts) -> list[SolvedGraph]:
    parts = [solved] if isinstance(solved, SolvedGraph) else solved.parts
    return [part for part in parts if part.graph.start is None]


def _process(solved: SolvedGraph | SolvedParts) -> _Process:
    if isinstance(solved, SolvedGraph):
        graph = solved.graph
        return _Process(
            follower_of(graph), graph.up, graph.failed, lambda: follower_of(graph.stopped_at(graph.failed))
        )
    if full := solved.full:

        def until_failure() -> Follower:
            held = chain.stopped_at(full.rates, ~full.up)
            return Kolmogorov(held, full.start, stationary(held, full.start))

        whole = Kolmogorov(full.rates, full.start, full.run.shares)
        return _Process(whole, full.up, ~full.up, until_failure, solved.lists_joint_states)
    graphs = [part.graph for part in solved.parts]
    product = Product(
        solved.structure, list(map(follower_of, graphs)), [g.up for g in graphs], solved.model.kind
    )
    up = np.array([True, False])
    return _Process(product, up, ~up, None)


def over_time(solved: SolvedGraph | SolvedParts, times: FloatArray) -> OverTime:
    if missing := lacks_start(solved):
        raise InputError(
            Problem(
                "The course over time depends on where it begins. Name that state, "
                f"as in start: {part.model.names[part.origin]}.",
                part.model.file.place("start"),
            )
            for part in missing
        )
    if len(times) * len(solved.states) > MOST_PROBABILITIES:
        most = MOST_PROBABILITIES // len(solved.states)
        raise InputError(f"For so many states, ask for at most {most:,} times.", Place.of_flag("at"))
    process = _process(solved)
    follower, sums = process.follower, up_and_down(process.up)
    course = follower.course(times, None if process.by_state else sums)
    point, mean = (
        np.minimum(own @ sums if process.by_state else own, 1.0) for own in (course.point, course.mean)
    )
    reliability, error, warnings = np.full(len(times), np.nan), course.error, []
    if process.until_failure:
        try:
            lasting = process.until_failure().course(times, 1.0 - process.failed[:, None])
            reliability, error = np.minimum(lasting.point[:, 0], 1.0), max(error, lasting.error)
        except NotSolved as refusal:
            warnings.append(Problem(f"Reliability is left out. {refusal}", Place.of_flag("at")))
    figures = np.column_stack([times, point, mean[:, 0], reliability]).tolist()
    names = [state.name for state in solved.states]
    by_state = (dict(zip(names, row, strict=True)) for row in course.point.tolist())
    return OverTime(
        [Moment(*own, probabilities=row) for own, row in zip(figures, by_state, strict=True)],  # type: ignore[misc]
        course.method,
        error,
        settling_time(follower, process.up, solved.longest_stay),
        exponential_terms(follower) if isinstance(follower, Kolmogorov) else None,
        process.up,
        warnings,
    )


def unavailability_curve(solved: SolvedGraph | SolvedParts, horizon: float) -> tuple[FloatArray, FloatArray]:
    """Times and point unavailability, good enough to draw. It is NaN where it is not."""
    process, limit = _process(solved), solved.headline.unavailability
    try:
        jumps = process.follower.jumps(horizon, 60)
        times = np.unique(np.concatenate([np.linspace(0, horizon, 401), jumps, jumps * (1 - 1e-9)]))
        down, error = process.follower.sketch(times, 1.0 - process.up[:, None], 1e-3 * (limit or 1e-3))
    except NotSolved:
        return np.zeros(0), np.zeros(0)
    return times, np.where(error <= 0.05 * np.maximum(down[:, 0], limit), down[:, 0], np.nan)
