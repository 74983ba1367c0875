"""Sources for lists with no header, with repeated headers or names, or grouped by asset."""

from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.tabular.read.loading import load_rows

FIGURES = {"action": "renew", "modes": "seal", "duration": 1, "cost": 1}


def rows(tmp_path, text, model, **source):
    (tmp_path / "t.csv").write_text(text)
    return load_rows(tmp_path / "t.csv", model, **source).value


def test_columns_are_counted_where_headers_lack_or_repeat(tmp_path):
    bare = rows(tmp_path, "pump,P1\nfan,F1\n", Asset, header=False, columns={"id": "#2", "type": "#1"})
    twice = rows(
        tmp_path, "Text,Text\npump,P1\nfan,F1\n", Asset, columns={"id": "Text #2", "type": "Text #1"}
    )
    assert [(each.id, each.type) for each in bare] == [("P1", "pump"), ("F1", "fan")]
    assert twice == bare


def test_a_repeated_id_is_read_once(tmp_path):
    read = rows(tmp_path, "id,type\nP1,pump\nF1,fan\nP1,fan\n", Asset, repeats="skip")
    assert [(each.id, each.type) for each in read] == [("P1", "pump"), ("F1", "fan")]


def test_a_repeated_routine_gets_a_free_number_and_is_kept(tmp_path):
    text = "applies_to,name\nP1,Check\n,check\n,Check (2)\nP2,Check\n"
    read = rows(tmp_path, text, Routine, defaults=FIGURES, repeats="number", fill_down="applies_to")
    assert [(each.applies_to, each.name, each.action, each.place().row) for each in read] == [
        ("P1", "Check", "renew", 2),
        ("P1", "check (3)", "keep", 3),
        ("P1", "Check (2)", "renew", 4),
        ("P2", "Check", "renew", 5),
    ]


def test_a_time_is_joined_with_its_column_of_units(tmp_path):
    text = "Unit,name,Every\nWEEKS,a,2\nJHR,b,1\n"
    read = rows(tmp_path, text, Routine, defaults=FIGURES, columns={"current_interval": ["Every", "Unit"]})
    assert [each.current_interval.text for each in read] == ["2 weeks", "1 year"]
