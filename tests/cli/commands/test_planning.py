import shutil

import pytest

from tests.running import run
from tests.study.cases import DRIVES
from tests.support import MILL

AGE_REPLACEMENT = ("interval", "--shape", 2.5, "--scale", 1000)


@pytest.mark.parametrize(
    ("flags", "interval"),
    [
        ((*AGE_REPLACEMENT, "--task-duration", 1, "--repair-duration", 5), 493.047),
        ((*AGE_REPLACEMENT, "--task-cost", 1, "--repair-cost", 5), 493.047),
        ((*AGE_REPLACEMENT, "--task-cost", 1, "--repair-cost", 5, "--repair-renewal", 0), 446.66),
        ((*AGE_REPLACEMENT, "--task-cost", 1, "--repair-cost", 5, "--interval-step", "1 week"), 504),
        ((*AGE_REPLACEMENT, "--task-cost", 6, "--repair-cost", 5), None),
        (
            (
                "interval",
                "--mean-life",
                2000,
                "--hidden-share",
                "100%",
                "--task-duration",
                2,
                "--repair-duration",
                9,
            ),
            88.78099,
        ),
    ],
)
def test_the_best_interval_from_flags(flags, interval):
    assert run(*flags, "--json").json["interval"] == (interval and pytest.approx(interval, rel=1e-5))
    assert ("never" in run(*flags).out) == (interval is None)


def test_no_best_interval_is_no_answer():
    done = run("interval", "--mean-life", 2000, "--hidden-share", 1, "--task-cost", 5, "--repair-cost", 50)
    assert (done.status, "no best interval" in done.words) == (3, True)


def test_each_bad_flag_is_named():
    done = run("interval", "--shape", -2, "--task-cost", "x", "--hidden-share", 15)
    assert done.status == 2
    assert all(
        f"{flag}:" in done.err
        for flag in ("--shape", "--scale", "--task-cost", "--repair-cost", "--hidden-share")
    )


def test_the_graph_of_a_strategy_gives_its_figures_in_the_model_command(tmp_path):
    flags = (
        "--hidden-share",
        0.2,
        "--task-duration",
        2,
        "--task-renewal",
        0.7,
        "--repair-duration",
        9,
        "--repair-cost",
        40,
    )
    own = run(*AGE_REPLACEMENT, *flags, "--json", "--out", tmp_path).json
    graph = run("model", tmp_path / "strategy-graph.yaml", "--json").json
    assert (graph["availability"], graph["cost_rate"] * 8760) == pytest.approx(
        (own["availability"], own["spend"])
    )


@pytest.mark.parametrize("flags", [(), ("--excel",)])
def test_the_example_plans_as_it_is_and_is_never_written_over(tmp_path, flags):
    assert run("init", tmp_path / "plant", *flags).status == 0
    assert run("check", tmp_path / "plant").status == 0
    answer = run("plan", tmp_path / "plant", "--json", "--out", tmp_path / "out").json
    assert (answer["status"], answer["warnings"], bool(answer["schedule"]["jobs"])) == ("optimal", [], True)
    assert {"report.html", "plan.xlsx", "plan.csv"} <= {path.name for path in (tmp_path / "out").iterdir()}
    assert "already holds" in run("init", tmp_path / "plant").err


def test_flags_override_the_case():
    done = run("plan", DRIVES, "--budget", "40 000", "--intervals", "max_availability", "--json")
    assert (done.status, done.json["status"]) == (3, "infeasible")


@pytest.mark.parametrize(
    "flags",
    [
        ("--budget", "-5"),
        ("--budget", "nan"),
        ("--budget", "1;2"),
        ("--objective", "uptime"),
        ("--time-limit", "0"),
    ],
)
def test_a_bad_setting_names_its_flag(flags):
    done = run("plan", DRIVES, *flags)
    assert (done.status, done.err.startswith(flags[0])) == (2, True)


@pytest.mark.parametrize("command", ["check", "plan", "evaluate"])
def test_every_problem_is_listed_at_once_with_its_place(tmp_path, command):
    (tmp_path / "assets.csv").write_text(
        "id,shape,scale,hidden_share\npump,2,-100,0\nfan,2,900,15\nmill,NaN,900,0\nbelt,2,900,0\nbelt,2,800,0\n"
    )
    (tmp_path / "repairs.csv").write_text("name,cost\nmend,5\n")
    (tmp_path / "case.yaml").write_text(
        "format: 1\nassets: assets.csv\nrepairs: repairs.csv\ntasks: [{name: service, duration: 1, "
        "cost: 1}]\n"
        "policies:\n  - {name: planned, cycle: [servise]}\n"
    )
    done = run(command, tmp_path, "--json")
    places = {
        (each["row"], each["column"]) for each in done.json["problems"] if each["file"].endswith("assets.csv")
    }
    assert (done.status, places) == (2, {(2, "scale"), (3, "hidden_share"), (4, "shape"), (6, "id")})
    assert all(words in done.words for words in ("duration", 'Did you mean "service"', "line 6"))


@pytest.mark.parametrize("command", ["check", "plan"])
def test_an_asset_with_no_viable_strategy_is_bad_input(tmp_path, command):
    lines = [line for line in DRIVES.read_text().splitlines() if "cycle: [" not in line or "[]" in line]
    (tmp_path / "case.yaml").write_text("\n".join(lines))
    done = run(command, tmp_path)
    assert (done.status, done.err.count("has no viable strategy")) == (2, 5)


@pytest.mark.parametrize("command", ["check", "plan"])
def test_a_pin_to_a_strategy_that_is_not_viable_is_bad_input(tmp_path, command):
    (tmp_path / "case.yaml").write_text(
        DRIVES.read_text().replace("id: crane,", "id: crane, pinned_policy: no maintenance,")
    )
    done = run(command, tmp_path)
    assert (done.status, "pinned_policy" in done.err, "never found" in done.err) == (2, True, True)


@pytest.mark.parametrize("command", ["plan", "evaluate", "compare"])
def test_outputs_beside_the_inputs_leave_them_as_they_were(tmp_path, command):
    shutil.copytree(MILL, tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run(command, tmp_path, "--out", tmp_path).status == 0
    assert before == {path: path.read_bytes() for path in before}


ONE_ASSET = """
format: 1
assets: [{id: a, shape: 2.5, scale: 1000}]
tasks: [{name: service, duration: 1, cost: 2}]
repairs: [{name: swap, duration: 5, cost: 5}]
policies: [{name: planned, cycle: [service], min_interval: 0}]
strategy_sets: [{name: only planned, policies: [planned]}]
"""


def test_a_least_interval_of_zero_is_no_bound(tmp_path):
    (tmp_path / "case.yaml").write_text(ONE_ASSET)
    (row,) = run("evaluate", tmp_path, "--json").json["strategies"]
    assert row["interval"] == pytest.approx(493.047)


def test_compare_takes_the_same_overrides_as_plan(tmp_path):
    (tmp_path / "case.yaml").write_text(ONE_ASSET)
    flags = ("--intervals", "min_cost", "--method", "least_element", "--json")
    (planned,) = run("plan", tmp_path, *flags).json["steps"][0]["assets"]
    (compared,) = run("compare", tmp_path, *flags).json["sets"][0]["assets"]
    assert compared["interval"] == pytest.approx(planned["interval"]) and planned["interval"] > 600
