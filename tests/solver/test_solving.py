"""The adapter to PuLP and HiGHS. These tests run on PuLP 3.3 and on 4."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from maintopt import progress
from maintopt.solver import Program, Status, highs, relative_gap, solve
from maintopt.solver.pulp_model import build
from maintopt.solver.scaling import scale
from tests.support import pitfall


def one_of_each(rows, most):
    """Each row of (objective, use) pairs gives one, and their use is limited."""
    objective, use = np.concatenate(rows).astype(float).T
    owner = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    ones = np.ones(len(rows))
    matrix = np.vstack([use, owner == np.arange(len(rows))[:, None]])
    return Program(objective, matrix, np.append(-np.inf, ones), np.append(most, ones))


def choice_of(solution, size):
    return solution.values.reshape(-1, size).argmax(axis=1).tolist()


def market_split(seed=0, rows=5, columns=45):
    """Cornuéjols and Dawande's kind of program: an answer comes at once, and its proof takes hours."""
    weights = np.random.default_rng(seed).integers(0, 100, (rows, columns)).astype(float)
    half = weights.sum(axis=1) // 2
    is_choice = np.arange(columns + 2 * rows) < columns
    matrix = np.hstack([weights, np.eye(rows), -np.eye(rows)])
    return Program(
        1.0 * ~is_choice, matrix, half, half, upper=np.where(is_choice, 1, np.inf), integer=is_choice
    )


@pytest.mark.parametrize("seed", range(40))
def test_small_programs_equal_brute_force_in_any_unit(seed):
    rng = np.random.default_rng(seed)
    objective, matrix = rng.normal(size=5), rng.integers(-4, 9, (3, 5)).astype(float)
    upper = rng.integers(-2, 14, 3).astype(float)
    lower = upper - rng.choice([0, 5, np.inf], 3, p=[0.1, 0.4, 0.5])
    points = np.array(list(itertools.product(range(3), repeat=5)))
    allowed = points[((points @ matrix.T >= lower) & (points @ matrix.T <= upper)).all(axis=1)]
    unit, row_unit = 10.0 ** rng.integers(-10, 11), 10.0 ** rng.integers(-10, 11, 3)
    solution = solve(
        Program(
            objective * unit,
            matrix * row_unit[:, None],
            lower * row_unit,
            upper * row_unit,
            upper=2,
            offset=7 * unit,
        )
    )
    assert solution.status is (Status.OPTIMAL if len(allowed) else Status.INFEASIBLE)
    if len(allowed):
        assert solution.values.tolist() in allowed.tolist()
        assert [solution.objective / unit, solution.bound / unit] == pytest.approx(
            [7 + min(allowed @ objective)] * 2
        )


def test_a_limit_below_the_solver_tolerance():
    given, expected = pitfall("A limit below the solver tolerance")
    rows = np.array(given["options_unavailability_cost"])[:, :, ::-1]
    solution = solve(one_of_each(rows, given["max_sum_unavailability"]))
    assert solution.status is Status.OPTIMAL
    assert (solution.objective, choice_of(solution, 2)) == (expected["cost"], expected["choice_zero_based"])


@pytest.mark.parametrize("over", [1e-6, 1e-7, 1e-8])
def test_an_answer_a_hair_over_the_limit_is_not_taken(over):
    rows = [[(0, 0.5), (9, 0.1)], [(0, 0.5 + over), (5, 0.2)], [(0, 0.25), (7, 0.0)]]
    solution = solve(one_of_each(rows, 1.25))
    assert (solution.objective, choice_of(solution, 2)) == (5, [0, 1, 0])
    assert solution.bound <= 5


def test_the_solver_stops_on_time(monkeypatch):
    given, expected = pitfall("The solver stops on time")
    program = one_of_each(given["options_downtime_cost"], given["budget"])
    assert choice_of(solve(program), 3) == expected["optimum"]["choice_zero_based"]

    outcomes = []
    for choice in given["stub_solver_stops_on_time_with"]:
        claim = highs.Claim(None if choice is None else np.eye(3)[choice].ravel())
        monkeypatch.setattr(highs, "run", lambda *_, claim=claim: claim)
        solution = solve(program, time_limit=1)
        outcomes.append((solution.status, solution.objective))
    assert outcomes == [
        (Status.FEASIBLE, 102),
        (Status.NO_SOLUTION, math.inf),
        (Status.NO_SOLUTION, math.inf),
    ]


@pytest.mark.parametrize("stop", [{"time_limit": 0.3}, {"node_limit": 5}])
def test_a_run_that_is_cut_off_is_not_called_optimal(stop):
    program = market_split()
    start = np.concatenate([np.zeros(45), program.row_upper, np.zeros(5)])
    solution = solve(program, start=start, **stop)
    assert solution.status is Status.FEASIBLE and not solution.interrupted
    assert solution.bound < solution.objective <= program.objective @ start
    assert program.matrix @ solution.values == pytest.approx(program.row_upper)


