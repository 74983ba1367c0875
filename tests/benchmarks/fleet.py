"""The joint plan from file to JSON, against an earlier commit and against a plain loop, in one run."""

import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import yaml

import maintopt
from tests.benchmarks import plain_loop
from tests.benchmarks.earlier import COMMIT, ROOT, earlier_source, python_with
from tests.benchmarks.measure import Measure, timed
from tests.study.cases import case_of, random_fleet

ASSETS, SAMPLE = 10_000, 12
SIZES = (15_000, 100_000)
_MEASURED = """
import json, resource, sys
from maintopt.cli import main

sys.stdout = open(sys.argv.pop(), "w")
usage = open(sys.argv.pop(), "w")
assert main() == 0
both = [resource.getrusage(whose) for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
# A process's own ru_maxrss starts from that of the one which started it.
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
json.dump([sum(each.ru_utime + each.ru_stime for each in both), (peak + both[1].ru_maxrss) * 1024e-6], usage)
usage.close()
"""


def drives(assets):
    return random_fleet(np.random.default_rng(1), assets, budget=7000 * assets, min_availability=0.95)


def with_cycles(assets):
    """Twelve strategies that all have an interval to choose, with minimal repair, for the least cost."""
    rng = np.random.default_rng(2)
    columns = {
        "id": [f"b{at}" for at in range(assets)],
        "shape": rng.uniform(1.1, 4.5, assets).round(3),
        "scale": np.exp(rng.uniform(7.5, 10.5, assets)).round(),
        "hidden_share": rng.uniform(0, 0.5, assets).round(3) * (np.arange(assets) % 3 > 0),
        "downtime_cost": rng.uniform(50, 900, assets).round(),
        "failure_cost": rng.uniform(0, 3000, assets).round(),
    }
    cycles = ("overhaul", "service", "look look overhaul", "look service look service overhaul")
    return {
        "format": 1,
        "assets": columns,
        "tasks": [
            {"name": "look", "duration": 1, "cost": 150, "renewal": 0, "detection": 0.85},
            {"name": "service", "duration": 4, "cost": 700, "renewal": 0.4, "detection": 0.9}
            | {"false_alarm": 0.01, "induced_failure": 0.005},
            {"name": "overhaul", "duration": 16, "cost": 3500, "renewal": 1, "detection": 1},
        ],
        "repairs": [
            {"name": "patch", "duration": 20, "cost": 1500, "renewal": 0},
            {"name": "mend", "duration": 30, "cost": 4000, "renewal": 0.6},
            {"name": "replace", "duration": 36, "cost": 9000, "renewal": 1},
        ],
        "policies": [{"name": f"cycle {at}", "cycle": each.split()} for at, each in enumerate(cycles)],
        "plan": {"objective": "cost", "budget": 9000 * assets, "min_availability": 0.93},
    }


def fleet(distinct, copies=1):
    data = drives(distinct)
    data["plan"]["budget"] *= copies
    data["assets"] = [
        asset | {"id": f"{asset['id']}-{copy}"} for asset in data["assets"] for copy in range(copies)
    ]
    return case_of(data)


class Run(NamedTuple):
    seconds: float
    processor: float
    megabytes: float
    objective: float
    bound: float
    binds: bool


def planned(source, folder):
    usage, answer = folder / "usage.json", folder / "plan.json"
    seconds, _ = timed(lambda: python_with(source, "-c", _MEASURED, "plan", folder, "--json", usage, answer))
    result = json.loads(answer.read_text())
    assert result["status"] == "optimal" and result["bound_covers"] == "every_interval"
    binds = result["steps"][0]["budget_worth"] > 0
    return Run(seconds, *json.loads(usage.read_text()), result["total"], result["total_bound"], binds)


