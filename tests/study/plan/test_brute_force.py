"""Every limit against enumeration, written from the limits' definitions alone."""

import itertools
import math

import numpy as np
import pytest

import maintopt
from tests.study.cases import case_of, options_case, random_fleet

OBJECTIVES = ("downtime", "cost", "restoration_time")


def objective_of(data, rows):
    terms = {
        "downtime": lambda asset, row: asset.get("importance", 1) * (1 - row["availability"]) * 8760,
        "cost": lambda _, row: row["spend"] + row["loss"],
        "restoration_time": lambda _, row: row["restoration_time"],
    }[data["plan"]["objective"]]
    return sum(map(terms, data["assets"], rows))


def at_least(needed, chances):
    return sum(
        math.prod(chance if works else 1 - chance for chance, works in zip(chances, state, strict=True))
        for state in itertools.product([0, 1], repeat=len(chances))
        if sum(state) >= needed
    )


def allows(data, rows, step=0):
    """Takes arrays of figures as well as numbers."""
    plan, assets, checks = data["plan"], data["assets"], [True]
    weights = [asset.get("importance", 1) for asset in assets]
    up = {asset["id"]: row["availability"] for asset, row in zip(assets, rows, strict=True)}

    def setting(name, default):
        value = plan.get(name, default)
        return value[step] if isinstance(value, list) else value

    def total(figure, by=(1,) * 9):
        return sum(weight * row[figure] for weight, row in zip(by, rows, strict=False))

    spend = total("spend", weights) if plan.get("weighted_budget") else total("spend")
    checks.append(spend <= setting("budget", math.inf) * (1 + 1e-9))
    checks.append(total("availability", weights) / sum(weights) >= setting("fleet_availability", 0) - 1e-11)
    checks.append(total("restoration_time") <= setting("max_restoration_time", math.inf) * (1 + 1e-9))
    if "crew_hours" in plan:
        checks.append(total("crew_hours") <= plan["crew_hours"] * (1 + 1e-9))
    grouped = {name for group in data.get("groups", ()) for name in group["assets"]}
    for asset, row in zip(assets, rows, strict=True):
        general = 0 if asset["id"] in grouped else setting("min_availability", 0)
        checks.append(row["availability"] >= asset.get("min_availability", general) - 1e-11)
        checks += [
            row[key] == asset[f"pinned_{key}"] for key in ("policy", "repair") if f"pinned_{key}" in asset
        ]
    for line in plan.get("lines", ()):
        checks.append(math.prod(up[name] for name in line["assets"]) >= line["min_availability"] - 1e-11)
    for group in data.get("groups", ()):
        working = at_least(group["needed"], [up[name] for name in group["assets"]])
        checks.append(working >= group["min_availability"] - 1e-13)
    for each in plan.get("department_budgets", ()):
        own = [asset.get("department") == each["department"] for asset in assets]
        checks.append(total("spend", own) <= each["budget"] * (1 + 1e-9))
    for policy in data.get("policies", ()):
        checks.append(sum(row["policy"] == policy["name"] for row in rows) <= policy.get("max_assets", 9))
    for (one, row), (other, rival) in itertools.combinations(zip(assets, rows, strict=True), 2):
        if plan.get("same_by_type") and one["type"] == other["type"]:
            checks.append((row["policy"] == rival["policy"]) & (row["repair"] == rival["repair"]))
    return np.all(np.broadcast_arrays(*checks), axis=0)


def every_plan(by_asset):
    """Each asset's figures along an axis of its own."""
    keys = ("policy", "repair", "availability", "spend", "loss", "restoration_time", "crew_hours")
    axes = np.ix_(*(range(len(rows)) for rows in by_asset))
    return [
        {key: np.array([row[key] for row in rows])[axis] for key in keys}
        for rows, axis in zip(by_asset, axes, strict=True)
    ]


def least(data, by_asset):
    rows = every_plan(by_asset)
    return np.where(allows(data, rows), objective_of(data, rows), np.inf).min()


def strategies_of(data):
    rows = maintopt.evaluate(case_of(data)).to_dict()["strategies"]
    return [
        [row for row in rows if row["viable"] and row["asset"] == asset["id"]] for asset in data["assets"]
    ]


