import numpy as np
import pytest
from scipy import integrate, optimize

from maintopt.errors import InputError
from maintopt.life.laws import Exponential, Gamma, Lognormal, Weibull
from maintopt.strategy import closed_forms
from maintopt.strategy.batches import Batches
from maintopt.strategy.closed_forms import replacement_age
from maintopt.strategy.curves import Allowed
from maintopt.strategy.near_best import near_best
from maintopt.strategy.optimise import best_intervals
from tests.strategy.build import evaluate, random_strategy, strategies
from tests.strategy.kernels.age_based.oracle import scipy_law
from tests.support import pitfall, reference

WEARING = {"shape": 2.5, "scale": 1000}


def one_batch(kernel):
    return Batches([kernel], [np.arange(len(kernel))])


def any_interval(rows):
    return Allowed(np.zeros(rows), np.full(rows, np.inf), np.zeros(rows))


def best(asset, cycle, repair, optimise="availability", low=0.0, high=np.inf, step=0.0, floor=None):
    allowed = Allowed(*(np.array([value], dtype=float) for value in (low, high, step)))
    floor = None if floor is None else np.array([floor])
    return best_intervals(one_batch(strategies(asset, cycle, repair)), allowed, optimise, floor)


def score(strategy, optimise, intervals):
    figures = evaluate(strategies(*strategy, rows=len(intervals)), intervals)
    return figures.cost if optimise == "cost" else figures.down


@pytest.mark.parametrize("optimise", ["availability", "cost"])
@pytest.mark.parametrize("case", reference("strategies.json")["cases"])
def test_reference_intervals(case, optimise):
    found = best(case["asset"], case["cycle"], case["repair"], optimise).interval[0]
    if expected := case.get(f"best_interval_for_{optimise}"):
        assert found == pytest.approx(expected, rel=1e-5)
    else:
        assert not np.isfinite(found)


CLOSED_FORMS = [
    (
        {"scale": 2000, "hidden_share": 1},
        {"duration": 2, "renewal": 0},
        {"duration": 9},
        "availability",
        88.78099,
    ),
    (WEARING, {"duration": 1}, {"duration": 5}, "availability", 493.047),
    (WEARING, {"cost": 1}, {"cost": 5}, "cost", 493.047),
    (WEARING, {"duration": 1}, {"duration": 5, "renewal": 0}, "availability", 446.658),
    (WEARING | {"failure_cost": 2}, {"cost": 1}, {"cost": 3, "renewal": 0}, "cost", 446.658),
]


@pytest.mark.parametrize(("asset", "task", "repair", "optimise", "expected"), CLOSED_FORMS)
def test_closed_forms_are_used_and_the_search_agrees(asset, task, repair, optimise, expected, monkeypatch):
    by_formula = best(asset, [task], repair, optimise)
    assert by_formula.by_closed_form[0]
    assert by_formula.interval[0] == pytest.approx(expected, rel=1e-6)
    monkeypatch.setattr(closed_forms, "closed_form", lambda *_: np.nan)
    assert best(asset, [task], repair, optimise).interval == pytest.approx(by_formula.interval, rel=1e-6)


@pytest.mark.parametrize("seed", range(16))
def test_no_interval_of_a_dense_grid_is_better(seed):
    rng = np.random.default_rng(seed)
    strategy = random_strategy(rng, ("weibull", "lognormal") if seed % 4 else ("gamma",))
    if seed % 2:  # a narrow law has many dips
        strategy[0]["shape"] = 0.06 if strategy[0]["law"] == "lognormal" else 18
    optimise = ["availability", "cost"][seed // 2 % 2]
    grid = scipy_law(strategy[0]).mean() * np.geomspace(0.01, 30, 500)
    found = best(*strategy, optimise, low=grid[0], high=grid[-1]).interval
    assert score(strategy, optimise, found)[0] <= score(strategy, optimise, grid).min() * (1 + 1e-11)


@pytest.mark.parametrize("unit", [1e-6, 1 / 8760, 3600.0])
def test_the_time_unit_does_not_matter(unit):
    def found(unit):
        asset = {"shape": 1.7, "scale": 9000 * unit, "hidden_share": 0.3}
        return (
            best(asset, [{"duration": 3 * unit, "renewal": 0.5}], {"duration": 40 * unit}).interval[0] / unit
        )

    assert found(unit) == pytest.approx(found(1), rel=1e-6)


@pytest.mark.parametrize("step", [7, 168, 300, 800, 5000])
def test_a_step_gives_the_best_multiple(step):
    strategy = (WEARING | {"hidden_share": 0.1}, [{"duration": 4}], {"duration": 20})
    multiples = step * np.arange(1.0, 400)
    assert (
        best(*strategy, step=step).interval[0]
        == multiples[score(strategy, "availability", multiples).argmin()]
    )


def test_the_farther_neighbour_wins_where_it_is_better():
    # 493 h is nearer to 340 than to 680, but the curve is steeper on the short side.
    strategy = (WEARING, [{"duration": 1}], {"duration": 5})
    assert score(strategy, "availability", np.array([340.0, 680.0])).argmin() == 1
    assert best(*strategy, step=340).interval[0] == 680


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [({"low": 600}, 600), ({"high": 300}, 300), ({"low": 490, "high": 2000}, 493.047), ({"high": 0.5}, 0.5)],
)
def test_bounds(bounds, expected):
    strategy = (WEARING, [{"duration": 1, "false_alarm": 1e-12}], {"duration": 5})
    assert best(*strategy, **bounds).interval[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "asset",
    [{"shape": 0.8}, {"shape": 1}, {"law": "lognormal", "shape": 1.5}, {"law": "gamma", "shape": 1.1}],
)
def test_never_where_planned_work_cannot_pay(asset):
    strategy = (asset | {"scale": 1000}, [{"duration": 1, "renewal": 0.9}], {"duration": 5})
    assert best(*strategy).interval[0] == np.inf
    assert best(*strategy, high=4000).interval[0] == pytest.approx(4000)


