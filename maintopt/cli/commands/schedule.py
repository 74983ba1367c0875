"""`maintopt schedule`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import JsonFlag, OutDir, deliver
from maintopt.cli.options import text_option


def command(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A case, whose plan gives the jobs, or a file that lists jobs."),
    ],
    objective: Annotated[
        str | None, text_option("NAME", "min_shift, level_crew, level_reserve or min_risk.")
    ] = None,
    time_limit: Annotated[
        str | None, text_option("SECONDS", "Search thoroughly, for up to this long.")
    ] = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Give every job a date, within the limits of crews and production."""
    from maintopt.report.views.schedule.page import page
    from maintopt.study.schedule.run import schedule_jobs

    deliver(schedule_jobs(file, objective=objective, time_limit=time_limit), page, as_json, out)
