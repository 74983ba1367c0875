"""What a workbook holds and calamine does not tell.

calamine gives an error such as #DIV/0! as an empty cell, which would pass for the default; it drops the
number formats that show 7 as 007 and 0.98 as 98%; and it sets aside memory for every cell within a sheet's
bounds. So each sheet is scanned first, for these things alone.
"""

from __future__ import annotations

import html
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from maintopt.tabular import size_limits

UNCALCULATED = "#UNCALCULATED!"
_ERROR = "#ERROR!"
_SHORT = 100  # bytes; no number of cells makes too much of such a text
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


@dataclass
class Marks:
    """Cells are keyed by row and column from 0."""

    rows: int = 0
    columns: int = 0
    text: int = 0  # bytes of text that is stored once and stands in many cells
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)  # "%", or zeros such as "000"
    spans: dict[tuple[int, int], int] = field(default_factory=dict)  # merged rows, where calamine has none


def _format_mark(code: str) -> str:
    if re.fullmatch(r"0{2,30}", code):
        return code
    return "%" if "%" in re.sub(r'"[^"]*"|\\.', "", code[:300]) else ""


def _attributes(tag: bytes) -> dict[str, str]:
    pairs = re.findall(rb"""\s(?:[\w-]+:)?([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""", tag)
    return {name.decode(): html.unescape((a or b).decode("utf-8", "replace")) for name, a, b in pairs}


def _tags(xml: bytes, name: bytes) -> Iterator[dict[str, str]]:
    pattern = rb"<(?:\w+:)?%b(\s(?:[^<>\"]|\"[^\"<]*\")*+)?>" % name
    return (_attributes(tag) for tag in re.findall(pattern, xml))


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> bytes:
        return archive.read(parts[name.lower()]) if name.lower() in parts else b""

    styles = part("xl/styles.xml")
    codes = _BUILT_IN_FORMATS | {int(tag["numFmtId"]): tag["formatCode"] for tag in _tags(styles, b"numFmt")}
    of_cells = styles[styles.find(b"cellXfs") : styles.rfind(b"cellXfs")]
    marked = [_format_mark(codes.get(int(tag.get("numFmtId", 0)), "")) for tag in _tags(of_cells, b"xf")]
    formats = {str(style).encode(): mark for style, mark in enumerate(marked) if mark}
    targets = {tag["Id"]: tag["Target"] for tag in _tags(part("xl/_rels/workbook.xml.rels"), b"Relationship")}
    sheets = {
        tag["name"]: posixpath.normpath(posixpath.join("/xl", targets[tag["id"]]))[1:]
        for tag in _tags(part("xl/workbook.xml"), b"sheet")
    }
    if len(set(sheets.values())) < len(sheets):
        raise ValueError("two sheets share one part")
    # Programs that write formulas and cannot work them out store 0, and ask for this.
    stale = any(
        tag.get("fullCalcOnLoad") in ("1", "true") for tag in _tags(part("xl/workbook.xml"), b"calcPr")
    )
    shared = [len(text) for text in re.split(rb"<(?:\w+:)?si[\s>/]", part("xl/sharedStrings.xml"))[1:]]
    return {name: _xlsx_sheet(part(target), formats, stale, shared) for name, target in sheets.items()}


