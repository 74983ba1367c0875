"""One asset in full: its curves against the interval, its time by state and its other strategies."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from operator import add, attrgetter
from typing import Any

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.report.page import Axis, Chart, Column, Fact, Facts, Series, Table, Text
from maintopt.report.views.fleet_tables import STATES, Field, fact, yearly
from maintopt.study.interval_curves import Curve, curves_of
from maintopt.study.rows import StrategyRow

_AT_ONCE = 500  # assets whose curves are worked out together
LARGE_FLEET = 1000  # from here on each asset's details are briefer, to keep the report small
MOST_ASSETS = 25_000  # the details of more would take gigabytes
ESTIMATED = "The curves are estimates, to within 0.2%; the marked figures are not."
_INTERVAL = Axis("Interval", "time", log=True)
_STATE_COLUMNS = (
    Column("State"),
    Column("Share of time", "share"),
    Column("Time", "time", "a year"),
    Column("Mean stay", "time"),
)

Detail = Text | Facts | Table | Chart
Drawn = Mapping[str, tuple[StrategyRow, Curve]]  # by the name of its mark; the choice first


def curves_by_asset(count: int, rows: Callable[[int], Mapping[str, StrategyRow]]) -> Callable[[int], Drawn]:
    """Gives the curves of `rows(place)`, worked out for many neighbouring assets at once."""

    @lru_cache(maxsize=1)
    def batch(first: int) -> list[Drawn]:
        wanted = [rows(place) for place in range(first, min(first + _AT_ONCE, count))]
        flat = [row for own in wanted for row in own.values()]
        curves = iter(curves_of(flat) if count < LARGE_FLEET else curves_of(flat, 15, estimated=True))
        return [
            {mark: (row, curve) for mark, row in own.items() if (curve := next(curves))} for own in wanted
        ]

    return lambda place: batch(place - place % _AT_ONCE)[place % _AT_ONCE]


def key_figures(fields: Mapping[str, Field], row: StrategyRow) -> Facts:
    facts = [] if row.routines or row.modes else [Fact("Strategy", row.name, "text", note=row.note)]
    if row.interval or row.strategy:
        facts.append(Fact("Interval", row.interval or "never", "time", note=near_best(row)))
    figures = (fields[key] for key in ("availability", "spend", "loss", "failures", "restoration_time"))
    facts += [fact(each.column, value) for each in figures if (value := each.read(row)) or not each.optional]
    return Facts(facts)


def near_best(row: StrategyRow) -> str:
    if not (row.interval and row.near_best and row.near_best[0] < row.near_best[1]):
        return ""
    low, high = row.near_best
    end = f"to {phrases.span(high)}" if math.isfinite(high) else "upwards"
    return f"within 1% of the best from {phrases.span(low)} {end}"


def interval_charts(case: Case, drawn: Drawn, floor: float = 0.0, *, for_cost: bool) -> Iterator[Chart]:
    """The loss is drawn only `for_cost`, since it can dwarf the spend that a budget limits."""
    curves = [curve for _, curve in drawn.values()]
    lowest = min((min(curve.availability) for curve in curves), default=1)
    if lowest < 1:
        series = _series(drawn, attrgetter("availability"))
        if floor > lowest:
            ends = [min(curve.interval[0] for curve in curves), max(curve.interval[-1] for curve in curves)]
            series.append(Series("least allowed", ends, [floor, floor], "dashed"))
        yield Chart("Availability against the interval", _INTERVAL, Axis("Availability", "share"), series)
    if for_cost and curves and all(curve.annual_cost is not None for curve in curves):
        name, series = "Equivalent annual cost", _series(drawn, attrgetter("annual_cost"))
        series.append(Series("plain spend", curves[0].interval, curves[0].spend, "dashed"))
    elif for_cost and any(any(curve.loss) for curve in curves):
        name, series = "Spend and loss", _series(drawn, _spend_and_loss)
        series.append(Series("spend alone", curves[0].interval, curves[0].spend, "dashed"))
    elif any(any(curve.spend) for curve in curves):
        name, series = "Spend", _series(drawn, attrgetter("spend"))
    else:
        return
    yield Chart("Cost against the interval", _INTERVAL, Axis(f"{name} ({yearly(case)})", "money"), series)


def _spend_and_loss(each: Curve | StrategyRow) -> list[float] | float:
    if isinstance(each, Curve):
        return list(map(add, each.spend, each.loss))
    return (each.spend or 0.0) + (each.loss or 0.0)


def _series(drawn: Drawn, figure: Callable[[Any], Any]) -> list[Series]:
    """`figure` reads a curve or a row. Rows of one strategy share its curve; "never" is a level line."""
    lines = {row.name: curve for row, curve in drawn.values()}
    series = [Series(name, curve.interval, figure(curve)) for name, curve in lines.items()]
    for mark, (row, curve) in drawn.items():
        if row.viable and row.interval:
            series.append(Series(mark, [row.interval], [figure(row)], "mark"))
        elif row.viable:
            series.append(
                Series(f"{mark}: never", [curve.interval[0], curve.interval[-1]], [figure(row)] * 2, "dashed")
            )
    return series


def time_by_state(row: StrategyRow) -> list[Table]:
    known = [(name, row.shares[state], row.sojourn[state]) for state, name in STATES.items()]
    rows = [(name, share, share * row.asset.hours_per_year, stay) for name, share, stay in known if share]
    return [Table("Time by state", _STATE_COLUMNS, rows)] if len(rows) > 1 else []


def downtime_chart(
    title: str, what: str, groups: Mapping[str, Sequence[StrategyRow]], note: str = ""
) -> Chart:
    """The hours down of each group of rows, stacked by their cause."""

    def hours(rows: Sequence[StrategyRow], state: str) -> float:
        return sum((row.shares[state] or 0) * row.asset.hours_per_year for row in rows)

    causes = {STATES[state]: [hours(rows, state) for rows in groups.values()] for state in STATES}
    del causes[STATES["working"]]
    causes["Cause not given"] = [
        sum(row.downtime or 0 for row in rows if row.shares["repair"] is None) for rows in groups.values()
    ]
    series = [Series(name, list(groups), values, "bar") for name, values in causes.items() if any(values)]
    return Chart(title, Axis(what, "text"), Axis("Downtime (h a year)", "time"), series, True, note)
