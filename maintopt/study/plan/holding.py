"""Holds intervals from one step to the next, unless a change gains something worth stating.

A cost curve is flat near its best interval, so each step's optimum moves every year for next to nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import BoolArray, IntArray
from maintopt.fleet.assign import assign
from maintopt.study.lines.rows import LineRow, as_assets
from maintopt.study.plan.column_generation import SMALL_FLEET
from maintopt.study.plan.menu import Menu, Options
from maintopt.study.plan.solving import Solved, carried_over
from maintopt.study.rows import StrategyRow

WORTH_STATING = 0.01  # of what the asset adds to the objective
_GAP = 2e-3  # that holding may leave, unless the case sets one
_TRIES, _SECONDS = 6, 2.0


def held(solved: Solved, before: Sequence[StrategyRow] | None) -> Solved:
    """`before` holds the rows of the step before the menu's first. Each asset keeps its strategy."""
    menu, plan = solved.menu, solved.menu.case.file.plan
    if solved.taken is None or solved.interrupted or not menu.grows or plan.method == "least_element":
        return solved
    before = before and as_assets(menu.lines, before)
    gap = _GAP if plan.gap is None else plan.gap
    # A weak bound leaves the intervals tried as the measure.
    least = solved.objective * (1 - gap / 10) if solved.among_tried else solved.bound
    for number, step in enumerate(menu.steps):
        if number:
            before = menu.rows_of(solved.points()[number - 1])
        room = (least - solved.objective * (1 - 0.99 * gap)) / (len(menu.steps) - number)
        if before is not None and room > 0:
            solved = _held_in(solved, step, before, solved.objective + room)
    return solved


def _held_in(solved: Solved, step: int, before: Sequence[StrategyRow], most: float) -> Solved:
    """A fixed charge on each change, lowered until the objective stays under `most`."""
    assert solved.options is not None and solved.taken is not None
    menu = solved.menu
    points = _points_as_before(menu, step, np.unique(solved.options.row[solved.taken > 0]), before)
    options = menu.options()
    taken = carried_over(solved, options)
    assert taken is not None
    problem, same = options.problem, np.isin(options.point, points)
    may_hold = np.bincount(problem.asset, same) > 0
    if not (may_hold[problem.asset] & ~same & (taken > 0)).any():
        return solved
    kept = np.flatnonzero(_open(menu, options, taken, step))
    own = problem.objective[problem.plan(taken)] * may_hold
    charge = (WORTH_STATING * own[problem.asset] * ~same)[kept]
    part, gap = problem.only(kept), 2e-5 if len(own) <= SMALL_FLEET else 2e-4
    for _ in range(_TRIES):
        charged = replace(part, objective=part.objective + charge)
        answer = assign(charged, gap=gap, time_limit=_SECONDS, start=taken[kept])
        if answer.interrupted:
            return replace(solved, interrupted=True)
        if answer.taken is not None and (objective := part.worth(answer.taken)) <= most:
            taken[:], taken[kept] = 0, answer.taken
            return replace(solved, options=options, taken=taken, objective=objective)
        charge = charge / 2
    return solved


def _open(menu: Menu, options: Options, taken: IntArray, step: int) -> BoolArray:
    """The plan's options, and the other intervals of its strategies in this step."""
    in_step = np.array([unit.step == step for unit in menu.catalogue.units])[menu.unit[options.row]]
    key = options.problem.asset * len(menu.unit) + options.row
    return (taken > 0) | (in_step & np.isin(key, key[taken > 0]))


def _points_as_before(menu: Menu, step: int, rows: IntArray, before: Sequence[StrategyRow]) -> IntArray:
    """Adds to these rows of the menu what their assets had in the step before, and gives those points."""
    on_curves, with_routines, of_lines = [], [], []
    for row in rows.tolist():
        unit = menu.catalogue.units[menu.unit[row]]
        for old in (before[member] for member in unit.members if unit.step == step):
            if isinstance(old, LineRow):
                of_lines.append(~menu.combinations.offer_rows(row - menu.first_with_routines, old.members()))
            elif row >= menu.first_with_routines:
                frequencies = tuple(each.frequency for each in old.routines)
                with_routines.append((row - menu.first_with_routines, frequencies))
            elif row < menu.modelled and menu.curves.free[row] and old.interval:
                on_curves += [(row, old.interval)] * (old.label == menu.catalogue.strategies[row].label)
    points = [~menu.combinations.offer_frequencies(dict.fromkeys(with_routines)), *of_lines]
    if on_curves:
        own, intervals = (np.array(each) for each in zip(*dict.fromkeys(on_curves), strict=True))
        own, intervals = menu.curves.snapped(own, intervals)
        menu.curves.add_new(own, intervals)
        same = np.isin(menu.curves.row + 1j * np.minimum(menu.curves.interval, 1e308), own + 1j * intervals)
        points.append(len(menu.given) + np.flatnonzero(same))
    return np.concatenate(points)
