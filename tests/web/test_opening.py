"""Files become a draft, and a draft becomes files again, with nothing lost on the way."""

import io
import zipfile

import openpyxl
import pytest

from maintopt import load_case
from tests.support import CASES, MILL
from tests.web.serving import files_in, rows_of, serving, set_setting, words

TABLES = {
    "Asset register 2027.csv": "Equipment;MTBF (days);Beta\npump;400;2,5\n".encode("utf-16"),
    "tasks.csv": "name,duration,cost\nservice,6 h,1400\n",
    "plant_repairs.csv": "name,duration,cost\nexchange,36 h,7000\n",
    "Policies.CSV": "name,cycle\nserviced,service\n",
}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def downloaded_case(client, draft, kind, folder):
    name, content = client.download(f"case/{kind}", {"draft": draft})
    if name.endswith(".zip"):
        zipfile.ZipFile(io.BytesIO(content)).extractall(folder)
        return load_case(folder)
    (folder / name).write_bytes(content)
    return load_case(folder / name)


@pytest.mark.parametrize("kind", ["xlsx", "yaml"])
@pytest.mark.parametrize("case", ["rolling-mill", "ieee-rts", "drive-complex"])
def test_a_case_comes_back_as_it_went_in(client, tmp_path, case, kind):
    draft = client.open({f"{case}/{name}": content for name, content in files_in(CASES / case).items()})
    assert (draft["title"], draft["faults"]) == (case, [])
    assert (
        downloaded_case(client, draft, kind, tmp_path).file.model_dump()
        == load_case(CASES / case).file.model_dump()
    )


def test_tables_alone_are_known_by_their_names(client, tmp_path):
    case = downloaded_case(client, client.open(TABLES), "yaml", tmp_path).file
    assert (case.assets[0].id, case.assets[0].mean_life, case.assets[0].shape) == ("pump", 9600, 2.5)
    assert (case.tasks[0].cost, case.repairs[0].cost, case.policies[0].cycle) == (1400, 7000, ("service",))


@pytest.mark.parametrize(
    "files",
    [
        {"export.csv": "id,mean_life\npump,900\n"},
        {"export.xlsx": workbook(Sheet1=[["id", "mean_life"], ["pump", 900]])},
        {"export.dat": workbook(Sheet1=[["id", "mean_life"], ["pump", 900]])},
        {"EXPORT.XLS": "\tid\tmean_life\r\n\tpump\t900\r\n".encode("utf-16")},
        {"1234.xls": "<table><tr><td>id<td>mean_life<tr><td>pump<td>900</table>"},
        {
            "export.MHTML": "MIME-Version: 1.0\nContent-Type: text/html\n\n"
            "<table><tr><td>id<td>MTBF<tr><td>pump<td>900</table>"
        },
    ],
)
def test_a_lone_table_is_read_as_the_assets_and_the_page_says_so(client, files):
    draft = client.open(files)
    assert rows_of(draft, "assets") == [["id", "mean_life"], ["pump", "900"]]
    assert "read as the assets" in draft["notes"][0]
    assert "The case has no policies" in words(client.ask("check", {"draft": draft}))


def test_a_file_can_replace_one_table_whatever_its_name(client):
    draft = client.upload({"assets.csv": TABLES["tasks.csv"]}, "upload?table=repairs")["draft"]
    assert rows_of(draft, "repairs")[1] == ["service", "6 h", "1400"]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"a.csv": "id\n1\n", "b.csv": "id\n1\n"}, "a.csv: Which table is this?"),
        ({"assets.csv": "id\n1\n", "old assets.csv": "id\n1\n"}, "Both assets.csv and old assets.csv"),
        ({"assets.csv": "id\n1\n", "ASSETS.csv": "id\n1\n"}, "Two files have this name"),
        ({"a.yaml": "assets: []\n", "b.yaml": "assets: []\n"}, "several cases: a.yaml, b.yaml"),
        ({"case.yaml": "format: 1\nassets: [\n"}, "case.yaml, line"),
        ({"case.xlsx": b"PK\x03\x04 cut short"}, "case.xlsx"),
        ({"system.yaml": "format: 1\nunits: []\n"}, "This is not a case"),
        ({"photo.png": b"\x89PNG"}, "cannot read photo.png"),
    ],
)
def test_what_cannot_be_opened_is_refused_with_the_reason(client, files, said):
    assert said in words(client.upload(files))


