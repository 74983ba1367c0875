"""The jobs and stops of a line with shared stops, dated from today on its running clock."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.forecast.delays import TOGETHER

_FINEST = 12  # the parts of the shortest interval, on which another may fall


class Series(NamedTuple):
    """A member's routine or policy, in one step of the plan."""

    member: int
    interval: float  # infinite where it is not done
    tasks: tuple[tuple[float, float, float], ...]  # its cycle: each one's duration, cost and crew
    online: bool = False
    replaced_by: tuple[int, ...] = ()  # other series


class Jobs(NamedTuple):
    """One entry for each time that a job is done."""

    series: IntArray
    member: IntArray
    moment: IntArray  # its place in `Calendar.moments`
    offline: BoolArray
    duration: FloatArray
    cost: FloatArray
    labour: FloatArray


class Calendar:
    """`steps` hold the same series, and begin at `begins`. `since` is NaN for a series with no last date."""

    def __init__(
        self,
        steps: Sequence[Sequence[Series]],
        begins: Sequence[float],
        horizon: float,
        since: FloatArray,
        place: IntArray,
    ) -> None:
        dated, last, place, parts = ~np.isnan(since), -since, place.copy(), [np.zeros((6, 0))]
        kept = [at for at, own in enumerate(steps) if not at or own != steps[at - 1]]
        ends = [*(begins[at] for at in kept[1:]), horizon]
        for step, end in zip(kept, ends, strict=True):
            interval = np.array([each.interval for each in steps[step]])
            due = _in_stops(steps[step], np.maximum(last + interval - begins[step], 0), dated) + begins[step]
            if not step:
                self.since = since.copy()  # as if each had been done an interval before its first stop
                np.subtract(interval, due, out=self.since, where=dated & (due < np.inf))
            for number, each in enumerate(steps[step]):
                place[number] *= not step or each.tasks == steps[step - 1][number].tasks
                if due[number] < end:
                    at = np.arange(due[number], end - TOGETHER, each.interval)
                    tasks = np.array(each.tasks)[(place[number] + np.arange(len(at))) % len(each.tasks)]
                    done = np.ones(len(at), dtype=bool)
                    for other in (other for other in each.replaced_by if due[other] < np.inf):
                        turns = np.maximum(np.round((at - due[other]) / interval[other]), 0)
                        done &= np.abs(due[other] + turns * interval[other] - at) > TOGETHER
                    parts.append(np.vstack([0 * at + number, at, 0 * at + each.online, tasks.T])[:, done])
                    last[number], place[number] = at.max(initial=last[number]), place[number] + len(at)
        table = np.hstack(parts)
        series, at, online, duration, cost, crew = table[:, np.argsort(table[1], kind="stable")]
        first = np.diff(at, prepend=-np.inf) > TOGETHER
        numbers, members = (
            series.astype(np.int64),
            np.array([each.member for each in steps[0]], dtype=np.int64),
        )
        self.moments: FloatArray = at[first]
        self.jobs = Jobs(
            numbers, members[numbers], first.cumsum() - 1, online == 0, duration, cost, duration * crew
        )

    def stops(self, stop_duration: float, stop_crew: float) -> tuple[BoolArray, FloatArray]:
        """By moment: whether the line stops, and for how long. Members are worked on side by side."""
        jobs, count = Jobs._make(each[self.jobs.offline] for each in self.jobs), len(self.moments)
        hours = np.zeros((count, jobs.member.max(initial=0) + 1))
        np.add.at(hours, (jobs.moment, jobs.member), jobs.duration)
        work = np.maximum(hours.max(axis=1), np.bincount(jobs.moment, jobs.labour, count) / stop_crew)
        stopping = np.bincount(jobs.moment, minlength=count) > 0
        return stopping, stopping * (stop_duration + work)


def _in_stops(series: Sequence[Series], due: FloatArray, dated: BoolArray) -> FloatArray:
    """Each first date, moved to the nearest stop; infinite for a series that is not followed.

    The shortest interval gives the stops, on the rhythm that moves the jobs least, or from today if one is
    overdue. An undated series falls in with the longest dated one, as all do in the long run.
    """
    interval, offline = (
        np.array([each.interval for each in series]),
        np.array([not each.online for each in series]),
    )
    offline &= interval < np.inf
    due = np.where(dated & (interval < np.inf), due, np.inf)
    if not (own := offline & dated).any():
        return due
    shortest, moved = interval[offline].min(), own.copy()
    for number, each in enumerate(series):  # a job keeps in step with one that takes its place
        moved[[number, *each.replaced_by]] |= bool(each.replaced_by)
    moved &= due < np.inf
    grid = np.array([_common(each, shortest) for each in interval[moved]])
    origins = np.unique(due[own] % shortest * due[own].all())[:, None]
    turns = np.maximum(np.round((due[moved] - origins) / grid), np.ceil((-TOGETHER - origins) / grid))
    options = np.maximum(origins + turns * grid, 0)
    due[moved] = options[(np.abs(options - due[moved]) / interval[moved]).sum(axis=1).argmin()]
    undated = offline & ~dated
    due[undated] = (due[own][interval[own].argmax()] + TOGETHER / 4) % interval[undated]
    return due


def _common(interval: float, shortest: float) -> float:
    """The step of the dates on which this interval can meet the shortest."""
    ratio = Fraction(interval / shortest).limit_denominator(_FINEST)
    return shortest / ratio.denominator if abs(ratio * shortest - interval) < TOGETHER else shortest
