"""The three-parameter Weibull law: no failure before the age `location`.

Its likelihood is infinite as the location nears the first failure with a shape below 1, so the
estimate is the peak short of that, where there is one (Smith, 1985, Biometrika 72).
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from maintopt.life.fitting.confidence import DROP, Limits, crossing, likelihood_limits
from maintopt.life.fitting.lives import CannotFit, Lives
from maintopt.life.fitting.maximum import Fit, fit_law

LAW = "weibull3"

# The search runs over nearness = -log(1 - location / first failure), where the peak is round.
_NEARNESS = np.array([0, 0.05, 0.2, 0.45, 0.8, 1.3, 2, 3, 4, 5.5, 7, 9, 11.5, 14, 17])


def _fit_at(lives: Lives, nearness: float, shape: float | None) -> Fit:
    location = float(-np.expm1(-nearness) * lives.upper.min())
    return replace(fit_law(lives.shifted(location), "weibull", shape), location=location)


def _height(lives: Lives, nearness: float, shape: float | None) -> float:
    try:
        return _fit_at(lives, nearness, shape).log_likelihood
    except CannotFit:
        return np.nan


def fit_threshold(lives: Lives, shape: float | None = None) -> Fit:
    """The highest peak of the likelihood with a location of zero or more."""
    from scipy.optimize import minimize_scalar

    plain = fit_law(lives, "weibull", shape)
    if len(np.unique(lives.upper[lives.failed])) <= plain.estimated:
        raise CannotFit(
            "There are too few different failure ages for a location as well. Use the plain weibull.",
            lives.failed,
        )
    heights = np.array([_height(lives, nearness, shape) for nearness in _NEARNESS])
    peaks = np.flatnonzero(
        (heights[:-1] >= np.r_[-np.inf, heights[:-2]]) & (heights[:-1] > heights[1:] + 1e-7)
    )
    if not len(peaks):
        raise CannotFit(
            f"The likelihood keeps rising as the failure-free age nears the first failure, at "
            f"{lives.upper.min():g}, so there is no best one. Use the plain weibull distribution.",
            lives.upper == lives.upper.min(),
        )
    peak = peaks[np.argmax(heights[peaks])]
    search = minimize_scalar(
        lambda nearness: -np.nan_to_num(_height(lives, nearness, shape), nan=-1e300),
        bounds=(_NEARNESS[max(peak - 1, 0)], _NEARNESS[peak + 1]),
        options={"xatol": 1e-7},
    )
    best = _fit_at(lives, search.x if -search.fun > heights[peak] + 1e-9 else _NEARNESS[peak], shape)
    return replace(best, law=LAW, estimated=best.estimated + 1, lives=lives)


def threshold_limits(fit: Fit) -> Limits:
    """Likelihood-ratio limits. Those of shape and scale are the widest over the plausible locations."""
    lives, first = fit.lives, float(fit.lives.upper.min())
    shape = None if fit.free_shape else fit.shape
    floor, best = fit.log_likelihood - DROP, -np.log1p(-fit.location / first)
    low, high = (
        crossing(lambda x: np.nan_to_num(_height(lives, x, shape) - floor, nan=-1), best, 0.25, end)
        if end != best
        else end
        for end in (0.0, max(_NEARNESS[-1], best))
    )
    low = max(low, 0.0)
    angles = np.linspace(0, np.pi, 9)
    found = []
    for nearness in [best, *(low + (min(high, best + 6) - low) * (1 - np.cos(angles)) / 2)]:
        room = min(_height(lives, nearness, shape) - floor, DROP)
        if room > 1e-3:
            found.append(likelihood_limits(_fit_at(lives, nearness, shape), room))
    widest = {name: (min(f[name][0] for f in found), max(f[name][1] for f in found)) for name in found[0]}
    return {**widest, "location": (float(-np.expm1(-low) * first), float(-np.expm1(-high) * first))}
