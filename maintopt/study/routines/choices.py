"""The frequencies that each routine may take, and the assets that can be searched together."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from maintopt.arrays import IntArray
from maintopt.case.register.applicability import PmList
from maintopt.case.register.file import Case
from maintopt.case.register.routine_arrays import RoutinePlan, assets_of, batch_key, paced
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError
from maintopt.strategy.kernels.failure_modes.assets import STOPPED
from maintopt.strategy.kernels.failure_modes.search import Search, Weights
from maintopt.strategy.kernels.failure_modes.tables import Tables, fill
from maintopt.study.routines.confidence import restrict
from maintopt.tabular.schema.frequencies import Frequency
from maintopt.units import HOURS_PER_YEAR

_WEEK, _MONTH = 168.0, HOURS_PER_YEAR / 12
USUAL = (
    *(Frequency(weeks * _WEEK, _WEEK) for weeks in (1, 2)),
    *(Frequency(months * _MONTH, _MONTH) for months in (1, 2, 3, 6, 12, 24, 36, 48, 60)),
)
POLICY = "routines"  # what results call the strategy of such an asset

# In place of the plan's choice: today's frequencies, or one for each routine, with None for dropped.
Held = Literal["today"] | tuple[Frequency | None, ...] | None


class Wanted(NamedTuple):
    asset: Asset
    hazard_factor: float = 1.0
    held: Held = None


@dataclass(frozen=True, eq=False)
class Choices:
    """One routine's, from the shortest interval. Today's is always listed, though it may not be allowed."""

    frequencies: tuple[Frequency | None, ...]
    intervals: tuple[float, ...]  # as the kernel counts them
    allowed: tuple[bool, ...]
    today: int
    free: bool


@dataclass(frozen=True, eq=False)
class Family:
    """Assets that share their tables' layout. Each is a row of them."""

    places: IntArray  # among those wanted
    wanted: list[Wanted]
    pm_lists: list[PmList]
    choices: list[list[Choices]]  # by row and routine
    tables: Tables
    today: IntArray  # rows x routines
    free: list[int]  # the routines that the plan chooses, by name

    def plan(self, row: int, combination: Sequence[int]) -> RoutinePlan:
        frequencies = tuple(
            own.frequencies[at] for own, at in zip(self.choices[row], combination, strict=True)
        )
        return RoutinePlan(self.pm_lists[row], frequencies, float(self.tables.assets.pace[row]))

    @property
    def kind(self) -> Hashable:
        """Equal for families whose free routines can be given the same frequencies."""
        return tuple((self.pm_lists[0].routines[at].name, self.tables.choices[at]) for at in self.free)

    def sure_choice(self) -> IntArray:
        """By row, today's combination with every routine done that may be; it has a long run if any has."""
        combination = self.today.copy()
        for routine, (intervals, allowed) in enumerate(
            zip(self.tables.choices, self.tables.allowed, strict=True)
        ):
            rank = allowed * (1 + np.isfinite(intervals)[:, None]) * len(intervals)
            nearness = np.abs(np.arange(len(intervals))[:, None] - self.today[:, routine])
            combination[:, routine] = (rank - nearness).argmax(axis=0)
        return combination


def families_of(case: Case, wanted: Sequence[Wanted], *, in_line: bool = False) -> list[Family]:
    """With their tables filled. Each family keeps the order of `wanted`. A line is not discounted."""
    plan, pm_lists = case.file.plan, case.applicability.pm_lists
    listed = plan.frequencies or USUAL
    in_type: dict[tuple[str | None, str], list[Frequency]] = defaultdict(list)
    for asset in case.file.assets if plan.same_by_type else ():
        for routine in pm_lists[asset.id].routines if asset.type and asset.id in pm_lists else ():
            shared = in_type[asset.type, routine.name]
            shared += [routine.today] if routine.today and routine.today not in shared else []
    known: dict[Hashable, Choices] = {}
    alike = defaultdict(list)
    for place, (asset, _, held) in enumerate(wanted):
        pm_list, hours, own = pm_lists[asset.id], asset.hours_per_year, []
        pace = hours / HOURS_PER_YEAR if listed[0].calendar else 1.0
        for at, routine in enumerate(pm_list.routines):
            only = _only(routine, pm_list, held, at)
            only = _within_max(only, routine, hours) if held is None else only
            shared_by = (asset.type, routine.name) if (asset.type, routine.name) in in_type else None
            most = plan.max_change if pm_list.fitted_modes(routine) else math.inf
            most = max(most * routine.untried.seen, 1.0) if routine.untried else most
            key = (id(routine), hours, only, shared_by, most)
            if key not in known:
                known[key] = _choices(
                    routine, hours, pace, only, listed, in_type[shared_by] if shared_by else None, most
                )
            own.append(known[key])
        lines = tuple(
            (each.intervals, each.free and routine.name)
            for each, routine in zip(own, pm_list.routines, strict=True)
        )
        alike[batch_key(pm_list), lines, held is None].append((place, pm_list, pace, own))
    families = []
    for (_, lines, limited), members in alike.items():
        places, lists, paces, choices = (list(each) for each in zip(*members, strict=True))
        some = [wanted[place] for place in places]
        assets = assets_of(
            [each.asset for each in some], lists, paces, np.array([each.hazard_factor for each in some])
        )
        allowed = [np.array([each.allowed for each in column]).T for column in zip(*choices, strict=True)]
        tables = Tables(assets, tuple(intervals for intervals, _ in lines), allowed, limited)
        today = np.array([[each.today for each in own] for own in choices], dtype=np.int64)
        free = sorted((at for at, (_, name) in enumerate(lines) if name), key=lambda at: lines[at][1])
        families.append(Family(np.array(places), some, lists, choices, tables, today, free))
    fill([family.tables for family in families])
    if plan.discount_rate and not in_line:
        fill([_discounted(family, plan.continuous_rate, plan.objective) for family in families])
    for family in families:
        if family.free:
            restrict(family.tables, family.pm_lists, family.today, family.free, plan.objective)
    return families


