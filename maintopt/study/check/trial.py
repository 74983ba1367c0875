"""A trial of the plan. Some refusals show only in planning, such as an interval that nothing stops."""

from __future__ import annotations

from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.solver import Status
from maintopt.study.plan.run import choose
from maintopt.study.schedule.solving import prepare

_MOST_STRATEGIES = 3000  # over all steps; a trial of more would take too long
_SECONDS = 3.0


def doubt_of(case: Case, strategies: int) -> str | None:
    """Why the case may get no plan or schedule, or None. Raises `InputError` where the plan would."""
    settings, tells = case.file.plan, f"Only {Study('plan')} can tell whether its limits allow a plan."
    if strategies * settings.steps > _MOST_STRATEGIES:
        return f"The case is too large for a trial. {tells}"
    seconds = min(settings.time_limit or _SECONDS, _SECONDS)
    result = choose(case.changed(plan=settings.model_copy(update={"time_limit": seconds})), trial=True)
    if not result.steps:
        return (
            f"There is no plan. {result.reason}"
            if result.status is Status.INFEASIBLE
            else f"A short trial found no plan. {tells}"
        )
    if case.file.schedule is None:
        return None
    dating = prepare(case.file.schedule, case, result.steps[0].rows).dating
    return f"There is no schedule. {dating.impossible[0]}" if dating and dating.impossible else None