def against(earlier, what, data, most_megabytes=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pd.DataFrame(data["assets"]).to_csv(folder / "assets.csv", index=False)
        (folder / "case.yaml").write_text(yaml.safe_dump(data | {"assets": "assets.csv"}))
        ours, old = planned(ROOT, folder), earlier and planned(earlier, folder)
    gap, target = 1 - ours.bound / ours.objective, "3 times, and neither plan below the other's bound"
    own = f"{ours.seconds:.1f} s and {ours.megabytes:,.0f} MB, proven to {gap:.4%}"
    if not old:
        yield Measure(what, f"{own}; this clone lacks {COMMIT}", target, None)
    else:
        agree = max(ours.bound, old.bound) <= min(ours.objective, old.objective) and gap <= 5e-4
        yield Measure(
            what,
            f"{old.seconds / ours.seconds:.1f} times as fast as {COMMIT} ({own}, against {old.seconds:.1f} s "
            f"and {old.megabytes:,.0f} MB), and {old.processor / ours.processor:.1f} times in CPU time; "
            f"the objectives differ by {ours.objective / old.objective - 1:+.4%}",
            target,
            old.seconds >= 3 * ours.seconds and agree and ours.binds,
        )
    if most_megabytes:
        limit = f"under {most_megabytes:,} MB"
        yield Measure("Its peak memory", f"{ours.megabytes:,.0f} MB", limit, ours.megabytes < most_megabytes)


def start_up(earlier):
    """Turn about, so that both meet the same machine."""
    mill = ROOT / "tests" / "format1" / "rolling-mill"
    for what, arguments in (("--help", ["--help"]), ("A small plan, start-up included", ["plan", mill])):
        times = [
            timed(lambda source=source, own=arguments: python_with(source, "-m", "maintopt", *own))[0]
            for source in (ROOT, earlier) * 5
        ]
        ours, old = min(times[::2]), min(times[1::2])
        told = f"{ours / old:.2f} of the time at {COMMIT} ({ours:.2f} s against {old:.2f} s)"
        yield Measure(what, told, "no slower, to within 5% of noise", ours <= 1.05 * old)


def loop(case):
    return {
        (asset.id, each.policy.name, each.repair.name): plain_loop.best_interval(
            asset, *each.cycle, each.repair
        )[1]
        for asset in case.file.assets
        for each in case.strategies(asset)
        if each.is_free
    }


def in_this_process(assets):
    sample, tenth, whole, copies = fleet(SAMPLE), fleet(assets // 10), fleet(assets), fleet(20, assets // 20)
    loop_time, plain = timed(lambda: loop(sample), repeats=3)
    loop_time *= assets / SAMPLE
    ours = {
        (row.asset.id, row.policy, row.repair): row.unavailability for row in maintopt.evaluate(sample).rows
    }
    error = max(abs(ours[key] / value - 1) for key, value in plain.items())
    tenth_time, _ = timed(lambda: maintopt.plan(tenth), repeats=2)
    plan_time, _ = timed(lambda: maintopt.plan(whole))
    copies_time, alike = timed(lambda: maintopt.plan(copies))
    return [
        Measure(
            f"Joint plan of {assets:,} assets, against a loop in bare floats for the intervals alone",
            f"{loop_time / plan_time:.0f} times as fast ({plan_time:.1f} s against {loop_time:.0f} s, from a "
            f"sample of {SAMPLE}), whose least downtimes agree to {error:.0e}",
            "50 times",
            bool(loop_time >= 50 * plan_time and error < 1e-6),
        ),
        Measure(
            "Ten times the assets",
            f"{plan_time / tenth_time:.1f} times as long",
            "12 at most",
            plan_time <= 12 * tenth_time,
        ),
        Measure(
            f"20 types with {assets // 20} copies each",
            f"{copies_time / plan_time:.2f} of the time, at a gap of {alike.steps[0].gap:.4%}",
            "no slower",
            copies_time <= plan_time,
        ),
    ]


def run():
    return measures(*SIZES, ASSETS)


def measures(large, largest, assets):
    python_with(ROOT, "-m", "compileall", "-q", ROOT / "maintopt")
    with earlier_source() as earlier:
        found = [
            *(start_up(earlier) if earlier else ()),
            *against(earlier, f"Joint plan of {large:,} assets, from file to JSON", drives(large)),
            *against(earlier, "The same with cycles and minimal repair, for cost", with_cycles(large)),
            *against(earlier, f"Joint plan of {largest:,} assets", drives(largest), most_megabytes=1200),
        ]
    return found + in_this_process(assets)


if __name__ == "__main__":
    print(*measures(*map(int, sys.argv[1:])), sep="\n")
