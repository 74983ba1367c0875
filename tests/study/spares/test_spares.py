import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import special

import maintopt
from maintopt.errors import InputError
from maintopt.study.spares.base_stock import Store
from maintopt.study.spares.knapsack import knapsack
from tests.running import run

PUMPS = Path(__file__).with_name("pumps.yaml")


def fleet(parts, units=1, downtime_cost=0, **more):
    """`parts` holds (failures a year of each unit, price, lead time, stock)."""
    names = [f"p{at}" for at in range(len(parts))]
    return {
        "assets": [
            {"id": f"{name}-{unit}", "type": name, "mean_life": 8760 / own[0], "downtime_cost": downtime_cost}
            for name, own in zip(names, parts, strict=True)
            for unit in range(units)
        ],
        "repairs": [
            {"name": "mend", "applies_to": name, "duration": 0, "cost": 10, "part": name} for name in names
        ],
        "policies": [{"name": "run to failure"}],
        "parts": [
            dict(zip(("name", "price", "lead_time", "stock"), (name, *own[1:]), strict=False))
            for name, own in zip(names, parts, strict=True)
        ],
    } | more


def short(mean, stock):
    counts = np.arange(60)
    return np.maximum(counts - stock, 0) @ (np.exp(-mean) * mean**counts / special.factorial(counts))


@pytest.mark.parametrize("stock", [3, "optimal"])
def test_twenty_units_and_three_spares(stock):
    (part,) = maintopt.spares(fleet([(0.02, 1000, "1.5 y", stock)], units=20)).parts
    assert (part.stock, part.demand, part.fill_rate) == pytest.approx((3, 0.4, 0.976885), abs=5e-7)
    assert part.backorders == pytest.approx(short(0.6, 3)) and part.pays is None


def test_the_published_use_of_a_budget():
    case = fleet([(1, 200, "1 y"), (3, 100, "1 y"), (1.8, 300, "1 y"), (2, 250, "1 y")])
    result = maintopt.spares(case, budget=2250)
    assert [each.stock for each in result.parts] == [2, 5, 2, 3] and result.value == 2250
    assert result.backorders == pytest.approx(0.884412, abs=5e-7)
    assert "fewest backorders" in result.summary()
    assert (
        result.curve[0].backorders == pytest.approx(7.8)
        and (np.diff([each.backorders for each in result.curve]) < 0).all()
    )


@pytest.mark.parametrize("priced", [0, 1])
def test_small_stocks_equal_enumeration(priced):
    rng, stocks, off_hull = (
        np.random.default_rng(priced),
        np.array([*itertools.product(range(14), repeat=3)]),
        0,
    )
    for _ in range(25):
        mean, price = rng.uniform(0.05, 2.5, 3), rng.integers(1, 12, 3) * 50.0
        store = Store(mean, price, 0.2 * price, priced * rng.uniform(100, 9000, 3), np.full(3, -1))
        waiting = np.array([[short(each, stock) for each in mean] for stock in range(14)])[stocks, range(3)]
        scores = stocks @ store.holding + waiting @ store.waiting if priced else waiting.sum(axis=1)
        score_of = dict(zip(map(tuple, stocks.tolist()), scores, strict=True))
        budget = rng.integers(0, 14) * price.min()
        found, proven = store.best_within(budget)
        assert proven and found @ price <= budget
        assert score_of[tuple(found)] == pytest.approx(scores[stocks @ price <= budget].min(), abs=1e-7)
        hull = store.efficient(100)
        off_hull += not any((found == each).all() for each in hull)
        for each in hull[:6]:
            assert score_of[tuple(each)] == pytest.approx(scores[stocks @ price <= each @ price].min())
        if priced:
            assert score_of[tuple(store.best())] == pytest.approx(scores.min())
    assert off_hull > 3


def test_a_large_knapsack_equals_the_table_of_every_budget():
    rng = np.random.default_rng(0)
    price = rng.integers(1, 300, 400)
    gain, table = price * rng.uniform(0.9, 1.1, 400), np.zeros(20_001)
    for cost, own in zip(price, gain, strict=True):
        table[cost:] = np.maximum(table[cost:], table[:-cost] + own)
    for budget in (7, 777, 20_000):
        taken, proven = knapsack(gain, price.astype(float), budget)
        assert proven and price @ taken <= budget and gain @ taken == pytest.approx(table[budget], rel=1e-11)


def test_an_insurance_spare_pays_above_its_break_even():
    def part(downtime_cost):
        return maintopt.spares(fleet([(0.05, 50_000, "6 months")], downtime_cost=downtime_cost)).parts[0]

    even = part(0).break_even
    assert even == pytest.approx(10_000 / (8760 * -np.expm1(-0.025)))
    assert [(each.stock, each.pays) for each in map(part, (0.99 * even, 1.01 * even))] == [
        (0, False),
        (1, True),
    ]


