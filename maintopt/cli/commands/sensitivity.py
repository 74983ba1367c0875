"""`maintopt sensitivity`."""

from typing import Annotated

import typer

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(
    case: options.CasePath,
    change: Annotated[str, typer.Option(metavar="SHARE", help="How far off the figures may be.")] = "20%",
    objective: options.Objective = None,
    budget: options.Budget = None,
    intervals: options.Intervals = None,
    time_limit: options.TimeLimit = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Show what the plan loses if lives, shapes or costs are wrong."""
    from maintopt.report.views.sensitivity import page
    from maintopt.study.sensitivity.run import sensitivity

    deliver(sensitivity(case, change=change, **options.overrides(locals())), page, as_json, out)
