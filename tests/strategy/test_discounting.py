import math

import numpy as np
import pytest
from scipy import integrate, optimize

import maintopt
from maintopt.errors import InputError
from maintopt.life.laws import make_law
from maintopt.strategy.kernels.age_based.discounted_uptime import discounted_stretch
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.fixed_rhythm.kernel import FixedRhythm
from tests.strategy import discounted_events
from tests.strategy.build import random_strategy, strategies
from tests.strategy.kernels.fixed_rhythm.events import life_of


def annual(kernel, interval, rate):
    return kernel.annual_cost(np.array([interval], float), rate)[0]


def age_replacement(law, age, rate, planned, failure):
    def integral(of):
        return integrate.quad(lambda t: math.exp(-rate * t) * of(t), 0, age, epsabs=0, epsrel=1e-12)[0]

    return (failure * integral(law.pdf) + planned * math.exp(-rate * age) * law.sf(age)) / integral(law.sf)


def test_the_published_transformer():
    age = maintopt.replacement_age(maintopt.Weibull(3.465974, 81.4432), 3, 11, discount_rate=0.04)
    assert age == pytest.approx(59.1975, abs=5e-5)
    asset = {"shape": 3.465974, "scale": 81.4432, "hours_per_year": 1}
    assert annual(strategies(asset, [{"cost": 3}], {"cost": 11}), age, 0.04) == pytest.approx(
        0.0350232, abs=5e-8
    )


@pytest.mark.parametrize(
    ("law", "shape"), [("weibull", 1.6), ("gamma", 4), ("lognormal", 0.4), ("normal", 0.3)]
)
def test_no_age_is_cheaper(law, shape):
    own = life_of({"law": law, "shape": shape, "scale": 10})
    age = maintopt.replacement_age(make_law(law, shape, 10), 1, 7, 0.06)
    costs = [age_replacement(own, age * factor, 0.06, 1, 7) for factor in (0.999, 1, 1.001)]
    assert costs[0] > costs[1] < costs[2]


def test_ages_broadcast_and_a_rate_of_zero_changes_nothing():
    life = maintopt.Weibull([0.8, 1.05, 3, 60], 12)
    ages = maintopt.replacement_age(life, 1, 6, [[0], [1e-9], [0.05], [5]])
    assert (ages[0] == maintopt.replacement_age(life, 1, 6)).all() and np.isinf(ages[:, 0]).all()
    assert ages[1] == pytest.approx(ages[0], rel=1e-5)
    assert (np.diff(ages[:, 1:], axis=0) > 0).all()
    with pytest.raises(InputError, match="discount_rate must be a number zero or more"):
        maintopt.replacement_age(life, 1, 6, -0.05)


def test_a_stretch_equals_quadrature():
    rng = np.random.default_rng(0)
    count = 80
    shape, weight, rate, length = (
        np.exp(rng.uniform(*np.log(ends), count)) for ends in ((0.5, 9), (1e-3, 1), (1e-3, 5), (0.01, 4))
    )
    age = length * rng.choice([0, 0, 1, 7], count)
    found = discounted_stretch(maintopt.Weibull(shape, 1.0), weight, rate, age, length)
    for at, (b, g, r, a, end) in enumerate(zip(shape, weight, rate, age, length, strict=True)):

        def height(u, b=b, g=g, r=r, a=a):
            return math.exp(-r * u) * -math.expm1(-g * ((a + u) ** b - a**b))

        points = end * np.geomspace(1e-14, 0.5, 15)
        lost = integrate.quad(height, 0, end, points=points, epsabs=0, epsrel=1e-10, limit=200)[0]
        assert found.lost[at] == pytest.approx(lost, rel=2e-8)
        assert found.worked[at] == pytest.approx(-math.expm1(-r * end) / r - lost, rel=2e-8, abs=1e-10)


