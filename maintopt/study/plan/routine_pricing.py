"""The pricing step of column generation for assets with routines, whose columns are combinations."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.line.problem import Level
from maintopt.fleet.multipliers import Prices
from maintopt.fleet.relaxation import Relaxation
from maintopt.strategy.figures import Figures
from maintopt.study.group_rating import in_group
from maintopt.study.plan.combinations import Terms
from maintopt.study.plan.menu import Menu, Options


def improve(menu: Menu, options: Options, prices: Prices) -> float:
    """Add the best combinations at these prices. Returns the most that any could take off their bound."""
    if not menu.combinations.free:
        return 0.0
    return max(_known(menu, options, prices) - menu.combinations.offer_best(_terms(menu, prices)), 0.0)


def add_close(
    menu: Menu, options: Options, prices: Prices, objective: float, most: int, cuts: Sequence[Level] = ()
) -> float:
    """Add the combinations that a plan under `objective` could hold, of about `most` listed.

    Returns a bound on every plan that holds a combination which was not listed. No plan is under the
    excess of any of the `cuts` on its line with shared stops.
    """
    bound, first = prices.bound - improve(menu, options, prices), menu.first_with_routines
    plain = menu.score()

    def marks(figures: Figures, rows: IntArray) -> FloatArray:
        limited = [figure.of(figures) for figure in menu.limited]
        return np.array(
            [plain(figures, first + rows), *limited, *[in_group(figures)] * bool(menu.owners.groups)]
        )

    if bound == -np.inf:
        return bound
    room = max(objective - bound, 0.0) * (1 + 1e-6)
    conditions = [Level(cut.weights, cut.level + bound + room) for cut in cuts if room < np.inf]
    return bound + menu.combinations.offer_close(_terms(menu, prices), marks, room, most, conditions)


def _terms(menu: Menu, prices: Prices) -> Terms:
    terms = menu.terms(menu.weights(prices.multipliers, objective=prices.feasible))
    if not prices.cut_multipliers.any():
        return terms
    owner = np.searchsorted(menu.owners.unit, menu.combinations.unit)  # a group's member is a unit of its own
    return terms._replace(charge=lambda rows, down: prices.group_charge(owner[rows], down))


def _known(menu: Menu, options: Options, prices: Prices) -> float:
    """What the assets with routines add to the bound, with the combinations that the menu holds."""
    problem, relaxation = options.problem, Relaxation(options.problem, prices.cuts)
    own = np.isin(menu.owners.unit, menu.combinations.unit)
    if not prices.feasible:
        least = np.full(len(own), np.inf)
        np.minimum.at(least, problem.asset, relaxation.padded(prices.by_row) @ relaxation.use)
        return float(least[own] @ problem.copies[own])
    cost = relaxation.priced(prices.by_row)
    plan = relaxation.choices.pick(cost)
    changes = (
        0.0 if problem.successions is None else problem.change_costs(plan) @ own[problem.successions[:, 0]]
    )
    return float(cost[plan[own]] @ problem.copies[own] + changes)
