"""What each budget buys, from the least workable one to where more buys nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from maintopt import progress
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.plan_schema import Intervals, Objective
from maintopt.errors import InputError, Place
from maintopt.study.frontier.result import Frontier, Point, either_side, most_saved, step_of
from maintopt.study.plan.constraints import rounded_up
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.reasons import explain
from maintopt.study.plan.sets import baselines
from maintopt.study.plan.solving import Solved, solve, solve_once
from maintopt.study.plan.steps import pinned, seconds_for, steps_of
from maintopt.study.preparing import prepared
from maintopt.units import shown

_MOST_POINTS = 200
_ROOM = 1e-6  # between the least spend and a budget that is sure to hold it


def frontier(
    case: CaseSource,
    *,
    points: int = 10,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    time_limit: float | None = None,
) -> Frontier:
    """The best plan at several budgets, and at the case's own with a tenth less and more.

    Args:
        case: A case from `load_case`, or what that takes.
        points: About how many budgets.
        objective, budget, intervals, time_limit: As in `plan`.
    """
    if not (isinstance(points, int | np.integer) and 2 <= points <= _MOST_POINTS):
        raise InputError(f"Ask for 2 to {_MOST_POINTS} points, not {shown(points)}.", Place.of_flag("points"))
    case, _ = prepared(case, objective=objective, budget=budget, intervals=intervals, time_limit=time_limit)
    case.require_plannable()
    own = case.file.plan.budget[0] if case.file.plan.budget else None
    sweep = _Sweep(case, own)
    shared: dict[str, Any] = {"case": case, "warnings": case.warnings, "inputs": case.inputs}
    now = sweep.at(own) if own is not None else None
    richest = sweep.finished(solve(unlimited := sweep.menu_at(None), sweep.seconds))
    if richest.taken is None and not (now and unlimited.left_out.any()):
        failure = explain(richest, sweep.seconds)
        return Frontier(points=(), least_budget=None, full_budget=None, failure=failure, **shared)

    full = None if unlimited.left_out.any() else sweep.needs(richest)
    high = (
        max(2 * (own or 0), sweep.needs(richest) if richest.taken is not None else 0)
        if full is None
        else full
    )
    least = sweep.least()
    low = min(high, own or high) / 5 if least is None else min(least, high)
    # Closer together at the low end, where the curve bends most.
    inner = low + (high - low) * np.linspace(0, 1, points)[1:-1] ** 1.7
    budgets = {low, high, *(float(f"{each:.3g}") for each in inner)}
    budgets = {each for each in budgets if low <= each <= high} | set(either_side(own) if own else ())
    found = [replace(now, current=True)] if now else []
    for done, each in enumerate(sorted(budgets - {own})):
        progress.advance("Planning other budgets", done / len(budgets))
        found += filter(None, [sweep.at(each)])
    ways = (
        baselines(case, steps_of(richest, within_limits=False)[0].rows) if richest.taken is not None else []
    )
    least = None if least is None else low
    return Frontier(
        points=_within_reach(_never_worse(found), full),
        least_budget=least,
        full_budget=full,
        baselines=ways,
        **shared,
    )


class _Sweep:
    """One menu for every budget, so that intervals found for one serve the next."""

    def __init__(self, case: Case, own: float | None) -> None:
        with_budget = case.changed(plan=case.file.plan.model_copy(update={"budget": (own or 0.0,)}))
        self.menu, self.seconds = Menu(with_budget, (1,), pinned), seconds_for(case)

    def menu_at(self, budget: float | None) -> Menu:
        own, *others = self.menu.limits
        return self.menu.with_limits([None if budget is None else replace(own, allowed=budget), *others])

    def finished(self, solved: Solved) -> Solved:
        if solved.interrupted:
            raise KeyboardInterrupt
        return solved

    def at(self, budget: float) -> Point | None:
        solved = self.finished(solve(self.menu_at(budget), self.seconds))
        if solved.taken is None:
            return None
        (step,) = steps_of(solved, within_limits=False)
        return Point(
            budget,
            solved.status,
            step.objective,
            step.gap,
            step.budget_worth,
            step.totals,
            step.limits[0].used,
            step.room,
        )

    def needs(self, solved: Solved) -> float:
        return rounded_up(
            steps_of(solved, within_limits=False)[0].limits[0].used * (1 + _ROOM * self.menu.joint)
        )

    def least(self) -> float | None:
        cheapest = self.finished(solve_once(self.menu.aiming_at(0), self.seconds))
        return None if cheapest.taken is None or len(cheapest.endless_points()) else self.needs(cheapest)


def _never_worse(points: list[Point]) -> list[Point]:
    """A plan serves any larger budget too, so the solver's gap need not show as a bump."""
    points = sorted(points, key=lambda point: point.budget)
    for at in range(1, len(points)):
        if points[at - 1].objective < points[at].objective:
            points[at] = replace(points[at], objective=points[at - 1].objective, totals=points[at - 1].totals)
    return points


def _within_reach(points: list[Point], full: float | None) -> list[Point]:
    """Near the least budget the slope is so steep that, carried on, it would save more than there is."""
    least = 0.0 if full is None or not points else points[-1].objective
    points = [replace(point, room=min(point.room, point.objective - least)) for point in points]
    return [
        replace(point, budget_worth=min(point.budget_worth, most_saved(points, point) / step_of(points)))
        if point.budget_worth
        else point
        for point in points
    ]
