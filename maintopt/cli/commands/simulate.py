"""`maintopt simulate`."""

from typing import Annotated, Any

import typer

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN)
def command(
    case: options.CasePath,
    runs: Annotated[
        int | None,
        options.text_option("N", "Simulated years behind each figure: 10000, or fewer for a large fleet."),
    ] = None,
    years: Annotated[
        int | None,
        options.text_option("N", "First years to follow from the assets' ages: 5, or the plan's steps."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")] = 0,
    **settings: Any,
) -> Result:
    """Play the plan with random failures: how years vary, and how often they overrun the budget."""
    from maintopt.study.simulate.run import simulate

    return simulate(case, runs=runs, years=years, seed=seed, **settings)
