"""The report in Chromium. The `tab` fixture fails each test on a console error or an outside request."""

import re

import pytest

import maintopt
from maintopt.report import html
from maintopt.report.page import Page
from maintopt.report.views import page_of
from tests.browser import chromium, tab  # noqa: F401
from tests.report import samples
from tests.study.cases import case_of, one_asset

# ruff: noqa: F811
pytestmark = pytest.mark.browser


def written(folder, page):
    path = folder / "report.html"
    path.write_text(html.document(page), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return written(tmp_path_factory.mktemp("large"), samples.page(samples.numbered(2500)))


def column(page, number):
    return page.locator(f".table tbody td:nth-child({number})").all_text_contents()


def test_users_text_stays_text_and_nothing_is_fetched(tab, tmp_path):
    path = written(tmp_path, samples.page())
    page = tab.open_report(path)
    assert tuple(column(page, 1)) == samples.ODD_NAMES
    assert tuple(page.locator(".gantt tbody th").all_text_contents()) == samples.ODD_NAMES
    assert set(samples.ODD_NAMES) <= set(page.locator(".chart").first.locator("text").all_text_contents())
    for name in samples.ODD_NAMES[1:4]:
        page.get_by_label("Asset", exact=True).select_option(label=name)
        page.locator(".picked .ytitle").get_by_text(name, exact=True).wait_for()
        assert page.locator(".picked p").first.text_content() == f"About {name}."
    assert tab.requests == [path.as_uri()]

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.querySelector('.main-svg').clientWidth < 360")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_large_table_sorts_searches_and_links_by_keyboard(tab, large):
    page = tab.open_report(large)
    assert page.locator("tr").count() < 100
    spend = [samples.row(place, "")[3] for place in range(2500)]

    page.get_by_role("button", name="Spend").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    assert column(page, 4) == [f"{value:,.0f}" for value in sorted(spend, reverse=True)[:25]]
    page.locator(".table").get_by_role("button", name="Next").press("Enter")
    assert page.locator(".table [role=status]").text_content() == "26 to 50 of 2,500 rows"

    page.get_by_role("button", name="Interval").press("Enter")
    page.get_by_label("Search Plan").fill("UNIT 249")
    assert column(page, 2)[-1] == "never"
    page.get_by_role("button", name="unit 2499", exact=True).press("Enter")
    page.get_by_text("About unit 2499.").wait_for()
    assert page.evaluate("document.activeElement.textContent") == "unit 2499"

    page.get_by_label("Search Jobs").fill("unit 2500")
    assert page.locator(".gantt tbody .bar").count() == 3


def test_printing_shows_more_rows_and_says_what_it_leaves_out(tab, large):
    page = tab.open_report(large)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator(".table tbody tr").count() == 1000
    assert page.locator(".table .print-only").inner_text() == "Printed: 1,000 rows, of 2,500 in all."
    assert not page.locator(".tools").first.is_visible()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator(".table tbody tr").count() == 25


def test_a_crowded_page_to_sign_gives_up_changes_and_not_the_size_of_its_type(tab, tmp_path):
    names = [f"the service that the maker's manual asks for, as it stood in {2010 + n}" for n in range(12)]
    names = [f"{name}, with {name}, and {name}" for name in names]
    data = one_asset({}, {}, {}, {"interval": 1000})
    data["policies"] += [{"name": name, "cycle": ["service"], "interval": 9000} for name in names]
    common = {"shape": 1, "scale": 8760, "downtime_cost": 50, "current_policy": "planned"}
    data["assets"] = [common | {"id": f"p{n}", "pinned_policy": name} for n, name in enumerate(names)]
    plan = page_of(maintopt.plan(case_of(data))).in_full()
    sheet = plan.approval
    *listed, rest = sheet.changes.rows
    assert 2 <= len(listed) < 8
    assert rest[0] == f"and {12 - len(listed)} more, overleaf"
    assert sum(row[4] for row in sheet.changes.rows) == pytest.approx(12 * listed[0][4], abs=12)

    page = tab.open_report(written(tmp_path, Page("x", plan.title, [], [sheet], [])))
    sizes = "all => all.map(each => parseFloat(getComputedStyle(each).fontSize))"
    page.emulate_media(media="print")
    assert min(page.eval_on_selector_all(".approval *", sizes)) >= 12  # pixels, which are 9 pt
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_a_fragment_works_under_a_strict_policy(tab):
    # Without an icon the browser asks for one, and older Playwright lets that request pass its routes.
    head = '<link rel="icon" href="data:,"><link rel="stylesheet" href="/style">'
    head += '<script defer src="/charts"></script><script defer src="/script"></script>'
    site = {
        "": ("text/html", f"<!doctype html>{head}<main></main>"),
        "style": ("text/css", html.style()),
        "charts": ("text/javascript", html.chart_library()),
        "script": ("text/javascript", html.script()),
    }

    def serve(route):
        kind, body = site[route.request.url.rpartition("/")[2]]
        policy = {"Content-Security-Policy": "default-src 'self'; img-src data:"}  # images as on our page
        route.fulfill(body=body, content_type=f"{kind}; charset=utf-8", headers=policy)

    tab.page.route("**/*", serve)  # every request is answered here, and none leaves the browser
    tab.page.goto("http://localhost:8000/")
    show = "(text) => { document.body.firstChild.innerHTML = text; return maintopt.enhance(document.body); }"
    tab.page.evaluate(show, html.fragment(samples.page()))
    tab.page.locator(".barlayer .point").first.hover(force=True)
    assert samples.ODD_NAMES[0] in tab.page.locator(".hovertext").text_content()
    assert tab.page.locator(".js-plotly-plot").count() == 3
