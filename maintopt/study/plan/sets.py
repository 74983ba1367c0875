"""The best that can be done with only some strategies: today's, the manual's, or a named set."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.case.register.schema import Asset
from maintopt.errors import some_of
from maintopt.solver import Status
from maintopt.study.catalogue import Narrowing, Only
from maintopt.study.entries import TOTALS, WithTotals
from maintopt.study.keyed import Via
from maintopt.study.plan.constraints import broken_limits
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.solving import solve
from maintopt.study.plan.steps import pinned, seconds_for, steps_of
from maintopt.study.rows import StrategyRow, Totals
from maintopt.tabular.schema.frequencies import RunningHours

TODAY = "today's practice"
_NO_POLICY = Only(policies=frozenset(), routines="today")
_SAME_INTERVAL = 0.02  # a smaller move is no change that a planner would make


@dataclass(frozen=True, eq=False)
class Alternative(WithTotals[float | None]):
    """One alternative for maintaining the fleet, in the first step."""

    KEYS = f"name status {TOTALS} limits_broken note?"

    name: str
    rows: Sequence[StrategyRow] = field(repr=False)  # in the register's order; empty where it gives no plan
    status: Status
    broken: Sequence[str] = ()
    note: str = ""
    current: bool = False  # it is today's practice

    @property
    def title(self) -> str:
        return self.name if self.name == TODAY else f'"{self.name}"'

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.rows)

    @property
    def _totals(self) -> Totals | None:  # type: ignore[override]
        return self.totals if self.rows else None

    limits_broken = Via[Sequence[str]]("broken")


def changes(
    before: Sequence[StrategyRow], after: Sequence[StrategyRow]
) -> list[tuple[StrategyRow, StrategyRow]]:
    """The assets whose strategy or interval differs."""
    return [
        (old, new)
        for old, new in zip(before, after, strict=False)
        if not same_strategy(old, new)
        or not math.isclose(old.interval or 0, new.interval or 0, rel_tol=_SAME_INTERVAL)
    ]


def same_strategy(one: StrategyRow, other: StrategyRow) -> bool:
    if one.routines:
        return [each.interval for each in one.routines] == [each.interval for each in other.routines]
    idle = one.strategy and other.strategy and one.interval is None and other.interval is None
    return one.repair == other.repair if idle else one.label == other.label


def today(asset: Asset) -> Only:
    if asset.current_policy is None:
        return _NO_POLICY
    return Only.named(asset.current_policy, asset.current_repair, asset.current_interval)


def fixed_policies(case: Case) -> list[str]:
    return list(
        dict.fromkeys(
            policy.name
            for policy in case.file.policies
            if policy.interval != "optimal" and (policy.cycle or policy.structure or policy.current_repairs)
        )
    )


def baselines(case: Case, planned: Sequence[StrategyRow]) -> list[Alternative]:
    """What a plan is measured against: today's practice, and the first fixed-interval policy."""
    found, fixed = [], fixed_policies(case)
    if any(asset.current_policy for asset in case.file.assets) or any(
        each.today for each in case.file.routines
    ):
        found.append(replace(best_alternative(case, TODAY, today, planned), current=True))
    if fixed:
        found.append(best_alternative(case, fixed[0], lambda _: Only.named(fixed[0], None), planned))
    return [baseline for baseline in found if baseline.rows]


def with_free_intervals(case: Case, planned: Sequence[StrategyRow]) -> Alternative:
    """The best plan if policies' intervals did not have to be among the plan's frequencies.

    Lines with shared stops have no free intervals, and stay as planned.
    """
    kept = {row.asset.id: _just(row) for row in planned if row.in_line}
    return best_alternative(
        case, "free intervals", lambda asset: kept.get(asset.id) or pinned(asset)._replace(free=True), ()
    )


def best_alternative(case: Case, name: str, only: Narrowing, otherwise: Sequence[StrategyRow]) -> Alternative:
    """The best plan of these strategies within the limits or, if there is none, without them.

    An asset that has no such strategy keeps its row of `otherwise`.
    """
    menu, notes = Menu(case, (1,), only), []
    bare = menu.bare_units()
    if bare.any():
        units = [menu.catalogue.units[number] for number in np.flatnonzero(bare).tolist()]
        in_lines = [place for owner in menu.combinations.lines for place in owner.model.lacking]
        others = menu.lines.others
        places = sorted(in_lines + [others[at] for unit in units for at in unit.members if at < len(others)])
        names = some_of((case.file.assets[place].id for place in places), most=3)
        if len(places) == len(case.file.assets) or not otherwise:
            return Alternative(name, (), Status.INFEASIBLE, note=f"It has no viable strategy for {names}.")
        kept = {otherwise[place].asset.id: _just(otherwise[place]) for place in places}
        menu = Menu(case, (1,), lambda asset: kept.get(asset.id) or only(asset))
        notes.append(
            f"It has no viable strategy for {phrases.count(len(places), 'asset')}, "
            f"counted as in the plan: {names}."
        )
    solved = within = solve(menu, seconds_for(case))
    if within.taken is None and not within.interrupted:
        solved = solve(menu.unlimited(), seconds_for(case))
    if solved.interrupted:
        raise KeyboardInterrupt
    if solved.taken is None:
        return Alternative(
            name, (), Status.INFEASIBLE, note="It has no best interval. Set the policies' bounds."
        )
    rows = steps_of(solved, within_limits=False)[0].rows
    broken = broken_limits(case, 1, rows)
    if within.taken is None and len(solved.options.point if solved.options else ()) > len(menu.owners.unit):
        notes.append("No choice within it meets the limits; shown is its best without them.")
    return Alternative(name, rows, within.status, broken, " ".join(notes))


def _just(row: StrategyRow) -> Only:
    if isinstance(row.modelled, RoutinePlan):
        return Only(routines=row.modelled.frequencies)
    return Only.named(row.policy, row.repair, RunningHours(row.interval or math.inf))
