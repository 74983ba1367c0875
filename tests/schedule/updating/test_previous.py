"""A schedule that goes on from an earlier one."""

import datetime as dt
import json
import shutil
from pathlib import Path

import pytest
import yaml

import maintopt
from tests.running import run
from tests.schedule.updating.plant import (
    START,
    Store,
    boilers,
    booked,
    dates,
    day,
    events_in,
    order,
    pumps,
    routine,
    scheduled,
    warned,
)

FEBRUARY = day("2027-02-01")
RELEASED = Path(__file__).parent / "released"
GREASE = routine("grease", "monthly", last_done="2026-12-15")


def changes(result, *kinds):
    return [
        (each.change, each.previous_id, str(each.start)) for each in result.changes if each.change in kinds
    ]


def uids(folder):
    return {each["job"]: each["uid"] for each in events_in(folder) if each["status"] != "CANCELLED"}


@pytest.mark.parametrize(
    ("counts_from", "done", "due", "start"),
    [
        ("due", "2027-01-25", "2027-02-15", "2027-02-15"),
        ("completion", "2027-01-17", "2027-02-17", "2027-02-15"),  # the earlier day still serves
        ("completion", "2027-01-25", "2027-02-25", "2027-02-25"),
    ],
)
def test_late_work_moves_what_counts_from_it_and_the_job_keeps_its_event(
    tmp_path, counts_from, done, due, start
):
    pm = GREASE | {"counts_from": counts_from}
    scheduled(pumps(pm, periods=90), tmp_path)
    before = uids(tmp_path)
    result = scheduled(
        pumps(pm, orders=[order("P1", "grease", done)], start=FEBRUARY, periods=90), tmp_path, tmp_path
    )
    assert (dates(result, key="due")[0], dates(result)[0]) == (due, start)
    assert changes(result, "done") == [("done", "P1/grease/2027-01-15", done)]
    assert uids(tmp_path)[f"P1/grease/{due}"] == before["P1/grease/2027-02-15"]


def test_a_job_that_waits_within_its_tolerance_is_not_overdue(tmp_path):
    pm, closed = (
        routine("grease", "monthly", last_done="2026-12-31"),
        {"holidays": ["2027-01-28", "2027-01-29"], "working_days": "Mon-Fri"},
    )
    before = scheduled(pumps(pm, **closed), tmp_path)
    after = scheduled(pumps(pm, start=FEBRUARY, **closed), previous=tmp_path)
    assert dates(before)[0] == "2027-02-01" and dates(after)[:12] == dates(before) and not after.overdue


def test_undated_assets_do_not_slide_and_lose_no_job(tmp_path):
    pms, assets = [routine("grease", "3 months"), routine("seal", "3 y")], [f"P{n}" for n in range(6)]
    long = scheduled(pumps(*pms, assets=assets), tmp_path)
    later = scheduled(pumps(*pms, assets=assets, start=FEBRUARY), previous=tmp_path)
    now = {job.id: job for job in later.jobs}
    assert any(job.start < FEBRUARY for job in long.jobs)
    assert all(now[job.id].start == max(job.start, FEBRUARY) for job in long.jobs)
    assert all(now[job.id].overdue == (job.start < FEBRUARY) for job in long.jobs)


def test_a_frozen_stretch_holds_a_job_beyond_its_tolerance(tmp_path):
    pm, late = GREASE | {"counts_from": "completion"}, [order("P1", "grease", "2027-01-25")]
    scheduled(pumps(pm), tmp_path)
    result = scheduled(pumps(pm, orders=late, start=FEBRUARY, frozen="3 weeks"), previous=tmp_path)
    assert dates(result)[:2] == ["2027-02-15", "2027-03-15"]
    barred = {"frozen": "3 weeks", "blackouts": [{"start": "2027-02-15"}]}
    result = scheduled(pumps(pm, orders=late, start=FEBRUARY, **barred), previous=tmp_path)
    assert "frozen stretch does not hold" in warned(result)


