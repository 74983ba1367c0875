"""The page as a planner uses it, in Chromium."""

from datetime import date, timedelta

import pytest

from maintopt import load_case
from maintopt.tabular.write.saving import workbook_bytes
from maintopt.web import results
from tests.running import run
from tests.support import MILL
from tests.web.serving import (
    NAME_OF,
    SETTLED,
    assert_same_but_for_advice,
    cells_of,
    downloaded,
    files_in,
    focused,
    rows_of,
    serving,
    tab_to,
)

pytestmark = pytest.mark.browser


@pytest.fixture
def page(tab, client):
    tab.page.goto(str(client.base_url))
    return tab.page


@pytest.fixture
def example(page):
    page.get_by_role("button", name="Open the example").click()
    result(page)
    return page


def result(page):
    page.wait_for_selector(SETTLED)
    return " ".join(page.inner_text("#result").split())


def verdict(page):
    page.wait_for_selector('[data-views="tables"]:not([aria-busy]) #verdict > *')
    return page.inner_text("#verdict")


def visit(page, view):
    page.locator(".top").get_by_role("link", name=view).click()


def set_budget(page, budget):
    page.get_by_label("Budget a year").fill(budget)
    page.keyboard.press("Enter")
    return result(page)


def test_upload_mend_lower_the_budget_and_download_the_command_lines_plan(page, tmp_path):
    file = load_case(MILL).file
    (tmp_path / "sound.xlsx").write_bytes(workbook_bytes(file))
    assets = list(file.assets)
    assets[12] = assets[12].model_copy(update={"hidden_share": 15})
    (tmp_path / "mill.xlsx").write_bytes(workbook_bytes(file.model_copy(update={"assets": tuple(assets)})))
    before = files_in(tmp_path)

    page.set_input_files("#files", tmp_path / "mill.xlsx")
    assert 'sheet "assets", row 14, column "hidden_share"' in verdict(page)
    assert focused(page) == "hidden_share, row 14"
    assert page.locator(":focus").get_attribute("aria-invalid") == "true"
    assert "Problem in hidden_share" in page.inner_text('[data-line="13"] + tr')
    page.keyboard.type("15%")
    assert "No problems" in verdict(page)

    page.get_by_role("button", name="See the plan").click()
    assert "220,000" in result(page)
    assert "Budget, EUR a year 220,000 200,000 -20,000" in set_budget(page, "200000")
    name, content = downloaded(page, "Download the workbook")

    assert files_in(tmp_path) == before
    assert run("plan", tmp_path / "sound.xlsx", "--budget", 200000, "--out", tmp_path / "out").status == 0
    ours = cells_of(content)
    assert_same_but_for_advice(content, (tmp_path / "out" / name).read_bytes())
    assert any("crop shears" in row for rows in ours.values() for row in rows)


def test_edits_and_the_last_plan_survive_a_reload_and_a_closed_tab(example):
    set_budget(example, "27000")
    visit(example, "Tables")
    example.get_by_label("id, row 2").fill("still being typed")
    example.reload()
    assert example.get_by_label("id, row 2").input_value() == "still being typed"
    example.get_by_label("id, row 2").fill("feed pump 1")
    visit(example, "Plan")
    result(example)
    set_budget(example, "26000")
    example.reload()
    assert "27,000 26,000 -1,000" in result(example)

    later, address = example.context.new_page(), example.url
    example.close()
    later.goto(address)
    later.locator("#kept").get_by_role("button", name="Example plant", exact=True).click()
    assert "27,000 26,000 -1,000" in result(later)


def test_two_tabs_do_not_disturb_each_other_even_if_one_is_a_duplicate(example):
    set_budget(example, "28000")
    with example.expect_popup() as popup:
        example.evaluate("void window.open(location.href)")  # inherits the tab's storage, as Duplicate does
    twin = popup.value
    assert "30,000 28,000" in result(twin)
    set_budget(twin, "25000")
    set_budget(example, "29000")
    for each, said in ((twin, "28,000 25,000"), (example, "28,000 29,000")):
        each.reload()
        assert said in result(each)


