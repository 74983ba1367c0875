"""Lines whose frequencies the plan chooses, from the plan to their stops."""

from datetime import timedelta

import yaml

import maintopt
from maintopt import phrases
from tests.schedule.stops.checker import accept_stops
from tests.schedule.stops.lines import line_case, pm
from tests.support import CASES, REFERENCE


def accepted(case, answer, periods=365):
    section = {"periods": periods} | case["schedule"] | {"start": str(case["schedule"]["start"])}
    accept_stops(section, case["plan"]["lines"], answer)
    return answer["stops"]


def test_the_reference_line_stops_twice_a_year():
    case = yaml.safe_load((REFERENCE / "line.yaml").read_text(encoding="utf-8"))
    stops = accepted(case, maintopt.schedule_jobs(case).to_dict())
    assert [stop["length"] for stop in stops] == [3 + 8] * 4
    assert sorted(len(stop["jobs"]) for stop in stops) == [4, 4, 5, 5]


def test_six_machines_on_a_policy_share_every_stop():
    assets = [{"id": f"m{n}", "shape": 2.5, "mean_life": 5000 + 600 * n} for n in range(6)]
    line = {"name": "bottling", "assets": [each["id"] for each in assets], "shared_stops": True}
    case = {
        "format": 1,
        "assets": assets,
        "tasks": [{"name": "service", "duration": 8, "cost": 1000, "crew": 2}],
        "repairs": [{"name": "repair", "duration": 40, "cost": 5000, "crew": 2}],
        "policies": [{"name": "planned", "cycle": ["service"], "interval": "optimal"}],
        "plan": {"lines": [line | {"min_availability": "98%"}]},
        "schedule": {"start": "2027-01-04"},
    }
    stops = accepted(case, maintopt.schedule_jobs(case).to_dict())
    assert [(stop["length"], len(stop["jobs"])) for stop in stops] == [(8, 6)] * 6


def test_the_mill_stops_on_its_down_days_and_says_what_that_saves():
    case = yaml.safe_load((CASES / "rolling-mill" / "case.yaml").read_text(encoding="utf-8"))
    result = maintopt.schedule_jobs(CASES / "rolling-mill")
    case["schedule"] |= {"working_hours": 12, "holidays": ["2027-01-01"]}
    case["plan"]["lines"][0]["stop_duration"] = 2
    stops = accepted(case, result.to_dict())
    assert [(stop.start.weekday(), stop.start.day <= 7, stop.end - stop.start) for stop in result.stops] == [
        (1, True, timedelta(0))
    ] * 12
    apart = sum(2 + job.labour_hours / job.crew for job in result.jobs if job.stop)
    saved = apart - sum(stop["length"] for stop in stops)
    assert f"{saved:g} h less than the same jobs take one by one" in result.summary()
    assert not result.warnings


def test_a_stop_that_whole_crews_cannot_keep_to_is_told():
    """Four jobs of three people take two turns with ten people, whatever their mean load."""
    jobs = [pm(asset, duration=6, crew=3) for asset in "abcd"]
    told = maintopt.schedule_jobs(line_case(*jobs, line={"stop_crew": 10}, periods=40)).summary()
    assert "takes 13 h, not 8.2 h" in told
    assert (
        "overrun" not in maintopt.schedule_jobs(line_case(*jobs, line={"stop_crew": 6}, periods=40)).summary()
    )


def test_fixed_dates_that_do_not_suit_the_intervals_point_to_the_frequencies():
    case = line_case(
        pm("a", "2 months"),
        pm("b", "2 months"),
        stops=[{"dates": "2027-01-13", "repeat": "every 6 weeks"}],
        periods=365,
    )
    assert "plan.frequencies" in maintopt.schedule_jobs(case).summary()


def test_the_mill_is_proven_within_a_budget_and_a_crew_and_tells_its_two_savings_apart():
    case = maintopt.load_case(CASES / "rolling-mill")
    (line,), plan = case.file.plan.lines, case.file.plan
    small_crew = plan.model_copy(update={"lines": (line.model_copy(update={"stop_crew": 16}),)})
    result = maintopt.plan(case.changed(plan=small_crew), budget=200_000)
    assert result.status == "optimal" and result.steps[0].gap <= 0.002
    (own,) = result.schedule.line_stops
    assert f"The schedule's {phrases.hours(own.hours_apart - own.totals.hours)} only" in result.summary()
