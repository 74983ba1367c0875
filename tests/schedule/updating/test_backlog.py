"""Work that is late on the first day."""

import datetime as dt
from collections import Counter

import pytest

from tests.schedule.updating.plant import START, booked, pumps, routine, scheduled

NAMES = [f"P{n:02}" for n in range(26)]
WEEK = {"working_days": "Mon-Fri", "working_hours": 8}


def ago(days):
    return START - dt.timedelta(days)


def weekly_hours(jobs):
    hours = Counter()
    for job in jobs:
        hours[(job.start - START).days // 7] += job.labour_hours
    return hours


def shortened(**more):
    """Yearly PMs, a fortnight apart, that are now to be done every 13 weeks."""
    pm = routine("seal", "364 d", interval="91 d", **more)
    own = (pm | {"applies_to": name, "last_done": ago(14 * n + 1)} for n, name in enumerate(NAMES))
    return pumps(*own, assets=NAMES, periods=120, **WEEK)


def test_a_shorter_interval_is_phased_in_and_the_dates_then_stay(tmp_path):
    result = scheduled(shortened(), tmp_path)
    first = {job.asset: job.start for job in reversed(result.jobs)}
    assert not result.overdue and "phased in for 19 PMs" in result.summary()
    late = [first[name] for name in NAMES[7:]]
    assert late == sorted(late, reverse=True) and max(late) < START + dt.timedelta(91)
    assert all(first[name] <= ago(14 * n + 1 - 364) for n, name in enumerate(NAMES))
    assert max(weekly_hours(result.jobs).values()) <= 8  # the new usual week has 4 h
    assert booked(scheduled(shortened(), previous=tmp_path)) == booked(result)


def test_a_longest_wait_is_not_phased_in():
    assert len(scheduled(shortened(max_interval="100 d")).overdue) == 19


def test_a_pm_that_was_late_already_is_overdue_from_its_old_date():
    result = scheduled(pumps(routine("seal", "100 d", interval="30 d", last_done=ago(110)), periods=20))
    assert (result.overdue[0].missed[0], result.jobs[0].start) == (ago(10), START)


def neglected(**schedule):
    pms = [
        routine("grease", "4 weeks", online=True, last_done=ago(200)),
        routine("belts", "26 weeks", last_done=ago(400)),
        routine("statutory test", "1 y", last_done=ago(400), applies_to="P25"),
    ]
    return pumps(*pms, assets=NAMES, periods=120, **WEEK, **schedule)


def test_a_backlog_is_spread_at_the_usual_rate_and_keeps_its_dates(tmp_path):
    result, usual = scheduled(neglected(), tmp_path), 26 * 2 / 4 + 26 * 2 / 26
    late = [job for job in result.jobs if job.overdue]
    assert len(late) == 53 and max(weekly_hours(late).values()) <= usual + 4
    assert {job.start for job in late if job.task == "statutory test"} == {START}
    assert max((job.start - START).days for job in late if job.task == "grease") < 28
    assert f"spread until {max(job.start for job in late)}" in result.summary()
    for name in NAMES:
        starts = [job.start for job in result.jobs if (job.asset, job.task) == (name, "grease")]
        assert 14 <= (starts[1] - starts[0]).days <= 31
    again = scheduled(neglected(), previous=tmp_path)
    assert booked(again) == booked(result) and not again.changes


@pytest.mark.parametrize("limit", [{"crew_limit": 20}, {"crew_hours": 160}])
def test_a_given_crew_takes_the_backlog_as_fast_as_it_can(limit):
    assert {job.start for job in scheduled(neglected(**limit)).jobs if job.overdue} == {START}
