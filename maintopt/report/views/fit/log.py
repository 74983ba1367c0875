"""What a log says beside the fits: trends, durations and costs, and the account of its rows."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from dataclasses import asdict, astuple
from typing import Literal

from maintopt.advice import Edit, Output
from maintopt.report import formats
from maintopt.report.page import LONG_LOG, Block, Cell, Column, Heading, Later, Table
from maintopt.report.views.fit.columns import names, naming
from maintopt.study.fit.account import Account, moment
from maintopt.study.fit.groups import GroupFit
from maintopt.study.fit.log.work_log import WorkLog


def repairable_blocks(groups: Sequence[GroupFit], unit: str) -> list[Block]:
    columns = [
        *naming(groups),
        Column("Assets", "count"),
        Column("Failures", "count"),
        Column("Laplace score", "number"),
        Column("Laplace p", "number", detail=True),
        Column("Lewis-Robinson score", "number"),
        Column("Lewis-Robinson p", "number", detail=True),
        Column("Power-law shape", "number"),
        Column("Shape from", "number", detail=True),
        Column("Shape to", "number", detail=True),
        Column("Power-law scale", "number", unit),
        Column("Looks like"),
    ]
    rows: list[list[Cell]] = []
    for group in groups:
        if found := group.repairable:
            law, trend = group.power_law, found.lewis_robinson
            power = [law.fit.shape, *law.limits["shape"], law.fit.scale] if law else [None] * 4
            tests = [
                cell for test in (found.laplace, trend) for cell in (test.statistic, p_value(test.p_value))
            ]
            rows.append(
                [
                    *names(group, groups),
                    found.assets,
                    found.failures,
                    *tests,
                    *power,
                    found.pattern.replace("_", " "),
                ]
            )
    note = (
        "A score above 2 means that failures come ever more often: Laplace's against a steady random rate, "
        "Lewis-Robinson's against any renewal. Under minimal repair an asset has (age / scale) ^ shape "
        "failures by an age, counted from its last planned renewal."
    )
    return (
        [Heading("Repairable assets"), Table("Trend and power law", columns, rows, "trend", note)]
        if rows
        else []
    )


def p_value(value: float) -> float | None:
    """Three decimals, and never zero."""
    return max(round(value, 3), 0.001) if value == value else None


def log_blocks(log: WorkLog) -> list[Block]:
    entries = [asdict(entry) for entry in log.work()]
    timed, costed = (
        any(entry[key] is not None for entry in entries) for key in ("mean_duration", "mean_cost")
    )
    work = [
        Column("Group"),
        Column("Work"),
        Column("Count", "count"),
        Column("Mean duration", "time", detail=not timed),
        Column("Median duration", "time", detail=not timed),
        Column("Mean cost", "money", detail=not costed),
        Column("Median cost", "money", detail=not costed),
    ]
    note = "A start for the durations and costs of a case's repairs and tasks. A repair's mean is the MTTR."
    rows = [list(entry.values()) for entry in entries]
    return [
        Heading("The log"),
        Table(
            "Durations and costs", work, rows, "work", note, detail=not (timed or costed) or len(rows) > 20
        ),
        *account_blocks(log.account),
        Later(lambda: [_assets(log), _stoppages(log)]),
    ]


def account_blocks(account: Account) -> list[Block]:
    def every_row() -> list[Block]:
        columns = [
            Column("Row", "count"),
            Column("Asset"),
            Column("Outcome"),
            Column("Reason"),
            Column("Detail"),
        ]
        rows = [
            (e.place.row or e.place.line, e.asset, e.outcome, e.reason, e.detail) for e in account.in_order()
        ]
        return [Table("Every row of the log", columns, rows, "log_rows", only=_where(rows))]

    columns = [Column("Outcome"), Column("Reason"), Column("Rows", "count")]
    note = str(Edit("log_rows", f"With {Output('')}, log_rows.csv gives the outcome of each row."))
    return [
        Table("What became of the log's rows", columns, account.reasons(), "log_account", note),
        Later(every_row),
    ]


def _where(rows: Sized) -> Literal["files", "csv"]:
    return "csv" if len(rows) > LONG_LOG else "files"


def _assets(log: WorkLog) -> Table:
    columns = [
        Column("Asset"),
        Column("Group"),
        Column("Stoppages", "count"),
        Column("Failures", "count"),
        Column("Downtime", "time"),
        Column("Availability", "share"),
        Column("Cost", "money"),
        Column("Age now", "time", key="age"),
        Column("MTBF", "time"),
        Column("MTTR", "time"),
    ]
    note = (
        "Downtime, availability and cost cover failures and renewals only. The age is the open last interval."
        " MTBF is running time over failures."
    )
    return Table("Each asset", columns, [astuple(asset.entry()) for asset in log.assets], "log_assets", note)


def _stoppages(log: WorkLog) -> Table:
    columns = [Column("Asset"), Column("Start", "date"), Column("Failure", "flag"), Column("Renews", "flag")]
    columns += [
        Column("Age", "time"),
        Column("Duration", "time"),
        Column("Cost", "money"),
        Column("Row", "count"),
        *([Column("Failure mode", key="mode")] if log.modes else []),
    ]
    rows: list[list[Cell]] = [
        [
            *(
                asset.id,
                moment(s.start),
                s.failure,
                s.renews,
                s.age,
                s.duration,
                s.cost,
                place.row or place.line,
            ),
            *(["; ".join(log.spellings.get(mode, mode) for mode in s.modes)] if log.modes else []),
        ]
        for asset in log.assets
        for s in asset.stops
        for place in [s.row.place()]
    ]
    return Table("Stoppages", columns, rows, "stoppages", only=_where(rows))


def method(log: WorkLog) -> list[str]:
    since, until = formats.day(moment(log.since).date()), formats.day(log.last_day)
    return [
        f"The log is taken to be complete from {since} to {until}. Age is calendar time less logged "
        "downtime and standby, times the share of the year in use. The run before an asset's first renewal "
        "counts only if as_new is given."
    ]
