"""Lagrangian relaxation (Fisher, 1981): every limit and group as a linear row that can be given a price."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet import groups
from maintopt.fleet.choices import Choices
from maintopt.fleet.groups import Cut, Measure
from maintopt.fleet.problem import SLACK, Assignment


class Relaxation:
    """Rows are the problem's limits, then the cuts that stand for its groups. Cuts are only ever added."""

    def __init__(self, problem: Assignment, cuts: Sequence[Cut] | None = None) -> None:
        self.problem = problem = _finite(problem)
        self.choices = Choices(problem)
        self.cuts: list[Cut] = []
        self.use: csr_array = problem.use
        self.most = problem.most + SLACK * np.abs(problem.most)
        self.add(groups.first_cuts(problem.groups) if cuts is None else cuts)

    def add(self, cuts: Sequence[Cut]) -> None:
        if cuts:
            self.cuts += cuts
            self.use = vstack([self.use, groups.cut_rows(self.problem, cuts)], format="csr")
            self.most = np.append(self.most, [cut.most + 1e-13 * abs(cut.most) for cut in cuts])

    def cut_off(self, taken: FloatArray | IntArray, margin: float = 0.0) -> bool:
        """Add a cut for each group that a plan, or a mixture of plans, misses. Says whether any did."""
        problem = self.problem
        if not any(map(groups.is_curved, problem.groups)):
            return False
        options = np.flatnonzero(taken)
        logs = taken[options] * Measure.LOG_DOWN.of(problem.unavailability[options])
        log_down = np.bincount(problem.asset[options], logs, len(problem.copies))
        cuts = groups.cuts_against(problem.groups, np.minimum(log_down, 0), margin)
        self.add(cuts)
        return bool(cuts)

    def only(self, options: IntArray) -> Relaxation:
        smaller = Relaxation(self.problem.only(options), self.cuts)
        smaller.most = self.most
        return smaller

    def padded(self, multipliers: FloatArray) -> FloatArray:
        """The multipliers, with a zero for each cut added since."""
        return np.concatenate([multipliers, np.zeros(len(self.most) - len(multipliers))])

    def priced(self, multipliers: FloatArray) -> FloatArray:
        return self.problem.objective + self.padded(multipliers) @ self.use

    def bound(self, multipliers: FloatArray) -> tuple[float, IntArray]:
        """The Lagrangian bound, and the cheapest plan at these prices."""
        plan = self.choices.pick(self.priced(multipliers))
        over = self.use @ self.problem.taken(plan) - self.most
        worth = self.choices.totals(self.problem.objective, plan).sum()
        return float(worth + self.padded(multipliers) @ over), plan

    def refutes(self, direction: FloatArray) -> bool:
        """Whether every plan breaks this weighted sum of the rows, which proves that none meets them all."""
        direction = self.padded(direction)
        weighted = direction @ self.use
        least = weighted[self.choices.pick(weighted, changes=False)] * self.problem.copies
        return bool(least.sum() - direction @ self.most > 1e-13 * np.abs(least).sum())

    def touched(self) -> csr_array:
        """Rows x assets: true where some option of the asset uses the row."""
        asset = self.problem.asset[self.use.indices]
        shape = (len(self.most), len(self.problem.copies))
        touched = csr_array((np.ones(len(asset), dtype=bool), asset, self.use.indptr.copy()), shape=shape)
        touched.sum_duplicates()
        return touched

    def least_use(self) -> tuple[FloatArray, BoolArray]:
        """By row, its use when every asset uses its least; and the options that alone break some row."""
        use, problem = self.use, self.problem
        hopeless = np.zeros(len(problem.asset), dtype=bool)
        if not use.nnz:
            return np.zeros(len(self.most)), hopeless
        row = np.repeat(np.arange(len(self.most)), np.diff(use.indptr))
        asset = problem.asset[use.indices]
        first = np.flatnonzero((np.diff(asset, prepend=-1) != 0) | (np.diff(row, prepend=-1) != 0))
        size = np.diff(first, append=len(row))
        least = np.minimum.reduceat(use.data, first)
        has_zero = size < np.diff(problem.first_options())[asset[first]]
        least[has_zero] = np.minimum(least[has_zero], 0)
        total = np.bincount(row[first], least * problem.copies[asset[first]], len(self.most))
        hopeless[use.indices[use.data - np.repeat(least, size) > (self.most - total)[row]]] = True
        return total.astype(float), hopeless


def _finite(problem: Assignment) -> Assignment:
    """The same problem in tidy form: an endless limit is an empty row, and an endless use just too much."""
    use, most = csr_array(problem.use, dtype=float), np.asarray(problem.most, dtype=float)
    if not np.isfinite(problem.objective).all() or np.isnan(use.data).any() or np.isnan(most).any():
        raise ValueError("An assignment's objective must be finite, and its limits must be numbers.")
    if not use.has_canonical_format:
        use = use.copy()
        use.sum_duplicates()
    if np.isinf(most).any() or np.isinf(use.data).any():
        limit = np.repeat(most, np.diff(use.indptr))
        data = np.where(np.isinf(limit), 0.0, np.where(np.isinf(use.data), 1e3 * np.abs(limit) + 1, use.data))
        use = csr_array((data, use.indices.copy(), use.indptr.copy()), shape=use.shape)
        use.eliminate_zeros()
        most = np.where(np.isinf(most), np.sign(most), most)
    return replace(problem, use=use, most=most)
