"""Over several steps, an interval changes only for a gain that is worth stating."""

import itertools

import numpy as np
import pytest

import maintopt
from tests.study.cases import case_of
from tests.study.routines.cases import random_pumps


def ageing_fleet(ageing, **plan):
    rng = np.random.default_rng(0)
    return {
        "assets": [
            {"id": f"A{at}", "shape": rng.uniform(2, 3), "scale": rng.uniform(2000, 9000), "ageing": ageing}
            for at in range(10)
        ],
        "tasks": [{"name": "overhaul", "duration": 4, "cost": 1000, "renewal": 1}],
        "repairs": [{"name": "replace", "duration": 30, "cost": 5000, "renewal": 1}],
        "policies": [{"name": "by age", "cycle": ["overhaul"], "interval": "optimal"}],
        "plan": {"steps": 4, **plan},
    }


def moves(result):
    pairs = (zip(one.rows, other.rows, strict=True) for one, other in itertools.pairwise(result.steps))
    return [new.interval / old.interval for own in pairs for old, new in own if new.interval != old.interval]


@pytest.mark.parametrize("plan", [{"objective": "cost"}, {"budget": 86_000}, {"change_cost": 1}])
def test_slow_ageing_moves_few_intervals_and_the_gap_says_what_that_costs(plan):
    result = maintopt.plan(case_of(ageing_fleet(0.02, **plan)))
    free = maintopt.plan(case_of(ageing_fleet(0.02, gap=1e-7 if "budget" not in plan else 1e-5, **plan)))
    assert len(moves(free)) > 20 and len(moves(result)) <= 6
    assert result.status == "optimal"
    assert result.total_bound <= free.total < result.total <= free.total * 1.002
    assert all(step.spend <= plan.get("budget", np.inf) for step in result.steps)


def test_a_change_that_pays_is_made():
    """A hazard that doubles each year takes a fifth or more off the best age."""
    result = maintopt.plan(case_of(ageing_fleet(1.0, objective="cost")))
    assert len(moves(result)) == 30 and max(moves(result)) < 0.85


def test_a_floor_forces_a_change_however_little_it_gains():
    data = ageing_fleet(0.02, objective="cost")
    data["assets"], data["repairs"][0]["cost"] = data["assets"][:1], 1500
    first = maintopt.plan(case_of(data)).steps[0].rows[0]
    data["plan"]["min_availability"] = floor = 1 - 0.8 * first.unavailability
    result = maintopt.plan(case_of(data))
    assert len(moves(result)) == 3
    assert all(step.rows[0].availability >= floor for step in result.steps)


def test_routines_hold_their_frequencies_too():
    def changes(**plan):
        frequencies = [2000 * 1.1**n for n in range(16)]
        data = random_pumps(np.random.default_rng(1), 2, objective="cost", steps=3, frequencies=frequencies)
        data["plan"] |= plan
        data["routines"][0]["interval"], data["routines"][1]["interval"] = 2000, 16000
        for asset in data["assets"]:
            asset["ageing"] = 0.12
        steps = maintopt.plan(case_of(data)).steps
        each = np.array([[[own.interval or 0 for own in row.routines] for row in s.rows] for s in steps])
        return np.count_nonzero(np.diff(each, axis=0))

    assert changes() < changes(gap=0)
