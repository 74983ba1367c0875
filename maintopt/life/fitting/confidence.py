"""95% confidence limits, by Wald's method on logarithms and by the likelihood ratio.

Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 8.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.life.fitting.likelihood import FARTHEST, cumulative_hazard, quiet
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.maximum import SHAPE_RANGE, Fit
from maintopt.life.laws import LifeLaw, make_law

LEVEL = 0.95
NORMAL = float(special.ndtri((1 + LEVEL) / 2))
DROP = NORMAL**2 / 2  # how far the log-likelihood has fallen at a limit
MANY_FAILURES = 2000  # from here the likelihood is a parabola, to the digits shown

Limits = dict[str, tuple[float, float]]  # zero or infinity where the data sets no limit


@quiet
def wald_limits(fit: Fit) -> Limits:
    """Symmetric in the logarithms, so never negative."""
    factors = np.exp(NORMAL * np.sqrt(np.diag(fit.covariance)))
    limits = {
        name: (float(value / factor), float(value * factor))
        for name, value, factor in zip(("shape", "scale"), (fit.shape, fit.scale), factors, strict=True)
    }
    return limits if fit.free_shape else {"scale": limits["scale"]}


@quiet
def weibayes_scale(lives: Lives, law: str, shape: float) -> float:
    """With no failure, the least scale that the lives allow at this shape; zero if they set none.

    At it, the chance of seeing no failure is 5%. For Weibull's law this is Weibayes (Abernethy, The New
    Weibull Handbook; Nelson, 1985, Journal of Quality Technology 17).
    """
    lives = lives[lives.lower > lives.entry]
    if not len(lives):
        return 0.0
    ends, entries = np.log(lives.lower / lives.longest), np.log(lives.entry / lives.longest)

    def spare(offset: float) -> float:
        worn = cumulative_hazard(law, shape, ends - offset) - cumulative_hazard(law, shape, entries - offset)
        return float(-np.log(1 - LEVEL) - lives.count @ np.nan_to_num(worn, nan=1e100, posinf=1e100))

    start = next((offset for offset in 2.0 ** np.arange(10) if spare(offset) > 0), np.nan)
    return float(lives.longest * np.exp(crossing(spare, start, 0.25, -FARTHEST))) if start > 0 else 0.0


def crossing(excess: Callable[[float], float], start: float, step: float, end: float) -> float:
    """Where `excess`, positive at `start`, first reaches zero on the way to `end`; else infinity."""
    from scipy.optimize import brentq

    near, step = start, float(np.copysign(step, end - start))
    while near != end:
        far = near + step if abs(step) < abs(end - near) else end
        if excess(far) <= 0:
            return brentq(lambda x: max(excess(x), -1e6), near, far, xtol=1e-7 * abs(step))
        near, step = far, 2 * step
    return float(np.copysign(np.inf, step))


def _log_shape_limits(fit: Fit, drop: float) -> tuple[float, float]:
    floor, start = fit.log_likelihood - drop, np.log(fit.shape)
    step = min(np.sqrt(2 * drop * fit.covariance[0, 0]), 1.0)
    low, high = (
        crossing(lambda x: fit.likelihood.profile(np.exp(x))[0] - floor, start, step, end)
        for end in np.log(SHAPE_RANGE[fit.likelihood.law])
    )
    return low, high


def _offset_limit(fit: Fit, shape: float, drop: float, side: int) -> float:
    """The least or the greatest offset that the lives allow at this shape."""
    likelihood, floor = fit.likelihood, fit.log_likelihood - drop
    value, offset = likelihood.profile(shape)
    if value <= floor + 1e-6 or abs(offset) >= FARTHEST:
        return offset
    step = likelihood.width(shape) * np.sqrt(2 * (value - floor) / fit.lives.failures)
    return crossing(lambda x: likelihood.value(shape, x) - floor, offset, step, side * FARTHEST)


@quiet
def likelihood_limits(fit: Fit, drop: float = DROP) -> Limits:
    """The values that a likelihood-ratio test would not reject. Truer than Wald's with few failures."""
    from scipy.optimize import minimize_scalar

    if not fit.free_shape:
        low, high = (fit.likelihood.scale(_offset_limit(fit, fit.shape, drop, side)) for side in (-1, 1))
        return {"scale": (low, high)}
    log_shapes = _log_shape_limits(fit, drop)
    bounds = np.clip(log_shapes, *np.log(SHAPE_RANGE[fit.likelihood.law]))

    def scale_limit(side: int) -> float:
        def inward(log_shape: float) -> float:
            return -min(side * _offset_limit(fit, np.exp(log_shape), drop, side), FARTHEST)

        tolerance = 1e-4 * (bounds[1] - bounds[0])
        outermost = -minimize_scalar(inward, bounds=bounds, options={"xatol": tolerance}).fun
        return fit.likelihood.scale(side * (outermost if outermost < FARTHEST else np.inf))

    low, high = np.exp(log_shapes)
    return {"shape": (float(low), float(high)), "scale": (scale_limit(-1), scale_limit(1))}


@quiet
def plausible_laws(fit: Fit, points: int = 32) -> LifeLaw:
    """Laws around the edge of what the lives allow.

    The least and the greatest value of any figure over these laws are its likelihood-ratio limits.
    """
    angles = np.linspace(0, 2 * np.pi, points if fit.free_shape else 2, endpoint=False)
    if fit.free_shape and fit.lives.failures >= MANY_FAILURES:
        shifts = NORMAL * np.linalg.cholesky(fit.covariance) @ [np.sin(angles), np.cos(angles)]
        return make_law(fit.likelihood.law, fit.shape * np.exp(shifts[0]), fit.scale * np.exp(shifts[1]))
    shapes: FloatArray = np.full(len(angles), fit.shape)
    if fit.free_shape:
        low, high = np.clip(_log_shape_limits(fit, DROP), *np.log(SHAPE_RANGE[fit.likelihood.law]))
        shapes = np.exp((low + high + (high - low) * np.sin(angles)) / 2)
    offsets = [
        _offset_limit(fit, shape, DROP, 1 if np.cos(angle) > 0 else -1)
        for shape, angle in zip(shapes, angles, strict=True)
    ]
    log_scales = np.clip(np.array(offsets) + fit.likelihood.log_typical, -FARTHEST, FARTHEST)
    return make_law(fit.likelihood.law, shapes, np.exp(log_scales))
