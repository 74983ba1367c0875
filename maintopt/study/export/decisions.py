"""Reads back which changes a planner has rejected, from the review that they marked."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from maintopt import phrases
from maintopt.errors import InputError, Place, Problems, some_of, suggest
from maintopt.study.routines.outcomes import every
from maintopt.study.routines.review import Line, LineKey, Review
from maintopt.tabular.formats.files import read_bytes
from maintopt.tabular.formats.grids import find_header
from maintopt.tabular.formats.workbooks import is_workbook, read_workbook
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.read.tables import Table, read_table, table_of
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.frequencies import frequency

REJECT, PROPOSAL, NEW_FREQUENCY = "Reject", "Proposal", "New frequency"
WAS_REJECTED = "keep (rejected: "
_HEADERS = {
    "reject": "reject|rejected",
    "proposal": "proposal",
    "frequency": "newfrequency",
    "change": "change",
    "asset": "asset",
    "pm": "pm|routine",
}
_REJECTING = ("reject", "rejected", "keep")


def proposal(lines: Sequence[Line]) -> str:
    """Names a row of the PM list and what is proposed for it, so that it is known again wherever it moves."""
    if not lines:
        return ""
    routine, counts = lines[0].outcome.routine, Counter(every(line.outcome.frequency) for line in lines)
    wanted = [text if len(counts) == 1 else f"{text} ({count})" for text, count in sorted(counts.items())]
    return " ".join(f"{routine.applies_to or 'all'}/{routine.name}: {', '.join(wanted)}".split())


def rejected_in(path: Path, review: Review, problems: Problems) -> set[LineKey]:
    """A marked review approves only what it shows. A plain list rejects only what it names."""
    marks = _Marks(review, problems)
    tables = [(table, at) for table in _tables(path, problems) if "reject" in (at := _positions(table))]
    for table, at in tables:
        if "proposal" in at:
            marks.read_review(table, at)
        elif "asset" in at and "pm" in at:
            marks.read_list(table, at)
        else:
            message = f'Beside "{REJECT}" the table needs the column "{PROPOSAL}", or else "Asset" and "PM".'
            problems.error(message, table.place())
    if not tables:
        raise InputError(
            f'There is no column "{REJECT}". Mark a plan\'s pm-review.xlsx, or make a table with the columns '
            f'"Asset", "PM" and "{REJECT}".',
            Place(str(path)),
        )
    problems.raise_errors()
    return marks.rejected | (marks.unseen(Place(str(path))) if marks.is_review else set())


def marks_in(path: Path, review: Review, problems: Problems) -> tuple[set[LineKey], set[LineKey]]:
    """The lines that an earlier review was written with as rejected, and those that it marks now.

    A mark holds whatever is proposed for its line today.
    """
    marks = _Marks(review, problems, any_proposal=True)
    for table in _tables(path, problems):
        if {"reject", "proposal"} <= (at := _positions(table)).keys():
            marks.read_review(table, at)
    problems.raise_errors()
    return marks.seen, marks.rejected


def _meaning(header: str) -> str | None:
    """Beside a column of the planner's own name, ours has ", new" after it."""
    text = squashed(header)
    return next((key for key, names in _HEADERS.items() if re.fullmatch(f"(?:{names})(?:new)*", text)), None)


def _positions(table: Table) -> dict[str, int]:
    return {key: at for at, header in enumerate(table.headers) if (key := _meaning(header))}


def _tables(path: Path, problems: Problems) -> Iterator[Table]:
    def known(header: str) -> bool:
        return _meaning(header) is not None

    if is_workbook(data := read_bytes(path, str(path))):
        tabs = read_workbook(data, str(path), problems)
        tables = [table_of(tab.read(), known) for tab in tabs if find_header(tab.top().rows, known)[1] > 1]
    else:
        tables = [read_table(path, known=known)]
    for table in tables:
        problems.errors += table.broken.values()
        yield table


