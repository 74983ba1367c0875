"""Where the range of intervals that do nearly as well as the best one ends."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.numerics.roots import find_root

NEAR = 0.01  # of downtime or of cost: 1% of availability itself would let almost any interval pass

Excess = Callable[[IntArray, FloatArray], FloatArray]  # of rows at intervals: log(score / most allowed)
Sample = tuple[FloatArray, FloatArray]  # by row: an interval and its excess


def edge_of_near(
    excess: Excess, rows: IntArray, inner: Sample, outer: Sample, bound: FloatArray, sign: int
) -> FloatArray:
    """Upwards or downwards by `sign`, from a point within the range to one outside it, or NaN if unknown."""
    (inside, below), (outside, above) = inner, outer
    while len(going := rows[np.isnan(outside[rows]) & (sign * inside[rows] < sign * bound[rows])]):
        interval = (np.minimum if sign > 0 else np.maximum)(inside[going] * 3.0**sign, bound[going])
        found = excess(going, interval)
        within = ~(found > 0)
        inside[going[within]], below[going[within]] = interval[within], found[within]
        outside[going[~within]], above[going[~within]] = interval[~within], found[~within]

    def straight(found: FloatArray) -> FloatArray:
        """The score is near a parabola round its least, so its root is near a straight line."""
        return np.sqrt(np.fmax(found + np.log1p(NEAR), 0)) - np.sqrt(np.log1p(NEAR) - 1e-6)

    rows = rows[~np.isnan(outside[rows]) & ~(below[rows] >= -2e-6)]
    edge = find_root(
        lambda x, some: (straight(excess(rows[some], np.exp(sign * x))), None),
        sign * np.log(inside[rows]),
        sign * np.log(outside[rows]),
        ends=(straight(below[rows]), straight(above[rows])),
        tolerance=1e-6,
        close=5e-6,
    )
    inside[rows] = np.exp(sign * edge)
    return inside
