"""The frozen files of PM lists, imports, calendars, reviews and layouts open, and mean the same.

Never edit those files: a failure here is a break for those who have stored such ones.
"""

import datetime as dt
import shutil

import pytest

import maintopt
from maintopt.importing.session import Import
from maintopt.study.schedule.updating.calendar import read_previous
from tests.surface import FROZEN

LINE, IMPORTED = FROZEN / "line-plant", FROZEN / "imported"
FANS = ["F-101", "F-102", "F-103", "F-104"]


def months(rows, name):
    return [each.frequency.months for row in rows for each in row.routines if each.name == name]


def test_a_case_with_a_pm_list_a_line_parts_and_meters():
    result = maintopt.plan(LINE)
    filler, _, pump, fan = rows = result.steps[0].rows
    assert months(rows, "overhaul") == [6, 6] and (fan.policy, fan.interval) == ("by age", 8760)
    assert pump.asset.hours_per_year == 4650 - 1000
    assert pump.failures == pytest.approx(3650 / 10_000, rel=2e-3)
    assert pump.annual_cost / pump.present_value == pytest.approx(0.076961, rel=1e-5)  # ln 1.08
    clean, overhaul = filler.routines
    assert clean.times_a_year == pytest.approx(5 * overhaul.times_a_year)  # it replaces one in six
    assert [(part.name, part.stock, part.lead_time) for part in result.case.file.parts] == [("motor", 2, 672)]
    assert result.total == pytest.approx(15_961, rel=1e-4)
    # The first Tuesdays. Each stop takes an hour beside its longest job.
    stops = [(str(stop.start)[5:], stop.length) for stop in result.schedule.stops]
    assert stops == [("01-05", 2), ("02-02", 2), ("03-02", 2), ("04-06", 2), ("05-04", 5)]
    (filter_change,) = (job for job in result.schedule.jobs if job.asset == "pump")
    assert filter_change.start == dt.date(2026, 12, 2) + dt.timedelta(1000 / 10)


def test_a_calendar_with_stops_holds_its_plan_and_its_events():
    result = maintopt.schedule_jobs(LINE, previous=LINE)
    assert "is held" in result.summary() and "Planned anew" not in result.summary()
    assert not result.changes and len(result.update.earlier) == len(read_previous(LINE).events) == 11 + 5


def test_an_import_is_read_and_takes_a_second_one(tmp_path):
    file = maintopt.load_case(IMPORTED).file
    assert [(each.id, each.type, each.downtime_cost) for each in file.assets] == [
        (n, "Fan", 500) for n in FANS
    ]
    assert [
        (each.name, each.action, each.modes, each.online, each.today.months) for each in file.routines[:2]
    ] == [
        ("Replace belts", "renew", ("Belt",), False, 12),
        ("Grease bearings", "keep", (), True, 6),
    ]
    log = (IMPORTED / "work-orders.csv").read_text(encoding="utf-8")
    orders = file.history.orders
    assert len(orders) == len(log.splitlines()) - 1
    assert sum(each.cost for each in orders if each.kind == "Breakdown") == 900 * log.count("Breakdown")
    folder = shutil.copytree(IMPORTED, tmp_path / "plant")
    again = Import([folder / "work-orders.csv"], folder).files()["case.yaml"].decode()
    assert "2026-01-12" in again and "downtime_cost: 500" in again  # the edit and the answer


def test_a_results_folder_holds_its_plan_and_dates_and_gives_its_marked_review():
    alone = maintopt.schedule_jobs(IMPORTED, previous=IMPORTED / "results" / "schedule.ics")
    assert "The plan of 2026-01-12 is held" in alone.summary() and "Planned anew" not in alone.summary()
    assert months(alone.rows, "Replace belts") == [3] * 4 and not alone.changes and alone.update.kept == 18
    marked = maintopt.schedule_jobs(IMPORTED, previous=IMPORTED / "results")
    assert months(marked.rows, "Replace belts") == [3, 12, 3, 3]


def test_a_layout_and_a_marked_review_give_the_export(tmp_path):
    results = IMPORTED / "results"
    marks = {"review": results / "pm-review.xlsx", "previous": results / "schedule.ics"}
    maintopt.export(IMPORTED, FROZEN / "layout.yaml", **marks).save(tmp_path)
    pms, jobs, changes = (
        (tmp_path / name).read_text(encoding="utf-8-sig").splitlines()
        for name in ("system-pms.csv", "system-jobs.csv", "job_changes.csv")
    )
    assert pms[:4] == [
        "Object,Text,Every,Unit,Shelf,Site",
        "F-101,Replace belts,3,M,shelf 4,0010",
        "F-101,Grease bearings,6,M,shelf 9,0010",
        "F-102,Replace belts,12,M,shelf 4,0010",
    ]
    assert jobs[:2] == ["Order,Object,Day", "F-101/Grease bearings/2026-01-07,F-101,2026-01-12"]
    assert [line.split(",")[0] for line in changes[1:] if "F-102" in line] == ["cancelled"] * 2
