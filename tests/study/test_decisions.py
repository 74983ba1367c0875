"""Compare, frontier and sensitivity, against plans and figures found one at a time."""

from itertools import pairwise

import pytest

import maintopt
from maintopt.report import terminal
from maintopt.report.page import Table
from maintopt.report.views import page_of
from tests.study.cases import DRIVES, case_of, drives, one_asset
from tests.support import reference

KNOWN = reference("drives.expected.json")["strategies"]
IMPORTANCE = {asset["id"]: asset["importance"] for asset in drives()["assets"]}


def test_todays_practice_is_costed_as_the_register_gives_it():
    data = drives(budget=60000)
    for asset in data["assets"]:
        asset |= {"current_policy": "by the manual", "current_repair": "replace block"}
    data["strategy_sets"] = [{"name": "elements", "repairs": ["replace element"]}, {"name": "anything"}]
    answer = maintopt.compare(case_of(data)).to_dict()
    today, elements, anything = answer["sets"]
    rows = [row for row in KNOWN if (row["policy"], row["repair"]) == ("by the manual", "replace block")]
    downtime = sum(IMPORTANCE[row["asset"]] * (1 - row["availability"]) * 8760 for row in rows)
    assert (today["objective"], today["spend"]) == pytest.approx(
        (downtime, sum(row["spend"] for row in rows))
    )
    assert [words.split(":")[0] for words in today["limits_broken"]] == [
        "budget",
        "least availability of shears",
    ]
    assert (today["changed"], len(anything["changed"])) == ([], 6)
    assert {row["repair"] for row in elements["assets"]} == {"replace element"}

    joint, two_stage, quick = answer["methods"]
    assert two_stage["objective"] == pytest.approx(241.15849805)
    assert 0.11 < two_stage["joint_gain"] / two_stage["objective"] < 0.12
    assert joint["objective"] == anything["objective"] <= elements["objective"]
    assert quick["objective"] >= two_stage["objective"]


@pytest.mark.parametrize(
    ("settings", "hidden"),
    [
        ({}, ["two-stage plan", "least-element rule"]),
        ({"intervals": "max_availability"}, ["least-element rule"]),
    ],
)
def test_a_method_with_no_plan_is_shown_only_if_it_was_asked_for(settings, hidden):
    # The interval of greatest availability spends more than the budget, and a longer one does not.
    data = one_asset({"shape": 3, "scale": 5000}, {"cost": 1000}, {}, budget=2500, **settings)
    result = maintopt.compare(case_of(data))
    assert [bool(each.rows) for each in result.methods] == [True, False, False]
    page = page_of(result)
    read = terminal.render(page, width=200).lower()
    assert [each.name for each in result.methods if f"{each.name} gives no plan" not in read][1:] == hidden
    tables = [each for each in page.blocks if isinstance(each, Table) and each.title == "Side by side"]
    shown, filed = ([row[0] for row in each.rows] for each in tables)
    assert [name for name in filed if name not in shown] == hidden
    assert tables[1].name == "compare"
    assert len(result.to_dict()["methods"]) == 3


def test_assets_outside_a_set_are_counted_as_in_the_plan():
    data = drives()
    data["assets"][0] |= {
        "current_policy": "reduced scope",
        "current_repair": "replace block",
        "current_interval": 900,
    }
    answer = maintopt.compare(case_of(data)).to_dict()
    today, joint = answer["sets"][0], answer["methods"][0]
    assert today["assets"][0]["interval"] == 900
    assert [row["spend"] for row in today["assets"][1:]] == [row["spend"] for row in joint["assets"][1:]]
    assert "5 assets" in today["note"]


@pytest.mark.parametrize("intervals", ["joint", "max_availability"])
def test_the_frontier_runs_from_the_least_budget_to_the_last_useful_one(intervals):
    case = case_of(drives(intervals=intervals))
    answer = maintopt.frontier(case, points=4).to_dict()
    points = answer["points"]
    assert answer["least_budget"] == points[0]["budget"]
    assert answer["least_budget"] == pytest.approx(
        maintopt.plan(case, budget=1).to_dict()["least_budget"], rel=1e-4
    )
    best = sum(
        weight * 8760 * (1 - max(row["availability"] for row in KNOWN if row["asset"] == name))
        for name, weight in IMPORTANCE.items()
    )
    assert (points[-1]["budget"], points[-1]["objective"]) == (
        answer["full_budget"],
        pytest.approx(best, rel=1e-5),
    )
    assert [point["budget"] for point in points if point["current"]] == [80000]
    assert all(poor["objective"] >= rich["objective"] for poor, rich in pairwise(points))
    for point in points[1:3]:
        alone = maintopt.plan(case, budget=point["budget"]).to_dict()["steps"][0]
        assert point["objective"] == pytest.approx(alone["objective"], rel=2e-4)


def test_the_worth_of_money_is_the_slope_of_the_frontier():
    case = case_of(one_asset({"shape": 2.5, "scale": 1000}, {"cost": 900}, {"duration": 50}, gap=1e-7))
    low, now, high = (
        maintopt.plan(case, budget=each).to_dict()["steps"][0] for each in (14900, 15000, 15100)
    )
    assert now["budget_worth"] == pytest.approx((low["objective"] - high["objective"]) / 200, rel=2e-3)


def test_a_frontier_without_a_floor_says_that_there_is_no_least_budget():
    result = maintopt.frontier(case_of(one_asset({"mean_life": 2000, "hidden_share": 1}, {}, {})), points=3)
    assert (result.to_dict()["least_budget"], len(result.to_frame())) == (None, 3)
    assert "min_availability" in result.summary()


def test_a_frontier_that_no_budget_can_give_says_why():
    result = maintopt.frontier(case_of(drives(min_availability=0.999)))
    assert (result.answered, "shears reaches" in result.summary()) == (False, True)


def test_sensitivity_meets_the_closed_form_of_minimal_repair():
    data = one_asset({"shape": 2.5, "scale": 1000}, {"duration": 1}, {"duration": 5, "renewal": 0})
    scenarios = maintopt.sensitivity(case_of(data), change=0.3).to_dict()["scenarios"]

    def downtime(interval, scale):
        down = 1 + 5 * (interval / scale) ** 2.5
        return 8760 * down / (interval + down)

    best = 1000 * (1 / 7.5) ** 0.4
    for each in scenarios[:2]:
        factor = 1 + each["change"]
        kept, anew = downtime(best, 1000 * factor), downtime(best * factor, 1000 * factor)
        assert (each["objective"], each["regret"]) == pytest.approx((kept, kept - anew), rel=1e-5)
    assert [each["regret"] for each in scenarios if "costs" in each["figure"]] == pytest.approx(
        [0] * 4, abs=1e-9
    )


def test_a_choice_that_hangs_on_the_life_is_fragile():
    data = one_asset({"shape": 3, "scale": 1000}, {"duration": 5}, {"duration": 10}, {"interval": 620})
    data["policies"].append({"name": "run to failure", "cycle": []})
    (fragile,) = maintopt.sensitivity(case_of(data), change=0.4).to_dict()["fragile"]
    assert (fragile["asset"], fragile["planned"], fragile["better"]) == (
        "pump",
        "planned / mend",
        "run to failure / mend",
    )


def test_every_runner_up_is_explained():
    result = maintopt.plan(DRIVES, budget=60000)
    for chosen, choice in zip(result.steps[0].rows, result.choices, strict=True):
        assert (len(choice.rows), chosen in choice.rows) == (12, True)
        rival = choice.runner_up
        assert choice.why.startswith("It adds" if rival.downtime > chosen.downtime else "It would save")
