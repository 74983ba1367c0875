"""From the three files of 5,000 assets and 500,000 work orders to a saved review, against a tenth of that."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from maintopt import progress
from tests.benchmarks.measure import Measure
from tests.benchmarks.plants.files import Plant
from tests.benchmarks.plants.truth import random_truth
from tests.running import run as command

ASSETS, ORDERS = 5_000, 500_000
_IN_A_CLASS = 100


def plant(assets):
    """Five classes over and over, so that both sizes have the same mix. The log has 100 orders an asset."""
    rng = np.random.default_rng(7)
    mix = [each for _ in range(2) for each in random_truth(rng)["classes"].items()][:5]
    classes = {
        f"{mix[number % 5][0]} {number}": mix[number % 5][1] | {"assets": _IN_A_CLASS}
        for number in range(assets // _IN_A_CLASS)
    }
    a_year = np.mean([sum(8760 / each["today"] for each in own["routines"]) for _, own in mix])
    return Plant(7, {"downtime_cost": 400, "classes": classes}, ORDERS / ASSETS / a_year, lateness=0.0)


def reviewed(folder):
    """Runs in a process of its own, so that its memory is the commands' alone."""
    files, marks, took = sorted(folder.glob("*.csv")), [time.process_time()], {}
    progress.advance = lambda stage, share=None: marks.append(time.process_time())
    for name, *arguments in (
        ("import", *files, "--out", folder / "case", "--yes", "--downtime-cost", 400),
        ("plan", folder / "case", "--out", folder / "review"),
    ):
        start = time.process_time()
        assert (done := command(name, *arguments)).status == 0, done.err
        took[name] = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return took | {"megabytes": peak, "silence": np.diff([*marks, time.process_time()]).max()}


def measured(assets):
    with tempfile.TemporaryDirectory() as name:
        orders = len(plant(assets).write(Path(name))[2].read_bytes().splitlines()) - 1
        arguments = [sys.executable, "-m", "tests.benchmarks.review", name]
        return json.loads(subprocess.run(arguments, stdout=subprocess.PIPE, check=True).stdout) | {
            "orders": orders
        }


def run():
    small, large = measured(ASSETS // 10), measured(ASSETS)
    first, second = (each["import"] + each["plan"] for each in (small, large))
    return [
        Measure(
            f"Import and review of {ASSETS:,} assets and {large['orders']:,} work orders, against a tenth",
            f"{second / first:.1f} times the CPU time (import {large['import']:.0f} s and plan "
            f"{large['plan']:.0f} s, against {small['import']:.1f} s and {small['plan']:.1f} s)",
            "12 at most",
            second <= 12 * first and large["orders"] >= ORDERS,
        ),
        Measure(
            "Its peak memory", f"{large['megabytes']:.0f} MB", "under 2,000 MB", large["megabytes"] < 2000
        ),
        Measure(
            "The longest stretch with no progress shown",
            f"{large['silence']:.0f} s, or {large['silence'] / second:.0%} of the whole",
            "a quarter at most",
            large["silence"] <= second / 4,
        ),
    ]


if __name__ == "__main__":
    print(json.dumps(reviewed(Path(sys.argv[1]))))
