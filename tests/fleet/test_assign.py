import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from maintopt import progress
from maintopt.fleet.assign import assign
from maintopt.fleet.multipliers import find_prices
from maintopt.fleet.problem import GroupLimit
from maintopt.solver import Status
from tests.fleet.fleets import KINDS, allowed_plans, brute_force, plant, small, table, whole_program
from tests.support import pitfall

# Too large for brute force, and large enough that the solver sees only a core.
MIDDLING = [
    {"assets": 30, "intervals": 4},
    {"assets": 6, "intervals": 8, "copies": 50},
    {"assets": 40, "types": 4},
    {"assets": 40, "ties": 8, "departments": 2},
    {"assets": 40, "lines": 2, "departments": 2},
    {"assets": 12, "steps": 3},
    {"assets": 8, "labels": 6, "intervals": 3, "steps": 3, "change_cost": 2},
]


def exact(problem, **more):
    return assign(problem, **{"gap": 0, "time_limit": None} | more)


@pytest.mark.parametrize("kind", KINDS, ids="+".join)
def test_small_fleets_equal_brute_force(kind):
    statuses = set()
    for seed in range(40):
        problem = small(seed, *kind)
        plans, answer = allowed_plans(problem), exact(problem)
        statuses.add(answer.status)
        assert answer.status is (Status.OPTIMAL if plans else Status.INFEASIBLE), seed
        if plans:
            best = min(objective for _, objective in plans)
            (own,) = (objective for taken, objective in plans if (taken == answer.taken).all())
            assert [own, answer.objective, answer.bound] == pytest.approx([best] * 3, rel=2e-9, abs=0), seed
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE}


@pytest.mark.parametrize("fleet", MIDDLING, ids=str)
def test_a_core_gives_what_the_whole_program_does(fleet):
    problem = plant(**fleet)
    best = whole_program(problem)
    for gap in (1e-2, 1e-5):
        answer = exact(problem, gap=gap)
        assert answer.status is Status.OPTIMAL and answer.gap <= gap * 1.001
        assert answer.bound <= best * (1 + 1e-7) and best <= answer.objective * (1 + 1e-7)
        assert (problem.use @ answer.taken <= problem.most * (1 + 1e-9)).all()


@pytest.mark.parametrize("more", [{}, {"types": 20}, {"departments": 5}], ids=str)
def test_a_large_fleet_is_proven(more):
    problem = plant(10_000, **more)
    answer = exact(problem, gap=1e-4)
    assert answer.status is Status.OPTIMAL
    assert (np.bincount(problem.asset, answer.taken) == 1).all()
    assert (problem.use @ answer.taken <= problem.most * (1 + 1e-9)).all()
    priced = (problem.objective + answer.multipliers @ problem.use).reshape(10_000, -1)
    bound = priced.min(axis=1).sum() - answer.multipliers @ problem.most
    assert bound <= problem.objective @ answer.taken <= bound * (1 + 1e-4)


def test_copies_split_between_options_as_separate_assets_would():
    together, apart = exact(plant(2, copies=12)), exact(plant(24, types=2))
    assert together.objective == pytest.approx(apart.objective, rel=1e-9)
    assert exact(table([[(9, 1), (4, 3)]], [1700], copies=np.array([1000]))).taken.tolist() == [650, 350]


def test_more_budget_never_gives_a_worse_plan():
    problem = plant(25, intervals=3)
    answers = [
        exact(replace(problem, most=problem.most * ease), gap=1e-4) for ease in np.linspace(0.9, 3, 12)
    ]
    assert all(
        later.objective <= earlier.objective * 1.0001 for earlier, later in itertools.pairwise(answers)
    )
    assert answers[-1].objective < 0.9 * answers[0].objective < math.inf


def test_a_budget_just_too_small():
    given, expected = pitfall("A budget just too small")
    short, enough = (exact(table(given["options_downtime_cost"], [most])) for most in given["budgets"])
    assert (short.status, short.taken) == (Status.INFEASIBLE, None)
    assert enough.objective == expected["budget_45"]["downtime"]
    assert (np.flatnonzero(enough.taken) % 3).tolist() == expected["budget_45"]["choice_zero_based"]


def test_a_limit_below_the_solver_tolerance():
    given, expected = pitfall("A limit below the solver tolerance")
    rows = np.array(given["options_unavailability_cost"])[:, :, ::-1]
    answer = exact(table(rows, [given["max_sum_unavailability"]]))
    assert (answer.status, answer.objective) == (Status.OPTIMAL, expected["cost"])
    assert (np.flatnonzero(answer.taken) % 2).tolist() == expected["choice_zero_based"]


def test_a_group_needs_at_least_k_of_n():
    given, expected = pitfall("At least k of n")
    down = 1 - np.array(given["availabilities"])
    for needed, availability in zip(given["needed_working"], expected["availability"], strict=True):
        for extra, status in ((0, Status.OPTIMAL), (1e-6, Status.INFEASIBLE)):
            group = GroupLimit(np.arange(3), needed, availability + extra)
            assert exact(table([[[1]]] * 3, [], unavailability=down, groups=(group,))).status is status


def test_endless_limits_and_uses():
    answer = exact(table([[(0, 1e9, np.inf), (1, 5, 2), (2, 0, 0)]], [np.inf, 3]))
    assert answer.objective == 1


def test_prices_of_another_problem_are_only_a_hint():
    for seed in range(15):
        problem = small(seed, "groups")
        prices = find_prices(
            replace(problem, most=problem.most * 1.3, objective=problem.objective[::-1] * 50)
        )
        assert exact(problem, prices=prices).objective == pytest.approx(brute_force(problem), rel=2e-9, abs=0)


def test_without_time_the_status_and_bound_stay_true():
    for seed, kind in itertools.product(range(15), KINDS):
        problem = small(seed, *kind)
        answer, best = exact(problem, time_limit=0), brute_force(problem)
        assert answer.bound <= best * (1 + 1e-9) and best <= answer.objective * (1 + 1e-9)
        if answer.status in (Status.OPTIMAL, Status.INFEASIBLE):
            assert answer.objective == pytest.approx(best, rel=2e-9, abs=0)


def test_a_start_is_never_lost_and_a_broken_one_never_taken():
    problem = plant(25, intervals=3, departments=3)
    best = exact(problem, gap=1e-4)
    assert exact(problem, time_limit=0, start=best.taken).objective <= best.objective
    lavish = exact(replace(problem, most=problem.most * 9))
    assert exact(problem, time_limit=0, start=lavish.taken).objective >= best.bound > lavish.objective


def test_ctrl_c_at_any_moment_keeps_the_best_plan_so_far():
    problem = plant(12, intervals=3, steps=3, departments=2)
    best, with_plan = exact(problem), 0
    for moment in (2**power for power in itertools.count()):
        calls = itertools.count(1)

        def listener(stage, share, calls=calls, moment=moment):
            if next(calls) == moment or stage == "Choosing strategies":
                listener.stage = stage
                raise progress.Cancelled

        with progress.watching(listener):
            answer = exact(problem)
        assert answer.interrupted and answer.bound <= best.objective <= answer.objective
        assert answer.status is (Status.NO_SOLUTION if answer.taken is None else Status.FEASIBLE)
        with_plan += answer.taken is not None and problem.allows(answer.taken)
        if listener.stage == "Choosing strategies":
            break
    assert with_plan and answer.gap < 0.05
