"""Each stated limit on input at its real size, with memory capped at 3 GB."""

import tempfile
import zipfile
from pathlib import Path

from maintopt.tabular import size_limits
from tests.benchmarks.measure import Measure
from tests.benchmarks.reading import read
from tests.tabular.typing_in import rewritten, sharing_text, workbook

SHEET = "xl/worksheets/sheet1.xml"
_ODS_NAMES = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("table", "text"))


def _text(name, make):
    def write(folder):
        (folder / name).write_text(make())
        return folder / name

    return write


def _book(part=SHEET, change=bytes, sheets=0):
    def write(folder):
        path = workbook(folder / "a.xlsx", assets=[["id"], ["a"]], **{f"s{n}": [] for n in range(sheets)})
        return rewritten(path, part, change)

    return write


def _stray_cell(column, row):
    cell = f'<row r="{row}"><c r="{column}{row}" t="str"><v>Note</v></c></row></sheetData>'
    return _book(SHEET, lambda xml: xml.replace(b"</sheetData>", cell.encode()))


def _ods(repeats, text):
    def write(folder):
        with zipfile.ZipFile(folder / "a.ods", "w") as archive:
            archive.writestr("META-INF/manifest.xml", "")
            archive.writestr(
                "content.xml",
                f'<table:table {_ODS_NAMES} table:name="assets">'
                f'<table:table-row table:number-rows-repeated="{repeats}"><table:table-cell>'
                f"<text:p>{text}</text:p></table:table-cell></table:table-row></table:table>",
            )
        return folder / "a.ods"

    return write


def _grid(rows, columns):
    return lambda: (
        "id" + ",x" * (columns - 1) + "".join(f"\n{n}" + ",12" * (columns - 1) for n in range(1, rows))
    )


def _aliases(levels):
    return "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(levels))


PAST = {
    "file size": _text("a.csv", lambda: "x" * (size_limits.FILE_BYTES + 1)),
    "rows of CSV": _text("a.csv", _grid(size_limits.ROWS + 1, 2)),
    "rows of quoted CSV": _text("a.csv", lambda: "id,type\n" + '"a","b"\n' * 10 * size_limits.ROWS),
    "columns": _text("a.csv", _grid(2, size_limits.COLUMNS + 1)),
    "one line of separators": _text("a.csv", lambda: '"id"' + ",x" * (size_limits.FILE_BYTES // 3)),
    "cells": _text("a.csv", _grid(size_limits.CELLS // 1000 + 1, 1000)),
    "one cell": _text("a.csv", lambda: "id\n" + "x" * (size_limits.FILE_BYTES - 3)),
    "nesting": _text("a.yaml", lambda: "a: " + "[" * 1_000_000),
    "nesting of JSON": _text("a.json", lambda: '{"a":' * 1_000_000),
    "aliases": _text("a.yaml", lambda: _aliases(20)),
    "YAML values": _text("a.yaml", lambda: "assets:\n" + "- a\n" * 4 * size_limits.YAML_VALUES),
    "YAML characters": _text("a.yaml", lambda: "%YAML 1.2\n---\nnote: " + "x" * size_limits.YAML_CHARACTERS),
    "unpacked size": _book(SHEET, lambda xml: xml + b" " * size_limits.UNPACKED_BYTES),
    "shared text": lambda folder: sharing_text(folder / "a.xlsx", 9000, 10**6),
    "sheets": _book(sheets=size_limits.SHEETS),
    "repeated rows of ods": _ods(10**9, "a"),
    "repeated text of ods": _ods(900_000, "x" * 9000),
}
WITHIN = {
    "a stray cell in the last corner": _stray_cell("XFD", 1_048_576),
    "rows": _text("a.csv", _grid(size_limits.ROWS, 2)),
    "columns and cells": _text("a.csv", _grid(size_limits.CELLS // size_limits.COLUMNS, size_limits.COLUMNS)),
    "file size": _text("a.csv", lambda: "id,x\n" + f"a,{'x' * 996}\n" * (size_limits.FILE_BYTES // 1000)),
    "YAML values": _text(
        "a.yaml",
        lambda: (
            "format: 1\nassets:\n"
            + "- {id: a, type: b, shape: 2, scale: 5, age: 1, importance: 1}\n"
            * (size_limits.YAML_VALUES // 13 - 1)
        ),
    ),
    "YAML characters": _text("a.yaml", lambda: "format: 1\nassets: [{id: a}]\nnote: " + "word " * 1_999_900),
    "unpacked size": _book(
        SHEET, lambda xml: xml + (b" " * 993 + b"<!---->") * (size_limits.UNPACKED_BYTES // 1000 - 100)
    ),
    "sheets": _book(sheets=size_limits.SHEETS - 1),
}


def _tried(write):
    with tempfile.TemporaryDirectory() as folder:
        reading = read(write(Path(folder)))
    outcome = reading.refusal.partition(". ")[0] or f"{reading.rows:,} rows read"
    return reading, f"{reading.seconds:.1f} s, {reading.megabytes:,.0f} MB: {outcome}"


def run():
    measures = []
    for what, write in PAST.items():
        reading, said = _tried(write)
        named = any(word in reading.refusal for word in ("limit", " over "))
        measures.append(
            Measure(f"Past a limit: {what}", said, "refused in 5 s", named and reading.seconds < 5)
        )
    for what, write in WITHIN.items():
        reading, said = _tried(write)
        measures.append(
            Measure(f"At a limit: {what}", said, "read in 60 s", reading.rows > 0 and reading.seconds < 60)
        )
    return measures
