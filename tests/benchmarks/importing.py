"""Importing 5,000 assets and 500,000 work orders takes time in line with the rows, and under 2 GB."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import Measure
from tests.importing.plants import Plant, maximo

FEW, MANY, DAYS = 500, 5_000, 2_500  # which gives each asset a hundred work orders

_CHILD = """
import json, re, sys, time
from tests.running import run
done = run("import", *sys.argv[2:], "--out", sys.argv[1], "--yes")
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(json.dumps([time.process_time(), peak, done.status]))
"""


def imported(assets):
    """The work orders, CPU seconds, megabytes and exit status, with the log's overview."""
    with tempfile.TemporaryDirectory() as folder:
        plant = Plant(assets, DAYS)
        files, orders = maximo(plant, Path(folder))[0], len(plant.work)
        del plant
        command = [sys.executable, "-c", _CHILD, f"{folder}/case", *files]
        return orders, *json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def run():
    (_, tenth, _, _), (orders, seconds, megabytes, status) = imported(FEW), imported(MANY)
    return [
        Measure(
            f"Importing {MANY:,} assets and {orders:,} work orders",
            f"{seconds:.0f} s of CPU and {megabytes:.0f} MB: {seconds / tenth:.1f} times the time of a tenth",
            "under 2,000 MB, and at most 12 times the time of a tenth",
            status == 0 and megabytes < 2000 and seconds <= 12 * tenth,
        )
    ]
