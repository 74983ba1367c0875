"""Schedules built round one that is known to fit, against CP-SAT and against an earlier commit."""

import json
import math
import tempfile
from importlib.util import find_spec
from pathlib import Path

from tests.benchmarks.earlier import COMMIT, ROOT, earlier_source, python_with
from tests.benchmarks.measure import Measure, timed
from tests.schedule import instances
from tests.schedule.checker import Checker

# Assets, people in each trade, and short jobs an asset.
SIZES = ((100, (2, 3, 4), 3), (250, (2, 3, 4), 3), (500, (3, 4, 6), 4))
_SCHEDULE = """
import json, sys, maintopt
print(json.dumps(maintopt.schedule_jobs(sys.argv[1], time_limit=float(sys.argv[2])).to_dict()))
"""


def scheduled(source, path, checker, seconds):
    """The total shift, infinite without a schedule, and its bound."""
    answer = json.loads(python_with(source, "-c", _SCHEDULE, path, seconds))
    return (checker.accept(answer), answer["bound"]) if answer["jobs"] else (math.inf, 0)


def by_cp_sat(path, checker, seconds):
    answer = json.loads(python_with(ROOT, Path(__file__).with_name("cp_sat.py"), path, seconds))
    return checker.value(answer["starts"]) if answer["starts"] else math.inf, answer["bound"]


def said(value, bound):
    return f"{value:,.0f}, bound {bound:,.0f}" if value < math.inf else "no schedule"


def compared(folder, earlier, assets, people, each, seconds=30):
    section, starts = instances.planted(assets, assets, people, loaded=0.9, each=each)
    path, checker = instances.write(folder, section), Checker(section)
    checker.value(starts)
    took, ours = timed(lambda: scheduled(ROOT, path, checker, seconds))
    what = f"{assets} assets, {len(starts):,} jobs, crews 90% loaded: {said(*ours)}, in {took:.0f} s"
    peers = (
        (f"CP-SAT in {seconds} s", find_spec("ortools") and by_cp_sat(path, checker, seconds)),
        (f"{COMMIT} in {2 * seconds} s", earlier and scheduled(earlier, path, checker, 2 * seconds)),
    )
    for name, theirs in peers:
        met = ours[0] < math.inf and ours[0] <= theirs[0] and ours[1] >= theirs[1] if theirs else None
        measured = f"{name}: {said(*theirs) if theirs else 'not at hand'}"
        yield Measure(what, measured, "a schedule, and no worse in value or bound", met)


def run():
    with tempfile.TemporaryDirectory() as name, earlier_source() as earlier:
        return [measure for size in SIZES for measure in compared(Path(name), earlier, *size)]
