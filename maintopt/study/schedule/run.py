"""`maintopt schedule`: dates for the jobs of a case's plan, or of a bare list."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from maintopt.advice import Study
from maintopt.case.register.file import Case, CaseSource, load_case
from maintopt.case.schedule.checks import check_schedule
from maintopt.case.schedule.schema import ScheduleFile, ScheduleSection
from maintopt.errors import Problems
from maintopt.schedule.placing import QUICK, THOROUGH, USUAL
from maintopt.study.preparing import given_settings, prepared
from maintopt.study.schedule.reasons import Refusal
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.solving import clock_for, schedule_section
from maintopt.study.schedule.updating.calendar import read_previous
from maintopt.study.schedule.updating.earlier import Previous
from maintopt.tabular.read.loading import load_data, load_file, top_keys

_OF_A_CASE = frozenset({"tasks", "repairs", "policies", "options", "plan"})


def schedule_jobs(
    source: CaseSource,
    *,
    objective: str | None = None,
    time_limit: float | str | None = None,
    previous: str | PathLike[str] | None = None,
    replan: bool = False,
) -> ScheduleResult:
    """Give every job a date, within the limits of crews and production.

    Args:
        source: A case, which is planned first. Or a file or a dict that holds only a `schedule` section.
        objective: min_shift, level_crew, level_reserve or min_risk, in place of the source's.
        time_limit: Seconds. With it the search is thorough.
        previous: The folder in which an earlier schedule was saved. Its dates stay where they still serve.
        replan: With `previous`, plan anew. Otherwise its plan is held while only the history has changed.
    """
    earlier = None if previous is None else read_previous(previous)
    changes = given_settings(ScheduleSection, objective=objective, time_limit=time_limit)
    if isinstance(source, Mapping) and not _holds_case(source):
        loaded, name = load_data(source, ScheduleFile), "Schedule"
    elif isinstance(source, str | PathLike) and not (
        Path(source).is_dir() or _holds_case(top_keys(Path(source)))
    ):
        loaded, name = load_file(Path(source), ScheduleFile), Path(source).stem
    else:
        return _of_case(load_case(source), changes, earlier, replan)
    file, section = loaded.value, loaded.value.schedule.model_copy(update=changes)
    effort = THOROUGH if section.time_limit else USUAL
    result = schedule_section(
        section, file.name or name, clock_for(section.time_limit), effort, previous=earlier
    )
    return replace(
        result, note=file.note, warnings=(*loaded.warnings, *result.warnings), inputs=loaded.inputs
    )


def _holds_case(keys: Collection[str]) -> bool:
    return bool(_OF_A_CASE.intersection(keys)) or ("assets" in keys and "jobs" not in keys)


def _of_case(
    case: Case, changes: dict[str, object], previous: Previous | None, replan: bool
) -> ScheduleResult:
    from maintopt.study.plan.run import choose
    from maintopt.study.routines.cautions import dropped_lines
    from maintopt.study.schedule.updating.held_plan import standing

    section = (case.file.schedule or ScheduleSection()).model_copy(update=changes)
    clock, problems = clock_for(section.time_limit), Problems()
    horizon = check_schedule(section, case.file.assets, problems)
    problems.raise_errors()
    assert horizon is not None
    # Later steps bear on the first only through the cost of changing.
    fresh = choose(*prepared(case), first_step=not case.file.plan.change_cost)
    found = standing(fresh, case, previous, replan=replan)
    planned = found.approved
    if planned.answered:
        effort = THOROUGH if section.time_limit else QUICK
        clock.leave_at_least(0.5)
        result = schedule_section(section, case.name, clock, effort, case, planned.steps[0].rows, previous)
        result = replace(found.handed_on(result), of_plan=planned.going_on)
    else:
        refusal = Refusal(
            ("There is no plan to schedule.", planned.reason or ""),
            (f"Mend the plan first: see {Study('plan')}.",),
        )
        result = ScheduleResult(
            name=case.name, horizon=horizon, goal=section.objective, status=planned.status, refusal=refusal
        )
    dropped = dropped_lines(planned.steps[0].rows if planned.answered else ())
    warnings = tuple(dict.fromkeys([*planned.warnings, *dropped, *result.warnings]))
    return replace(result, note=case.file.note, warnings=warnings, inputs=planned.inputs)
