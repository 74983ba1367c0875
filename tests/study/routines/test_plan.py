import json

import numpy as np
import pytest

import maintopt
from maintopt.study.check.run import check
from tests.study.cases import case_of
from tests.study.routines.cases import PUMPS, pumps, random_pumps
from tests.support import REFERENCE

EXPECTED = json.loads((REFERENCE / "pumps.expected.json").read_text())
MONTHS = [730 * each for each in (1, 2, 3, 6, 12, 24, 36, 60)]


@pytest.fixture(scope="module")
def planned():
    return maintopt.plan(PUMPS)


def routines_of(data, asset=0):
    return {each.name: each for each in maintopt.plan(case_of(data)).steps[0].rows[asset].routines}


def one_pump(**plan):
    data = pumps(**plan)
    return data | {"assets": data["assets"][:1], "modes": data["modes"][:4]}


def test_todays_figures_are_the_reference_ones(planned):
    for row in planned.baselines[0].rows:
        expected = dict(EXPECTED["at_current_intervals"][row.asset.id])
        modes = {
            each.name: {"failures": each.failures, "planned_repairs": each.planned_repairs}
            for each in row.modes
        }
        assert modes == {name: pytest.approx(own, rel=5e-4) for name, own in expected.pop("modes").items()}
        assert 1 - row.availability == pytest.approx(1 - expected.pop("availability"), rel=5e-4)
        assert {name: getattr(row, name) for name in expected} == pytest.approx(expected, rel=5e-4)
        assert sum(row.shares.values()) == pytest.approx(1)


def test_the_least_cost_plan_is_the_reference_one(planned):
    step = planned.to_dict()["steps"][0]
    assert step["objective"] == pytest.approx(EXPECTED["least_cost"]["objective"], rel=2e-4)
    found = {
        row["asset"]: {each["name"]: each["interval"] for each in row["routines"]} for row in step["assets"]
    }
    assert found == EXPECTED["least_cost"]["intervals"]
    first = step["assets"][0]
    assert [each["change"] for each in first["routines"]] == ["shorten", "drop", "shorten", "keep", "keep"]
    assert list(first["routines"][0]) == ["name", "interval", "current_interval", "change", "reason"]
    assert list(first["modes"][0]) == ["name", "failures", "planned_repairs"]


@pytest.mark.parametrize("expected", EXPECTED["least_downtime"])
def test_the_least_downtime_plans_are_the_reference_ones(expected):
    result = maintopt.plan(PUMPS, objective="downtime", budget=expected["budget"])
    assert result.status == "optimal"
    assert result.total == pytest.approx(expected["objective"], rel=2e-4)


def test_a_routines_effect_is_the_plan_against_the_same_with_it_as_today(planned):
    row, data = planned.steps[0].rows[0], one_pump()
    for routine, each in zip(data["routines"], row.routines, strict=True):
        routine["current_interval"] = (
            routine["current_interval"] if each.name == "overhaul" else each.interval
        )
    other, overhaul = maintopt.plan(case_of(data)).baselines[0].rows[0], row.routines[1]
    differences = [row.spend + row.loss - other.spend - other.loss, row.downtime - other.downtime]
    assert [overhaul.effect.cost, overhaul.effect.downtime] == pytest.approx(differences, rel=1e-5)
    assert overhaul.effect.failures == pytest.approx(row.failures - other.failures, rel=1e-5)
    assert overhaul.reason.startswith("Drop it: ")
    assert f"saves {-overhaul.effect.cost:,.0f} a year" in overhaul.reason


def test_modes_and_routines_account_for_all_downtime_and_cost(planned):
    for row in planned.steps[0].rows:
        stops = sum(
            each.times_a_year * each.routine.duration * (not each.routine.online) for each in row.routines
        )
        work = (
            sum(each.times_a_year * each.routine.cost for each in row.routines)
            + stops * row.asset.downtime_cost
        )
        assert stops + sum(each.downtime for each in row.modes) == pytest.approx(row.downtime)
        assert work + sum(each.cost for each in row.modes) == pytest.approx(row.spend + row.loss)


def test_a_tie_keeps_todays_frequency():
    data = one_pump(objective="downtime")
    data["modes"][0]["planned_duration"] = data["modes"][0]["repair_duration"] = 0
    assert routines_of(data)["vibration round"].change == "keep"


def test_todays_interval_is_a_choice_unless_a_bound_rules_it_out():
    data = one_pump(frequencies=[730, 43800])
    data["routines"][2]["current_interval"] = 5000
    data["routines"][3]["current_interval"] = 17520
    found = routines_of(data)
    assert (found["change seal"].interval, found["trip test"].interval) == (5000, 730)
    assert "max_interval" in found["trip test"].reason


def test_the_only_routine_that_finds_a_hidden_mode_stays_whatever_it_costs():
    data = one_pump()
    data["assets"][0]["downtime_cost"] = 0
    del data["routines"][3]["max_interval"]
    assert routines_of(data)["trip test"].interval == 17520


def protected(most):
    data = one_pump()
    data["modes"][2] |= {"protective": True, "scale": 2e5, "max_unavailability": most}
    data["routines"][3]["effectiveness"] = 1
    return data


def test_a_protective_mode_is_tested_as_seldom_as_its_limit_allows():
    result = maintopt.plan(case_of(protected(0.006)))
    row = result.steps[0].rows[0]
    assert row.routines[3].interval == 2190
    assert row.modes[2].unavailability == pytest.approx(1 + np.expm1(-2190 / 2e5) * 2e5 / 2190, rel=1e-4)
    assert row.shares["hidden"] == 0
    assert "max_unavailability" in result.baselines[0].broken[0]


def test_a_protective_mode_without_a_limit_keeps_its_routines():
    test = routines_of(protected(None))["trip test"]
    assert (test.interval, test.change) == (8760, "keep")
    assert "max_unavailability" in test.reason


def test_an_unreachable_limit_says_what_can_be_reached():
    result = maintopt.plan(case_of(protected(0.001)))
    assert result.status == "infeasible"
    assert '"trip" is failed unseen 0.18% of the time at best' in result.reason


def test_calendar_frequencies_follow_the_assets_hours():
    data = one_pump()
    del data["plan"]["frequencies"]
    data["assets"][0]["hours_per_year"] = 4380
    data["routines"][4] |= {"current_interval": "monthly", "interval": "optimal"}
    data["routines"][3] |= {"current_interval": "1 y", "max_interval": "1 y"}
    found = routines_of(data)
    assert (found["grease"].interval, found["trip test"].interval) == (365, 4380)
    assert found["vibration round"].interval == found["vibration round"].frequency / 2


def test_kept_routines_need_no_mode():
    routines = [
        {"name": "grease", "action": "keep", "duration": 1, "cost": 20, "current_interval": 730},
        {"name": "clean", "action": "keep", "duration": 2, "cost": 50, "interval": 2190, "online": True},
    ]
    case = case_of({"assets": [{"id": "fan"}], "routines": routines})
    row = maintopt.plan(case).steps[0].rows[0]
    assert (row.availability, row.spend) == pytest.approx((730 / 731, 440 * 730 / 731))
    assert [each.change for each in row.routines] == ["keep", "keep"]
    assert check(case).strategies == 1


def test_ten_routines_with_eight_frequencies_are_proven_under_a_budget():
    rng, modes, routines = np.random.default_rng(4), [], []
    for at in range(6):
        life = {
            "shape": rng.uniform(1.8, 3.5),
            "scale": rng.uniform(8e3, 3e4),
            "pf_interval": 1460 if at < 3 else None,
        }
        modes.append(
            {"name": f"m{at}", "repair_duration": 20, "repair_cost": 4000, "planned_duration": 4, **life}
        )
        routines.append(
            {"name": f"renew {at}", "action": "renew", "modes": [f"m{at}"], "duration": 3, "cost": 600}
        )
    for at in range(3):
        routines.append(
            {"name": f"look {at}", "action": "inspect", "modes": [f"m{at}"], "duration": 0.2, "cost": 60}
        )
    every = [mode["name"] for mode in modes]
    routines.append({"name": "overhaul", "action": "renew", "modes": every, "duration": 12, "cost": 3200})
    data = {"assets": [{"id": "mill"}], "modes": modes, "routines": routines, "plan": {"frequencies": MONTHS}}
    case = case_of(data)
    free = maintopt.plan(case).steps[0]
    result = maintopt.plan(case, budget=0.9 * free.spend)
    assert result.status == "optimal"
    assert result.total_gap < 1e-6
    assert result.total > free.objective
    assert {each.change for each in result.steps[0].rows[0].routines} == {"add", "drop"}


def test_simulation_agrees_with_the_plan():
    data = random_pumps(np.random.default_rng(5), 2, objective="cost", frequencies=[1460, 2190, 8760])
    data["modes"][2]["scale"] = data["modes"][6]["scale"] = 3e4
    data["modes"][3] |= {"shape": 1.8, "scale": 6000, "repair_renewal": 0.5}
    data["assets"][1] |= {"hours_per_year": 5000, "downtime_cost": 5, "failure_cost": 300}
    for outcome in maintopt.simulate(case_of(data), runs=6000, years=0, seed=1).settled.assets:
        for name in ("downtime", "spend", "loss", "failures", "crew_hours"):
            spread = outcome.spread(name)
            assert abs(spread.mean - spread.planned) < 4 * spread.standard_error < 0.15 * spread.planned
