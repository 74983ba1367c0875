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
        *(field.via(lambda option: option.totals if option.rows else None) for field in totals),
        Field(objective_column(result.case, "Joint plan saves", "joint_gain"), result.gain).but(detail=True),
        Field(Column("Status", detail=True), lambda option: str(option.status)),
        Field(Column("Limits broken", detail=True), lambda option: "; ".join(option.broken), True),
    ]
    yield Heading("Side by side")
    note = fleet_tables.TOTALS_NOTE
    if len(result.shown) == len(result.ways):
        yield table("Side by side", fields, result.ways, name="compare", note=note)
    else:  # the files keep a row for every method
        yield table("Side by side", fields, result.shown, note=note)
        yield table("Side by side", fields, result.ways, name="compare", note=note, only="files")
    broken = [(option.name, "; ".join(option.broken)) for option in result.ways if option.broken]
    yield Table("Limits broken", [Column("Option"), Column("Limits")], broken, only="terminal")
    yield from _charts(result, [option for option in result.ways if option.rows])


def _charts(result: Comparison, options: list[Alternative]) -> Iterator[Chart]:
    if not options:
        return
    column, along = objective_column(result.case), Axis("Option", "text")
    names = [option.name + " (breaks a limit)" * bool(option.broken) for option in options]
    objective = Series(column.title, names, list(map(result.objective, options)), "bar")
    yield Chart(column.title, along, Axis(formats.header(column), column.kind), [objective], in_workbook=True)
    money = [Series("Spend", names, [option.totals.spend for option in options], "bar")]
    if any(option.totals.loss for option in options):
        money.append(Series("Loss", names, [option.totals.loss for option in options], "bar"))
    title = " and ".join(series.name for series in money).capitalize()
    yield Chart(
        title, along, Axis(f"{title} ({yearly(result.case)})", "money"), money, stacked=True, in_workbook=True
    )


def _changes(result: Comparison) -> Iterator[Block]:
    if (reference := result.baseline) is None:
        return
    others = [option for option in result.ways if option.rows and option is not reference]
    changed = [
        (
            option.name,
            len(ids := result.changed(option)),
            "all" if len(ids) == len(option.rows) > 3 else some_of(ids, 3),
        )
        for option in others
    ]
    yield Heading("Which assets change")
    yield Table(
        f"Against {reference.title}", [Column("Option"), Column("Assets", "count"), Column("Which")], changed
    )

    def by_asset() -> list[Table]:
        found = [
            each
            for option in others
            for each in changes_of(result.case, option.name, reference.rows, option.rows)
        ]
        fields, note = change_fields(result.case, Column("Option", key="way")), f"Against {reference.title}."
        return [table("Changes asset by asset", fields, found, name="changes", note=note, folded=True)]

    yield Later(by_asset)
