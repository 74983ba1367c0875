"""A planner's exports reach the steps of the review, and next month's keep what was settled."""

import csv
import io
import zipfile

import pytest

from maintopt.web import imports
from tests.support import MILL
from tests.web.exports import BELTS, equipment, exports, orders, pm_list
from tests.web.serving import files_in, plant_of, words
from tests.web.test_opening import TABLES, workbook

COST = {"january.csv": {"ZZ7": "cost"}}


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def roles(opened):
    return {table["key"]: table["role"] for table in opened["guesses"]["tables"]}


def meanings(opened, key):
    table = next(table for table in opened["guesses"]["tables"] if table["key"] == key)
    return {column["key"]: column["meaning"] for column in table["columns"]}


def answers(opened):
    return {question["key"]: question["answer"] for question in opened["guesses"]["questions"]}


def added(client, plant, files):
    token = client.upload(files, "upload?to=folder")["folder"]
    return client.ask("review/add", {"plant": plant, "added": token})


@pytest.fixture
def corrected(client):
    pms = {BELTS: {"stop": False}}
    return plant_of(client.review(exports()), columns=COST, answers={"downtime cost": "500"}, pms=pms)


def test_every_column_is_shown_with_samples_even_one_that_has_no_meaning(client):
    opened = client.review(exports())
    assert roles(opened) == {"equipment.csv": "equipment", "pms.csv": "pms", "january.csv": "orders"}
    assert list(meanings(opened, "pms.csv")) == rows(pm_list())[0]
    unknown = next(table for table in opened["guesses"]["tables"] if table["role"] == "orders")["columns"][-1]
    assert (unknown["key"], unknown["meaning"], "900" in unknown["samples"]) == ("ZZ7", "", True)


@pytest.mark.parametrize("to", ["review", "either"])
def test_one_workbook_is_no_case_for_having_a_sheet_of_assets(client, to):
    book = workbook(Assets=rows(equipment()), Tasks=rows(pm_list()), History=rows(orders()))
    opened = client.upload({"site.xlsx": book}, f"upload?to={to}")["review"]
    assert list(roles(opened).values()) == ["equipment", "pms", "orders"]


@pytest.mark.parametrize("to", ["review", "either"])
def test_a_ready_case_opens_as_a_case_wherever_it_is_dropped(client, to):
    name, book = client.download("case/xlsx", {"draft": client.example()})
    for files in (files_in(MILL), {name: book}):
        assert client.upload(files, f"upload?to={to}")["draft"]["sheets"] == client.open(files)["sheets"]


@pytest.mark.parametrize("files", [TABLES, {"export.csv": "id,mean_life\npump,900\n"}])
def test_a_cases_tables_are_not_taken_for_exports(client, files):
    assert "draft" in client.upload(files, "upload?to=either")


def test_a_log_alone_gives_its_overview_and_takes_the_other_files_later(client):
    plant = plant_of(client.upload({"january.csv": orders()}, "upload?to=either")["review"], columns=COST)
    assert (
        f"{len(rows(orders())) - 1} work orders on 6 assets"
        in client.done("review/log", {"plant": plant})["html"]
    )
    assert "no PM list" in words(client.ask("review/lines", {"plant": plant}))
    whole = added(client, plant, {"equipment.csv": equipment(), "pms.csv": pm_list()})["review"]
    assert (len(roles(whole)), whole["replaced"], meanings(whole, "january.csv")["ZZ7"]) == (3, "", "cost")


@pytest.mark.parametrize("name", ["february.csv", "january.csv"])
def test_next_months_export_replaces_the_log_and_keeps_every_correction(client, corrected, name):
    newer = added(client, corrected, {name: orders(1200)})["review"]
    assert roles(newer) == {name: "orders", "equipment.csv": "equipment", "pms.csv": "pms"}
    assert newer["guesses"]["tables"][0]["rows"] == len(rows(orders(1200))) - 1
    assert (meanings(newer, name)["ZZ7"], answers(newer)["downtime cost"]) == ("cost", "500")
    assert {pm["key"]: pm["stop"] for pm in newer["guesses"]["pms"]}[BELTS] is False

    # What the browser then holds is enough for a server that has been started again.
    held = exports() | {name: orders(1200)} | newer["written"]
    token = client.upload({each: held[each] for each in newer["held"]}, "upload?to=folder")["folder"]
    again = client.done("review/guesses", {"plant": plant_of(newer) | {"folder": token}})
    assert again["guesses"] == newer["guesses"]