class _Marks:
    def __init__(self, review: Review, problems: Problems, *, any_proposal: bool = False) -> None:
        self.any_proposal = any_proposal
        self.problems, self.lines = problems, {line.key: line for line in review.lines}
        by_routine: dict[tuple[str | None, str], list[Line]] = defaultdict(list)
        for line in review.lines:
            by_routine[line.outcome.routine.applies_to, line.outcome.name].append(line)
        self.proposals = {self._key(proposal(lines)): lines for lines in by_routine.values()}
        self.rejected: set[LineKey] = set()
        self.seen: set[LineKey] = set()
        self.outdated: list[str] = []
        self.is_review = False

    def _key(self, text: str) -> str:
        return text.rpartition(": ")[0] if self.any_proposal else text

    def read_review(self, table: Table, at: dict[str, int]) -> None:
        self.is_review = True
        for index, row in enumerate(table.rows):
            cells = {key: cell_types.text(row[position]) for key, position in at.items()}
            if not (lines := self.proposals.get(self._key(text := " ".join(cells["proposal"].split())))):
                self.outdated += [text] * bool(text)
                continue
            # A review that was written before a rejection cannot take it back.
            if not self.any_proposal or WAS_REJECTED in cells.get("change", ""):
                self.seen.update(line.key for line in lines)
            marked = self._marked(cells["reject"], lines, table.place(index, table.headers[at["reject"]]))
            if cells.get("change", "").casefold() in _REJECTING:
                marked = lines
            refused = [line.key for line in marked if line.outcome.changed]
            self.rejected.update(refused)
            if "frequency" in at and not refused and text == proposal(lines):
                self._check_frequency(cells["frequency"], lines, table.place(index, NEW_FREQUENCY))

    def read_list(self, table: Table, at: dict[str, int]) -> None:
        for index, row in enumerate(table.rows):
            asset, name, mark = (cell_types.text(row[at[key]]) for key in ("asset", "pm", "reject"))
            if line := self.lines.get((asset, name)):
                self.seen.add(line.key)
                marked = self._marked(mark, [line], table.place(index, table.headers[at["reject"]]))
                self.rejected.update(each.key for each in marked)
            elif mark:
                names = [own for owner, own in self.lines if owner == asset]
                hint = (
                    suggest(name, names) if names else suggest(asset, {owner: 0 for owner, _ in self.lines})
                )
                self.problems.error(
                    f'The plan has no PM line "{name}" of {asset}. {hint}', table.place(index)
                )

    def _marked(self, mark: str, lines: Sequence[Line], place: Place) -> Sequence[Line]:
        if not mark or mark.casefold() in _REJECTING:
            return lines if mark else ()
        ids = {each.strip() for each in re.split(r"[;\n]", mark)} - {""}
        if len(lines) > 1 and ids <= {line.key[0] for line in lines}:
            return [line for line in lines if line.key[0] in ids]
        try:
            return lines if cell_types.flag(mark, Style()) else ()
        except ValueError:
            some = " For some of its assets only, list their ids with ; between." * (len(lines) > 1)
            self.problems.error(
                f'"{mark}" is unclear. Write x to reject the change, or nothing.{some}', place
            )
            return ()

    def _check_frequency(self, typed: str, lines: Sequence[Line], place: Place) -> None:
        wanted = {line.outcome.frequency for line in lines}
        with suppress(ValueError):  # a spelling of the list's own, or one for each asset
            hours, (proposed,) = frequency(typed, Style(decimal=".")), wanted
            if proposed is None or not math.isclose(hours, proposed, rel_tol=0.02):
                self.problems.warn(
                    f'"{typed}" is not the plan\'s frequency, and is not used. To stay as today, mark '
                    f'"{REJECT}". For a frequency of your own, set the routine\'s interval in the case.',
                    place,
                )

    def unseen(self, place: Place) -> set[LineKey]:
        """The changes that the review does not show."""
        if not self.seen:
            raise InputError("None of its lines is in this plan. Give the review of this case.", place)
        changed = [key for key, line in self.lines.items() if line.outcome.changed and key not in self.seen]
        again = "Use the settings that the review was made with, or plan again and mark the new review."
        if changed:
            self.problems.warn(
                f"The plan has {phrases.count(len(changed), 'change')} that this review does not show, so "
                f"these stay as today: {some_of(map('/'.join, changed), 3)}. {again}",
                place,
            )
        elif self.outdated:
            self.problems.warn(
                f"The plan no longer proposes {some_of(self.outdated, 3)}, so that is not exported. {again}",
                place,
            )
        return set(changed)
