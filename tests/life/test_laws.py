import mpmath
import numpy as np
import pytest

from maintopt.errors import InputError
from maintopt.life.laws import Exponential, Gamma, Lognormal, Weibull, make_law
from tests.strategy.kernels.age_based.oracle import scipy_law
from tests.support import pitfall

LAWS = [("weibull", 0.3), ("weibull", 2.5), ("weibull", 20), ("exponential", 1)]
LAWS += [("lognormal", 0.1), ("lognormal", 1.5), ("gamma", 0.4), ("gamma", 3), ("gamma", 20)]


@pytest.mark.parametrize(("name", "shape"), LAWS)
def test_the_body_equals_scipy(name, shape):
    life, other = make_law(name, shape, 800), scipy_law({"law": name, "shape": shape, "scale": 800})
    shares = np.array([1e-12, 0.01, 0.5, 0.99])
    ages = other.ppf(shares)
    assert life.quantile(shares) == pytest.approx(ages, rel=1e-9)
    assert life.failure_probability(ages) == pytest.approx(shares, rel=1e-9, abs=0)
    assert life.density(ages) == pytest.approx(other.pdf(ages), rel=1e-9, abs=0)
    assert life.hazard(ages) == pytest.approx(other.pdf(ages) / other.sf(ages), rel=1e-9, abs=0)
    assert (life.mean(), life.variance()) == pytest.approx((other.mean(), other.var()), rel=1e-9)
    assert life.mean_remaining_life(0) == pytest.approx(other.mean(), rel=1e-12)
    assert life.survival([0, np.inf]).tolist() == [1, 0]


def exact_survival_and_mean_beyond(name, shape, age):
    shape = mpmath.mpf(shape)
    if name == "gamma":
        return mpmath.gammainc(shape, age), mpmath.gammainc(shape + 1, age)
    if name == "lognormal":
        z = mpmath.log(age) / shape
        return mpmath.ncdf(-z), mpmath.exp(shape**2 / 2) * mpmath.ncdf(shape - z)
    return mpmath.exp(-(age**shape)), mpmath.gammainc(1 + 1 / shape, age**shape)


@pytest.mark.parametrize(("name", "shape"), LAWS)
@pytest.mark.parametrize("worn", [0.1, 5, 35, 80, 700, 5000, 1e5])
def test_the_tail_equals_high_precision_arithmetic(name, shape, worn):
    life = make_law(name, shape, 1)
    age = float(life.age_at_hazard(worn))
    if age > 1e250:
        return
    assert life.cumulative_hazard(age) == pytest.approx(worn, rel=1e-10)
    remaining = float(life.mean_remaining_life(age))
    with mpmath.workdps(60):
        survival, beyond = exact_survival_and_mean_beyond(name, shape, mpmath.mpf(age))
        later, _ = exact_survival_and_mean_beyond(name, shape, mpmath.mpf(age) + remaining)
        assert remaining == pytest.approx(float(beyond / survival - age), rel=1e-10)
        assert life.conditional_survival(remaining, age) == pytest.approx(float(later / survival), rel=1e-9)


def test_remaining_life_far_in_the_tail():
    given, expected = pitfall("Remaining life far in the tail")
    life = Weibull(given["shape"], given["scale"])
    for row in expected["by_age"]:
        assert life.mean_remaining_life(row["age"]) == pytest.approx(row["mean_remaining_life"], rel=1e-9)
        assert life.conditional_survival(100, row["age"]) == pytest.approx(
            row["survive_next_100"], rel=1e-9, abs=0
        )


def test_remaining_life_rises_with_age_below_shape_one():
    remaining = Weibull(0.65, 3150).mean_remaining_life([0, 1000, 6000])
    assert remaining == pytest.approx([4303.8, 5701.2, 7844.5], abs=0.05)


@pytest.mark.parametrize("kind", [Weibull, Lognormal, Gamma])
def test_parameters_and_ages_broadcast(kind):
    shapes, ages = np.array([0.7, 2, 5]), np.array([[0.0], [900.0]])
    table = kind(shapes, 1000).mean_remaining_life(ages)
    assert table.tolist() == [
        [kind(shape, 1000).mean_remaining_life(age) for shape in shapes] for age in ages[:, 0]
    ]
    assert isinstance(kind(2, 1000).conditional_survival(1e-3, 50), float)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (lambda: Weibull([2, -1], 10), "shape must be a number above zero, not -1 .at index 1"),
        (lambda: Exponential(np.nan), "scale must be"),
        (lambda: Gamma([1, 2], [1, 2, 3]), "one for all"),
        (lambda: Weibull(2, 10).survival(-1), "age must be"),
        (lambda: Weibull(2, 10).quantile(10), "write 0.1"),
        (lambda: make_law("weibul", 2, 10), 'Did you mean "weibull"'),
    ],
)
def test_bad_figures_are_refused(bad, words):
    with pytest.raises(InputError, match=words):
        bad()
