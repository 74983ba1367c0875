"""What a plan says of hidden and protective modes, and of lines that it does not choose."""

import numpy as np
import pandas as pd
import pytest

import maintopt
from maintopt import phrases
from tests.study.cases import case_of


def standby(asset=(), mode=(), routine=(), **plan):
    trip = {"name": "trip", "scale": 60_000, "hidden": True, "repair_duration": 4, "repair_cost": 500}
    test = {"name": "test", "action": "inspect", "modes": ["trip"], "duration": 0, "cost": 100}
    return {
        "assets": [{"id": "A", **dict(asset)}],
        "modes": [trip | dict(mode)],
        "routines": [test | {"current_interval": "monthly"} | dict(routine)],
        "plan": {"objective": "cost", "frequencies": ["1M", "3M", "5Y"], **plan},
    }


def planned(data):
    result = maintopt.plan(case_of(data)).to_dict()
    return result["steps"][0]["assets"][0]["routines"][0], " ".join(result["warnings"])


def failed(interval):
    return phrases.share(1 + np.expm1(-interval / 60_000) * 60_000 / interval)


def test_a_rarer_test_of_a_trip_states_the_risk_and_claims_no_fewer_failures():
    line, warnings = planned(standby(mode={"protective": True, "max_unavailability": "2%"}))
    assert (line["interval"], warnings) == (2190, "")
    risk = f'"trip" is then failed unseen {failed(2190)} of the time, against {failed(730)}; its limit is 2%.'
    assert line["reason"].endswith(risk)
    assert "failures" not in line["reason"]


def test_hidden_downtime_that_costs_nothing_is_warned_of():
    line, warnings = planned(standby())
    assert line["change"] == "extend"
    assert f'leaves "trip" of A failed {failed(43_800)} of the time' in warnings


@pytest.mark.parametrize(
    "data",
    [
        standby({"downtime_cost": 0.01}),
        standby({"min_availability": 0.9}),
        standby(mode={"max_unavailability": 0.05}),
        standby(routine={"max_interval": "3M"}),
        standby(min_availability=0.9),
    ],
)
def test_but_not_where_it_is_priced_or_limited(data):
    line, warnings = planned(data)
    assert (line["change"], warnings) == ("extend", "")


def test_a_group_says_that_it_leaves_out_protective_modes():
    data = standby(mode={"protective": True})
    data["assets"].append({"id": "B"})
    data["groups"] = [{"name": "pair", "assets": ["A", "B"], "min_availability": 0.9999}]
    assert 'group "pair" leaves out protective modes' in planned(data)[1]


def test_a_set_interval_without_todays_says_why_it_counts_as_added():
    line, _ = planned(standby(routine={"interval": "3M", "current_interval": None}))
    assert line["change"] == "add" and "no current_interval" in line["reason"]


def test_a_list_with_its_own_headers_and_no_failure_data():
    spelt = {"D": 24, "Wkly": 168, "Mthly": 730, "SA": 4380, "A": 8760}
    rows = [{"PM": word, "Action": "keep", "Frequency": word, "Duration": 1, "Cost": 9} for word in spelt]
    result = maintopt.plan(maintopt.load_case({"assets": [{"id": "A"}], "routines": pd.DataFrame(rows)}))
    lines = result.to_dict()["steps"][0]["assets"][0]["routines"]
    assert {line["name"]: line["current_interval"] for line in lines} == spelt
    assert all("no failure modes to judge it by" in line["reason"] for line in lines)


def test_a_schedule_names_the_lines_that_its_plan_drops():
    data = standby({"downtime_cost": 0.01})
    data["routines"].append(data["routines"][0] | {"name": "dear test", "cost": 900})
    (warning,) = maintopt.schedule_jobs(case_of(data)).to_dict()["warnings"]
    assert "drops 1 PM line: A/dear test" in warning


def test_a_frequency_under_an_unknown_header_is_pointed_out(tmp_path):
    (tmp_path / "pm.csv").write_text("name,action,duration,cost,Takt\ngrease,keep,1,9,monthly\n")
    with pytest.raises(maintopt.InputError, match=r'(?s)not read: "Takt".*needs today'):
        maintopt.load_case({"assets": [{"id": "A"}], "routines": tmp_path / "pm.csv"})
