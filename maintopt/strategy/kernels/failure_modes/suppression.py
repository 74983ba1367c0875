"""PM suppression: a larger routine takes the place of a smaller one that is due with it.

It includes the smaller one's work, so the modes meet the same visits, and only time and money are saved.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from maintopt.arrays import FloatArray


@lru_cache(2**15)
def share_done(interval: float, larger: tuple[float, ...]) -> float:
    """The share of a routine's due moments at which none of the larger ones is due (inclusion-exclusion)."""
    return float(sum(Fraction(sign, every) for sign, every in _terms(interval, larger)))


def _terms(interval: float, larger: Sequence[float]) -> list[tuple[int, int]]:
    every = {times for each in larger if (times := _meets_every(interval, each))}
    sets = (some for size in range(len(every) + 1) for some in itertools.combinations(every, size))
    return [((-1) ** len(some), math.lcm(*some)) for some in sets]


@np.errstate(over="ignore")
def discounted_visits(interval: float, larger: Sequence[float], rate: FloatArray) -> FloatArray:
    """By rate: how often a routine is done, as an equivalent annuity from new."""
    each = (sign * rate / np.expm1(rate * interval * every) for sign, every in _terms(interval, larger))
    return sum(each, np.zeros(len(rate)))


def _meets_every(interval: float, other: float) -> int:
    """After how many of its own intervals a routine is due with the other again; 0 for never."""
    if math.inf in (interval, other):
        return 0
    ratio = Fraction(other / interval).limit_denominator(2000)
    return ratio.numerator if abs(ratio * interval / other - 1) < 1e-11 else 0


def shares_done(intervals: FloatArray, replaced_by: Sequence[Sequence[int]]) -> FloatArray:
    """Rows x routines, as the intervals are."""
    shares = np.ones(intervals.shape)
    for routine, larger in enumerate(replaced_by):
        if larger:
            distinct, index = np.unique(intervals[:, [routine, *larger]], axis=0, return_inverse=True)
            own = [share_done(first, tuple(others)) for first, *others in distinct.tolist()]
            shares[:, routine] = np.array(own)[index.ravel()]
    return shares


@lru_cache(256)
def table_of_shares(choices: tuple[tuple[float, ...], ...]) -> FloatArray:
    """With an axis for the routine's own choices, and one for each larger routine's."""
    shares = [share_done(first, tuple(others)) for first, *others in itertools.product(*choices)]
    return np.reshape(shares, [len(own) for own in choices])