def with_limit(name, data, rows, rng):
    """Adds a limit that these rows nearly meet, so that it often binds and is sometimes impossible."""
    plan, assets, ease = data["plan"], data["assets"], rng.uniform(0.85, 1.1)
    up = [row["availability"] for row in rows]

    def total(figure, some=slice(None)):
        return sum(row[figure] for row in rows[some]) * ease

    def target(share):
        return 1 - (1 - share) * ease

    if name in ("budget", "weighted_budget"):
        plan |= {
            "budget": total("spend") * (1 if name == "budget" else 0.6),
            "weighted_budget": name != "budget",
        }
    elif name == "min_availability":
        plan[name], assets[0][name] = target(min(up)), target(up[0])
    elif name == "fleet_availability":
        plan[name] = target(np.mean(up))
    elif name in ("max_restoration_time", "crew_hours"):
        plan[name] = total(name.removeprefix("max_"))
    elif name == "lines":
        plan[name] = [{"assets": ["a0", "a1"], "min_availability": target(up[0] * up[1])}]
    elif name == "department_budgets":
        assets[0]["department"] = assets[1]["department"] = "north"
        plan[name] = [{"department": "north", "budget": total("spend", slice(2))}]
    elif name == "max_assets":
        data["policies"][1][name], data["policies"][2][name] = 1, 2
    elif name == "pins":
        assets[0]["pinned_policy"], assets[1]["pinned_repair"] = "by the manual", "replace element"
    elif name == "same_by_type":
        plan[name] = True
    elif name == "groups":
        needed, members = len(rows[:3]) - 1, [asset["id"] for asset in assets[:3]]
        availability = target(at_least(needed, up[:3]))
        data[name] = [{"name": "g", "assets": members, "needed": needed, "min_availability": availability}]


LIMITS = (
    *("budget", "weighted_budget", "min_availability", "fleet_availability", "max_restoration_time"),
    *("crew_hours", "lines", "department_budgets", "max_assets", "pins", "same_by_type", "groups"),
)


def limited_fleet(seed, size, **plan):
    rng = np.random.default_rng(seed)
    data = random_fleet(rng, size, objective=OBJECTIVES[seed // len(LIMITS) % 3], **plan)
    data["assets"][-1] = data["assets"][-2] | {"id": f"a{size - 1}"} if seed % 5 == 0 else data["assets"][-1]
    for at, asset in enumerate(data["assets"]):
        asset |= {"downtime_cost": 150, "type": f"t{at // 2}"}
    by_asset = strategies_of(data)
    rows = [own[rng.integers(len(own))] for own in by_asset]
    for name in dict.fromkeys([LIMITS[seed % len(LIMITS)], "budget", *rng.choice(LIMITS, seed % 3)]):
        with_limit(name, data, rows, rng)
    return data, by_asset


@pytest.mark.parametrize("seed", range(72))
def test_the_two_stage_plan_is_the_best_of_all(seed):
    data, by_asset = limited_fleet(seed, 4, intervals="max_availability")
    answer, best = maintopt.plan(case_of(data)).to_dict(), least(data, by_asset)
    assert answer["status"] == ("optimal" if best < math.inf else "infeasible")
    for step in answer["steps"]:
        assert step["objective"] == pytest.approx(best, rel=1e-8)
        assert allows(data, step["assets"])


@pytest.mark.parametrize("seed", [*range(24), 313])  # in 313 the chosen strategies need prices of their own
def test_the_joint_plan_is_no_worse_than_any_on_a_fine_grid_of_intervals(seed):
    data, _ = limited_fleet(seed, 2)
    for policy in data["policies"][1:3]:
        policy |= {"min_interval": 200, "max_interval": 20000}
    grid = [
        {"name": f"{policy['name']}@{interval}", "cycle": policy["cycle"], "interval": interval}
        for policy in data["policies"][1:3]
        for interval in np.geomspace(200, 20000, 120).tolist()
    ]
    by_asset = strategies_of(data | {"policies": [data["policies"][0], *grid]})
    for row in itertools.chain(*by_asset):
        row["policy"] = row["policy"].split("@")[0]
    answer, best = maintopt.plan(case_of(data)).to_dict(), least(data, by_asset)
    assert answer["status"] == "optimal" or (best == math.inf and answer["status"] == "infeasible")
    for step in answer["steps"]:
        assert step["objective"] <= best * (1 + 2e-4)
        assert allows(data, step["assets"])
        assert answer["bound_covers"] == "intervals_tried" or step["bound"] <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_cost_of_changing_over_three_steps(seed):
    rng = np.random.default_rng(seed)
    options = [
        [
            {"availability": 1 - rng.uniform(0.7, 1.3) / spend, "spend": spend, "restoration_time": 1}
            for spend in rng.uniform(20, 100, 3).tolist()
        ]
        for _ in range(2)
    ]
    cheapest = sum(min(row["spend"] for row in rows) for rows in options)
    budgets, cost = (cheapest + rng.uniform(0, 80, 3)).tolist(), rng.uniform(5, 80)
    data = options_case(options, objective="downtime", steps=3, budget=budgets, change_cost=cost)
    plans = list(itertools.product(*strategies_of(data)))
    best = min(
        sum(objective_of(data, rows) for rows in path)
        + cost
        * sum(one is not other for pair in itertools.pairwise(path) for one, other in zip(*pair, strict=True))
        for path in itertools.product(
            *([rows for rows in plans if allows(data, rows, step)] for step in range(3))
        )
    )
    assert maintopt.plan(case_of(data)).to_dict()["total"] == pytest.approx(best)
