"""Lines whose frequencies the plan chooses, from the plan to their stops."""

from datetime import timedelta

import yaml

import maintopt
from tests.schedule.stops.checker import accept_stops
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
