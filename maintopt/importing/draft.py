"""What an import has guessed, and the corrections that a front hands back. Both go to JSON and back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from maintopt.errors import InputError

Role = Literal["equipment", "pms", "orders", "readings", "unused"]
Confidence = Literal["high", "medium", "low", "given"]  # given: by the user, now or in an earlier import
Action = Literal["inspect", "renew", "keep"]
Topic = Literal["reading", "work types", "statuses", "frequencies", "modes", "costs", "criticality", "week"]
Takes = Literal["choice", "number", "money", "time", "frequency", "days"]

OTHER = "other"  # the failure mode of all that no group holds

ROLES: Mapping[Role, str] = {
    "equipment": "equipment list",
    "pms": "PM list",
    "orders": "work-order export",
    "readings": "list of meter readings",
    "unused": "not used",
}
_OF_ASSETS = {"asset": "asset tag", "type": "equipment class", "criticality": "criticality"}
MEANINGS: Mapping[Role, Mapping[str, str]] = {
    "equipment": {
        **_OF_ASSETS,
        "description": "asset name",
        "department": "area or department",
        "downtime_cost": "cost of an hour down",
        "hours_per_year": "running hours a year",
    },
    "pms": {
        **_OF_ASSETS,
        "text": "PM text",
        "number": "PM number",
        "frequency": "frequency",
        "frequency_unit": "unit of the frequency",
        "component": "component",
        "duration": "hours it takes",
        "cost": "cost",
        "crew": "number of people",
        "trade": "trade",
        "stop": "needs a stop",
        "online": "done while running",
        "status": "active or not",
        "last_done": "date last done",
    },
    "orders": {
        "asset": "asset tag",
        "type": "equipment class",
        "number": "work order number",
        "kind": "work type",
        "text": "description",
        "component": "component or failure code",
        "start": "start date",
        "start_time": "start time of day",
        "end": "finish date",
        "end_time": "finish time of day",
        "downtime": "downtime",
        "duration": "duration of the work",
        "labour": "labour hours",
        "cost": "total cost",
        "cost_part": "part of the cost",
        "status": "status",
        "pm_number": "PM number",
    },
    "readings": {
        "asset": "asset tag",
        "start": "date read",
        "reading": "meter reading",
        "unit": "unit of the meter",
    },
    "unused": {},
}
REPEATABLE = frozenset({"cost_part"})  # meanings that several columns of a table may have


@dataclass(frozen=True)
class ColumnGuess:
    key: str  # its header, as a source names it
    meaning: str  # a key of MEANINGS, or "" if it is not read
    confidence: Confidence
    reason: str
    samples: tuple[str, ...]


@dataclass(frozen=True)
class TableGuess:
    key: str  # the file's name, and the sheet's
    role: Role
    confidence: Confidence
    reason: str
    rows: int
    columns: tuple[ColumnGuess, ...]


@dataclass(frozen=True)
class Question:
    key: str
    topic: Topic
    text: str
    answer: str  # the user's, else the default. "" is an answer, where the reason says what it means
    default: str
    reason: str  # for the default
    takes: Takes
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class ModeGroup:
    name: str
    members: tuple[str, ...]  # values of the component column, or words of the descriptions
    failures: int
    samples: tuple[str, ...]
    reason: str
    confidence: Confidence
    caught: int = 0  # follow-ups


@dataclass(frozen=True)
class PmGuess:
    key: str  # its text, and its component where that differs between its lines
    lines: int
    action: Action
    modes: tuple[str, ...]
    reason: str
    stop: bool
    stop_reason: str
    confidence: Confidence = "high"  # low: it is kept because it could not be linked
    needs: str = ""  # what would let a log judge it, where it is kept for want of that


@dataclass(frozen=True)
class Draft:
    tables: tuple[TableGuess, ...]
    missing: tuple[str, ...] = ()  # what must be corrected before a case can be written
    questions: tuple[Question, ...] = ()
    groups: tuple[ModeGroup, ...] = ()
    pms: tuple[PmGuess, ...] = ()
    notes: tuple[str, ...] = ()  # further guesses, and all that is left out
    news: tuple[str, ...] = ()  # what the earlier import into this folder had not seen

    @property
    def has_pms(self) -> bool:
        """Without a PM list, what is written is a history for the overview, and no case to plan."""
        return any(table.role == "pms" for table in self.tables)


@dataclass(frozen=True)
class PmCorrection:
    action: Action | None = None
    modes: tuple[str, ...] | None = None
    stop: bool | None = None


@dataclass
class Corrections:
    """All that the user has said so far, by the draft's keys."""

    roles: dict[str, Role] = field(default_factory=dict)
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # table: column: meaning, or ""
    answers: dict[str, str] = field(default_factory=dict)
    groups: dict[str, str] = field(default_factory=dict)  # a member, old or new: its group, old or new
    pms: dict[str, PmCorrection] = field(default_factory=dict)


def corrections_from(data: object) -> Corrections:
    """From what `dataclasses.asdict` gives, as a page sends it."""
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(Corrections).validate_python(data)
    except ValidationError as failure:
        first = failure.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise InputError(f"The correction of {where} cannot be read. {first['msg']}.") from None
