"""A page as an Excel workbook: the summary, a sheet for each named table, and year charts."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from datetime import date, datetime
from typing import SupportsFloat

from xlsxwriter.worksheet import Worksheet

from maintopt import phrases, progress
from maintopt.errors import Problem, folded
from maintopt.report import formats
from maintopt.report.page import Block, Cell, Column, Facts, Gantt, Heading, Kind, Page, Table, Text
from maintopt.report.sheets import ACCENT, FONT_SIZE, QUIET, RULE, WASH, Book, set_up_printing
from maintopt.report.year_chart import add_year_chart

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_SAMPLE = 2000  # rows that settle a column's width and decimals
_SUMMARY_WIDTHS = (28, 18, 60)
_ONE_PAGE = 1000  # points of height that can shrink to one page and stay legible


def workbook(page: Page, warnings: Sequence[Problem] = (), *, origin: str = "") -> bytes:
    page = page.in_full(for_files=True)
    buffer = io.BytesIO()
    book = Book(buffer, page.title)
    summary = _Summary(book)
    contents: list[tuple[str, str]] = []
    for block in sorted(page.blocks, key=lambda block: _rank(block, page)):
        if isinstance(block, Gantt) and block.bars:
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


def number_format(kind: Kind, values: Sequence[Cell]) -> str:
    """Excel's code for showing these values as the report does."""
    dates = [value for value in values if isinstance(value, date)]
    if kind == "date" or dates:
        timed = any(isinstance(value, datetime) and (value.hour or value.minute) for value in dates)
        return "yyyy-mm-dd hh:mm" if timed else "yyyy-mm-dd"
    if kind not in formats.NUMERIC:
        return "General"
    sizes = [abs(v) for v in values if not (v is None or isinstance(v, str | date)) and 0 < abs(v) < math.inf]
    if kind != "share" and sizes and (min(sizes) < 1e-4 and (kind == "probability" or max(sizes) < 1e-4)):
        return "0.000E+00"
    places = formats.decimals(kind, values)
    if kind == "probability":
        places = max((len(phrases.probability(size).partition(".")[2]) for size in sizes), default=0)
    return _pattern(places, kind)


def _pattern(places: int, kind: Kind) -> str:
    return "#,##0" + ("." + "0" * places if places else "") + ("%" if kind == "share" else "")


def _own_format(value: float, kind: Kind) -> str:
    """For one value, with the digits that it gets on its own."""
    text = formats.cell(value, "number" if kind == "time" else kind)
    return (
        "0.0E+00" + "%" * (kind == "share")
        if "e" in text
        else _pattern(len(text.rstrip("%").partition(".")[2]), kind)
    )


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
        self.style = book.style(num_format=pattern, **self.look)
        places = len(pattern.rstrip("%").partition(".")[2]) + 2 * (column.kind == "share")
        # Below this a value would look like 0, or a share like 100%.
        self.least = 10.0**-places if pattern.startswith("#") and column.kind != "count" else 0.0

    def lines(self, value: Cell) -> int:
        return self.book.lines(value, self.width) if isinstance(value, str) else 1

    def write(self, sheet: Worksheet, row: int, place: int, value: Cell) -> None:
        if isinstance(value, str):
            self.book.text(sheet, row, place, value, self.style)
        elif isinstance(value, date):
            sheet.write_datetime(row, place, value, self.style)
        elif value is None or not math.isfinite(value):
            self.book.text(sheet, row, place, "" if value != value else self.column.blank, self.style)
        elif self.column.kind == "flag" or isinstance(value, bool):
            sheet.write_string(row, place, "yes" if value else "no", self.style)
        elif 0 < abs(value) < self.least or (self.column.kind == "share" and 1e-13 < 1 - value < self.least):
            style = self.book.style(num_format=_own_format(value, self.column.kind), **self.look)
            sheet.write_number(row, place, value, style)
        else:
            sheet.write_number(row, place, value, self.style)


