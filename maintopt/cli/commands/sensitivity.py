"""`maintopt sensitivity`."""

from typing import Annotated, Any

import typer

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN_BUT_METHOD)
def command(
    case: options.CasePath,
    change: Annotated[str, typer.Option(metavar="SHARE", help="How far off the figures may be.")] = "20%",
    **settings: Any,
) -> Result:
    """Show what the plan loses if lives, shapes or costs are wrong."""
    from maintopt.study.sensitivity.run import sensitivity

    return sensitivity(case, change=change, **settings)
