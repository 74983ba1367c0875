"""Other systems' exports, read without editing them."""

import csv
import datetime as dt

import pytest

from maintopt.case.history.schema import Life, Order
from maintopt.case.register.schema import CaseFile
from maintopt.tabular.read.loading import load_data, load_rows
from maintopt.tabular.read.tables import read_table
from tests.tabular.typing_in import case, refusal, warnings, workbook

EXPORT = "Tag,Life,Fix,Site,cost,Weight\n007,100,90,north,5,1\nb,0.0,30,north,6,2\nc,NA,60,South,,3\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "export.csv").write_text(EXPORT)
    return tmp_path


def test_columns_units_defaults_skip_and_keep(folder):
    loaded = case(
        folder,
        """
assets: {file: export.csv, columns: {id: Tag, mean_life: Life}, units: {mean_life: d}, skip: {Life: [0, NA]}}
repairs:
  file: export.csv
  columns: {applies_to: Tag, duration: Fix}
  units: {duration: min}
  defaults: {name: repair, cost: 20000}
  keep: {Site: south}
""",
    )
    assert [(row.id, row.mean_life) for row in loaded.value.assets] == [("007", 2400)]
    assert [(row.applies_to, row.duration, row.cost) for row in loaded.value.repairs] == [("c", 1, 20000)]
    assert [place.row for place in loaded.left_out["assets"]] == [3, 4]
    assert "Weight" not in warnings(loaded)


def test_texts_that_stand_for_nothing(folder):
    source = "assets: {file: export.csv, columns: {id: Tag, age: Life}%s}"
    assert 'row 4, column "Life": "NA" is not a time' in refusal(case, folder, source % "")
    assert [row.age for row in case(folder, source % ", empty: [NA]").value.assets] == [100, 0, 0]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("exprot.csv", 'Did you mean "export.csv"'),
        ("{file: export.csv, columns: {id: Tags}}", 'no column "Tags". Did you mean "Tag"'),
        ("{file: export.csv, columns: {Tag: id}}", "Write ours first"),
        ("{file: export.csv, colums: {id: Tag}}", 'Did you mean "columns"'),
        ("{file: export.csv, columns: {id: Tag}, skip: {Sight: x}}", 'no column "Sight"'),
        ("{file: export.csv, columns: {id: Tag, scale: Fix}, units: {scale: kg}}", '"kg" is no unit'),
        ("{file: export.csv, columns: {id: Tag}, defaults: {shape: -1}}", "assets.defaults.shape"),
        ("{file: export.csv, encoding: klingon}", "no known encoding"),
        ("{columns: {id: Tag}}", "names no file"),
        (".", "a folder"),
    ],
)
def test_a_wrong_source_says_what_to_change(folder, source, words):
    assert words in refusal(case, folder, f"assets: {source}")


def test_a_sheet_is_not_guessed(tmp_path):
    workbook(tmp_path / "years.xlsx", old=[["id"], ["a"]], new=[["id"], ["b"]])
    assert "sheet: NAME" in refusal(case, tmp_path, "assets: years.xlsx")
    assert case(tmp_path, "assets: {file: years.xlsx, sheet: new}").value.assets[0].id == "b"


def test_a_confined_case_reads_nothing_outside_its_folder(folder):
    upload = folder / "upload"
    upload.mkdir()
    (upload / "link.csv").symlink_to(folder / "export.csv")
    for reference in ("../export.csv", "..\\export.csv", "link.csv", folder / "export.csv", "../none.csv"):
        said = refusal(case, upload, f"assets: {reference}", within=upload)
        assert said.startswith("case.yaml, line 2") and "outside the case's folder" in said
    assert str(folder) not in refusal(case, upload, "assets: none.csv", within=upload)


@pytest.mark.real_data
def test_rts_gmlc_gives_its_published_outage_rates(real_data):
    source = {"file": "gen.csv", "skip": {"MTTF Hr": [0]}}
    repairs = {
        "columns": {"applies_to": "GEN UID", "duration": "MTTR Hr"},
        "defaults": {"name": "r", "cost": 1},
    }
    assets = source | {"columns": {"id": "GEN UID", "mean_life": "MTTF Hr"}}
    data = {"format": 1, "assets": assets, "repairs": source | repairs}
    file = load_data(data, CaseFile, base=real_data / "rts-gmlc").value
    with (real_data / "rts-gmlc/gen.csv").open() as stream:
        published = {row["GEN UID"]: float(row["FOR"]) for row in csv.DictReader(stream)}
    assert len(file.assets) == 94
    for asset, repair in zip(file.assets, file.repairs, strict=True):
        assert repair.duration / (asset.mean_life + repair.duration) == pytest.approx(
            published[asset.id], rel=1e-3
        )


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "lives", "failures"), [("meeker_lfp", 4156, 28), ("genfan", 70, 12), ("bearingcage", 1703, 6)]
)
def test_real_life_tables_read_as_they_are(real_data, name, lives, failures):
    rows = load_rows(real_data / "life" / f"{name}.csv", Life).value
    assert (sum(row.count for row in rows), sum(row.count * row.event for row in rows)) == (lives, failures)


@pytest.mark.real_data
def test_real_work_orders_lose_no_row_without_a_word(real_data):
    columns = {"asset": "equipment_id", "end": "actual_finish", "duration": "duration"}
    chillers = load_rows(real_data / "logs/chillers.csv", Order, columns=columns)
    assert (len(chillers.value), chillers.set_aside) == (4249, ())
    assert (chillers.value[0].end, chillers.value[0].duration) == (dt.datetime(2016, 4, 6, 14), 3)
    columns = {"asset": "Asset", "start": "BscStartDate", "cost": "Cost"}
    excavators = load_rows(real_data / "logs/excavators.csv", Order, columns=columns)
    assert len(excavators.value) + len(excavators.set_aside) == 5485


@pytest.mark.real_data
def test_a_real_workbook(real_data):
    table = read_table(real_data / "logs/reactor_status.xlsx")
    assert len(table.rows) == 94 * 365
