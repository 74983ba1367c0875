import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from maintopt.solver import Status
from maintopt.system import sizing
from maintopt.system.adequacy import Load
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.sizing import Goal, fewest_spares, place_spares
from tests.system.oracle import group, series, unit

MOST, MISSION = 3, 100.0


def stage_value(rate, count, measure, cold):
    """One of `count` needed, in closed form, with repairs of 100 h and crews for all."""
    worn = rate * MISSION
    if measure == "reliability" and cold:
        return math.exp(-worn) * sum(worn**n / math.factorial(n) for n in range(count))
    if measure == "reliability":
        return 1 - (1 - math.exp(-worn)) ** count
    if cold:
        weights = [worn**n / math.factorial(n) for n in range(count + 1)]
        return 1 - weights[-1] / sum(weights)
    return 1 - (worn / (1 + worn)) ** count


@pytest.mark.parametrize("cold", [False, True])
@pytest.mark.parametrize("measure", ["availability", "reliability"])
@pytest.mark.parametrize("seed", range(3))
def test_placing_equals_brute_force(seed, measure, cold):
    rng = np.random.default_rng(seed)
    rates, prices = 10 ** rng.uniform(-4.5, -2.5, 4), rng.integers(1, 20, 4) * 1000.0 ** (seed - 1)
    repair, mission = (100.0, None) if measure == "availability" else (None, MISSION)
    line = series(*(unit(rate, repair, cost=price) for rate, price in zip(rates, prices, strict=True)))
    placings = [
        (
            prices @ added,
            math.prod(stage_value(r, n + 1, measure, cold) for r, n in zip(rates, added, strict=True)),
        )
        for added in itertools.product(range(MOST + 1), repeat=4)
    ]
    goal = Goal(measure, mission=mission, most=MOST, standby_factor=float(not cold))
    values = sorted(value for _, value in placings)
    for target in (values[60] + 1e-11, values[240] + 1e-11):
        least = min(cost for cost, value in placings if value >= target)
        found = place_spares(line, replace(goal, target=target))
        assert (found.status, found.cost) == (Status.OPTIMAL, pytest.approx(least))
        short = place_spares(line, replace(goal, target=target, budget=least * 0.999))
        assert (short.status, short.least_cost) == (Status.INFEASIBLE, pytest.approx(least))
    for budget in prices.sum() * np.array([0.0, 0.5, 2.1]):
        best = max(value for cost, value in placings if cost <= budget * (1 + 1e-12))
        found = place_spares(line, replace(goal, budget=budget))
        assert found.status == Status.OPTIMAL and found.cost <= budget * (1 + 1e-12)
        assert -math.expm1(-found.loss) == pytest.approx(1 - best, rel=1e-7)


def test_a_target_far_below_the_solvers_tolerance_is_met():
    line = series(unit(1e-4, 1.0, name="a", cost=1), unit(1e-3, 1.0, name="b", cost=1))
    found = place_spares(line, Goal("availability", 1 - 1.5e-12))
    assert [choice.added for choice in found.chosen] in ([2, 4], [3, 3])
    assert found.loss <= 1.5e-12


@pytest.mark.parametrize("have", [2, 4, 30])
@pytest.mark.parametrize("target", [0.8, 0.972, 0.9721, 0.999999])
def test_the_fewest_spares_equal_brute_force(target, have):
    fewest = next(n for n in range(2, 99) if 1 - 0.1**n - n * 0.9 * 0.1 ** (n - 1) >= target - 1e-15)
    found = fewest_spares(group(unit(1, 1 / 9, have), needed=2), Goal("availability", target))
    assert (found.status, found.chosen[0].added, found.chosen[0].spares) == (
        "optimal",
        fewest - have,
        fewest - 2,
    )


def test_spares_for_a_mean_life_and_for_a_load():
    cold = group(unit(0.001), standby_factor=0.0)
    assert fewest_spares(cold, Goal("mean_life", 4000)).chosen[0].added == 3
    station = group(unit(1, 1 / 9, 1, 10, "small", cost=1), unit(1, 1 / 9, 1, 20, "large", cost=5))
    goal = Goal("lole", 1.5, load=Load(np.array([20.0]), 100.0))
    assert [(c.unit, c.added) for c in fewest_spares(station, goal).chosen] == [("large", 1)]
    assert [(c.unit, c.added) for c in fewest_spares(station, replace(goal, budget=4)).chosen] == [
        ("small", 2)
    ]
    assert fewest_spares(station, replace(goal, budget=1)).least_cost == 2


def test_no_spares_make_up_for_a_poor_switch():
    pair = group(unit(0.01), standby_factor=0.0, switch=0.5)
    found = fewest_spares(pair, Goal("reliability", 0.7, mission=100))
    assert found.status == Status.INFEASIBLE
    assert math.exp(-found.loss) == pytest.approx(math.exp(-0.5))
    wasted = place_spares(series(unit(0.01, cost=1)), Goal("reliability", mission=100, budget=9, switch=0.0))
    assert wasted.cost == 0


def test_an_option_without_a_method_leaves_the_answer_unproven(monkeypatch):
    real = sizing._choice

    def limited(stage, index, added, goal):
        if stage.name == "cheap" and added > 1:
            raise TooLarge("Too many states.")
        return real(stage, index, added, goal)

    monkeypatch.setattr(sizing, "_choice", limited)
    line = series(unit(1, 0.1, name="cheap", cost=1), unit(1, 0.1, name="dear", cost=100))
    found = place_spares(line, Goal("availability", 0.99))
    assert (found.status, found.cost, found.untried) == (Status.FEASIBLE, 201, "Too many states.")
    assert place_spares(line, Goal("availability", 0.999)).status == Status.NO_SOLUTION
    assert place_spares(line, Goal("availability", 0.9)).status == Status.OPTIMAL


def test_stages_that_share_crews_are_refused():
    with pytest.raises(NoMethod, match="crews of its own"):
        place_spares(series(unit(1, 0.1, cost=1), crews=1), Goal("availability", 0.99))
