"""What a cell's format shows counts, in every kind of workbook."""

import datetime as dt
import random
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import maintopt
from maintopt.case.register.schema import Asset, CaseFile, Task
from maintopt.tabular.formats.grids import Merged
from maintopt.tabular.formats.workbooks import read_workbook
from maintopt.tabular.read.loading import load_file, load_rows, load_sheets
from maintopt.tabular.read.typed_cells import read_sheets
from tests.tabular.formats.xlsb_writing import xlsb
from tests.tabular.typing_in import column, refusal, rewritten, warnings, workbook

ROWS = [
    ["id", "type", "MTBF", "failure_cost", "age", "hidden_share", "last_overhaul"],
    [(1234, '"P-"0000'), "pump", (375, '0 "days"'), (4, '#,##0 "k€"'), (1.5, "[h]:mm"), (15, '0"%"'), None],
    [(1.1, "0.00"), None, (18, '0" months"'), (4250, '#,##0, "k€"'), (1, "h:mm"), (0.15, "0%"), None],
    [(7, "000"), "fan", (1.5, r"0.0\ \y"), (1234.56, "#,##0.00 [$€-407]"), (0.25, "h:mm"), 0.15, None],
    [
        (12345, '00"-"000'),
        "fan",
        (9000, '#,##0 "h"'),
        (2500000, '[>=1000000]0.0,, "M€";0 "€"'),
        5,
        0.15,
        None,
    ],
    [(9, '"Fan "General'), "fan", (2, 'General" weeks"'), (4400, "#,##0,"), 5, 0.15, (46391, "dd.mm.yyyy")],
]


