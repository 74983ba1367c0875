"""Who takes an option in the integer program: one asset in one step, or several identical ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.file import Case
from maintopt.fleet.problem import GroupLimit
from maintopt.study.catalogue import Catalogue, floors, hazard_factors
from maintopt.study.group_rating import GroupRating
from maintopt.study.plan.constraints import Limit, limits_of


@dataclass(frozen=True)
class Owners:
    """A unit is one owner with copies, unless its members are bound to other assets one by one."""

    unit: IntArray
    members: list[list[int]]
    copies: IntArray
    linked: BoolArray  # must, or would rather, keep the strategy of another owner
    ties: tuple[IntArray, ...]
    successions: IntArray | None
    change_cost: FloatArray | None
    groups: tuple[GroupLimit, ...]

    @classmethod
    def of(
        cls, case: Case, catalogue: Catalogue, steps: tuple[int, ...], kinds: Mapping[int, int | None]
    ) -> Owners:
        """`kinds` holds the assets with routines: only those of one kind are tied, and none without one."""
        plan, assets = case.file.plan, case.file.assets
        of_type = defaultdict(list)
        for place, key in enumerate(tie_keys(case)):
            kind = kinds.get(place, -1 if plan.same_by_type else None)
            if key is not None and kind is not None:
                of_type[key, kind].append(place)
        types = [places for places in of_type.values() if len(places) > 1]
        linked = np.full(len(assets), len(steps) > 1)
        linked[[place for places in types for place in places]] = True

        units: list[int] = []
        members, apart = [], linked.tolist()
        for number, unit in enumerate(catalogue.units):
            for part in [[member] for member in unit.members] if apart[unit.members[0]] else [unit.members]:
                units.append(number)
                members.append(part)
        copies = np.array([len(part) for part in members])
        of_unit = np.array([steps.index(unit.step) for unit in catalogue.units])
        owner = np.zeros((len(steps), len(assets)), dtype=np.int64)
        places = np.repeat(of_unit[units], copies), [member for part in members for member in part]
        owner[places] = np.repeat(np.arange(len(units)), copies)
        several = len(steps) > 1
        return cls(
            unit=np.array(units),
            members=members,
            copies=copies,
            linked=linked[[part[0] for part in members]],
            ties=tuple(in_step[places] for in_step in owner for places in types),
            successions=owner.T if several else None,
            change_cost=np.full(len(assets), plan.change_cost) if several else None,
            groups=tuple(
                GroupLimit(in_step[places], group.needed, group.min_availability or 0.0)
                for in_step in owner
                for group, places in GroupRating(case).groups
            ),
        )


def tie_keys(case: Case) -> list[Hashable]:
    """For each asset: equal for those that are to take one strategy, and None for one that is free.

    Like assets with fitted modes are tied unasked: a log is too rough a guide for a budget to split them.
    """
    assets, pm_lists = case.file.assets, case.applicability.pm_lists
    if case.file.plan.same_by_type:
        return [asset.type for asset in assets]
    if not any(mode.fit for mode in case.file.modes) or not (limits := limits_of(case, 1)):
        return [None] * len(assets)
    keys: list[Hashable] = []
    for asset, *apart in zip(
        assets, set_apart(case, limits), hazard_factors(case, 1), floors(case, 1), strict=True
    ):
        own = pm_lists.get(asset.id)
        if own is None or not (fits := tuple(mode.fit for mode in own.modes if mode.fit)):
            keys.append(None)
            continue
        work = frozenset(
            (each.name, today, each.duration, each.cost, each.online)
            for each in own.routines
            # In hours, since a list may write one frequency in several ways.
            for today in [each.today and each.today.running_hours(asset.hours_per_year, each.basis)]
        )
        keys.append((asset.type, asset.likeness(), fits, work, *apart))
    return keys


def set_apart(case: Case, limits: Sequence[Limit]) -> list[Hashable]:
    """For each asset: the limits that only some assets are in, its group, and its type where that ties it."""
    assets = case.file.assets
    marks: list[list[Hashable]] = [[asset.type] if case.file.plan.same_by_type else [] for asset in assets]
    for number, limit in enumerate(limits):
        for place in limit.assets.tolist() if len(limit.assets) < len(assets) else ():
            marks[place].append(number)
    for _, members in GroupRating(case).groups:
        for place in members:
            marks[place].append(assets[place].id)
    return [tuple(each) for each in marks]
