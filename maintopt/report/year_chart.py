"""A Gantt chart as a wall chart of coloured, lettered cells: a row an asset, a column a week."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from maintopt import progress
from maintopt.report import timeline
from maintopt.report.excel import long_sheets
from maintopt.report.page import Bar, Gantt
from maintopt.report.sheets import ACCENT, RULE, Book, set_up_printing

_SHADES = ("#A9CDE5", "#F5BE94", "#A5D9C4", "#D5B8E0", "#EBD98A", "#EDB0C0", "#B6BEE0", "#C9D0D7")
_SLOT_WIDTH = 3.0
_HEADER_ROWS = 2
_ROW_HEIGHT = 20


def add_year_chart(book: Book, gantt: Gantt) -> str:
    """Returns the sheet's name."""
    sheet = book.sheet("Year chart")
    unit, slots = timeline.slots(gantt.bars)
    rows = timeline.by_row(gantt.bars)
    marks = timeline.legend(gantt.bars)
    name_width = min(max(12, *(len(name) + 2 for name in rows)), 40)
    sheet.set_column(0, 0, name_width)
    sheet.set_column(1, len(slots), _SLOT_WIDTH)
    _write_axis(book, sheet, unit, slots)
    empty = book.style(border=1, border_color=RULE, valign="vcenter")
    lines = _lines(book, rows, marks, [slot.start for slot in slots], empty)
    if len(rows) >= long_sheets.FROM_ROWS:
        made = book.file.long_sheets[sheet.index] = long_sheets.Rows(1 + len(slots), _HEADER_ROWS)
        cell = cache(lambda pair: long_sheets.cell(*pair))
        made.add((map(cell, line) for line in lines), [_ROW_HEIGHT] * len(rows))
    else:
        for row, line in enumerate(lines, _HEADER_ROWS):
            sheet.set_row(row, _ROW_HEIGHT)
            for place, (text, style) in enumerate(line):
                book.text(sheet, row, place, text, style)
    _write_key(book, sheet, _HEADER_ROWS + len(rows) + 1, marks)
    sheet.freeze_panes(_HEADER_ROWS, 1)
    sheet.repeat_rows(0, _HEADER_ROWS - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    set_up_printing(sheet, book.title, name_width + _SLOT_WIDTH * len(slots))
    return str(sheet.name)


def _lines(
    book: Book,
    rows: Mapping[str, Sequence[Bar]],
    marks: Mapping[str, timeline.Mark],
    starts: Sequence[float],
    empty: Format,
) -> Iterator[list[tuple[str, Format]]]:
    """Each row's name, then its slots."""
    styles = {mark: _job_style(book, mark) for mark in marks.values() or [timeline.PLAIN]}
    for done, (name, bars) in enumerate(rows.items()):
        progress.advance("Drawing the year chart", done / len(rows))
        line = [(name, empty), *[("", empty)] * len(starts)]
        for place, jobs in _cells(bars, starts).items():
            mark = marks.get(jobs[0].label, timeline.PLAIN)
            line[place + 1] = (mark.code or "X") + "+" * (len(jobs) > 1), styles[mark]
        yield line


def _cells(bars: Sequence[Bar], starts: Sequence[float]) -> dict[int, list[Bar]]:
    """The jobs that touch each slot, the longest first."""
    cells: dict[int, list[Bar]] = {}
    for bar in sorted(bars, key=lambda bar: timeline.position(bar.start) - timeline.position(bar.end)):
        first = bisect_right(starts, timeline.position(bar.start)) - 1
        for place in range(first, max(bisect_left(starts, timeline.position(bar.end)), first + 1)):
            cells.setdefault(place, []).append(bar)
    return cells


def _job_style(book: Book, mark: timeline.Mark) -> Format:
    look = {"border": 1, "border_color": RULE, "align": "center", "font_size": 9, "bold": True}
    return book.style(bg_color=_SHADES[mark.shade], valign="vcenter", **look)


def _write_axis(book: Book, sheet: Worksheet, unit: str, slots: Sequence[timeline.Slot]) -> None:
    look = {"font_color": "white", "bg_color": ACCENT, "font_size": 9, "left": 1, "left_color": "white"}
    book.text(sheet, 0, 0, "", book.style(**look))
    book.text(sheet, 1, 0, unit, book.style(align="right", **look))
    column = 1
    for group, run in groupby(slots, lambda slot: slot.group):
        labels = [slot.label for slot in run]
        style = book.style(bold=True, align="left", shrink=True, **look)
        if len(labels) > 1:
            sheet.merge_range(0, column, 0, column + len(labels) - 1, "", style)
        book.text(sheet, 0, column, group if len(labels) > 2 or group.isdigit() else group[:3], style)
        for label in labels:
            book.text(sheet, 1, column, label, book.style(align="center", shrink=True, **look))
            column += 1


def _write_key(book: Book, sheet: Worksheet, first: int, marks: dict[str, timeline.Mark]) -> None:
    plain = book.style()
    book.text(sheet, first, 0, "Key", book.style(bold=True, align="right"))
    listed = marks or {"a job": timeline.Mark("X", 0)}
    for row, (label, mark) in enumerate(listed.items(), first):
        book.text(sheet, row, 1, mark.code, _job_style(book, mark))
        book.text(sheet, row, 2, label, plain)
    book.text(sheet, first + len(listed), 1, "+", book.style(align="center", bold=True))
    book.text(sheet, first + len(listed), 2, "several jobs; the longest is shown", plain)