@pytest.fixture(scope="module", params=["xlsx", "xlsb", "xls", "ods", "fods"])
def register(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    if request.param in ("xls", "ods", "fods"):  # the xlsx file below, as LibreOffice saved it
        return shutil.copy(Path(__file__).parent / "exports" / f"formats.{request.param}", folder / "a.dat")
    if request.param == "xlsb":
        return xlsb(folder / "a.xlsb", ROWS, [(1, 2, 1, 1)])
    book = openpyxl.load_workbook(workbook(folder / "a.xlsx", assets=ROWS))
    for row, cells in zip(book.active.iter_rows(), ROWS, strict=True):
        row[4].value = cells[4][0] if isinstance(cells[4], tuple) else cells[4]  # openpyxl made a date of it
    book.active.merge_cells("B2:B3")
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def test_units_names_and_merges_in_each_kind_of_workbook(register):
    loaded = load_rows(register, Asset)
    assert column(loaded, "id") == ["P-1234", "1.10", "007", "12-345", "Fan 9"]
    assert column(loaded, "type") == ["pump", "pump", "fan", "fan", "fan"]
    assert column(loaded, "mean_life") == [9000, 18 * 730, 1.5 * 8760, 9000, 336]
    assert column(loaded, "failure_cost") == [4000, 4250, 1234.56, 2_500_000, 4400]
    assert column(loaded, "age") == [36, 24, 6, 5, 5]
    assert column(loaded, "hidden_share") == [0.15] * 5
    assert column(loaded, "last_overhaul")[4] == dt.date(2027, 1, 4)
    assert read_workbook(register.read_bytes(), "")[0].read().merged == (Merged(range(1, 3), range(1, 2)),)


def test_the_page_shows_cells_that_mean_the_same(register):
    again = load_sheets(read_sheets(register, CaseFile), CaseFile).value.assets
    assert [x.model_dump() for x in again] == [x.model_dump() for x in load_rows(register, Asset).value]


def one_column(tmp_path, header, *cells, **source):
    rows = [["id", header], *([f"a{number}", cell] for number, cell in enumerate(cells))]
    return load_rows(workbook(tmp_path / "a.xlsx", one=rows), Asset, **source)


@pytest.mark.parametrize(
    ("header", "number", "code", "value"),
    [
        ("scale", 375, '0 "days"', 9000),
        ("scale", 375, "0 days", 9000),
        ("scale", 375, '"approx. "0 "d"_);[Red](0)', 9000),
        ("scale", "375", '@ "days"', 9000),
        ("scale", 1, '[=1]0 "day";0 "days"', 24),
        ("scale", 12, 'd "days"', 288),
        ("scale", 9, '0"k h"', 9000),
        ("scale", 9000, '0.0,"k"', 9000),
        ("scale (days)", 375, '0 "days"', 9000),
        ("scale (days)", 375, "#,##0.00", 9000),
        ("scale (days)", 2, '0 "years"', 17520),
        ("scale (h)", 1.234, '0.0 "days"', 1.234 * 24),
        ("hours_per_year", 4000, '0 "h/year"', 4000),
        ("failure_cost", 4, '0 "k€"', 4000),
        ("failure_cost", 4, '0 "TEUR"', 4000),
        ("failure_cost", 4, "0 [$k€-407]", 4000),
        ("use_per_year", 2000, '0 "km/month"', 24000),
        ("use_per_year (km)", 30, '0 "k"', 30000),
        ("use_per_year (km)", 2000, '0 "km/month"', 24000),
        ("failure_cost", 4, '0 "тыс. руб."', 4000),
        ("failure_cost", 1.5, '0.0 "Mio. €"', 1_500_000),
        ("failure_cost", 4, '"$"0"K"', 4000),
        ("failure_cost", 4000, '"$"#,##0,"K"', 4000),
        ("failure_cost", 4000, "#,##0,", 4000),
        ("failure_cost (k€)", 4000, "#,##0,", 4000),
        ("failure_cost (k€)", 4, '0 "k€"', 4000),
        ("failure_cost (k€)", 4, '0.0 "M€"', 4_000_000),
        ("failure_cost", 400, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', 400),
        ("failure_cost", 0, '_-* #,##0 "€"_-;-* #,##0 "€"_-;_-* "-" "€"_-;_-@_-', 0),
        ("failure_cost", 400, "[$SAR] #,##0", 400),
        ("failure_cost", 400, '#,##0 "Ft"', 400),
        ("failure_cost", 400, '"R$" #,##0', 400),
        ("failure_cost", 400, '#,##0 "kr."', 400),
        ("failure_cost", 400, "[$-407]#,##0.00", 400),
        ("downtime_cost", 2400, '0 "€/day"', 100),
        ("downtime_cost", 2.4, '0.0 "k€ per day"', 100),
        ("downtime_cost (EUR/day)", 2400, '0 "€"', 100),
        ("downtime_cost (EUR/day)", 2.4, '0.0 "k€"', 100),
        ("downtime_cost (EUR/day)", 100, '0 "€/h"', 100),
        ("hidden_share (%)", 15, r"0\%", 0.15),
        ("shape", 2.5, '"β = "0.0', 2.5),
    ],
)
def test_a_figure_is_what_a_person_sees(tmp_path, header, number, code, value):
    loaded = one_column(tmp_path, header, (number, code))
    assert column(loaded, header.split()[0]) == [pytest.approx(value, rel=1e-12)]


@pytest.mark.parametrize(
    ("header", "code", "words"),
    [
        ("scale", '0 "m"', "minutes or months"),
        ("scale", '0 "shifts"', "shifts"),
        ("scale", '0 "DYS"', "no known unit"),
        ("failure_cost", '0 "lakh"', '"lakh" in its format is no unit'),
        ("failure_cost", '0 "days"', '"days" in its format is no unit'),
    ],
)
def test_a_unit_that_is_not_known_is_refused(tmp_path, header, code, words):
    assert words in refusal(one_column, tmp_path, header, (3, code))


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("scale", [(375, '0 "days"'), 400], 'row 3, column "scale": This number shows no unit'),
        ("scale", [(375, '0 "days"'), "４００"], "This number shows no unit"),
        ("failure_cost", [(4, '0 "k€"'), 6], "others show thousands"),
        ("failure_cost (EUR)", [(4, '"$"0')], "This shows $, and is read in €"),
        ("failure_cost (k€)", [(4000, '0 "€"')], 'is read in "k€"'),
    ],
)
def test_formats_that_disagree_are_named(tmp_path, header, cells, words):
    assert words in warnings(one_column(tmp_path, header, *cells))


def test_a_currency_in_a_format_and_another_in_text(tmp_path):
    assert "different currencies" in refusal(one_column, tmp_path, "failure_cost", (4, '0 "€"'), "$5")


def test_a_decimal_comma_does_not_spoil_a_unit_in_a_format(tmp_path):
    loaded = one_column(tmp_path, "scale", (1.5, '0.0 "d"'), (2, '0 "weeks"'), "1.200 h", decimal="comma")
    assert column(loaded, "scale") == [36, 336, 1200]


