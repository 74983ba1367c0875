"""What a plan loses if its figures are wrong, and which of its choices hang on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.plan_schema import Intervals, Objective
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.errors import InputError, Place
from maintopt.study.lines.members import shared_lines
from maintopt.study.lines.rows import in_lines
from maintopt.study.plan.constraints import broken_limits, figures_of, objective_of, under_floor
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.run import choose
from maintopt.study.plan.sets import same_strategy
from maintopt.study.preparing import prepared
from maintopt.study.routines.choices import Wanted
from maintopt.study.routines.rows import rows_at
from maintopt.study.rows import StrategyRow, Totals, batches_for, figure_fields
from maintopt.study.sensitivity.moving import figures_in, moved
from maintopt.study.sensitivity.result import Scenario, Sensitivity
from maintopt.tabular.formats.frames import plain
from maintopt.units import parse_share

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

    Where there are routines, their effectiveness and the P-F intervals are moved too.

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
    moves = [(figure, sign * change) for figure in figures_in(case) for sign in (-1, 1)] if plan.steps else []
    scenarios = []
    for done, (figure, move) in enumerate(moves):
        progress.advance("Planning with other figures", done / len(moves))
        scenarios.append(_scenario(moved(case, figure, 1 + move), plan.steps[0].rows, figure, move))
    return Sensitivity(plan=plan, scenarios=scenarios, warnings=plan.warnings, inputs=plan.inputs)


def _planned(case: Case) -> PlanResult:
    plan = choose(case, first_step=True)
    if plan.interrupted:
        raise KeyboardInterrupt
    return plan


def _scenario(case: Case, planned: Sequence[StrategyRow], figure: str, change: float) -> Scenario:
    kept, plan, goal = _under(case, planned), _planned(case), case.file.plan.objective
    broken, short = broken_limits(case, 1, kept), [row.asset.id for row in under_floor(case, 1, kept)]
    over_today = _over_today(case, kept)
    if not plan.steps:
        return Scenario(figure, change, Totals.of(kept), broken, None, None, (), short, goal, over_today)
    step = plan.steps[0]

    def priced(rows: Sequence[StrategyRow]) -> FloatArray:
        weight = np.array([row.asset.importance if case.file.plan.weighted_budget else 1.0 for row in rows])
        return objective_of(goal, rows) + (step.budget_worth or 0) * weight * figures_of(rows).spend

    gain = (before := priced(kept)) - priced(step.rows)
    regret = max(float(gain.sum()), 0.0)
    for line in shared_lines(case):  # its members gain together, so those that change share the line's gain
        count = sum(not same_strategy(kept[at], step.rows[at]) for at in line.places) or 1
        gain[line.places], before[line.places] = (
            gain[line.places].sum() / count,
            before[line.places].sum() / count,
        )
    switches = [
        (new, float(gain[at]))
        for at, (old, new) in enumerate(zip(kept, step.rows, strict=True))
        if not same_strategy(old, new) and gain[at] > _FRAGILE * before[at]
    ]
    return Scenario(
        figure, change, Totals.of(kept), broken, step.totals, regret, switches, short, goal, over_today
    )


def _over_today(case: Case, kept: Sequence[StrategyRow]) -> float | None:
    changed = [row for row in kept if any(each.changed for each in row.routines)]
    today = rows_at(case, [Wanted(row.asset, row.hazard_factor, "today") for row in changed])
    if not (changed and all(row.viable for row in today)):
        return None
    goal = case.file.plan.objective
    as_today = {row.asset.id: row for row in today}
    whole = in_lines(case, [as_today.get(row.asset.id, row) for row in kept], as_today)
    return float((objective_of(goal, whole) - objective_of(goal, kept)).sum())


def _under(case: Case, planned: Sequence[StrategyRow]) -> list[StrategyRow]:
    """The same strategies and intervals, with this case's figures."""
    rows = [row.for_asset(asset) for row, asset in zip(planned, case.file.assets, strict=True)]
    for at, row in enumerate(rows):
        if same := [each for each in case.strategies(row.asset) if row.strategy and each.label == row.label]:
            rows[at] = replace(row, modelled=same[0])
    held = {
        at: Wanted(row.asset, row.hazard_factor, row.modelled.frequencies)
        for at, row in enumerate(rows)
        if isinstance(row.modelled, RoutinePlan)
    }
    for at, row in zip(held, rows_at(case, list(held.values())), strict=True):
        rows[at] = row
    others = np.array([at for at in range(len(rows)) if at not in held], dtype=int)
    places, batches, intervals = batches_for([rows[at] for at in others])
    for at, fields in zip(
        others[places], figure_fields(batches.evaluate(np.arange(len(places)), intervals)), strict=True
    ):
        rows[at] = replace(rows[at], **fields)
    return in_lines(case, rows)
