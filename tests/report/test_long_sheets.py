"""Long tables take a quicker route into the files. XlsxWriter and the csv module say what must come out."""

import csv
import io
import math
from datetime import date, datetime
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from lxml import etree
from python_calamine import CalamineWorkbook

from maintopt.report import data, workbook
from maintopt.report.excel import long_sheets
from maintopt.report.page import Bar, Column, Gantt, Page, Table

TEXTS = ["=1+1", "<r>a&b</r>", " 007 ", 'say "a,b"', "two\nlines", "bell\x07", "_x0041_", "Kühler 泵 🔧", ""]
TEXTS += ["half \ud800", "long " * 30, "x" * 40_000]


def table():
    rng = np.random.default_rng(1)
    sizes = (rng.choice([-1, 1], 60) * 10 ** rng.uniform(-9, 18, 60)).tolist()
    cells = {
        Column("Text"): [*TEXTS, None],
        Column("Size", "number", blank="never"): [*sizes, 0.0, 1, None, math.nan, math.inf, np.float64(2.5)],
        Column("Share", "share"): [0.5, 0.25, 0.75, 0.0, 1.0, 1 - 1e-9, 1e-9],
        Column("Flag", "flag"): [1, 0],
        Column("Day", "date"): [date(2027, 1, 4), datetime(2027, 1, 4, 6, 30), None],
        Column("Mixed"): [1, True, 1.0, "1", np.int64(7)],
    }
    rows = [[values[at % len(values)] for values in cells.values()] for at in range(70)]
    return Table("Long", list(cells), rows, "long")


@pytest.fixture(scope="module")
def books():
    days = [date(2027, 1 + at, 4) for at in range(12)]
    bars = [Bar(TEXTS[at % 8], "ab"[at % 2], days[at % 11], days[at % 11 + 1]) for at in range(40)]
    page = Page("x", "Title", [], [table(), Gantt("Jobs", bars)], [])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "SHEET_ROWS", 50)
        usual = workbook.workbook(page)
        patch.setattr(long_sheets, "FROM_ROWS", 0)
        patch.setattr(workbook, "_AT_ONCE", 16)
        return usual, workbook.workbook(page)


@pytest.mark.parametrize("name", ["Long", "Long 2", "Year chart"])
def test_a_long_sheet_holds_the_same_values(books, name):
    usual, quick = (
        CalamineWorkbook.from_filelike(io.BytesIO(each)).get_sheet_by_name(name) for each in books
    )
    assert usual.height > 10
    for expected, row in zip(usual.to_python(), quick.to_python(), strict=True):
        assert row == [pytest.approx(v, rel=1e-15, abs=0) if isinstance(v, float) else v for v in expected]


@pytest.mark.parametrize("name", ["Long", "Year chart"])
def test_a_long_sheet_looks_the_same(books, name):
    def looks(content):
        sheet = openpyxl.load_workbook(io.BytesIO(content))[name]
        cells = [
            (c.coordinate, c.data_type, c.number_format, c.alignment.wrap_text, c.fill.fgColor.rgb)
            for r in sheet
            for c in r
        ]
        heights = {row: round(each.height) for row, each in sheet.row_dimensions.items()}
        return cells, heights, sheet.auto_filter.ref, sheet.freeze_panes

    assert looks(books[1]) == looks(books[0])
    with ZipFile(io.BytesIO(books[1])) as package:
        sheet = etree.fromstring(package.read("xl/worksheets/sheet2.xml"))
    assert sheet.find("{*}dimension").get("ref") == "A1:F51"
    assert sheet.find(".//{*}is") is not None


def test_csv_is_what_the_standard_library_writes(monkeypatch):
    monkeypatch.setattr(data, "_AT_ONCE", 16)
    rng = np.random.default_rng(2)
    numbers = (rng.normal(size=200) * 10.0 ** rng.integers(-20, 20, 200)).tolist()
    numbers += [0.0, -0.0, 1e-4, 1e16, 1e15, 3, 10**20, None]
    texts = [each for each in TEXTS[1:-3] if each]
    for rows in ([[v, texts[at % len(texts)]] for at, v in enumerate(numbers)], [[None], ["a"]], []):
        keys = ["a", "b"][: len(rows[0]) if rows else 2]
        expected = io.StringIO()
        csv.writer(expected).writerows([keys, *rows])
        made = data.csv_bytes(Table("", list(map(Column, keys)), rows))
        assert made.decode("utf-8-sig") == expected.getvalue()
