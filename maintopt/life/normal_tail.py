"""The standard normal distribution beyond a score `start`, accurate in both tails."""

from __future__ import annotations

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray


def log_hazard(z: FloatArray) -> FloatArray:
    """The logarithm of the inverse Mills ratio."""
    early = -(z**2) / 2 - np.log(2 * np.pi) / 2 - special.log_ndtr(-z)
    late = -np.log(np.sqrt(np.pi / 2) * special.erfcx(z / np.sqrt(2)))
    return np.where(z > 0, late, early)


def mean_excess(z: FloatArray) -> FloatArray:
    return np.where(z > 500, 1 / z - 2 / z**3, np.exp(log_hazard(z)) - z)


def added_hazard(start: FloatArray | float, step: FloatArray) -> FloatArray:
    """Over a short step a difference loses its digits, and Simpson's rule does not."""
    first, middle, last = (np.exp(log_hazard(start + share * step)) for share in (0, 0.5, 1))
    return np.where(
        step * (1 + np.abs(start)) < 1e-2,
        step * (first + 4 * middle + last) / 6,
        special.log_ndtr(-start) - special.log_ndtr(-start - step),
    )


def step_at_hazard(start: FloatArray, worn: FloatArray) -> FloatArray:
    """The inverse of `added_hazard`."""
    rate = np.exp(log_hazard(start))
    linear = np.where(worn > 0, worn / rate, 0.0)
    return np.where(
        linear * (1 + np.abs(start)) < 1e-5,
        linear * (1 - linear * (rate - start) / 2),
        -special.ndtri_exp(special.log_ndtr(-start) - worn) - start,
    )
