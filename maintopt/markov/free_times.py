"""The free times that give a graph its least cost rate, for many strategies at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import make_law
from maintopt.markov.graph import EXPONENTIAL, FIXED, LAW_NAMES, Graph
from maintopt.markov.long_run_batch import chunks, cost_rates, long_runs
from maintopt.numerics.near_best import NEAR, edge_of_near
from maintopt.numerics.search import Domain, Points, least_by_row, minimise, round_to_step

_TIE = 1e-10  # relative; rounding is well below it
_MOST_ROUNDS = 60


@dataclass(frozen=True)
class Range:
    """What a free time may be."""

    low: float = 0.0
    high: float = np.inf
    step: float = 0.0

    def neighbours(self, times: FloatArray) -> FloatArray:
        """The allowed times next below and next above, along a new last axis."""
        if not self.step:
            return np.clip(times, self.low, self.high)[..., None]
        least, most = max(np.ceil(self.low / self.step - 1e-9), 1), np.floor(self.high / self.step + 1e-9)
        return self.step * np.clip(np.floor(times / self.step)[..., None] + [0, 1], least, most)


@dataclass(frozen=True)
class BestTimes:
    times: FloatArray  # strategies x free times; infinite for never
    drift: IntArray  # like times: -1 or 1 where no best exists, as ever shorter or longer is better
    flat: BoolArray  # like times: it makes no difference


def search_grid(graph: Graph, allowed: Range, per_decade: int = 10) -> FloatArray:
    """Times that cover the graph's own time scales closely, and far beyond them thinly."""
    exits = graph.exits[(graph.exits.free < 0) & (graph.exits.scale > 0) & np.isfinite(graph.exits.scale)]
    scales = np.append(exits.scale, [time for time in (allowed.low, allowed.high) if 0 < time < np.inf])
    low, high = np.log10([scales.min(), scales.max()]) if len(scales) else (0.0, 0.0)
    close = np.arange(low - 2, high + 2, 1 / per_decade)
    marks = [
        10 ** np.concatenate([np.arange(low - 12, low - 2, 0.5), close, np.arange(high + 2, high + 10, 0.5)])
    ]
    # A steep law turns within one step of that grid, and a rival fixed clock makes a jump.
    rivals = exits[np.isin(exits.stay, graph.exits.stay[graph.exits.free >= 0]) & (exits.law != EXPONENTIAL)]
    for law, shape, scale in set(zip(rivals.law, rivals.shape, rivals.scale, strict=True)):
        if law == FIXED:
            marks.append(scale * np.array([1 - 1e-9, 1 + 1e-9]))
        else:
            marks.append(
                make_law(LAW_NAMES[law], shape, scale).age_at_hazard(np.geomspace(1e-6, 20, 2 * per_decade))
            )
    grid = np.clip(np.concatenate(marks), marks[0][0], marks[0][-1])
    return np.unique(allowed.neighbours(grid))


def best_times(graph: Graph, choices: IntArray, ranges: Sequence[Range]) -> BestTimes:
    """One free time is searched over its whole range. Several are searched in turn until none moves."""
    grids = [search_grid(graph, allowed) for allowed in ranges]
    times = _first_guess(graph, choices, grids)
    drift, flat = np.zeros(times.shape, dtype=np.int64), np.zeros(times.shape, dtype=bool)
    rows = np.arange(len(choices))
    for _ in range(_MOST_ROUNDS if len(ranges) > 1 else len(ranges)):
        before = times[rows]
        for index, (grid, allowed) in enumerate(zip(grids, ranges, strict=True)):
            line = _Line(graph, choices[rows], times[rows], index)
            times[rows, index], drift[rows, index], flat[rows, index] = line.search(grid, allowed)
        rows = rows[~np.isclose(times[rows], before, rtol=1e-6, atol=0).all(axis=1)]
        if not len(rows):
            break
    return BestTimes(times, drift, flat)


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def near_best(
    graph: Graph, choice: IntArray, times: FloatArray, index: int, allowed: Range
) -> tuple[float, float]:
    """The unbroken range of one free time round its best that loses at most `NEAR`, with the others held."""
    line = _Line(graph, choice[None], times[None], index)
    grid, best = search_grid(graph, allowed), times[index]
    most = (1 + NEAR) * line.values(np.array([[best]]))[0, 0]

    def excess(_: IntArray, points: FloatArray) -> FloatArray:
        return np.log((line.values(points[None])[0] + 1e-300) / (most + 1e-300))

    ends = []
    for sign, bound in ((-1, allowed.low), (1, allowed.high)):
        points = np.append(best, grid[sign * grid > sign * best][::sign])
        known, end = excess(row := np.zeros(1, dtype=np.int64), points), np.array([bound])
        if first := int(np.argmax(known > 0)):
            inner, outer = ((points[[at]], known[[at]]) for at in (first - 1, first))
            end = edge_of_near(excess, row, inner, outer, end, sign) if inner[0] < np.inf else outer[0]
        ends.append(max(round_to_step(end, allowed.step, up=sign < 0)[0], allowed.step))
    return float(min(ends[0], best)), float(max(ends[1], best))


