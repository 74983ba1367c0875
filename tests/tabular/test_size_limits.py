"""Each limit, made small so that the tests are quick. The benchmark input_limits tries the real sizes."""

import pytest

from maintopt.case.register.schema import Asset
from maintopt.tabular import size_limits
from maintopt.tabular.read.loading import load_rows
from tests.support import ROOT
from tests.tabular.typing_in import case, refusal, sharing_text, table, workbook

ROWS = [["id", "scale", "type"], *([f"a{n}", 5, "x" * 5000] for n in range(9))]


@pytest.mark.parametrize("kind", ["csv", "quoted csv", "xlsx"])
@pytest.mark.parametrize(("limit", "size"), [("ROWS", 10), ("COLUMNS", 3), ("CELLS", 30)])
def test_a_table_at_a_limit_is_read_and_one_past_it_refused(tmp_path, monkeypatch, kind, limit, size):
    def read():
        if kind == "xlsx":
            return load_rows(workbook(tmp_path / "a.xlsx", one=ROWS), Asset)
        spell = '"{}"' if "quoted" in kind else "{}"
        return table(tmp_path, "".join(",".join(map(spell.format, row)) + "\n" for row in ROWS))

    monkeypatch.setattr(size_limits, limit, size)
    assert len(read().value) == 9
    monkeypatch.setattr(size_limits, limit, size - 1)
    assert f"more than {size - 1} {limit.lower()}, which is the limit" in refusal(read)


def test_empty_rows_at_the_end_do_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "ROWS", 10)
    assert len(table(tmp_path, "id,scale\na,\n" + ",\n" * 100).value) == 1


@pytest.mark.parametrize(("limit", "size"), [("FILE_BYTES", 1000), ("UNPACKED_BYTES", 9000), ("SHEETS", 1)])
def test_a_workbook_past_a_limit(tmp_path, monkeypatch, limit, size):
    path = workbook(tmp_path / "a.xlsx", one=ROWS, two=[])
    monkeypatch.setattr(size_limits, limit, size)
    assert "limit" in refusal(load_rows, path, Asset)


def test_text_that_many_cells_share_counts_each_time(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 100_000)
    assert len(load_rows(sharing_text(tmp_path / "a.xlsx", 100, 500), Asset).value) == 100
    path = sharing_text(tmp_path / "a.xlsx", 100, 5000)
    assert "unpacks to more" in refusal(load_rows, path, Asset)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: " + "[" * 40 + "]" * 40, "levels deep"),
        ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40)), "levels deep"),
        ("a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)), "aliases"),
    ],
    ids=["brackets", "nesting by aliases", "aliases"],
)
def test_yaml_past_a_limit(tmp_path, text, words):
    assert words in refusal(case, tmp_path, text)


@pytest.mark.parametrize("limit", ["YAML_VALUES", "YAML_CHARACTERS", "ROWS"])
def test_long_yaml_past_a_limit(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(size_limits, limit, 30)
    assert "limit" in refusal(case, tmp_path, "assets:\n" + "- {id: a}\n" * 31)


def test_a_cell_past_the_limit(tmp_path):
    assert "characters" in refusal(table, tmp_path, "id\n" + "x" * (size_limits.CELL_CHARACTERS + 1))


def test_the_manual_states_every_limit_of_size():
    manual = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, size in vars(size_limits).items():
        if name.isupper():
            assert (f"| {size // 10**6} MB" if "BYTES" in name else f"| {size:,} ") in manual, name
