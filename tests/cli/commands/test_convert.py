import shutil

from maintopt.case.register.schema import CaseFile
from maintopt.tabular.read.loading import load_file
from tests.running import run
from tests.support import CASES, REFERENCE

DRIVES = REFERENCE / "drives.yaml"


def test_there_and_back_loses_nothing(tmp_path):
    there = run("convert", DRIVES, tmp_path / "a.xlsx")
    back = run("convert", tmp_path / "a.xlsx", tmp_path / "b.yaml", "--json")
    assert "assets (6 rows)" in there.out and "Comments are not copied" in there.err
    assert back.json["rows"] == {"assets": 6, "tasks": 3, "repairs": 3, "policies": 4}
    assert load_file(tmp_path / "b.yaml", CaseFile).value == load_file(DRIVES, CaseFile).value


def test_a_file_is_replaced_only_when_asked_and_never_an_input(tmp_path):
    own, other = shutil.copy(DRIVES, tmp_path), tmp_path / "other.yaml"
    other.write_text("mine")
    assert "--force" in run("convert", own, other).err
    assert other.read_text() == "mine"
    assert run("convert", own, other, "--force").status == 0
    assert "replace this input" in run("convert", own, own, "--force").err
    assert ".xlsx or .yaml" in run("convert", own, tmp_path / "a.csv").err


def test_a_copy_in_another_folder_still_finds_its_graphs(tmp_path):
    shutil.copytree(CASES / "drive-complex", tmp_path / "old")
    assert run("convert", tmp_path / "old", tmp_path / "new" / "case.xlsx").status == 0
    assert run("check", tmp_path / "new").status == 0


def test_rows_that_cannot_be_copied_are_counted(tmp_path):
    orders = "[{asset: a, start: 2027-01-04}, {asset: a, start: soon}]"
    (tmp_path / "log.yaml").write_text(f"format: 1\nhistory: {{orders: {orders}}}")
    assert "leaves out 1 row" in run("convert", tmp_path / "log.yaml", tmp_path / "log.xlsx").err
