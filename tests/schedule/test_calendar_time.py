"""Real months, fixed dates and "whichever comes first", for policies and routines alike."""

import json
from datetime import date

import pytest

import maintopt
from tests.running import run
from tests.schedule.pm_lists import after, case_of, dates, fault, routine, scheduled

# The first dates of each file as released.
RELEASED = {
    "monthly": ["2027-01-31", "2027-03-02", "2027-04-02"],
    "quarterly": ["2027-04-02", "2027-07-02", "2027-10-01"],
    "yearly": ["2027-08-01", "2028-08-03", "2029-08-06"],
    "annual_part": ["2028-10-08"],
    "first": [],
}


@pytest.mark.parametrize("name", RELEASED)
def test_an_unedited_policy_keeps_its_dates_and_is_told_of_the_calendar_basis(name):
    answer, said = scheduled(fault(name)), scheduled(fault(name, basis="running"))
    assert dates(answer)[:3] == RELEASED[name] and dates(said) == dates(answer)
    assert "basis: calendar" in answer["words"] and "basis: calendar" not in said["words"]
    assert ("26 months on the calendar" in answer["words"]) == (name == "annual_part")


@pytest.mark.parametrize(
    ("name", "first", "months", "jobs"),
    [
        ("monthly", "2027-02-01", 1, 23),
        ("quarterly", "2027-04-01", 3, 7),
        ("yearly", "2027-08-01", 12, 6),
        ("annual_part", "2027-08-01", 12, 2),
        ("first", "2027-06-01", 6, 4),
    ],
)
def test_on_a_calendar_basis_a_policy_keeps_its_day(name, first, months, jobs):
    answer = scheduled(fault(name, basis="calendar"))
    expected = [str(after(date.fromisoformat(first), f"{months} months", n)) for n in range(jobs)]
    assert dates(answer) == expected and "basis: calendar" not in answer["words"]


def test_two_pms_written_as_policies_are_named_with_the_way_to_write_them():
    words = scheduled(fault("twopm"))["words"]
    assert "policies are alternatives" in words and "routines: [{name: grease" in words


def either(kind, every, last, hours=8760, section=(), **columns):
    """The same work as a policy or as a routine."""
    if kind == "routine":
        line = routine(every=every, **columns, **({"last_done": last} if last else {}))
        return case_of(line, assets=[{"id": "a", "hours_per_year": hours}], periods=730, **dict(section))
    case = fault("monthly", interval=every, **columns)
    case["assets"][0] |= {"last_task_date": last, "hours_per_year": hours}
    case["schedule"] |= {"start": "2027-01-04", **dict(section)}
    return case


both = pytest.mark.parametrize("kind", ["policy", "routine"])


@both
@pytest.mark.parametrize(
    ("every", "due_on", "last", "expected"),
    [
        ("monthly", "2020-03-31", None, ["2027-01-31", "2027-02-28", "2027-03-31"]),
        ("monthly", "2030-03-31", "2027-01-02", ["2027-01-31", "2027-02-28", "2027-03-31"]),  # done late
        ("monthly", "2027-01-31", "2026-11-30", ["2027-01-04", "2027-01-31", "2027-02-28"]),  # one missed
        ("yearly", "2027-08-01", "2026-07-09", ["2027-08-01", "2028-08-01"]),  # done early
        ("yearly", "2024-02-29", None, ["2027-02-28", "2028-02-29"]),
        ("weekly", "2026-01-01", "2027-01-01", ["2027-01-07", "2027-01-14", "2027-01-21"]),
    ],
)
def test_the_dates_run_through_due_on(kind, every, due_on, last, expected):
    answer = scheduled(either(kind, every, last, due_on=due_on))
    assert dates(answer)[:3] == expected and "not known" not in answer["words"]


@both
@pytest.mark.parametrize(("counts_from", "third"), [("due", "2027-03-16"), ("completion", "2027-03-15")])
def test_a_rhythm_counts_from_the_due_date_or_from_completion(kind, counts_from, third):
    section = {"working_days": "Mon-Fri"}  # 16 January is a Saturday
    answer = scheduled(either(kind, "monthly", "2026-12-16", section=section, counts_from=counts_from))
    assert dates(answer)[0:3:2] == ["2027-01-15", third]


@both
@pytest.mark.parametrize("every", ["500 hours or 6 months, whichever comes first", "every 6M or 500 h"])
@pytest.mark.parametrize(
    ("hours", "running", "expected"),
    [(200, 100, ["2027-06-01", "2027-12-01"]), (2500, 500, ["2027-02-12", "2027-04-26"])],
)
def test_whichever_comes_first_sets_the_dates_and_the_cost(kind, every, hours, running, expected):
    case = either(kind, every, "2026-12-01", hours)
    assert dates(scheduled(case))[:2] == expected
    spends = [
        maintopt.plan({"format": 1, **each}).steps[0].rows[0].spend
        for each in (case, either(kind, f"{running} h", None, hours))
    ]
    assert spends[0] == pytest.approx(spends[1])


def test_a_max_interval_in_months_caps_a_routine_in_hours():
    case = either("routine", "500 h", "2026-12-01", 200, max_interval="6 months")
    result = maintopt.plan({"format": 1, **case})
    assert [job.id for job in result.schedule.jobs][:2] == ["a/pm/2027-06-01", "a/pm/2027-12-01"]
    assert result.steps[0].rows[0].spend == pytest.approx(200 / 1.02)


@both
def test_whichever_comes_first_survives_the_workbook(kind, tmp_path):
    case = either(kind, "500 h or 6 months", "2026-12-01", 200, due_on="2026-12-01")
    (tmp_path / "case.yaml").write_text(json.dumps({"format": 1, **case}), encoding="utf-8")
    for source, target in (("case.yaml", "book.xlsx"), ("book.xlsx", "again.yaml")):
        assert run("convert", tmp_path / source, tmp_path / target).status == 0
    assert dates(run("schedule", tmp_path / "again.yaml", "--json").json)[0] == "2027-06-01"
