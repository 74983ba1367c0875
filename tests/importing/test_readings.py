"""A fourth file, of meter readings."""

import pytest

import maintopt
from maintopt.importing.session import Import
from tests.web.exports import exports

PMS = "Tag,Task,Frequency\nF-101,Grease bearings,500 h\nF-102,Grease bearings,500 h\n"


def imported(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    draft, written = Import([folder / name for name in files], folder).finished()
    for name, content in written.items():
        (folder / name).write_bytes(content)
    return draft, maintopt.load_case(folder).file.assets


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Tag,Date,Running hours\nF-101,2025-01-20,100\nF-101,2026-01-20,4100\nF-101,,5\n"),
        ("a.csv", "Anlage;Datum;Zählerstand\nf 101;20.01.2025;1.100,5\nf 101;20.01.2026;5.100,5\n"),
        (
            "meters.csv",
            "Asset,When,Value\nF-101,2025-01-20,100\nF-101,2025-07-20,n/a\nF-101,2026-01-20,4100\n",
        ),
        (
            "a.csv",
            "ASSETNUM,READINGDATE,READING,MEASUREUNITID\nF-101,2025-01-20,100,HOURS\n"
            "F-101,2025-06-20,71,DEG C\nF-101,2026-01-20,4100,HOURS\n",
        ),
    ],
)
def test_readings_are_known_and_give_the_hours_a_year(tmp_path, name, text):
    draft, assets = imported(tmp_path, {"pms.csv": PMS, name: text})
    assert [table.role for table in draft.tables] == ["pms", "readings"]
    assert [each.hours_per_year for each in assets] == [4000, 8760]


def test_an_odometer_is_not_read_as_hours(tmp_path):
    text = "Vehicle,Date,Odometer\nF-101,2025-01-20,100\nF-101,2026-01-20,4100\n"
    first = imported(tmp_path, {"pms.csv": PMS, "a.csv": text})[1][0]
    assert (first.hours_per_year, first.use_per_year, first.use_per_year.unit) == (8760, 4000, "mileage")


def test_readings_that_come_later_replace_no_log_and_a_log_with_a_meter_stays_a_log(tmp_path):
    files = exports()
    files["january.csv"] = files["january.csv"].replace("ZZ6", "Meter reading")
    imported(tmp_path, files)
    text = "Tag,Date,Reading\nF-101,2025-01-20,100\nF-101,2026-01-20,4100\n"
    draft, assets = imported(tmp_path, {"more.csv": text})
    assert {table.key: table.role for table in draft.tables} == {
        "more.csv": "readings",
        "equipment.csv": "equipment",
        "pms.csv": "pms",
        "january.csv": "orders",
    }
    assert assets[0].hours_per_year == 4000


def test_a_table_without_readings_is_pointed_out():
    case = {"format": 1, "assets": [{"id": "P1"}]}
    case["routines"] = [{"name": "a", "action": "keep", "duration": 1, "cost": 1, "current_interval": 99}]
    case["history"] = {"readings": [{"asset": "P1", "date": "2026-01-01"}]}
    assert "No row has a reading" in str(maintopt.load_case(case).warnings)
