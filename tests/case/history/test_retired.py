import pytest
from ruamel.yaml import YAML

from maintopt import plan, schedule_jobs
from tests.study.fit.logs import FAULTS, warned


def case(retired="2025-12-31", **tables):
    tree = YAML(typ="safe").load(FAULTS / "retired.yaml") | tables
    tree["history"]["in_service"] = [{"asset": "b", "retired": retired}]
    return tree


def test_a_retired_asset_gets_no_job_and_no_money_but_its_failures_count():
    assert set(schedule_jobs(FAULTS / "retired.yaml").to_frame().asset) == {"a"}
    own = [{"name": "cm", "duration": 1, "cost": 9, "applies_to": each} for each in "ab"]
    result = plan(case(repairs=own))
    assert result.to_frame().asset.tolist() == ["a"] and result.history.fits[0].failures == 4
    assert "Retired, and so left out of every plan and schedule: b" in warned(result)


def test_jobs_stop_on_a_day_of_retirement_that_lies_ahead():
    def days(retired):
        jobs = schedule_jobs(case(retired)).to_frame()
        return [str(day) for day in jobs[jobs.asset == "b"].due]

    every = days("9999-12-31")
    assert every[0] < "2026"  # overdue since the log's last repair
    assert len(every[1:]) == 4 and days("2027-06-30") == [day for day in every if day < "2027-07"]


@pytest.mark.parametrize("study", [plan, schedule_jobs])
def test_one_that_the_case_still_names_is_pointed_out(study):
    result = study(case(groups=[{"name": "pair", "assets": ["a", "b"], "needed": 1}]))
    assert "Retired, but still in the plan's figures" in warned(result)
    assert set(result.to_frame().asset) == ({"a", "b"} if study is plan else {"a"})
