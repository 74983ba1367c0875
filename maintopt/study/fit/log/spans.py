"""When each work order had its asset down, for all that its dates may be open, late or placeholders."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt import phrases
from maintopt.advice import Edit
from maintopt.case.history.placeholders import placeholders
from maintopt.case.history.schema import HistorySection, Order
from maintopt.errors import Problem, some_of
from maintopt.study.fit.account import EARLIEST, LATEST, Account, end_of, hours, moment, row_name

_DAY = 24.0
_ROUNDING = 0.05  # hours: a duration this near to its dates says the same as they do
_UNUSUAL = 10  # times the median of like work orders


@dataclass(frozen=True, slots=True)
class Span:
    """Hours on the calendar. Where the downtime is not known, `end` is `start`."""

    start: float
    end: float
    timed: bool  # the downtime is known
    open: bool = False  # the work order was never closed

    @property
    def length(self) -> float:
        return self.end - self.start if self.timed else np.nan


@dataclass(frozen=True, slots=True)
class Job:
    """A work order with its meaning. Modes are folded names."""

    row: Order
    span: Span
    failure: bool
    renews: bool
    standby: bool = False
    failed_modes: frozenset[str] = frozenset()
    renewed_modes: frozenset[str] = frozenset()
    caught_modes: frozenset[str] = frozenset()  # repaired in time, after an inspection
    routine: str = ""  # the one that it is the doing of

    @property
    def stops(self) -> bool:
        return self.failure or self.renews


def rows_named(rows: Sequence[Order]) -> str:
    """Such as: 2 work orders (row 3, row 9)."""
    return f"{phrases.count(len(rows), 'work order')} ({some_of(row_name(row.place()) for row in rows)})"


class Dating:
    """Reads the dates of one log's rows, and says afterwards what it had to set right."""

    def __init__(self, rows: Sequence[Order]) -> None:
        self.unreal = placeholders(at for row in rows for at in (row.start, row.end))
        starts = (row.start for row in rows if row.start and row.start.date() not in self.unreal)
        self.latest = max(starts, default=dt.datetime.max)
        ends = (row.end for row in rows if row.end and row.end.date() not in self.unreal)
        self.first_end = min((*ends, *(row.start for row in rows if row.start and not row.end)), default=None)
        # Exports write 0 in a column of downtime that nobody fills in.
        self.unfilled = not any(row.duration for row in rows)
        self.zeros: list[Order] = []
        self.undated: list[tuple[Order, str, dt.datetime]] = []
        self.outranked: list[Order] = []

    def span(self, row: Order) -> Span | Problem:
        start, end = self._real(row, "start", row.start), self._real(row, "end", row.end)
        duration = row.duration
        if start and end:
            if end < start:
                message = f"The work order ends on {end:%Y-%m-%d %H:%M}, before its start on"
                return Problem(f"{message} {start:%Y-%m-%d %H:%M}. Correct one of the two.", row.place("end"))
            dated = Span(hours(start), hours(end), timed=True)
            if duration is None or abs(dated.length - duration) <= _ROUNDING:
                return dated
            if self.unfilled:
                self.zeros.append(row)
                return dated
            by_day = dated.start % _DAY == 0 and dated.end % _DAY == 0
            if abs(dated.length - duration) > (_DAY if by_day else 1):
                self.outranked.append(row)
        if start:
            first, last = hours(start), hours(start) + (duration or 0)
        elif end:
            first, last = hours(end) - (duration or 0), hours(end)
        else:
            given = row.start or row.end
            has = f"no date but the placeholder {given.date()}" if given else "neither a start nor an end"
            return Problem(f"The work order has {has}. Give it a date.", row.place("start"))
        if first < EARLIEST or last > LATEST:
            return Problem(
                "The work order runs off the calendar. Check its date and duration.", row.place("duration")
            )
        return Span(first, last, duration is not None, open=duration is None and not end and bool(row.end))

    def _real(self, row: Order, key: str, at: dt.datetime | None) -> dt.datetime | None:
        # No export knows of an end that lies a year after all its work began.
        late = at and row.start and (at - self.latest).days > 366
        # Nor did work begin as a New Year struck, years before any of the log's ended.
        new_year = at and row.end and key == "start" and at == dt.datetime(at.year, 1, 1)
        early = at and new_year and self.first_end and (self.first_end - at).days > 731
        if at and (at.date() in self.unreal or late or early):
            self.undated.append((row, key, at))
            return None
        return at

    def warn(self, account: Account) -> None:
        if self.undated:
            days = some_of(sorted({str(at.date()) for _, _, at in self.undated}))
            row, key, _ = self.undated[0]
            account.problems.warn(
                f"The date {days} is a placeholder, and is read as no date, in "
                f"{rows_named([each[0] for each in self.undated])}. If it is known, give the real date or a "
                "duration.",
                row.place(key),
            )
        if self.zeros:
            account.problems.warn(
                "This column holds no figure but 0, so it is taken as not filled in, and downtime goes by "
                f"the dates in {rows_named(self.zeros)}. If the assets never stopped, leave the end alone "
                "with columns: {end: null}.",
                self.zeros[0].place("duration"),
            )
        if self.outranked:
            account.problems.warn(
                f"The duration differs from the time between start and end in {rows_named(self.outranked)}. "
                "It is taken as the downtime, from the start. If the column holds labour hours, "
                f"{Edit('labour_column', 'leave it alone with columns: {duration: null}')}.",
                self.outranked[0].place("duration"),
            )


