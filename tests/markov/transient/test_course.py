"""State graphs over time."""

import math

import numpy as np
import pytest
from scipy import linalg, stats

from maintopt.errors import InputError
from maintopt.markov.transient import lattice
from maintopt.markov.transient.course import follower_of
from maintopt.study.model.run import load_model, solve_model
from tests.markov.graphs import age_replacement, graph, random_graph, simulate, two_state, within_error


def solve(file, times):
    return solve_model(file, at=times).to_dict()


def along(result, key):
    rows = [moment[key] for moment in result["transient"]]
    return np.array([list(row.values()) for row in rows] if key == "probabilities" else rows)


def follow(file, times):
    return follower_of(load_model(file).graph).course(np.array(times, dtype=float))


def erlang(phases, scale):
    return {"law": "gamma", "shape": phases, "scale": scale}


def test_two_states_have_their_closed_form():
    failure, repair, times = 0.002, 0.05, np.array([30.0, 0.0, 1e9, 4.0])
    result, pace = solve(two_state(failure, repair), times), failure + repair
    down = failure / pace
    assert along(result, "time").tolist() == times.tolist()
    assert along(result, "unavailability") == pytest.approx(-down * np.expm1(-pace * times), rel=1e-12)
    assert along(result, "reliability") == pytest.approx(np.exp(-failure * times), rel=1e-12)
    assert along(result, "mean_availability")[0] == pytest.approx(
        1 - down * (1 + math.expm1(-30 * pace) / (30 * pace))
    )
    assert result["settling_time"] == pytest.approx(math.log(100) / pace, rel=1e-3)
    assert [(term["decay"], term["cosine"]["up"]) for term in result["terms"]] == [
        pytest.approx((0, 1 - down)),
        pytest.approx((pace, down)),
    ]


def test_a_rare_failure_settles_as_fast_as_its_repair():
    assert solve(two_state(1e-20, 1), [1])["settling_time"] == pytest.approx(math.log(100), rel=1e-3)


def test_erlang_stays_match_their_markov_expansion():
    file = graph(
        ["w"],
        ("w", "repair", erlang(3, 40)),
        ("w", "service", erlang(2, 50)),
        ("repair", "w", erlang(2, 6)),
        ("service", "w", {"probability": 0.9, "after": erlang(2, 1)}),
        ("service", "repair", {"probability": 0.1, "after": erlang(1, 5)}),
    )
    # Working has a phase for each of its two clocks; a service picks its branch as it begins.
    rates = np.zeros((11, 11))
    for wear in range(3):
        for clock in range(2):
            rates[2 * wear + clock, 2 * wear + 2 + clock if wear < 2 else 6] = 1 / 40
        rates[2 * wear, 2 * wear + 1] = 1 / 50
        rates[2 * wear + 1, [8, 10]] = 0.9 / 50, 0.1 / 50
    rates[[6, 7, 8, 9, 10], [7, 0, 9, 0, 6]] = 1 / 6, 1 / 6, 1, 1, 1 / 5
    rates -= np.diag(rates.sum(axis=1))
    times = [0, 0.5, 7, 60, 123.456, 400, 5000, 3e4, 1e6]
    blocks = [linalg.expm(np.block([[rates * t, np.eye(11)], [np.zeros((11, 22))]]))[0] for t in times]
    point, mean = np.split(np.add.reduceat(blocks, [0, 6, 8, 11, 17, 19], axis=1), 2, axis=1)
    result = solve(file, times)
    assert np.abs(along(result, "probabilities") - point).max() < result["transient_error"] <= 1e-6
    assert np.abs(along(result, "mean_availability") - mean[:, 0]).max() < result["transient_error"]


@pytest.mark.parametrize("seed", [2, 3, 5, 7, 8, 11])
def test_random_graphs_match_a_simulation_over_time(seed):
    file, times = random_graph(seed, 3 + seed % 5), [0.7, 6, 31]
    result, (seen, hours, _, stops) = solve(file, times), simulate(file, times, 20_000)
    up = np.array([state["up"] for state in file["states"]])
    assert within_error(along(result, "probabilities"), seen[:, None] == np.arange(len(up))[:, None])
    assert within_error(along(result, "mean_availability"), hours[up].sum(axis=0) / np.array(times)[:, None])
    assert within_error(along(result, "reliability"), stops == 0)
    assert along(result, "probabilities").sum(axis=1) == pytest.approx(1, abs=1e-12)


