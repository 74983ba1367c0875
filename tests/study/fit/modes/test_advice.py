"""Advice from a log, on assets whose true distributions are known. All figures are invented."""

import datetime as dt
import re

import numpy as np
import pytest
from pytest import approx

from maintopt import plan
from maintopt.errors import InputError
from maintopt.study.preparing import prepared
from tests.benchmarks.plants.advising import REFERENCE, reference_score
from tests.benchmarks.plants.history import orders_of
from tests.running import run

REPAIRS = {"repair_duration": 15, "repair_cost": 1500, "planned_duration": 3, "planned_cost": 500}


def pumps(
    action, months, shape, scale, window=0, assets=20, years=4, seed=0, logged=lambda order: True, **plan
):
    mode = {"name": "part", "shape": shape, "scale": scale, "pf_interval": window, **REPAIRS}
    routine = {"name": "PM", "action": action, "modes": ["part"], "online": action == "inspect"}
    figures = {"duration": 2, "cost": 70 if action == "inspect" else 500, "today": 730 * months}
    own, rng = {"modes": [mode], "routines": [routine | figures]}, np.random.default_rng(seed)
    orders = [
        {
            "asset": f"P{number}",
            "start": dt.datetime(2021, 1, 1) + dt.timedelta(hours=each.start),
            "kind": each.kind,
            "text": each.subject["name"],
            "duration": each.downtime,
            "labour_hours": each.hours,
            "cost": each.cost,
        }
        for number in range(assets)
        for each in filter(logged, orders_of(rng, own, number, years, 0.03))
    ]
    orders.append({"asset": "scrapped", "start": "2021-06-01", "kind": "breakdown"})  # a log needs one
    window = {"since": "2021-01-01", "until": f"{2020 + years}-12-31"}
    return {
        "assets": [{"id": f"P{number}", "type": "pump", "downtime_cost": 400} for number in range(assets)],
        "modes": [{"name": "part", **REPAIRS}],
        "routines": [routine | {"current_interval": f"{months} months"}],
        "history": {"orders": orders, "failures": "breakdown", "follow_ups": "follow_up", **window},
        "plan": {"objective": "cost", **plan},
    }


def advice(case):
    return plan(case).steps[0].assets[0].routines[0]


def test_wear_out_is_met_sooner_with_its_evidence():
    case = pumps("renew", 24, 3.2, 8500)
    found, failures = (
        advice(case),
        sum(each["kind"] == "breakdown" for each in case["history"]["orders"][:-1]),
    )
    assert (found.interval, found.evidence.failures, found.evidence.confidence) == (4380, failures, "high")
    assert f"{failures} such failures on 20 like assets in 4 years" in found.reason
    assert found.to_dict()["evidence"]["chance"] > 0.99


def test_a_renewal_is_dropped_only_if_failures_show_that_it_does_nothing():
    assert advice(pumps("renew", 6, 1, 15_000)).change == "drop"
    # A quiet log is no such evidence.
    assert advice(pumps("renew", 3, 4, 40_000)).interval == 4380
    assert advice(pumps("renew", 3, 4, 40_000, max_change=1)).change == "keep"


def test_a_doubled_interval_is_not_doubled_again_before_the_log_has_seen_it():
    def relisted(years_since, **plan):
        """Four years of monthly renewals, and then some of one every two months."""
        case = pumps("renew", 1, 4, 90_000, assets=10, years=4 + years_since, **plan)
        case["routines"][0]["current_interval"] = "2 months"
        for name in (each["id"] for each in case["assets"]):
            own = [each for each in case["history"]["orders"] if each["asset"] == name]
            for each in [each for each in own if each["start"].year > 2024][::2]:
                each["asset"] = "scrapped"
        return advice(case)

    found = relisted(0)
    assert found.change == "keep" and "judged only after about 10 more months" in found.reason
    assert relisted(0, max_change=1).change == "keep"  # and it is not forced back
    found = relisted(1)
    assert found.interval == 2190 and "judged only" not in found.reason


def test_a_quiet_log_is_never_very_sure_and_a_short_one_decides_nothing():
    found = advice(pumps("renew", 3, 4, 40_000))
    assert (found.evidence.failures, found.evidence.chance, found.evidence.confidence) == (0, 0.9, "medium")
    assert "cannot show wear-out beyond today's interval" in found.reason
    years = int(re.search(r"one failure more in (\d+) years, and ", found.reason)[1])
    assert years == approx(1 / found.effect.failures, rel=0.05)
    # Doubling would raise the true cost here, and 32 quiet half-years cannot rule that out.
    found = advice(pumps("renew", 6, 7, 9000, assets=4, seed=1))
    assert (found.evidence.failures, found.change) == (0, "keep") and found.evidence.needed


def test_a_drop_on_few_failures_is_not_of_high_confidence():
    found = advice(pumps("renew", 3, 1, 24_000, assets=5, seed=2))
    assert (found.change, found.evidence.confidence) == ("drop", "medium") and found.evidence.failures < 10


def test_catching_every_failure_does_not_show_that_half_the_inspections_would():
    case = pumps("inspect", 3, 2.5, 33_000, 2400, assets=30, seed=1)
    result = plan(case)
    found, (fit,) = result.steps[0].assets[0].routines[0], result.evidence.modes
    assert found.evidence.caught > 25 and not found.evidence.failures
    assert found.interval <= 2190 and fit.pf_interval.value < 3 * 2400


