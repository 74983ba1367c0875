"""The plan's years ahead, from the present ages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from maintopt import phrases
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.plan_schema import Intervals, Method, Objective
from maintopt.errors import InputError, Place, Problem, folded, some_of
from maintopt.study.catalogue import hazard_factors
from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.levelling import budgets_of, levelled
from maintopt.study.forecast.result import Forecast, Outlook
from maintopt.study.forecast.spread import spread_of
from maintopt.study.forecast.starts import odd_ages, today_of
from maintopt.study.lines.members import shared_lines
from maintopt.study.lines.rows import in_lines
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.run import choose
from maintopt.study.plan.sets import TODAY, best_alternative, today
from maintopt.study.preparing import prepared
from maintopt.study.rows import StrategyRow, batches_for, figure_fields

_MOST_YEARS = 100


def forecast(
    case: CaseSource,
    years: int = 20,
    *,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    method: Method | None = None,
    time_limit: float | None = None,
) -> Forecast:
    """Plan as `plan` does, then give each year's expected work and cost from the assets' ages and last dates.

    Where a year passes the budget, `levelling` says which renewals to bring forward or defer.

    Args:
        case: A case from `load_case`, or what that takes.
        years: How many years to look ahead, from 1 to 100.
        objective, budget, intervals, method, time_limit: As in `plan`.
    """
    is_number = isinstance(years, int | float | np.integer) and not isinstance(years, bool)
    if not (is_number and 1 <= years <= _MOST_YEARS and years % 1 == 0):
        raise InputError(
            f"Give a whole number from 1 to {_MOST_YEARS}, not {years!r}.", Place.of_flag("years")
        )
    case, evidence = prepared(
        case, objective=objective, budget=budget, intervals=intervals, method=method, time_limit=time_limit
    )
    plan = choose(case, evidence)
    if plan.interrupted:
        raise KeyboardInterrupt
    return forecast_of(plan, int(years))


def forecast_of(plan: PlanResult, years: int) -> Forecast:
    if not plan.steps:
        return Forecast(plan=plan, warnings=plan.warnings, inputs=plan.inputs)
    case = plan.case
    fleet = fleet_of(plan, years)
    budgets = budgets_of(case, years)
    whole = next((each for each in budgets if each.whole), None)
    weights, allowed = (
        (whole.weights, whole.allowed) if whole else (np.ones(len(fleet.rows)), np.full(years, np.inf))
    )
    playable = np.array([row.modelled is not None for row in fleet.rows])
    spreads = spread_of(fleet, playable, weights, allowed, seed=0)
    outlook = Outlook(fleet, _as_today(case, fleet), budgets, spreads, levelled(case, fleet, budgets))
    warnings = (
        *plan.warnings,
        *folded(fleet.today.dates_ahead(fleet.rows)),
        *odd_ages(fleet.rows),
        *_cautions(outlook),
    )
    return Forecast(plan=plan, outlook=outlook, warnings=tuple(dict.fromkeys(warnings)), inputs=plan.inputs)


def fleet_of(plan: PlanResult, years: int) -> Fleet:
    file = plan.case.file
    start = today_of(plan.case)
    return Fleet(
        [step.rows for step in plan.steps], start, years, file.plan.continuous_rate, shared_lines(plan.case)
    )


def _as_today(case: Case, planned: Fleet) -> Fleet | None:
    """Today's practice, on a fleet that ages as it does in the plan's steps."""
    file = case.file
    if not (any(asset.current_policy for asset in file.assets) or any(each.today for each in file.routines)):
        return None
    if not (rows := best_alternative(case, TODAY, today, planned.rows).rows):
        return None
    steps = [rows, *(_aged(case, rows, step) for step in range(2, len(planned.steps) + 1))]
    return Fleet(steps, planned.today, planned.years, planned.force, shared_lines(case))


def _aged(case: Case, rows: Sequence[StrategyRow], step: int) -> list[StrategyRow]:
    factors = hazard_factors(case, step)
    aged = [replace(row, hazard_factor=factor) for row, factor in zip(rows, factors, strict=True)]
    places, batches, interval = batches_for(aged)
    for at, fields in zip(
        places, figure_fields(batches.evaluate(np.arange(len(places)), interval)), strict=True
    ):
        aged[at] = replace(aged[at], **fields)
    return list(in_lines(case, aged))


def _cautions(outlook: Outlook) -> Iterator[Problem]:
    fleet = outlook.fleet

    def named(which: Sequence[bool]) -> str:
        ids = [row.asset.id for row, each in zip(fleet.rows, which, strict=True) if each]
        return f"{phrases.count(len(ids), 'asset')} ({some_of(ids)})" if ids else ""

    ageless = [
        bool(row.strategy or row.routines or row.modes) and not fleet.today.knows(row) for row in fleet.rows
    ]
    if names := named(ageless):
        yield Problem(
            f"No age is known for {names}, so the forecast and its spread take the long-run mean in every "
            "year. Give each an age (0 if new), a last_overhaul, or its routines' last_done."
        )
    if names := named([not (row.strategy or row.routines or row.modes) for row in fleet.rows]):
        yield Problem(
            "State graphs and ready-made options have no age, so every year is the long-run mean for "
            f"{names}. Their tasks and labour are not counted, nor are an option's failures."
        )
    if names := named(
        [
            not own and fleet.today.knows(row)
            for row, own in zip(fleet.rows, fleet.known & ~fleet.cut_short, strict=True)
        ]
    ):
        yield Problem(
            f"The age of {names} is followed for only some of the years, or none, and the others are "
            "long-run means: there are thousands of tasks, or a step takes a ready-made option."
        )
    if names := named(outlook.spreads.held.tolist()):
        yield Problem(
            f"The spread leaves out {names}, which cannot be simulated, so real years will vary more."
        )
