"""A page as an Excel workbook: the summary, a sheet for each named table, and charts."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from datetime import date
from functools import cache
from operator import itemgetter

import numpy as np
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from maintopt import phrases, progress
from maintopt.arrays import BoolArray, FloatArray
from maintopt.errors import Problem
from maintopt.report import columns, formats
from maintopt.report.excel import long_sheets
from maintopt.report.excel.charts import add_charts
from maintopt.report.excel.number_formats import number_format, own_format
from maintopt.report.excel.summary import Summary
from maintopt.report.page import Block, Cell, Chart, Column, Gantt, Page, Table
from maintopt.report.sheets import ACCENT, QUIET, RULE, Book, set_up_printing
from maintopt.report.year_chart import add_year_chart

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_SAMPLE = 1000  # rows that settle a column's width and decimals
_AT_ONCE = 10_000  # rows of a long sheet

_Rows = Sequence[Sequence[Cell]]


def workbook(page: Page, warnings: Sequence[Problem] = (), *, origin: str = "") -> bytes:
    page = page.in_full(for_files=True)
    buffer = io.BytesIO()
    book = Book(buffer, page.title)
    summary = Summary(book, page.approval)
    contents: list[tuple[str, str]] = []
    drawn = [block for block in page.blocks if isinstance(block, Chart) and block.in_workbook]
    for block in sorted(page.blocks, key=lambda block: _rank(block, page)):
        if drawn and block is drawn[0]:
            contents.append((add_charts(book, drawn), _sentences(*(chart.title for chart in drawn))))
        elif isinstance(block, Gantt) and block.bars:
            contents.append((add_year_chart(book, block), _sentences(block.title, block.note)))
        elif isinstance(block, Table) and _has_sheet(block):
            contents += [(name, _about(block, name)) for name in add_table(book, block)]
    if warnings:
        listed = Table("Warnings", [Column("Warning")], [[str(warning)] for warning in warnings], "warnings")
        contents += [(name, phrases.count(len(warnings), "warning")) for name in add_table(book, listed)]
    summary.fill(page, warnings, contents, origin)
    progress.advance("Packing the workbook")
    book.file.close()
    return buffer.getvalue()


def _rank(block: Block, page: Page) -> int:
    """The page's own table comes first, and those for the workbook alone, such as the inputs, last."""
    if not isinstance(block, Table):
        return 1
    if block.first:
        return -1
    return 0 if block.name == page.name else 2 if block.only == "workbook" else 1


def _has_sheet(table: Table) -> bool:
    return table.only == "workbook" or (bool(table.name) and table.only in ("", "files"))


def _about(table: Table, sheet: str) -> str:
    return _sentences("" if table.title == sheet else table.title, table.note)


def _sentences(*texts: str) -> str:
    return " ".join(text if text.endswith(".") else f"{text}." for text in texts if text)


class ColumnWriter:
    def __init__(self, book: Book, column: Column, sample: Sequence[Cell], widest: int) -> None:
        self.book, self.column = book, column
        self.align = "right" if column.kind in formats.NUMERIC else "left"
        longest = max(map(len, formats.column_texts(column, sample)), default=0)
        word = max(map(len, [*column.title.split(), f"({formats.unit(column)})"[:16]]))
        self.width = max(min(longest + 2, widest), word + 5, 9)
        self.look = {"align": self.align, "indent": 1, "valign": "top", "bottom": 1, "bottom_color": RULE}
        self.look["text_wrap"] = longest + 2 > self.width
        pattern = number_format(column.kind, sample)
        self._own_style = cache(lambda own: book.style(num_format=own, **self.look))
        self.style = self._own_style(pattern)
        places = len(pattern.rstrip("%").partition(".")[2]) + 2 * (column.kind == "share")
        # Below this a value would look like 0, or a share like 100%.
        self.least = 10.0**-places if pattern.startswith("#") and column.kind != "count" else 0.0

    def lines(self, value: Cell) -> int:
        return formats.lines(value, self.width) if isinstance(value, str) else 1

    def write(self, sheet: Worksheet, row: int, place: int, value: Cell) -> None:
        shown, style = self._shown(value)
        if isinstance(shown, str):
            self.book.text(sheet, row, place, shown, style)
        elif isinstance(shown, date):
            sheet.write_datetime(row, place, shown, style)
        else:
            sheet.write_number(row, place, shown, style)

    def cells(self, values: Sequence[Cell]) -> list[str]:
        """For a long sheet."""
        tags = long_sheets.number_tags(self.style)
        return columns.texts(
            values, lambda value: long_sheets.cell(*self._shown(value)), self._is_usual, tags
        )

    def _shown(self, value: Cell) -> tuple[str | float | date, Format]:
        if isinstance(value, (str, date)):
            return value, self.style
        if value is None or not math.isfinite(value):
            return "" if value != value else self.column.blank, self.style
        if self.column.kind == "flag" or isinstance(value, bool):
            return "yes" if value else "no", self.style
        if 0 < abs(value) < self.least or (self.column.kind == "share" and 1e-13 < 1 - value < self.least):
            return value, self._own_style(own_format(value, self.column.kind))
        return value, self.style

    def _is_usual(self, numbers: FloatArray) -> BoolArray:
        """True only of those that `_shown` leaves as they are, in the column's style."""
        room = np.minimum(abs(numbers), abs(1 - numbers)) if self.column.kind == "share" else abs(numbers)
        return ((room == 0) | (room >= self.least)) & (self.column.kind != "flag")


