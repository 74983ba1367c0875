"""A unit counts wherever a person can see it, and what may be in another unit is named."""

import pytest

from maintopt.case.history.schema import Life, Order, TimedLife
from maintopt.case.register.schema import Asset, CaseFile, Task
from maintopt.errors import Problems
from maintopt.tabular.read.loading import load_rows, load_sheets
from maintopt.tabular.read.typed_cells import read_sheets
from maintopt.units import parse_number
from tests.tabular.typing_in import case, column, refusal, table, warnings

BODY = "id,MTBF,age,failure cost\nP-1,375,100,4\nP-2,500,20,6\n"


def figures(loaded):
    first = loaded.value[0]
    return first.mean_life, first.age, first.failure_cost


@pytest.mark.parametrize(
    "text",
    [
        f",days,[d],k€\n{BODY}",
        f"Register\n\n,in days,in days,thousand EUR\n\n{BODY}",
        f"Asset,Life (days),,Money (k€)\n{BODY}",
        f"Pump register. All times in days, all costs in k€\n{BODY}",
        f"Pumps (times in days; costs in thousands of euros)\n{BODY}",
        f'"Alle Zeiten in Tagen, Kosten in Tsd. €"\n{BODY}',
        f"Время в сутках\nЗатраты в тыс. руб.\n{BODY}",
        f"Unit:,days\nCurrency:,TEUR\n{BODY}",
        f"All times are days here\nCosts x 1.000 €\n{BODY}",
        f"Tiempos (días)\nCostes en miles de euros\n{BODY}",
        BODY.replace("\n", "\nTag no.,days,days,k€\n", 1),
        f"Lives in days and costs in $000\n{BODY}",
        f",,,All times in days\nRegister k€\n{BODY}",
        f"# times in days\n{BODY}\nNote: all costs in k€ excl. VAT\n",
        f"{BODY}All times in days\nAll costs in kEUR\n",
        BODY.replace("\n", "\n(tag),days,d,k€\n", 1),
    ],
)
def test_units_around_the_header(tmp_path, text):
    loaded = table(tmp_path, text)
    assert (figures(loaded), len(loaded.value)) == ((9000, 2400, 4000), 2)


@pytest.mark.parametrize(
    "title",
    [
        "Failures in the last 12 months", "Plant: D", "Report (Mon)", "Period:,months", "Downtime in days",
        "Failures per year", "Availability in %", "Prepared by: Ron", "Отчёт за 2024 г.", "Costs in EUR",
        "Budget 250 k€", "Grouped in years", "Sold in days gone by", "Register (3 years)", "Tag",
    ],
)  # fmt: skip
def test_a_title_that_names_no_unit_of_these_columns_changes_nothing(tmp_path, title):
    assert figures(table(tmp_path, f"{title}\n{BODY}")) == (375, 100, 4)


def test_a_title_is_named_and_gives_way_to_a_header(tmp_path):
    text = "All times in days, all costs in k€\nid,MTBF (h),age,hours per year,downtime cost per day\n"
    text += "a,900,2,4000,24"
    loaded = table(tmp_path, text)
    (asset,) = loaded.value
    assert (asset.mean_life, asset.age, asset.hours_per_year, asset.downtime_cost) == (900, 48, 4000, 1000)
    assert 'row 1: Going by this, bare numbers are read in days in "age"' in warnings(loaded)


def test_a_title_may_speak_of_one_column(tmp_path):
    loaded = table(tmp_path, "Durations in minutes\nname,duration,cost,tolerance\na,90,1,48", Task)
    assert (loaded.value[0].duration, loaded.value[0].tolerance) == (1.5, 48)
    assert 'column "tolerance": This column names no unit' in warnings(loaded)


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["Asset", "Life (days)", "", "Money (k€)"], ["id", "MTBF", "age", "failure cost"]], ["B1:C1"]),
        ([["", "days", "", "k€"], ["id", "MTBF", "age", "failure cost"]], ["B1:C1"]),
        ([["id", "MTBF", "age", "failure cost"], ["", "days", "days", "k€"]], ["A1:A2"]),
        ([["id", "MTBF", "age", "failure cost"], ["", "days", "", "k€"]], ["A1:A2", "B2:C2"]),
    ],
)
def test_merged_headings(tmp_path, rows, merged):
    import openpyxl

    book = openpyxl.Workbook()
    for row in [*rows, ["P-1", 375, 100, 4]]:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    loaded = load_rows(tmp_path / "a.xlsx", Asset)
    assert (figures(loaded), loaded.warnings) == ((9000, 2400, 4000), ())


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("time (y),entry\n2,1", {}),
        ("time,entry (years)\n2,1", {}),
        ("time,entry\n2,1", {"units": {"time": "y"}}),
        ("time,unit,entry\n2,years,1", {}),
        ("entry,time,UoM\n1,2,y", {}),
        ("Lives in years\ntime,entry\n2,1", {}),
    ],
)
def test_the_ages_of_a_life_share_their_unit(tmp_path, text, source):
    (life,) = table(tmp_path, text, TimedLife, **source).value
    assert (life.time, life.entry, life.id) == (17_520, 8760, None)
    assert table(tmp_path, text, Life, **source).units["entry"] in ("y", "years")


