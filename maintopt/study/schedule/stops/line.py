"""A line as the schedule sees it, and the stops that it ends up with."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from maintopt.arrays import FloatArray
from maintopt.case.register.plan_schema import Line
from maintopt.case.schedule.schema import Pin
from maintopt.schedule.horizon import written
from maintopt.study.schedule.dating import Deferred
from maintopt.study.schedule.stops.days import Days
from maintopt.study.schedule.stops.package import Hands, Package
from maintopt.study.schedule.stops.slots import Slot
from maintopt.study.schedule.updating.pins import Loose
from maintopt.study.schedule.work import Work


@dataclass(frozen=True)
class SharedLine:
    name: str
    settings: Line
    members: frozenset[int]  # the assets' numbers
    days: Days
    downtime_cost: float
    pins: dict[str, Pin]

    @property
    def hands(self) -> tuple[Hands, ...]:
        crew = self.settings.stop_crew
        return (Hands("stop_crew", None, crew),) if crew else ()

    def day(self, moment: float) -> str:
        return written(self.days.fine.when(self.days.whole(moment)))

    def stop_id(self, slot: Slot) -> str:
        return slot.name or f"{self.name}/{self.day(slot.due)}"

    def pinned(self, name: str) -> tuple[float, float] | None:
        """The first and last day that the pin of this job or stop allows."""
        if (pin := self.pins.get(name)) is None:
            return None
        horizon = self.days.horizon
        moment = horizon.edges[pin.period - 1] if pin.period else horizon.moment(pin.start or horizon.start)
        period, day = horizon.period_at(moment), self.days.whole(moment)
        if pin.start and day in self.days.worked:
            return day, day
        return float(horizon.edges[period]), float(horizon.edges[period + 1]) - self.days.length


@dataclass(frozen=True)
class DatedStop:
    id: str
    slot: Slot
    first: int  # of the line's days
    after: int
    hours: FloatArray  # working hours in each of the schedule's periods, from its first
    package: Package
    works: Sequence[Work]  # as the package's pieces


@dataclass
class Stopping:
    """The lists of text hold ids of jobs, but for `faults`."""

    stops: list[DatedStop] = field(default_factory=list)
    deferred: list[Deferred] = field(default_factory=list)  # by a blackout, or skipped for one
    skipped: list[Deferred] = field(default_factory=list)  # since the line does not stop in time
    late: list[tuple[float, str]] = field(default_factory=list)  # beyond the tolerance, with their hours
    early: list[tuple[float, str]] = field(default_factory=list)
    left: list[str] = field(default_factory=list)  # their stop comes after the horizon
    replaced: list[str] = field(default_factory=list)  # by a larger PM in the same stop
    beyond: dict[str, tuple[int, date]] = field(default_factory=dict)  # as in `Dating`
    pins: list[tuple[str, Loose, str]] = field(default_factory=list)  # the series, its pin, and the job found
    faults: list[str] = field(default_factory=list)  # sentences on what no date can keep
