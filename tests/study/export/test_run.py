"""What goes back into a maintenance system."""

import csv
import io
import json
import math
import random
from datetime import date, timedelta

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import maintopt
from maintopt import InputError
from maintopt.case.register.schema import Task
from maintopt.errors import Problems
from maintopt.report.exports.tables import system_files
from maintopt.report.views.routines.pm_list import download
from maintopt.study.export.decisions import rejected_in
from maintopt.study.export.layouts import SYSTEMS, layout_of
from maintopt.study.export.periods import Periods
from maintopt.study.export.recurring import repeats_in
from maintopt.study.export.run import exported
from maintopt.study.plan.schedule import schedule_plan
from maintopt.study.routines.review import review_of
from tests.running import run

IDS = ["007", "1E5", "ö/b, c"]
PMS = [
    [
        "PM no",
        "name",
        "applies_to",
        "action",
        "modes",
        "Frequency",
        "duration",
        "cost",
        "Long text",
        "last_done",
    ],
    ["0010", "seal", "007", "renew", "seal", "2 years", "3", "300", "a < b", "2026-12-10"],
    ["0011", "seal", "1E5", "renew", "seal", "2 years", "3", "300", "", ""],
    ["0012", "seal", "ö/b, c", "renew", "seal", "2 years", "3", "300", "", ""],
    ["0013", "grease", "", "keep", "", "10 weeks", "0.5", "10", "", ""],
    ["0014", "paint", "007", "keep", "", "5 years", "0", "100", "", "2025-03-31"],
]
SEAL = {"name": "seal", "shape": 3, "scale": 7000, "repair_duration": 9, "repair_cost": 3000}
SCHEDULE = {"start": "2027-01-04", "periods": 200}


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return str(path)


def case_with(folder, pms=PMS, frequencies=("4 months", "2 years")):
    assets = [["id", "SITEID", "downtime_cost"], *([name, "01" * (name != "1E5"), 100] for name in IDS)]
    return {
        "assets": write(folder / "assets.csv", assets),
        "modes": [SEAL],
        "routines": write(folder / "pms.csv", pms),
        "plan": {"objective": "cost", "frequencies": frequencies},
        "schedule": SCHEDULE,
    }


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return maintopt.plan(case_with(tmp_path_factory.mktemp("case")))


def to(plan, system):
    return exported(review_of(plan), plan.schedule, layout_of(system))


def rows_of(result, name="pms"):
    content = system_files(result)[f"{result.system}-{name}.xlsx"]
    head, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    return [dict(zip(head, row, strict=True)) for row in rows]


@pytest.mark.parametrize("system", SYSTEMS)
def test_ids_go_out_as_they_came_in_and_every_job_goes(plan, system):
    result = to(plan, system)
    assert set(IDS) <= {cell for row in rows_of(result) for cell in row.values()}
    assert (len(rows_of(result)), len(rows_of(result, "jobs"))) == (7, len(plan.schedule.jobs))


def test_what_is_required_and_not_known_is_named_and_left_empty(plan):
    result = to(plan, "maximo")
    assert rows_of(result)[1] | {"NEXTDATE": None} == {
        "PMNUM": "0010",
        "SITEID": "01",
        "ORGID": "",
        "DESCRIPTION": "seal",
        "ASSETNUM": "007",
        "FREQUENCY": 4,
        "FREQUNIT": "MONTHS",
        "NEXTDATE": None,
    }
    assert [(each.column, each.rows) for each in result.unfilled if each.table == "pms"] == [
        ("SITEID", 2),
        ("ORGID", 7),
    ]
    assert "ORGID (7 rows)" in result.summary() and "0013" in str(result.warnings[-1])
    assert result.rounding_cost == 0


def test_the_next_date_follows_the_last_even_beyond_the_schedule(plan):
    due = {pm.task: pm.next_due for pm in to(plan, "odoo").pms if pm.asset == "007"}
    assert (due["seal"], due["paint"]) == (date(2027, 4, 10), date(2030, 3, 31))


def test_the_rounding_costs_what_a_case_with_the_rounded_list_does(plan, tmp_path):
    result = to(plan, "erpnext")
    # Ten weeks are nearer to a quarter, but a kept PM is never made rarer.
    rounded = {"seal": "3 months", "grease": "1 month", "paint": "3 years"}
    assert {pm.task: str(pm.period) for pm in result.pms} == rounded
    pms = [PMS[0], *([*row[:5], rounded[row[1]], *row[6:]] for row in PMS[1:])]
    other = maintopt.plan(case_with(tmp_path, pms, ["3 months"]) | {"schedule": None})
    assert result.rounding_cost == pytest.approx(other.total - plan.total, rel=1e-6) != 0
    rows = rows_of(result)
    assert [row["asset_name"] for row in rows] == ["007", "", "", "1E5", "", "ö/b, c", ""]
    assert rows[1]["asset_maintenance_tasks.description"] == "a &lt; b"


