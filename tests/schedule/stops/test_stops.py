"""A line's offline work in shared stops. Dates and lengths are worked out by hand."""

import copy
import csv
import random
from datetime import date

import pytest

import maintopt
from maintopt.case.schedule.recurrence import repeated
from maintopt.errors import InputError
from maintopt.study.schedule.stops.package import Hands, Piece
from maintopt.study.schedule.stops.sequence import order_of
from tests.schedule.checker import Broken
from tests.schedule.pm_lists import dates, scheduled
from tests.schedule.stops.checker import accept_case, accept_stops
from tests.schedule.stops.lines import line_case, pm, random_lines

MONTHLY = pm("a", duration=8, last_done="2026-12-15")
TUESDAYS = [{"repeat": "first Tuesday of each month"}]


def checked(*routines, **more):
    case = line_case(*routines, **more)
    answer = scheduled(case)
    assert answer["status"] == "optimal", answer["reason"]
    accept_stops(case["schedule"], case["plan"]["lines"], answer)
    return answer


def starts(answer):
    return [stop["start"][5:] for stop in answer["stops"]]


def yearly(*assets, **more):
    return [pm(name, "12 months", **{"duration": 3, "tolerance": "50 d", **more}) for name in assets]


@pytest.mark.parametrize(
    ("limits", "length", "set_by", "crew_limit", "people"),
    [
        ({}, 1 + 8 + 2, "a/pm/2027-01-15", None, {"fitter": 4, "electrician": 1}),
        ({"line": {"stop_crew": 3}}, 1 + 36 / 3, None, "stop_crew", {"fitter": 2, "electrician": 1}),
        (
            {"crews": [{"trade": "fitter", "people": 2}]},
            1 + 34 / 2,
            None,
            'the crew "fitter"',
            {"fitter": 2, "electrician": 1},
        ),
    ],
)
def test_a_stop_is_a_work_package(limits, length, set_by, crew_limit, people):
    same = {"last_done": "2026-12-15", "crew": 2, "trade": "fitter"}
    answer = checked(
        pm("a", duration=8, **same),
        pm("a", name="test", duration=2, **same | {"crew": 1, "trade": "electrician"}),
        pm("b", duration=9, **same),
        pm("b", name="look", online=True, last_done="2026-12-20"),
        periods=30,
        **limits,
    )
    (stop,) = answer["stops"]
    assert (stop["id"], len(stop["jobs"]), stop["cost"]) == ("L/2027-01-15", 3, 300)
    assert (stop["length"], stop["set_by"], stop["crew_limit"], stop["people"]) == (
        length,
        set_by,
        crew_limit,
        people,
    )
    assert dates(answer, "look") == ["2027-01-20"]
    assert ("longer than the plan counts" in answer["words"]) == ("crews" in limits)


def test_rarer_jobs_are_spread_only_where_no_stop_gets_longer():
    answer = checked(MONTHLY, *yearly(*"bcde"), *yearly(*"fg", duration=12))
    assert sorted(stop["length"] for stop in answer["stops"]) == [9] * 11 + [13]
    assert len({dates(answer, asset=name)[0] for name in "bcdef"}) == 5
    assert "112 h in all: 38 h less than the same jobs take one by one" in answer["words"]


def test_dated_jobs_are_spread_within_their_tolerance_and_keep_their_ids():
    answer = checked(MONTHLY, *yearly(*"bcd", last_done="2026-06-15", duration=8), line={"stop_crew": 2})
    rare = [job for job in answer["jobs"] if job["asset"] != "a"]
    assert [job["start"][5:] for job in rare] == ["05-15", "06-15", "07-15"]
    assert {job["due"] for job in rare} == {"2027-06-15"}
    assert {stop["length"] for stop in answer["stops"]} == {9}


def test_intervals_that_do_not_nest_meet_as_in_the_plan():
    assert len(checked(pm("a", "2 months"), pm("b", "3 months"))["stops"]) == 6 + 4 - 2


def test_members_with_other_last_dates_and_overdue_ones_join_the_stops():
    others = pm("c", last_done="2026-12-29"), pm("d", "3 months", last_done="2026-08-02")
    answer = checked(MONTHLY, pm("b", last_done="2026-12-15"), *others, periods=120)
    assert starts(answer) == ["01-15", "02-15", "03-15", "04-15"]
    assert dates(answer, asset="d") == ["2027-01-15", "2027-04-15"]
    assert "earlier than their tolerance: c/pm/2027-01-29 (14 days)." in answer["words"]
    assert [each["asset"] for each in answer["overdue"]] == ["d"]


