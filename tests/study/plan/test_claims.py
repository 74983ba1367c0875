"""What a result claims is true: of its dates, its bound, its readiness and the worth of money."""

import random
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import maintopt
from maintopt.errors import InputError
from maintopt.study.check.run import check
from maintopt.study.frontier.result import step_of
from maintopt.study.plan import column_generation
from tests.study.cases import case_of, drives, one_asset

FAULTS = Path(__file__).parent / "faults"
START = date(2027, 1, 4)


def starts(schedule, asset):
    return [date.fromisoformat(job["start"]) for job in schedule.to_dict()["jobs"] if job["asset"] == asset]


def test_a_groups_target_holds_on_the_dates_of_its_schedule():
    result = maintopt.plan(FAULTS / "tested_together.yaml")
    assert all(11_100 < row.interval <= 11_185 for row in result.steps[0].rows)
    dates = [
        [24 * (day - date(2026, 6, 1)).days for day in starts(result.schedule, name)]
        for name in ("PT1", "PT2")
    ]
    hours, down = np.arange(min(dates[0][-1], dates[1][-1])) + 0.5, 1.0
    for own in (np.array([0, *each]) for each in dates):
        assert len(own) == 4
        down = down * -np.expm1(-(hours - own[own.searchsorted(hours) - 1]) / 2e5)
    assert down.mean() <= 1e-3


def test_a_statutory_test_goes_before_the_blackout():
    assert starts(maintopt.plan(FAULTS / "legal.yaml").schedule, "safety valve") == [date(2027, 5, 19)]


def statutory(days, ago, assets=1, **schedule):
    data = one_asset({}, {"duration": 8}, {}, {"interval": f"{days} d", "max_interval": f"{days} d"})
    last = str(START - timedelta(ago))
    data["assets"] = [{"id": f"v{n}", "mean_life": "40 y", "last_task_date": last} for n in range(assets)]
    return case_of(data | {"schedule": {"start": str(START), **schedule}})


@pytest.mark.parametrize("seed", range(16))
def test_no_date_passes_max_interval(seed):
    rng = random.Random(seed)
    days, period = rng.choice([28, 30, 45, 91]), rng.choice([1, 1, 7])
    ago, closed = rng.randrange(days - 15), START + timedelta(rng.randrange(20, 150))
    settings = {
        "period": f"{period} d",
        "periods": 182 // period,
        "tolerance": rng.choice([0.15, 0.5]),
        "overdue": rng.choice(["restart", "keep_rhythm"]),
        "blackouts": [{"start": str(closed), "end": str(closed + timedelta(rng.randrange(9)))}],
        "exclusions": [{"assets": ["v0", "v1"]}],
    } | ({"working_days": "Mon-Fri"} if seed % 2 else {})
    schedule = maintopt.plan(statutory(days, ago, 2, **settings)).schedule
    assert schedule.answered, schedule.summary()
    for asset in ("v0", "v1"):
        dates = [START - timedelta(ago), *starts(schedule, asset), START + timedelta(182)]
        assert max((later - earlier).days for earlier, later in pairwise(dates)) <= days


@pytest.mark.parametrize(
    "settings",
    [
        {"blackouts": [{"start": "2027-01-10", "end": "2027-03-01"}]},
        {"pins": [{"job": "v0/2027-01-24", "start": "2027-01-26"}]},
    ],
)
def test_where_max_interval_cannot_be_kept_there_is_no_schedule(settings):
    case = statutory(30, 10, periods=90, **settings)
    assert "for its max_interval" in maintopt.plan(case).schedule.reason
    assert "There is no schedule" in check(case).summary()


def test_a_max_interval_that_has_run_out_is_named_and_does_not_wait_for_the_old_rhythm():
    schedule = maintopt.plan(statutory(30, 33, periods=90, overdue="keep_rhythm")).schedule
    assert starts(schedule, "v0")[0] == START
    assert "every limit but one: for v0" in schedule.summary()


def test_a_plan_with_many_limits_that_is_cut_short_states_no_false_bound(monkeypatch):
    """As a time limit does, but on every machine alike."""
    generate = column_generation.generate
    monkeypatch.setattr(column_generation, "generate", lambda menu, gap, _: generate(menu, gap, 0.0))
    answer = maintopt.plan(FAULTS / "many_limits.yaml", time_limit=2).to_dict()
    assert answer["status"] != "optimal"
    assert answer["total_bound"] is answer["bound_covers"] is None


def test_a_bound_from_a_search_that_is_cut_short_holds_for_every_interval(monkeypatch):
    best = maintopt.plan(case_of(drives(budget=80_000))).total
    monkeypatch.setattr(column_generation, "_ROUNDS", 1)
    monkeypatch.setattr(column_generation, "_finish", lambda *_: 0)
    assert maintopt.plan(case_of(drives(budget=80_000))).total_bound <= best


@pytest.mark.parametrize(
    "data",
    [
        one_asset({"mean_life": 9000, "hidden_share": 1}, {}, {}, objective="cost"),
        one_asset({"mean_life": 9000, "hidden_share": 1}, {"detection": 0}, {}),
        one_asset({"mean_life": 9000}, {}, {}, {"interval": 900})
        | {"schedule": {"start": str(START), "pins": [{"job": "pump/2030-01-01", "period": 1}]}},
    ],
)
def test_check_refuses_what_the_plan_refuses(data):
    for study in (maintopt.plan, check):
        with pytest.raises(InputError):
            study(case_of(data))


def test_check_does_not_call_a_case_sound_that_has_no_plan():
    told = check(case_of(drives(budget=10))).summary()
    assert "There is no plan" in told and "sound" not in told


def test_more_money_never_saves_more_downtime_than_there_is():
    data = one_asset({"shape": 3, "scale": 9000}, {"cost": 500}, {})
    points = maintopt.frontier(case_of(data), points=4).points
    assert points[0].budget_worth > 0
    for point in points:
        assert point.budget_worth * step_of(points) <= (point.objective - points[-1].objective) * (1 + 1e-9)
