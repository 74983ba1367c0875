"""Lines with shared stops in the plan and in the studies around it."""

import math
import random

import pytest
from ruamel.yaml import YAML

import maintopt
from maintopt.errors import InputError
from maintopt.report import terminal
from maintopt.report.views.plan.page import page
from maintopt.strategy.line.stops import Beat, Moments
from maintopt.study.plan.run import choose
from maintopt.study.routines.review import review_of
from maintopt.study.sensitivity.run import _over_today, _under
from tests.study.cases import case_of
from tests.study.lines.cases import random_line, reference
from tests.support import ROOT
from tests.support import reference as expected

EXPECTED = expected("line.expected.json")


@pytest.fixture(scope="module")
def plan():
    data = reference()
    data["routines"] = [each | {"current_interval": 2190} for each in data["routines"]]
    return maintopt.plan(case_of(data))


def held(*intervals, **plan):
    """The reference line with its services set to these intervals."""
    data = reference(**plan)
    data["routines"] = [
        each | {"interval": own} for each, own in zip(data["routines"], intervals, strict=True)
    ]
    return choose(case_of(data)).steps[0]


def test_the_reference_line(plan):
    step = plan.steps[0]
    (line,) = step.to_dict()["lines"]
    assert plan.status == "optimal"
    assert step.objective == pytest.approx(EXPECTED["objective"], rel=1e-5)
    assert line.pop("name") == "bottling"
    assert line | {"failures": step.failures} == pytest.approx(EXPECTED["line"], rel=1e-5)
    assert {row.asset.id: {each.name: each.interval for each in row.routines} for row in step.rows} == (
        EXPECTED["intervals"]
    )
    apart = step.objective + plan.line_gains[0].money
    assert apart == pytest.approx(EXPECTED["objective_with_a_stop_for_each_job"], rel=1e-5)
    assert "stops 2 times a year, for 11 h at a time" in plan.summary()


def test_the_members_add_up_to_the_line(plan):
    step = plan.steps[0]
    (line,) = step.lines
    assert (step.availability, step.spend, step.loss) == pytest.approx(
        (line.availability, line.spend, line.loss)
    )
    assert sum(each.downtime for each in step.assets) == pytest.approx(8760 * (1 - line.availability))
    assert sum(kind.times_a_year * kind.length for kind in line.kinds) == pytest.approx(11 * line.stops)


def test_today_and_each_change_are_weighed_with_the_stops(plan):
    today, step = held(*[2190] * 5).objective, plan.steps[0]
    assert plan.baselines[0].totals.objective("cost") == pytest.approx(today, rel=1e-5)
    assert _over_today(plan.case, _under(plan.case, step.rows)) == pytest.approx(
        today - step.objective, rel=1e-3
    )
    without = held(4380, 2190, 4380, 4380, 8760).objective
    for review in (review_of(plan), review_of(plan, [("capper", "service")])):
        (gain,) = (line.gain for line in review.lines if line.key[0] == "capper")
        assert gain == pytest.approx(without - step.objective, rel=1e-3)
    assert review.totals.objective("cost") == pytest.approx(without, rel=1e-5)


def test_a_discount_rate_leaves_a_line_at_its_long_run_cost():
    step = held(4380, 4380, 4380, 4380, 8760, discount_rate=0.08)
    assert step.objective == step.annual_cost == pytest.approx(EXPECTED["objective"], rel=1e-5)


def test_a_plain_simulation_of_the_reference_line_agrees(plan):
    data, draw, years = reference(), random.Random(1), 6000
    parts = list(zip(data["modes"], data["routines"], [1, 1, 1, 1, 2], strict=True))
    fails_at = [draw.weibullvariate(mode["scale"], mode["shape"]) for mode, *_ in parts]
    stopped = spend = 0.0
    for stop in range(1, 2 * years + 1):
        now, jobs = 4380 * stop, []
        for at, (mode, routine, every) in enumerate(parts):
            while fails_at[at] < now:
                stopped, spend = stopped + mode["repair_duration"], spend + mode["repair_cost"]
                fails_at[at] += draw.weibullvariate(mode["scale"], mode["shape"])
            if stop % every == 0:
                fails_at[at] = now + draw.weibullvariate(mode["scale"], mode["shape"])
                jobs.append(routine)
        hours = [job["duration"] for job in jobs]
        stopped += 3 + max(*hours, 2 * sum(hours) / 6)
        spend += 1500 + sum(job["cost"] for job in jobs)
    (line,) = plan.steps[0].lines
    assert stopped / (now + stopped) == pytest.approx(1 - line.availability, rel=0.02)
    assert 8760 * spend / (now + stopped) == pytest.approx(line.spend, rel=0.01)


def test_the_simulation_plays_a_line_of_every_kind_of_member():
    result = maintopt.simulate(case_of(random_line(3, objective="cost")), runs=2000, years=1)
    assert result.agrees and all(each.simulated for each in result.assets)
    for name, each in result.settled.year.figures.items():
        assert each.miss() <= 4 * each.standard_error, name
    spend = result.first_years[0].figures["spend"]
    assert spend.mean == pytest.approx(spend.planned, rel=0.05)


def test_a_line_that_stops_for_each_job_is_told_to_share_its_stops():
    data = YAML(typ="safe").load(ROOT / "tests" / "study" / "plan" / "faults" / "bottling.yaml")
    apart = maintopt.plan(data)
    assert apart.status == "infeasible"
    assert "97.7%" in apart.reason and "Shared stops would help" in apart.reason
    data["plan"]["lines"][0]["shared_stops"] = True
    shared = maintopt.plan(data)
    assert shared.answered and {row.interval for row in shared.steps[0].rows} == {1460}
    assert shared.steps[0].lines[0].availability == pytest.approx(0.991, abs=5e-4)
    assert "among usual ones" in " ".join(shared.method())
    assert "Lines with shared stops" in terminal.render(page(shared))


def test_a_line_out_of_reach_is_told_its_best():
    data = reference()
    data["plan"]["lines"][0]["min_availability"] = 0.999
    assert 'Line "bottling" reaches 99.3' in choose(case_of(data)).reason
    assert "filler reaches 99.6" in choose(case_of(reference(min_availability=0.998))).reason


def test_classes_of_stop_have_the_rates_of_inclusion_and_exclusion():
    moments = Moments({(168.0, 1), (730.0, 3)})
    weekly, last = moments.due([Beat(168.0), Beat(730.0, 3, 2)])
    assert moments.rate.sum() == pytest.approx(1 / 168 + 1 / 730 - 1 / math.lcm(168, 730))
    assert moments.rate @ (weekly & last) == pytest.approx(1 / math.lcm(168, 2190))


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (
            lambda data: data["plan"]["lines"].append({"assets": ["packer"], "shared_stops": True}),
            "only one line",
        ),
        (lambda data: data["assets"][0].update(hours_per_year=4000), "the same hours_per_year"),
        (lambda data: data.update(groups=[{"name": "g", "assets": ["packer", "capper"]}]), "redundant group"),
        (
            lambda data: data["plan"]["lines"].append({"assets": ["packer"], "min_availability": 0.9}),
            "no other line",
        ),
    ],
)
def test_what_a_line_cannot_hold_is_refused(change, told):
    change(data := reference())
    with pytest.raises(InputError, match=told):
        case_of(data)
