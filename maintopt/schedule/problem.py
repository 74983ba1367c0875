"""Jobs to place, and the limits they must keep. Periods, assets and trades are numbered from 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray

ROUNDING = 1e-9
_MOST_KNOWN = 4096  # windows whose starts are remembered

Objective = Literal["min_shift", "level_crew", "level_reserve", "min_risk"]
# people: at work, on average over the period's working hours; hours: of labour; out: assets down;
# capacity: output that is down.
Kind = Literal["people", "hours", "out", "capacity"]


@dataclass(frozen=True)
class Job:
    """Unbroken work on one asset. It pauses in periods without working hours, and the asset stays down."""

    asset: int
    earliest: int
    latest: int
    due: int
    crew: tuple[float, ...]  # people in each working period; one number for a job given in hours
    hours: float | None = None  # its working hours, or None if it takes whole periods
    trade: int = 0
    weight: float = 1.0
    previous: int = -1  # an earlier job of the list that must be over first; no two jobs share one
    longest_gap: int | None = None  # the most periods from that job's start to this one's
    barred: tuple[tuple[int, int], ...] = ()  # blackouts: the first period of each, and the first after it
    # Unlike the window and the gap, which follow from a tolerance, these two are never widened.
    last_start: int | None = None
    longest_wait: float | None = None  # the most hours from the previous job's opening to this one's
    wait_months: int = 0  # calendar months that this wait has beside its hours
    outage: bool = True  # the asset is down for it
    riders: tuple[Job, ...] = ()  # jobs in hours that are done within its first period


def is_clear(job: Job, start: IntArray, end: IntArray) -> BoolArray:
    """Which of these placings meet no blackout."""
    clear = np.ones(len(start), dtype=bool)
    for first, after in job.barred:
        clear &= (end <= first) | (start >= after)
    return clear


class Worktime:
    """How work goes on through the periods."""

    def __init__(self, hours: FloatArray) -> None:
        self.hours = hours  # by period
        self.hours_before = np.concatenate([[0.0], np.cumsum(hours)])
        self.periods_before = np.concatenate([[0], np.cumsum(hours > 0)])
        self.worked = np.flatnonzero(hours > 0)
        self._known: dict[tuple[float | None, ...], tuple[IntArray, IntArray]] = {}

    def window(self, job: Job) -> IntArray:
        """The working periods from the job's earliest start to its latest."""
        latest = job.latest if job.last_start is None else min(job.latest, job.last_start)
        first, last = self.worked.searchsorted([job.earliest, latest + 1])
        return self.worked[first:last]

    def starts(self, job: Job) -> tuple[IntArray, IntArray]:
        """The starts in its window from which it ends within the horizon, and the first period after each.

        Like jobs share the arrays, which are read-only.
        """
        key = job.earliest, job.latest, job.last_start, job.hours, len(job.crew)
        if (found := self._known.get(key)) is None:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            found = self._known[key] = self._starts(job)
            found[0].flags.writeable = found[1].flags.writeable = False
        return found

    def _starts(self, job: Job) -> tuple[IntArray, IntArray]:
        start = self.window(job)
        clock, needed = (
            (self.periods_before, len(job.crew)) if job.hours is None else (self.hours_before, job.hours)
        )
        end = np.maximum(clock.searchsorted(clock[start] + needed * (1 - ROUNDING)), start + 1)
        inside = end <= len(self.hours)
        return start[inside], end[inside]


@dataclass(frozen=True)
class Limit:
    kind: Kind
    name: str
    most: FloatArray  # by period
    trade: int | None = None  # None for all trades
    assets: tuple[int, ...] | None = None  # None for all assets

    @property
    def is_crew(self) -> bool:
        return self.kind in ("people", "hours")


@dataclass(frozen=True)
class Risk:
    """Expected loss of load: exactly, and roughly as one curve a period, which guides the search."""

    exact: Callable[[int, Iterable[int]], float]  # of a period and the assets that are out
    effective: FloatArray  # by asset: the extra load that adds as much risk as its outage, in curve points
    curve: FloatArray  # periods x points: the risk at each extra load


@dataclass(frozen=True)
class Problem:
    jobs: tuple[Job, ...]
    working_hours: FloatArray  # by period
    capacity: FloatArray  # by asset
    reserve: FloatArray  # by period: installed capacity less demand
    limits: tuple[Limit, ...] = ()
    objective: Objective = "min_shift"
    risk: Risk | None = None
    # By period: the moment at which its work can start, moved on by so many calendar months.
    openings: Callable[[int], FloatArray] | None = None

    @property
    def periods(self) -> int:
        return len(self.working_hours)

    @cached_property
    def worktime(self) -> Worktime:
        return Worktime(self.working_hours)
