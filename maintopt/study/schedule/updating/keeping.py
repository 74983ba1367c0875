"""Searches for a schedule that leaves the earlier starts alone wherever they still serve.

First only the series with news may move. If that leaves no schedule, all jobs may but the frozen ones, and
last those too. A job that may move is drawn to its earlier start, and goes only where a limit drives it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from maintopt.schedule.clock import Clock
from maintopt.schedule.problem import Job, Problem, is_clear
from maintopt.study.schedule.searching import Found
from maintopt.study.schedule.updating.earlier import moment_in
from maintopt.study.schedule.updating.matching import earlier_jobs
from maintopt.study.schedule.updating.onward import Onward
from maintopt.study.schedule.work import Work

Search = Callable[[Problem, Clock], Found]
_DRAW = 50.0  # what a period's move from an earlier start weighs, against a new job's shift


def search_keeping(
    onward: Onward, works: Sequence[Work], problem: Problem, clock: Clock, search: Search
) -> Found:
    """`works` are the problem's first jobs."""
    horizon, earlier = onward.horizon, earlier_jobs(onward, works)
    until = horizon.period_at((onward.worklist.section.frozen or 0) - 1e-3) + 1
    starts: dict[int, int] = {}
    stirred, outside = set[str](), list(problem.jobs)
    for number, work in enumerate(works):
        event, job = earlier.get(work.id), problem.jobs[number]
        start = horizon.period_at(moment_in(horizon, event.start)) if event else None
        may_wait = event and (event.note.overdue or not work.overdue or (start or 0) < until)
        if start is not None and may_wait and _allows(problem, job, start, start):
            starts[number] = start
            continue
        if event or (
            number + 1 < len(works)
            and problem.jobs[number + 1].previous == number
            and works[number + 1].id in earlier
        ):
            stirred.add(work.series or work.asset)
        is_late = work.overdue or (start is not None and start < until)
        if (
            onward.previous
            and not is_late
            and job.earliest < until
            and _allows(problem, job, until, job.latest)
        ):
            outside[number] = replace(job, earliest=until)
    if not starts:
        return search(problem, clock)
    frozen = {number for number, start in starts.items() if start < until}
    calm = {number for number in starts if (works[number].series or works[number].asset) not in stirred}
    closed = replace(problem, jobs=tuple(outside))
    trials = [(closed, calm | frozen), (closed, frozen), (problem, frozen), (problem, set[int]())]
    for number, (own, fixed) in enumerate(trials):
        if clock.interrupted or (
            number and trials[number - 1][1] == fixed and trials[number - 1][0].jobs == own.jobs
        ):
            continue
        found = _trial(own, starts, fixed, clock, search)
        if found.schedule.start is not None:
            return found
    return search(problem, clock)


def _allows(problem: Problem, job: Job, first: int, last: int) -> bool:
    """Whether it can start in one of these periods."""
    job = replace(job, earliest=max(job.earliest, first), latest=min(job.latest, last))
    return job.earliest <= job.latest and bool(is_clear(job, *problem.worktime.starts(job)).any())


def _trial(
    problem: Problem, starts: Mapping[int, int], fixed: Collection[int], clock: Clock, search: Search
) -> Found:
    def within(own: Problem, share: float) -> Found:
        part = Clock(share * clock.left())
        found = search(own, part)
        clock.interrupted |= part.interrupted
        clock.cut_short |= part.cut_short and found.schedule.start is not None
        return found

    if len(fixed) < len(starts):
        jobs = _fixed(problem, starts, fixed)
        for number in starts.keys() - fixed:
            jobs[number] = replace(jobs[number], due=starts[number], weight=_DRAW)
        drawn = within(replace(problem, jobs=tuple(jobs), objective="min_shift"), 0.4)
        if (placed := drawn.schedule.start) is None:
            return drawn
        # A job that had to move stays as near to its earlier start as it came.
        starts = {number: int(placed[number]) for number in starts}
    found = within(replace(problem, jobs=tuple(_fixed(problem, starts, starts))), 0.5)
    schedule = found.schedule
    if problem.objective == "min_shift" and schedule.objective is not None:
        shift = sum(problem.jobs[n].weight * abs(start - problem.jobs[n].due) for n, start in starts.items())
        schedule = replace(
            schedule, objective=schedule.objective + shift, bound=(schedule.bound or 0) + shift
        )
    return replace(found, schedule=replace(schedule, cut_short=clock.cut_short))


def _fixed(problem: Problem, starts: Mapping[int, int], numbers: Collection[int]) -> list[Job]:
    """They count as due then, so that jobs which shared an outage still do."""
    jobs = list(problem.jobs)
    for number in numbers:
        jobs[number] = replace(
            jobs[number], earliest=starts[number], latest=starts[number], due=starts[number]
        )
    return jobs
