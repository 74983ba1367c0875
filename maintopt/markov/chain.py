"""The structure of a chain: which states lead where.

Throughout this package a chain is a matrix whose entry [k, l] is the rate, or the probability, of going
from k to l. Its diagonal is never read, so a generator and an embedded chain are treated alike, and
nothing is ever worked out as one minus something.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.errors import InputError

Matrix: TypeAlias = FloatArray | sparse.sparray
Sparse: TypeAlias = sparse.csr_array


class NotSolved(InputError):
    """A chain is too large or too ill-conditioned for a figure to reach its stated accuracy."""


def moves(chain: Matrix) -> Sparse:
    """The chain as a sparse matrix without its diagonal and without stored zeros."""
    matrix = sparse.csr_array(chain, dtype=np.float64)
    if matrix.diagonal().any() or not matrix.data.all():
        matrix = matrix.copy()
        matrix.data[sources(matrix) == matrix.indices] = 0.0
        matrix.eliminate_zeros()
    if matrix.nnz and not (matrix.data.min() > 0 and matrix.data.max() < np.inf):
        raise InputError("Rates and probabilities must be finite numbers, zero or more.")
    return matrix


def sources(matrix: Sparse) -> IntArray:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))


def sums_by(group: IntArray, values: FloatArray, count: int = 0) -> FloatArray:
    """The values summed within each group."""
    return np.asarray(np.bincount(group, values, count), dtype=np.float64)


def outflow(matrix: Sparse) -> FloatArray:
    return matrix @ np.ones(matrix.shape[1])


def scale_rows(matrix: Sparse, factors: FloatArray) -> Sparse:
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


def stopped_at(chain: Matrix, states: BoolArray) -> Sparse:
    """The same chain, but it stays for ever in the first of these states that it enters."""
    return moves(scale_rows(moves(chain), np.where(states, 0.0, 1.0)))


def within(matrix: Sparse, states: IntArray) -> Sparse:
    """The moves among these states, which are in rising order."""
    return matrix if len(states) == matrix.shape[0] else matrix[states][:, states]


def distribution(start: int | FloatArray, size: int) -> FloatArray:
    """A start state's index, or the chance of starting in each state, as the latter."""
    if np.ndim(start):
        return np.asarray(start, dtype=np.float64)
    return (np.arange(size) == start).astype(np.float64)


def reachable(matrix: Sparse, origins: BoolArray) -> BoolArray:
    """The origins, and every state that a path leads to from one of them."""
    if not origins.any():
        return origins.copy()
    steps = csgraph.dijkstra(matrix, indices=np.flatnonzero(origins), unweighted=True, min_only=True)
    return np.isfinite(steps)


def in_play(matrix: Sparse, start: int | None) -> BoolArray:
    """The states that the start leads to; without one, those of the closed classes."""
    origins = np.concatenate(closed_classes(matrix)) if start is None else start
    return reachable(matrix, np.isin(np.arange(matrix.shape[0]), origins))


def closed_classes(matrix: Sparse) -> list[IntArray]:
    """Each set of states that all lead to each other and to nothing else, by its first state."""
    count, label = csgraph.connected_components(matrix, connection="strong")
    if count == 1:
        return [np.arange(matrix.shape[0])]
    leaves = label[sources(matrix)]
    closed = np.ones(count, dtype=bool)
    closed[leaves[leaves != label[matrix.indices]]] = False
    members = np.flatnonzero(closed[label])
    members = members[np.argsort(label[members], kind="stable")]
    classes = np.split(members, np.flatnonzero(np.diff(label[members])) + 1)
    return sorted(classes, key=lambda states: states[0])