@pytest.mark.parametrize("kernel", [AgeBased, FixedRhythm])
@pytest.mark.parametrize("seed", range(3))
def test_the_whole_model_agrees_with_simulation(kernel, seed):
    rng = np.random.default_rng(seed)
    asset, cycle, repair = random_strategy(rng, laws=("weibull",))
    asset |= {"hidden_share": 0.3 * seed, "hours_per_year": 6000}
    repair |= {"duration": 5 * repair["duration"], "renewal": 0.7}
    own, interval = strategies(asset, cycle, repair, kernel=kernel), 0.6 * asset["scale"]
    mean, error = discounted_events.policy(asset, cycle, repair, interval, 0.8, kernel is AgeBased, rng, 3000)
    assert (
        abs(annual(own, interval, 0.8) - mean)
        < 4 * error
        < abs(own.figures(np.array([interval])).cost - mean)
    )
    assert annual(own, interval, 1e-9) == pytest.approx(own.figures(np.array([interval])).cost[0], rel=1e-5)


@pytest.mark.parametrize("interval", [0.4, 3, 30, 3000])
def test_block_replacement_of_an_erlang_life(interval):
    # Its renewal density is (1 - exp(-2 t)) / 2.
    rate, own = (
        0.07,
        strategies(
            {"law": "gamma", "shape": 2, "scale": 1, "hours_per_year": 1},
            [{"cost": 1}],
            {"cost": 5},
            kernel=FixedRhythm,
        ),
    )
    failures = (-math.expm1(-rate * interval) / rate + math.expm1(-(rate + 2) * interval) / (rate + 2)) / 2
    exact = rate * (5 * failures + math.exp(-rate * interval)) / -math.expm1(-rate * interval)
    assert annual(own, interval, rate) == pytest.approx(exact, rel=1e-4)


def test_inspections_that_change_nothing_add_their_annuity_to_running_to_failure():
    # So many of them are summed in strides.
    asset, rate, interval = {"shape": 3, "scale": 12, "hours_per_year": 1}, 0.05, 1e-4
    idle = age_replacement(life_of(asset), 100, rate, 0, 6000)
    assert annual(strategies(asset, [], {"cost": 6000}), np.inf, rate) == pytest.approx(idle, rel=1e-9)
    for kernel in (AgeBased, FixedRhythm):
        own = strategies(asset, [{"cost": 0.01, "renewal": 0}], {"cost": 6000}, kernel=kernel)
        assert annual(own, interval, rate) == pytest.approx(idle + 0.01 / interval, rel=1e-4)


def test_overhauls_with_minimal_repair():
    def cost(interval):
        failures = integrate.quad(lambda t: math.exp(-0.1 * t) * 2.5 * t**1.5 / 8**2.5, 0, interval)[0]
        return 0.1 * (5 * failures + math.exp(-0.1 * interval)) / -math.expm1(-0.1 * interval)

    best = optimize.minimize_scalar(cost, bounds=(1, 20), options={"xatol": 1e-8})
    (row,) = (
        maintopt.plan(
            {
                "assets": [{"id": "a", "shape": 2.5, "scale": "8 y"}],
                "tasks": [{"name": "overhaul", "duration": 0, "cost": 1}],
                "repairs": [{"name": "patch", "duration": 0, "cost": 5, "renewal": 0}],
                "policies": [{"name": "p", "cycle": ["overhaul"]}],
                "plan": {"objective": "cost", "discount_rate": math.expm1(0.1)},
            }
        )
        .steps[0]
        .assets
    )
    assert row.interval / 8760 == pytest.approx(best.x, rel=2e-3)
    assert row.annual_cost == pytest.approx(best.fun, rel=1e-6)


@pytest.mark.parametrize("interval", [1e4, 1e7])
def test_a_task_long_after_a_sharp_life_is_running_to_failure(interval):
    asset = {"shape": 80, "scale": 10, "hours_per_year": 1}
    own = strategies(asset, [{"cost": 1, "renewal": 0.5}], {"cost": 5})
    assert annual(own, interval, 1e-4) == pytest.approx(annual(own, np.inf, 1e-4), rel=1e-9)
