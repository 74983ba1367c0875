"""Every study on PM lists, against the kernel alone, enumeration and the reference."""

import json

import numpy as np
import pytest

import maintopt
from maintopt.study.check.run import check
from tests.study.routines.cases import MIXED, PUMPS, every_combination, kept_only, pumps, total_cost
from tests.support import REFERENCE

EXPECTED = json.loads((REFERENCE / "pumps.expected.json").read_text())
BEST = EXPECTED["least_cost"]["intervals"]
LISTED = [730, 2190, 4380, 8760, 17520]


def one_pump(name="P2", **plan):
    data = pumps(**plan)
    data["assets"] = [each for each in data["assets"] if each["id"] == name]
    data["modes"] = [each for each in data["modes"] if each["applies_to"] == name]
    return data


@pytest.fixture(scope="module")
def enumerated():
    case = maintopt.load_case(one_pump())
    listed, figures = every_combination(case, case.file.assets[0], LISTED)
    return np.array([[each or np.inf for each in own] for own in listed]), figures


def test_check_counts_lines_and_names_modes_with_no_pm():
    assert "4 assets with 20 PM lines, of which a plan may change 16." in (found := check(PUMPS)).summary()
    assert found.uncovered == {"controls": ["P1", "P2", "P3", "P4"]}
    assert "2 assets with 4 viable strategies; 3 assets with 15 PM lines" in check(MIXED).summary()
    assert "may change none" in check(kept_only()).summary()


def test_evaluate_takes_each_routine_across_its_frequencies(enumerated):
    (intervals, figures), result = enumerated, maintopt.evaluate(one_pump(), optimise="cost")
    names, today = ["vibration round", "overhaul", "change seal", "trip test"], [2190, 17520, 8760, 8760, 730]
    assert len(result.frequencies) == 6 + 6 + 6 + 4
    for entry in result.frequencies:
        wanted = list(today)
        wanted[names.index(entry.routine)] = entry.interval or np.inf
        (at,) = np.flatnonzero((intervals == wanted).all(axis=1))
        assert (entry.spend, entry.loss) == pytest.approx((figures.spend[at], figures.loss[at]), rel=1e-3)
        assert entry.current == (wanted == today)
    assert result.sweeps[3].best("cost").interval == BEST["P2"]["trip test"]


def test_evaluate_marks_what_no_plan_may_take():
    result = maintopt.evaluate(MIXED)
    notes = {
        each.interval: each.note
        for each in result.frequencies
        if (each.asset, each.routine) == ("P1", "valve test")
    }
    # Tested every T, a device with a mean life of 300,000 h is failed for about T / 600,000 of the time.
    assert (notes[4380], notes[8760]) == ("", "above max_unavailability")
    assert notes[None].startswith("not viable")
    assert [row.asset.id for row in result.best] == ["D1", "D2"]


def test_compare_shows_today_and_the_cautious_plans(enumerated):
    (intervals, figures), result = enumerated, maintopt.compare(one_pump())
    cost, today = figures.spend + figures.loss, EXPECTED["at_current_intervals"]["P2"]
    assert {way.name: way.objective for way in (*result.sets, *result.methods)} == pytest.approx(
        {
            "today's practice": today["spend"] + today["loss"],
            "no PM dropped": cost[np.isfinite(intervals).all(axis=1)].min(),
            "joint plan": cost.min(),
        },
        rel=1e-3,
    )


def test_compare_holds_frequencies_and_spend_to_todays(enumerated):
    (intervals, figures), data = enumerated, one_pump(objective="downtime")
    down, now = figures.down * 8760 * 0.4, [2190, 17520, 730, 8760, 730]
    data["routines"][2]["current_interval"] = 730
    found = {way.name: way.objective for way in maintopt.compare(data).sets}
    assert found["no PM done less often"] == pytest.approx(
        down[(intervals <= now).all(axis=1)].min(), rel=1e-3
    )
    data["routines"][1]["current_interval"], data["routines"][2]["current_interval"] = None, 17520
    data["routines"][0]["current_interval"] = 730
    (today,) = np.flatnonzero((intervals == [730, np.inf, 17520, 8760, 730]).all(axis=1))
    found = {way.name: way.objective for way in maintopt.compare(data).sets}
    assert found["no more spend than today"] == pytest.approx(
        down[figures.spend <= figures.spend[today]].min(), rel=1e-3
    )


def test_each_point_of_the_frontier_is_the_best_within_its_budget(enumerated):
    (_, figures), result = enumerated, maintopt.frontier(one_pump(), points=4)
    assert result.least_budget == pytest.approx(figures.spend.min(), rel=1e-3)
    for point in result.points:
        within = figures.spend <= point.budget * (1 + 1e-5)
        assert point.objective == pytest.approx((figures.spend + figures.loss)[within].min(), rel=1e-3)


def test_sensitivity_moves_the_figures_of_modes_and_routines():
    def quick():
        """The overhaul is left out, and the plan's own frequencies are the only others."""
        data = one_pump(frequencies=[730, 2190])
        del data["routines"][1]
        return data

    found = {each.name: each for each in maintopt.sensitivity(quick()).scenarios}
    assert len(found) == 12
    for name, table, columns, factor in [
        ("lives -20%", "modes", ["scale"], 0.8),
        ("task costs +20%", "routines", ["cost"], 1.2),
        ("repair costs +20%", "modes", ["repair_cost", "planned_cost"], 1.2),
        ("P-F intervals -20%", "modes", ["pf_interval"], 0.8),
        ("effectiveness -20%", "routines", ["effectiveness"], 0.8),
    ]:
        data = quick()
        for row in data[table]:
            row |= {"effectiveness": row.get("effectiveness", 1)} if row.get("modes") else {}
            row |= {column: row[column] * factor for column in columns if column in row}
        kept = total_cost(data, "P2", BEST["P2"])
        assert found[name].objective == pytest.approx(kept, rel=1e-3)
        assert found[name].over_today == pytest.approx(total_cost(data, "P2", {}) - kept, rel=2e-3)
    assert found["effectiveness -20%"].replanned_objective == pytest.approx(
        maintopt.plan(data).total, rel=1e-6
    )
    assert found["shapes +20%"].objective < found["shapes -20%"].objective


def test_simulate_bears_a_pm_list_out_and_claims_no_first_years():
    result = maintopt.simulate(one_pump(), runs=2000)
    assert result.agrees
    assert not result.years
    assert "as new" not in result.summary()


def test_a_list_that_is_only_kept_costs_what_it_adds_up_to():
    spend = 3 * (12 * 15 + 900 / 2)
    assert [each.spend for each in maintopt.sensitivity(kept_only()).scenarios] == pytest.approx(
        [0.8 * spend, 1.2 * spend]
    )
    assert [way.spend for way in maintopt.compare(kept_only()).sets] == pytest.approx([spend])
    assert (
        "No budget changes the plan, which spends 1,890 a year." in maintopt.frontier(kept_only()).summary()
    )
    assert "no frequency to choose" in maintopt.evaluate(kept_only()).summary()
    simulated = maintopt.simulate(kept_only(), runs=500)
    assert simulated.long_run.spend.mean == pytest.approx(spend, rel=0.03)
    assert "Rare events" not in simulated.summary()
