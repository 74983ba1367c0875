"""The first intervals of a large fleet: those that its sketch makes the best at about the right prices."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.multipliers import find_prices
from maintopt.fleet.problem import Assignment
from maintopt.numerics.search import Points, least_by_row
from maintopt.strategy.figures import Figures
from maintopt.strategy.goal import Goal, Measure
from maintopt.strategy.optimise import reach_floor
from maintopt.strategy.search import add_brackets, below_floor
from maintopt.strategy.sketch import MARGIN, Sketch, as_estimated
from maintopt.study.plan.menu import Menu

_SAMPLE = 400  # units, or as many for each limit as `_FOR_A_LIMIT`
_FOR_A_LIMIT = 50
_REFINEMENTS = 2
_SAME_PRICE = 0.06  # the intervals at prices so close lie within one bracket
_CLOSE = MARGIN
_SECONDS = 10.0  # for prices that are only a guess


def screen(menu: Menu) -> None:
    """Give each unit its likely options. Column generation finds whatever this guess leaves out."""
    if not (sketch := menu.curves.sketch):
        return
    if not menu.limits:
        dips = _best_dips(menu, sketch, menu.score())
    else:
        sample = _Sample(menu, sketch)
        multipliers = sample.prices(menu.most)
        # What the whole fleet uses at these prices shows how far the sample is from standing for it.
        dips = _best_dips(menu, sketch, menu.score(multipliers))
        rows, figures = _joined([sample.known, (dips.row, sketch.figures_at(dips.row, dips.interval))])
        best = least_by_row(menu.unit[rows], menu.score(multipliers)(figures, rows), len(sample.copies))[0]
        best = best[best >= 0]
        used = menu.use(figures[best], rows[best]) @ sample.copies[menu.unit[rows[best]]]
        ratio = np.divide(sample.used(multipliers), used, out=np.ones(len(used)), where=used > 0)
        closer = sample.prices(menu.most * ratio.clip(0.5, 2))
        if not np.allclose(closer, multipliers, rtol=_SAME_PRICE, atol=0):
            dips = _best_dips(menu, sketch, menu.score(closer))
    add_brackets(menu.curves, dips, below_floor(menu.floor))
    scan_in_full(menu, ~menu.units_with(menu.allowed_points()))


def scan_in_full(menu: Menu, units: BoolArray | None = None) -> None:
    """Evaluate the whole sketch of these units, or of all."""
    if menu.curves.sketch:
        rows = menu.curves.sketch.rows & (True if units is None else units[menu.catalogue.unit])
        if rows.any():
            menu.curves.scan(rows)
            reach_floor(menu.curves, menu.catalogue.floor, rows)


def least_of_units(menu: Menu, score: Measure) -> FloatArray:
    """Among the intervals that are known or sketched."""
    least = menu.least(score)[1]
    if sketch := menu.curves.sketch:
        scanned = sketch.least(Goal(score, _within(menu.floor, 1)), _open(menu)) / (1 - MARGIN)
        least[: menu.modelled] = np.minimum(least[: menu.modelled], scanned)
    return menu.least_of_unit(least)


def add_best_of_rows(menu: Menu, score: Measure) -> BoolArray:
    """Give each sketched row one interval that is about its best, or its most available. Returns the rows."""
    curves = menu.curves
    if not (sketch := curves.sketch):
        return np.zeros(len(menu.unit), dtype=bool)
    rows = _open(menu) & sketch.rows
    for goal in (Goal(score, _within(menu.floor, 2)), Goal(lambda figures, _: figures.down)):
        dips = sketch.dips(goal, rows)
        best = least_by_row(dips.row, dips.score, len(rows))[0]
        curves.add_new(np.flatnonzero(best >= 0), dips.interval[best[best >= 0]])
        rows = rows & (best < 0)
    return menu.by_row(sketch.rows)


def _open(menu: Menu) -> BoolArray:
    return menu.left_out[: menu.modelled] == 0


def _within(floor: FloatArray, margins: int) -> Measure:
    """The excess of a sketch's figures, with so many of its margins added to their downtime."""
    return below_floor(np.where(floor > 0, 1 - (1 - floor) * (1 - margins * MARGIN), 0.0))