def test_distance_in_a_format_is_not_hours(tmp_path):
    for cells in ([(9, '0 "k km"')], [(9000, '0 "km"'), (5, '0 "miles"')]):
        assert '"km" is no unit of time' in refusal(one_column, tmp_path, "scale", *cells)


def test_a_format_outranks_a_column_of_units(tmp_path):
    rows = [["id", "scale", "unit"], ["a", (2, '0 "weeks"'), "d"], ["b", (2, "0.00"), "d"]]
    assert column(load_rows(workbook(tmp_path / "a.xlsx", one=rows), Asset), "scale") == [336, 48]


def test_a_format_rounds_no_name_into_another(tmp_path):
    cells = [(1.25, "0.0"), (1.3, "0.0"), (10000123, "0.00E+00"), (1234, "#,##0"), (123456, "000")]
    loaded = load_rows(workbook(tmp_path / "a.xlsx", one=[["id"], *([cell] for cell in cells)]), Asset)
    assert column(loaded, "id") == ["1.25", "1.3", "10000123", "1234", "123456"]


def test_settings_and_lists_have_formats_too(tmp_path):
    settings = [["setting", "value"], ["plan.budget", (80, '0 "k€"'), (90, '0 "k€"')]]
    tasks = [["name", "duration", "cost"], ["a", (30, '0 "min"'), 1]]
    path = workbook(tmp_path / "a.xlsx", assets=[["id"], ["a"]], tasks=tasks, settings=settings)
    assert load_file(path, CaseFile).value.plan.budget == (80_000, 90_000)
    assert column(load_rows(path, Task, sheet="tasks"), "duration") == [0.5]


def test_lives_formatted_in_days_are_fitted_in_days(tmp_path):
    lives = [120, 340, 410, 560, 700]
    formatted = workbook(tmp_path / "a.xlsx", a=[["time"], *([(life, '0 "days"')] for life in lives)])
    headed = workbook(tmp_path / "b.xlsx", a=[["time (days)"], *([life] for life in lives)])
    one, other = (maintopt.fit_history(path).to_dict() for path in (formatted, headed))
    assert one["fits"] == other["fits"] and "days" in str(one) and "days" in str(other)


def test_a_unit_that_only_a_condition_shows_is_refused(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "scale", "shape"])
        sheet.write_row(1, 0, ["a", 375, 2])
        for area, code in (("B2:B9", '0 "days"'), ("C2:C9", "0.00")):
            rule = {"type": "cell", "criteria": ">", "value": 0}
            sheet.conditional_format(area, rule | {"format": book.add_format({"num_format": code})})
    said = refusal(load_rows, tmp_path / "a.xlsx", Asset)
    assert 'column "scale"' in said and "conditional format" in said and "shape" not in said


@pytest.mark.parametrize("kind", ["xlsx", "1904", "xlsb"])
def test_values_agree_with_another_reader(tmp_path, kind):
    draw = random.Random(1)
    makers = [
        lambda: draw.randrange(-999, 10**6),
        lambda: (round(draw.uniform(-1e4, 1e4), 6), draw.choice(["0.00", "0%", '0 "d"', "#,##0"])),
        lambda: (draw.randrange(1, 60000), draw.choice(["yyyy-mm-dd", "d-mmm", "[$-F800]dddd, mmmm dd"])),
        lambda: (draw.randrange(9 * 10**6, 9 * 10**7) / 1440, draw.choice(["m/d/yy h:mm", "h:mm AM/PM"])),
        lambda: (draw.randrange(1440) / 1440, draw.choice(["h:mm", "mm:ss.0", "[h]:mm:ss"])),
        lambda: "".join(draw.choices("aя<&'\"7", k=4)),
        lambda: None,
    ]
    rows = [["first", *(draw.choice(makers)() for _ in range(8)), "last"] for _ in range(60)]
    path = xlsb(tmp_path / "a.xlsb", rows) if kind == "xlsb" else workbook(tmp_path / "a.xlsx", one=rows)
    if kind == "1904":
        late = b'<workbookPr date1904="1"/>'
        rewritten(path, "xl/workbook.xml", lambda xml: re.sub(b"<workbookPr[^>]*>", late, xml))
    theirs = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert read_workbook(path.read_bytes(), "")[0].read().rows == theirs
