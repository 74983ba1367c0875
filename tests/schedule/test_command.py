"""`maintopt schedule` as a planner meets it."""

import csv
import json
from datetime import date, datetime

import pytest
from icalendar import Calendar

from tests.running import run
from tests.schedule.instances import write
from tests.support import CASES, REFERENCE

JOBS = [
    {
        "id": "j1",
        "asset": "u1",
        "capacity": 555,
        "earliest": 1,
        "latest": 20,
        "periods": 3,
        "crew": [10, 10, 5],
    },
    {"id": "j2", "asset": "u2", "capacity": 555, "earliest": 1, "latest": 40, "periods": 2, "crew": [15, 15]},
]
SECTION = {"start": "2027-01-04", "period": "1 week", "periods": 52, "crew_limit": 20, "jobs": JOBS}


@pytest.fixture
def schedule(tmp_path):
    return lambda *flags, **changes: run("schedule", write(tmp_path, SECTION | changes), *flags)


def events(folder):
    return {
        str(e["uid"]): e for e in Calendar.from_ical((folder / "schedule.ics").read_bytes()).walk("VEVENT")
    }


def test_the_json_holds_the_fixed_keys(schedule):
    answer = schedule("--json", objective="level_reserve", demand=400, reserve_margin=0.15).json
    assert (answer["status"], answer["reason"]) == ("optimal", None)
    assert answer["objective"] == answer["bound"] == 47 * 710**2 + 5 * 155**2
    assert {"id", "asset", "task", "start_period", "start", "end"} <= answer["jobs"][0].keys()


def test_the_terminal_shows_months_by_asset(schedule):
    lines = schedule(jobs=[{**JOBS[0], "earliest": 8, "task": "overhaul"}]).out.splitlines()
    assert next(line for line in lines if line.startswith("Asset")).split()[:4] == [
        "Asset",
        "Jan",
        "Feb",
        "Mar",
    ]
    assert next(line for line in lines if line.startswith("u1")).split()[:5] == ["u1", ".", "O", "~", "."]


def test_the_files_agree_and_a_job_that_moves_keeps_its_event(schedule, tmp_path):
    jobs = [{**JOBS[0], "asset": "=Котёл; 1,\nnorth"}, JOBS[1]]
    first, second = tmp_path / "first", tmp_path / "second"
    assert schedule("--out", first, jobs=jobs).status == 0
    schedule("--out", second, jobs=jobs, pins=[{"job": "j1", "start": "2027-03-03"}])
    before, after = events(first), events(second)
    assert before.keys() == after.keys() and len(after) == 2
    (moved,) = (event for event in after.values() if event["summary"] == "=Котёл; 1,\nnorth: j1")
    assert (moved.start, moved.end) == (date(2027, 3, 1), date(2027, 3, 22))
    with (second / "jobs.csv").open(encoding="utf-8-sig", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["id"] == "j1")
    assert (row["asset"][:2], row["start"], row["end"], row["labour_hours"]) == (
        "'=",
        "2027-03-01",
        "2027-03-21",
        "4200.0",
    )


def test_months_are_calendar_months_and_shifts_have_times(schedule, tmp_path):
    job = [{"id": "j", "earliest": 2}]
    (placed,) = schedule("--json", start="2027-01-01", period="1 month", periods=12, jobs=job).json["jobs"]
    assert (placed["start"], placed["end"]) == ("2027-02-01", "2027-02-28")
    (placed,) = schedule("--json", "--out", tmp_path / "o", period="8 h", jobs=job).json["jobs"]
    assert (placed["start"], placed["end"]) == ("2027-01-04T08:00", "2027-01-04T16:00")
    assert [event.end for event in events(tmp_path / "o").values()] == [datetime(2027, 1, 4, 16)]


def test_a_clash_names_its_periods_its_limit_and_the_least_extra_crew(schedule, tmp_path):
    jobs = [{**job, "earliest": 5, "latest": 6} for job in JOBS]
    done = schedule("--out", tmp_path / "o", jobs=jobs)
    assert done.status == 3 and not (tmp_path / "o" / "schedule.ics").exists()
    assert "breaks crew_limit in period 6" in done.words
    assert "The least extra crew that would do is 5 more people" in done.words
    assert schedule(jobs=jobs, crew_limit=25).status == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand": 600}, "No extra crew would do"),
        ({"demand": 1200}, "90 short even with nothing down"),
        ({"jobs": [{**JOBS[0], "earliest": 51, "latest": 52}]}, '"j1" cannot end within the horizon'),
        ({"jobs": [{**JOBS[0], "earliest": 60, "latest": 70}]}, '"j1" cannot end within the horizon'),
        ({"jobs": [{**job, "asset": "u", "latest": 2} for job in JOBS]}, '"j2" cannot follow'),
        ({"exclusions": [{"assets": ["u1", "u2"], "max_out": 0}]}, "the exclusion of u1, u2"),
    ],
)
def test_no_schedule_is_explained(schedule, changes, words):
    done = schedule("--json", **changes)
    assert (done.status, done.json["status"]) == (3, "infeasible") and words in done.json["reason"]