def test_an_overdue_job_does_not_wait_months_for_a_stop():
    members = [pm(name, "6 months", last_done="2026-12-01") for name in "abcdef"]
    answer = checked(*members, pm("g", "12 months", last_done="2025-11-01"))
    assert starts(answer)[0] == "01-04"


def test_a_blackout_of_one_member_defers_the_stop_and_a_season_only_its_job():
    barred = {"start": "2027-03-01", "end": "2027-04-25"}
    wash = pm("b", "3 months", name="wash", last_done="2026-12-15")
    answer = checked(MONTHLY, wash, blackouts=[barred | {"assets": ["b"]}], periods=140)
    assert starts(answer) == ["01-15", "02-15", "04-26", "05-15"]
    assert [each["id"] for each in answer["deferred"] if not each["to"]] == ["a/pm/2027-03-15"]
    assert "still count it as done, at 100 and 8 h of labour" in answer["words"]
    answer = checked(MONTHLY, wash, blackouts=[barred | {"tasks": ["wash"]}], periods=140)
    assert (len(answer["stops"]), dates(answer, "wash")) == (5, ["2027-05-15"])


@pytest.mark.parametrize(("counts_from", "later"), [("due", ["04-15", "06-15"]), ("completion", ["05-06"])])
def test_later_stops_follow_a_deferred_one_only_from_completion(counts_from, later):
    own = pm("a", "2 months", last_done="2026-12-15", counts_from=counts_from)
    answer = checked(own, blackouts=[{"start": "2027-02-01", "end": "2027-03-05"}], periods=170)
    assert starts(answer) == ["03-06", *later]


def test_a_max_interval_brings_the_stops_forward():
    answer = checked(MONTHLY | {"max_interval": "1 months"}, pm("b"), working_days="Mon-Fri", periods=200)
    assert starts(answer) == ["01-15", "02-15", "03-15", "04-15", "05-14", "06-14", "07-14"]


def test_a_stop_of_several_days_avoids_the_weekend_and_has_its_dates_in_weekly_periods_too():
    for periods in ({"periods": 28}, {"period": "1 week", "periods": 4}):
        case = line_case(MONTHLY | {"duration": 20}, working_days="Mon-Fri", working_hours=8, **periods)
        (stop,) = scheduled(case)["stops"]
        assert (stop["start"], stop["end"]) == ("2027-01-13", "2027-01-15")


def test_running_time_stands_still_in_a_long_stop():
    answer = checked(pm("a", "30 days", duration=71, basis="running", last_done="2026-12-11"), periods=90)
    assert starts(answer) == ["01-10", "02-12", "03-17"]


def test_a_pin_takes_its_stop_along_or_makes_one_and_a_stop_can_be_pinned():
    pins = {"a/pm/2027-01-15": "2027-01-18", "b/pm/2027-02-15": "2027-02-25", "L/2027-04-15": "2027-04-24"}
    pinned = [{"job": job, "start": start} for job, start in pins.items()]
    answer = checked(MONTHLY, pm("b", last_done="2026-12-15"), pins=pinned, periods=140)
    assert starts(answer) == ["01-18", "02-15", "02-25", "03-15", "04-24", "05-15"]
    answer = scheduled(line_case(MONTHLY, pins=[pinned[0] | {"start": "2027-01-16"}], working_days="Mon-Fri"))
    assert "when no stop of its line can begin" in answer["reason"]


def test_a_members_listed_jobs_go_into_stops():
    jobs = [
        {"id": "x", "asset": "a", "duration": 3, "earliest": 30, "latest": 60},
        {"id": "y", "asset": "a", "periods": 2, "earliest": 50, "latest": 55},
    ]
    answer = checked(MONTHLY, jobs=jobs, periods=60)
    assert [(stop["start"][5:], stop["length"]) for stop in answer["stops"]] == [
        ("01-15", 9),
        ("02-15", 12),
        ("02-22", 49),
    ]


