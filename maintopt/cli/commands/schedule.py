"""`maintopt schedule`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import ONE_SCREEN, study
from maintopt.cli.options import PreviousDir, Replan, text_option
from maintopt.study.result import Result


@study(ONE_SCREEN)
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
    previous: PreviousDir = None,
    replan: Replan = False,
) -> Result:
    """Give every job a date, within the limits of crews and production."""
    from maintopt.study.schedule.run import schedule_jobs

    return schedule_jobs(file, objective=objective, time_limit=time_limit, previous=previous, replan=replan)
