"""The page of `maintopt check`."""

from __future__ import annotations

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
        input_sheets(result.case),
    ]
    return Page("check", f"Check: {result.case.name}", result.decision(), blocks, result.next_steps())