def test_a_larger_pm_takes_the_place_of_a_smaller_one_in_its_stop():
    answer = checked(MONTHLY, pm("a", "3 months", name="big", duration=10, replaces=["pm"]), periods=90)
    assert sorted(stop["length"] for stop in answer["stops"]) == [9, 9, 11]


def test_two_lines_do_not_ask_for_one_crew_at_once_and_a_line_counts_once_in_an_exclusion():
    for limits in ({"crew_limit": 1}, {"exclusions": [{"assets": ["a", "b", "c"]}]}):
        members = [MONTHLY | {"applies_to": name, "duration": 3} for name in "abc"]
        case = line_case(*members, outside="c", working_hours=8, periods=20, **limits)
        case["plan"]["lines"].append({"name": "M", "assets": ["c"], "shared_stops": True})
        assert starts(scheduled(case)) == ["01-14", "01-15"]


def test_a_crew_that_is_too_small_for_one_job_is_refused():
    answer = scheduled(line_case(pm("a", crew=3), crew_limit=2, periods=40))
    assert (answer["jobs"], answer["extra_crew"][0]["extra"]) == ([], 1)


def test_fixed_dates_are_the_only_stops_and_what_they_skip_is_named_and_priced():
    often = pm("b", "14 days", last_done="2026-12-22")
    answer = checked(MONTHLY, often, stops=TUESDAYS, line={"stop_cost": 500}, periods=63)
    assert starts(answer) == ["01-05", "02-02", "03-02"]
    assert all(stop["fixed"] for stop in answer["stops"])
    assert [each["id"] for each in answer["deferred"]] == ["b/pm/2027-01-19", "b/pm/2027-02-16"]
    assert "would make 5 stops of 27 h, with 7 jobs against 6" in answer["words"]
    assert f"cost {5 * 500 + 700 - 3 * 500 - 600:,} less" in answer["words"]
    assert "still count them as done, at 200 and 4 h of labour" in answer["words"]


def test_a_max_interval_outranks_fixed_dates():
    test = pm("b", "6 months", max_interval="6 months", last_done="2026-10-01")
    answer = checked(test, stops=[{"dates": ["2027-05-03"], "only": True}], periods=150)
    assert (starts(answer), "These stops are added" in answer["words"]) == (["04-01"], True)


def test_a_turnaround_takes_the_rarer_jobs_and_the_place_of_a_stop():
    summer = [{"dates": "2026-07-19", "repeat": "yearly", "duration": 24}]
    answer = checked(MONTHLY, *yearly("b", "c"), *yearly("d", duration=30), stops=summer)
    assert starts(answer)[5:8] == ["06-15", "07-19", "08-15"]
    assert [len(stop["jobs"]) for stop in answer["stops"]] == [1] * 6 + [4] + [1] * 5
    assert "31 h against 24 h" in answer["words"]


@pytest.mark.parametrize(
    ("text", "first", "days"),
    [
        ("First Tuesday of each month", None, ["01-05", "02-02", "03-02", "04-06"]),
        ("1st and 3rd Wed of the month", None, ["01-06", "01-20", "02-03", "02-17"]),
        ("last Friday of each quarter", None, ["03-26", "06-25", "09-24", "12-31"]),
        ("every other Wednesday", date(2026, 12, 30), ["01-13", "01-27", "02-10", "02-24"]),
        ("Mondays", None, ["01-04", "01-11", "01-18", "01-25"]),
        ("every 6 weeks", date(2027, 2, 1), ["02-01", "03-15", "04-26", "06-07"]),
        ("monthly", date(2026, 12, 31), ["01-31", "02-28", "03-31", "04-30"]),
        ("RRULE:FREQ=MONTHLY;BYDAY=2TH;UNTIL=20270301T000000Z", None, ["01-14", "02-11"]),
    ],
)
def test_rules(text, first, days):
    found = repeated(text, first, date(2027, 1, 4), date(2027, 12, 31))
    assert [str(day)[5:] for day in found[:4]] == days


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"repeat": "now and then"}, "not a rule that is known"),
        ({"repeat": "FREQ=WEEKLY;BYDAY=XX"}, "not a rule that is known"),
        ({"repeat": "FREQ=DAILY;INTERVAL=0", "dates": "2027-01-05"}, "not a rule that is known"),
        ({"repeat": "every 2 weeks"}, "does not say where it begins"),
        ({"repeat": "every other Wednesday", "dates": "2027-01-05"}, "a Tuesday, is not a day of this rule"),
        ({"line": "l", "dates": "2027-01-05"}, 'Did you mean "L"'),
        ({"duration": 8}, "Give the stops' dates"),
    ],
)
def test_fixed_dates_that_cannot_be_read(row, message):
    with pytest.raises(InputError, match=message):
        maintopt.load_case({"format": 1, **line_case(MONTHLY, stops=[row])})


