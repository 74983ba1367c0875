"""Invented plants go through `import --yes` and `plan`, and the advice is scored by their true distributions.

The rules were tuned on other plants. Of these, the misses of seeds 5, 20 and 21 were studied.
"""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import Measure
from tests.benchmarks.plants.advising import advised, reference_score
from tests.benchmarks.plants.files import Plant

SEEDS = {4: range(30), 2: range(30, 60)}  # by the years of work orders


def scores(years, seeds):
    for seed in seeds:
        plant = Plant.random(seed, years)
        with tempfile.TemporaryDirectory() as name:
            files = plant.write(Path(name))
            found = plant.score(advised(files, Path(name) / "case", plant.truth["downtime_cost"]))
        told = f"{found.share:.0%} of the gain, worst class {found.worst_class:+.1%}"
        print(f"seed {seed}, {years} years, {len(plant.assets)} assets, {plant.export}: {told}", flush=True)
        yield found


def run():
    four, two = (list(scores(years, seeds)) for years, seeds in SEEDS.items())
    both = [*four, *two]
    share = np.mean([each.share for each in four])
    safe, no_worse = sum(each.worst_class <= 0.05 for each in four), sum(each.gain > -1e-6 for each in both)
    with tempfile.TemporaryDirectory() as name:
        reference = reference_score(Path(name))
    return [
        Measure(
            "Share of the attainable gain, with four years of work orders",
            f"{share:.1%} on average and {min(each.share for each in four):.0%} at least; "
            f"with two years {np.mean([each.share for each in two]):.1%}",
            "70% on average",
            share >= 0.7,
        ),
        Measure(
            "Plants in which no class is more than 5% worse off, with four years",
            f"{safe} of {len(four)}; with two years {sum(each.worst_class <= 0.05 for each in two)}",
            "nine in ten",
            safe >= 0.9 * len(four),
        ),
        Measure("Plants no worse off", f"{no_worse} of {len(both)}", "95%", no_worse >= 0.95 * len(both)),
        Measure(
            "Kept routines that changed",
            str(changed := sum(each.kept_changed for each in both)),
            "none",
            changed == 0,
        ),
        Measure(
            "The reference plant",
            f"{reference.share:.1%} of the gain, worst class {reference.worst_class:+.1%}",
            "70%, and 5% at most",
            reference.share >= 0.7 and reference.worst_class <= 0.05,
        ),
    ]
