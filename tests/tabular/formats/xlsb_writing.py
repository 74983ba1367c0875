"""Writes a small xlsb workbook, which no free spreadsheet can."""

import struct
import zipfile

_LINK = '<Relationship Id="{}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/>'  # noqa: E501


def _record(kind, body=b""):
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)

    return varint(kind) + varint(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _links(*links):
    listed = "".join(_LINK.format(*link) for link in links)
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{listed}</Relationships>'


def xlsb(path, rows, merged=()):
    """As `workbook`, with one sheet. `merged` are the first and last row and column of each range."""
    codes, strings, cells = ["General"], [], b""
    for index, row in enumerate(rows):
        cells += _record(0, struct.pack("<I", index) + bytes(13))
        for column, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            codes += [code] * (code not in codes)
            start = struct.pack("<II", column, codes.index(code))
            if value == "#DIV/0!":
                cells += _record(3, start + b"\x07")
            elif isinstance(value, str):
                cells += _record(7, start + struct.pack("<I", len(strings)))
                strings.append(value)
            elif isinstance(value, int):
                cells += _record(2, start + struct.pack("<i", value << 2 | 2))
            else:
                cells += _record(1, start) if value is None else _record(5, start + struct.pack("<d", value))
    count = struct.pack("<I", len(codes))
    formats = b"".join(_record(44, struct.pack("<H", 164 + at) + _text(x)) for at, x in enumerate(codes))
    styles = b"".join(_record(47, struct.pack("<HH12x", 0, 164 + at)) for at in range(len(codes)))
    bounds = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    ranges = b"".join(_record(176, struct.pack("<4I", *area)) for area in merged)
    parts = {
        "_rels/.rels": _links(("rId1", "officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": _links(("rId1", "worksheet", "worksheets/sheet1.bin")),
        "xl/workbook.bin": _record(131)
        + _record(156, bytes(8) + _text("rId1") + _text("assets"))
        + _record(144)
        + _record(132),
        "xl/styles.bin": _record(615, count) + formats + _record(617, count) + styles + _record(618),
        "xl/sharedStrings.bin": _record(159, struct.pack("<II", len(strings), len(strings)))
        + b"".join(_record(19, b"\0" + _text(text)) for text in strings),
        "xl/worksheets/sheet1.bin": bounds + _record(145) + cells + _record(146) + ranges,
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
