import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from maintopt.system.lives import LawLife, LinearHazardLife
from maintopt.system.redundancy import life_of
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.structure import Machine
from tests.system.oracle import NamedChain, group, series, simulated_lives, unit, weibull


def chances(top, time):
    return [float(values[0]) for values in life_of(top).at(np.array([float(time)]))]


@pytest.mark.parametrize("rate", [1e-9, 0.002, 50.0])
@pytest.mark.parametrize("spares", [0, 1, 5, 60, 500])
def test_hot_spares_give_the_harmonic_mean_and_variance(spares, rate):
    counts = range(1, spares + 2)
    expected = sum(1 / n for n in counts) / rate, sum(1 / n**2 for n in counts) / rate**2
    life = life_of(group(unit(rate, quantity=spares + 1)))
    assert life.moments == pytest.approx(expected, rel=1e-10, abs=0)
    median = -math.log(1 - 0.5 ** (1 / (spares + 1))) / rate
    assert life.quantile(0.5)[0] == pytest.approx(median, rel=1e-9, abs=0)


def test_four_of_six_in_warm_standby():
    top = group(unit(2e-6, quantity=6), needed=4, standby_factor=0.1)
    assert chances(top, 131_400)[0] == pytest.approx(0.904963, abs=5e-7)


@pytest.mark.parametrize(("factor", "expected"), [(1.0, 0.600424), (0.0, 0.821186)])
def test_a_weibull_pair(factor, expected):
    top = group(weibull(1.5, 1000, quantity=2), standby_factor=factor)
    assert chances(top, 1000)[0] == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "shape", "law"),
    [
        ("weibull", 0.5, stats.weibull_min(0.5, scale=700)),
        ("weibull", 6.0, stats.weibull_min(6.0, scale=700)),
        ("lognormal", 1.2, stats.lognorm(1.2, scale=700)),
        ("gamma", 2.5, stats.gamma(2.5, scale=700)),
    ],
)
def test_cold_standby_of_any_law_equals_the_convolution_integral(name, shape, law):
    other, time = stats.weibull_min(1.5, scale=1000), 1500
    top = group(Machine("first", LawLife(name, shape, 700)), weibull(1.5, 1000), standby_factor=0.0)
    down, frequency = (
        integrate.quad(lambda t, part=part: other.pdf(t) * part(time - t), 0, time, epsabs=1e-13)[0]
        for part in (law.cdf, law.pdf)
    )
    assert chances(top, time) == pytest.approx([1 - down, down, frequency], rel=1e-7)
    assert life_of(top).moments == pytest.approx(
        (law.mean() + other.mean(), law.var() + other.var()), rel=1e-7
    )


def test_many_cold_spares_add_their_means_and_variances():
    law, life = (
        stats.weibull_min(0.8, scale=50),
        life_of(group(weibull(0.8, 50, quantity=12), standby_factor=0.0)),
    )
    assert life.moments == pytest.approx((12 * law.mean(), 12 * law.var()), rel=1e-7)
    erlang = life_of(group(unit(0.01, quantity=5000), needed=4, standby_factor=0.0))
    assert erlang.moments == pytest.approx((4997 / 0.04, 4997 / 0.04**2))


def test_tiny_failure_probabilities_keep_their_digits():
    hot, cold, warm = (group(unit(1e-6, quantity=4), standby_factor=factor) for factor in (1.0, 0.0, 0.5))
    assert chances(hot, 1)[1] == pytest.approx(1e-24, rel=1e-5, abs=0)
    assert chances(cold, 1)[1] == pytest.approx(1e-24 / 24, rel=1e-5, abs=0)
    assert chances(warm, 1)[1] == pytest.approx(1e-24 * 2.5 * 2 * 1.5 / 24, rel=1e-5, abs=0)
    pair = group(weibull(2, 1e6, quantity=2), standby_factor=0.0)
    assert chances(pair, 1)[1] == pytest.approx(1e-24 / 6, rel=1e-5, abs=0)


def test_an_imperfect_switch_meets_the_textbook_formula():
    top = group(unit(0.002, quantity=2), standby_factor=0.0, switch=0.9)
    assert chances(top, 400)[0] == pytest.approx(math.exp(-0.8) * (1 + 0.9 * 0.8), rel=1e-12)
    assert life_of(top).moments[0] == pytest.approx(1.9 / 0.002, rel=1e-12)


UNLIKE = weibull(1.5, 1000), weibull(0.8, 400), weibull(3, 1500)


