"""From three exports to a reviewed PM list and on to next month, in Chromium."""

import pytest

from maintopt.web import folders
from tests.web.exports import BELTS, FANS, exports, orders, pm_list
from tests.web.serving import NAME_OF, cells_of, downloaded, focused, tab_to

pytestmark = pytest.mark.browser

DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def step(page, name):
    """The step's text, once it is drawn. It must fit the screen, and each of its controls have a name."""
    pane = page.wait_for_selector(f'section[data-views="{name}"]:not([aria-busy]):visible')
    assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, name
    controls = page.locator(":is(input, select, button, summary):visible")
    assert all(controls.evaluate_all(f"controls => controls.map({NAME_OF})")), name
    return " ".join(pane.inner_text().split())


def onward(page, name):
    page.get_by_role("button", name="Next:").press("Enter")
    return step(page, name)


def totals(page):
    page.wait_for_selector(".totals:not([aria-busy]):visible")
    gain, *_, accepted = page.locator(".totals:visible b").all_inner_texts()
    return float(gain.replace(",", "")), accepted


def test_three_exports_become_a_review_that_outlasts_a_restart_and_takes_next_months_log(
    tab, client, monkeypatch
):
    page = tab.page
    page.set_default_timeout(60_000)
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(str(client.base_url))
    page.wait_for_selector("h1:visible")
    page.evaluate(DROP, exports())
    assert "ZZ7" in step(page, "files")
    page.get_by_label("Meaning of ZZ7").focus()
    page.keyboard.press("t")  # total cost
    assert "You said so" in step(page, "files")
    assert focused(page).startswith("Meaning of ZZ7")

    assert "Default: Mon-Fri" in onward(page, "questions")
    cost = page.get_by_label("hour of downtime")
    cost.fill("a lot")
    page.get_by_role("button", name="Next:").click()
    page.wait_for_selector("[aria-invalid]:focus")
    cost.fill("500")
    assert BELTS in onward(page, "modes")
    assert "work orders on 6 assets" in onward(page, "log")

    assert BELTS in onward(page, "review")
    whole, accepted = totals(page)
    assert (whole > 0, accepted) == (True, "6 of 6")
    page.get_by_role("button", name=f"Reject {BELTS} on 6 assets").click()
    assert totals(page) == (0, "0 of 6")
    page.get_by_role("button", name=f"Lines of {BELTS}").press("Enter")
    tab_to(page, f"Accept {BELTS} on F-102")
    page.keyboard.press("Space")
    assert totals(page) == (pytest.approx(whole / 6, abs=1), "1 of 6")
    assert focused(page) == f"Accept {BELTS} on F-102"

    monkeypatch.setattr(folders, "KEPT_UPLOADS", 2)
    for _ in range(2):  # the server lets the files go, as it does when it stops
        client.upload({"other.csv": "id\n1\n"}, "upload?to=folder")
    monkeypatch.undo()
    page.reload()
    step(page, "review")
    assert totals(page) == (pytest.approx(whole / 6, abs=1), "1 of 6")

    page.evaluate(DROP, {"february.csv": orders(1200)})
    assert "is now february.csv, in place of january.csv" in step(page, "files")
    assert page.get_by_label("Meaning of ZZ7 in february.csv").input_value() == "cost"
    page.get_by_role("link", name="Downloads").click()
    step(page, "save")
    assert totals(page)[1] == "1 of 6"
    assert downloaded(page, "Calendar")[1].startswith(b"BEGIN:VCALENDAR")
    assert b"F-102" in downloaded(page, "Work sheets")[1]
    assert downloaded(page, "Odoo")[0] == "odoo.zip"
    header, *lines = next(iter(cells_of(downloaded(page, "Your PM list")[1]).values()))
    assert header[:8] == pm_list().splitlines()[0].split(",")
    changes = {line[0]: line[header.index("Change")] for line in lines if line[1] == BELTS}
    assert [fan for fan in FANS if "rejected" not in changes[fan]] == ["F-102"]

    page.get_by_role("button", name="List the jobs").click()
    form = page.locator("#review-job-form")
    form.get_by_label("Equipment").select_option("F-102")
    job = form.get_by_label("PM", exact=True).input_value()
    form.get_by_role("button", name="Mark done").click()
    page.wait_for_selector("#jobs-told:has-text('1 done')")
    assert f"Done: {job}" in step(page, "save")
    calendar = downloaded(page, "Calendar")[1]
    assert calendar.count(b"STATUS:CANCELLED") == 1

    page.get_by_role("button", name="Start afresh").click()
    page.get_by_role("link", name="Review").click()
    step(page, "review")
    page.get_by_role("button", name="Accept all listed").click()
    page.get_by_role("link", name="Downloads").click()
    assert "Give last month's" in step(page, "save") and totals(page)[1] == "6 of 6"
    earlier = {"name": "old.ics", "mimeType": "text/calendar", "buffer": calendar}
    page.locator("#review-earlier input").set_input_files(earlier)
    page.wait_for_selector(".totals:visible:has-text('1 of 6')")  # it brings its rejections
    assert "from old.ics. Its plan is held" in step(page, "save")
    page.get_by_role("button", name="Plan anew").click()
    assert "The plan is made anew" in step(page, "save")
