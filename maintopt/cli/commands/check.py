"""`maintopt check`."""

from maintopt.cli import options
from maintopt.cli.common import study
from maintopt.study.result import Result


@study()
def command(case: options.CasePath) -> Result:
    """Read a case and list every problem in it."""
    from maintopt.study.check.run import check

    return check(case)
