import json
import pickle
import random

import pytest

from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problems
from maintopt.tabular.formats import yaml_text
from maintopt.tabular.read.loading import load_file
from tests.tabular.typing_in import case, refusal


def test_scalars_stay_as_typed(tmp_path):
    loaded = case(tmp_path, "assets: [{id: 007}, {id: 1E5}, {id: no}, {id: 1.10}, {id: 2027-01-04}]")
    assert [asset.id for asset in loaded.value.assets] == ["007", "1E5", "no", "1.10", "2027-01-04"]


def test_anchors_and_merges(tmp_path):
    loaded = case(tmp_path, "assets:\n- &pump {id: a, scale: 3 d}\n- {<<: *pump, id: b}")
    assert [(asset.id, asset.scale) for asset in loaded.value.assets] == [("a", 72), ("b", 72)]


def test_a_time_limit_is_in_seconds(tmp_path):
    limits = [case(tmp_path, f"assets: []\nplan: {{time_limit: {text}}}") for text in ("90", "1.5 min")]
    assert [loaded.value.plan.time_limit for loaded in limits] == [90, 90]


def test_a_record_keeps_its_place(tmp_path):
    asset = case(tmp_path, "assets:\n- id: a\n- id: b\n  scale: 5").value.assets[1]
    for copy in (asset, asset.model_copy(), pickle.loads(pickle.dumps(asset))):
        assert str(copy.place("scale")).endswith("line 5, assets[2].scale")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("asets: []", 'line 2, asets: "asets" is not a known key. Did you mean "assets"?'),
        ("assets: [{id: a, shap: 2}]", 'Did you mean "shape"?'),
        ("assets: []\nassets: []", 'line 3: "assets" is given twice'),
        ("assets: [{id: a, scale: 1,234}]", "stands alone after a comma"),
        ("assets: []\nplan: {budget: [80,000]}", "write 80000"),
        ("assets: []\nplan:\n  budget: 80,000", "reading: {decimal: point}"),
        ("assets: [{id: a, scale: .nan}]", "is not a time"),
        ("assets:\n\t- id: a", "not tabs"),
        ("assets: [{id: a}\nplan: {}", "opens on line 2"),
        ("assets: !include a.csv", "Tags"),
        ("assets: &a [*a]", "names no anchor"),
        ("assets: []\n---\nname: b", "second document"),
        ("assets: [a]", "needs its column names"),
        ("assets: []\nplan: {objective: downtme}", 'Did you mean "downtime"?'),
    ],
)
def test_mistakes_have_a_line_and_a_remedy(tmp_path, text, words):
    assert words in refusal(case, tmp_path, text)


def test_long_json_reads_as_its_yaml_does(tmp_path):
    rows = [{"id": f"{n:04}", "scale": n + 0.125} for n in range(1000)]
    (tmp_path / "case.json").write_text(json.dumps({"format": 1, "assets": rows}))
    assets = load_file(tmp_path / "case.json", CaseFile).value.assets
    assert [asset.model_dump(exclude_unset=True) for asset in assets] == rows


def parsed(text):
    def with_lines(node):
        if isinstance(node, dict):
            return [(key, node.marks[key], with_lines(value)) for key, value in node.items()]
        return (
            [(node.marks[at], with_lines(item)) for at, item in enumerate(node)]
            if isinstance(node, list)
            else node
        )

    problems = Problems()
    try:
        return with_lines(yaml_text.parse_yaml(text, Place(), problems)), problems.errors
    except InputError:
        return "refused"


def test_the_quick_path_for_long_files_agrees_with_the_full_parser(monkeypatch):
    draw = random.Random(1)
    values = [
        "1",
        "8 h",
        "007",
        "null",
        "'it''s'",
        '"a: b"',
        "[1, b]",
        "[]",
        "{law: x, k: 2}",
        "-3",
        "a-b (c)",
    ]
    for _ in range(400):
        lines = ["rows:"]
        for _ in range(4):
            pairs = [f"{key}: {draw.choice(values)}" for key in draw.sample("abcdefg", draw.randint(1, 3))]
            lines.append("  - " + draw.choice(["{" + ", ".join(pairs) + "}", "\n    ".join(pairs), "word"]))
        text = "\n".join([*lines, "end: 1\n"])
        for _ in range(draw.randint(0, 2)):
            at = draw.randrange(len(text))
            text = text[:at] + draw.choice([*" \n#:,'\"|>&*-[]{}", " #", "\n  ", " |\n"]) + text[at:]
        monkeypatch.setattr(yaml_text, "_LONG", 10**9)
        full = parsed(text)
        monkeypatch.setattr(yaml_text, "_LONG", 0)
        quick = parsed(text)
        assert quick == full, text