def test_a_budget_does_not_split_like_assets():
    # Halving the interval saves downtime, and the budget pays for that on only some of the six.
    case = pumps("renew", 6, 3, 6000, assets=6, objective="downtime", frequencies=["3 months"])
    case["routines"] = [case["routines"][0] | {"applies_to": each["id"]} for each in case["assets"]]
    for each in case["routines"][:2]:
        each["current_interval"] = "6M"
    free = plan(case).steps[0]
    assert {row.routines[0].interval for row in free.assets} == {2190}
    case["plan"]["budget"] = 0.95 * free.totals.spend
    assert {row.routines[0].interval for row in plan(case).steps[0].assets} == {4380}


def test_too_little_history_keeps_the_routine_and_says_what_would_decide():
    found = advice(pumps("renew", 24, 2.5, 46_000, assets=2))
    assert (found.change, found.evidence.confidence) == ("keep", "low")
    assert "cannot decide" in found.reason and "ask the maker" in found.evidence.needed


@pytest.mark.parametrize(
    ("action", "missing", "remedy"),
    [("renew", "pm", "Add its work orders"), ("inspect", "follow_up", "follow_ups")],
)
def test_work_that_the_log_lacks_is_kept(action, missing, remedy):
    found = advice(pumps(action, 6, 2, 12_000, 4000, logged=lambda order: order.kind != missing))
    assert found.change == "keep" and remedy in found.reason


def test_the_ranges_cover_the_truth_though_most_first_ages_are_unknown():
    inside = []
    for seed in range(6):
        (fit,) = prepared(pumps("inspect", 3, 2.2, 20_000, 1400, assets=25, years=3, seed=seed))[1].modes
        pairs = ((fit.shape, 2.2), (fit.mean_life, 17_712), (fit.pf_interval, 1400))
        inside.append([each.low < true < each.high for each, true in pairs])
        assert fit.mean_life.high < 2 * fit.mean_life.low
    assert np.sum(inside) >= 14 and np.sum(inside, axis=0).min() >= 4  # 90% of 18 is 16.2


def test_times_and_costs_come_from_the_log_or_its_hours():
    case = pumps("renew", 12, 3, 8000, assets=3) | {"modes": [{"name": "part"}]}
    orders = case["history"]["orders"]
    repairs = [each for each in orders[:-1] if each["kind"] == "breakdown"]
    cost, hours = (np.mean([each[key] for each in repairs]) for key in ("cost", "labour_hours"))
    orders.append(repairs[0] | {"cost": 100 * len(repairs), "labour_hours": 0})  # the same stoppage

    def figures():
        return {each.column: each.value for each in prepared(case)[1].figures}

    assert figures() == approx(
        {"duration": 2, "cost": 500, "repair_duration": hours, "repair_cost": cost + 100}
    )
    # So is a follow-up that was booked while the asset was down.
    orders.append(
        repairs[0] | {"kind": "follow_up", "mode": "part", "cost": 50 * len(repairs), "labour_hours": 0}
    )
    assert figures()["repair_cost"] == approx(cost + 150)
    for each in orders:
        each.pop("cost", None)
    assert advice(case).change == "keep" and "does not give the" in advice(case).reason
    case["history"]["labour_rate"] = 60
    assert (figures()["cost"], figures()["repair_cost"]) == approx((120, 60 * hours))
    with pytest.raises(InputError, match="has no duration"):
        plan(case | {"history": None, "modes": [{"name": "part", "mean_life": 9000, **REPAIRS}]})


def test_a_policy_far_beyond_its_history_is_warned_of():
    def warned(policy):
        lives = [{"time": 300}, {"time": 800}, {"time": 1000, "event": 0, "count": 60}]
        tables = {
            "assets": [{"id": "P1"}],
            "tasks": [{"name": "overhaul", "duration": 2, "cost": 500, "renewal": 1}],
            "repairs": [{"name": "mend", "duration": 9, "cost": 900}],
            "policies": [{"name": "PM", "cycle": "overhaul", "interval": policy}],
        }
        return any(
            "twice the oldest age" in each.message for each in plan(tables | {"history": lives}).warnings
        )

    assert warned(5000) and not warned(1500)


def test_the_reference_plant_gains_and_no_class_loses(tmp_path):
    found = reference_score(tmp_path)
    assert (sum(found.today.values()), sum(found.best.values())) == approx((1_220_667.6, 724_498.3), rel=1e-4)
    assert found.share > 0.9 and found.worst_class < 0.05 and not found.kept_changed


def test_the_thin_plant_keeps_its_lubrication_and_says_what_cannot_be_decided(tmp_path):
    assert (
        run("import", *sorted((REFERENCE / "thin-plant").iterdir()), "--out", tmp_path, "--yes").status == 0
    )
    result = plan(tmp_path)
    routines = [each for row in result.steps[0].assets for each in row.routines]
    oiled = [each.change for each in routines if "grease" in each.name or "oil" in each.name]
    assert oiled == ["keep"] * 27 and "drop" not in {each.change for each in routines}
    assert "cannot decide" in (told := " ".join(result.decision())) and "name no component" in told
