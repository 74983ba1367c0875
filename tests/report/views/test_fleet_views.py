"""Evaluate, check, interval, compare, frontier and sensitivity."""

from functools import cache
from importlib import import_module

import pytest
from rich.cells import cell_len

from maintopt.report import outputs, terminal
from maintopt.report.page import Chart
from maintopt.study.interval.run import best_interval
from tests.report.views import fleets
from tests.study.cases import case_of, drives

STUDIES = ("plan", "evaluate", "check", "compare", "frontier", "sensitivity")
WEAR = {"shape": 2.5, "scale": 1000}


def view(name, result):
    module = "plan.page" if name == "plan" else name
    return import_module(f"maintopt.report.views.{module}").page(result)


def studied(name, budget=80000):
    return _studied(name, budget)


@cache
def _studied(name, budget):
    case = case_of(drives(budget=budget, intervals="max_availability"))
    result = getattr(import_module(f"maintopt.study.{name}.run"), name)(case)
    return result, view(name, result)


def charts(page):
    return {chart.title: {each.name: each for each in chart.series} for chart in fleets.blocks(page, Chart)}


@pytest.mark.parametrize("budget", [80000, 10], ids=["workable", "no plan"])
@pytest.mark.parametrize("name", STUDIES)
def test_each_result_fits_a_terminal_and_gets_its_files(name, budget):
    result, page = studied(name, budget)
    text = terminal.render(page, width=80)
    assert max(map(cell_len, text.splitlines())) <= 80
    assert " ".join(result.decision()[0].split()) in " ".join(text.split())
    assert not {"nan", "None", "inf"} & set(text.split())
    files = outputs.files(result, page)
    assert {"report.html", f"{name}.xlsx", f"{name}.json"} <= set(files)
    assert not {"assets.csv", "tasks.csv", "repairs.csv", "policies.csv", "options.csv"} & set(files)


@pytest.mark.parametrize(
    ("name", "file", "keys"),
    [
        ("evaluate", "strategies", "interval availability spend loss restoration_time near_best_from"),
        ("compare", "compare", "availability downtime objective restoration_time spend loss joint_gain"),
        ("frontier", "frontier", "budget spend availability objective budget_worth"),
        ("sensitivity", "sensitivity", "objective availability spend replanned_objective regret"),
    ],
)
def test_a_csv_file_has_the_figures_of_the_data_frame(name, file, keys):
    result, page = studied(name)
    rows, frame = fleets.csv_of(page, file)[1], result.to_frame()
    rows = rows[name == "sensitivity" :]  # it opens with the plan itself
    for key in keys.split():
        assert [float(row[key] or "nan") for row in rows] == pytest.approx(list(frame[key]), nan_ok=True)


def test_evaluate_marks_one_best_strategy_of_each_asset():
    rows = fleets.csv_of(studied("evaluate")[1], "strategies")[1]
    for asset in {row["asset"] for row in rows}:
        own = [row for row in rows if row["asset"] == asset and row["viable"] == "true"]
        (best,) = [row["availability"] for row in own if row["best"] == "true"]
        assert float(best) == max(float(row["availability"]) for row in own)


def test_the_frontier_marks_the_current_plan_and_its_neighbours():
    result, page = studied("frontier")
    mark = charts(page)["Weighted downtime against the budget"]["current plan"]
    assert (mark.x, mark.y) == ([80000], [result.current.objective])
    notes = {row["note"]: float(row["budget"]) for row in fleets.csv_of(page, "frontier")[1]}
    assert [notes[note] for note in ("10% cut", "current", "10% rise")] == [72000, 80000, 88000]


def test_the_swings_are_drawn_under_the_figure_that_moved():
    series = charts(studied("sensitivity")[1])["Weighted downtime: change from the plan"]
    lower, higher = (dict(zip(each.x, each.y, strict=True)) for each in series.values())
    assert lower["lives"] > 0 > higher["lives"]
    assert (lower["task costs"], higher["repair costs"]) == pytest.approx((0, 0), abs=1e-9)


def test_an_interval_shows_only_what_its_figures_can_give():
    page = view("interval", best_interval(WEAR | {"task_cost": 1, "repair_cost": 5, "current_interval": 200}))
    assert "vailability" not in terminal.render(page)
    (cost,) = charts(page).values()
    assert cost["today's"].x == [200]
    assert cost["best"].y[0] == pytest.approx(min(cost["planned work / repair"].y))


@pytest.mark.parametrize(
    "figures",
    [
        WEAR | {"task_cost": 6, "repair_cost": 5},
        {"mean_life": 2000, "hidden_share": 1, "task_cost": 5, "repair_cost": 50},
    ],
    ids=["never", "no best"],
)
def test_with_no_finite_best_the_curve_shows_why(figures):
    result = best_interval(figures)
    page = view("interval", result)
    curve = next(iter(charts(page)["Cost against the interval"].values()))
    assert curve.y[0] > curve.y[-1]
    assert "report.html" in outputs.files(result, page)
