import mpmath
import numpy as np
import pytest

from maintopt.life.laws import Weibull, make_law
from maintopt.strategy.kernels.age_based import uptime


@pytest.mark.parametrize("shape", [0.15, 0.3, 1.0, 2.5, 20.0])
@pytest.mark.parametrize("interval", [1e-3, 0.4, 1.0, 7.0])
def test_weibull_uptimes_equal_the_incomplete_gamma_function(shape, interval):
    counts = np.array([0.0, 1, 2, 9, 1000])
    _, worked, lost = uptime.uptime_in_interval(
        Weibull([shape], [1.0]), np.array([0.6]), np.array([interval]), counts
    )
    with mpmath.workdps(160):
        b, weight, length = map(mpmath.mpf, (shape, 0.6, interval))
        for count, own_worked, own_lost in zip(counts, worked[:, 0], lost[:, 0], strict=True):
            start, end = (weight * (int(count + more) * length) ** b for more in (0, 1))
            between = mpmath.gammainc(1 / b, start) - mpmath.gammainc(1 / b, end)
            exact = mpmath.exp(start) * between / b * weight ** (-1 / b)
            assert (own_worked, own_lost) == pytest.approx(
                (float(exact), float(length - exact)), rel=1e-10, abs=0
            )


@pytest.mark.parametrize(
    ("law", "shapes"), [("weibull", (0.3, 20)), ("gamma", (0.3, 20)), ("lognormal", (0.03, 3))]
)
def test_the_quick_rules_equal_adaptive_quadrature(law, shapes):
    rng = np.random.default_rng(0)
    life = make_law(law, np.exp(rng.uniform(*np.log(shapes), 200)), mean=np.ones(200))
    weight, interval = rng.uniform(0.02, 1.5, 200), np.exp(rng.uniform(-5, 2, 200))
    counts = np.array([0.0, 1, 2, 3, 6, 30])
    added, worked, lost = uptime.uptime_in_interval(life, weight, interval, counts)
    for at, count in enumerate(counts):
        own = np.where(weight * added[at] > 1, worked[at], lost[at])
        with np.errstate(all="ignore"):
            adaptive = uptime._integrate(life, weight, count * interval, interval)
        assert own == pytest.approx(adaptive, rel=2e-10, abs=1e-200)


def test_a_worn_out_asset_works_for_its_mean_remaining_life():
    life, ages = make_law("normal", [0.02], [1000.0]), np.array([1.0, 3, 40, 5000])
    _, worked, _ = uptime.uptime_in_interval(life, np.ones(1), np.array([3000.0]), ages)
    assert worked[:, 0] == pytest.approx(life.mean_remaining_life(3000 * ages), rel=1e-7)
