"""The searches that make one schedule, and how they share the time."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from maintopt.schedule.clock import Clock
from maintopt.schedule.placing import QUICK, Effort, Schedule, place
from maintopt.schedule.problem import Job, Limit, Problem
from maintopt.schedule.shared_outages import share_outages
from maintopt.schedule.soft_limits import nearest_to


@dataclass(frozen=True)
class Found:
    schedule: Schedule
    level: Schedule | None = None  # under min_risk: the level-reserve schedule that it is measured against
    left_room: bool = False  # jobs were held to the room for repairs
    shared: bool = False  # jobs that fall due together were held to one outage


def search(
    problem: Problem,
    overdue: Sequence[bool],
    may_share: Sequence[bool],
    room: Sequence[Limit],
    clock: Clock,
    effort: Effort,
) -> Found:
    """Jobs that `may_share` an outage do so if they fall due together, unless that leaves no schedule."""
    kinds: list[Hashable] = [late if may else None for late, may in zip(overdue, may_share, strict=True)]
    if shared := share_outages(problem, kinds):
        late = [each for each, rides in zip(overdue, shared.rides, strict=True) if not rides]
        found = _with_room(shared.problem, late, room, clock, effort, explain=False)
        if found.schedule.start is not None and found.schedule.end is not None:
            start, end = shared.placings(found.schedule.start, found.schedule.end)
            level = found.level
            if level and level.start is not None and level.end is not None:
                placed = shared.placings(level.start, level.end)
                level = replace(level, start=placed[0], end=placed[1])
            return Found(replace(found.schedule, start=start, end=end), level, found.left_room, shared=True)
    return _with_room(problem, overdue, room, clock, effort, explain=True)


def _with_room(
    problem: Problem,
    overdue: Sequence[bool],
    room: Sequence[Limit],
    clock: Clock,
    effort: Effort,
    *,
    explain: bool,
) -> Found:
    """`room` are limits to keep where that is possible. No overdue job waits for them."""
    found = _overdue_first(problem, overdue, clock, effort, 0.6 if room or not explain else 1.0, explain)
    if not room or found.schedule.start is None or clock.interrupted:
        return found
    starts = zip(problem.jobs, overdue, found.schedule.start.tolist(), strict=True)
    jobs = tuple(replace(job, latest=start) if late else job for job, late, start in starts)
    if not (nearest := nearest_to(replace(problem, jobs=jobs), room, found.schedule.start, clock)):
        return found
    schedule = place(nearest[0], clock.left(), effort, explain=False, start=nearest[1])
    _note(schedule, clock)
    return Found(replace(schedule, cut_short=clock.cut_short, interrupted=clock.interrupted), left_room=True)


def _overdue_first(
    problem: Problem, overdue: Sequence[bool], clock: Clock, effort: Effort, share: float, explain: bool
) -> Found:
    """Overdue jobs are placed first, as early as the limits allow, and may then only move forward."""
    if any(overdue):
        nearby = _nearby(problem, overdue)
        early = place(_backlog(problem, nearby, overdue), 0.2 * clock.left(), QUICK, explain=False)
        _note(early, clock)
        if early.start is not None:
            jobs = list(problem.jobs)
            for number, start in zip(nearby, early.start.tolist(), strict=True):
                if overdue[number]:
                    jobs[number] = replace(jobs[number], latest=start)
            found = _search(replace(problem, jobs=tuple(jobs)), clock, effort, 0.8 * share, explain=False)
            if found.schedule.start is not None:
                return found
    return _search(problem, clock, effort, share, explain=explain)


def _search(problem: Problem, clock: Clock, effort: Effort, share: float, *, explain: bool) -> Found:
    level = None
    if problem.objective == "min_risk":
        level = place(
            replace(problem, objective="level_reserve"), 0.3 * share * clock.left(), QUICK, explain=False
        )
        _note(level, clock)
    schedule = place(
        problem, share * clock.left(), effort, explain=explain, start=level.start if level else None
    )
    _note(schedule, clock)
    return Found(replace(schedule, cut_short=clock.cut_short, interrupted=clock.interrupted), level)


def _note(schedule: Schedule, clock: Clock) -> None:
    clock.cut_short |= schedule.cut_short
    clock.interrupted |= schedule.interrupted


def _nearby(problem: Problem, overdue: Sequence[bool]) -> list[int]:
    """The jobs that may start while an overdue one still waits, and those before them in their chains."""
    last = max(job.latest for job, late in zip(problem.jobs, overdue, strict=True) if late)
    wanted = [job.earliest <= last for job in problem.jobs]
    for number in reversed(range(len(wanted))):
        if wanted[number] and (previous := problem.jobs[number].previous) >= 0:
            wanted[previous] = True
    return [number for number, near in enumerate(wanted) if near]


def _backlog(problem: Problem, nearby: Sequence[int], overdue: Sequence[bool]) -> Problem:
    """The start of the horizon, where only the overdue jobs' waiting counts."""
    place_of = {old: new for new, old in enumerate(nearby)}

    def job(old: int) -> Job:
        own = problem.jobs[old]
        return replace(own, weight=float(overdue[old]), previous=place_of.get(own.previous, -1))

    return replace(problem, jobs=tuple(map(job, place_of)), objective="min_shift")
