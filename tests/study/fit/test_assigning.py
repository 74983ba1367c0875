"""A case's failure modes take their distributions from its history."""

import pytest
from pytest import approx

from maintopt import fit_history, plan
from maintopt.errors import InputError
from tests.running import run
from tests.study.fit.logs import FAULTS, at, mapping, parameters, warned
from tests.study.fit.test_combined import BEARING, PDM, WINDING, WINDOW, pdm_history

# All costs and durations are invented.
REPAIR = {"repair_duration": 5, "repair_cost": 4000}
LIVES = {
    "file": str(FAULTS / "modes_group.csv"),
    "columns": {"time": "hours", "event": "event", "mode": "group"},
}


def renewing(name, *modes):
    return {"name": name, "action": "renew", "modes": list(modes), "duration": 1, "cost": 400}


def case(history, modes, routines=(), assets=({"id": "M1", "type": "motor"},)):
    rows = [{"name": mode, **REPAIR} if isinstance(mode, str) else REPAIR | mode for mode in modes]
    tables = {"assets": list(assets), "modes": rows, "routines": list(routines)}
    return {"format": 1, **tables, "history": history, "plan": {"objective": "cost"}}


def test_a_mode_with_many_failures_is_planned_much_as_if_it_had_its_fit(tmp_path):
    names, routines = ["Bearing worn", "winding short"], [renewing("change bearing", "Bearing worn")]
    result = plan(case({"lives": LIVES}, names, routines))
    found = parameters(result.history)
    assert [*found[names[0]], *found[names[1]]] == approx([*BEARING, *WINDING], rel=5e-4)
    typed = [{"name": name, "shape": found[name][0], "scale": found[name][1]} for name in names]
    ours, theirs = (each.to_dict()["steps"] for each in (result, plan(case(None, typed, routines))))
    (one,), (other,) = (each[0]["assets"][0]["routines"] for each in (ours, theirs))
    assert one["change"] == "add" and one["interval"] == other["interval"]
    assert ours[0]["objective"] == approx(theirs[0]["objective"], rel=0.05)
    result.save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("in 2 failure modes", "as the advice weighs them"))


def test_one_row_gives_each_type_its_own_fit_and_a_given_distribution_stands():
    lives = [
        {"time": time * factor, "mode": mode, "group": group, "count": 1000}
        for group, factor in (("pump", 1), ("fan", 10))
        for time, mode in ((1000, "seal"), (3000, "seal"), (2000, "drive"), (2000, "suspended"))
    ]
    assets = [{"id": "P1", "type": "pump"}, {"id": "P2", "type": "pump"}, {"id": "F1", "type": "fan"}]
    modes = [{"name": "seal", "law": "exponential"}, {"name": "drive", "mean_life": 500}]
    modes.append({"name": "seal", "applies_to": "P2", "mean_life": 250})
    rows = plan(case(lives, modes, assets=assets)).to_dict()["steps"][0]["assets"]
    rates = {row["asset"]: {mode["name"]: mode["failures"] for mode in row["modes"]} for row in rows}
    assert {name: 500 * own["drive"] / own["seal"] for name, own in rates.items()} == approx(
        {"P1": 4000, "P2": 250, "F1": 40_000}, rel=2e-3
    )


def log(*orders, **settings):
    keys = ("start", "kind", "mode", "text")
    rows = [{"asset": "M1", **dict(zip(keys, (at(hour), *rest), strict=True))} for hour, *rest in orders]
    return {"orders": rows, "failures": "CM", "law": "exponential", **WINDOW, **settings}


def test_a_work_order_with_a_routines_name_is_that_work_done():
    history = log(
        (100, "CM", "seal", "leak"),
        (300, "PM", "", "OVERHAUL"),
        (400, "PM", "seal", "Grease"),
        (500, "PM", "", "change  seal"),
        (700, "CM", "bearing", "noise"),
        renewals="PM",
    )
    grease = {"name": "grease", "action": "keep", "duration": 1, "cost": 1, "current_interval": "monthly"}
    routines = [renewing("overhaul", "seal", "bearing"), renewing("Change seal", "seal"), grease]
    tree = case(history, ["seal", "bearing"], routines)
    for groups in (fit_history(tree).shown, plan(tree).evidence.assigned):
        lives = {group.sample.mode: group.sample.lives.lower.tolist() for group in groups}
        assert lives == {"seal": [100, 200, 200, 700], "bearing": [300, 400, 500]}


def test_the_only_mode_needs_no_column_and_a_minimal_repair_does_not_renew():
    history = log((100, "CM", "", ""), (700, "CM", "", ""))
    for renewal, entries in ((1, [0, 0, 0]), (0, [0, 100, 700])):
        (group,) = plan(case(history, [{"name": "wear", "repair_renewal": renewal}])).evidence.assigned
        assert group.sample.lives.entry.tolist() == entries


@pytest.mark.parametrize(
    ("history", "modes", "message"),
    [
        (log((100, "CM", "", "")), ["seal", "gear"], 'names no "seal". Say what failed in a column mode'),
        (log((100, "CM", "sael", "")), ["seal", "gear"], 'names no "seal". It has failures of sael'),
    ],
)
def test_a_mode_that_the_history_cannot_give_is_refused_with_the_cause(history, modes, message):
    with pytest.raises(InputError, match=message):
        plan(case(history, modes))


@pytest.mark.parametrize("history", [log((100, "CM", "seal", "")), [{"time": 1200, "mode": "seal"}]])
def test_a_mode_that_never_failed_borrows_from_the_prior_and_keeps_its_routine(history):
    routine = renewing("change gear", "gear") | {"current_interval": 8760}
    result = plan(case(history, ["seal", {"name": "gear", "shape": 2}], [routine]))
    gear = result.history.modes[1]
    assert (gear.mode, gear.failures, gear.shape.value) == ("gear", 0, 2)
    assert gear.mean_life.low > 1200 and gear.mean_life.high > 20 * gear.mean_life.low
    (kept,) = result.steps[0].assets[0].routines
    assert kept.change == "keep" and "cannot decide" in kept.reason


def test_failures_that_the_plan_leaves_out_or_that_inspection_hides_are_named():
    look = {
        "name": "look",
        "action": "inspect",
        "modes": ["seal"],
        "duration": 1,
        "cost": 1,
        "current_interval": 730,
    }
    history = log((100, "CM", "seal", ""), (300, "CM", "gear", ""))
    told = warned(plan(case(history, [{"name": "seal", "pf_interval": 1000}], [look])))
    assert "leaves out 1 failure of motor / gear" in told and "catch some failures in time" in told


@pytest.mark.real_data
def test_the_hundred_machines_reach_a_plan(real_data, tmp_path):
    routines = [renewing(f"replace {mode}", mode) for mode in PDM]
    tree = case(pdm_history(real_data), list(PDM), routines)
    tree["assets"] = {
        "file": str(real_data / "pdm" / "PdM_machines.csv"),
        "columns": {"id": "machineID", "age": None, "model": None},
        "defaults": {"type": "machine", "downtime_cost": 200},
    }
    found = run("plan", mapping(tmp_path, **tree), "--json").json
    fits = {fit["mode"]: tuple(fit["parameters"].values()) for fit in found["history"]["fits"]}
    assert all(fits[mode] == approx(PDM[mode], rel=4e-4) for mode in PDM)
    rows = found["steps"][0]["assets"]
    assert found["status"] == "optimal" and len(rows) == 100
    assert all(
        routine["interval"] < PDM[routine["name"][-5:]][1] for row in rows for routine in row["routines"]
    )
