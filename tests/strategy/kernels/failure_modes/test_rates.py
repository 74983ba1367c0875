import numpy as np
import pytest
from scipy import integrate, special

from maintopt.life.laws import make_law
from maintopt.strategy.kernels.failure_modes.modes import FAILED, FAILURES, PLANNED, Modes, Visit
from maintopt.strategy.kernels.failure_modes.rates import rates
from tests.strategy.kernels.failure_modes.by_the_rules import LAWS, simulate

WEEK, MONTH, YEAR = 168.0, 730.0, 8760.0


def look(interval, chance=1.0):
    return Visit(interval, False, chance)


def renew(interval, chance=1.0):
    return Visit(interval, True, chance)


def amounts(law, shape, scale, visits, *, pf=0.0, hidden=False, renewal=1.0, factor=1.0):
    one = np.ones(1)
    modes = Modes(make_law(law, shape * one, scale * one), factor * one, pf * one, renewal * one, hidden)
    return rates(modes, [visits])[:, 0, 0]


def gamma_renewals(shape, time):
    """A sum of gamma lives is a gamma life, so the renewal function is a plain series."""
    return special.gammainc(shape * np.arange(1, 5000)[:, None], time).sum(axis=0)


def test_block_replacement_gives_the_published_renewal_function():
    found = [time * amounts("weibull", 2, 1, [renew(time)])[FAILURES] for time in (0.5, 1, 2)]
    assert found == pytest.approx([0.230794, 0.753691, 1.894039], rel=1e-4)


@pytest.mark.parametrize("shape", [0.3, 0.7, 1.3, 4, 200])
@pytest.mark.parametrize("lives", [0.8, 3.3, 150])
def test_shapes_below_one_peaked_laws_and_short_lives(shape, lives):
    time = lives * shape
    found = time * amounts("gamma", shape, 1, [renew(time)])[FAILURES]
    assert found == pytest.approx(gamma_renewals(shape, time)[0], rel=5e-4)


@pytest.mark.parametrize(("intervals", "within"), [((2 * MONTH, 3 * MONTH), 3e-4), ((2 * WEEK, MONTH), 3e-3)])
def test_renewals_that_do_not_divide_each_other(intervals, within):
    period = np.lcm(*map(int, intervals))
    gaps = np.diff(np.unique(np.concatenate([np.arange(0, period + 1, each) for each in intervals])))
    found = amounts("gamma", 3, 400, [renew(each) for each in intervals])[FAILURES]
    assert found == pytest.approx(gamma_renewals(3, gaps / 400).sum() / period, rel=within)


@pytest.mark.parametrize("chance", [0.9, 0.3, 0.02])
def test_a_renewal_that_may_not_work(chance):
    count = np.arange(1, 1200)
    cycle = chance * (1 - chance) ** (count - 1) @ gamma_renewals(2.5, count * 0.8)
    found = amounts("gamma", 2.5, 1000, [renew(800, chance)])[FAILURES]
    assert found == pytest.approx(cycle * chance / 800, rel=3e-4)


def test_minimal_repair_fails_by_the_cumulative_hazard():
    found = amounts("weibull", 2.5, 1000, [renew(1500)], renewal=0, factor=1.3)[FAILURES]
    assert found == pytest.approx(1.3 * 1.5**2.5 / 1500, rel=1e-9)
    assert np.isnan(amounts("weibull", 2.5, 1000, [], renewal=0)[FAILURES])


@pytest.mark.parametrize("scale", [200, 5e3, 2e6])
@pytest.mark.parametrize("chance", [1, 0.6])
def test_a_proof_test_of_a_constant_rate(scale, chance):
    lasts = np.exp(-YEAR / scale)
    sound = chance / (1 - (1 - chance) * lasts)  # just after a test
    found = amounts("weibull", 1, scale, [look(YEAR, chance)], hidden=True)
    assert found[FAILED] == pytest.approx(1 + sound * np.expm1(-YEAR / scale) * scale / YEAR, rel=2e-4)
    assert found[FAILURES] == pytest.approx(sound * (1 - lasts) / YEAR, rel=2e-4)


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 3e4), (2, 9e3), (3.5, 2e5)])
def test_a_hidden_mode_is_renewed_at_the_first_test_after_it_fails(shape, scale):
    law = LAWS["weibull"](shape, scale=scale)
    cycle = MONTH * law.sf(MONTH * np.arange(200_000)).sum()
    found = amounts("weibull", shape, scale, [look(MONTH)], hidden=True)
    assert found[[FAILURES, FAILED]] == pytest.approx([1 / cycle, 1 - law.mean() / cycle], rel=5e-4)


