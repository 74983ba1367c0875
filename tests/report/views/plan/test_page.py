import io
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import maintopt
from maintopt.report import html, outputs, terminal, workbook
from maintopt.report.page import Chart, Picker, Table
from maintopt.report.views import asset_details
from maintopt.report.views.plan.one_sheet import on_one_sheet
from maintopt.report.views.plan.page import page
from tests.browser import chromium, tab  # noqa: F401
from tests.report.samples import ODD_NAMES
from tests.report.views import fleets
from tests.running import run
from tests.study.cases import case_of, drives, one_asset, options_case
from tests.support import CASES, MILL

# ruff: noqa: F811
OPTIONS = [[{"availability": 0.9, "spend": 10}, {"availability": 0.99, "spend": 50}]] * 3


@pytest.fixture(scope="module")
def years():
    return maintopt.plan(fleets.ageing())


@pytest.fixture(scope="module")
def odd():
    return maintopt.plan(fleets.oddly_named())


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(workbook.workbook(page(result))))


def test_the_csv_file_has_the_json_s_figures_for_every_step(years):
    _, rows = fleets.csv_of(page(years), "plan")
    expected = [(step["step"], row) for step in years.to_dict()["steps"] for row in step["assets"]]
    assert len(rows) == 18
    for row, (step, figures) in zip(rows, expected, strict=True):
        assert (int(row["step"]), row["asset"], row["repair"]) == (step, figures["asset"], figures["repair"])
        for key in ("interval", "availability", "spend", "loss", "failures", "restoration_time"):
            assert float(row[key]) == figures[key]
        assert float(row["share_hidden"]) == figures["shares"]["hidden"]


def test_the_csv_file_has_the_same_columns_in_every_case(years):
    others = [maintopt.plan(case_of(case)) for case in (options_case(OPTIONS, budget=100), drives(budget=10))]
    header, _ = fleets.csv_of(page(years), "plan")
    assert [fleets.csv_of(page(result), "plan")[0] for result in others] == [header] * 2
    assert fleets.csv_of(page(others[1]), "plan")[1] == []


def test_an_option_with_no_interval_does_not_read_as_never():
    text = terminal.render(page(maintopt.plan(case_of(options_case(OPTIONS, budget=100)))))
    assert "99%" in text
    assert not any(word in text for word in ("never", "Repair", "Loss"))


def test_an_interval_held_at_its_bound_says_so():
    case = one_asset({"shape": 2.5, "scale": 5000}, {}, {}, {"max_interval": 100})
    result = maintopt.plan(case_of(case), intervals="max_availability")
    (row,) = result.steps[0].rows
    assert row.note
    assert row.note in terminal.render(page(result))
    assert row.note in [*opened(result)["Plan"].values][1]


def test_the_changes_add_up_to_the_gain_over_each_baseline(years):
    _, rows = fleets.csv_of(page(years), "changes")
    moves = {each.title: each for each in fleets.blocks(page(years), Table)}
    assert len(years.baselines) == 2
    for way in years.baselines:
        saved = way.totals.weighted_downtime - years.steps[0].objective
        extra = years.steps[0].totals.spend - way.totals.spend
        own = [row for row in rows if row["against"] == way.name]
        assert sum(float(row["saved"]) for row in own) == pytest.approx(saved)
        assert sum(float(row["extra_spend"]) for row in own) == pytest.approx(extra)
        grouped = np.sum([row[2:5] for row in moves[f"Changes against {way.title}"].rows], axis=0)
        assert grouped == pytest.approx([6, saved, extra])


def test_the_causes_of_downtime_add_up(years):
    (chart,) = [each for each in fleets.blocks(page(years), Chart) if each.title == "Downtime by cause"]
    drawn = dict(zip(chart.series[0].x, np.sum([series.y for series in chart.series], axis=0), strict=True))
    assert drawn == pytest.approx({row.asset.id: row.downtime for row in years.steps[0].rows})


def test_each_asset_s_choice_is_marked_on_its_own_curve(years, monkeypatch):
    monkeypatch.setattr(asset_details, "_AT_ONCE", 4)
    laid_out = page(years)
    for place in (5, 0, 3, 4):
        row, shown = years.steps[0].rows[place], fleets.details(laid_out, place)
        for title, figure in (("Availability", row.availability), ("Cost", row.spend)):
            series = {each.name: each for each in shown[f"{title} against the interval"].series}
            assert (series["chosen"].x, series["chosen"].y) == ([row.interval], [figure])
            assert np.interp(row.interval, series[row.name].x, series[row.name].y) == pytest.approx(figure)
        assert years.choices[place].why in shown["text"].text
        assert [each[0] for each in shown["All its strategies"].rows[:3]] == ["chosen", "runner-up", ""]
        assert sum(each[2] for each in shown["Time by state"].rows) == pytest.approx(8760)
        assert len(shown["Over the years"].rows) == 3


