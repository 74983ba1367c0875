"""A schedule's stops in Microsoft Project's XML format (MSPDI). Its schema fixes the order of the elements.

Each stop is a summary task. Its jobs are linked to its shutdown, and its start-up to them, so that Project
works out the same times, and a stop that is moved there takes its jobs along.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from maintopt.report.work_sheets.grouping import day_of, in_sequence
from maintopt.schedule.horizon import Horizon
from maintopt.study.export.cards import Cards
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.stops.record import NO_TRADE, Stop

PROJECT = "stops.xml"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DAY, _MORNING = 24 * 60, 8 * 60  # minutes, as are all times here
_IN_HOURS, _FIXED_DURATION, _FINISH_TO_START, _NO_EARLIER_THAN = 5, 1, 1, 4
_TEXT_1, _TEXT_2 = 188743731, 188743734  # Project's numbers for those fields of a task


class Shifts:
    """The working time. A case gives a day's hours but not its start, so that is 08:00 where they fit."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon, self.length = horizon, max(round(60 * horizon.day_hours), 1)
        self.opens = min(_MORNING, _DAY - self.length)

    def at(self, start: date, minutes: int, *, ending: bool = False) -> datetime:
        """So much working time after `start`. An end at the close of a day stays on that day."""
        day = day_of(start)
        if isinstance(start, datetime):
            minutes += min(max(60 * start.hour + start.minute - self.opens, 0), self.length)
        while True:
            if self.horizon.works_on(day):
                if minutes < self.length + ending:
                    return datetime.combine(day, time()) + timedelta(minutes=self.opens + minutes)
                minutes -= self.length
            day += timedelta(1)


def project_xml(result: ScheduleResult) -> bytes:
    shifts = Shifts(result.horizon)
    root = Element("Project", xmlns="http://schemas.microsoft.com/project")
    _fill(
        root,
        SaveVersion=14,
        Name=PROJECT,
        Title=f"Stops: {result.name}",
        ScheduleFromStart=1,
        StartDate=min(shifts.at(stop.start, 0) for stop in result.stops),
        CalendarUID=1,
        DefaultStartTime=_clock(shifts.opens),
        DefaultFinishTime=_clock(shifts.opens + shifts.length),
        MinutesPerDay=shifts.length,
        MinutesPerWeek=shifts.length * len(result.horizon.weekdays),
        DurationFormat=_IN_HOURS,
    )
    fields = SubElement(root, "ExtendedAttributes")
    for number, name, alias in ((_TEXT_1, "Text1", "Job"), (_TEXT_2, "Text2", "Asset")):
        _add(fields, "ExtendedAttribute", FieldID=number, FieldName=name, Alias=alias)
    _add_calendar(SubElement(root, "Calendars"), shifts)
    writer = _Writer(root, result, shifts)
    for stop in sorted(result.stops, key=lambda stop: stop.start):
        writer.add(stop)
    indent(root)
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content


def _add_calendar(calendars: Element, shifts: Shifts) -> None:
    calendar = _add(calendars, "Calendar", UID=1, Name="Standard", IsBaseCalendar=1, BaseCalendarUID=-1)
    days = SubElement(calendar, "WeekDays")

    def add_day(kind: int, worked: bool, only: date | None = None) -> None:
        day = _add(days, "WeekDay", DayType=kind, DayWorking=int(worked))
        if only:
            _add(day, "TimePeriod", FromDate=f"{only}T00:00:00", ToDate=f"{only}T23:59:00")
        if worked:
            opens, closes = _clock(shifts.opens), _clock(shifts.opens + shifts.length)
            _add(SubElement(day, "WorkingTimes"), "WorkingTime", FromTime=opens, ToTime=closes)

    for kind in range(1, 8):  # from Sunday
        add_day(kind, (kind - 2) % 7 in shifts.horizon.weekdays)
    for day in sorted(set(shifts.horizon.holidays)):
        add_day(0, False, day)


