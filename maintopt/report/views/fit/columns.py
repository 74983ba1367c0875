"""The columns that say whose fit a row is."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from maintopt.report.page import Cell, Column
from maintopt.study.fit.groups import GroupFit


def law_column(*, detail: bool = False) -> Column:
    return Column("Distribution", key="law", detail=detail)


def group_column(names: Collection[str | None]) -> Column:
    return Column("Group", detail=len(names) == 1, csv_only=not any(names))


def _by_mode(groups: Sequence[GroupFit]) -> bool:
    return any(group.sample.mode for group in groups)


def naming(groups: Sequence[GroupFit]) -> list[Column]:
    mode = [Column("Failure mode", key="mode", short="Mode")] if _by_mode(groups) else []
    return [group_column({group.name for group in groups}), *mode]


def names(group: GroupFit, groups: Sequence[GroupFit]) -> list[Cell]:
    """The cells under `naming(groups)`."""
    return [group.name, group.sample.mode] if group.sample.mode or _by_mode(groups) else [group.name]