@pytest.mark.parametrize("pf", [100, 1700, 2190])
@pytest.mark.parametrize("scale", [300, 2e4])
def test_inspection_of_a_constant_rate_within_its_pf_interval(pf, scale):
    """After a look that sees nothing, no failure comes for one P-F interval; otherwise the part is new."""
    caught = -np.expm1(-pf / scale)
    if pf == 2190:  # each look sees the whole of the next interval
        failures = caught * 2190 / scale
    else:
        failures = caught * 2190 / scale + (1 - caught) * (2190 - pf) / scale
    found = amounts("weibull", 1, scale, [look(2190)], pf=pf)
    assert found[[FAILURES, PLANNED]] * 2190 == pytest.approx([failures, caught], rel=5e-4)


def test_a_long_cycle_of_short_lives_tends_to_the_steady_state():
    alone = amounts("weibull", 2, 900, [look(MONTH, 0.7)], pf=300)
    assert amounts("weibull", 2, 900, [look(MONTH, 0.7), renew(9000 * MONTH)], pf=300) == pytest.approx(
        alone, rel=1e-3
    )


def test_ageing_multiplies_the_hazard_of_any_law():
    law = LAWS["lognormal"](0.5, scale=1000)
    mean = integrate.quad(lambda age: law.sf(age) ** 1.7, 0, np.inf)[0]
    assert amounts("lognormal", 0.5, 1000, [], factor=1.7)[FAILURES] == pytest.approx(1 / mean, rel=1e-6)


@pytest.mark.parametrize(
    ("law", "shape", "scale", "visits", "more"),
    [
        ("weibull", 2.5, 3000, [look(WEEK, 0.5), renew(3 * MONTH)], {"pf": 250}),
        ("weibull", 1.5, 900, [look(MONTH, 0.9), renew(2 * WEEK, 0.7)], {"pf": 500}),
        ("weibull", 2, 2500, [look(2 * WEEK, 0.6), look(MONTH, 0.9)], {"pf": 200}),
        ("gamma", 3, 700, [look(2 * MONTH, 0.8), look(3 * MONTH, 0.6), renew(YEAR, 0.8)], {"pf": 1000}),
        ("weibull", 0.6, 1500, [look(2 * MONTH, 0.9), renew(3 * MONTH)], {"pf": 2000, "factor": 1.4}),
        ("lognormal", 0.6, 2000, [look(2 * WEEK, 0.4), renew(3 * MONTH, 0.9)], {"hidden": True, "pf": 150}),
        ("weibull", 3, 4000, [look(2 * MONTH, 0.7), look(3 * MONTH)], {"hidden": True}),
        ("weibull", 2.2, 1500, [renew(2 * MONTH, 0.6), renew(6 * MONTH)], {"renewal": 0.4}),
    ],
)
def test_against_a_simulation_of_the_rules(law, shape, scale, visits, more):
    mean, error = simulate(
        LAWS[law](shape, scale=scale), visits, 7 * YEAR, 1200, np.random.default_rng(3), **more
    )
    found = amounts(law, shape, scale, visits, **more)
    assert (np.abs(found - mean) <= 3.5 * error + 2e-3 * mean + 1e-15).all()
    assert error[FAILURES] < 0.015 * mean[FAILURES]


@pytest.mark.parametrize("seed", range(4))
def test_random_modes_against_a_simulation_of_the_rules(seed):
    rng = np.random.default_rng(seed)
    law, shape = rng.choice(["weibull", "gamma"]), rng.uniform(0.7, 3.5)
    scale = rng.uniform(1500, 5000) / (shape if law == "gamma" else 1)
    intervals = rng.choice([500, MONTH, 2 * MONTH, 3 * MONTH, YEAR], rng.integers(1, 4))
    visits = [
        Visit(float(each), bool(rng.random() < 0.4), float(rng.choice([0.6, 0.9, 1]))) for each in intervals
    ]
    more = {"pf": rng.uniform(100, 2500), "hidden": bool(seed % 2), "factor": rng.uniform(1, 1.5)}
    mean, error = simulate(LAWS[law](shape, scale=scale), visits, 6 * YEAR, 600, rng, **more)
    assert (np.abs(amounts(law, shape, scale, visits, **more) - mean) <= 4 * error + 1e-7).all()
