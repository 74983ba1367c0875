"""The page of `maintopt forecast`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from maintopt.report.formats import titled
from maintopt.report.page import Axis, Block, Cell, Chart, Column, Kind, Later, Page, Series, Table
from maintopt.report.views import fleet_tables
from maintopt.strategy.forecast.amounts import FAILURES, LOSS, SPEND
from maintopt.study.forecast.levelling import Levelling
from maintopt.study.forecast.result import ExpectedYear, Forecast, Outlook

_FIGURES: dict[str, tuple[str, Kind]] = {
    "failures": ("Failures", "number"),
    "tasks": ("PM tasks", "number"),
    "spend": ("Spend", "money"),
    "loss": ("Loss", "money"),
    "downtime": ("Downtime", "time"),
    "crew_hours": ("Crew hours", "number"),
}
_DIGITS = 3  # of a count; the forecast is no more exact


def page(result: Forecast) -> Page:
    blocks = list(_blocks(result, result.outlook)) if result.outlook else []
    title = f"Forecast: {result.plan.case.name}"
    method = fleet_tables.assumptions(result.plan.case, result.method())
    return Page("forecast", title, result.decision(), blocks, result.next_steps(), method)


def _blocks(result: Forecast, outlook: Outlook) -> Iterator[Block]:
    currency = result.plan.case.file.currency
    yield _spend_chart(result, outlook, currency)
    yield from _years_tables(result, currency)
    if (levelling := result.levelling) and levelling.moves:
        yield _levelled_chart(result, outlook, levelling, currency)
        yield _moves_table(result, levelling, currency)
    yield _failures_chart(result)
    if result.today:
        columns = [Column("Year", "count"), *_columns(currency)]
        rows = [[year.year, *_figures(year)] for year in result.today.years]
        yield Table("Each year under today's practice", columns, rows, "today", detail=True)
    if result.years[0].parts:
        yield _parts_table(result)
    yield Later(lambda: [_assets_table(outlook, currency)])


def _columns(currency: str) -> list[Column]:
    units = {"money": currency, "time": "h"}
    return [
        Column(title, kind, units.get(kind, ""), key, detail=key == "downtime")
        for key, (title, kind) in _FIGURES.items()
    ]


def _figures(year: ExpectedYear) -> list[Cell]:
    return [vars(year)[key] for key in _FIGURES]


def _years_tables(result: Forecast, currency: str) -> list[Table]:
    years = result.years
    columns = [Column("Year", "count"), *_columns(currency)]
    values: list[Sequence[Cell]] = [[year.year for year in years], *zip(*map(_figures, years), strict=True)]

    def add(column: Column, cells: Sequence[Cell]) -> None:
        columns.append(column)
        values.append(cells)

    add(
        Column("Spend, P10", "money", currency, "spend_p10", detail=True),
        [year.spread["spend"].p10 for year in years],
    )
    add(
        Column("Spend, P90", "money", currency, "spend_p90", short="P90"),
        [year.spread["spend"].p90 for year in years],
    )
    if years[0].budget is not None:
        add(Column("Budget", "money", currency, detail=True), [year.budget for year in years])
        add(
            Column("Chance of overrun", "share", key="overrun_chance", detail=True),
            [round(year.overrun_chance or 0, 2) for year in years],
        )
    if result.levelling:
        add(Column("Over budget", "flag", short="Over"), [year.over_budget for year in years])
    if result.levelling and result.levelling.moves:
        add(Column("Levelled spend", "money", currency, short="Levelled"), result.levelling.spend)
    table = Table("Each year under the plan", columns, list(zip(*values, strict=True)), whole=True)
    rounded = [
        [round(cell, _DIGITS) if isinstance(cell, float) else cell for cell in row] for row in table.rows
    ]
    return [
        replace(table, rows=rounded, only="terminal"),
        replace(table, rows=rounded, only="report"),
        replace(table, name="years", only="files"),
    ]


def _numbers(result: Forecast) -> list[str]:
    return [str(year.year) for year in result.years]


def _budget(result: Forecast, outlook: Outlook) -> list[Series]:
    """A weighted budget is no value of plain spend."""
    budget = outlook.budget
    return (
        [Series("Budget", _numbers(result), budget.allowed.tolist(), "dashed")]
        if budget and budget.name == "budget"
        else []
    )


def _spend_chart(result: Forecast, outlook: Outlook, currency: str) -> Chart:
    numbers, years = _numbers(result), result.years
    series = [
        Series("Plan", numbers, [year.spend for year in years], "line" if len(years) > 1 else "points"),
        Series("Plan, P90", numbers, [year.spread["spend"].p90 for year in years], "points"),
        Series("Plan, P10", numbers, [year.spread["spend"].p10 for year in years], "points"),
        *(_budget(result, outlook) or [Series("Long-run mean", numbers, outlook.usual_spend, "dashed")]),
    ]
    if result.today:
        series.append(Series("Today's practice", numbers, [year.spend for year in result.today.years]))
    return Chart(
        "Expected spend in each year",
        Axis("Year", "text"),
        Axis(titled("Spend", currency), "money"),
        series,
        in_workbook=True,
    )


def _levelled_chart(result: Forecast, outlook: Outlook, levelling: Levelling, currency: str) -> Chart:
    numbers = _numbers(result)
    series = [
        Series("As due", numbers, [year.spend for year in result.years], "bar"),
        Series("Levelled", numbers, levelling.spend, "bar"),
        *_budget(result, outlook),
    ]
    return Chart(
        "Spend before and after the moves",
        Axis("Year", "text"),
        Axis(titled("Spend", currency), "money"),
        series,
    )


def _failures_chart(result: Forecast) -> Chart:
    numbers = _numbers(result)
    series = [Series("Plan", numbers, [year.failures for year in result.years], "bar")]
    if result.today:
        series.append(
            Series("Today's practice", numbers, [year.failures for year in result.today.years], "bar")
        )
    return Chart("Expected failures in each year", Axis("Year", "text"), Axis("Failures"), series)


def _moves_table(result: Forecast, levelling: Levelling, currency: str) -> Table:
    columns = [
        Column("Asset"),
        Column("Task"),
        Column("Move"),
        Column("From year", "count"),
        Column("To year", "count"),
        Column("Added cost", "money", currency, "cost"),
        Column("Added failures", "number"),
    ]
    rows = [
        (
            each.asset,
            each.task,
            "defer" if each.to_year > each.from_year else "bring forward",
            each.from_year,
            each.to_year,
            each.cost,
            each.added_failures,
        )
        for each in levelling.moves
    ]
    note = "Added failures are those expected before the renewal: 0.05 is about one chance in twenty."
    return Table("Renewals to move", columns, rows, "moves", note)


def _parts_table(result: Forecast) -> Table:
    names = dict.fromkeys([*result.years[0].parts, *(result.today.years[0].parts if result.today else ())])
    columns = [Column("Part"), Column("Year", "count"), Column("Used under the plan", "number", key="plan")]
    rows: list[list[Cell]] = [
        [name, year.year, year.parts.get(name, 0.0)] for name in names for year in result.years
    ]
    if result.today:
        columns.append(Column("Under today's practice", "number", key="today"))
        today = [year.parts.get(name, 0.0) for name in names for year in result.today.years]
        rows = [[*row, used] for row, used in zip(rows, today, strict=True)]
    return Table("Parts used in each year", columns, rows, "parts", detail=True, folded=True)


def _assets_table(outlook: Outlook, currency: str) -> Table:
    fleet, amounts = outlook.fleet, outlook.fleet.course.amounts
    columns = [
        Column("Asset"),
        Column("Strategy"),
        Column("From its age", "flag"),
        Column("Spend in year 1", "money", currency),
        Column("Year of most spend", "count"),
        Column("Spend, all years", "money", currency, "spend"),
        Column("Loss, all years", "money", currency, "loss"),
        Column("Failures, all years", "number", key="failures"),
        Column("Present value", "money", currency),
    ]
    values = [
        [row.asset.id for row in fleet.rows],
        [row.name for row in fleet.rows],
        fleet.known.tolist(),
        amounts[SPEND, :, 0].tolist(),
        (amounts[SPEND].argmax(axis=1) + 1).tolist(),
        *amounts[[SPEND, LOSS, FAILURES]].sum(axis=-1).tolist(),
        fleet.course.present.tolist(),
    ]
    return Table("Each asset", columns, list(zip(*values, strict=True)), "assets", detail=True, folded=True)
