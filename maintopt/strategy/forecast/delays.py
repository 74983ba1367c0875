"""Repairs stop an asset's clock, so a task that is due just before a year ends may fall in the next.

A year runs from its first moment up to that of the next. A task that is due exactly as a year ends is thus
the next year's, as it is after the shortest repair.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, quiet
from maintopt.life.laws import LifeLaw

TOGETHER = 1e-5  # hours
_TERMS, _DAMPING = 96, 12.0  # of the inversion, whose aliasing error is exp(-damping)


@quiet
def dispersion(life: LifeLaw, renewal: FloatArray, repairs: FloatArray) -> FloatArray:
    """About the variance over the mean of a count of repairs, with so many between two renewing tasks.

    It is 1 for rare or minimal repairs, and tends to a life's squared coefficient of variation, as that of a
    renewal process does. The rows of `life` lie along the last axis.
    """
    early, median, late = life.age_at_hazard(np.c_[[0.173, 0.693, 1.84]])
    variation = np.fmin(((late - early) / (2 * median)) ** 2, 1)
    return 1 - (1 - variation) * renewal * np.tanh(repairs)


def chance_in_time(
    slack: FloatArray, repairs: FloatArray, variance: FloatArray, duration: FloatArray
) -> FloatArray:
    """The chance that the repairs take less than `slack`. Their number is binomial, or at most Poisson."""
    slack, repairs, variance, duration = np.broadcast_arrays(slack - TOGETHER, repairs, variance, duration)
    chance, close = _plainly(slack, repairs * duration, repairs * duration**2, duration)
    most, (trials, each) = (
        np.floor(slack[close] / duration[close]),
        _binomial(repairs[close], variance[close]),
    )
    chance[close] = np.where(
        most < trials, special.betainc(np.maximum(trials - most, 1), most + 1, 1 - each), 1
    )
    return chance


def chance_of_kinds(
    slack: FloatArray, repairs: FloatArray, variance: FloatArray, duration: FloatArray
) -> FloatArray:
    """The same for several kinds of repair, which lie along the first axis of all but `slack`.

    The Laplace transform of their hours is inverted by its Fourier series (Abate and Whitt, 1992), with an
    exponential filter against the ringing at its steps.
    """
    slack, (repairs, variance, duration) = slack - TOGETHER, np.broadcast_arrays(repairs, variance, duration)
    hours = repairs * duration
    chance, close = _plainly(slack, hours.sum(0), (hours * duration).sum(0), duration.max(0, initial=0))
    term = np.arange(_TERMS)
    points = _DAMPING / 2 + 1j * np.pi * term
    transform = np.ones((int(close.sum()), _TERMS), dtype=complex)
    for count, spread, lasts in zip(repairs[:, close], variance[:, close], duration[:, close], strict=True):
        if (count * lasts).any():
            trials, each = _binomial(count[:, None], spread[:, None])
            transform *= (1 + each * np.expm1(-(lasts / slack[close])[:, None] * points)) ** trials
    weights = (-1.0) ** term * np.exp(-25 * (term / _TERMS) ** 4) / (1 + (term == 0))
    chance[close] = np.clip(np.exp(_DAMPING / 2) * (transform / points).real @ weights, 0, 1)
    return chance


def _plainly(
    slack: FloatArray, mean: FloatArray, variance: FloatArray, longest: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """The chance by the mean hours alone, and where the slack is too close to them for that."""
    close = (slack > 0) & (mean > 0) & (np.abs(slack - mean) < 5 * np.sqrt(np.abs(variance)) + 2 * longest)
    return (slack > mean).astype(float), close


def _binomial(mean: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Its trials, and the chance of each."""
    trials = np.maximum(np.ceil(mean / np.clip(1 - variance / np.maximum(mean, 1e-300), 1e-4, 1) - 1e-6), 1)
    return trials, np.clip(mean / trials, 0, 1)
