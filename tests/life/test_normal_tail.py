"""The normal distribution, cut off at age zero, wherever a distribution is taken."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import maintopt
from maintopt.errors import InputError
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.maximum import fit_law
from maintopt.life.laws import Normal
from tests.life.fitting.draws import highest
from tests.study.fit.logs import mapping, table


def truncated(shape, scale):
    return stats.truncnorm(-1 / shape, np.inf, scale, shape * scale)


@pytest.mark.parametrize("shape", [0.02, 0.25, 1])
def test_it_equals_scipys_truncated_normal(shape):
    life, other = Normal(shape, 800), truncated(shape, 800)
    shares = np.array([1e-7, 1e-3, 0.5, 0.99])
    ages = other.ppf(shares)
    assert life.quantile(shares) == approx(ages, rel=1e-7)
    assert life.failure_probability(ages) == approx(shares, rel=1e-7)
    assert life.hazard(ages) == approx(other.pdf(ages) / other.sf(ages), rel=1e-9)
    assert (life.mean(), life.variance()) == approx((other.mean(), other.var()), rel=1e-9)
    beyond = integrate.quad(other.sf, ages[2], ages[3] * 4, points=[ages[3]])[0]
    assert life.mean_remaining_life(ages[2]) == approx(beyond / 0.5)
    worn = np.geomspace(1e-30, 1e5, 40)
    assert life.cumulative_hazard(life.age_at_hazard(worn)) == approx(worn, rel=1e-8, abs=0)
    assert life.survival([0, np.inf]).tolist() == [1, 0] and life.quantile([0, 1]).tolist() == [0, np.inf]


def test_a_complete_sample_gives_the_textbooks_mean_and_standard_deviation():
    times = [18, 29, 33, 42, 46, 52, 54, 68, 69, 84, 93, 99, 105, 128, 173]
    (fit,) = maintopt.fit_life(times, law="normal").to_dict()["fits"]
    assert (fit["mean_life"], fit["standard_deviation"]) == approx((np.mean(times), np.std(times)), rel=1e-6)


def test_suspensions_ranges_and_left_truncation_give_the_peak_of_scipys_likelihood():
    lower = np.array([70.0, 95, 120, 88, 0, 100, 130, 60, 150])
    upper = np.array([70, 95, 120, np.inf, 65, 125, np.inf, 60, 150])
    entry = np.array([0.0, 40, 90, 0, 0, 50, 0, 0, 100])

    def height(shape, scale):
        law = truncated(shape, scale)
        within = np.where(lower == upper, law.pdf(lower), law.sf(lower) - law.sf(upper))
        return np.log(within / law.sf(entry)).sum()

    fit, (peak, where) = fit_law(Lives(lower, upper, entry, np.ones(9)), "normal"), highest(height, [0.4, 90])
    assert [fit.log_likelihood, fit.shape, fit.scale] == approx([peak, *where], rel=1e-5)


def test_it_is_ranked_only_by_name_and_refused_where_there_is_no_bell(tmp_path):
    file = tmp_path / table(tmp_path, "lives.csv", "time", [[1], [3], [9], [30], [200], [900]])
    assert "normal" not in maintopt.fit_history(file).to_frame().law.tolist()
    with pytest.raises(InputError, match="no shape for the normal"):
        maintopt.fit_history(file, law="normal")


def case(folder, **life):
    work = {"duration": 0.001, "name": "work"}
    return mapping(
        folder,
        assets=[{"id": "a", "law": "normal", **life}],
        tasks=[{**work, "cost": 1}],
        repairs=[{**work, "cost": 5}],
        policies=[{"name": "by age", "cycle": ["work"]}],
        plan={"objective": "cost"},
    )


@pytest.mark.parametrize("shape", [0.1, 0.6])
def test_a_plan_and_the_closed_form_find_the_best_age(tmp_path, shape):
    law = truncated(shape, 1000)
    best = optimize.minimize_scalar(
        lambda age: (1 + 4 * law.cdf(age)) / integrate.fixed_quad(law.sf, 0, age, n=60)[0], bounds=(200, 1500)
    )
    (row,) = maintopt.plan(case(tmp_path, shape=shape, mean_life=law.mean())).to_dict()["steps"][0]["assets"]
    assert (row["interval"], row["spend"]) == approx((best.x, 8760 * best.fun), rel=3e-3)
    assert maintopt.replacement_age(Normal(shape, 1000), 1, 5) == approx(best.x, rel=1e-5)


def test_a_standard_deviation_given_as_the_shape_is_named(tmp_path):
    with pytest.raises(InputError, match="standard deviation over its mean"):
        maintopt.plan(case(tmp_path, shape=100, mean_life=1000))
    with pytest.raises(InputError, match="standard deviation over its mean"):
        Normal(1000, 100)


def test_a_state_graph_takes_it(tmp_path):
    path = mapping(
        tmp_path,
        states=[{"name": "up", "up": True}, {"name": "down", "up": False}],
        transitions=[
            {"from": "up", "to": "down", "after": {"law": "normal", "shape": 1, "scale": 100}},
            {"from": "up", "to": "down", "after": 150},
            {"from": "down", "to": "up", "after": 10},
        ],
    )
    up = integrate.quad(truncated(1, 100).sf, 0, 150)[0]
    assert maintopt.solve_model(path).to_dict()["availability"] == approx(up / (up + 10))
