import math

import numpy as np
import pytest

from maintopt.strategy.figures import STATES
from maintopt.strategy.kernels.age_based import renewal_reward
from tests.strategy.build import columns, evaluate, random_strategy, strategies
from tests.strategy.kernels.age_based import oracle
from tests.support import reference

PUBLISHED = reference("strategies.json")["cases"]


def one(asset, cycle, repair, interval):
    return evaluate(strategies(asset, cycle, repair), interval)[0]


@pytest.mark.parametrize("case", PUBLISHED)
def test_reference_figures(case):
    figures, expected = one(case["asset"], case["cycle"], case["repair"], case["interval"]), case["expected"]
    assert figures.working == pytest.approx(expected["availability"], rel=1e-9)
    for name in ("spend", "loss", "failures", "restoration_time"):
        assert getattr(figures, name) == pytest.approx(expected[name], rel=1e-9)
    assert dict(zip(STATES, figures.shares, strict=True)) == pytest.approx(
        expected["shares"], rel=1e-9, abs=1e-14
    )


def test_random_strategies_equal_the_explicit_chain():
    rng = np.random.default_rng(1)
    compared = 0
    for _ in range(40):
        asset, cycle, repair = random_strategy(rng)
        interval = float(oracle.scipy_law(asset).mean()) * rng.choice([0.15, 0.5, 1.5])
        expected, oldest = oracle.figures(asset, cycle, repair, interval)
        if oldest < 1e-13 or asset["law"] == "exponential":
            compared += 1
            figures = one(asset, cycle, repair, interval)
            assert {name: getattr(figures, name) for name in expected} == pytest.approx(
                expected, rel=1e-7, abs=1e-13
            )
    assert compared >= 25


def test_sojourns_of_a_proof_tested_asset():
    rate, interval = 1 / 2000, 500
    task = {"duration": 2, "renewal": 0, "detection": 1}
    figures = one({"scale": 2000, "hidden_share": 1}, [task], {"duration": 30}, interval)
    failed = -math.expm1(-rate * interval)
    assert figures.sojourn == pytest.approx([failed / rate, interval / failed - 1 / rate, 2, 30], rel=1e-12)


def test_a_state_never_visited_has_no_sojourn():
    figures = one({"shape": 2, "scale": 1000}, [], {"duration": 30}, np.inf)
    assert figures.sojourn == pytest.approx([1000 * math.gamma(1.5), np.nan, np.nan, 30], nan_ok=True)


@pytest.mark.parametrize("law", ["weibull", "lognormal", "gamma"])
def test_no_planned_work_is_the_limit_of_long_intervals(law):
    asset, repair = {"law": law, "shape": 1.4, "scale": 1000}, {"duration": 30, "cost": 5, "renewal": 0.4}
    never, long = one(asset, [], repair, np.inf), one(asset, [{"duration": 3}], repair, 1e16)
    assert columns(never)[:7] == pytest.approx(columns(long)[:7], rel=1e-9)


@pytest.mark.parametrize(
    ("asset", "cycle", "renewal"),
    [
        ({"hidden_share": 0.1}, [], 1),
        ({"hidden_share": 0.1}, [{"detection": 0}], 1),
        ({}, [{"detection": 0, "induced_failure": 0.01}], 1),
        ({"shape": 2}, [], 0),
        ({"shape": 0.5}, [{"renewal": 0}], 0),
        ({"law": "lognormal", "shape": 1}, [{"renewal": 0}], 0),
    ],
)
def test_strategies_that_are_not_viable_have_no_figures(asset, cycle, renewal):
    assert np.isnan(columns(one({"scale": 1000} | asset, cycle, {"renewal": renewal}, 100))).all()


@pytest.mark.parametrize(("shape", "interval"), [(0.3, 10), (0.5, 1), (2, 1e-3), (20, 1e-4), (3, 1e-8)])
def test_a_very_long_tail_is_summed_to_the_end(shape, interval):
    # Inspections that take no time change nothing, so the asset runs as it would with none.
    asset, repair = {"shape": shape, "scale": 1000}, {"duration": 30, "cost": 7, "renewal": 0.2}
    inspected = one(asset, [{"renewal": 0}, {"renewal": 0}], repair, interval)
    worked = 1000 * 0.2 ** (-1 / shape) * math.gamma(1 + 1 / shape)
    assert inspected.down == pytest.approx(150 / (worked + 150), rel=2e-7)


def test_strides_agree_with_single_cycles(monkeypatch):
    asset = {"shape": 2.2, "scale": 9000, "hidden_share": 0.6}
    cycle = [{"duration": 0.01, "renewal": 0, "detection": 0.3}, {"renewal": 1e-5, "induced_failure": 1e-5}]
    strided = one(asset, cycle, {"duration": 30, "renewal": 0.5}, 0.2)
    monkeypatch.setattr(renewal_reward, "_ONE_BY_ONE", 2**30)
    assert columns(strided) == pytest.approx(
        columns(one(asset, cycle, {"duration": 30, "renewal": 0.5}, 0.2)), rel=1e-7
    )


def test_rare_failures_keep_their_digits():
    # Overhauled at a tenth of the scale with shape 20, the asset fails once in 1e20 intervals.
    figures = one({"shape": 20, "scale": 1000, "hidden_share": 1}, [{}], {}, 100)
    assert figures.down == pytest.approx(1e-20 / 21, rel=1e-10)
    assert figures.restoration_time == pytest.approx(100 / 21, rel=1e-10)


def test_rare_old_ages_count_where_they_hold_the_failures():
    renewal, shape, interval = 0.5, 20, 0.01
    figures = one({"shape": shape, "scale": 1}, [{"renewal": renewal}], {"renewal": 0}, interval)
    failures = sum(renewal * (1 - renewal) ** (k - 1) * (k * interval) ** shape for k in range(1, 2000))
    assert figures.failures == pytest.approx(8760 * failures / (interval / renewal), rel=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_extreme_figures_give_shares_that_sum_to_one_in_any_time_unit(seed):
    rng = np.random.default_rng(seed)
    asset, cycle, repair = random_strategy(rng)
    asset["shape"] = rng.choice([0.3, 3, 20]) if asset["law"] != "lognormal" else rng.choice([0.05, 3])
    intervals = asset["scale"] * np.array([1e-4, 0.03, 1, 30, 1e4])
    figures = evaluate(strategies(asset, cycle, repair, rows=5), intervals)
    assert figures.shares.min() >= 0
    assert figures.shares.sum(axis=0) == pytest.approx(1, rel=1e-12)

    unit = 10.0 ** rng.choice([-7, 4])
    cycle, repair = (
        [task | {"duration": task["duration"] * unit} for task in cycle],
        repair | {"duration": repair["duration"] * unit},
    )
    scaled = evaluate(
        strategies(asset | {"scale": asset["scale"] * unit}, cycle, repair, rows=5), intervals * unit
    )
    assert scaled.shares == pytest.approx(figures.shares, rel=1e-8, abs=1e-250)
