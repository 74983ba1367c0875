"""State elimination after Grassmann, Taksar and Heyman (1985): Gaussian elimination that never subtracts.

Every result therefore keeps its relative accuracy, however small it is.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.markov.chain import Sparse, moves, outflow, scale_rows, sources

_BLOCK = 48
_SMALL = 150  # below this many states, dense arithmetic wins
_MOST_ENTRIES = 20_000_000


def _fold(chain: FloatArray) -> FloatArray:
    """Eliminate from the last state down, in place. Gives each state's flow to those before it."""
    size = len(chain)
    out = np.zeros(size)
    for top in range(size, 1, -_BLOCK):
        low = max(top - _BLOCK, 1)
        for k in range(top - 1, low - 1, -1):
            done = slice(k + 1, top)
            chain[k, :k] += chain[k, done] @ chain[done, :k]
            chain[:k, k] += chain[:k, done] @ chain[done, k]
            out[k] = chain[k, :k].sum()
            if out[k] > 0:
                chain[k, :k] /= out[k]
        chain[:low, :low] += chain[:low, low:top] @ chain[low:top, :low]
        if size > 1000:
            progress.advance("Solving the chain", 1 - (low / size) ** 3)
    return out


def dense_stationary(chain: FloatArray) -> FloatArray:
    """The stationary vector of a chain with one closed class. `chain` is overwritten."""
    out = _fold(chain)
    weights = np.zeros(len(chain))
    weights[0] = 1.0
    for k in range(1, len(chain)):
        inflow = weights[:k] @ chain[:k, k]
        if inflow > out[k]:  # scale the others down, as scaling this one up could overflow
            weights[:k] *= out[k] / inflow
            weights[k] = 1.0
        elif inflow > 0:
            weights[k] = inflow / out[k]
    return weights / weights.sum()


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def dense_totals(chain: FloatArray, rewards: FloatArray) -> FloatArray:
    """Rewards (states x kinds) gathered from each state until state 0. `chain` is overwritten."""
    out = _fold(chain)
    totals = rewards.copy()
    for k in range(len(chain) - 1, 0, -1):
        totals[k] = (totals[k] + chain[k, k + 1 :] @ totals[k + 1 :]) / out[k]
    totals[0] = 0.0
    for k in range(1, len(chain)):
        totals[k] += chain[k, :k] @ totals[:k]
    return totals


@dataclass(frozen=True)
class Round:
    """States that were taken out together. No move joins two of them."""

    gone: IntArray
    kept: IntArray
    out: FloatArray  # of the states that went
    into: Sparse  # kept x gone
    onward: Sparse  # gone x kept, as probabilities

    def spread_weights(self, weights: FloatArray) -> FloatArray:
        """The stationary vector before this round, from the one after it."""
        whole = self._join(weights, (weights @ self.into) / self.out)
        return whole / whole.sum()

    def gather_rewards(self, rewards: FloatArray) -> FloatArray:
        return rewards[self.kept] + self.into @ (rewards[self.gone] / self.out[:, None])

    def spread_totals(self, totals: FloatArray, rewards: FloatArray) -> FloatArray:
        return self._join(totals, rewards[self.gone] / self.out[:, None] + self.onward @ totals)

    def _join(self, kept: FloatArray, gone: FloatArray) -> FloatArray:
        whole = np.empty((len(kept) + len(gone), *kept.shape[1:]))
        whole[self.kept], whole[self.gone] = kept, gone
        return whole


def _cheap_states(matrix: Sparse, out: FloatArray) -> BoolArray:
    """States that add few moves when taken out, no two of them neighbours."""
    size = matrix.shape[0]
    rows, columns = sources(matrix), matrix.indices
    fill = np.diff(matrix.indptr) * np.bincount(columns, minlength=size).astype(np.float64)
    # A state that is all but never left stays in, since dividing by its outflow could overflow.
    free = (out > 1e-100 * np.bincount(columns, matrix.data, size)) & (fill <= 2 * np.quantile(fill, 0.3))
    rank = fill + np.random.default_rng(0).random(size)
    chosen = np.zeros(size, dtype=bool)
    for _ in range(3):
        rivals = free[rows] & free[columns]
        first, second = rows[rivals], columns[rivals]
        best = free.copy()
        best[np.where(rank[first] > rank[second], first, second)] = False
        chosen |= best
        free &= ~best
        free[rows[best[columns]]] = free[columns[best[rows]]] = False
    return chosen


def thin_out(matrix: Sparse) -> tuple[Sparse, list[Round]]:
    """Take states out while the chain stays sparse. Gives the chain that is left, and the rounds."""
    rounds: list[Round] = []
    most = min(max(12 * matrix.nnz, 1_000_000), max(_MOST_ENTRIES, matrix.nnz))
    while (size := matrix.shape[0]) > _SMALL and matrix.nnz < 0.1 * size**2:
        out = outflow(matrix)
        chosen = _cheap_states(matrix, out)
        gone, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
        staying = matrix[kept]
        into, onward = staying[:, gone], scale_rows(matrix[gone][:, kept], 1 / out[gone])
        added = np.bincount(into.indices, minlength=len(gone)) @ np.diff(onward.indptr).astype(np.float64)
        if len(gone) < 0.005 * size or added > most:
            break
        matrix = moves(staying[:, kept] + into @ onward)
        rounds.append(Round(gone, kept, out[gone], into, onward))
        if size > 5000:
            progress.advance("Solving the chain")
    return matrix, rounds
