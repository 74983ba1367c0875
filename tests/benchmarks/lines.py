"""Ten lines with shared stops, planned and scheduled, against the plan of 10,000 assets."""

import numpy as np

import maintopt
from tests.benchmarks.fleet import ASSETS, fleet
from tests.benchmarks.measure import Measure, timed
from tests.study.cases import case_of

LINES, MEMBERS, SPEND = 10, 30, 6_000  # the last is the budget for each asset


def member(name, rng):
    """Two wear modes with an inspection and two renewals, greasing, and on every third a hidden mode."""

    def mode(label, scale, **more):
        life = {"shape": rng.uniform(1.6, 3.5), "scale": scale * rng.uniform(1, 4)}
        repair = {"repair_duration": int(rng.integers(4, 25)), "repair_cost": int(rng.integers(2000, 9000))}
        return {"name": label, "applies_to": name, **life, **repair, **more}

    def routine(label, action, modes, hours, cost, **more):
        work = {"duration": int(rng.integers(1, 2 * hours + 1)) / 2, "cost": round(cost * rng.uniform(1, 3))}
        return {"name": label, "applies_to": name, "action": action, "modes": modes, **work} | {
            "crew": int(rng.integers(1, 4)),
            **more,
        }

    caught = {"pf_interval": rng.uniform(700, 3000), "planned_duration": 3, "planned_cost": 1500}
    modes = [mode("bearing", 12_000, **caught), mode("seal", 7_000)]
    routines = [
        routine("vibration", "inspect", ["bearing"], 1, 60, effectiveness=0.8, online=rng.random() < 0.5),
        routine("overhaul", "renew", ["bearing"], 10, 1200),
        routine("reseal", "renew", ["seal"], 5, 400),
        routine("grease", "keep", [], 1, 20, online=True, current_interval="monthly"),
    ]
    if rng.random() < 1 / 3:
        modes.append(mode("interlock", 400_000, hidden=True) | {"shape": 1})
        routines.append(routine("test", "inspect", ["interlock"], 1, 80))
    return modes, routines


def plant(lines=LINES, members=MEMBERS, **plan):
    """Every routine may take any of the usual frequencies. Half of the lines have a crew of limited size."""
    rng = np.random.default_rng(1)
    names = [[f"{line}.{at}" for at in range(members)] for line in range(lines)]
    parts = [member(name, rng) for own in names for name in own]
    shared = [
        {"name": f"line {number}", "assets": own, "shared_stops": True, "stop_duration": 2, "stop_cost": 2000}
        | {"downtime_cost": int(rng.integers(500, 3000)), "stop_crew": 15 if number % 2 else None}
        for number, own in enumerate(names)
    ]
    settings = {"objective": "cost", "budget": SPEND * lines * members, "gap": 0.01, "lines": shared}
    return {
        "assets": [{"id": name} for own in names for name in own],
        "modes": [each for modes, _ in parts for each in modes],
        "routines": [each for _, routines in parts for each in routines],
        "plan": settings | plan,
        "schedule": {"start": "2027-01-04"},
    }


def run():
    lines, large = case_of(plant()), fleet(ASSETS)
    lines_time, result = timed(lambda: maintopt.plan(lines))
    fleet_time, _ = timed(lambda: maintopt.plan(large))
    step = result.steps[0]
    return [
        Measure(
            f"{LINES} lines of {MEMBERS} assets, planned and scheduled, against the plan of 10,000 assets",
            f"{lines_time / fleet_time:.2f} times as long ({lines_time:.1f} s against {fleet_time:.1f} s), "
            f"for {len(result.schedule.jobs):,} jobs in {len(result.schedule.stops):,} stops",
            "2 at most",
            lines_time <= 2 * fleet_time and result.answered,
        ),
        Measure(
            "Its proven gap, with a budget that binds",
            f"{step.gap:.2%}",
            "1%",
            step.gap <= 0.01 and step.budget_worth > 0,
        ),
    ]
