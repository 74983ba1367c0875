"""Small plans against a list of all their combinations."""

import functools

import numpy as np
import pytest

import maintopt
from maintopt.case.register.arrays import batches_of
from maintopt.strategy.kernels.failure_modes import elimination, tables
from tests.study.cases import case_of, one_asset
from tests.study.routines.cases import every_combination, random_pumps

FREQUENCIES = [1460, 2190, 8760]


def data_of(seed, **plan):
    data = random_pumps(np.random.default_rng(seed), 3, frequencies=FREQUENCIES, **plan)
    for mode in data["modes"][2::4]:
        mode["scale"] /= 30  # so that hidden time is no small part
    data["routines"][1]["current_interval"] = 8760
    return data


@functools.cache
def listed(seed, factor=1.0):
    case = case_of(data_of(seed))
    return [every_combination(case, asset, FREQUENCIES, factor)[1] for asset in case.file.assets]


def spread(seed, figure):
    """Three arrays that broadcast to every plan."""
    return np.ix_(*(getattr(own, figure) for own in listed(seed)))


def objective(seed, name):
    if name == "downtime":
        weights = [asset["importance"] * 8760 for asset in data_of(seed)["assets"]]
        return sum(weight * down for weight, down in zip(weights, spread(seed, "down"), strict=True))
    return sum(spread(seed, name))


def between(values, unlimited, share=0.4):
    """A limit that binds: part of the way from the least possible to what the best plan of all takes."""
    values = np.broadcast_to(values, unlimited.shape)
    return float(values.min() + share * (values.flat[unlimited.argmin()] - values.min()))


def limited(seed, kind, worth):
    """The settings of a limit, and the plans that meet it."""
    down, spend = spread(seed, "down"), sum(spread(seed, "spend"))
    if kind in ("budget", "crew_hours", "max_restoration_time"):
        figure = {"budget": "spend", "max_restoration_time": "restoration_time"}.get(kind, kind)
        used = sum(spread(seed, figure))
        return {kind: (most := between(used, worth))}, used <= most
    if kind == "floor and budget":
        most = max(own.min() for own in down) * 1.5
        enough = (down[0] <= most) & (down[1] <= most) & (down[2] <= most)
        budget = between(np.where(enough, spend, np.inf), np.where(enough, worth, np.inf))
        return {"min_availability": 1 - most, "budget": budget}, enough & (spend <= budget)
    if kind == "fleet_availability":
        mean = (
            objective(seed, "downtime") / 8760 / sum(each["importance"] for each in data_of(seed)["assets"])
        )
        return {kind: 1 - (most := between(mean, worth) * 1.001)}, mean <= most
    lost = 1 - (1 - down[0]) * (1 - down[1])
    line = {"assets": ["P0", "P1"], "min_availability": 1 - (most := between(lost, worth) * 1.001)}
    return {"lines": [line]}, lost <= most


def assert_best(result, least):
    assert result.status == "optimal"
    assert result.total == pytest.approx(least, rel=1e-6)
    assert least * (1 - 1e-6) <= result.total_bound <= least * (1 + 1e-6)


@pytest.mark.parametrize(
    ("goal", "kind"),
    [
        ("downtime", "budget"),
        ("downtime", "crew_hours"),
        ("downtime", "floor and budget"),
        ("cost", "budget"),
        ("cost", "fleet_availability"),
        ("cost", "line"),
        ("cost", "max_restoration_time"),
        ("restoration_time", "budget"),
        ("restoration_time", "floor and budget"),
    ],
)
def test_a_plan_within_a_limit_is_the_best_of_all(goal, kind):
    seed = 1 if goal == "cost" else 2
    worth = objective(seed, goal)
    settings, meets = limited(seed, kind, worth)
    result = maintopt.plan(case_of(data_of(seed, objective=goal, **settings)))
    assert_best(result, np.where(meets, worth, np.inf).min())


