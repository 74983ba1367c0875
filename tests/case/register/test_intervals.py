"""Policies' bases and the plan's frequencies."""

import itertools
import json
from datetime import date

import numpy as np
import pytest

import maintopt
from maintopt.errors import InputError
from tests.running import run
from tests.study.cases import case_of, one_asset, random_fleet

HALF_TIME = {"shape": 2.5, "scale": 6000, "hours_per_year": 4380}


def row_of(policy, asset=HALF_TIME, **plan):
    return maintopt.plan(case_of(one_asset(asset, {}, {}, policy, **plan))).steps[0].rows[0]


@pytest.mark.parametrize(
    ("policy", "hours"),
    [
        ({"interval": "1 month"}, 730),
        ({"interval": "1M"}, 730),
        ({"interval": "Monthly"}, 365),
        ({"interval": "monthly", "basis": "running"}, 730),
        ({"interval": "730 h", "basis": "calendar"}, 365),
        ({"max_interval": "monthly"}, 365),
        ({"max_interval": "1 month"}, 730),
        ({"min_interval": "2 y", "max_interval": "3 y", "basis": "calendar"}, 8760),
        ({"interval": "5000 km", "basis": "calendar"}, 500),
    ],
)
def test_a_policy_counts_running_time_unless_it_says_otherwise(policy, hours):
    row = row_of(policy, HALF_TIME | {"use_per_year": "43800 km"})
    assert row.interval == pytest.approx(hours)
    assert row.spend == pytest.approx(row_of({"interval": hours}).spend)


def test_todays_interval_is_on_its_policys_basis():
    asset = HALF_TIME | {"current_policy": "planned", "current_interval": "2 months"}
    result = maintopt.plan(case_of(one_asset(asset, {}, {}, {"interval": "monthly"})))
    assert result.baselines[0].rows[0].interval == 730
    assert "730 h" in result.steps[0].rows[0].note and "calendar time" in result.steps[0].rows[0].note


def test_an_asset_counted_as_in_the_plan_is_not_scaled_twice():
    data = one_asset(HALF_TIME, {}, {}, {"basis": "calendar"})
    data["assets"].append({"id": "other", **HALF_TIME, "current_policy": "planned"})
    result = maintopt.plan(case_of(data))
    assert result.baselines[0].rows[0].interval == result.steps[0].rows[0].interval


@pytest.mark.parametrize("hours", [8760, 4000, 2500])
def test_a_calendar_interval_falls_at_its_calendar_distance(hours):
    asset = HALF_TIME | {"hours_per_year": hours, "last_task_date": "2026-12-28"}
    data = one_asset(asset, {"duration": "30 h"}, {}, {"interval": "fortnightly", "max_interval": "3 weeks"})
    data["schedule"] = {"start": "2027-01-01", "periods": 100}
    jobs = maintopt.plan(case_of(data)).to_dict()["schedule"]["jobs"]
    days = [date.fromisoformat(job["due"]) for job in jobs]
    assert [(day - date(2026, 12, 28)).days for day in days] == list(range(14, 99, 14))


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_on_frequencies_equals_enumeration(seed):
    frequencies, budget = [730, 2190, 4380, 8760], 21_000
    data = random_fleet(np.random.default_rng(seed), 3, budget=budget, frequencies=frequencies)
    data["repairs"], data["policies"] = data["repairs"][:1], data["policies"][1:3]
    data.pop("strategy_sets", None)
    result = maintopt.plan(case_of(data))

    each = [
        policy | {"name": f"{policy['name']} {hours}", "interval": hours}
        for policy in data["policies"]
        for hours in frequencies
    ]
    rows = maintopt.evaluate(case_of(data | {"policies": each, "plan": {}})).to_dict()["strategies"]
    by_asset = [[row for row in rows if row["asset"] == asset["id"]] for asset in data["assets"]]
    least = min(
        sum(row["downtime"] * asset["importance"] for row, asset in zip(pick, data["assets"], strict=True))
        for pick in itertools.product(*by_asset)
        if sum(row["spend"] for row in pick) <= budget
    )
    step = result.steps[0]
    assert (step.objective, step.bound) == pytest.approx((least, least), rel=1e-9)
    free = maintopt.plan(case_of(data | {"plan": {"budget": budget}})).steps[0].objective
    assert result.to_dict()["free_intervals"]["weighted_downtime"] == pytest.approx(free, rel=1e-3)
    assert free < least and "Keeping to the listed frequencies adds" in result.summary()


def test_todays_interval_may_stay_and_so_may_never():
    data = one_asset({"shape": 2.5, "scale": 6000}, {}, {}, frequencies=["weekly", "5 y"])
    like = data["assets"][0]
    data["assets"] += [like | {"id": "tuned", "current_policy": "planned", "current_interval": 2100}]
    data["assets"] += [like | {"id": "steady", "shape": 1}]
    data["plan"]["frequencies"] = ["6 months", "5 y"]
    assert [row.interval for row in maintopt.plan(case_of(data)).steps[0].rows] == [4380, 2100, None]


@pytest.mark.parametrize("intervals", ["joint", "min_cost"])
def test_frequencies_keep_within_a_policys_bounds(intervals):
    plan = {"frequencies": ["monthly", "quarterly", "annual"], "intervals": intervals}
    assert row_of({}, **plan).interval == 1095
    assert row_of({"max_interval": 1000}, **plan).interval == 365
    with pytest.raises(InputError, match=r"None of plan\.frequencies"):
        row_of({"max_interval": 100}, **plan)


def test_bounds_that_clash_on_the_calendar_are_refused():
    with pytest.raises(InputError, match="no interval"):
        row_of({"min_interval": 500, "max_interval": "monthly"})


def test_months_that_will_count_running_time_are_named():
    def warnings(policy):
        return case_of(one_asset(HALF_TIME, {}, {}, policy, frequencies=["3 months"])).warnings

    assert "3 months is running time" in warnings({})[0].message
    assert not warnings({"basis": "calendar"})


def test_a_converted_case_gives_the_same_plan(tmp_path):
    data = one_asset(HALF_TIME, {}, {}, {"rhythm": "fixed"}, frequencies=["ежеквартально", "6M", 500])
    data["policies"].append({"name": "as now", "cycle": ["service"], "interval": "Annual"})
    (tmp_path / "a.yaml").write_text(json.dumps({"format": 1, **data}))
    for source, target in itertools.pairwise(("a.yaml", "b.xlsx", "c.yaml")):
        run("convert", tmp_path / source, tmp_path / target)
    first, last = (maintopt.plan(tmp_path / name).to_dict() for name in ("a.yaml", "c.yaml"))
    assert (first["steps"], first["baselines"]) == (last["steps"], last["baselines"])
