"""One strategy and interval for each asset, within the case's limits."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.case.history.schema import as_section
from maintopt.case.register.file import Case, CaseSource, load_case
from maintopt.case.register.plan_schema import Intervals, Method, Objective
from maintopt.errors import Problem, some_of
from maintopt.solver import Status
from maintopt.study.catalogue import floors, hazard_factors
from maintopt.study.plan.constraints import limits_of
from maintopt.study.plan.extrapolation import beyond_the_log
from maintopt.study.plan.holding import held
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.reasons import Reason, endless, explain
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.sets import baselines, with_free_intervals
from maintopt.study.plan.solving import Solved, solve, with_closer_bound
from maintopt.study.plan.steps import PlanStep, pinned, seconds_for, steps_of
from maintopt.study.preparing import prepared, with_ranges
from maintopt.study.routines.cautions import routine_cautions

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence

_BARELY_WORKING = 0.5


def plan(
    case: CaseSource,
    *,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    method: Method | None = None,
    time_limit: float | None = None,
    previous: str | PathLike[str] | None = None,
    replan: bool = False,
) -> PlanResult:
    """The best plan, and its schedule if the case has a `schedule` section. Keywords override the case.

    Where the limits leave no plan, the result's `status` and `reason` say so; nothing is raised.

    Args:
        case: A case from `load_case`, or what that takes.
        objective: What is minimised: downtime, cost or restoration_time.
        budget: The most to spend in a year: one figure, or one for each step.
        intervals: joint chooses them with the strategies; max_availability and min_cost choose them first.
        method: exact, or the quick least_element.
        time_limit: Seconds for the solver.
        previous: The folder in which an earlier schedule was saved. Its dates stay where they still serve.
        replan: With `previous`, plan anew. Otherwise its plan is held while only the history has changed.
    """
    earlier = None
    if previous is not None:
        from maintopt.study.schedule.updating.calendar import read_previous

        earlier = read_previous(previous)
    settings = {"objective": objective, "budget": budget, "intervals": intervals, "method": method}
    written = load_case(case)
    fresh = choose(*prepared(written, **settings, time_limit=time_limit))
    if (earlier is None and (fresh.case.file.schedule is None or not fresh.steps)) or fresh.interrupted:
        return with_overview(in_full(fresh), written)
    from maintopt.study.schedule.updating.held_plan import standing

    found = standing(fresh, written, earlier, replan=replan, **settings)
    result = with_overview(in_full(found.approved), written)
    return result.scheduled(found.schedule(earlier)) if result.steps else result


def choose(
    case: Case, evidence: Evidence | None = None, *, first_step: bool = False, trial: bool = False
) -> PlanResult:
    """The plan alone, for a case that is prepared. A `trial` spends nothing on the bound."""
    case.require_plannable()
    settings = case.file.plan
    numbers = tuple(range(1, 2 if first_step else settings.steps + 1))
    blocks = [numbers] if settings.change_cost else [(number,) for number in numbers]
    steps: list[PlanStep] = []
    parts: list[Solved] = []
    known: dict[Hashable, tuple[Solved, list[PlanStep]]] = {}
    warnings, seconds = list(case.warnings), seconds_for(case)
    for done, block in enumerate(blocks):
        key = len(blocks) > 1 and _conditions(case, block[0])
        if key in known:
            steps += [replace(step, step=block[0]) for step in known[key][1]]
            parts.append(known[key][0])
            continue
        menu, start = Menu(case, block, pinned), time.monotonic()
        solved = solve(menu, own := seconds / (len(blocks) - done))
        solved = solved if trial else with_closer_bound(solved, start + own - time.monotonic())
        solved = held(solved, steps[-1].rows if steps else None)
        seconds = 0.0 if solved.interrupted else seconds - (time.monotonic() - start)
        warnings += [*menu.catalogue.warnings, *(problem for _, problem in endless(menu))]
        if solved.taken is None and solved.interrupted:
            raise KeyboardInterrupt
        known[key] = solved, [] if solved.taken is None else steps_of(solved)
        steps += known[key][1]
        parts.append(solved)
    if failed := [solved for solved, _ in known.values() if solved.taken is None]:
        status, reason = _failure(failed, seconds)
        steps = []
    else:
        proven = all(step.solved.status is Status.OPTIMAL for step in steps)
        status, reason = Status.OPTIMAL if proven else Status.FEASIBLE, None
        warnings += _cautions(case, steps)
        warnings += beyond_the_log(evidence.assigned, steps[0].rows) if evidence else ()
    return PlanResult(
        case=case,
        status=status,
        failure=reason,
        steps=steps,
        parts=parts,
        evidence=evidence,
        warnings=tuple(dict.fromkeys(warnings)),
        inputs=case.inputs,
    )


def in_full(result: PlanResult) -> PlanResult:
    """With what the plan is measured against, and how sure its fitted intervals are."""
    if not result.steps or result.interrupted:
        return result
    case, rows = result.case, result.steps[0].rows
    for_cost = case.file.plan.intervals == "min_cost" or (
        case.file.plan.intervals == "joint" and case.file.plan.objective == "cost"
    )
    evidence = with_ranges(result.evidence, rows, "cost" if for_cost else "availability")
    free = with_free_intervals(case, rows) if result.steps[0].solved.menu.curves.listed.any() else None
    return replace(result, baselines=baselines(case, rows), free_intervals=free, evidence=evidence)


def with_overview(result: PlanResult, written: Case) -> PlanResult:
    """`written` is the case before its history filled anything in."""
    history = written.file.history
    if history is None or not as_section(history).orders or not result.steps or result.interrupted:
        return result
    from maintopt.study.overview.run import overview_for_plan

    return replace(result, overview=overview_for_plan(written, result.evidence))


def _conditions(case: Case, step: int) -> Hashable:
    allowed = (limit.allowed for limit in limits_of(case, step))
    return tuple(hazard_factors(case, step)), tuple(floors(case, step)), tuple(allowed)


def _failure(failed: Sequence[Solved], seconds: float) -> tuple[Status, Reason]:
    infeasible = [solved for solved in failed if solved.status is Status.INFEASIBLE]
    if infeasible:
        reasons = [explain(solved, max(seconds, 10) / len(infeasible)) for solved in infeasible]
        budgets = [reason.least_budget for reason in reasons if reason.least_budget is not None]
        return Status.INFEASIBLE, Reason(
            tuple(cause for reason in reasons for cause in reason.causes),
            tuple(dict.fromkeys(remedy for reason in reasons for remedy in reason.remedies)),
            max(budgets, default=None),
        )
    if failed[0].menu.case.file.plan.method == "least_element":
        cause, remedy = (
            "The least-element rule found no plan, but one may exist.",
            f"Run again with {Setting('method', 'exact', 'plan')}.",
        )
    else:
        cause, remedy = (
            "Time ran out before a plan was found, but one may exist.",
            f"Give it a longer {Setting('time_limit', section='plan')}.",
        )
    return Status.NO_SOLUTION, Reason((cause,), (remedy,))


def _cautions(case: Case, steps: Sequence[PlanStep]) -> Iterator[Problem]:
    rows = [row for step in steps for row in step.rows]
    yield from routine_cautions(case, steps[0].rows)
    if idle := dict.fromkeys(row.asset.id for row in rows if (row.availability or 0) < _BARELY_WORKING):
        yield Problem(
            f"The plan leaves {some_of(idle)} down more than half of the time. "
            "If that will not do, set min_availability."
        )
    if case.file.plan.crew_hours and (unknown := {row.asset.id: 0 for row in rows if row.crew_hours is None}):
        yield Problem(
            f"Options and state graphs give no crew hours, so the limit leaves out the work on "
            f"{phrases.count(len(unknown), 'asset')}: {some_of(unknown)}. Lower crew_hours by what they need."
        )
