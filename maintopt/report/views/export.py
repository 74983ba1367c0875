"""The page of `maintopt export`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from maintopt import phrases
from maintopt.report.exports.tables import like_a_formula, system_files
from maintopt.report.page import Block, Cell, Column, Page, Table, Text
from maintopt.report.views.fleet_tables import objective_column, yearly
from maintopt.report.views.schedule import page as schedule_view
from maintopt.report.views.schedule.changes import change_blocks
from maintopt.study.export.result import Export
from maintopt.study.rows import Totals

_IN_TERMINAL = 12  # rows


def page(result: Export) -> Page:
    def files() -> Mapping[str, bytes]:
        return {**system_files(result), **(schedule_view.files(result.schedule) if result.schedule else {})}

    title = f"For {result.layout.name}: {result.case.name}"
    blocks = list(_blocks(result))
    return Page("export", title, result.decision(), blocks, result.next_steps(), result.method(), files)


def _blocks(result: Export) -> Iterator[Block]:
    for table in result.tables if result.layout.csv else ():
        if text := like_a_formula(table):
            yield Text(
                f'{result.system}-{table.name} is only a workbook: in a CSV file "{text[:40]}" would be '
                "taken for a formula.",
                "note",
            )
    if result.rounded:
        yield _rounded(result)
    if result.dropped:
        columns = [Column("Asset"), Column("PM"), Column("PM number"), Column("Today")]
        rows: list[list[Cell]] = [
            [*line.key, line.outcome.routine.pm_number, line.today] for line in result.dropped
        ]
        yield Table("PMs to switch off", columns, rows, name="dropped", detail=len(rows) > _IN_TERMINAL)
    if result.pms:
        columns = [*map(Column, ("Asset", "PM", "PM number", "Change", "Every")), Column("Next due", "date")]
        rows = [
            [pm.asset, pm.task, pm.card.pm_number, pm.change, str(pm.period), pm.next_due]
            for pm in result.pms
        ]
        yield Table("The PM list", columns, rows, name="approved", detail=True)
    yield from change_blocks(result.schedule) if result.schedule else ()


def _rounded(result: Export) -> Table:
    """An asset's PMs count on each other, so the cost is the asset's, in its first row."""
    assert result.review and result.as_exported
    case, goal = result.case, result.case.file.plan.objective
    changes: dict[str, tuple[float, float]] = {}
    for approved, exported in zip(result.review.rows, result.as_exported.rows, strict=True):
        if exported is not approved and exported.viable:
            before, after = Totals.of([approved]), Totals.of([exported])
            cost = (after.objective(goal) or 0) - (before.objective(goal) or 0)
            changes[approved.asset.id] = cost, after.spend - before.spend
    unlike = {(pm.asset, pm.task, pm.period): pm for pm in result.rounded}
    pms = sorted(unlike.values(), key=lambda pm: -changes.get(pm.asset, (0, 0))[0])
    rows: list[list[Cell]] = [
        [
            pm.asset,
            pm.task,
            phrases.time(pm.approved_interval),
            str(pm.period),
            *changes.pop(pm.asset, (None, None)),
        ]
        for pm in pms
    ]
    columns = [*map(Column, ("Asset", "PM", "Approved", "Exported"))]
    columns += [objective_column(case, "Added {}"), Column("Added spend", "money", yearly(case))]
    note = "Times are on the calendar. The figures are for all of an asset's PMs, and stand in its first row."
    return Table(
        "Rounded frequencies", columns, rows, name="rounded", note=note, detail=len(rows) > _IN_TERMINAL
    )
