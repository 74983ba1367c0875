"""A schedule as an iCalendar file."""

from __future__ import annotations

import uuid
from datetime import UTC, datetime

from maintopt import phrases, progress
from maintopt.report.terminal import harmless
from maintopt.schedule.horizon import written
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult

CALENDAR = "schedule.ics"
# Never change this: calendars know an event again by the id that is made from it.
_NAMESPACE = uuid.UUID("6f0c2b7e-5d1a-4c39-9a54-1e8d3b7f42c6")


def calendar_bytes(result: ScheduleResult) -> bytes:
    """An event's id rests on the schedule's name and the job's id, so a job that moves keeps its event."""
    from icalendar import Calendar, Event

    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("prodid", "-//maintopt//schedule//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", " ".join(harmless(result.name).split()))
    own = uuid.uuid5(_NAMESPACE, ascii(result.name))
    events: list[bytes] = []
    for number, job in enumerate(result.jobs):
        progress.advance("Writing the calendar", number / len(result.jobs))
        event = Event()
        event.add("uid", str(uuid.uuid5(own, ascii(job.work.id))))
        event.add("dtstamp", now)
        event.add("dtstart", job.start)
        event.add("dtend", result.horizon.after(job.end))
        event.add("summary", harmless(f"{job.work.asset}: {job.work.task or job.work.id}"))
        event.add("description", harmless(_description(job)))
        event.add("transp", "TRANSPARENT")  # the reader's own diary stays free
        events.append(event.to_ical())  # as objects, a large plant's events would take hundreds of megabytes
    opening, end, rest = bytes(calendar.to_ical()).rpartition(b"END:VCALENDAR")
    return b"".join([opening, *events, end, rest])


def _description(job: PlacedJob) -> str:
    work = job.work
    lines = {
        "Job": work.id,
        "Due": work.due and written(work.due) + " (overdue)" * work.overdue,
        "Online": "yes, the asset keeps running" * job.online,
        "Trade": work.trade,
        "Crew": phrases.number(max(work.job.crew)),
        "Labour": phrases.hours(job.labour_hours),
    }
    return "\n".join(f"{label}: {text}" for label, text in lines.items() if text)
