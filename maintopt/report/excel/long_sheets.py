"""The rows of long sheets, as ready SpreadsheetML (ECMA-376, part 1, 18.3) put into XlsxWriter's file.

XlsxWriter keeps an object for each cell and makes its XML in several calls, which takes ten times as long.
It still writes all else: the header, the styles, the filter and the printed page.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from html import escape
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell

FROM_ROWS = 500  # a shorter sheet is left to XlsxWriter
_LONGEST_TEXT = 32_767  # UTF-16 units
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_LEVEL = 3  # of deflate: twice as fast as the usual 6, and a tenth larger


def number_tags(style: Format) -> tuple[str, str]:
    return f'<c s="{_index(style)}"><v>', "</v></c>"


def cell(value: str | float | date, style: Format) -> str:
    """It has no address, so it takes the next place in its row. Text is never read as anything else."""
    if not isinstance(value, str):
        before, after = number_tags(style)
        return f"{before}{_serial(value) if isinstance(value, date) else float(value)!r}{after}"
    if not value:
        return f'<c s="{_index(style)}"/>'
    if not value.isascii() or len(value) > _LONGEST_TEXT:
        value = value.encode("utf-16-le", "replace")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")
    text = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value, quote=False))
    spaces = "" if text == text.strip() else ' xml:space="preserve"'
    return f'<c s="{_index(style)}" t="inlineStr"><is><t{spaces}>{text}</t></is></c>'


def _index(style: Format) -> int:
    return int(style._get_xf_index())


def _serial(day: date) -> float:
    moment = day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
    days = (moment - _EPOCH) / _DAY
    return days if days >= 61 else days - 1  # Excel counts a 29 February 1900


@dataclass
class Rows:
    """Those after one sheet's header, and before any further rows of XlsxWriter's."""

    width: int
    header: int = 1  # rows
    count: int = 0
    parts: list[bytes] = field(default_factory=list)

    def add(self, rows: Iterable[Iterable[str]], heights: Iterable[int | None]) -> None:
        """Their cells are made by `cell`. A height is in points."""
        starts = [
            f'<row r="{number}" ht="{height}" customHeight="1">' if height else f'<row r="{number}">'
            for number, height in enumerate(heights, self.header + self.count + 1)
        ]
        texts = [f"{start}{''.join(row)}</row>" for start, row in zip(starts, rows, strict=True)]
        self.parts.append("".join(texts).encode())
        self.count += len(starts)

    def within(self, sheet: bytes) -> list[bytes]:
        places = re.finditer(rb'<row r="(\d+)"|</sheetData>', sheet)
        after = next(found for found in places if not found[1] or int(found[1]) > self.header)
        head = sheet[: after.start()]
        if not after[1]:
            last = xl_rowcol_to_cell(self.header + self.count - 1, self.width - 1)
            head = re.sub(rb"<dimension [^>]*>", f'<dimension ref="A1:{last}"/>'.encode(), head, count=1)
        return [head, *self.parts, sheet[after.start() :]]


def put_in(book: BinaryIO, sheets: Mapping[int, Rows], target: BinaryIO) -> None:
    """Copy the book, with these rows in the sheets at these places."""
    by_name = {f"xl/worksheets/sheet{place + 1}.xml": rows for place, rows in sheets.items()}
    with ZipFile(book) as source, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=_LEVEL) as made:
        for name in source.namelist():
            parts = [source.read(name)]
            if rows := by_name.pop(name, None):
                parts = rows.within(parts[0])
            with made.open(name, "w", force_zip64=sum(map(len, parts)) > 2e9) as entry:
                for part in parts:
                    entry.write(part)
    if by_name:
        raise RuntimeError(f"XlsxWriter made no {', '.join(by_name)}.")
