"""`maintopt frontier`."""

from typing import Annotated, Any

import typer

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN_BUT_METHOD)
def command(
    case: options.CasePath,
    points: Annotated[int, typer.Option(metavar="N", help="How many budgets to plan for.")] = 10,
    **settings: Any,
) -> Result:
    """Show what more or less money would change."""
    from maintopt.study.frontier.run import frontier

    return frontier(case, points=points, **settings)
