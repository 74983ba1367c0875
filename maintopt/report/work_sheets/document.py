"""The work sheets as one HTML file, which prints a sheet to a page."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from importlib.resources import files
from itertools import islice

from markupsafe import Markup

from maintopt import phrases, progress
from maintopt.report.html import template
from maintopt.report.work_sheets.grouping import Week, day_of, in_sequence, last_day, monday_of, weeks_of
from maintopt.study.export.cards import Card, Cards
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.stops.record import NO_TRADE, Stop

WORK_SHEETS = "work-sheets.html"
MOST_OWN = 4  # of a table's own columns; an export may have sixty
# Not left to strftime, whose names follow the locale of a program that calls us.
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Words:
    """What a row says of its asset and task."""

    card: Card
    about_asset: str
    about_task: str


@dataclass(frozen=True)
class Row:
    when: str
    until: str
    words: Words
    marks: str
    hours: str
    people: str
    first_of_day: bool


@dataclass(frozen=True)
class Sheet:
    monday: date
    crew: str  # what a reader picks it by
    title: str
    totals: str
    when: str  # the first column's header
    rows: Sequence[Row]


def work_sheets(result: ScheduleResult) -> bytes:
    progress.advance("Writing the work sheets")
    weeks, cut = weeks_of(result.jobs, result.horizon)
    writer = _Writer(result)
    stops = [stop for stop in result.stops if cut is None or day_of(stop.start) < cut]
    sheets = sorted([*map(writer.week, weeks), *map(writer.stop, stops)], key=lambda sheet: sheet.monday)
    static = files("maintopt.report") / "static"
    script = (static / "work-sheets.js").read_text(encoding="utf-8")
    text = template("work-sheets.html").render(
        name=result.name,
        made=_date(date.today()),
        sheets=sheets,
        weeks={sheet.monday: _week_name(sheet.monday) for sheet in sheets},
        crews=sorted({sheet.crew for sheet in sheets}),
        cut=cut and _date(cut),
        style=Markup((static / "work-sheets.css").read_text(encoding="utf-8")),
        script=Markup(script),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return text.encode(errors="replace")


class _Writer:
    def __init__(self, result: ScheduleResult) -> None:
        self.cards, self.words = Cards(result), cache(_words)
        self.nameless = "No trade" if any(job.trade for job in result.jobs) else "All crews"
        self.order = {name: at for at, name in enumerate(result.assets)}
        self.jobs = {job.id: job for job in result.jobs if job.stop}
        self.lines = {stop.id: stop.line for stop in result.stops}

    def week(self, week: Week) -> Sheet:
        def walk(job: PlacedJob) -> tuple[date, str, int]:
            """Within a day, one area after the other."""
            return job.start, self.cards.of(job).department, self.order.get(job.asset, 0)

        rows, before = [], None
        for job in sorted(week.jobs, key=walk):
            marks = ["Continued"] * (not week.starts(job)) + ["Overdue"] * job.overdue
            if not job.online:
                marks.append(f"In the stop of {self.lines[job.stop]}" if job.stop else "Needs a stop")
            rows.append(self.row(job, _moment(job.start), _until(job), marks, day_of(job.start) != before))
            before = day_of(job.start)
        crew = week.trade or self.nameless
        totals = f"{phrases.count(len(rows), 'job')}, {phrases.number(week.labour_hours, 3)} h of labour"
        totals += "" if all(map(week.starts, week.jobs)) else " in those that start this week"
        return Sheet(week.monday, crew, f"{crew}: {_week_name(week.monday)}", totals, "Day", rows)

    def stop(self, stop: Stop) -> Sheet:
        rows, before = [], None
        for job, offset in in_sequence(stop, self.jobs):
            hours = f"{phrases.number(offset, 3)} to {phrases.number(offset + (job.work.job.hours or 0), 3)}"
            marks = [*filter(None, [job.trade]), *["Sets the stop's length"] * (job.id == stop.set_by)]
            rows.append(self.row(job, hours, "", marks, offset != before))
            before = offset
        days = _moment(stop.start) + f" to {_moment(stop.end)}" * (stop.end != stop.start)
        days += "" if isinstance(stop.end, datetime) else f" {stop.end.year}"
        people = ", ".join(
            f"{count} {trade}" if trade != NO_TRADE else phrases.count(count, "person", "people")
            for trade, count in stop.people.items()
        )
        length = f"down for {phrases.number(max(stop.length, stop.sequenced), 3)} h"
        if stop.stop_duration:
            length += f", of which {phrases.number(stop.stop_duration, 3)} h to stop and start"
        work = f"{phrases.count(len(rows), 'job')}, {phrases.number(stop.labour_hours, 3)} h of labour"
        title, totals = (
            f"Stop of {stop.line}: {days}",
            " · ".join(filter(None, (length, work, f"at most at once: {people}"))),
        )
        return Sheet(monday_of(stop.start), f"Stops of {stop.line}", title, totals, "Hour of the work", rows)

    def row(self, job: PlacedJob, when: str, until: str, marks: Sequence[str], first: bool) -> Row:
        hours = job.work.job.hours
        length = phrases.number(hours, 3) if hours is not None else ""
        people = "" if job.crew == 1 else f"× {phrases.number(job.crew, 3)}"
        if hours is None:
            length, people = phrases.number(job.labour_hours, 3), "in all"
        return Row(when, until, self.words(self.cards.of(job)), " · ".join(marks), length, people, first)


def _words(card: Card) -> Words:
    of_asset = {key: text for key, text in card.of_asset(telling=True).items() if text != card.description}
    return Words(
        card,
        " · ".join(filter(None, (card.department, *_own(of_asset)))),
        " · ".join(filter(None, (card.pm_number, *_own(card.of_task(telling=True))))),
    )


def _own(texts: Mapping[str, str]) -> list[str]:
    return [f"{header}: {text}" for header, text in islice(texts.items(), MOST_OWN)]


def _day(day: date) -> str:
    return f"{_DAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1]}"


def _date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def _moment(moment: date) -> str:
    return f"{_day(moment)} {moment:%H:%M}" if isinstance(moment, datetime) else _day(moment)


def _until(job: PlacedJob) -> str:
    if last_day(job) == day_of(job.start):
        return f"to {job.end:%H:%M}" if isinstance(job.end, datetime) else ""
    return f"to {_moment(job.end)}"


def _week_name(day: date) -> str:
    """With its number by ISO 8601."""
    monday = monday_of(day)
    sunday = monday + timedelta(6)
    return f"week {monday.isocalendar().week}, {monday.day} {_MONTHS[monday.month - 1]} to {_date(sunday)}"
