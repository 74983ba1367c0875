"""The best choice of options at given costs, with ties and change costs but no limits.

Three levels lie above an option. A *pair* is an asset with one strategy label. A *decision* is a set of
tied assets, or one asset alone. A *cell* is a decision with one label. An asset in no tie or succession
has one pair, whatever its labels.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet import switching_costs
from maintopt.fleet.problem import Assignment


class Runs:
    """Consecutive entries with equal keys."""

    def __init__(self, keys: IntArray) -> None:
        new = np.ones(len(keys), dtype=bool)
        np.not_equal(keys[1:], keys[:-1], out=new[1:])
        self.first = np.flatnonzero(new)
        self.size = np.diff(self.first, append=len(keys))

    def spread(self, by_run: np.ndarray) -> np.ndarray:
        return np.repeat(by_run, self.size)

    def least(self, values: FloatArray) -> FloatArray:
        return np.minimum.reduceat(values, self.first)

    def least_at(self, values: FloatArray) -> IntArray:
        hits = np.flatnonzero(values == self.spread(self.least(values)))
        return hits[np.searchsorted(hits, self.first)]

    def soft_least(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Minus the log of the sum of exp(-value) in each run, and each entry's share of that sum."""
        least = self.least(values)
        shares = self.spread(least) - values
        np.exp(np.maximum(shares, -200, out=shares), out=shares)  # underflow is slow
        total = np.add.reduceat(shares, self.first)
        shares *= self.spread(1 / total)
        return least - np.log(total), shares


@dataclass(frozen=True)
class Blend:
    """Every choice at once, each weighted by exp(-its cost)."""

    value: float  # minus the log of the sum of the weights
    within_pair: FloatArray  # by option: its chance, given its pair
    of_cell: FloatArray  # by cell: its chance
    taken: FloatArray  # by option: the mean number of copies


