"""A file as cells to edit, as the web page shows it."""

from maintopt.case.register.schema import CaseFile
from maintopt.errors import Problems
from maintopt.tabular.read.loading import load_sheets
from maintopt.tabular.read.typed_cells import read_sheets
from tests.tabular.typing_in import case


def test_a_bad_cell_is_shown_as_typed_and_can_be_mended_at_its_place(tmp_path):
    text = "format: 1\nassets: [{id: 007, scale: 3 d, hidden_share: 15}]\nplan: {budget: lots}"
    (tmp_path / "case.yaml").write_text(text)
    sheets, problems = read_sheets(tmp_path / "case.yaml", CaseFile, within=tmp_path), Problems()
    by_name = {sheet.name: sheet.rows for sheet in sheets}
    assert by_name["assets"] == [["id", "scale", "hidden_share"], ["007", "3 d", "15"]]
    load_sheets(sheets, CaseFile, problems=problems)
    for problem in problems.errors:
        rows, place = by_name[problem.place.sheet], problem.place
        rows[place.row - 1][rows[0].index(place.column)] = {"assets": "15%", "settings": "500"}[place.sheet]
    file = load_sheets(sheets, CaseFile).value
    assert (file.assets[0].hidden_share, file.plan.budget) == (0.15, (500,))


def test_a_source_is_copied_in_with_its_meaning(tmp_path):
    (tmp_path / "export.csv").write_text("Tag;Life;Done;Age;UoM\na;1,234;03/04/2027;2;d\nb;;;3;h\nc;1;;;\n")
    source = """
reading: {decimal: comma, date_order: mdy}
assets:
  file: export.csv
  columns: {id: Tag, scale: Life, last_overhaul: Done, age: Age}
  units: {scale: d}
  defaults: {scale: 2, shape: 1.125}
  skip: {Tag: c}
"""
    loaded = case(tmp_path, source)
    assert [(asset.scale, asset.age) for asset in loaded.value.assets] == [(1.234 * 24, 48), (48, 3)]
    assert load_sheets(read_sheets(loaded.path, CaseFile), CaseFile).value == loaded.value
