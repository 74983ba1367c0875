"""The page of `maintopt frontier`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from operator import attrgetter

from maintopt.case.register.file import Case
from maintopt.report import formats
from maintopt.report.page import Axis, Block, Chart, Column, Facts, Page, Series
from maintopt.report.views import fleet_tables
from maintopt.report.views.fleet_tables import (
    Field,
    chosen,
    fact,
    objective_column,
    table,
    totals_fields,
    yearly,
)
from maintopt.report.views.inputs import input_sheets
from maintopt.study import wording
from maintopt.study.frontier.result import Frontier, Point, step_of


def page(result: Frontier) -> Page:
    case = result.case
    blocks = [*(_answer(result) if result.points else ()), input_sheets(case)]
    method = fleet_tables.assumptions(case, result.method() if result.points else ())
    return Page(
        "frontier",
        f"What the budget buys: {case.name}",
        result.decision(),
        blocks,
        result.next_steps(),
        method,
    )


def _answer(result: Frontier) -> Iterator[Block]:
    case, now = result.case, result.current
    budgets = {
        "Least workable budget": result.least_budget,
        "Current budget": now.budget if now else None,
        "Most that is of use": result.full_budget,
    }
    money = [(Column(name, "money", yearly(case)), value) for name, value in budgets.items()]
    yield Facts([fact(column, value) for column, value in money if value is not None])

    unit = step_of(result.points)
    saves = objective_column(case, f"{wording.money(case, unit)} more saves")

    def worth(point: Point) -> float | None:
        return None if point.budget_worth is None else point.budget_worth * unit

    yield from _charts(result, saves, worth)
    totals = chosen(totals_fields(case), "spend availability downtime objective loss", "downtime loss")
    fields = [
        Field(_budget(case), attrgetter("budget")),
        *(field.via(attrgetter("totals")) for field in totals),
        Field(saves, worth, True).but(key="next_money_saves"),
        Field(Column("Note"), lambda point: _remark(result, point), True),
        *(
            Field(Column(key, csv_only=True), attrgetter(key))
            for key in ("budget_worth", "current", "status", "gap")
        ),
    ]
    yield table("The best plan at each budget", fields, result.points, name="frontier", whole=True)


def _budget(case: Case) -> Column:
    title = "Weighted budget" if case.file.plan.weighted_budget else "Budget"
    return Column(title, "money", yearly(case), "budget")


def _remark(result: Frontier, point: Point) -> str:
    named = {result.least_budget: "least", result.full_budget: "most of use"}
    if now := result.current:
        named[now.budget] = "current"
        if now.budget and math.isclose(abs(move := point.budget / now.budget - 1), 0.1):
            named[point.budget] = "10% rise" if move > 0 else "10% cut"
    return named.get(point.budget, "")


def _charts(result: Frontier, saves: Column, worth: Callable[[Point], float | None]) -> Iterator[Chart]:
    case, column = result.case, objective_column(result.case)
    budgets, along = [point.budget for point in result.points], Axis(formats.header(_budget(case)), "money")

    def curve(read: Callable[[Point], float | None]) -> list[Series]:
        marks = [Series("current plan", [now.budget], [read(now)], "mark")] if (now := result.current) else []
        return [Series("best plan", budgets, list(map(read, result.points))), *marks]

    # A weighted budget is not a spend, so other options have no place on its axis.
    options = () if case.file.plan.weighted_budget else result.baselines
    others = [
        Series(
            option.name, [option.totals.spend], [option.totals.objective(case.file.plan.objective)], "mark"
        )
        for option in options
    ]
    upright = Axis(formats.header(column), column.kind)
    yield Chart(
        f"{column.title} against the budget", along, upright, [*curve(attrgetter("objective")), *others]
    )
    if any(map(worth, result.points)):
        upright = Axis(formats.header(saves), saves.kind, log=True)
        yield Chart("The worth of more money", along, upright, curve(worth))
