import json

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from maintopt.case.file_kinds import FILE_KINDS, file_kind
from tests.running import run
from tests.support import CASES, REFERENCE


@pytest.fixture(scope="module")
def validators(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schemas")
    assert run("schema", "--out", folder).status == 0
    schemas = {
        FILE_KINDS[name]: json.loads((folder / f"{name}.schema.json").read_text()) for name in FILE_KINDS
    }
    schemas["any"] = run("schema").json
    Draft202012Validator.check_schema(schemas["any"])
    return {kind: Draft202012Validator(schema) for kind, schema in schemas.items()}


def test_the_examples_are_valid(validators):
    for path in (REFERENCE / "drives.yaml", *CASES.glob("*/*.yaml")):
        content = json.loads(json.dumps(YAML(typ="safe").load(path), default=str))
        validators[file_kind(path)].validate(content)
        validators["any"].validate(content)


@pytest.mark.parametrize(
    "row",
    [{"id": "a", "shap": 2}, {"id": "a", "hidden_share": 15}, {"scale": 5}, {"id": "a", "law": "cauchy"}],
)
def test_mistakes_are_not_valid(validators, row):
    assert validators[FILE_KINDS["case"]].is_valid({"format": 1, "assets": [{"id": "a"}]})
    assert not validators[FILE_KINDS["case"]].is_valid({"format": 1, "assets": [row]})


def test_one_kind_is_printed_and_an_unknown_one_refused():
    assert "states" in run("schema", "model").json["properties"]
    wrong = run("schema", "modle")
    assert wrong.status == 2 and 'Did you mean "model"' in wrong.err
