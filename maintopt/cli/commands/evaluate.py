"""`maintopt evaluate`."""

from typing import Annotated

import typer

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(
    case: options.CasePath,
    optimise: Annotated[
        str, typer.Option("--optimise", "--optimize", metavar="GOAL", help="availability or cost.")
    ] = "availability",
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """List every strategy of every asset, each at its best interval."""
    from maintopt.report.views.evaluate import page
    from maintopt.study.evaluate.run import checked_goal, evaluate

    deliver(evaluate(case, optimise=checked_goal(optimise)), page, as_json, out)