def _best_dips(menu: Menu, sketch: Sketch, score: Measure) -> Points:
    """Of each unit, those that are about its best. One that is linked to others needs every strategy."""
    linked = menu.linked_rows()
    ceiling = np.where(linked, np.inf, least_of_units(menu, score)[menu.unit] * (1 + _CLOSE))
    dips = sketch.dips(Goal(score, _within(menu.floor, 1), ceiling=ceiling), _open(menu))
    unit = menu.unit[dips.row]
    least = least_by_row(unit, dips.score, len(menu.catalogue.units))[1]
    return dips.part(linked[dips.row] | (dips.score <= least[unit] * (1 + _CLOSE)))


def _joined(parts: list[tuple[IntArray, Figures]]) -> tuple[IntArray, Figures]:
    """Exact points, and then a sketch's."""
    figures = [Figures.part_of(parts[0][1]), *(as_estimated(each) for _, each in parts[1:])]
    return np.concatenate([rows for rows, _ in parts]), Figures.joined(figures)


class _Sample:
    """Some units, each of which stands for its share of the fleet."""

    def __init__(self, menu: Menu, sketch: Sketch) -> None:
        self.menu, self.copies = menu, np.bincount(menu.owners.unit, menu.owners.copies)
        spacing = self.copies.sum() / max(_SAMPLE, _FOR_A_LIMIT * len(menu.limits))
        # Systematic sampling, in the order of the least that each unit can use of the limits.
        shares = menu.score(1 / np.where(menu.most > 0, menu.most, np.inf), objective=False)
        order = np.argsort(least_of_units(menu, shares), kind="stable")
        self.chosen = np.zeros(len(order), dtype=bool)
        self.chosen[order] = np.diff(np.rint(np.cumsum(self.copies[order]) / spacing), prepend=0) > 0
        self.weight = np.maximum(self.copies, spacing) * self.chosen
        self.weight *= self.copies.sum() / self.weight.sum()
        self.sketch = sketch.only(_open(menu) & self.chosen[menu.catalogue.unit])
        (rows, figures), allowed = menu.points(), np.flatnonzero(menu.allowed_points())
        self.known = rows[allowed], figures[allowed]
        self.problem = self._problem()
        # The scan is coarse, and misses the intervals at which a floor is just met.
        for _ in range(_REFINEMENTS):
            _best_dips(menu, self.sketch, menu.score(self.prices(menu.most)))
            self.problem = self._problem()

    def _problem(self) -> Assignment:
        menu, scanned = self.menu, self.sketch.points(self.sketch.rows)
        own = self.chosen[menu.unit[self.known[0]]]
        known = self.known[0][own], self.known[1][own]
        rows, figures = _joined([known, *((rows, figures) for rows, _, figures in scanned)])
        kept = np.flatnonzero(figures.down <= (1 - menu.floor[rows]) * (1 + 1e-6))
        kept = kept[np.argsort(menu.unit[rows[kept]], kind="stable")]
        rows, figures = rows[kept], figures[kept]
        units, asset = np.unique(menu.unit[rows], return_inverse=True)
        weight = self.weight[menu.unit[rows]]
        use = menu.use(figures, rows)
        use.data *= np.repeat(weight, np.diff(use.indptr))
        return Assignment(
            asset=asset,
            objective=menu.score()(figures, rows) * weight,
            use=sparse.csr_array(use),
            most=menu.most,
            copies=np.ones(len(units), dtype=np.int64),
            strategy=menu.label[rows],
            unavailability=figures.down,
        )

    def used(self, multipliers: FloatArray) -> FloatArray:
        problem = self.problem
        cost = problem.objective + multipliers @ problem.use
        return problem.used(problem.taken(least_by_row(problem.asset, cost, len(problem.copies))[0]))

    def prices(self, most: FloatArray) -> FloatArray:
        problem = replace(self.problem, most=most)
        if not len(problem.asset):
            return np.zeros(len(most))
        prices = find_prices(problem, deadline=time.monotonic() + _SECONDS)
        if prices.feasible:
            return prices.multipliers
        # Limits near the least that will do may be out of a sample's reach. They then weigh most.
        plan = problem.taken(least_by_row(problem.asset, prices.reduced_cost, len(problem.copies))[0])
        return prices.multipliers * 10 * problem.worth(plan) / (prices.multipliers @ problem.used(plan) or 1)
