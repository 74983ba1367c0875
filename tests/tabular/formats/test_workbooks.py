"""Workbooks as planners make them."""

import datetime as dt
import random
from contextlib import suppress

import openpyxl
import pytest
import xlsxwriter

from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import InputError
from maintopt.tabular import size_limits
from maintopt.tabular.read.loading import load_file, load_rows
from tests.tabular.formats.xlsb_writing import xlsb
from tests.tabular.typing_in import column, refusal, rewritten, saved_by_libreoffice, warnings, workbook

ASSETS = [["id", "scale"], ["a", 5]]


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def books(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    rows = [
        ["Register"],
        [],
        [None, "Tag", "type", "hidden (%)", "age (days)", "last_overhaul"],
        [None, (7, "000"), "pump", (0.15, "0%"), (dt.timedelta(hours=40), "[h]:mm"), dt.date(2027, 1, 4)],
        [None, "1E5", None, 15, 2, 46391],
        [None, 12, "fan", "15 %", "3 h", "4 Jan 2027"],
        [None, "Total", None, None, "=SUM(E4:E6)"],
    ]
    book = openpyxl.load_workbook(workbook(folder / "sound.xlsx", register=rows))
    book.active.merge_cells("C4:C5")
    book.save(folder / "sound.xlsx")
    paths = [folder / "sound.xlsx", workbook(folder / "error.xlsx", one=[["id", "age"], ["a", "=1/0"]])]
    return paths if request.param == "xlsx" else saved_by_libreoffice(paths, request.param, folder)


def test_cells_mean_what_they_show(books):
    loaded = load_rows(books[0], Asset)
    assert column(loaded, "id") == ["007", "1E5", "12"]
    assert column(loaded, "type") == ["pump", "pump", "fan"]
    assert column(loaded, "hidden_share") == [0.15] * 3
    assert column(loaded, "age") == pytest.approx([40, 48, 3])
    assert column(loaded, "last_overhaul") == [dt.date(2027, 1, 4)] * 3


def test_a_failed_formula_does_not_pass_for_an_empty_cell(books):
    said = refusal(load_rows, books[1], Asset)
    assert 'row 2, column "age"' in said and "formula" in said


def test_a_damaged_workbook_is_read_or_refused(books, tmp_path):
    draw, path, refused = random.Random(1), tmp_path / "damaged", 0
    for _ in range(60):
        data = bytearray(books[0].read_bytes())
        for _ in range(3):
            data[draw.randrange(4, len(data))] = draw.randrange(256)
        path.write_bytes(data[: draw.choice([None, None, len(data) // 2])])
        refused += 1
        with suppress(InputError):
            load_rows(path, Asset)
            refused -= 1
    assert refused > 10


def test_a_formula_that_no_spreadsheet_has_worked_out_is_not_zero(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "failure_cost"])
        sheet.write_row(1, 0, ["a", "=2*3"])
    assert "no result yet" in refusal(load_rows, tmp_path / "a.xlsx", Asset)


def test_bounds_that_a_sheet_only_declares_cost_nothing(tmp_path):
    path = workbook(tmp_path / "a.xlsx", one=ASSETS)
    rewritten(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"A1:B2", b"A1:XFD1048576"))
    assert column(load_rows(path, Asset), "scale") == [5]


@pytest.mark.parametrize(
    "sheets",
    [
        {"settings": [["setting", "value"], ["plan.budget", 5000], ["plan.steps", 2]]},
        {"Settings": [["Budget (k€)", 5, "agreed in May"], ["Steps", 2]]},
        {"settings": [["section", "key", "value"], ["plan", "budget", 5000], ["plan", "steps", 2]]},
        {"plan": [["budget", "steps"], [5000, 2]]},
    ],
)
def test_ways_to_lay_out_the_settings(tmp_path, sheets):
    plan = load_file(workbook(tmp_path / "a.xlsx", Assets=ASSETS, **sheets), CaseFile).value.plan
    assert (plan.budget, plan.steps) == ((5000,), 2)


@pytest.mark.parametrize(
    ("rows", "budget"),
    [([["budget"], [5000]], (5000,)), ([["budget"], [50], [60]], (50, 60)), ([["budget"], ["steps"]], None)],
)
def test_one_setting_may_stand_above_its_value(tmp_path, rows, budget):
    path = workbook(tmp_path / "a.xlsx", assets=ASSETS, plan=rows)
    assert load_file(path, CaseFile).value.plan.budget == budget


def test_a_figure_under_a_misspelt_setting_is_not_dropped_silently(tmp_path):
    path = workbook(tmp_path / "a.xlsx", assets=ASSETS, plan=[["budgte"], [5000]])
    assert "row 2: 5000 belongs to no setting" in warnings(load_file(path, CaseFile))


def test_unknown_settings_and_sheets_are_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", assets=ASSETS, polices=[["name"], ["a"]])
    assert 'sheet "polices": This sheet is not known' in warnings(load_file(path, CaseFile))
    workbook(path, assets=ASSETS, settings=[["budgte", 5], ["steps", 1], ["plan.steps", 2], ["gap", "x"]])
    said = refusal(load_file, path, CaseFile)
    assert 'Did you mean "budget"' in said and "plan.steps is also given" in said and "row 4" in said


def test_a_cell_in_the_far_corner_is_named_by_its_own_row_and_column(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", one=ASSETS))
    book.active["XFD2"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    loaded = load_rows(tmp_path / "a.xlsx", Asset, lenient=True)
    assert column(loaded, "scale") == [5] and "Column 16384 has no header" in warnings(loaded)
    assert [row.place.row for row in loaded.set_aside] == [1_048_576]


@pytest.mark.parametrize("fault", ["long", "wide", "large", "damaged"])
def test_a_sheet_that_is_not_read_refuses_nothing(tmp_path, monkeypatch, fault):
    path = workbook(tmp_path / "a.xlsx", assets=ASSETS, other=[["x" * 200] * 5] * 100)
    if fault == "damaged":
        rewritten(path, "xl/worksheets/sheet2.xml", lambda xml: xml[:500])
    else:
        limit = {"long": ("ROWS", 50), "wide": ("COLUMNS", 4), "large": ("UNPACKED_BYTES", 20_000)}[fault]
        monkeypatch.setattr(size_limits, *limit)
    loaded = load_file(path, CaseFile)
    assert len(loaded.value.assets) == 1 and 'sheet "other": This sheet is not known' in warnings(loaded)
    assert column(load_rows(path, Asset), "scale") == [5]
    assert ("damaged" if fault == "damaged" else "limit") in refusal(load_rows, path, Asset, sheet="other")


def test_an_error_in_xlsb_is_not_an_empty_cell(tmp_path):
    assert "#DIV/0!" in refusal(load_rows, xlsb(tmp_path / "a", [["id", "age"], ["a", "#DIV/0!"]]), Asset)
