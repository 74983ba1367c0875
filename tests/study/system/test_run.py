import json
import math
import runpy

import numpy as np
import pytest

from maintopt.errors import InputError
from maintopt.report import terminal
from maintopt.report.page import Chart
from maintopt.report.views.system.page import page
from maintopt.study.system.run import solve_station, solve_system
from tests.support import CASES, pitfall

IEEE = CASES / "ieee-rts-load"


def solved(*units, at=(), **settings):
    named = [{"id": f"u{number}", **unit} for number, unit in enumerate(units)]
    return solve_system({"format": 1, "units": named, **settings}, at=at)


def test_the_three_machine_station_meets_the_published_figures():
    found = solve_system(CASES / "three-machines").to_dict()
    outputs = [point["expected_output"] for point in found["sweep"] if point["repair_rate"] == 0.1]
    assert outputs == pytest.approx([178.2178, 163.6364, 120, 90, 51.42857, 30, 21.17647], rel=3e-7)
    published = pytest.approx([0.000751, 0.022539, 0.225394, 0.751315], abs=5e-7)
    assert [row["probability"] for row in found["working"]] == published
    assert [row["probability"] for row in found["capacity"]] == published
    assert [row["output"] for row in found["capacity"]] == [0, 60, 120, 180]
    assert len(found["states"]) == 8
    assert (found["critical_share"], found["redundancy_multiplicity"]) == pytest.approx((1 / 3, 2))


def test_the_ieee_system_meets_the_published_loss_of_load():
    found = solve_system(IEEE).to_dict()
    assert (found["lole"], found["lole_days"]) == pytest.approx((9.39418, 1.36886), abs=5e-6)
    assert found["eens"] == pytest.approx(1176.3, abs=0.05)
    assert found["importance"][0]["name"] == "U400"


def test_the_ieee_load_is_what_its_tables_give():
    assert (IEEE / "load.csv").read_text() == runpy.run_path(str(IEEE / "make_load.py"))["table"]()


@pytest.mark.real_data
def test_the_ieee_system_read_in_place_from_other_peoples_files(real_data):
    columns = {"id": "unit", "capacity": "capacity_mw", "mean_life": "mttf_h", "mean_repair": "mttr_h"}
    columns["forced_outage_rate"] = "forced_outage_rate"  # agrees with those, so there is no warning
    units = {"file": str(real_data / "rts79" / "units.csv"), "columns": columns}
    theirs = solve_system({"format": 1, "units": units, "load": str(real_data / "rts79" / "load_8736h.csv")})
    ours = solve_system(IEEE)
    assert theirs.risk.load.values == pytest.approx(ours.risk.load.values, rel=1e-12)
    assert (theirs.risk.lole, theirs.risk.eens) == pytest.approx((ours.risk.lole, ours.risk.eens), rel=1e-10)
    assert theirs.warnings == ()


def test_at_least_k_of_n():
    given, expected = pitfall("At least k of n")
    units = [{"availability": share} for share in given["availabilities"]]
    found = [solved(*units, needed=needed).to_dict()["availability"] for needed in given["needed_working"]]
    assert found == pytest.approx(expected["availability"], rel=1e-12)


def test_the_heat_line_is_the_product_of_its_stages_and_its_spares_do_what_is_promised(tmp_path):
    before = solve_system(CASES / "heat-transport").to_dict()
    assert (before["sizing"]["status"], before["sizing"]["cost"]) == ("optimal", 58_200)
    assert before["sizing"]["before"] == pytest.approx(before["availability"], rel=1e-12)
    assert before["sizing"]["value"] == pytest.approx(
        math.prod(s["value"] for s in before["sizing"]["stages"])
    )
    text = (CASES / "heat-transport" / "system.yaml").read_text()
    text = text.replace("substation, quantity: 2", "substation, quantity: 3")
    for name in ("network heater", "strainer"):
        text = text.replace(f"id: {name},", f"id: {name}, quantity: 2, part_of: {name}s,")
        text = text.replace("blocks:\n", f"blocks:\n  - {{name: {name}s}}\n")
    (tmp_path / "system.yaml").write_text(text)
    after = solve_system(tmp_path)
    assert after.long_run.availability == pytest.approx(before["sizing"]["value"], rel=1e-12)
    assert after.summary().startswith("No spare is needed for an availability of 99.9%.")


def test_figures_that_do_not_apply_are_null():
    found = solved({"quantity": 2, "shape": 0.5, "scale": 1000}, at=[0, "1 y", 1e20]).to_dict()
    assert [found[key] for key in ("availability", "expected_output", "capacity", "lole", "eens")] == [
        None
    ] * 5
    assert [row["value"] for row in found["reliability"]] == pytest.approx(
        [1, 1 - (1 - math.exp(-(8.76**0.5))) ** 2, 0]
    )
    json.dumps(found, allow_nan=False)


def test_a_life_without_a_method_leaves_the_other_figures_and_says_why():
    result = solved({"quantity": 2, "shape": 2, "mean_life": 900, "mean_repair": 100}, at=[500])
    found = result.to_dict()
    assert found["unavailability"] == pytest.approx(0.01)
    assert (found["mean_life"], found["reliability"][0]["value"]) == (None, None)
    assert found["without_repair"]["mean_life"] == pytest.approx(900 * (2 - 0.5**0.5))
    assert "no exact method" in result.warnings[0].message