@pytest.mark.parametrize(("days", "warned"), [(200, True), (1200, False)])
def test_a_much_shorter_log_is_pointed_out(client, corrected, days, warned):
    newer = added(client, corrected, {"may.csv": orders(days)})["review"]
    assert ("export the whole log" in newer["shrunk"]) == warned


def test_a_warning_about_the_log_names_a_step_and_no_yaml(client):
    header, *work = rows(orders())
    log = "\n".join(
        map(",".join, [[*header, "Actual finish"], *([*row, f"{row[5][:10]} 23:59"] for row in work)])
    )
    said = client.done("review/log", {"plant": plant_of(client.review({"log.csv": log}))})["html"]
    assert "pick that meaning for it under Files" in said


def test_a_newer_log_replaces_one_sheet_of_a_workbook(client):
    book = workbook(Machines=rows(equipment()), PMs=rows(pm_list()), Orders=rows(orders()))
    newer = added(client, plant_of(client.review({"site.xlsx": book})), {"may.csv": orders(1200)})["review"]
    assert [key for key, role in roles(newer).items() if role == "orders"] == ["may.csv"]
    assert sorted(roles(newer).values()) == ["equipment", "orders", "pms"]


def test_the_downloaded_case_holds_the_files_unchanged_and_opens_with_its_corrections(client, corrected):
    archive = zipfile.ZipFile(io.BytesIO(client.download("review/file/case", {"plant": corrected})[1]))
    assert all(archive.read(name).decode() == text for name, text in exports().items())
    opened = client.review({f"mill/{name}": archive.read(name) for name in archive.namelist()})
    assert (opened["title"], meanings(opened, "january.csv")["ZZ7"]) == ("mill", "cost")
    assert answers(opened)["downtime cost"] == "500"


def test_a_bad_answer_is_placed_at_its_question_and_the_tables_stay(client, corrected):
    corrected["corrections"]["answers"]["downtime cost"] = "a lot"
    answer = client.done("review/guesses", {"plant": corrected})
    assert ([each["key"] for each in answer["problems"]], len(roles(answer))) == (["downtime cost"], 3)


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"photo.png": b"\x89PNG"}, "cannot read photo.png"),
        ({"empty.csv": ""}, "empty.csv: The file is empty"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_by_name(client, corrected, files, said):
    assert said in words(client.upload(files, "upload?to=review"))
    assert said in words(added(client, corrected, files))


def test_the_files_are_read_again_once_they_are_let_go(client, corrected, monkeypatch):
    first = client.done("review/guesses", {"plant": corrected})
    monkeypatch.setattr(imports, "KEPT_IMPORTS", 1)
    client.review({"log.csv": orders()})
    assert client.done("review/guesses", {"plant": corrected}) == first


def test_only_an_upload_and_only_its_own_files_are_read(client, corrected, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("Tag,Class\nnot-for-the-page,Fan\n")
    for name in (str(secret), f"../../../../../..{secret}"):
        answer = client.ask("review/guesses", {"plant": corrected | {"names": [name]}})
        assert "outside the case's folder" in words(answer)
    for folder in (str(tmp_path), client.example()["folder"]):
        assert client.ask("review/guesses", {"plant": corrected | {"folder": folder}})["outcome"] == "gone"


@pytest.mark.parametrize(
    "edit", [("file: equipment.csv", "file: {}"), ("format: 1", "format: 1\noptions: {}")]
)
def test_an_edited_import_cannot_name_a_file_outside_its_upload(client, corrected, tmp_path, edit):
    (secret := tmp_path / "secret.csv").write_text(equipment().replace("Roof fan", "not-for-the-page"))
    archive = zipfile.ZipFile(io.BytesIO(client.download("review/file/case", {"plant": corrected})[1]))
    files = {name: archive.read(name).decode() for name in archive.namelist()}
    files["case.yaml"] = files["case.yaml"].replace(edit[0], edit[1].format(secret))
    answer = client.upload(files, "upload?to=review")
    if answer["outcome"] == "done":
        answer = client.ask("review/log", {"plant": plant_of(answer["review"])})
    assert "outside the case's folder" in words(answer)
