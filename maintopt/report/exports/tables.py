"""A filled layout as the files that a system imports: a bare workbook, and CSV where that is as exact."""

from __future__ import annotations

import csv
import io
from datetime import date, datetime

from maintopt.report.sheets import Book
from maintopt.study.export.result import Export
from maintopt.study.export.tables import Filled, Value
from maintopt.tabular.formats.delimited import FORMULA

_SAMPLE, _WIDEST = 200, 50


def system_files(result: Export) -> dict[str, bytes]:
    made = {}
    for table in result.tables:
        made[f"{result.system}-{table.name}.xlsx"] = _workbook(table)
        if result.layout.csv and like_a_formula(table) is None:
            made[f"{result.system}-{table.name}.csv"] = _csv(table)
    return made


def like_a_formula(table: Filled) -> str | None:
    """A text that CSV cannot hold: bare, a spreadsheet runs it; guarded, it is no longer the same."""
    cells = (cell for row in (table.headers, *table.rows) for cell in row)
    return next((cell for cell in cells if isinstance(cell, str) and FORMULA.match(cell)), None)


def _workbook(table: Filled) -> bytes:
    buffer = io.BytesIO()
    book = Book(buffer, table.name)
    sheet, text, head = book.sheet(table.name), book.style(num_format="@"), book.style(bold=True)
    day, moment = book.style(num_format="yyyy-mm-dd"), book.style(num_format="yyyy-mm-dd hh:mm")
    for at, header in enumerate(table.headers):
        book.text(sheet, 0, at, header, head)
        longest = max(len(_written(row[at])) for row in (table.headers, *table.rows[:_SAMPLE]))
        sheet.set_column(at, at, min(longest + 3, _WIDEST), text)  # so that 007 typed in later stays
    for number, row in enumerate(table.rows, 1):
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                book.text(sheet, number, at, cell, text if len(cell) < 255 else book.style())
            elif isinstance(cell, date):
                sheet.write_datetime(number, at, cell, moment if isinstance(cell, datetime) else day)
            elif cell is not None:
                sheet.write_number(number, at, cell, book.style(num_format="General"))
    sheet.freeze_panes(1, 0)
    sheet.hide_gridlines(0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    book.file.close()
    return buffer.getvalue()


def _csv(table: Filled) -> bytes:
    """Without a byte-order mark, which an importer may take for part of the first header."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_written, row) for row in (table.headers, *table.rows))
    return buffer.getvalue().encode(errors="replace")


def _written(cell: Value) -> str:
    return "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)
