"""`maintopt system`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import study
from maintopt.cli.options import text_option
from maintopt.study.result import Result


@study()
def command(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A YAML file, a workbook, or a folder that holds system.yaml."),
    ],
    at: Annotated[str | None, text_option("T1,T2", 'Times for reliability, such as "500,1y".')] = None,
    outages: Annotated[
        Path | None,
        text_option("TABLE", "A schedule's jobs.csv: give loss of load with these planned outages too."),
    ] = None,
) -> Result:
    """What a station or a redundant group delivers, and how many spares it needs."""
    from maintopt.study.system.run import solve_system

    return solve_system(file, at=at or (), outages=outages)
