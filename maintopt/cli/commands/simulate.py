"""`maintopt simulate`."""

from typing import Annotated

import typer

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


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
    objective: options.Objective = None,
    budget: options.Budget = None,
    intervals: options.Intervals = None,
    method: options.Method = None,
    time_limit: options.TimeLimit = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Play the plan with random failures: how years vary, and how often they overrun the budget."""
    from maintopt.report.views.simulate import page
    from maintopt.study.simulate.run import simulate

    deliver(
        simulate(case, runs=runs, years=years, seed=seed, **options.overrides(locals())), page, as_json, out
    )
