"""The range of intervals that do nearly as well as the best."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.curves import round_to_step
from maintopt.strategy.optimise import SCORES, Best, Optimise
from maintopt.strategy.search import Measure, least_by_row

NEAR = 0.01  # of downtime or of cost: 1% of availability itself would let almost any interval pass

Excess = Callable[[IntArray, FloatArray], FloatArray]


@np.errstate(divide="ignore", invalid="ignore")
def near_best(best: Best, optimise: Optimise) -> tuple[FloatArray, FloatArray]:
    """The unbroken range of allowed intervals round the best one that loses at most `NEAR`."""
    curves = best.curves
    score: Measure = SCORES["cost"] if optimise == "cost" else lambda figures, _: figures.down
    rows = curves.free & (best.point >= 0)
    most = np.full(len(rows), np.nan)
    most[rows] = (1 + NEAR) * score(curves.figures[best.point[rows]], np.flatnonzero(rows))

    def excess(some: IntArray, interval: FloatArray) -> FloatArray:
        return np.log(score(curves.batches.brief(some, interval), some) / most[some])

    known = np.log(score(curves.figures, curves.row) / most[curves.row])
    ends = []
    for sign in (-1, +1):
        inner, outer = _last_inside(best, rows, known, sign)
        bound = curves.high if sign > 0 else curves.low
        ends.append(_crossing(excess, np.flatnonzero(rows), inner, outer, bound, sign))
    low, high = ends
    idle = np.isinf(best.interval)
    low = np.where(curves.open_low & (low == curves.low), 0.0, round_to_step(low, curves.step, up=True))
    unbounded = curves.open_high.copy()
    unbounded[curves.row[np.isinf(curves.interval)]] = True
    high = np.where(
        idle | (unbounded & (high == curves.high)), np.inf, round_to_step(high, curves.step, up=False)
    )
    return np.where(rows, low, np.nan), np.where(rows, high, np.nan)


Sample = tuple[FloatArray, FloatArray]  # by row: an interval and its excess


def _last_inside(best: Best, rows: BoolArray, excess: FloatArray, sign: int) -> tuple[Sample, Sample]:
    """Going out from the best interval: the last known point in the range, and the first outside it."""
    curves, count = best.curves, len(rows)
    away = sign * (np.log(curves.interval) - np.log(np.minimum(best.interval, 1e300))[curves.row])
    onward = rows[curves.row] & np.isfinite(curves.interval) & (away >= 0)
    outside = excess > 0
    outer, reach = least_by_row(curves.row, np.where(onward & outside, away, np.inf), count)
    inner, _ = least_by_row(curves.row, np.where(onward & (away < reach[curves.row]), -away, np.inf), count)
    intervals, excess = np.append(curves.interval, np.nan), np.append(excess, np.nan)
    # "Never" has no finite point of its own: the far end stands for it.
    start = np.where(inner < 0, curves.high, intervals[inner]), np.where(inner < 0, -NEAR, excess[inner])
    return start, (intervals[outer], excess[outer])


def _crossing(
    excess: Excess, rows: IntArray, inner: Sample, outer: Sample, bound: FloatArray, sign: int
) -> FloatArray:
    (inside, below), (outside, above) = inner, outer
    for _ in range(60):
        unfinished = np.where(np.isnan(outside), inside != bound, np.abs(np.log(outside / inside)) > 1e-6)
        rows = rows[unfinished[rows] & (below[rows] < -2e-6)]
        if not len(rows):
            break
        # The score is near a parabola round its least, so its root is near a straight line.
        near, far = (np.sqrt(np.maximum(side[rows] + np.log1p(NEAR), 0)) for side in (below, above))
        share = np.nan_to_num((np.sqrt(np.log1p(NEAR) - 1e-6) - near) / (far - near), nan=0.5).clip(
            0.02, 0.98
        )
        between = inside[rows] * (outside[rows] / inside[rows]) ** share
        beyond = (np.minimum if sign > 0 else np.maximum)(inside[rows] * 3.0**sign, bound[rows])
        interval = np.where(np.isnan(outside[rows]), beyond, between)
        found = excess(rows, interval)
        within = ~(found > 0)
        inside[rows[within]], below[rows[within]] = interval[within], np.nan_to_num(found[within], nan=-1)
        outside[rows[~within]], above[rows[~within]] = interval[~within], found[~within]
    return inside