def test_no_best_interval_until_a_bound_or_the_floor_stops_it():
    strategy = (WEARING | {"hidden_share": 0.5}, [{"duration": 1, "cost": 100}], {"duration": 5, "cost": 200})
    unstopped = best(*strategy, "cost")
    assert np.isnan(unstopped.interval[0])
    assert unstopped.runs_off[0] == 1
    assert best(*strategy, "cost", high=9000).interval[0] == 9000
    stopped = best(*strategy, "cost", floor=0.97)
    assert stopped.at_floor[0]
    assert 0.97 <= 1 - score(strategy, "availability", stopped.interval)[0] < 0.97 + 1e-8


def test_a_task_that_takes_no_time_has_no_best_interval():
    assert best(WEARING, [{"cost": 5}], {"duration": 5}).runs_off[0] == -1


@pytest.mark.parametrize("optimise", ["availability", "cost"])
def test_the_range_within_one_per_cent(optimise):
    strategy = (
        WEARING | {"hidden_share": 0.1, "downtime_cost": 50},
        [{"duration": 4, "cost": 90}],
        {"duration": 20},
    )
    found = best(*strategy, optimise)
    low, high = near_best(found, optimise)
    scores = score(strategy, optimise, np.concatenate([low, found.interval, high]))
    assert low < found.interval < high
    assert scores / scores[1] == pytest.approx([1.01, 1, 1.01], rel=1e-5)


def test_the_range_of_never_has_no_end():
    strategy = ({"shape": 1, "scale": 1000}, [{"duration": 1}], {"duration": 5})
    low, high = near_best(best(*strategy), "availability")
    down = score(strategy, "availability", np.array([low[0], np.inf]))
    assert (down[0] / down[1], high[0]) == pytest.approx((1.01, np.inf), rel=1e-5)


def test_assets_with_no_replacement_age_beside_one_that_has():
    given, expected = pitfall("Assets with no best replacement age, beside one that has")
    ages = replacement_age(Weibull(given["shapes"], given["scale"]), given["cost_pm"], given["cost_failure"])
    assert ages == pytest.approx([asset["interval"] or np.inf for asset in expected["assets"]], rel=1e-9)
    asset = {"shape": given["shapes"], "scale": given["scale"], "hours_per_year": 1}
    rates = evaluate(
        strategies(asset, [{"cost": given["cost_pm"]}], {"cost": given["cost_failure"]}, rows=3), ages
    ).spend
    assert rates == pytest.approx([asset["cost_rate"] for asset in expected["assets"]], rel=1e-9)
    assert rates.sum() == pytest.approx(expected["fleet_cost_rate"], rel=1e-9)


@pytest.mark.parametrize(
    ("kind", "shape", "failure"),
    [
        (Weibull, 1.2, 3),
        (Weibull, 1.02, 40),
        (Weibull, 20, 1.01),
        (Weibull, 3, 1e6),
        (Gamma, 3, 8),
        (Lognormal, 0.4, 6),
    ],
)
def test_replacement_ages_solve_the_classical_equation(kind, shape, failure):
    law = scipy_law({"law": kind.name, "shape": shape, "scale": 700})

    def rising(age):
        hazard = np.exp(law.logpdf(age) - law.logsf(age))
        return (
            hazard * integrate.quad(law.sf, 0, age, epsabs=0, epsrel=1e-12)[0]
            - law.cdf(age)
            - 1 / (failure - 1)
        )

    age = replacement_age(kind(shape, 700), 1, failure)
    assert age == pytest.approx(optimize.brentq(rising, age / 1.5, age * 1.5, rtol=1e-13), rel=1e-9)


def test_replacement_never_pays():
    assert replacement_age(Exponential(10), 1, [5, 50]).tolist() == [np.inf, np.inf]
    assert replacement_age(Weibull(3, 10), 5, [5, 1]).tolist() == [np.inf, np.inf]
    assert replacement_age(Gamma(1.2, 10), 1, 5) == np.inf  # the hazard levels off too low
    assert replacement_age(Lognormal(1.5, 10), 1, 5) == np.inf


@pytest.mark.parametrize("costs", [(0, 5), (1, np.nan), (-1, 5), ([1, 2, 3], [5, 6])])
def test_bad_costs_are_refused(costs):
    with pytest.raises(InputError, match="cost"):
        replacement_age(Weibull(2, 10), *costs)
