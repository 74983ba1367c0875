"""The longest that an asset may wait between two real dates, whatever the tolerance."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.horizon import MONTH, Horizon, months_later, written
from maintopt.schedule.problem import Job, is_clear

_INSTANT = 1e-6  # hours; less is rounding


class LongestWait(NamedTuple):
    hours: float  # on the calendar, from the end of one task to the start of the next
    name: str  # of the limit that sets it
    months: int = 0  # so many of its hours are calendar months
    runs_on: bool = False  # it counts from the task's start, since the calendar does not stop for it

    @property
    def beside_months(self) -> float:
        return self.hours - MONTH * self.months

    def after(self, moment: float, horizon: Horizon) -> float:
        return months_later(horizon.start, moment, self.months) + self.beside_months


@dataclass
class Deadlines:
    """Follows the jobs of one series in turn, and keeps each window where the wait can be kept."""

    horizon: Horizon
    longest: LongestWait
    next_by: float  # the last moment for the next start, with every job so far at its latest
    one_more: bool = False  # a job is wanted even after the last due date, since the others go early
    wait: float | None = None  # from the last job's start to the next one's: the most hours beside the months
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

    @property
    def last_moment(self) -> float:
        """For the next start. A deadline that has passed already binds nothing."""
        return math.inf if self.missed and self.window[1] < 0 else self.next_by

    def after(self, period: int) -> float:
        """The last moment for the next start, if the job before starts in this period."""
        wait = math.inf if self.wait is None else self.wait
        return float(self.horizon.openings_later(self.longest.months)[period]) + wait

    def _until(self, starts: IntArray, moment: float) -> IntArray:
        return starts[self.horizon.openings[starts] <= moment + _INSTANT]

    def kept(self, job: Job, name: str, *, pinned: bool) -> Job:
        """The job with no start past its deadline, and with an earlier window where that leaves none."""
        horizon, (first, before) = self.horizon, self.window
        by = self.last_moment
        job = replace(job, longest_wait=self.wait, wait_months=self.longest.months)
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
            return job
        last = int(starts[-1])
        latest = int(starts[starts <= job.latest].max(initial=starts[0]))
        # However early the job before goes, this one can follow it in time.
        follows = self._until(starts, self.after(first))
        # A job that is brought forward keeps its tolerance, before the new date.
        earliest = job.earliest - (0 if pinned else max(job.due - last, 0))
        earliest = max(min(earliest, last, int(follows[-1]) if len(follows) else last), 0)
        job = replace(job, earliest=earliest, last_start=last)
        self.wait = self.longest.beside_months + (
            0 if self.longest.runs_on else horizon.until_last_day(job.hours or 0)
        )
        self.window = int(starts[np.searchsorted(starts, earliest)]), latest
        self.next_by = self.after(latest)
        return job
