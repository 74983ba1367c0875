"""Plans for small lines against every combination."""

import functools

import numpy as np
import pytest

from maintopt.fleet.line import search
from maintopt.study.plan.run import choose
from tests.study.cases import case_of
from tests.study.lines.cases import every_plan, random_line

GOALS = ("cost", "downtime")
LIMITS = ("crew_hours", "budget", "fleet_availability", "line", "b")


@functools.cache
def listed(seed, free_downtime=False):
    return every_plan(random_line(seed, {"downtime_cost": 0} if free_downtime else {}))


def limited(seed, goal, kind, free_downtime=False):
    """A case whose limit lies between the least that can be had and what the best plan uses."""
    figures, data = listed(seed, free_downtime), random_line(seed, objective=goal)
    data["plan"]["lines"][0] |= {"downtime_cost": 0} if free_downtime else {}
    if kind == "none":
        return data, figures[goal].min()
    sign = -1 if kind in ("line", "b", "fleet_availability") else 1
    values = sign * figures["spend" if kind == "budget" else kind]
    most = 0.55 * values.min() + 0.45 * values[figures[goal].argmin()]
    most += 1e-7 * abs(most)
    setting = {
        "line": "min_availability",
        "b": "min_availability",
        "restoration_time": "max_restoration_time",
    }
    holder = {"line": data["plan"]["lines"][0], "b": data["assets"][2]}.get(kind, data["plan"])
    holder[setting.get(kind, kind)] = float(sign * most)
    return data, figures[goal][values <= most].min()


def assert_best(data, least):
    result = choose(case_of(data))
    assert result.status == "optimal"
    assert result.total == pytest.approx(least, rel=2e-6)
    assert result.total_bound <= least * (1 + 1e-8)


@pytest.mark.parametrize(("number", "kind"), list(enumerate(LIMITS)))
def test_a_line_within_a_limit_is_the_best_of_all(number, kind):
    assert_best(*limited(number % 2, GOALS[number % 2], kind))


def test_the_least_restoration_time_within_a_budget():
    assert_best(*limited(1, "restoration_time", "budget"))


@pytest.mark.parametrize(
    ("seed", "kind", "free_downtime"), [(1, "line", False), (0, "b", False), (1, "none", True)]
)
def test_the_integer_program_alone_finds_the_best(monkeypatch, seed, kind, free_downtime):
    """Where downtime is free a longer stop would seem to save money, so stops must not stretch."""
    monkeypatch.setattr(search, "_WORTH_LISTING", 0)
    monkeypatch.setattr(search.local_search, "explore", lambda line, goal, start: start)
    monkeypatch.setattr(search.local_search, "descend", lambda line, goal, start: start)
    data, least = limited(seed, "cost", kind, free_downtime)
    assert_best(data, least)


@pytest.mark.parametrize(("seed", "listing"), [(0, True), (1, False)])
def test_the_bound_from_the_other_assets_holds_and_is_close(monkeypatch, seed, listing):
    """One price for the budget may mix two rhythms of stops. Near-best combinations are not listed here."""
    monkeypatch.setattr(search, "close_to", lambda *_: None)
    monkeypatch.setattr(search, "_WORTH_LISTING", 10**9 * listing)
    figures, most = listed(seed), listed(seed)["spend"][listed(seed)["cost"].argmin()]
    for budget in np.linspace(figures["spend"].min(), most, 4)[1:3]:
        result = choose(case_of(random_line(seed, objective="cost", budget=float(budget), gap=0.002)))
        least = figures["cost"][figures["spend"] <= budget].min()
        assert 0.99 * least <= result.total_bound <= least * (1 + 1e-8)
        assert result.total == pytest.approx(least, rel=0.002)


def test_the_least_budget_is_that_of_the_cheapest_combination():
    result = choose(case_of(random_line(1, budget=1000)))
    assert result.status == "infeasible"
    assert result.least_budget == pytest.approx(listed(1)["spend"].min(), rel=1e-4)


def test_each_step_of_an_ageing_line_is_the_best_for_its_hazard():
    data = random_line(0, objective="cost", steps=2, gap=0) | {"intensity": [{"step": 2, "factor": 3}]}
    steps = choose(case_of(data)).steps
    least = [listed(0)["cost"].min(), every_plan(data, 3.0)["cost"].min()]
    assert np.allclose([step.objective for step in steps], least, rtol=2e-6)


def with_rivals_for_the_budget(seed, share):
    """Beside the line, three assets with options far apart. With it, the least cost by enumeration."""
    rng, figures = np.random.default_rng(seed), listed(seed % 2)
    data, spend, cost = random_line(seed % 2, objective="cost"), figures["spend"], figures["cost"]
    order = np.argsort(spend)
    kept = order[cost[order] == np.minimum.accumulate(cost[order])]
    spend, cost, data["options"] = spend[kept], cost[kept], []
    span, worth = np.ptp(spend), np.ptp(cost[len(cost) // 4 :])
    for name in "xyz":
        money, loss = np.sort(rng.uniform(0, span / 2, 3)), np.sort(rng.uniform(0, worth, 3))[::-1]
        data["assets"].append({"id": name})
        data["options"] += [
            {"asset": name, "policy": str(at), "spend": money[at], "loss": loss[at], "availability": 0.99}
            for at in range(3)
        ]
        spend, cost = np.add.outer(spend, money).ravel(), np.add.outer(cost, money + loss).ravel()
    data["plan"]["budget"] = budget = float(spend.min() + share * (spend[cost.argmin()] - spend.min()))
    return data, cost[spend <= budget].min()


@pytest.mark.parametrize(("seed", "share"), [(0, 0.3), (1, 0.6)])
def test_branching_on_the_other_assets_proves_the_best(monkeypatch, seed, share):
    monkeypatch.setattr(search, "close_to", lambda *_: None)
    assert_best(*with_rivals_for_the_budget(seed, share))
