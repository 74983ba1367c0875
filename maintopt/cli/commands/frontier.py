"""`maintopt frontier`."""

from typing import Annotated

import typer

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(
    case: options.CasePath,
    points: Annotated[int, typer.Option(metavar="N", help="How many budgets to plan for.")] = 10,
    objective: options.Objective = None,
    budget: options.Budget = None,
    intervals: options.Intervals = None,
    time_limit: options.TimeLimit = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Show what more or less money would change."""
    from maintopt.report.views.frontier import page
    from maintopt.study.frontier.run import frontier

    deliver(frontier(case, points=points, **options.overrides(locals())), page, as_json, out)
