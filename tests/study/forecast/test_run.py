import json
import math

import numpy as np
import pytest
from scipy import integrate

import maintopt
from maintopt.errors import InputError
from maintopt.strategy.forecast.amounts import LOSS, SPEND, Grain
from maintopt.study.forecast import spread
from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.run import fleet_of, forecast
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared
from tests.study.cases import drives, random_fleet
from tests.study.forecast.fleets import BELT, CASES, NEW_BELT, START, on_policy, reference, with_routines
from tests.support import REFERENCE

pytestmark = pytest.mark.usefixtures("few_runs")


def planned(case):
    return choose(*prepared(case))


def figures(result, name):
    return np.array([getattr(year, name) for year in result.years])


def test_the_aged_fleet_meets_its_reference():
    known = json.loads((REFERENCE / "aged-fleet.json").read_text(encoding="utf-8"))
    result = forecast(reference(), 15).to_dict()
    for name in ("failures", "tasks"):
        assert [year[name] for year in result["years"]] == pytest.approx(known[name], abs=0.001)
    assert result["present_value"] == pytest.approx(known["present_value"], rel=1e-3)
    annuity = (1 - 1.05**-15) / math.log(1.05)
    assert result["annual_cost"] == pytest.approx(result["present_value"] / annuity)


@pytest.mark.parametrize("name", CASES)
def test_each_year_agrees_with_simulation(name, monkeypatch):
    monkeypatch.setattr(spread, "_BUSY", np.inf)  # or a busy PM list's years would be centred on the forecast
    fleet = fleet_of(planned(CASES[name]), 4)
    played = spread.spread_of(fleet, np.ones(1, bool), np.ones(1), np.full(4, np.inf), seed=1, runs=1000)
    for figure in spread.FIGURES:
        usual = np.mean([year[figure].planned for year in played.by_year])
        for year in (each[figure] for each in played.by_year):
            assert year.planned == pytest.approx(year.mean, abs=4 * year.standard_error + 0.02 * usual)


@pytest.mark.parametrize("name", ["replacement", "imperfect repair", "inspection", "routines by age"])
def test_the_years_tend_to_the_plans_long_run(name):
    plan = planned(CASES[name])
    fleet, totals = fleet_of(plan, 60), plan.steps[-1].totals
    late = fleet.course.amounts[[SPEND, LOSS], 0, 30:].mean(axis=1)
    assert late == pytest.approx([totals.spend, totals.loss], rel=0.005)
    assert fleet.course.present == pytest.approx(fleet.course.amounts[[SPEND, LOSS]].sum(), rel=1e-3)


def test_failures_from_new_are_the_renewal_function():
    case = on_policy([], None, {"shape": 2, "scale": "2 y", "age": 0})
    case["repairs"][0]["duration"] = 0
    routines = with_routines([BELT | {"shape": 2, "repair_duration": 0}], [], {"age": 0})
    for each in (case, routines):
        so_far = figures(forecast(each, 4), "failures").cumsum()
        assert so_far[[0, 1, 3]] == pytest.approx([0.230794, 0.753691, 1.894039], abs=3e-4)


def test_minimal_repair_is_discounted_as_its_integral():
    case = with_routines(
        [BELT | {"repair_renewal": 0, "repair_duration": 0}],
        [NEW_BELT | {"interval": "2.5 y", "duration": 0}],
        {"age": "1 y"},
        discount_rate="8%",
    )
    failures, _ = integrate.quad(lambda t: 3 / 8 * ((t + 1) % 2.5) ** 2 * 1.08**-t, 0, 6, points=[1.5, 4])
    exact = 4700 * failures + 900 * (1.08**-1.5 + 1.08**-4)
    result = forecast(case, 6)
    assert result.present_value == pytest.approx(exact, rel=5e-3)


def test_from_an_age_of_30_the_discounted_cost_is_that_of_the_model():
    case = reference([30], discount_rate=math.expm1(0.04))
    case["assets"][0] |= {"shape": 3.465974, "scale": "81.4432 y"}
    case["tasks"][0]["cost"], case["repairs"][0]["cost"] = 3, 11
    plan = planned(case)
    assert 0.04 * fleet_of(plan, 400).course.present[0] == pytest.approx(0.099645, abs=2e-6)


