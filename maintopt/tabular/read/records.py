"""Makes records of gathered cells, a column at a time."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any, Protocol

from pydantic import ValidationError

from maintopt import progress
from maintopt.errors import Place, Problem, Problems
from maintopt.tabular.formats.tree import is_empty
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import is_bare, proofs, read_cell, settle
from maintopt.tabular.read.gathering import Gathered
from maintopt.tabular.read.mapping import ANY_OTHER, ValueMap, unmapped
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema import dates
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Origin, Record, located
from maintopt.tabular.schema.introspection import Shape, columns_of
from maintopt.tabular.schema.sources import Advice, Source
from maintopt.units import Ambiguous, currency_in, hours_in, shown

BAD: Any = object()  # stands for a value whose problem has been reported

MOST_LISTED = 50  # problems of one column; the rest are counted
_BOUNDS = {
    "greater_than": ("gt", "is not above {0}. Write a figure above {0}."),
    "greater_than_equal": ("ge", "is below {0}. Write {0} or more."),
    "less_than": ("lt", "is not below {0}. Write a figure below {0}."),
    "less_than_equal": ("le", "is above {0}. Write {0} or less."),
}


@dataclass(frozen=True)
class SetAside:
    """A row that could not be read. `values` holds those of its cells that could."""

    table: str
    place: Place
    values: Mapping[str, Any]
    problems: tuple[Problem, ...]


@dataclass
class Findings:
    """What reading gives beside the records. Tables go by their path in the file, such as plan.lines."""

    problems: Problems = field(default_factory=Problems)
    inputs: list[Path] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    left_out: dict[str, tuple[Place, ...]] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    units: dict[str, str] = field(default_factory=dict)
    currencies: dict[str, Place] = field(default_factory=dict)
    unread_columns: dict[str, tuple[UnreadColumn, ...]] = field(default_factory=dict)
    clock: dt.timedelta | None = None  # the UTC offset on which all the file's moments are given


class ValueReader(Protocol):
    found: Findings
    advice: Advice

    def value(self, node: Any, shape: Shape, place: Place, style: Style, name: str = "") -> Any: ...


def make_record(
    model: type[Record], values: Mapping[str, Any], origin: Origin, index: int, *, salvage: bool = False
) -> tuple[Any, list[Problem]]:
    """The record, or `BAD`, and the problems that the schema's own rules find.

    With `salvage`, a value that breaks a rule takes its default, so that there is still a record.
    """
    sound = {key: value for key, value in values.items() if value is not BAD}
    try:
        return located(model.model_validate(sound), (origin, index)), []
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    problems: dict[str, Problem] = {}
    for error in errors:
        key = str(error["loc"][0]) if error["loc"] else ""
        # A value already reported is not missing as well, nor to blame for a rule about the whole row.
        if values.get(key) is not BAD and (key or len(sound) == len(values)):
            problems.setdefault(key, Problem(_message(error, key, model), origin.place(index, key)))
    if salvage and problems.keys() & sound.keys():
        record, more = make_record(model, {**values, **dict.fromkeys(problems, BAD)}, origin, index)
        return record, [*problems.values(), *more]
    return BAD, list(problems.values())


def _message(error: Any, key: str, model: type[Record]) -> str:
    if error["type"] == "missing" and len(error["loc"]) == 1:
        if key == "format":
            return "format is missing. Begin the file with format: 1."
        about = columns_of(model)[key].description
        return f"{key} is missing. Fill it in{': ' + about[0].lower() + about[1:] if about else '.'}"
    if error["type"] in _BOUNDS:
        bound, words = _BOUNDS[error["type"]]
        return f"{shown(error['input'])} {words.format(shown(error['ctx'][bound]))}"
    if error["type"] == "too_short":
        return f"This needs at least {error['ctx']['min_length']}, and has {error['ctx']['actual_length']}."
    if error["input"] is None:
        return f"{error['loc'][-1]} is empty. Give it a value, or remove it."
    return str(error["msg"]).removeprefix("Value error, ").removesuffix(".") + "."


def _sum(first: Any, second: Any) -> Any:
    """Of two joined columns' values. Of a yes and a no, it is yes."""
    if first is BAD or second is BAD:
        return BAD
    if first is None or second is None:
        return second if first is None else first
    if isinstance(first, str) or isinstance(second, str):  # a word such as optimal
        return f"{first} + {second}"
    return first or second if isinstance(first, bool) else type(first)(float(f"{first + second:.15g}"))


