import csv
import io

import pytest

import maintopt
from maintopt.report import data, terminal
from maintopt.report.page import Chart, Picker, Table
from maintopt.report.views import page_of
from tests.study.routines.cases import MIXED, PUMPS, kept_only, pumps


@pytest.fixture(scope="module")
def mixed():
    return maintopt.plan(MIXED)


def records(result, name):
    blocks = page_of(result).in_full(for_files=True).blocks
    table = next(
        each for each in blocks if isinstance(each, Table) and each.name == name and each.only != "terminal"
    )
    return list(csv.DictReader(io.StringIO(data.csv_bytes(table).decode())))


def test_the_terminal_tells_like_lines_once():
    case = pumps()
    case["assets"] = [{"id": f"N{at}", "type": "Pump", "downtime_cost": 400} for at in range(200)]
    case["modes"] = [each | {"applies_to": "Pump"} for each in case["modes"] if each["applies_to"] == "P3"]
    text = terminal.render(page_of(maintopt.plan(case)))
    assert len(text.splitlines()) < 75
    assert "trip test 200 x Pump shorten yearly (8,760 h) quarterly (2,190 h)" in " ".join(text.split())


@pytest.mark.parametrize("study", ["plan", "evaluate", "compare"])
@pytest.mark.parametrize("case", [PUMPS, kept_only()])
def test_a_pm_list_is_told_without_policies(study, case):
    page = page_of(getattr(maintopt, study)(case)).in_full(for_files=True)
    assert "polic" not in terminal.render(page).lower()
    tables = [each.for_readers() for each in page.blocks if isinstance(each, Table) and each.rows]
    titles = {column.title for each in tables if each.only != "workbook" for column in each.columns}
    assert not titles & {"Policy", "Repair", "Interval", "Old interval"}


def test_the_files_give_each_line_and_each_mode(mixed):
    lines = {(each["asset"], each["routine"]): each for each in records(mixed, "routines")}
    assert len(lines) == 15
    seal, added = lines["P1", "change seal"], lines["P1", "vibration round"]
    assert [seal[key] for key in ("change", "today", "proposed")] == [
        "extend",
        "every 6 months",
        "every 2 years",
    ]
    assert float(seal["gain"]) == pytest.approx(
        -float(seal["spend_change"]) - 300 * float(seal["downtime_change"])
    )
    assert (added["change"], added["today"], added["current_interval"]) == ("add", "not done", "")
    assert "98% of its failures are caught in time" in added["reason"]  # two looks of 85%
    assert "do not rise with age" in lines["P1", "swap card"]["reason"]
    on_demand = {
        each["mode"]: each["failure_on_demand"] for each in records(mixed, "modes") if each["asset"] == "P1"
    }
    assert float(on_demand["relief valve"]) == pytest.approx(4380 / 2 / 300_000, rel=0.01)
    assert on_demand["seal"] == ""


def test_the_charts_share_out_the_whole_of_an_assets_downtime(mixed):
    blocks, row = page_of(mixed).in_full().blocks, mixed.steps[0].assets[0]
    picker = next(each for each in blocks if isinstance(each, Picker))
    fleet, own = (
        next(each for each in some if isinstance(each, Chart) and each.title == "Downtime by failure mode")
        for some in (blocks, picker.details(0))
    )
    assert sum(bar.y[list(bar.x).index("P1 (and 1 alike)")] for bar in fleet.series) == pytest.approx(
        row.downtime
    )
    bars = {each.name: dict(zip(each.x, each.y, strict=True)) for each in own.series}
    assert sum(bars["planned"].values()) == pytest.approx(row.downtime)
    assert bars["planned"]["the PMs themselves"] == pytest.approx(3 / 2 + 1 * 2, rel=0.01)
    assert bars["today"]["the PMs themselves"] == pytest.approx(3 * 2 + 1 / 2 + 1, rel=0.01)
