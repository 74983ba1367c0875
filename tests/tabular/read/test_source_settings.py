"""Sources that map values, join columns, choose rows by patterns, and read several files."""

import datetime as dt
import fnmatch
import random

import pytest

from maintopt.case.converting import convert
from maintopt.case.history.schema import Life, Order
from maintopt.case.register.schema import CaseFile, Task
from maintopt.tabular.read.loading import load_file, load_sheets
from maintopt.tabular.read.typed_cells import read_sheets
from maintopt.tabular.schema.wildcards import fits
from tests.tabular.typing_in import case, column, refusal, table, warnings, workbook

MODES = "time,event\n10,DBE\n20,\n30,otb 2\n40,\n50,ok\n"
LOG = "asset,kind,text\nA,PM01,boom cyl leak\nB,PM01,lamp\nC,PM02,change Boom  cyl\nD,PM02,lamp\nE,PM13,\n"


def test_wildcards_agree_with_the_standard_library():
    draw = random.Random(1)
    for _ in range(3000):
        pattern, text = ("".join(draw.choices(signs, k=draw.randint(0, 7))) for signs in ("ab.*?", "ab."))
        assert fits(pattern, text) == fnmatch.fnmatchcase(text, pattern)
    assert fits("m8~*2?", "m8*20") and not fits("m8~*2?", "m8x20")


def test_values_go_by_name_then_by_pattern_then_by_default(tmp_path):
    values = {"event": {"*": 0, "o*": 1, "DBE": "yes", "OK": 0}}
    loaded = table(tmp_path, MODES, Life, values=values)
    assert (column(loaded, "event"), loaded.warnings) == ([True, False, True, False, False], ())


def test_a_value_that_is_not_mapped_is_named_once(tmp_path):
    said = refusal(table, tmp_path, MODES, Life, values={"event": {"DBE": 1, "OTB*": 1}})
    assert said.count("\n") == 0
    assert 'row 3, column "event"' in said and 'an empty cell (2 rows), "ok" (1 row)' in said
    ranks = {"values": {"importance": {"1": 10, "2": 3}}}
    loaded = table(tmp_path, "id,importance\na,1.0\nb,3\n", **ranks)
    assert column(loaded, "importance") == [10, 3] and "do not map 3 (1 row)" in warnings(loaded)
    assert 'do not map "C"' in refusal(table, tmp_path, "id,importance\na,1\nb,C\n", **ranks)


def test_a_mapped_value_is_not_in_the_headers_unit(tmp_path):
    values = {"mean_life": {"long": 900, "none": None, "*": "*"}}
    loaded = table(tmp_path, "id;MTBF (days)\na;long\nb;10,5\nc;none\n", values=values)
    assert (column(loaded, "mean_life"), loaded.warnings) == ([900, 252, None], ())


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ({"values": {"event": {"1": ["DBE"]}}}, "Write their value first"),
        ({"values": {"event": {"*": "perhaps"}}}, "no known event"),
        ({"values": {"group": {"*": "a"}}}, "no column for group"),
        ({"columns": {"group": "event"}, "values": {"evnt": {"a": 1}}}, 'Did you mean "event"'),
    ],
)
def test_a_wrong_map_says_what_to_change(tmp_path, source, words):
    assert words in refusal(table, tmp_path, MODES, Life, **source)


def test_joined_names_sums_and_flags(tmp_path):
    text = "Site;No;Labour;Parts (k€);Wait (min);Work\nN;007;1.200,50;2;30;1,5\nS;;;0,5;;\nS;1;300,00-;;;\n"
    columns = {"asset": ["Site", "No"], "cost": ["Labour", "Parts (k€)"], "duration": ["Wait (min)", "Work"]}
    rows = table(tmp_path, text, Order, columns=columns).value
    assert [(row.asset, row.cost, row.duration) for row in rows] == [
        ("N 007", 3200.5, 2), ("S", 500, None), ("S 1", -300, None)
    ]  # fmt: skip
    lives = table(tmp_path, "time,a,b\n1,0,1\n2,0,0\n3,1,1\n", Life, columns={"event": ["a", "b"]})
    assert column(lives, "event") == [True, False, True]
    source = {"columns": {"cost": ["a", "b"]}}
    assert 'row 2, column "b"' in refusal(table, tmp_path, "name,duration,a,b\nx,1,2,oops\n", Task, **source)


