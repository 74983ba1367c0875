"""The files that a schedule hands to those who do its work."""

from __future__ import annotations

from maintopt.report.exports.project import PROJECT, project_xml
from maintopt.report.work_sheets.document import WORK_SHEETS, work_sheets
from maintopt.study.schedule.result import ScheduleResult


def for_crews(result: ScheduleResult) -> dict[str, bytes]:
    return {WORK_SHEETS: work_sheets(result), **({PROJECT: project_xml(result)} if result.stops else {})}
