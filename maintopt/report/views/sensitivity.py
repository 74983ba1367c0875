"""The page of `maintopt sensitivity`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import attrgetter

from maintopt.report import formats
from maintopt.report.page import Axis, Block, Chart, Column, Heading, Page, Series, Table, Text
from maintopt.report.views import fleet_tables
from maintopt.report.views.fleet_tables import Field, objective_column, objective_field, table, totals_fields
from maintopt.report.views.inputs import input_sheets
from maintopt.study.rows import Totals
from maintopt.study.sensitivity.result import Scenario, Sensitivity


def page(result: Sensitivity) -> Page:
    case = result.plan.case
    blocks = [*_scenarios(result), *_fragile(result)] if result.scenarios else []
    method = fleet_tables.assumptions(case, result.method() if result.scenarios else ())
    title = f"If the figures are wrong: {case.name}"
    return Page(
        "sensitivity", title, result.decision(), [*blocks, input_sheets(case)], result.next_steps(), method
    )


def _scenarios(result: Sensitivity) -> Iterator[Block]:
    case, planned = result.plan.case, result.plan.steps[0].totals
    totals, objective = totals_fields(case), objective_field(case)
    unchanged = Scenario("", 0.0, planned, (), planned, 0.0, (), (), case.file.plan.objective)
    fields = [
        Field(Column("Scenario"), lambda each: each.name if each.figure else "as planned"),
        *(field.via(attrgetter("kept")) for field in (objective, totals["availability"], totals["spend"])),
        objective.but(title="Planned anew", key="replanned_objective").via(attrgetter("replanned")),
        Field(objective_column(case, "Lost by not knowing", "regret"), attrgetter("regret")),
        Field(Column("Limits broken", detail=True), lambda each: "; ".join(each.limits_broken), True),
    ]
    note = (
        'The first figures are those of the plan as it stands. "Planned anew" is the best plan for the true '
        "figures; it can be the worse of the two, since it must keep the limits."
    )
    yield Heading("Scenarios")
    yield table("Scenarios", fields, [unchanged, *result.scenarios], name="sensitivity", note=note)
    broken = [(each.name, "; ".join(each.limits_broken)) for each in result.scenarios if each.limits_broken]
    yield Table(
        "Limits that the plan would break", [Column("Scenario"), Column("Limits")], broken, only="terminal"
    )
    yield _swings(result, objective.column, lambda totals: totals.objective(unchanged.goal))
    yield _swings(result, totals["spend"].column, attrgetter("spend"))


def _swings(result: Sensitivity, column: Column, read: Callable[[Totals], float | None]) -> Chart:
    planned = read(result.plan.steps[0].totals) or 0.0
    series = [
        Series(
            f"{100 * abs(change):g}% {'higher' if change > 0 else 'lower'}",
            [each.figure for each in result.scenarios if each.change == change],
            [(read(each.kept) or 0.0) - planned for each in result.scenarios if each.change == change],
            "bar",
        )
        for change in dict.fromkeys(each.change for each in result.scenarios)
    ]
    upright = Axis(f"Change ({formats.unit(column)})", column.kind)
    return Chart(f"{column.title}: change from the plan", Axis("What is wrong", "text"), upright, series)


def _fragile(result: Sensitivity) -> Iterator[Block]:
    fields = [
        Field(Column("Asset"), attrgetter("asset")),
        Field(Column("Planned", detail=True), attrgetter("planned")),
        Field(Column("Worst scenario", key="scenario"), attrgetter("scenario")),
        Field(Column("Better then", key="better"), attrgetter("better"), True),
        Field(objective_column(result.plan.case, "Gain", "gain"), attrgetter("gain"), True),
        Field(Column("Below least availability", "flag", key="falls_short"), attrgetter("falls_short"), True),
    ]
    yield Heading("Fragile choices")
    if not result.fragile:
        choice = "PM list" if result.plan.case.only_routines else "strategy"
        yield Text(f"Under each of these errors, every asset's {choice} stays the best or within 2% of it.")
    note = "The gain counts a change of spend at the worth of money."
    yield table("Fragile choices", fields, result.fragile, name="fragile", note=note)