def _discounted(family: Family, rate: float, objective: str) -> Tables:
    """Gives its tables their discounted twin, whose clock counts the stops of the undiscounted best."""
    tables, rows, near = family.tables, np.arange(len(family.places)), family.sure_choice()
    if family.free:
        weights = {"spend": 1.0, "loss": 1.0} if objective == "cost" else {"down": 1.0}
        near = Search(tables, Weights.of(len(rows), **weights), np.ones(len(rows)), near).descend(rows, near)
    assets = tables.assets.discounted(rate, tables.totals(rows, near, any_choice=True)[STOPPED])
    tables.discounted = Tables(assets, tables.choices, tables.allowed, limited=False)
    return tables.discounted


def _only(routine: Routine, pm_list: PmList, held: Held, at: int) -> tuple[Frequency | None] | None:
    """The one frequency of a routine that the plan does not choose."""
    if held is not None:
        return (routine.today if held == "today" else held[at],)
    if routine.interval != "optimal":
        return (routine.interval,)
    return (routine.today,) if routine.action == "keep" or pm_list.unlimited_protection(routine) else None


def _within_max(
    only: tuple[Frequency | None] | None, routine: Routine, hours: float
) -> tuple[Frequency | None] | None:
    """On an asset that runs little, a max_interval in months may come before a set interval in hours."""
    most, given = routine.max_interval, only and only[0]
    if (
        most
        and given
        and most.running_hours(hours, routine.basis) < given.running_hours(hours, routine.basis)
    ):
        return (most,)
    return only


def _choices(
    routine: Routine,
    hours: float,
    pace: float,
    only: tuple[Frequency | None] | None,
    listed: Sequence[Frequency],
    shared: Sequence[Frequency] | None,
    most_change: float,
) -> Choices:
    """`shared` holds today's frequencies in a type whose assets need one list, whatever their bounds."""

    def interval(frequency: Frequency | None) -> float:
        return paced(frequency, routine, hours, pace)

    low, high = (
        interval(routine.min_interval) if routine.min_interval else 0.0,
        interval(routine.max_interval),
    )
    if low > high:
        message = f"At {hours:g} running hours a year, min_interval is longer than max_interval. Change one."
        raise InputError(message, routine.place("min_interval"))
    today = interval(routine.today)
    if routine.held_by and not only and low <= today <= high:
        only = (routine.today,)
    offered = {interval(each): each for each in only or (*listed, *(shared or ()), None, routine.today)}
    allowed = {each for each in offered if only or low <= each <= high}
    if not only and not any(map(math.isfinite, allowed)):
        bound = routine.max_interval or routine.min_interval
        offered[interval(bound)] = bound
        allowed.add(interval(bound))
    if not only:  # a min_interval outranks max_change
        longest = max(today * most_change * (1 + 1e-9), min(allowed))
        allowed = {each for each in allowed if each <= longest or each == math.inf}
    offered.setdefault(today, routine.today)
    intervals = sorted(offered if shared else {*allowed, today})
    return Choices(
        frequencies=tuple(offered[each] for each in intervals),
        intervals=tuple(intervals),
        allowed=tuple(each in allowed for each in intervals),
        today=intervals.index(today),
        free=only is None,
    )
