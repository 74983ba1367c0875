"""What the advice on routines took from the history: each mode's distribution, and times and costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt.report.page import Cell, Column, Table
from maintopt.study.fit.modes.figures import LoggedFigure
from maintopt.study.fit.modes.fitting import Estimate, FittedMode


def tables(modes: Sequence[FittedMode], figures: Sequence[LoggedFigure]) -> Iterator[Table]:
    if modes:
        yield _modes(modes)
    if figures:
        yield _figures(figures)


def _modes(modes: Sequence[FittedMode]) -> Table:
    def cells(estimate: Estimate | None) -> list[Cell]:
        return [estimate.value, estimate.low, estimate.high] if estimate else [None] * 3

    columns = [Column("Group"), Column("Failure mode", key="mode"), Column("Assets", "count", detail=True)]
    columns += [Column("Failures", "count"), Column("Caught in time", "count", short="Caught")]
    columns += [Column("Chance of wear-out", "share", short="Wears"), Column("Distribution", detail=True)]
    for title in ("Shape", "Mean life", "P-F interval"):
        columns += [
            Column(f"{title}{end}", "number" if title == "Shape" else "time", detail=bool(end))
            for end in ("", " from", " to")
        ]
    rows: list[list[Cell]] = [
        [
            *(each.group, each.mode, each.assets, each.failures, each.caught),
            *(round(min(max(each.wear_out, 0.01), 0.99), 2), each.law),  # the draws tell no finer
            *(cell for own in (each.shape, each.mean_life, each.pf_interval) for cell in cells(own)),
        ]
        for each in modes
    ]
    note = (
        "The middle of what the history leaves possible, and the range that holds 90% of it. The advice "
        "weighs the whole range. With few failures, that range is mostly what was assumed beforehand."
    )
    return Table("Failure modes, as the advice weighs them", columns, rows, name="fitted_modes", note=note)


def _figures(figures: Sequence[LoggedFigure]) -> Table:
    columns = [Column("Group"), Column("Mode or routine", key="name"), Column("Figure", key="column")]
    columns += [Column("Value", "number"), Column("Mean of", "count", key="orders"), Column("Source")]
    rows: list[list[Cell]] = [list(vars(each).values()) for each in figures]
    note = "Durations are in hours. To set a figure yourself, give it in the case under this name."
    return Table(
        "Times and costs from the log", columns, rows, name="logged_figures", note=note, only="files"
    )