def job(**changes):
    return {"jobs": [{**JOBS[0], **changes}, JOBS[1]]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (job(id="j2"), 'Duplicate id "j2"'),
        (job(earliest=30), "before the earliest"),
        (job(crew=[1, 2]), "2 crew sizes, but the job takes 3"),
        (job(duration=4), "not both"),
        (job(asset="u2", capacity=5), "Give it one value"),
        (job(capacity=1e200), "Use a larger unit"),
        (job(earliest=46_000, latest=46_100), "not a date"),
        ({"jobs": []}, "There are no jobs"),
        ({"crew_limit": [1, 2]}, "2 values, but 52 periods"),
        ({"exclusions": [{"assets": ["u1", "uu2"]}]}, 'Did you mean "u2"'),
        ({"pins": [{"job": "j11", "period": 1}]}, 'Did you mean "j1"'),
        ({"pins": [{"job": "j1", "start": "2030-01-01"}]}, "outside the schedule"),
        ({"blackouts": [{"start": "2027-02-02", "end": "2027-02-01"}]}, "Swap them"),
        ({"blackouts": [{"start": "2027-02-02", "tasks": ["paint"]}]}, 'No task is named "paint"'),
        ({"working_days": "Mon-Fry"}, "not a day of the week"),
        ({"period": "8 h", "working_hours": 8}, "not whole days"),
        ({"period": "50 y"}, "100 years"),
        ({"reserve_margin": 0.1}, "Give demand or load"),
        ({"objective": "min_risk", "demand": 1}, "forced_outage_rate"),
        ({"objective": "level_reserve", "jobs": [{"id": "a"}]}, "needs capacities"),
        ({"load": [{"load": 5}]}, "The load covers"),
        ({"period": "1 h", "periods": 20_000, "jobs": [{"id": "a", "periods": 5000}]}, "Use a longer period"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_remedy(schedule, changes, words):
    done = schedule(**changes)
    assert done.status == 2 and words in done.words and "jobs.yaml" in done.words


@pytest.mark.parametrize("flags", [("--objective", "level"), ("--time-limit", "0"), ("--time-limit", "nan")])
def test_a_bad_flag_is_named(schedule, flags):
    done = schedule(*flags)
    assert done.status == 2 and flags[0] in done.err


def test_a_misspelt_trade_does_not_lift_a_limit_in_silence(schedule):
    done = schedule(crew_limit=None, crews=[{"trade": "fitters", "people": 1}], **job(trade="fiters"))
    assert 'No crew limits the jobs of the trade "fiters". Did you mean "fitters"?' in done.words


@pytest.mark.parametrize(
    ("days", "first"), [("Sat-Sun", 9), ("пт–пн", 4), ("Wednesday, Thu", 6), ("tue to fri", 5)]
)
def test_working_days_are_read_as_people_write_them(schedule, days, first):
    assert schedule("--json", working_days=days).json["jobs"][0]["start"] == f"2027-01-0{first}"


def test_jobs_of_one_asset_keep_their_order_unless_their_windows_forbid_it(schedule):
    jobs = [{"id": "late", "asset": "u", "earliest": 9}, {"id": "early", "asset": "u"}]
    assert [job["id"] for job in schedule("--json", jobs=jobs).json["jobs"]] == ["late", "early"]
    answer = schedule("--json", jobs=[jobs[0], {**jobs[1], "latest": 3}]).json
    assert [job["id"] for job in answer["jobs"]] == ["early", "late"] and "order listed" in answer[
        "warnings"
    ][0]


def test_a_case_needs_no_schedule_section_but_needs_a_plan(tmp_path):
    assert run("schedule", REFERENCE / "drives.yaml", "--json").json["jobs"]
    text = (REFERENCE / "drives.yaml").read_text(encoding="utf-8").replace("budget: 80000", "budget: 10")
    (tmp_path / "case.yaml").write_text(text, encoding="utf-8")
    done = run("schedule", tmp_path)
    assert done.status == 3 and "There is no plan to schedule" in done.words


def test_a_plan_writes_its_schedule_and_its_cycles(tmp_path):
    done = run("plan", CASES / "heating-plant", "--full", "--out", tmp_path)
    assert "O-I-I-R1-I-I-R2-I-I-R3-I-I-O" in done.out and "Jobs by month" in done.out
    jobs = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))["schedule"]["jobs"]
    assert len(events(tmp_path)) == len(jobs) == len((tmp_path / "jobs.csv").read_text().splitlines()) - 1
