"""What the report's Gantt chart and the workbook's year chart share: rows, a legend and a time axis."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from maintopt.report import formats
from maintopt.report.page import Bar

SHADES = 8
_MOST_KINDS = 24
_MOST_SLOTS = 110
# Not the locale's names: the rest of a report is in English.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Mark:
    """How the bars of one label look. The code tells them apart where colour cannot."""

    code: str
    shade: int


PLAIN = Mark("", 0)


@dataclass(frozen=True)
class Slot:
    """A day, week, month or period of the axis."""

    start: float
    end: float
    label: str
    group: str  # its month or year


def position(moment: date | float) -> float:
    """A place on the axis: days for a date, else the number itself."""
    if isinstance(moment, datetime):
        return moment.toordinal() + (moment.hour * 3600 + moment.minute * 60 + moment.second) / 86400
    return moment.toordinal() if isinstance(moment, date) else float(moment)


def by_row(bars: Sequence[Bar]) -> dict[str, list[Bar]]:
    rows: dict[str, list[Bar]] = {}
    for bar in bars:
        rows.setdefault(bar.row, []).append(bar)
    return {row: sorted(own, key=lambda bar: position(bar.start)) for row, own in rows.items()}


def legend(bars: Sequence[Bar], reserved: Collection[str] = ()) -> dict[str, Mark]:
    """A mark for each label, the commonest first. Empty where there are too many to tell apart.

    A task keeps its own letter. One that is made up is no other task's, and none of `reserved`.
    """
    labels = [label for label, _ in Counter(bar.label for bar in bars).most_common()]
    if len(labels) > _MOST_KINDS:
        return {}
    own = {bar.label: bar.code for bar in bars if bar.code}
    marks: dict[str, Mark] = {}
    for place, label in enumerate(labels):
        if label in own:
            marks[label] = Mark(own[label], place % SHADES)
            continue
        letters = [sign.upper() for sign in label if sign.isalnum()] or ["X"]
        initials = [word[0].upper() for word in label.split()[1:] if word[0].isalnum()]
        choices = ["", *initials, *letters[1:], *map(str, range(2, _MOST_KINDS + len(reserved) + 2))]
        taken = {*reserved, *own.values(), *(mark.code for mark in marks.values())}
        code = next(letters[0] + rest for rest in choices if letters[0] + rest not in taken)
        marks[label] = Mark(code, place % SHADES)
    return marks


def span(bar: Bar) -> str:
    """When a job runs, naming its last day rather than the day after."""
    if not (isinstance(bar.start, date) and isinstance(bar.end, date)):
        return f"{formats.cell(bar.start, 'number')} to {formats.cell(bar.end, 'number')}"
    whole_days = position(bar.start) % 1 == position(bar.end) % 1 == 0 and bar.end > bar.start
    first, last = formats.day(bar.start), formats.day(bar.end - timedelta(days=whole_days))
    return first if first == last else f"{first} to {last}"


def slots(bars: Sequence[Bar]) -> tuple[str, list[Slot]]:
    """The name of the finest unit that fits a printed page, and the axis in that unit."""
    start = math.floor(min(position(bar.start) for bar in bars))
    end = max(math.ceil(max(position(bar.end) for bar in bars)), start + 1)
    if not isinstance(bars[0].start, date):
        step = math.ceil((end - start) / _MOST_SLOTS)
        return "Period", [Slot(at, at + step, str(at), "") for at in range(start, end, step)]
    if end - start <= 62:
        return "Day", _days(start, end, 1)
    if end - start <= 7 * _MOST_SLOTS:
        return "Week from", _days(start - date.fromordinal(start).weekday(), end, 7)
    return "Month", _months(date.fromordinal(start), date.fromordinal(end - 1))


def ticks(unit: str, axis: Sequence[Slot]) -> list[tuple[float, str]]:
    """Places to label on a continuous axis, where a month begins on its own first day."""
    if unit == "Period":
        return [(slot.start, slot.label) for slot in axis]
    if unit == "Day":
        return [(slot.start, f"{slot.label} {slot.group[:3]}") for slot in axis]
    months = _months(date.fromordinal(int(axis[0].start)), date.fromordinal(int(axis[-1].end) - 1))
    named = [(max(m.start, axis[0].start), _month_name(date.fromordinal(int(m.start)))) for m in months]
    return named if unit != "Month" else [named[0], *(t for t in named[1:] if t[1].startswith("Jan"))]


def _month_name(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.year}"


def _days(start: int, end: int, step: int) -> list[Slot]:
    days = {at: date.fromordinal(at) for at in range(start, end, step)}
    return [Slot(at, at + step, str(d.day), _month_name(d)) for at, d in days.items()]


def _months(first: date, last: date) -> list[Slot]:
    def opening(month: int) -> int:
        return date(month // 12, month % 12 + 1, 1).toordinal()

    months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    return [Slot(opening(m), opening(m + 1), MONTHS[m % 12][0], str(m // 12)) for m in months]
