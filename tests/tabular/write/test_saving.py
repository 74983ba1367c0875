"""A saved file loads unchanged."""

import datetime as dt
import io
import random

import openpyxl
import pytest

from maintopt.case.file_kinds import FILE_KINDS, file_kind
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError
from maintopt.tabular.read.loading import load_data, load_file, load_sheets
from maintopt.tabular.read.typed_cells import read_sheets
from maintopt.tabular.schema.introspection import columns_of
from maintopt.tabular.write.saving import blank_workbook, workbook_bytes, yaml_bytes
from tests.support import CASES, REFERENCE

NAMES = [
    "007", "1E5", "1.10", "1,234", "=1+1", "<i>pump</i>", "<r>x</r>", "Total", "Average", "null", "no", "~",
    "-", "a: b", "a, b", "a; b", "[a]", "{a}", "it's", '"q"', "# c", "two\nlines", "a\tb", "Насос", "😀",
    "id", "h", "2027-01-04", "http://a.example", "_x0041_", "a\\b", "*a", "!a", "8 h", "50%", "a  b",
    "one of three words",
]  # fmt: skip


def drawn(value_type, draw):
    """Any value that the shape takes, awkward ones above all."""
    forms = [
        form
        for form in ("cell_types", "choices", "record", "rows", "items", "values")
        if getattr(value_type, form)
    ]
    match draw.choice(forms):
        case "choices":
            return draw.choice(value_type.choices)
        case "record":
            return drawn_record(value_type.record, draw)
        case "rows":
            return [drawn_record(value_type.rows, draw) for _ in range(draw.randint(1, 3))]
        case "items":
            return [drawn(value_type.items, draw) for _ in range(draw.randint(1, 3))]
        case "values":
            return {name: drawn(value_type.values, draw) for name in draw.sample(NAMES, 2)}
    match value_type.measure:
        case "text" | "file":
            return draw.choice(NAMES)
        case "flag":
            return draw.random() < 0.5
        case "count":
            return draw.randint(1, 50)
        case "date":
            return dt.datetime(2027, 3, 4) + dt.timedelta(minutes=draw.choice([0, 61, 10**6]))
        case "share":
            return draw.choice([0.125, 1.0, 1e-7, draw.random()])
    return draw.choice([1.234, 1 / 3, 1e-5, 2.0, 20.5, draw.uniform(0, 24)])


def drawn_record(model, draw):
    """Drawn again until the record's own rules are met."""
    for _ in range(200):
        columns = [column for column in columns_of(model).values() if column.required or draw.random() < 0.4]
        values = {
            column.key: drawn(column.value_type, draw) for column in columns if not column.value_type.raw
        }
        try:
            if values and not load_data(values, model).set_aside:
                return values
        except InputError:
            continue
    raise AssertionError(f"no valid {model.__name__} was drawn")


def assert_loads_unchanged(record, folder):
    model = type(record)
    for name, write in (("saved.yaml", yaml_bytes), ("saved.xlsx", workbook_bytes)):
        (folder / name).write_bytes(write(record))
        assert load_file(folder / name, model).value == record
        assert load_sheets(read_sheets(folder / name, model), model).value == record


@pytest.mark.parametrize("kind", FILE_KINDS)
def test_any_file_loads_unchanged(kind, tmp_path):
    model, draw = FILE_KINDS[kind].model, random.Random(1)
    for _ in range(12):
        assert_loads_unchanged(load_data(drawn_record(model, draw), model).value, tmp_path)


@pytest.mark.parametrize(
    "path", sorted(CASES.glob("*/*.yaml")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_the_examples_load_unchanged(path, tmp_path):
    assert_loads_unchanged(load_file(path, file_kind(path).model).value, tmp_path)


def test_the_workbook_has_notes_lists_units_and_numbers():
    file = load_file(REFERENCE / "drives.yaml", CaseFile).value
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(file)))
    assert book.sheetnames == ["assets", "tasks", "repairs", "policies", "settings", "guide"]
    assert all(cell.comment.text for name in book.sheetnames[:4] for cell in book[name][1])
    first = {head.value: cell.value for head, cell in zip(book["assets"][1], book["assets"][2], strict=True)}
    assert (first["scale (h)"], first["downtime_cost (EUR per h)"]) == (6000, 900)
    lists = {rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation}
    assert {'"weibull,exponential,lognormal,gamma,normal"', '"point,comma"'} <= lists


def test_names_are_no_formulas_or_links():
    file = load_data(
        {"format": 1, "name": "=1+1", "assets": [{"id": name} for name in NAMES]}, CaseFile
    ).value
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(file)))
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)


def test_a_blank_workbook_needs_only_its_rows(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(blank_workbook(CaseFile)))
    book["assets"]["A2"] = "pump"
    book.save(tmp_path / "case.xlsx")
    loaded = load_file(tmp_path / "case.xlsx", CaseFile)
    assert (loaded.value, loaded.warnings) == (CaseFile(format=1, assets=[{"id": "pump"}]), ())
