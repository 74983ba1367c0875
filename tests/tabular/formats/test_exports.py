"""Invented exports in exports/, each of a kind that was once misread or refused."""

import tracemalloc
from pathlib import Path

import pytest

import maintopt
from maintopt.case.history.file import HistoryFile
from maintopt.case.register.schema import CaseFile
from maintopt.tabular.read.loading import load_file
from tests.tabular.typing_in import refusal, warnings

EXPORTS = Path(__file__).parent / "exports"


def case(name):
    return load_file(EXPORTS / (name if "." in name else f"{name}/case.yaml"), CaseFile)


def log(name):
    loaded = load_file(EXPORTS / name / "case.yaml", HistoryFile)
    assert not loaded.set_aside
    return [order.model_dump() for order in loaded.value.history.orders], warnings(loaded)


@pytest.mark.parametrize("name", ["sap-list", "html-table", "mhtml", "xml-2003", "star-subtotals"])
def test_an_export_gives_the_clean_log(name):
    orders, said = log(name)
    assert orders == log("clean-log")[0]
    assert [order["cost"] for order in orders] == [1234.56, 2500, -300, 800, 12000.5]
    assert ("row 7: This is a totals row" in said) if "star" in name else not said


def test_stray_quotes_swallow_no_row():
    orders, said = log("stray-quotes")
    assert [order["text"] for order in orders][1:3] == ['"Urgent: seal leak', 'Replace valve 2"']
    assert len(orders) == 5 and "row 3: A quote" in said
    (group,) = maintopt.fit_history(EXPORTS / "stray-quotes" / "case.yaml").to_dict()["fits"]
    assert group["parameters"]["shape"] == pytest.approx(5.28, abs=0.005)


@pytest.mark.parametrize(
    ("name", "lives", "said"),
    [
        ("units-in-format", [9000, 18 * 730], ""),
        ("column-numbers", [9000, 25000], "row 2: This row numbers the columns"),
        (
            "average-rows",
            [9000, 12000, 25000],
            "row 4: This is a totals row, and is left out. Likewise row 6.",
        ),
        (
            "subtotals",
            [9000, 12000, 25000],
            "row 4: This is a totals row, and is left out. Likewise rows 6, 7.",
        ),
    ],
)
def test_registers(name, lives, said):
    loaded = case(name)
    assert [asset.mean_life for asset in loaded.value.assets] == lives
    assert said in warnings(loaded) if said else not loaded.warnings


def test_currencies_in_formats_are_not_mixed():
    assert '"$400.00" and "1234.56 €" are in different currencies' in refusal(case, "currencies-in-format")


def test_ids_are_as_shown_and_those_that_a_spreadsheet_changed_are_named():
    loaded = case("ids-in-format")
    assert [asset.id for asset in loaded.value.assets][3:] == ["1.10", "P-1234"]
    assert [warning.place.row for warning in loaded.warnings] == [2, 3, 4]


def test_a_stray_cell_takes_no_memory():
    case("subtotals")  # so that imports are not counted
    tracemalloc.start()
    try:
        assert [asset.mean_life for asset in case("stray-cell").value.assets] == [9000, 12000]
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()


def test_a_long_file_may_have_a_note_that_looks_like_rows():
    file = case("long-note.yaml").value
    assert (file.note, len(file.assets)) == ("Changes this year: - new pumps - new fans", 500)
    assert file.assets[499].place().line == 505


def test_a_whole_day_is_a_time():
    assert case("whole-day.xlsx").value.repairs[0].duration == 24
