"""The posterior against direct integration, and its likelihood against closed forms."""

import numpy as np
from pytest import approx
from scipy import special, stats

from maintopt.life.fitting.delay_time import CAUGHT, FAILED, LOOKS, SUSPENDED, Spells, log_likelihood
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.posterior import INFORMED_PRIOR, SCALE_PRIOR, SHAPE_PRIOR, Known, posterior
from maintopt.life.laws import make_law

LIFE = stats.weibull_min(2.5, scale=1000)


def chance(length, reach, entry=0.0, looks=(), since=np.inf, window=0.0, sees=0.8):
    waits, none = np.array([[*looks, *[np.inf] * LOOKS][:LOOKS]]), np.full((1, LOOKS), np.inf)
    columns = (np.array([each], dtype=float) for each in (entry, length, reach, 1))
    spells = Spells(*columns, waits, np.full((1, LOOKS), sees), np.array([since]), none)
    return np.exp(
        log_likelihood([spells], make_law("weibull", [2.5], [1000]), np.array([window]), np.ones(1))
    )[0, 0]


def test_an_inspected_life_has_the_chance_of_its_story():
    assert chance(700, FAILED, looks=(100, 400), window=250) == approx(0.2 * LIFE.pdf(700))
    assert chance(700, FAILED, looks=(300,), window=250) == approx(LIFE.pdf(700))
    # Up to 750 the look at 500 could have seen it too. The constant chance of the catch itself is left out.
    between = -np.diff(LIFE.sf([700, 750, 950]))
    assert chance(700, CAUGHT, looks=(200,), window=250) == approx(between @ [0.2, 1])
    assert chance(700, SUSPENDED, looks=(200,), window=250) == approx(0.2 * between[0] + LIFE.sf(750))


def test_a_part_of_unknown_age_has_the_remaining_life_of_a_renewal_process():
    assert chance(400, FAILED, entry=np.nan) == approx(LIFE.sf(400) / LIFE.mean(), rel=0.01)
    rng = np.random.default_rng(0)
    for since in (300, 900, 2000):
        ends = LIFE.rvs((40_000, 9), random_state=rng).cumsum(axis=1)
        lasts = np.where(ends > since, ends, np.inf).min(axis=1) > since + 400
        assert chance(400, SUSPENDED, entry=np.nan, since=since) == approx(lasts.mean(), rel=0.03)


def test_the_draws_match_a_posterior_on_a_grid():
    time, failed = np.array([3000, 5200, 7000, 8000.0]), np.array([1, 1, 1, 0])
    count = np.array([1, 1, 2, 30])
    shape, scale = np.meshgrid(np.geomspace(0.4, 10, 120), np.geomspace(1e3, 1e8, 600))
    life = stats.weibull_min(shape[..., None], scale=scale[..., None])
    logs = np.where(failed, life.logpdf(time), life.logsf(time)) @ count
    logs += stats.logistic.logpdf(np.log(scale), np.log(SCALE_PRIOR[0]), SCALE_PRIOR[1])
    logs += np.log(sum(p * stats.logistic.pdf(np.log(shape), np.log(at), s) for p, at, s in SHAPE_PRIOR))
    weight, found = special.softmax(logs), posterior(Spells.of(Lives.of(time, failed, 0, count)), Known()).law
    for exact, drawn in ((np.log(shape), np.log(found.shape)), (np.log(scale), np.log(found.scale))):
        mean = (weight * exact).sum()
        spread = np.sqrt((weight * (exact - mean) ** 2).sum())
        assert (drawn.mean(), drawn.std()) == approx((mean, spread), abs=0.12 * spread)


def test_a_quiet_log_leaves_steep_wear_out_possible_just_past_todays_interval():
    shape, scale = np.meshgrid(np.geomspace(0.4, 10, 120), np.geomspace(1e3, 1e8, 600))
    share, times, spread = INFORMED_PRIOR
    weight = (1 - share) * stats.logistic.pdf(np.log(scale), np.log(SCALE_PRIOR[0]), SCALE_PRIOR[1])
    weight += share * stats.logistic.pdf(np.log(scale), np.log(times * 1000), spread)
    weight *= sum(p * stats.logistic.pdf(np.log(shape), np.log(at), s) for p, at, s in SHAPE_PRIOR)
    weight *= np.exp(-40 * (1000 / scale) ** shape)
    exact = np.average(-np.expm1(-((2000 / scale) ** shape)), weights=weight)
    quiet = Spells.of(Lives.of([1000.0], [0], 0, [40]))
    told, untold = (
        posterior(quiet, Known(renewed_every=every)).law.failure_probability(2000).mean()
        for every in (1000, None)
    )
    assert told == approx(exact, rel=0.15) and told > untold


def test_merging_like_spells_hardly_moves_the_likelihood():
    rng, size = np.random.default_rng(0), 3000
    length, reach = rng.normal(800, 40, size), rng.choice([FAILED, CAUGHT, *[SUSPENDED] * 30], size)
    looks, none = np.c_[length / 2, np.full((size, LOOKS - 1), np.inf)], np.full((size, LOOKS), np.inf)
    entry, since = rng.choice([0, np.nan], size), np.full(size, 300.0)
    spells = Spells(entry, length, reach, np.ones(size), looks, np.full((size, LOOKS), 0.8), since, none)
    laws, window = make_law("weibull", [1, 2.5, 6], [14_000, 2700, 1400]), np.array([100, 600, 600.0])
    few, whole = (
        log_likelihood(list(each.lots(3)), laws, window, np.ones(1)) for each in (spells.merged(), spells)
    )
    assert len(spells.merged()) < 150 and spells.merged().count.sum() == size
    assert few == approx(whole, abs=0.5)


def test_many_lives_give_the_true_distribution_of_any_kind():
    lives = Lives.of(stats.lognorm.ppf((np.arange(500) + 0.5) / 500, 0.4, scale=90))
    found = posterior(Spells.of(lives), Known("lognormal")).law
    assert (np.median(found.shape), np.median(found.scale)) == approx((0.4, 90), rel=0.01)
    assert np.log(found.scale).std() == approx(0.4 / np.sqrt(500), rel=0.2)
