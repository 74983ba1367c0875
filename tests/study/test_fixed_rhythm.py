"""A policy on a fixed rhythm, through the studies."""

import pytest

import maintopt
from maintopt.web.calculators import CALCULATORS
from tests.running import run
from tests.study.cases import case_of, one_asset

BLOCK = {"shape": "2.5", "scale": "1000", "task_cost": "1", "repair_cost": "5", "rhythm": "fixed"}
FLAGS = [word for name, value in BLOCK.items() for word in (f"--{name.replace('_', '-')}", value)]
RATE = 0.00364352 * 8760


def block(**plan):
    asset, work = {"shape": 2.5, "scale": 1000}, {"duration": 0}
    return one_asset(
        asset, work | {"cost": 1}, work | {"cost": 5}, {"rhythm": "fixed"}, objective="cost", **plan
    )


def test_block_replacement_from_flags(tmp_path):
    found = run("interval", *FLAGS, "--json", "--out", tmp_path / "out").json
    assert (found["interval"], found["spend"]) == (pytest.approx(478.5, abs=0.2), pytest.approx(RATE, 2e-6))
    assert not (tmp_path / "out" / "strategy-graph.yaml").exists()
    assert "--rhythm" in run("interval", *FLAGS[:-1], "block").words


def test_the_calculator_gives_the_same():
    result, _ = CALCULATORS["interval"].solve(BLOCK | {"optimise": "cost"})
    assert result.row.spend == pytest.approx(RATE, 2e-6)
    assert "even just after a repair" in result.decision()[0]


def test_todays_interval_in_a_word_is_calendar_time():
    found = run("interval", *FLAGS, "--hours-per-year", 4380, "--current-interval", "monthly", "--json").json
    assert found["current"]["interval"] == 365


def test_both_rhythms_compete_and_age_replacement_wins():
    data = block()
    data["policies"].append({"name": "by age", "cycle": ["service"]})
    fixed, by_age = maintopt.evaluate(case_of(data), optimise="cost").to_dict()["strategies"]
    assert (fixed["interval"], by_age["interval"]) == pytest.approx((478.5, 493.047), abs=0.2)
    assert maintopt.plan(case_of(data)).steps[0].rows[0].policy == "by age"


def test_a_plan_ages_and_is_borne_out_by_simulation():
    data = block(steps=2)
    data["assets"][0]["ageing"] = 1
    result = maintopt.simulate(case_of(data), runs=1000, years=2)
    first, second = (step.rows[0].interval for step in result.plan.steps)
    assert second == pytest.approx(first / 2**0.4, rel=1e-4)
    assert result.to_dict()["agrees"]
    assert result.to_dict()["years"][1]["spend"]["mean"] == pytest.approx(RATE * 2**0.4, rel=0.03)
