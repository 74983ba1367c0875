"""A solved menu as the steps of a plan, rechecked from their final figures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from maintopt.arrays import release_memory
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.solver import relative_gap
from maintopt.study.catalogue import ANY, Only
from maintopt.study.entries import TOTALS, StrategyEntry, WithTotals, entries_as_json, entries_of
from maintopt.study.keyed import Json, keys_of
from maintopt.study.lines.outcome import LineOutcome
from maintopt.study.lines.rows import with_members
from maintopt.study.plan.constraints import LimitUse, broken_limits, limit_uses
from maintopt.study.plan.screening import least_of_units
from maintopt.study.plan.solving import Solved
from maintopt.study.result import finite
from maintopt.study.rows import StrategyRow, Totals

_MANY_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class PlanStep(WithTotals[float]):
    KEYS = f"step objective bound gap {TOTALS} budget_worth limits lines assets"

    step: int
    rows: Sequence[StrategyRow] = field(repr=False)  # in the register's order
    totals: Totals
    objective: float
    bound: float | None  # None where the steps were planned together, and only their sum has one
    limits: Sequence[LimitUse]
    budget_worth: float | None  # what one more unit of budget takes off the objective
    solved: Solved = field(repr=False)

    @property
    def gap(self) -> float | None:
        return None if self.bound is None else finite(relative_gap(self.objective, self.bound))

    @property
    def room(self) -> float:
        """The most that any money could save in the first step, with every asset at its own best."""
        menu = self.solved.menu
        least = least_of_units(menu, menu.score())
        units = zip(menu.catalogue.units, least.tolist(), strict=True)
        best = math.fsum(len(unit.members) * each for unit, each in units if unit.step == menu.steps[0])
        return max(self.objective - best, 0.0)

    @property
    def lines(self) -> list[LineOutcome]:
        """Those with shared stops."""
        return [
            row.in_line.line
            for line in self.solved.menu.lines.shared
            if (row := self.rows[line.places[0]]).in_line
        ]

    @cached_property
    def assets(self) -> list[StrategyEntry]:
        return entries_of(self.rows)

    def to_dict(self) -> Json:
        return keys_of(self, self.KEYS.removesuffix(" assets")) | {"assets": entries_as_json(self.rows)}


def pinned(asset: Asset) -> Only:
    return (
        Only.named(asset.pinned_policy, asset.pinned_repair)
        if asset.pinned_policy or asset.pinned_repair
        else ANY
    )


def seconds_for(case: Case) -> float:
    """The solver's time. Without a setting it is ample, and only there so that no run is endless."""
    plan = case.file.plan
    return plan.time_limit or (120 + len(case.file.assets) / 50) * plan.steps


def steps_of(solved: Solved, *, within_limits: bool = True) -> list[PlanStep]:
    menu, case = solved.menu, solved.menu.lines.case
    points, index = np.unique(solved.points(), return_inverse=True)
    if len(points) > _MANY_ROWS:
        release_memory()
    evaluated, steps = menu.rows_of(points), []
    for step, own in zip(menu.steps, index.reshape(len(menu.steps), -1).tolist(), strict=True):
        rows = [evaluated[at].for_asset(asset) for at, asset in zip(own, menu.case.file.assets, strict=True)]
        rows = with_members(menu.lines, rows)
        if within_limits and (broken := broken_limits(case, step, rows)):
            raise RuntimeError(f"the solver's plan fails its recheck on {'; '.join(broken)}")
        totals = Totals.of(rows)
        objective = totals.objective(case.file.plan.objective) or 0.0
        has_bound = len(menu.steps) == 1 and math.isfinite(solved.bound)
        bound = min(max(solved.bound, 0.0), objective) if has_bound else None
        limits = limit_uses(case, step, rows)
        steps.append(
            PlanStep(step, rows, totals, objective, bound, limits, budget_worth(solved, step), solved)
        )
    return steps


def budget_worth(solved: Solved, step: int) -> float | None:
    for limit, worth in zip(
        solved.menu.limits, () if solved.multipliers is None else solved.multipliers, strict=False
    ):
        if limit.setting == "budget" and limit.step == step:
            return float(worth)
    return None
