"""The table of repair cycles."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from maintopt.errors import some_of
from maintopt.report.page import Block, Column, Table
from maintopt.study.schedule.cycles import CycleFigures

_COLUMNS = (
    Column("Asset"),
    Column("Policy", detail=True),
    Column("Cycle", detail=True),
    Column("Inspections", "count"),
    Column("Current repairs", "count"),
    Column("Overhauls", "count", detail=True),
    Column("Inspection period", "time"),
    Column("Repair period", "time"),
    Column("Length", "time"),
    Column("Years", "number", detail=True),
    Column("Failure-free", "time", key="failure_free_time"),
    Column("No failure", "share", key="failure_free_chance", detail=True),
)
_NOTE = (
    "Times are running hours. Failure-free is the mean running time from new until the first failure, "
    "or until the cycle's end if none comes."
)


def cycle_blocks(cycles: Sequence[CycleFigures]) -> list[Block]:
    """The terminal shows like assets once, and each cycle's notation apart, since it is long."""
    if not cycles:
        return []
    shown = [place for place, column in enumerate(_COLUMNS) if not column.detail]
    alike: dict[tuple, list[str]] = defaultdict(list)
    written: dict[str, list[str]] = defaultdict(list)
    rows = [tuple(vars(cycle).values()) for cycle in cycles]
    for cycle, row in zip(cycles, rows, strict=True):
        alike[tuple(row[place] for place in shown[1:])].append(cycle.asset)
        written[cycle.cycle].append(cycle.asset)
    brief = [(some_of(assets, 2), *figures) for figures, assets in alike.items()]
    notations = [(some_of(assets, 2), cycle) for cycle, assets in written.items()]
    return [
        Table("Repair cycles", [_COLUMNS[place] for place in shown], brief, note=_NOTE, only="terminal"),
        Table("", [Column("Asset"), Column("Cycle")], notations, only="terminal"),
        Table("Repair cycles", _COLUMNS, rows, name="cycles", note=_NOTE, detail=True),
    ]
