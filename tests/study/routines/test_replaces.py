"""A larger PM takes the place of a smaller one that is due with it."""

from collections import Counter

import numpy as np
import pytest

import maintopt
from maintopt.strategy.kernels.failure_modes.suppression import share_done
from tests.study.cases import case_of
from tests.study.routines.cases import every_combination, random_pumps


def services(**changes):
    """A year holds 8 monthly, 3 quarterly and 1 yearly visit."""
    routines = [
        {"name": "A", "current_interval": "monthly", "cost": 100, "duration": 1},
        {"name": "B", "current_interval": "quarterly", "cost": 300, "duration": 2, "replaces": "A"},
        {"name": "C", "current_interval": "yearly", "cost": 1000, "duration": 6, "replaces": "B"},
    ]
    return {
        "assets": [{"id": "compressor"}],
        "routines": [each | {"action": "keep"} | changes.get(each["name"], {}) for each in routines],
    }


def test_the_share_that_is_done_equals_a_count():
    rng = np.random.default_rng(0)
    for own, *larger in rng.choice([1, 2, 3, 4, 6, 9, 12, 24, 36], (60, 4)).tolist():
        done = np.mean([all(k * own % each for each in larger) for k in range(1, 73)])
        assert share_done(730.0 * own, (*(730.0 * each for each in larger), np.inf)) == pytest.approx(done)


def test_only_the_largest_of_those_due_together_is_charged():
    row, running = maintopt.plan(case_of(services())).steps[0].rows[0], 8760 / (8760 + 20)
    assert row.availability == pytest.approx(running)
    assert row.spend == pytest.approx(2700 * running)
    assert [each.times_a_year / running for each in row.routines] == pytest.approx([8, 3, 1])


def test_the_simulation_agrees():
    found = maintopt.simulate(case_of(services()), runs=50, years=4, seed=1).to_dict()["long_run"]
    assert found["spend"]["mean"] == pytest.approx(2700 * 8760 / 8780, rel=0.01)


@pytest.mark.parametrize("share", [None, 0.5])
def test_the_plan_is_the_best_of_all_combinations(share):
    frequencies = [1460, 2190, 8760]
    data = random_pumps(np.random.default_rng(3), 2, frequencies=frequencies, objective="cost")
    _, overhaul, seal, trip_test, _ = data["routines"]
    trip_test["cost"] = 600
    without = maintopt.plan(case_of(data)).total
    overhaul["replaces"], seal["replaces"] = ["change seal"], ["trip test", "grease"]
    case = case_of(data)
    figures = [every_combination(case, asset, frequencies)[1] for asset in case.file.assets]
    cost, spend = (sum(np.ix_(*(getattr(own, name) for own in figures))) for name in ("cost", "spend"))
    assert cost.min() < 0.99 * without
    if share:
        data["plan"]["budget"] = float(spend.min() + share * (spend.flat[cost.argmin()] - spend.min()))
    result = maintopt.plan(case_of(data))
    assert result.status == "optimal"
    assert result.total == pytest.approx(cost[spend <= data["plan"].get("budget", np.inf)].min(), rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"B": {"replaces": "Z"}}, '"Z" is not a routine'),
        ({"A": {"replaces": "C", "cost": 1000, "duration": 6}}, "replaces itself"),
        ({"B": {"cost": 50}}, "costs less"),
        ({"B": {"duration": 0.5}}, "takes less time"),
        ({"B": {"online": True}}, "is online"),
    ],
)
def test_a_replacement_that_cannot_be_is_named(changes, words):
    with pytest.raises(maintopt.InputError, match=words):
        case_of(services(**changes))


def scheduled(data, start="2027-01-04", **keywords):
    data["schedule"] = {"start": start, "periods": 730}
    return maintopt.plan(case_of(data), **keywords).schedule


def warned(result, words):
    return any(words in each.message for each in result.warnings)


@pytest.mark.parametrize("counts_from", ["due", "completion"])
def test_the_calendar_books_what_the_plan_charges(counts_from):
    result = scheduled(services(**{name: {"counts_from": counts_from} for name in "ABC"}))
    assert Counter(job.task for job in result.jobs) == {"A": 16, "B": 6, "C": 2}
    assert len({(job.start.year, job.start.month) for job in result.jobs}) == 24
    assert not warned(result, "all the same")


def test_with_no_news_a_replaced_job_does_not_come_back(tmp_path):
    first = scheduled(services())
    first.save(tmp_path)
    again = scheduled(services(), previous=tmp_path)
    assert [(job.id, job.start) for job in again.jobs] == [(job.id, job.start) for job in first.jobs]


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"A": {"due_on": "2027-01-20"}, "B": {"due_on": "2027-02-05"}}, "do not meet"),
        ({"A": {"max_interval": "2 months"}}, "max_interval"),
    ],
)
def test_jobs_that_are_booked_all_the_same_are_named(changes, why):
    result = scheduled(services(**changes))
    assert Counter(job.task for job in result.jobs)["A"] == 24
    assert warned(result, why)
