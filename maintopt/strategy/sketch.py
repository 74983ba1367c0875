"""A large fleet's scan of intervals in estimated figures, so that only what may be chosen is evaluated.

Each estimate is lowered by more than its error. Every score and every use of a limit rises with the figures,
so a strategy whose sketch cannot get under a ceiling cannot get under it at all.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import Domain, Points, dips_of, in_order, merged, minimise, unfinished
from maintopt.strategy.batches import Batches, in_parallel
from maintopt.strategy.figures import Figures
from maintopt.strategy.goal import Goal
from maintopt.strategy.kernels.protocol import ESTIMATE_ERROR

MARGIN = 2e-3  # the estimates' error, and what the search along a sketch may leave
_WORTH = (MARGIN - ESTIMATE_ERROR) / 3  # of a score, or of an excess
_PART_ROWS = 20_480
_FIGURES = tuple(each.name for each in fields(Figures) if each.name != "working")
Packed = NDArray[np.float32]  # figures x points


class _Part(NamedTuple):
    """Points by row and then by interval."""

    rows: IntArray
    sizes: IntArray  # of each row's points
    interval: FloatArray
    figures: Packed

    @classmethod
    def of(cls, row: IntArray, interval: FloatArray, figures: Packed) -> _Part:
        starts = np.flatnonzero(np.diff(row, prepend=-1))
        return cls(row[starts], np.diff(starts, append=len(row)), interval, figures)

    def points(self, wanted: BoolArray | None = None) -> tuple[IntArray, FloatArray, Packed]:
        if wanted is None or (own := wanted[self.rows]).all():
            return np.repeat(self.rows, self.sizes), self.interval, self.figures
        kept = np.flatnonzero(np.repeat(own, self.sizes))
        return np.repeat(self.rows[own], self.sizes[own]), self.interval[kept], self.figures.take(kept, 1)

    def places(self, rows: IntArray, intervals: FloatArray) -> IntArray:
        """Where these points on its own rows stand, or would stand."""
        own = np.searchsorted(self.rows, rows)
        at, ends = (np.cumsum(self.sizes) - self.sizes)[own], np.cumsum(self.sizes)[own]
        while len(open_ := np.flatnonzero(at < ends)):  # bisection within each row
            middle = (at[open_] + ends[open_]) // 2
            later = self.interval[middle] < intervals[open_]
            at[open_[later]], ends[open_[~later]] = middle[later] + 1, middle[~later]
        return at

    def with_points(self, more: _Part) -> _Part:
        rows, intervals, figures = more.points()
        at, sizes = self.places(rows, intervals), self.sizes.copy()
        sizes[np.searchsorted(self.rows, more.rows)] += more.sizes
        interval = np.insert(self.interval, at, intervals)
        new = np.array([np.insert(old, at, each) for old, each in zip(self.figures, figures, strict=True)])
        return _Part(self.rows, sizes, interval, new)


def _joined(parts: Iterable[tuple[IntArray, FloatArray, Packed]]) -> _Part:
    rows, intervals, figures = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    order = in_order(rows, intervals)
    return _Part.of(rows[order], intervals[order], figures.take(order, 1))


def as_estimated(figures: Figures) -> Figures:
    """A sketch's figures without the margin."""
    down, *others = (column / (1 - MARGIN) for name, column in vars(figures).items() if name != "working")
    return Figures(1 - down, down, *others)


