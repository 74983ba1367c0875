"""The forecast of 10,000 distinct assets over 30 years, against the plan that it starts from."""

import resource
import sys
import time

import numpy as np

from maintopt.strategy.forecast.amounts import FAILURES, SPEND, Grain
from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.run import fleet_of, forecast_of
from maintopt.study.plan.run import choose, in_full
from tests.benchmarks.measure import Measure
from tests.study.cases import case_of, random_fleet

ASSETS, YEARS, SAMPLE = 10_000, 30, 100


def cpu(work):
    start = time.process_time()
    value = work()
    return time.process_time() - start, value


def aged_fleet(assets):
    """That of the plan's benchmark, with ages."""
    rng = np.random.default_rng(1)
    data = random_fleet(rng, assets, budget=7000 * assets, min_availability=0.95)
    for asset in data["assets"]:
        asset["age"] = asset["scale"] * rng.random()
    return case_of(data)


def run():
    return measures(ASSETS)


def measures(assets):
    case = aged_fleet(assets)
    plan_time, plan = cpu(lambda: in_full(choose(case)))
    whole_time, _ = cpu(lambda: forecast_of(plan, YEARS).to_dict())
    means_time, fleet = cpu(lambda: fleet_of(plan, YEARS))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    fine = Fleet([fleet.rows[:SAMPLE]], fleet.today, YEARS, fleet.force)
    assert fine.grain == Grain.for_fleet(1)
    coarse, exact = (each.course.amounts[[FAILURES, SPEND], :SAMPLE].sum(axis=1) for each in (fleet, fine))
    errors = np.abs(coarse / exact - 1)
    return [
        Measure(
            f"Forecast of {assets:,} distinct assets over {YEARS} years, with its spread, against their plan",
            f"{whole_time / plan_time:.2f} of the CPU time ({whole_time:.1f} s against {plan_time:.1f} "
            f"s), of which {means_time:.1f} s for the expected figures",
            "no longer",
            whole_time <= plan_time,
        ),
        Measure(
            f"Its first {SAMPLE} assets, against the finest lattice",
            f"in the worst year {errors[0].max():.2%} in failures and {errors[1].max():.2%} in spend",
            "1%",
            errors.max() <= 0.01,
        ),
        Measure(
            "Its peak memory, with the plan's", f"{megabytes:.0f} MB", "under 1,000 MB", megabytes < 1000
        ),
    ]
