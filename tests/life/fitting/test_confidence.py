import numpy as np
import pytest
from pytest import approx

from maintopt.life.fitting.confidence import likelihood_limits, plausible_laws, wald_limits
from maintopt.life.fitting.maximum import fit_law
from tests.life.fitting.draws import drawn, highest, log_likelihood


@pytest.mark.parametrize("law", ["weibull", "lognormal", "gamma"])
def test_at_each_limit_the_likelihood_has_fallen_by_half_of_chi_squared(law):
    lives = drawn(np.random.default_rng(1), law, 1.2, 120, late=True, ranged=True)
    fit = fit_law(lives, law)
    limits = likelihood_limits(fit)
    peaks = [
        highest(lambda x, at=at: log_likelihood(lives, law, at, x), [fit.scale]) for at in limits["shape"]
    ]
    peaks += [
        highest(lambda x, at=at: log_likelihood(lives, law, x, at), [fit.shape]) for at in limits["scale"]
    ]
    assert [2 * (fit.log_likelihood - peak) for peak, _ in peaks] == approx([3.8415] * 4, abs=1e-3)


@pytest.mark.parametrize(("late", "limits_of"), [(False, likelihood_limits), (True, wald_limits)])
def test_95_per_cent_limits_cover_about_95_per_cent(late, limits_of):
    rng, covered = np.random.default_rng(2), []
    for _ in range(400):
        limits = limits_of(fit_law(drawn(rng, "weibull", 2, 50, late=late), "weibull"))
        covered.append(
            [limits[name][0] < true < limits[name][1] for name, true in (("shape", 2), ("scale", 100))]
        )
    assert np.mean(covered, axis=0) == approx([0.95, 0.95], abs=0.025)


def test_with_many_failures_the_two_methods_agree():
    fit = fit_law(drawn(np.random.default_rng(3), "weibull", 2, 3500), "weibull")
    ratio, wald = likelihood_limits(fit), wald_limits(fit)
    assert [*ratio["shape"], *ratio["scale"]] == approx([*wald["shape"], *wald["scale"]], rel=5e-4)


def test_plausible_laws_lie_on_the_edge_of_the_likelihood():
    lives = drawn(np.random.default_rng(4), "weibull", 2, 15)
    fit = fit_law(lives, "weibull")
    edge = plausible_laws(fit)
    heights = [log_likelihood(lives, "weibull", *both) for both in zip(edge.shape, edge.scale, strict=True)]
    assert heights == approx([fit.log_likelihood - 1.92073] * len(heights), abs=1e-4)
    assert (edge.scale.min(), edge.scale.max()) == approx(likelihood_limits(fit)["scale"], rel=5e-3)
