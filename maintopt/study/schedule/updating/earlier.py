"""What one schedule hands on to the next. It travels in the calendar file, so the two cannot be parted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

from maintopt.schedule.horizon import DAY, MONTH, Horizon, months_after

# Later versions read these records from users' files: add fields with defaults, and change none.


@dataclass(frozen=True)
class Beat:
    """Where a series stood at one of its jobs. Moments are hours from the schedule's start."""

    place: int
    named: float  # the date in its id
    due: float  # the date that it was to meet
    beat: float  # the date that the next one counts from
    day: int = 0  # of the month
    waiting: bool = False  # it was overdue or deferred, and so had longer than its tolerance


@dataclass(frozen=True)
class Known:
    """What a schedule knew of a series, so that the next can tell what is news."""

    name: str
    step: float
    cycle: tuple[str, ...]
    typed: str  # the register's dates, and the settings that its dates rest on
    last: date | None = None  # the latest work on record
    last_task: str = ""
    mark: str = ""  # the job, where only its pin says that it was done
    reading: float = 0.0  # the day of its meter's last one
    following: Beat | None = None  # the first task after its jobs


@dataclass(frozen=True)
class Forecast:
    """The failures a year that a plan expected from this day on, by type of asset and failure mode."""

    since: date
    rates: tuple[tuple[str, str, float], ...]


@dataclass(frozen=True)
class Heading:
    start: date | None = None
    forecasts: tuple[Forecast, ...] = ()


@dataclass(frozen=True)
class Every:
    """A PM's frequency in the plan, and in the PM list of that time. Empty where it is not done."""

    name: str
    planned: str = ""
    today: str = ""


@dataclass(frozen=True)
class Chosen:
    """A strategy, or a PM list's frequencies."""

    assets: dict[str, str] = field(default_factory=dict)  # those that have it, each with its rows' digests
    policy: str = ""
    repair: str | None = None
    structure: str = ""
    interval: float | None = None  # running hours, unless it is on the calendar
    on_calendar: bool = False
    routines: tuple[Every, ...] = ()


@dataclass(frozen=True)
class Planned:
    """The plan behind a schedule, as it was proposed."""

    since: date
    premises: str  # the digest of its settings
    chosen: tuple[Chosen, ...]
    rejected: tuple[tuple[str, str], ...] = ()  # asset and PM


@dataclass(frozen=True)
class Note:
    """What an event's own properties do not say."""

    id: str
    asset: str  # or the line, for a stop
    task: str = ""
    series: str = ""  # empty for a listed job
    due: date | datetime | None = None
    overdue: bool = False
    beat: Beat | None = None  # None in a calendar of version 1.0, and for a job in a stop
    pin: str = ""  # the id by which a pin names it
    is_stop: bool = False
    gone: date | None = None  # the start of the schedule that cancelled its event


@dataclass(frozen=True)
class Event:
    uid: str
    sequence: int
    start: date
    after: date  # the first moment after it
    summary: str
    description: str
    note: Note


@dataclass(frozen=True)
class Previous:
    name: str
    heading: Heading
    events: Sequence[Event]
    known: Mapping[str, Known] = field(default_factory=dict)
    plan: Planned | None = None  # None for a bare job list, and in a calendar of version 1.0
    review: Path | None = None  # the workbook beside it, in which changes may be marked as rejected

    @property
    def is_blank(self) -> bool:
        return not (self.heading.start or self.events)

    @cached_property
    def live(self) -> list[Event]:
        """In order of start."""
        return sorted(
            (each for each in self.events if not each.note.gone), key=lambda each: hours(each.start)
        )

    @cached_property
    def by_series(self) -> dict[str, list[Event]]:
        found = defaultdict(list)
        for each in self.live:
            if not each.note.is_stop:
                found[each.note.series].append(each)
        return dict(found)

    @cached_property
    def start(self) -> date:
        return self.heading.start or min((day_of(each.start) for each in self.live), default=date.today())


def day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def off_grid(start: date, period: float, previous: Previous) -> int:
    """The days by which `start` lies after the beginning of one of the earlier schedule's periods."""
    if previous.is_blank:
        return 0
    if period % MONTH == 0:
        months = (start.year - previous.start.year) * 12 + start.month - previous.start.month
        months -= months_after(previous.start, months) > start
        return (start - months_after(previous.start, months - months % round(period / MONTH))).days
    return 0 if period % DAY else (start - previous.start).days % round(period / DAY)


def hours(moment: date) -> float:
    clock = moment.hour + moment.minute / 60 + moment.second / 3600 if isinstance(moment, datetime) else 0
    return moment.toordinal() * DAY + clock


def moment_in(horizon: Horizon, moment: date) -> float:
    """As `Horizon.moment`, with the time of day."""
    return horizon.moment(day_of(moment)) + (hours(moment) - hours(day_of(moment)))
