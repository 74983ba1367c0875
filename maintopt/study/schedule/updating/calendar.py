"""Reads an earlier schedule back from its calendar file (RFC 5545), and words what that file must hold."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TypeVar, cast
from urllib.parse import unquote

from pydantic import TypeAdapter

from maintopt.advice import Output
from maintopt.errors import InputError, Place
from maintopt.study.schedule.updating.earlier import Event, Heading, Known, Note, Planned, Previous
from maintopt.study.schedule.updating.records import job_date

CALENDAR = "schedule.ics"
REVIEW = "pm-review.xlsx"
PRODUCT = "-//maintopt//schedule//EN"
# Calendar programs pass over properties that begin with X-.
PROPERTIES = {
    Heading: "X-MAINTOPT-SCHEDULE",
    Known: "X-MAINTOPT-SERIES",
    Note: "X-MAINTOPT-JOB",
    Planned: "X-MAINTOPT-PLAN",
}
Handed = TypeVar("Handed", Heading, Known, Note, Planned)
_ESCAPED = re.compile(r"\\(.)")
_DUE = re.compile(r"^Due: (\S+)( \(overdue\))?$", re.MULTILINE)


@cache
def _adapters() -> dict[object, object]:
    return {kind: TypeAdapter(kind) for kind in PROPERTIES}


def _adapter(kind: type[Handed]) -> TypeAdapter[Handed]:
    return cast("TypeAdapter[Handed]", _adapters()[kind])


def as_text(record: Heading | Known | Note | Planned) -> str:
    """JSON with no backslash, which libraries escape in different ways."""
    adapter = cast("TypeAdapter[object]", _adapters()[type(record)])
    text = adapter.dump_json(record, exclude_defaults=True).decode()
    return re.sub(
        r"[%\\\x7f-\x9f\u2028\u2029]", lambda sign: "".join(f"%{n:02X}" for n in sign[0].encode()), text
    )


def _record(kind: type[Handed], text: str) -> Handed:
    # A due date with a time of day must not be read as a day, nor a day as its midnight.
    return _adapter(kind).validate_json(unquote(text), strict=True)


def read_previous(source: str | PathLike[str]) -> Previous:
    """`source` is the folder of an earlier run's files, or its calendar file."""
    path = Path(source)
    file = path / CALENDAR if path.is_dir() else path
    review = path / REVIEW if os.path.isfile(path / REVIEW) else None  # noqa: PTH113
    made = [name for name in ("plan.json", "schedule.json") if os.path.isfile(path / name)]  # noqa: PTH113
    if made and not any(os.path.exists(path / name) for name in (CALENDAR, "jobs.csv")):  # noqa: PTH110
        return Previous("", Heading(), [], review=review)  # that run gave no dates
    try:
        return replace(previous_from(file.read_bytes(), Place(str(file))), review=review)
    except OSError as error:
        cause = f"This cannot be read ({error.strerror})."
        if isinstance(error, FileNotFoundError):
            cause = f"This folder holds no {CALENDAR}." if path.is_dir() else "There is no such folder."
        raise InputError(
            f"{cause} Name the folder that {Output()} filled for the earlier schedule. "
            "A first schedule needs none.",
            Place(str(path)),
        ) from None


def previous_from(content: bytes, place: Place) -> Previous:
    remedy = f"Give the {CALENDAR} that maintopt wrote, not one that a calendar program has saved."
    # Unfolded as bytes, since a fold may part a letter.
    text = re.sub(rb"\r?\n[ \t]", b"", content).decode("utf-8-sig", errors="replace")
    if f"PRODID:{PRODUCT}" not in text:
        raise InputError(f"This is no calendar of maintopt. {remedy}", place)
    if not text.rstrip().endswith("END:VCALENDAR"):
        raise InputError(f"This calendar is cut short. {remedy}", place)
    name, heading, known, events, own = "", Heading(), [], [], dict[str, str]()
    plan = None
    try:
        for key, value in _properties(text):
            if key == "END" and value == "VEVENT":
                events.append(_event(own))
            elif key == "BEGIN":
                own = {}
            elif key == "X-WR-CALNAME":
                name = value
            elif key == PROPERTIES[Heading]:
                heading = _record(Heading, value)
            elif key == PROPERTIES[Planned]:
                plan = _record(Planned, value)
            elif key == PROPERTIES[Known]:
                known.append(_record(Known, value))
            else:
                own[key] = value
    except (ValueError, KeyError):
        near = f' near the event "{own["SUMMARY"]}"' if "SUMMARY" in own else ""
        raise InputError(f"This calendar is damaged{near}. {remedy}", place) from None
    return Previous(name, heading, events, {each.name: each for each in known}, plan)


def _properties(text: str) -> Iterator[tuple[str, str]]:
    for line in re.split(r"\r?\n", text):
        key, _, value = line.partition(":")
        yield key.partition(";")[0], _ESCAPED.sub(lambda sign: "\n" if sign[1] in "nN" else sign[1], value)


def _moment(text: str) -> date:
    return datetime.fromisoformat(text).replace(tzinfo=None) if "T" in text else date.fromisoformat(text)


def _event(own: dict[str, str]) -> Event:
    summary, description = own["SUMMARY"], own["DESCRIPTION"]
    note = _record(Note, own[PROPERTIES[Note]]) if PROPERTIES[Note] in own else _note(summary, description)
    sequence = int(own.get("SEQUENCE", 0))
    return Event(
        own["UID"], sequence, _moment(own["DTSTART"]), _moment(own["DTEND"]), summary, description, note
    )


def _note(summary: str, description: str) -> Note:
    """As version 1.0 wrote an event: "asset: task", with the job's id and due date in the description."""
    if not description.startswith("Job: "):
        raise ValueError(description)
    due = _DUE.search(description)
    job = re.split(r"\n(?:Due|Online|Trade|Crew): ", description)[0].removeprefix("Job: ")
    series = job_date(job)[0]
    parts = [(summary[: at.start()], summary[at.end() :]) for at in re.finditer(": ", summary)]
    own = next(
        (each for each in reversed(parts) if series and (series + "/").startswith(each[0] + "/")), None
    )
    asset, task = own or parts[0] if parts else (summary, "")
    return Note(job, asset, task, series if own else "", due and _moment(due[1]), bool(due and due[2]))