def _is_readable(cell: object, shape: Shape, style: Style) -> bool:
    try:
        return bool(shape.items) or read_cell(cell, shape, style) is not None
    except ValueError as error:
        return isinstance(error, Ambiguous)


@dataclass
class TableReader:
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

    def records(self, lenient: bool) -> tuple[Record, ...]:
        gathered, origin = self.gathered, self.gathered.origin
        found, name = self.found, self.name
        found.left_out[name] = (*found.left_out.get(name, ()), *gathered.left_out)
        found.unread_columns[name] = (*found.unread_columns.get(name, ()), *gathered.unread)
        styles = self.styles()
        given, values = self.defaults(styles), self.values(styles)
        given |= dict.fromkeys(self.missing(given), BAD)
        records = []
        for index, cells in enumerate(
            zip(*values.values(), strict=True) if values else [()] * gathered.count
        ):
            if index % 10_000 == 0:
                progress.advance(self.stage, (1 + index / gathered.count) / 2)
            row = given | {key: cell for key, cell in zip(values, cells, strict=True) if cell is not None}
            record, problems = make_record(self.model, row, origin, index)
            if index in gathered.broken:  # its other problems may only follow from that one
                problems = [problem for problem in problems if " is missing." not in problem.message]
            if record is BAD or index in self.row_problems or BAD in row.values():
                problems = self.row_problems.setdefault(index, []) + problems
                self.row_problems[index] = problems
                sound = {key: value for key, value in row.items() if value is not BAD}
                self.found.set_aside.append(
                    SetAside(self.name, origin.place(index, ""), sound, tuple(problems))
                )
            else:
                records.append(record)
        # Where no row at all can be read, the fault is the table's and not that of some rows.
        if not lenient or not records:
            self.report_rows()
        return tuple(records)

    def values(self, styles: Mapping[str, Style]) -> dict[str, list[Any]]:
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

    def values_of(self, key: str, styles: Mapping[str, Style]) -> list[Any]:
        names = [key, *(term for term, ours in self.gathered.terms.items() if ours == key)]
        terms = [
            self.mapped(name, styles[name])
            if key in self.source.values
            else self.column(name, styles[name], self.gathered.cells[name])
            for name in names
        ]
        return reduce(lambda total, term: list(map(_sum, total, term)), terms)

    def mapped(self, key: str, style: Style) -> list[Any]:
        """A column whose cells stand for the values that the source gives them."""
        source, cells, shape = self.source, self.gathered.cells[key], self.columns[key].shape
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
        closed = shape.measure == "flag" or not (shape.kinds or shape.items)
        blanks = () if shape.measure == "flag" and not filled_in else ("", None, *source.empty)
        strays = {cell for cell, own in entry.items() if own is None and cell not in blanks}
        refused = {cell for cell in strays if closed or not _is_readable(cell, shape, style)}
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

    def setting(self, setting: str, key: str, cell: object, style: Style, entry: str = "") -> Any:
        """A value that the source itself gives for a column. It is not in the header's unit."""
        source, start = self.source, self.source.place(setting)
        unit = style.unit if key in source.units else 1.0
        own = Style(source.mark, source.date_order or "", unit, yaml=True)
        path = ".".join(filter(None, (start.key, key, entry)))
        return self.reader.value(cell, self.columns[key].shape, replace(start, key=start.key and path), own)

    def report_rows(self) -> None:
        counts: Counter[str] = Counter()
        first_unlisted: dict[str, Place] = {}
        for _, problems in sorted(self.row_problems.items()):
            for problem in problems:
                column = problem.place.column or problem.place.key.rpartition("]")[2]
                counts[column] += 1
                if counts[column] <= MOST_LISTED:
                    self.found.problems.errors.append(problem)
                else:
                    first_unlisted.setdefault(column, problem.place)
        for column, place in first_unlisted.items():
            more = counts[column] - MOST_LISTED
            self.found.problems.error(f"From here on, this column has problems in {more:,} more rows.", place)

    def missing(self, defaults: Mapping[str, Any]) -> list[str]:
        """Reports once each required column that a table lacks. Inline rows each report their own."""
        gathered = self.gathered
        keys = [
            key for key, c in self.columns.items() if c.required and key not in {**gathered.cells, **defaults}
        ]
        if gathered.header is None:
            return []
        for key in keys:
            remedy = "Add it, or rename the column that holds it"
            if self.reader.advice.medium == "yaml":
                remedy = f"Add it, or name theirs in a source, as in columns: {{{key}: THEIR HEADER}}"
            self.found.problems.error(f'The table has no column "{key}". {remedy}.', gathered.header)
            self.found.unread.add(self.name)
        return keys

    def defaults(self, styles: Mapping[str, Style]) -> dict[str, Any]:
        return {
            key: self.setting("defaults", key, cell, styles.get(key, Style()))
            for key, cell in self.source.defaults.items()
            if not is_empty(cell)
        }

    def styles(self) -> dict[str, Style]:
        gathered, source = self.gathered, self.source
        shapes = {key: self.columns[key].shape for key in (*gathered.cells, *source.units)}
        proved = {key: proofs(gathered.cells.get(key, ()), shape) for key, shape in shapes.items()}
        dates = {key: proved.pop(key) for key, shape in shapes.items() if shape.measure == "date"}
        marks, orders = settle(proved, gathered.decimal or ""), settle(dates, "")
        # Where no setting and no cell of the column decides, the reading rests on the other columns.
        self.borrowed = {
            key for key, own in (proved | dates).items() if not own and (marks | orders)[key] not in "?"
        }
        clock = self.clock([key for key in gathered.cells if shapes[key].is_moment])
        return {
            key: Style(
                decimal=source.mark or marks.get(key, ""),
                date_order=source.date_order or orders.get(key, "").strip("?"),
                unit=self.unit(key),
                yaml=gathered.decimal is None,
                clock=clock,
            )
            for key in shapes
        }

    def bare_cells(self, key: str) -> list[int]:
        """The rows whose cell is a number other than 0, with no unit of its own."""
        return [index for index, cell in enumerate(self.gathered.cells[key]) if is_bare(cell)]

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

    def unit(self, key: str) -> float:
        kind = self.columns[key].shape.kind
        unit, place = self.gathered.units.get(key, ("", Place()))
        if (ours := self.gathered.terms.get(key, key)) in self.source.units:
            headed, unit, place = unit, self.source.units[ours], self.source.place("units")
            if headers.looks_like_unit(headed) and headers.differ(headed, unit, kind):
                self.found.problems.warn(
                    f'The header of {key} says "{headed}", but it is read in {unit}.', place
                )
        self.units[key] = unit
        if unit:
            self.found.units[f"{self.name}.{key}".lstrip(".")] = unit
        if kind and kind.measure == "money" and (currency := headers.currency_in_unit(unit)):
            self.found.currencies.setdefault(currency, place)
        try:
            return headers.factor(unit, kind)
        except ValueError as error:
            self.found.problems.error(str(error), place)
            return 1.0

    def column(self, key: str, style: Style, cells: list[Any]) -> list[Any]:
        """The column's values: None where a cell is empty, and `BAD` where it cannot be read."""
        shape, origin = self.columns[key].shape, self.gathered.origin
        is_date = shape.measure == "date"
        seen: dict[Any, Any] = dict.fromkeys(("", *self.source.empty))
        values: list[Any] = []
        ambiguous: list[tuple[int, Ambiguous]] = []
        simple = shape == Shape(kinds=shape.kinds, choices=shape.choices)
        for index, cell in enumerate(cells):
            is_text = type(cell) is str
            if cell is None or (is_text and cell in seen):
                values.append(seen.get(cell))
                continue
            if not simple or isinstance(cell, Mapping | list | tuple):
                values.append(self.compound(index, key, style))
                continue
            try:
                cell = cell.strip() if is_text else cell
                blank = (is_text and not cell) or (is_date and dates.is_zero(cell))
                value = None if blank else read_cell(cell, shape, style)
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
        self.remark(key, style, seen, values)
        return values

    def compound(self, index: int, key: str, style: Style) -> Any:
        """A cell that holds a list or a mapping. Its problems are moved to its row."""
        cell, errors = self.gathered.cells[key][index], self.found.problems.errors
        if is_empty(cell):
            return None
        before = len(errors)
        value = self.reader.value(
            cell, self.columns[key].shape, self.gathered.origin.place(index, key), style
        )
        if errors[before:]:
            self.row_problems.setdefault(index, []).extend(errors[before:])
            del errors[before:]
            return BAD
        return value

    def remark(self, key: str, style: Style, seen: Mapping[str, Any], values: list[Any]) -> None:
        """Says what was read in a way that the user may not expect."""
        shape, cells, problems = self.columns[key].shape, self.gathered.cells[key], self.found.problems
        texts = [cell for cell, value in seen.items() if value is not None]

        def place(cell: Any) -> Place:
            return self.gathered.origin.place(cells.index(cell) if cell in cells else 0, key)

        if key in self.borrowed and not (
            self.source.date_order if shape.measure == "date" else self.source.mark
        ):
            for cell in texts:
                try:
                    read_cell(
                        cell, shape, Style(unit=style.unit, decimal="?" if style.decimal == "," else "")
                    )
                except Ambiguous as error:
                    chosen = error.choices.get(style.date_order or style.decimal, "")
                    problems.warn(
                        f"{shown(cell)} is read as {chosen}, going by the other columns.", place(cell)
                    )
                    break
                except ValueError:
                    continue
        if shape.measure == "money":
            named = {
                currency_in(cell): cell for cell in texts if not cell[-1].isdigit() or not cell[0].isdigit()
            }
            examples = {currency: cell for currency, cell in named.items() if currency}
            if len(examples) > 1:
                first, second, *_ = examples.values()
                message = (
                    f"{shown(second)} and {shown(first)} are in different currencies. Convert them to one."
                )
                problems.error(message, place(second))
            elif examples:
                self.found.currencies.setdefault(next(iter(examples)), place(next(iter(examples.values()))))
        if shape.measure == "share" and style.unit != 1:
            bare = [
                v for cell, v in zip(cells, values, strict=True) if type(v) is float and "%" not in str(cell)
            ]
            if bare and 0 < max(bare) <= 0.01:
                problems.warn(
                    f"The header says per cent, so {max(bare) * 100:g} is read as {max(bare) * 100:g}%. "
                    "If the column holds shares, take the % out of its header.",
                    self.gathered.header,
                )


def compare_files(parts: Sequence[TableReader], problems: Problems) -> None:
    """The files of one table may differ in their units only where these are converted, and named."""
    for key in dict.fromkeys(key for part in parts for key in part.gathered.cells) if parts[1:] else ():
        units = [(part.units[key], part) for part in parts if key in part.gathered.cells]
        shape = units[0][1].columns[key].shape
        named, other = next(((unit, part) for unit, part in units if unit), units[0])
        for unit, part in units if named and shape.kind else ():
            place = part.gathered.header_of(key)
            there = f"in {named} in {other.gathered.header_of(key).file}"
            if shape.measure == "number" and unit and (hours_in(unit) or unit) != (hours_in(named) or named):
                problems.error(f"This is in {unit}, but {there}. Give both in one unit.", place)
            elif not unit and headers.differ(named, "", shape.kind) and part.bare_cells(key):
                read = "in hours" if shape.measure == "time" else "as it stands"
                problems.warn(
                    f"This column names no unit and is read {read}, but it is {there}. Give its unit in its "
                    "header, or under units in its source.",
                    place,
                )