@pytest.mark.parametrize("rate", [0, 0.2])
def test_a_cycle_becomes_a_pm_for_each_place_and_its_rounding_is_evaluated(rate):
    def case(interval):
        return {
            "assets": [{"id": "a", "shape": 3, "scale": 5000, "hours_per_year": 4380}],
            "tasks": [
                {"name": "look", "duration": 0, "cost": 20, "renewal": 0},
                {"name": "overhaul", "duration": 0, "cost": 300},
            ],
            "repairs": [{"name": "mend", "duration": 9, "cost": 3000}],
            "policies": [{"name": "p", "cycle": ["look", "look", "overhaul"], "interval": interval}],
            "plan": {"objective": "cost", "discount_rate": rate},
            "schedule": SCHEDULE,
        }

    result = maintopt.export(case(500), "atlas")  # 41.67 days on the calendar, and 125 for the cycle
    assert [str(pm.period) for pm in result.pms] == ["125 days"] * 3 and not result.rounded
    result = maintopt.export(case(490), "atlas")
    assert [str(pm.period) for pm in result.pms] == ["123 days"] * 3
    assert [(pm.next_due - result.pms[0].next_due).days for pm in result.pms] == [0, 41, 82]
    assert [pm.task for pm in result.pms] == [job.task for job in result.schedule.jobs[:3]]
    totals = [maintopt.plan(case(hours) | {"schedule": None}).total for hours in (490, 492)]
    assert result.rounding_cost == pytest.approx(totals[1] - totals[0], rel=1e-5)


def test_rounding_on_a_line_counts_the_stops_that_are_then_shared():
    def case(interval):
        oil = {"name": "oil", "action": "keep", "duration": 2, "cost": 0}
        return {
            "assets": [{"id": "a"}, {"id": "b"}],
            "routines": [
                oil | {"applies_to": "a", "interval": "3M"},
                oil | {"applies_to": "b", "interval": interval},
            ],
            "plan": {
                "objective": "cost",
                "lines": [{"assets": ["a", "b"], "shared_stops": True, "stop_cost": 1000}],
            },
            "schedule": SCHEDULE,
        }

    # Every 3 and 4 months make six stops a year; rounded to 3 months, they make four.
    assert maintopt.export(case("4M"), "erpnext").rounding_spend == pytest.approx(-2000, rel=0.01)


def test_the_places_give_the_cycle_again_and_the_nearest_period_is_taken():
    rng, tasks = random.Random(1), [Task(name=name, duration=1, cost=1) for name in "IRO"]
    for _ in range(200):
        cycle = rng.choices(tasks, [5, 2, 1], k=rng.randint(1, 12))
        given = [
            (at, cycle[first])
            for first, by in repeats_in(cycle).items()
            for at in range(first, len(cycle), by)
        ]
        assert sorted(given, key=lambda each: each[0]) == list(enumerate(cycle))
        wanted, most = rng.uniform(200, 9000), rng.choice([1, math.inf])
        held = [n * size for n in range(1, 99) for size in (168, 730) if n * size <= most * wanted]
        best = min(held, key=lambda hours: abs(math.log(hours / wanted)))
        assert Periods(("week", "month")).step_for(wanted, [1], most * wanted) == best


def marked(plan, path, marks, rejected=(), without=None):
    """The review with its rows turned over, and these cells changed, by PM number."""
    book = openpyxl.load_workbook(io.BytesIO(download(review_of(plan, rejected))[1]))
    sheet = book.worksheets[0]
    head, *rows = sheet.values
    sheet.delete_rows(2, len(rows))
    for row in (row for row in reversed(rows) if row[0] != without):
        sheet.append(list((dict(zip(head, row, strict=True)) | marks.get(row[0], {})).values()))
    book.save(path)
    return path


def test_a_rejected_change_stays_as_today_in_the_list_and_the_jobs(plan, tmp_path):
    review = marked(plan, tmp_path / "review.xlsx", {"0011": {"Reject": "X"}, "0012": {"Reject": "no"}})
    result = maintopt.export(case_with(tmp_path), "sap", review=review)
    seals = {pm.asset: str(pm.period) for pm in result.pms if pm.task == "seal"}
    assert seals == {"007": "4 months", "1E5": "2 years", "ö/b, c": "4 months"}
    own = schedule_plan(plan.case, review_of(plan, [("1E5", "seal")]).rows)
    assert [job.id for job in result.schedule.jobs] == [job.id for job in own.jobs]
    assert "2 of 3 changes, and 1 stays as today" in result.summary() and review in result.inputs


