"""The sheets of an xls workbook, through xlrd."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial

from maintopt.tabular.formats.grids import Merged
from maintopt.tabular.formats.number_formats import BUILT_IN, Value, number_format
from maintopt.tabular.formats.tabs import ERROR, ERROR_CODES, Row, Tab


def xls_tabs(data: bytes, file: str) -> list[Tab]:
    import xlrd

    try:
        _check_sectors(data)
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # as which xlrd counts the way that some exports pack a file
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise PermissionError from None
        raise
    codes = BUILT_IN | {code.format_key: code.format_str for code in book.format_list}
    formats = [number_format(codes.get(style.format_key, ""), bool(book.datemode)) for style in book.xf_list]

    def content(number: int) -> Iterator[Row | Merged]:
        sheet = book.sheet_by_index(number)
        for index in range(sheet.nrows):
            row: dict[int, Value] = {}
            for column, (kind, cell) in enumerate(
                zip(sheet.row_types(index), sheet.row_values(index), strict=True)
            ):
                if cell == "":
                    continue
                style = sheet.cell_xf_index(index, column)
                look = formats[style] if style < len(formats) else number_format("")
                if kind == xlrd.XL_CELL_ERROR:
                    row[column] = ERROR_CODES.get(cell, ERROR)
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    row[column] = bool(cell)
                elif kind != xlrd.XL_CELL_TEXT:
                    row[column] = look.number(float(cell))
                elif cell.strip():
                    row[column] = look.text(cell.strip())
            yield index, row
        for top, bottom, left, right in sheet.merged_cells:
            yield Merged(range(top, bottom), range(left, right))

    # xlrd tells in public whether a sheet is hidden only once it has read the sheet.
    return [
        Tab(name, file, partial(content, number), book._sheet_visibility[number] != 0)
        for number, name in enumerate(book.sheet_names())
    ]


def _check_sectors(data: bytes) -> None:
    """xlrd would follow a loop in the short sectors of a damaged file until memory ran out."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(data, io.StringIO(), ignore_workbook_corruption=True)
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book"):
            links = document.SSAT if entry.tot_size < document.min_size_std_stream else document.SAT
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(links):
                if sector in seen:
                    raise ValueError("the sectors form a loop")
                seen.add(sector)
                sector = links[sector]