def test_the_keyboard_alone_opens_plans_pins_and_edits(page):
    page.wait_for_selector("h1:visible")
    tab_to(page, "Open the example")
    page.keyboard.press("Enter")
    result(page)
    tab_to(page, "Budget a year")
    page.keyboard.type("36000\n")
    assert "30,000 36,000" in result(page)

    tab_to(page, "Asset to open")
    page.keyboard.type("comp")
    tab_to(page, "See its curves")
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog[open] .main-svg")
    assert focused(page) == "Policy"
    page.keyboard.type("quarterly")
    tab_to(page, "Pin and plan again")
    page.keyboard.press("Enter")
    assert "compressor to quarterly service" in page.inner_text("#pins li")
    assert "compressor compressor quarterly service" in result(page)
    tab_to(page, "compressor")  # its name in a table
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog[open] #unpin")
    page.keyboard.press("Escape")
    assert focused(page) == "compressor"

    tab_to(page, "Tables", "Shift+Tab")
    page.keyboard.press("Enter")
    tab_to(page, "id, row 2")
    for key in ("ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert focused(page) == "type, row 4"
    page.keyboard.press("Escape")
    assert focused(page) == "Column to remove"


def test_a_bad_limit_is_marked_and_no_old_plan_stands_in(example):
    example.get_by_label("Budget a year").fill("plenty")
    assert "stale" in example.get_attribute("#result", "class")
    example.keyboard.press("Enter")
    assert result(example).startswith("1 problem to mend first")
    assert "plenty" in example.inner_text("#setting-plan-budget-problem")
    assert "no plan" in set_budget(example, "100")
    example.get_by_role("button", name="Plan with the least budget").click()
    assert "Beside the last plan" in result(example)
    for _ in range(3):
        example.get_by_role("button", name="Undo").click()
    assert example.get_by_label("Budget a year").input_value() == "30000"


def test_dropped_tables_are_completed_by_typing_and_pasting(page, client, tmp_path):
    page.wait_for_selector("h1:visible")
    page.evaluate(
        """() => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File(["id;shape;mean_life\\n<i>pump</i>;2,5;9000\\n"], "assets.csv"));
          dataTransfer.items.add(new File(["name,duration,cost\\nservice,6,1400\\n"], "tasks.csv"));
          document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
        }"""
    )
    assert "The case has no policies" in verdict(page)
    page.locator("#sheets").get_by_role("button", name="policies").click()
    page.get_by_label("name, row 2").evaluate(
        """(cell, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        'serviced\t\tservice\r\n"say ""no"""\t\t\r\nspare\t\t\r\n',
    )
    page.get_by_label("Delete row 4").click()
    page.locator("#sheets").get_by_role("button", name="repairs").click()
    (tmp_path / "export.csv").write_text("name,duration,cost\nexchange,36,7000\n")
    page.set_input_files("#table-file", tmp_path / "export.csv")
    page.wait_for_selector('#grid th:text-is("applies_to")', state="detached")
    page.get_by_label("Column to add").select_option("renewal")
    page.get_by_role("button", name="Add the column").click()
    page.keyboard.type("90%")
    assert "No problems" in verdict(page)

    visit(page, "Plan")
    assert "<i>pump</i>" in result(page)
    visit(page, "Downloads")
    name, content = downloaded(page, "Case as YAML")
    (tmp_path / name).write_bytes(content)
    saved = load_case(tmp_path / name).file
    assert [policy.name for policy in saved.policies] == ["serviced", 'say "no"']
    assert (saved.assets[0].shape, saved.repairs[0].renewal) == (2.5, 0.9)
    assert rows_of(client.open({name: content}), "repairs")[1][0] == "exchange"


def test_every_view_fits_a_narrow_screen_and_every_control_has_a_name(example):
    example.set_viewport_size({"width": 375, "height": 700})
    studies = ["Plan", "Schedule", "Compare", "Frontier", "Sensitivity", "Simulation", "Forecast"]
    for view in [*studies, "Tables", "Downloads", "Start", "Best interval", "Station", "Life fit"]:
        visit(example, view)
        if example.locator("form.calculator:visible").count():
            example.locator("form.calculator:visible .primary").click()
        if view not in ("Tables", "Downloads", "Start"):
            assert "Download the report" in result(example), view
        assert example.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, view
        controls = example.locator(":is(input, select, textarea, button):visible")
        assert all(controls.evaluate_all(f"controls => controls.map({NAME_OF})")), view


def test_a_job_is_marked_done_or_pinned_and_the_next_calendar_updates_the_last(example):
    def settled(click):
        example.get_by_role("button", name=click, exact=True).click()
        return result(example)

    visit(example, "Schedule")
    result(example)
    first = downloaded(example, "Download the calendar")[1]
    job = example.get_by_label("Job", exact=True)
    done = job.input_value()
    eve = date.fromisoformat(example.get_by_label("On", exact=True).input_value()) - timedelta(1)
    example.clock.set_fixed_time(f"{eve}T12:00")
    assert "1 done" in settled("Mark done") and job.input_value() != done
    assert f"on {eve}" in example.inner_text("#marks")  # today, since the job's own day is still to come
    example.get_by_label("Asset", exact=True).select_option(index=1)
    day = date.fromisoformat(example.get_by_label("On", exact=True).input_value()) + timedelta(7)
    example.get_by_label("On", exact=True).fill(str(day))
    assert "It is pinned." in settled("Move and pin") and f"on {day}" in example.inner_text("#marks")
    second = downloaded(example, "Download the calendar")[1]
    assert b"SEQUENCE:1" not in first and b"SEQUENCE:1" in second and b"SUMMARY:Done: " in second


def test_downloads_work_after_the_server_has_let_the_plan_go(example, client, monkeypatch):
    monkeypatch.setattr(results, "KEPT_RESULTS", 1)
    client.done("plan", {"draft": client.example()})
    visit(example, "Downloads")
    assert downloaded(example, "Calendar")[1].startswith(b"BEGIN:VCALENDAR")
    name, content = downloaded(example, "Report")
    assert (name, content[:15], b"feed pump 1" in content) == ("plan-report.html", b"<!doctype html>", True)


def test_a_calculator_marks_its_bad_field_and_remembers_its_figures(page):
    visit(page, "Best interval")
    page.get_by_label("Task duration").fill("soon")
    page.keyboard.press("Enter")
    assert "Task duration:" in result(page)
    assert "soon" in page.inner_text("#interval-task_duration-problem")
    page.get_by_label("Task duration").fill("2 h")
    page.reload()
    page.get_by_role("button", name="Find the best interval").click()
    assert "do the task every" in result(page)
    assert page.get_by_label("Task duration").input_value() == "2 h"


def test_long_work_shows_progress_leaves_the_page_usable_and_can_be_cancelled(example, endless):
    visit(example, "Station")
    example.get_by_role("button", name="Work out the station").click()
    example.wait_for_selector('.job:has-text("counting") progress[value="0.25"]')
    visit(example, "Plan")
    assert "30,000 29,000" in set_budget(example, "29000")
    assert not endless.ended.acquire(blocking=False)
    visit(example, "Station")
    example.keyboard.press("Escape")
    assert "Cancelled" in result(example)
    assert endless.ended.acquire(timeout=30)


def test_a_case_from_the_command_line_opens_at_its_plan(tab):
    with serving(MILL) as own:
        tab.page.goto(str(own.base_url))
        assert "25 assets" in result(tab.page)
        assert tab.page.title() == "Plan · Hot rolling mill · maintopt"


def test_a_column_of_like_problems_is_one_message_and_every_cell_is_marked(example):
    visit(example, "Tables")
    for row in range(2, 8):
        example.get_by_label(f"shape, row {row}", exact=True).fill("steep")
    example.get_by_text("There are 6 like this").wait_for()
    assert example.locator("#verdict li").count() == 1
    assert example.locator('#grid [aria-invalid="true"]').count() == 6
