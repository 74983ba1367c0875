"""`maintopt system`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A YAML file, a workbook, or a folder that holds system.yaml."),
    ],
    at: Annotated[
        str | None,
        typer.Option(metavar="T1,T2", help='Times for reliability, such as "500,1y".', show_default=False),
    ] = None,
    outages: Annotated[
        Path | None,
        typer.Option(
            metavar="TABLE",
            help="A schedule's jobs.csv: give loss of load with these planned outages too.",
            show_default=False,
        ),
    ] = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """What a station or a redundant group delivers, and how many spares it needs."""
    from maintopt.report.views.system.page import page
    from maintopt.study.system.run import solve_system

    deliver(solve_system(file, at=at or (), outages=outages), page, as_json, out)
