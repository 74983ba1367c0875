"""Small cases that between them hold every rule of the model."""

from maintopt.study.forecast.run import fleet_of
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared

START = {"start": "2027-01-01"}
TASKS = [
    {"name": "look", "duration": 6, "cost": 80, "renewal": 0, "detection": 0.8, "false_alarm": 0.05},
    {"name": "service", "duration": 30, "cost": 400, "renewal": 0.5, "induced_failure": 0.04, "crew": 2},
    {"name": "overhaul", "duration": 300, "cost": 3000, "crew": 3},
]


def followed(case, years):
    return fleet_of(choose(*prepared(case)), years)


def on_policy(cycle, interval, asset=(), renewal=1, policy=(), **plan):
    life = {"shape": 2.5, "scale": "3 y", "age": "1.3 y", "downtime_cost": 5, "failure_cost": 700}
    return {
        "assets": [{"id": "pump", **life, **dict(asset)}],
        "tasks": TASKS,
        "repairs": [{"name": "mend", "duration": 100, "cost": 5000, "renewal": renewal, "part": "rotor"}],
        "policies": [
            {"name": "pm", "cycle": cycle, **({"interval": interval} if cycle else {}), **dict(policy)}
        ],
        "plan": {"objective": "cost", **plan},
    }


def with_routines(modes, routines, asset=(), **plan):
    repair = {"repair_duration": 60, "repair_cost": 4000, "planned_duration": 10, "planned_cost": 900}
    return {
        "assets": [{"id": "fan", "downtime_cost": 5, "failure_cost": 700, **dict(asset)}],
        "modes": [repair | each for each in modes],
        "routines": [{"duration": 4, "cost": 150} | each for each in routines],
        "schedule": START,
        "plan": {"objective": "cost", **plan},
    }


BEARING = {"name": "bearing", "shape": 2.5, "scale": "3 y", "pf_interval": "50 d", "part": "bearing"}
BELT = {"name": "belt", "shape": 3, "scale": "2 y"}
TRIP = {"name": "trip", "shape": 1.5, "scale": "4 y", "hidden": True}
LISTEN = {
    "name": "listen",
    "action": "inspect",
    "modes": ["bearing"],
    "interval": "1 month",
    "effectiveness": 0.7,
    "online": True,
}
NEW_BELT = {"name": "new belt", "action": "renew", "modes": ["belt"], "interval": "17 months", "cost": 900}
TEST = {"name": "test", "action": "inspect", "modes": ["trip"], "interval": "7 months", "effectiveness": 0.9}
CYCLE, FIXED, HIDING = ["look", "service", "look", "overhaul"], {"rhythm": "fixed"}, {"hidden_share": 0.3}

CASES = {
    "replacement": on_policy(["overhaul"], "1.7 y"),
    "overdue": on_policy(["overhaul"], "1.7 y", {"age": "4 y"}),
    "run to failure": on_policy([], None, {"age": "2.5 y"}),
    "early failures": on_policy([], None, {"shape": 0.6, "scale": "1 y", "age": 0}),
    "short life": on_policy([], None, {"scale": 900, "age": 300}),
    "narrow life": on_policy([], None, {"law": "normal", "shape": 0.05}),
    "minimal repair": on_policy(["overhaul"], "2.4 y", renewal=0),
    "imperfect repair": on_policy([], None, {"law": "lognormal", "shape": 0.5}, renewal=0.4),
    "cycle": on_policy(CYCLE, "0.45 y", HIDING, 0.6),
    "inspection": on_policy(["look"], "0.3 y", {"hidden_share": 1}),
    "part time": on_policy(
        ["service"], 700, {"hours_per_year": 3000, "scale": 5000, "age": 900, **HIDING}, 0.3
    ),
    "block": on_policy(["overhaul"], "2.4 y", policy=FIXED),
    "fixed cycle": on_policy(CYCLE, "0.45 y", HIDING, 0.6, FIXED),
    "ageing": on_policy(CYCLE, "0.45 y", {"ageing": 0.3, **HIDING}, 0.6, steps=4),
    "ageing, free interval": on_policy(["overhaul"], "optimal", {"ageing": 0.4}, steps=4),
    "ageing, fixed rhythm": on_policy(
        ["overhaul"], "optimal", {"ageing": 0.4, "failure_cost": 20000}, 1, FIXED, steps=3
    ),
    "dated task": on_policy(CYCLE, "0.45 y", {"last_task_date": "2026-11-20", "last_task_place": 3})
    | {"schedule": START},
    "routines from new": with_routines([BEARING, BELT, TRIP], [LISTEN, NEW_BELT, TEST], {"age": 0}),
    "routines by age": with_routines([BEARING, BELT, TRIP], [LISTEN, NEW_BELT, TEST], {"age": "2.45 y"}),
    "routines by date": with_routines([BEARING, BELT], [LISTEN, NEW_BELT | {"last_done": "2025-03-10"}]),
    "routines, imperfect": with_routines(
        [BELT | {"repair_renewal": 0.3}], [NEW_BELT | {"effectiveness": 0.7}], {"age": "1 y"}
    ),
    "routines, ageing": with_routines(
        [BEARING, BELT],
        [LISTEN, NEW_BELT | {"interval": "optimal"}],
        {"age": "0.7 y", "ageing": 0.4},
        steps=3,
    ),
    "routines, replaced": with_routines(
        [BELT],
        [
            {"name": "clean", "action": "keep", "interval": "1 month"},
            NEW_BELT | {"replaces": ["clean"], "last_done": "2026-03-10"},
        ],
    ),
    "routines, weekly": with_routines(
        [BEARING | {"pf_interval": "10 d"}], [LISTEN | {"interval": "1 week"}], {"age": "2 y"}
    ),
}


def reference(ages=(0, 2, 4, 5, 9), policy=(), **plan):
    """The fleet of reference/aged-fleet.json."""
    return {
        "assets": [
            {"id": f"a{at}", "shape": 3, "scale": "12 y", "age": f"{age} y"} for at, age in enumerate(ages)
        ],
        "tasks": [{"name": "renew", "duration": 0, "cost": 1000}],
        "repairs": [{"name": "replace", "duration": 0, "cost": 6000}],
        "policies": [{"name": "by age", "cycle": ["renew"], **dict(policy)}],
        "plan": {"objective": "cost", "discount_rate": 0.05, **plan},
    }
