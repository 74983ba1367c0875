"""Near-best prices for many limits, by Newton's method on an entropy-smoothed bound (Nesterov, 2005).

Each asset blends its options with weights exp(-cost / temperature), and a logarithmic barrier keeps the
prices positive. The temperature falls in stages, and each stage drops the options that no longer count.
"""

from __future__ import annotations

import time
from typing import TypeAlias

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.choices import Blend
from maintopt.fleet.relaxation import Relaxation

_COOLING = 5.0
_REACH = 25.0  # in temperatures: an option that costs more above the best has no weight
_STAGES = 14
_STEPS = 30
_CLOSE = 3e-7  # of the bound: what the blend may cost above the cheapest plan at the end

Matrix: TypeAlias = np.ndarray | sparse.csr_array


def smoothed_prices(
    relaxation: Relaxation, start: FloatArray | None, deadline: float
) -> tuple[FloatArray, FloatArray]:
    """Multipliers by row, and the copies of each option in their blend.

    Where the rows cannot be met, the multipliers grow along a direction that shows it.
    """
    temperature, multipliers = _first_guess(relaxation)
    if start is not None and start.any():
        temperature /= _COOLING
        multipliers = np.maximum(relaxation.padded(start), multipliers / 100)
    options: IntArray = np.flatnonzero(
        relaxation.choices.cell_open[relaxation.choices.pair_cell[relaxation.choices.option_pair]]
    )
    for _ in range(_STAGES):
        working = (
            relaxation if len(options) > 0.8 * len(relaxation.problem.asset) else relaxation.only(options)
        )
        multipliers, blend, settled = _Stage(working, temperature, deadline).climb(multipliers)
        taken = blend.taken
        if working is not relaxation:
            taken = np.zeros(len(relaxation.problem.asset))
            taken[options] = blend.taken
        if (not settled and relaxation.refutes(multipliers)) or time.monotonic() > deadline:
            break
        regret = relaxation.choices.regret(relaxation.priced(multipliers))
        bound, _ = relaxation.bound(multipliers)
        known = len(multipliers)
        if relaxation.cut_off(taken, margin=1e-3):
            multipliers = relaxation.padded(multipliers)
            multipliers[known:] = temperature
        elif settled and _is_sharp(relaxation, taken, regret, temperature, bound):
            break
        if settled:
            temperature /= _COOLING
        options = np.flatnonzero((regret < _REACH * temperature) | (taken > 1e-4))
    return multipliers, taken


def _is_sharp(
    relaxation: Relaxation, taken: FloatArray, regret: FloatArray, temperature: float, bound: float
) -> bool:
    """Whether so few options are in doubt, or so little hangs on them, that a linear program can finish."""
    counts = taken > 1e-3
    doubtful = counts.sum() - len(relaxation.problem.copies)
    blur = taken[counts] @ regret[counts] + temperature * len(relaxation.most)
    return bool(doubtful + len(relaxation.most) < 80 or blur < _CLOSE * abs(bound))


def _first_guess(relaxation: Relaxation) -> tuple[float, FloatArray]:
    problem, choices = relaxation.problem, relaxation.choices
    regret = choices.regret(problem.objective)
    usable = (regret > 0) & np.isfinite(regret)
    asset = problem.asset[usable]
    counts = np.bincount(asset)
    usual = np.exp(np.bincount(asset, np.log(regret[usable]))[counts > 0] / counts[counts > 0])
    if choices.tied and usual.size:
        usual /= choices.decision_size[choices.decision[np.flatnonzero(counts)]]
    temperature = 0.1 * float(usual.mean()) if usual.size else 1.0
    used = relaxation.use @ problem.taken(choices.pick(problem.objective))
    size = np.maximum(np.abs(used), np.abs(relaxation.most))
    assets = np.maximum(relaxation.touched() @ problem.copies, 1)
    return temperature, temperature * assets / np.where(size > 0, size, 1.0)


