"""The log, and meter readings, set last dates, places in the cycle, ages and use."""

import pytest

import maintopt
from maintopt.case.history.status import meaning_of
from maintopt.study.preparing import prepared
from tests.schedule.updating.plant import boilers, dates, order, pumps, routine, scheduled, warned

GREASE = routine("Grease", "3 months")


def first(result):
    return result.jobs[0].task, str(result.jobs[0].due)


@pytest.mark.parametrize(
    ("typed", "due", "told"),
    [
        (None, "2027-02-20", "The log sets the last dates of 1 PM"),
        ("2026-11-01", "2027-02-20", "the log's later date counts"),
        ("2026-12-05", "2027-03-05", "the register's later date counts"),
    ],
)
def test_of_the_register_and_the_log_the_later_counts(typed, due, told):
    orders = [order("P1", " GREASE", "2026-11-20"), order("P1", "grease", "2026-08-01")]
    result = scheduled(pumps(GREASE | {"last_done": typed}, orders=orders))
    assert first(result) == ("Grease", due) and told in warned(result)
    assert "history is not used" not in warned(result)


@pytest.mark.parametrize(
    "undone",
    [
        {"status": "Cancelled"},
        {"status": "WAPPR"},
        {"status": "In progress"},
        {"end": None},
        {"end": "9999-12-31"},
        {"kind": "CM"},
    ],
)
def test_open_and_cancelled_work_and_breakdowns_are_no_pm_done(undone):
    orders = [order("P1", "Grease", "2026-11-20"), order("P1", "Grease", "2026-12-20") | undone]
    assert first(scheduled(pumps(GREASE, orders=orders))) == ("Grease", "2027-02-20")


def test_statuses_are_read_as_systems_write_them():
    meant = {
        "done": ["Closed", "COMP", "REL CNF PRT", "TECO", "Выполнен"],
        "open": ["REL PRT", "Not done", "не выполнен", "On hold", "INPRG", "Incomplete"],
        "cancelled": ["CAN", "Canceled", "TECO NCMP", "Storniert"],
        "unknown": ["", "7", "Scanned"],
    }
    assert all(meaning_of(each) == meaning for meaning, own in meant.items() for each in own)


def test_a_status_under_another_header_is_pointed_out(tmp_path):
    (tmp_path / "log.csv").write_text(
        "asset,text,start,Stage\nP1,Grease,2026-11-20,Closed\nP1,Grease,2026-12-20,Open\n"
    )
    case = pumps(GREASE) | {"history": {"orders": str(tmp_path / "log.csv")}}
    assert 'columns: {status: "Stage"}' in warned(scheduled(case))


def test_a_larger_pm_dates_those_that_it_replaces_and_a_repair_dates_a_renewal_never_done():
    service = routine("Service", "1 y", replaces=["Grease"])
    seal = routine("Seal", "1 y", action="renew", modes=["seal"], interval="1 y")
    orders = [order("P1", "service", "2026-12-01"), order("P1", "leak", "2026-06-07", "CM", mode="Seal")]
    case = pumps(GREASE, service, seal, orders=orders)
    case["modes"] = [{"name": "seal", "mean_life": 9000, "repair_duration": 3, "repair_cost": 90}]
    result = scheduled(case)
    assert (dates(result, "Grease")[0], dates(result, "Seal")) == ("2027-03-01", ["2027-06-07"])


def log(*tasks):
    days = ["2026-05-01", "2026-06-20", "2026-08-10", "2026-10-01", "2026-12-01"][-len(tasks) :]
    return [
        order("B1", task, on, "CM" if task == "leak" else "PM") for task, on in zip(tasks, days, strict=True)
    ]