def test_summing_the_series_equals_solving(monkeypatch):
    file = random_graph(4, 6)
    solved = follow(file, [3, 20]).point
    monkeypatch.setattr(lattice, "_MOST_DENSE", 2)
    assert follow(file, [3, 20]).point == pytest.approx(solved, abs=1e-10)


@pytest.mark.parametrize("rate", [0.03, 1e-15])
def test_a_fixed_repair_has_its_closed_form(rate):
    repair, times = math.pi, np.array([1, math.pi, 5, 2 * math.pi, 11, 90])
    course = follow(graph(["up"], ("up", "down", {"rate": rate}), ("down", "up", repair)), times)
    # Down in the n-th repair: the n-th failure has come, but less than one repair ago.
    n = np.arange(1, 40)[:, None]
    begun, ended = (stats.gamma.cdf(times - repair * done, n, scale=1 / rate) for done in (n - 1, n))
    expected = (begun - ended).sum(axis=0)
    assert course.point[:, 1] == pytest.approx(expected, abs=course.error)
    assert course.point[:, 1] == pytest.approx(expected, rel=1e-3, abs=0)


def test_a_fixed_time_is_a_jump_and_has_happened_at_its_moment():
    course = follow(age_replacement(500), [499.999, 500, 500.999, 501])
    sound = math.exp(-(0.5**2.5))
    assert course.point[:, 2] == pytest.approx([0, sound, sound, 0], abs=2e-5)


def test_fixed_times_alone_never_settle():
    result = solve(graph(["a"], ("a", "b", 0.7), ("b", "a", 0.1)), [0.7, 0.8, 80.75, 800])
    assert along(result, "availability").tolist() == [0, 1, 0, 1]
    assert along(result, "mean_availability")[-1] == pytest.approx(7 / 8)
    assert result["settling_time"] is None


def test_moves_that_take_no_time():
    file = graph(
        ["a"],
        ("toss", "a", {"probability": 0.5, "after": 0}),
        ("toss", "b", {"probability": 0.5, "after": 0}),
        ("a", "toss", {"rate": 0.2}),
        ("b", "a", {"rate": 0.4}),
    )
    times = np.array([0, 1, 9])
    assert follow(file, times).point[:, 2] == pytest.approx(0.2 + 0.3 * np.exp(-0.5 * times), abs=1e-7)


def test_a_very_late_time_is_the_long_run():
    result = solve(age_replacement(500, repair={"mean": 20}), ["1e5 y"])
    assert along(result, "availability")[0] == pytest.approx(result["availability"], abs=1e-7)


def test_a_course_too_fine_to_follow_is_refused():
    with pytest.raises(InputError, match="Ask for an earlier time"):
        follow(graph(["a"], ("a", "b", 10), ("b", "a", 2)), [1e8])


@pytest.mark.parametrize("rates", [[1, 1, 1], [2, 2, 0], [1e-4, 3, 50], [1, 1, 4]])
def test_terms_give_the_course_with_complex_and_repeated_roots(rates):
    ring = [(a, b, {"rate": rate}) for a, b, rate in zip("abc", "bca", rates, strict=True)]
    terms = solve(graph(["a"], *ring), [1])["terms"]
    generator = np.roll(np.diag(rates), 1, axis=1) - np.diag(rates)
    for t in (0, 0.3, 2, 40):
        summed = [
            sum(
                t ** term["power"]
                * math.exp(-term["decay"] * t)
                * (
                    term["cosine"][state] * math.cos(term["frequency"] * t)
                    + term["sine"][state] * math.sin(term["frequency"] * t)
                )
                for term in terms
            )
            for state in "abc"
        ]
        assert summed == pytest.approx(linalg.expm(generator * t)[0], abs=1e-9)