@pytest.mark.parametrize("standby", ["hot", "warm", "cold"])
def test_the_units_of_time_and_output_do_not_matter(standby):
    def figures(time, size):
        first = {"quantity": 2, "capacity": 0.3 * size, "mean_life": 90 * time, "mean_repair": 7 * time}
        second = {"capacity": 0.7 * size, "mean_life": 50 * time, "mean_repair": 9 * time}
        settings = {"needed": 2, "crews": 1, "standby": standby, "standby_factor": 0.2, "switch": 0.95}
        found = solved(
            first, second, at=[60 * time], load=[size, 0.6 * size], load_step=time, **settings
        ).to_dict()
        scales = {
            "availability": 1,
            "mean_life": time,
            "life_variance": time**2,
            "lole": time,
            "eens": time * size,
        }
        return [found["reliability"][0]["value"], *(found[key] / scale for key, scale in scales.items())]

    assert figures(1e4, 1e-6) == pytest.approx(figures(1, 1), rel=1e-9)
    assert figures(1e-5, 1e9) == pytest.approx(figures(1, 1), rel=1e-9)


def test_where_no_repair_order_is_set_a_queue_too_large_gives_way_with_a_warning():
    units = [{"quantity": 500, "mean_life": 9000, "mean_repair": hours} for hours in (10, 25)]
    result, shared = (
        solved(*units, crews=3, needed=995, **more) for more in ({}, {"repair_order": "shared"})
    )
    assert result.long_run.availability == shared.long_run.availability
    assert "divide their time" in result.warnings[0].message and shared.warnings == ()


def test_a_sweep_keeps_the_shape_of_a_law_and_leaves_other_units_alone():
    sweep = {"failure_rate": [0.01], "units": ["u0"]}
    (point,) = solved({"shape": 2, "scale": 5}, {"shape": 2, "mean_life": 100}, sweep=sweep).sweep
    assert point.mean_life == pytest.approx(100 * (2 - 0.5**0.5))


def test_a_long_list_of_outputs_is_joined_but_keeps_its_total_and_mean():
    sizes = np.random.default_rng(0).uniform(1, 9, 17)
    result = solved(*({"capacity": float(size), "availability": 0.9} for size in sizes))
    frame = result.to_frame()
    assert len(frame) <= 100_000 < len(result.long_run.table.outputs)
    assert (frame.probability.sum(), frame.probability @ frame.output) == pytest.approx(
        (1, 0.9 * sizes.sum())
    )
    assert any("joins neighbours" in note for note in result.to_dict()["method"])


def test_a_capacity_step_keeps_the_mean_and_says_that_it_rounds():
    result = solved({"capacity": 12.5, "availability": 0.8}, capacity_step=10)
    assert result.to_frame().values.tolist() == [
        [0, pytest.approx(0.2)],
        [10, pytest.approx(0.6)],
        [20, pytest.approx(0.2)],
    ]
    assert any("approximate" in note for note in result.to_dict()["method"])


def test_the_station_calculator_takes_text_and_adds_a_family_of_curves():
    result = solve_station(
        machines="3", capacity="60", mean_life="100 h", repair_rate="2.4 per day", crews="", load="120"
    )
    assert result.long_run.table.mean() == pytest.approx(163.6364, abs=5e-5)
    assert result.risk.lole == pytest.approx(8760 * 31 / 1331)
    charts = [block for block in page(result).in_full().blocks if isinstance(block, Chart)]
    assert [len(chart.series) for chart in charts if chart.title == "Expected output by failure rate"] == [3]


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"machines": "x"}, "machines"),
        ({"needed": 9}, "needed"),
        ({"load": -1}, "load"),
        ({"mean_life": ""}, "failure_rate"),
    ],
)
def test_the_station_calculator_names_the_keyword_at_fault(values, key):
    with pytest.raises(InputError) as caught:
        solve_station(**{"mean_life": 100, "mean_repair": 10, **values})
    assert [problem.place.key for problem in caught.value.problems] == [key]


def random_system(rng):
    """Legal, but with figures over many powers of ten."""

    def time(usual):
        return float(usual * 10 ** rng.uniform(-5, 7) if rng.random() < 0.3 else usual * rng.uniform(0.5, 2))

    def unit():
        life = {"shape": float(rng.choice([0.1, 0.7, 40]))} if ageing else {}
        repair = {"mean_repair": time(20)} if repaired else {}
        return {
            "quantity": int(rng.integers(1, 3)),
            "capacity": 25.5,
            "mean_life": time(1000),
            **life,
            **repair,
        }

    ageing, repaired = rng.random() < 0.3, rng.random() < 0.6
    standby = str(rng.choice(["hot"] if ageing and repaired else ["hot", "cold"]))
    switch = 1.0 if ageing else float(rng.choice([1, 0.9, 0]))
    return [unit(), unit()], {
        "standby": standby,
        "switch": switch,
        "load": [30],
        "crews": None if ageing else 1,
    }


@pytest.mark.parametrize("seed", range(25))
def test_extreme_figures_give_consistent_answers(seed):
    units, settings = random_system(np.random.default_rng(seed))
    result = solved(*units, at=[0, 100, 1e12], **settings)
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    if result.long_run:
        assert found["availability"] + found["unavailability"] == pytest.approx(1)
        assert sum(state["probability"] * state["output"] for state in found["states"]) == pytest.approx(
            found["expected_output"]
        )
    if result.life.life:
        times = np.array([row["time"] for row in found["life_quantiles"]])
        assert result.life.life.at(times).down == pytest.approx([0.01, 0.1, 0.5, 0.9], rel=1e-6)
    assert "nan" not in terminal.render(page(result).in_full()).split()