def add_table(book: Book, table: Table) -> list[str]:
    """The names of its sheets: a table too long for one goes on in the next."""
    table = table.for_readers()
    sample = table.rows[:: max(1, len(table.rows) // _SAMPLE) | 1]
    widest = 50 if len(table.columns) > 2 else 100
    writers = [
        ColumnWriter(book, c, [row[place] for row in sample], widest) for place, c in enumerate(table.columns)
    ]
    wanted = table.name.replace("_", " ").replace("-", " ").capitalize() if table.name else table.title
    wrapping = [place for place, writer in enumerate(writers) if writer.look["text_wrap"]]
    names = []
    for start in range(0, max(len(table.rows), 1), SHEET_ROWS):
        sheet = book.sheet(table.sheet or wanted)
        rows = table.rows[start : start + SHEET_ROWS]
        _write_header(book, sheet, writers)
        for number, row in enumerate(rows, 1):
            if number % 2000 == 0:
                progress.advance("Writing the workbook", (start + number) / len(table.rows))
            for place, (writer, value) in enumerate(zip(writers, row, strict=True)):
                writer.write(sheet, number, place, value)
            # LibreOffice does not fit a row to its wrapped text when it opens the file.
            if wrapping and (lines := max(writers[at].lines(row[at]) for at in wrapping)) > 1:
                sheet.set_row(number, min(13 * lines, 409))
        sheet.autofilter(0, 0, len(rows), len(writers) - 1)
        sheet.freeze_panes(1, 1 if len(writers) > 1 else 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # an id such as 007
        sheet.repeat_rows(0)
        set_up_printing(sheet, book.title, sum(writer.width for writer in writers))
        if table.only == "workbook":
            sheet.set_tab_color(QUIET)
        names.append(sheet.name)
    return names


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
        lines = max(lines, book.lines(title, writer.width - 4))
    sheet.set_row(0, 13.5 * lines + 4)


class _Summary:
    """The first sheet, written from the top down."""

    def __init__(self, book: Book) -> None:
        self.book, self.sheet, self.row = book, book.sheet("Summary"), 0
        self.height = 0.0
        for place, width in enumerate(_SUMMARY_WIDTHS):
            self.sheet.set_column(place, place, width)
        set_up_printing(self.sheet, book.title, 0)

    def fill(
        self, page: Page, warnings: Sequence[Problem], contents: Sequence[tuple[str, str]], origin: str
    ) -> None:
        self.paragraph(page.title, bold=True, font_size=16, font_color=ACCENT)
        for place, text in enumerate(page.lead):
            self.paragraph(text, bold=place == 0)
        self.blocks(page.blocks)
        first = folded(warnings)[:5]
        more = ['More are on the sheet "Warnings".'] * (len(warnings) > len(first))
        self.part("Warnings", [*map(str, first), *more])
        self.part("What to do next", page.next_steps)
        if contents:
            self.heading("Sheets")
        for name, about in contents:
            link = self.book.style(font_color=ACCENT, underline=1, valign="top")
            self.sheet.write_url(self.row, 0, f"internal:'{name}'!A1", link, name)
            self.paragraph(about, first=1)
        self.part("Method and assumptions", page.method)
        self.row += 1
        self.paragraph(origin, font_color=QUIET, font_size=9)
        if self.height < _ONE_PAGE:
            self.sheet.fit_to_pages(1, 1)

    def blocks(self, blocks: Sequence[Block]) -> None:
        waiting = ""  # a heading is written only if something comes under it
        for block in blocks:
            if isinstance(block, Heading):
                waiting = block.text
            elif isinstance(block, Facts):
                self.heading(block.title or waiting or "Key figures")
                self.facts(block)
                waiting = ""
            elif isinstance(block, Text) and not block.only:
                if waiting:
                    self.heading(waiting)
                self.paragraph(block.text, 0, **({"font_name": "Consolas"} if block.tone == "code" else {}))
                waiting = ""

    def facts(self, block: Facts) -> None:
        look = {"bg_color": WASH, "valign": "top", "text_wrap": True}
        for fact in block.facts:
            value, shown, unit = fact.value, "", ""
            if fact.kind in formats.NUMERIC and isinstance(value, SupportsFloat) and math.isfinite(value):
                unit = formats.unit(Column("", fact.kind, fact.unit))
                if fact.kind == "time" and float(value) >= phrases.LONG:
                    unit += f" ({phrases.number(float(value) / phrases.YEAR, 3)} years)"
                style = self.book.style(num_format=_own_format(value, fact.kind), bold=True, **look)
                self.sheet.write_number(self.row, 1, value, style)
            else:
                shown = formats.cell(value, fact.kind)
                style = self.book.style(bold=True, align="right", **look)
                self.book.text(self.sheet, self.row, 1, shown, style)
            beside = "; ".join(filter(None, (unit, fact.note)))
            self.book.text(self.sheet, self.row, 0, fact.label, self.book.style(**look))
            quiet = self.book.style(font_color=QUIET, align="left", indent=1, **look)
            self.book.text(self.sheet, self.row, 2, beside, quiet)
            self.end_row(max(map(self.book.lines, (fact.label, shown, beside), _SUMMARY_WIDTHS)))

    def part(self, title: str, items: Sequence[str]) -> None:
        if items:
            self.heading(title)
        for text in items:
            self.paragraph(text)

    def heading(self, text: str) -> None:
        self.row += 1
        self.paragraph(text, bold=True, font_size=12, bottom=1)

    def paragraph(self, text: str, first: int = 0, **look: str | float) -> None:
        style = self.book.style(text_wrap=True, valign="top", **look)
        self.sheet.merge_range(self.row, first, self.row, len(_SUMMARY_WIDTHS) - 1, "", style)
        self.book.text(self.sheet, self.row, first, text, style)
        scale = float(look.get("font_size", FONT_SIZE)) / FONT_SIZE
        # No spreadsheet fits the height of merged cells by itself.
        self.end_row(self.book.lines(text, sum(_SUMMARY_WIDTHS[first:]) / scale) * scale)

    def end_row(self, lines: float) -> None:
        self.sheet.set_row(self.row, height := min(13.5 * lines + 4, 409))
        self.height += height
        self.row += 1
