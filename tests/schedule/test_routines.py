"""From a PM list to dated jobs."""

import csv
import json
import random
from collections import Counter
from datetime import date

import pytest
from icalendar import Calendar

import maintopt
from tests.running import run
from tests.schedule.checker import Broken
from tests.schedule.pm_lists import accept, after, case_of, dates, random_list, routine, scheduled
from tests.support import REFERENCE


def test_two_pms_on_one_asset_both_get_their_jobs():
    lines = [
        routine(name, every, last_done="2026-12-31")
        for name, every in (("grease", "7 d"), ("filter", "10 d"))
    ]
    answer = scheduled(case_of(*lines, start="2027-01-01", periods=70))
    assert Counter(job["task"] for job in answer["jobs"]) == {"grease": 10, "filter": 7}
    assert [job["id"] for job in answer["jobs"] if job["start"] == "2027-03-11"] == [
        "a/grease/2027-03-11",
        "a/filter/2027-03-11",
    ]


@pytest.mark.parametrize(
    ("line", "hours", "starts"),
    [
        (routine(last_done="2026-12-31"), 2000, ["2027-01-31", "2027-02-28", "2027-03-31", "2027-04-30"]),
        (routine(every="1 y", last_done="2026-08-01"), 200, ["2027-08-01", "2028-08-01"]),
        (routine(every="365 d", last_done="2026-08-01"), 200, ["2027-08-01", "2028-07-31"]),
        (routine(every="240 h", last_done="2027-01-01"), 4380, ["2027-01-21", "2027-02-10"]),
        (
            routine(every="240 h", last_done="2027-01-01", basis="calendar"),
            4380,
            ["2027-01-11", "2027-01-21"],
        ),
        (routine(every="10 d", last_done="2027-01-01", basis="running"), 4380, ["2027-01-21", "2027-02-10"]),
    ],
)
def test_dates_follow_the_basis(line, hours, starts):
    answer = scheduled(case_of(line, assets=[{"id": "a", "hours_per_year": hours}], periods=730))
    assert dates(answer)[: len(starts)] == starts


@pytest.mark.parametrize("pinned", ["2027-02-17", "2027-02-25"])
def test_only_a_count_from_completion_follows_a_pin(pinned):
    pins = [{"job": "a/pm/2027-02-15", "start": pinned}]
    for counts_from, following in (("due", "2027-03-15"), ("completion", pinned.replace("-02-", "-03-"))):
        answer = scheduled(case_of(routine(last_done="2026-12-15", counts_from=counts_from), pins=pins))
        assert dates(answer)[:3] == ["2027-01-15", pinned, following]


@pytest.mark.parametrize(
    ("done", "counts_from", "rule", "starts"),
    [
        ("2026-11-28", "due", "restart", ["2027-01-04", "2027-01-28"]),
        ("2026-11-10", "due", "restart", ["2027-01-04", "2027-02-04"]),  # not again within the week
        ("2026-11-28", "completion", "restart", ["2027-01-04", "2027-02-04"]),
        ("2026-08-10", "due", "keep_rhythm", ["2027-01-10", "2027-02-10"]),
    ],
)
def test_an_overdue_routine(done, counts_from, rule, starts):
    answer = scheduled(case_of(routine(last_done=done, counts_from=counts_from), overdue=rule))
    assert dates(answer)[:2] == starts and answer["overdue"][0]["task"] == "pm"


def test_online_work_takes_labour_and_no_outage():
    lines = [routine("look", online=True, last_done="2026-12-15", duration=6, tolerance="1 d")]
    pair = {"assets": [{"id": name, "capacity": 1} for name in "ab"], "periods": 30, "working_hours": 8}
    pair |= {"exclusions": [{"assets": ["a", "b"], "max_out": 0}], "demand": 2}
    blackout = {"start": "2027-01-10", "end": "2027-01-15"}
    assert dates(scheduled(case_of(*lines, **pair, blackouts=[blackout]))) == ["2027-01-15"] * 2
    assert len(set(dates(scheduled(case_of(*lines, **pair, crew_limit=1))))) == 2
    named = scheduled(case_of(*lines, **pair, blackouts=[blackout | {"tasks": ["look"]}]))
    assert dates(named) == ["2027-01-16"] * 2


def test_a_dropped_routine_gets_no_job_and_the_others_their_new_frequency():
    case = maintopt.load_case(REFERENCE / "pumps.yaml")
    jobs = Counter((job.asset, job.task) for job in maintopt.schedule_jobs(case).jobs)
    lines = [(row.asset, each) for row in maintopt.plan(case).steps[0].rows for each in row.routines]
    assert {each.change for _, each in lines} >= {"drop", "keep"}
    for asset, each in lines:
        expected = asset.hours_per_year / each.interval if each.interval else 0
        assert abs(jobs[asset.id, each.name] - expected) < (1.1 if expected else 1e-9)


