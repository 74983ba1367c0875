"""The best for a plan's only line, given what the other assets can do with what it leaves of the limits.

At any prices, the line's priced score and the others' Lagrangian bound are together under the plan. That is
a Benders cut on the line (Geoffrion, Journal of Optimization Theory and Applications 10, 1972). One price
alone gives a weak bound, since it may mix two rhythms of stops.
"""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.fleet.line import search
from maintopt.fleet.line.problem import Goal, Level
from maintopt.fleet.problem import is_proven
from maintopt.study.plan.column_generation import follow
from maintopt.study.plan.menu import Menu

_FACTORS = (0.0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.2, 1.45, 1.8, 2.5, 4.0, 10.0, 100.0)  # on a limit's price
_LINES_SHARE = 0.25  # of the gap; the rest is for the others' whole choices
_RUNNERS_UP, _MOST_BRANCHINGS = 200, 12


class _Split(NamedTuple):
    """Leaves a unit the options that use more than this of the limits, at their prices, or the others."""

    unit: int
    use: float
    above: bool


@dataclass(frozen=True)
class _Node:
    bound: float
    splits: tuple[_Split, ...]
    cuts: Sequence[Level]
    mixed: _Split | None = None  # the unit that the bound most needs in two options at once

    def __lt__(self, other: _Node) -> bool:
        return self.bound < other.bound


class Benders:
    def __init__(self, menu: Menu, multipliers: FloatArray | None, gap: float, objective: float) -> None:
        self.menu, self.columns, self.gap = menu, menu.combinations, gap
        (self.owner,) = self.columns.lines
        self.prices = np.zeros(len(menu.limits)) if multipliers is None else multipliers
        root = self._solved((), objective)
        self.cuts, self._nodes = root.cuts, [root]  # no plan is under any cut's excess

    @property
    def bound(self) -> float:
        """On every plan."""
        return self._nodes[0].bound

    def branch(self, objective: float) -> None:
        """Close the bound on a plan of this objective, where another asset's options lie far apart."""
        for _ in range(_MOST_BRANCHINGS):
            node, late = self._nodes[0], time.monotonic() > self.columns.deadline
            if late or node.mixed is None or is_proven(objective, node.bound, self.gap):
                break
            sides = [(*node.splits, node.mixed._replace(above=above)) for above in (False, True)]
            children = [self._solved(splits, objective, node.bound) for splits in sides]
            heapq.heapreplace(self._nodes, children[0])
            heapq.heappush(self._nodes, children[1])

    def _solved(self, splits: tuple[_Split, ...], objective: float, least: float = -math.inf) -> _Node:
        """Offers the line its best, and some that are nearly as good."""
        menu, columns, owner, line = self.menu, self.columns, self.owner, self.owner.model.line
        caps, each = dict(columns.goal(owner, menu.terms({})).caps), np.eye(len(menu.limits))
        for limit in each:
            weights, most = self._cut(limit, splits, objective=False)[0]
            for name, weight in weights.items():
                caps[name] = min(max(most, 0.0) / weight, caps.get(name, math.inf))
        if alone := len(menu.owners.unit) == 1:
            tried, guess = [0 * self.prices], self._cut(self.prices, splits, objective=False)[0].weights
        else:
            moved = [1 + (factor - 1) * own for own in each if own @ self.prices for factor in _FACTORS]
            tried, guess = [self.prices, *(self.prices * own for own in moved)], {}
        cuts, uses = zip(*(self._cut(prices, splits) for prices in tried), strict=True)
        if not all(math.isfinite(cut.level) for cut in cuts):  # some other asset has no bound
            return _Node(least, splits, ())
        weights, offset = cuts[0]
        goal = Goal(weights, caps, guess, [Level(cut.weights, cut.level - offset) for cut in cuts[1:]])
        found = search.improved(line, goal, owner.best_known(goal).combination, widely=not splits)
        columns.offer(owner, found.combination[None])
        # The gap is a share of the plan, and not of the score.
        share = abs(min(objective, found.score - offset)) / found.score if 0 < found.score < math.inf else 1.0
        found = columns.proven(owner, goal, found, self.gap * share * (0.7 if alone else _LINES_SHARE))
        bound = max(found.bound - offset, least)
        if len(cuts) == 1 or found.score == math.inf:
            return _Node(bound, splits, cuts)
        # The others' choices are whole too, and may fit better with a combination close by.
        columns.offer(owner, search.runners_up(line, goal, found.combination, _RUNNERS_UP))
        figures = line.figures(line.sums(found.combination[None]))
        nearest = np.array(uses)[np.argsort([-cut.excess(figures)[0] for cut in cuts], kind="stable")]
        nearest = nearest[: max((nearest != nearest[0]).any(axis=1).argmax() + 1, 3)]
        unit = int(np.ptp(nearest, axis=0).argmax())
        low, high = nearest[:, unit].min(), nearest[:, unit].max()
        # Part of a curve has its least score at the cut, which following it would not find.
        mixed = _Split(unit, float(low + high) / 2, False) if high > low and not menu.joint else None
        return _Node(bound, splits, cuts, mixed)

    def _cut(
        self, prices: FloatArray, splits: Sequence[_Split], *, objective: bool = True
    ) -> tuple[Level, FloatArray]:
        """The line's priced figures, against the limits' worth less the least that the others can score.

        With it, by unit: the use that a split would judge its best option by.
        """
        menu, columns, score = self.menu, self.columns, self.menu.score(prices, objective=objective)
        if menu.joint:
            follow(menu, score, None, menu.least_of_unit(menu.least(score)[1])[menu.unit])
        terms = menu.terms(menu.weights(prices, objective=objective))
        others = columns.offer_best_of_others(terms)
        rows, figures = menu.points()
        use, among = menu.score(self.prices, objective=False)(figures, rows), menu.allowed_points()
        for split in splits:
            among &= (menu.unit[rows] != split.unit) | ((use > split.use) == split.above)
        best, by_row = menu.least(score, among)
        least, uses = menu.least_of_unit(by_row), np.zeros(len(menu.catalogue.units))
        chosen: BoolArray = (best >= 0) & (by_row == least[menu.unit])
        uses[menu.unit[chosen]] = use[best[chosen]]
        copies = np.bincount(menu.owners.unit, menu.owners.copies, len(least))
        least[columns.unit] = 0.0
        uses[columns.unit], uses[copies != 1] = 0.0, 0.0  # identical assets may each take another side
        level = float(prices @ menu.most - others - least @ copies)
        return Level(columns.goal(self.owner, terms).weights, level), uses