_XLSX_TAG = re.compile(rb"<(?:\w+:)?(c|row)(?=[\s>/])([^<>]*)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_STYLE = re.compile(rb"""\ss=["']([0-9]+)""")
_FORMULA = re.compile(rb"\s*<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_SHARED = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*([0-9]{1,9})""")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")


def _xlsx_sheet(xml: bytes, formats: dict[bytes, str], stale: bool, shared: list[int]) -> Marks:
    last = _REFERENCE.search(xml, max(xml.rfind(b"<c ", 0, max(xml.rfind(b"</c>"), 0)), 0))
    if last and int(last[2]) > size_limits.ROWS:
        return Marks(rows=int(last[2]))  # the caller refuses it
    marks, row, column = Marks(), -1, -1
    if max(shared, default=0) > _SHORT:
        marks.text = sum(shared[int(cell[1])] for cell in _SHARED.finditer(xml))
    numbers: dict[bytes, int] = {}
    for tag in _XLSX_TAG.finditer(xml):
        kind, attributes = tag.groups()
        reference = _REFERENCE.search(attributes)
        if kind == b"row":
            row, column = int(reference[2]) - 1 if reference else row + 1, -1
            continue
        if reference:
            letters = reference[1]
            if letters not in numbers:
                numbers[letters] = sum((c - 64) * 26**i for i, c in enumerate(letters[:9].upper()[::-1])) - 1
            row, column = int(reference[2]) - 1, numbers[letters]
        else:
            column += 1
        if attributes.endswith(b"/"):  # formatted, but empty
            continue
        if row >= marks.rows:
            marks.rows = row + 1
        if column >= marks.columns:
            marks.columns = column + 1
        if formats and (style := _STYLE.search(attributes)) and style[1] in formats:
            marks.formats[row, column] = formats[style[1]]
        is_error = b't="e"' in attributes
        if is_error or _FORMULA.match(xml, tag.end()):
            end = _CELL_END.search(xml, tag.end())
            if not end:
                raise ValueError("a cell is not closed")
            value = _VALUE.search(xml, tag.end(), end.start())
            if is_error:
                marks.errors[row, column] = value[1].decode("utf-8", "replace") if value else _ERROR
            elif (stale and value[1] == b"0") if value else b't="str"' not in attributes:
                marks.errors[row, column] = UNCALCULATED
    return marks


_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s>/])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated\s*=\s*["']([0-9]+)""")
_ODS_TEXT = re.compile(rb"\s*<text:p>([^<]*)")


def ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    xml, sheets, marks = archive.read("content.xml"), {}, Marks()
    row = height = column = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups()
        repeats = (
            int(found[1]) if b"-repeated" in attributes and (found := _ODS_REPEATS.search(attributes)) else 1
        )
        if kind == b"table":
            marks = sheets[_attributes(attributes).get("name", "")] = Marks()
            row = height = 0
        elif kind == b"table-row":
            row, height, column = row + height, repeats, 0
        else:
            if b"value" in attributes or b"formula" in attributes:
                marks.rows, marks.columns = row + height, max(marks.columns, column + repeats)
                if marks.rows > size_limits.ROWS or marks.rows * marks.columns > size_limits.CELLS:
                    break  # the caller refuses it
                if height * repeats > 1 and not attributes.endswith(b"/"):
                    marks.text += height * repeats * max(xml.find(b"table-cell>", tag.end()) - tag.end(), 0)
                _mark_ods_cell(marks, xml, tag, range(row, row + height), range(column, column + repeats))
            column += repeats
    marks.text += sum(map(int, re.findall(rb"""text:c\s*=\s*["']([0-9]+)""", xml)))  # runs of spaces
    return sheets


def _mark_ods_cell(marks: Marks, xml: bytes, tag: re.Match[bytes], rows: range, columns: range) -> None:
    attributes = tag[2]
    if b"rows-spanned" in attributes:
        marks.spans[rows[0], columns[0]] = int(_attributes(attributes)["number-rows-spanned"])
    if b'value-type="error"' in attributes:
        marks.errors |= {(row, column): _ERROR for row in rows for column in columns}
    elif b"value-type" not in attributes and attributes.endswith(b"/"):
        marks.errors |= {(row, column): UNCALCULATED for row in rows for column in columns}
    elif b'value-type="percentage"' in attributes:
        marks.formats |= {(row, column): "%" for row in rows for column in columns}
    elif (shown := _ODS_TEXT.match(xml, tag.end())) and re.fullmatch(rb"0[0-9]{1,29}", shown[1]):
        marks.formats |= {(row, column): "0" * len(shown[1]) for row in rows for column in columns}