@pytest.mark.parametrize("dated", [None, "monthly", "1 y"])
def test_undated_routines_are_spread_and_those_of_an_asset_fall_together(dated):
    every = ["monthly", "3 months", "1 y", "1 week", "4 weeks"]
    lines = [routine(each, each, **({"last_done": "2026-12-20"} if each == dated else {})) for each in every]
    answer = scheduled(case_of(*lines, assets=[{"id": f"a{n}"} for n in range(24)]))
    for asset in (f"a{n}" for n in range(24)):
        month, quarter, year, week, four = (set(dates(answer, each, "due", asset)) for each in every)
        assert year < quarter < month and four < week
        assert (len(year), len(quarter), len(month)) == (1, 4, 12)
    if dated != "1 y":
        assert max(Counter(day[5:7] for day in dates(answer, "1 y")).values()) <= 4


def test_an_undated_weekly_routine_is_due_on_a_working_day():
    case = case_of(
        routine(every="weekly"), assets=[{"id": f"a{n}"} for n in range(10)], working_days="Mon-Fri"
    )
    days = {date.fromisoformat(day).weekday() for day in dates(scheduled(case), key="due")}
    assert days == {0, 1, 2, 3, 4}


def test_a_max_interval_in_months_allows_the_long_months():
    answer = scheduled(case_of(routine(last_done="2026-12-15", max_interval="1 month")))
    assert dates(answer) == [f"2027-{month:02}-15" for month in range(1, 13)]


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_accepts_any_pm_list(seed):
    case = random_list(random.Random(seed))
    answer = scheduled(case)
    accept(case, answer)
    for line in case["routines"]:
        due = dates(answer, line["name"], "due", line["applies_to"])
        done = date.fromisoformat(line.get("last_done", "2000-01-01"))
        rhythm = [str(after(done, line["current_interval"], n)) for n in range(1, 12)]
        assert due
        if line["counts_from"] == "due" and "max_interval" not in line and rhythm[0] >= "2027-01-04":
            assert due == [day for day in rhythm if day < "2027-04-24"]


def test_the_checker_refuses_a_date_past_max_interval():
    line = routine(every="1 months", applies_to="a", tolerance="5 d", last_done="2026-12-15")
    answer = scheduled(case_of(line, working_days="Mon-Fri"))
    with pytest.raises(Broken, match="passes its max_interval"):
        accept(case_of(line | {"max_interval": "1 months"}, working_days="Mon-Fri"), answer)


def test_the_files_name_each_routine(tmp_path):
    lines = routine("grease, all points", online=True), routine("filter", "quarterly", trade="fitter")
    case = case_of(*lines, assets=[{"id": f"a{n}"} for n in range(41)], periods=59, start="2027-01-01")
    (tmp_path / "case.yaml").write_text(json.dumps({"format": 1, **case}), encoding="utf-8")
    done = run("schedule", tmp_path, "--out", tmp_path / "out")
    assert "grease, all points 41 41" in done.words
    with (tmp_path / "out" / "jobs.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    events = Calendar.from_ical((tmp_path / "out" / "schedule.ics").read_bytes()).walk("VEVENT")
    assert len({str(event["uid"]) for event in events}) == len({row["id"] for row in rows}) == len(rows)
    assert sum("keeps running" in event["description"] for event in events) == 82


def pair(tolerance, **section):
    """Two pumps of which one must run. Each has three offline routines, and all six fall due on one day."""
    lines = [
        routine(name, every, applies_to=asset, trade=trade, duration=3, tolerance=tolerance, due_on=due_on)
        for asset, due_on in (
            ("a", "2027-01-12"),
            ("b", "2027-01-13" if tolerance == "0 d" else "2027-01-12"),
        )
        for name, every, trade in (
            ("oil", "1 months", "x"),
            ("seal", "3 months", "x"),
            ("motor", "3 months", "y"),
        )
    ]
    limits = {"exclusions": [{"assets": ["a", "b"], "max_out": 1}], "periods": 120, "working_hours": 8}
    return case_of(*lines, assets=[{"id": name, "capacity": 5} for name in "ab"], **limits | section)


@pytest.mark.parametrize("objective", ["min_shift", "level_crew", "level_reserve"])
@pytest.mark.parametrize("tolerance", ["0 d", "3 d"])
def test_routines_that_fall_due_together_share_one_outage(tolerance, objective):
    case = pair(tolerance, objective=objective, demand=5, crews=[{"trade": "x", "people": 1}])
    answer = scheduled(case)
    accept(case, answer)
    assert len(answer["jobs"]) == 16 and len({(job["asset"], job["start"]) for job in answer["jobs"]}) == 8


@pytest.mark.parametrize("hours", [[5] * 120, [5] * 119 + [8]])
def test_routines_come_one_at_a_time_where_the_crew_cannot_do_them_together(hours):
    case = pair("3 d", crews=[{"trade": "x", "hours": hours}])
    answer = scheduled(case)
    accept(case, answer)
    assert not set(dates(answer, "oil")) & set(dates(answer, "seal"))
