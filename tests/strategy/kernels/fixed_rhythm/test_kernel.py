"""The fixed rhythm against published values, closed forms and an event simulation."""

import numpy as np
import pytest
from scipy import special

from maintopt.strategy.batches import Batches
from maintopt.strategy.curves import Allowed
from maintopt.strategy.kernels.fixed_rhythm.kernel import FixedRhythm
from maintopt.strategy.optimise import best_intervals
from maintopt.strategy.simulation import estimate
from tests.strategy.build import columns, evaluate, random_strategy, strategies
from tests.strategy.kernels.fixed_rhythm import events
from tests.support import reference

LAWS = ("weibull", "weibull", "exponential", "lognormal", "gamma")


def figures(asset, cycle, repair, intervals):
    return evaluate(strategies(asset, cycle, repair, np.size(intervals), FixedRhythm), intervals)


def renewals(asset, intervals):
    return figures(asset, [{}], {}, intervals).failures / 8760 * intervals


def best(asset, task_cost, repair_cost, low=0.0):
    kernel = strategies(asset, [{"cost": task_cost}], {"cost": repair_cost}, kernel=FixedRhythm)
    allowed = Allowed(np.array([low]), np.array([np.inf]), np.zeros(1))
    interval = best_intervals(Batches([kernel], [np.arange(1)]), allowed, "cost").interval
    return interval[0], kernel.figures(interval).cost[0] / 8760


@pytest.mark.parametrize("case", reference("fixed-rhythm.json"))
def test_reference_figures(case):
    found = figures(case["asset"], case["cycle"], case["repair"], case["interval"])[0]
    expected = case["expected"]
    assert (found.down, found.spend, found.failures) == pytest.approx(
        (1 - expected["availability"], expected["spend"], expected["failures"]), rel=1e-3
    )


def test_the_weibull_renewal_function():
    found = renewals({"shape": 2, "scale": 1}, np.array([0.5, 1, 2]))
    assert found == pytest.approx([0.230794, 0.753691, 1.894039], abs=1.5e-6)


@pytest.mark.parametrize("shape", [0.1, 0.5, 1, 2, 30, 400])
def test_the_gamma_renewal_function_is_a_sum_of_gamma_distributions(shape):
    intervals = shape * np.array([1e-3, 0.5, 0.97, 3, 10, 3000])
    exact = special.gammainc(shape * np.arange(1, 6000)[:, None], intervals).sum(axis=0)
    assert renewals({"law": "gamma", "shape": shape, "scale": 1}, intervals) == pytest.approx(exact, rel=2e-4)


def test_the_best_block_interval():
    interval, rate = best({"shape": 2.5, "scale": 1000}, 1, 5)
    assert interval == pytest.approx(478.5, abs=0.2)
    assert rate == pytest.approx(0.00364352, abs=1e-8)


@pytest.mark.parametrize(("task_cost", "pays"), [(0.24, True), (0.26, False)])
def test_a_block_pays_only_below_the_known_ratio_of_costs(task_cost, pays):
    # For gamma shape 2, M(T) = T / 2 - (1 - exp(-2T)) / 4, so the limit is a quarter.
    interval, rate = best({"law": "gamma", "shape": 2, "scale": 1}, task_cost, 1)
    assert (np.isfinite(interval), rate < 0.5 - 1e-6) == (pays, pays)


@pytest.mark.parametrize("low", [0, 105])
def test_the_deepest_allowed_dip_of_a_narrow_law_is_found(low):
    grid = np.linspace(max(low, 10), 600, 6000)
    rates = (0.2 + special.gammainc(100 * np.arange(1, 12)[:, None], grid).sum(axis=0)) / grid
    interval, rate = best({"law": "gamma", "shape": 100, "scale": 1}, 0.2, 1, low)
    assert rate == pytest.approx(rates.min(), rel=1e-5)
    assert interval == pytest.approx(grid[rates.argmin()], abs=0.3)


@pytest.mark.parametrize(("shape", "interval"), [(0.4, 10), (0.7, 300), (2, 1e-2), (3, 900), (20, 1)])
def test_inspections_that_do_nothing_leave_the_rate_of_running_to_failure(shape, interval):
    found = figures({"shape": shape, "scale": 1000}, [{"renewal": 0}] * 2, {"renewal": 0.3}, interval)
    life = 1000 * 0.3 ** (-1 / shape) * special.gamma(1 + 1 / shape)
    assert found.failures == pytest.approx(8760 / (0.3 * life), rel=1e-5)


def test_a_constant_hazard_with_hidden_failures():
    found = figures({"scale": 500, "hidden_share": 0.25}, [{"renewal": 0}], {"renewal": 0.6}, 800)
    assert found.working == pytest.approx(-np.expm1(-0.4) / 0.4, rel=1e-12)
    assert found.failures == pytest.approx(8760 * found.working / 500, rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_a_cycle_written_twice_or_begun_elsewhere_is_the_same(seed):
    asset, cycle, repair = random_strategy(np.random.default_rng(seed), LAWS)
    intervals, repair["renewal"] = asset["scale"] * np.array([1e-3, 0.3, 2]), 0.7
    turned = figures(asset, (cycle[1:] + cycle[:1]) * 2, repair, intervals)
    assert columns(turned) == pytest.approx(
        columns(figures(asset, cycle, repair, intervals)), rel=1e-4, nan_ok=True
    )


def drawn(seed):
    rng = np.random.default_rng(seed)
    asset, cycle, repair = random_strategy(rng, LAWS)
    if seed % 3 == 0:
        asset |= {"law": "weibull", "shape": [0.6, 12][seed % 2]}
    repair["renewal"] = repair["renewal"] or 0.4
    cycle[-1]["renewal"] = max(cycle[-1]["renewal"], 0.3)  # so that a short run-in will do
    return rng, (asset, cycle, repair), float(events.life_of(asset).mean() * rng.uniform(0.3, 1.3))


@pytest.mark.parametrize("seed", range(9))
def test_random_strategies_agree_with_an_event_simulation(seed):
    rng, strategy, interval = drawn(seed)
    found = figures(*strategy, interval)[0]
    for name, (mean, error) in events.figures(*strategy, interval, rng, copies=1000).items():
        assert vars(found)[name] == pytest.approx(mean, abs=4.5 * error, rel=1e-9), name


@pytest.mark.parametrize("seed", range(4))
def test_the_kernels_own_simulation_agrees(seed):
    rng, strategy, interval = drawn(seed)
    kernel, at = strategies(*strategy, kernel=FixedRhythm), np.array([interval])
    found, tally = kernel.figures(at), kernel.long_run(at, 600, 20, rng)
    for amount, exact in (
        (tally.downtime, found.down * 8760),
        (tally.spend, found.spend),
        (tally.failures, found.failures),
    ):
        simulated = estimate(amount.mean(axis=-1))
        assert simulated.mean == pytest.approx(exact, abs=4.5 * simulated.standard_error[0])