# The records of an xls file that matter here.
_SHEET, _FORMAT, _STYLE_RECORD, _BEGIN, _BOUNDS = 0x85, 0x41E, 0xE0, 0x809, 0x200
_FORMULA_CELL, _FLAG_OR_ERROR, _SEVERAL_NUMBERS = 0x06, 0x205, 0xBD
_CELL_RECORDS = {_FORMULA_CELL, _FLAG_OR_ERROR, _SEVERAL_NUMBERS, 0x203, 0x27E, 0xFD, 0x204, 0xD6}


def xls_marks(data: bytes) -> list[Marks]:
    """One entry a sheet, in the workbook's order."""
    stream, codes = _xls_stream(data), dict(_BUILT_IN_FORMATS)
    sheets: dict[int, Marks] = {}
    styles: list[str] = []
    marks, offset = Marks(), 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        body = stream[offset + 4 : offset + 4 + size]
        if kind in _CELL_RECORDS:
            _mark_xls_cell(marks, kind, body, styles)
        elif kind == _SHEET:
            sheets[int.from_bytes(body[:4], "little")] = Marks()
        elif kind == _BEGIN:
            marks = sheets.get(offset, marks)
        elif kind == _BOUNDS and size == 14 and struct.unpack_from("<4xI2xH", body) > (65_536, 256):
            raise ValueError("a sheet is larger than the format allows")
        elif kind == _FORMAT and size > 4:
            code = body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace")
            codes[int.from_bytes(body[:2], "little")] = code
        elif kind == _STYLE_RECORD:
            styles.append(_format_mark(codes.get(int.from_bytes(body[2:4], "little"), "")))
        offset += 4 + size
    return list(sheets.values())


def _mark_xls_cell(marks: Marks, kind: int, body: bytes, styles: list[str]) -> None:
    row, first = struct.unpack_from("<HH", body)
    count = (len(body) - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
    marks.rows, marks.columns = max(marks.rows, row + 1), max(marks.columns, first + count)
    for index in range(count):
        (style,) = struct.unpack_from("<H", body, 4 + 6 * index)
        if style < len(styles) and styles[style]:
            marks.formats[row, first + index] = styles[style]
    failed_formula = kind == _FORMULA_CELL and body[6] == 2 and body[12:14] == b"\xff\xff"
    if failed_formula or (kind == _FLAG_OR_ERROR and body[7]):
        marks.errors[row, first] = _ERROR


def _xls_stream(data: bytes) -> bytes:
    """The workbook's records, out of the compound file that holds them in linked sectors."""
    size = 1 << min(struct.unpack_from("<H", data, 30)[0], 12)
    directory, small_limit, small_table, more = struct.unpack_from("<I4xII4xI", data, 48)
    last = 0xFFFFFFFA  # higher numbers end a chain

    def numbers(block: bytes) -> list[int]:
        return list(struct.unpack_from(f"<{len(block) // 4}I", block))

    def chain(start: int, links: list[int], store: bytes, step: int) -> bytes:
        blocks: list[bytes] = []
        while start < last:
            if len(blocks) > len(store) // step:
                raise ValueError("the sectors form a loop")
            blocks.append(store[start * step : (start + 1) * step])
            start = links[start]
        return b"".join(blocks)

    sectors, tables = data[size:], numbers(data[76:512])
    while more < last:
        *listed, more = numbers(sectors[more * size : (more + 1) * size])
        tables += listed
        if len(tables) > len(data) // size + 1200:
            raise ValueError("the sectors form a loop")
    tables = [table for table in tables if table < last]
    links = numbers(b"".join(sectors[table * size : (table + 1) * size] for table in tables))
    entries = chain(directory, links, sectors, size)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries) - 127, 128)
    }
    if "encryptedpackage" in streams:
        raise PermissionError
    start, length = streams.get("workbook") or streams["book"]
    if length >= small_limit:
        return chain(start, links, sectors, size)[:length]
    small = chain(struct.unpack_from("<I", entries, 116)[0], links, sectors, size)
    return chain(start, numbers(chain(small_table, links, sectors, size)), small, 64)[:length]
