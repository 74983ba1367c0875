"""The schedule of a plan."""

from __future__ import annotations

from collections.abc import Sequence

from maintopt.case.register.file import Case
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.schedule.placing import QUICK, THOROUGH
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.solving import clock_for, schedule_section
from maintopt.study.schedule.updating.earlier import Previous


def schedule_plan(
    case: Case,
    rows: Sequence[StrategyRow],
    *,
    time_limit: float | None = None,
    previous: Previous | None = None,
) -> ScheduleResult:
    """Date and place the tasks of these rows, one an asset.

    `time_limit` only caps the search. The section's own time limit also asks for a thorough one.
    """
    section = case.file.schedule or ScheduleSection()
    clock = clock_for(min(filter(None, (time_limit, section.time_limit)), default=None))
    return schedule_section(
        section, case.name, clock, THOROUGH if section.time_limit else QUICK, case, rows, previous
    )
