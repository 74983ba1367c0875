"""The long run of state graphs, against closed forms, quadrature and simulation."""

import copy
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from maintopt.errors import InputError
from maintopt.study.model.run import solve_model
from tests.markov.graphs import age_replacement, graph, random_graph, simulate, two_state, within_error
from tests.support import pitfall


def solve(file, **options):
    return solve_model(file, **options).to_dict()


def by_state(result, key="share"):
    return {state["name"]: state[key] for state in result["states"]}


@pytest.mark.parametrize("seed", range(1, 9))
def test_random_graphs_match_a_simulation(seed):
    file, (early, late) = random_graph(seed, 3 + seed % 4), (150, 750)
    result = solve(file)
    hours, cost, stops = (np.diff(own, axis=-2)[..., 0, :] for own in simulate(file, [early, late], 600)[1:])
    span = late - early
    assert within_error(np.array(list(by_state(result).values())) * span, hours)
    assert within_error(result["cost_rate"] * span, cost)
    assert within_error(result["failure_frequency"] * span, stops)


def test_competing_clocks_match_quadrature():
    laws = [stats.weibull_min(0.7, scale=900), stats.lognorm(0.4, scale=300), stats.gamma(3, scale=150)]
    clocks = [("weibull", 0.7, 900), ("lognormal", 0.4, 300), ("gamma", 3, 150)]
    exits = [("w", law, {"law": law, "shape": shape, "scale": scale}) for law, shape, scale in clocks]
    result = solve(
        graph(
            ["w"],
            *exits,
            ("w", "fixed", 400),
            *((to, "w", 1) for to in [*dict.fromkeys(c[0] for c in clocks), "fixed"]),
        )
    )

    def lasting(time):
        return math.prod(law.sf(time) for law in laws)

    won = [
        integrate.quad(lambda t, law=law: lasting(t) * law.pdf(t) / law.sf(t), 0, 400, epsrel=1e-11)[0]
        for law in laws
    ]
    chances = [move["probability"] for move in result["embedded_chain"] if move["from"] == "w"]
    assert chances == pytest.approx([*won, lasting(400)], rel=1e-9)
    assert by_state(result, "mean_sojourn")["w"] == pytest.approx(
        integrate.quad(lasting, 0, 400)[0], rel=1e-8
    )


def test_the_faster_exit_is_the_likelier():
    file = graph(["w"], ("w", "a", {"mean": 100}), ("w", "b", {"mean": 900}), ("a", "w", 10), ("b", "w", 50))
    result = solve(file)
    assert by_state(result, "visit_share") == pytest.approx({"w": 0.5, "a": 0.45, "b": 0.05})
    assert result["availability"] == pytest.approx(90 / (90 + 9 + 5))


def test_times_to_failure_and_back():
    file = graph(
        ["new", "worn"],
        ("new", "worn", {"law": "gamma", "shape": 2, "scale": 300}),
        ("worn", "found", {"probability": 0.75, "after": 100}),
        ("worn", "new", {"probability": "rest", "after": 20}),
        ("found", "mending", {"mean": 3}),
        ("mending", "new", {"probability": 0.8, "after": 8}),
        ("mending", "found", {"probability": 0.2, "after": 4}),
    )
    result, up, down = solve(file), (600 + 80) / 0.75, (3 + 7.2) / 0.8
    assert [
        result[key] for key in ("mean_time_to_failure", "mean_up_time", "mean_down_time")
    ] == pytest.approx([up, up, down])
    assert result["failure_frequency"] == pytest.approx(1 / (up + down))
    back = {"new": None, "worn": None, "found": down, "mending": down - 3}
    assert by_state(result, "restoration_time") == pytest.approx(back)


def test_planned_work_is_a_stop_but_no_failure():
    file = age_replacement(500)
    file["states"].append({"name": "warming up"})
    file["transitions"][2]["to"] = "warming up"
    file["transitions"].append({"from": "warming up", "to": "working", "after": 2})
    result, life = solve(file), stats.weibull_min(2.5, scale=1000)
    up, failed = integrate.quad(life.sf, 0, 500)[0], life.cdf(500)
    cycle = up + 5 * failed + 3 * (1 - failed)
    assert list(by_state(result, "kind").values()) == ["working", "repair", "task", "task"]
    assert (result["stop_frequency"], result["failure_frequency"]) == pytest.approx(
        (1 / cycle, failed / cycle)
    )
    assert (result["mean_time_to_failure"], result["restoration_time"]) == pytest.approx(
        (cycle / failed - 5, 5)
    )


def test_a_hidden_failure_found_by_a_task_is_one_failure():
    file = graph(
        ["w"],
        ("w", "hidden", {"rate": 0.01}),
        ("hidden", "check", 30),
        ("check", "repair", 2),
        ("repair", "w", 8),
    )
    file["states"][2]["kind"] = "task"
    result = solve(file)
    assert (result["failure_frequency"], result["restoration_time"]) == pytest.approx((1 / 140, 40))


@pytest.mark.parametrize("rate", [1e-20, 1e-80])
def test_a_rare_failure_keeps_its_digits(rate):
    assert solve(two_state(rate, 1))["unavailability"] == pytest.approx(rate, rel=1e-13, abs=0)


def test_a_rare_win_of_a_clock_keeps_its_digits():
    result = solve(age_replacement(1, shape=5, scale=1e4, service=0, repair=1))
    assert result["unavailability"] == pytest.approx(1e-20, rel=1e-10, abs=0)
    assert result["mean_time_to_failure"] == pytest.approx(1e20, rel=1e-10)


