"""What a fixed rhythm costs in time, on the assets of the fleet benchmark."""

import time

import numpy as np

import maintopt
from tests.benchmarks.measure import Measure
from tests.study.cases import case_of, random_fleet

ASSETS = 300


def processor_time(assets, rhythm):
    data = random_fleet(np.random.default_rng(1), assets, budget=7000 * assets, min_availability=0.95)
    case = case_of(data | {"policies": [policy | {"rhythm": rhythm} for policy in data["policies"]]})
    start = time.process_time()
    maintopt.plan(case)
    return time.process_time() - start


def run():
    processor_time(2, "fixed")  # so that neither plan pays for the imports
    fixed, restart = (processor_time(ASSETS, rhythm) for rhythm in ("fixed", "restart"))
    return [
        Measure(
            f"Processor time for a plan of {ASSETS} assets on a fixed rhythm, against restart",
            f"{fixed / restart:.1f} times as much ({fixed:.1f} s against {restart:.1f} s)",
            "20 at most",
            fixed <= 20 * restart,
        )
    ]