def _first_guess(graph: Graph, choices: IntArray, grids: list[FloatArray]) -> FloatArray:
    if len(grids) < 2:
        return np.ones((len(choices), len(grids)))
    random = np.random.default_rng(0)
    points = np.column_stack([random.choice(grid, 400) for grid in grids])
    values = cost_rates(graph, choices, np.tile(points, (len(choices), 1, 1)))
    return points[values.argmin(axis=1)]


@dataclass(frozen=True)
class _Line:
    """The cost rate along one free time, with the others held."""

    graph: Graph
    choices: IntArray
    held: FloatArray
    index: int

    def _trials(self, points: FloatArray) -> FloatArray:
        times = np.repeat(self.held[:, None], points.shape[1], axis=1)
        times[..., self.index] = points
        return times

    def values(self, points: FloatArray) -> FloatArray:
        flat = points.reshape(len(points), -1)
        return cost_rates(self.graph, self.choices, self._trials(flat)).reshape(points.shape)

    def _ends_down(self, points: FloatArray) -> BoolArray:
        times = self._trials(points[:, None])[:, 0]
        parts = chunks(self.graph, len(times))
        return np.concatenate([long_runs(self.graph, self.choices[p], times[p]).ends_down for p in parts])

    def search(self, grid: FloatArray, allowed: Range) -> tuple[FloatArray, IntArray, BoolArray]:
        count = len(self.choices)
        values = self.values(np.tile(grid, (count, 1)))
        time, value = self._least(grid, values, allowed)
        good = value * (1 + _TIE)
        shorter = (values[:, 0] <= good) & (allowed.low == allowed.step == 0)
        longer = (values[:, -1] <= good) & np.isinf(allowed.high)
        drift = np.where(longer, 1, -shorter.astype(np.int64))
        if np.isinf(allowed.high):
            endless = np.full(count, np.inf)
            without = self.values(endless)
            never = (without <= good) & np.isfinite(without) & ~self._ends_down(endless)
            time, drift = np.where(never, np.inf, time), drift * ~never
        else:
            longest = values[:, -1] <= good
            time, drift = np.where(longest, grid[-1], time), drift * ~longest
        return time, drift, values.max(axis=1) <= good

    def _least(self, grid: FloatArray, values: FloatArray, allowed: Range) -> tuple[FloatArray, FloatArray]:
        def measure(rows: IntArray, points: FloatArray) -> Points:
            some = replace(self, choices=self.choices[rows], held=self.held[rows])
            return Points(rows, points, some.values(points), -np.ones(len(rows)))

        ones = np.ones(len(values))
        rows, points = np.repeat(np.arange(len(ones)), len(grid)), np.tile(grid, len(ones))
        scan = Points(rows, points, values.ravel(), -np.ones(len(rows)))
        ends = grid[0] * ones, grid[-1] * ones
        domain = Domain(*ends, allowed.step * ones, ends[0] > allowed.low, ends[1] < allowed.high)
        rows, points, scores, _ = map(
            np.concatenate, zip(scan, *minimise(measure, scan, domain), strict=True)
        )
        best, least = least_by_row(rows, scores, len(ones))
        return points[best], least
