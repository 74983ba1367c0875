"""Deals a schedule's jobs out to sheets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from maintopt.schedule.horizon import Horizon
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.stops.record import Stop

MOST_ROWS = 10_000  # some 400 pages; beyond that, later weeks wait for a later run
FEWEST_WEEKS = 5  # whatever the size, the sheets last until next month's run
_WEEK = timedelta(weeks=1)


@dataclass
class Week:
    """One crew's jobs in one week."""

    monday: date
    trade: str | None
    jobs: list[PlacedJob] = field(default_factory=list)

    def starts(self, job: PlacedJob) -> bool:
        return monday_of(job.start) == self.monday

    @property
    def labour_hours(self) -> float:
        """Of the jobs that start in it."""
        return sum(job.labour_hours for job in self.jobs if self.starts(job))


def day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def last_day(job: PlacedJob) -> date:
    """A job that ends at midnight is over on the day before."""
    if isinstance(job.end, datetime):
        return max((job.end - timedelta(seconds=1)).date(), day_of(job.start))
    return job.end


def monday_of(moment: date) -> date:
    return day_of(moment) - timedelta(moment.weekday())


def weeks_of(jobs: Sequence[PlacedJob], horizon: Horizon) -> tuple[list[Week], date | None]:
    """In order of week and crew; and the Monday from which they are left out, if they are too many."""
    by_monday: dict[date, dict[str | None, Week]] = defaultdict(dict)
    for job in jobs:
        for monday in _mondays(job, horizon):
            by_monday[monday].setdefault(job.trade, Week(monday, job.trade)).jobs.append(job)
    weeks, rows = list[Week](), 0
    for number, monday in enumerate(sorted(by_monday)):
        own = sorted(by_monday[monday].values(), key=lambda week: (week.trade is None, week.trade or ""))
        rows += sum(len(week.jobs) for week in own)
        if rows > MOST_ROWS and number >= FEWEST_WEEKS:
            return weeks, monday
        weeks += own
    return weeks, None


def in_sequence(stop: Stop, jobs: Mapping[str, PlacedJob]) -> list[tuple[PlacedJob, float]]:
    """A stop's jobs, each with the working hours after which it starts. `jobs` are by id."""
    own = zip(stop.jobs, stop.offsets, strict=True)
    return sorted(
        ((jobs[name], offset) for name, offset in own), key=lambda each: (each[1], each[0].trade or "")
    )


def _mondays(job: PlacedJob, horizon: Horizon) -> Iterator[date]:
    """Every week in which it is worked on. A short job in a long period is handed out once."""
    yield (monday := monday_of(job.start))
    if job.start_period < job.end_period or job.work.job.hours is None:
        last = last_day(job)
        while (monday := monday + _WEEK) <= last:
            days = (monday + timedelta(number) for number in range(7))
            if any(horizon.works_on(day) for day in days if day <= last):
                yield monday
