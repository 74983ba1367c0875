"""What every result offers a Python caller: typed attributes, a display, charts and files."""

import dataclasses
import datetime as dt
import inspect
import json
import math
import pickle
import re
import types
import typing
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from html.parser import HTMLParser

import pandas as pd
import pytest

import maintopt
from maintopt.report import charts, notebook
from maintopt.report.page import Chart
from maintopt.study.fit import entries
from maintopt.study.fit.evidence import HistoryEntry
from maintopt.study.fit.modes.figures import LoggedFigure
from maintopt.study.fit.modes.fitting import FittedMode
from maintopt.study.fit.ranges import IntervalRange
from maintopt.study.keyed import Via
from maintopt.study.overview.back_test.result import BackTest
from maintopt.study.result import Result
from tests.running import run
from tests.support import ROOT

FROZEN = ROOT / "tests" / "format1"
CASE = FROZEN / "case.yaml"
STUDIES = {
    "plan": lambda: maintopt.plan(CASE),
    "no plan": lambda: maintopt.plan(CASE, budget=10),
    "fitted plan": lambda: maintopt.plan(FROZEN / "fitted-case.yaml"),
    "evaluate": lambda: maintopt.evaluate(CASE),
    "compare": lambda: maintopt.compare(CASE),
    "frontier": lambda: maintopt.frontier(CASE, points=2),
    "sensitivity": lambda: maintopt.sensitivity(CASE),
    "simulate": lambda: maintopt.simulate(CASE, runs=50, years=2),
    "forecast": lambda: maintopt.forecast(ROOT / "cases" / "aged-fleet", 5),
    "spares": lambda: maintopt.spares(ROOT / "tests" / "study" / "spares" / "pumps.yaml", budget=9000),
    "schedule": lambda: maintopt.schedule_jobs(FROZEN / "jobs.yaml"),
    "export": lambda: maintopt.export(CASE, "erpnext"),
    "no schedule": lambda: maintopt.schedule_jobs(FROZEN / "crowded-jobs.yaml"),
    "fit_life": lambda: maintopt.fit_life([820, 1150, 1400, 1730, 2100]),
    "work orders": lambda: maintopt.fit_history(FROZEN / "history.yaml", law="weibull"),
    "state log": lambda: maintopt.fit_history(FROZEN / "state-log.yaml"),
    "graph": lambda: maintopt.solve_model(FROZEN / "graph.yaml", sweep={"mending": [10, 20]}),
    "transient": lambda: maintopt.solve_model(FROZEN / "pump.yaml", at=10),
    "components": lambda: maintopt.solve_model(FROZEN / "components.yaml", at=10),
    "system": lambda: maintopt.solve_system(FROZEN / "system.yaml", at=100),
}
# Names that the source imports for the type checker alone.
LATE = vars(entries) | {
    "FittedMode": FittedMode,
    "BackTest": BackTest,
    "HistoryEntry": HistoryEntry,
    "LoggedFigure": LoggedFigure,
    "IntervalRange": IntervalRange,
    "ScheduleResult": maintopt.ScheduleResult,
}
every_result = pytest.mark.parametrize("study", STUDIES)


@cache
def result_of(study):
    return STUDIES[study]()


@cache
def declared(kind, name):
    """An attribute's type, as a type checker finds it: on the class."""
    for owner in kind.__mro__:
        member, hint = vars(owner).get(name), inspect.get_annotations(owner).get(name)
        if isinstance(member, Via):
            return typing.get_args(member.__orig_class__)[0]
        if isinstance(member, property | cached_property):
            hint = (member.fget if isinstance(member, property) else member.func).__annotations__["return"]
        if hint:
            return eval(hint, LATE | vars(inspect.getmodule(owner)))
    raise AssertionError(f"{kind.__name__} has no typed attribute for the key {name}")


def is_a(value, hint):
    origin, parts = typing.get_origin(hint) or hint, typing.get_args(hint)
    if isinstance(hint, typing.TypeVar):
        return is_a(value, hint.__bound__)
    if origin in (types.UnionType, typing.Union):
        return any(is_a(value, part) for part in parts)
    if origin is typing.Literal:
        return value in parts
    if not isinstance(value, int | float if hint is float else origin):
        return False
    if isinstance(value, Mapping):
        return parts[1] is typing.Any or all(is_a(item, parts[1]) for item in value.values())
    return not parts or all(is_a(item, parts[0]) for item in value)


def walk(shown, value, path):
    """Holds the JSON against the attributes, and counts the values that it compared."""
    if isinstance(shown, dict) and isinstance(value, Mapping):
        assert list(shown) == list(value), path
        return sum(walk(item, value[key], f"{path}.{key}") for key, item in shown.items())
    if isinstance(shown, dict):
        count = 0
        for key, item in shown.items():
            name = "from_" if key == "from" else key
            hint, own = declared(type(value), name), getattr(value, name)
            assert is_a(own, hint), f"{path}.{key} is {own!r}, and no {hint}"
            # Only names that the user or the model chose, such as those of states, key a mapping.
            assert "Any" not in str(hint) or key == "graph", f"{path}.{key}"
            own = list(map(str, own)) if key == "warnings" else own
            count += walk(item, own, f"{path}.{key}")
        return count
    if isinstance(shown, list):
        assert isinstance(value, Sequence), path
        return sum(walk(*pair, f"{path}[]") for pair in zip(shown, value, strict=True))
    if shown is None:
        assert not math.isfinite(value) if isinstance(value, float) else value in (None, "", (), []), path
    else:
        assert value == (type(value).fromisoformat(shown) if isinstance(value, dt.date) else shown), path
    return 1


