"""Evaluation, comparison, frontier, sensitivity and first years for lines, against enumeration."""

import itertools
import math

import pytest

import maintopt
from maintopt.errors import InputError
from maintopt.report import terminal
from maintopt.report.views.plan.page import page
from tests.study.cases import case_of
from tests.study.routines.cases import kept_only

LISTED = [730, 2190, 4380]
SCALES, HOURS = (1800, 4000, 9000), (2, 5, 4)


def small(**plan):
    """Three services in a line, each today at 2,190 h."""
    repair = {"repair_duration": 20, "repair_cost": 3000}
    work = {"name": "service", "action": "renew", "modes": ["wear"], "current_interval": 2190}
    line = {"name": "one", "assets": list("abc"), "shared_stops": True, "stop_duration": 3, "stop_cost": 1500}
    return {
        "assets": [{"id": name, "downtime_cost": 2000} for name in "abc"],
        "modes": [
            {"name": "wear", "applies_to": name, "shape": 3, "scale": scale, "repair_renewal": 0, **repair}
            for name, scale in zip("abc", SCALES, strict=True)
        ],
        "routines": [
            {"applies_to": name, "duration": hours, "cost": 900, **work}
            for name, hours in zip("abc", HOURS, strict=True)
        ],
        "plan": {"objective": "cost", "frequencies": LISTED, "lines": [line], **plan},
    }


def by_hand(intervals, lives=1.0):
    """Spend and total cost a year. Under minimal repair a cycle's failures are its cumulative hazard."""
    failures = sum((each / scale / lives) ** 3 / each for each, scale in zip(intervals, SCALES, strict=True))
    due = [
        [hours for each, hours in zip(intervals, HOURS, strict=True) if moment % each == 0]
        for moment in range(730, 4381, 730)
    ]
    stopped = 20 * failures + sum(3 + max(jobs) for jobs in due if jobs) / 4380
    spend = 3000 * failures + sum(1500 + 900 * len(jobs) for jobs in due if jobs) / 4380
    return 8760 * spend / (1 + stopped), 8760 * (spend + 2000 * stopped) / (1 + stopped)


EVERY = list(itertools.product(LISTED, repeat=3))


def least(budget=math.inf, lives=1.0):
    return min(
        cost for spend, cost in (by_hand(each, lives) for each in EVERY) if spend <= budget * (1 + 1e-9)
    )


def test_evaluate_gives_each_frequency_the_whole_lines_figures():
    result = maintopt.evaluate(case_of(small()), optimise="cost")
    assert not result.warnings
    assert sum(row.spend + row.loss for row in result.pm_lists) == pytest.approx(by_hand([2190] * 3)[1])
    tried = [each for each in result.frequencies if each.interval]
    assert len(tried) == 9
    for each in tried:
        intervals = [each.interval if name == each.asset else 2190 for name in "abc"]
        assert (each.spend, each.cost) == pytest.approx(by_hand(intervals))


def test_compare_weighs_each_option_with_its_stops():
    found = maintopt.compare(case_of(small())).to_dict()
    costs = {each["name"]: each["spend"] + each["loss"] for each in [*found["sets"], *found["methods"]]}
    assert costs["today's practice"] == pytest.approx(by_hand([2190] * 3)[1])
    assert min(costs.values()) == pytest.approx(least())
    assert costs["no more spend than today"] == pytest.approx(least(by_hand([2190] * 3)[0]))


def test_each_point_of_the_frontier_is_the_best_for_its_budget():
    points = maintopt.frontier(case_of(small()), points=4).to_dict()["points"]
    assert points[0]["spend"] == pytest.approx(min(by_hand(each)[0] for each in EVERY))
    assert len({each["spend"] for each in points}) > 1
    for each in points:
        assert each["spend"] + each["loss"] == pytest.approx(least(each["budget"]))


def test_sensitivity_holds_the_plan_and_plans_anew_with_the_stops():
    planned = min(EVERY, key=lambda each: by_hand(each)[1])
    found = maintopt.sensitivity(case_of(small())).to_dict()["scenarios"]
    shorter, longer = (each for each in found if each["figure"] == found[0]["figure"])
    for each, lives in ((shorter, 0.8), (longer, 1.2)):
        assert each["objective"] == pytest.approx(by_hand(planned, lives)[1])
        assert each["replanned_objective"] == pytest.approx(least(lives=lives))


def test_the_first_years_start_from_the_members_ages():
    """Nothing renews them, so a year's failures are the rise in their cumulative hazard, step after step."""
    ages = {"old": 40_000, "new": 1000}
    case = {
        "assets": [{"id": name, "shape": 2, "scale": 25_000, "age": age} for name, age in ages.items()],
        "tasks": [{"name": "overhaul", "duration": 1, "cost": 10}],
        "repairs": [{"name": "patch", "duration": 0.1, "cost": 100, "renewal": 0.001}],
        "policies": [{"name": "none", "cycle": []}],
        "intensity": [{"step": 2, "factor": 2}],
        "plan": {"steps": 2, "lines": [{"name": "one", "assets": list(ages), "shared_stops": True}]},
    }
    years = maintopt.simulate(case_of(case), runs=1000, years=3).first_years
    for number, (year, factor) in enumerate(zip(years, (1, 2, 2), strict=True)):
        rise = sum((age + 8760 * (number + 1)) ** 2 - (age + 8760 * number) ** 2 for age in ages.values())
        assert year.figures["failures"].mean == pytest.approx(factor * rise / 25_000**2, rel=0.06)


def test_changes_that_only_pay_together_are_to_be_approved_together():
    data = small(frequencies=[4380])
    for mode in data["modes"]:
        mode["scale"] = 50_000
    result = maintopt.plan(case_of(data))
    saved = result.baselines[0].totals.cost - result.steps[0].totals.cost
    told = " ".join(terminal.render(page(result)).split())
    assert f"together: as a whole they save {saved:,.0f} a year" in told


def test_a_line_that_cannot_be_read_is_not_also_missed_by_its_stops():
    data = small() | {"schedule": {"stops": [{"line": "one", "repeat": "first Tuesday of each month"}]}}
    data["plan"]["lines"][0]["stop_cost"] = "n/a"
    with pytest.raises(InputError, match="stop_cost") as caught:
        case_of(data)
    assert "No line" not in str(caught.value)


def test_a_line_with_no_floor_and_no_shared_stops_is_pointed_out():
    case = maintopt.load_case(kept_only() | {"plan": {"lines": [{"assets": ["A1", "A2"]}]}})
    assert any("changes nothing" in each.message for each in case.warnings)
