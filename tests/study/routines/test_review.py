import json

import pytest

import maintopt
from maintopt.study.routines.review import review_of
from tests.study.routines.cases import MIXED, PUMPS, pumps, total_cost
from tests.support import REFERENCE

EXPECTED = json.loads((REFERENCE / "pumps.expected.json").read_text())
BEST = EXPECTED["least_cost"]["intervals"]
TODAY = {asset: own["spend"] + own["loss"] for asset, own in EXPECTED["at_current_intervals"].items()}


@pytest.fixture(scope="module")
def plan():
    return maintopt.plan(PUMPS)


def without(asset, *names):
    return total_cost(PUMPS, asset, {name: each for name, each in BEST[asset].items() if name not in names})


def test_every_line_is_there_with_the_largest_gain_first(plan):
    review = review_of(plan)
    gains = [line.gain for line in review.lines]
    assert len({line.key for line in review.lines}) == 20
    assert gains[:14] == sorted(gains[:14], reverse=True)
    assert gains[14:] == [None] * 6
    assert review.gain == pytest.approx(sum(TODAY.values()) - EXPECTED["least_cost"]["objective"], rel=1e-3)
    assert review.sentences() == ["Of 20 PM lines it shortens 10, drops 4 and keeps 6."]
    for line in review.lines[:3]:
        asset, name = line.key
        assert line.gain == pytest.approx(without(asset, name) - without(asset), rel=1e-3)


def test_rejecting_everything_gives_today(plan):
    review = review_of(plan, {line.key for line in review_of(plan).lines})
    assert review.totals.spend + review.totals.loss == pytest.approx(sum(TODAY.values()), rel=1e-3)
    assert review.gain == pytest.approx(0, abs=1e-3)
    assert sum(line.rejected for line in review.lines) == 14


def test_gains_on_one_mode_are_evaluated_afresh(plan):
    before = {line.key: line.gain for line in review_of(plan).lines}
    rejected = [("P3", "change seal"), ("P3", "vibration round")]
    review = review_of(plan, rejected)
    after = {line.key: line.gain for line in review.lines}
    left = without("P3", "change seal", "vibration round")
    assert review_of(plan).gain - review.gain == pytest.approx(left - without("P3"), rel=1e-3)
    # Dropping the overhaul paid mostly because the other two looked after its modes.
    all_three = without("P3", "change seal", "vibration round", "overhaul")
    assert after["P3", "overhaul"] == pytest.approx(all_three - left, abs=1)
    assert after["P3", "overhaul"] < before["P3", "overhaul"] / 10
    assert after[rejected[0]] == pytest.approx(left - without("P3", "vibration round"), rel=1e-3)
    reason = next(line.reason for line in review.lines if line.key == ("P3", "overhaul"))
    assert f"saves {after['P3', 'overhaul']:.0f} a year" in reason


def test_a_downtime_gain_is_weighted_by_importance():
    review = review_of(plan := maintopt.plan(pumps(objective="downtime")))
    line = next(line for line in review.lines if line.key == ("P1", "trip test"))
    assert line.gain == pytest.approx(
        review_of(plan, [line.key]).totals.weighted_downtime - plan.total, rel=1e-3
    )


def test_a_rejection_that_breaks_a_limit_says_so():
    plan = maintopt.plan(MIXED)
    required = [line.key for line in review_of(plan).lines if line.required]
    assert required == [("P1", "valve test"), ("P2", "valve test")]
    assert not review_of(plan).broken
    assert (
        'breaks the max_unavailability of "relief valve" of P1'
        in review_of(plan, required[:1]).sentences()[-1]
    )


def test_rejections_that_leave_a_failure_unfound_are_refused():
    data = pumps()
    del data["routines"][3]["current_interval"]
    plan = maintopt.plan(data)
    with pytest.raises(maintopt.InputError, match="P2 is never found"):
        review_of(plan, [("P2", "trip test")])
    with pytest.raises(maintopt.InputError, match='no PM line "polish" of P2'):
        review_of(plan, [("P2", "polish")])
