"""The sheets of an xlsx, xls or ods file."""

from __future__ import annotations

import io
import zipfile
from typing import Any

from maintopt import progress
from maintopt.errors import InputError, Place
from maintopt.tabular import size_limits
from maintopt.tabular.formats import cell_marks
from maintopt.tabular.formats.cell_marks import Marks
from maintopt.tabular.formats.grids import Merged, Percent, Sheet, check_size

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """By content, since exports are often misnamed."""
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        progress.advance(f"Reading {file}")
        marks = _scan(data, file)
        book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        for index, about in enumerate(book.sheets_metadata):
            if about.typ == SheetTypeEnum.WorkSheet:
                progress.advance(f"Reading {file}", index / len(marks))
                sheet = book.get_sheet_by_index(index)
                rows = _cells(sheet, marks[index])
                merged = tuple(
                    Merged(range(top, bottom + 1), range(left, right + 1))
                    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
                )
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, rows, "?", file, hidden=hidden, merged=merged))
        return sheets
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except (PasswordError, PermissionError):
        raise InputError("The workbook has a password. Save a copy without one.", Place(file)) from None
    except BaseException:  # a damaged file fails in many ways, and a panic in calamine is no Exception
        raise InputError(
            "The file is damaged, or is no xlsx, xls or ods workbook. "
            "Open it in a spreadsheet and save it as xlsx.",
            Place(file),
        ) from None


def _scan(data: bytes, file: str) -> list[Marks]:
    if data.startswith(_COMPOUND):
        sheets = {f"number {index}": marks for index, marks in enumerate(cell_marks.xls_marks(data), 1)}
    else:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_unpacked(sum(part.file_size for part in archive.infolist()), file)
        for part in archive.infolist():
            _check_part(archive, part)
        is_ods = "content.xml" in archive.namelist()
        if is_ods and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise PermissionError
        sheets = cell_marks.ods_marks(archive) if is_ods else cell_marks.xlsx_marks(archive)
    if not sheets:
        raise ValueError("no sheets")
    for name, marks in sheets.items():
        check_size(marks.rows, marks.columns, Place(file, name))
    _check_unpacked(sum(marks.text for marks in sheets.values()), file)
    if len(sheets) > size_limits.SHEETS:
        raise _too_large(f"has more than {size_limits.SHEETS} sheets", file)
    if sum(marks.rows * marks.columns for marks in sheets.values()) > size_limits.CELLS:
        raise _too_large(f"spans more than {size_limits.CELLS:,} cells", file)
    return list(sheets.values())


def _check_unpacked(size: int, file: str) -> None:
    if size > size_limits.UNPACKED_BYTES:
        raise _too_large(f"unpacks to more than {size_limits.UNPACKED_BYTES / 1e6:,.0f} MB", file)


def _too_large(what: str, file: str) -> InputError:
    remedy = "Copy the tables that are needed into a new one."
    return InputError(f"The workbook {what}, which is the limit. {remedy}", Place(file))


def _check_part(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """A part that is longer than it declares fails its checksum here, before calamine unpacks it whole."""
    with archive.open(part) as stream:
        while stream.read(1 << 22):
            pass


def _cells(sheet: Any, marks: Marks) -> list[list[Any]]:
    rows = [
        [cell.strip() if type(cell) is str else cell for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    if marks.errors:
        rows += [[] for _ in range(marks.rows - len(rows))]
        for cells in rows:
            cells += [""] * (marks.columns - len(cells))
    for (row, column), error in marks.errors.items():
        rows[row][column] = error if error.startswith("#") else "#ERROR!"
    for (row, column), mark in marks.formats.items():
        cell: Any = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
        if type(cell) in (int, float) and mark == "%":
            rows[row][column] = Percent(cell)
        elif type(cell) in (int, float) and cell >= 0 and float(cell).is_integer():
            rows[row][column] = f"{int(cell):0{len(mark)}}"
    # A cell merged downwards, such as a type beside its assets, holds for each of its rows.
    spans = marks.spans | {start: end[0] - start[0] + 1 for start, end in sheet.merged_cell_ranges or ()}
    budget = size_limits.CELLS
    for (row, column), height in spans.items():
        if (budget := budget - min(height, len(rows))) < 0:
            raise ValueError("merged cells overlap")
        for below in rows[row + 1 : row + height]:
            if column < len(below) and below[column] == "" and below.count("") < len(below):
                below[column] = rows[row][column]
    return rows
