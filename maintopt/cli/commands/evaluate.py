"""`maintopt evaluate`."""

from typing import Annotated

import typer

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study()
def command(
    case: options.CasePath,
    optimise: Annotated[
        str, typer.Option("--optimise", "--optimize", metavar="GOAL", help="availability or cost.")
    ] = "availability",
) -> Result:
    """List every strategy of every asset, each at its best interval."""
    from maintopt.study.evaluate.run import checked_goal, evaluate

    return evaluate(case, optimise=checked_goal(optimise))