def test_a_redundant_group_is_met_at_the_least_cost():
    data = data_of(1, objective="cost")
    data["modes"] = [mode for mode in data["modes"] if mode["name"] != "trip"]
    del data["routines"][3]
    case = case_of(data)
    figures = [every_combination(case, asset, FREQUENCIES)[1] for asset in case.file.assets]
    cost, down = sum(np.ix_(*(own.cost for own in figures))), np.ix_(*(own.down for own in figures))
    most = between(down[0] * down[1], cost) * 1.001
    data["groups"] = [{"name": "pair", "assets": ["P0", "P1"], "min_availability": 1 - most}]
    least = np.where(down[0] * down[1] <= most, cost, np.inf).min()
    assert least > cost.min()
    assert_best(maintopt.plan(case_of(data)), least)


def test_channels_that_are_tested_together_are_not_rated_by_their_means():
    """At 5e-6 an hour, one out of two is unavailable 6.19e-4 with a yearly test; the means give 4.68e-4."""
    data = {
        "assets": [{"id": "A"}, {"id": "B"}],
        "modes": [{"name": "stuck", "scale": 2e5, "hidden": True, "repair_duration": 0, "repair_cost": 0}],
        "routines": [{"name": "test", "action": "inspect", "modes": ["stuck"], "duration": 0, "cost": 100}],
        "plan": {"objective": "cost", "frequencies": [4380, 8760]},
    }
    for most, spend in ((6.3e-4, 200), (6.1e-4, 300)):
        data["groups"] = [{"name": "pair", "assets": ["A", "B"], "min_availability": 1 - most}]
        result = maintopt.plan(case_of(data))
        assert_best(result, spend)


@pytest.mark.parametrize("share", [None, 0.5])
def test_the_assets_of_a_type_share_the_best_frequencies(share):
    worth, spend = objective(1, "cost"), sum(spread(1, "spend"))
    at = np.arange(len(worth))
    worth, spend = worth[at, at, :], spend[at, at, :]
    budget = share and between(spend, worth, share)
    data = data_of(1, objective="cost", same_by_type=True, **({"budget": budget} if budget else {}))
    for asset in data["assets"][:2]:
        asset["type"] = "twin"
    result = maintopt.plan(case_of(data))
    assert_best(result, np.where(spend <= (budget or np.inf), worth, np.inf).min())
    one, other, _ = ([each.interval for each in row.routines] for row in result.steps[0].rows)
    assert one == other


@pytest.mark.parametrize("change_cost", [0, 150, 1e5])
def test_steps_weigh_each_change_of_frequencies(change_cost):
    data = data_of(1, objective="cost", steps=2, change_cost=change_cost, gap=0)
    data["intensity"] = [{"step": 2, "factor": 4}]
    least = sum(
        (now.cost[:, None] + later.cost + change_cost * (1 - np.eye(len(now.cost)))).min()
        for now, later in zip(listed(1), listed(1, 4.0), strict=True)
    )
    assert_best(maintopt.plan(case_of(data)), least)


def test_routines_share_a_budget_with_other_assets():
    options = [(0.99, 1000), (0.995, 2500), (0.999, 6000)]
    data = data_of(2, budget=17000)
    data["assets"].append({"id": "fan"})
    data["options"] = [
        {"asset": "fan", "policy": f"p{at}", "availability": up, "spend": spend}
        for at, (up, spend) in enumerate(options)
    ]
    worth, used = objective(2, "downtime"), sum(spread(2, "spend"))
    least = min(
        np.where(used + spend <= 17000, worth + (1 - up) * 8760, np.inf).min() for up, spend in options
    )
    result = maintopt.plan(case_of(data))
    assert_best(result, least)
    assert any("is left out for fan" in each.message for each in result.warnings)


def test_the_least_budget_is_that_of_the_cheapest_combinations():
    result = maintopt.plan(case_of(data_of(1, budget=100)))
    assert result.status == "infeasible"
    assert result.least_budget == pytest.approx(sum(own.spend.min() for own in listed(1)), rel=1e-4)


