"""The longest that an asset may wait between two real dates, whatever the tolerance."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.horizon import Horizon, written
from maintopt.schedule.problem import Job, is_clear

_INSTANT = 1e-6  # hours; less is rounding


class LongestWait(NamedTuple):
    hours: float  # on the calendar, from the end of one task to the start of the next
    name: str  # of the limit that sets it


@dataclass
class Deadlines:
    """Follows one asset's jobs in turn, and keeps each window where the wait can be kept."""

    horizon: Horizon
    longest: LongestWait
    next_by: float  # the last moment for the next start, with every job so far at its latest
    one_more: bool = False  # a job is wanted even after the last due date, since the others go early
    wait: float | None = None  # the most hours from the last job's start to the next one's
    window: tuple[int, int] = (-1, -1)  # the last job's earliest and latest start
    missed: bool = False  # the first date had passed before the schedule began
    faults: list[str] = field(default_factory=list)

    def wants_job(self) -> bool:
        """Whether one is needed although none falls due within the horizon."""
        wanted, self.one_more = self.one_more, False
        return not self.faults and (wanted or self.next_by + _INSTANT < self.horizon.edges[-1])

    def has_passed(self) -> bool:
        first = self.horizon.openings[self.horizon.worktime.worked[0]]
        self.missed = bool(self.next_by + _INSTANT < first)
        return self.missed

    def _until(self, starts: IntArray, moment: float) -> IntArray:
        return starts[self.horizon.openings[starts] <= moment + _INSTANT]

    def kept(self, job: Job, name: str, *, pinned: bool) -> Job:
        """The job with no start past its deadline, and with an earlier window where that leaves none."""
        horizon, (first, before) = self.horizon, self.window
        by = math.inf if self.missed and before < 0 else self.next_by
        anywhere = job if pinned else replace(job, earliest=0, latest=horizon.periods)
        start, end = horizon.worktime.starts(anywhere)
        starts = self._until(start[is_clear(job, start, end)], by)
        if not len(starts) or starts[-1] <= before:
            if by + _INSTANT < horizon.edges[-1] and not self.faults:
                day = written(horizon.when(by))
                cause = (
                    "its pin is later" if pinned else "no working period outside the blackouts allows that"
                )
                self.faults.append(f'Job "{name}" must start by {day} for {self.longest.name}, and {cause}.')
            self.next_by = math.inf
            return replace(job, longest_wait=self.wait)
        last = int(starts[-1])
        latest = int(max(starts[starts <= job.latest], default=starts[0]))
        # However early the job before goes, this one can follow it in time.
        follows = starts if self.wait is None else self._until(starts, horizon.openings[first] + self.wait)
        # A job that is brought forward keeps its tolerance, before the new date.
        earliest = job.earliest - (0 if pinned else max(job.due - last, 0))
        earliest = max(min(earliest, last, int(max(follows, default=last))), 0)
        job = replace(job, earliest=earliest, last_start=last, longest_wait=self.wait)
        self.wait = self.longest.hours + _least_stay(job.hours or 0.0, horizon)
        self.window = int(starts[np.searchsorted(starts, earliest)]), latest
        self.next_by = horizon.openings[latest] + self.wait
        return job


def _least_stay(hours: float, horizon: Horizon) -> float:
    """From a job's start to its last day, if no day off falls between."""
    return 24.0 * max(math.ceil(hours / horizon.day_hours - 1e-9) - 1, 0)
