"""The interval search: follows every dip of a score along many curves at once, in log interval.

Each round looks at the points known so far and asks for a few more: the vertex of a parabola in a dip,
a longer stride at an end, or the crossing where a limit cuts a slope off. This is successive parabolic
interpolation, safeguarded as in Brent, Algorithms for Minimization without Derivatives (1973).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray

NOISE = 1e-12  # figures closer than this, as a share, are equal
_FINE_BRACKET = 3e-4  # a parabola through points this close has its vertex right to about 1e-7
_TRUSTED_BRACKET = 0.35
_CROSSING_WIDTH = 1e-10
_MOST_ROUNDS = 80
_ROUNDING = 1e-9  # so that 0.3 counts as three steps of 0.1


def round_to_step(interval: FloatArray, step: FloatArray | float, *, up: bool) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.ceil(interval / step - _ROUNDING) if up else np.floor(interval / step + _ROUNDING)
        return np.where(step > 0, steps * step, interval)


def in_order(rows: IntArray, intervals: FloatArray) -> IntArray:
    # Complex numbers sort by both parts in one pass, and a stable sort is quick on runs already in order.
    return np.argsort(rows + 1j * intervals, kind="stable")


@dataclass(eq=False)
class Domain:
    """Each row's allowed intervals. A step of 0 allows any.

    An *open end* stands for zero or infinity: a score that is still falling so far out falls for ever.
    """

    low: FloatArray
    high: FloatArray
    step: FloatArray
    open_low: BoolArray
    open_high: BoolArray

    def part(self, rows: slice) -> Domain:
        return Domain(*(vars(self)[each.name][rows] for each in fields(Domain)))

    def snapped(self, rows: IntArray, intervals: FloatArray) -> tuple[IntArray, FloatArray]:
        """Within the bounds, with both neighbours where there is a step, and without repeats."""
        step = self.step[rows]
        stepped = step > 0
        if stepped.any():
            above = round_to_step(intervals[stepped], step[stepped], up=True)
            intervals = np.concatenate([round_to_step(intervals, step, up=False), above])
            rows = np.concatenate([rows, rows[stepped]])
        intervals = np.clip(intervals, self.low[rows], self.high[rows])
        order = in_order(rows, intervals)
        rows, intervals = rows[order], intervals[order]
        first = np.ones(len(rows), dtype=bool)
        first[1:] = (rows[1:] != rows[:-1]) | (intervals[1:] != intervals[:-1])
        return rows[first], intervals[first]


class Points(NamedTuple):
    row: IntArray
    interval: FloatArray
    score: FloatArray
    excess: FloatArray  # above zero where a limit is broken

    def part(self, index: IntArray | BoolArray) -> Points:
        index = np.flatnonzero(index) if index.dtype == bool else index
        return Points(self.row[index], self.interval[index], self.score[index], self.excess[index])


def minimise(
    measure: Callable[[IntArray, FloatArray], Points],
    points: Points,
    domain: Domain,
    least_gain: FloatArray | None = None,
    ceiling: FloatArray | None = None,
) -> list[Points]:
    """The further points that it takes to know each row's least score, given a scan by row and interval.

    By row: no gain below `least_gain` is sought, and no dip is followed that cannot get under `ceiling`.
    Without a least gain, the interval itself is found.
    """
    found: list[Points] = []
    points = _without_twins(points)
    for _ in range(_MOST_ROUNDS):
        rows, intervals = domain.snapped(*_wanted(points, domain, least_gain, ceiling))
        if not (unknown := _unknown(points, rows, intervals)).any():
            break
        found.append(measure(rows[unknown], intervals[unknown]))
        going = np.bincount(rows[unknown], minlength=len(domain.low)) > 0
        points = merged(points.part(going[points.row]), found[-1:])
    return found


def unfinished(points: Points, domain: Domain, least_gain: FloatArray, ceiling: FloatArray) -> IntArray:
    """The rows for which `minimise` may ask for more points, some of them more than once."""
    return _wanted(_without_twins(points), domain, least_gain, ceiling)[0]


def merged(points: Points, more: list[Points]) -> Points:
    """By row and then by interval, as `points` are."""
    if not more:
        return points
    points = Points._make(map(np.concatenate, zip(points, *more, strict=True)))
    return points.part(in_order(points.row, points.interval))


def _without_twins(points: Points) -> Points:
    """Between two points a hair apart the slope is noise, and may shut off the side on which a dip lies."""
    within, same = points.excess <= 0, points.row[1:] == points.row[:-1]
    twins = np.flatnonzero(same & (points.interval[:-1] > (1 - 1e-8) * points.interval[1:]))
    twins = twins[within[twins] & within[twins + 1]]
    if not len(twins):
        return points
    kept = np.ones(len(within), dtype=bool)
    kept[twins + (points.score[twins + 1] > points.score[twins])] = False
    return points.part(kept)


def _unknown(points: Points, rows: IntArray, intervals: FloatArray) -> BoolArray:
    if not len(rows):
        return np.zeros(0, dtype=bool)
    known, wanted = points.row + 1j * points.interval, rows + 1j * intervals
    return known[np.minimum(np.searchsorted(known, wanted), len(known) - 1)] != wanted


class _Side(NamedTuple):
    """From a dip's lowest known point to its neighbour."""

    exists: BoolArray
    gap: FloatArray
    rise: FloatArray
    excess: FloatArray