def test_a_table_that_the_case_names_and_the_upload_lacks_is_asked_for(client):
    draft = client.open({"case.yaml": (MILL / "case.yaml").read_bytes()})
    assert 'There is no file "assets.csv"' in words(client.ask("check", {"draft": draft}))


def test_a_problem_comes_with_its_sheet_row_and_column(client):
    draft = client.example()
    assets = rows_of(draft, "assets")
    assets.insert(1, [""] * len(assets[0]))
    assets[3][assets[0].index("hidden_share")] = "15"
    (problem,) = client.ask("check", {"draft": draft})["problems"]
    assert (problem["sheet"], problem["row"], problem["column"]) == ("assets", 4, "hidden_share")


def test_a_setting_that_the_sheets_lose_bars_planning(client):
    sheets = {sheet["name"]: sheet["rows"] for sheet in client.example()["sheets"]}
    content = workbook(**sheets | {"settings": [["setting", "value"], ["plan.bugdet", 30000]]})
    answer = client.ask("plan", {"draft": client.open({"plant.xlsx": content})})
    assert '"plan.bugdet" is not a known setting' in words(answer)


def test_a_column_that_is_not_read_is_named_on_the_plan(client):
    draft = client.open({**TABLES, "tasks.csv": "name,duration,cost,colour\nservice,6 h,1400,red\n"})
    assert "colour" in (planned := client.done("plan", {"draft": draft}))["html"]
    assert b"colour: red" in client.download(f"results/{planned['token']}/file/sheets")[1]


def test_a_case_with_problems_is_still_saved_as_typed(client):
    draft = client.example()
    rows_of(draft, "assets")[1][2] = "=two"
    name, content = client.download("case/xlsx", {"draft": draft})
    assert openpyxl.load_workbook(io.BytesIO(content))["assets"]["C2"].data_type == "s"
    assert rows_of(client.open({name: content}), "assets") == rows_of(draft, "assets")
    assert "only as a workbook" in words(client.ask("case/yaml", {"draft": draft}))


def test_the_blank_workbook_opens_and_asks_for_assets(client):
    draft = client.open({"blank-case.xlsx": client.get("/blank-case.xlsx").content})
    assert rows_of(draft, "assets")[0][0] == "id"
    assert "asset" in words(client.ask("check", {"draft": draft}))


def test_edits_outlast_a_restart_of_the_server(client):
    plain = set_setting(client.open(files_in(MILL)), "plan.budget", "200000")
    with_graph = client.open(files_in(CASES / "drive-complex"))
    with serving() as later:
        assert later.done("plan", {"draft": plain})["snapshot"]["totals"]["spend"] <= 200000
        assert "no longer held" in words(later.ask("check", {"draft": with_graph}))


def test_a_case_from_the_command_line_may_keep_its_tables_anywhere(tmp_path):
    text = (MILL / "case.yaml").read_text(encoding="utf-8")
    for table in ("assets", "tasks", "repairs"):
        text = text.replace(f" {table}.csv", f" {MILL / table}.csv")
    (tmp_path / "case.yaml").write_text(text, encoding="utf-8")
    with serving(tmp_path) as own:
        assert own.done("check", {"draft": own.done("open/given")["draft"]})["warnings"] == []


@pytest.mark.parametrize(("budget", "ready"), [("10", False), ("1000000", True)])
def test_the_page_calls_a_case_ready_only_after_a_trial_plan(client, budget, ready):
    checked = client.ask("check", {"draft": set_setting(client.example(), "plan.budget", budget)})
    assert (checked["doubt"] is None) == ready
    assert ready or "There is no plan" in checked["doubt"]