@pytest.mark.parametrize(
    ("options", "rejected", "warning"),
    [
        ({"marks": {}, "rejected": [("007", "seal")]}, {"007"}, ""),
        ({"marks": {}, "without": "0011"}, {"1E5"}, "1 change that this review does not show"),
        ({"marks": {"0010": {"Proposal": "007/seal: yearly"}}}, {"007"}, "does not show"),
        ({"marks": {"0010": {"New frequency": "6M"}}}, set(), "is not used"),
    ],
)
def test_a_review_approves_only_what_it_shows(plan, tmp_path, options, rejected, warning):
    found = rejected_in(marked(plan, tmp_path / "r.xlsx", **options), review_of(plan), problems := Problems())
    assert {asset for asset, _ in found} == rejected
    assert [warning in each.message for each in problems.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Asset", "PM"], ["007", "seal"]], 'no column "Reject"'),
        ([["Asset", "PM", "Reject"], ["7", "seal", "x"]], "row 2: The plan has no PM line"),
        ([["Asset", "PM", "Reject"], ["007", "seal", "maybe"]], 'column "Reject": "maybe" is unclear'),
        ([["Reject", "Proposal"], ["x", "other/seal: yearly"]], "None of its lines"),
    ],
)
def test_unclear_marks_are_refused(plan, tmp_path, rows, words):
    write(tmp_path / "r.csv", rows)
    with pytest.raises(InputError, match=words):
        rejected_in(tmp_path / "r.csv", review_of(plan), Problems())


def test_a_layout_of_ones_own(plan, tmp_path):
    (path := tmp_path / "ours.yaml").write_text(
        "format: 1\nunits: [week, month]\npms:\n"
        "  columns: {Text: [pm_number, task], N: every, U: unit, S: SITEID}\n"
        "  values: {U: {week: W, month: M}}\n  defaults: {Plant: 0010, S: '09'}\n"
    )
    files = system_files(to(plan, path))
    assert files["system-pms.csv"].decode().splitlines()[:5] == [
        "Text,N,U,S,Plant",
        "0013 grease,10,W,01,0010",
        "0010 seal,4,M,01,0010",
        "0014 paint,60,M,01,0010",
        "0013 grease,10,W,09,0010",
    ]
    path.write_text("format: 1\nsystem: odoo\npms: {columns: {Who: trad}}\n")
    with pytest.raises(InputError, match=r'line 3.*Did you mean "trade"'):
        to(plan, path)
    with pytest.raises(InputError, match="no known system"):
        layout_of("oodo")


def test_the_pm_lists_own_spelling_goes_out_and_no_csv_holds_a_formula(tmp_path):
    pms = [PMS[0], ["1", "=oil 0001", "0001", "keep", "", "1M", "1", "1", "", ""]]
    values = {"applies_to": {"0001": "P1"}, "name": {"=oil 0001": "oil"}}
    source = {"file": write(tmp_path / "pms.csv", pms), "values": values}
    result = maintopt.export({"assets": [{"id": "P1"}], "routines": source, "schedule": SCHEDULE}, "odoo")
    assert {(row["name"], row["equipment_id"]) for row in rows_of(result) + rows_of(result, "jobs")} == {
        ("=oil 0001", "0001")
    }
    assert sorted(system_files(result)) == ["odoo-jobs.xlsx", "odoo-pms.xlsx"]


def test_the_command_writes_the_files_or_says_that_there_is_no_plan(tmp_path):
    (tmp_path / "case.yaml").write_text(
        "format: 1\nassets: [{id: a}]\n"
        "routines: [{name: oil, action: keep, duration: 1, cost: 9, interval: 3M}]"
    )
    assert run("export", tmp_path, "--to", "Odoo", "--out", tmp_path / "o").status == 0
    assert {"odoo-pms.csv", "odoo-jobs.xlsx", "work-sheets.html"} <= {
        each.name for each in (tmp_path / "o").iterdir()
    }
    with (tmp_path / "case.yaml").open("a") as file:  # undated, it would slide with the start
        file.write(f"\nschedule: {{start: {date.today() + timedelta(3)}}}")
    again = run("export", tmp_path, "--to", "odoo", "--previous", tmp_path / "o", "--json")
    assert again.json["pms"] == json.loads((tmp_path / "o" / "export.json").read_text())["pms"]
    done = run("export", tmp_path, "--to", "odoo", "--budget", 1, "--json")
    assert (done.status, done.json["pms"]) == (3, []) and "budget" in done.json["reason"]