class _Stage:
    """The smoothed bound at one temperature."""

    def __init__(self, relaxation: Relaxation, temperature: float, deadline: float) -> None:
        self.relaxation, self.temperature, self.deadline = relaxation, temperature, deadline
        use, choices = relaxation.use, relaxation.choices
        self.use: Matrix = use.toarray() if np.prod(use.shape) < max(50_000, 3 * use.nnz) else use
        # A limit of zero has no inside, where the barrier would send its price to infinity.
        smallest = np.abs(use.data[use.data != 0]).min(initial=1.0) if not relaxation.most.all() else 0.0
        self.most = np.where(relaxation.most == 0, 1e-6 * smallest, relaxation.most)
        self.to_pairs, self.to_cells = _adder(choices.option_pair), _adder(choices.pair_cell)
        self.to_decisions = _adder(choices.cell_decision)

    def value(self, multipliers: FloatArray) -> tuple[float, Blend]:
        cost = self.relaxation.problem.objective + multipliers @ self.use
        blend = self.relaxation.choices.blend(cost, self.temperature)
        return blend.value - multipliers @ self.most + self.temperature * np.log(multipliers).sum(), blend

    def climb(self, multipliers: FloatArray) -> tuple[FloatArray, Blend, bool]:
        """Better multipliers, their blend, and whether they have settled."""
        value, blend = self.value(multipliers)
        ceiling = multipliers * 1e8
        for _ in range(_STEPS):
            progress.advance("Pricing the limits")
            over = self.use @ blend.taken - self.most
            slope = over + self.temperature / multipliers
            # Where the bound has no curvature, this lets a price at most vanish or grow fourfold.
            damping = np.maximum(np.maximum(-over, over / 3), self.temperature / multipliers) / multipliers
            step = _solved(self.curvature(blend), damping, slope)
            if slope @ step < self.temperature * (0.05 + 0.01 * len(step)):
                return multipliers, blend, True
            for length in 0.3 ** np.arange(12):
                trial = np.maximum(multipliers + length * step, multipliers / 10)
                trial_value, trial_blend = self.value(trial)
                if trial_value > value:
                    break
            else:
                return multipliers, blend, True
            multipliers, value, blend = trial, trial_value, trial_blend
            if (multipliers > ceiling).any() or time.monotonic() > self.deadline:
                break
        return multipliers, blend, False

    def curvature(self, blend: Blend) -> Matrix:
        """The covariance of the rows' use over the temperature, less what links one step to another."""
        choices = self.relaxation.choices
        by_pair = _scaled(self.use, blend.within_pair) @ self.to_pairs
        by_cell = by_pair @ self.to_cells if choices.tied else by_pair
        by_decision = _scaled(by_cell, blend.of_cell) @ self.to_decisions
        covariance = _square(self.use, blend.taken) - _square(by_decision, choices.decision_copies)
        if choices.tied:
            of_cell = blend.of_cell * choices.decision_copies[choices.cell_decision]
            covariance += _square(by_cell, of_cell) - _square(by_pair, of_cell[choices.pair_cell])
        return covariance / self.temperature


def _adder(into: IntArray) -> sparse.csr_array:
    """Multiplying by this adds each column into the one that `into` names."""
    return sparse.csr_array((np.ones(len(into)), into, np.arange(len(into) + 1)))


def _scaled(matrix: Matrix, by_column: FloatArray) -> Matrix:
    if isinstance(matrix, np.ndarray):
        return matrix * by_column
    data = matrix.data * by_column[matrix.indices]
    return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


def _square(matrix: Matrix, by_column: FloatArray) -> Matrix:
    return _scaled(matrix, by_column) @ matrix.T


def _solved(curvature: Matrix, damping: FloatArray, slope: FloatArray) -> FloatArray:
    diagonal = curvature.diagonal()
    # Rounding can make the diagonal negative.
    damping = damping + 1e-9 * np.abs(diagonal) + 2 * np.maximum(-diagonal, 0)
    unit = 1 / np.sqrt(diagonal + damping)
    if isinstance(curvature, np.ndarray) or len(slope) < 200:
        dense = curvature if isinstance(curvature, np.ndarray) else curvature.toarray()
        step = unit * np.linalg.solve((dense + np.diag(damping)) * unit * unit[:, None], slope * unit)
    else:
        from scipy.sparse.linalg import splu

        units = sparse.diags_array(unit)
        system = (units @ (curvature + sparse.diags_array(damping)) @ units).tocsc()
        step = unit * splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(slope * unit)
    return step if slope @ step > 0 else slope * unit**2
