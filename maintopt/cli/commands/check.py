"""`maintopt check`."""

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(case: options.CasePath, as_json: JsonFlag = False, out: OutDir = None) -> None:
    """Read a case and list every problem in it."""
    from maintopt.report.views.check import page
    from maintopt.study.check.run import check

    deliver(check(case), page, as_json, out)