def test_rivals_are_not_worked_out_until_they_are_shown():
    result = maintopt.plan(case_of(drives()))
    terminal.render(page(result))
    page(result).in_full()
    assert "choices" not in vars(result)


def test_a_fleet_too_large_for_details_is_told_so(years, monkeypatch):
    monkeypatch.setattr(asset_details, "MOST_ASSETS", 5)
    assert fleets.blocks(page(years), Picker) == []
    assert "left out above 5 assets" in html.fragment(page(years))


def test_the_workbook_has_the_plan_its_schedule_and_its_inputs(odd):
    book = opened(odd)
    assert book.sheetnames[:2] == ["Summary", "Plan"]
    assert {"All strategies", "Schedule", "Year chart", "Input assets", "Input settings"} <= {
        *book.sheetnames
    }
    header, *rows = book["Plan"].values
    spend = header.index("Spend\n(<s> a year)")
    assert [(row[0], row[spend]) for row in rows] == [
        (row.asset.id, pytest.approx(row.spend, rel=1e-14)) for row in odd.steps[0].rows
    ]
    header, *rows = book["Input assets"].values
    assert [row[header.index("Scale\n(h)")] for row in rows] == [each.scale for each in odd.case.file.assets]
    assert ("plan.budget", 80000) in [row[:2] for row in book["Input settings"].values]
    verdicts = [row[1] for row in book["All strategies"].values]
    assert (len(verdicts), verdicts.count("chosen"), verdicts.count("runner-up")) == (73, 6, 6)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_no_csv_cell_is_a_formula(odd):
    files = outputs.files(odd, page(odd))
    texts = [content.decode("utf-8-sig") for name, content in files.items() if name.endswith(".csv")]
    assert "'=1+1" in texts[1]
    assert not any(start in f"\n{text}" for text in texts for start in ("\n=", ",=", '"='))


@pytest.mark.parametrize("name", ["drive-complex", "pump-history"])
def test_graphs_and_histories_reach_every_file(name):
    result = maintopt.plan(CASES / name)
    files = outputs.files(result, page(result))
    assert all(row.asset.id.encode() in files["plan.csv"] for row in result.steps[0].rows)
    assert (b"distributions from the history" in files["report.html"]) == (name == "pump-history")


def test_an_earlier_schedule_beside_a_new_result_is_named(tmp_path):
    shutil.copytree(MILL, tmp_path, dirs_exist_ok=True)
    assert "not from this run" not in run("plan", tmp_path, "--out", tmp_path).out
    done = run("plan", tmp_path, "--budget", 10, "--out", tmp_path)
    stale = done.out.partition("not from this run:")[2]
    assert (done.status, "schedule.ics" in stale, "assets.csv" in stale) == (3, True, False)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 1


@pytest.mark.browser
def test_the_report_in_a_browser(tab, odd, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(html.document(page(odd)), encoding="utf-8")
    shown = tab.open_report(path)
    assert shown.locator("h1").text_content() == "Maintenance plan: <u>Mill</u> & co"
    shown.get_by_role("region", name="The plan").get_by_role("button", name=ODD_NAMES[3]).click()
    shown.locator(".picked > h3").get_by_text(ODD_NAMES[3]).wait_for()
    shown.locator(".picked .chart").get_by_text("chosen").first.wait_for()
    assert shown.locator(".report :is(u, s, td b, td i:not(.track i))").count() == 0
    assert shown.locator(".gantt tbody .bar").count() == len(odd.schedule.jobs)
    assert tab.requests == [path.as_uri()]

    # The longest page to sign still fits a sheet of Letter, which is 711 x 942 pixels between its margins.
    laid_out = page(odd).in_full()
    signed, sentence = laid_out.approval, "Several assets with long names fail more often than today. " * 3
    shown.emulate_media(media="print")
    shown.set_viewport_size({"width": 688, "height": 942})  # A4 is narrower
    for count in (1, 3, 5, 11):
        rows = [signed.changes.rows[0]] * min(count + 3, 9)
        longer = replace(signed, worse=[sentence] * count, changes=replace(signed.changes, rows=rows))
        longer = on_one_sheet(longer, (replace(longer.changes, rows=rows[:n]) for n in range(9, 1, -1)))
        assert [*longer.worse, *longer.overleaf].count(sentence) == count
        path.write_text(html.document(replace(laid_out, blocks=[longer]), origin="x"), encoding="utf-8")
        box = tab.open_report(path).locator(".approval").bounding_box()
        assert box["y"] + box["height"] < 942
    assert shown.locator(".approval ~ ul li").count() == len(longer.overleaf) > 0
