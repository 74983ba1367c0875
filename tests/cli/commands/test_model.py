"""`maintopt model`."""

import csv
import json
import re

import pytest

from maintopt.study.model.run import solve_model
from tests.browser import chromium, tab  # noqa: F401
from tests.markov.graphs import age_replacement, graph, two_state
from tests.running import run
from tests.support import CASES

POWER, DRIVE = CASES / "power-block", CASES / "drive-complex"


@pytest.fixture
def saved(tmp_path):
    def save(file):
        (tmp_path / "model.yaml").write_text(json.dumps(file), encoding="utf-8")
        return tmp_path / "model.yaml"

    return save


def test_the_power_block_gives_its_published_shares():
    result = run("model", POWER, "--at", "0,1 d", "--json").json
    published = [0.673, 0.017, 0.080, 0.071, 0.0035, 0.156]
    assert [state["share"] for state in result["states"]] == pytest.approx(
        [s / 1.0005 for s in published], rel=1e-6
    )
    assert result["availability"] == pytest.approx(0.69 / 1.0005, rel=1e-6)
    assert [moment["time"] for moment in result["transient"]] == [0, 24]
    assert result["transient"][0]["probabilities"]["operating"] == 1
    assert "assumed" in run("model", POWER).words


def test_the_station_is_two_of_three_blocks():
    one = 0.69 / 1.0005
    for flags in ([], ["--full"]):
        result = run("model", POWER / "station.yaml", *flags, "--json").json
        assert result["availability"] == pytest.approx(3 * one**2 - 2 * one**3, rel=1e-6)


def test_a_sweep_finds_the_best_interval_at_each_figure(saved):
    sweep = run("model", saved(age_replacement()), "--sweep", "service=0..2 h by 60 min, 5", "--json").json[
        "sweep"
    ]
    assert [row["parameters"]["service"] for row in sweep] == [0, 1, 2, 5]
    assert "No best interval" in sweep[0]["note"]
    assert sweep[1]["parameters"]["interval"] == pytest.approx(493.047, abs=5e-4)
    assert sweep[2]["availability"] == solve_model(age_replacement(service=2)).to_dict()["availability"]
    assert sweep[3]["parameters"]["interval"] is None


def test_a_sweep_of_two_figures(saved):
    file = {**two_state("failure", "repair"), "parameters": {"failure": 1, "repair": 1}}
    flags = ["--sweep", "failure=1 per year,0.01", "--sweep", "repair=0.1..1.1"]
    sweep = run("model", saved(file), *flags, "--json").json["sweep"]
    expected = [f / (f + r / 10) for f in (1 / 8760, 0.01) for r in range(1, 12)]
    assert [row["unavailability"] for row in sweep] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--at", "-5"], "--at"),
        (["--at", "soon"], "--at"),
        (["--at", "nan"], "--at"),
        (["--at", "1,000"], "Write thousands without one"),
        (["--at", "1,,2"], "A figure is missing"),
        (["--at", "0..1e9 by 1e-9"], "more than 1,000 figures"),
        (["--at", "1e20"], "too late"),
        (["--start", "workin"], 'Did you mean "working"'),
        (["--optimise", "profit"], "availability or cost"),
        (["--sweep", "life"], "names no figures"),
        (["--sweep", "lif=1"], 'Did you mean "life"'),
        (["--sweep", "life=9..1"], "no rising range"),
        (["--sweep", "life=0"], "not above 0"),
        (["--sweep", "life=1", "--sweep", "life=2"], "swept twice"),
        (["--sweep", "life=1..99 by 1", "--sweep", "round=1..99 by 1"], "limit is 1,000"),
        (["--sweep", "life=1", "--sweep", "round=1", "--sweep", "interval=1"], "one or two"),
        (["--full"], "no components"),
        (["--export", "png"], "mermaid or dot"),
        (["--export", "dot", "--at", "1"], "solves nothing"),
    ],
)
def test_bad_options_are_explained(flags, words):
    done = run("model", DRIVE, *flags)
    assert done.status == 2
    assert words in done.words


def test_the_course_needs_a_start(saved):
    path = saved({**two_state(1, 3), "start": None})
    assert "as in start: up" in run("model", path, "--at", "1").words
    assert (
        run("model", path, "--at", "0", "--start", "down", "--json").json["transient"][0]["availability"] == 0
    )


@pytest.mark.parametrize(
    "file",
    [
        {"format": 1, "start": "a", "states": [{"name": "a", "up": True}]},
        {"format": 1, "start": "a", "states": [{"name": "a"}]},
        graph(["a"], ("a", "b", {"shape": 2, "scale": 10})),
        graph(["a", "b"], ("a", "b", {"rate": 1}), ("b", "a", {"rate": 1})),
        age_replacement(shape=1),
        graph(
            ["=1+1"],
            ("=1+1", "Time", {"rate": 1}),
            *(("Time", "=1+1", {"variant": v, "rate": 2}) for v in ("<b>", "[/]")),
        ),
        two_state(1e-90, 1e90),
    ],
)
def test_odd_graphs_are_reported_in_full(saved, tmp_path, file):
    done = run("model", saved(file), "--at", "0,5", "--out", tmp_path / "out")
    assert done.status == 0, done.err
    assert not re.search(r"\b(nan|inf)\b", done.out)


def test_diagrams_keep_names_as_text(saved):
    odd = 'end"] --> <b>&\\'
    path = saved(
        graph(["up"], ("up", odd, {"shape": 2, "scale": "1 d"}), (odd, "up", {"probability": 1, "after": 4}))
    )
    mermaid, dot = (run("model", path, "--export", form).out for form in ("mermaid", "dot"))
    assert 's1("end#34;#93; --#62; #60;b#62;#38;#92;")' in mermaid
    assert 's0 -->|"weibull, shape 2, scale 24 h"| s1' in mermaid
    assert r's1 [label="end\"] --> <b>&amp;\\"' in dot
    assert 's1 -> s0 [label="100%, after 4 h"]' in dot
    assert 'label="firm output: 2 of 3"' in run("model", POWER / "station.yaml", "--export", "dot").out


@pytest.mark.browser
def test_the_report_and_its_files(tmp_path, tab):  # noqa: F811
    done = run("model", DRIVE, "--at", "1y", "--sweep", "full_service=2,8", "--out", tmp_path)
    assert "The best of 9 strategies for availability is service: express, repair: block." in done.words
    with (tmp_path / "states.csv").open(encoding="utf-8") as table:
        assert sum(float(row["share"]) for row in csv.DictReader(table)) == pytest.approx(1)
    assert (tmp_path / "graph.dot").read_text(encoding="utf-8").startswith("digraph")
    text = tab.open_report(tmp_path / "report.html").inner_text("body")
    for title in (
        "Downtime against interval",
        "Availability over time",
        "Best interval against full_service",
    ):
        assert title in text
