"""The page to sign and the one screen, on figures that can be added up by hand."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

import maintopt
from maintopt.cli.common import deliver
from maintopt.errors import Problem
from maintopt.report import html, terminal, timeline, workbook
from maintopt.report.page import Gantt, Table
from maintopt.report.views import page_of
from tests.report.views import fleets
from tests.study.cases import case_of, one_asset, options_case
from tests.support import CASES


def serviced(asset=(), count=1, **plan):
    """Failures come at random, so today's service every 1,000 h prevents nothing."""
    case = one_asset({"shape": 1, "scale": 8760, **dict(asset)}, {}, {}, {"interval": 1000}, **plan)
    case["policies"].append({"name": "none", "cycle": []})
    case["assets"] = [case["assets"][0] | {"id": f"p{n}", "current_policy": "planned"} for n in range(count)]
    return case


def with_routine(mode, routine, asset=(), **plan):
    return {
        "assets": [{"id": "P1", **dict(asset)}],
        "modes": [{"name": "trip", "shape": 1, "repair_duration": 0, "repair_cost": 0, **mode}],
        "routines": [{"name": "test", "modes": ["trip"], "duration": 0, "cost": 100, **routine}],
        "plan": plan,
    }


def to_sign(case):
    return page_of(maintopt.plan(case_of(case))).in_full().approval


def numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*\.?\d*", text)]


@pytest.fixture(scope="module")
def priced():
    return maintopt.plan(case_of(serviced({"downtime_cost": 50}, 3, objective="downtime")))


@pytest.fixture(scope="module")
def heating():
    return maintopt.plan(CASES / "heating-plant")


def test_the_gain_is_money_whatever_the_objective(priced):
    # A year has 8,760 h. Today a cycle ends in a service or, with the chance q, in a repair.
    q = 1 - 2.718281828459045 ** (-1000 / 8760)
    down = 2 * (1 - q) + 20 * q
    today = 8760 * (100 * (1 - q) + 1000 * q + 50 * down) / (8760 * q + down)
    planned = 8760 * (1000 + 50 * 20) / (8760 + 20)
    (headline,) = page_of(priced).in_full().approval.headline
    gain, spend, loss = numbers(headline)
    assert headline.startswith("The plan saves") and gain == pytest.approx(3 * (today - planned), abs=0.5)
    assert spend + loss == pytest.approx(gain, abs=1)


def test_hours_with_no_price_are_told_apart():
    first, second = to_sign(serviced(objective="downtime")).headline
    assert first.endswith("in maintenance spend.")
    assert "also saves" in second and "no cost of downtime was given" in second


def test_a_plan_that_spends_more_gives_the_price_at_which_it_pays():
    wearing = {"shape": 3, "scale": 3000, "repair_duration": 100}
    routine = {"action": "renew", "current_interval": 8760, "duration": 1}
    case = with_routine(wearing, routine, objective="downtime", frequencies=[730])
    first, second = to_sign(case).headline
    assert "more than today's practice" in first and "pays if an hour down costs more than" in second
    case["assets"][0]["downtime_cost"] = numbers(second)[-1]
    assert numbers(to_sign(case).headline[0])[0] < 0.005 * numbers(first)[0]  # there it breaks even


def test_with_nothing_to_compare_with_no_gain_is_claimed():
    signed = to_sign(options_case([[{"availability": 0.9, "spend": 10}]] * 2))
    assert "costs 20 a year" in signed.headline[0] and "No gain can be stated" in signed.headline[1]
    assert signed.worse[0].startswith("Not known") and len(signed.figures.columns) == 2


def test_rising_failures_are_said_outright(heating):
    before, after = heating.baselines[0].totals.failures, heating.steps[0].totals.failures
    signed = page_of(heating).in_full().approval
    assert signed.worse[0].startswith("Failures rise by")
    assert numbers(signed.worse[0]) == pytest.approx([100 * (after / before - 1), before, after], abs=0.05)
    assert "holds only if" in signed.headline[-1]
    assert not re.search(r"maintopt|--\w|weighted downtime", repr(signed))


