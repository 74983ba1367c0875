"""Whole assets, and groups of them, from the case to the plan's JSON, against an event simulation."""

import random

import numpy as np
import pytest

import maintopt
from tests.strategy.kernels.failure_modes.by_the_rules import LAWS, Parts, stretches
from tests.study.cases import case_of

CALENDAR = {"2 weeks": 336, "monthly": 730, "6W": 1008, "3M": 2190, "6M": 4380, "annual": 8760, "2Y": 17520}
RUNNING = {"500 hrs": 500, "1500 h": 1500, "4000 h": 4000}
SHAPES = {
    "weibull": (0.7, 4),
    "exponential": (1, 1),
    "gamma": (0.7, 6),
    "lognormal": (0.3, 1.1),
    "normal": (0.15, 0.6),
}


def random_mode(rng, name, kind):
    law = rng.choice(list(SHAPES))
    mode = {"name": name, "law": law, "scale": rng.uniform(2500, 12000)}
    mode |= {"repair_duration": rng.uniform(4, 90), "repair_cost": rng.uniform(500, 6000)}
    if law != "exponential":
        mode["shape"] = rng.uniform(*SHAPES[law])
    if rng.random() < 0.4:
        mode["failure_cost"] = rng.uniform(0, 9000)
    if kind in ("hidden", "protective"):
        mode[kind] = True
    if kind == "warns" or (kind == "hidden" and rng.random() < 0.3):
        mode["pf_interval"] = rng.uniform(300, 2500)
        if rng.random() < 0.8:
            mode |= {"planned_duration": rng.uniform(1, 9), "planned_cost": rng.uniform(100, 900)}
    if kind == "patched":
        mode["repair_renewal"] = rng.choice([0, 0.3, 0.7])
    return mode


def random_asset(rng):
    """An asset, its modes and its routines, with every feature now and then."""
    asset = {"id": "A", "downtime_cost": rng.uniform(0, 300), "failure_cost": rng.uniform(0, 2000)}
    asset |= {"hours_per_year": rng.choice([8760, 8760, 6000, 4380]), "ageing": rng.choice([0.1, 0.4])}
    kinds = rng.choices(["evident", "hidden", "protective", "warns", "patched"], k=rng.randint(2, 4))
    modes = [random_mode(rng, f"m{k}", kind) for k, kind in enumerate(kinds)]
    seen = [m["name"] for m in modes if m.keys() & {"hidden", "protective", "pf_interval"}]
    names = [m["name"] for m in modes]
    renewed = {m["name"] for m in modes if m.get("repair_renewal") == 0} | set(rng.sample(names, 2))
    work = [("keep", []), ("renew", sorted(renewed)), ("renew", [rng.choice(names)])]
    work += [("inspect", seen), ("inspect", [rng.choice(seen)])] if seen else []
    long, any_ = ["3M", "6M", "annual", "2Y", "4000 h"], [*CALENDAR, *RUNNING]
    routines = [
        {
            "name": f"r{k}",
            "action": action,
            "modes": covered,
            "interval": rng.choice(long if action == "renew" else any_),
            "online": rng.random() < 0.4,
            "duration": rng.uniform(0.5, 20),
            "cost": rng.uniform(20, 900),
            "crew": rng.randint(1, 3),
        }
        | ({"effectiveness": rng.choice([1, 0.9, 0.6])} if covered else {})
        for k, (action, covered) in enumerate(work)
    ]
    return asset, modes, routines


def in_hours(routine, asset):
    interval = routine["interval"]
    return RUNNING.get(interval) or CALENDAR[interval] * asset.get("hours_per_year", 8760) / 8760


def parts_of(asset, modes, routines, histories, rng):
    return [
        Parts(
            LAWS[mode.get("law", "weibull")](mode.get("shape", 1), scale=mode["scale"]),
            [
                (in_hours(each, asset), each["action"] == "renew", each.get("effectiveness", 1))
                for each in routines
                if mode["name"] in each["modes"]
            ],
            histories,
            rng,
            pf=mode.get("pf_interval", 0),
            hidden=mode.get("hidden") or mode.get("protective"),
            renewal=mode.get("repair_renewal", 1),
            factor=1 + asset.get("ageing", 0),
        )
        for mode in modes
    ]


