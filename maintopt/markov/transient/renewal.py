"""A semi-Markov graph over time: Richardson extrapolation (1911) of lattices whose step is halved."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.markov.chain import Matrix, NotSolved
from maintopt.markov.graph import Graph
from maintopt.markov.transient.atoms import Atoms, branches_of, follow_atoms, presence
from maintopt.markov.transient.kolmogorov import Course
from maintopt.markov.transient.lattice import Lattice, pairs_of, solve_lattice

TOLERANCE = 1e-7
WORST_ERROR = 1e-3  # a course that may be further off is refused
_METHOD = "the Markov renewal equations"
_FIRST_NODES = 256
_SPAN = 16  # one lattice serves times within this factor


def common_unit(times: Iterable[float], horizon: float, most: int) -> float | None:
    """A time of which all these are multiples, if there is one that fits `most` times in the horizon."""
    listed = [time for time in times if time > 0]
    longest, parts = max(listed, default=horizon), 1
    for time in listed:
        fraction = Fraction(time / longest).limit_denominator(most)
        parts = math.lcm(parts, fraction.denominator)
        if abs(fraction * longest - time) > 1e-12 * time or parts * horizon > most * longest:
            return None
    return longest / parts


def _extrapolate(levels: list[FloatArray]) -> tuple[FloatArray, FloatArray]:
    """The best estimate (times x values) from lattices that each halve the step, and its error at each time.

    The error falls with the square of the step; at a time where the course has a kink, with the step itself.
    """
    best, error = levels[-1], np.full(len(levels[-1]), np.inf)
    column = np.array(levels[-6:])
    for order in (2, 1, 3, 0):
        if len(column) < 3:
            break
        earlier, last = np.abs(np.diff(column[-3:], axis=0)).max(axis=-1)
        own = np.where(last > earlier, 4 * last, np.maximum(last, earlier / 8))
        best, error = np.where((own < error)[:, None], column[-1], best), np.minimum(own, error)
        column = column[1:] + np.diff(column, axis=0) / max(2**order - 1, 1)
    return best, error


def _sizes(limit: FloatArray, values: FloatArray) -> FloatArray:
    """What each measure's error is held against: 1, or less for a rare one, which so keeps some digits."""
    return np.where(limit > 1e-200, np.minimum(1e4 * np.maximum(limit, values.max(axis=0)), 1.0), 1.0)


