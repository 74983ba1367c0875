import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from maintopt import Weibull, evaluate, fit_life, plan, replacement_age
from maintopt.errors import InputError
from tests.study.fit.logs import mapping, table
from tests.support import CASES, REFERENCE

TIMES = np.round(1000 * np.random.default_rng(1).weibull(3, 30), 1)
LIVES = [{"time": time, "group": "pump"} for time in TIMES]
WORK = {
    "tasks": [{"name": "overhaul", "duration": 0.001, "cost": 100}],
    "repairs": [{"name": "repair", "duration": 0.005, "cost": 500}],
    "policies": [{"name": "by age", "cycle": ["overhaul"]}, {"name": "run to failure", "cycle": []}],
    "plan": {"objective": "cost"},
}


def case(folder, history, *assets):
    return mapping(folder, assets=list(assets) or [{"id": "P1", "type": "pump"}], history=history, **WORK)


def chosen(result):
    return {row["asset"]: row for row in result.to_dict()["steps"][0]["assets"]}


def test_an_asset_without_a_law_is_planned_as_if_it_had_its_types_fit(tmp_path):
    typed = {"id": "P2", **fit_life(TIMES).parameters}
    result = plan(
        case(
            tmp_path,
            LIVES,
            {"id": "P1", "type": "pump"},
            typed,
            {"id": "P3", "type": "pump", "mean_life": 50},
        )
    )
    rows = chosen(result)
    assert (rows["P1"]["interval"], rows["P1"]["spend"]) == approx(
        (rows["P2"]["interval"], rows["P2"]["spend"])
    )
    assert rows["P3"]["failures"] == approx(8760 / 50, rel=1e-3)
    (fit,) = result.to_dict()["history"]["fits"]
    assert (fit["assets"], fit["failures"], fit["ageing"]) == (["P1"], 30, "wear_out")


def test_an_assets_own_law_and_shape_come_before_the_historys(tmp_path):
    assets = [{"id": "P1", "type": "pump"}, {"id": "P2", "type": "pump", "shape": 2}]
    fits = evaluate(case(tmp_path, {"lives": LIVES, "law": "gamma"}, *assets)).to_dict()["history"]["fits"]
    assert [fit["law"] for fit in fits] == ["gamma", "weibull"]
    assert fits[1]["parameters"] == approx({"shape": 2, "scale": np.sqrt(np.mean(TIMES**2))})


def test_the_intervals_range_spans_the_best_ages_of_all_laws_that_the_lives_allow(tmp_path):
    (found,) = evaluate(case(tmp_path, LIVES), optimise="cost").to_dict()["history"]["interval_ranges"]
    fit = fit_life(TIMES)
    shape, scale = (
        grid.ravel() for grid in np.meshgrid(np.linspace(1.5, 5, 150), np.linspace(750, 1250, 150))
    )
    ratio = TIMES[:, None] / scale
    height = (np.log(shape / scale) + (shape - 1) * np.log(ratio) - ratio**shape).sum(axis=0)
    allowed = height > fit.log_likelihood - 1.92073
    ages = replacement_age(Weibull(shape[allowed], scale[allowed]), planned_cost=100, failure_cost=500)
    best = replacement_age(Weibull(**fit.parameters), planned_cost=100, failure_cost=500)
    assert [found[key] for key in ("best", "low", "high")] == approx([best, ages.min(), ages.max()], rel=5e-3)
    assert 0 < found["regret"] < 0.1


def test_few_failures_bring_a_warning_and_a_range_that_includes_never(tmp_path):
    result = evaluate(case(tmp_path, [{"time": time} for time in (300, 900, 1400)]), optimise="cost")
    told = " ".join(map(str, result.warnings))
    assert "3 failures, too few to trust" in told and "in doubt" in told
    (found,) = result.to_dict()["history"]["interval_ranges"]
    assert found["low"] < found["best"] and found["high"] is None


