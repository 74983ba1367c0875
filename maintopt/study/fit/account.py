"""What became of every row of a log: used, merged, or set aside, and why."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from maintopt import phrases
from maintopt.errors import Place, Problem, Problems, folded
from maintopt.study.fit.entries import AccountEntry, ReasonEntry
from maintopt.tabular.read.loading import Loaded
from maintopt.tabular.read.matching import UnreadColumn

Outcome = Literal["used", "merged", "set aside"]
OUTCOMES: tuple[Outcome, ...] = ("used", "merged", "set aside")

_EPOCH = dt.datetime(2000, 1, 1)
_WAY_ROUND = "To go on without such rows, add bad_rows: set_aside."


def hours(moment: dt.date) -> float:
    """A moment on the calendar, in hours; a day counts from its midnight."""
    if not isinstance(moment, dt.datetime):
        moment = dt.datetime(moment.year, moment.month, moment.day)
    return (moment - _EPOCH) / dt.timedelta(hours=1)


def end_of(day: dt.date) -> float:
    """A last day counts whole, unless it has a time of day."""
    return hours(day) + (0 if isinstance(day, dt.datetime) else 24)


def moment(at: float) -> dt.datetime:
    return _EPOCH + dt.timedelta(seconds=round(at * 3600))


EARLIEST, LATEST = hours(dt.date(1, 1, 2)), hours(dt.date(9999, 12, 31))


@dataclass(frozen=True, slots=True)
class Entry:
    place: Place
    asset: str
    outcome: Outcome
    reason: str
    detail: str = ""


@dataclass
class Account:
    """Filled in while a log is read. A bad row is an error unless the user lets it be set aside."""

    lenient: bool
    problems: Problems = field(default_factory=Problems)
    entries: list[Entry] = field(default_factory=list)
    needs_failures: bool = True  # a fit does; an overview does not
    unread: list[UnreadColumn] = field(default_factory=list)

    @classmethod
    def opened(cls, loaded: Loaded[object], table: str, bad_rows: str) -> Account:
        """An account that holds the rows of `table` which the reader did not hand on."""
        account = cls(lenient=bad_rows == "set_aside")
        for name, places in loaded.left_out.items():
            for place in places if name.rpartition(".")[2] == table else ():
                account.note(place, "", "set aside", "left out by skip or keep, or a total")
        for name, columns in loaded.unread_columns.items():
            account.unread += columns if name.rpartition(".")[2] == table else ()
        for row in loaded.set_aside:
            if row.table.rpartition(".")[2] == table:
                account.bad(row.place, str(row.values.get("asset", "")), "cannot be read", *row.problems)
        return account

    def note(self, place: Place, asset: str, outcome: Outcome, reason: str, detail: str = "") -> None:
        self.entries.append(Entry(place, asset, outcome, reason, detail))

    def bad(self, place: Place, asset: str, reason: str, *causes: Problem) -> None:
        self.note(place, asset, "set aside", reason, " ".join(cause.message for cause in causes))
        for cause in causes:
            if self.lenient:
                self.problems.warn(f"{cause.message} The row is set aside.", cause.place)
            else:
                self.problems.error(f"{cause.message} {_WAY_ROUND}", cause.place)

    def warnings(self) -> list[Problem]:
        """One of each kind: the account lists every row."""
        return folded(self.problems.warnings)

    def in_order(self) -> list[Entry]:
        return sorted(self.entries, key=lambda entry: entry.place.row or entry.place.line or 0)

    def total(self, outcome: Outcome) -> int:
        return sum(entry.outcome == outcome for entry in self.entries)

    def reasons(self) -> list[tuple[Outcome, str, int]]:
        tally = Counter((entry.outcome, entry.reason) for entry in self.entries)
        ranked = sorted(tally.items(), key=lambda item: (OUTCOMES.index(item[0][0]), -item[1], item[0][1]))
        return [(outcome, reason, rows) for (outcome, reason), rows in ranked]

    def sentence(self) -> str:
        used, merged, aside = (self.total(outcome) for outcome in OUTCOMES)
        return (
            f"Of the log's {phrases.count(len(self.entries), 'row')}, {used:,} are used, "
            f"{merged:,} merged with others and {aside:,} set aside."
        )

    def entry(self) -> AccountEntry:
        used, merged, aside = map(self.total, OUTCOMES)
        reasons = [ReasonEntry(outcome.replace(" ", "_"), why, rows) for outcome, why, rows in self.reasons()]
        return AccountEntry(len(self.entries), used, merged, aside, reasons)


def row_name(place: Place) -> str:
    return f"row {place.row}" if place.row else f"line {place.line}" if place.line else place.key
