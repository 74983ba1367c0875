"""The back-test's section: the forecast beside what happened."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt.report import formats
from maintopt.report.page import Axis, Block, Cell, Chart, Column, Heading, Later, Series, Table, Text
from maintopt.study.overview.back_test.result import LEVEL, BackTest, Course, Figure

_COLUMNS = [
    Column("Happened", "count"),
    Column("Forecast", "count"),
    Column("From", "count"),
    Column("To", "count"),
    Column("Naive forecast", "count", short="Naive"),
    Column("Outcome"),
]
_NOTE = (
    f"From and To bound {LEVEL:.0%} of the simulated runs, so one line in twenty lies outside by chance. The "
    "naive forecast is the same rate as before."
)
_OPEN = 30  # lines; a longer table is folded


def blocks(test: BackTest, *, short: bool = False) -> list[Block]:
    """If `short`, the terminal gets only the sentences."""
    told = Text(" ".join(test.sentences()), "warning" if test.verdict in ("failed", "partly") else "plain")
    rest: list[Block] = [Later(lambda: _figures(test, 0))] if short else list(_figures(test, _OPEN))
    return [Heading("Back-test"), told, *rest]


def _cells(figure: Figure) -> list[Cell]:
    values = (figure.actual, figure.predicted, figure.low, figure.high, figure.naive)
    return [*(round(value, 2) for value in values), figure.outcome]


def _figures(test: BackTest, most_open: int) -> Iterator[Block]:
    if not (test.failures and test.course):
        return
    spend = formats.titled("Spend", test.currency)
    totals = [
        [what, *_cells(each)] for what, each in (("Failures", test.failures), (spend, test.spend)) if each
    ]
    whose = f"A sample of {test.sampled:,} assets" if test.sampled else "The whole plant"
    yield Table(f"{whose}, from {test.cut}", [Column("Figure"), *_COLUMNS], totals, "back_test")
    yield _chart(test, test.course)
    rows: list[list[Cell]] = [
        [line.group, line.mode, what, *_cells(each)]
        for line in test.lines
        for what, each in (("Failures", line.failures), (spend, line.spend))
        if each
    ]
    if len(test.lines) > 1:
        modes = Column(
            "Failure mode", key="mode", blank="all", csv_only=not any(each.mode for each in test.lines)
        )
        columns = [Column("Class", key="group"), modes, Column("Figure"), *_COLUMNS]
        title = "By class and failure mode"
        yield Table(
            title, columns, rows, "back_test_classes", _NOTE, detail=True, folded=len(rows) > most_open
        )


def _chart(test: BackTest, course: Course) -> Chart:
    days, steps = [test.cut, *course.days], course.steps
    bounds = [0, *(each.high for each in steps), None, 0, *(each.low for each in steps)]
    drawn = [
        Series("Happened", days, [0, *(each.actual for each in steps)]),
        Series("Forecast", days, [0, *(each.predicted for each in steps)]),
        Series(f"Its {LEVEL:.0%} range", [*days, days[-1], *days], bounds, "dashed"),
    ]
    note = f"The forecast knows nothing from {test.cut} on."
    return Chart(
        "Failures: the forecast, and what happened",
        Axis("Date", "date"),
        Axis("Failures so far", "count"),
        drawn,
        note=note,
    )
