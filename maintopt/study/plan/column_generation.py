"""Column generation: each interval is a column, and joins the integer program if its price says so.

The limits' multipliers turn each strategy's figures into one priced score. Following that score down
each curve either finds a better interval, which changes the multipliers, or shows that there is none.
Then the Lagrangian bound holds for every allowed interval, and not only for those tried.
See Lübbecke and Desrosiers, Selected Topics in Column Generation (2005).
"""

from __future__ import annotations

import heapq
import math
import time
from dataclasses import dataclass, replace

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.multipliers import Prices, find_prices
from maintopt.fleet.problem import is_proven
from maintopt.numerics.search import NOISE
from maintopt.strategy.figures import Figures
from maintopt.strategy.optimise import SCORES
from maintopt.strategy.search import Goal, Measure, below_floor, descend
from maintopt.study.group_rating import in_group
from maintopt.study.plan import routine_pricing
from maintopt.study.plan.menu import Menu, Options

SMALL_FLEET = 200  # units
_ROUNDS = 40
_BRANCHING = 400  # branchings x units
_SHARE_OF_GAP = 0.03  # left to the search along the curves; the rest is the integer program's
_FINEST_GAP = 1e-7
_HAIR = 3e-8
_MOST_CLOSE_POINTS = 250


@dataclass(frozen=True)
class Priced:
    options: Options
    prices: Prices
    bound: float = -math.inf  # over every allowed interval; infinite where no intervals meet the limits
    cut_short: bool = False  # time ran out while better intervals were still being found


def price(menu: Menu, start: FloatArray | None = None, deadline: float = math.inf) -> Priced:
    options = menu.options()
    return Priced(options, find_prices(options.problem, start, deadline))


def priced_score(menu: Menu, prices: Prices) -> Measure:
    plain = menu.score(prices.multipliers, objective=prices.feasible)
    if not prices.cuts:
        return plain
    owner = np.searchsorted(menu.owners.unit, menu.unit)  # a group's member is a unit of its own
    return lambda figures, rows: plain(figures, rows) + prices.group_charge(owner[rows], in_group(figures))


def generate(menu: Menu, gap: float, deadline: float) -> Priced:
    """Add intervals to the menu until no other would lower the bound by more than a part of `gap`."""
    copies = np.bincount(menu.owners.unit, menu.owners.copies)
    priced, bound, coarse = price(menu), -math.inf, 1e-3 * (menu.joint and not menu.curves.sketch)
    for _ in range(_ROUNDS):
        if cut_short := time.monotonic() > deadline:
            break
        progress.advance("Pricing intervals")
        prices = priced.prices
        size = abs(prices.bound if prices.feasible else prices.allowance)
        wanted = _SHARE_OF_GAP * max(gap, _FINEST_GAP) if prices.feasible else 1e-9
        tolerance = max(wanted, coarse)
        known = len(menu.curves.row), len(menu.combinations)
        gain, least = _improve(menu, prices, tolerance * size / copies.sum())
        gained, of_routines = float(gain @ copies), routine_pricing.improve(menu, priced.options, prices)
        unknown = tolerance * size * menu.joint + of_routines
        if prices.feasible:
            bound = max(bound, prices.bound - gained - unknown)
        elif least @ copies - unknown > prices.allowance:
            return Priced(priced.options, prices, math.inf)
        if (len(menu.curves.row), len(menu.combinations)) != known:
            again = price(menu, prices.multipliers, deadline) if prices.feasible else price(menu)
            if prices.feasible and time.monotonic() > deadline:  # settled prices lead to a plan sooner
                return Priced(priced.options, prices, bound, cut_short=True)
            priced = again
        gained += of_routines if len(menu.combinations) > known[1] else 0.0
        if tolerance == wanted and gained <= wanted * size and prices.feasible == priced.prices.feasible:
            break
        coarse = min(coarse / 10, gained / (size or 1) / 300)
    if priced.prices.feasible and time.monotonic() < deadline and _finish(menu, priced.prices):
        priced = price(menu, priced.prices.multipliers)
    return Priced(priced.options, priced.prices, bound, cut_short)


