"""From a state log's rows to stays, with an account of every row."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maintopt import phrases
from maintopt.case.history.placeholders import placeholders
from maintopt.case.history.states import Interval, Reading, StateLog
from maintopt.errors import InputError, Problem, some_of
from maintopt.markov.estimation import Stays, join_spans
from maintopt.study.fit.account import LATEST, Account, end_of, hours, moment, row_name
from maintopt.study.fit.samples import folded_name
from maintopt.units import format_time


@dataclass(frozen=True, slots=True)
class _Span:
    asset: str
    start: float
    end: float
    state: str
    row: Reading | Interval | None  # None for a gap that `between` fills


def stays_of(log: StateLog, account: Account) -> tuple[Stays, list[str], int]:
    """The stays, the states' names, and the number of assets."""
    spans = _readings(log, account) if log.readings else _intervals(log, account)
    since = hours(log.since) if log.since else min((span.start for span in spans), default=0)
    until = end_of(log.until) if log.until else max((span.end for span in spans), default=0)
    kept = list(
        _apart(sorted(spans, key=lambda span: (span.asset, span.start, span.end)), log, since, until, account)
    )
    account.problems.raise_errors()
    if log.until and (late := [span.start for span in spans if span.start >= until]):
        account.problems.warn(
            f"The log goes on after until, to {moment(max(late)):%Y-%m-%d}. That leaves out "
            f"{phrases.count(len(late), 'row')}. To use them, move until or take it out.",
            log.place("until"),
        )
    if not kept:
        raise InputError(
            "The log has no row to use. Give readings or intervals within its dates.", log.place()
        )
    if log.between:
        kept = list(_filled(kept, log.between, since, until))
    names: dict[str, str] = {}
    for spelling in sorted({span.state for span in kept}):
        names.setdefault(folded_name(spelling), spelling)
    number = {key: index for index, key in enumerate(names)}
    assets = np.unique([span.asset for span in kept], return_inverse=True)[1]
    state = np.array([number[folded_name(span.state)] for span in kept])
    start, end = np.array([(span.start, span.end) for span in kept]).T
    stays = join_spans(assets, state, start, end, log.every if log.readings else 0)
    return stays, list(names.values()), int(assets.max()) + 1


def _undated(row: Reading | Interval, key: str, day: dt.date, account: Account) -> None:
    cause = Problem(f"The date {day} is a placeholder. Give the real date.", row.place(key))
    account.bad(row.place(), row.asset, "has no usable date", cause)


def _readings(log: StateLog, account: Account) -> list[_Span]:
    """Each reading stands for its step: its day, if they are daily, whatever the hour."""
    unreal = placeholders(row.time for row in log.readings)
    rows = [row for row in log.readings if row.time.date() not in unreal]
    for row in log.readings:
        if row.time.date() in unreal:
            _undated(row, "time", row.time.date(), account)
    times = np.array([hours(row.time) for row in rows])
    if log.every >= 24:
        times = np.floor(times / 24) * 24
    starts = times.min() + np.round((times - times.min()) / log.every) * log.every
    return [
        _Span(row.asset, start, start + log.every, row.state, row)
        for row, start in zip(rows, starts.tolist(), strict=True)
    ]


def _intervals(log: StateLog, account: Account) -> list[_Span]:
    dates = [at for row in log.intervals for at in (row.start, row.end) if at]
    unreal = placeholders(dates)
    moments = [hours(at) for at in dates if at.date() not in unreal]
    if unended := [row for row in log.intervals if row.end and row.end.date() in unreal]:
        account.problems.warn(
            f"The date {some_of(sorted(map(str, unreal)))} is a placeholder, so in "
            f"{phrases.count(len(unended), 'row')} the state lasts until the asset's next row or the log's "
            "end. If it ended before, give the real date.",
            unended[0].place("end"),
        )
    last = end_of(log.until) if log.until else max(moments, default=0)
    spans = []
    following: dict[str, tuple[float, float]] = {}  # each asset's latest start so far, and the one after it
    for row in sorted(log.intervals, key=lambda row: row.start, reverse=True):
        if row.start.date() in unreal:
            _undated(row, "start", row.start.date(), account)
            continue
        start = hours(row.start)
        latest, after = following.get(row.asset, (max(last, start),) * 2)
        following[row.asset] = start, after if latest == start else latest
        end = following[row.asset][1] if row.duration is None else start + row.duration
        end = hours(row.end) if row.end and row.end.date() not in unreal else min(end, LATEST)
        if end < start:
            cause = Problem("The interval ends before it starts. Correct one of the two.", row.place("end"))
            account.bad(row.place(), row.asset, "ends before it starts", cause)
        else:
            spans.append(_Span(row.asset, start, end, row.state, row))
    return spans


def _apart(
    spans: list[_Span], log: StateLog, since: float, until: float, account: Account
) -> Iterator[_Span]:
    """The spans within the dates, less what an earlier one covers."""
    last: _Span | None = None
    for span in spans:
        assert span.row is not None
        place, start, end = span.row.place(), max(span.start, since), min(span.end, until)
        overlapped = last if last and last.asset == span.asset and start < last.end - 1e-6 else None
        if span.end == span.start:
            account.note(place, span.asset, "set aside", "takes no time", span.state)
        elif end <= start:
            account.note(place, span.asset, "set aside", "outside the dates covered")
        elif overlapped and overlapped.row and folded_name(overlapped.state) != folded_name(span.state):
            account.bad(place, span.asset, "contradicts another row", _contradiction(span, overlapped, log))
        else:
            if overlapped and overlapped.row:
                detail = f"With {row_name(overlapped.row.place())}."
                account.note(place, span.asset, "merged", "repeats or overlaps another row", detail)
                start = overlapped.end
            else:
                account.note(place, span.asset, "used", f"in state {span.state}")
            if end > start:
                yield (last := replace(span, start=start, end=end))


def _contradiction(span: _Span, other: _Span, log: StateLog) -> Problem:
    assert span.row is not None and other.row is not None
    remedy = "Correct one of the two, or map the column that tells the assets apart as asset."
    if log.readings:
        remedy += f" If readings come more often than every {format_time(log.every)}, set every."
    clash = (
        f'The asset is "{span.state}" here, and "{other.state}" at the same time in '
        f"{row_name(other.row.place())}."
    )
    return Problem(f"{clash} {remedy}", span.row.place("state"))


def _filled(spans: list[_Span], state: str, since: float, until: float) -> Iterator[_Span]:
    for before, span, after in zip([None, *spans[:-1]], spans, [*spans[1:], None], strict=True):
        reached = before.end if before and before.asset == span.asset else since
        if span.start > reached + 1e-6:
            yield _Span(span.asset, reached, span.start, state, None)
        yield span
        if (after is None or after.asset != span.asset) and span.end < until - 1e-6:
            yield _Span(span.asset, span.end, until, state, None)
