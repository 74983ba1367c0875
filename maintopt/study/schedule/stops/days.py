"""The calendar of one line. Its stops are dated by the day, even where the schedule's periods are longer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.schedule.horizon import DAY, Horizon
from maintopt.schedule.problem import ROUNDING

Spans = Iterable[tuple[int, int]]  # of blackouts, in the schedule's periods


class Days:
    """A day is one of the schedule's periods where those are shorter, or are not whole days."""

    def __init__(self, horizon: Horizon, barred: Spans) -> None:
        self.horizon, self.end = horizon, float(horizon.edges[-1])
        is_long = horizon.period > DAY and horizon.in_days
        self.fine = replace(horizon, period=DAY, periods=round(self.end / DAY)) if is_long else horizon
        self.length = self.fine.period
        self.moments, self.hours = self.fine.edges[:-1], self.fine.worktime.hours
        self.period = horizon.edges.searchsorted(self.moments + 1e-6) - 1  # of the schedule, by day
        self.barred = tuple(barred)
        self.worked = self.moments[self.hours > 0]
        self._free: dict[tuple[tuple[int, int], ...], FloatArray] = {}

    def whole(self, moment: float) -> float:
        """The start of its day."""
        return float(self.length * np.floor(moment / self.length + 1e-9))

    def closed(self, more: Spans = ()) -> BoolArray:
        """By day: a blackout keeps the line in service, or bars a job that has these as well."""
        closed = np.zeros(self.horizon.periods, dtype=bool)
        for first, after in (*self.barred, *more):
            closed[first:after] = True
        return closed[self.period]

    def free(self, more: tuple[tuple[int, int], ...] = ()) -> FloatArray:
        """The working days outside those blackouts."""
        if more not in self._free:
            self._free[more] = self.moments[(self.hours > 0) & ~self.closed(more)]
        return self._free[more]

    def free_from(self, moment: float, more: tuple[tuple[int, int], ...] = ()) -> float:
        """The first such day from this moment's on, or else the horizon's end."""
        free = self.free(more)
        at = free.searchsorted(self.whole(moment) - 1e-6)
        return float(free[at]) if at < len(free) else max(self.end, self.whole(moment))

    def nearest(self, moment: float, slack: float, more: tuple[tuple[int, int], ...] = ()) -> float | None:
        """The nearest such day; None if blackouts leave none within `slack`, or as near as a working day."""
        moment = self.whole(moment)
        if moment >= self.end:
            return moment
        free = self.free(more)
        if not len(free):
            return None
        day = _nearest(free, moment)
        reach = max(slack, abs(_nearest(self.worked, moment) - moment))
        return day if abs(day - moment) <= reach + 1e-6 else None

    def bars(self, moment: float, spans: Spans) -> bool:
        return any(first <= self.horizon.period_at(moment) < after for first, after in spans)

    def is_clear(self, first: IntArray, after: IntArray, more: Spans = ()) -> BoolArray:
        """Which stops with these days end within the horizon and meet no blackout."""
        so_far = np.concatenate([[0], np.cumsum(self.closed(more)), [len(self.hours) + 1]])
        return np.asarray(so_far[after] == so_far[first])

    def ends(self, first: IntArray, hours: float) -> IntArray:
        """The day after stops of these working hours; above the number of days if the horizon ends first."""
        clock = self.fine.worktime.hours_before
        return np.maximum(clock.searchsorted(clock[first] + hours * (1 - ROUNDING)), first + 1)

    def by_period(self, first: int, after: int, hours: float) -> FloatArray:
        """A stop's working hours in each of the schedule's periods, from its first."""
        clock = self.fine.worktime.hours_before
        taken = np.clip(hours - (clock[first:after] - clock[first]), 0, self.hours[first:after])
        return np.bincount(self.period[first:after] - self.period[first], taken).astype(float)


def _nearest(days: FloatArray, moment: float) -> float:
    """Of two as near, the earlier."""
    at = int(days.searchsorted(moment))
    return float(min(days[max(at - 1, 0) : at + 1].tolist(), key=lambda day: abs(day - moment)))
