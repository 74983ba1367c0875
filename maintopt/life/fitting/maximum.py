"""Maximum likelihood for distributions with a shape and a scale, by the profile likelihood.

The scale is solved for each shape, which leaves a search along one line. A search that runs off
the end of that line is a refusal, never an answer.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.life.fitting.likelihood import FARTHEST, Likelihood
from maintopt.life.fitting.lives import CannotFit, Lives, require_information, require_spread
from maintopt.life.laws import LifeLaw, make_law

SHAPE_RANGE = {"weibull": (1e-3, 1e6), "lognormal": (1e-6, 1e2), "gamma": (1e-3, 1e7), "normal": (1e-6, 3)}

_WAY_FORWARD = (
    "Fix the shape from experience (such as shape 2), choose another distribution, or add more lives."
)


@dataclass(frozen=True, eq=False)
class Fit:
    """A law at the maximum of its likelihood."""

    law: str
    shape: float
    scale: float
    log_likelihood: float
    estimated: int  # how many parameters the data decided
    lives: Lives
    likelihood: Likelihood
    covariance: FloatArray  # of log shape and log scale, from the observed information
    location: float = 0.0  # the failure-free age of the three-parameter Weibull law

    @property
    def life(self) -> LifeLaw:
        """The law of the age beyond `location`."""
        return make_law(self.likelihood.law, self.shape, self.scale)

    @property
    def free_shape(self) -> bool:
        return bool(self.covariance[0, 0] > 0)

    @property
    def aicc(self) -> float:
        """Akaike's criterion, corrected for a small sample; infinite where the lives are too few for it."""
        k = self.estimated
        spare = self.lives.observations - k - 1
        return 2 * k - 2 * self.log_likelihood + 2 * k * (k + 1) / spare if spare > 0 else np.inf

    def cumulative_hazard(self, age: FloatArray) -> FloatArray:
        return self.life.cumulative_hazard(np.maximum(age - self.location, 0))

    def mean_remaining_life(self, age: FloatArray) -> FloatArray:
        beyond = age - self.location
        return self.life.mean_remaining_life(np.maximum(beyond, 0)) - np.minimum(beyond, 0)

    def conditional_survival(self, time: FloatArray | float, age: FloatArray) -> FloatArray:
        beyond = age - self.location
        return self.life.conditional_survival(
            np.maximum(time + np.minimum(beyond, 0), 0), np.maximum(beyond, 0)
        )


def fit_law(lives: Lives, law: str, shape: float | None = None) -> Fit:
    """The best law of this kind, with the shape fixed if one is given."""
    require_information(lives)
    likelihood = Likelihood(lives, law)
    fixed = 1.0 if law == "exponential" else shape
    shape_variance = tilt = 0.0
    if fixed is None:
        require_spread(lives)
        shape, shape_variance, tilt = _best_shape(likelihood, lives)
    else:
        shape = fixed
    value, offset = likelihood.profile(shape)
    bend = likelihood.terms(shape, offset)[2]
    if not (np.isfinite(value) and bend < 0 and abs(offset + likelihood.log_typical) < FARTHEST):
        raise CannotFit(
            f"The {law} distribution with shape {shape:.4g} has no scale that a computer can hold "
            "for these lives. " + _WAY_FORWARD,
            lives.failed,
        )
    covariance = shape_variance * np.outer([1, tilt], [1, tilt]) + np.diag([0, -1 / bend])
    estimated = 2 if fixed is None else 1
    return Fit(law, shape, likelihood.scale(offset), value, estimated, lives, likelihood, covariance)


def _best_shape(likelihood: Likelihood, lives: Lives) -> tuple[float, float, float]:
    """The shape, the variance of its logarithm, and how the best log scale moves with that."""

    @cache
    def profile(log_shape: float) -> float:
        return max(likelihood.profile(float(np.exp(log_shape)))[0], -1e300)

    law = likelihood.law
    least, most = np.log(SHAPE_RANGE[law])
    spread = np.log(np.clip(likelihood.spread, 0.2, 5))
    starts = {"weibull": -spread, "lognormal": spread, "gamma": -1.5 * spread, "normal": min(spread, -0.5)}
    middle = float(starts[law])
    if (found := likelihood.direct_shape(float(np.exp(middle)))) and least < np.log(found[0]) < most:
        return found
    left, right = middle - 0.5, middle + 0.5
    while (falls := profile(left) > profile(middle)) or profile(right) > profile(middle):
        if left < least or right > most:
            raise _no_maximum(law, lives, "falls" if falls else "grows")
        left, middle, right = (left - 1, left, middle) if falls else (middle, right, right + 1)
    from scipy.optimize import minimize_scalar

    search = minimize_scalar(lambda x: -profile(x), bounds=(left, right), options={"xatol": 1e-5})
    best = float(search.x)
    if law == "normal" and best > most:  # the bell's peak is as good as at age zero
        raise _no_maximum(law, lives, "grows")
    for side, way in ((-0.7, "falls"), (0.7, "grows")):  # rounding can fake a peak on a plateau
        if profile(best + side) > profile(best) - 1e-6:
            raise _no_maximum(law, lives, way)

    # Five-point differences give the last digits of the shape, and the information.
    step = 4e-3
    values, offsets = np.transpose([likelihood.profile(np.exp(best + step * n)) for n in range(-2, 3)])
    first = np.array([1, -8, 0, 8, -1]) / (12 * step)
    bend = np.array([-1, 16, -30, 16, -1]) @ values / (12 * step**2) if np.isfinite(values).all() else 0
    if not bend < 0:
        raise _no_maximum(law, lives, "moves")
    best += np.clip(-(first @ values) / bend, -step, step)
    return float(np.exp(best)), float(-1 / bend), float(first @ offsets)


def _no_maximum(law: str, lives: Lives, way: str) -> CannotFit:
    return CannotFit(
        f"These lives decide no shape for the {law} distribution: "
        f"the likelihood does not fall as the shape {way}. " + _WAY_FORWARD,
        lives.failed,
    )


def constant_rate_p_value(weibull: Fit) -> float:
    """The likelihood-ratio test of shape 1 against the Weibull law's own shape."""
    gain = weibull.log_likelihood - weibull.likelihood.profile(1.0)[0]
    return float(special.chdtrc(1, max(2 * gain, 0)))