@pytest.mark.parametrize(("rise", "told"), [(1.00045, False), (1.01, True)])
def test_a_rise_too_small_to_matter_is_not_something_that_gets_worse(heating, rise, told):
    today, *others = heating.baselines
    rows = [replace(row, failures=row.failures / rise) for row in heating.steps[0].rows]
    worse = page_of(replace(heating, baselines=[replace(today, rows=rows), *others])).in_full().approval.worse
    assert any(each.startswith("Failures rise") for each in worse) == told


def test_weaker_protection_is_said():
    mode = {"scale": 100_000, "hidden": True, "protective": True, "max_unavailability": 0.05}
    routine = {"action": "inspect", "current_interval": 2190}
    worse = to_sign(with_routine(mode, routine, objective="cost", frequencies=[8760])).worse
    (told,) = [text for text in worse if text.startswith("Protection is weaker on 1 asset")]
    # About half the test interval over the mean life.
    assert numbers(told)[-3:-1] == pytest.approx([100 * 2190 / 2e5, 100 * 8760 / 2e5], rel=0.04)
    assert "1 PM is done less often" in worse[-1]


def test_the_workbook_opens_with_the_page_and_draws_the_comparisons(priced):
    page = page_of(priced)
    book = openpyxl.load_workbook(io.BytesIO(workbook.workbook(page)))
    sheet, (end,) = book.worksheets[0], book.worksheets[0].row_breaks.brk
    first = [cell for row in sheet.iter_rows(max_row=end.id, values_only=True) for cell in row]
    assert page.in_full().approval.headline[0] == sheet["A2"].value and "Signature" in first
    drawn = []
    for series in book["Charts"]._charts[0].series:
        cells = book["Charts"][series.val.numRef.f.partition("!")[2].replace("$", "")]
        drawn.append([cell.value for (cell,) in cells])
    old, new = priced.baselines[0].totals, priced.steps[0].totals
    assert [drawn[0][0], drawn[0][-1], drawn[1][0], drawn[1][-1]] == pytest.approx(
        [old.spend, new.spend, old.loss, new.loss]
    )


def test_only_the_report_s_file_has_the_page(priced):
    assert "Signature" not in html.fragment(page_of(priced))
    assert "Signature" in html.fragment(page_of(priced), to_sign=True)


def test_a_task_has_the_letter_of_its_cycle_in_every_chart(heating):
    page = page_of(heating)
    (gantt,) = fleets.blocks(page, Gantt)
    marks = {label: mark.code for label, mark in timeline.legend(gantt.bars).items()}
    own = {job.work.task: job.work.code for job in heating.schedule.jobs}
    written = {code.rstrip("0123456789") for each in heating.cycles for code in each.cycle.split("-")}
    assert {task: marks[task] for task in own if own[task]} == {task: c for task, c in own.items() if c}
    assert {"I", "R", "O"} <= written and not written & {marks[task] for task in own if not own[task]}
    months = next(each for each in fleets.blocks(page, Table) if each.title.startswith("Jobs by month"))
    assert {part.split()[0] for part in months.note.split(". A number")[0].split("; ")} == {*marks.values()}


@pytest.mark.parametrize("warnings", [0, 2, 60])
def test_one_screen_holds_any_fleet_and_ends_with_the_decision(warnings, capsys):
    case = options_case([[{"availability": 0.9, "spend": 10, "policy": f"own {n}"}] for n in range(300)])
    listed = tuple(Problem(f"Doubt {'x' * n} is raised. " + "Mend it. " * 9) for n in range(warnings))
    deliver(replace(maintopt.plan(case_of(case)), warnings=listed), page_of, False, None, full=False)
    out, err = capsys.readouterr()
    assert sum(1 + len(line) // 101 for line in (out + err).splitlines()) <= terminal.SCREEN
    assert out.split("\n\n")[-1].startswith("Decision: The plan costs 3,000 a year")
    assert out.count("own ") + numbers(re.search(r"and \d+ more rows", out)[0])[0] == 300
    assert ("there are 60 warnings" in err) if warnings == 60 else err.count("Mend it.") == 9 * warnings


def test_a_schedule_fits_one_screen(heating):
    text, ending = terminal.one_screen(page_of(heating.schedule))
    assert len(f"{text}\n{ending}".splitlines()) <= terminal.SCREEN
    assert "Jobs by month" in text and ending.startswith(f"Decision: {len(heating.schedule.jobs)} jobs")