def test_an_asset_of_unknown_age_is_at_its_long_run_mean_and_says_so():
    result = forecast(drives(), 3)
    totals = result.plan.steps[0].totals
    for name in ("spend", "loss", "failures", "downtime", "crew_hours"):
        assert figures(result, name) == pytest.approx(getattr(totals, name))
    first = result.years[0].spread["spend"]
    assert first.mean == pytest.approx(totals.spend, abs=4 * first.standard_error)
    assert any("No age is known for 6 assets" in str(each) for each in result.warnings)


@pytest.mark.parametrize(
    ("known", "year"),
    [
        ({"last_overhaul": "2025-06-01"}, 2),
        ({"last_task_date": "2025-01-01"}, 2),  # due on the first day of year 2
        ({"last_task_date": "2024-12-31"}, 1),
        ({"last_overhaul": "2001-01-01"}, 1),
        ({"age": 100, "last_overhaul": "2001-01-01"}, 4),
    ],
)
def test_last_dates_say_when_the_next_task_comes(known, year):
    case = on_policy(["overhaul"], "3 y" if "age" not in known else "3.5 y", {"scale": "900 y"})
    del case["assets"][0]["age"]
    case["assets"][0] |= known
    tasks = figures(forecast(case | {"schedule": START}, 4), "tasks")
    assert tasks[:year] == pytest.approx([0] * (year - 1) + [1], abs=1e-3)


def test_an_overdue_routine_is_done_at_once_and_uses_its_part():
    routine = NEW_BELT | {"interval": "2.5 y", "last_done": "2020-01-01"}
    result = forecast(with_routines([BELT | {"part": "belt"}], [routine]), 3)
    assert figures(result, "tasks") == pytest.approx([1, 0, 1])
    assert [year.parts["belt"] - year.failures for year in result.years] == pytest.approx([1, 0, 1])


def test_todays_practice_is_forecast_as_if_it_were_the_plan():
    today = {"current_policy": "pm", "current_interval": "2.9 y", "ageing": 0.2}
    both = forecast(on_policy(["overhaul"], "1.7 y", today, steps=2), 5)
    alone = forecast(on_policy(["overhaul"], "2.9 y", {"ageing": 0.2}, steps=2), 5)
    assert figures(both.today, "spend") == pytest.approx(figures(alone, "spend"))
    assert both.today.present_value == pytest.approx(alone.present_value)
    assert [year.parts["rotor"] for year in both.years] == pytest.approx(figures(both, "failures"))


def test_a_large_fleets_lattice_and_sample_keep_its_totals(monkeypatch):
    rng = np.random.default_rng(2)
    data = random_fleet(rng, 40)
    data["policies"] = [{"name": "pm", "cycle": ["reduced service"], "interval": "5 months"}]
    for asset in data["assets"]:
        asset["age"] = asset["scale"] * rng.random()
    fine = fleet_of(planned(data), 3)
    settings = fine.known, np.ones(40), np.full(3, np.inf), 0
    whole = spread.spread_of(fine, *settings, runs=500).by_year[1]["spend"]
    coarsest = Grain.for_fleet(10_000)
    monkeypatch.setattr(Grain, "for_fleet", lambda _: coarsest)
    monkeypatch.setattr(spread, "_EVENTS", 0)
    coarse = Fleet(fine.steps, fine.today, 3, 0.0)
    assert coarse.course.amounts.sum(axis=1) == pytest.approx(fine.course.amounts.sum(axis=1), rel=0.01)
    sampled = spread.spread_of(coarse, *settings)
    own = sampled.by_year[1]["spend"]
    assert sampled.sample and own.p90 - own.p10 == pytest.approx(whole.p90 - whole.p10, rel=0.25)


def test_a_line_of_unknown_ages_is_at_its_long_run_mean_and_says_so():
    result = forecast(REFERENCE / "line.yaml", 2)
    assert figures(result, "spend") == pytest.approx(result.plan.steps[0].totals.spend)
    assert any("No age is known for 5 assets" in str(each) for each in result.warnings)
    first = result.years[0].spread["spend"]
    assert first.p10 < result.years[0].spend < first.p90


@pytest.mark.parametrize("years", [0, 101, 2.5, "ten", None, True])
def test_bad_years_are_named(years):
    with pytest.raises(InputError, match="years: Give a whole number from 1 to 100"):
        forecast(reference(), years)


