"""Lines with shared stops, from their members' ages."""

import copy

import numpy as np
import pytest

from maintopt.strategy.forecast.amounts import DOWNTIME, FAILURES, LABOUR, LOSS, SPEND, TASKS
from maintopt.study.forecast.run import forecast
from tests.study.forecast.fleets import CASES, followed

pytestmark = pytest.mark.usefixtures("few_runs")
YEAR = 8760


def pair(ages, repair=0, **plan):
    """The filler is serviced every year in 8 h, and the capper every 3 years in 20 h. Repairs are minimal."""
    work = {"filler": (YEAR, 8, 1000), "capper": (3 * YEAR, 20, 5000)}
    line = {"assets": list(work), "shared_stops": True, "stop_duration": 3, "stop_cost": 400}
    mode = {"shape": 2, "scale": "4 y", "repair_renewal": 0, "repair_duration": repair, "repair_cost": 2000}
    return {
        "assets": [
            {"id": id_} | ({} if age is None else {"age": age}) for id_, age in zip(work, ages, strict=True)
        ],
        "modes": [{"name": "wear", **mode}],
        "routines": [
            {"name": "service", "applies_to": id_, "action": "renew", "modes": ["wear"]}
            | dict(zip(("interval", "duration", "cost"), own, strict=True))
            for id_, own in work.items()
        ],
        "plan": {"objective": "cost", "lines": [line | {"downtime_cost": 100}], **plan},
    }


def test_stops_failures_and_present_value_are_those_worked_by_hand():
    fleet = followed(pair(["0.5 y", "1.5 y"], discount_rate=0.08), 5)
    amounts, hours = fleet.course.amounts.sum(axis=1), np.array([11, 23, 11, 11, 23])
    planned = np.array([1400, 6400, 1400, 1400, 6400])
    failures = (1 + np.array([4, 3, 2, 4, 3])) / 16
    assert amounts[TASKS] == pytest.approx([1, 2, 1, 1, 2]) and amounts[DOWNTIME] == pytest.approx(hours)
    assert amounts[FAILURES] == pytest.approx(failures, rel=0.01)
    assert amounts[SPEND] == pytest.approx(planned + 2000 * amounts[FAILURES])
    assert amounts[LOSS] == pytest.approx(100 * hours)
    exact = (planned + 100 * hours + 2000 * failures) @ 1.08 ** -(0.5 + np.arange(5))
    assert fleet.course.present.sum() == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize(
    ("ages", "hours"),
    [(["0.5 y", "1.4 y"], [11, 23, 11, 11]), (["0.6 y", "4 y"], [23, 11, 11, 23])],  # the second is overdue
)
def test_jobs_that_are_out_of_step_join_the_nearest_stop(ages, hours):
    assert followed(pair(ages), 4).course.amounts[DOWNTIME].sum(axis=0) == pytest.approx(hours)


@pytest.mark.parametrize("name", ["fixed cycle", "routines by age", "routines, replaced", "routines, ageing"])
def test_a_line_of_one_is_that_asset_alone(name):
    case = copy.deepcopy(CASES[name])
    for each in case.get("routines", ()):  # in months, which meet the others', and not the line's to choose
        each["interval"] = {"optimal": "17 months"}.get(each["interval"], each["interval"])
    case["assets"][0] |= {"age": 1000} if name == "routines by age" else {}
    alone = followed(case, 5).course
    case["plan"]["lines"] = [{"assets": [case["assets"][0]["id"]], "shared_stops": True}]
    own = followed(case, 5).course
    near = 0.035 if name == "fixed cycle" else 0.015  # a stop of 300 h is that share of a year
    for figure in (FAILURES, TASKS, SPEND, LOSS, LABOUR):
        assert own.amounts[figure] == pytest.approx(alone.amounts[figure], rel=near)
    assert own.present == pytest.approx(alone.present, rel=0.005)


@pytest.mark.parametrize("ages", [[0, 0], [2000, None], [None, "1.3 y"]])
def test_the_years_tend_to_the_plans_line(ages):
    fleet = followed(pair(ages, repair=60), 36)
    late = fleet.course.amounts[..., 6:].mean(axis=-1)
    assert late[[FAILURES, SPEND, LOSS]] == pytest.approx(
        fleet.usual[[FAILURES, SPEND, LOSS], :, 0], rel=0.015
    )
    assert np.ptp(fleet.course.amounts[SPEND], axis=1).astype(bool).tolist() == [
        age is not None for age in ages
    ]


def test_a_line_has_a_spread_and_its_jobs_are_not_moved():
    result = forecast(pair(["0.5 y", "1.5 y"], budget=5000), 3)
    assert [year.over_budget for year in result.years] == [False, True, False]
    assert not result.levelling.moves and "shared stops" in result.summary()
    spend = result.years[0].spread["spend"]
    assert spend.p10 == pytest.approx(1400, abs=300) and spend.p90 > 3000
