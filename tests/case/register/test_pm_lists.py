"""A PM list that was written as policies."""

import pytest
from ruamel.yaml import YAML

import maintopt
from tests.study.cases import DRIVES, case_of
from tests.support import CASES, REFERENCE

TWO_PMS = YAML(typ="safe").load(REFERENCE / "twopm.yaml")


def told(case):
    return [each.message for each in case.warnings if "PM list" in each.message]


def test_both_lines_are_named_with_the_way_to_write_them():
    (message,) = told(maintopt.plan(REFERENCE / "twopm.yaml"))
    assert "grease weekly" in message and "filter 10 days" in message
    written = YAML(typ="safe").load(message[message.index("routines: [") : message.rindex("]") + 1])
    (row,) = maintopt.plan(case_of({"assets": [{"id": "a"}], **written})).to_dict()["steps"][0]["assets"]
    assert {each["name"]: each["interval"] for each in row["routines"]} == {"grease": 168, "filter": 240}


def test_lines_with_free_intervals_are_known_by_their_names():
    policies = [{"name": name.upper(), "cycle": [name]} for name in ("grease", "filter")]
    assert told(case_of(TWO_PMS | {"policies": policies}))


def free(tasks, names, *more, **own):
    policies = [{"name": name, "cycle": [task], **own} for name, task in zip(names, tasks, strict=True)]
    jobs = [{"name": task, "duration": 1, "cost": 50} for task in tasks]
    return told(case_of(TWO_PMS | {"tasks": jobs, "policies": [*policies, *more]}))


def test_lines_with_free_intervals_and_names_of_their_own():
    jobs = ("grease", "change filter", "vibration check")
    assert free(jobs, ("lube route", "filters", "CBM"))
    assert free(jobs[:2], ("PM-1", "PM-2"))
    assert free(jobs[:2], ("lube route", "filters"), applies_to="a")
    assert not free(jobs, ("lube route", "filters", "CBM"), {"name": "run to failure", "cycle": []})
    assert not free(("full service", "short service", "light service"), "ABC", applies_to="a")
    assert not free(("inspection", "overhaul"), ("on condition", "by age"))


def test_alternatives_are_left_alone():
    weekly, other = TWO_PMS["policies"]
    assert not told(case_of(TWO_PMS | {"policies": [weekly, other | {"cycle": ["grease"]}]}))
    assert not told(case_of(TWO_PMS | {"strategy_sets": [{"name": "set", "policies": [other["name"]]}]}))


@pytest.mark.parametrize(
    "path", [DRIVES, *(p for p in sorted(CASES.glob("*/case.yaml")) if "\npolicies:" in p.read_text())]
)
def test_no_shipped_case_looks_like_one(path):
    assert not told(maintopt.load_case(path))