@pytest.mark.parametrize(("intervals", "figure"), [("min_cost", "cost"), ("max_availability", "down")])
def test_two_stages_give_each_asset_its_own_best(intervals, figure):
    rows = maintopt.plan(case_of(data_of(1, intervals=intervals))).steps[0].rows
    best = [own.spend[getattr(own, figure).argmin()] for own in listed(1)]
    assert [row.spend for row in rows] == pytest.approx(best, rel=1e-6)


def test_the_least_element_rule_states_a_true_bound():
    worth = objective(1, "downtime")
    settings, meets = limited(1, "budget", worth)
    result = maintopt.plan(case_of(data_of(1, method="least_element", **settings)))
    least = np.where(meets, worth, np.inf).min()
    assert result.total_bound <= least * (1 + 1e-6) <= result.total * (1 + 2e-6)


def test_a_mode_without_a_table_is_searched_under_a_true_bound(monkeypatch):
    monkeypatch.setattr(tables, "MOST_ENTRIES", 10)
    result, least = maintopt.plan(case_of(data_of(1, objective="cost"))), objective(1, "cost").min()
    assert result.status == "feasible"
    assert "too many" in result.reason
    assert '"bearing" on P0' in result.reason and "frequencies" in result.next_steps()[0]
    assert 0 < result.total_bound < least <= result.total * (1 + 1e-6) < 1.02 * least


def test_split_buckets_lose_no_plan(monkeypatch):
    monkeypatch.setattr(elimination, "_MOST_ENTRIES", 1)
    monkeypatch.setattr(elimination, "_ALWAYS_JOINED", 1)
    rng, sizes = np.random.default_rng(0), [3, 4, 2, 3, 4]
    scopes = [(one, other) for one in range(5) for other in range(one + 1, 5)]
    factors = [
        elimination.Factor(scope, rng.random((sizes[scope[0]], sizes[scope[1]], 2))) for scope in scopes
    ]
    every = np.indices(sizes).reshape(5, -1)
    sums = sum(values[every[one], every[other]] for (one, other), values in factors)
    limit = np.sort(sums, axis=0)[20:22].mean(axis=0)
    found = elimination.least(factors, sizes, limit, 1000)
    few = elimination.least(factors, sizes, limit, 5)
    for row in range(2):
        under = {tuple(each) for each in every.T[sums[:, row] < limit[row]].tolist()}
        assert {tuple(each) for each in found.assignment[found.row == row].tolist()} == under
        passed_over = np.delete(sums[:, row], np.ravel_multi_index(few.assignment[few.row == row].T, sizes))
        assert few.least_left[row] <= passed_over.min() + 1e-12


def test_routines_share_a_budget_with_policies_whose_intervals_are_free():
    data = data_of(2) | {"plan": {"budget": 17000}}
    for routine in data["routines"][:4]:
        routine |= {"min_interval": 1460, "max_interval": 8760}
    fan = one_asset({"shape": 2.5, "scale": 4000}, {}, {})
    mixed = data | {name: fan[name] for name in ("tasks", "repairs", "policies")}
    case = case_of(mixed | {"assets": data["assets"] + fan["assets"]})
    spend, worth = np.zeros(1), np.zeros(1)
    intervals = np.geomspace(300, 30000, 2000)
    policy = batches_of([case.file.assets[3]], case.strategies(case.file.assets[3]))
    for asset in case.file.assets:
        if asset.id == "pump":
            own = policy.evaluate(np.zeros(len(intervals), dtype=int), intervals)
        else:
            own = every_combination(case, asset, [1460, 2190, 4380, 8760])[1]
        spend, worth = (
            (spend[:, None] + own.spend).ravel(),
            (worth[:, None] + asset.importance * 8760 * own.down).ravel(),
        )
        order = np.argsort(spend)
        order = order[worth[order] == np.minimum.accumulate(worth[order])]
        spend, worth = spend[order], worth[order]
    result, least = maintopt.plan(case), worth[spend <= 17000].min()
    assert least > worth.min()
    assert result.status == "optimal"
    assert result.total_bound <= least
    assert result.total == pytest.approx(least, rel=2e-4)
