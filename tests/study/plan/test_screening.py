"""A plan from a sketch of the curves, against the plan from their exact and finer scan."""

import numpy as np
import pytest

import maintopt
from maintopt.study.plan import menu, screening
from tests.study.cases import case_of, random_fleet

ASSETS = 12


def with_cycles(**plan):
    """Minimal repair, cycles, assets that hide no failure, and one whose distribution has no estimates."""
    data = random_fleet(np.random.default_rng(3), ASSETS, objective="cost", **plan)
    for at, asset in enumerate(data["assets"]):
        asset |= {"downtime_cost": 60 * at, "hidden_share": asset["hidden_share"] * (at % 3 > 0)}
    data["assets"][0] |= {"law": "gamma", "scale": 4000}
    data["tasks"].append({"name": "look", "duration": 1, "cost": 150, "renewal": 0, "detection": 0.85})
    data["repairs"][0]["renewal"] = 0
    data["policies"][2] = {"name": "watched", "cycle": ["look", "look", "full service"]}
    return data


def plain(**plan):
    data = random_fleet(np.random.default_rng(4), ASSETS, **plan)
    for at, asset in enumerate(data["assets"]):
        asset |= {"type": f"type {at % 3}", "department": f"shop {at % 2}"}
    return data


def both(data, monkeypatch):
    data["plan"]["gap"] = 2e-3
    exact = maintopt.plan(case_of(data))
    monkeypatch.setattr(menu, "_FINE_SCAN_CURVES", 0)
    return exact, maintopt.plan(case_of(data))


CASES = {
    "budget and floor": plain(budget=80_000, min_availability=0.975),
    "ties and two limits": plain(
        budget=90_000, same_by_type=True, department_budgets=[{"department": "shop 0", "budget": 42_000}]
    ),
    "cycles": with_cycles(budget=75_000, min_availability=0.95),
}


@pytest.mark.parametrize("name", CASES)
def test_the_plan_is_as_good_and_its_bound_is_true(name, monkeypatch):
    exact, sketched = both(CASES[name], monkeypatch)
    curves, scanned = (result.steps[0].solved.menu.curves for result in (sketched, exact))
    assert curves.sketched.any() and len(curves.row) < len(scanned.row) / 2
    assert sketched.status == "optimal" and sketched.bound_covers == "every_interval"
    assert sketched.total == pytest.approx(exact.total, rel=2e-3)
    assert sketched.total_bound <= exact.total and exact.total_bound <= sketched.total


def test_a_bad_guess_of_the_prices_costs_nothing_but_time(monkeypatch):
    monkeypatch.setattr(screening._Sample, "prices", lambda _, most: np.zeros(len(most)))
    exact, sketched = both(CASES["budget and floor"], monkeypatch)
    assert sketched.total == pytest.approx(exact.total, rel=2e-3)
    assert sketched.total_bound <= exact.total


def test_strategies_that_were_ruled_out_are_still_shown_at_their_best(monkeypatch):
    exact, sketched = both(plain(min_availability=0.975), monkeypatch)
    for one, other in zip(exact.choices, sketched.choices, strict=True):
        assert [row.note for row in other.rows] == [row.note for row in one.rows]
        met = [at for at, row in enumerate(one.rows) if row.viable and not row.note]
        assert [other.rows[at].downtime for at in met] == pytest.approx(
            [one.rows[at].downtime for at in met], rel=2e-3
        )


@pytest.mark.parametrize("plan", [{"budget": 20_000, "min_availability": 0.97}, {"min_availability": 0.997}])
def test_limits_out_of_reach_are_explained_alike(plan, monkeypatch):
    exact, sketched = both(plain(**plan), monkeypatch)
    assert sketched.status == "infeasible" and sketched.reason == exact.reason
