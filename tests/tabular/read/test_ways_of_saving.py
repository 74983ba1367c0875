"""The rolling mill gives one case and one plan, however it was saved."""

import csv
import io
import shutil

import pytest

from maintopt.case.register.schema import CaseFile
from maintopt.tabular.read.loading import load_file
from maintopt.tabular.write.saving import workbook_bytes, yaml_bytes
from tests.running import run
from tests.support import MILL
from tests.tabular.typing_in import saved_by_libreoffice, workbook

TABLES = ("assets", "tasks", "repairs")
SHARES = ("hidden_share", "renewal", "detection")
SYNONYMS = {"id": "Asset ID", "shape": "Beta", "scale": "Characteristic life (h)", "cost": "Price (EUR)"}


@pytest.fixture(scope="module")
def mill():
    return load_file(MILL / "case.yaml", CaseFile).value


def grid(records):
    rows = [record.model_dump(exclude_unset=True) for record in records]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return [keys, *([row.get(key, "") for key in keys] for row in rows)]


def spelled(spell):
    """Writes each number of a table with `spell(number, column)`."""

    def change(rows):
        keys = rows[0]
        return [
            [
                spell(cell, key) if isinstance(cell, float) else cell
                for cell, key in zip(row, keys, strict=True)
            ]
            for row in rows
        ]

    return change


def in_locale(mark, group, money="{}"):
    def spell(number, key):
        if key in SHARES and money != "{}":
            return f"{number * 100:g} %".replace(".", mark)
        text = f"{number:,.2f}" if "cost" in key else f"{number:,g}"
        text = text.translate({ord("."): mark, ord(","): group})
        return money.format(text) if "cost" in key else text

    return spelled(spell)


def headed(name):
    return lambda rows: [[name(key) for key in rows[0]], *rows[1:]]


def in_minutes(rows):
    rows = spelled(lambda number, key: number * 60 if key in ("scale", "duration") else number)(rows)
    return headed(lambda key: f"{key} (min)" if key in ("scale", "duration") else key)(rows)


def with_titles_and_gaps(rows):
    rows = [["", *row[:2], "", *row[2:], ""] for row in rows]
    return [["Hot mill, 2027"], ["Printed", "4 January"], [], rows[0], [""] * len(rows[0]), *rows[1:], []]


def with_totals(rows):
    sums = [sum(cell for cell in cells if isinstance(cell, float)) or "" for cells in zip(*rows, strict=True)]
    return [*rows, ["Total", *sums[1:]]]


WAYS = {
    "utf-8 with a mark": ("utf-8-sig", ",", list),
    "utf-16 with tabs": ("utf-16", "\t", list),
    "utf-16 without a mark": ("utf-16-be", ",", list),
    "decimal commas": ("utf-8", ";", in_locale(",", "")),
    "quoted decimal commas": ("utf-8", ",", in_locale(",", "")),
    "English": ("cp1252", ",", in_locale(".", ",", "€{}")),
    "German": ("cp1252", ";", in_locale(",", ".", "{} €")),
    "Russian": ("cp1251", ";", in_locale(",", "\xa0", "{} евро")),
    "Swiss": ("utf-8", ";", in_locale(".", "'", "EUR {}")),
    "capitals and spaces": ("utf-8", ",", headed(lambda key: f" {key.upper().replace('_', ' ')} ")),
    "synonyms": ("utf-8", ",", headed(lambda key: SYNONYMS.get(key, key))),
    "units": ("utf-8", ",", in_minutes),
    "titles and gaps": ("utf-8", ";", with_titles_and_gaps),
    "totals": ("utf-8", ",", with_totals),
}


def save_tables(mill, folder, encoding, separator, change):
    shutil.copytree(MILL, folder, dirs_exist_ok=True)
    for name in TABLES:
        stream = io.StringIO()
        csv.writer(stream, delimiter=separator).writerows(change(grid(getattr(mill, name))))
        (folder / f"{name}.csv").write_bytes(stream.getvalue().encode(encoding))
    return folder / "case.yaml"


def planned(path):
    done = run("plan", path, "--intervals", "max_availability", "--budget", "1e6", "--json")
    assert done.status == 0, done.err
    return done.json["steps"]


@pytest.mark.parametrize("way", WAYS)
def test_csv(mill, tmp_path, way):
    assert load_file(save_tables(mill, tmp_path, *WAYS[way]), CaseFile).value == mill


@pytest.mark.parametrize("way", ["German", "synonyms", "units", "titles and gaps", "totals"])
def test_tables_in_workbooks(mill, tmp_path, way):
    shutil.copytree(MILL, tmp_path, dirs_exist_ok=True)
    for name in TABLES:  # under their old names, since a file is known by its content
        workbook(tmp_path / f"{name}.csv", Sheet1=WAYS[way][2](grid(getattr(mill, name))))
    assert load_file(tmp_path / "case.yaml", CaseFile).value == mill


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_the_case_workbook_saved_again_by_libreoffice(mill, tmp_path, suffix):
    (tmp_path / "mill.xlsx").write_bytes(workbook_bytes(mill))
    (again,) = saved_by_libreoffice([tmp_path / "mill.xlsx"], suffix, tmp_path.parent / f"as-{suffix}")
    loaded = load_file(again, CaseFile)
    assert (loaded.value, loaded.warnings) == (mill, ())


def test_one_plan_from_yaml_csv_and_a_workbook(mill, tmp_path):
    (tmp_path / "inline.yaml").write_bytes(yaml_bytes(mill))
    (tmp_path / "mill.xlsx").write_bytes(workbook_bytes(mill))
    russian, plan = save_tables(mill, tmp_path, *WAYS["Russian"]), planned(MILL)
    for path in (tmp_path / "inline.yaml", tmp_path / "mill.xlsx", russian):
        assert planned(path) == plan
