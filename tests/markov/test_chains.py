"""Stationary vectors, passage times and the Kolmogorov equations, against closed forms."""

from functools import reduce

import numpy as np
import pytest
from scipy import linalg, sparse, stats

from maintopt.errors import InputError
from maintopt.markov import chain, gauss_seidel
from maintopt.markov.long_run import long_run, mean_time_to
from maintopt.markov.small_chains import stationary_batch
from maintopt.markov.stationary import stationary, totals_until
from maintopt.markov.transient import krylov
from maintopt.markov.transient.kolmogorov import transient


def units(failure, repair):
    """Independent two-state units as one chain; the first unit is the leading digit."""
    parts = [sparse.csr_array([[0, f], [r, 0]]) for f, r in zip(failure, repair, strict=True)]
    return sparse.csr_array(reduce(lambda a, b: sparse.kronsum(b, a), parts))


def units_at(failure, repair, time):
    down = failure / (failure + repair) * -np.expm1(-(failure + repair) * time)
    return reduce(np.kron, np.stack([1 - down, down], axis=1))


def birth_death(count, failure, repair):
    down = np.arange(count)
    return sparse.diags_array([(count - down) * failure, (down + 1) * repair], offsets=[1, -1]).tocsr()


def generator(rates):
    dense = rates.toarray() if sparse.issparse(rates) else rates - np.diag(np.diag(rates))
    return dense - np.diag(dense.sum(axis=1))


@pytest.mark.parametrize("size", [2, 7, 60, 400])
def test_stationary_vector_solves_the_balance_equations(size):
    rng = np.random.default_rng(size)
    rates = rng.random((size, size)) * (rng.random((size, size)) < 4 / size) + np.roll(np.eye(size), 1, 1)
    expected = linalg.null_space(generator(rates).T)[:, 0]
    assert stationary(rates) == pytest.approx(expected / expected.sum(), rel=1e-9)
    assert stationary(generator(rates)) == pytest.approx(expected / expected.sum(), rel=1e-9)


@pytest.mark.parametrize("count", [10, 1000, 30_000])
@pytest.mark.parametrize("failure", [1e-3, 1.0, 1e3])
def test_rare_states_of_a_long_chain_keep_their_digits(count, failure):
    expected = stats.binom.pmf(np.arange(count + 1), count, failure / (1 + failure))
    assert stationary(birth_death(count, failure, 1.0)) == pytest.approx(expected, rel=1e-8, abs=1e-150)


@pytest.mark.parametrize("slowest", [1.0, 1e-4, 1e-14])
def test_sweeps_are_not_fooled_by_very_slow_units(slowest):
    pace = np.geomspace(1, slowest, 11)
    failure, repair = pace * np.linspace(0.01, 0.3, 11), pace
    found = gauss_seidel.relax_stationary(units(failure, repair))
    assert found == pytest.approx(units_at(failure, repair, np.inf), rel=1e-9, abs=0)


@pytest.mark.parametrize("slowest", [0.5, 1e-9])
def test_sweeps_by_levels_give_the_product_form(slowest, monkeypatch):
    monkeypatch.setattr(gauss_seidel, "_LEAST_LEVEL", 1)
    repair = np.geomspace(1, slowest, 10)
    failure = repair * np.geomspace(1e-6, 2, 10)
    rates = chain.moves(units(failure, repair))
    assert gauss_seidel._by_levels(rates) is not None
    assert gauss_seidel.relax_stationary(rates) == pytest.approx(
        units_at(failure, repair, np.inf), rel=1e-9, abs=0
    )


def test_a_batch_equals_its_chains_one_by_one():
    rng = np.random.default_rng(1)
    chains = rng.random((5, 5, 300)) ** 40 * (rng.random((5, 5, 300)) < 0.4)
    found = stationary_batch(chains)
    for index in range(300):
        one = chains[..., index]
        assert found[:, index].sum() == pytest.approx(1)
        assert found[:, index] @ generator(one) == pytest.approx(0, abs=1e-15)
        if len(chain.closed_classes(chain.moves(one))) == 1:
            assert found[:, index] == pytest.approx(stationary(one), rel=1e-12, abs=1e-250)


