"""A page as terminal text. No digit or name is ever cut: a table too wide wraps, then splits."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text as Styled

from maintopt.advice import Setting
from maintopt.report import formats
from maintopt.report.page import Block, Brief, Column, Facts, Heading, Page, Table, Text

SCREEN = 40  # lines
_FEWEST_ROWS = 4
_NEXT_STEPS = 2
MOST_ROWS = 120
ROWS_WHEN_CAPPED = 40
_PROSE_WIDTH = 100
_GAP = 2
_NARROWEST_TEXT = 14
_WIDEST_TITLE = 20
_TONES = {"plain": "", "note": "dim", "warning": "yellow", "code": ""}
# Escape sequences and changes of writing direction in users' text must not drive the terminal.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: str) -> str:
    return _CONTROLS.sub("?", text.replace("\r\n", "\n").replace("\t", " "))


def render(page: Page, *, width: int | None = None, colour: bool = False) -> str:
    """All of the page. `width` is None for a pipe, where each row of a table stays on one line."""
    screen = _Screen(width, colour)
    drawn = [(screen.block(block), isinstance(block, Heading)) for block in _titled_once(page.blocks)]
    shown = [*(each for each in drawn if each[0]), ("", True)]
    parts = [
        screen.prose(page.title, "bold"),
        "\n".join(screen.prose(text) for text in page.lead),
        # A heading over nothing but charts has nothing under it here.
        *(text for (text, heading), (_, ends) in pairwise(shown) if not (heading and ends)),
        screen.bullets("Method", page.method, "dim"),
        screen.bullets("Next", page.next_steps, ""),
        screen.decision([text for text in page.decision if text not in page.lead]),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def one_screen(
    page: Page, *, width: int | None = None, colour: bool = False, taken: int = 0
) -> tuple[str, str]:
    """The page's brief parts, and its decision. `taken` lines of the screen are kept for what comes between.

    Until it fits, tables lose their last rows, and then all next steps but one go. No sentence is cut.
    """
    screen = _Screen(width or _PROSE_WIDTH, colour)
    blocks = [each for block in page.blocks if isinstance(block, Brief) for each in block.blocks]
    ending = screen.decision(page.decision) + "\n"
    more = screen.prose(f"{Setting('full'):Add} for every table and the method.", "dim")
    longest = max((len(each.rows) for each in blocks if isinstance(each, Table)), default=0)
    tries = [(rows, _NEXT_STEPS) for rows in range(min(longest, SCREEN - 12), _FEWEST_ROWS, -1)]
    tries += [(_FEWEST_ROWS, steps) for steps in range(_NEXT_STEPS, 0, -1)]
    for rows, steps in tries:
        # With nothing else to show, the next steps are the remedies, and all of them count.
        told = screen.bullets("Next", page.next_steps[: steps if blocks else None], "")
        parts = [screen.prose(page.title, "bold"), *(screen.block(_cut(each, rows)) for each in blocks)]
        text = "\n\n".join(filter(None, [*parts, f"{told}\n{more}".lstrip()])) + "\n"
        if text.count("\n") + taken + 1 + ending.count("\n") <= SCREEN:
            break
    return text, ending


def _cut(block: Text | Facts | Table, most: int) -> Text | Facts | Table:
    if not isinstance(block, Table) or len(block.rows) <= most + 1:
        return block
    note = f"... and {len(block.rows) - most:,} more rows. {block.note}"
    return replace(block, rows=block.rows[:most], note=note.strip())


def _titled_once(blocks: Sequence[Block]) -> Iterator[Block]:
    """A table does not repeat the heading over it."""
    heading = ""
    for block in blocks:
        heading = block.text if isinstance(block, Heading) else heading
        yield replace(block, title="") if isinstance(block, Table) and block.title == heading else block


class _Squeeze(IntEnum):
    """What headers give up, in turn, before any cell is wrapped."""

    NOTHING = 0
    TITLES = 1
    UNITS = 2


@dataclass
class _Field:
    """A column on its way to the screen."""

    title: str
    cells: list[str]
    numeric: bool
    tight: bool  # the unit may take several lines

    def __post_init__(self) -> None:
        name, _, unit = self.title.partition("\n")
        in_one_line = 0 if self.tight else min(cell_len(unit), _NARROWEST_TEXT)
        heading = max(_longest(name.split()), _longest(unit.split()), in_one_line)
        self.width = max(heading, _longest(self.cells), 1)
        words = max(heading, _longest([word for text in self.cells for word in text.split()]))
        self.least = self.width if self.numeric else min(self.width, max(words, _NARROWEST_TEXT))


@dataclass(frozen=True)
class _Screen:
    width: int | None
    colour: bool

    @property
    def prose_width(self) -> int:
        return max(20, min(self.width or _PROSE_WIDTH, _PROSE_WIDTH))

    def draw(self, item: Styled | Grid, width: int) -> str:
        buffer = io.StringIO()
        system = "standard" if self.colour else None
        Console(file=buffer, width=width, height=25, color_system=system, legacy_windows=False).print(item)  # type: ignore[arg-type]
        return "\n".join(line.rstrip() for line in buffer.getvalue().split("\n")).strip("\n")

    def prose(self, text: str, style: str = "", indent: int = 0) -> str:
        # A long path or name runs over the edge rather than being broken.
        width = max(self.prose_width - indent, _longest(text.split()))
        return self.draw(Styled(harmless(text), style), width).replace("\n", "\n" + " " * indent)

    def bullets(self, title: str, items: Sequence[str], style: str) -> str:
        lines = [f"- {self.prose(item, style, indent=2)}" for item in items]
        return "\n".join([self.prose(title, "bold"), *lines]) if lines else ""

    def decision(self, told: Sequence[str]) -> str:
        lines = [self.prose(f"Decision: {text}", "bold") for text in told[:1]]
        for text in told[1:]:
            item = text.removeprefix("- ")
            lines.append(self.prose(text) if item == text else f"- {self.prose(item, indent=2)}")
        return "\n".join(lines)

    def block(self, block: Block) -> str:
        match block:
            case Heading():
                return self.prose(block.text, "bold underline")
            case Text(tone="code"):
                return "\n".join(f"  {line}" for line in harmless(block.text).splitlines())
            case Text():
                return self.prose(block.text, _TONES[block.tone])
            case Facts():
                return self.facts(block)
            case Table(detail=False, only="" | "terminal") if block.rows:
                return self.table(block.for_readers())
        return ""

    def facts(self, block: Facts) -> str:
        lines = [self.prose(block.title, "bold")] if block.title and block.facts else []
        labels = [harmless(fact.label) for fact in block.facts]
        indent = _longest(labels) + 2 * _GAP
        for label, fact in zip(labels, block.facts, strict=True):
            value = formats.fact(fact) + (f"  ({fact.note})" if fact.note else "")
            padding = " " * (indent - _GAP - cell_len(label))
            lines.append(" " * _GAP + label + padding + self.prose(value, indent=indent))
        return "\n".join(lines)

    def table(self, table: Table) -> str:
        rows = table.rows if table.whole or len(table.rows) <= MOST_ROWS else table.rows[:ROWS_WHEN_CAPPED]
        columns = [
            (column, formats.column_texts(column, (row[place] for row in rows)))
            for place, column in enumerate(table.columns)
            if not column.detail
        ]
        for squeeze in _Squeeze:
            fields = [_field(column, cells, squeeze) for column, cells in columns]
            if not self.width or _span([field.width for field in fields]) <= self.width:
                break
        grids = "\n\n".join(self.grid(part) for part in self.fitted(fields))
        left = len(table.rows) - len(rows)
        where = f"{table.name}.csv" if table.name else "report.html"
        more = f"... and {left:,} more rows. Add --out DIR to get them all in {where}." if left else ""
        parts = (self.prose(table.title, "bold"), grids, self.prose(more), self.prose(table.note, "dim"))
        return "\n".join(part for part in parts if part)

    def fitted(self, fields: list[_Field]) -> Iterator[list[_Field]]:
        """Runs of columns that fit the screen, each led by the first column."""
        part = fields[:1]
        for field in fields[1:]:
            if self.width and len(part) > 1 and _span([f.least for f in (*part, field)]) > self.width:
                yield part
                part = fields[:1]
            part.append(field)
        if part:
            yield part

    def grid(self, fields: list[_Field]) -> str:
        widths = [field.width for field in fields]
        while self.width and _span(widths) > self.width:
            spare = [place for place, field in enumerate(fields) if widths[place] > field.least]
            if not spare:
                break
            widths[max(spare, key=widths.__getitem__)] -= 1
        # Spare room goes to the titles, so that fewer of them wrap.
        titles = [min(cell_len(field.title.partition("\n")[0]), _WIDEST_TITLE) for field in fields]
        for place in sorted(range(len(fields)), key=lambda place: titles[place] - widths[place]):
            if self.width and 0 < titles[place] - widths[place] <= self.width - _span(widths):
                widths[place] = titles[place]
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for field, width in zip(fields, widths, strict=True):
            grid.add_column(Styled(field.title), width=width, justify="right" if field.numeric else "left")
        for row in zip(*(field.cells for field in fields), strict=True):
            grid.add_row(*map(Styled, row))
        return self.draw(grid, _span(widths) + _GAP)


def _field(column: Column, cells: list[str], squeeze: _Squeeze) -> _Field:
    cells = [harmless(text).replace("\n", " ") for text in cells]
    name, unit = (squeeze and column.short) or column.title, formats.unit(column)
    if tight := squeeze is _Squeeze.UNITS:
        unit = unit.replace(" a year", " /year")
    title = f"{name}\n({unit})" if unit else name
    return _Field(harmless(title), cells, column.kind in formats.NUMERIC, tight)


def _longest(texts: Sequence[str]) -> int:
    return max(map(cell_len, texts), default=0)


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)
