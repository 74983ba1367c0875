"""The page of `maintopt simulate`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from maintopt.advice import Output
from maintopt.arrays import FloatArray
from maintopt.report.formats import column_texts, titled
from maintopt.report.page import Axis, Block, Cell, Chart, Column, Kind, Later, Page, Series, Table
from maintopt.study.simulate.playing import LongRun
from maintopt.study.simulate.result import Simulation
from maintopt.study.simulate.spreads import YEARLY, Risk, Spread, Year

_TITLES = {
    "planned": "planned",
    "mean": "mean",
    "low": "95% low",
    "high": "95% high",
    "p10": "P10",
    "p50": "P50",
    "p90": "P90",
}
_FIGURES: dict[str, tuple[str, Kind]] = {
    "spend": ("Spend", "money"),
    "downtime": ("Downtime", "time"),
    "availability": ("Availability", "share"),
    "loss": ("Loss", "money"),
    "failures": ("Failures", "number"),
    "crew_hours": ("Crew hours", "number"),
    "restoration_time": ("Restoration time", "time"),
}
_MEANS: tuple[str, ...] = ("planned", "mean", "low", "high")
_ASSETS_ON_SCREEN = 10
_ASSETS_IN_CHART = 15

_Parts = Mapping[str, Sequence[str]]  # for each figure, the parts of its `Spread` that a table shows


def page(result: Simulation) -> Page:
    blocks = list(_blocks(result, result.settled)) if result.settled else []
    title = f"Simulation: {result.plan.case.name}"
    return Page("simulation", title, result.decision(), blocks, result.next_steps(), result.method())


def _blocks(result: Simulation, long_run: LongRun) -> Iterator[Block]:
    currency, year = result.plan.case.file.currency, long_run.year
    yield from _long_run_tables(year, currency)
    if len(year.risks) > bool(year.budget):  # the budget alone is told in words
        yield from _risk_tables(year.risks)
    yield _chances("Spend", "money", currency, long_run.spend, year.figures["spend"], year.budget)
    yield _chances("Downtime", "time", "", long_run.downtime, year.figures["downtime"], None)
    if result.first_years:
        yield from _years_tables(result, currency)
        yield _course("spend", currency, result.first_years)
        yield _course("downtime", "", result.first_years)
    yield from _least_steady(result, long_run, currency)
    yield Later(lambda: _assets_tables(result, long_run, currency))


def _unit(kind: Kind, currency: str) -> str:
    return currency if kind == "money" else ""


def _by_medium(to_read: Table, for_files: Table, name: str) -> list[Table]:
    return [
        replace(to_read, only="terminal"),
        replace(to_read, only="report"),
        replace(for_files, name=name, only="files"),
    ]


def _mixed(
    title: str, name: str, columns: Sequence[Column], rows: Sequence[Sequence[Cell]], kinds: Sequence[Kind]
) -> list[Table]:
    """A table whose kind of number changes by row: written out for a reader, and as numbers for files."""
    plain = [place for place, column in enumerate(columns) if column.kind == "number"]
    shown = [list(cells) for cells in rows]
    for kind, cells in zip(kinds, shown, strict=True):
        texts = column_texts(Column("", kind), [cells[place] for place in plain])
        for place, text in zip(plain, texts, strict=True):
            cells[place] = text
    return _by_medium(Table(title, columns, shown), Table(title, columns, rows), name)


def _long_run_tables(year: Year, currency: str) -> list[Table]:
    columns = [Column(title.capitalize(), "number", key=key) for key, title in _TITLES.items()]
    rows, kinds = [], []
    for name, (title, kind) in _FIGURES.items():
        if spread := year.figures.get(name):
            label = titled(title, "h" if kind == "time" else _unit(kind, currency))
            rows.append([label, *(getattr(spread, key) for key in _TITLES)])
            kinds.append(kind)
    return _mixed("A year in the long run", "long_run", [Column("Figure"), *columns], rows, kinds)


def _risk_tables(risks: Sequence[Risk]) -> list[Table]:
    columns = [
        Column("Limit"),
        Column("Allowed", "number"),
        Column("Years that break it", "share", key="chance"),
        Column("Nine years in ten keep", "number", key="nine_in_ten"),
    ]
    rows = [(risk.name, risk.allowed, risk.chance, risk.nine_in_ten) for risk in risks]
    return _mixed("Single years against the limits", "limits", columns, rows, [risk.kind for risk in risks])


def _chances(
    title: str, kind: Kind, unit: str, values: FloatArray, spread: Spread, budget: Risk | None
) -> Chart:
    chances = np.linspace(0.005, 0.995, 199)[::-1]
    series = [
        Series("Simulated years", np.quantile(values, 1 - chances).tolist(), chances.tolist()),
        Series("P10", [spread.p10], [0.9], "mark"),
        Series("P50", [spread.p50], [0.5], "mark"),
        Series("P90", [spread.p90], [0.1], "mark"),
    ]
    if budget and budget.name == "budget":  # a weighted one is not a value of plain spend
        series.append(Series("Budget", [budget.allowed] * 2, [0, 1], "dashed"))
    return Chart(
        f"The chance that a year's {title.lower()} is higher",
        Axis(titled(f"{title} in a year", unit), kind),
        Axis("Share of years above it", "share"),
        series,
    )


def _figure_columns(parts: _Parts, currency: str) -> list[Column]:
    return [
        Column(f"{title}, {_TITLES[key]}", kind, _unit(kind, currency), f"{name}_{key}")
        for name, keys in parts.items()
        for title, kind in [_FIGURES[name]]
        for key in keys
    ]


def _years_tables(result: Simulation, currency: str) -> list[Table]:
    budgets = [year.budget for year in result.first_years if year.budget]
    title = f"The first years, {'from the present ages' if result.has_ages else 'from new'}"
    title = "Step by step" if result.plan.case.only_routines else title

    def table(parts: _Parts, with_budget: bool) -> Table:
        columns = [Column("Year", "count"), *_figure_columns(parts, currency)]
        rows: list[list[Cell]] = [
            [number, *(getattr(year.figures[name], key) for name, keys in parts.items() for key in keys)]
            for number, year in enumerate(result.first_years, start=1)
        ]
        if budgets:
            columns.append(Column("Budget", "money", currency, detail=not with_budget))
            columns.append(Column("Chance of overrun", "share", key="overrun_chance"))
            rows = [[*row, each.allowed, each.chance] for row, each in zip(rows, budgets, strict=True)]
        return Table(title, columns, rows)

    brief = table(dict.fromkeys(("spend", "downtime"), ("mean", "p10", "p90")), len(result.plan.steps) > 1)
    return _by_medium(brief, table(dict.fromkeys(YEARLY, tuple(_TITLES)), True), "years")


def _course(name: str, unit: str, years: Sequence[Year]) -> Chart:
    title, kind = _FIGURES[name]
    numbers = [str(number) for number in range(1, len(years) + 1)]

    def values(key: str) -> list[float | None]:
        return [getattr(year.figures[name], key) for year in years]

    series = [
        Series("Mean", numbers, values("mean"), "line" if len(years) > 1 else "points"),
        Series("Long-run mean", numbers, values("planned"), "dashed" if len(years) > 1 else "points"),
        Series("P90", numbers, values("p90"), "points"),
        Series("P10", numbers, values("p10"), "points"),
    ]
    return Chart(f"{title} in the first years", Axis("Year", "text"), Axis(titled(title, unit), kind), series)


def _least_steady(result: Simulation, long_run: LongRun, currency: str) -> Iterator[Block]:
    ranked = sorted(zip(result.spend_shares(), long_run.assets, strict=True), key=lambda each: -each[0])
    ranked = [(share, each) for share, each in ranked if each.figures]
    columns = [
        Column("Asset"),
        Column("Share of variance", "share"),
        Column("Spend, mean", "money", currency),
        Column("Spend, P90", "money", currency),
        Column("Availability, planned", "share"),
        Column("95% low", "share"),
        Column("95% high", "share"),
    ]
    rows = [
        [each.row.asset.id, share, spend.mean, spend.p90, working.planned, working.low, working.high]
        for share, each in ranked[:_ASSETS_ON_SCREEN]
        for spend, working in [(each.figures["spend"], each.figures["availability"])]
    ]
    title, count = "The assets whose spend varies most", len(long_run.assets)
    more = f" {Output():Add} for all {count:,} assets." * (count > len(rows))
    yield Table(title, columns, rows, note=result.coverage() + more, only="terminal")
    if len(drawn := ranked[:_ASSETS_IN_CHART]) > 1:
        bars = Series("Share", [each.row.asset.id for _, each in drawn], [share for share, _ in drawn], "bar")
        upright = Axis("Share of the variance of a year's spend", "share")
        yield Chart(title, Axis("Asset", "text"), upright, [bars])


def _assets_tables(result: Simulation, long_run: LongRun, currency: str) -> list[Table]:
    def table(parts: _Parts) -> Table:
        columns = [
            Column("Asset"),
            *_figure_columns(parts, currency),
            Column("Share of variance", "share", key="spend_variance_share"),
            Column("Note"),
        ]
        rows = [
            [
                each.row.asset.id,
                *(getattr(each.spread(name), key) for name, keys in parts.items() for key in keys),
                share,
                each.note,
            ]
            for each, share in zip(long_run.assets, result.spend_shares(), strict=True)
        ]
        return Table("Each asset in the long run", columns, rows, note=result.coverage(), detail=True)

    brief = {
        "availability": ("planned", "low", "high"),
        "spend": ("planned", "mean", "p90"),
        "downtime": ("p90",),
    }
    full = dict.fromkeys(_FIGURES, _MEANS) | dict.fromkeys(("spend", "downtime"), tuple(_TITLES))
    return _by_medium(table(brief), table(full), "assets")
