"""The simulation against hand counts and closed forms, and the analytic model against the simulation."""

import numpy as np
import pytest
from scipy import stats

from maintopt.strategy.kernels.age_based import simulation
from maintopt.strategy.kernels.age_based.simulation import at_age, long_run_years, play
from maintopt.strategy.simulation import estimate
from tests.strategy.build import evaluate, random_strategy, strategies
from tests.support import reference

NEVER_FAILS = {"shape": 20, "scale": 1e9}
YEAR = np.array([[8760.0]])


def years_from(given, interval, years, age=0.0, histories=1):
    interval, rng = np.array([float(interval)]), np.random.default_rng(0)
    state = at_age(given, interval, np.array([float(age)]), histories)
    return [play(given, interval, state, YEAR, rng) for _ in range(years)]


def against_the_model(given, interval, rng, histories=200, years=20):
    """By figure and row: the distance in standard errors, and whether the limits hold the analytic value."""
    intervals = np.full(len(given), float(interval))
    exact, tally = evaluate(given, intervals), long_run_years(given, intervals, histories, years, rng)
    downtime, spend, failures, crew_hours, restoring, _ = np.mean(tally, axis=-1)
    loss = downtime * given.downtime_cost[:, None] + failures * given.failure_cost[:, None]
    pairs = [
        (estimate(1 - downtime / given.hours_per_year[:, None]), exact.working),
        (estimate(spend), exact.spend),
        (estimate(loss), exact.loss),
        (estimate(failures), exact.failures),
        (estimate(crew_hours), exact.crew_hours),
        (estimate(restoring, failures), exact.restoration_time),
    ]
    errors = np.array(
        [(each.mean - true) / (each.standard_error + 1e-9 * true + 1e-300) for each, true in pairs]
    )
    return errors, np.array([(each.low <= true) & (true <= each.high) for each, true in pairs])


def test_random_strategies_lie_within_four_standard_errors():
    errors, covered = [], []
    for seed in range(70):
        rng = np.random.default_rng(seed)
        asset, cycle, repair = random_strategy(rng)
        given = strategies(asset, [task | {"crew": 2.5} for task in cycle], repair)
        interval = given.life.quantile(rng.uniform(0.1, 0.7))[0]
        own, within = against_the_model(given, interval, rng, years=10)
        errors.append(own[:, 0])
        covered.append(within[:5, 0])  # a restoration time may be a constant
    assert np.abs(errors).max() < 4
    assert np.abs(np.mean(errors, axis=0)).max() < 0.4  # a small bias would show here
    assert 0.91 < np.mean(covered) < 0.985


def test_the_limits_cover_about_95_per_cent():
    asset = {"shape": 2.2, "scale": 4000, "hidden_share": 0.3, "downtime_cost": 50, "failure_cost": 900}
    task = {"duration": 4, "cost": 500, "renewal": 0.6, "detection": 0.9, "induced_failure": 0.01}
    given = strategies(asset, [task], {"duration": 30, "cost": 4000, "renewal": 0.5}, rows=1000)
    _, covered = against_the_model(given, 2000, np.random.default_rng(1), histories=20, years=10)
    assert covered.mean(axis=1) == pytest.approx([0.95] * 6, abs=0.025)


def test_the_check_can_fail():
    asset, cycle, repair = {"shape": 2.5, "scale": 3000}, [{"duration": 4}], {"duration": 40}
    given, interval = strategies(asset, cycle, repair), np.array([2000.0])
    simulated = estimate(long_run_years(given, interval, 400, 25, np.random.default_rng(0)).failures.mean(-1))
    wrong = evaluate(strategies(asset | {"scale": 3100}, cycle, repair), interval).failures
    assert abs(simulated.mean - wrong) > 4 * simulated.standard_error