@pytest.mark.parametrize(
    ("hours", "stop_crew", "people", "end"), [((8, 3), 9, 4, 8), ((8, 3, 5), 9, 4, 8), ((4, 4, 4), 4, 4, 8)]
)
def test_people_come_in_whole_crews_and_no_more_than_are_needed(hours, stop_crew, people, end):
    pieces = tuple(Piece(asset, own, 2, 0) for asset, own in enumerate(hours))
    order = order_of(pieces, (Hands("stop_crew", None, stop_crew),), max(hours))
    assert (order.people[0], order.hours) == (people, end)


@pytest.mark.parametrize("seed", range(20))
def test_jobs_in_order_keep_to_the_people_named_and_to_one_job_an_asset(seed):
    draw = random.Random(seed)
    pieces = tuple(Piece(*(draw.randint(1, most) for most in (5, 6, 3, 2))) for _ in range(9))
    order = order_of(pieces, (Hands("stop_crew", None, 6),), 0)
    for hour in range(int(order.hours) + 1):
        now = [each for each, at in zip(pieces, order.offsets, strict=True) if at <= hour < at + each.hours]
        assert len({each.asset for each in now}) == len(now)
        assert bool(now) == (hour < order.hours)
        for trade, people in order.people.items():
            assert sum(each.crew for each in now if trade in (None, each.trade)) <= people <= 6


@pytest.mark.parametrize("seed", [*range(12), 61, 193])
def test_the_checker_accepts_random_lines(seed):
    case = random_lines(random.Random(seed))
    answer = scheduled(case)
    late = accept_case(case, answer, fixed="repeat" in str(case["schedule"].get("stops")))
    assert bool(late) == ("later than their tolerance" in answer["words"])


@pytest.mark.parametrize(
    "spoil", [{"length": 8.0}, {"people": {"no trade": 1}}, {"jobs": []}, {"end": "2027-01-16"}]
)
def test_the_checker_refuses_a_spoilt_stop(spoil):
    case = line_case(MONTHLY, pm("b"), periods=30)
    answer = copy.deepcopy(scheduled(case))
    answer["stops"][0] |= spoil
    with pytest.raises(Broken):
        accept_case(case, answer)


def test_stops_reach_the_files(tmp_path):
    maintopt.schedule_jobs({"format": 1, **line_case(MONTHLY, pm("b"), periods=60)}).save(tmp_path)
    stops, jobs = (
        list(csv.DictReader((tmp_path / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()))
        for name in ("stops", "jobs")
    )
    assert [(row["id"], row["set_by"]) for row in stops] == [(f"L/2027-0{n}-15", "a: pm") for n in (1, 2)]
    assert {row["stop"] for row in jobs} == {row["id"] for row in stops}


@pytest.mark.parametrize("seed", range(6))
def test_spreading_keeps_every_job_and_never_adds_to_the_plans_hours(seed):
    draw = random.Random(seed)
    jobs = [
        (draw.choice("abcd"), every, draw.randint(1, 9)) for every in (1, *draw.choices([2, 3, 6, 12], k=9))
    ]
    routines = (pm(job[0], f"{job[1]} months", name=f"pm{n}", duration=job[2]) for n, job in enumerate(jobs))
    answer = checked(*routines, line={"stop_crew": 2})
    months = [[job for job in jobs if month % job[1] == 0] for month in range(12)]
    planned = [
        1 + max(sum(job[2] for job in own) / 2, *(sum(job[2] for job in own if job[0] == a) for a in "abcd"))
        for own in months
    ]
    lengths = [stop["length"] for stop in answer["stops"]]
    assert (len(lengths), len(answer["jobs"])) == (12, sum(map(len, months)))
    assert sum(lengths) <= sum(planned)
    assert max(lengths) <= max(planned)