def test_a_bare_column_beside_one_with_a_unit_is_named_and_read_as_before(tmp_path):
    loaded = table(tmp_path, "id,MTBF (days),age,failure cost (k€),downtime cost\na,375,100,4,2")
    assert figures(loaded) == (9000, 100, 4000)
    assert [each.place.column for each in loaded.warnings] == ["age", "downtime cost"]
    assert not table(tmp_path, "id,MTBF (days),age,hours per year\na,375,0,4000").warnings
    assert 'though "time" is in y' in warnings(table(tmp_path, "time,entry\n34 y,20", TimedLife))


@pytest.mark.parametrize(
    ("text", "key", "queried"),
    [
        ("id,mean_life\na,12", "assets", True),
        ("id,mean_life\na,72916274", "assets", True),
        ("id,mean_life\na,12 h\nb,900", "assets", False),
        ("id,mean_life (h)\na,12", "assets", False),
        ("name,interval\na,6", "policies", True),
        ("time\n3\n2800\n1500", "history", False),
    ],
)
def test_what_is_absurd_as_hours_is_queried(tmp_path, text, key, queried):
    (tmp_path / "t.csv").write_text(text)
    loaded = case(tmp_path, f"{key}: t.csv\n" + "assets: []" * (key != "assets"))
    assert ("read in hours" in warnings(loaded)) == queried


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("id,shape,mean_life\na,2,9.000\nb,3,12.500", True),
        ("id,shape,mean_life\na,2.5,9.000 h\nb,3,800 h", True),
        ("id,failure_cost\na,1.234", True),
        ("id,shape,mean_life (y)\na,2,9.000\nb,3,12.5", False),
        ("id,shape,mean_life (y)\na,2.5,9.125", False),
        ("id,shape,mean_life\na,2.500,900", False),
    ],
)
def test_a_point_that_may_part_thousands_is_named(tmp_path, text, named):
    assert ("but may be" in warnings(table(tmp_path, text))) == named
    assert "but may be" not in warnings(table(tmp_path, text, decimal="point"))


def test_thousands_in_a_setting_and_in_the_page(tmp_path):
    (tmp_path / "a.csv").write_text(f"All costs in k€\n{BODY.replace('375', '9.000')}")
    loaded, problems = case(tmp_path, "assets: a.csv\nplan: {budget: 80.000}"), Problems()
    assert "may be 80000" in warnings(loaded)
    sheets = read_sheets(tmp_path / "case.yaml", CaseFile, problems=problems)
    assert load_sheets(sheets, CaseFile).value == loaded.value
    assert "may be 9000" in warnings(problems)


@pytest.mark.parametrize(
    "text",
    [
        "name,duration (km),cost\na,1,1",
        "name,duration,cost\na,5 cycles,1",
        ",km\nname,duration,cost\na,1,1",
        "name,duration,unit,cost\na,1,miles,1",
    ],
)
def test_distance_is_no_duration(tmp_path, text):
    assert " is no " in refusal(table, tmp_path, text, Task)


@pytest.mark.parametrize(
    ("text", "value"),
    [("300,00-", -300), ("1.234,5 -", -1234.5), ("300- EUR", -300), ("€ 300,5-", -300.5), ("900,-", 900)],
)
def test_a_trailing_minus(text, value):
    assert parse_number(text) == value


def test_flags_with_decimals(tmp_path):
    assert column(table(tmp_path, "time;event\n1;1.00\n2;0,000\n", Life), "event") == [True, False]
    assert "no known event" in refusal(table, tmp_path, "time,event\n1,1.01\n", Life)


def test_a_missing_column_names_those_that_are_not_read(tmp_path):
    assert 'not read: "Object"' in refusal(table, tmp_path, "Object,start\na,2020-01-01", Order)


@pytest.mark.parametrize(
    "header", ["MKBF", "Miles between failures", "Mean distance between failures", "Cycles"]
)
def test_a_mapped_header_that_speaks_of_distance_is_not_in_hours(tmp_path, header):
    assert "use_per_year" in refusal(table, tmp_path, f"id,{header}\na,9000", columns={"mean_life": header})


def test_a_unit_that_is_not_known_is_named(tmp_path):
    assert "it is not known" in warnings(table(tmp_path, f"All times in working days\n{BODY}"))
    assert not table(tmp_path, f"Units,days,days,k€\n{BODY}").warnings


@pytest.mark.parametrize("other", ["PUMP", "pump.", "ｐｕｍｐ"])
def test_a_type_that_is_spelt_two_ways_is_named(tmp_path, other):
    assert "two names" in warnings(table(tmp_path, f"id,type\na,pump\nb,{other}\n"))


@pytest.mark.parametrize(
    "header", ["Kilocycles", "thousand cycles", "Life (1000 cycles)", "kcycles to failure"]
)
def test_a_multiple_of_cycles(tmp_path, header):
    (life,) = table(tmp_path, f"{header},event\n275,1", TimedLife, columns={"time": header}).value
    assert str(life.time) == "275000 cycles"
