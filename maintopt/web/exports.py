"""The page's downloads for a maintenance system and for MS Project."""

from __future__ import annotations

import io
import zipfile

from maintopt.errors import InputError
from maintopt.report import html, outputs
from maintopt.report.exports.project import PROJECT, project_xml
from maintopt.report.exports.tables import system_files
from maintopt.report.views import page_of
from maintopt.study.export.layouts import SYSTEMS
from maintopt.study.export.run import exported
from maintopt.study.routines.review import Review
from maintopt.study.schedule.result import ScheduleResult


def system_file(review: Review, schedule: ScheduleResult, system: str) -> tuple[str, bytes]:
    """The tables, with the report that says what is rounded and what is left to fill in."""
    result, buffer = exported(review, schedule, SYSTEMS[system]), io.BytesIO()
    report = html.document(page_of(result), result.warnings, origin=outputs.origin(result))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("read-first.html", report.encode(errors="replace"))
        for name, content in system_files(result).items():
            packed.writestr(name, content)
    return f"{system}.zip", buffer.getvalue()


def stops_file(schedule: ScheduleResult) -> tuple[str, bytes]:
    if not schedule.stops:
        raise InputError("The schedule has no stops. They come from a line that has shared_stops.")
    return PROJECT, project_xml(schedule)
