"""The page of `maintopt compare`."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from maintopt.errors import some_of
from maintopt.report import formats
from maintopt.report.page import Axis, Block, Chart, Column, Heading, Later, Page, Series, Table
from maintopt.report.views import fleet_tables
from maintopt.report.views.fleet_tables import Field, chosen, objective_column, table, totals_fields, yearly
from maintopt.report.views.inputs import input_sheets
from maintopt.report.views.plan.changes import change_fields, changes_of
from maintopt.study.compare.result import Comparison
from maintopt.study.plan.sets import Alternative


def page(result: Comparison) -> Page:
    case = result.case
    blocks = [*_side_by_side(result), *_changes(result), input_sheets(case)]
    method = fleet_tables.assumptions(case, result.method())
    return Page(
        "compare", f"Options compared: {case.name}", result.decision(), blocks, result.next_steps(), method
    )


def _side_by_side(result: Comparison) -> Iterator[Block]:
    totals = chosen(
        totals_fields(result.case),
        "availability downtime objective restoration_time spend loss failures",
        details="failures",
        in_csv="crew_hours",
    )
    fields = [
        Field(Column("Option", key="name"), attrgetter("name")),
        *(field.via(lambda way: way.totals if way.rows else None) for field in totals),
        Field(objective_column(result.case, "Joint plan saves", "joint_gain"), result.gain).but(detail=True),
        Field(Column("Status", detail=True), lambda way: str(way.status)),
        Field(Column("Limits broken", detail=True), lambda way: "; ".join(way.broken), True),
    ]
    yield Heading("Side by side")
    note = fleet_tables.TOTALS_NOTE
    if len(result.shown) == len(result.ways):
        yield table("Side by side", fields, result.ways, name="compare", note=note)
    else:  # the files keep a row for every method
        yield table("Side by side", fields, result.shown, note=note)
        yield table("Side by side", fields, result.ways, name="compare", note=note, only="files")
    broken = [(way.name, "; ".join(way.broken)) for way in result.ways if way.broken]
    yield Table("Limits broken", [Column("Option"), Column("Limits")], broken, only="terminal")
    yield from _charts(result, [way for way in result.ways if way.rows])


def _charts(result: Comparison, ways: list[Alternative]) -> Iterator[Chart]:
    if not ways:
        return
    column, along = objective_column(result.case), Axis("Option", "text")
    names = [way.name + " (breaks a limit)" * bool(way.broken) for way in ways]
    objective = Series(column.title, names, list(map(result.objective, ways)), "bar")
    yield Chart(column.title, along, Axis(formats.header(column), column.kind), [objective], in_workbook=True)
    money = [Series("Spend", names, [way.totals.spend for way in ways], "bar")]
    if any(way.totals.loss for way in ways):
        money.append(Series("Loss", names, [way.totals.loss for way in ways], "bar"))
    title = " and ".join(series.name for series in money).capitalize()
    yield Chart(
        title, along, Axis(f"{title} ({yearly(result.case)})", "money"), money, stacked=True, in_workbook=True
    )


def _changes(result: Comparison) -> Iterator[Block]:
    if (reference := result.reference_way) is None:
        return
    others = [way for way in result.ways if way.rows and way is not reference]
    changed = [
        (
            way.name,
            len(ids := result.changed(way)),
            "all" if len(ids) == len(way.rows) > 3 else some_of(ids, 3),
        )
        for way in others
    ]
    yield Heading("Which assets change")
    yield Table(
        f"Against {reference.title}", [Column("Option"), Column("Assets", "count"), Column("Which")], changed
    )

    def by_asset() -> list[Table]:
        found = [
            each for way in others for each in changes_of(result.case, way.name, reference.rows, way.rows)
        ]
        fields, note = change_fields(result.case, Column("Option", key="way")), f"Against {reference.title}."
        return [table("Changes asset by asset", fields, found, name="changes", note=note, folded=True)]

    yield Later(by_asset)
