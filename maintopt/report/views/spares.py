"""The page of `maintopt spares`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import attrgetter

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.report.page import Axis, Block, Chart, Column, Fact, Facts, Page, Series
from maintopt.report.views import fleet_tables
from maintopt.report.views.fleet_tables import Field, table, yearly
from maintopt.report.views.inputs import input_sheets
from maintopt.study.spares.result import PartStock, Spares

_NOTE = (
    "The stock counts those on order. The fill rate is the share of breakdowns that find the part on the "
    "shelf, and backorders are the mean number of assets waiting."
)


def page(result: Spares) -> Page:
    case = result.case
    blocks = [_key_figures(result), *_parts(result), *_curve(result), input_sheets(case)]
    method = fleet_tables.assumptions(case, result.method())
    return Page("spares", f"Spare parts: {case.name}", result.decision(), blocks, result.next_steps(), method)


def _key_figures(result: Spares) -> Facts:
    note = "" if result.budget is None else f"of a budget of {phrases.money(result.budget)}"
    facts = [
        Fact("Stock value", result.value, "money", result.case.file.currency, note),
        Fact("Fill rate", result.fill_rate, "share"),
        Fact("Backorders", result.backorders, "number"),
    ]
    if result.cost is not None:
        facts.append(Fact("Holding and waiting", result.cost, "money", yearly(result.case)))
    return Facts(facts)


def _verdict(each: PartStock) -> str:
    return "" if each.pays is None else "pays" if each.pays else "does not pay"


def _parts(result: Spares) -> Iterator[Block]:
    currency, a_year = result.case.file.currency, yearly(result.case)
    hourly = f"{currency} an hour".lstrip()
    fields = [
        Field(Column("Part", key="name"), attrgetter("name")),
        Field(Column("Stock", "count"), attrgetter("stock")),
        Field(Column("Demand", "number", "a year", "demand"), attrgetter("demand")),
        Field(Column("Price", "money", currency, "price", detail=True), attrgetter("part.price")),
        Field(
            Column("Lead time", "number", "days", "lead_time_days", detail=True),
            lambda each: each.part.lead_time / 24,
        ),
        Field(Column("Fill rate", "share"), lambda each: each.fill_rate if each.demand else math.nan),
        Field(Column("Backorders", "number", detail=True), attrgetter("backorders")),
        Field(Column("Mean wait", "time", "h", "wait", short="Wait"), attrgetter("wait")),
        Field(Column("Holding", "money", a_year, "holding_cost"), attrgetter("holding_cost")),
        Field(Column("Waiting", "money", a_year, "waiting_cost"), attrgetter("waiting_cost"), True),
        Field(Column("First spare"), _verdict, True),
        Field(
            Column("Break-even downtime cost", "money", hourly, "break_even", detail=True),
            attrgetter("break_even"),
        ),
        Field(Column("Used by", detail=True), lambda each: some_of(each.users, 3)),
    ]
    yield table("The stock", fields, result.parts, name="stock", note=_NOTE)


def _curve(result: Spares) -> Iterator[Block]:
    case, points, total = result.case, result.curve, result.total
    value = Column("Stock value", "money", case.file.currency, "value")
    along = Axis(f"Stock value ({value.unit})" if value.unit else value.title, "money")
    figures = {
        "cost": ("Holding and waiting cost", Axis(f"Cost ({yearly(case)})", "money", log=True)),
        "backorders": ("Backorders", Axis("Assets waiting, on average", "number", log=True)),
    }
    for key, (name, upright) in figures.items():
        if len(points) > 1 and all(map(read := attrgetter(key), points)):
            series = [
                Series("best for the money", [each.value for each in points], list(map(read, points))),
                Series("this stock", [total.value], [read(total)], "mark"),
            ]
            yield Chart(f"{name} against the stock's value", along, upright, series, in_workbook=True)
    fields = [
        Field(value, attrgetter("value")),
        Field(Column("Fill rate", "share"), attrgetter("fill_rate")),
        Field(Column("Backorders", "number"), attrgetter("backorders")),
        Field(Column("Holding and waiting", "money", yearly(case), "cost"), attrgetter("cost"), True),
    ]
    yield table("What other sums would buy", fields, points, name="stock-curve", detail=True, folded=True)
