"""`maintopt plan`."""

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
    """Choose each asset's strategy and interval within the budget."""
    from maintopt.report.views.plan.page import page
    from maintopt.study.plan.run import plan

    deliver(plan(case, **options.overrides(locals())), page, as_json, out)
