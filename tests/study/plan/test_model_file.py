"""HiGHS, given nothing but the written file, finds the plan's own objective. Runs on PuLP 3.3 and on 4."""

import json
import math

import highspy
import pytest

import maintopt
from maintopt.study.plan.model_file import model_file
from tests.running import run
from tests.study.cases import DRIVES, case_of, drives, options_case
from tests.study.plan.test_brute_force import limited_fleet


def optimum(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    assert highspy.HighsVarType.kInteger in highs.getLp().integrality_
    highs.setOptionValue("mip_rel_gap", 0)
    highs.run()
    infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    return math.inf if infeasible else highs.getObjectiveValue()


def both(data, path):
    result = maintopt.plan(case_of(data))
    path.write_bytes(model_file(result.parts, path.suffix))
    return optimum(path), result.to_dict()["total"]


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
def test_the_flag_writes_a_two_stage_plans_program(tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    done = run(
        "plan", DRIVES, "--intervals", "min_cost", "--budget", "50000", "--write-model", path, "--json"
    )
    path = path.rename(path.with_suffix(suffix.lower()))
    assert optimum(path) == pytest.approx(done.json["steps"][0]["objective"], rel=1e-9)
    assert "coiler, by the manual, replace element, 2190 h" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", [*range(12), 23, 35, 47, 59])
def test_every_kind_of_limit_is_in_the_file(tmp_path, seed):
    data, _ = limited_fleet(seed, 4, intervals="max_availability")
    found, planned = both(data, tmp_path / ("model.lp" if seed % 2 else "model.mps"))
    assert found == pytest.approx(math.inf if planned is None else planned, rel=1e-8)


def test_a_two_out_of_three_group_gets_the_cuts_that_it_needs(tmp_path):
    ladder = [{"availability": 1 - 0.2 / 2**step, "spend": 1.0 + step} for step in range(8)]
    options = [[row | {"spend": row["spend"] * price} for row in ladder] for price in (1, 3, 40)]
    data = options_case(options, objective="cost")
    ids = [asset["id"] for asset in data["assets"]]
    data["groups"] = [{"name": "g", "assets": ids, "needed": 2, "min_availability": 0.998}]
    found, planned = both(data, tmp_path / "model.lp")
    assert found == pytest.approx(planned)


@pytest.mark.parametrize("plan", [{"budget": [60000, 60000, 55000]}, {"budget": 70000, "change_cost": 2}])
def test_several_steps_are_one_program(tmp_path, plan):
    found, planned = both(drives(steps=3, intervals="max_availability", **plan), tmp_path / "model.mps")
    assert found == pytest.approx(planned, rel=1e-6)


def test_a_joint_plan_is_within_its_gap_of_its_program(tmp_path):
    found, planned = both(drives(budget=45000), tmp_path / "model.lp")
    assert planned * (1 - 1e-4) <= found <= planned * (1 + 1e-9)


def test_names_that_collide_or_break_lines_stay_apart(tmp_path):
    data = options_case(
        [[{"availability": 0.9, "spend": 1}, {"availability": 0.99, "spend": 2}]] * 2, budget=3
    )
    names = dict(zip((asset["id"] for asset in data["assets"]), ("насос", "котёл\nEnd"), strict=True))
    data["assets"] = [{"id": name} for name in names.values()]
    data["options"] = [row | {"asset": names[row["asset"]]} for row in data["options"]]
    assert both(data, tmp_path / "model.lp") == pytest.approx((0.11 * 8760,) * 2)


def test_an_infeasible_program_is_written_too_but_never_under_a_wrong_name(tmp_path):
    case = tmp_path / "case.json"
    case.write_text(json.dumps(drives(intervals="max_availability", budget=10)))
    assert run("plan", case, "--write-model", tmp_path / "model.lp").status == 3
    assert optimum(tmp_path / "model.lp") == math.inf
    done = run("plan", case, "--write-model", tmp_path / "model.txt")
    assert done.status == 2 and "--write-model" in done.err and ".mps" in done.err
