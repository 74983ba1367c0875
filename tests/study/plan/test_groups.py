"""Groups with hidden failures, against closed forms and against their channels followed hour by hour."""

import numpy as np
import pytest

import maintopt
from tests.study.cases import case_of

YEAR = 8760


def channels(intervals, needed=1, target=0.5, common_cause=0, tasks=({},), lives=None, **asset):
    """Channels that are tested and repaired in no time."""
    ids = [f"c{at}" for at in range(len(intervals))]
    names = [f"test {at}" for at in range(len(tasks))]
    return {
        "assets": [
            {"id": name, "mean_life": life, "hidden_share": 1, **asset}
            for name, life in zip(ids, lives or [200_000] * len(ids), strict=True)
        ],
        "tasks": [
            {"name": n, "duration": 0, "cost": 500, **task} for n, task in zip(names, tasks, strict=True)
        ],
        "repairs": [{"name": "exchange", "duration": 0, "cost": 2000}],
        "policies": [
            {"name": "test", "applies_to": name, "cycle": names, "interval": interval}
            for name, interval in zip(ids, intervals, strict=True)
        ],
        "groups": [
            {
                "name": "trip",
                "assets": ids,
                "needed": needed,
                "min_availability": target,
                "common_cause": common_cause,
            }
        ],
        "plan": {"objective": "cost"},
    }


def rated(data):
    result = maintopt.plan(case_of(data))
    return 1 - result.steps[0].limits[0].used, " ".join(result.method())


def too_few(down, needed):
    """The mean, over moments, of the chance that fewer than `needed` of these channels work."""
    working = np.ones((1, len(down[0])))
    for each in down:
        working = np.vstack([working * each, 0 * each]) + np.vstack([0 * each, working * (1 - each)])
    return working[:needed].sum(axis=0).mean()


def moments(span):
    return (np.arange(120_000) + 0.5) * span / 120_000


@pytest.mark.parametrize(
    ("size", "needed", "common_cause", "expected", "digits"),
    [
        (2, 1, 0, 6.19e-4, 3),
        (3, 2, 0, 1.82e-3, 3),
        (3, 1, 0, 1.99e-5, 3),
        (2, 1, 0.02, 1.03226e-3, 6),
        (2, 1, 0.1, 2.68810e-3, 6),
    ],
)
def test_channels_tested_together_once_a_year(size, needed, common_cause, expected, digits):
    down, method = rated(channels([YEAR] * size, needed, common_cause=common_cause))
    assert float(f"{down:.{digits}g}") == expected
    assert "on the same dates, exactly" in method


@pytest.mark.parametrize("seed", range(6))
def test_unlike_channels_on_any_dates_do_no_worse_than_their_rating(seed):
    rng = np.random.default_rng(seed)
    size, shape = 2 + seed % 2, [1, 0.7, 3][seed % 3]
    intervals, lives = (YEAR / rng.integers(1, 4, size)).tolist(), rng.uniform(3e4, 3e5, size).tolist()
    down, method = rated(channels(intervals, size - 1, lives=lives, shape=shape))
    laws = [maintopt.Weibull(shape, life / maintopt.Weibull(shape, 1).mean()) for life in lives]

    def on_dates(shifts):
        each = zip(laws, intervals, shifts, strict=True)
        return too_few(
            [law.failure_probability((moments(YEAR) + by) % every) for law, every, by in each], size - 1
        )

    assert (
        max(on_dates(rng.uniform(0, YEAR, size)), on_dates([0] * size)) <= down < 2.5 * on_dates([0] * size)
    )
    assert "safe side" in method


@pytest.mark.parametrize(("shape", "hidden"), [(3, 1), (0.7, 1), (1, 0.3), (2.5, 0.5)])
def test_ageing_channels_and_failures_that_are_partly_evident(shape, hidden):
    down, _ = rated(channels([YEAR] * 2, shape=shape, hidden_share=hidden))
    law = maintopt.Weibull(shape, 2e5 / maintopt.Weibull(shape, 1).mean())
    exact = too_few([-np.expm1(-hidden * law.cumulative_hazard(moments(YEAR)))] * 2, 1)
    assert exact * (1 - 1e-7) <= down <= exact * (1 + (1e-7 if hidden == 1 else 0.02))


