"""Reads gathered cells as values, a column at a time."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

from maintopt import progress
from maintopt.errors import Place, Problem
from maintopt.tabular.formats.tree import is_empty
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import plain_numbers, proofs, read_cell, settle
from maintopt.tabular.read.findings import BAD, ValueReader
from maintopt.tabular.read.gathering import Gathered
from maintopt.tabular.read.remarks import SHARED_NAMES, Remarks, name_bare_columns
from maintopt.tabular.read.source.mapping import ANY_OTHER, ValueMap, unmapped
from maintopt.tabular.schema import dates
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.tabular.schema.sources import Source
from maintopt.units import Ambiguous, Usage


def _sum(first: object, second: object) -> object:
    """Of two joined columns' values. Of a yes and a no, it is yes."""
    if first is BAD or second is BAD:
        return BAD
    if first is None or second is None:
        return second if first is None else first
    if isinstance(first, bool):
        return first or second
    units = {each.unit if isinstance(each, Usage) else "" for each in (first, second)}
    if not (isinstance(first, int | float) and isinstance(second, int | float)) or len(units) > 1:
        return f"{first} + {second}"  # the record will refuse it
    total = first + second if isinstance(first, int) else float(f"{first + second:.15g}")
    return Usage(total, first.unit) if isinstance(first, Usage) else total


def _is_readable(cell: object, value_type: ValueType, style: Style) -> bool:
    try:
        return bool(value_type.items) or read_cell(cell, value_type, style) is not None
    except ValueError as error:
        return isinstance(error, Ambiguous)