def test_a_batch_survives_underflow():
    chains = np.array([[[0, 0, 1], [1, 1e-320, 0]], [[1e-320, 0, 0], [0, 0, 1]]])
    assert pytest.approx(np.array([[0, 1], [0, 1], [1, 0]])) == stationary_batch(chains).T


def test_long_run_weights_sojourns_by_visits():
    embedded = np.array([[0, 0.9, 0.1], [1, 0, 0], [1, 0, 0]])
    run = long_run(
        embedded,
        [100, 2, 30],
        [True, False, False],
        cost_rate=np.array([0, 5, 0]),
        lump_cost=np.array([0, 0, 70]),
    )
    assert run.shares == pytest.approx(np.array([100, 1.8, 3]) / 104.8)
    assert run.cost_rate == pytest.approx((9 + 7) / 104.8)
    assert (run.failure_frequency, run.mean_up_time, run.mean_down_time) == pytest.approx(
        (1 / 104.8, 100, 4.8)
    )


def test_a_loop_without_time_is_refused():
    with pytest.raises(InputError, match="states 0, 1"):
        long_run(np.array([[0, 1], [1, 0]]), [0, 0], [True, False])


def test_mean_time_to_a_rare_failure():
    failure, repair = 1e-11, 1.0
    rates, down = birth_death(2, failure, repair), np.array([False, False, True])
    expected = (3 * failure + repair) / (2 * failure**2)
    assert mean_time_to(rates, 0, down) == pytest.approx(expected, rel=1e-13)
    assert totals_until(rates, np.ones(3), down)[0] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "rates", [birth_death(900, 0.001, 1.0), units(np.full(11, 0.02), np.arange(1.0, 12))]
)
def test_totals_equal_a_linear_solve(rates):
    size = rates.shape[0]
    expected = np.linalg.solve(-generator(rates)[1:, 1:], np.ones(size - 1))
    assert totals_until(rates, np.ones(size), np.arange(size) == 0)[1:] == pytest.approx(expected, rel=1e-9)


def test_a_target_that_may_be_missed_takes_for_ever():
    rates, target = np.array([[0, 1, 1, 0], [0] * 4, [0] * 4, [0, 2, 0, 0]]), np.arange(4) == 1
    assert mean_time_to(rates, 0, target) == np.inf
    assert list(totals_until(rates, np.ones(4), target)) == [np.inf, 0, np.inf, 0.5]


@pytest.mark.parametrize(
    ("repair", "latest", "method"),
    [([1, 2, 3] * 3, 20, "uniformisation"), ([1e6, 1, 1e-6], 1e12, "scaling and squaring")],
)
@pytest.mark.parametrize("knows_limit", [False, True])
def test_course_keeps_relative_accuracy(repair, latest, method, knows_limit):
    repair = np.array(repair, dtype=float)
    failure, times = 1e-7 * repair, np.array([latest, 0, 1e-3, 0.7, latest**0.5])
    rates = units(failure, repair)
    course = transient(rates, 0, times, limit=stationary(rates) if knows_limit else None)
    assert course.method == method
    for time, point in zip(times, course.point, strict=True):
        assert point == pytest.approx(units_at(failure, repair, time), rel=1e-8, abs=0)
    pace = (failure[0] + repair[0]) * times[2:]
    first_down = course.mean[2:, rates.shape[0] // 2 :].sum(axis=1)
    assert first_down == pytest.approx(1e-7 / (1 + 1e-7) * (1 + np.expm1(-pace) / pace), rel=1e-8, abs=0)


@pytest.mark.parametrize("width", [1, 1e6], ids=["factored", "iterated"])
def test_a_large_stiff_chain(width, monkeypatch):
    monkeypatch.setattr(krylov, "_width", lambda _: width)
    repair = np.geomspace(100, 1e-4, 9)
    failure, times = 0.2 * repair, np.array([3e4, 0, 2.0, 5e3])
    point, mean = krylov.stiff_course(units(failure, repair), np.eye(512)[0], times, np.eye(512))
    expected = np.array([units_at(failure, repair, time) for time in times])
    assert np.abs(point - expected).sum(axis=1).max() < krylov.TOLERANCE
    assert mean[0, 1::2].sum() == pytest.approx((1 + np.expm1(-3.6) / 3.6) / 6, abs=krylov.TOLERANCE)
