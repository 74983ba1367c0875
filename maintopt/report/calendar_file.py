"""A schedule as an iCalendar file (RFC 5545), which can be imported over the earlier schedule's."""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count

from maintopt import phrases, progress
from maintopt.report.exports.content_lines import date_line, text_line
from maintopt.report.terminal import harmless
from maintopt.schedule.horizon import written
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.stops.record import Stop
from maintopt.study.schedule.updating.calendar import CALENDAR as CALENDAR
from maintopt.study.schedule.updating.calendar import PRODUCT, PROPERTIES, Handed, as_text
from maintopt.study.schedule.updating.changes import Update
from maintopt.study.schedule.updating.earlier import Event, Note, day_of

# Never change this: calendars know an event again by the id that is made from it.
_NAMESPACE = uuid.UUID("6f0c2b7e-5d1a-4c39-9a54-1e8d3b7f42c6")
_CANCELLED_FOR = 400  # days for which a cancellation is repeated, for those who miss some files


def has_calendar(result: ScheduleResult) -> bool:
    """A schedule with no job still has the earlier one's events to cancel."""
    return result.update is not None and bool(result.jobs or result.update.previous)


def calendar_bytes(result: ScheduleResult) -> bytes:
    update, now = result.update, datetime.now(UTC).replace(microsecond=0)
    assert update is not None
    parts = [
        b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\n",
        text_line("PRODID", PRODUCT),
        text_line("X-WR-CALNAME", " ".join(harmless(result.name).split())),
        _handed_on(update.heading),
        _handed_on(update.plan) if update.plan else b"",
        *map(_handed_on, update.known),
    ]
    events = [*_events(result, update), *_cancelled(result, update)]
    for number, each in enumerate(events):
        progress.advance("Writing the calendar", number / len(events))
        lines = (
            b"BEGIN:VEVENT\r\n",
            text_line("SUMMARY", each.summary),
            date_line("DTSTART", each.start),
            date_line("DTEND", each.after),
            date_line("DTSTAMP", now),
            text_line("UID", each.uid),
            b"SEQUENCE:%d\r\n" % each.sequence,
            text_line("DESCRIPTION", each.description),
            b"STATUS:CANCELLED\r\n" if each.note.gone else b"STATUS:CONFIRMED\r\n",
            b"TRANSP:TRANSPARENT\r\n",  # the reader's own diary stays free
            _handed_on(each.note),
            b"END:VEVENT\r\n",
        )
        parts.append(b"".join(lines))
    return b"".join([*parts, b"END:VCALENDAR\r\n"])


def _handed_on(record: Handed) -> bytes:
    return text_line(PROPERTIES[type(record)], as_text(record))


def _events(result: ScheduleResult, update: Update) -> Iterator[Event]:
    """A job keeps its earlier event. A new event's UID rests on the schedule's name and the job's id."""
    own = uuid.uuid5(_NAMESPACE, ascii(result.name))
    taken = {each.uid for each in update.previous.events} if update.previous else set()
    listed: list[tuple[PlacedJob | Stop, str, str]] = [
        *((job, f"{job.asset}: {job.task or job.id}", _description(job)) for job in result.jobs),
        *((stop, f"{stop.line}: stop", _stop_description(stop)) for stop in result.stops),
    ]
    for job, *texts in listed:
        summary, description = map(harmless, texts)
        shown = job.start, result.horizon.after(job.end), summary, description
        if earlier := update.earlier.get(job.id):
            is_same = shown == (earlier.start, earlier.after, earlier.summary, earlier.description)
            uid, sequence = earlier.uid, earlier.sequence + (not is_same)
        else:
            uids = (str(uuid.uuid5(own, ascii(job.id) + "+" * again)) for again in count())
            uid, sequence = next(each for each in uids if each not in taken), 0
        yield Event(uid, sequence, *shown, update.notes[job.id])


def _cancelled(result: ScheduleResult, update: Update) -> Iterator[Event]:
    """Done jobs too, so that a calendar holds only work that is still to do."""
    start, kept = result.horizon.start, {each.uid for each in update.earlier.values()}
    fates = {each.previous_id: each for each in update.changes}
    worked = {each.previous_start for each in update.changes if each.change == "done"}
    for each in update.previous.events if update.previous else ():
        if each.note.gone:
            if (start - max(each.note.gone, day_of(each.after))).days <= _CANCELLED_FOR:
                yield each
        elif each.uid not in kept:
            fate = fates.get(each.note.id)
            is_done = fate.change == "done" if fate else each.start in worked  # a stop goes by its jobs
            yield replace(
                each,
                sequence=each.sequence + 1,
                # Some programs go on showing a cancelled event, so its title says so too.
                summary=f"{'Done' if is_done else 'Cancelled'}: {each.summary}",
                description=f"{each.description}\n{harmless(fate.reason)}" if fate else each.description,
                note=Note(each.note.id, each.note.asset, gone=start),
            )


def _description(job: PlacedJob) -> str:
    work = job.work
    return _lines(
        {
            "Job": work.id,
            "Due": written(work.due) + " (overdue)" * work.overdue if work.due else None,
            "Online": "yes, the asset keeps running" * job.online,
            "Trade": work.trade,
            "Crew": phrases.number(max(work.job.crew)),
            "Labour": phrases.hours(job.labour_hours),
            "In stop": job.stop,
        }
    )


def _stop_description(stop: Stop) -> str:
    return _lines(
        {
            "Stop": stop.id,
            "Length": phrases.hours(stop.length),
            "People": ", ".join(f"{trade} {number}" for trade, number in stop.people.items()),
            "Labour": phrases.hours(stop.labour_hours),
            "Work": phrases.count(len(stop.jobs), "job"),
        }
    )


def _lines(facts: dict[str, str | None]) -> str:
    return "\n".join(f"{label}: {text}" for label, text in facts.items() if text)
