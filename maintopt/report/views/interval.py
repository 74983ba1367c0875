"""The page of `maintopt interval`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter, itemgetter

from maintopt.report.page import Block, Column, Fact, Facts, Later, Page, Table
from maintopt.report.views import asset_details, fleet_tables
from maintopt.report.views.fleet_tables import Field, chosen, fact, strategy_fields, table
from maintopt.report.views.inputs import input_sheets
from maintopt.study.interval.result import IntervalResult
from maintopt.study.interval_curves import curves_of


def page(result: IntervalResult) -> Page:
    def files() -> dict[str, bytes]:
        graph = result.graph_file()
        return {"strategy-graph.yaml": graph} if graph else {}

    blocks = [*_answer(result), input_sheets(result.case)]
    lead, next_steps = result.decision(), result.next_steps()
    return Page("interval", "Best interval", lead, blocks, next_steps, result.method(), files)


def _answer(result: IntervalResult) -> Iterator[Block]:
    row = result.row
    fields = strategy_fields(result.case)
    options = {"best": row, "today's": result.current, "no planned work": result.without_tasks}
    if row.viable and row.interval is None:
        del options["no planned work"]
    shown = [(name, option) for name, option in options.items() if option and option.viable]
    # Figures that rest on durations or costs which were not given would mislead.
    timed, priced = any(option.downtime for _, option in shown), any(option.spend for _, option in shown)
    keys = ["availability", "downtime"] * timed + ["spend"] * priced + ["loss", "failures"]
    keys += fleet_tables.discounted_keys(result.case).split()
    if row.viable:
        figures = [fact(fields[key].column, fields[key].read(row)) for key in keys if fields[key].read(row)]
        life = "Mean remaining life" if row.asset.age else "Mean life"
        yield Facts(
            [
                Fact("Interval", row.interval or "never", "time"),
                *figures,
                Fact(life, result.remaining_life, "time"),
            ]
        )
    every: tuple[str, ...] = ("availability", "downtime", "spend", "loss", "failures", "restoration_time")
    every += ("annual_cost",) * bool(result.case.file.plan.discount_rate)
    listed = chosen(fields, " ".join(["interval", *every]), "restoration_time", "near_best_from near_best_to")
    hidden = set(every) - {*keys, *["restoration_time"] * timed}
    listed = [field.but(csv_only=True) if field.column.key in hidden else field for field in listed]
    listed[0] = replace(listed[0], read=attrgetter("interval")).but(blank="none", csv_only=False)
    columns = [
        Field(Column("Option", key="way"), itemgetter(0)),
        *(field.via(itemgetter(1)) for field in listed),
    ]
    note = fleet_tables.FIGURES_NOTE * bool(row.loss)
    yield table("Side by side", columns, shown, name="interval", note=note, detail=len(shown) < 2)
    yield Later(lambda: _curves(result))
    if row.viable and not result.tried:
        yield from asset_details.time_by_state(row)


def _curves(result: IntervalResult) -> Iterator[Block]:
    curve = result.tried or curves_of([result.row], 61)[0]
    if curve is None or not curve.interval:
        return
    marks = {"best": result.row, "today's": result.current}
    drawn = {name: (row, curve) for name, row in marks.items() if row}
    floor = result.row.asset.min_availability or 0.0
    yield from asset_details.interval_charts(result.case, drawn, floor, for_cost=True)
    fields = chosen(strategy_fields(result.case), "interval availability spend loss")
    values = (curve.interval, curve.availability, curve.spend, curve.loss)
    rows = list(zip(*values, strict=True))
    yield Table(
        "Figures against the interval", [field.column for field in fields], rows, name="curve", only="files"
    )
