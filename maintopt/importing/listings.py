"""The tables in the planner's files, before anything is known of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path

from maintopt import progress
from maintopt.errors import InputError, Place, Problems
from maintopt.importing.vocabulary.headers import is_known
from maintopt.tabular.formats.decoding import decode
from maintopt.tabular.formats.delimited import read_delimited
from maintopt.tabular.formats.files import read_bytes, resolve_file
from maintopt.tabular.formats.grids import Sheet, filled, find_header
from maintopt.tabular.formats.workbooks import is_workbook, read_workbook
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.read.tables import Table, table_of
from maintopt.tabular.read.totals import DOUBTFUL, totals_rows
from maintopt.tabular.schema import cell_types, dates
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.frequencies import frequency
from maintopt.tabular.schema.sources import Advice
from maintopt.units import Ambiguous

PLACEHOLDERS = frozenset({"-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "null", "nan", "?", "tbd", "н/д"})
_SAMPLE = 200  # cells that tell what a column holds
_CLOCK = re.compile(r"(?:[01]?[0-9]|2[0-4]):[0-5][0-9](?::[0-5][0-9])?(?: ?[apAP][mM])?")
_NUMBER = re.compile(r"[-+(]?[0-9][0-9.,' ]*[-)]?")


def reads(read: Callable[[object, Style], object], cell: object, style: Style | None = None) -> bool:
    """Whether a cell is of this type, in one reading or another."""
    try:
        read(cell, style or Style())
    except ValueError as error:
        return isinstance(error, Ambiguous)
    return True


@lru_cache(maxsize=4096)
def _is_date(text: str) -> bool:
    if _NUMBER.fullmatch(text) and not re.fullmatch(r"(?:19|20)[0-9]{6}|[0-9]+\.[0-9]+\.[0-9]+", text):
        return False
    return reads(cell_types.moment, text)


@dataclass(eq=False)
class Column:
    """A column's cells, and the shares of them that read as each kind of value."""

    key: str
    header: str
    cells: list[object]

    @cached_property
    def texts(self) -> list[str]:
        return [
            cell if type(cell) is str and cell.isascii() else cell_types.text(cell) for cell in self.cells
        ]

    @cached_property
    def counts(self) -> Counter[str]:
        """Of the cells that are filled."""
        counts = Counter(self.texts)
        del counts[""]
        return counts

    @cached_property
    def sample(self) -> list[str]:
        spread = self.cells[:: max(len(self.cells) // (20 * _SAMPLE), 1)]
        texts = [text for text in map(cell_types.text, spread) if text]
        texts = [
            text for text in texts if text.casefold() not in PLACEHOLDERS and not dates.is_zero(text)
        ] or [text for text in texts if text == "0"]
        return texts[:: max(len(texts) // _SAMPLE, 1)]

    def share(self, test: Callable[[str], object]) -> float:
        counts = Counter(self.sample)
        return sum(count for text, count in counts.items() if test(text)) / max(len(self.sample), 1)

    @cached_property
    def distinct(self) -> int:
        return len(set(self.cells) - {""})

    @cached_property
    def uniqueness(self) -> float:
        """1 where each row has a value of its own."""
        return self.distinct / max(len(self.cells), 1)

    @cached_property
    def dates(self) -> float:
        return self.share(_is_date)

    @cached_property
    def serial_dates(self) -> float:
        """A spreadsheet's day numbers, from 1990 to 2050."""
        return self.share(lambda text: re.fullmatch(r"(?:3[3-9]|4[0-9]|5[0-4])[0-9]{3}(?:[.,][0-9]+)?", text))

    @cached_property
    def clocks(self) -> float:
        return self.share(_CLOCK.fullmatch)

    @cached_property
    def numbers(self) -> float:
        return self.share(lambda text: _NUMBER.fullmatch(text) and not _is_date(text))

    @cached_property
    def money(self) -> float:
        return self.share(lambda text: reads(cell_types.signed_money, text) and not _is_date(text))

    @cached_property
    def times(self) -> float:
        return self.share(lambda text: reads(cell_types.time, text) and not _is_date(text))

    @cached_property
    def frequencies(self) -> float:
        """Those that carry their unit."""
        return self.share(
            lambda text: len(text) > 1 and re.search(r"[^\W\d_]", text) and reads(frequency, text)
        )

    @cached_property
    def flags(self) -> float:
        return self.share(lambda text: reads(cell_types.flag, text))

    @cached_property
    def phrases(self) -> float:
        return self.share(lambda text: re.search(r"[^\W\d_]{2}\S* +\S*[^\W\d_]{2}|[^\W\d_]{12}", text))


@dataclass(eq=False)
class Listing:
    """One table of one file."""

    path: Path
    key: str
    table: Table = field(repr=False)
    sheet: str | None  # where the file has several
    headed: bool

    @cached_property
    def columns(self) -> list[Column]:
        """Without totals, and rows whose cells have shifted."""
        table = self.table
        said = totals_rows(table.rows, table.numbers, [], []) if len(table.rows) < 50_000 else {}
        totals = {table.numbers[index] for index, message in said.items() if message != DOUBTFUL}
        unsound = {*totals, *table.broken}
        rows = [row for row, number in zip(table.rows, table.numbers, strict=True) if number not in unsound]
        columns = [
            Column(self._key(at), header if self.headed else "", [row[at] for row in rows])
            for at, header in enumerate(table.headers)
        ]
        return [column for column in columns if column.header or column.distinct]

    @property
    def rows(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def _key(self, position: int) -> str:
        headers = self.table.headers
        header = headers[position]
        if not header:
            return f"#{position + 1}"
        return f"{header} #{headers[: position + 1].count(header)}" if headers.count(header) > 1 else header

    def has_headers_of(self, keys: Sequence[str]) -> bool:
        return {*map(squashed, keys)} <= {squashed(column.key) for column in self.columns}


def read_listings(paths: Sequence[Path], within: Path | None = None) -> list[Listing]:
    """Every sheet that holds a table. Given `within`, no file outside that folder is read."""
    found: list[Listing] = []
    problems = Problems()
    for done, path in enumerate(paths):
        progress.advance(f"Reading {path.name}", done / len(paths))
        alike = [other for other in paths if other.name == path.name]
        try:
            resolve_file(str(path), Path(), None, within)
            found += _listings(
                path, str(path) if alike[1:] else path.name, path.name if within else str(path)
            )
        except InputError as error:
            problems.errors += error.problems
    problems.raise_errors()
    return found


def _listings(path: Path, name: str, label: str) -> Iterator[Listing]:
    data, problems = read_bytes(path, label), Problems()
    if is_workbook(data):
        tabs = read_workbook(data, label, problems, None, Advice())
        sheets, several = [tab.read() for tab in tabs if not tab.hidden], len(tabs) > 1
    else:
        text = decode(data, Place(label), problems, None, Advice())
        sheets, several = [read_delimited(text, label, is_known)], False
    sheets = [sheet for sheet in sheets if any(map(filled, sheet.rows))]
    if not sheets:
        raise InputError("The file is empty. Export it again, or leave it out.", Place(label))
    for sheet in sheets:
        headed = _has_header(sheet)
        known = is_known if _names_in(sheet) > 1 else None
        table = table_of(sheet, known, Problems(), header=headed)
        table = replace(table, warnings=(*problems.warnings, *table.warnings))
        key = f"{name}, sheet {sheet.name}" if sheets[1:] else name
        yield Listing(path, key, table, sheet.name if several else None, headed)


def _names_in(sheet: Sheet) -> int:
    return find_header(sheet.rows, is_known)[1]


def _has_header(sheet: Sheet) -> bool:
    """A first row is data if half its cells are dates, or are like those below but for their digits."""
    start, names = find_header(sheet.rows, is_known)
    if names > 1 and 3 * names >= filled(sheet.rows[start]):
        return True
    start = find_header(sheet.rows, None)[0]
    below = [row for row in sheet.rows[start + 1 : start + 500] if row != sheet.rows[start]]
    signs = 0
    for at, text in enumerate(map(cell_types.text, sheet.rows[start])):
        shapes = {re.sub(r"[0-9]+", "0", cell_types.text(row[at])) for row in below if at < len(row)}
        signs += bool(text) and (re.sub(r"[0-9]+", "0", text) in shapes or _is_date(text))
    return 2 * signs < filled(sheet.rows[start])
