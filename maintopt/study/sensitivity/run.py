"""What a plan loses if its figures are wrong, and which of its choices hang on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.case.register.arrays import life_of
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.schema import Asset, Intervals, Objective
from maintopt.errors import InputError, Place
from maintopt.life.laws import has_constant_hazard
from maintopt.study.plan.constraints import broken_limits, figures_of, objective_of, under_floor
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.run import choose
from maintopt.study.plan.sets import same_strategy
from maintopt.study.preparing import prepared
from maintopt.study.rows import StrategyRow, Totals, batches_for, figure_fields
from maintopt.study.sensitivity.result import Scenario, Sensitivity
from maintopt.tabular.formats.frames import plain
from maintopt.units import parse_share

FIGURES = ("lives", "shapes", "task costs", "repair costs")
_MOST_CHANGE = 0.9
_FRAGILE = 0.02  # of an asset's own part in the plan; below this, a rival strategy is merely as good


def sensitivity(
    case: CaseSource,
    *,
    change: float | str = 0.2,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    time_limit: float | None = None,
) -> Sensitivity:
    """The plan under lives, shapes, task costs and repair costs that are lower and higher.

    Args:
        case: A case from `load_case`, or what that takes.
        change: By how much, as 0.2 or "20%".
        objective, budget, intervals, time_limit: As in `plan`.
    """
    try:
        change = parse_share(plain(change))
    except ValueError as error:
        raise InputError(str(error), Place.of_flag("change")) from None
    if not 0 < change <= _MOST_CHANGE:
        raise InputError("Give a share above 0 and up to 90%, such as 20%.", Place.of_flag("change"))
    case, _ = prepared(case, objective=objective, budget=budget, intervals=intervals, time_limit=time_limit)
    plan = _planned(case)
    moves = [(figure, sign * change) for figure in FIGURES for sign in (-1, 1)] if plan.steps else []
    scenarios = []
    for done, (figure, move) in enumerate(moves):
        progress.advance("Planning with other figures", done / len(moves))
        scenarios.append(_scenario(_moved(case, figure, 1 + move), plan.steps[0].rows, figure, move))
    return Sensitivity(plan=plan, scenarios=scenarios, warnings=plan.warnings, inputs=plan.inputs)


def _planned(case: Case) -> PlanResult:
    plan = choose(case, first_step=True)
    if plan.interrupted:
        raise KeyboardInterrupt
    return plan


def _moved(case: Case, figure: str, factor: float) -> Case:
    if figure.endswith("costs"):
        table = "tasks" if figure == "task costs" else "repairs"
        rows = getattr(case.file, table)
        return case.changed(
            **{table: tuple(row.model_copy(update={"cost": row.cost * factor}) for row in rows)}
        )
    return case.changed(assets=tuple(_moved_life(asset, figure, factor) for asset in case.file.assets))


def _moved_life(asset: Asset, figure: str, factor: float) -> Asset:
    life = life_of(asset)
    if life is None or (figure == "shapes" and has_constant_hazard(life)):
        return asset
    mean = float(life.mean())
    moved = {"mean_life": mean * factor} if figure == "lives" else {"shape": float(life.shape) * factor}
    return asset.model_copy(update={"scale": None, "mean_life": mean, **moved})


def _scenario(case: Case, planned: Sequence[StrategyRow], figure: str, change: float) -> Scenario:
    kept, plan, goal = _under(case, planned), _planned(case), case.file.plan.objective
    broken, short = broken_limits(case, 1, kept), [row.asset.id for row in under_floor(case, 1, kept)]
    if not plan.steps:
        return Scenario(figure, change, Totals.of(kept), broken, None, None, (), short, goal)
    step = plan.steps[0]

    def priced(rows: Sequence[StrategyRow]) -> FloatArray:
        weight = np.array([row.asset.importance if case.file.plan.weighted_budget else 1.0 for row in rows])
        return objective_of(goal, rows) + (step.budget_worth or 0) * weight * figures_of(rows).spend

    gain = (before := priced(kept)) - priced(step.rows)
    switches = [
        (new, float(gain[at]))
        for at, (old, new) in enumerate(zip(kept, step.rows, strict=True))
        if not same_strategy(old, new) and gain[at] > _FRAGILE * before[at]
    ]
    regret = max(float(gain.sum()), 0.0)
    return Scenario(figure, change, Totals.of(kept), broken, step.totals, regret, switches, short, goal)


def _under(case: Case, planned: Sequence[StrategyRow]) -> list[StrategyRow]:
    """The same strategies and intervals, with this case's figures."""
    rows = [row.for_asset(asset) for row, asset in zip(planned, case.file.assets, strict=True)]
    for at, row in enumerate(rows):
        if same := [each for each in case.strategies(row.asset) if row.strategy and each.label == row.label]:
            rows[at] = replace(row, modelled=same[0])
    places, batches, intervals = batches_for(rows)
    for at, fields in zip(
        places, figure_fields(batches.evaluate(np.arange(len(places)), intervals)), strict=True
    ):
        rows[at] = replace(rows[at], **fields)
    return rows