def add_table(book: Book, table: Table) -> list[str]:
    """The names of its sheets: a table too long for one goes on in the next."""
    table = table.for_readers()
    sample = table.rows[:: max(1, len(table.rows) // _SAMPLE) | 1]
    widest = 50 if len(table.columns) > 2 else 100
    writers = [
        ColumnWriter(book, c, [row[place] for row in sample], widest) for place, c in enumerate(table.columns)
    ]
    wanted = table.name.replace("_", " ").replace("-", " ").capitalize() if table.name else table.title
    names = []
    for start in range(0, max(len(table.rows), 1), SHEET_ROWS):
        sheet = book.sheet(table.sheet or wanted)
        rows = table.rows[start : start + SHEET_ROWS]
        _write_header(book, sheet, writers)
        (_write_long if len(rows) >= long_sheets.FROM_ROWS else _write_rows)(book, sheet, writers, rows)
        sheet.autofilter(0, 0, len(rows), len(writers) - 1)
        sheet.freeze_panes(1, 1 if len(writers) > 1 else 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # an id such as 007
        sheet.repeat_rows(0)
        set_up_printing(sheet, book.title, sum(writer.width for writer in writers))
        if table.only == "workbook":
            sheet.set_tab_color(QUIET)
        names.append(sheet.name)
    return names


def _write_rows(_: Book, sheet: Worksheet, writers: Sequence[ColumnWriter], rows: _Rows) -> None:
    for number, (row, height) in enumerate(zip(rows, _heights(writers, rows), strict=True), 1):
        for place, (writer, value) in enumerate(zip(writers, row, strict=True)):
            writer.write(sheet, number, place, value)
        if height:
            sheet.set_row(number, height)


def _write_long(book: Book, sheet: Worksheet, writers: Sequence[ColumnWriter], rows: _Rows) -> None:
    made = book.file.long_sheets[sheet.index] = long_sheets.Rows(len(writers))
    for start in range(0, len(rows), _AT_ONCE):
        progress.advance("Writing the workbook", start / len(rows))
        some = rows[start : start + _AT_ONCE]
        pairs = zip(writers, zip(*some, strict=True), strict=True)
        cells = [writer.cells(values) for writer, values in pairs]
        made.add(zip(*cells, strict=True), _heights(writers, some))


def _heights(writers: Sequence[ColumnWriter], rows: _Rows) -> list[int | None]:
    """LibreOffice does not fit a row to its wrapped text when it opens the file."""
    lines = [1] * len(rows)
    for place, writer in enumerate(writers):
        if writer.look["text_wrap"]:
            lines = list(map(max, lines, map(cache(writer.lines), map(itemgetter(place), rows))))
    return [min(13 * each, 409) if each > 1 else None for each in lines]


def _write_header(book: Book, sheet: Worksheet, writers: Sequence[ColumnWriter]) -> None:
    lines = 1
    for place, writer in enumerate(writers):
        # The indent keeps a title clear of the filter's button.
        indent = 2 if writer.align == "right" else 1
        look = {"align": writer.align, "indent": indent, "valign": "top", "text_wrap": True}
        unit = formats.unit(writer.column)
        title = f"{writer.column.title}\n({unit})" if unit else writer.column.title
        book.text(sheet, 0, place, title, book.style(bold=True, font_color="white", bg_color=ACCENT, **look))
        sheet.set_column(place, place, writer.width)
        lines = max(lines, formats.lines(title, writer.width - 4))
    sheet.set_row(0, 13.5 * lines + 4)
