"""A workbook's sheets before they are read, and their cells as rows.

A sheet is read only when it is asked for, and takes memory for the rows and columns that hold something.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from maintopt import progress
from maintopt.errors import InputError, Place
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import HEADER_WITHIN, Merged, Sheet, check_size
from maintopt.tabular.formats.number_formats import Section, Value, under_condition

UNCALCULATED = "#UNCALCULATED!"
ERROR = "#ERROR!"
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

Row = tuple[int, dict[int, Value]]  # its index, and the cells that are not empty by theirs


@dataclass(frozen=True)
class Conditional:
    """A conditional format that shows a unit."""

    area: Merged
    section: Section


Content = Iterable[Row | Merged | Conditional]

_LAST_ROW = 2**20  # of a spreadsheet
_SPARE_COLUMNS = 26  # with more empty ones than this, a sheet is closed up


@dataclass(frozen=True)
class Tab:
    name: str
    file: str
    content: Callable[[], Content]
    hidden: bool = False

    def read(self) -> Sheet:
        with damage_named(Place(self.file, self.name)):
            return self._sheet(self.content())

    def top(self) -> Sheet:
        """Enough to find the header. It never refuses: what is wrong is said if the sheet is read."""
        try:
            with damage_named(Place()):
                rows = (row for row in self.content() if not isinstance(row, Merged | Conditional) and row[1])
                return self._sheet(enumerate(cells for _, cells in islice(rows, HEADER_WITHIN)))
        except InputError:
            return Sheet(self.name, [[ERROR]], "?", self.file, hidden=self.hidden)

    def _sheet(self, content: Content) -> Sheet:
        cells, merged = self._gather(content)
        _fill_down(cells, merged)
        used = sorted(set().union(*cells.values()))
        check_size(len(cells), len(used), Place(self.file, self.name))
        columns = (
            used if used and used[-1] >= len(used) + _SPARE_COLUMNS else range(used[-1] + 1 if used else 0)
        )
        blanks = [""] * len(columns)
        rows: list[list[Value]] = [[]] * (max(cells, default=-1) + 1)  # the empty rows are all one list
        while cells:
            index, row = cells.popitem()
            rows[index] = list(map(row.get, columns, blanks))
        spans = tuple(
            Merged(down, range(bisect_left(columns, across.start), bisect_left(columns, across.stop)))
            for down, across in merged
            if down.start < len(rows) and across.start in columns and rows[down.start]
        )
        return Sheet(
            self.name, rows, "?", self.file, hidden=self.hidden, merged=spans, columns=tuple(columns)
        )

    def _gather(self, content: Content) -> tuple[dict[int, dict[int, Value]], list[Merged]]:
        cells: dict[int, dict[int, Value]] = {}
        merged: list[Merged] = []
        conditions: list[Conditional] = []
        place, widest, text = Place(self.file, self.name), 0, 0
        for item in content:
            if isinstance(item, Merged):
                merged.append(item)
                continue
            if isinstance(item, Conditional):
                conditions.append(item)
                continue
            index, row = item
            if not row:
                continue
            if not 0 <= index < _LAST_ROW or min(row) < 0:
                check_size(index + 1, 0, place)
                raise ValueError("a cell is outside the sheet")
            cells[index] = cells[index] | row if index in cells else row
            # Text may be stored once, and stand in many cells.
            text += sum([len(cell) for cell in row.values() if type(cell) is str])
            if text > size_limits.UNPACKED_BYTES:
                raise too_much_unpacked(self.file)
            if len(row) > widest or len(cells) % 2000 == 0:
                widest = max(widest, len(row))
                check_size(len(cells), widest, place)
                progress.advance(f"Reading {self.file}")
        indexes = sorted(cells) if conditions else []
        for condition in conditions:
            down, across = condition.area
            for row in map(
                cells.__getitem__, indexes[bisect_left(indexes, down.start) : bisect_left(indexes, down.stop)]
            ):
                row |= {at: under_condition(row[at], condition.section) for at in row if at in across}
        return cells, merged


def _fill_down(cells: dict[int, dict[int, Value]], merged: list[Merged]) -> None:
    """A cell merged downwards, such as a type beside its assets, holds for each of its rows."""
    indexes, budget = sorted(cells) if merged else [], size_limits.CELLS
    for rows, columns in merged:
        if (value := cells.get(rows.start, {}).get(columns.start)) is not None:
            below = indexes[bisect_left(indexes, rows.start + 1) : bisect_left(indexes, rows.stop)]
            if (budget := budget - len(below)) < 0:
                raise ValueError("merged cells overlap")
            for index in below:
                cells[index].setdefault(columns.start, value)


def span(row: int, column: int, height: int, width: int) -> Merged:
    return Merged(range(row, row + height), range(column, column + width))


def too_large(what: str, file: str) -> InputError:
    remedy = "Copy the tables that are needed into a new one."
    return InputError(f"The workbook {what}, which is the limit. {remedy}", Place(file))


def too_much_unpacked(file: str) -> InputError:
    return too_large(f"unpacks to more than {size_limits.UNPACKED_BYTES / 1e6:,.0f} MB", file)


@contextmanager
def damage_named(place: Place) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except PermissionError:
        raise InputError("The workbook has a password. Save a copy without one.", place) from None
    except Exception:  # a damaged file fails in many ways
        raise InputError(
            "The file is damaged, or is no xlsx, xlsb, xls or ods workbook. "
            "Open it in a spreadsheet and save it as xlsx.",
            place,
        ) from None
