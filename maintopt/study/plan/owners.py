"""Who takes an option in the integer program: one asset in one step, or several identical ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.file import Case
from maintopt.fleet.problem import GroupLimit
from maintopt.study.catalogue import Catalogue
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
        for place, asset in enumerate(assets):
            if plan.same_by_type and asset.type is not None and (kind := kinds.get(place, -1)) is not None:
                of_type[asset.type, kind].append(place)
        types = [places for places in of_type.values() if len(places) > 1]
        types = types or _alike(case, catalogue, steps[0], kinds)
        linked = np.full(len(assets), len(steps) > 1)
        linked[[place for places in types for place in places]] = True

        units: list[int] = []
        members = []
        owner = np.zeros((len(steps), len(assets)), dtype=np.int64)
        for number, unit in enumerate(catalogue.units):
            for part in [[member] for member in unit.members] if linked[unit.members[0]] else [unit.members]:
                owner[steps.index(unit.step), part] = len(units)
                units.append(number)
                members.append(part)
        several = len(steps) > 1
        return cls(
            unit=np.array(units),
            members=members,
            copies=np.array([len(part) for part in members]),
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


def _alike(case: Case, catalogue: Catalogue, step: int, kinds: Mapping[int, int | None]) -> list[list[int]]:
    """Identical assets with fitted modes. A log is too rough a guide for a budget to split them."""
    pm_lists = case.applicability.pm_lists
    return [
        unit.members
        for unit in (catalogue.units if limits_of(case, step) else ())
        if unit.step == step and len(unit.members) > 1 and kinds.get(unit.members[0]) is not None
        if any(mode.fit for mode in pm_lists[unit.asset.id].modes)
    ]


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
