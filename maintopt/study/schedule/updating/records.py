"""The work on record for a series: in the log, in the register, and in pins that are marked done."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from maintopt import phrases
from maintopt.case.history.meters import Meter
from maintopt.case.register.routine_schema import Routine
from maintopt.case.schedule.checks import pinned_period
from maintopt.case.schedule.schema import Pin
from maintopt.errors import Place, some_of
from maintopt.schedule.horizon import DAY, YEAR, Horizon
from maintopt.study.logged.work import WHOLE, Done, Logged
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.earlier import day_of
from maintopt.study.schedule.work import Worklist
from maintopt.tabular.schema.frequencies import FirstOf, RunningHours

_STALE = 14  # days from the log's end to the schedule's start that bring a warning
Source = Literal["the log", "the register", "its pin"]


@dataclass(frozen=True)
class Completion:
    day: date
    began: date
    task: str  # empty for other work that starts the cycle anew
    source: Source
    repair: bool = False
    job: str = ""  # where a pin names it
    unnamed: bool = False  # a task of the cycle, but the register does not say which
    by_larger: bool = False  # a routine that replaces it was done


def job_date(job: str) -> tuple[str, date | None]:
    """The series and the due date in a job's id."""
    series, _, day = job.rpartition("/")
    try:
        return series, date.fromisoformat(day[:10])
    except ValueError:
        return "", None


@dataclass
class Records:
    logged: Logged
    worklist: Worklist
    dated: dict[str, None] = field(default_factory=dict)  # series whose last date is the log's
    later: dict[Source, list[tuple[str, Place]]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        self.horizon: Horizon = self.worklist.horizon
        self.marks: dict[str, list[Pin]] = defaultdict(list)
        for pin in self.worklist.section.pins:
            if pin.done:
                self.marks[job_date(pin.job)[0]].append(pin)
        self.tracked = {each.task for own in self.logged.by_asset.values() for each in own}

    def in_log(self, series: Series) -> list[Completion]:
        """In order of time. A task counts once a day, however many work orders it has."""
        source, name = series.source, series.asset.id
        if isinstance(source, Routine):
            own = [(each, source.name) for each in self.logged.times_done(name, source.name)]
        else:
            tasks = {task.name for task in series.cycle}
            own = [
                (each, each.task if each.task in tasks else "")
                for each in self.logged.by_asset.get(name, ())
                if each.task in tasks
                or (WHOLE in each.renews and (source.rhythm == "restart" or not each.failure))
            ]
        found = {(each.day, task): _completion(each, task) for each, task in own}
        return list(found.values())

    def repaired(self, series: Series) -> date | None:
        """The day since which repairs have renewed all that this routine renews."""
        source = series.source
        if not isinstance(source, Routine) or source.action != "renew":
            return None
        found = [self.logged.renewal(series.asset.id, mode) for mode in source.modes]
        return min((each.day for each in found if each), default=None) if all(found) else None

    def marked(self, series: Series) -> list[Completion]:
        days = [(self.day_of(pin), pin.job) for pin in self.marks.get(series.name, ())]
        task = series.cycle[0].name if len(series.cycle) == 1 else ""
        return [
            Completion(day, day, task, "its pin", job=job) for day, job in sorted(days, key=lambda d: d[1])
        ]

    def day_of(self, pin: Pin) -> date:
        period = min(pinned_period(pin, self.horizon), self.horizon.periods)
        return pin.start or day_of(self.horizon.opening(period))

    def meter(self, series: Series) -> Meter | None:
        """The one that its interval counts."""
        meters = () if series.on_calendar else self.logged.meters.get(series.asset.id, ())
        by_use = series.typed is None or isinstance(series.typed, RunningHours)
        return next((each for each in reversed(meters) if by_use or not each.unit), None)

    def due_after(self, series: Series, day: date) -> float:
        """When the task is due that follows one done on this day: by the meter, where there is one."""
        last = self.horizon.moment(day)
        if (meter := self.meter(series)) is None:
            return series.rhythm.on_day(day.day).later(last)
        reached = meter.day_at(meter.years_at(day.toordinal()) + series.rhythm.step / YEAR)
        most = float(series.typed.latest) if isinstance(series.typed, FirstOf) else math.inf
        return last + min(round(max(reached - day.toordinal(), 0) * DAY, 4), most)

    def compare(self, series: Series, typed: date | None, logged: Sequence[Completion], place: Place) -> None:
        """Notes which of the register and the log gives the last date."""
        if logged and (typed is None or logged[-1].day > typed):
            self.dated[series.name] = None
        if logged and typed and logged[-1].day != typed:
            source: Source = "the log" if logged[-1].day > typed else "the register"
            self.later[source].append((f"{series.name} ({typed}; in the log {logged[-1].day})", place))

    def warn(self) -> None:
        problems, logged, start = self.worklist.problems, self.logged, self.horizon.start
        place = logged.section.place("orders")
        if self.dated:
            problems.warn(
                f"The log sets the last dates of {phrases.count(len(self.dated), 'PM')}, and their jobs "
                f"count on from the work done: {some_of(self.dated, 3)}.",
                place,
            )
        for source, found in self.later.items():
            problems.warn(
                f"The register and the log differ on when work was last done, and {source}'s later date "
                f"counts, for {some_of((text for text, _ in found), 3)}. If it is wrong, correct it.",
                found[0][1],
            )
        if self.dated and (last := logged.last_day):
            if (start - last).days > _STALE:
                problems.warn(
                    f"The log ends on {last}, {(start - last).days:,} days before the schedule starts. PMs "
                    "that fell due since count as not done. If they were done, use a newer export.",
                    place,
                )
            elif any(own[-1].day > start for own in logged.by_asset.values() if own):
                problems.warn(
                    f"The log goes on to {last}, after the schedule's start. That work counts as done. Move "
                    "the start; or, if it is only planned, give those work orders an open status.",
                    self.worklist.section.place("start"),
                )
        problems.warnings += logged.warnings()


def _completion(done: Done, task: str) -> Completion:
    larger = bool(task) and done.task != task
    return Completion(done.day, done.began, task, "the log", done.failure, by_larger=larger)