def simulated(asset, modes, routines, hours, histories, rng):
    """The figures of a plan's row, as amounts and what each is measured against, by history."""
    parts = parts_of(asset, modes, routines, histories, rng)
    stopping = [own.fails for own, mode in zip(parts, modes, strict=True) if mode.get("hidden")]
    hidden, stopped, spend, labour, damage, restoring, failures = np.zeros((7, histories))
    for before, now in stretches(parts, hours):
        hidden += now - np.min(stopping, axis=0).clip(before, now) if stopping else 0
    for routine in routines:
        times = hours / in_hours(routine, asset)
        stopped += times * routine["duration"] * (not routine["online"])
        spend += times * routine["cost"]
        labour += times * routine["duration"] * routine["crew"]
    amounts = {}
    for own, mode in zip(parts, modes, strict=True):
        failed, repaired, planned, unseen = own.counts
        duration, cost = mode["repair_duration"], mode["repair_cost"]
        work = repaired * duration + planned * mode.get("planned_duration", duration)
        stopped, labour, failures = stopped + work, labour + work, failures + failed
        spend += repaired * cost + planned * mode.get("planned_cost", cost)
        damage += failed * mode.get("failure_cost", asset["failure_cost"])
        restoring += repaired * duration + unseen * bool(mode.get("hidden"))
        amounts |= {("failures", mode["name"]): failed, ("planned_repairs", mode["name"]): planned}
    down, elapsed = stopped + hidden, hours + stopped
    amounts |= {"downtime": down, "spend": spend, "failures": failures, "crew_hours": labour}
    amounts["loss"] = down * asset["downtime_cost"] + damage
    yearly = {name: (amount, elapsed / asset["hours_per_year"]) for name, amount in amounts.items()}
    return yearly | {"availability": (hours - hidden, elapsed), "restoration_time": (restoring, failures)}


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 7, 11, 12, 15, 29, 30, 35, 44])
def test_a_random_asset_in_its_second_year(seed):
    asset, modes, routines = random_asset(random.Random(seed))
    plan = {"objective": "cost", "steps": 2}
    result = maintopt.plan(case_of({"assets": [asset], "modes": modes, "routines": routines, "plan": plan}))
    (row,) = result.to_dict()["steps"][1]["assets"]
    assert [each["interval"] for each in row["routines"]] == pytest.approx(
        [in_hours(each, asset) for each in routines]
    )
    row |= {
        (kind, each["name"]): each[kind] for each in row["modes"] for kind in ("failures", "planned_repairs")
    }
    # Whole periods of the longest routine, so that no part of its cycle counts twice.
    longest, histories = max(in_hours(each, asset) for each in routines), 400
    hours = longest * np.ceil(120_000 / longest)
    played = simulated(asset, modes, routines, hours, histories, np.random.default_rng(seed))
    several_hidden = sum("hidden" in mode for mode in modes) > 1
    for name, (amount, per) in played.items():
        mean = amount.sum() / per.sum()
        error = np.std(amount - mean * per) / per.mean() / np.sqrt(histories)
        slack = 4 * error + 3e-3 * (1 - mean if name == "availability" else mean) + 3 / per.sum()
        if several_hidden and name in ("availability", "downtime", "loss"):  # the product is on the safe side
            assert (mean - row[name] if name == "availability" else row[name] - mean) > -slack, name
        else:
            assert row[name] == pytest.approx(mean, abs=slack), name


def looks(interval, effectiveness=1, action="inspect"):
    return {"action": action, "interval": interval, "effectiveness": effectiveness}


@pytest.mark.parametrize(
    ("life", "routines", "most"),
    [
        ({"scale": 9e4}, [looks("annual")], 1.05),
        ({"scale": 9e4}, [looks("3M", 0.6), looks("annual")], 2),
        ({"shape": 3, "scale": 4e4}, [looks("6M", 0.8)], 2),
        ({"shape": 3, "scale": 4e4}, [looks("3M"), looks("2Y", action="renew")], 2.5),
        ({"shape": 2, "scale": 4e4}, [looks("3M", 0.6), looks("annual")], 4.5),
        ({"shape": 2.5, "scale": 3e4}, [looks("6W"), looks("annual", 0.9)], 13),
        ({"shape": 0.6, "scale": 9e4}, [looks("3M"), looks("2Y", action="renew")], 3),
        ({"law": "lognormal", "shape": 0.7, "scale": 3e4}, [looks("6W"), looks("2Y", 1, "renew")], 3),
        ({"shape": 2, "scale": 3e4, "pf_interval": 900}, [looks("3M", 0.7), looks("2Y", 0.8, "renew")], 12),
    ],
)
def test_a_pair_that_is_tested_together_is_rated_safely_within_a_known_factor(life, routines, most):
    modes = [{"name": "stuck", "hidden": True, "repair_duration": 0, "repair_cost": 0} | life]
    free = {"modes": ["stuck"], "duration": 0, "cost": 0}
    routines = [each | free | {"name": f"r{at}"} for at, each in enumerate(routines)]
    data = {"assets": [{"id": "A"}, {"id": "B"}], "modes": modes, "routines": routines}
    data["groups"] = [{"name": "pair", "assets": ["A", "B"], "min_availability": 0.5}]
    rated = 1 - maintopt.plan(case_of(data)).steps[0].limits[0].used
    histories, hours = 10_000, 12 * 8760
    (parts,) = parts_of({}, modes, routines, histories, np.random.default_rng(1))
    # Over all pairs of histories, the k-th to fail is the later one of k - 1 pairs.
    pairs = np.arange(histories) / (histories * (histories - 1) / 2)
    both = sum(
        pairs @ (now - np.sort(parts.fails).clip(before, now)) for before, now in stretches([parts], hours)
    )
    assert 0.97 < rated / (both / hours) < most
