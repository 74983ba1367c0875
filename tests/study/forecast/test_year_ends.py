"""Work that is due at a year's end, or within days of it."""

import math

import numpy as np
import pytest
from scipy import stats

from maintopt.strategy.forecast.amounts import REPAIRS, TASKS
from maintopt.strategy.forecast.delays import chance_of_kinds
from maintopt.study.forecast import spread
from tests.study.forecast.fleets import BELT, NEW_BELT, TEST, TRIP, followed, on_policy, with_routines


def instant(case):
    case["tasks"] = [each | {"duration": 0, "false_alarm": 0, "detection": 1} for each in case["tasks"]]
    return case


@pytest.mark.parametrize("steps", [1, 4])
def test_a_task_that_is_due_as_a_year_ends_is_the_next_years(steps):
    asset = {"age": "1 y", "ageing": 1e-9}
    policy = instant(on_policy(["overhaul"], "2 y", asset, renewal=0, steps=steps))
    routine = with_routines([BELT], [NEW_BELT | {"interval": "2 y", "duration": 0}], asset, steps=steps)
    for case in (policy, routine):
        fleet = followed(case, 5)
        assert fleet.course.amounts[TASKS, 0] == pytest.approx([0, 1, 0, 1, 0], abs=1e-6)
        first = spread.spread_of(fleet, np.ones(1, bool), np.ones(1), np.full(5, np.inf), 0, 50).by_year[0]
        assert first["spend"].p10 == 0


@pytest.mark.parametrize("cycle", [["look"], ["look", "look", "overhaul"]])
def test_repairs_of_hidden_failures_keep_the_tests_in_their_years(cycle):
    case = instant(on_policy(cycle, "2 y", {"age": 0, "hidden_share": 1}))
    case["repairs"][0]["duration"] = 0
    assert followed(case, 12).course.amounts[TASKS, 0] == pytest.approx([0, 0] + [1, 0] * 5, abs=1e-5)


def test_a_test_is_in_time_by_the_binomial_number_of_repairs_before_it():
    case = instant(on_policy(["look"], "2 y", {"age": 250, "shape": 1, "scale": "6 y", "hidden_share": 1}))
    amounts, found = followed(case, 14).course.amounts[:, 0], -math.expm1(-1 / 3)
    in_time = stats.binom.cdf(2, np.arange(7), found)  # two repairs of 100 h fit in 250 h
    assert amounts[TASKS, 1::2] == pytest.approx(in_time, abs=0.01)
    assert amounts[REPAIRS, 1::2] == pytest.approx(found * in_time, abs=0.01)


@pytest.mark.parametrize("steps", [1, 5])
def test_a_task_is_in_time_by_the_poisson_number_of_minimal_repairs(steps):
    case = instant(on_policy(["overhaul"], "2 y", {"age": 150, "ageing": 1e-9}, renewal=0, steps=steps))
    in_time = stats.poisson.cdf(1, np.arange(1, 5) * (2 / 3) ** 2.5)
    assert followed(case, 8).course.amounts[TASKS, 0, 1::2] == pytest.approx(in_time, abs=0.002)


def test_parts_that_wear_out_fail_more_evenly_than_poisson():
    asset, lasts = {"age": 30, "shape": 3}, math.exp(-((2 / 3) ** 3))
    policy = instant(on_policy(["overhaul"], "2 y", asset, policy={"rhythm": "fixed"}))
    routine = with_routines([BELT | {"scale": "3 y"}], [NEW_BELT | {"interval": "2 y", "duration": 0}], asset)
    del routine["assets"][0]["shape"]
    for case in (policy, routine):  # any repair takes longer than the 30 h to spare
        tasks = followed(case, 8).course.amounts[TASKS, 0, 1::2]
        assert tasks == pytest.approx(lasts ** np.arange(1, 5), abs=0.015)


def test_what_an_inspection_finds_is_in_its_year():
    mode, test = TRIP | {"shape": 1}, TEST | {"interval": "2 y", "effectiveness": 1, "duration": 0}
    amounts = followed(with_routines([mode], [test], {"age": 30}), 8).course.amounts[:, 0]
    assert 0.1 < amounts[TASKS, 5] < 0.9
    assert amounts[REPAIRS] == pytest.approx(-math.expm1(-0.5) * amounts[TASKS], abs=0.003)


def test_repairs_of_several_lengths_are_in_time_as_by_enumeration():
    slack, counts = np.array([2.0, 17, 52, 125, 260]), np.arange(40)
    chances = np.outer(stats.poisson.pmf(counts, 2.5), stats.binom.pmf(counts, 4, 0.25))
    exact = [chances[7 * counts[:, None] + 100 * counts < each].sum() for each in slack]
    kinds = np.array([[2.5, 1.0], [2.5, 0.75], [7, 100]])[..., None] * np.ones(5)
    assert chance_of_kinds(slack, *kinds) == pytest.approx(exact, abs=0.004)
