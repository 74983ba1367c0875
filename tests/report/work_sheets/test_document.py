"""The sheets that crews work from."""

import csv
from collections import Counter
from datetime import date, timedelta

import pytest
from lxml import html

import maintopt
from maintopt.report.work_sheets import grouping
from maintopt.report.work_sheets.document import work_sheets
from maintopt.study.catalogue import Catalogue

START = date(2027, 1, 4)
ASSETS = [
    ["Tag", "Description", "department", "Room", "importnce"],
    ["007", "<b>Feed</b> pump", "Boilers", "B & 1", "2"],
    ["=p+1", "Spare pump", "Yard", "", "2"],
]
PMS = [
    ["PM no", "name", "action", "modes", "Frequency", "trade", "duration", "crew", "Long text", "Permit"],
    ["0042", "seal change", "renew", "seal", "4 weeks", "Mech", "3", "2", "Isolate.\nDrain.", "hot work"],
    ["0043", "megger", "keep", "", "2 weeks", "Elec", "0.5", "1", "", ""],
]


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return str(path)


def sheets_of(schedule):
    """By week and crew, the text of each row's cells."""
    page = html.fromstring(work_sheets(schedule))
    return {
        (each.get("data-week"), each.get("data-crew")): [
            [" ".join(" ".join(cell.itertext()).split()) for cell in row]
            for row in each.iterfind(".//tbody/tr")
        ]
        for each in page.iter("section")
    }


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    seal = {
        "name": "seal",
        "shape": 3,
        "scale": 900,
        "repair_duration": 9,
        "repair_cost": 900,
        "part": "kit 7",
    }
    return maintopt.load_case(
        {
            "assets": write(folder / "assets.csv", ASSETS),
            "modes": [seal],
            "routines": {"file": write(folder / "pms.csv", PMS), "defaults": {"cost": 10}},
            "plan": {"frequencies": ["4 weeks"]},
            "schedule": {"start": START, "periods": 100, "working_days": "Mon-Fri"},
        }
    )


@pytest.fixture(scope="module")
def schedule(case):
    return maintopt.schedule_jobs(case)


def test_each_job_is_once_on_the_sheet_of_its_week_and_crew(schedule):
    wanted = Counter(
        (
            str(job.start - timedelta(job.start.weekday())),
            job.trade,
            f"{job.start:%a} {job.start.day}",
            job.asset,
        )
        for job in schedule.jobs
    )
    found = Counter(
        (*key, row[0].rpartition(" ")[0], row[1].split()[0])
        for key, rows in sheets_of(schedule).items()
        for row in rows
    )
    assert found == wanted and {key[1] for key in found} == {"Mech", "Elec"}


def test_a_row_holds_the_users_own_words_as_text(schedule):
    rows = [row[1:5] for (_, crew), own in sheets_of(schedule).items() if crew == "Mech" for row in own]
    assert next(row for row in rows if row[0].startswith("007")) == [
        "007 <b>Feed</b> pump Boilers · Room: B & 1 · importnce: 2",
        "seal change Needs a stop Isolate. Drain. 0042 · Permit: hot work",
        "3 × 2",
        "kit 7",
    ]


def test_such_columns_do_not_set_assets_apart_and_a_slip_is_still_named(case):
    assert [len(unit.members) for unit in Catalogue(case).units] == [2]
    said = " ".join(map(str, case.warnings))
    assert 'Did you mean "importance"' in said and '"Room"' in said and "Description" not in said


@pytest.mark.parametrize(
    "headers", [["Description", "Description"], ["Description (EN)", "Description (DE)"]]
)
def test_of_two_descriptions_the_first_serves(tmp_path, headers):
    assets = write(tmp_path / "a.csv", [["id", *headers], ["a", "Pump", "Pumpe"]])
    option = {"asset": "a", "policy": "p", "availability": 0.9, "spend": 1}
    assert maintopt.load_case({"assets": assets, "options": [option]}).file.assets[0].description == "Pump"


def test_a_long_job_is_on_every_week_that_it_takes():
    job = {"id": "G1", "task": "overhaul", "periods": 3, "earliest": 2, "instructions": "Lift the rotor"}
    found = sheets_of(maintopt.schedule_jobs({"schedule": {"start": START, "periods": 6, "jobs": [job]}}))
    assert [week for week, _ in found] == ["2027-01-11", "2027-01-18", "2027-01-25"]
    assert ["Continued" in rows[0][2] for rows in found.values()] == [False, True, True]
    assert all("Lift the rotor" in rows[0][2] for rows in found.values())


def test_too_long_a_schedule_ends_after_whole_weeks_and_says_so(schedule, monkeypatch):
    whole = sheets_of(schedule)
    monkeypatch.setattr(grouping, "MOST_ROWS", 1)
    kept = sorted({week for week, _ in whole})[: grouping.FEWEST_WEEKS]
    assert sheets_of(schedule) == {key: rows for key, rows in whole.items() if key[0] in kept} != whole
    assert b"on are left out" in work_sheets(schedule)
