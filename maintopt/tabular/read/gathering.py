"""Gathers the cells of each of our columns, from a table through its source or from inline rows."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from maintopt.errors import Place, Problem, Problems, suggest
from maintopt.tabular.formats.grids import Percent, check_size
from maintopt.tabular.formats.number_formats import Formatted
from maintopt.tabular.formats.tree import ListOrigin, within
from maintopt.tabular.read import headers, headings
from maintopt.tabular.read.cell_formats import apply_formats, query_names
from maintopt.tabular.read.matching import Match, UnreadColumn, match_columns, own_columns, unread_columns
from maintopt.tabular.read.source.filtering import filled_down, filtered
from maintopt.tabular.read.source.joining import joined_moments, joined_texts
from maintopt.tabular.read.tables import Table, likewise
from maintopt.tabular.read.totals import DOUBTFUL, NOTE, totals_rows
from maintopt.tabular.schema import cell_types, spelling
from maintopt.tabular.schema.fields import Origin, Record, origin_of
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.tabular.schema.sources import Source
from maintopt.units import shown

_LONG = 20  # rows


@dataclass
class Gathered:
    """Cells by column, not yet read."""

    count: int
    cells: dict[str, list[object]]
    origin: Origin
    decimal: str | None = None  # as in `Sheet`; None for YAML, where a plain number has a decimal point
    header: Place | None = None  # None for inline rows
    units: dict[str, tuple[str, Place]] = field(default_factory=dict)
    broken: dict[int, list[Problem]] = field(default_factory=dict)
    left_out: tuple[Place, ...] = ()
    unread: Sequence[UnreadColumn] = ()
    # Further columns that are added to one of ours: their names in `cells`, each with our column.
    terms: dict[str, str] = field(default_factory=dict)

    def header_of(self, key: str) -> Place:
        """Where a column is headed; of inline rows, its first value."""
        if self.header and isinstance(self.origin, TableOrigin):
            return replace(self.header, column=self.origin.headers.get(key, key))
        first = next((index for index, cell in enumerate(self.cells[key]) if cell is not None), 0)
        return self.origin.place(first, key)


@dataclass(frozen=True)
class TableOrigin:
    start: Place
    numbers: list[int]
    headers: dict[str, str]
    defaults: dict[str, Place]
    table: Table | None = field(default=None, repr=False)  # as it was typed, if the file keeps it
    own: Mapping[str, Sequence[object]] = field(default_factory=dict, repr=False)  # the user's, by header

    @cached_property
    def telling(self) -> list[str]:
        return [name for name, cells in self.own.items() if len(cells) < _LONG or len(set(cells)) > 1]

    @cached_property
    def _rows(self) -> dict[int, list[object]]:
        return dict(zip(self.table.numbers, self.table.rows, strict=True)) if self.table else {}

    def typed(self, number: int, key: str) -> object:
        """A kept table's cell, before any `values`. Empty where it is not known which column gave it."""
        header = self.headers.get(key, "")
        if not self.table or self.table.headers.count(header) != 1:
            return ""
        return self._rows[number][self.table.headers.index(header)]

    def place(self, index: int, key: str) -> Place:
        if key in self.defaults and key not in self.headers:
            return self.defaults[key]
        at = self.start  # `replace` is too slow for every row of a log
        return Place(at.file, at.sheet, self.numbers[index], self.headers.get(key, key), at.line, at.key)


def table_row(record: Record) -> tuple[TableOrigin, int] | None:
    """The origin and the row's number of a record whose table was kept."""
    origin, index = origin_of(record) or (None, 0)
    return (origin, origin.numbers[index]) if isinstance(origin, TableOrigin) and origin.table else None


def own_texts(record: Record, *, telling: bool = False) -> dict[str, str]:
    """By header, what the record's row holds in the columns that are the user's own.

    With `telling`, without a column that says the same in every row of a long table, as a site's code does.
    """
    origin, index = origin_of(record) or (None, 0)
    if not isinstance(origin, TableOrigin):
        return {}
    wanted = origin.telling if telling else origin.own
    return {header: text for header in wanted if (text := cell_types.text(origin.own[header][index]))}


