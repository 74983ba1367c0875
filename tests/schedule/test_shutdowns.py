"""Blackouts, seasons and days off that are longer than a job's tolerance."""

import random
from datetime import date, timedelta

import pytest

from maintopt.errors import InputError
from tests.schedule.pm_lists import accept, after, case_of, dates, fault, random_list, routine, scheduled

SEASON = {"start": "2026-10-01", "end": "2027-03-31"}


def put_off(answer):
    return [(each["due"], each["to"]) for each in answer["deferred"]]


def test_a_shutdown_defers_a_weekly_job_or_skips_it_for_the_next():
    answer = scheduled(fault("xmas"))
    assert dates(answer)[:3] == ["2026-12-21", "2027-01-03", "2027-01-10"]
    assert "Deferred, since a blackout is longer than the tolerance: a/2026-12-28" in answer["words"]
    answer = scheduled(fault("xmas", basis="calendar"))
    assert dates(answer)[:3] == ["2026-12-21", "2027-01-04", "2027-01-11"]
    assert put_off(answer) == [("2026-12-28", None)] and "not charged" in answer["words"]


@pytest.mark.parametrize(("policy", "following"), [({}, "2027-05-31"), ({"basis": "calendar"}, "2027-05-15")])
def test_a_season_defers_one_job_and_skips_the_rest(policy, following):
    answer = scheduled(fault("season", **policy))
    assert dates(answer)[:2] == ["2027-04-01", following]
    assert [to for _, to in put_off(answer)] == ["2027-04-01", None, None]
    assert answer["jobs"][0]["cost"] == 100 and answer["jobs"][0]["id"] == answer["deferred"][0]["id"]


def test_a_yearly_season_comes_back_and_a_job_due_in_it_is_still_done_every_year():
    line = routine(every="yearly", last_done="2026-02-10")
    season = {"start": "2020-10-01", "end": "2021-02-28", "yearly": True}
    answer = scheduled(case_of(line | {"tolerance": 0}, blackouts=[season], periods=1000))
    assert dates(answer) == ["2027-03-01", "2028-03-01", "2029-03-01"]
    with pytest.raises(InputError, match="must end within a year"):
        scheduled(case_of(line, blackouts=[season | {"end": "2022-02-28"}]))


def test_a_blackout_to_the_end_of_the_horizon_skips_its_jobs():
    case = case_of(routine(last_done="2026-08-20"), start="2026-09-01", periods=120, blackouts=[SEASON])
    answer = scheduled(case)
    assert dates(answer) == ["2026-09-20"]
    assert put_off(answer) == [(f"2026-{month}-20", None) for month in (10, 11, 12)]


@pytest.mark.parametrize(
    ("most", "first"), [("7 months", "2027-04-01"), ("200 d", "2027-04-01"), ("197 d", "2026-09-30")]
)
def test_a_job_is_deferred_only_as_far_as_max_interval_allows(most, first):
    line = routine(every="2 months", last_done="2026-09-15", max_interval=most)
    assert dates(scheduled(case_of(line, start="2026-09-16", blackouts=[SEASON])))[0] == first


def test_the_backlog_after_a_season_may_take_longer_than_the_tolerance():
    line = routine(
        every="2 months", last_done="2026-09-15", duration=24, tolerance="1 d", counts_from="completion"
    )
    assets = [{"id": f"a{n}"} for n in range(6)]
    answer = scheduled(
        case_of(line, assets=assets, start="2026-09-16", periods=220, blackouts=[SEASON], crew_limit=1)
    )
    assert dates(answer) == [f"2027-04-0{day}" for day in range(1, 7)]


def test_blackouts_on_either_side_of_a_gap_leave_a_schedule():
    case = fault("xmas", interval="30 d")
    case["schedule"] |= {"periods": 80}
    closed = [{"start": "2027-01-10", "end": "2027-01-20"}, {"start": "2027-02-01", "end": "2027-02-15"}]
    case["schedule"]["blackouts"] = closed
    assert dates(scheduled(case)) == ["2027-01-09", "2027-02-16"]


@pytest.mark.parametrize("as_routine", [False, True])
@pytest.mark.parametrize(("period", "periods"), [("1 d", 28), ("1 week", 4)])
def test_a_daily_task_is_not_charged_for_days_off(as_routine, period, periods):
    case = fault("daily")
    case["schedule"] |= {"period": period, "periods": periods}
    if as_routine:
        case = case_of(routine(every="daily", duration=0.5, last_done="2027-01-03"), **case["schedule"])
    answer = scheduled(case)
    assert len(answer["jobs"]) == (16 if period == "1 d" else 4)
    assert (sum(dates(answer, key="cost")), sum(dates(answer, key="labour_hours"))) == (1600, 8)
    assert "skipped and not charged" in answer["words"]


def test_weeks_of_holidays_leave_one_visit_and_name_the_others():
    holidays = [str(date(2027, 1, 16) + timedelta(n)) for n in range(23)]
    answer = scheduled(
        case_of(routine(every="weekly", last_done="2026-12-28"), holidays=holidays, periods=40)
    )
    assert dates(answer, key="cost") == [100] * 4
    assert put_off(answer) == [("2027-01-25", None), ("2027-02-01", None)]


@pytest.mark.parametrize("seed", range(12))
def test_any_shutdown_leaves_a_schedule_that_accounts_for_every_date(seed):
    draw = random.Random(seed)
    case, first = random_list(draw), date(2027, 1, 4) + timedelta(draw.randint(-5, 60))
    case["routines"] = [{k: v for k, v in line.items() if k != "max_interval"} for line in case["routines"]]
    case["schedule"]["blackouts"] = [
        {"start": str(first), "end": str(first + timedelta(draw.randint(5, 70)))}
    ]
    answer = scheduled(case)
    accept(case, answer, [each["id"] for each in answer["deferred"]])
    listed = {each["id"] for each in (*answer["jobs"], *answer["deferred"])}
    for line in (line for line in case["routines"] if line["counts_from"] == "due" and "last_done" in line):
        rhythm = [
            after(date.fromisoformat(line["last_done"]), line["current_interval"], n) for n in range(1, 12)
        ]
        ids = {f"{line['applies_to']}/{line['name']}/{day}" for day in rhythm if str(day) < "2027-04-24"}
        assert str(rhythm[0]) < "2027-01-04" or ids <= listed


def test_a_task_of_twice_a_day_names_each_skipped_day_once():
    line = routine(every="12 h", last_done="2027-01-03", duration=1)
    answer = scheduled(case_of(line, holidays=["2027-01-06", "2027-01-07"], periods=7))
    assert put_off(answer) == [("2027-01-06", None), ("2027-01-07", None)]


def test_the_result_gives_the_worth_of_visits_that_days_off_and_a_shutdown_skip():
    shut = [{"start": "2027-01-11", "end": "2027-01-12"}]
    answer = scheduled(case_of(routine(every="daily"), working_days="Mon-Fri", blackouts=shut, periods=19))
    assert len(answer["jobs"]) == 19 - 6
    assert "charge for 6 skipped visits" in answer["words"]
    assert "still count them as done, at 600 and 12 h of labour" in answer["words"]