@dataclass(frozen=True)
class Sketch:
    batches: Batches
    domain: Domain
    rows: BoolArray  # that it holds
    parts: list[_Part]
    names: tuple[str, ...]  # of the figures that it holds, "down" first. The others count as zero

    @classmethod
    def of(
        cls,
        batches: Batches,
        domain: Domain,
        rows: BoolArray,
        scan: Callable[[IntArray], tuple[IntArray, FloatArray]],
        needed: Collection[str],
    ) -> Sketch:
        """A row with a point that has no figures is left out."""
        names = ("down", *(name for name in _FIGURES[1:] if name in needed))
        sketch, numbers = cls(batches, domain, rows.copy(), [], names), np.flatnonzero(rows)

        def part(own: IntArray) -> _Part:
            at = scan(own)
            return _Part.of(*at, sketch._packed(*at))

        pieces = np.array_split(numbers, 2 * -(-len(numbers) // (2 * _PART_ROWS)))
        for made in in_parallel(partial(part, own) for own in pieces if len(own)):
            sketch.parts.append(made)
            sketch.rows[made.points()[0][np.isnan(made.figures[0])]] = False
            progress.advance("Scanning intervals", len(sketch.parts) / len(pieces))
        return sketch

    def _packed(self, rows: IntArray, intervals: FloatArray) -> Packed:
        figures = vars(self.batches.estimates(rows, intervals))
        return np.array([figures[name] for name in self.names], dtype=np.float32) * np.float32(1 - MARGIN)

    def _unpacked(self, figures: Packed) -> Figures:
        columns = dict.fromkeys(_FIGURES, np.broadcast_to(0.0, figures.shape[1]))
        columns |= zip(self.names, figures.astype(np.float64), strict=True)
        return Figures(working=1 - columns["down"], **columns)

    def only(self, rows: BoolArray) -> Sketch:
        """A copy with few rows, which is quick to search."""
        rows = rows & self.rows
        parts = [_joined(part.points(rows) for part in self.parts)] if rows.any() else []
        return replace(self, rows=rows, parts=parts)

    def points(self, rows: BoolArray) -> Iterator[tuple[IntArray, FloatArray, Figures]]:
        for part in self.parts:
            own, intervals, figures = part.points(rows & self.rows)
            yield own, intervals, self._unpacked(figures)

    def least(self, goal: Goal, rows: BoolArray) -> FloatArray:
        """By row, the least score of its points within the limits."""
        least = np.full(len(rows), np.inf)
        for points in self.points(rows):
            known = goal.measured(*points)
            starts = np.flatnonzero(np.diff(known.row, prepend=-1))
            scores = np.where(known.excess <= 0, known.score, np.inf)
            least[known.row[starts]] = np.minimum.reduceat(scores, starts)
        return least

    def figures_at(self, rows: IntArray, intervals: FloatArray) -> Figures:
        """Of points that it holds, given by row and then by interval."""
        found = []
        for part in self.parts:
            own = slice(*np.searchsorted(rows, [part.rows[0], part.rows[-1] + 1]))
            found.append(part.figures[:, part.places(rows[own], intervals[own])])
        return self._unpacked(np.hstack(found))

    def dips(self, goal: Goal, rows: BoolArray) -> Points:
        """The bottom of each dip that may get under the goal's ceiling. The points that it takes are kept."""
        wanted = rows & self.rows
        numbers = [number for number, part in enumerate(self.parts) if wanted[part.rows].any()]
        calls = (partial(self._dips, self.parts[number], goal, wanted) for number in numbers)
        results = in_parallel(calls) if wanted.sum() > _PART_ROWS else (call() for call in calls)
        found = [Points(np.empty(0, dtype=np.int64), *np.empty((3, 0)))]
        for (own, part), number in zip(results, numbers, strict=True):
            found.append(own)
            self.parts[number] = part
            progress.advance("Pricing intervals")
        return Points._make(map(np.concatenate, zip(*found, strict=True)))

    def _dips(self, part: _Part, goal: Goal, wanted: BoolArray) -> tuple[Points, _Part]:
        # Rows count from the part's first, so that no step handles an array of the whole fleet's.
        first, own = part.rows[0], slice(part.rows[0], part.rows[-1] + 1)
        domain, added = self.domain.part(own), []

        def measured(rows: IntArray, intervals: FloatArray, figures: Packed) -> Points:
            return goal.measured(rows, intervals, self._unpacked(figures))._replace(row=rows - first)

        def measure(rows: IntArray, intervals: FloatArray) -> Points:
            added.append((rows + first, intervals, self._packed(rows + first, intervals)))
            return measured(*added[-1])

        points = _with_nearest_to_limits(measured(*part.points(wanted)), measure, domain)
        ceiling = np.full(len(domain.low), np.inf) if goal.ceiling is None else goal.ceiling[own]
        at, least = dips_of(points, len(ceiling))
        worth = _WORTH * np.abs(np.nan_to_num(np.minimum(least, ceiling), posinf=0, neginf=0))
        going = np.zeros(len(ceiling), dtype=bool)
        going[unfinished(points, domain, worth, ceiling)] = True
        dips, points = points.part(at[~going[points.row[at]]]), points.part(going[points.row])
        points = merged(points, minimise(measure, points, domain, worth, ceiling))
        dips = merged(dips, [points.part(dips_of(points, len(ceiling))[0])])
        dips = dips.part(dips.score <= ceiling[dips.row])
        return dips._replace(row=dips.row + first), part.with_points(_joined(added)) if added else part


def _with_nearest_to_limits(
    points: Points, measure: Callable[[IntArray, FloatArray], Points], domain: Domain
) -> Points:
    """A row whose scan breaks the limits throughout may still meet them between two of its points."""
    met = np.zeros(len(domain.low), dtype=bool)
    starts = np.flatnonzero(np.diff(points.row, prepend=-1))
    met[points.row[starts]] = np.logical_or.reduceat(points.excess <= 0, starts)
    if not len(short := np.flatnonzero(~met[points.row])):
        return points
    found: list[Points] = []

    def by_excess(own: Points) -> Points:
        return own._replace(score=own.excess, excess=np.full(len(own.row), -1.0))

    def excess(rows: IntArray, intervals: FloatArray) -> Points:
        found.append(measure(rows, intervals))
        return by_excess(found[-1])

    nothing = np.zeros(len(met))
    minimise(excess, by_excess(points.part(short)), domain, nothing + _WORTH, nothing)
    return merged(points, found)
