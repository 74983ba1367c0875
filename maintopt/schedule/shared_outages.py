"""Short jobs that fall due together on one asset ride along with one of them, so that it is down once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import BoolArray, IntArray
from maintopt.schedule.problem import Job, Problem


@dataclass(frozen=True)
class Shared:
    problem: Problem  # without the riders as jobs of their own
    host: IntArray  # by job of the whole problem: the job here that it starts with
    rides: BoolArray

    def placings(self, start: IntArray, end: IntArray) -> tuple[IntArray, IntArray]:
        return start[self.host], np.where(self.rides, start[self.host] + 1, end[self.host])


def share_outages(problem: Problem, kinds: Sequence[Hashable]) -> Shared | None:
    """Only jobs of one kind share, and none whose kind is None. None if no two do."""
    jobs, host = list(problem.jobs), np.arange(len(problem.jobs))
    following = {job.previous: job for job in jobs}
    together = defaultdict(list)
    for number, (job, kind) in enumerate(zip(jobs, kinds, strict=True)):
        if kind is not None and job.outage:
            together[job.asset, job.due, kind].append(number)
    for numbers in (own for own in together.values() if len(own) > 1):
        free = [n for n in numbers if _may_ride(problem, problem.jobs[n], following.get(n))]
        lead = next((number for number in numbers if number not in free), numbers[0])
        for number in (number for number in free if number != lead):
            if both := _with_rider(problem, jobs[lead], jobs[number]):
                jobs[lead], host[number] = both, lead
    rides = host != np.arange(len(host))
    if not rides.any():
        return None
    place = np.cumsum(~rides) - 1

    def relinked(job: Job) -> Job:
        previous = job.previous
        while previous >= 0 and rides[previous]:
            previous = jobs[previous].previous
        return replace(job, previous=int(place[previous]) if previous >= 0 else -1)

    left = tuple(relinked(job) for job, rider in zip(jobs, rides, strict=True) if not rider)
    return Shared(replace(problem, jobs=left), place[host], rides)


def _may_ride(problem: Problem, job: Job, following: Job | None) -> bool:
    """It fits in any working period, and no start within its window bears on the jobs of its own chain."""
    hours = problem.working_hours[problem.worktime.worked].min()
    if job.hours is None or job.hours > hours or job.longest_gap is not None or job.last_start is not None:
        return False
    if job.previous >= 0 and problem.jobs[job.previous].latest >= job.earliest:
        return False
    return following is None or (following.longest_gap is None and following.earliest > job.latest)


def _with_rider(problem: Problem, job: Job, rider: Job) -> Job | None:
    """None where a pin or a blackout parts them, or a crew could not do both at once."""
    both = replace(
        job,
        earliest=max(job.earliest, rider.earliest),
        latest=min(job.latest, rider.latest),
        weight=job.weight + rider.weight,
        riders=(*job.riders, rider),
    )
    if not both.earliest <= job.due <= both.latest or job.barred != rider.barred:
        return None
    worked = problem.worktime.worked
    hours = problem.working_hours[worked]
    for limit in (each for each in problem.limits if each.is_crew and each.trade in (None, rider.trade)):
        most, in_people = limit.most[worked], limit.kind == "people"
        own = (each for each in (job, *both.riders) if limit.trade in (None, each.trade))
        labour = sum(np.minimum(each.hours or 0.0, hours) * each.crew[0] for each in own)
        if (labour > most * (hours if in_people else 1)).all() or (in_people and rider.crew[0] > most.min()):
            return None
    return both