def test_a_history_that_no_asset_needs_is_pointed_out(tmp_path):
    result = evaluate(case(tmp_path, LIVES, {"id": "P1", "mean_life": 50}))
    assert any("history is not used" in str(warning) for warning in result.warnings)


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ([{"time": 5, "group": "pumps"}], r'nothing for "pump".*Did you mean "pumps"'),
        ([{"time": 5, "event": 0}], r"no failure.*give P1 a life law"),
        ([{"time": 1000}, {"time": 1000.5}, {"time": 1001}], "too extreme to plan with"),
    ],
)
def test_a_history_that_gives_no_law_is_refused(tmp_path, history, message):
    with pytest.raises(InputError, match=message):
        plan(case(tmp_path, history))


def test_an_unknown_column_that_may_mark_survivors_is_refused_in_a_case_too(tmp_path):
    with pytest.raises(InputError, match="not known which is which"):
        plan(case(tmp_path, table(tmp_path, "lives.csv", "time,cens", [(3, 0), (7, 1), (9, 0)])))


def test_the_example_finds_the_laws_that_its_log_was_drawn_from():
    result = plan(CASES / "pump-history")
    cooling, dosing = (fit["limits"] for fit in result.to_dict()["history"]["fits"])
    for limits, shape, scale in ((cooling, 2.8, 12_000), (dosing, 1, 9000)):
        assert (
            limits["shape"][0] < shape < limits["shape"][1]
            and limits["scale"][0] < scale < limits["scale"][1]
        )
    rows = chosen(result)
    assert rows["CW-1"]["policy"] == "overhaul by age" and rows["DP-1"]["interval"] is None


def test_a_plan_without_a_history_imports_no_fitting_code():
    script = (
        "import sys, maintopt.study.fit.evidence, maintopt.report.views.fit.page, maintopt.cli as cli;"
        "assert cli.main(['plan', sys.argv[1]]) == 0;"
        "loaded = [name for name in sys.modules if name.startswith('maintopt')];"
        "assert not [name for name in loaded if 'fitting' in name];"
        "assert [name for name in loaded if 'study.fit.' in name] == ['maintopt.study.fit.evidence']"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, REFERENCE / "drives.yaml"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def planned_from(folder, file, columns, ids, **rules):
    history = {"orders": {"file": str(file), "columns": columns}, **rules}
    result = plan(case(folder, history, *({"id": each, "type": "machine"} for each in ids)))
    content = result.to_dict()
    log = content["history"]["log"]
    assert content["status"] == "optimal" and log["used"] + log["merged"] + log["set_aside"] == log["rows"]
    assert [row["interval"] for row in chosen(result).values()] == [None] * len(ids)
    assert any("scheduled renewal will not pay" in warning for warning in content["warnings"])
    return log["rows"], {each["reason"]: each["rows"] for each in log["reasons"]}


@pytest.mark.real_data
def test_the_unedited_excavator_log_goes_through_to_a_plan(real_data, tmp_path):
    columns = {
        "asset": "Asset",
        "start": "BscStartDate",
        "kind": "PMType",
        "text": "OriginalShorttext",
        "cost": "Cost",
    }
    source = tmp_path, real_data / "logs" / "excavators.csv", columns, "ABCDE"
    with pytest.raises(InputError, match="row 3454"):
        planned_from(*source, failures="PM01", renewals="PM01")
    rows, reasons = planned_from(*source, failures="PM01", renewals="PM01", bad_rows="set_aside")
    assert (rows, reasons["a duplicate"], reasons["cannot be read"]) == (5485, 358, 1)


@pytest.mark.real_data
def test_the_unedited_chiller_log_goes_through_to_a_plan(real_data, tmp_path):
    columns = {
        "asset": "equipment_id",
        "order": "wo_id",
        "end": "actual_finish",
        "kind": "preventive",
        "duration": "duration",
    }
    ids = [f"CWC04{number:03}" for number in (6, 7, 9, 10, 12, 13, 14, 701, 702, 703, 704)]
    source = tmp_path, real_data / "logs" / "chillers.csv", columns, ids
    rows, reasons = planned_from(*source, failures="FALSE", renewals="FALSE")
    assert (rows, rows - reasons["neither a failure nor a renewal"]) == (4249, 720)
