import csv
import json
from itertools import pairwise

import numpy as np
import pytest

import maintopt
from tests.study.cases import DRIVES, case_of, drives, one_asset, options_case, random_fleet
from tests.support import CASES, MILL, pitfall, reference

EXPECTED = reference("drives.expected.json")


def first_step(case, **settings):
    answer = maintopt.plan(case, **settings).to_dict()
    assert answer["status"] == "optimal", answer["reason"]
    return answer["steps"][0]


@pytest.mark.parametrize(
    "known", EXPECTED["plans"], ids=lambda known: f"{known['objective']}-{known['budget']}"
)
def test_the_plans_of_the_drives(known):
    settings = {"objective": known["objective"], "budget": known["budget"]}
    two_stage = maintopt.plan(DRIVES, intervals="max_availability", **settings).to_dict()
    if known["max_availability"] is None:
        assert (two_stage["status"], two_stage["steps"]) == ("infeasible", [])
        assert 'intervals="joint"' in two_stage["reason"]
    else:
        assert two_stage["steps"][0]["objective"] == pytest.approx(known["max_availability"], rel=1e-6)
    joint = first_step(DRIVES, **settings)
    assert known["joint_at_most"] * 0.995 < joint["objective"] <= known["joint_at_most"]
    assert joint["bound"] <= joint["objective"] <= joint["bound"] * (1 + 1.01e-4)
    assert sum(row["spend"] for row in joint["assets"]) <= known["budget"] * (1 + 1e-9)
    assert min(row["availability"] for row in joint["assets"]) >= 0.98 - 1e-12


def test_a_budget_just_too_small():
    given, expected = pitfall("A budget just too small")
    options = [
        [{"availability": 1 - downtime / 8760, "spend": cost} for downtime, cost in rows]
        for rows in given["options_downtime_cost"]
    ]
    short = maintopt.plan(case_of(options_case(options, budget=44)))
    assert (short.status, short.to_dict()["least_budget"]) == ("infeasible", 45)
    assert "least workable budget is 45" in short.reason
    step = first_step(case_of(options_case(options, budget=45)))
    assert step["objective"] == pytest.approx(expected["budget_45"]["downtime"])


def test_a_limit_below_the_solver_tolerance():
    given, expected = pitfall("A limit below the solver tolerance")
    options = [
        [{"availability": 1 - down, "spend": cost} for down, cost in rows]
        for rows in given["options_unavailability_cost"]
    ]
    target = 1 - given["max_sum_unavailability"] / 2
    step = first_step(case_of(options_case(options, objective="cost", fleet_availability=target)))
    assert [row["policy"] for row in step["assets"]] == [f"p{at}" for at in expected["choice_zero_based"]]


@pytest.mark.parametrize("intervals", ["joint", "max_availability", "min_cost"])
@pytest.mark.parametrize("more", [{}, {"weighted_budget": True}, {"fleet_availability": 0.992}])
def test_the_least_workable_budget_works_and_little_less_does(intervals, more):
    case = case_of(drives(intervals=intervals, **more))
    least = maintopt.plan(case, budget=1000).to_dict()["least_budget"]
    assert maintopt.plan(case, budget=least).status == "optimal"
    assert maintopt.plan(case, budget=least * 0.997).status == "infeasible"


def test_an_unreachable_floor_names_the_asset_and_its_best():
    data = drives(budget=None)
    data["assets"][4]["min_availability"] = 0.9999
    best = max(row["availability"] for row in EXPECTED["strategies"] if row["asset"] == "crane")
    shown = np.floor(best * 1e4) / 1e4
    result = maintopt.plan(case_of(data))
    assert result.status == "infeasible"
    assert f"crane reaches {100 * shown:g}% at best" in result.reason
    data["assets"][4]["min_availability"] = shown
    assert maintopt.plan(case_of(data)).status == "optimal"


def test_without_limits_each_asset_gets_its_best_strategy_and_interval():
    for row in first_step(case_of(drives(budget=None)))["assets"]:
        own = [each for each in EXPECTED["strategies"] if each["asset"] == row["asset"]]
        best = max(own, key=lambda each: each["availability"])
        assert (row["policy"], row["repair"]) == (best["policy"], best["repair"])
        assert row["interval"] == pytest.approx(best["interval"], rel=1e-4)