@np.errstate(all="ignore")  # sides that do not exist hold NaN
def _wanted(
    points: Points, domain: Domain, least_gain: FloatArray | None, ceiling: FloatArray | None
) -> tuple[IntArray, FloatArray]:
    if not len(points.row):
        return points.row, points.interval
    dips, least = dips_of(points, len(domain.low))
    at = points.part(dips)
    left, right = _side(points, dips, -1), _side(points, dips, +1)
    worth = NOISE / 10 * np.abs(at.score)
    if least_gain is not None:
        worth = np.maximum(worth, least_gain[at.row])
    # What a dip must be able to gain before it is followed.
    target = least[at.row] if ceiling is None else np.minimum(least[at.row], ceiling[at.row])
    needed = np.maximum(worth, (at.score - target) / 2)

    moves = _inside(left, right, needed, worth, exact=least_gain is None)
    for sign, outer, inner, bound in ((-1, left, right, domain.low), (+1, right, left, domain.high)):
        at_bound = ~outer.exists & (at.interval == bound[at.row])
        stride = np.where(inner.exists, np.clip(2 * inner.gap, 0.7, 5), 0.7)
        moves.append((~outer.exists & ~at_bound, sign * stride))
        # The best may lie just inside a bound.
        open_end = (domain.open_high if sign > 0 else domain.open_low)[at.row]
        near = at_bound & ~open_end & ((inner.rise > needed) | (inner.gap > 0.1)) & (inner.gap > 1e-5)
        moves.append((near, -sign * inner.gap / 20))
        moves += _across(sign, at.excess, outer, inner, needed)

    rows = np.concatenate([at.row[wanted] for wanted, _ in moves])
    intervals = np.concatenate([at.interval[wanted] * np.exp(move[wanted]) for wanted, move in moves])
    return rows[np.isfinite(intervals)], intervals[np.isfinite(intervals)]


def dips_of(points: Points, rows: int) -> tuple[IntArray, FloatArray]:
    """The points within the limits that are lower than their neighbours, and each row's least score."""
    score = np.where(points.excess <= 0, points.score, np.inf)
    apart = points.row[1:] != points.row[:-1]
    lowest = np.isfinite(score)
    lowest[1:] &= apart | (score[1:] <= score[:-1])
    lowest[:-1] &= apart | (score[:-1] < score[1:])
    dips = np.flatnonzero(lowest)
    least = np.full(rows, np.inf)
    np.minimum.at(least, points.row[dips], score[dips])
    return dips, least


def _side(points: Points, dips: IntArray, sign: int) -> _Side:
    other = np.clip(dips + sign, 0, len(points.row) - 1)
    exists = (other != dips) & (points.row[other] == points.row[dips])
    gap = np.abs(np.log(points.interval[other] / points.interval[dips]))
    rise = points.score[other] - points.score[dips]
    return _Side(exists, *(np.where(exists, values, np.nan) for values in (gap, rise, points.excess[other])))


Move = tuple[BoolArray, FloatArray]  # which dips want a point, and how far away


def _inside(left: _Side, right: _Side, needed: FloatArray, worth: FloatArray, exact: bool) -> list[Move]:
    bracketed = (left.rise >= 0) & (right.rise >= 0)
    falling, rising = left.rise / left.gap, right.rise / right.gap
    bend = (falling + rising) / (left.gap + right.gap)
    vertex = (falling * right.gap - rising * left.gap) / (2 * (falling + rising))
    smooth = np.isfinite(vertex)
    promising = bracketed & (np.maximum(falling * right.gap, rising * left.gap) > needed)  # if convex
    longer = np.maximum(left.gap, right.gap)
    if exact:
        to_vertex, to_guard = np.abs(vertex) > 1e-7, longer > _FINE_BRACKET
    else:
        to_vertex = bend * vertex**2 > worth
        # A lopsided dip shifts the vertex by a part of the gaps' product, and may hide a gain so.
        doubtful = bend * (left.gap * right.gap / 3) ** 2 > worth
        to_guard = ((longer > _TRUSTED_BRACKET) | doubtful) & ~to_vertex
    # A second point on the longer side makes the bracket shrink even where parabolas fit badly.
    guard = np.where(smooth, np.clip(2.5 * np.abs(vertex), longer / 30, longer / 2), longer / 2)
    to_guard |= (
        smooth & to_vertex & (longer > 20 * np.minimum(left.gap, right.gap)) & (longer > _TRUSTED_BRACKET)
    )
    return [
        (promising & smooth & to_vertex, vertex),
        (promising & to_guard & (longer > _FINE_BRACKET), np.where(right.gap > left.gap, guard, -guard)),
    ]


def _across(sign: int, own_excess: FloatArray, side: _Side, other: _Side, needed: FloatArray) -> list[Move]:
    """Towards a lower neighbour that breaks a limit: a point on each side of the likely crossing."""
    cut_off = (side.excess > 0) & (side.gap > _CROSSING_WIDTH) & (own_excess < -10 * NOISE)
    # The score may dip on the way there, so the slope that leads up to this point counts too.
    cut_off &= (side.rise < 0) & (np.fmax(-side.rise, other.rise / other.gap * side.gap) > needed)
    crossing = side.gap * own_excess / (own_excess - side.excess)
    margin = np.minimum(side.gap**2 / 4, side.gap / 8) + _CROSSING_WIDTH / 4
    short, long = (
        np.maximum(crossing - margin, crossing / 2),
        np.minimum(crossing + margin, (crossing + side.gap) / 2),
    )
    lopsided = np.abs(crossing / side.gap - 0.5) > 0.3
    return [(cut_off, sign * short), (cut_off, sign * long), (cut_off & lopsided, sign * side.gap / 2)]


def least_by_row(rows: IntArray, score: FloatArray, count: int) -> tuple[IntArray, FloatArray]:
    """Each row's point of least score, or -1, and that score. NaN never wins."""
    least = np.full(count, np.inf)
    np.fmin.at(least, rows, score)
    best = np.full(count, -1)
    winners = np.flatnonzero((score == least[rows]) & (score < np.inf))
    best[rows[winners]] = winners
    return best, least