def test_a_tighter_limit_moves_only_what_it_must(tmp_path):
    assets = [f"P{n}" for n in range(3)]
    scheduled(pumps(GREASE | {"duration": 24}, assets=assets, periods=30), tmp_path)
    result = scheduled(
        pumps(GREASE | {"duration": 24}, assets=assets, periods=30, crew_limit=2), previous=tmp_path
    )
    (moved,) = result.changes
    assert abs((moved.start - moved.previous_start).days) == 1 and "limits" in moved.reason
    assert result.objective == 1


def test_a_pin_goes_with_its_job_and_is_spent_when_its_day_has_passed(tmp_path):
    pm = GREASE | {"counts_from": "completion"}
    pins = [
        {"job": "P1/grease/2027-01-15", "start": "2027-01-14"},
        {"job": "P1/grease/2027-03-14", "start": "2027-03-20"},
    ]
    scheduled(pumps(pm, pins=pins), tmp_path)
    case = pumps(pm, orders=[order("P1", "grease", "2027-01-22")], start=FEBRUARY, pins=pins)
    for previous in (None, tmp_path, tmp_path):
        result = scheduled(case, previous, previous)
        assert dates(result)[:2] == ["2027-02-22", "2027-03-20"] and "day has passed" in warned(result)


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_job_marked_done_counts_once_when_the_log_has_it_too(tmp_path, goes_on):
    typed, previous = {"last_task_date": "2026-12-01", "last_task_place": 1}, tmp_path if goes_on else None
    first = scheduled(boilers(asset=typed), tmp_path).jobs[0]
    mark = [{"job": first.id, "start": first.start, "done": True}]
    for orders in ([], [order("B1", "inspection", first.start + dt.timedelta(1))]):
        result = scheduled(boilers(orders, FEBRUARY, typed, pins=mark), previous, previous)
        assert result.jobs[0].task == "repair" and (result.jobs[0].start - first.start).days in (50, 51)


def test_dropped_pms_and_listed_jobs_are_cancelled_even_if_no_job_is_left(tmp_path):
    store, job = Store(), {"id": "paint", "asset": "P1", "due": 40, "latest": 50}
    scheduled(pumps(GREASE, periods=60, jobs=[job])).save(tmp_path)
    store.apply(events_in(tmp_path))
    done = [{"job": "paint", "start": "2027-01-02", "done": True}]
    result = maintopt.schedule_jobs(
        pumps(routine("seal", "5 y", last_done="2026-01-01"), periods=60, jobs=[job], pins=done),
        previous=tmp_path,
    )
    with pytest.warns(UserWarning, match="jobs.csv"):
        result.save(tmp_path)
    store.apply(events_in(tmp_path))
    assert [each.change for each in result.changes] == ["done", "cancelled", "cancelled"] and not store.jobs()
    assert len((tmp_path / "job_changes.csv").read_text(encoding="utf-8").splitlines()) == 4


@pytest.mark.parametrize(("failures", "fits"), [(1, True), (6, False)])
def test_new_failures_are_held_against_the_plan(tmp_path, failures, fits):
    old = [order("B1", "overhaul", "2027-01-03")]
    scheduled(boilers(old), tmp_path)
    rate = maintopt.plan(boilers(old)).steps[0].rows[0].failures
    new = [order("B1", "leak", day("2027-12-31") - dt.timedelta(40 * n), "CM") for n in range(failures)]
    result = scheduled(boilers(old + new, day("2028-01-01")), previous=tmp_path)
    count = result.new_failures[0]
    assert (count.failures, count.fits) == (failures, fits)
    assert count.expected == pytest.approx(rate * 362 / 365, rel=1e-4)
    assert ("no longer fit" in warned(result)) != fits


