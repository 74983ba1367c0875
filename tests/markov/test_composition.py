"""Independent components: the product form against their explicit chain."""

import itertools
import json
import math

import numpy as np
import pytest
from scipy import integrate, stats

from maintopt.errors import InputError
from maintopt.study.model.run import solve_model
from tests.markov.graphs import age_replacement, graph, two_state
from tests.support import pitfall

PUMP = graph(
    ["good", "worn"],
    ("good", "worn", {"rate": 0.02}),
    ("worn", "broken", {"rate": 0.05, "cost": 70}),
    ("broken", "good", {"rate": 0.3}),
)


@pytest.fixture
def compose(tmp_path):
    def write(parts, quantities=None, **more):
        rows = []
        for name, file in parts.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(file), encoding="utf-8")
            rows.append({"name": name, "model": f"{name}.json", "quantity": (quantities or {}).get(name, 1)})
        path = tmp_path / "whole.json"
        path.write_text(json.dumps({"format": 1, "components": rows, **more}), encoding="utf-8")
        return path

    return write


def explicit_chain(parts, is_up):
    """Every joint state and move, written out as one graph."""
    joint = list(itertools.product(*([state["name"] for state in part["states"]] for part in parts)))
    ups = [{state["name"] for state in part["states"] if state["up"]} for part in parts]
    moves = [
        (
            " ".join(own),
            " ".join((*own[:k], row["to"], *own[k + 1 :])),
            {"rate": row["rate"], "cost": row.get("cost", 0)},
        )
        for own in joint
        for k, part in enumerate(parts)
        for row in part["transitions"]
        if row["from"] == own[k]
    ]
    up = {
        " ".join(own) for own in joint if is_up(*(name in good for name, good in zip(own, ups, strict=True)))
    }
    states = [{"name": " ".join(own), "up": " ".join(own) in up} for own in joint]
    return {**graph(up, *moves, start=" ".join(part["start"] for part in parts)), "states": states}


@pytest.mark.parametrize("full", [False, True])
def test_composition_equals_the_explicit_chain(compose, full):
    parts = {"valve": two_state(0.01, 0.2), "pump": PUMP, "motor": {**two_state(0.03, 0.1), "start": "down"}}
    groups = [
        {"name": "pumps", "of": ["pump", "motor"], "needed": 2},
        {"name": "main", "of": ["pumps", "valve"]},
        {"name": "bypass", "of": ["motor", "valve"]},
        {"name": "supply", "of": ["main", "bypass"], "needed": 1},
    ]
    times = [0, 3, 40, 2000]
    found = solve_model(compose(parts, {"pump": 2}, groups=groups), at=times, full=full).to_dict()
    chain = explicit_chain(
        [parts["valve"], PUMP, PUMP, parts["motor"]], lambda v, a, b, m: v and (a + b + m >= 2 or m)
    )
    expected = solve_model(chain, at=times).to_dict()
    keys = [
        "availability",
        "unavailability",
        "cost_rate",
        "failure_frequency",
        "mean_up_time",
        "mean_down_time",
    ]
    for key in keys + ["mean_time_to_failure"] * full:
        assert found[key] == pytest.approx(expected[key], rel=1e-11), key
    assert found["settling_time"] == pytest.approx(expected["settling_time"], rel=1e-3)
    for ours, theirs in zip(found["transient"], expected["transient"], strict=True):
        for key in ["availability", "unavailability", "mean_availability"] + ["reliability"] * full:
            assert ours[key] == pytest.approx(theirs[key], rel=1e-9), key
    if full:
        assert [s["share"] for s in found["states"]] == pytest.approx(
            [s["share"] for s in expected["states"]]
        )
        assert found["states"][1]["name"] == "valve: up, pump 1: good, pump 2: good, motor: down"


def test_at_least_k_of_n(compose):
    given, expected = pitfall("At least k of n")
    parts = {f"u{k}": two_state(1 - up, up) for k, up in enumerate(given["availabilities"])}
    for needed, availability in zip(given["needed_working"], expected["availability"], strict=True):
        file = compose(parts, groups=[{"name": "all", "of": list(parts), "needed": needed}])
        assert solve_model(file).to_dict()["availability"] == pytest.approx(availability)


def test_many_components_need_no_matrix_and_keep_rare_digits(compose):
    file = compose({"u": two_state(1, 999)}, {"u": 100}, groups=[{"name": "bank", "of": ["u"], "needed": 85}])
    result = solve_model(file).to_dict()
    assert result["unavailability"] == pytest.approx(stats.binom.sf(15, 100, 1e-3), rel=1e-11, abs=0)
    assert result["failure_frequency"] == pytest.approx(stats.binom.pmf(15, 100, 1e-3) * 85, rel=1e-11, abs=0)
    with pytest.raises(InputError, match="Leave out full"):
        solve_model(file, full=True)


def test_a_component_with_fixed_times_over_time(compose):
    beat = graph(["on"], ("on", "off", 10), ("off", "on", 2))
    file = compose({"beat": beat, "u": two_state(0.05, 0.15)})
    early, late = solve_model(file, at=[11, 30]).to_dict()["transient"]

    def other(time):
        return 0.75 + 0.25 * math.exp(-0.2 * time)

    up = sum(integrate.quad(other, *span)[0] for span in ((0, 10), (12, 22), (24, 30)))
    assert (early["availability"], late["availability"]) == pytest.approx((0, other(30)), abs=1e-7)
    assert late["mean_availability"] == pytest.approx(up / 30, abs=1e-7)
    with pytest.raises(InputError, match='other distributions or times in "beat"'):
        solve_model(file, full=True)
    with pytest.raises(InputError, match="stay in step"):
        solve_model(compose({"beat": beat}, {"beat": 2}))


def test_components_are_optimised_and_swept(compose):
    file = compose({"drive": age_replacement(), "u": two_state(1, 9)}, {"drive": 2})
    result = solve_model(file, sweep={"drive.service": [2]}).to_dict()
    own = [solve_model(age_replacement(service=hours)).to_dict()["availability"] for hours in (1, 2)]
    assert result["parameters"]["drive.interval"] == pytest.approx(493.047, abs=5e-4)
    assert [result["availability"], result["sweep"][0]["availability"]] == pytest.approx(0.9 * np.square(own))
    assert result["components"][1]["unavailability_caused"] == pytest.approx(0.1 * own[0] ** 2)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"groups": [{"name": "g", "of": ["pumpp"]}]}, 'Did you mean "pump"'),
        ({"groups": [{"name": "g", "of": ["g"]}]}, "no group above it"),
        ({"groups": [{"name": "g", "of": ["pump"], "needed": 2}]}, "needs 2 members up, but has 1"),
        ({"groups": [{"name": "g", "of": ["pump", "pump"]}]}, "each of its members once"),
        ({"groups": [{"name": "pump", "of": ["pump"]}]}, 'are named "pump"'),
        ({"up_when": "plant"}, 'no component or group "plant"'),
        ({"start": "good"}, "no start of its own"),
        ({"components": [{"name": "loop", "model": "whole.json"}]}, "cannot be a part of another"),
        ({"components": [{"name": "a", "model": "gone.yaml"}]}, "There is no file"),
        (
            {"components": [{"name": n, "model": "pump.json", "quantity": 600} for n in "ab"]},
            "limit is 1,000",
        ),
    ],
)
def test_bad_compositions_are_explained(compose, more, words):
    with pytest.raises(InputError, match=words):
        solve_model(compose({"pump": PUMP}, **more))
