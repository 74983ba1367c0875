import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from maintopt import fit_life
from maintopt.errors import InputError
from tests.support import pitfall


def figures(fit):
    return {**fit.parameters, "loglik": fit.log_likelihood}


def test_the_only_failure_is_the_longest_time():
    given, right = pitfall("The only failure is the longest time")
    time, event = given["suspensions"] + given["failures"], [0, 0, 0, 0, 1]
    with pytest.raises(InputError, match=r"row 5: .*rises without limit.*Fix the shape"):
        fit_life(time, event)
    fits = [fit_life(time, event, shape=shape) for shape in (2, 20, 200)]
    assert [fit.log_likelihood for fit in fits] == approx(right["profile_loglik_at_shape_2_20_200"], rel=1e-9)
    assert fits[0].parameters["scale"] == approx(right["scale_if_shape_fixed_at_2"], rel=1e-9)


def test_a_fit_with_the_shape_fixed():
    given, right = pitfall("A fit with the shape fixed")
    fit = fit_life(given["failures"], shape=given["fixed_shape"])
    assert fit.parameters == approx({"shape": 4, "scale": right["scale_mle"]}, rel=1e-9)
    assert fit.entry.rank_regression.scale == approx(right["scale_rank_regression_benard"], rel=1e-9)
    assert list(fit.limits) == ["scale"]


def test_confidence_limits_from_three_failures():
    given, right = pitfall("Confidence limits from three failures")
    fit = fit_life([*given["failures"], 3000], [1, 1, 1, 0], count=[1, 1, 1, 4])
    entry = fit.to_dict()["fits"][0]
    assert figures(fit) == approx({key: right[key] for key in ("shape", "scale", "loglik")}, rel=1e-7)
    for name in ("shape", "scale"):
        assert entry["wald_limits"][name] == approx(right[f"{name}_ci95_log_wald"], rel=1e-6)
    assert entry["limits"]["method"] == "likelihood ratio" and entry["limits"]["scale"][0] > 0
    assert "too few to trust" in str(fit.warnings[0])


def test_left_censoring_with_late_entry():
    given, right = pitfall("Left censoring with late entry")
    upper = [np.nan] * 4 + given["found_failed_by"]
    fit = fit_life([*given["failures"], 0, 0, 0], entry=given["all_entered_at_age"], upper=upper)
    assert figures(fit) == approx(right, rel=1e-7)


def test_a_life_of_zero():
    given, right = pitfall("A life of zero")
    with pytest.raises(InputError, match=r"row 1, .*age zero"):
        fit_life(given["failures"])
    assert figures(fit_life(given["failures"][1:])) == approx(right["if_zero_dropped"], rel=1e-7)
    ranged = fit_life(given["failures"], upper=[1] + [np.nan] * 4)
    assert figures(ranged) == approx(right["if_zero_means_failed_before_1"], rel=1e-7)


def test_remaining_life_far_in_the_tail():
    given, right = pitfall("Remaining life far in the tail")
    fit = fit_life([given["scale"]], shape=given["shape"])
    by_age = pd.DataFrame(right["by_age"])
    assert fit.mean_remaining_life(given["ages"]) == approx(by_age.mean_remaining_life.values, rel=1e-8)
    assert fit.conditional_survival(100, given["ages"]) == approx(
        by_age.survive_next_100.values, rel=1e-8, abs=0
    )


def test_columns_of_a_data_frame_serve_as_they_are():
    table = pd.DataFrame({"time": [4, 9, 15, 22], "failed": [True, True, False, True]}, index=[7, 3, 9, 1])
    fit = fit_life(table.time, table.failed, law="exponential")
    assert fit.to_frame().scale.item() == approx(50 / 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": []}, "time is empty"),
        ({"time": [1, np.nan, -3]}, r'row 2, column "time".*Rows 2, 3'),
        ({"time": [1, 2], "event": [1, 2]}, r'row 2, column "event"'),
        ({"time": [1, 2], "event": [1]}, "1 values and time has 2"),
        ({"time": [1, 2], "entry": [0, 5]}, r'row 2, column "entry"'),
        ({"time": [4, 2], "upper": [3, 5]}, r"row 1.*ends before it starts"),
        ({"time": [1, 2], "count": [1, 0.5]}, "whole"),
        ({"time": [300, 600], "event": [0, 0]}, r"mean life is above 300\.4"),
        ({"time": ["a"]}, "numbers only"),
        ({"time": [1, 2], "law": "weibul"}, 'Did you mean "weibull"'),
        ({"time": [1, 2], "shape": -1}, "above zero"),
    ],
)
def test_bad_input_is_refused_with_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_life(**arguments)


@pytest.mark.parametrize("law", ["weibull", "lognormal", "gamma", "exponential"])
def test_extreme_lives_give_a_fit_within_its_limits_or_a_refusal(law):
    rng, fitted = np.random.default_rng(1), 0
    for shape in [0.1, 1, 300] * 4:
        time = 10 ** rng.uniform(-8, 10) * rng.weibull(shape, 6)
        upper = np.where(rng.random(6) < 0.3, time * 2, np.nan)
        try:
            fit = fit_life(
                time,
                np.isfinite(upper) | (rng.random(6) < 0.6),
                time * rng.random(6) * (rng.random(6) < 0.4),
                law,
                upper=upper,
            )
        except InputError as error:
            assert "row" in str(error)
        else:
            fitted += 1
            json.dumps(fit.to_dict(), allow_nan=False)
            assert all(low < fit.parameters[name] < high for name, (low, high) in fit.limits.items())
    assert fitted >= 6
