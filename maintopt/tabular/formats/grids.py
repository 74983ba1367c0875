"""A sheet or a text file as rows of cells, before anything is known of its header."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from maintopt.errors import InputError, Place, Problem
from maintopt.tabular import size_limits

Known = Callable[[str], bool]  # whether a header is one that the caller looks for

HEADER_WITHIN = 60  # rows that are not empty


class Merged(NamedTuple):
    """Merged cells, by their indexes in `Sheet.rows`. The value stands in the first."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Sheet:
    """Rows from the first on. A cell is text, or a workbook's number, date or flag; "" if it is empty.

    Rows may differ in length, and empty ones may all be one list.
    """

    name: str
    rows: list[list[Any]]
    decimal: str = ""  # the mark to take where no cell proves one, as in `units`
    file: str = ""
    separator: str = ""  # of a text file
    hidden: bool = field(default=False, compare=False)
    merged: tuple[Merged, ...] = field(default=(), compare=False)
    columns: tuple[int, ...] = field(default=(), compare=False)  # a workbook's own, if it was closed up
    warnings: tuple[Problem, ...] = field(default=(), compare=False)

    def column_number(self, position: int) -> int:
        return (self.columns[position] if self.columns else position) + 1

    def place(self, row: int | None = None, column: str = "") -> Place:
        return Place(self.file, self.name, row, column)


class Percent(float):
    """A workbook's number that is shown in per cent, so that a header's (%) is not applied to it again."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self * 100:.15g}%"


def filled(row: Sequence[Any]) -> int:
    return len(row) - row.count("")


def find_header(rows: Sequence[list[Any]], known: Known | None) -> tuple[int, int]:
    """The header's index and how many known names it holds; (-1, 0) if every row is empty."""
    top = list(islice(((index, row) for index, row in enumerate(rows) if filled(row)), HEADER_WITHIN))
    if not top:
        return -1, 0

    def names(row: list[Any]) -> int:
        return sum(known(cell) for cell in set(row) if isinstance(cell, str) and cell) if known else 0

    # Of two rows with as many known names, a title or an export's details is the narrower.
    count, _, index = max((names(row), sum(map(_is_word, row)), -index) for index, row in top)
    if count:
        return -index, count
    widest = max(filled(row) for _, row in top)
    return next(index for index, row in top if 3 * filled(row) >= 2 * widest), 0


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.match(r"\W*[^\W\d]", cell[:50]))


def check_size(rows: int, columns: int, place: Place) -> None:
    for count, limit, what in (
        (rows, size_limits.ROWS, "rows"),
        (columns, size_limits.COLUMNS, "columns"),
        (rows * columns, size_limits.CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table spans more than {limit:,} {what}, which is the limit. Delete what is not needed.",
                place,
            )
