"""Crew load with the plan's expected repairs, and the room that a schedule leaves for them."""

import json
import random
import re
from collections import Counter

import pytest

import maintopt
from tests.running import run
from tests.schedule.pm_lists import accept, case_of, dates, fault, random_list, routine, scheduled


def mode(hours_a_year, **more):
    """Repairs of a minute, so that the time in repair hardly stops the clock."""
    return {
        "name": "wear",
        "mean_life": 8760 / 60 / hours_a_year - 1 / 60,
        "repair_duration": 1 / 60,
        "repair_cost": 1,
        **more,
    }


def test_a_crew_is_loaded_with_its_repairs_too(tmp_path):
    (tmp_path / "case.yaml").write_text(json.dumps(fault("crew")), encoding="utf-8")
    result = maintopt.plan(tmp_path)
    (crew,) = result.schedule.crews
    assert crew.repairs.sum() == pytest.approx(sum(24 * row.failures for row in result.steps[0].rows))
    assert round(crew.planned.sum() / (261 * 8), 2) == 0.4 and 1.12 < crew.loaded < 1.13
    assert crew.total.sum() == pytest.approx(result.steps[0].crew_hours, rel=0.005)
    assert any('The crew "mech" is loaded 112.' in str(each) for each in result.warnings)


def test_repairs_fall_to_their_own_trade_or_that_of_their_pm():
    modes = [
        {"name": name, "mean_life": 876, "repair_duration": hours, "repair_cost": 1, **own}
        for name, hours, own in (("a", 1, {"trade": "welder"}), ("b", 2, {}), ("c", 4, {}))
    ]
    lines = [
        routine("small", trade="electrician", action="renew", modes=["b"], interval="monthly", online=True),
        routine("large", trade="fitter", duration=5, online=True),
    ]
    crews = maintopt.schedule_jobs({"format": 1, **case_of(*lines, tables={"modes": modes})}).crews
    failures = 10 / (1 + 7 / 876)
    expected = {"welder": failures, "electrician": 2 * failures, "fitter": 4 * failures}
    assert {crew.name: crew.repairs.sum() for crew in crews} == pytest.approx(expected, rel=1e-3)


def crowded(kind, tolerance="3 d", **repair):
    """Six jobs of 4 h fall due on one day. Three people have 24 h a day, and repairs take about 12."""
    section = {
        "start": "2027-01-04",
        "periods": 20,
        "working_hours": 8,
        "crews": [{"trade": "mech", "people": 3}],
    }
    work = {"duration": 4, "trade": "mech", "tolerance": tolerance}
    if kind == "routine":
        assets = [{"id": f"a{n}"} for n in range(6)]
        return case_of(
            routine(last_done="2026-12-15", **work), assets=assets, tables={"modes": [mode(700)]}, **section
        )
    return {
        "assets": [{"id": f"a{n}", "mean_life": 115, "last_task_date": "2026-12-15"} for n in range(6)],
        "tasks": [{"name": "pm", "cost": 1, **work}],
        "repairs": [{"name": "repair", "duration": 10, "cost": 1, "renewal": 0, **repair}],
        "policies": [{"name": "p", "cycle": ["pm"], "interval": "monthly"}],
        "schedule": section,
    }


@pytest.mark.parametrize("kind", ["policy", "routine"])
def test_jobs_move_to_leave_room(kind):
    answer = scheduled(crowded(kind, trade="mech"))
    assert max(Counter(dates(answer)).values()) == 3 and answer["objective"] == 3
    assert "leaves this room for repairs" in answer["words"] and "too little room" not in answer["words"]


def test_a_repair_without_a_trade_moves_no_date():
    assert dates(scheduled(crowded("policy"))) == ["2027-01-15"] * 6


@pytest.mark.parametrize(
    ("repair", "remedy"), [({"trade": "mech"}, "widen the"), ({}, "give the repairs a trade")]
)
def test_a_week_without_room_is_named_and_still_has_its_schedule(repair, remedy):
    case = crowded("policy", "0 d", crew=1.9, **repair)
    answer = scheduled(case | {"schedule": case["schedule"] | {"periods": 28}})
    assert dates(answer) == ["2027-01-15"] * 6
    assert re.search(
        rf"too little room for expected repairs in 1 week: .* from 2027-01-11.*{remedy}", answer["words"]
    )


@pytest.mark.parametrize("seed", range(4))
def test_leaving_room_breaks_no_limit_and_never_leaves_less(seed):
    case = random_list(random.Random(seed))
    with_repairs = case | {"modes": [mode(300, trade="x")]}
    answer, room = scheduled(with_repairs), 8 - 900 * 110 / 365 / 80

    def excess(answer):
        load = Counter()
        for job in answer["jobs"]:
            load[job["start"]] += job["labour_hours"] * (job["trade"] == "x")
        return sum(max(hours - room, 0) for hours in load.values())

    accept(with_repairs, answer)
    assert excess(answer) <= excess(scheduled(case)) + 1e-6


def test_people_are_whole_numbers_and_the_rest_is_hours(tmp_path):
    case = case_of(routine(duration=0.5, trade="mech"), crews=[{"trade": "mech", "people": 2}])
    (tmp_path / "case.yaml").write_text(json.dumps({"format": 1, **case}), encoding="utf-8")
    done = run("schedule", tmp_path, "--out", tmp_path / "out")
    assert "mech 6 1 2" in done.words
    assert "0.0208" not in done.out + (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_backlog_without_a_crew_limit_asks_for_one():
    late = routine(last_done="2026-10-01", why_kept="A legal duty")  # other work is spread
    assets = [{"id": f"a{n}"} for n in range(12)]
    told = [
        scheduled(case_of(late, assets=assets, periods=10, **own))["words"] for own in ({}, {"crew_limit": 1})
    ]
    assert ["12 overdue jobs of 24 h all come first" in words for words in told] == [True, False]
