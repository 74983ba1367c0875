"""`maintopt compare`."""

from maintopt.cli import options
from maintopt.cli.common import JsonFlag, OutDir, deliver


def command(
    case: options.CasePath,
    objective: options.Objective = None,
    budget: options.Budget = None,
    intervals: options.Intervals = None,
    method: options.Method = None,
    time_limit: options.TimeLimit = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Set today's practice and other options beside the best plan."""
    from maintopt.report.views.compare import page
    from maintopt.study.compare.run import compare

    deliver(compare(case, **options.overrides(locals())), page, as_json, out)
