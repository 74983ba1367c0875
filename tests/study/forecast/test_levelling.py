import itertools
import math

import numpy as np
import pytest
from scipy import integrate

from maintopt.fleet import levelling
from maintopt.solver import Status
from maintopt.strategy.forecast.amounts import SPEND
from maintopt.study.forecast.moves import options_of
from maintopt.study.forecast.run import fleet_of, forecast
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared
from tests.study.forecast.fleets import BELT, NEW_BELT, reference, with_routines

pytestmark = pytest.mark.usefixtures("few_runs")
FORCE = math.log(1.05)


def worth(age, renewed_at, then):
    """The present value of an asset of this age, if a new one is worth `then`."""

    def survival(at):
        return math.exp((age / 12) ** 3 - (at / 12) ** 3 - FORCE * (at - age))

    failing, _ = integrate.quad(lambda at: survival(at) * 3 * at**2 / 12**3, age, renewed_at)
    return failing * (6000 + then) + survival(renewed_at) * (1000 + then)


def test_a_moves_cost_and_risk_are_those_of_the_closed_form():
    plan = choose(*prepared(reference([2.5])))
    best = plan.steps[0].rows[0].interval / 8760
    new = worth(0, best, 0) / (1 - worth(0, best, 1) + worth(0, best, 0))
    options = options_of(fleet_of(plan, 10), False)
    assert options.shift.tolist() == [-2, -1, 1, 2] and set(options.year) == {4}
    for shift, cost, risk, spend in zip(
        options.shift, options.cost, options.failures, options.course.amounts[SPEND], strict=True
    ):
        assert cost == pytest.approx(worth(2.5, best + shift, new) - worth(2.5, best, new), rel=2e-3)
        before, after = (math.exp((2.5 / 12) ** 3 - (at / 12) ** 3) for at in (best, best + shift))
        assert risk == pytest.approx(before - after, rel=1e-4)
        assert spend[:6].argmax() + 1 == 4 + shift


def test_a_routines_move_costs_what_a_policys_does_under_minimal_repair():
    policy = reference([2.5], {"interval": "5 y"})
    policy["repairs"][0]["renewal"] = 0
    mode = BELT | {"scale": "12 y", "repair_renewal": 0, "repair_duration": 0, "repair_cost": 6000}
    routine = NEW_BELT | {"interval": "5 y", "duration": 0, "cost": 1000}
    listed = with_routines([mode], [routine], {"age": "2.5 y", "failure_cost": 0}, discount_rate=0.05)
    one, other = (options_of(fleet_of(choose(*prepared(each)), 9), False) for each in (policy, listed))
    assert one.failures == pytest.approx((((5 + one.shift) / 12) ** 3 - (5 / 12) ** 3), rel=1e-4)
    assert other.cost == pytest.approx(one.cost, abs=0.5) and other.failures == pytest.approx(
        one.failures, rel=2e-3
    )
    assert other.course.amounts[SPEND] == pytest.approx(one.course.amounts[SPEND], abs=10)


@pytest.mark.parametrize("budget", [1900, 1750, 1400])
def test_the_levelling_equals_enumeration(budget):
    result = forecast(reference([0, 4, 4, 5, 9], budget=budget), 8)
    fleet, found = result.outlook.fleet, result.levelling
    options, spend = options_of(fleet, False), fleet.course.amounts[SPEND]
    choices = [
        [(0.0, spend[asset]), *zip(options.cost[own], options.course.amounts[SPEND][own], strict=True)]
        for kind, members in enumerate(options.members)
        for own in [options.kind == kind]
        for asset in members
    ]
    every = [
        (sum(cost for cost, _ in each), sum(own for _, own in each).max())
        for each in itertools.product(*choices)
    ]
    least_peak = min(peak for _, peak in every)
    assert found.status is (Status.OPTIMAL if least_peak <= budget else Status.INFEASIBLE)
    assert found.shortfall == pytest.approx(max(least_peak - budget, 0), rel=0.1)
    assert found.cost == pytest.approx(min(cost for cost, peak in every if peak <= budget + found.shortfall))
    assert max(found.spend) <= budget + found.shortfall
    assert [year.over_budget for year in result.years] == (spend.sum(axis=0) > budget).tolist()
    assert ("Ask for" in result.summary()) == bool(found.shortfall)


def test_no_renewal_is_deferred_past_its_max_interval():
    result = forecast(reference(policy={"max_interval": "6 y"}, budget=1900), 8)
    assert result.levelling.moves and all(move.to_year < move.from_year for move in result.levelling.moves)


def test_a_departments_budget_is_levelled_too():
    case = reference([4.2, 4.3, 4.4], department_budgets=[{"department": "east", "budget": 1400}])
    for asset in case["assets"][:2]:
        asset["department"] = "east"
    result = forecast(case, 4)
    assert 'passes the budget of "east" in year 2' in result.summary()
    assert [move.asset in ("a0", "a1") for move in result.levelling.moves] == [True]


def test_a_large_program_is_cut_to_a_core_and_keeps_a_true_bound(monkeypatch):
    rng = np.random.default_rng(0)
    change = np.zeros((4, 120))
    change[0], change[1 + np.arange(120) % 3, np.arange(120)] = -1, 1
    problem = levelling.Levelling(
        rng.random(120), change, np.array([-12.0, 5, 5, 5]), np.arange(120) // 3, np.ones(40, int)
    )
    whole = levelling.level(problem, 10)
    monkeypatch.setattr(levelling, "_CORE", 20)
    cut = levelling.level(problem, 10)
    assert (change @ cut.taken <= problem.room).all()
    assert problem.harm @ cut.taken * (1 - cut.gap) <= problem.harm @ whole.taken + 1e-9
    assert cut.status is Status.OPTIMAL


def test_no_move_takes_an_asset_below_its_availability():
    case = reference([4.2, 4.3, 2.5], {"interval": "5 y"}, budget=2200, fleet_availability=0.9)
    case["repairs"][0]["duration"] = 2000
    free = forecast(case, 6)
    assert any(move.to_year > move.from_year for move in free.levelling.moves)
    assert "not checked against the fleet availability" in free.summary()
    case["plan"]["min_availability"] = 0.996  # it is 0.9968 in the long run, and 0.991 at an age of 5
    assert all(move.to_year < move.from_year for move in forecast(case, 6).levelling.moves)


def test_a_program_above_the_core_is_proven_by_its_reduced_costs(monkeypatch):
    rng = np.random.default_rng(3)
    change = np.outer([-1, 1], rng.uniform(5, 10, 60))
    problem = levelling.Levelling(
        rng.uniform(1, 30, 60), change, np.array([-12.0, 30]), np.arange(60), np.ones(60, int)
    )
    whole = levelling.level(problem, 10)
    monkeypatch.setattr(levelling, "_CORE", 20)
    cut = levelling.level(problem, 10)
    assert cut.taken.tolist() == whole.taken.tolist() and cut.gap <= 1e-6
