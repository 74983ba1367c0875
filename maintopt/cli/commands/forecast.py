"""`maintopt forecast`."""

from typing import Annotated, Any

import typer

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN)
def command(
    case: options.CasePath,
    years: Annotated[int, typer.Option(metavar="N", help="How many years to look ahead.")] = 20,
    **settings: Any,
) -> Result:
    """Each year's expected work and spend from today's ages, and how to level a wave of renewals."""
    from maintopt.study.forecast.run import forecast

    return forecast(case, years, **settings)
