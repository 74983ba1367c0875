"""A result laid out once, for the terminal, the HTML report, the workbook and CSV to draw.

All text here is plain: each renderer escapes it for its own medium.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, TypeAlias

from maintopt import phrases

Cell: TypeAlias = str | float | int | bool | date | None
# A share is 0 to 1, shown in per cent; a time is in hours; a probability may be tiny.
Kind: TypeAlias = Literal["text", "count", "number", "money", "share", "probability", "time", "date", "flag"]
LONG_LOG = 20_000  # rows; a longer log is not copied into a workbook, which is built in memory


@dataclass(frozen=True)
class Text:
    text: str
    tone: Literal["plain", "note", "warning", "code"] = "plain"
    only: Literal["", "terminal"] = ""  # where the report has a table that says it


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Fact:
    label: str
    value: Cell
    kind: Kind = "number"
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Facts:
    """A few headline figures."""

    facts: Sequence[Fact]
    title: str = ""


@dataclass(frozen=True)
class Column:
    title: str
    kind: Kind = "text"
    unit: str = ""  # a time with a unit, if only "h", is a sum of hours and gets no years beside it
    key: str = ""  # the CSV header; the title in snake case if empty
    detail: bool = False  # left out of the terminal, where room is short
    blank: str = ""  # shown to a reader in place of None, such as "never"; NaN is always "unknown"
    short: str = ""  # the title where the terminal is too narrow for the table
    csv_only: bool = False  # so that a CSV file has the same columns in every case


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    name: str = ""  # a named table becomes name.csv and a sheet of the workbook
    note: str = ""
    detail: bool = False  # left out of the terminal
    only: Literal["", "terminal", "report", "workbook", "files", "csv"] = ""  # files: workbook and CSV
    folded: bool = False  # closed in the report, and not printed, until its reader opens it
    whole: bool = False  # the terminal shows every row, however many
    sheet: str = ""  # its sheet's name, if not that of its file
    first: bool = False  # its sheet follows the summary

    def by_column(self) -> list[Sequence[Cell]]:
        return list(zip(*self.rows, strict=True)) or [()] * len(self.columns)

    def for_readers(self) -> Table:
        """Without the columns that only its CSV file has, and with years beside a column of long times."""
        shown: list[tuple[Column, int, bool]] = []
        for place, column in enumerate(self.columns):
            if not column.csv_only:
                shown.append((column, place, False))
                is_span = column.kind == "time" and not column.unit and self.only != "workbook"
                if is_span and any(_is_long(row[place]) for row in self.rows):
                    shown.append((replace(column, kind="number", unit="years"), place, True))
        if len(shown) == len(self.columns) and not any(long for _, _, long in shown):
            return self
        columns = [column for column, _, _ in shown]
        cells = self.by_column()
        kept = (map(_years, cells[at]) if long else cells[at] for _, at, long in shown)
        return replace(self, columns=columns, rows=list(map(list, zip(*kept, strict=True))))


_NUMBER = float | int


def _is_long(hours: Cell) -> bool:
    return isinstance(hours, _NUMBER) and phrases.LONG <= hours < math.inf


def _years(hours: Cell) -> Cell:
    return float(f"{hours / phrases.YEAR:.3g}") if isinstance(hours, _NUMBER) else hours


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[Cell]
    y: Sequence[float | None]
    style: Literal["line", "dashed", "step", "points", "bar", "mark"] = "line"  # mark: a labelled choice


@dataclass(frozen=True)
class Axis:
    title: str
    kind: Kind = "number"
    log: bool = False
    ticks: Mapping[float, str] = field(default_factory=dict)  # for probability paper


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    stacked: bool = False
    note: str = ""
    in_workbook: bool = False  # drawn there too. Its series are all bars or all lines, on the same x values
    in_report: bool = True


@dataclass(frozen=True)
class Bar:
    row: str
    label: str
    start: date | float
    end: date | float  # the first moment after the job
    code: str = ""  # its task's letter, as in a cycle's notation; made from the label if empty


@dataclass(frozen=True)
class Gantt:
    title: str
    bars: Sequence[Bar]
    note: str = ""


@dataclass(frozen=True)
class Picker:
    """Like details of many things, of which the report shows the one that its reader picks."""

    title: str
    label: str  # what is picked, such as "Asset". Table columns with this title link here
    names: Sequence[str]
    details: Callable[[int], Sequence[Text | Facts | Table | Chart]]  # by place in `names`
    note: str = ""


@dataclass(frozen=True)
class Later:
    """Blocks that are costly to build. The terminal does without them."""

    build: Callable[[], Iterable[Block]]
    for_files: bool = False  # the report does without them too


@dataclass(frozen=True)
class Brief:
    """What the terminal's one screen says of a part of the page. Every other block is detail.

    Only that screen shows it. Keep it to a line or two, or a table with its largest rows first,
    which is cut to fit.
    """

    blocks: Sequence[Text | Facts | Table]


@dataclass(frozen=True)
class Approval:
    """The sheet that a manager signs. The report and the workbook open with it."""

    WORSE, SURE = "What gets worse", "How sure it is"
    WORSE_TOO = "What else gets worse"
    VERDICTS = ("Approved", "Approved with the changes marked", "Not approved")
    SIGNERS, BLANKS = ("Prepared by", "Decided by"), ("Name", "Signature", "Date")

    headline: Sequence[str]  # the gain, first
    caveats: Sequence[str]
    figures: Table
    worse: Sequence[str]
    changes: Table
    sureness: Sequence[str]
    overleaf: Sequence[str] = ()  # the rest of what gets worse, where the sheet cannot hold it all


Block: TypeAlias = Text | Heading | Facts | Table | Chart | Gantt | Picker | Later | Brief | Approval


@dataclass(frozen=True)
class Page:
    name: str  # the stem of the workbook's and the JSON file's names, such as "plan"
    title: str
    lead: Sequence[str]  # the answer, first
    blocks: Sequence[Block]
    next_steps: Sequence[str]
    method: Sequence[str] = ()  # assumptions; exact, numerical or simulated; whether proven
    files: Callable[[], Mapping[str, bytes]] = dict  # makes further outputs, such as a calendar
    decision: Sequence[str] = ()  # ends the one screen. A page without it is always printed in full

    @property
    def approval(self) -> Approval | None:
        return next((block for block in self.blocks if isinstance(block, Approval)), None)

    def in_full(self, *, for_files: bool = False) -> Page:
        """This page with each `Later` built that the report needs, or that the files do."""
        return replace(self, blocks=list(_built(self.blocks, for_files)))


def _built(blocks: Iterable[Block], for_files: bool) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Later) and (for_files or not block.for_files):
            yield from _built(block.build(), for_files)
        else:
            yield block
