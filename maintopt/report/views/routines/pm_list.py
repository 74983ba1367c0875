"""The review as the planner's own PM list, with the new columns beside theirs."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import itemgetter
from pathlib import PurePath

from maintopt.report.annotated import add_annotated
from maintopt.report.page import Cell, Column, Table
from maintopt.report.sheets import Book
from maintopt.report.views.fleet_tables import Field, chosen, table, totals_fields
from maintopt.report.views.routines.review import gain_note, line_fields, review_table, sureness, why
from maintopt.report.workbook import add_table
from maintopt.study.export.decisions import NEW_FREQUENCY, PROPOSAL, REJECT, WAS_REJECTED, proposal
from maintopt.study.routines.outcomes import every
from maintopt.study.routines.review import Line, LineKey, Review
from maintopt.study.schedule.updating.calendar import REVIEW
from maintopt.tabular.formats.frames import Frame
from maintopt.tabular.read.gathering import TableOrigin, table_row

FILE = REVIEW
_UNREAD = "not reviewed"
_MARKING = (
    f'To reject a change, put an x under "{REJECT}". Leave "{PROPOSAL}" as it is: by that the export for '
    "your maintenance system knows each row again."
)
_LEFT_OUT = (
    "The case leaves this line out, as it does one that is not active or lacks a tag, a text or a frequency "
    "in time. See skip under routines."
)
_SUMMED = "gain spend downtime failures"

Rows = Mapping[int, Sequence[Line]]  # by their row's number. A row for a type of asset is several lines


def has_own_list(review: Review) -> bool:
    """Whether the routines were read from a table, and not written in the case."""
    return any(map(table_row, review.case.file.routines))


def download(review: Review) -> tuple[str, bytes]:
    """A workbook's name and content: a sheet for each table of routines, and one of totals."""

    origins: dict[int, TableOrigin] = {}
    rows: dict[int, dict[int, list[Line]]] = defaultdict(lambda: defaultdict(list))
    others = []
    for routine in review.case.file.routines:
        if found := table_row(routine):
            origins[id(found[0])] = found[0]
    for line in review.lines:
        if found := table_row(line.outcome.routine):
            rows[id(found[0])][found[1]].append(line)
        else:
            others.append(line)
    buffer = io.BytesIO()
    book = Book(buffer, f"PM review: {review.case.name}")
    for key, origin in origins.items():
        _add_list(book, review, origin, rows[key])
    if others:
        add_table(book, review_table(replace(review, lines=others)))
    add_table(book, _totals(review))
    notes = [[text] for text in (*review.sentences(), gain_note(review), _MARKING) if text]
    add_table(book, Table("Notes", [Column("Note")], notes))
    book.file.close()
    return FILE, buffer.getvalue()


def _add_list(book: Book, review: Review, origin: TableOrigin, lines: Rows) -> None:

    theirs = origin.table
    assert theirs
    rows: list[Sequence[object]]
    if isinstance(theirs.sheet, Frame):
        rows, header = [list(theirs.headers), *theirs.rows], 0
        places = list(range(1, len(rows)))
    else:
        above = [list(theirs.headers)] * (theirs.header_row is None)
        rows, header = [*above, *theirs.sheet.rows], (theirs.header_row or 1) - 1
        places = [number - 1 + len(above) for number in theirs.numbers]
    listed = [lines.get(number, ()) for number in theirs.numbers]
    added = table("", _fields(review, _spellings(origin, lines)), listed).for_readers()
    read = {origin.headers.get(key) for key in ("duration", "cost", "crew")}
    figures = [at for at, name in enumerate(theirs.headers) if name in read and theirs.sheet.separator]
    name = theirs.sheet.name or PurePath(theirs.sheet.file).stem or "PM list"
    add_annotated(
        book, name, rows, header, added.columns, dict(zip(places, added.rows, strict=True)), figures
    )


def _spellings(origin: TableOrigin, lines: Rows) -> dict[str | LineKey, str]:
    """How their list writes each line's frequency, and each that we name. A bare number would be unclear."""
    theirs, header = origin.table, origin.headers.get("current_interval")
    if not theirs or header not in theirs.headers:
        return {}
    at, found = theirs.headers.index(header), dict[str | LineKey, str]()
    for number, row in zip(theirs.numbers, theirs.rows, strict=True):
        today = lines[number][0].outcome.routine.current_interval if lines.get(number) else None
        if today and isinstance(cell := row[at], str) and any(map(str.isalpha, cell)):
            found.setdefault(every(today), cell.strip())
            found.update((line.key, cell.strip()) for line in lines[number])
    return found


def _fields(review: Review, spellings: Mapping[str | LineKey, str]) -> list[Field]:
    """Each reads the lines of one row."""
    own = line_fields(review.case)

    def frequency(line: Line) -> str:
        stays = line.rejected or not line.outcome.changed
        wanted = line.outcome.routine.today if stays else line.outcome.frequency
        return spellings.get(line.key if stays else every(wanted), every(wanted)) if wanted else "not done"

    def change(line: Line) -> Cell:
        return f"{WAS_REJECTED}{line.proposed})" if line.rejected else own["change"].read(line)

    def rejected(lines: Sequence[Line]) -> str:
        ids = [line.row.asset.id for line in lines if line.rejected]
        return "x" if ids and len(ids) == sum(line.outcome.changed for line in lines) else "; ".join(ids)

    def by_asset(field: Field, blank: str = "") -> Field:
        def read(lines: Sequence[Line]) -> str:
            assets = defaultdict(list)
            for line in lines:
                assets[str(field.read(line))].append(line.row.asset.id)
            if len(assets) < 2:
                return next(iter(assets), blank)
            return "\n".join(f"{text}: {', '.join(ids)}" for text, ids in assets.items())

        return replace(field, read=read)

    def of_chief(field: Field) -> Field:
        def read(lines: Sequence[Line]) -> str:
            told = [(line, text) for line in lines if (text := field.read(line))]
            if not told:
                return ""
            alike = len({text for _, text in told}) == 1 and len(told) == len(lines)
            return f"{told[0][1]}" if alike else f"For {told[0][0].row.asset.id}: {told[0][1]}"

        return replace(field, read=read)

    def figures(field: Field, lines: Sequence[Line]) -> list[float]:
        values = (field.read(line) for line in lines if not line.rejected)
        return [value for value in values if isinstance(value, float)]

    def summed(field: Field) -> Field:
        return replace(field, read=lambda lines: sum(some) if (some := figures(field, lines)) else None)

    reason = of_chief(Field(Column("Why"), why))
    gain, *effects = map(summed, chosen(own, _SUMMED))
    return [
        by_asset(Field(Column(NEW_FREQUENCY), frequency)),
        by_asset(Field(Column("Change"), change), _UNREAD),
        gain,
        replace(own["confidence"], read=sureness),
        Field(Column(REJECT), rejected),
        *effects,
        replace(reason, read=lambda lines: reason.read(lines) if lines else _LEFT_OUT),
        Field(Column(PROPOSAL), proposal),
    ]


def _totals(review: Review) -> Table:
    options = [("today's practice", review.today), ("with these changes", review.totals)]
    figures = chosen(totals_fields(review.case), "objective spend loss downtime failures availability")
    fields = [Field(Column("Option"), itemgetter(0)), *(each.via(itemgetter(1)) for each in figures)]
    return table("Totals", fields, [option for option in options if option[1]])
