"""Replacement ages for 10,000 Weibull assets, against ReLife, without and with discounting."""

import math
import warnings

import numpy as np
from scipy import integrate, optimize

import maintopt
from tests.benchmarks.measure import Measure, timed

ASSETS = 10_000
RUNS = (  # what, the range of scales, the rate, and how many times as fast
    ("Replacement ages of 10,000 assets, against ReLife", (500, 5000), 0.0, 50),
    # ReLife 3.0 raises an error on these shapes and costs with scales of 5 to 80 and a rate of 0.04.
    ("The same, discounted by 5% to 50% in a life", (500, 5000), 1e-4, 20),
)


def exact_age(shape, cost_ratio, rate):
    """At scale 1, by quadrature and a bracketed root."""

    def condition(age):
        worked = integrate.quad(
            lambda time: math.exp(-rate * time - time**shape), 0, age, epsabs=0, epsrel=1e-12
        )[0]
        failures = -math.expm1(-rate * age - age**shape) - rate * worked
        return shape * age ** (shape - 1) * worked - failures - 1 / (cost_ratio - 1)

    return optimize.brentq(condition, 0.05, 8, xtol=1e-14)


def run():
    return [measured(*each) for each in RUNS]


def measured(what, scales, rate, times):
    target = f"{times} times as fast, every age right to 1e-8"
    try:
        from relife.lifetime_models import Weibull
        from relife.policies import AgeReplacementPolicy
    except ImportError:
        return Measure(what, 'ReLife is missing: pip install ".[peers]"', target, None)
    rng = np.random.default_rng(1)
    shape, scale, ratio = (rng.uniform(*ends, ASSETS) for ends in ((1.5, 4), scales, (3, 20)))
    exact = scale * [exact_age(*each) for each in zip(shape, ratio, rate * scale, strict=True)]

    def theirs():
        with warnings.catch_warnings(action="ignore"):
            return AgeReplacementPolicy(Weibull(shape, 1 / scale)).compute_optimal_ar(
                cf=ratio, cp=np.ones(ASSETS), discounting_rate=rate
            )

    own_time, ages = timed(
        lambda: maintopt.replacement_age(maintopt.Weibull(shape, scale), 1, ratio, rate), repeats=5
    )
    their_time, their_ages = timed(theirs, repeats=3)
    error, their_error = (np.abs(np.ravel(found) / exact - 1).max() for found in (ages, their_ages))
    told = (
        f"{their_time / own_time:.0f} times as fast ({1e3 * own_time:.1f} ms against "
        f"{1e3 * their_time:.0f} ms); "
        f"worst error {error:.0e}, and ReLife's {their_error:.0e}"
    )
    return Measure(what, told, target, their_time / own_time >= times and error <= 1e-8)
