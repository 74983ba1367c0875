"""The range of intervals that do nearly as well as the best."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.near_best import NEAR, Sample, edge_of_near
from maintopt.numerics.search import least_by_row, round_to_step
from maintopt.strategy.optimise import SCORES, Best, Optimise
from maintopt.strategy.search import Measure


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
        ends.append(edge_of_near(excess, np.flatnonzero(rows), inner, outer, bound, sign))
    low, high = ends
    idle = np.isinf(best.interval)
    low = np.where(curves.open_low & (low == curves.low), 0.0, round_to_step(low, curves.step, up=True))
    unbounded = curves.open_high.copy()
    unbounded[curves.row[np.isinf(curves.interval)]] = True
    high = np.where(
        idle | (unbounded & (high == curves.high)), np.inf, round_to_step(high, curves.step, up=False)
    )
    return np.where(rows, low, np.nan), np.where(rows, high, np.nan)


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
