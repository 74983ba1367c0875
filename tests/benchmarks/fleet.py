"""The joint plan of 10,000 assets, against a plain loop that finds only the intervals."""

import resource
import subprocess
import sys

import numpy as np

import maintopt
from tests.benchmarks import plain_loop
from tests.benchmarks.measure import Measure, timed
from tests.study.cases import case_of, random_fleet
from tests.support import CASES

ASSETS, SAMPLE = 10_000, 12


def fleet(distinct, copies=1):
    data = random_fleet(
        np.random.default_rng(1), distinct, budget=7000 * distinct * copies, min_availability=0.95
    )
    data["assets"] = [
        asset | {"id": f"{asset['id']}-{copy}"} for asset in data["assets"] for copy in range(copies)
    ]
    return case_of(data)


def loop(case, law):
    return {
        (asset.id, each.policy.name, each.repair.name): plain_loop.best_interval(
            law, asset, *each.cycle, each.repair
        )[1]
        for asset in case.file.assets
        for each in case.strategies(asset)
        if each.is_free
    }


def run():
    sample, tenth, whole, copies = fleet(SAMPLE), fleet(ASSETS // 10), fleet(ASSETS), fleet(20, 500)
    loop_time, plain = timed(lambda: loop(sample, plain_loop.library_law))
    lean_time, _ = timed(lambda: loop(sample, plain_loop.inline_law), repeats=3)
    loop_time, lean_time = (each * ASSETS / SAMPLE for each in (loop_time, lean_time))
    ours = {
        (row.asset.id, row.policy, row.repair): row.unavailability for row in maintopt.evaluate(sample).rows
    }
    error = max(abs(ours[key] / value - 1) for key, value in plain.items())
    tenth_time, _ = timed(lambda: maintopt.plan(tenth), repeats=2)
    plan_time, result = timed(lambda: maintopt.plan(whole))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    copies_time, alike = timed(lambda: maintopt.plan(copies))
    command = [sys.executable, "-m", "maintopt", "plan", str(CASES / "rolling-mill")]
    small_time, _ = timed(lambda: subprocess.run(command, check=True, capture_output=True), repeats=3)
    step = result.steps[0]
    return [
        Measure(
            "Joint plan of 10,000 assets, against a plain loop for the intervals alone",
            f"{loop_time / plan_time:.0f} times as fast ({plan_time:.1f} s against {loop_time:.0f} s) "
            "with the law "
            f"from scipy.stats, and {lean_time / plan_time:.0f} times ({lean_time:.0f} s) with it in "
            "bare floats; "
            f"on the sample, the least downtimes agree to {error:.0e}",
            "200 times",
            loop_time / plan_time >= 200,
        ),
        Measure(
            "Its proven gap, with a budget that binds",
            f"{step.gap:.4%} over {result.bound_covers.replace('_', ' ')}",
            "0.1%",
            step.gap <= 1e-3 and step.budget_worth > 0,
        ),
        Measure("Its peak memory", f"{megabytes:.0f} MB", "under 1,000 MB", megabytes < 1000),
        Measure(
            "Ten times the assets",
            f"{plan_time / tenth_time:.1f} times as long",
            "12 at most",
            plan_time <= 12 * tenth_time,
        ),
        Measure(
            "20 types with 500 copies each",
            f"{copies_time / plan_time:.2f} of the time, at a gap of {alike.steps[0].gap:.4%}",
            "no slower",
            copies_time <= plan_time,
        ),
        Measure(
            "The rolling mill's plan, start-up included",
            f"{small_time:.1f} s",
            "about 2 s",
            small_time <= 2.5,
        ),
    ]
