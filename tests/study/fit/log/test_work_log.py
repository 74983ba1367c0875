import numpy as np
import pytest
from pytest import approx

from maintopt.errors import InputError
from maintopt.study.fit.run import fit_history
from tests.study.fit.logs import at, mapping, table
from tests.support import pitfall

ORDERS = [
    ("A", at(100), at(110), "CM", 500),
    ("A", at(105), at(120), "CM", 100),
    ("A", at(300), at(301), "Check", 10),
    ("A", at(420), at(424), "Overhaul", 200),
    ("A", at(624), at(630), "CM", 300),
    ("A", at(624), at(630), "CM", 300),
    ("B", at(50), at(52), "CM", 100),
]


def fitted(folder, rows, header="asset,start,end,kind,cost", law="exponential", **settings):
    orders = {"file": table(folder, "orders.csv", header, rows), "defaults": {"type": "pump"}}
    rules = {"failures": ["CM"], "renewals": ["CM", "Overhaul"]} | settings
    return fit_history(mapping(folder, history={"orders": orders, **rules}), law=law)


def spans(result):
    lives = result.group_fits[0].sample.lives
    return list(zip(lives.entry.tolist(), lives.lower.tolist(), lives.failed.tolist(), strict=True))


def test_orders_become_lives_suspensions_and_the_open_last_interval(tmp_path):
    result = fitted(tmp_path, ORDERS, as_new="2024-01-01", since="2024-01-01", until="2024-01-30")
    first, second = [(0, 100, 1), (0, 300, 0), (0, 200, 1), (0, 90, 0)], [(0, 50, 1), (0, 668, 0)]
    assert spans(result) == first + second
    log = result.to_dict()["log"]
    assert [log[key] for key in ("rows", "used", "merged", "set_aside")] == [7, 4, 2, 1]
    repair, renewal, other = log["work"]
    assert (repair["mean_duration"], repair["mean_cost"]) == approx((28 / 3, 1000 / 3))
    assert (renewal["mean_duration"], other["work"]) == (4, "other: Check")
    assert [asset["age"] for asset in log["assets"]] == [90, 668]


def test_the_order_of_the_rows_does_not_matter(tmp_path):
    assert fitted(tmp_path, ORDERS).to_dict() == fitted(tmp_path, ORDERS[::-1]).to_dict()


def test_a_run_from_an_unknown_age_is_no_life_and_the_account_says_so(tmp_path):
    result = fitted(tmp_path, ORDERS)
    assert spans(result) == [(0, 300, 0), (0, 200, 1), (0, 578, 0)]
    assert ("used", "a failure at an unknown age", 2) in result.work_log.account.reasons()


def test_after_a_repair_that_does_not_renew_the_life_goes_on(tmp_path):
    result = fitted(tmp_path, ORDERS[:5], renewals=["over*"], as_new="2023-12-31", since="2024-01-01")
    assert spans(result) == [(24, 124, 1), (124, 424, 0), (0, 200, 1)]


def test_age_runs_only_in_the_share_of_the_year_in_use_and_ends_at_retirement(tmp_path):
    service = [{"asset": "B", "retired": "2024-01-05"}]
    result = fitted(tmp_path, ORDERS, hours_per_year=4380, in_service=service)
    assert spans(result) == [(0, 150, 0), (0, 100, 1), (0, 34, 0)]


def test_near_orders_merge_on_request(tmp_path):
    rows = [("A", at(start), at(start + 2), "CM", 1) for start in (10, 15, 100)]
    (asset,) = fitted(tmp_path, rows, merge_within="4 h").to_dict()["log"]["assets"]
    assert (asset["stoppages"], asset["downtime"]) == (2, 6)


def test_overlapping_outage_records(tmp_path):
    given, right = pitfall("Overlapping outage records")
    rows = [("A", at(start), at(end), "CM", 1) for start, end in given["outages"]]
    day = dict.fromkeys(("as_new", "since", "until"), "2024-01-01")
    (asset,) = fitted(tmp_path, rows, **day).to_dict()["log"]["assets"]
    assert all(asset[key] == right[key] for key in ("downtime", "availability", "stoppages"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", at(700), at(690), "CM", 1), r'row 9, column "end".*before its start'),
        (("A", "soon", at(690), "CM", 1), r'row 9, column "start"'),
        (("A", "", "", "CM", 1), r"row 9.*neither a start nor an end"),
        (("C", at(0), at(1), "CM", 1), r"row 9.*life of zero"),
    ],
)
def test_a_bad_row_is_refused_or_on_request_set_aside(tmp_path, row, message):
    with pytest.raises(InputError, match=f"{message}.*bad_rows: set_aside"):
        fitted(tmp_path, [*ORDERS, row], as_new="2024-01-01")
    result = fitted(tmp_path, [*ORDERS, row], as_new="2024-01-01", bad_rows="set_aside")
    assert [entry.place.row for entry in result.work_log.account.in_order()] == list(range(2, 10))
    assert result.work_log.account.in_order()[-1].outcome == "set aside"
    assert any(warning.place.row == 9 for warning in result.warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"failures": ["Breakdown"]}, "Known: CM, Check, Overhaul"), ({"renewals": []}, "No age is known")],
)
def test_rules_that_give_no_lives_are_refused(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, ORDERS, **settings)


def test_an_asset_that_falls_silent_is_pointed_out_until_its_dates_are_given(tmp_path):
    rows = [
        (name, at(first + 50 * n + n**2), "CM") for name, first in (("A", 0), ("B", 2000)) for n in range(12)
    ]
    told = " ".join(map(str, fitted(tmp_path, rows, "asset,start,kind", renewals="CM").warnings))
    assert "A after 2024-01-28" in told and "B before 2024-03-24" in told
    service = [{"asset": "A", "retired": "2024-01-29"}, {"asset": "B", "since": "2024-03-23"}]
    result = fitted(tmp_path, rows, "asset,start,kind", renewals="CM", in_service=service)
    assert "no order" not in " ".join(map(str, result.warnings))


def test_random_failures_dated_by_the_day_do_not_pass_for_wear_out(tmp_path):
    hours = np.random.default_rng(1).exponential(60, 800).cumsum()
    rows = [("A", at(each)[:10], "CM") for each in hours]
    (group,) = fitted(tmp_path, rows, "asset,start,kind", "weibull", renewals="CM").group_fits
    assert (group.ageing, group.repairable.pattern) == ("not_shown", "random")
    assert group.fits[0].parameters == approx({"shape": 1, "scale": 60}, rel=0.08)
