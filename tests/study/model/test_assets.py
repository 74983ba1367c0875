"""A state graph that stands in for an asset."""

import itertools
import json

import pytest

from maintopt.study.model.assets import graph_options
from maintopt.study.model.run import load_model
from tests.markov.graphs import age_replacement, graph
from tests.running import run
from tests.support import CASES

FIGURES = ("interval", "availability", "spend", "loss", "failures", "restoration_time")


@pytest.fixture
def twins(tmp_path):
    """One age replacement, drawn as a graph and written as an ordinary asset."""
    (tmp_path / "drawn.json").write_text(json.dumps(age_replacement(service=2, repair=30, costs=(300, 900))))
    both = {"downtime_cost": 40, "failure_cost": 500, "hours_per_year": 6000, "ageing": 0.5}
    case = {
        "format": 1,
        "assets": [
            {"id": "drawn", "model": "drawn.json", **both},
            {"id": "plain", "shape": 2.5, "scale": 1000, **both},
        ],
        "tasks": [{"name": "service", "applies_to": "plain", "duration": 2, "cost": 300}],
        "repairs": [{"name": "replace", "applies_to": "plain", "duration": 30, "cost": 900}],
        "policies": [{"name": "by age", "applies_to": "plain", "cycle": ["service"], "interval": "optimal"}],
        "plan": {"steps": 2, "intervals": "max_availability"},
    }
    (tmp_path / "case.yaml").write_text(json.dumps(case))
    return tmp_path


def assert_alike(drawn, plain):
    assert [drawn[key] for key in FIGURES] == pytest.approx([plain[key] for key in FIGURES], rel=1e-5)
    for key in ("shares", "sojourn"):
        found, expected = ({state: value or 0 for state, value in row[key].items()} for row in (drawn, plain))
        assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("goal", ["availability", "cost"])
def test_a_graph_evaluates_as_its_ordinary_twin(twins, goal):
    assert_alike(*run("evaluate", twins, "--optimise", goal, "--json").json["strategies"])


def test_a_graph_ages_as_its_ordinary_twin(twins):
    first, second = run("plan", twins, "--json").json["steps"]
    assert_alike(*second["assets"])
    assert second["assets"][0]["interval"] == pytest.approx(
        first["assets"][0]["interval"] / 1.5**0.4, rel=1e-5
    )


def test_the_drive_complex_is_planned_beside_ordinary_assets():
    case = CASES / "drive-complex"
    rows = run("evaluate", case, "--json").json["strategies"]
    own = {(row["policy"], row["repair"]) for row in rows if row["asset"] == "stand 1 drive"}
    assert own == set(itertools.product(["full", "express", "reduced"], ["element", "sub-block", "block"]))
    (step,) = run("plan", case, "--json").json["steps"]
    assert len(step["assets"]) == 5
    assert step["spend"] <= 28000 * (1 + 1e-9)
    chosen = step["assets"][0]
    drawn = run("model", case, "--sweep", f"interval={chosen['interval']!r}", "--json").json["sweep"][0]
    assert chosen["availability"] <= drawn["availability"] * (1 + 1e-12)


def test_a_strategy_that_ends_dead_is_not_viable():
    ways = [("down", to, {"variant": name, "after": 5}) for name, to in (("mend", "up"), ("scrap", "gone"))]
    mend, scrap = graph_options(load_model(graph(["up"], ("up", "down", {"mean": 95}), *ways))).rows
    assert (mend.viable, mend.availability) == (True, pytest.approx(0.95))
    assert (scrap.viable, scrap.availability) == (False, None)
    assert "never works again" in scrap.note


def test_the_spread_runs_from_frugal_to_lavish():
    model = load_model(age_replacement(service=2, repair=30, costs=(300, 900)))
    (spread,) = graph_options(model, spread=30).spread
    cheapest, best = graph_options(model, optimise="cost").rows[0], graph_options(model).rows[0]
    assert (spread[0].spend, spread[-1].availability) == pytest.approx((cheapest.spend, best.availability))
    assert len(spread) >= 30


def test_too_many_strategies_are_thinned_to_those_worth_a_price():
    faults = [("w", f"f{k}", {"rate": 1e-4}) for k in range(11)]
    ways = [
        (f"f{k}", "w", {"variant": name, "after": hours, "cost": cost * 2**k})
        for k in range(11)
        for name, hours, cost in (("slow", 9, 1), ("quick", 3, 2))
    ]
    options = graph_options(load_model(graph(["w"], *faults, *ways)))
    quick = sorted(row.repair.count("quick") for row in options.rows)
    assert (quick[0], quick[-1]) == (0, 11)
    assert len(quick) == len(set(quick)) > 6
    assert "2,048 strategies" in options.note
