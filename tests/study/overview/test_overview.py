"""Every figure of the overview, against plain pandas."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

from maintopt.errors import InputError
from maintopt.report.page import Chart
from maintopt.report.views import page_of
from maintopt.study.overview import tallies
from maintopt.study.overview.run import overview
from tests.running import run
from tests.study.overview import plants

HOURS = 3 * plants.YEAR


@pytest.fixture(scope="module")
def frame():
    """No two work orders of an asset overlap or touch, so that plain sums are right."""
    rows = pd.DataFrame(plants.orders(1, each=6)).sort_values(["asset", "start"])
    near = rows.groupby("asset").start.diff() < pd.Timedelta(hours=11)
    rows = rows[~near | (rows.kind == "Follow-up")]
    rows = rows[rows.start < plants.START + dt.timedelta(hours=HOURS - 11)]
    return rows.assign(group=rows.asset.str.split("-").str[0], broken=rows.kind == "Breakdown")


@pytest.fixture(scope="module")
def seen(frame):
    return overview(plants.case(frame.drop(columns=["group", "broken"]).to_dict("records")))


def expected(rows, owners):
    """`owners` are all the work orders of the assets whose running time counts."""
    broken, running = rows[rows.broken], owners.asset.nunique() * HOURS - owners.duration.sum()
    return {
        "work_orders": len(rows),
        "failures": len(broken),
        "mtbf": running / len(broken) if len(broken) else None,
        "mttr": broken.duration.mean() if len(broken) else None,
        "downtime": rows.duration.sum(),
        "breakdown_downtime": broken.duration.sum(),
        "cost": rows.cost.sum(),
        "breakdown_cost": broken.cost.sum(),
    }


def figures(tally):
    return {key: value for key, value in vars(tally).items() if key not in ("name", "group")}


def test_the_plant_its_classes_and_its_assets(frame, seen):
    assert figures(seen.total) == approx(expected(frame, frame))
    for column, found in (("asset", seen.assets), ("group", seen.classes)):
        assert len(found) == frame[column].nunique()
        for each in found:
            own = frame[frame[column] == each.name]
            assert figures(each) == approx(expected(own, own))
    ranked = frame.groupby("asset").duration.sum().sort_values(ascending=False)
    assert [each.downtime for each in seen.assets] == approx(list(ranked))
    share = ranked[:3].sum() / ranked.sum()
    assert f"by downtime are {', '.join(ranked.index[:3])}, with {share:.0%} of" in seen.summary()


def test_components(frame, seen):
    assert len(seen.components) == 4
    for each in seen.components:
        owners = frame[frame.group == each.group]
        assert figures(each) == approx(expected(owners[owners["mode"] == each.name], owners))


def test_a_part_that_is_only_replaced_is_not_among_the_worst():
    work = [("PM", "Liner", 90), ("CM", "Seal", 6), ("CM", "Belt", 3), ("CM", "Shaft", 1)]
    rows = [
        {"asset": "A", "kind": kind, "mode": mode, "duration": hours, "start": dt.date(2024, month, 1)}
        for month, (kind, mode, hours) in enumerate(work, 1)
    ]
    found = overview({"format": 1, "history": {"orders": rows, "failures": "CM"}})
    assert [each.name for each in found.components] == ["Seal", "Belt", "Shaft", "Liner"]
    assert "by breakdown downtime are Seal, Belt, Shaft, with 100%" in found.summary()


def test_planned_against_unplanned_work(frame, seen):
    sums = frame.groupby("kind").agg(n=("cost", "size"), hours=("duration", "sum"), cost=("cost", "sum"))
    assert [each.work.title for each in seen.work_types] == ["breakdown", "follow-up", "PM"]
    for each in seen.work_types:
        assert [each.work_orders, each.downtime, each.cost] == approx(list(sums.loc[each.name]))
    count, hours, cost = (sums / sums.sum()).loc["Breakdown"]
    told = f"{count:.0%} of the work orders, {hours:.0%} of the downtime and {cost:.0%} of the cost"
    assert told in seen.summary()
    quarters = frame.groupby([frame.start.dt.to_period("Q").dt.strftime("%Y Q%q"), frame.kind.str.lower()])
    found = tallies.by_period(seen.log, seen.ledger)
    assert {(each.name, each.work.title.lower()): each.work_orders for each in found} == dict(quarters.size())


def test_late_pms(frame, seen):
    pms = frame[frame.kind == "PM"]
    limit = 1.1 * 730 * pms["mode"].map({"Seal": 12, "Bearing": 3, "Belt": 6})
    gaps = pms.groupby(["asset", "text"]).start.diff() / pd.Timedelta(hours=1)
    assert (seen.pms_judged, seen.pms_late) == (gaps.count(), (gaps > limit).sum())
    assert 0 < seen.pms_late < seen.pms_judged
    since = HOURS - (pms.start - plants.START) / pd.Timedelta(hours=1)
    lines = pms.assign(gap=gaps, late=gaps > limit, over=since > limit).groupby(["asset", "text"])
    want = lines.agg(n=("gap", "size"), late=("late", "sum"), gap=("gap", "mean"), over=("over", "last"))
    assert len(seen.compliance.records) == len(want)
    for each in seen.compliance.records:
        own = [each.done, each.late, each.usual_gap or float("nan"), each.overdue]
        assert own == approx(list(want.loc[each.asset, each.routine.name]), nan_ok=True)
    assert seen.compliance.overdue == want.over.sum()


def test_a_pareto_chart_ranks_and_adds_up(frame, seen):
    chart = next(
        b for b in page_of(seen).blocks if isinstance(b, Chart) and b.title == "Worst assets by cost"
    )
    ranked = frame.groupby("asset").cost.sum().sort_values(ascending=False)
    (broken, other), shares = chart.series, ranked / ranked.sum()
    assert list(broken.x) == [f"{name}: {share:.0%}" for name, share in shares.items()]
    assert broken.y == approx(
        [frame.cost[frame.broken & (frame.asset == name)].sum() for name in ranked.index]
    )
    assert [a + b for a, b in zip(broken.y, other.y, strict=True)] == approx(list(ranked))


def small(*rows, **settings):
    orders = [{"asset": "A", "kind": "Breakdown"} | row for row in rows]
    return overview({"format": 1, "history": {"orders": orders, "failures": "Breakdown"} | settings})


def test_a_shared_hour_counts_once_and_a_duplicate_not_at_all():
    found = small(
        {"start": "2024-01-01 08:00", "duration": 4, "kind": "PM", "cost": 10},
        {"start": "2024-01-01 10:00", "duration": 5, "cost": 100, "mode": "Seal, Shaft"},
        {"start": "2024-01-01 10:00", "duration": 5, "cost": 100, "mode": "Seal, Shaft"},
        {"start": "2024-01-01 14:00", "duration": 3, "cost": 40, "mode": "seal"},
        {"start": "2024-01-01 09:00", "duration": 6, "asset": "B", "mode": "other"},
        preventive="P?",
    )
    assert [each.work.title for each in found.work_types] == ["breakdown", "PM"]
    assert "No component is named for 1 of 3 breakdowns" in lacks(found)
    a, b = found.assets
    assert (a.work_orders, a.failures, a.downtime, a.breakdown_downtime, a.cost) == (3, 1, 9, 7, 150)
    assert (b.downtime, b.cost) == (6, None)
    assert {each.name: (each.downtime, each.cost) for each in found.components} == {
        "Seal": (4.5, 90),
        "Shaft": (2.5, 50),
    }


def test_a_tolerance_and_running_hours_set_when_a_pm_is_late():
    days = [0, 30, 63, 97, 140]
    rows = [
        {"asset": "A", "kind": "PM", "text": text, "start": dt.date(2024, 1, 1) + dt.timedelta(day)}
        for day in days
        for text in ("Oil", "Filter")
    ]
    keep = {"action": "keep", "duration": 1, "cost": 1}
    found = overview(
        {
            "format": 1,
            "assets": [{"id": "A", "hours_per_year": 4380}],
            "modes": [{"name": "other"}],
            "routines": [
                keep | {"name": "Oil", "current_interval": "360 h"},  # 30 days at half time
                keep | {"name": "Filter", "current_interval": "30 days", "tolerance": "1 week"},
                keep | {"name": "Wash", "current_interval": "weekly"},
            ],
            "history": {"orders": rows},
        }
    )
    assert {each.routine.name: each.late for each in found.compliance.records} == {
        "Oil": 2,
        "Filter": 1,
        "Wash": 0,
    }
    assert any('1 PM line that fell due ("Wash")' in gap.lacks for gap in found.gaps)


def lacks(found):
    return " ".join(gap.lacks for gap in found.gaps)


def test_what_a_log_cannot_show_is_said_and_not_shown_as_zero(seen, tmp_path):
    assert not seen.gaps
    bare = small({"start": "2024-01-01"}, {"start": "2024-03-01"}, failures=[])
    assert (bare.total.downtime, bare.total.cost, bare.total.mtbf, bare.total.mttr) == (None,) * 4
    for words in ("no downtime", "no costs", "counts as a breakdown", "no PM list", "less than two years"):
        assert words in lacks(bare)
    assert tmp_path / "overview.xlsx" in bare.save(tmp_path)
    dated = small({"start": "2024-01-01", "end": "2024-01-03", "cost": 5}, {"start": "2024-03-01", "cost": 0})
    for words in ("in whole days", "missing for 1 of 2", "empty or 0 for 1 of 2", "does not say what failed"):
        assert words in lacks(dated)


def test_one_work_order_is_enough_for_a_page():
    shown = page_of(small({"start": "2024-01-01", "cost": 5}))
    assert "1 work order on 1 asset" in shown.lead[0] and "too little" in shown.lead[-1]


def test_lives_have_no_overview():
    with pytest.raises(InputError, match="needs work orders"):
        overview({"format": 1, "history": {"lives": [{"time": 5}]}})


def imported(path, folder):
    done = run("import", path, "--out", folder, "--yes")
    assert done.status == 0 and done.out.startswith("What the log says") and "ack-test" in done.out
    return done, overview(folder)


@pytest.mark.real_data
def test_the_unedited_excavator_log_gives_its_overview(real_data, tmp_path):
    done, found = imported(path := real_data / "logs" / "excavators.csv", tmp_path)
    rows = pd.read_csv(path).drop_duplicates()
    costs = pd.to_numeric(rows.Cost, errors="coerce").dropna().groupby(rows.Asset).sum()
    assert {each.name: each.cost for each in found.assets} == approx(dict(costs))
    assert "The log has no downtime" in done.words and "assets by cost are C, D, E" in done.words


@pytest.mark.real_data
def test_the_unedited_chiller_log_gives_its_overview(real_data, tmp_path):
    done, found = imported(path := real_data / "logs" / "chillers.csv", tmp_path)
    rows = pd.read_csv(path)
    assert (found.total.work_orders, found.breakdowns) == (len(rows), (~rows.preventive).sum())
    assert sorted(each.work_orders for each in found.assets) == sorted(rows.groupby("equipment_id").size())
    assert "The log has no costs" in done.words
