"""The Kolmogorov equations, by uniformisation or by scaling and squaring (Moler and Van Loan, 2003)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse, special

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.life.laws import checked
from maintopt.markov import chain as structure
from maintopt.markov.chain import Matrix, Sparse
from maintopt.numerics.uniformisation import BATCH, jump_chain, poisson, walk

_MOST_DENSE = 2500  # states
_HOPEFUL_JUMPS = 20_000  # spent in the hope of reaching the limit early
_LONG_WORK = 2e10  # multiplications


@dataclass(frozen=True)
class Course:
    """A row for each time; a column for each state, or for each measure where measures were given."""

    point: FloatArray
    mean: FloatArray  # over the time from 0
    method: str
    error: float  # absolute; 0 where only rounding is left, in which case small values are accurate too


def transient(
    rates: Matrix,
    start: int | FloatArray,
    times: ArrayLike,
    *,
    measures: Matrix | None = None,
    limit: FloatArray | None = None,
) -> Course:
    """State probabilities at these times, in any order, by the method that suits the size and stiffness.

    `measures` (states x kinds) gives only those sums of probabilities, which saves memory.
    `limit` is the long-run vector if known: work stops once it is reached.
    """
    matrix = structure.moves(rates)
    size = matrix.shape[0]
    first = structure.distribution(start, size)
    when = np.atleast_1d(checked("time", times, zero=True))
    weigh = sparse.eye_array(size, format="csr") if measures is None else measures
    jumps = float(structure.outflow(matrix).max() * when.max(initial=0.0))
    if jumps == 0:
        still = np.tile(first @ weigh, (len(when), 1))
        return Course(still, still, "uniformisation", 0.0)
    # Work is counted in sparse multiplications; dense ones are some twenty times as quick.
    one_jump = matrix.nnz + 4 * size + 15_000
    squaring = (size**3 / 10 + 30_000) * (25 + 2 * np.log2(1 + jumps)) if size <= _MOST_DENSE else np.inf
    affordable = min(squaring, _LONG_WORK) / one_jump
    if jumps < affordable or limit is not None:
        most = np.inf if jumps < affordable else min(affordable / 4, _HOPEFUL_JUMPS)
        if course := _uniformise(matrix, first, when, weigh, limit, most):
            return course
    if size <= _MOST_DENSE:
        point, mean = _square(matrix, first, when)
        return Course(point @ weigh, mean @ weigh, "scaling and squaring", 0.0)
    from maintopt.markov.transient.krylov import TOLERANCE, stiff_course

    return Course(*stiff_course(matrix, first, when, weigh), "shift-and-invert Krylov steps", TOLERANCE)


def _uniformise(
    matrix: Sparse,
    first: FloatArray,
    times: FloatArray,
    weigh: Matrix,
    limit: FloatArray | None,
    most_jumps: float,
) -> Course | None:
    jump, pace = jump_chain(matrix)
    expected = pace * times[:, None]
    last = int(expected.max() + 11 * np.sqrt(expected.max()) + 40)  # Poisson's tail is below 1e-27 there
    point, mean = np.zeros((2, len(times), weigh.shape[1]))
    point_weight, mean_weight = np.zeros((2, len(times), 1))
    turned, largest = weigh.T, abs(weigh).max()
    for done, batch in zip(range(0, last, BATCH), walk(jump, first), strict=False):
        if done > most_jumps:
            return None
        seen = (turned @ batch.T).T
        counts = np.arange(done, done + BATCH)
        at = poisson(counts, expected)
        until = np.where(expected > 0, special.pdtrc(counts, expected) / np.maximum(expected, 1e-300), at)
        point += at @ seen
        mean += until @ seen
        point_weight += at.sum(axis=1, keepdims=True)
        mean_weight += until.sum(axis=1, keepdims=True)
        later = special.pdtrc(counts[-1], expected)
        if (later * largest <= 1e-13 * np.minimum(np.abs(point), np.abs(mean))).all():
            break
        if limit is not None and (np.abs(batch[-1] - limit) <= 1e-10 * limit + 1e-200).all():
            rest = np.maximum(1 - mean_weight, 0.0) * (later > 1e-27)
            point, point_weight = point + later * (turned @ limit), point_weight + later
            mean, mean_weight = mean + rest * (turned @ limit), mean_weight + rest
            break
        progress.advance("Following the chain over time", done / last)
    return Course(point / point_weight, mean / mean_weight, "uniformisation", 0.0)


def _square(matrix: Sparse, first: FloatArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Double one short step again and again, and put each time together from its binary digits."""
    jump, pace = jump_chain(matrix)
    whole, part = np.divmod(pace * times, 1.0)
    point, total = _short_step(np.tile(first, (len(times), 1)), jump, part[:, None])
    step, step_total = _short_step(np.eye(len(first)), jump, np.ones((1, 1)))
    doublings = int(np.frexp(whole.max())[1])
    for done in range(doublings):
        whole, digit = np.divmod(whole, 2.0)
        odd = digit > 0
        total[odd] += point[odd] @ step_total
        point[odd] = point[odd] @ step
        if done + 1 < doublings:
            step_total += step @ step_total
            step = step @ step
            step[step < 1e-150] = 0.0  # products of these are subnormal numbers, which are very slow
            step /= step.sum(axis=1, keepdims=True)  # or rounding would double with every step
        progress.advance("Following the chain over time", done / doublings)
    spent = total.sum(axis=1, keepdims=True)
    return point, np.where(spent > 0, total / np.where(spent > 0, spent, 1.0), point)


def _short_step(rows: FloatArray, jump: Sparse, expected: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Where each row is after a time with at most one jump expected, and its integral over that time."""
    point, total = np.zeros((2, *rows.shape))
    for count in range(30):
        point += poisson(count, expected) * rows
        total += special.pdtrc(count, expected) * rows
        rows = rows @ jump
    return point, total
