import math

import numpy as np
import pytest

from maintopt.fleet.multipliers import find_prices
from tests.fleet.fleets import KINDS, allowed_plans, plant, small, table, whole_program


@pytest.mark.parametrize("kind", KINDS, ids="+".join)
def test_no_plan_beats_the_bound_and_its_options_reduced_costs(kind):
    for seed in range(100, 120):
        problem = small(seed, *kind)
        prices = find_prices(problem)
        assert (prices.multipliers >= 0).all() and prices.feasible == math.isfinite(prices.bound)
        for taken, objective in allowed_plans(problem):
            assert (
                prices.bound + prices.reduced_cost[taken > 0].max()
                <= objective + 1e-8 * problem.objective.max()
            )


@pytest.mark.parametrize(
    "fleet",
    [
        {"assets": 100},
        {"assets": 100, "lines": 3, "departments": 4},
        {"assets": 60, "ties": 12, "departments": 3},
        {"assets": 20, "steps": 4, "change_cost": 2},
    ],
    ids=str,
)
def test_the_bound_is_that_of_the_linear_program(fleet):
    problem = plant(**fleet)
    assert find_prices(problem).bound == pytest.approx(whole_program(problem, integer=False), rel=1e-6)


def test_the_price_is_the_rate_of_the_last_trade():
    # The first asset gains 2 a unit of money and is served first; the second gains 0.5 and gets half.
    prices = find_prices(table([[(30, 0), (10, 10)], [(20, 0), (10, 20)]], [20]))
    assert (prices.multipliers[0], prices.bound) == pytest.approx((0.5, 25))


def test_the_parts_of_a_priced_cost_add_up_to_the_bound():
    problem = plant(40, groups=3)
    prices = find_prices(problem)
    charge = prices.group_charge(problem.asset, problem.unavailability)
    priced = (problem.objective + prices.multipliers @ problem.use + charge).reshape(40, -1)
    assert np.any(charge) and priced.min(axis=1).sum() - prices.allowance == pytest.approx(prices.bound)
