"""What all sheets of a result's workbook share: names, styles, safe text and the printed page."""

from __future__ import annotations

import io
import re
from datetime import date, datetime, time
from itertools import count
from typing import BinaryIO

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from maintopt.report.excel import long_sheets

ACCENT, QUIET, WASH, RULE = "#17608F", "#56626F", "#F3F6F9", "#D9DFE5"
FONT_SIZE = 10
_A4, _A3 = 9, 8
_ROWS_IN_MEMORY = 50_000


class _File(xlsxwriter.Workbook):  # type: ignore[misc]
    def __init__(self, target: BinaryIO, options: dict[str, object]) -> None:
        self.target, self.draft = target, io.BytesIO()
        self.long_sheets: dict[int, long_sheets.Rows] = {}  # by the sheet's place
        super().__init__(self.draft, options)

    def close(self) -> None:
        """A large book is packed through temporary files: its text would take more room than its cells."""
        self.in_memory = sum(sheet.dim_rowmax or 0 for sheet in self.worksheets()) <= _ROWS_IN_MEMORY
        super().close()
        if self.long_sheets:
            long_sheets.put_in(self.draft, self.long_sheets, self.target)
            self.long_sheets.clear()
        else:
            self.target.write(self.draft.getvalue())


class Book:
    def __init__(self, target: BinaryIO, title: str) -> None:
        # Arial has a stand-in of the same widths wherever LibreOffice runs; Calibri has not.
        font = {"font_name": "Arial", "font_size": FONT_SIZE}
        self.file = _File(target, {"in_memory": True, "default_format_properties": font})
        self.title = "".join(filter(str.isprintable, title))
        self._styles: dict[tuple[tuple[str, object], ...], Format] = {}
        # With no time of day, the same result gives the same file.
        self.file.set_properties({"title": self.title, "created": datetime.combine(date.today(), time())})

    def style(self, **look: object) -> Format:
        key = tuple(sorted(look.items()))
        if key not in self._styles:
            self._styles[key] = self.file.add_format(look)
        return self._styles[key]

    def sheet(self, wanted: str) -> Worksheet:
        """A new sheet, under the nearest name that Excel allows."""
        stem = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).split()) or "Table"
        # Excel keeps the first of these for itself.
        taken = {"history", *(sheet.name.lower() for sheet in self.file.worksheets())}
        names = (stem[:31] if number == 1 else f"{stem[:27]} {number}" for number in count(1))
        sheet = self.file.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.hide_gridlines(2)
        return sheet

    def text(self, sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
        """Write text that stays text: never a formula, a number or a link."""
        if not text.isascii():
            text = text.encode(errors="replace").decode()
        if not text:
            sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as XML. In pieces it is escaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)


def set_up_printing(sheet: Worksheet, title: str, width: float) -> None:
    """One page wide, on paper large enough for a sheet of `width` characters to stay legible."""
    sheet.set_paper(_A3 if width > 230 else _A4)
    if width > 95:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.5, right=0.5, top=0.8, bottom=0.7)
    sheet.set_header(f"&L{title[:100].replace('&', '&&')}&R&A")
    sheet.set_footer("&RPage &P of &N")
