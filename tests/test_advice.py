"""Each front speaks of its own controls, and of no other's."""

import ast
import re
from pathlib import Path

import pytest

import maintopt
from maintopt.advice import Output, Setting, Study, worded_by
from maintopt.cli.front import Terminal
from maintopt.errors import Place
from maintopt.report.views.model.page import page as model_page
from maintopt.web.front import Browser
from tests.running import run

PACKAGE = Path(maintopt.__file__).parent
CASES = PACKAGE.parent / "cases"
COMMANDS = "init|check|evaluate|plan|schedule|serve|compare|frontier|sensitivity|simulate|interval|fit|model"
TERMINAL = re.compile(rf"maintopt (?:{COMMANDS}|system|convert|import|forecast|spares)\b|(?<![\w-])--[a-z]")
CASE = {
    "format": 1,
    "assets": [{"id": "pump", "shape": 2.5, "scale": 1000}],
    "tasks": [{"name": "service", "duration": 1, "cost": 100}],
    "repairs": [{"name": "replace", "duration": 9, "cost": 200}],
    "policies": [{"name": "by age", "cycle": ["service"]}],
}
GRAPH, SYSTEM = CASES / "power-block", CASES / "three-machines"
LIVES = [{"time": time} for time in (800, 900, 1000, 1100, 1200, 1300)]


@pytest.mark.parametrize(
    ("sentence", "terminal", "python", "page"),
    [
        (lambda: Setting("budget", 53694), "--budget 53694", "budget=53694", '"Budget a year" set to 53694'),
        (
            lambda: Setting("method", "exact", "plan"),
            "--method exact",
            'method="exact"',
            "plan.method set to exact (under Tables, settings)",
        ),
        (
            lambda: f"{Study('frontier'):^}",
            "maintopt frontier",
            "maintopt.frontier(case)",
            "The Frontier view",
        ),
        (
            lambda: f"{Study('plan'):Run}",
            "Run maintopt plan",
            "Call maintopt.plan(case)",
            "Open the Plan view",
        ),
        (lambda: f"{Output():add}", "add --out DIR", 'call result.save("DIR")', "use the Downloads view"),
        (lambda: Place.of_flag("time_limit"), "--time-limit", "time_limit", "time_limit"),
        (lambda: bool(Setting("runs")), "True", "True", "False"),
    ],
)
def test_each_front_has_its_own_words(sentence, terminal, python, page):
    assert str(sentence()) == python
    with worded_by(Terminal()):
        assert str(sentence()) == terminal
    with worded_by(Browser()):
        assert str(sentence()) == page


def test_only_the_command_line_spells_out_a_flag_or_a_command():
    own = ("cli/", "report/terminal.py", "web/server.py", "study/strategy_graph.py")  # the last writes a file
    found = []
    for path in PACKAGE.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        if not (name := path.relative_to(PACKAGE).as_posix()).startswith(own):
            found += [(name, text) for text in texts if isinstance(text, str) and TERMINAL.search(text)]
    assert found == []


@pytest.mark.parametrize(
    ("study", "source", "arguments", "words"),
    [
        ("evaluate", CASE, {}, "call maintopt.plan(case)"),
        ("plan", CASE, {}, "maintopt.sensitivity(case) and maintopt.simulate(case)"),
        ("plan", CASE, {"budget": 1, "intervals": "min_cost"}, 'intervals="joint"'),
        ("compare", CASE, {"budget": 1}, "Call maintopt.plan(case) to see which limits"),
        ("frontier", CASE, {"points": 2}, "call maintopt.plan(case) with budget set"),
        ("sensitivity", CASE, {"budget": 1}, "budget"),
        ("simulate", CASE, {"runs": 20, "years": 1}, "more runs"),
        ("simulate", CASE, {"budget": 1}, "budget"),
        ("schedule_jobs", CASE, {}, 'result.save("DIR") writes both'),
        ("schedule_jobs", CASE | {"plan": {"budget": 1}}, {}, "see maintopt.plan(case)"),
        ("fit_history", LIVES, {"law": "weibull"}, "call maintopt.plan(case)"),
        ("solve_model", GRAPH, {}, "availability"),
        ("solve_system", SYSTEM, {}, "sizing"),
    ],
)
def test_a_result_speaks_python_to_a_python_caller(study, source, arguments, words):
    result = getattr(maintopt, study)(source, **arguments)
    assert words in result.summary()
    assert not TERMINAL.search(f"{result.summary()} {result.to_dict()}")


@pytest.mark.parametrize(
    ("study", "command", "source", "name", "value"),
    [
        ("evaluate", "evaluate", None, "optimise", "soon"),
        ("plan", "plan", None, "time_limit", "soon"),
        ("compare", "compare", None, "budget", "1; 2"),
        ("frontier", "frontier", None, "points", 1),
        ("sensitivity", "sensitivity", None, "change", 0),
        ("simulate", "simulate", None, "runs", 0),
        ("schedule_jobs", "schedule", None, "objective", "soon"),
        ("fit_history", "fit", CASES / "pump-history/seals.csv", "law", "soon"),
        ("solve_model", "model", GRAPH, "start", "soon"),
        ("solve_system", "system", SYSTEM, "at", "soon"),
    ],
)
def test_a_bad_argument_is_placed_as_its_caller_wrote_it(study, command, source, name, value):
    source, flag = source or CASES / "heating-plant", f"--{name.replace('_', '-')}"
    with pytest.raises(maintopt.InputError) as refusal:
        getattr(maintopt, study)(source, **{name: value})
    assert [problem.place.key for problem in refusal.value.problems] == [name]
    assert not TERMINAL.search(str(refusal.value))
    assert [each["key"] for each in run(command, source, flag, value, "--json").json["problems"]] == [flag]


def test_a_graphs_next_steps_can_be_typed_in_python():
    steps = " ".join(model_page(maintopt.solve_model(GRAPH)).next_steps)
    assert "add at=[100, 1000, 8760]" in steps and not TERMINAL.search(steps)