def test_a_date_after_the_start_is_named():
    result = forecast(with_routines([BELT], [NEW_BELT | {"last_done": "2029-01-01"}]), 1)
    assert any(
        "last_done" in str(each) and "after the forecast's first day" in str(each) for each in result.warnings
    )


def test_without_a_plan_it_says_why():
    result = forecast(drives(), budget=10)
    assert not result.answered and result.to_dict()["years"] == [] and "no plan" in result.summary()


@pytest.mark.real_data
def test_the_transformers_go_from_their_file_to_a_forecast(real_data):
    path = str(real_data / "life" / "power_transformer.csv")
    survivors = {
        "file": path,
        "keep": {"event": 0},
        "columns": {"age": "time"},
        "units": {"age": "y"},
        "defaults": {"id": "T", "type": "transformer"},
        "repeats": "number",
    }
    case = {
        "assets": survivors,
        "history": {"lives": {"file": path, "units": {"time": "y"}, "defaults": {"group": "transformer"}}},
        "tasks": [{"name": "replace", "duration": 0, "cost": 3}],
        "repairs": [{"name": "replace failed", "duration": 0, "cost": 11}],
        "policies": [{"name": "by age", "cycle": ["replace"]}],
        "plan": {"objective": "cost", "discount_rate": math.expm1(0.04)},
    }
    result = maintopt.forecast(case, years=30)
    rows = result.plan.steps[0].rows
    age, best = np.array([row.asset.age for row in rows]) / 8760, rows[0].interval / 8760
    assert len(rows) == 1332 and len(result.years) == 30 and best == pytest.approx(59.1975, rel=1e-3)

    def survives(until):
        return np.exp((age / 81.44324) ** 3.465972 - (np.maximum(until, age) / 81.44324) ** 3.465972)

    # Within 30 years a new one never reaches its renewal, and hardly fails in its first year.
    assert figures(result, "tasks").sum() == pytest.approx(survives(best)[age + 30 >= best].sum(), rel=1e-4)
    assert result.years[0].failures == pytest.approx(
        (1 - survives(np.minimum(age + 1, best))).sum(), rel=1e-3
    )


def test_the_log_gives_last_dates_and_the_age_of_a_part():
    routine = NEW_BELT | {"interval": "2.5 y"}
    orders = [{"asset": "fan", "start": "2026-01-10", "end": "2026-01-10", "text": "new belt"}]
    logged = forecast(
        with_routines([BELT], [routine]) | {"history": {"orders": orders, "failures": ["breakdown"]}}, 3
    )
    typed = forecast(with_routines([BELT], [routine | {"last_done": "2026-01-10"}]), 3)
    assert figures(logged, "tasks") == pytest.approx([0, 1, 0])
    assert figures(logged, "failures") == pytest.approx(figures(typed, "failures"), rel=0.01)


def test_a_busy_pm_lists_later_years_vary_as_if_they_were_played(monkeypatch):
    grease = {"name": "grease", "action": "keep", "interval": "1 month"}
    case = with_routines([BELT | {"scale": "0.5 y"}], [grease], {"age": "0.3 y"})
    settings = fleet_of(planned(case), 8), np.ones(1, bool), np.ones(1), np.full(8, np.inf), 0
    short = spread.spread_of(*settings, runs=600).by_year[-1]["spend"]
    monkeypatch.setattr(spread, "_BUSY", np.inf)
    whole = spread.spread_of(*settings, runs=600).by_year[-1]["spend"]
    assert short.standard_error == pytest.approx(whole.standard_error, rel=0.15)
    assert short.p90 == pytest.approx(whole.p90, rel=0.05)


def test_overdue_work_is_named_with_its_cost():
    assert "Year 1 includes 2,000 for overdue work on 2 assets" in forecast(reference([1, 7, 9]), 1).summary()
    listed = with_routines([BELT], [NEW_BELT | {"last_done": "2020-01-01"}])
    assert "Year 1 includes 900 for overdue work on 1 asset" in forecast(listed, 1).summary()


@pytest.mark.parametrize(
    ("ages", "told"),
    [([12, 31], ["No age is above 31 h"]), ([1998, 2011], ["years of installation"]), ([12, 9000], [])],
)
def test_ages_in_another_unit_are_queried(ages, told):
    case = reference([0, 0])
    for asset, age in zip(case["assets"], ages, strict=True):
        asset["age"] = age
    warnings = forecast(case, 1).warnings
    assert len(warnings) == len(told) and all(words in str(warnings[0]) for words in told)
