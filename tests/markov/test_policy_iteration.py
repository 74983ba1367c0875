"""Variants: enumeration, and policy iteration against it."""

import itertools

import numpy as np
import pytest

from maintopt.study.model.run import load_model, solve_model
from maintopt.study.model.strategies import ranked_strategies
from tests.markov.graphs import age_replacement, graph, random_graph
from tests.support import CASES


def figure(strategy, goal):
    return strategy.cost_rate if goal == "cost" else strategy.unavailability


@pytest.mark.parametrize("goal", ["availability", "cost"])
@pytest.mark.parametrize("seed", range(6))
def test_policy_iteration_equals_enumeration(seed, goal):
    model = load_model(random_graph(seed, 5, variants=3))
    listed, (iterated,) = ranked_strategies(model, goal), ranked_strategies(model, goal, most=1)
    assert len(listed) == 3**5
    assert figure(iterated, goal) == pytest.approx(min(figure(one, goal) for one in listed), rel=1e-10)


@pytest.mark.parametrize("seed", range(25))
def test_policy_iteration_with_closed_classes_and_instant_moves(seed):
    rng = np.random.default_rng(seed)
    exits = [
        (
            f"s{a}",
            f"s{b}",
            {"variant": variant, "cost": rng.uniform(0, 9), "probability": share, "after": time},
        )
        for a in range(5)
        for variant in "xy"
        for b, share, time in zip(
            rng.integers(max(a - 1, 0), 6, size=2),
            (0.3, 0.7),
            (rng.choice([0.0, 1.0]), rng.uniform(1, 9)),
            strict=True,
        )
    ]
    model = load_model(graph(["s0", "s2", "s4"], *exits))
    for goal in ("availability", "cost"):
        best = [figure(ranked_strategies(model, goal, most)[0], goal) for most in (1, 1000)]
        assert best[0] == pytest.approx(best[1], rel=1e-10)


@pytest.mark.parametrize("goal", ["availability", "cost"])
def test_policy_iteration_with_a_free_time(goal):
    model = load_model(CASES / "drive-complex")
    listed, iterated = (ranked_strategies(model, goal, most)[0] for most in (9, 1))
    assert iterated.variants == listed.variants
    assert iterated.times == pytest.approx(listed.times, rel=1e-6)


def test_each_listed_strategy_equals_its_own_graph():
    file = random_graph(9, 3, variants=2)
    strategies = solve_model(file, optimise="cost").to_dict()["strategies"]
    assert sorted(tuple(one["variants"].values()) for one in strategies) == list(
        itertools.product(["v0", "v1"], repeat=3)
    )
    assert [one["cost_rate"] for one in strategies] == sorted(one["cost_rate"] for one in strategies)
    for one in strategies:
        rows = [row for row in file["transitions"] if one["variants"][row["from"]] == row["variant"]]
        alone = solve_model({**file, "transitions": rows}).to_dict()
        assert (one["availability"], one["cost_rate"]) == pytest.approx(
            (alone["availability"], alone["cost_rate"])
        )


def test_past_the_limit_the_best_is_still_found():
    # Each of 40 faults is mended by the quicker of two ways, which alternate.
    faults = [("w", f"f{k}", {"rate": 1e-4}) for k in range(40)]
    ways = [
        (f"f{k}", "w", {"variant": way, "after": 2 + (k + n) % 2})
        for k in range(40)
        for n, way in enumerate("ab")
    ]
    result = solve_model(graph(["w"], *faults, *ways)).to_dict()
    assert result["strategy_count"] == 2**40
    assert "".join(result["variants"].values()) == "ab" * 20
    assert result["availability"] == pytest.approx(1 / (1 + 40 * 2e-4))
    assert "policy iteration" in " ".join(result["method"])


def test_a_large_graph_with_a_free_time_lists_fewer():
    file = age_replacement()
    for k in range(40):
        file["states"].append({"name": f"spare {k}"})
        ways = [{"variant": way, "after": 1} for way in "ab"] if k < 5 else [{"after": 1}]
        file["transitions"] += [{"from": f"spare {k}", "to": "working", **way} for way in ways]
    result = solve_model(file).to_dict()
    assert "Past 30 strategies" in " ".join(result["method"])
    assert result["parameters"]["interval"] == pytest.approx(493.047, abs=5e-4)
