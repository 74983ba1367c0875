"""One way to follow any graph over time, and the time that it takes to settle."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.markov import chain
from maintopt.markov.chain import Matrix, NotSolved, Sparse
from maintopt.markov.graph import Graph
from maintopt.markov.long_run import long_run
from maintopt.markov.transient.kolmogorov import Course, transient
from maintopt.markov.transient.renewal import Renewal

SETTLED = 0.01  # of the long-run unavailability, or of the availability if that is less


class Follower(Protocol):
    """Follows a process from its start. `measures` (states x kinds) are sums of state probabilities."""

    @property
    def limit(self) -> FloatArray:
        """The long-run share of each state."""

    def jumps(self, horizon: float, most: int = ...) -> FloatArray:
        """The times at which the course jumps most."""

    def course(self, times: FloatArray, measures: Matrix | None = None) -> Course: ...

    def sketch(self, times: FloatArray, measures: Matrix, tolerance: float) -> tuple[FloatArray, FloatArray]:
        """Quick point values at many times, and the error at each."""


@dataclass(frozen=True)
class Kolmogorov:
    """Follows a Markov chain."""

    rates: Sparse
    start: int
    limit: FloatArray

    def jumps(self, horizon: float, most: int = 0) -> FloatArray:
        return np.zeros(0)

    def course(self, times: FloatArray, measures: Matrix | None = None) -> Course:
        return transient(self.rates, self.start, times, measures=measures, limit=self.limit)

    def sketch(self, times: FloatArray, measures: Matrix, tolerance: float) -> tuple[FloatArray, FloatArray]:
        found = self.course(times, measures)
        return found.point, np.full(len(times), found.error)


def follower_of(graph: Graph) -> Follower:
    """For a graph without variants or free times."""
    embedded, start = graph.matrix(graph.chance), graph.start or 0
    graph = graph.stopped_at(~chain.reachable(chain.moves(embedded), np.arange(graph.size) == start))
    limit = long_run(graph.matrix(graph.chance), graph.sojourn, graph.up, start=start).shares
    rates = graph.rates()
    return Renewal(graph, limit) if rates is None else Kolmogorov(rates, start, limit)


def settling_time(follower: Follower, up: BoolArray, longest_stay: float) -> float | None:
    """When availability comes within SETTLED of its limit for good; None if it is not seen to."""
    rarer = min(up, ~up, key=lambda states: follower.limit @ states).astype(np.float64)
    limit, jumps = float(follower.limit @ rarer), follower.jumps

    def offset(times: FloatArray, tolerance: float) -> tuple[FloatArray, FloatArray]:
        point, error = follower.sketch(times, rarer[:, None], tolerance)
        return point[:, 0] - limit, error

    band = SETTLED * (limit or 1.0)
    horizon = 8 * longest_stay
    try:
        for _ in range(6):
            # Early times cost much, and matter only if the course is never seen outside later.
            for spaced in (np.linspace(0, 1, 400), np.geomspace(1e-9, 1, 60)):
                times = np.unique(np.append(horizon * spaced, jumps(horizon)))
                distance, error = offset(times, band / 10)
                if len(outside := np.flatnonzero(np.abs(distance) > band)):
                    break
            last = outside[-1] if len(outside) else -1
            if error[last + 1 :].max(initial=0.0) > band:
                return None
            if last < 0:
                return 0.0
            if times[last] < horizon / 2:
                return _last_outside(offset, times[last], times[last + 1], band)
            # With nothing to swing or jump, a long span costs no more than a short one.
            horizon *= 4 if len(jumps(horizon)) > 1 or np.ptp(np.sign(distance[times > horizon / 2])) else 100
    except NotSolved:
        pass
    return None


def _last_outside(
    offset: Callable[[FloatArray, float], tuple[FloatArray, FloatArray]], low: float, high: float, band: float
) -> float:
    while high - low > 1e-3 * high > 1e-100:
        times = np.linspace(low, high, 33)
        outside = np.flatnonzero(np.abs(offset(times[1:], band / 100)[0]) > band)
        last = min(outside[-1] + 1, 31) if len(outside) else 0
        low, high = times[last], times[last + 1]
    return float(high)
