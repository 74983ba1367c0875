"""What has changed since an earlier schedule."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt.report.page import Block, Cell, Column, Table
from maintopt.study.schedule.result import ScheduleResult

_IN_TERMINAL = 40
_NOTE = (
    "Jobs that keep their day are not listed. A job's id changes with its due date; its calendar event stays."
)


def change_blocks(result: ScheduleResult) -> Iterator[Block]:
    if result.update is None or result.update.previous is None:
        return
    columns = [
        Column("Change"),
        Column("Job", key="id", csv_only=result.dating is not None),
        Column("Earlier job", key="previous_id", csv_only=True),
        Column("Asset"),
        Column("Task"),
        Column("Was", "date", key="previous_start"),
        Column("Now", "date", key="start"),
        Column("Why", key="reason"),
    ]
    rows: list[list[Cell]] = [list(vars(each).values()) for each in result.changes]
    # Even an empty list is written, so that last month's file does not pass for this month's.
    yield Table(
        "Since the earlier schedule",
        columns,
        rows,
        name="job_changes",
        note=_NOTE,
        detail=len(rows) > _IN_TERMINAL,
        only="" if rows else "csv",
    )