def test_a_released_calendar_keeps_its_dates_and_its_events(tmp_path):
    shutil.copy(RELEASED / "schedule.ics", tmp_path)
    case, store = yaml.safe_load((RELEASED / "case.yaml").read_text(encoding="utf-8")), Store()
    store.apply(before := events_in(tmp_path))
    released = uids(tmp_path)
    assert booked(scheduled(case, previous=tmp_path)) == store.jobs()
    done = [each for each in before if each["start"] < FEBRUARY]
    tasks = {job.id: job for job in scheduled(case).jobs}
    case["history"] = {}
    case["history"]["orders"] = [
        order(tasks[each["job"]].asset, tasks[each["job"]].task, each["start"], end=f"{each['end']} 11:00")
        for each in done
    ]
    case["schedule"]["start"] = FEBRUARY
    result = scheduled(case, tmp_path, tmp_path)
    store.apply(events_in(tmp_path))
    assert store.jobs() == booked(result) and not changes(result, "moved", "overdue", "cancelled")
    assert len(changes(result, "done")) == len(done) and uids(tmp_path).items() >= {
        (each["job"], released[each["job"]]) for each in before if each not in done
    }


def test_the_command_goes_on_in_one_folder_and_keeps_it_through_a_run_with_no_schedule(tmp_path):
    out, file = tmp_path / "out", tmp_path / "case.json"

    def ran(case):
        file.write_text(json.dumps(case, default=str), encoding="utf-8")
        return run("plan", file, "--previous", out, "--out", out, "--json")

    name = 'P\\N 1%, "é"; a: b'
    assert "no such folder" in ran(pumps(GREASE, assets=[name])).err
    scheduled(pumps(GREASE, assets=[name], periods=60), out)
    kept = (out / "schedule.ics").read_bytes()
    ran(pumps(GREASE, assets=[name], periods=60, crew_limit=0))
    assert (out / "schedule.ics").read_bytes() == kept
    answer = json.loads(
        ran(
            pumps(
                GREASE,
                assets=[name],
                orders=[order(name, "grease", "2027-01-15")],
                start=FEBRUARY,
                periods=30,
            )
        ).out
    )
    assert [(each["change"], each["asset"]) for each in answer["schedule"]["changes"]] == [("done", name)]


@pytest.mark.parametrize(
    ("spoil", "told"),
    [
        (lambda text: text[:-40], "cut short"),
        (lambda text: text.replace("maintopt//", "Other//"), "no calendar of maintopt"),
        (lambda text: text.replace("DTSTART", "X"), "damaged"),
        (
            lambda text: text.replace("P1", "Q7").replace("X-WR-CALNAME:", "X-WR-CALNAME:Other"),
            "another plant",
        ),
    ],
)
def test_a_calendar_that_cannot_serve_is_refused(tmp_path, spoil, told):
    scheduled(pumps(GREASE, periods=30), tmp_path)
    file = tmp_path / "schedule.ics"
    file.write_text(spoil(file.read_text(encoding="utf-8").replace("\n ", "")), encoding="utf-8")
    with pytest.raises(maintopt.InputError, match=told):
        maintopt.schedule_jobs(pumps(GREASE), previous=tmp_path)


def test_a_lines_stops_keep_their_dates_their_jobs_and_their_events(tmp_path):
    def line(orders, start):
        pms = routine("belt", "monthly"), routine("bearing", "3 months"), routine("seal", "1 y")
        case = pumps(*pms, assets=["P1", "P2"], orders=orders, start=start, working_days="Mon-Fri")
        return case | {"plan": {"lines": [{"name": "L", "assets": ["P1", "P2"], "shared_stops": True}]}}

    before, store = scheduled(line([], START), tmp_path), Store()
    store.apply(events_in(tmp_path))
    orders = [order(job.asset, job.task, job.start) for job in before.jobs if job.start < FEBRUARY]
    after = scheduled(line(orders, FEBRUARY), tmp_path, tmp_path)
    store.apply(events_in(tmp_path))
    assert orders and {each.change for each in after.changes} == {"done", "new"}
    assert {each for each in booked(before) if each[1] >= FEBRUARY} <= set(booked(after))
    assert store.jobs() == booked(after)


def test_weeks_that_begin_on_another_day_are_pointed_out(tmp_path):
    scheduled(pumps(GREASE, period="1 week"), tmp_path)
    result = scheduled(pumps(GREASE, period="1 week", start=day("2027-01-07")), previous=tmp_path)
    assert "To keep their dates, start on 2027-01-04" in warned(result)


