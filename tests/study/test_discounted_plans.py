import itertools
import math

import numpy as np
import pytest

import maintopt
from tests.strategy import discounted_events

FLEET = {
    "assets": [{"id": "a", "shape": 3, "scale": "12 y"}],
    "tasks": [{"name": "replace", "duration": 0, "cost": 1000}],
    "repairs": [{"name": "mend", "duration": 0, "cost": 6000}],
    "policies": [{"name": "by age", "cycle": ["replace"]}],
}
BEST_AGE = 5.7899802416095705  # years, at 5%
ASSET = {"id": "a", "hours_per_year": 6000, "downtime_cost": 30, "failure_cost": 900}
MODE = {"name": "m", "shape": 2.5, "scale": 20000, "repair_cost": 5000, "repair_duration": 40}
SEEN = MODE | {"pf_interval": 2500, "planned_cost": 1500, "planned_duration": 10}


def planned(case, rate, **plan):
    return maintopt.plan(case | {"plan": {"objective": "cost", "discount_rate": rate, **plan}})


def routine(name, action, interval, **more):
    cost = 100 if action == "inspect" else 900
    own = {"name": name, "action": action, "modes": ["m"], "cost": cost, "duration": 4}
    return own | {"interval": interval} | more


def with_routines(modes, routines, rate, asset=ASSET, **plan):
    return planned({"assets": [asset], "modes": modes, "routines": routines}, rate, **plan).steps[0]


@pytest.mark.parametrize("intervals", ["joint", "min_cost"])
def test_the_aged_fleet_is_planned_by_present_value(intervals):
    result = planned(FLEET, 0.05, intervals=intervals)
    step = result.to_dict()["steps"][0]
    assert step["assets"][0]["interval"] / 8760 == pytest.approx(BEST_AGE, rel=1e-4)
    assert step["objective"] == step["annual_cost"] == pytest.approx(math.log(1.05) * step["present_value"])
    assert step["annual_cost"] < step["spend"] and step["loss"] == 0
    assert "present value" in result.summary()


def test_the_budget_limits_plain_spend():
    plain, free = (planned(FLEET, rate).steps[0] for rate in (0, 0.3))
    budget = (plain.spend + free.spend) / 2
    held = planned(FLEET, 0.3, budget=budget).steps[0]
    assert held.spend == pytest.approx(budget, rel=1e-3) and held.spend <= budget
    assert plain.assets[0].interval < held.assets[0].interval < free.assets[0].interval
    assert "annual_cost" not in plain.to_dict() and "present_value" not in plain.to_dict()["assets"][0]


def test_what_is_not_discounted_is_named():
    options = [{"asset": "b", "policy": "contract", "availability": 0.99, "spend": 500}]
    result = planned(FLEET | {"assets": [*FLEET["assets"], {"id": "b"}], "options": options}, 0.05)
    assert "not discounted, so those of b" in str(result.warnings[0])
    assert result.steps[0].assets[1].annual_cost == 500


@pytest.mark.parametrize(
    ("mode", "routines"),
    [
        (MODE | {"repair_renewal": 0}, [routine("a", "renew", 9000, effectiveness=0.7)]),
        (SEEN, [routine("a", "inspect", 2000, effectiveness=0.8), routine("b", "inspect", 3000)]),
        (MODE | {"hidden": True}, [routine("a", "inspect", 4000, effectiveness=0.8)]),
        (SEEN, [routine("a", "inspect", 3000), routine("b", "renew", 12000, replaces=["a"])]),
    ],
)
def test_routines_agree_with_simulation(mode, routines):
    step = with_routines([mode], routines, 0.6)
    mean, error = discounted_events.routines(
        ASSET, [mode], routines, math.log(1.6), np.random.default_rng(1), 3000
    )
    assert abs(step.annual_cost - mean) < 4 * error < abs(step.spend + step.loss - mean)


@pytest.mark.parametrize(("interval", "chance"), [(9000, 1), (9000, 0.6), (400_000, 0.5)])
def test_a_renewing_routine_is_a_policy_on_a_fixed_rhythm(interval, chance):
    policy = {
        "assets": [ASSET | {"shape": 2.5, "scale": 20000}],
        "tasks": [{"name": "t", "duration": 4, "cost": 900, "renewal": chance}],
        "repairs": [{"name": "r", "duration": 40, "cost": 5000}],
        "policies": [{"name": "p", "cycle": ["t"], "interval": interval, "rhythm": "fixed"}],
    }
    step = with_routines([MODE], [routine("a", "renew", interval, effectiveness=chance)], 0.08)
    assert step.annual_cost == pytest.approx(planned(policy, 0.08).steps[0].annual_cost, rel=1e-3)


@pytest.mark.parametrize("mode", [SEEN, SEEN | {"hidden": True}, SEEN | {"scale": 300_000, "shape": 1.3}])
def test_a_renewal_too_late_to_count_leaves_the_cost_of_inspections_alone(mode):
    looks = [routine("a", "inspect", 2000, effectiveness=0.7)]
    alone, both = (
        with_routines([mode], own, 0.3) for own in (looks, [*looks, routine("b", "renew", 260_000)])
    )
    assert alone.annual_cost == pytest.approx(both.annual_cost, rel=1e-3)


def test_frequencies_equal_enumeration_and_differ_from_the_undiscounted():
    hours, mode = [3000, 9000, 15000], SEEN | {"planned_cost": 3000}
    free = [routine("a", "inspect", "optimal", cost=20), routine("b", "renew", "optimal", replaces=["a"])]
    costs = {}
    for pair in itertools.product([*hours, None], repeat=2):
        own = [each | {"interval": at} for each, at in zip(free, pair, strict=True) if at]
        costs[pair] = with_routines(
            [mode], own if pair[0] else [each | {"replaces": []} for each in own], 0.6
        ).annual_cost
    step, plain = (with_routines([mode], free, rate, frequencies=hours) for rate in (0.6, 0))
    chosen, without = (tuple(each.interval for each in own.assets[0].routines) for own in (step, plain))
    assert chosen == min(costs, key=costs.get) != without
    assert step.objective == pytest.approx(costs[chosen], rel=1e-3) and step.gap < 1e-6


def test_a_line_counts_at_its_long_run_cost_and_says_so():
    case = {
        "assets": [ASSET, ASSET | {"id": "b"}],
        "modes": [MODE],
        "routines": [routine("a", "renew", "optimal")],
    }
    lines = [{"name": "L", "assets": ["a", "b"], "shared_stops": True, "stop_cost": 500}]
    plain, result = (planned(case, rate, lines=lines) for rate in (0, 0.3))
    assert result.steps[0].annual_cost == result.total == pytest.approx(plain.total)
    assert "shared stops is not discounted" in str(result.warnings[0])
