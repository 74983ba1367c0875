"""The core (Balas and Zemel, 1980): the few options of least reduced cost, as a program."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet import groups
from maintopt.fleet.choices import Runs
from maintopt.fleet.relaxation import Relaxation
from maintopt.solver import Program

_RIVALS = 150  # an option is tested for dominance against this many that come before it

# Members of a group, and unavailabilities at which it misses its target: one of them must do better.
Miss = tuple[IntArray, FloatArray]


def cheapest(relaxation: Relaxation, reduced_cost: FloatArray, held: BoolArray, count: int) -> BoolArray:
    """The options held, and about `count` more of least reduced cost."""
    others = np.flatnonzero(~held & np.isfinite(reduced_cost))
    chosen = held.copy()
    if count >= len(others):
        chosen[others] = True
        return chosen
    costs = reduced_cost[others]
    edge = np.partition(costs, count)[count]
    below, level = others[costs < edge * (1 - 1e-9)], others[np.abs(costs - edge) <= 1e-9 * edge]
    chosen[below] = True
    # Linked assets change together, so a part of their options would be of no use.
    chosen[level[relaxation.choices.linked[relaxation.problem.asset[level]]]] = True
    chosen[level[np.linspace(0, len(level) - 1, count - len(below)).astype(int)]] = True
    return chosen


def undominated(relaxation: Relaxation, options: IntArray) -> IntArray:
    """Those of the options that no other one of the same asset, and label where it counts, makes idle."""
    problem = relaxation.problem
    pair = relaxation.choices.option_pair[options]
    contested = np.bincount(pair)[pair] > 1
    rivals, pair = options[contested], pair[contested]
    if not len(rivals):
        return options
    marks = np.vstack([problem.objective[rivals], _packed_use(relaxation, rivals)])
    order = np.lexsort([*marks[::-1], pair])
    marks, pair = marks[1:, order], pair[order]
    beaten = np.zeros(len(rivals), dtype=bool)
    later = np.arange(1, len(rivals))
    for back in range(1, _RIVALS):
        later = later[(later >= back) & (pair[later - back] == pair[later]) & ~beaten[later]]
        if not len(later):
            break
        beaten[later] = (marks[:, later - back] <= marks[:, later]).all(axis=0)
    return np.setdiff1d(options, rivals[order[beaten]], assume_unique=True)


def _packed_use(relaxation: Relaxation, options: IntArray) -> FloatArray:
    """Each option's use of just the limits that its asset is in, then its unavailability if in a group."""
    problem = relaxation.problem
    use, limits = problem.use[:, options].tocoo(), max(len(problem.most), 1)
    base = problem.asset[options[use.col]] * limits
    keys, slot = np.unique(base + use.row, return_inverse=True)
    slot -= np.searchsorted(keys, base)
    packed = np.zeros((slot.max(initial=-1) + 2, len(options)))
    packed[slot, use.col] = use.data
    if problem.groups:
        grouped = np.isin(problem.asset[options], np.concatenate([group.members for group in problem.groups]))
        packed[-1, grouped] = problem.unavailability[options[grouped]]
    return packed


