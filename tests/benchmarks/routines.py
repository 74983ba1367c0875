"""5,000 distinct assets with four modes and five routines each, against the plan of 10,000 policies."""

import resource
import sys

import numpy as np

import maintopt
from tests.benchmarks import fleet
from tests.benchmarks.measure import Measure, timed
from tests.study.cases import case_of
from tests.study.routines.cases import random_pumps

ASSETS = 5_000


def pumps(count):
    """With the default frequencies, from a week to 60 months."""
    return case_of(random_pumps(np.random.default_rng(1), count, budget=3700 * count))


def run():
    maintopt.plan(pumps(2))  # so that neither plan pays for the imports
    case = pumps(ASSETS)
    own_time, result = timed(lambda: maintopt.plan(case))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    step, policies = result.steps[0], fleet.fleet(fleet.ASSETS)
    other_time, _ = timed(lambda: maintopt.plan(policies))
    return [
        Measure(
            "Plan of 5,000 assets with routines, against that of 10,000 with policies",
            f"{own_time / other_time:.2f} times as long ({own_time:.1f} s against {other_time:.1f} s)",
            "2 at most",
            own_time <= 2 * other_time,
        ),
        Measure(
            "Its proven gap over every combination, with a budget that binds",
            f"{step.gap:.4%}",
            "0.1%",
            step.gap <= 1e-3 and step.budget_worth > 0,
        ),
        Measure("Its peak memory", f"{megabytes:.0f} MB", "under 1,000 MB", megabytes < 1000),
    ]