def test_partial_tests_between_full_ones():
    partial = {"detection": 0.6, "renewal": 0}
    down, _ = rated(channels([2000] * 2, tasks=(partial, partial, {})))
    sound, course = 1.0, []
    for _ in range(3):
        course.append(1 - sound * np.exp(-moments(2000) / 2e5))
        sound = 1 - 0.4 * (1 - sound * np.exp(-0.01))
    assert 1 <= down / too_few([np.concatenate(course)] * 2, 1) < 1.005


def test_ageing_channels_that_only_repairs_renew_are_rated_on_the_safe_side():
    down, method = rated(channels([YEAR] * 2, tasks=({"renewal": 0},), shape=3))
    law, ages = maintopt.Weibull(3, 2e5 / maintopt.Weibull(3, 1).mean()), YEAR * np.arange(90.0)[:, None]
    course = 1 - law.survival(ages + moments(YEAR)[50::100]).sum(axis=0) / law.survival(ages).sum()
    assert 1 <= down / too_few([course] * 2, 1) < 1.55
    assert "safe side" in method


def test_evident_failures_are_independent_but_for_a_common_cause():
    data = channels([YEAR] * 2, hidden_share=0)
    data["repairs"][0]["duration"] = 2000
    assert rated(data)[0] == pytest.approx((1 / 101) ** 2, rel=1e-9)
    data["groups"][0]["common_cause"] = 0.1
    assert rated(data)[0] == pytest.approx(0.1 / 101 + (0.9 / 101) ** 2, rel=0.01)


@pytest.mark.parametrize("common_cause", [0, 0.05])
def test_like_channels_get_one_interval_the_longest_that_meets_the_target(common_cause):
    (step,) = maintopt.plan(case_of(channels(["optimal"] * 2, 1, 0.999, common_cause))).steps
    (interval,) = {row.interval for row in step.rows}
    hazard = moments(interval) / 2e5
    down = 1 - np.exp(-common_cause * hazard) * (1 - np.expm1(-(1 - common_cause) * hazard) ** 2)
    assert 0.9995e-3 < down.mean() <= 1e-3
    assert step.bound < step.objective


def test_very_unlike_channels_meet_a_target_of_two_out_of_three():
    lives = [1e5, 1e5, 1e7]
    (step,) = maintopt.plan(case_of(channels(["optimal"] * 3, 2, 0.999, lives=lives))).steps
    down = [-np.expm1(-moments(row.interval) / life) for row, life in zip(step.rows, lives, strict=True)]
    assert 0.99e-3 < too_few(down, 2) <= 1e-3


@pytest.mark.parametrize(("shape", "scale", "hidden"), [(0.5, 2000, 0.05), (0.4, 300, 0.02), (2, 3000, 0.1)])
def test_a_fixed_rhythm_whose_evident_failures_renew_between_tests(shape, scale, hidden):
    """Under a falling hazard each such repair raises the risk, up to the first failure that stays hidden."""
    rng, ends, going = np.random.default_rng(1), np.zeros(200_000), np.ones(200_000, dtype=bool)
    while going.any():
        ends[going] += scale * rng.weibull(shape, going.sum())
        going &= (ends < 4000) & (rng.random(len(ends)) >= hidden)
    course = np.searchsorted(np.sort(ends), moments(4000)) / len(ends)
    life = maintopt.Weibull(shape, scale).mean()
    data = channels([4000] * 3, lives=[life] * 3, shape=shape, hidden_share=hidden)
    data["policies"] = [policy | {"rhythm": "fixed"} for policy in data["policies"]]
    assert 1 <= rated(data)[0] / too_few([course] * 3, 1) < 2
