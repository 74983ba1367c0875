"""The sheets of an xlsb workbook. The records are those of Microsoft's [MS-XLSB]."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import cached_property, partial

from maintopt.tabular.formats.grids import Merged
from maintopt.tabular.formats.number_formats import BUILT_IN, NumberFormat, Value, number_format
from maintopt.tabular.formats.packages import Package
from maintopt.tabular.formats.tabs import ERROR, ERROR_CODES, Row, Tab

_ROW, _SHARED_TEXT, _FORMAT, _STYLE, _BOOK, _SHEET, _MERGED = 0, 19, 44, 47, 153, 156, 176
_END_OF_CELLS, _CELL_STYLES, _END_OF_CELL_STYLES = 146, 617, 618
_BLANK, _PACKED, _SHARED, _RICH = 1, 2, 7, 62
_ERRORS, _FLAGS, _NUMBERS, _TEXTS = (3, 11), (4, 10), (5, 9), (6, 8)  # typed, and a formula's result
_SHORT = range(12, 19)  # the kinds 1 to 7 without a column, for the cell after the last


def xlsb_tabs(package: Package, main: str) -> list[Tab]:
    return _Book(package, main).tabs


class _Book:
    def __init__(self, package: Package, main: str) -> None:
        self.package, self.tabs, self.from_1904 = package, [], False
        links = package.links(main)
        self.parts = {"styles": "xl/styles.bin", "sharedStrings": "xl/sharedStrings.bin"} | dict(
            links.values()
        )
        for kind, body in self.records(main):
            if kind == _BOOK:
                self.from_1904 = bool(body[0] & 1)
            elif kind == _SHEET and body[8:12] != b"\xff" * 4:
                link, end = _string(body, 8)
                if links[link][0] == "worksheet":
                    content = partial(self.content, links[link][1])
                    self.tabs.append(Tab(_string(body, end)[0], package.file, content, body[0] != 0))

    def records(self, part: str) -> Iterator[tuple[int, bytes]]:
        data, at = self.package.read(part), 0
        while at < len(data):
            kind, at = _varint(data, at)
            size, at = _varint(data, at)
            yield kind, data[at : at + size]
            at += size

    @cached_property
    def strings(self) -> list[str]:
        records = self.records(self.parts["sharedStrings"])
        return [_string(body, 1)[0].strip() for kind, body in records if kind == _SHARED_TEXT]

    @cached_property
    def formats(self) -> dict[int, NumberFormat]:
        codes, styles, of_cells = dict(BUILT_IN), [], False
        for kind, body in self.records(self.parts["styles"]):
            if kind == _FORMAT:
                codes[int.from_bytes(body[:2], "little")] = _string(body, 2)[0]
            elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
                of_cells = kind == _CELL_STYLES
            elif kind == _STYLE and of_cells:
                styles.append(int.from_bytes(body[2:4], "little"))
        return {at: number_format(codes.get(key, ""), self.from_1904) for at, key in enumerate(styles)}

    def content(self, part: str) -> Iterator[Row | Merged]:
        index, column, ended, general = 0, -1, False, number_format("")
        row: dict[int, Value] = {}
        for kind, body in self.records(part):
            if ended and kind != _MERGED:
                continue
            if kind in (_ROW, _END_OF_CELLS):
                yield index, row
                index, column, row, ended = int.from_bytes(body[:4], "little"), -1, {}, kind != _ROW
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                yield Merged(range(top, bottom + 1), range(left, right + 1))
            elif kind < _SHORT.stop or kind == _RICH:
                if kind in _SHORT:
                    kind, column = kind - _SHORT.start + _BLANK, column + 1
                else:
                    column, body = int.from_bytes(body[:4], "little"), body[4:]
                look = self.formats.get(int.from_bytes(body[:3], "little"), general)
                if kind != _BLANK and (value := self._value(kind, body[4:], look)) != "":
                    row[column] = value
        if not ended:
            raise ValueError("a sheet is cut short")

    def _value(self, kind: int, body: bytes, look: NumberFormat) -> Value:
        if kind == _SHARED:
            return look.text(self.strings[struct.unpack_from("<I", body)[0]])
        if kind == _PACKED:  # 30 bits of an integer or of a float, perhaps in hundredths
            (bits,) = struct.unpack_from("<i", body)
            number = float(bits >> 2) if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
            return look.number(number / 100 if bits & 1 else number)
        if kind in _NUMBERS:
            return look.number(struct.unpack_from("<d", body)[0])
        if kind in _FLAGS:
            return bool(body[0])
        if kind in _ERRORS:
            return ERROR_CODES.get(body[0], ERROR)
        return look.text(_string(body, 0 if kind in _TEXTS else 1)[0].strip())


def _varint(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            break
    return number, at


def _string(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * struct.unpack_from("<I", body, at)[0]
    if end > len(body):
        raise ValueError("a text is cut short")
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