@dataclass
class ColumnReader:
    reader: ValueReader
    gathered: Gathered
    model: type[Record]
    source: Source
    name: str

    def __post_init__(self) -> None:
        own, self.found = columns_of(self.model), self.reader.found
        self.columns = own | {
            term: replace(own[key], required=False) for term, key in self.gathered.terms.items()
        }
        self.row_problems = {index: list(problems) for index, problems in self.gathered.broken.items()}
        self.units: dict[str, str] = {}  # of each column's bare numbers, or ""
        self.stage = f"Reading {self.name or 'the table'}"

    def values(self, styles: Mapping[str, Style]) -> dict[str, list[object]]:
        """Each of our columns that the table has, as `column` gives it."""
        keys, values = [key for key in self.gathered.cells if key not in self.gathered.terms], {}
        for done, key in enumerate(keys):
            progress.advance(self.stage, done / len(keys) / 2)
            values[key] = self.values_of(key, styles)
        for key in self.source.values.keys() - values.keys():
            self.found.problems.error(
                f"The table has no column for {key}, whose values are mapped. Name it, as in "
                f"columns: {{{key}: THEIR HEADER}}.",
                self.source.place("values"),
            )
        return values

    def values_of(self, key: str, styles: Mapping[str, Style]) -> list[object]:
        names = [key, *(term for term, ours in self.gathered.terms.items() if ours == key)]
        terms = [
            self.mapped(name, styles[name])
            if key in self.source.values
            else self.column(name, styles[name], self.gathered.cells[name])
            for name in names
        ]
        return reduce(lambda total, term: list(map(_sum, total, term)), terms)

    def mapped(self, key: str, style: Style) -> list[object]:
        """A column whose cells stand for the values that the source gives them."""
        source, cells, value_type = self.source, self.gathered.cells[key], self.columns[key].value_type
        ours = self.gathered.terms.get(key, key)
        entries, filled_in = source.values[ours], ours in source.defaults
        meant = {
            theirs: None if is_empty(value) else self.setting("values", ours, value, style, theirs)
            for theirs, value in entries.items()
            if value != ANY_OTHER
        }
        value_map = ValueMap(entries, source.mark, source.empty, filled_in)
        entry = {cell: value_map.entry(cell) for cell in set(cells)}
        # A yes or no has no neutral value, so a word or a blank that is not mapped would be a guess.
        closed = value_type.measure == "flag" or not (value_type.cell_types or value_type.items)
        blanks = () if value_type.measure == "flag" and not filled_in else ("", None, *source.empty)
        strays = {cell for cell, own in entry.items() if own is None and cell not in blanks}
        refused = {cell for cell in strays if closed or not _is_readable(cell, value_type, style)}
        sound = [index for index in range(len(cells)) if index not in self.gathered.broken]
        for group, report in (
            (refused, self.found.problems.error),
            (strays - refused, self.found.problems.warn),
        ):
            if rows := [index for index in sound if cells[index] in group]:
                message = unmapped([cells[index] for index in rows], ours, kept=group is not refused)
                report(message, self.gathered.origin.place(rows[0], key))
        rest = [None if entry[cell] in meant or cell in refused else cell for cell in cells]
        return [
            BAD if cell in refused else value if (own := entry[cell]) is None else meant.get(own, value)
            for cell, value in zip(cells, self.column(key, style, rest), strict=True)
        ]

    def setting(self, setting: str, key: str, cell: object, style: Style, entry: str = "") -> object:
        """A value that the source itself gives for a column. It is not in the header's unit."""
        source, start = self.source, self.source.place(setting)
        own = Style(source.mark, source.date_order or "", yaml=True)
        if key in source.units:
            own = replace(own, unit=style.unit, meter=style.meter)
        path = ".".join(filter(None, (start.key, key, entry)))
        return self.reader.value(
            cell, self.columns[key].value_type, replace(start, key=start.key and path), own
        )

    def defaults(self, styles: Mapping[str, Style]) -> dict[str, object]:
        return {
            key: self.setting("defaults", key, cell, styles.get(key, Style()))
            for key, cell in self.source.defaults.items()
            if not is_empty(cell)
        }

    def styles(self) -> dict[str, Style]:
        gathered, source = self.gathered, self.source
        value_types = {key: self.columns[key].value_type for key in (*gathered.cells, *source.units)}
        proved = {
            key: proofs(gathered.cells.get(key, ()), value_type) for key, value_type in value_types.items()
        }
        dates = {
            key: proved.pop(key) for key, value_type in value_types.items() if value_type.measure == "date"
        }
        marks, orders = settle(proved, gathered.decimal or ""), settle(dates, "")
        # Where no setting and no cell of the column decides, the reading rests on the other columns.
        self.borrowed = {
            key for key, own in (proved | dates).items() if not own and (marks | orders)[key] not in "?"
        }
        self.unproved = {key for key, own in proved.items() if not own}
        factors = self.factors(value_types)
        clock = self.clock([key for key in gathered.cells if value_types[key].is_moment])
        return {
            key: Style(
                decimal=source.mark or marks.get(key, ""),
                date_order=source.date_order or orders.get(key, "").strip("?"),
                unit=factors[key],
                meter=headers.meter_in(self.units[key]),
                yaml=gathered.decimal is None,
                clock=clock,
            )
            for key in value_types
        }

    def clock(self, keys: list[str]) -> dt.timedelta | None:
        """The UTC offset to bring these columns' moments to, if any has one."""
        offsets: Counter[dt.timedelta | None] = Counter()
        if not any(dates.may_have_offset(cell) for key in keys for cell in self.gathered.cells[key]):
            return None
        for key in keys:
            filled = (
                cell for cell in self.gathered.cells[key] if not is_empty(cell) and not dates.is_zero(cell)
            )
            offsets.update(map(dates.utc_offset, filled))
        bare = offsets.pop(None, 0)
        if not offsets:
            return None
        if self.found.clock is None:  # the plant's own clock is more likely the one that is not UTC
            self.found.clock = max(filter(None, offsets), key=offsets.__getitem__, default=dt.timedelta())
        if bare or offsets.keys() != {self.found.clock}:
            zone = dt.timezone(self.found.clock)
            others = (
                f" {bare:,} with no offset are taken to be on that clock. Check that they are."
                if bare
                else ""
            )
            self.found.problems.warn(
                f"The times differ in their UTC offsets, so all are given in {zone}.{others}",
                self.gathered.header or self.gathered.origin.place(0, keys[0]),
            )
        return self.found.clock

    def factors(self, value_types: Mapping[str, ValueType]) -> dict[str, float]:
        """What a bare 1 stands for in each column. Sets `units`."""
        named = {key: self.unit(key) for key in value_types}
        ages = [
            key
            for key in headers.AGES
            if key in value_types and headers.dimension_of(key, value_types[key]) == "time"
        ]
        if shared := next((named[key] for key in ages if named[key][0]), None):
            named |= {key: shared for key in ages if not named[key][0]}
        factors = dict.fromkeys(value_types, 1.0)
        for key, (unit, place) in named.items():
            self.units[key], cell_type = unit, value_types[key].cell_type
            if unit:
                self.found.units[f"{self.name}.{key}".lstrip(".")] = unit
            if cell_type and cell_type.measure == "money" and (currency := headers.currency_in_unit(unit)):
                self.found.currencies.setdefault(currency, place)
            try:
                factors[key] = headers.factor(unit, cell_type)
            except ValueError as error:
                self.found.problems.error(str(error), place)
        name_bare_columns(self.gathered, value_types, self.units, self.found)
        return factors

    def unit(self, key: str) -> tuple[str, Place]:
        cell_type = self.columns[key].value_type.cell_type
        unit, place = self.gathered.units.get(key, ("", Place()))
        if (ours := self.gathered.terms.get(key, key)) in self.source.units:
            headed, unit, place = unit, self.source.units[ours], self.source.place("units")
            if headers.looks_like_unit(headed) and headers.differ(headed, unit, cell_type):
                self.found.problems.warn(
                    f'The header of {key} says "{headed}", but it is read in {unit}.', place
                )
        return unit, place

    def column(self, key: str, style: Style, cells: list[object]) -> list[object]:
        """The column's values: None where a cell is empty, and `BAD` where it cannot be read."""
        value_type, origin = self.columns[key].value_type, self.gathered.origin
        is_date = value_type.measure == "date"
        seen: dict[object, object] = dict.fromkeys(("", *self.source.empty))
        values: list[object] = []
        ambiguous: list[tuple[int, Ambiguous]] = []
        simple = value_type == ValueType(cell_types=value_type.cell_types, choices=value_type.choices)
        if numbers := simple and plain_numbers(cells, value_type, style):
            seen = dict([*numbers.items(), *seen.items()])
            values = list(map(seen.get, cells))
        for index, cell in enumerate(() if numbers else cells):
            is_text = type(cell) is str
            if cell is None or (is_text and cell in seen):
                values.append(seen.get(cell))
                continue
            if not simple or isinstance(cell, Mapping | list | tuple):
                values.append(self.compound(index, key, style))
                continue
            try:
                cell = cell.strip() if type(cell) is str else cell
                blank = (is_text and not cell) or (is_date and dates.is_zero(cell))
                value = None if blank else read_cell(cell, value_type, style)
                if is_text:
                    seen[cell] = value = None if value == "" else value
            except Ambiguous as error:
                value = BAD
                ambiguous.append((index, error))
            except ValueError as error:
                value = BAD
                if self.gathered.header is None or index not in self.gathered.broken:
                    self.row_problems.setdefault(index, []).append(
                        Problem(str(error), origin.place(index, key))
                    )
            values.append(value)
        if ambiguous:
            (index, first), more = ambiguous[0], len(ambiguous) - 1
            others = f" So may {more:,} more of this column." if more else ""
            self.found.problems.error(self.reader.advice.settle(first, others), origin.place(index, key))
        self.remark(key, style, [str(cell) for cell, value in seen.items() if value is not None], values)
        return values

    def point_in_doubt(self, key: str, style: Style) -> bool:
        """Whether a point is taken for the decimal mark, though no setting and none of the cells says so."""
        return key in self.unproved and not self.source.mark and (style.yaml or style.decimal in ("", "."))

    def remark(self, key: str, style: Style, texts: list[str], values: list[object]) -> None:
        value_type = self.columns[key].value_type
        remarks = Remarks(self.gathered, key, value_type, style, texts, values, self.found)
        if key in self.borrowed and not (
            self.source.date_order if value_type.measure == "date" else self.source.mark
        ):
            remarks.borrowed_style()
        if self.point_in_doubt(key, style):
            remarks.thousands(self.reader.advice)
        if key in SHARED_NAMES:
            remarks.spellings()
        if value_type.measure == "money":
            remarks.currencies()
        if value_type.measure == "share" and style.unit != 1:
            remarks.small_percentages()
        # A table on its own is in its own unit; only a whole file takes it for hours.
        if self.name and value_type.cell_type and value_type.cell_type.long and not self.units[key]:
            remarks.absurd_hours()

    def compound(self, index: int, key: str, style: Style) -> object:
        """A cell that holds a list or a mapping. Its problems are moved to its row."""
        cell, errors = self.gathered.cells[key][index], self.found.problems.errors
        if is_empty(cell):
            return None
        before = len(errors)
        value = self.reader.value(
            cell, self.columns[key].value_type, self.gathered.origin.place(index, key), style
        )
        if errors[before:]:
            self.row_problems.setdefault(index, []).extend(errors[before:])
            del errors[before:]
            return BAD
        return value
