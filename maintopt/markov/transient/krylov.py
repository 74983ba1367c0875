"""Large, stiff chains over time, by Arnoldi's method on (I - shift x generator)^-1.

The work does not grow with the ratio of the fastest rate to the slowest. Accuracy is absolute.
This is the shift-and-invert method of van den Eshof and Hochbruck (2006).
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse import linalg as sparse_linalg

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.markov.chain import Matrix, NotSolved, Sparse, outflow, sources, sums_by
from maintopt.markov.gauss_seidel import Solver, basins_of, lumped, triangular_solver

TOLERANCE = 1e-7
_STEP_TOLERANCE = 1e-9
_MOST_VECTORS = 48
_MOST_HALVINGS = 12
_COARSEST = 200
_TOO_STIFF = (
    "This chain of {:,} states is too stiff to follow for so long. Ask for earlier times, "
    "or merge its very short states into their neighbours."
)


def _width(matrix: Sparse) -> float:
    """The mean length of a move with the states well lined up. LU factors grow with it."""
    place = np.argsort(csgraph.reverse_cuthill_mckee(matrix))
    return float(np.abs(place[sources(matrix)] - place[matrix.indices]).mean())


def _factor(moving: Sparse, leak: FloatArray) -> Solver:
    """Solves x (leak + outflow - moving) = b."""
    system = sparse.diags_array(leak + outflow(moving)) - moving.T
    return sparse_linalg.splu(sparse.csc_array(system), "MMD_AT_PLUS_A", 0.0).solve


def _multigrid(moving: Sparse, leak: FloatArray) -> Solver:
    """Solves the same roughly: sweeps settle the fast moves, and a chain of basins the slow ones."""
    size = len(leak)
    if size <= _COARSEST:
        return _factor(moving, leak)
    diagonal = leak + outflow(moving)
    below, above = sparse.tril(moving.T, format="csr"), sparse.triu(moving.T, format="csr")
    down, up = triangular_solver(below, diagonal), triangular_solver(above, diagonal)
    count, basin = basins_of(moving)
    if count > 0.9 * size:
        return lambda given: up(diagonal * down(given))
    weights = np.zeros(size)
    for _ in range(4):
        weights = up(1 + below @ down(1 + above @ weights))
    inside = weights / sums_by(basin, weights)[basin]
    coarse = _multigrid(lumped(moving, basin, inside), sums_by(basin, inside * leak))

    def cycle(given: FloatArray) -> FloatArray:
        rough = down(given)
        rough += inside * coarse(sums_by(basin, above @ rough))[basin]
        return up(given + below @ rough)

    return cycle


def _resolvent(matrix: Sparse, shift: float, direct: bool) -> Solver:
    moving, leak = shift * matrix, np.ones(matrix.shape[0])
    if direct:
        return _factor(moving, leak)
    diagonal = leak + outflow(moving)
    system = sparse.csr_array(sparse.diags_array(diagonal) - moving.T)
    rough = _multigrid(moving, leak)
    steered = sparse_linalg.LinearOperator(system.shape, lambda v: system @ rough(v), dtype=np.float64)
    reach = max(1e-12, 1e-15 * float(diagonal.max()))  # rounding keeps the residual above this

    def solve(given: FloatArray) -> FloatArray:
        found, failed = sparse_linalg.gmres(steered, given, rtol=reach, restart=60, maxiter=10)
        if failed or reach > 1e-6:
            raise NotSolved(_TOO_STIFF.format(len(given)))
        return rough(found)

    return solve


def _project(hessenberg: FloatArray, spans: FloatArray) -> FloatArray:
    """Coordinates (spans x 2 x vectors) of the point and the mean after each span, counted in shifts."""
    size = len(hessenberg)
    block = np.zeros((len(spans), size + 1, size + 1))
    block[:, :size, :size] = spans[:, None, None] * (
        np.eye(size) - linalg.inv(hessenberg, check_finite=False)
    )
    block[:, 0, size] = 1.0
    with np.errstate(all="ignore"):
        moved = linalg.expm(block)
    return np.stack([moved[:, :size, 0], moved[:, :size, size]], axis=1)


def _advance(solve: Solver, now: FloatArray, spans: FloatArray) -> tuple[FloatArray, FloatArray] | None:
    """Coordinates as `_project` gives them, with their basis; None if they have not converged."""
    length = float(np.linalg.norm(now))
    basis = np.zeros((_MOST_VECTORS + 1, len(now)))
    basis[0] = now / length
    hessenberg = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    before = np.zeros((len(spans), 2, _MOST_VECTORS))
    for size in range(1, _MOST_VECTORS + 1):
        progress.advance("Following the chain over time")
        new = solve(basis[size - 1])
        for _ in range(2):
            overlap = basis[:size] @ new
            new -= overlap @ basis[:size]
            hessenberg[:size, size - 1] += overlap
        hessenberg[size, size - 1] = rest = np.linalg.norm(new)
        if size % 4 == 0 or rest < 1e-13:
            found = length * _project(hessenberg[:size, :size], spans)
            if np.isfinite(found).all():
                change = np.abs(found - before[..., :size]) @ np.abs(basis[:size]).sum(axis=1)
                whole = np.abs(found @ basis[:size].sum(axis=1) - 1).max() < 1e-5
                if whole and (rest < 1e-13 or change.max() < _STEP_TOLERANCE):
                    return found, basis[:size]
                before[..., :size] = found
        if rest < 1e-13:
            break
        basis[size] = new / rest
    return None


def stiff_course(
    matrix: Sparse, first: FloatArray, times: FloatArray, weigh: Matrix
) -> tuple[FloatArray, FloatArray]:
    """The measures at each time, and their means until then."""
    size, width = matrix.shape[0], _width(matrix)
    can_factor = size * width**2 < 5e9
    if not can_factor or width > size / 20:  # the factors would be all but full
        try:
            return _steps(matrix, first, times, weigh, direct=False)
        except NotSolved:
            if not can_factor:
                raise
    return _steps(matrix, first, times, weigh, direct=True)


def _steps(
    matrix: Sparse, first: FloatArray, times: FloatArray, weigh: Matrix, direct: bool
) -> tuple[FloatArray, FloatArray]:
    point = np.tile(first @ weigh, (len(times), 1))
    mean, total = point.copy(), np.zeros(point.shape[1])
    clock, now, longest, halvings = 0.0, first, np.inf, 0
    while (ahead := times[times > clock]).size:
        # One basis serves all times within a factor of ten.
        end = min(float(ahead[ahead - clock <= 10 * (ahead.min() - clock)].max()), clock + longest)
        served = np.flatnonzero((times > clock) & (times <= end))
        spans = np.append(times[served], end) - clock
        shift = spans[-1] / 20
        stepped = _advance(_resolvent(matrix, shift, direct), now, spans / shift)
        if stepped is None:
            longest, halvings = spans[-1] / 2, halvings + 1
            if halvings > _MOST_HALVINGS:
                raise NotSolved(_TOO_STIFF.format(len(first)))
            continue
        for index, span, coordinates in zip([*served, None], spans, stepped[0], strict=True):
            both = np.maximum(coordinates @ stepped[1], 0.0)
            both /= both.sum(axis=1, keepdims=True)
            at, over = both @ weigh
            if index is None:
                now, total = both[0], total + span * over
            else:
                point[index], mean[index] = at, (total + span * over) / times[index]
        clock, longest, halvings = end, 1.5 * longest, 0
    return point, mean
