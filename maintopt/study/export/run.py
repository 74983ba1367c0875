"""`maintopt export`: the approved PM list and its jobs, as a maintenance system imports them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from maintopt import progress
from maintopt.case.register.file import CaseSource, load_case
from maintopt.case.register.plan_schema import Intervals, Method, Objective
from maintopt.errors import Problem, Problems, some_of
from maintopt.study.export.cards import Cards
from maintopt.study.export.decisions import rejected_in
from maintopt.study.export.layouts import Layout, layout_of
from maintopt.study.export.recurring import recurring, starts_of
from maintopt.study.export.result import Export
from maintopt.study.export.tables import JOB_FIELDS, PM_FIELDS, Filler
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared
from maintopt.study.routines.review import Review, as_proposed, review_of
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.updating.calendar import read_previous
from maintopt.study.schedule.updating.held_plan import standing


def export(
    case: CaseSource,
    to: str | PathLike[str],
    *,
    review: str | PathLike[str] | None = None,
    previous: str | PathLike[str] | None = None,
    replan: bool = False,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    method: Method | None = None,
    time_limit: float | None = None,
) -> Export:
    """The approved PM list and its jobs, for a maintenance system. The result's `save` writes the files.

    Args:
        case: A case from `load_case`, or what that takes.
        to: atlas, erpnext, odoo, maximo or sap; or the path of a layout file.
        review: The plan's pm-review.xlsx, with the rejected changes marked. Without it, those of `previous`.
        previous: As for `plan`.
        replan: As for `plan`.
        objective: As for `plan`. Give the settings that the review was made with.
        budget: As for `plan`.
        intervals: As for `plan`.
        method: As for `plan`.
        time_limit: As for `plan`.
    """
    layout, problems = layout_of(to), Problems()
    earlier = None if previous is None else read_previous(previous)
    settings = {"objective": objective, "budget": budget, "intervals": intervals, "method": method}
    written = load_case(case)
    plan = choose(*prepared(written, **settings, time_limit=time_limit))
    if plan.interrupted:
        raise KeyboardInterrupt  # half a search is nothing to hand over
    inputs = (*plan.inputs, *layout.inputs, *([Path(review)] if review else ()))
    found = standing(plan, written, earlier, replan=replan, **settings)
    if not found.proposed.steps:
        return Export(
            case=plan.case, layout=layout, no_plan=plan.reason, warnings=plan.warnings, inputs=inputs
        )
    if review:
        found = found.rejecting(rejected_in(Path(review), review_of(found.proposed), problems))
    schedule = found.schedule(earlier)
    result = exported(as_proposed(found.approved), schedule, layout)
    # An export shows no plan, so it has only a warning to say that the PM list is another than last time.
    told = found.proposed.in_force
    anew = map(Problem, found.proposed.going_on() if told and (told.why_anew or told.anew) else ())
    warnings = tuple(dict.fromkeys([*found.proposed.warnings, *anew, *problems.warnings, *result.warnings]))
    return replace(
        result, marked=bool(review or found.rejected), warnings=warnings, inputs=(*inputs, *schedule.inputs)
    )


def exported(review: Review, schedule: ScheduleResult, layout: Layout) -> Export:
    """`schedule` is that of the review's rows."""
    progress.advance(f"Laying the PMs out for {layout.name}")
    problems, tables = Problems(), []
    found = recurring(
        review.case, review.rows if layout.pms.columns else (), layout.periods, starts_of(schedule)
    )
    if found.pms:
        cards = [pm.card for pm in found.pms]
        tables.append(Filler("pms", layout.pms, PM_FIELDS, found.pms, cards, problems).filled())
    if schedule.jobs and layout.jobs.columns:
        cards = list(map(Cards(schedule).of, schedule.jobs))
        tables.append(Filler("jobs", layout.jobs, JOB_FIELDS, schedule.jobs, cards, problems).filled())
    problems.raise_errors()
    if found.too_long:
        names = some_of((f"{pm.asset}/{pm.task}" for pm in found.too_long), 3)
        problems.warn(
            f"The shortest frequency of {layout.name} is too long for {names}, which may not be done less "
            "often. Put such work on a round sheet, or on a meter."
        )
    return Export(
        case=review.case,
        layout=layout,
        review=review,
        as_exported=replace(review, rows=found.rows or review.rows),
        schedule=schedule,
        pms=found.pms,
        tables=tables,
        warnings=(*layout.warnings, *schedule.warnings, *problems.warnings),
    )
