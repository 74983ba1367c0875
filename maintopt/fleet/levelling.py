"""Levelling as an integer program: how many assets of each kind take each move, within every budget."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from maintopt.arrays import FloatArray, IntArray
from maintopt.solver import Program, Solution, Status, solve

_SMALL, _CORE = 300, 1200  # moves: so few are solved exactly, and so many are sent as integers
GAP = 0.01
_NODES = 2000


@dataclass(frozen=True)
class Levelling:
    harm: FloatArray  # by move
    change: FloatArray  # budgets x moves: what each adds to the spend
    room: FloatArray  # by budget: what is left with no move; below 0 where it is passed
    kind: IntArray  # by move
    counts: IntArray  # by kind: its assets, each of which takes one move at most


@dataclass(frozen=True)
class Levelled:
    status: Status  # of the budgets as given
    taken: IntArray  # by move: how many assets
    shortfall: float  # what is added to each budget, where no levelling fits them
    gap: float  # how far the harm may be above the least


def level(problem: Levelling, seconds: float) -> Levelled:
    """The moves of least harm. If none fit, those that fit the least rise of the budgets that was found."""
    moves, deadline = len(problem.harm), time.monotonic() + seconds
    members = sparse.csr_array(
        (np.ones(moves), (problem.kind, np.arange(moves))), (len(problem.counts), moves)
    )
    matrix = sparse.vstack([sparse.csr_array(problem.change), members], format="csc")
    upper, rise = np.r_[problem.room, problem.counts], np.r_[np.ones(len(problem.room)), 0 * problem.counts]
    least_harm = Program(
        problem.harm, matrix, row_upper=upper, upper=problem.counts[problem.kind].astype(float)
    )
    found = _solved(least_harm, seconds / 2, None)
    if found.values is not None:
        return Levelled(found.status, found.values.round().astype(np.int64), 0.0, found.gap)
    peak = float(-problem.room.min())
    least_rise = Program(
        np.r_[np.zeros(moves), 1.0],
        sparse.hstack([matrix, sparse.csr_array(-rise[:, None])], format="csc"),
        row_upper=upper,
        upper=np.r_[least_harm.upper, peak],
        integer=np.arange(moves + 1) < moves,
    )
    idle = np.r_[np.zeros(moves), peak]
    risen = _solved(least_rise, max(deadline - time.monotonic(), 1) / 2, idle).values
    start = (idle if risen is None else risen)[:-1]
    shortfall = max(float((problem.change @ start - problem.room).max()), 0.0)
    if shortfall > 0:  # to two digits, which also leaves the next program some choice
        unit = 10 ** (np.floor(np.log10(shortfall)) - 1)
        shortfall = float(np.ceil(shortfall / unit) * unit)
    best = _solved(
        replace(least_harm, row_upper=upper + shortfall * rise), max(deadline - time.monotonic(), 1), start
    )
    taken = (start if best.values is None else best.values).round().astype(np.int64)
    return Levelled(found.status if shortfall else best.status, taken, shortfall, best.gap)


def _solved(program: Program, seconds: float, start: FloatArray | None) -> Solution:
    """A large program is cut to the moves of least reduced cost, and proven against its relaxation."""
    size, stage = len(program.objective), "Levelling"
    if size <= _CORE:
        gap, nodes = (0.0, None) if size <= _SMALL else (GAP, _NODES)
        return _uninterrupted(
            solve(program, gap=gap, time_limit=seconds, start=start, node_limit=nodes, stage=stage)
        )
    relaxed = _uninterrupted(solve(replace(program, integer=False), time_limit=4 * seconds, stage=stage))
    if relaxed.values is None or relaxed.duals is None:
        return replace(
            relaxed, values=None, status=relaxed.status if relaxed.values is None else Status.NO_SOLUTION
        )
    matrix = sparse.csc_array(program.matrix)
    reduced = program.objective - matrix.T @ relaxed.duals
    used = (relaxed.values > 1e-9) | (False if start is None else start > 0)
    core = np.sort(np.argsort(np.where(used, -np.inf, reduced), kind="stable")[: used.sum() + _CORE // 2])
    upper, integer = (np.broadcast_to(each, size)[core] for each in (program.upper, program.integer))
    cut = replace(
        program, objective=program.objective[core], matrix=matrix[:, core], upper=upper, integer=integer
    )
    own = None if start is None else start[core]
    found = _uninterrupted(solve(cut, gap=GAP, time_limit=seconds, start=own, node_limit=_NODES, stage=stage))
    if found.values is None:
        return Solution(Status.NO_SOLUTION)
    values = np.zeros(size)
    values[core] = found.values
    whole = Solution(Status.FEASIBLE, values, found.objective, relaxed.objective)
    return replace(whole, status=Status.OPTIMAL) if whole.gap <= GAP else whole


def _uninterrupted(solution: Solution) -> Solution:
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution
