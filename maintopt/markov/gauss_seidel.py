"""Gauss-Seidel sweeps, for chains that would fill up under elimination. They too never subtract.

Rare moves are settled by iterative aggregation and disaggregation.
See Stewart, Introduction to the Numerical Solution of Markov Chains (1994).
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.markov.chain import Sparse, moves, outflow, scale_rows, sources, sums_by
from maintopt.markov.elimination import dense_stationary

Solver: TypeAlias = Callable[[FloatArray], FloatArray]

TOLERANCE = 1e-11  # relative, in every state
_FLOOR = 1e-290
_COARSEST = 400
_LEAST_LEVEL = 200  # states on average; below it a product's overhead outweighs its speed


def triangular_solver(triangle: Sparse, diagonal: FloatArray) -> Solver:
    """Solves (diagonal - triangle) x = b."""
    system = sparse.csc_array(sparse.diags_array(diagonal) - triangle)
    options = {"Equil": False, "SymmetricMode": True}
    return linalg.splu(system, "NATURAL", 0.0, relax=1, panel_size=1, options=options).solve


def _sweeper(matrix: Sparse) -> Solver:
    """One sweep over the weights, which it leaves summing to 1."""
    step = _by_levels(matrix) or _by_triangles(matrix)

    def sweep(weights: FloatArray) -> FloatArray:
        new = step(weights)
        return np.maximum(new / new.sum(), _FLOOR)

    return sweep


def _by_triangles(matrix: Sparse) -> Solver:
    solve = triangular_solver(sparse.triu(matrix, format="csr").T, outflow(matrix))
    back = sparse.tril(matrix, format="csr").T
    return lambda weights: solve(back @ weights)


def _by_levels(matrix: Sparse) -> Solver | None:
    """Where units fail and are mended one at a time, no move joins two states equally far from the first.

    All states of such a level are then swept by one product, which is much quicker than a triangular solve.
    """
    size = matrix.shape[0]
    order, before = csgraph.breadth_first_order(matrix, 0)
    if len(order) < size:
        return None
    place = np.empty_like(order)
    place[order] = np.arange(size)
    edges, parents = [0, 1], place[before[order[1:]]]
    while edges[-1] < size:
        if len(edges) * _LEAST_LEVEL > size:
            return None
        edges.append(1 + int(np.searchsorted(parents, edges[-1])))
    inflow, out = sparse.csr_array(matrix[order].T)[order], outflow(matrix)[order]
    levels = [(slice(low, high), inflow[low:high]) for low, high in pairwise(edges)]
    if any(((rows.indices >= own.start) & (rows.indices < own.stop)).any() for own, rows in levels):
        return None

    def step(weights: FloatArray) -> FloatArray:
        new = weights.take(order)
        for own, rows in levels:
            np.divide(rows @ new, out[own], out=new[own])
        return new.take(place)

    return step


def basins_of(matrix: Sparse) -> tuple[int, IntArray]:
    """Groups that join each state to its likeliest successor, so that no rare move lies within one."""
    rows = sources(matrix)
    likeliest = matrix.data == matrix.max(axis=1).toarray().ravel()[rows]
    successor = np.arange(matrix.shape[0])
    successor[rows[likeliest]] = matrix.indices[likeliest]
    links = sparse.csr_array(
        (np.ones(len(successor)), successor, np.arange(len(successor) + 1)), matrix.shape
    )
    return csgraph.connected_components(links, directed=False)


def lumped(matrix: Sparse, basin: IntArray, inside: FloatArray) -> Sparse:
    """The moves between basins, given each state's share of its own basin."""
    member = sparse.csr_array((np.ones(len(basin)), basin, np.arange(len(basin) + 1)))
    return moves(member.T @ (scale_rows(matrix, inside) @ member))


def _rebalance(matrix: Sparse, weights: FloatArray, basins: tuple[int, IntArray]) -> FloatArray:
    """Correct the weight of each basin as a whole, which sweeps alone do very slowly."""
    count, basin = basins
    if count in (1, len(basin)):
        return weights
    totals = sums_by(basin, weights, count)
    inside = weights / totals[basin]
    coarse = lumped(matrix, basin, inside)
    if count <= _COARSEST:
        totals = dense_stationary(coarse.toarray())
    elif outflow(coarse).all():
        sweep = _sweeper(coarse)
        totals = sweep(_rebalance(coarse, (sweep(totals) + totals) / 2, basins_of(coarse)))
    return np.maximum(inside * totals[basin], _FLOOR)


def _apart(first: FloatArray, second: FloatArray) -> float:
    return float((np.abs(first - second) / (first + 1e-250)).max())


def relax_stationary(matrix: Sparse, most_rounds: int = 400) -> FloatArray | None:
    """The stationary vector of an irreducible chain, or None if it does not settle.

    Small steps do not prove convergence: where some moves are very rare, sweeps stall far from the answer.
    So two trials start far apart, and must meet.
    """
    sweep = _sweeper(matrix)
    size = matrix.shape[0]
    trials = [
        np.ones(size),
        (np.random.default_rng(0).random(size) ** 8 + 1e-9) * np.geomspace(1, 1e-6, size),
    ]
    basins, gap = None, np.inf
    for done in range(most_rounds):
        if basins is not None:
            # Averaging two sweeps stops a chain with a period from going round for ever.
            trials = [(trial + sweep(trial)) / 2 for trial in trials] if done % 2 else trials
            trials = [_rebalance(matrix, trial, basins) for trial in trials]
        for _ in range(4):
            before, trials = trials[0], [sweep(trial) for trial in trials]
        last_gap, gap = gap, max(_apart(*trials), _apart(trials[0], before))
        if gap < TOLERANCE:
            return np.where(trials[0] > _FLOOR, trials[0], 0.0)
        if basins is None and done > 3 and gap > last_gap / 3:
            basins = basins_of(matrix)
        progress.advance("Solving the chain")
    return None


def relax_totals(matrix: Sparse, rewards: FloatArray, most_sweeps: int = 3000) -> FloatArray | None:
    """Rewards (states x kinds, none negative) gathered until state 0, or None if they do not settle."""
    out = outflow(matrix)
    out[0] = 1.0
    solve = triangular_solver(sparse.tril(matrix, format="csr"), out)
    onward = sparse.triu(matrix, format="csr")
    # The last column is the chance of having arrived: the totals are complete once it is 1.
    given = np.column_stack([rewards, np.zeros(len(out))])
    given[0] = np.arange(given.shape[1]) == rewards.shape[1]
    totals = np.zeros_like(given)
    for done in range(most_sweeps):
        before, totals = totals, solve(given + onward @ totals)
        if totals[:, -1].min() > 1 - TOLERANCE and _apart(totals, before) < TOLERANCE:
            return totals[:, :-1]
        if done % 10 == 0:
            progress.advance("Solving the chain")
    return None