def test_the_least_element_rule_claims_no_proof():
    result = maintopt.plan(DRIVES, intervals="max_availability", method="least_element", budget=60000)
    step = result.to_dict()["steps"][0]
    assert (result.status, step["spend"] <= 60000) == ("feasible", True)
    assert step["bound"] <= 241.158498 <= step["objective"]


def test_no_time_gives_no_false_claim():
    answer = maintopt.plan(DRIVES, objective="cost", budget=60000, time_limit=1e-6).to_dict()
    assert answer["status"] in ("feasible", "no_solution")
    assert answer["reason"]


def test_no_planned_work_is_named_as_such_where_the_hazard_is_constant():
    data = one_asset({"mean_life": 5000}, {}, {})
    assert first_step(case_of(data))["assets"][0]["interval"] is None
    data["policies"].append({"name": "run to failure", "cycle": []})
    (row,) = first_step(case_of(data))["assets"]
    assert (row["policy"], row["availability"]) == ("run to failure", pytest.approx(5000 / 5020))


HIDDEN = {"mean_life": 2000, "hidden_share": 1}


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"objective": "cost"}, "max_interval"),
        ({"objective": "cost", "intervals": "min_cost"}, "max_interval"),
        ({"objective": "cost", "budget": 1e5}, "downtime_cost"),
        ({"objective": "restoration_time"}, "min_interval"),
    ],
)
def test_no_plan_is_made_on_an_interval_that_nothing_stops(settings, remedy):
    data = one_asset(HIDDEN, {}, {}, **settings)
    with pytest.raises(maintopt.InputError, match=f"no best interval.*{remedy}"):
        maintopt.plan(case_of(data))
    data["policies"].append({"name": "monthly", "cycle": ["service"], "interval": 730})
    result = maintopt.plan(case_of(data))
    assert result.to_dict()["steps"][0]["assets"][0]["policy"] == "monthly"
    assert "no best interval" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("policy", "settings", "figure", "value"),
    [
        ({"max_interval": 900}, {"objective": "cost"}, "interval", 900),
        ({}, {"objective": "cost", "min_availability": 0.9}, "availability", 0.9),
        ({}, {"objective": "cost", "min_availability": 0.9, "intervals": "min_cost"}, "availability", 0.9),
        ({"min_interval": 24}, {"objective": "restoration_time"}, "interval", 24),
        ({}, {"objective": "restoration_time", "budget": 20000}, "spend", 20000),
        ({}, {"objective": "restoration_time", "min_availability": 0.9}, "availability", 0.9),
        ({}, {"objective": "downtime", "budget": 500}, "spend", 500),
    ],
)
def test_a_bound_a_floor_or_the_budget_stops_it(policy, settings, figure, value):
    (row,) = first_step(case_of(one_asset(HIDDEN, {}, {}, policy, **settings)))["assets"]
    assert row[figure] == pytest.approx(value, rel=1e-4)
    assert row["availability"] >= settings.get("min_availability", 0)
    assert row["spend"] <= settings.get("budget", np.inf)


def test_an_objective_that_ignores_the_interval_still_gets_a_sensible_one():
    data = one_asset(
        {"shape": 2.5, "scale": 1000}, {"duration": 1}, {"duration": 5}, objective="restoration_time"
    )
    assert first_step(case_of(data))["assets"][0]["interval"] == pytest.approx(493.047, rel=1e-4)


def test_results_do_not_depend_on_row_order_currency_or_time_unit():
    data = random_fleet(np.random.default_rng(5), 8, budget=70000, min_availability=0.97)
    rows = {row["asset"]: row for row in first_step(case_of(data))["assets"]}
    shuffled = first_step(case_of(data | {"assets": data["assets"][::-1]}))["assets"]
    assert {row["asset"]: row for row in shuffled} == rows

    for money, time in ((1e6, 1), (1e-4, 1), (1, 1e-3), (1, 1e3)):
        other = json.loads(json.dumps(data))
        for row in (*other["tasks"], *other["repairs"]):
            row.update(cost=row["cost"] * money, duration=float(row["duration"].split()[0]) * time)
        for asset in other["assets"]:
            asset["scale"] *= time
        other["policies"][0]["interval"] = 2190 * time
        step = first_step(case_of(other), budget=70000 * money / time)
        assert step["objective"] == pytest.approx(first_step(case_of(data))["objective"], rel=1e-4)