def branch_and_price(menu: Menu, objective: float, gap: float, deadline: float) -> float:
    """A closer bound for a small fleet. Where an asset mixes two strategies, each is tried apart."""
    alone = np.bincount(menu.owners.unit, menu.owners.copies)[menu.unit] == 1  # by row
    if not (most := _BRANCHING // len(menu.catalogue.units) * (len(menu.catalogue.units) <= 40)):
        return -math.inf
    root = generate(menu, gap, deadline)
    nodes = [(root.bound, 0, menu, root)]
    for turn in range(most):
        bound, _, node, priced = nodes[0]
        share = np.bincount(priced.options.row, priced.prices.mixture, len(alone)) * alone
        row = int(np.argmax(share * (1 - share)))
        if (
            is_proven(objective, bound, gap)
            or time.monotonic() > deadline
            or not 1e-9 < share[row] < 1 - 1e-9
        ):
            break
        heapq.heappop(nodes)
        own = np.arange(len(alone)) == row
        for side, barred in enumerate((own, (menu.unit == menu.unit[row]) & ~own), start=1):
            child = node.with_limits(node.limits)
            child.left_out[barred] = 1
            priced = generate(child, gap, deadline)
            heapq.heappush(nodes, (max(bound, priced.bound), 2 * turn + side, child, priced))
    return nodes[0][0]


def _improve(menu: Menu, prices: Prices, worth: float) -> tuple[FloatArray, FloatArray]:
    """Follow the priced score down. By unit: the most that it can have gained, and its least score."""
    score = priced_score(menu, prices)
    before = menu.least(score)[1]
    follow(menu, score, worth, _ceiling(menu, before))
    after = menu.least(score)[1]
    least = menu.least_of_unit(after)
    # A linked unit may be held to any of its strategies, so a gain on each of them counts.
    linked, gain = menu.linked_rows() & np.isfinite(after), menu.least_of_unit(before) - least
    np.maximum.at(gain, menu.unit[linked], before[linked] - after[linked])
    return gain, least


def _ceiling(menu: Menu, least: FloatArray) -> FloatArray:
    return np.where(menu.linked_rows(), np.inf, menu.least_of_unit(least)[menu.unit])


def follow(
    menu: Menu,
    score: Measure,
    worth: float | FloatArray | None,
    ceiling: FloatArray | None = None,
    rows: BoolArray | None = None,
    excess: Measure | None = None,
) -> int:
    """`descend` on the menu's open curves, by default within the floors."""
    by_row = None if worth is None else np.broadcast_to(worth, len(menu.unit))
    wanted = (menu.left_out == 0) if rows is None else (menu.left_out == 0) & rows
    goal = Goal(score, excess or below_floor(menu.floor), by_row, ceiling)
    return descend(menu.curves, goal, wanted[: menu.modelled])


def _finish(menu: Menu, prices: Prices) -> int:
    """Find the intervals themselves, and not only their scores, where that is cheap."""
    score, added = priced_score(menu, prices), 0
    least = menu.least(score)[1]
    ceiling = _ceiling(menu, least)
    if len(menu.catalogue.units) <= SMALL_FLEET or not prices.by_row.any():
        added += follow(menu, score, None, ceiling)
    # Where the objective does not care for the interval, the asset may as well have its best one.
    plain = menu.score()
    lowest, highest = menu.least(plain)[1], -menu.least(lambda figures, rows: -plain(figures, rows))[1]
    flat = np.isfinite(lowest) & (highest <= lowest * (1 + NOISE)) & (least <= ceiling * (1 + NOISE))
    if flat.any():
        with np.errstate(divide="ignore"):
            added += follow(menu, SCORES["availability"], None, rows=flat)
    return added


def add_close_intervals(menu: Menu, priced: Priced, room: float) -> BoolArray:
    """Fill in the stretches of curve that add at most `room` to the bound, and return their rows.

    A plan cannot mix two strategies as the bound does, so it makes up the difference with intervals that
    are not the best at any price.
    """
    score, curves, options = priced_score(menu, priced.prices), menu.curves, priced.options
    regret = np.full(len(menu.unit), np.inf)
    np.minimum.at(regret, options.row, priced.prices.reduced_cost)
    known = np.isfinite(regret)
    ceiling = np.zeros(len(regret))
    least = menu.least(score)[1]
    ceiling[known] = least[known] - regret[known] + room
    unseen = menu.by_row(curves.sketched) & ~known & (menu.left_out == 0)
    ceiling[unseen], rows = _ceiling(menu, least)[unseen] + room, known | unseen
    follow(menu, score, room / 20 if room < math.inf else None, ceiling, rows)
    for spacing in 0.25 / 2.0 ** np.arange(8):
        points = curves.along(rows[: menu.modelled])
        row, interval, figures = curves.row[points], curves.interval[points], curves.figures[points]
        close = (score(figures, row) <= ceiling[row]) & (below_floor(menu.floor)(figures, row) <= 0)
        rows = np.bincount(row[close], minlength=len(rows)) > 0
        split = (row[1:] == row[:-1]) & (close[1:] | close[:-1]) & (np.diff(np.log(interval)) > spacing)
        if close.sum() > _MOST_CLOSE_POINTS + 2 * len(menu.catalogue.units):
            break
        curves.add_new(row[1:][split], (np.sqrt(interval[1:]) * np.sqrt(interval[:-1]))[split])
    return rows


def add_fillers(menu: Menu, options: Options, taken: IntArray, rows: BoolArray, gap: float) -> None:
    """Add, on these rows, the best interval for an asset that alone takes up what the plan leaves unused."""
    problem, chosen = options.problem, options.problem.plan(taken)
    slack, scale = problem.most - problem.used(taken), np.where(problem.most > 0, problem.most, 1.0)
    # A hair inside each limit, so that no interval lands where only the allowance for rounding admits it.
    slack = slack + scale * [_HAIR if each.kind == "count" else -_HAIR for each in menu.limits]
    own = chosen[np.searchsorted(menu.owners.unit, menu.unit)]  # by row: the option that its unit has now
    own_use, floor = problem.use.tocsc(), below_floor(menu.floor)
    down = problem.unavailability[chosen]
    floors = [floor, *(_group_floors(menu, down) if problem.groups else ())]

    def excess(figures: Figures, some: IntArray) -> FloatArray:
        more = (menu.use(figures, some) - own_use[:, own[some]]).tocoo()
        worst = np.max([each(figures, some) for each in floors], axis=0)
        np.maximum.at(worst, more.col, (more.data - slack[more.row]) / scale[more.row])
        return worst

    worth = problem.worth(taken) * max(gap, _FINEST_GAP) / 100
    follow(menu, menu.score(), worth, problem.objective[own], rows, excess)


def _group_floors(menu: Menu, down: FloatArray) -> list[Measure]:
    """The least availability that keeps each member's groups on target while the others stay as they are."""
    most = np.ones(len(menu.catalogue.units))
    for group in menu.owners.groups:
        for member in group.members.tolist():
            own, ends = down[member], []
            for value in (0.0, 1.0):  # the group's unavailability is a straight line in one member's
                down[member] = value
                ends.append(group.unavailability(down))
            down[member], unit = own, menu.owners.unit[member]
            if ends[1] > ends[0]:
                most[unit] = min(most[unit], (1 - group.min_availability - ends[0]) / (ends[1] - ends[0]))
    floor = below_floor((1 - most.clip(0, 1))[menu.unit])
    return [lambda own, rows: floor(replace(own, down=in_group(own), working=1 - in_group(own)), rows)]


def add_neighbours(menu: Menu, options: Options, taken: IntArray, spacing: float) -> None:
    points = options.point[taken > 0] - len(menu.given)
    points = points[points >= 0]
    points = points[menu.curves.free[menu.curves.row[points]] & np.isfinite(menu.curves.interval[points])]
    rows, intervals = menu.curves.row[points], menu.curves.interval[points]
    menu.curves.add_new(
        np.tile(rows, 2), np.concatenate([intervals * (1 + spacing), intervals / (1 + spacing)])
    )
