"""A user's own sheet, cell for cell, with columns of ours beside theirs."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from maintopt.report import formats
from maintopt.report.page import Cell, Column
from maintopt.report.sheets import ACCENT, RULE, WASH, Book, set_up_printing
from maintopt.report.workbook import ColumnWriter
from maintopt.tabular.formats.grids import Percent
from maintopt.tabular.formats.number_formats import Formatted, Section

_PLAIN_NUMBER = re.compile(r"(?:0|[1-9][0-9]{0,10})(?:\.([0-9]{1,2}))?")
_WIDEST, _WIDEST_OF_OURS = 40, 60
_SAMPLE = 2000


def add_annotated(
    book: Book,
    name: str,
    rows: Sequence[Sequence[object]],
    header: int,
    columns: Sequence[Column],
    added: Mapping[int, Sequence[Cell]],
    figures: Collection[int] = (),
) -> None:
    """`header` and the keys of `added` are places in `rows`.

    Text stays text, but in the columns `figures` a text file's plain number is one that can be summed.
    """
    sheet, first = book.sheet(name), max(map(len, rows))
    widths = [
        _width([row[at] for row in rows[header : header + _SAMPLE] if at < len(row)]) for at in range(first)
    ]
    sample = list(added.values())[:_SAMPLE]
    writers = [
        ColumnWriter(book, each, [row[at] for row in sample], _WIDEST_OF_OURS)
        for at, each in enumerate(columns)
    ]
    for number, row in enumerate(rows):
        look: dict[str, object] = {"valign": "top"}
        if number >= header:
            look |= {"text_wrap": True, "bottom": 1, "bottom_color": RULE, "align": "left", "indent": 1}
        if number == header:
            look |= {"bold": True, "bg_color": WASH}
        for at, cell in enumerate(row):
            value, pattern = _as_typed(cell, number > header and at in figures)
            style = book.style(num_format=pattern, **look)
            if isinstance(value, str):
                book.text(sheet, number, at, value, style)
            else:
                sheet.write(number, at, value, style)
        lines = [formats.lines(cell, widths[at] - 2) for at, cell in enumerate(row) if isinstance(cell, str)]
        for at, (writer, own) in enumerate(zip(writers, added.get(number, ()), strict=False)):
            writer.write(sheet, number, first + at, own)
            lines.append(writer.lines(own))
        if number > header and max(lines, default=1) > 1:
            sheet.set_row(number, min(13 * max(lines), 409))
    theirs = {str(cell).strip().casefold() for cell in rows[header]}
    ours = book.style(bold=True, font_color="white", bg_color=ACCENT, valign="top", text_wrap=True, indent=1)
    for at, column in enumerate(columns):
        while formats.header(column).casefold() in theirs:  # as when an earlier review is read again
            column = replace(column, title=f"{column.title}, new")
        book.text(sheet, header, first + at, formats.header(column), ours)
    widths += [writer.width for writer in writers]
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    sheet.set_row(header, 44)
    sheet.autofilter(header, 0, len(rows) - 1, len(widths) - 1)
    sheet.freeze_panes(header + 1, 0)
    sheet.repeat_rows(header)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.hide_gridlines(2)
    set_up_printing(sheet, book.title, sum(widths))


def _width(cells: Sequence[object]) -> int:
    head = max(map(len, str(cells[0]).split()), default=0) + 5 if cells else 0
    shown = (cell.shown if isinstance(cell, Formatted) else str(cell) for cell in cells[1:])
    return min(max(head, 9, *(len(text) + 3 for text in shown)), _WIDEST)


def _as_typed(cell: object, is_figure: bool) -> tuple[object, str]:
    """The value to write, and the format that shows it as it was shown."""
    match cell:
        case str() if is_figure and (plain := _PLAIN_NUMBER.fullmatch(cell)):
            return float(cell), f"0.{'0' * len(plain[1])}" if plain[1] else "0"
        case Percent():
            return float(cell), "0%" if round(100 * cell, 9).is_integer() else "0.0#####%"
        case Formatted():
            return float(cell), _pattern(cell.section)
        case bool():
            return cell, "General"
        case int() | float() if abs(cell) < 1e15:
            return cell, "0" if float(cell).is_integer() else "General"
        case datetime() if cell.tzinfo is None and cell.year >= 1900:
            return cell, "yyyy-mm-dd hh:mm" + ":ss" * bool(cell.second)
        case date() if not isinstance(cell, datetime) and cell.year >= 1900:
            return cell, "yyyy-mm-dd"
        case time() | timedelta():
            return cell, "[h]:mm:ss"
    return "" if cell is None else str(cell), "@" if cell != "" and len(str(cell)) < 255 else "General"


def _pattern(section: Section) -> str:
    def quoted(text: str) -> str:
        return "".join(f"\\{each}" for each in text)

    whole = "".join(quoted(token[1:]) if token.startswith('"') else token for token in section.whole)
    fraction = f".{'0' * section.decimals}" * bool(section.decimals)
    scale = "," * (len(f"{section.scale:.0f}") // 3)
    return f"{whole}{fraction}{'E+00' * section.scientific}{scale}{quoted(section.after)}"