def with_open_marked(jobs: Sequence[Job]) -> list[Job]:
    """A missing end means an open work order only in a file that closes most work orders of its sort."""

    def sort(job: Job) -> tuple[str, bool, bool]:
        return job.row.place().file, job.failure, job.renews

    def endless(job: Job) -> bool:
        return not job.span.timed and job.row.end is None

    if not any(map(endless, jobs)) or not any(job.row.end for job in jobs):
        return list(jobs)
    lead: Counter[tuple[str, bool, bool]] = Counter()
    for job in jobs:
        lead[sort(job)] += 1 if job.row.end else -1
    return [
        replace(job, span=replace(job.span, open=True)) if endless(job) and lead[sort(job)] >= 0 else job
        for job in jobs
    ]


def without_late_ends(jobs: Sequence[Job], account: Account) -> list[Job]:
    """An asset that fails and is mended while an old work order stands open was running in between."""
    failures: dict[str, list[Span]] = {}
    lengths: dict[bool, list[float]] = {True: [], False: []}
    for job in jobs:
        if job.failure:
            failures.setdefault(job.row.asset, []).append(job.span)
        if job.stops and job.span.timed:
            lengths[job.failure].append(job.span.length)
    # The lower median, so that one of two can stand out.
    usual = {key: float(np.quantile(own or [0], 0.5, method="lower")) for key, own in lengths.items()}
    mended, late, long, hiding = list(jobs), [], [], []
    for index, job in enumerate(jobs):
        span = job.span
        if not (job.stops and not job.row.duration and span.length > 3 * _DAY):
            continue
        unusual = span.length > _UNUSUAL * max(usual[job.failure], _DAY)
        within = [
            other
            for other in failures.get(job.row.asset, ())
            if span.start + 2 * _DAY < other.start < span.end
        ]
        ran = any(other.end < span.end - _DAY for other in within)
        if (ran and unusual) or (within and span.length > (60 if job.failure else 180) * _DAY):
            late.append(job.row)
            mended[index] = replace(job, span=Span(span.start, span.start, timed=False))
        elif within:
            hiding.append(job.row)
        elif unusual and span.length > 30 * _DAY:
            long.append(job.row)
    for rows, message in (
        (
            late,
            "The asset fails again long before the end of {}, so that end is taken for a late closing. The "
            "later failures count, and the downtime is unknown. Give it as duration, which outranks the "
            "dates.",
        ),
        (
            hiding,
            "Failures that come days after the start of {} count as part of that one stoppage. If the end is "
            "only when it was closed, give the downtime as duration, which outranks the dates.",
        ),
        (
            long,
            "The asset is down for over a month, and ten times as long as usual, in {}. That counts as it "
            "stands, in the MTTR too. If the end is only when it was closed, give the downtime as duration.",
        ),
    ):
        if rows:
            account.problems.warn(message.format(rows_named(rows)), rows[0].place("end"))
    return mended


def window_of(section: HistorySection, jobs: Sequence[Job], account: Account) -> tuple[float, float]:
    """The hours that the log covers. Where they are taken from its rows, a stray date is pointed out."""
    first, last = min(jobs, key=lambda job: job.span.start), max(jobs, key=lambda job: job.span.end)
    starts, ends = np.sort([job.span.start for job in jobs]), np.sort([job.span.end for job in jobs])
    few = max(1, len(jobs) // 100)
    for key, given, job, times in (
        ("since", section.since, first, starts),
        ("until", section.until, last, ends[::-1]),
    ):
        if given is None and len(jobs) >= 20 and abs(times[few] - times[0]) > np.ptp(times) / 2:
            account.problems.warn(
                f"This work order, of {moment(times[0]):%Y-%m-%d}, lies far from the others, yet the log is "
                f"taken to be complete as far as it. Correct its date, or set {key}.",
                job.row.place(),
            )
    return (
        hours(section.since) if section.since else first.span.start,
        end_of(section.until) if section.until else last.span.end,
    )