def test_more_budget_never_gives_a_worse_plan():
    case = case_of(random_fleet(np.random.default_rng(2), 5, min_availability=0.95))
    objectives = [first_step(case, budget=budget)["objective"] for budget in np.geomspace(2.1e4, 1.2e5, 9)]
    assert all(later <= earlier * (1 + 1e-4) for earlier, later in pairwise(objectives))
    assert objectives[-1] < objectives[0] / 2


def test_ageing_multiplies_the_hazard_step_by_step():
    asset = {"shape": 2.5, "scale": 1000, "ageing": 0.2}
    data = one_asset(asset, {"duration": 1}, {"duration": 5}, steps=3)
    data["intensity"] = [{"step": 3, "factor": 3}]
    steps = maintopt.plan(case_of(data)).to_dict()["steps"]
    assert [step["step"] for step in steps] == [1, 2, 3]
    expected = [493.047 * factor ** (-1 / 2.5) for factor in (1, 1.2, 3)]
    assert [step["assets"][0]["interval"] for step in steps] == pytest.approx(expected, rel=1e-5)


def test_each_step_has_its_own_budget_and_an_infeasible_one_is_named():
    case = case_of(drives(steps=2, intervals="max_availability", budget=[80000, 60000]))
    steps = maintopt.plan(case).to_dict()["steps"]
    assert [step["objective"] for step in steps] == pytest.approx([186.50512662, 241.15849805], rel=1e-6)
    assert "In step 2: The least workable budget" in maintopt.plan(case, budget=[80000, 100]).reason


def test_the_plan_opens_with_its_gain_over_the_fixed_interval_policy():
    result = maintopt.plan(MILL)
    answer = result.to_dict()
    (manual,), (step,) = answer["baselines"], answer["steps"]
    assert f"saves {manual['weighted_downtime'] - step['objective']:.1f} h" in result.decision()[1]
    assert step["limits"][0]["binds"]
    assert step["budget_worth"] > 0


def test_the_ieee_units_fail_as_published_under_a_yearly_overhaul():
    published = {"U12": (2940, 60, 2), "U20": (450, 50, 2), "U155": (960, 40, 4), "U400": (1100, 150, 6)}
    rows = maintopt.evaluate(CASES / "ieee-rts").to_dict()["strategies"]
    yearly = {row["asset"]: row for row in rows if row["policy"] == "yearly overhaul"}
    assert len(yearly) == 32
    for kind, (mttf, mttr, weeks) in published.items():
        row = yearly[f"{kind}-1"]
        assert row["availability"] * 8760 / row["failures"] == pytest.approx(mttf, rel=2e-4)
        assert (row["restoration_time"], row["shares"]["task"] * 8760) == pytest.approx(
            (mttr, weeks * 168), rel=2e-4
        )
    assert maintopt.plan(CASES / "ieee-rts").status == "optimal"


@pytest.mark.real_data
def test_the_unedited_rts_gmlc_table_gives_its_forced_outage_rates(real_data):
    file = real_data / "rts-gmlc" / "gen.csv"
    source = {"file": str(file), "skip": {"MTTF Hr": [0]}}
    data = {
        "assets": source | {"columns": {"id": "GEN UID", "mean_life": "MTTF Hr"}},
        "repairs": source
        | {
            "columns": {"applies_to": "GEN UID", "duration": "MTTR Hr"},
            "defaults": {"name": "repair", "cost": 2e4},
        },
        "policies": [{"name": "no planned work", "cycle": []}],
    }
    with file.open(encoding="utf-8") as lines:
        published = {row["GEN UID"]: float(row["FOR"]) for row in csv.DictReader(lines)}
    rows = first_step(case_of(data))["assets"]
    assert len(rows) == 94
    assert [1 - row["availability"] for row in rows] == pytest.approx(
        [published[row["asset"]] for row in rows]
    )