def unknown_key(key: str, known: Sequence[str]) -> str:
    if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?(?: ?\S+)?", key[:30]):
        return f'"{key}" stands alone after a comma. Write numbers without commas here: 2400, or 2.8.'
    if re.match(r"\w+:\S", key):
        return f"{shown(key)} needs a space after its colon."
    return f"{shown(key)} is not a known key. {suggest(key[:100], known)}"


def gather_list(rows: Sequence[object], model: type[Record], place: Place) -> Gathered:
    check_size(len(rows), 1, place)
    columns, origin = columns_of(model), ListOrigin(place, rows)
    required = [key for key, column in columns.items() if column.required]
    gathered = Gathered(len(rows), {}, origin)
    messages: dict[str, str] = {}
    for index, row in enumerate(rows):
        if isinstance(row, Record):
            row = {key: vars(row)[c.name] for key, c in columns.items() if c.name in row.model_fields_set}
        elif not isinstance(row, Mapping) and len(columns) == 1:  # load: [400, 380]
            row = dict.fromkeys(columns, row)
        elif not isinstance(row, Mapping):
            example = ", ".join(f"{key}: ..." for key in (required or list(columns))[:3])
            problem = Problem(
                f"A row needs its column names. Write {{{example}}}.", within(place, rows, index)
            )
            gathered.broken[index] = [problem]
            continue
        for key, cell in row.items():
            if key in gathered.cells:
                gathered.cells[key][index] = cell
            elif key in columns:
                gathered.cells[key] = [None] * index + [cell] + [None] * (len(rows) - index - 1)
            else:
                if key not in messages:
                    messages[key] = unknown_key(str(key), list(columns))
                gathered.broken.setdefault(index, []).append(
                    Problem(messages[key], origin.place(index, str(key)))
                )
    return gathered


def gather_table(
    table: Table, model: type[Record], source: Source, problems: Problems, *, keep: bool = False
) -> Gathered:
    """Raises where the table lacks a column that the source names; other problems go to `problems`."""
    before = len(problems.warnings)
    found = match_columns(table, model, source, problems)
    as_typed, table = table if keep else None, filled_down(table, source)
    at = {key: match.position for key, match in found.items()}
    terms: dict[str, str] = {}
    for key, match in list(found.items()):
        value_type = columns_of(model)[key].value_type
        adds_up = (value_type.is_figure or value_type.measure == "flag") and not value_type.items
        if match.joined and adds_up and not _has_unit_column(table, match, value_type):
            further = {f"{key}+{number}": part for number, part in enumerate(match.joined, 1)}
            found |= {key: match._replace(joined=()), **further}
            terms |= dict.fromkeys(further, key)
    value_types = {key: columns_of(model)[terms.get(key, key)].value_type for key in found}
    spelled = {key: table.headers[match.position] for key, match in found.items()}
    units = {key: (match.unit, table.place(None, spelled[key])) for key, match in found.items() if match.unit}
    indexes = list(range(len(table.rows)))
    columns = {key: headings.Column(match.position, value_types[key]) for key, match in found.items()}
    if below := headings.units_below(table, columns):
        indexes = indexes[1:]
        for key, (unit, written) in below.items():
            own = units.get(key, ("", written))
            units[key] = headers.completed(own[0], unit, value_types[key].cell_type), own[1]
    notes = 0
    while source.totals and notes < len(indexes) - 1 and headings.is_unit_note(table, indexes[-1 - notes]):
        notes += 1
        problems.warn(NOTE, table.place(indexes[-notes]))
    body = indexes[: len(indexes) - notes]
    totals = {*_totals(table, body, model, at, problems), *indexes[len(body) :]} if source.totals else set()
    # A unit that the source or a column of units gives is not looked for elsewhere.
    unsaid = {
        key: column
        for key, column in columns.items()
        if terms.get(key, key) not in source.units and found[key].units_at is None
    }
    data = {table.numbers[index] for index in indexes if index not in totals}
    headings.add_units_around(table, unsaid, units, data, problems)
    unit_rows = {place.row for _, place in units.values()} - {table.header_row}
    problems.warnings[before:before] = [
        each for each in table.warnings if each.place.row not in unit_rows or not each.place.row
    ]
    kept = filtered(table, [index for index in indexes if index not in totals], source, at, problems)
    rows, numbers = [table.rows[index] for index in kept], [table.numbers[index] for index in kept]
    defaults = {
        key: replace(source.place("defaults"), key=_under(source, "defaults", key)) for key in source.defaults
    }
    theirs = own_columns(table, found, source, rows) if model.descriptive else {}
    origin, cells = TableOrigin(table.sheet.place(), numbers, spelled, defaults, as_typed, theirs), {}
    for key, match in found.items():
        column, place = _cells(rows, match, value_types[key], source), partial(origin.place, key=key)
        if key in ("id", "asset"):
            query_names(column, place, problems)
        headed = source.units.get(terms.get(key, key)) or units.get(key, ("",))[0]
        cells[key], unit = apply_formats(column, value_types[key], headed, place, problems)
        if unit:
            units[key] = unit, table.place(None, spelled[key])
    return Gathered(
        count=len(rows),
        cells=cells,
        origin=origin,
        decimal=table.sheet.decimal,
        header=table.place(),
        units=units,
        broken={
            index: [table.broken[number]] for index, number in enumerate(numbers) if number in table.broken
        },
        left_out=tuple(table.place(index) for index in sorted(set(indexes) - set(kept))),
        unread=unread_columns(table, found, rows),
        terms=terms,
    )