@pytest.mark.parametrize(
    ("tasks", "place"),
    [
        (("overhaul", "inspection"), 1),
        (("overhaul", "inspection", "inspection"), 2),
        (("overhaul", "inspection", "inspection", "inspection"), 2),  # the repair is not passed over
        (("overhaul", "inspection", "repair"), 3),
        (("repair", "inspection"), 4),
        (("inspection", "inspection", "leak", "inspection"), 1),
        (("inspection", "repair", "overhaul"), 5),
        (("inspection", "leak"), 5),
    ],
)
def test_the_log_gives_the_schedule_that_the_register_would(tasks, place):
    typed = scheduled(boilers(asset={"last_task_date": "2026-12-01", "last_task_place": place}))
    logged = scheduled(boilers(log(*tasks)))
    assert [(job.id, job.task) for job in logged.jobs] == [(job.id, job.task) for job in typed.jobs]


def test_a_fixed_rhythm_and_a_minimal_repair_leave_the_cycle_alone():
    orders = [*log("overhaul", "inspection"), order("B1", "leak", "2026-12-20", "CM")]
    for case in (boilers(orders, policy={"rhythm": "fixed"}), boilers(orders, history={"renewals": []})):
        assert first(scheduled(case)) == ("inspection", "2027-01-20")
    del case["history"]["renewals"]  # then the case's own repair says that it renews
    assert first(scheduled(case)) == ("inspection", "2027-02-08")


def test_the_age_is_the_running_time_since_the_last_renewal():
    def age(orders, **asset):
        return prepared(boilers(orders, asset={"hours_per_year": 4380, **asset}))[0].file.assets[0].age

    since_december = (34 * 24 - 11) / 2
    assert age(log("overhaul", "inspection", "leak")) == pytest.approx(since_december)
    assert age(log("leak", "overhaul"), age=5000) == pytest.approx(since_december)
    assert age(log("overhaul"), age=100) == 100
    assert age(log("inspection")) == 0


def readings(*pairs):
    return {"readings": [{"asset": "P1", "date": on, "reading": value} for on, value in pairs]}


def test_a_meter_gives_the_use_a_year_and_the_day_on_which_the_hours_are_reached():
    # 10 h a day over the year, but 20 h a day since the filter was changed.
    meter = readings(("2026-01-01", 1000), ("2026-12-02", 4050), ("2027-01-01", 4650))
    case = pumps(routine("Filter", "1000 h"), orders=[order("P1", "Filter", "2026-12-02")], history=meter)
    assert maintopt.load_case(case).file.assets[0].hours_per_year == pytest.approx(3650)
    assert dates(scheduled(case))[:2] == ["2027-02-10", "2027-05-21"]


def test_a_meter_of_distance_converts_lives_and_intervals():
    meter = readings(("2026-01-01", "5000 km"), ("2027-01-01", "41500 km"))
    case = pumps(routine("Oil", "10000 km", last_done="2027-01-01"), history=meter)
    assert dates(scheduled(case))[0] == "2027-04-11"
    truck = boilers(asset={"id": "P1", "scale": "73000 km", "use_per_year": "20000 km"}, history=meter)
    loaded = maintopt.load_case(truck)
    assert loaded.file.assets[0].scale == pytest.approx(2 * 8760) and "in place of the register's" in warned(
        loaded
    )


@pytest.mark.parametrize(
    ("later", "told"), [((20, 1020, 2020), "falls back"), ((60_000, 4000, 5000), "does not lie between")]
)
def test_a_new_meter_and_a_slip_of_the_pen_are_named_and_change_no_rate(later, told):
    days = ("2026-01-01", "2026-04-11", "2026-07-20", "2026-10-28", "2027-02-05")  # 100 apart
    meter = readings(*zip(days, (1000, 2000, *later), strict=True))
    case = maintopt.load_case(pumps(GREASE, history=meter))
    assert case.file.assets[0].hours_per_year == pytest.approx(3650) and told in warned(case)


def test_a_work_order_that_cannot_be_read_is_named():
    orders = [order("P1", "Grease", "2026-11-20"), order("P1", "Grease", "2026-12-20", start="soon")]
    assert "1 work order that cannot be read" in warned(scheduled(pumps(GREASE, orders=orders)))