class _Writer:
    def __init__(self, root: Element, result: ScheduleResult, shifts: Shifts) -> None:
        self.tasks, self.resources, self.assignments = (
            SubElement(root, name) for name in ("Tasks", "Resources", "Assignments")
        )
        self.shifts, self.cards = shifts, Cards(result)
        self.jobs = {job.id: job for job in result.jobs if job.stop}
        self.trades: dict[str | None, int] = {}
        for trade in dict.fromkeys(job.trade for job in self.jobs.values()):
            number = self.trades[trade] = len(self.trades) + 1
            most = max(stop.people.get(trade or NO_TRADE, 1) for stop in result.stops)
            _add(
                self.resources, "Resource", UID=number, ID=number, Name=trade or "Crew", Type=1, MaxUnits=most
            )

    def add(self, stop: Stop) -> None:
        """How stop_duration is shared between shutting down and starting up is not known, so it is halved."""
        down = round(30 * stop.stop_duration)
        up = round(60 * stop.stop_duration) - down
        spans = [
            (job, begin := round(60 * offset), round(60 * (offset + (job.work.job.hours or 0))) - begin)
            for job, offset in in_sequence(stop, self.jobs)
        ]
        work = max((begin + minutes for _, begin, minutes in spans), default=0)
        self.task(stop, f"Stop of {stop.line}", 0, down + work + up, {_TEXT_1: stop.id}, summary=True)
        first = self.task(stop, "Shut down", 0, down, {})
        numbers = [
            self.job(stop, job, down + begin, minutes, {first: begin}) for job, begin, minutes in spans
        ]
        self.task(stop, "Start up", down + work, up, {}, after=dict.fromkeys(numbers or [first], 0))

    def job(self, stop: Stop, job: PlacedJob, begin: int, minutes: int, after: Mapping[int, int]) -> int:
        card = self.cards.of(job)
        notes = "\n".join(
            filter(None, (card.description, card.instructions, card.parts and f"Parts: {card.parts}"))
        )
        texts, work = {_TEXT_1: job.id, _TEXT_2: job.asset}, _duration(round(minutes * job.crew))
        number = self.task(stop, f"{job.asset}: {job.task}", begin, minutes, texts, after=after, notes=notes)
        if job.crew and minutes:
            start, finish = self.span(stop, begin, minutes)
            _add(
                self.assignments,
                "Assignment",
                UID=len(self.assignments) + 1,
                TaskUID=number,
                ResourceUID=self.trades[job.trade],
                ActualWork=_duration(0),
                Finish=finish,
                RegularWork=work,
                RemainingWork=work,
                Start=start,
                Units=f"{job.crew:g}",
                Work=work,
            )
        return number

    def span(self, stop: Stop, begin: int, minutes: int) -> tuple[datetime, datetime]:
        finish = self.shifts.at(stop.start, begin + minutes, ending=begin + minutes > 0)
        return self.shifts.at(stop.start, begin) if minutes else finish, finish

    def task(
        self,
        stop: Stop,
        name: str,
        begin: int,
        minutes: int,
        texts: Mapping[int, str],
        *,
        after: Mapping[int, int] | None = None,
        summary: bool = False,
        notes: str = "",
    ) -> int:
        """`after` holds the numbers of the tasks that it follows, each with its lag."""
        number, (start, finish) = len(self.tasks) + 1, self.span(stop, begin, minutes)
        task = _add(
            self.tasks,
            "Task",
            UID=number,
            ID=number,
            Name=" ".join(name.split())[:255],
            Type=_FIXED_DURATION,
            OutlineLevel=1 if summary else 2,
            Start=start,
            Finish=finish,
            Duration=_duration(minutes),
            DurationFormat=_IN_HOURS,
            EffortDriven=0,
            Estimated=0,
            Milestone=int(not (minutes or summary)),
            Summary=int(summary),
            ActualDuration=_duration(0),
            RemainingDuration=_duration(minutes),
        )
        if not (summary or after):
            _fill(task, ConstraintType=_NO_EARLIER_THAN, ConstraintDate=start)
        if notes:
            _fill(task, Notes=notes)
        for other, lag in (after or {}).items():  # in tenths of a minute
            _add(
                task,
                "PredecessorLink",
                PredecessorUID=other,
                Type=_FINISH_TO_START,
                LinkLag=10 * lag,
                LagFormat=_IN_HOURS,
            )
        for field, text in texts.items():
            _add(task, "ExtendedAttribute", FieldID=field, Value=text)
        return number


def _add(parent: Element, tag: str, **children: object) -> Element:
    return _fill(SubElement(parent, tag), **children)


def _fill(element: Element, **children: object) -> Element:
    for tag, value in children.items():
        text = value.isoformat() if isinstance(value, datetime) else str(value)
        SubElement(element, tag).text = _NOT_XML.sub("?", text)
    return element


def _clock(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}:00"


def _duration(minutes: int) -> str:
    return f"PT{minutes // 60}H{minutes % 60}M0S"
