"""What --out adds to the plan of a large fleet, against an earlier commit in the same run."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml

from tests.benchmarks.earlier import COMMIT, ROOT, earlier_source, python_with
from tests.benchmarks.measure import Measure
from tests.study.cases import random_fleet

ASSETS = 10_000
_SCHEDULE = {"start": "2027-01-04", "time_limit": 10}
# The clock starts where --out first matters. Two whole runs would differ by the noise of their plans too.
_TIMED = """
import contextlib, io, json, sys, time
from maintopt import cli
from maintopt.report import outputs

def files(*arguments, usual=outputs.files):
    started.extend([time.perf_counter(), time.process_time()])
    return usual(*arguments)

started, outputs.files = [], files
with contextlib.redirect_stdout(io.StringIO()):
    assert cli.main(sys.argv[1:]) == 0
print(json.dumps([time.perf_counter() - started[0], time.process_time() - started[1]]))
"""


def added(source, assets, **sections):
    """The seconds, the processor seconds, and the megabytes of each file."""
    data = random_fleet(np.random.default_rng(1), assets, budget=7000 * assets, min_availability=0.95)
    with tempfile.TemporaryDirectory() as name:
        case, out = Path(name, "fleet.yaml"), Path(name, "out")
        case.write_text(yaml.safe_dump(json.loads(json.dumps(data | sections))))
        times = json.loads(python_with(source, "-c", _TIMED, "plan", case, "--out", out))
        return *times, {path.name: path.stat().st_size / 1e6 for path in out.iterdir()}


def _against(what, ours, earlier):
    if not earlier:
        return Measure(what, f"{ours[0]:.1f} s; this clone lacks {COMMIT}", "a third at most", None)
    (wall, cpu, files), (old_wall, old_cpu, old_files) = ours, earlier
    return Measure(
        what,
        f"{wall / old_wall:.2f} of the time at {COMMIT} ({wall:.1f} s against {old_wall:.1f} s), and "
        f"{cpu / old_cpu:.2f} of the processor time ({cpu:.1f} s against {old_cpu:.1f} s)",
        "a third at most, with every file",
        wall <= old_wall / 3 and set(old_files) <= set(files),
    )


def run(assets=ASSETS):
    quarter, whole = added(ROOT, assets // 4), added(ROOT, assets)
    dated = added(ROOT, assets // 4, schedule=_SCHEDULE)
    with earlier_source() as source:
        old = source and added(source, assets)
        old_dated = source and added(source, assets // 4, schedule=_SCHEDULE)
    report, workbook = (whole[2][name] for name in ("report.html", "plan.xlsx"))
    return [
        _against(f"What --out adds to a plan of {assets:,} assets", whole, old),
        _against(f"The same for {assets // 4:,} assets with a year's schedule", dated, old_dated),
        Measure(
            "Four times the assets",
            f"{whole[1] / quarter[1]:.1f} times the processor time",
            "at most 5",
            whole[1] <= 5 * quarter[1],
        ),
        Measure(
            "Their size",
            f"report {report:.1f} MB, workbook {workbook:.1f} MB",
            "each under 20 MB, to go by mail",
            max(report, workbook) < 20,
        ),
    ]


if __name__ == "__main__":
    print(*run(int(sys.argv[1])), sep="\n")
