"""The back-test, on plants whose failure distributions are known."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx

import maintopt
from maintopt.life.laws import make_law
from maintopt.report.page import Heading, Table
from maintopt.report.views import page_of
from maintopt.study.overview.back_test import run
from maintopt.study.overview.back_test.parts import Parts, Visits, simulate
from maintopt.study.overview.run import overview
from tests.study.overview import plants

CUT = plants.START + dt.timedelta(hours=2 * plants.YEAR)
RUNS = 20_000


def played(shape, scale, horizon, *, age=0.0, seen=0.0, window=0.0, renewal=1.0, hidden=False, **visits):
    """The mean failures and catches of one part. A visit is (first, every, chance)."""
    ones = np.ones(RUNS)
    routines = {
        name: [Visits(*(each * ones[None] for each in visits[name]))] if name in visits else []
        for name in ("renewals", "looks")
    }
    law, by_asset = (
        make_law("weibull", shape * ones, scale * ones),
        np.array([[age], [seen], [horizon]], float),
    )
    parts = Parts(law, window * ones, renewal, hidden, *by_asset, **routines, habit=None)
    failures, caught = simulate(parts, np.random.default_rng(1))
    return failures.sum() / RUNS, caught.mean()


def test_parts_meet_closed_forms():
    # Minimal repair adds up the hazard: from the age at the cut to a renewal, and from new after it.
    worn = (0.9**3 - 0.5**3) + 1 + 0.2**3
    assert played(3, 1000, 1600, age=500, renewal=0, renewals=(400, 1000, 1))[0] == approx(worn, rel=0.02)
    # In the steady state a renewal process fails once a mean life.
    assert played(2, 1000, 500, age=np.nan)[0] == approx(500 / 886.2, rel=0.04)
    # A look catches what is within the P-F interval: here 200 h of every 500, four times in five.
    failures, caught = played(1, 1e5, 1e5, age=1e4, window=200, looks=(250, 500, 0.8))
    assert (failures, caught) == approx((0.68, 0.32), rel=0.04)
    # Just after a sure look, nothing fails within the P-F interval.
    assert played(1, 2000, 200, age=5000, window=200, looks=(500, 500, 1)) == (0, 0)
    # A hidden failure is found once a test at most, and may have come since the last one.
    found = played(1, 1000, 2000, age=5000, hidden=True, looks=(100, 1000, 1))[0]
    assert found == approx(2 * (1 - np.exp(-1)), rel=0.02)


def back_test_of(rows, form=plants.case, **settings):
    return overview(form(rows, **settings)).back_test


@pytest.fixture(scope="module")
def rows():
    return plants.orders(1, each=20)


@pytest.fixture(scope="module")
def steady(rows):
    return back_test_of(rows)


def test_what_happened_and_the_naive_forecast_are_plain_sums(rows, steady):
    assert (steady.cut, steady.verdict, steady.caveats()) == (CUT.date(), "passed", [])
    lines = [(None, None, steady), *((each.group, each.mode, each) for each in steady.lines)]
    assert len(lines) == 7
    for group, mode, line in lines:
        own = [row for row in rows if row["asset"].startswith(group or "") and mode in (None, row["mode"])]
        for figure, size in (
            (line.failures, lambda r: r["kind"] == "Breakdown"),
            (line.spend, lambda r: r["cost"]),
        ):
            if figure:
                later = sum(size(row) for row in own if row["start"] >= CUT)
                assert (figure.actual, figure.naive) == approx((later, (sum(map(size, own)) - later) / 2))


def forecasts(test):
    every = [each for line in (test, *test.lines) for each in (line.failures, line.spend) if each]
    return [(each.predicted, each.low, each.high, each.naive) for each in every]


@pytest.mark.parametrize("listed", [True, False])
def test_the_later_part_has_no_bearing_on_the_forecast(rows, listed):
    settings = {} if listed else {"form": plants.log_alone, "since": "2020-01-01", "until": "2022-12-30"}
    other = plants.orders(4, each=20, change={"Seal": 3}, dearer=5, skipped=0.6)
    mixed = [row for row in rows if row["start"] < CUT] + [row for row in other if row["start"] >= CUT]
    if not listed:
        mixed.append(mixed[-1] | {"asset": "Fan-new", "mode": "Hub", "kind": "Breakdown"})
    one, two = back_test_of(rows, **settings), back_test_of(mixed, **settings)
    assert forecasts(one) == forecasts(two) and one.failures.actual != two.failures.actual
    assert list(two.left_out) == ["Fan-new"] * (not listed)


def test_the_ranges_cover_about_as_often_as_they_say():
    """A few plants; the benchmark has many. With too wide a range the scores would be small."""
    tests = [back_test_of(plants.orders(seed, each=8)) for seed in range(10)]
    modes = [line.failures for test in tests for line in test.lines if line.mode]
    spends = [line.spend for test in tests for line in test.lines if line.spend]
    assert (len(modes), len(spends)) == (40, 20)
    for figures in (modes, spends):
        scores, error = [each.score for each in figures], 1 / np.sqrt(len(figures))
        assert np.mean([each.inside for each in figures]) >= 0.85
        assert abs(np.mean(scores)) < 3 * error and abs(np.std(scores) - 1) < 2 * error


def test_a_large_plant_is_sampled_evenly(rows, monkeypatch):
    monkeypatch.setattr(run, "MOST_ASSETS", 10)
    test, names = back_test_of(rows), sorted({row["asset"] for row in rows})[::4]
    later = [row for row in rows if row["asset"] in names and row["start"] >= CUT]
    assert test.spend.actual == sum(row["cost"] for row in later) and test.spend.inside
    assert "a sample of 10 assets" in test.sentences()[1] and not test.left_out


def test_changed_distributions_fail_and_temper_the_plan():
    result = maintopt.plan(plants.case(plants.orders(1, each=20, change={"Seal": 2, "Belt": 2})))
    test = result.back_test
    assert test.verdict == result.to_dict()["back_test"]["verdict"] == "failed"
    assert {each.mode for each in test.outliers} - {None} == {"Seal", "Belt"}
    assert "The back-test failed" in result.summary() and "do not budget on its gains" in result.summary()
    assert "Find out what changed around 2021-12-31" in " ".join(result.next_steps())
    blocks = page_of(result).in_full(for_files=True).blocks
    headings = [each.text for each in blocks if isinstance(each, Heading)]
    assert headings[0] == "What the log says" and headings[1].startswith("Back-test")
    assert {"worst_assets", "back_test"} <= {each.name for each in blocks if isinstance(each, Table)}


def test_changes_that_cancel_out_are_named():
    test = back_test_of(plants.orders(1, each=40, change={"Motor": 2.6, "Belt": 0.5}))
    assert test.verdict == "partly" and "Belt (Fan)" in test.caveats()[0]


def test_dearer_repairs_fail_on_spend_alone():
    test = back_test_of(plants.orders(1, each=20, dearer=2))
    assert test.verdict == "failed" and test.failures.inside
    assert "did not predict the later spend" in test.headline() and "prices" in test.next_steps()[0]


def test_a_log_with_no_pm_list_is_tested_too(rows):
    changed = plants.orders(1, each=20, change={"Seal": 2, "Belt": 2})
    for settings in ({}, {"renewals": ["Breakdown", "Follow-up", "Replace*"], "follow_ups": "Follow-up"}):
        assert back_test_of(rows, plants.log_alone, **settings).verdict == "passed"
        assert back_test_of(changed, plants.log_alone, **settings).verdict == "failed"
    bare = [{key: row[key] for key in ("asset", "kind", "start")} for row in rows]
    test = back_test_of(bare, plants.log_alone)
    assert (test.verdict, test.spend, [each.mode for each in test.lines]) == ("passed", None, [None, None])


@pytest.mark.parametrize(
    ("each", "years", "why"), [(1, 1, "fewer than 5 failures"), (40, 0.2, "three months"), (3, 3, "so few")]
)
def test_too_little_is_not_called_a_pass(each, years, why):
    test = back_test_of(plants.orders(5, each=each, years=years), plants.log_alone)
    assert test.verdict == "undecided" and why in test.headline() and "untested" in test.caveats()[0]


def varied(name):
    """The plant, described in another way that a case allows."""
    rows = plants.orders(1, each=10)
    case = plants.case(rows)
    history, (seal, bearing, *_) = case["history"], case["modes"]
    if name == "given":
        seal |= {"shape": 2.5, "scale": 9000, "repair_cost": 1200}
        bearing |= {"law": "lognormal", "pf_interval": 1500}
    elif name == "shifts":
        case["assets"] = [each | {"hours_per_year": 4000} for each in case["assets"]]
    elif name == "retired":
        gone = [f"Fan-{number}" for number in range(6)]
        history["in_service"] = [{"asset": each, "retired": "2021-12-30"} for each in gone]
        history["orders"] = [row for row in rows if row["asset"] not in gone or row["start"] < CUT]
    elif name == "no PMs logged":
        history["orders"] = [row for row in rows if row["kind"] != "PM"]
    elif name == "no PM costs":
        history["orders"] = [row | {"cost": None} if row["kind"] == "PM" else row for row in rows]
        case["routines"] = [each | {"cost": 500} for each in case["routines"]]
    elif name == "no follow-ups":
        del history["follow_ups"]
    elif name == "minimal repair":
        return plants.log_alone(rows, as_new="2015-01-01")
    return case


@pytest.mark.parametrize(
    "name", ["given", "shifts", "retired", "no PMs logged", "no PM costs", "no follow-ups", "minimal repair"]
)
def test_an_unchanged_plant_is_not_failed_however_it_is_described(name):
    test = overview(varied(name)).back_test
    assert test.failures.inside and test.spend.inside
