"""The frequencies that a maintenance system can hold: whole days, weeks, months or years, or a fixed list."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

from maintopt.schedule.horizon import DAY, MONTH, WEEK, YEAR, months_after

Unit = Literal["day", "week", "month", "year"]
HOURS: dict[Unit, float] = {"year": YEAR, "month": MONTH, "week": WEEK, "day": DAY}
_SAME = 1e-7


class Period(NamedTuple):
    every: int
    unit: Unit

    @property
    def hours(self) -> float:
        return self.every * HOURS[self.unit]

    def __str__(self) -> str:
        return f"{self.every} {self.unit}{'s' * (self.every != 1)}"


@dataclass(frozen=True)
class Periods:
    """All times are calendar hours."""

    units: Collection[Unit] = tuple(HOURS)
    only: Sequence[float] = ()  # if any: no others

    def exactly(self, hours: float) -> Period | None:
        """In the largest unit that fits."""
        if self.only and not any(math.isclose(hours, each, rel_tol=_SAME) for each in self.only):
            return None
        for unit, size in HOURS.items():
            if unit in self.units and math.isclose(hours / size, round(hours / size), rel_tol=_SAME):
                return Period(round(hours / size), unit)
        return None

    def around(self, hours: float) -> list[float]:
        """Those that it holds, among them the nearest on either side."""
        sizes = [HOURS[unit] for unit in self.units]
        wholes = (max(way(hours / size), 1) * size for size in sizes for way in (math.floor, math.ceil))
        return sorted(self.only or set(wholes))

    def step_for(self, step: float, multiples: Collection[int], longest: float) -> float | None:
        """The step nearest by ratio at which it holds each of these multiples.

        It is no longer than `longest`, if there is such a one. None if there is no step at all.
        """

        def fits(step: float) -> bool:
            return all(self.exactly(times * step) for times in multiples)

        if fits(step):
            return step
        tried = multiples if self.only else (1,)
        steps = list(filter(fits, (near / times for times in tried for near in self.around(times * step))))
        allowed = [each for each in steps if each <= longest * (1 + _SAME)] or sorted(steps)[:1]
        return min(allowed, key=lambda each: abs(math.log(each / step)), default=None)


def later(day: date, hours: float) -> date | None:
    """By calendar months where the hours are whole ones. None beyond any calendar."""
    if hours > 100 * YEAR:
        return None
    if math.isclose(hours / MONTH, round(hours / MONTH), rel_tol=_SAME):
        return months_after(day, round(hours / MONTH))
    return day + timedelta(round(hours / DAY))