@every_result
def test_every_key_of_the_json_is_a_typed_attribute(study):
    result = result_of(study)
    assert walk(json.loads(json.dumps(result.to_dict(), allow_nan=False)), result, study) > 5


def test_a_key_without_an_attribute_is_caught():
    result = result_of("plan")
    shown = result.to_dict()
    shown["steps"][0]["assets"][0]["added_later"] = 1
    with pytest.raises(AssertionError, match="no typed attribute for the key added_later"):
        walk(shown, result, "plan")


def test_every_exported_result_is_among_those_tested_here():
    exported = [getattr(maintopt, name) for name in maintopt.__all__]
    kinds = {each for each in exported if isinstance(each, type) and issubclass(each, Result)}
    assert kinds == {type(result_of(study)) for study in STUDIES}


@pytest.mark.parametrize("name", [name for name in maintopt.__all__ if name.islower()])
def test_a_public_function_documents_its_parameters(name):
    function = getattr(maintopt, name)
    for parameter in inspect.signature(function).parameters:
        assert re.search(rf"^ +(\w+, )*{parameter}(, \w+)*: ", inspect.getdoc(function), re.M), parameter


class Shown(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


@every_result
def test_a_result_shows_itself_with_no_script_or_style_sheet(study):
    result = result_of(study)
    shown = Shown(result._repr_html_())
    assert notebook.page_of(result).lead[0] in shown.text
    assert not {"script", "style", "link", "img"} & set(shown.tags)


def fleet(count, name="P"):
    ids = [f"{name}{number}" for number in range(count)]
    return {
        "name": name,
        "assets": pd.DataFrame({"id": ids, "shape": 2.5, "scale": 9000.0, name: "not known"}),
        "tasks": [{"name": name, "duration": 4, "cost": 100, "renewal": 1}],
        "repairs": [{"name": "repair", "duration": 40, "cost": 900, "renewal": 1}],
        "policies": [{"name": "by age", "cycle": [name]}],
    }


def test_users_text_stays_text():
    name = '<img src=x onerror="alert(1)">'
    result = maintopt.plan(fleet(2, name))
    shown = Shown(result._repr_html_())
    assert "img" not in shown.tags and f"{name}1" in shown.text
    figures = [*result.charts().values(), *result.charts(f"{name}1").values()]
    texts = [str(figure.to_dict()) for figure in figures]
    assert not any("<img" in text for text in texts) and any("&lt;img" in text for text in texts)


def test_a_large_fleet_is_shown_in_brief():
    result = maintopt.plan(fleet(10_000))
    assert len(result._repr_html_()) < 30_000 and len(repr(result.steps)) < 2000


@every_result
def test_the_figures_are_the_reports_charts(study):
    result = result_of(study)
    blocks = [b for b in notebook.page_of(result).in_full().blocks if isinstance(b, Chart) and b.series]
    for block, figure in zip(blocks, result.charts().values(), strict=bool(blocks)):
        spec = charts.chart(block)
        assert figure.layout.xaxis.type == spec["layout"]["xaxis"]["type"]
        for series, trace in zip(spec["series"], figure.data, strict=True):
            scale = 100 if block.y.kind == "share" else 1
            assert list(trace.y) == [y and y * scale for y in series["y"]]


def test_a_fit_of_several_groups_gives_the_charts_of_each():
    lives = pd.DataFrame({"time": [3, 5, 8, 4, 7, 9], "group": ["fan"] * 3 + ["pump"] * 3})
    result = maintopt.fit_history(lives, law="weibull")
    assert len(result.charts()) == 2 * len(result.charts("fan")) > 0


def test_one_assets_charts_pass_through_its_plan():
    result = maintopt.plan(fleet(2))
    planned = result.steps[0].assets[1]
    marks = [t for figure in result.charts("P1").values() for t in figure.data if t.mode == "markers+text"]
    assert any(mark.x[0] == pytest.approx(planned.interval, rel=1e-4) for mark in marks)
    with pytest.raises(maintopt.InputError, match=r'no charts of "P11" alone\. Did you mean "P1"'):
        result.charts("P11")


def test_it_saves_what_the_command_writes(tmp_path):
    assert run("plan", CASE, "--out", tmp_path / "command").status == 0
    written = result_of("plan").save(tmp_path / "new" / "python")
    assert {path.name for path in written} == {path.name for path in (tmp_path / "command").iterdir()}
    for path in (path for path in written if path.suffix == ".csv"):
        assert path.read_bytes() == (tmp_path / "command" / path.name).read_bytes()
    with pytest.warns(UserWarning, match=r"not from this result: .*plan\.csv"):
        result_of("fit_life").save(str(tmp_path / "new" / "python"))


def test_it_never_saves_over_an_input_or_what_a_frame_may_come_from(tmp_path):
    own = tmp_path / "jobs.csv"
    own.write_text("mine")
    with pytest.raises(maintopt.InputError, match=r"would replace jobs\.csv"):
        result_of("schedule").save(tmp_path)
    assert list(tmp_path.iterdir()) == [own]
    (tmp_path / "report.html").touch()
    with pytest.raises(maintopt.InputError, match="would replace this input"):
        dataclasses.replace(result_of("schedule"), inputs=(own,)).save(tmp_path)
    assert own.read_text() == "mine"


def test_a_result_still_shows_itself_after_pickling():
    result = result_of("fit_life")
    assert pickle.loads(pickle.dumps(result))._repr_html_() == result._repr_html_()
