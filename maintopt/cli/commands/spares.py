"""`maintopt spares`."""

from typing import Any

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(budget=options.text_option("MONEY", "The most that the stock may be worth."))
def command(case: options.CasePath, **settings: Any) -> Result:
    """Find how many of each spare part to keep."""
    from maintopt.study.spares.run import spares

    return spares(case, **settings)
