"""The PM list of a plan: each routine's frequency beside today's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt.report.page import Column, Table
from maintopt.study.routines.outcomes import every
from maintopt.study.rows import StrategyRow


def routine_tables(rows: Sequence[StrategyRow]) -> Iterator[Table]:
    columns = [Column(title) for title in ("Asset", "Routine", "Today", "Planned", "Change")]
    listed = [
        (row.asset.id, each.name, every(each.routine.today), every(each.frequency), each.change, each.reason)
        for row in rows
        for each in row.routines
    ]
    if listed:
        yield Table("Routines", [*columns, Column("Reason", detail=True)], listed, name="routines")