@pytest.mark.parametrize(
    ("day", "time"),
    [
        ("13.01.2020", "08:30:00"), ("20200113", "083000"), ("20200113", "83000"), ("2020-01-13", "830"),
        ("1/13/2020 12:00:00 AM", "8:30 AM"), ("13.01.2020", "08.30"), (43843, 8.5 / 24),
        ("08:30", "13.01.2020"),
        (dt.date(2020, 1, 13), dt.time(8, 30)), (dt.datetime(2020, 1, 13), dt.timedelta(hours=8.5)),
        (dt.datetime(2020, 1, 13, 8, 30), "08:30"),
    ],
)  # fmt: skip
def test_a_date_is_joined_with_its_time(tmp_path, day, time):
    workbook(tmp_path / "log.xlsx", log=[["Tag", "D", "T"], ["a", day, time]])
    text = "assets: []\nhistory: {orders: {file: log.xlsx, columns: {asset: Tag, start: [D, T]}}}"
    assert case(tmp_path, text).value.history.orders[0].start == dt.datetime(2020, 1, 13, 8, 30)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Begin,Start time,Finish,End time", "{0},22:00,{1},24:00:00"),
        ("Begin,,Finish,", "{0},22:00,{1},24:00:00"),
        ("Begin,Finish,Begin time,Finish time", "{0},{1},22:00,24:00"),
    ],
)
def test_a_time_beside_its_date_is_joined_unasked(tmp_path, head, row):
    text = f"asset,{head}\na,{row.format('2020-01-13', '2020-01-14')}\n"
    loaded = table(tmp_path, text, Order, columns={"start": "Begin", "end": "Finish"})
    assert (loaded.value[0].start, loaded.value[0].end) == (
        dt.datetime(2020, 1, 13, 22),
        dt.datetime(2020, 1, 15),
    )
    assert 'read as the time of day of "Begin"' in warnings(loaded)
    alone = table(tmp_path, text, Order, columns={"start": ["Begin"]})
    assert alone.value[0].start == dt.datetime(2020, 1, 13)


@pytest.mark.parametrize(("header", "named"), [("Downtime", False), ("Shift", True)])
def test_a_column_that_only_looks_like_a_time_is_not_joined(tmp_path, header, named):
    loaded = table(tmp_path, f"asset,start,{header}\na,2020-01-13,03:00\n", Order)
    assert loaded.value[0].start == dt.datetime(2020, 1, 13)
    assert ("may be the time of day" in warnings(loaded)) == named


@pytest.mark.parametrize(
    ("source", "kept"),
    [
        ({"keep": {"text": "*boom cyl*"}}, "AC"),
        ({"keep": {"kind": "pm0?", "text": "la*"}}, "BD"),
        ({"keep": {"text": "*"}}, "ABCD"),
        ({"keep": [{"kind": "PM01", "text": "*boom*"}, {"kind": "PM13"}]}, "AE"),
        ({"skip": {"kind": "PM01", "text": "lamp"}}, "CE"),
        ({"skip": [{"kind": "PM01", "text": "lamp"}]}, "ACDE"),
    ],
)
def test_rows_are_chosen_by_patterns_and_by_several_columns(tmp_path, source, kept):
    assert "".join(column(table(tmp_path, LOG, Order, **source), "asset")) == kept


def test_a_star_or_question_mark_that_is_meant_as_it_stands(tmp_path):
    text = "id,type\na,M8*20\nb,M8x120\nc,x\n"
    loaded = table(tmp_path, text, keep={"type": "M8*20"})
    assert column(loaded, "id") == ["a"] and 'does not match "M8x120"' in warnings(loaded)
    assert column(table(tmp_path, text, skip={"type": ["?", "*", "**"]}), "id") == ["a", "b", "c"]


def test_utc_offsets_are_applied_and_one_offset_keeps_its_clock(tmp_path):
    head = "asset,start,end\na,2025-03-30T01:00+01:00,"
    loaded = table(
        tmp_path, f"{head}2025-03-30 04:00 GMT+2\nb,2025-01-05T08:00Z,2025-01-05T11:00+0100\n", Order
    )
    assert [(row.start.hour, row.end.hour) for row in loaded.value] == [(1, 3), (9, 11)]
    assert "UTC+01:00" in warnings(loaded)
    alike = table(tmp_path, f"{head}2025-03-30T04:00+01:00\n", Order)
    assert (alike.value[0].end, alike.warnings) == (dt.datetime(2025, 3, 30, 4), ())
    assert "1 with no offset" in warnings(table(tmp_path, f"{head}2025-03-30T04:00\n", Order))


