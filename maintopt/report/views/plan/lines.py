"""Lines with shared stops: their year, their stops, and what sharing gains."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from maintopt.report.page import Block, Brief, Column, Heading, Table, Text
from maintopt.report.views.fleet_tables import Field, table
from maintopt.study.lines import wording
from maintopt.study.plan.result import PlanResult

_MOST_KINDS = 8  # of a line's stops; the rarer ones are summed


def line_blocks(result: PlanResult) -> Iterator[Block]:
    if not (gains := result.line_gains):
        return
    money = f"{result.case.file.currency} a year".strip()
    columns = {
        "line.name": Column("Line"),
        "line.availability": Column("Availability", "share"),
        "line.stops": Column("Stops", "number", "a year"),
        "line.stop_hours": Column("In stops", "number", "h a year", "stop_hours"),
        "line.downtime": Column("Downtime", "number", "h a year"),
        "line.spend": Column("Spend", "money", money),
        "line.loss": Column("Loss", "money", money, detail=True),
        "stops_apart": Column("Stops if not shared", "number", "a year", detail=True),
        "hours": Column("Downtime saved", "number", "h a year"),
        "money": Column("Total cost saved", "money", money),
    }
    fields = [Field(column, attrgetter(name)) for name, column in columns.items()]
    today = next((each.rows for each in result.baselines if each.current), ())
    overlaps = [Text(each) for each in wording.overlaps(result.case, today, result.steps[0].rows)]
    yield Brief([*map(Text, wording.decision(result.case, gains)), *overlaps])
    yield Heading("Lines with shared stops")
    note = [f"Savings are against the line {wording.APART}."]
    note += wording.against_the_schedule(result.schedule.line_stops if result.schedule else ())
    yield table("Each line's year", fields, gains, name="lines", note=" ".join(note))
    yield from overlaps
    yield _kinds(result)


def _kinds(result: PlanResult) -> Table:
    rows: list[tuple[str, float, float, int | None, float, str]] = []
    for line in result.steps[0].lines:
        rows += [
            (line.name, *kind[:4], kind.set_by or "the size of the crew") for kind in line.kinds[:_MOST_KINDS]
        ]
        if often := sum(kind.times_a_year for kind in line.kinds[_MOST_KINDS:]):
            rare = line.kinds[_MOST_KINDS:]
            length = sum(kind.times_a_year * kind.length for kind in rare) / often
            labour = sum(kind.times_a_year * kind.labour_hours for kind in rare) / often
            rows.append((line.name, often, length, None, labour, f"the mean of {len(rare):,} rarer kinds"))
    columns = [
        Column("Line"),
        Column("Stops", "number", "a year"),
        Column("Length", "number", "h"),
        Column("Jobs", "count"),
        Column("Labour", "number", "h"),
        Column("What sets the length"),
    ]
    note = "A row holds the stops that have the same work. A schedule may spread the rarer jobs over them."
    return Table("Kinds of stop", columns, rows, note=note)
