import math

import pytest

from maintopt.fleet import dantzig_wolfe
from maintopt.fleet.assign import assign
from maintopt.fleet.multipliers import find_prices
from maintopt.fleet.relaxation import Relaxation
from tests.fleet.fleets import brute_force, plant, small, whole_program


def rounds_of(problem):
    def solve(part, gap, start):
        return assign(part, gap=gap, time_limit=None, start=start)

    prices = find_prices(problem)
    rounds = list(
        dantzig_wolfe.dantzig_wolfe(Relaxation(problem), prices.multipliers, prices.bound, 0.0, None, solve)
    )
    plans = [problem.worth(taken) for _, taken in rounds if taken is not None and problem.allows(taken)]
    return prices.bound, [bound for bound, _ in rounds], min(plans, default=math.inf)


@pytest.mark.parametrize("kind", [("groups",), ("groups", "ties", "successions")], ids="+".join)
def test_its_bounds_hold_against_brute_force(monkeypatch, kind):
    monkeypatch.setattr(dantzig_wolfe, "_FEWEST_BLOCKS", 1)
    tried = 0
    for problem in (small(seed, *kind) for seed in range(35)):
        if math.isfinite(best := brute_force(problem)):
            _, bounds, _ = rounds_of(problem)
            assert all(bound <= best + 1e-8 * problem.objective.max() for bound in bounds)
            tried += bool(bounds)
    assert tried >= 3


def test_it_closes_most_of_the_gap_that_lines_leave():
    problem = plant(80, labels=6, lines=6)
    relaxed, bounds, found = rounds_of(problem)
    best = whole_program(problem)
    assert relaxed + 0.5 * (best - relaxed) < max(bounds) <= best * (1 + 1e-8)
    assert found == pytest.approx(best, rel=1e-3)


def test_many_groups_under_one_budget_are_proven():
    problem = plant(150, labels=6, groups=10)
    answer = assign(problem, gap=1e-4, time_limit=None)
    assert answer.gap <= 1e-4 < 1 - find_prices(problem).bound / answer.objective