class Core:
    """A program over some options, which must hold a whole plan that keeps the ties.

    An asset with one option left is no variable. The first rows are those of the relaxation, counted
    from each asset's first option, so that a large fleet's fixed spend does not drown the differences.
    The variables are options, then the labels of linked assets, then changes of label. A `plain` program,
    for people to read, has a variable for every option, and counts from zero.
    """

    def __init__(
        self, whole: Relaxation, options: IntArray, misses: Sequence[Miss] = (), *, plain: bool = False
    ) -> None:
        self._size = len(whole.problem.asset)
        part = whole.only(options)
        usable = part.choices.cell_open[part.choices.pair_cell[part.choices.option_pair]]
        if not usable.all():
            options = options[usable]
            part = whole.only(options)
        self.options, self._part = options, part
        problem = part.problem
        assets = Runs(problem.asset)
        self._base = assets.first
        self._free = np.flatnonzero(assets.spread(assets.size > (0 if plain else 1)))
        self._find_changes()

        free, base = self._free, self._base[problem.asset[self._free]]
        use, most = self._with_misses(misses)
        self.shared_rows = len(most)
        free_assets, place = np.unique(problem.asset[free], return_inverse=True)
        copies = problem.copies[free_assets].astype(float)
        width = len(free) + len(self._cells) + len(self._from)
        origin = 0.0 if plain else 1.0
        limits = sparse.csr_array(use[:, free] - origin * use[:, base])
        limits.resize((len(most), width))
        one_each = _matrix([(place, np.arange(len(free)), 1.0)], len(copies), width)
        labels, changes = self._label_rows(width), self._change_rows(width)
        left = most - origin * use @ problem.taken(self._base)
        nothing = np.zeros(labels.shape[0] + changes.shape[0])
        added = len(self._cells) + len(self._from)
        costs = problem.objective[free] - origin * problem.objective[base]
        self.program = Program(
            objective=np.concatenate([costs, np.zeros(len(self._cells)), self._cost]),
            matrix=sparse.vstack([limits, one_each, labels, changes], format="csr"),
            row_lower=np.concatenate(
                [
                    np.full(len(most), -np.inf),
                    copies,
                    np.zeros(labels.shape[0]),
                    np.full(len(self._from), -np.inf),
                ]
            ),
            row_upper=np.concatenate([left, copies, nothing]),
            upper=np.concatenate([copies[place], np.ones(added)]),
            integer=np.arange(width) < width - len(self._from),
            offset=origin * float(problem.objective[self._base] @ problem.copies) + self._fixed_changes,
        )

    def _with_misses(self, misses: Sequence[Miss]) -> tuple[sparse.csr_array, FloatArray]:
        part = self._part
        if not misses:
            return part.use, part.most
        sizes = np.array([len(members) for members, _ in misses])
        members, down = (np.concatenate(column) for column in zip(*misses, strict=True))
        options, place = groups.member_options(part.problem.first_options(), members)
        no_better = part.problem.unavailability[options] >= down[place]
        row = np.repeat(np.arange(len(misses)), sizes)[place]
        rows = _matrix([(row[no_better], options[no_better], 1.0)], len(misses), len(part.problem.asset))
        return sparse.vstack([part.use, rows], format="csr"), np.concatenate([part.most, sizes - 1])

    def _find_changes(self) -> None:
        """Which labels are variables, and which changes from one step to the next are possible."""
        choices = self._part.choices
        labels = np.bincount(choices.cell_decision)
        first = np.cumsum(labels) - labels
        before, after = choices.successions[:, :-1].ravel(), choices.successions[:, 1:].ravel()
        cost = np.repeat(choices.change_cost, choices.successions.shape[1] - 1)
        fixed = (labels[before] == 1) & (labels[after] == 1)
        differs = choices.cell_label[first[before]] != choices.cell_label[first[after]]
        self._fixed_changes = float(cost[fixed & differs].sum())
        # A change is seen from a side that has several labels, and as one of them that the other side lacks.
        turn = labels[before] == 1
        before, after = np.where(turn, after, before)[~fixed], np.where(turn, before, after)[~fixed]
        self._from, link = groups.member_options(np.append(first, labels.sum()), before)
        key = after[link] * choices.labels + choices.cell_label[self._from]
        to = np.minimum(np.searchsorted(choices.cell_key, key), len(choices.cell_key) - 1)
        kept = choices.cell_key[to] == key
        possible = ~kept | (labels[after[link]] > 1)
        self._from, self._to = self._from[possible], np.where(kept, to, -1)[possible]
        self._cost = cost[~fixed][link][possible]
        self._cells = np.flatnonzero(labels[choices.cell_decision] > 1)

    def _cell_column(self, cells: IntArray) -> IntArray:
        return len(self._free) + np.searchsorted(self._cells, cells)

    def _label_rows(self, width: int) -> sparse.csr_array:
        """An asset takes an option with a label just when its decision takes that label."""
        choices = self._part.choices
        pairs = np.flatnonzero(np.isin(choices.pair_cell, self._cells))
        pair = choices.option_pair[self._free]
        columns = np.flatnonzero(np.isin(pair, pairs))
        options = (np.searchsorted(pairs, pair[columns]), columns, 1.0)
        cells = (np.arange(len(pairs)), self._cell_column(choices.pair_cell[pairs]), -1.0)
        return _matrix([options, cells], len(pairs), width)

    def _change_rows(self, width: int) -> sparse.csr_array:
        rows, kept = np.arange(len(self._from)), self._to >= 0
        terms = [
            (rows, self._cell_column(self._from), 1.0),
            (rows[kept], self._cell_column(self._to[kept]), -1.0),
            (rows, width - len(rows) + rows, -1.0),
        ]
        return _matrix(terms, len(rows), width)

    def values(self, taken: IntArray) -> FloatArray:
        """The variables for a plan that lies within the core."""
        choices = self._part.choices
        taken = taken[self.options]
        of_cell = np.zeros(len(choices.cell_key) + 1)  # the last entry stands for a missing label
        of_cell[choices.pair_cell[choices.option_pair[taken > 0]]] = 1
        changes = np.maximum(of_cell[self._from] - of_cell[self._to], 0)
        return np.concatenate([taken[self._free], of_cell[self._cells], changes])

    def taken(self, values: FloatArray) -> FloatArray:
        """Copies taken of each option of the whole problem."""
        taken = np.zeros(self._size)
        taken[self.options[self._base]] = self._part.problem.copies
        taken[self.options[self._free]] = values[: len(self._free)]
        return taken


def _matrix(terms: Sequence[tuple[IntArray, IntArray, float]], height: int, width: int) -> sparse.csr_array:
    rows, columns = (np.concatenate([term[side] for term in terms]) for side in (0, 1))  # type: ignore[misc]
    values = np.concatenate([np.full(len(row), value) for row, _, value in terms])
    return sparse.csr_array((values, (rows, columns)), shape=(height, width))