def _has_unit_column(table: Table, match: Match, value_type: ValueType) -> bool:
    """Whether a time is joined with a column of words, which is then its unit and no further figure."""
    if value_type.measure != "time" or len(match.joined) != 1:
        return False
    cells = {str(row[match.joined[0].position]) for row in table.rows} - {"", "-"}
    return bool(cells) and not any(cell[0].isdigit() for cell in cells)


def _cells(rows: list[list[object]], match: Match, value_type: ValueType, source: Source) -> list[object]:
    if match.joined:
        parts = [[row[part.position] for row in rows] for part in (match, *match.joined)]
        if value_type.measure == "date":
            return joined_moments(parts, source.empty)
        return joined_texts(parts, "; " if value_type.items else " ", source.empty)
    cells = [row[match.position] for row in rows]
    if match.units_at is None:
        return cells
    typed = (
        spelling.number(cell) if isinstance(cell, float) and not isinstance(cell, Percent) else str(cell)
        for cell in cells
    )
    return [
        f"{text} {row[match.units_at]}"
        if text[-1:].isdigit() and ":" not in text and not (type(cell) is Formatted and cell.section.unit)
        else cell
        for cell, text, row in zip(cells, typed, rows, strict=True)
    ]


def _under(source: Source, setting: str, key: str) -> str:
    path = source.place(setting).key
    return path and f"{path}.{key}"


def _totals(
    table: Table, indexes: list[int], model: type[Record], at: Mapping[str, int], problems: Problems
) -> set[int]:
    required = {key: column for key, column in columns_of(model).items() if column.required and key in at}
    names = [at[key] for key, column in required.items() if column.value_type.measure == "text"][:1]
    rows = [table.rows[index] for index in indexes]
    numbers = [table.numbers[index] for index in indexes]
    said = totals_rows(rows, numbers, names, [at[key] for key in required])
    for message in dict.fromkeys(said.values()):
        first, *others = (index for index in said if said[index] == message)
        problems.warn(message + likewise([numbers[index] for index in others]), table.place(indexes[first]))
    return {indexes[index] for index, message in said.items() if message != DOUBTFUL}
