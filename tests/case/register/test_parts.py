import openpyxl
import pytest

import maintopt
from maintopt.errors import InputError

SEAL = {"name": "seal", "price": 900, "lead_time": "12 weeks"}


def case(parts=(SEAL,), part="seal", **plan):
    return maintopt.load_case(
        {
            "assets": [{"id": "pump", "mean_life": "2 y"}],
            "repairs": [{"name": "mend", "duration": 8, "cost": 1500, "part": part}],
            "policies": [{"name": "run to failure"}],
            "parts": list(parts),
            "plan": plan,
        }
    )


@pytest.mark.parametrize("rate", [0.08, "8%", "8% a year", "8 % p.a.", "8%/yr"])
def test_a_part_is_read_with_its_defaults(rate):
    file = case(discount_rate=rate).file
    (part,) = file.parts
    assert (part.lead_time, part.holding_rate, part.stock) == (12 * 168, 0.2, "optimal")
    assert file.plan.discount_rate == 0.08


def test_without_a_table_a_part_is_a_label():
    assert case(parts=()).file.repairs[0].part == "seal"


def test_a_lead_time_of_hours_is_queried():
    (warning,) = case(parts=[SEAL | {"lead_time": 12}]).warnings
    assert "12 weeks" in str(warning) and "lead_time" in str(warning)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"discount_rate": -0.05}, ["discount_rate", "negative"]),
        ({"discount_rate": 8}, ["discount_rate", "write 8% or 0.08"]),
        ({"discount_rate": 1}, ["discount_rate", "write 1% or 0.01"]),
        ({"part": "seel"}, ["repairs", '"seel" is not in the table of parts', '"seal"']),
        ({"parts": [{"name": "seal", "price": 900}]}, ["parts", "lead_time"]),
        ({"parts": [SEAL, SEAL]}, ['Duplicate name "seal"']),
        ({"parts": [SEAL | {"stock": 1.5}]}, ["stock", "whole number"]),
    ],
)
def test_bad_input_is_named_once(change, words):
    with pytest.raises(InputError) as raised:
        case(**change)
    assert len(raised.value.problems) == 1
    assert all(word in str(raised.value) for word in words)


def test_a_sheet_of_parts_that_the_case_does_not_use_is_no_error(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "assets"
    sheets = {
        "assets": [["id", "mean_life"], ["pump", 9000]],
        "repairs": [["name", "duration", "cost"], ["mend", 8, 1500]],
        "policies": [["name"], ["run to failure"]],
        "settings": [["format", 1]],
        "Parts": [["Part", "Price", "Bin"], ["seal", 900, "A1"]],
    }
    for name, rows in sheets.items():
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "case.xlsx")
    assert "not read as spare parts" in str(maintopt.load_case(path).warnings[-1])
    book["repairs"]["D1"], book["repairs"]["D2"] = "part", "seal"
    book.save(path)
    with pytest.raises(InputError, match='no column "lead_time"'):
        maintopt.load_case(path)
