"""A year of an invented plant, with late work, missed work, breakdowns and a new export each month."""

import random
from collections import defaultdict
from datetime import timedelta

from maintopt.schedule.horizon import months_after
from tests.schedule.updating.plant import (
    CYCLE,
    START,
    Store,
    a_month,
    booked,
    events_in,
    plant,
    pumps,
    routine,
    scheduled,
)


def by_series(jobs):
    found = defaultdict(list)
    for job in jobs:
        found[job.work.series].append(job)
    return found


def check_month(before, after, start, done, upset, renewed):
    earlier, later, done_ids = by_series(before.jobs), by_series(after.jobs), {job.id for job in done}
    listed = defaultdict(set)
    for change in after.changes:
        listed[change.change].add(change.previous_id)
        assert change.reason
    # No done job is booked again.
    assert listed["done"] == done_ids
    assert not done_ids & {job.id for job in after.jobs}
    for name, jobs in earlier.items():
        still_open, now = [job for job in jobs if job.id not in done_ids], later[name]
        if name in renewed:
            assert [job.task for job in now[:3]] == CYCLE[:3] and (now[0].due - start).days > 30
        elif still_open:
            # No due job is lost: the first that is open comes next, and at once if its day has passed.
            assert now[0].task == still_open[0].task
            if still_open[0].start < start:
                assert still_open[0].id in listed["overdue"] and (now[0].start - start).days < 21
            tasks = [job.task for job in now]
            assert name[0] == "P" or any(tasks == (CYCLE * 9)[n : n + len(tasks)] for n in range(5))
        # With no news no date moves.
        if name not in upset:
            assert [job.start for job in now[: len(still_open)]] == [job.start for job in still_open], name


def play(folder, seed, months=12, settings=None, calendars=True, **luck):
    rng, orders, settings = random.Random(seed), [], settings or {}
    result, store, forgetful = scheduled(plant(orders, START, **settings), folder), Store(), Store()
    store.apply(events_in(folder)), forgetful.apply(events_in(folder))
    seen, events = set(), []
    for month in range(1, months + 1):
        start = months_after(START, month)
        new, done, upset = a_month(result, start, rng, **luck)
        orders += new
        before, result = result, scheduled(plant(orders, start, **settings), folder, previous=folder)
        renewed = {each["asset"] for each in new if each["kind"] == "CM"}
        check_month(before, result, start, done, upset, renewed)
        seen |= {change.change for change in result.changes}
        if calendars:
            store.apply(events := events_in(folder))
            assert store.jobs() == booked(result)
            if month % 3 == 0:
                forgetful.apply(events)
                assert forgetful.jobs() == booked(result)
    again = scheduled(plant(orders, start, **settings), folder, previous=folder)
    assert booked(again) == booked(result) and not again.changes
    assert events_in(folder) == events
    return seen


def test_twelve_months_lose_no_job_book_none_twice_and_leave_the_calendar_right(tmp_path):
    assert play(tmp_path, seed=1) == {"done", "overdue", "moved", "new", "cancelled"}


def test_on_a_line_only_the_pms_with_news_change_their_stops(tmp_path):
    rng, names, orders = random.Random(2), ["P1", "P2", "P3"], []
    kinds = [("seal", "3 months", "due", 200), ("belt", "2 months", "completion", 150)]
    pms = [
        routine(
            task,
            every,
            applies_to=name,
            counts_from=counts,
            last_done=START - timedelta(rng.randint(1, most)),
        )
        for name in names
        for task, every, counts, most in kinds
    ]

    def line(start):
        case = pumps(*pms, assets=names, orders=orders, start=start, periods=150, working_days="Mon-Fri")
        return case | {"plan": {"lines": [{"name": "L", "assets": names, "shared_stops": True}]}}

    result = scheduled(line(START), tmp_path)
    for start in (months_after(START, month) for month in (1, 2, 3, 4)):
        new, done, upset = a_month(result, start, rng, breakdowns=0)
        orders += new
        before, result = result, scheduled(line(start), tmp_path, tmp_path)
        starts = {(job.work.series, job.start) for job in result.jobs}
        calm = [job for job in before.jobs if job not in done and job.work.series not in upset]
        assert calm and {(job.work.series, job.start) for job in calm} <= starts