@pytest.mark.parametrize("zero", ["00.00.0000", "0000-00-00 00:00:00", "00000000", "00/00/00", "00.01.1900"])
def test_a_zero_date_is_no_date(tmp_path, zero):
    assert column(table(tmp_path, f"asset,start,end\na,2020-01-13,{zero}\n", Order), "end") == [None]
    joined = table(tmp_path, f"asset,D,T\na,{zero},00:00:00\n", Order, columns={"end": ["D", "T"]})
    assert column(joined, "end") == [None]


@pytest.fixture
def exports(tmp_path):
    (tmp_path / "wo-1.csv").write_text("asset,start,duration (min)\nA,2020-03-01,90\n")
    (tmp_path / "WO-2.CSV").write_text("duration (d);asset;start\n0,5;B;25.03.2021\n")
    (tmp_path / "~$wo-2.csv").write_text("lock")
    (tmp_path / "pm.csv").write_text(
        "Tag,Day,At,Type,x,y\nC,2019-06-01,08:00+02:00,Z1,1,2\nC,2019-12-01,08:00Z,Z2,3,\n"
    )
    return tmp_path


PM = (
    "{file: pm.csv, columns: {asset: Tag, start: [Day, At], kind: Type, cost: [x, y]}, "
    "values: {kind: {Z*: PM}}}"
)
MIXED = f"assets: []\nhistory:\n  orders: [{{file: '*o-?.csv', defaults: {{kind: CM}}}}, {PM}]"


@pytest.mark.parametrize("orders", ["wo-*.csv", "[WO-2.CSV, wo-1.csv]", "{file: [WO-2.CSV, 'wo*']}"])
def test_one_table_from_several_files(exports, orders):
    loaded = case(exports, f"assets: []\nhistory: {{orders: {orders}}}")
    rows = loaded.value.history.orders
    assert [(row.asset, row.duration) for row in rows] == [("B", 12), ("A", 1.5)]
    assert [row.place().file for row in rows] == [str(path) for path in loaded.inputs[1:]]


def test_each_file_has_its_own_settings_and_they_survive_a_copy_and_the_page(exports):
    file = case(exports, MIXED).value
    assert [(row.kind, row.cost, row.start.hour) for row in file.history.orders] == [
        ("CM", None, 0), ("CM", None, 0), ("PM", 3, 8), ("PM", 3, 10)
    ]  # fmt: skip
    for name in ("copy.yaml", "copy.xlsx"):
        (exports / name).write_bytes(convert(exports / "case.yaml", exports / name).content)
        assert load_file(exports / name, CaseFile).value == file
    sheets = read_sheets(exports / "case.yaml", CaseFile)
    assert "history.orders" in [sheet.name for sheet in sheets]
    assert load_sheets(sheets, CaseFile).value == file


def test_the_json_schema_takes_the_settings():
    import jsonschema
    from ruamel.yaml import YAML

    from maintopt.case.file_kinds import FILE_KINDS
    from maintopt.case.json_schema import file_schema

    data = YAML(typ="safe").load(f"format: 1\n{MIXED}\ntasks: {{file: [a.csv], skip: [{{a: 1, b: '*'}}]}}")
    jsonschema.validate(data, file_schema(FILE_KINDS["case"]))


def test_several_files_name_what_is_wrong_in_each(exports):
    (exports / "wo-3.csv").write_text("asset,start,duration\nA,2020-03-01,2\n")
    assert 'wo-3.csv, row 1, column "duration": This column names no unit' in warnings(case(exports, MIXED))
    said = refusal(case, exports, "assets: [no*.csv, none.csv]")
    assert 'assets[1]: No file fits "no*.csv"' in said and "assets[2]: There is no file" in said
    assert "both files and rows" in refusal(case, exports, "assets: [pm.csv, {id: a}]")
    (exports / "upload").mkdir()
    assert "outside" in refusal(case, exports / "upload", "assets: ../*.csv", within=exports / "upload")
