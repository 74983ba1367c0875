"""Levelling as an integer program: how many assets of each kind take each move, within every budget."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.solver import Program, Solution, Status, solve

_CORE = 300  # moves: so few are solved exactly, and so many of a larger program are left free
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
    found = _solved(least_harm, problem.kind, seconds / 2, None)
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
    risen = _solved(least_rise, problem.kind, max(deadline - time.monotonic(), 1) / 2, idle).values
    start = (idle if risen is None else risen)[:-1]
    shortfall = max(float((problem.change @ start - problem.room).max()), 0.0)
    if shortfall > 0:  # to two digits, which also leaves the next program some choice
        if moves > _CORE:  # room for one more job, without which the search seldom gets far
            shortfall = min(shortfall + float(np.abs(problem.change).max()), peak)
        unit = 10 ** (np.floor(np.log10(shortfall)) - 1)
        shortfall = float(np.ceil(shortfall / unit) * unit)
    best = _solved(
        replace(least_harm, row_upper=upper + shortfall * rise),
        problem.kind,
        max(deadline - time.monotonic(), seconds / 2),
        start,
    )
    taken = (start if best.values is None else best.values).round().astype(np.int64)
    return Levelled(found.status if shortfall else best.status, taken, shortfall, best.gap)


def _solved(program: Program, kind: IntArray, seconds: float, start: FloatArray | None) -> Solution:
    """A large program is cut to the moves of least reduced cost, and proven against its relaxation."""
    size, stage = len(program.objective), "Levelling"
    if size <= _CORE:
        return _uninterrupted(solve(program, time_limit=seconds, start=start, stage=stage))
    relaxed = _uninterrupted(solve(replace(program, integer=False), time_limit=4 * seconds, stage=stage))
    if relaxed.values is None or relaxed.duals is None:
        return replace(
            relaxed, values=None, status=relaxed.status if relaxed.values is None else Status.NO_SOLUTION
        )
    values = _near(program, relaxed.values, relaxed.duals, kind, seconds / 2)
    if values is None:  # it fills each year to the brim, which whole jobs cannot, so leave them some room
        largest = abs(sparse.csr_array(program.matrix)).max(axis=1).toarray().ravel()
        largest[largest == 1] = 0  # a row that counts assets
        loose = replace(program, integer=False, row_upper=program.row_upper - largest / 2)
        other = _uninterrupted(solve(loose, time_limit=4 * seconds, stage=stage))
        if other.values is not None and other.duals is not None:
            values = _near(program, other.values, other.duals, kind, seconds / 2)
    if not (found := [each for each in (values, start) if each is not None]):
        return Solution(Status.NO_SOLUTION)
    best = min(found, key=lambda each: float(program.objective @ each))
    whole = Solution(Status.FEASIBLE, best, float(program.objective @ best), relaxed.objective)
    # Reduced-cost fixing: a move that alone would cost more than the gap is in no better solution.
    reduced = program.objective - sparse.csc_array(program.matrix).T @ relaxed.duals
    kept = (reduced <= whole.objective - relaxed.objective) | (best > 0)
    if whole.gap > GAP and kept.sum() <= _CORE:
        cut = _cut(program, kept, 0 * best)
        exact = _uninterrupted(solve(cut, time_limit=seconds / 2, start=best[kept], stage=stage))
        if exact.values is not None:
            values = np.zeros(size)
            values[kept] = exact.values
            whole = replace(exact, values=values, bound=max(exact.bound, relaxed.objective))
    return replace(whole, status=Status.OPTIMAL) if whole.gap <= GAP else whole


def _near(
    program: Program, relaxed: FloatArray, duals: FloatArray, kind: IntArray, seconds: float
) -> FloatArray | None:
    """Frees the kinds that the relaxation splits, and the moves of least reduced cost. The rest is fixed."""
    matrix, used = sparse.csc_array(program.matrix), relaxed > 1e-9
    reduced = np.where(used, np.inf, program.objective - matrix.T @ duals)
    core = np.abs(relaxed - relaxed.round()) > 1e-7
    core[np.argsort(reduced, kind="stable")[:_CORE]] = True
    moves = len(kind)
    core[:moves] |= used[:moves] & np.isin(kind, kind[core[:moves]])
    core[moves:] = True
    values = np.where(core, 0.0, relaxed.round())
    cut = _cut(program, core, values)
    found = _uninterrupted(solve(cut, gap=GAP / 2, time_limit=seconds, node_limit=_NODES, stage="Levelling"))
    if found.values is None:
        return None
    values[core] = found.values
    return values


def _cut(program: Program, free: BoolArray, values: FloatArray) -> Program:
    """With the moves that are not `free` held at their `values`."""
    matrix = sparse.csc_array(program.matrix)
    upper, integer = (np.broadcast_to(each, len(free))[free] for each in (program.upper, program.integer))
    return Program(
        program.objective[free],
        matrix[:, np.flatnonzero(free)],
        row_upper=program.row_upper - matrix @ values,
        upper=upper,
        integer=integer,
        offset=float(program.objective @ values),
    )


def _uninterrupted(solution: Solution) -> Solution:
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution
