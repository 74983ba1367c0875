"""The periods of a schedule on the calendar. A moment is counted in hours from the first day's midnight."""

from __future__ import annotations

import math
from bisect import bisect_left
from calendar import monthrange
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.problem import Worktime

DAY, WEEK, MONTH, YEAR = 24.0, 168.0, 730.0, 8760.0
_INSTANT = 1e-6  # hours; less is rounding


@dataclass(frozen=True)
class Horizon:
    start: date
    period: float  # hours. Multiples of 730 are calendar months
    periods: int
    weekdays: Collection[int] = range(7)  # that are worked; Monday is 0
    day_hours: float = DAY
    holidays: Collection[date] = ()

    @cached_property
    def edges(self) -> FloatArray:
        """The moment at which each period begins, and the horizon's end."""
        if self.period % MONTH:
            return np.round(np.arange(self.periods + 1) * self.period, 7)
        months = round(self.period / MONTH)
        return np.array([self.moment(months_after(self.start, months * n)) for n in range(self.periods + 1)])

    @cached_property
    def _hours_by_day(self) -> FloatArray:
        days = np.arange(int(np.ceil(self.edges[-1] / DAY)))
        worked = np.isin((days + self.start.weekday()) % 7, list(self.weekdays))
        worked &= ~np.isin(days, [(day - self.start).days for day in self.holidays])
        return np.where(worked, self.day_hours, 0.0)

    @cached_property
    def worked_days(self) -> FloatArray:
        """The moment at which each working day begins."""
        return DAY * np.flatnonzero(self._hours_by_day).astype(float)

    @cached_property
    def _edges(self) -> list[float]:
        return list(self.edges.tolist())

    @cached_property
    def worktime(self) -> Worktime:
        so_far = np.concatenate([[0.0], np.cumsum(self._hours_by_day)])
        return Worktime(np.round(np.diff(np.interp(self.edges, DAY * np.arange(len(so_far)), so_far)), 7))

    @cached_property
    def openings(self) -> FloatArray:
        """The moment at which a job in each period starts: that of its first working day."""
        if not self.in_days:
            return self.edges[:-1]
        worked = np.append(self.worked_days, np.inf)
        return np.where(
            self.worktime.hours > 0, worked[worked.searchsorted(self.edges[:-1])], self.edges[:-1]
        )

    @cached_property
    def weeks(self) -> IntArray:
        """The first period of each week, where periods are shorter. Days left over join the last week."""
        if self.period >= WEEK or self.edges[-1] < 2 * WEEK:
            return np.arange(self.periods)
        return self.edges.searchsorted(WEEK * np.arange(self.edges[-1] // WEEK) - _INSTANT)

    @property
    def in_days(self) -> bool:
        """Whether every period begins at midnight."""
        return self.period % DAY == 0 or self.period % MONTH == 0

    @cached_property
    def grain(self) -> float:
        """The hours to which due dates are rounded."""
        return min(self.period, DAY)

    @property
    def unit(self) -> str:
        return {1.0: "hour", DAY: "day", WEEK: "week", MONTH: "month"}.get(self.period, "period")

    @property
    def worked_share(self) -> float:
        return len(self.weekdays) * self.day_hours / WEEK

    def works_on(self, day: date) -> bool:
        return day.weekday() in self.weekdays and date(day.year, day.month, day.day) not in self.holidays

    def whole(self, hours: float) -> float:
        """Rounded down to the grain."""
        return self.grain * math.floor(hours / self.grain + 1e-9)

    def until_last_day(self, hours: float) -> float:
        """From the start of a job of these working hours to its last day, if no day off falls between."""
        return DAY * max(math.ceil(hours / self.day_hours - 1e-9) - 1, 0)

    def openings_later(self, months: int) -> FloatArray:
        """Each period's opening, so many calendar months on."""
        if months not in self._later:
            later = [months_later(self.start, moment, months) for moment in self.openings.tolist()]
            # Shifts on 30 and 31 January all lead to the last of February, and must stay in order.
            self._later[months] = np.minimum.accumulate(later[::-1])[::-1]
        return self._later[months]

    @cached_property
    def _later(self) -> dict[int, FloatArray]:
        return {0: self.openings}

    def moment(self, day: date) -> float:
        return DAY * (day - self.start).days

    def when(self, moment: float) -> date:
        """The day of a moment; with the time of day where periods are not whole days."""
        if moment not in self._dates:
            exact = datetime.combine(self.start, time()) + timedelta(seconds=round(moment * 3600))
            self._dates[moment] = exact.date() if self.in_days else exact
        return self._dates[moment]

    @cached_property
    def _dates(self) -> dict[float, date]:
        return {}

    def period_at(self, moment: float) -> int:
        """-1 before the horizon, and `periods` after it."""
        return bisect_left(self._edges, moment + _INSTANT) - 1

    def opening(self, period: int) -> date:
        return self.when(self.edges[period])

    def span(self, first: int, after: int, *, worked: bool = False) -> tuple[date, date]:
        """The first and last day of these periods, or of their working days.

        Where periods are not whole days, these are the moments at which they begin and end.
        """
        begin, end = self.edges[first], self.edges[after]
        if not self.in_days:
            return self.when(begin), self.when(end)
        days = np.arange(int(begin // DAY), int(end // DAY))
        days = days[self._hours_by_day[days] > 0] if worked else days
        return self.when(DAY * days[0]), self.when(DAY * days[-1])

    def after(self, last: date) -> date:
        """The first moment after a span that has this end."""
        return last + timedelta(days=self.in_days)

    def touched(self, first: date, last: date) -> tuple[int, int]:
        """The first period that holds any of these days, and the first after them."""
        after = int(self.edges.searchsorted(self.moment(last) + DAY - _INSTANT))
        return max(self.period_at(self.moment(first)), 0), min(after, self.periods)


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


@lru_cache(maxsize=2**14, typed=True)  # series on one rhythm ask for the same dates
def months_later(start: date, moment: float, months: int, day: int = 0) -> float:
    """On `day` of that month, or else on the moment's own day; but never past the month's last."""
    own = start + timedelta((moment + _INSTANT) // DAY)
    year, month = divmod(own.year * 12 + own.month - 1 + months, 12)
    if not 1 <= year < 9000:
        return moment + months * MONTH
    return (
        moment + DAY * (date(year, month + 1, min(day or own.day, monthrange(year, month + 1)[1])) - own).days
    )


def written(moment: date) -> str:
    """ISO 8601, to the minute."""
    return moment.isoformat(timespec="minutes") if isinstance(moment, datetime) else moment.isoformat()
