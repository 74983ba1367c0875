"""Age replacement with discounting (Fox, Operations Research 14, 1966).

The best age solves hazard x time worked - failures = planned / (failure - planned), as without a rate, but
with the time and the failures discounted. The left side rises wherever the hazard does.
"""

from __future__ import annotations

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import LifeLaw, Lognormal, Weibull
from maintopt.numerics.roots import find_root
from maintopt.strategy.kernels.age_based.discounted_uptime import discounted_stretch


@np.errstate(all="ignore")
def discounted_age(life: LifeLaw, ratio: FloatArray, rate: FloatArray) -> FloatArray:
    """For lives of scale 1. `ratio` is the right side of the equation."""
    ones = np.ones(len(ratio))

    def sides(age: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        stretch = discounted_stretch(life[rows], ones[rows], rate[rows], 0.0, age)
        return life[rows].hazard(age) * stretch.worked, stretch.failures

    if isinstance(life, Weibull):
        shape = life.shape

        def miss(x: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
            exposure, failures = sides(np.exp(x), rows)
            return np.log((exposure - failures) / ratio[rows]), (shape[rows] - 1) * exposure / (
                exposure - failures
            )

        # The left side lies under (shape - 1) x age^shape, and under hazard / rate.
        low = np.maximum(np.log(ratio / (shape - 1)) / shape, np.log(ratio * rate / shape) / (shape - 1))
        low = np.minimum(low, 699.0)
        # Its series in the age gives a start that saves a step.
        start = low + np.log1p(rate * np.exp(low) * shape / (2 * shape + 2)).clip(0, 0.5) / shape
        found = find_root(miss, low - 1e-9, 700 * ones, start=start, reach=2, tolerance=1e-5)
        return np.where(found > 699, np.inf, np.exp(found))

    def rising(age: FloatArray, rows: IntArray) -> FloatArray:
        exposure, failures = sides(age, rows)
        return exposure - failures - ratio[rows]

    # Past a cumulative hazard of 40 no asset is left to replace.
    worn = np.concatenate([[1e-300], np.geomspace(1e-30, 1e-3, 10), np.geomspace(2e-3, 40, 45)])
    ages, rows = np.maximum(life.age_at_hazard(worn[:, None]), 1e-200), np.arange(len(ratio))
    past = np.array([rising(each, rows) > 0 for each in ages])
    low, high = np.log(ages[np.maximum(past.argmax(axis=0), 1) + np.array([[-1], [0]]), rows])
    age = np.exp(find_root(lambda x, some: (rising(np.exp(x), some), None), low, high, tolerance=1e-11))
    pays = past.any(axis=0)
    if isinstance(life, Lognormal):  # its hazard falls again, so the dip may be above running to failure
        both = discounted_stretch(life, ones, rate, 0.0, np.array([age, np.inf * ones]))
        costs = (ratio + both.failures) / both.worked
        pays &= costs[0] < costs[1]
    return np.where(pays, age, np.inf)
