"""Where a chain ends up, and what it gathers on the way. Rare states keep their relative accuracy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.errors import InputError
from maintopt.markov import chain as structure
from maintopt.markov.chain import Matrix, NotSolved, Sparse
from maintopt.markov.elimination import dense_stationary, dense_totals, thin_out
from maintopt.markov.gauss_seidel import relax_stationary, relax_totals

_EASY_DENSE = 1200  # states
_MOST_DENSE = 9000  # 650 MB
_UNSETTLED = (
    "This chain of {:,} states is too large to eliminate, and iteration does not settle on it. "
    "Lump alike states together, or split off parts that are independent."
)


def _fills_up(matrix: Sparse) -> bool:
    return matrix.shape[0] > _EASY_DENSE and matrix.nnz > 7 * matrix.shape[0]


def _irreducible(matrix: Sparse) -> FloatArray:
    if matrix.shape[0] == 1:
        return np.ones(1)
    if _fills_up(matrix) and (weights := relax_stationary(matrix, most_rounds=40)) is not None:
        return weights
    core, rounds = thin_out(matrix)
    if core.shape[0] > _MOST_DENSE / 2 and (weights := relax_stationary(matrix)) is not None:
        return weights
    if core.shape[0] > _MOST_DENSE:
        raise NotSolved(_UNSETTLED.format(matrix.shape[0]))
    weights = dense_stationary(core.toarray())
    for step in reversed(rounds):
        weights = step.spread_weights(weights)
    return weights


def visits_before(chain: Matrix, start: int | FloatArray, ends: BoolArray) -> FloatArray:
    """Mean visits to each state (for rates: mean time in it) before one of `ends`, which must be certain."""
    matrix = structure.stopped_at(chain, ends)
    first = structure.distribution(start, len(ends))
    passed = np.flatnonzero(structure.reachable(matrix, first > 0) & ~ends)
    visits = np.zeros(len(ends))
    if len(passed):
        # Start again at every end: the visits of one round are the stationary weights over the restart's.
        leak = (matrix @ ends.astype(np.float64))[passed]
        blocks = [[None, sparse.csr_array(first[None, passed])], [leak[:, None], matrix[passed][:, passed]]]
        weights = _irreducible(structure.moves(sparse.block_array(blocks)))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            visits[passed] = np.where(weights[1:] > 0, weights[1:] / weights[0], 0.0)
    return visits


def totals_until(chain: Matrix, rewards: FloatArray, ends: BoolArray) -> FloatArray:
    """Rewards gathered from each state until one of `ends`; infinite where that may never come.

    A reward is for a visit if the chain holds probabilities, and for a unit of time if it holds rates.
    `rewards` may have a column for each kind of reward.
    """
    matrix = structure.stopped_at(chain, ends)
    backward = sparse.csr_array(matrix.T)
    lost = structure.reachable(backward, ~structure.reachable(backward, ends))
    sure = np.flatnonzero(~lost & ~ends)
    columns = np.asarray(rewards, dtype=np.float64).reshape(len(ends), -1)
    totals = np.where(lost[:, None], np.inf, np.zeros_like(columns))
    if len(sure):
        leak = (matrix @ ends.astype(np.float64))[sure]
        blocks = [[sparse.csr_array((1, 1)), None], [leak[:, None], matrix[sure][:, sure]]]
        given = np.vstack([np.zeros(columns.shape[1]), columns[sure]])
        totals[sure] = _totals(structure.moves(sparse.block_array(blocks)), given)[1:]
    return totals.reshape(np.shape(rewards))


def _totals(matrix: Sparse, rewards: FloatArray) -> FloatArray:
    if _fills_up(matrix) and (totals := relax_totals(matrix, rewards)) is not None:
        return totals
    core, rounds = thin_out(matrix)
    if core.shape[0] > _MOST_DENSE:
        raise NotSolved(_UNSETTLED.format(matrix.shape[0]))
    gathered = [rewards]
    for step in rounds:
        gathered.append(step.gather_rewards(gathered[-1]))
    totals = dense_totals(core.toarray(), gathered.pop())
    for step in reversed(rounds):
        totals = step.spread_totals(totals, gathered.pop())
    return totals


@dataclass(frozen=True)
class Ending:
    """A closed class that the chain may end in."""

    states: IntArray
    chance: float
    weights: FloatArray  # its own stationary vector


def endings(chain: Matrix, start: int | FloatArray | None = None) -> list[Ending]:
    """Every closed class, with the chance of ending in it. One that the start cannot reach has chance 0."""
    matrix = structure.moves(chain)
    classes = structure.closed_classes(matrix)
    if len(classes) == 1:
        return [Ending(classes[0], 1.0, _irreducible(structure.within(matrix, classes[0])))]
    if start is None:
        raise InputError(
            f"No single steady state exists: there are {len(classes)} closed classes. Give a start."
        )
    closed = np.zeros(matrix.shape[0], dtype=bool)
    closed[np.concatenate(classes)] = True
    first = structure.distribution(start, len(closed))
    arrivals = first + visits_before(matrix, first, closed) @ matrix
    arrivals /= arrivals[closed].sum()
    found = []
    for states in classes:
        chance = float(arrivals[states].sum())
        solve = chance > 0 and len(states) > 1
        weights = _irreducible(structure.within(matrix, states)) if solve else np.ones(len(states))
        found.append(Ending(states, chance, weights))
    return found


def stationary(chain: Matrix, start: int | FloatArray | None = None) -> FloatArray:
    """The long-run vector of a generator or an embedded chain. Several closed classes need a start."""
    weights = np.zeros(chain.shape[0])
    for ending in endings(chain, start):
        weights[ending.states] = ending.chance * ending.weights
    return weights