class Choices:
    def __init__(self, problem: Assignment) -> None:
        self.problem = problem
        assets = len(problem.copies)
        self.decision = joined(assets, problem.ties)  # by asset
        self.decision_size = np.bincount(self.decision)
        self.tied = len(self.decision_size) < assets
        self.successions, self.change_cost = self._merged_successions()
        linked = self.decision_size > 1
        linked[self.successions] = True
        self.linked: BoolArray = linked[self.decision]  # by asset: whether its label matters

        self._order: IntArray | None = None
        key, self.labels = problem.asset, 1
        if linked.any():
            label = np.unique(problem.strategy, return_inverse=True)[1] * self.linked[problem.asset]
            self.labels = int(label.max()) + 1
            key = problem.asset * self.labels + label
            if (key[1:] < key[:-1]).any():
                self._order = np.argsort(key, kind="stable")
        self._pairs = Runs(self._sorted(key))
        self.pair_asset, pair_label = np.divmod(self._sorted(key)[self._pairs.first], self.labels)
        self.cell_key, self.pair_cell = np.unique(
            self.decision[self.pair_asset] * self.labels + pair_label, return_inverse=True
        )
        self.cell_decision, self.cell_label = np.divmod(self.cell_key, self.labels)
        self._cells = Runs(self.cell_decision)
        # A tie cannot take a label that one of its assets lacks.
        self.cell_open: BoolArray = np.bincount(self.pair_cell) == self.decision_size[self.cell_decision]
        self.decision_open: BoolArray = np.logical_or.reduceat(self.cell_open, self._cells.first)
        self.decision_copies = np.ones(len(self.decision_size))
        self.decision_copies[self.decision] = problem.copies
        self._lay_out_sequences()

    def _merged_successions(self) -> tuple[IntArray, FloatArray]:
        """Successions as rows of decisions. Tied assets give equal rows, whose costs add up."""
        rows, costs = self.problem.successions, self.problem.change_cost
        if rows is None or costs is None or rows.shape[1] < 2 or not (costs > 0).any():
            return np.zeros((0, 2), dtype=np.int64), np.zeros(0)
        rows, costs = self.decision[rows[costs > 0]], costs[costs > 0]
        if not self.tied:
            return rows, costs
        rows, merged = np.unique(rows, axis=0, return_inverse=True)
        return rows, np.bincount(merged.ravel(), costs).astype(float)

    def _lay_out_sequences(self) -> None:
        # Successions that cross are left to the solver. Without their costs the bound is lower but true.
        crossed = np.bincount(self.successions.ravel(), minlength=len(self.decision_size)) > 1
        apart = ~crossed[self.successions].any(axis=1)
        self._sequences, self._sequence_cost = self.successions[apart], self.change_cost[apart]
        if not len(self._sequences):
            return
        count, steps = self._sequences.shape
        place = np.full(len(self.decision_size), -1)
        place[self._sequences.ravel()] = np.arange(self._sequences.size)
        self._sequence_cells = np.flatnonzero(place[self.cell_decision] >= 0)
        sequence, step = np.divmod(place[self.cell_decision[self._sequence_cells]], steps)
        keys, slot = np.unique(
            sequence * self.labels + self.cell_label[self._sequence_cells], return_inverse=True
        )
        slot -= np.searchsorted(keys, sequence * self.labels)
        self._slots = (step * (slot.max() + 1) + slot) * count + sequence
        self._cell_at = np.zeros((steps, slot.max() + 1, count), dtype=np.int64)
        self._cell_at.ravel()[self._slots] = self._sequence_cells

    @property
    def has_sequences(self) -> bool:
        return bool(len(self._sequences))

    @cached_property
    def option_pair(self) -> IntArray:
        return self._unsorted(self._pairs.spread(np.arange(len(self.pair_asset))))

    @cached_property
    def part(self) -> IntArray:
        """By asset: its part of the fleet, where no tie or change cost links two parts."""
        return joined(len(self.decision_size), self.successions)[self.decision]

    def _sorted(self, by_option: np.ndarray) -> np.ndarray:
        return by_option if self._order is None else by_option[self._order]

    def _unsorted(self, values: np.ndarray) -> np.ndarray:
        if self._order is None:
            return values
        by_option = np.empty_like(values)
        by_option[self._order] = values
        return by_option

    def _cell_costs(self, by_pair: FloatArray) -> FloatArray:
        return np.where(self.cell_open, np.bincount(self.pair_cell, by_pair), np.inf)

    def _dense(self, by_cell: FloatArray) -> FloatArray:
        dense = np.full(self._cell_at.shape, np.inf)
        dense.ravel()[self._slots] = by_cell[self._sequence_cells]
        return dense

    def pick(self, cost: FloatArray, *, changes: bool = True) -> IntArray:
        """The cheapest plan, as one option an asset. `changes` says whether change costs count."""
        best = self._pairs.least_at(self._sorted(cost))
        best = best if self._order is None else self._order[best]
        if self.labels == 1:
            return best
        by_cell = self._cell_costs(cost[best])
        cells = self._cells.least_at(by_cell)
        if changes and self.has_sequences:
            slots = switching_costs.cheapest_run(self._dense(by_cell), self._sequence_cost)
            cells[self._sequences.T] = np.take_along_axis(self._cell_at, slots[:, None], axis=1)[:, 0]
        return best[cells[self.decision[self.pair_asset]] == self.pair_cell]

    def totals(self, cost: FloatArray, plan: IntArray) -> FloatArray:
        """By asset, what the plan costs. A sequence's change costs go to one of its assets."""
        by_asset = cost[plan] * self.problem.copies
        if self.has_sequences:
            member = np.empty(len(self.decision_size), dtype=np.int64)
            member[self.decision] = np.arange(len(plan))
            labels = self.problem.strategy[plan[member[self._sequences]]]
            changes = (labels[:, 1:] != labels[:, :-1]).sum(axis=1)
            by_asset[member[self._sequences[:, 0]]] += self._sequence_cost * changes
        return by_asset

    def regret(self, cost: FloatArray, *, changes: bool = True) -> FloatArray:
        """By option: how much the cheapest plan that takes it costs above the cheapest of all."""
        cost = self._sorted(cost)
        by_pair = self._pairs.least(cost)
        regret = cost - self._pairs.spread(by_pair)
        if self.labels > 1:
            by_cell = self._cell_costs(by_pair)
            if changes and self.has_sequences:
                through = switching_costs.least_through(self._dense(by_cell), self._sequence_cost)
                by_cell[self._sequence_cells] = through.ravel()[self._slots]
            by_cell -= self._cells.spread(self._cells.least(by_cell))
            regret += self._pairs.spread(by_cell[self.pair_cell])
        return self._unsorted(regret)

    def blend(self, cost: FloatArray, temperature: float) -> Blend:
        """A smooth stand-in for the cheapest plan, which it nears as the temperature falls."""
        by_pair, within_pair = self._pairs.soft_least(self._sorted(cost) / temperature)
        by_cell = self._cell_costs(by_pair)
        counted = self.decision_copies
        if self.has_sequences:
            through = switching_costs.soft_through(self._dense(by_cell), self._sequence_cost / temperature)
            by_cell[self._sequence_cells] = through.ravel()[self._slots]
            counted = counted.copy()
            counted[self._sequences[:, 1:]] = 0  # each step now holds the value of its whole sequence
        by_decision, of_cell = self._cells.soft_least(by_cell)
        of_pair = of_cell[self.pair_cell] * self.problem.copies[self.pair_asset]
        taken = self._unsorted(within_pair * self._pairs.spread(of_pair))
        return Blend(temperature * float(by_decision @ counted), self._unsorted(within_pair), of_cell, taken)


def joined(count: int, sets: tuple[IntArray, ...] | IntArray) -> IntArray:
    """A number for each item, shared by the items that a run of overlapping sets joins."""
    if not len(sets):
        return np.arange(count)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if isinstance(sets, tuple):
        left, right = (np.concatenate([some[span] for some in sets]) for span in (np.s_[:-1], np.s_[1:]))
    else:
        left, right = sets[:, :-1].ravel(), sets[:, 1:].ravel()
    links = coo_array((np.ones(len(left)), (left.astype(int), right.astype(int))), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)
