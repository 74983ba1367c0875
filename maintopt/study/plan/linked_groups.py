"""What a plan owes to groups whose members are tested together, beyond the integer program."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.numerics.roots import find_root
from maintopt.study.group_rating import in_group
from maintopt.study.plan.constraints import ROUNDING
from maintopt.study.plan.menu import Menu, Options


def common_intervals(menu: Menu, options: Options, taken: IntArray) -> dict[int, int]:
    """By owner, a point that gives like channels one interval, where the solver's gap has left them apart.

    It has the mean of their log unavailabilities, and so meets the group's target: see `fleet.groups`.
    """
    curves, plan, alike = menu.curves, options.problem.plan(taken), defaultdict(list)
    point = options.point[plan] - len(menu.given)
    for number, group in enumerate(menu.owners.groups):
        for owner in group.members.tolist() if menu.rating.is_linked(number) else ():
            if point[owner] >= 0 and curves.free[row := curves.row[point[owner]]]:
                unit = menu.catalogue.units[menu.unit[row]]
                alike[number, unit.asset.likeness(), menu.label[row]].append(owner)
    apart = [
        own for own in alike.values() if len(set(at := curves.interval[point[own]])) > 1 and max(at) < np.inf
    ]
    if not apart:
        return {}
    rows = curves.row[point[[own[0] for own in apart]]]
    wanted = np.array([np.log(options.problem.unavailability[plan[own]] + 1e-300).mean() for own in apart])

    def miss(x: FloatArray, some: IntArray) -> tuple[FloatArray, None]:
        return np.log(in_group(curves.batches.brief(rows[some], np.exp(x))) + 1e-300) - wanted[some], None

    low, high = np.log([np.sort(curves.interval[point[own]])[[0, -1]] for own in apart]).T
    common = np.exp(find_root(miss, low, high, tolerance=1e-11))
    points = {}
    for own, interval in zip(apart, common, strict=True):
        for owner, row in zip(own, curves.row[point[own]], strict=True):
            curves.add_new(np.array([row]), np.array([interval]))
            # Where only some intervals are allowed, the next shorter one.
            shorter = (curves.row == row) & (curves.interval <= interval * (1 + 1e-12))
            points[owner] = (
                len(menu.given) + int(np.argmax(curves.interval * shorter)) if shorter.any() else -1
            )
    return points


def tighten(menu: Menu, points: IntArray) -> bool:
    """Raise the targets that these points, steps x assets, meet only in the program. Says whether any.

    The program counts each member by one figure, which can flatter unlike members where several are needed.
    """
    if not menu.owners.groups or not menu.rating.linked:
        return False
    rated = [down for own in points for down in menu.rating.unavailabilities(menu.rows_of(own))]
    groups = list(menu.owners.groups)
    for number, down in enumerate(rated):
        most = 1 - (menu.rating.groups[number % len(menu.rating.groups)][0].min_availability or 0.0)
        if down > most * (1 + 2 * ROUNDING) + 1e-15:
            allowed = groups[number].allowed() * most / down * (1 - 1e-5)
            groups[number] = replace(groups[number], min_availability=1 - allowed)
    changed = any(new is not old for new, old in zip(groups, menu.owners.groups, strict=True))
    menu.owners = replace(menu.owners, groups=tuple(groups))
    return changed
