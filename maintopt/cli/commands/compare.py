"""`maintopt compare`."""

from typing import Any

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study(**options.PLAN)
def command(case: options.CasePath, **settings: Any) -> Result:
    """Set today's practice and other options beside the best plan."""
    from maintopt.study.compare.run import compare

    return compare(case, **settings)
