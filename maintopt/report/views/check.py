"""The page of `maintopt check`."""

from __future__ import annotations

from maintopt.errors import some_of
from maintopt.report.page import Block, Column, Fact, Facts, Page, Table
from maintopt.report.views.inputs import input_sheets
from maintopt.study.check.result import Check

_COLUMNS = (Column("Policy"), Column("Repair"), Column("Assets", "count"), Column("Why", key="note"))


def page(result: Check) -> Page:
    counts = [
        Fact(name.replace("_", " ").capitalize(), count, "count")
        for name, count in result.rows.items()
        if count
    ]
    refused = [(policy, repair, assets, note) for (policy, repair, note), assets in result.not_viable.items()]
    blocks: list[Block] = [
        Facts(counts, "Rows read"),
        Table("Strategies that no plan will use", _COLUMNS, refused, name="not_viable"),
        *_uncovered(result),
        input_sheets(result.case),
    ]
    return Page("check", f"Check: {result.case.name}", result.decision(), blocks, result.next_steps())


def _uncovered(result: Check) -> list[Table]:
    rows = [(mode, len(assets), some_of(assets, 3)) for mode, assets in result.uncovered.items()]
    columns = [Column("Failure mode"), Column("Assets", "count"), Column("Which")]
    note = "They are repaired on failure. To try a PM against one, add a routine with no current_interval."
    return [Table("Failure modes that no PM looks after", columns, rows, note=note)] * bool(rows)