@pytest.mark.parametrize(
    "top",
    [
        group(*UNLIKE, needed=2),
        group(*UNLIKE, switch=0.8),
        group(*UNLIKE, weibull(2, 900), needed=2, switch=0.8),
        group(weibull(2, 900, quantity=5), needed=2, switch=0.7),
        group(*UNLIKE, standby_factor=0.0, switch=0.8),
        group(weibull(2, 900, quantity=6), needed=3, standby_factor=0.0, switch=0.9),
    ],
)
def test_ageing_spares_agree_with_simulation(top):
    lives, life = simulated_lives(top, 200_000), life_of(top)
    assert life.moments[0] == pytest.approx(lives.mean(), abs=4 * lives.std() / math.sqrt(len(lives)))
    assert life.moments[1] == pytest.approx(lives.var(), rel=0.02)
    shares = [0.1, 0.5, 0.9]
    assert [(lives < time).mean() for time in life.quantile(shares)] == pytest.approx(shares, abs=0.004)
    time = life.moments[0]
    up, down, frequency = life.at(time * np.array([1 - 1e-4, 1, 1 + 1e-4]))
    assert up + down == pytest.approx(1, abs=1e-9)
    assert frequency[1] == pytest.approx((up[0] - up[2]) / (2e-4 * time), rel=1e-5)


def test_a_failure_flow_that_rises_straight_is_a_weibull_law_of_shape_two():
    frequency = Machine("flow", LinearHazardLife((0.0, 1e5), (0.0, 2e5 / 1000**2)), quantity=3)
    for factor in (1.0, 0.0):
        ours, known = (
            group(m, needed=2, standby_factor=factor) for m in (frequency, weibull(2, 1000, quantity=3))
        )
        assert life_of(ours).moments == pytest.approx(life_of(known).moments, rel=1e-7)
        assert chances(ours, 800) == pytest.approx(chances(known, 800), rel=1e-7)


def test_a_failure_flow_with_a_step():
    top = group(Machine("flow", LinearHazardLife((100.0, 100.0), (0.0, 0.01)), quantity=2))
    assert life_of(top).moments == pytest.approx((100 + 150, 1.25 / 0.01**2), rel=1e-9)


def test_blocks_nest_in_series_and_parallel():
    branch = series(weibull(2, 1000), unit(1e-4), quantity=2)
    top = series(group(branch), group(unit(3e-4, quantity=2), standby_factor=0.0))
    one = math.exp(-(0.6**2) - 0.06)
    assert chances(top, 600)[0] == pytest.approx((1 - (1 - one) ** 2) * math.exp(-0.18) * 1.18, rel=1e-12)


def test_idle_branches_equal_the_chain_of_named_units():
    top = group(series(unit(0.01), unit(0.003), quantity=3), unit(0.02), needed=2, standby_factor=0.2)
    mean, variance, reliability, _ = NamedChain(top).life(90)
    assert (*life_of(top).moments, chances(top, 90)[0]) == pytest.approx(
        (mean, variance, reliability), rel=1e-9
    )


def test_a_repaired_pair_that_lives_for_ages():
    fail, mend = 1e-7, 1.0
    life = life_of(group(unit(fail, 1 / mend, 2)))
    mean = (3 * fail + mend) / (2 * fail**2)
    assert life.moments[0] == pytest.approx(mean, rel=1e-12)
    assert life.quantile(0.5)[0] == pytest.approx(mean * math.log(2), rel=1e-9)
    assert life.at(np.array([1e4])).down[0] == pytest.approx((1e4 - 1) / mean, rel=1e-6, abs=0)


def test_a_long_chain_equals_the_matrix_exponential():
    count = 320
    inner = np.diag(0.01 * np.arange(count, 1, -1), 1) + np.diag(np.full(count - 1, 0.1), -1)
    inner -= np.diag(inner.sum(axis=1) + 0.01 * (np.arange(count) == count - 1))
    times = np.array([400.0, 2000.0, 300_000.0])
    expected = [linalg.expm(inner * time)[0].sum() for time in times]
    assert life_of(group(unit(0.01, 10, count), crews=1)).at(times).up == pytest.approx(expected, rel=1e-8)


def test_what_has_no_exact_method_is_refused_with_a_way_out():
    pair = group(weibull(2, 100, quantity=2))
    with pytest.raises(NoMethod, match="as hot and as cold"):
        life_of(replace(pair, standby_factor=0.5))
    with pytest.raises(NoMethod, match="Leave the repair out"):
        life_of(group(weibull(2, 100, 10, 2)))
    with pytest.raises(TooLarge, match="at most 100 cold spares"):
        life_of(group(weibull(2, 100, quantity=102), standby_factor=0.0))
    with pytest.raises(TooLarge, match="256 combinations"):
        life_of(group(*(weibull(2, 100 + n) for n in range(9)), switch=0.9))
