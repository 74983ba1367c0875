"""The back-test's coverage and power on plants with known distributions, and the overview of a large log."""

import time

import numpy as np

from maintopt.report.views import page_of
from maintopt.study.overview.run import overview
from tests.benchmarks.measure import Measure
from tests.study.overview import plants

PLANTS = 100


def back_tests(count, form=plants.case, **changes):
    """Of 20 to 60 assets, with logs of two to four years."""
    for seed in range(1000, 1000 + count):
        years = 2 + seed % 3
        rows = plants.orders(seed, each=10 + seed % 21, years=years, **changes)
        yield overview(plants.case(rows, years) if form is plants.case else form(rows)).back_test


def coverage(what, tests):
    failures, spend = np.mean([(each.failures.inside, each.spend.inside) for each in tests], axis=0)
    alarms = np.mean([each.verdict in ("failed", "partly") for each in tests])
    return Measure(
        f"The back-test's 95% ranges on {len(tests)} unchanged plants, {what}",
        f"hold the failures in {failures:.0%} and the spend in {spend:.0%}; {alarms:.0%} are called failed",
        "90% each",
        min(failures, spend) >= 0.9,
    )


def seconds_for(assets):
    """CPU time to read the work orders, and then to lay out the overview."""
    case = plants.case(plants.orders(1, each=assets // 2, years=20), 20)
    start = time.process_time()
    found = overview(case, tested=False)
    read = time.process_time()
    page_of(found).in_full(for_files=True)
    return found.total.work_orders, read - start, time.process_time() - read


def run():
    changed = [each.verdict for each in back_tests(30, change={"Seal": 2, "Belt": 2})]
    (few, _, small), (many, read, large) = seconds_for(500), seconds_for(5000)
    return [
        coverage("with a PM list", list(back_tests(PLANTS))),
        coverage("from the log alone", list(back_tests(PLANTS // 2, plants.log_alone))),
        Measure(
            "Plants in which two of four modes age twice as fast after the cut",
            f"{changed.count('failed')} of {len(changed)} fail",
            "nine in ten",
            changed.count("failed") >= 0.9 * len(changed),
        ),
        Measure(
            f"The overview of {many:,} work orders, against that of {few:,}",
            f"{large / small:.1f} times as long ({large:.1f} s), and {large / read:.2f} of reading them",
            "12 at most",
            large <= 12 * small,
        ),
    ]