@pytest.mark.parametrize(
    ("asset", "cycle", "repair", "interval"),
    [
        ({"shape": 0.4, "scale": 900}, [], {"duration": 30, "cost": 1}, np.inf),
        ({"shape": 3, "scale": 5000}, [{"duration": 9}], {"duration": 30, "renewal": 0.05}, np.inf),
        ({"shape": 20, "scale": 4000}, [{"duration": 3000}], {"duration": 5000, "renewal": 0}, 4100),
        (
            {"shape": 2, "scale": 700},
            [{"duration": 1, "induced_failure": 1}, {"renewal": 0}],
            {"renewal": 0},
            900,
        ),
        # Rare, long stays, which a short run-in would miss.
        (
            {"law": "exponential", "scale": 860, "hidden_share": 0.001},
            [{"renewal": 0, "detection": 0.05, "false_alarm": 0.3, "induced_failure": 0.3}],
            {"duration": 1, "cost": 10},
            12_000,
        ),
        # A rhythm that no failure breaks, and that is the year's own.
        (
            {"shape": 4, "scale": 90_000},
            [{"renewal": 0}, {"cost": 9, "duration": 1}],
            {"duration": 1},
            8759.5,
        ),
    ],
)
def test_odd_strategies(asset, cycle, repair, interval):
    errors, _ = against_the_model(
        strategies(asset, cycle, repair), interval, np.random.default_rng(0), 400, 9
    )
    assert np.nanmax(np.abs(errors[[0, 1, 4]])) < 4


def test_the_reference_strategies():
    rng = np.random.default_rng(0)
    for entry in reference("strategies.json")["cases"]:
        given = strategies(entry["asset"], entry["cycle"], entry["repair"])
        tally = long_run_years(given, np.array([entry["interval"] or np.inf]), 200, 10, rng)
        for name in ("spend", "failures"):
            simulated = estimate(getattr(tally, name).mean(axis=-1))
            assert abs(simulated.mean - entry["expected"][name]) <= 4 * simulated.standard_error


def test_tasks_follow_running_time_and_a_stop_runs_on_into_the_next_year():
    given = strategies(NEVER_FAILS, [{"duration": 400, "cost": 10, "crew": 2}, {"cost": 1}], {})
    # The long task begins at 2,800, 8,800 and 14,800 h; and 200 h sooner for an asset that is 200 h old.
    first, second = years_from(given, 2800, 2)
    assert np.ravel([first[:4], second[:4]]).tolist() == [400, 11, 0, 800, 800, 21, 0, 1600]
    first, second = years_from(given, 2800, 2, age=200)
    assert np.ravel([first[:2], second[:2]]).tolist() == [560, 21, 640, 11]


@pytest.mark.parametrize(("age", "spend"), [(0, 1), (4000, 11), (9000, 110), (14_000, 101), (90_000, 101)])
def test_the_age_gives_the_point_in_the_cycle(age, spend):
    cycle = [{"cost": 1, "renewal": 0}, {"cost": 10, "renewal": 0.5}, {"cost": 100}]
    (year,) = years_from(strategies(NEVER_FAILS, cycle, {}), 5000, 1, age)
    assert year.spend.item() == spend


def test_an_old_asset_under_minimal_repair_fails_as_a_poisson_process():
    given = strategies({"shape": 2.5, "scale": 12_000, "hazard_factor": 1.5}, [], {"renewal": 0})
    for number, year in enumerate(years_from(given, np.inf, 2, age=10_000, histories=20_000)):
        start = 10_000 + 8760 * number
        law = stats.poisson(1.5 * (((start + 8760) / 12_000) ** 2.5 - (start / 12_000) ** 2.5))
        counts = np.arange(15)
        assert (counts >= year.failures.T).mean(axis=0) == pytest.approx(law.cdf(counts), abs=0.012)


def test_a_row_with_too_many_events_is_given_up_alone(monkeypatch):
    monkeypatch.setattr(simulation, "MOST_EVENTS_TO_RUN_IN", 200)
    given = strategies({"shape": 2, "scale": 5000}, [{"renewal": 0, "cost": 1}], {}, rows=2)
    tally = long_run_years(given, np.array([1.0, 3000.0]), 20, 2, np.random.default_rng(0))
    assert np.isnan(tally.spend[0]).all() and np.isfinite(tally.spend[1]).all()


def test_the_limits_are_students_for_a_symmetric_sample():
    sample = np.array([1.0, 4, 5, 7, 9, 10, 13])
    found, students = estimate(sample[None]), stats.ttest_1samp(sample, 0).confidence_interval()
    assert np.ravel([found.low, found.high]) == pytest.approx(students)
    assert np.isnan(estimate(sample[None], np.zeros((1, 7))).mean)
    assert np.ravel(estimate(np.full((1, 7), 3.0))).tolist() == [3, 0, 3, 3]


def test_the_limits_allow_for_lumps():
    # Student's limits hold the mean of such a sample only 88 times in 100.
    found = estimate(np.random.default_rng(0).gamma(0.4, size=(20_000, 20)))
    assert ((found.low < 0.4) & (found.high > 0.4)).mean() == pytest.approx(0.95, abs=0.015)