def test_a_repair_waits_in_calendar_time_and_takes_no_labour_for_it():
    case = fleet([(0.5, 100, "73 d", 0)])
    case["assets"][0]["hours_per_year"], case["repairs"][0]["duration"] = 4000, 10
    result = maintopt.plan(case)
    (row,) = result.steps[0].assets
    assert row.restoration_time == pytest.approx(10 + 800) and row.crew_hours == pytest.approx(
        10 * row.failures
    )
    assert "in turn" in " ".join(result.method())
    assert maintopt.plan(result.case).steps[0].restoration_time == pytest.approx(810)
    assert maintopt.spares(case).parts[0].demand == pytest.approx(4000 / (17520 + 10))


def test_modes_wait_too():
    seal, shaft, motor = maintopt.spares(PUMPS).parts
    assert (shaft.pays, motor.pays, motor.stock, motor.wait) == (True, False, 0, 16 * 168)
    pump = maintopt.plan(PUMPS).steps[0].assets[1]
    failures = np.array([each.failures for each in pump.modes])
    waits = np.array([seal.wait, shaft.wait]) * 4000 / 8760
    assert pump.restoration_time == pytest.approx(failures @ (np.array([10, 30]) + waits) / failures.sum())
    pms = pump.routines[0].times_a_year
    assert pump.crew_hours == pytest.approx(failures @ [10, 30] + 4 * pms)


def test_a_long_wait_brings_pm_forward_and_so_lowers_the_demand():
    def case(stock):
        own = fleet([(0.2, 100, "3 months", stock)], downtime_cost=1, plan={"objective": "cost"})
        own["assets"][0]["shape"] = 3
        return own | {
            "tasks": [{"name": "t", "duration": 0, "cost": 20}],
            "policies": [{"name": "p", "cycle": ["t"]}],
        }

    stocked, bare = (maintopt.spares(case(stock)) for stock in (5, 0))
    assert bare.parts[0].demand < stocked.parts[0].demand / 5
    assert bare.parts[0].demand == pytest.approx(maintopt.plan(case(0)).steps[0].failures, rel=0.01)


def test_false_alarms_use_parts():
    tasks = [{"name": "t", "duration": 0, "cost": 5, "renewal": 0, "false_alarm": 0.1}]
    case = fleet(
        [(0.5, 100, "1 d", 9)], tasks=tasks, policies=[{"name": "p", "cycle": ["t"], "interval": 876}]
    )
    case["repairs"][0]["renewal"] = 0
    assert maintopt.spares(case).parts[0].demand == pytest.approx(0.5 + 1)


@pytest.mark.parametrize(
    ("case", "budget", "words"),
    [
        (fleet([(1, 200, "1 y")]) | {"parts": []}, None, "no parts. Add this table, with a row for p0"),
        (fleet([(1, 200, "1 y")]), -5, "budget: -5 is negative"),
        (fleet([(1, 200, "1 y", 3)]), 500, "worth 600 already"),
    ],
)
def test_bad_input(case, budget, words):
    with pytest.raises(InputError, match=words):
        maintopt.spares(case, budget=budget)


def test_the_command_writes_its_files(tmp_path):
    done = run("spares", PUMPS, "--budget", "9,000.00", "--json", "--out", tmp_path)
    assert [each["stock"] for each in done.json["parts"]] == [1, 1, 0]
    assert {"report.html", "spares.xlsx", "stock.csv", "stock-curve.csv"} <= {
        each.name for each in tmp_path.iterdir()
    }


def aged(age, stock="optimal", modes=False):
    case = fleet([(1, 5000, "1 y", stock)], units=10)
    life = {"shape": 4, "scale": "20 y"}
    case["assets"] = [
        {"id": each["id"], "type": "p0", "age": age, "downtime_cost": 3} for each in case["assets"]
    ]
    if not modes:
        return case | {"assets": [each | life for each in case["assets"]]}
    mode = {"name": "wear", **life, "repair_duration": 0, "repair_cost": 10, "part": "p0"}
    return {"assets": case["assets"], "modes": [mode], "parts": case["parts"]}


@pytest.mark.parametrize("modes", [False, True])
def test_an_old_fleets_coming_demand_is_named_with_its_stock(modes):
    result = maintopt.spares(aged("25 y", modes=modes))
    demand = 10 * -np.expm1(1.25**4 - 1.3**4)
    best = min(range(20), key=lambda stock: 1000 * stock + 3 * 8760 * short(demand, stock))
    assert result.waves["p0"] == pytest.approx((1, demand, best), rel=0.02) and result.parts[0].stock < best
    assert f"{best} is the best stock" in result.summary()


def test_a_set_stock_is_cut_only_where_no_wave_calls_for_it():
    old, young = (maintopt.spares(aged(age, stock=5)).summary() for age in ("25 y", "2 y"))
    assert "not the best" not in old and "today's ages" not in young
    assert "own stock of p0, which is not the best" in young and "Change p0 from 5 to 2" in young


def test_no_stock_is_not_shown_as_cheap_where_some_waiting_has_no_cost():
    case = fleet([(1, 200, "1 y"), (1, 900, "1 y")], downtime_cost=1)
    case["assets"][1]["downtime_cost"] = 0
    assert "with no stock" not in maintopt.spares(case).summary()