class Renewal:
    """Follows a graph without variants or free times from its start."""

    def __init__(self, graph: Graph, limit: FloatArray) -> None:
        self.graph, self.limit, self.branches = graph, limit, branches_of(graph)
        self._fixed = sorted({branch.cut for branch in self.branches if branch.cut_mass > 0})
        size, pairs = graph.size, len(pairs_of(self.branches))
        # Some seconds and some hundred megabytes for the finest lattice.
        work = 6 * (size + pairs) + size**2 if size <= 40 else 40 * (size + pairs)
        self._most_nodes = int(np.clip(2.5e7 / work, 8 * _FIRST_NODES, 2**18 + 8))

    @cached_property
    def _sharp_times(self) -> list[float]:
        """Stays that vary so little that the course may swing with them for long."""
        lives = [clock.life for branch in self.branches for clock in branch.risks.clocks]
        steady = [float(life.mean()) for life in lives if life.variance() < (0.3 * life.mean()) ** 2]
        return [time for time in self._fixed if time > 0] + steady

    def jumps(self, horizon: float, most: int = 400) -> FloatArray:
        """The times at which the course jumps most."""
        atoms = follow_atoms(self.branches, self.graph.start or 0, horizon)[0]
        return np.unique(atoms.time[np.argsort(-atoms.mass, kind="stable")[:most]])

    def course(self, times: FloatArray, measures: Matrix | None = None) -> Course:
        """To the tolerance where that can be reached, and otherwise with the error that is left."""
        weigh = np.eye(self.graph.size) if measures is None else measures
        found, error = np.zeros((2, len(times), weigh.shape[1])), np.full(len(times), np.inf)

        def offer(rows: IntArray, own: FloatArray, own_error: FloatArray) -> None:
            better = own_error < error[rows]
            found[:, rows[better]], error[rows[better]] = own[:, better], own_error[better]

        # Where the limit is reached long before the latest time, a lattice is spared a hopeless span.
        for settled, gap in self._gaps(times.max(initial=0.0) / 30, self._most_nodes // 8):
            if gap < TOLERANCE:
                late = np.flatnonzero(times > settled)
                offer(late, *self._from_limit(times[late], weigh, settled, TOLERANCE))
                break
        rest = np.flatnonzero(error > 10 * TOLERANCE)
        offer(rest, *self._estimate(times[rest], weigh, TOLERANCE, self._most_nodes, True))
        for index in np.argsort(-error)[: 6 * (len(rest) > 1), None]:
            if error[index] > 10 * TOLERANCE:  # a lattice of its own can pass through this very time
                offer(index, *self._estimate(times[index], weigh, TOLERANCE, self._most_nodes, True))
        for settled, gap in self._gaps(times[error > 100 * TOLERANCE].max(initial=0.0), self._most_nodes):
            late = np.flatnonzero((times > settled) & (error > gap))
            if gap < WORST_ERROR and len(late):
                offer(late, *self._from_limit(times[late], weigh, settled, gap))
        if error.max(initial=0.0) > WORST_ERROR:
            raise NotSolved(
                f"The course at {times[error.argmax()]:,.6g} h cannot be worked out to within "
                f"{WORST_ERROR:g}: the graph's shortest steps are too fine for so long a time. "
                "Ask for an earlier time, or round the fixed times, such as to whole hours."
            )
        if measures is None:
            found /= found.sum(axis=2, keepdims=True)
        return Course(found[0], found[1], _METHOD, float(error.max(initial=TOLERANCE)))

    def sketch(self, times: FloatArray, measures: Matrix, tolerance: float) -> tuple[FloatArray, FloatArray]:
        """Quick point values at many times, and the error at each."""
        found, error = self._estimate(times, measures, tolerance, self._most_nodes // 8, False)
        return found[0], error

    def _estimate(
        self, times: FloatArray, weigh: Matrix, tolerance: float, most: int, strict: bool
    ) -> tuple[FloatArray, FloatArray]:
        """(2 x times x measures): point values and, if `strict`, means; and the error at each time."""
        found, error = np.zeros((2, len(times), weigh.shape[1])), np.zeros(len(times))
        pending, most = np.ones(len(times), dtype=bool), max(most, 8 * _FIRST_NODES)
        while pending.any():
            group = pending & (times >= times[pending].max() / _SPAN)
            found[:, group], error[group] = self._refine(times[group], weigh, tolerance, most, strict)
            pending &= ~group
        return np.clip(found, 0.0, 1.0), error

    def _gaps(self, latest: float, most: int) -> Iterator[tuple[float, float]]:
        """Ever later times, each with how far from the limit the course may be in the half before it."""
        stays = self.graph.sojourn[np.isfinite(self.graph.sojourn)]
        horizon = 32 * (max(self._sharp_times or stays, default=0.0) or np.inf)
        while horizon < latest:
            try:
                jumps = self.jumps(horizon, 10**6)[-100:]
                times = np.append(np.linspace(horizon / 2, horizon, 300), jumps[jumps > horizon / 2])
                found, error = self._estimate(times, np.eye(self.graph.size), TOLERANCE, most, False)
            except NotSolved:
                return
            gap = float(np.abs((found[0] - self.limit) / _sizes(self.limit, found[0])).max() + error.max())
            yield horizon, gap
            if gap < TOLERANCE or gap == np.inf:
                return
            horizon *= 3

    def _from_limit(
        self, times: FloatArray, weigh: Matrix, settled: float, gap: float
    ) -> tuple[FloatArray, FloatArray]:
        (_, (mean,)), (error,) = self._estimate(np.array([settled]), weigh, TOLERANCE, self._most_nodes, True)
        point = np.tile(self.limit @ weigh, (len(times), 1))
        found = np.stack([point, point + settled / times[:, None] * (mean - point)])
        return found, np.maximum(error * settled / times, gap)

    def _refine(
        self, times: FloatArray, weigh: Matrix, tolerance: float, most: int, strict: bool
    ) -> tuple[FloatArray, FloatArray]:
        horizon, size = float(times.max()), self.graph.size
        fixed = [time for time in self._fixed if time <= 1.1 * horizon]
        unit = common_unit([*fixed, *times], horizon, most // 32) or common_unit(fixed, horizon, most // 8)
        step = unit or horizon
        while horizon and horizon / step < _FIRST_NODES / 2:
            step /= 2
        # Atoms just past the horizon still reach the last nodes.
        atoms = follow_atoms(self.branches, self.graph.start or 0, horizon + 4 * step)
        exact = presence(self.branches, atoms[0], size, times)
        if horizon == 0:
            return np.stack([exact[0] @ weigh] * 2), np.zeros(len(times))
        levels: list[FloatArray] = []
        while True:
            lattice = solve_lattice(self.branches, atoms, size, step, int(horizon / step) + 4)
            point, total = exact + lattice.at(times)
            whole = point.sum(axis=1, keepdims=True) if strict else np.ones((len(times), 1))
            levels.append(
                np.hstack([point @ weigh, (total / times[:, None] if strict else point) @ weigh, whole])
            )
            best, error = _extrapolate(levels)
            slack = error
            if strict:
                sizes = np.append(np.tile(_sizes(self.limit @ weigh, point @ weigh), 2), 1.0)
                close, slack = _extrapolate([level / sizes for level in levels])
                best = np.where(np.abs(close * sizes - best) <= error[:, None], close * sizes, best)
                error = np.minimum(2 * error, slack) + self._head_start(lattice) / times
            error = np.maximum(error, np.abs(best[:, -1] - 1)) + self._doubt(lattice, atoms[1])
            step /= 2
            if max(error.max(), slack.max()) <= tolerance or horizon / step > most:
                return np.stack(np.hsplit(best[:, :-1], 2)), error

    def _head_start(self, lattice: Lattice) -> float:
        """Stays shorter than the step lose their shape on every lattice alike. This much time may shift."""
        short = self.graph.sojourn < lattice.step
        return float(np.abs(lattice.point[short].mean(axis=1)) @ self.graph.sojourn[short])

    def _doubt(self, lattice: Lattice, light: Atoms) -> float:
        """What agreement cannot show: coarse lattices all wipe out a swing, and so agree wrongly."""
        shortest = min(self._sharp_times, default=np.inf)
        if lattice.blur > max(lattice.spread / 2, (shortest / 4) ** 2, 9 * lattice.step**2):
            return np.inf
        return float(light.mass.max(initial=0.0))