@pytest.mark.parametrize("signal", [KeyboardInterrupt, progress.Cancelled])
def test_ctrl_c_keeps_the_answer_found_so_far(monkeypatch, signal):
    found = []
    keep = highs._Running._on_answer
    monkeypatch.setattr(highs._Running, "_on_answer", lambda *arguments: found.append(keep(*arguments)))

    def listener(stage, share):
        if found:
            raise signal

    program = market_split()
    with progress.watching(listener):
        solution = solve(program, time_limit=60)
    assert solution.status is Status.FEASIBLE and solution.interrupted
    assert program.matrix @ solution.values == pytest.approx(program.row_upper)


def test_a_start_is_kept_only_if_it_meets_the_rows():
    program = market_split()
    start = np.concatenate([np.zeros(45), program.row_upper, np.zeros(5)])
    assert solve(program, start=start, time_limit=0).objective == program.row_upper.sum()
    assert solve(program, start=0 * start, time_limit=0).status is Status.NO_SOLUTION


def test_duals_of_a_linear_program_are_in_the_callers_units():
    # Hillier and Lieberman's Wyndor Glass problem: profit 36 at (2, 6), with shadow prices 0, 1.5 and 1.
    units = np.array([1e-7, 1e6, 1.0])
    matrix, most = np.array([[1, 0], [0, 2], [3, 2]]) * units[:, None], np.array([4, 12, 18]) * units
    solution = solve(Program(np.array([-3e3, -5e3]), matrix, row_upper=most, upper=np.inf, integer=False))
    assert solution.values == pytest.approx([2, 6])
    assert solution.duals * units == pytest.approx([0, -1.5e3, -1e3])


def test_programs_that_pulp_would_refuse_or_change():
    assert solve(Program(np.zeros(0), np.zeros((1, 0)), row_upper=1.0, offset=3.0)).objective == 3
    assert solve(Program(np.ones(2), np.zeros((1, 2)), row_lower=1.0)).status is Status.INFEASIBLE
    assert solve(Program(np.ones(1), np.ones((1, 1)), lower=0.2, upper=0.8)).status is Status.INFEASIBLE
    # The first variable is in no row and costs nothing, and must keep its place all the same.
    unused = solve(Program(np.array([0.0, 2, 1]), np.array([[0.0, 1, 1]]), row_lower=1.0))
    assert unused.values[1:].tolist() == [0, 1]
    with pytest.raises(ValueError, match="finite"):
        solve(Program(np.array([np.nan]), np.ones((1, 1))))


def test_solves_do_not_disturb_each_other_or_the_callers_own():
    import highspy

    def own_solve():
        own = highspy.Highs()
        own.silent()
        own.setOptionValue("threads", 2)
        own.maximize(own.addVariable(0, 3))
        return own.getObjectiveValue()

    rows = pitfall("The solver stops on time")[0]["options_downtime_cost"]
    assert own_solve() == 3
    assert solve(one_of_each(rows, 130)).objective == 84
    with ThreadPoolExecutor(3) as threads:
        objectives = threads.map(lambda most: solve(one_of_each(rows, most)).objective, [130, 45, 205] * 3)
    assert list(objectives) == [84, 170, 42] * 3
    assert own_solve() == 3


def test_the_pulp_model_itself_is_the_integer_program():
    program = market_split()
    model, _ = build(scale(program), lambda: None)
    assert [each.cat == "Integer" for each in model.variables()] == program.integer.tolist()


def test_the_clock_is_watched_while_the_model_is_built(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(highs.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(highs, "_Running", None)  # it must never get that far
    with progress.watching(lambda *_: now.__setitem__(0, now[0] + 1)):
        solution = solve(Program(np.ones(5000), np.ones((1, 5000)), row_lower=1.0), time_limit=3)
    assert (solution.status, now[0]) == (Status.NO_SOLUTION, 3)


@pytest.mark.parametrize(
    ("outcome", "error"), [("kMemoryLimit", MemoryError), ("kSolveError", RuntimeError), (None, MemoryError)]
)
def test_a_solver_that_fails_is_an_error(monkeypatch, outcome, error):
    import highspy

    def run(_):
        if outcome is None:
            raise MemoryError

    monkeypatch.setattr(highspy.Highs, "run", run)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: getattr(highspy.HighsModelStatus, outcome))
    with pytest.raises(error):
        solve(market_split())


def test_relative_gap():
    pairs = [(100, 99), (-100, -101), (5, 6), (0, 0), (0, -1), (math.inf, 3)]
    assert [relative_gap(*pair) for pair in pairs] == [0.01, 0.01, 0, 0, math.inf, math.inf]