def test_a_chain_with_two_closed_classes():
    given, expected = pitfall("A chain with two closed classes")
    file = graph(given["up_states"], *((a, b, {"rate": rate}) for a, b, rate in given["rates"]))
    from_new = solve_model(file)
    assert by_state(from_new.to_dict()) == pytest.approx({"new": 0, **expected["from_new"]})
    assert "2 closed classes" in from_new.summary()
    assert from_new.to_dict()["mean_up_time"] == pytest.approx(100)
    del file["start"]
    assert solve(file, start="up")["availability"] == pytest.approx(expected["availability_from_up"])
    with pytest.raises(InputError, match=r'No single steady state exists.*"scrapped"'):
        solve(file)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("unit", [1e-6, 8760.0])
def test_the_unit_of_time_and_the_order_of_rows_do_not_matter(seed, unit):
    file = random_graph(seed, 6)
    other = copy.deepcopy(file)
    for row in other["transitions"]:
        after = row["after"]
        row["after"] = {**after, "scale": after["scale"] * unit} if isinstance(after, dict) else after * unit
        row["cost"] *= unit
    other["states"].reverse()
    other["transitions"].reverse()
    first, second = solve(file), solve(other)
    assert sum(by_state(first).values()) == pytest.approx(1, abs=1e-14)
    assert by_state(second) == pytest.approx(by_state(first), rel=1e-9)
    assert second["cost_rate"] == pytest.approx(first["cost_rate"], rel=1e-9)
    assert second["mean_time_to_failure"] == pytest.approx(first["mean_time_to_failure"] * unit, rel=1e-9)


@pytest.mark.parametrize(
    ("file", "goal"),
    [
        (age_replacement(), None),
        (age_replacement(service=0, repair=0, costs=(1, 5)), "cost"),
        (age_replacement(service=0, repair=0, costs=(1, 5)), None),  # availability ties, so cost decides
        (age_replacement(), "cost"),
    ],
)
def test_age_replacement_drawn_as_a_graph(file, goal):
    assert solve(file, optimise=goal)["parameters"]["interval"] == pytest.approx(493.047, abs=5e-4)


@pytest.mark.parametrize(("shape", "scale"), [(1.2, 1e-3), (40, 1e7), (400, 50)])
def test_the_best_age_meets_its_closed_form_at_any_scale(shape, scale):
    def slope(x):
        worn = x**shape
        up = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, worn)
        return shape * worn / x * up + math.expm1(-worn) - 1 / 4

    best = scale * optimize.brentq(slope, 0.5, 30 ** (1 / shape))
    found = solve(age_replacement(shape=shape, scale=scale))["parameters"]["interval"]
    assert found == pytest.approx(best, rel=1e-5)


def test_the_near_best_range_ends_at_one_per_cent():
    result = solve(age_replacement())
    ends = [solve(age_replacement(end))["unavailability"] for end in result["near_best"]["interval"]]
    assert ends == pytest.approx([1.01 * result["unavailability"]] * 2, rel=1e-6)


@pytest.mark.parametrize("shape", [0.8, 1])
def test_without_wear_out_the_best_interval_is_never(shape):
    result = solve_model(age_replacement(shape=shape))
    assert result.to_dict()["parameters"]["interval"] is None
    assert result.to_dict()["unavailability"] == pytest.approx(5 / (5 + 1000 * math.gamma(1 + 1 / shape)))
    assert "never" in result.summary()


@pytest.mark.parametrize(
    ("limits", "best"), [({"min": 600}, 600), ({"max": "2 weeks"}, 336), ({"step": "1 week"}, 504)]
)
def test_limits_on_a_free_time(limits, best):
    assert solve(age_replacement(limits))["parameters"]["interval"] == best


def test_no_best_interval_is_refused_with_its_remedy():
    with pytest.raises(InputError, match=r"No best interval.*shrinks.*min"):
        solve(age_replacement(service=0))
    rounds = {"after": {"mean": "interval"}, "cost": 50}
    hidden = graph(
        ["w"], ("w", "dead", {"rate": 0.01}), ("dead", "w", rounds), parameters={"interval": "optimal"}
    )
    with pytest.raises(InputError, match=r"No best interval.*grows.*max"):
        solve(hidden, optimise="cost")


def test_a_free_time_may_be_the_mean_of_a_random_clock():
    file = age_replacement(repair=50)
    file["transitions"][1]["after"] = {"mean": "interval"}

    def down_per_hour_up(mean):
        up = integrate.quad(lambda t: math.exp(-((t / 1000) ** 2.5) - t / mean), 0, 6000, epsrel=1e-12)[0]
        return (up / mean + 50 * (1 - up / mean)) / up

    best = optimize.minimize_scalar(down_per_hour_up, bounds=(10, 5000)).x
    assert solve(file)["parameters"]["interval"] == pytest.approx(best, rel=1e-5)


def test_two_free_times_match_a_general_optimiser():
    def file(first, second):
        return graph(
            ["new", "used"],
            ("new", "repair", {"shape": 3, "scale": 1000}),
            ("new", "service", "first"),
            ("service", "used", 1),
            ("used", "repair", {"shape": 2, "scale": 600}),
            ("used", "overhaul", "second"),
            ("overhaul", "new", 3),
            ("repair", "new", 20),
            parameters={"first": first, "second": second},
        )

    def unavailability(times):
        lives = stats.weibull_min([3, 2], scale=[1000, 600])
        up = lives.mean() * special.gammainc([1 / 3, 1 / 2], -lives.logsf(times))
        a, b = lives.sf(times)
        down = a + 3 * a * b + 20 * (1 - a * b)
        return down / (down + up[0] + a * up[1])

    best = optimize.minimize(unavailability, [400, 200], method="Nelder-Mead", options={"fatol": 1e-15})
    assert list(solve(file("optimal", "optimal"))["parameters"].values()) == pytest.approx(best.x, rel=1e-5)
