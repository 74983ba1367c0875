"""Follows every dip of a score along many curves at once, in the logarithm of the interval.

Each round looks at the points known so far and asks for a few more: the vertex of a parabola in a dip,
a longer stride at an end, or the crossing where a limit cuts a slope off.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.curves import Curves, in_order
from maintopt.strategy.figures import Figures

Measure = Callable[[Figures, IntArray], FloatArray]  # of points, given their figures and rows

NOISE = 1e-12  # figures closer than this, as a share, are equal
_FINE_BRACKET = 3e-4  # a parabola through points this close has its vertex right to about 1e-7
_TRUSTED_BRACKET = 0.35
_CROSSING_WIDTH = 1e-10
_MOST_ROUNDS = 80


@dataclass(frozen=True)
class Goal:
    score: Measure
    excess: Measure | None = None  # above zero where a limit is broken; smooth, and of the order of 1
    worth: FloatArray | None = None  # by row: a smaller gain is not sought. None: find the interval itself
    ceiling: FloatArray | None = None  # by row: a dip that cannot get below this is left alone


def below_floor(min_availability: FloatArray) -> Measure:
    """The excess of an availability floor, by row. Zero is no floor. A hair inside it, against rounding."""

    def excess(figures: Figures, rows: IntArray) -> FloatArray:
        floor = min_availability[rows]
        with np.errstate(divide="ignore", invalid="ignore"):
            odds = np.log(figures.down / figures.working) - np.log((1 - floor) / floor)
        met = (floor == 0) | (figures.down == 0)
        return np.where(met, -50.0, np.clip(odds + 2 * NOISE, -50, 50))

    return excess


class _Points(NamedTuple):
    row: IntArray
    interval: FloatArray
    score: FloatArray
    excess: FloatArray

    def part(self, index: IntArray | BoolArray) -> _Points:
        return _Points(self.row[index], self.interval[index], self.score[index], self.excess[index])


def descend(curves: Curves, goal: Goal, rows: BoolArray, rounds: int = _MOST_ROUNDS) -> int:
    """Add points to these rows' curves until each one's least score is known. Returns how many."""
    start = curves.along(rows)
    points = _measured(goal, curves.row[start], curves.interval[start], curves.figures[start])
    found: list[tuple[IntArray, FloatArray, Figures]] = []
    for _ in range(rounds):
        new_rows, intervals = curves.snapped(*_wanted(curves, goal, points))
        unknown = _unknown(points, new_rows, intervals)
        new_rows, intervals = new_rows[unknown], intervals[unknown]
        if not len(new_rows):
            break
        figures = curves.batches.brief(new_rows, intervals)
        found.append((new_rows, intervals, figures))
        going = np.zeros(len(rows), dtype=bool)
        going[new_rows] = True
        both = zip(points.part(going[points.row]), _measured(goal, new_rows, intervals, figures), strict=True)
        points = _Points._make(np.concatenate(pair) for pair in both)
        points = points.part(in_order(points.row, points.interval))
    if not found:
        return 0
    all_rows, all_intervals, parts = zip(*found, strict=True)
    curves.keep(np.concatenate(all_rows), np.concatenate(all_intervals), Figures.joined(parts))
    return sum(map(len, all_rows))


def _measured(goal: Goal, rows: IntArray, intervals: FloatArray, figures: Figures) -> _Points:
    score = goal.score(figures, rows)
    excess = goal.excess(figures, rows) if goal.excess else np.full(len(rows), -1.0)
    return _Points(rows, intervals, np.where(np.isnan(score), np.inf, score), excess)


def _unknown(points: _Points, rows: IntArray, intervals: FloatArray) -> BoolArray:
    known, wanted = points.row + 1j * points.interval, rows + 1j * intervals
    return known[np.minimum(np.searchsorted(known, wanted), len(known) - 1)] != wanted


class _Side(NamedTuple):
    """From a dip's lowest known point to its neighbour."""

    exists: BoolArray
    gap: FloatArray
    rise: FloatArray
    excess: FloatArray


@np.errstate(all="ignore")  # sides that do not exist hold NaN
def _wanted(curves: Curves, goal: Goal, points: _Points) -> tuple[IntArray, FloatArray]:
    if not len(points.row):
        return points.row, points.interval
    dips, least = _dips(points, len(curves.free))
    at = points.part(dips)
    left, right = _side(points, dips, -1), _side(points, dips, +1)
    worth = NOISE / 10 * np.abs(at.score)
    if goal.worth is not None:
        worth = np.maximum(worth, goal.worth[at.row])
    # What a dip must be able to gain before it is followed.
    target = least[at.row] if goal.ceiling is None else np.minimum(least[at.row], goal.ceiling[at.row])
    needed = np.maximum(worth, (at.score - target) / 2)

    moves = _inside(left, right, needed, worth, exact=goal.worth is None)
    for sign, outer, inner, bound in ((-1, left, right, curves.low), (+1, right, left, curves.high)):
        at_bound = ~outer.exists & (at.interval == bound[at.row])
        stride = np.where(inner.exists, np.clip(2 * inner.gap, 0.7, 5), 0.7)
        moves.append((~outer.exists & ~at_bound, sign * stride))
        # The best may lie just inside a bound.
        open_end = (curves.open_high if sign > 0 else curves.open_low)[at.row]
        near = at_bound & ~open_end & ((inner.rise > needed) | (inner.gap > 0.1)) & (inner.gap > 1e-5)
        moves.append((near, -sign * inner.gap / 20))
        moves += _across(sign, at.excess, outer, inner, needed)

    rows = np.concatenate([at.row[wanted] for wanted, _ in moves])
    intervals = np.concatenate([at.interval[wanted] * np.exp(move[wanted]) for wanted, move in moves])
    return rows[np.isfinite(intervals)], intervals[np.isfinite(intervals)]


def _dips(points: _Points, rows: int) -> tuple[IntArray, FloatArray]:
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


def _side(points: _Points, dips: IntArray, sign: int) -> _Side:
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
        to_guard = (longer > _TRUSTED_BRACKET) & ~to_vertex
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
