"""The jobs that a schedule section lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from maintopt.case.schedule.schema import ListedJob
from maintopt.schedule.problem import Job
from maintopt.study.schedule.work import Work, Worklist


def add_listed_jobs(worklist: Worklist, for_stops: Mapping[str, list[Work]]) -> None:
    """The jobs of an asset in `for_stops` are put there, for its line's stops to date."""
    by_asset: dict[str, list[ListedJob]] = defaultdict(list)
    for job in worklist.section.jobs:
        by_asset[job.asset or job.id].append(job)
    for asset, jobs in by_asset.items():
        if all(job.due for job in jobs):
            jobs.sort(key=lambda job: job.due or 0)
        works = [_work(worklist, asset, job) for job in jobs]
        if not _can_follow(works, worklist):
            by_window = sorted(works, key=lambda work: (work.job.latest, work.job.earliest))
            if _can_follow(by_window, worklist):
                works = by_window
                worklist.problems.warn(
                    f'The jobs of "{asset}" cannot be done in the order listed, '
                    "so they follow their windows.",
                    jobs[0].place("id"),
                )
        if asset in for_stops:
            for_stops[asset].extend(works)
        else:
            worklist.add_chain(works, listed=True)


def _work(worklist: Worklist, asset: str, listed: ListedJob) -> Work:
    horizon, pin = worklist.horizon, worklist.pinned_at(listed.id)
    earliest, latest = listed.earliest - 1, min(listed.latest or horizon.periods, horizon.periods) - 1
    if pin is not None and not earliest <= pin <= latest:
        message = f'Job "{listed.id}" is pinned outside its earliest and latest start. The pin holds.'
        worklist.problems.warn(message, listed.place("earliest"))
    due = (listed.due or listed.earliest) - 1
    job = Job(
        worklist.plant.number[asset],
        earliest if pin is None else pin,
        latest if pin is None else pin,
        due,
        listed.crew * (listed.periods or 1) if len(listed.crew) == 1 else listed.crew,
        listed.duration,
        weight=listed.weight,
        barred=worklist.barred(asset, [listed.task]),
    )
    day = horizon.opening(due) if due < horizon.periods else None
    return Work(listed.id, asset, listed.task, listed.trade, day, job, pinned=pin is not None)


def _can_follow(works: list[Work], worklist: Worklist) -> bool:
    """Whether each job can start within its window once the one before is over."""
    free = 0
    for work in works if len(works) > 1 else ():
        start, end = worklist.horizon.worktime.starts(work.job)
        if not (start >= free).any():
            return False
        free = int(end[start >= free][0])
    return True
