"""What every study does to a case first: read it, apply the caller's settings, and take in its history."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from maintopt.case.register.file import Case, CaseSource, load_case
from maintopt.case.register.plan_schema import PlanSettings
from maintopt.errors import InputError, Place, Problem
from maintopt.strategy.optimise import Optimise
from maintopt.study.rows import StrategyRow
from maintopt.tabular.read.loading import load_data
from maintopt.tabular.schema.fields import Record

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence


def prepared(source: CaseSource, **settings: object) -> tuple[Case, Evidence | None]:
    """`settings` are keys of the plan, as a file would hold them; None keeps the case's own."""
    case, evidence = before_parts(source, **settings)
    if case.file.parts and case.file.part_users:
        from maintopt.study.spares.settling import settle

        case, _ = settle(case)
    return case, evidence


def before_parts(source: CaseSource, **settings: object) -> tuple[Case, Evidence | None]:
    """As `prepared`, but no repair waits for its part."""
    case = load_case(source)
    if given := given_settings(PlanSettings, **settings):
        steps = case.file.plan.steps
        if (count := len(given.get("budget") or [0])) not in (1, steps):
            message = f"There are {count} values, but plan.steps is {steps}. Give one, or one a step."
            raise InputError(message, Place.of_flag("budget"))
        case = case.changed(plan=case.file.plan.model_copy(update=given))
    if case.file.history is None:
        return _with_budget(case), None
    from maintopt.study.fit.evidence import UNUSED, with_fitted_lives
    from maintopt.study.logged.ages import with_logged_ages
    from maintopt.study.logged.work import Logged

    case, evidence = with_fitted_lives(case)
    logged = Logged(case)
    case = with_logged_ages(case, logged)
    if logged.dates_something:
        case = replace(case, warnings=tuple(each for each in case.warnings if each.message != UNUSED))
    return _with_budget(case), evidence


def _with_budget(case: Case) -> Case:
    """Works out `relative_budget`, which follows today's practice as its figures change."""
    plan = case.file.plan
    if plan.relative_budget is None or plan.budget is not None:
        return case
    from maintopt.study.plan.sets import TODAY, best_alternative, today

    case.require_plannable()
    way = best_alternative(case, TODAY, today, ())
    if not way.rows:
        message = f"Today's spend is not known. {way.note} Give today's practice, or else a budget."
        raise InputError(message, plan.place("relative_budget"))
    weights = [row.asset.importance if plan.weighted_budget else 1 for row in way.rows]
    spend = math.fsum(weight * (row.spend or 0) for weight, row in zip(weights, way.rows, strict=True))
    # Rounded up, so that today's practice itself is within 100%.
    budget = float(math.ceil(plan.relative_budget * spend * (1 + 1e-9)))
    file = case.file.model_copy(update={"plan": plan.model_copy(update={"budget": (budget,)})})
    return replace(case, loaded=replace(case.loaded, value=file))


def given_settings(section: type[Record], **settings: object) -> dict[str, Any]:
    """The caller's settings, read as a file's would be. A problem is placed at its argument."""
    given = {name: value for name, value in settings.items() if value is not None}
    try:
        read = load_data(given, section).value if given else ()
    except InputError as error:
        flagged = (Problem(each.message, Place.of_flag(each.place.key)) for each in error.problems)
        raise InputError(flagged) from None
    return {name: value for name, value in read if name in given}


def with_ranges(
    evidence: Evidence | None, rows: Sequence[StrategyRow], optimise: Optimise
) -> Evidence | None:
    if evidence is None:
        return None
    from maintopt.study.fit.evidence import with_interval_ranges

    return with_interval_ranges(evidence, rows, optimise)
