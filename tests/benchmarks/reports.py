"""The report, workbook and CSV files of a large plan."""

import maintopt
from maintopt.report import outputs
from maintopt.report.views.plan.page import page
from tests.benchmarks.fleet import ASSETS, fleet
from tests.benchmarks.measure import Measure, timed


def _written(assets):
    case = fleet(assets)
    planning, result = timed(lambda: maintopt.plan(case))
    writing, files = timed(lambda: outputs.files(result, page(result)))
    return planning, writing, files


def run():
    _, quarter, _ = _written(ASSETS // 4)
    planning, whole, files = _written(ASSETS)
    report, workbook = (len(files[name]) / 1e6 for name in ("report.html", "plan.xlsx"))
    return [
        Measure(
            f"Every file of a plan of {ASSETS:,} assets",
            f"{whole / planning:.1f} times the plan's own time ({whole:.0f} s)",
            "at most 6 times",
            whole <= 6 * planning,
        ),
        Measure(
            "Four times the assets", f"{whole / quarter:.1f} times as long", "at most 5", whole <= 5 * quarter
        ),
        Measure(
            "Their size",
            f"report {report:.1f} MB, workbook {workbook:.1f} MB",
            "each under 20 MB, to go by mail",
            max(report, workbook) < 20,
        ),
    ]