def test_an_earlier_plan_without_dates_serves_too(tmp_path):
    (tmp_path / "plan.json").write_text("{}", encoding="utf-8")
    result = scheduled(pumps(GREASE, period="1 week"), previous=tmp_path)
    assert [each.change for each in result.changes] == ["new"] * 12 and "gave no dates" in result.summary()


def test_a_new_frequency_counts_from_the_last_date_and_is_pointed_out(tmp_path):
    scheduled(pumps(GREASE, periods=120), tmp_path)
    result = scheduled(pumps(GREASE | {"current_interval": "2 months"}, periods=120), previous=tmp_path)
    assert dates(result) == ["2027-02-15", "2027-04-15"] and "another interval" in warned(result)
    assert [(each.change, each.id[-5:]) for each in result.changes] == [
        ("cancelled", "01-15"),
        ("cancelled", "03-15"),
    ]


def test_the_register_alone_can_tell_what_was_done(tmp_path):
    before = scheduled(boilers(asset={"last_task_date": "2026-12-01", "last_task_place": 5}), tmp_path).jobs
    typed = {"last_task_date": before[1].end, "last_task_place": 2}
    after = scheduled(boilers(asset=typed, start=day("2027-04-01")), previous=tmp_path).jobs
    assert [(job.task, job.start) for job in after[:3]] == [(job.task, job.start) for job in before[2:5]]


def test_a_bare_job_list_keeps_its_dates_when_a_job_is_added(tmp_path):
    def listing(count):
        jobs = [{"id": f"j{n}", "periods": 2, "crew": n + 1} for n in range(count)]
        return {
            "format": 1,
            "schedule": {"start": START, "periods": 12, "objective": "level_crew", "jobs": jobs},
        }

    before = scheduled(listing(3), tmp_path)
    after = scheduled(listing(4), previous=tmp_path)
    assert set(booked(before)) < set(booked(after)) and after.objective == 2 * (1 + 4 + 9 + 16)


def _line(orders=(), start=START, **schedule):
    pms = [
        routine("belt", "monthly", last_done="2026-12-05"),
        routine("seal", "2 months", last_done="2026-11-05", counts_from="completion"),
    ]
    stops = [{"repeat": "first Tuesday of each month"}]
    case = pumps(*pms, assets=["P1", "P2"], orders=orders, start=start, periods=200, stops=stops, **schedule)
    return case | {"plan": {"lines": [{"name": "L", "assets": ["P1", "P2"], "shared_stops": True}]}}


@pytest.fixture(scope="module")
def missed_in_a_stop(tmp_path_factory):
    """The earlier schedule's folder, the log without P1's seal, and the later jobs of that."""
    before = scheduled(_line(), folder := tmp_path_factory.mktemp("line"))
    missed, *later = (job for job in before.jobs if job.work.series == "P1/seal")
    done = [job for job in before.jobs if job.start < FEBRUARY and job is not missed]
    return folder, [order(job.asset, job.task, job.start) for job in done], later


def _seals(result):
    return [str(job.start) for job in result.jobs if job.work.series == "P1/seal"]


def test_a_frozen_stretch_holds_a_job_in_its_stop(missed_in_a_stop):
    folder, orders, later = missed_in_a_stop
    free, frozen = (
        scheduled(_line(orders, FEBRUARY, **own), previous=folder) for own in ({}, {"frozen": "6 weeks"})
    )
    assert _seals(free)[:2] == ["2027-02-02", "2027-04-06"]
    assert _seals(frozen)[:2] == ["2027-02-02", str(later[0].start)] and "frozen" not in warned(frozen)


def test_a_pin_in_a_stop_goes_with_its_job_or_is_set_aside(missed_in_a_stop):
    folder, orders, later = missed_in_a_stop
    late = [*orders, order("P1", "seal", "2027-01-20")]
    pins = [{"job": later[0].id, "start": "2027-04-06"}, {"job": "P2/seal/2028-05-05", "start": "2027-07-06"}]
    result = scheduled(_line(late, FEBRUARY, pins=pins), previous=folder)
    assert _seals(result)[0] == "2027-04-06"
    assert f"{later[0].id} (now P1/seal/2027-03-20)" in warned(result) and "no job is due near" in warned(
        result
    )
