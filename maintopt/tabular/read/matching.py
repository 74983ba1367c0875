"""Finds our columns among a table's headers, and names those that are not read."""

from __future__ import annotations

import re
from collections.abc import Callable
from difflib import SequenceMatcher
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from maintopt.errors import InputError, Place, Problem, Problems, some_of, suggest
from maintopt.tabular.formats.grids import Known
from maintopt.tabular.read import headers
from maintopt.tabular.read.source.joining import clock_columns
from maintopt.tabular.read.tables import Table
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import columns_of
from maintopt.tabular.schema.sources import Source, listed
from maintopt.units import hours_in, meter_of, shown

_MOST_VALUES = 50
_UNIT_HEADER = re.compile(r"^$|units?\b|einheit|\b(?:uom|un|unidad|ед|единица)\b")


class Match(NamedTuple):
    position: int
    unit: str  # as the header names it
    units_at: int | None = None  # a column beside it that gives each row's unit
    joined: tuple[Match, ...] = ()  # further columns that make one value with this


class UnreadColumn(NamedTuple):
    place: Place
    values: tuple[object, ...]  # its distinct cells, "" among them; the first few where there are many


def known_headers(model: type[Record], source: Source) -> Known:
    theirs = {
        headers.squashed(name)
        for names in (*source.columns.values(), *source.filter_headers)
        for header in listed(names)
        for name in (header, re.sub(r" #[0-9]+$", "", header))
    }

    def known(header: str) -> bool:
        if theirs and {headers.squashed(header), headers.squashed(headers.without_unit(header))} & theirs:
            return True
        return headers.meaning(header, model) is not None

    return known


def find_column(header: str, table: Table, place: Place) -> int:
    """The position of a column that a source names."""
    if header not in table.headers and (counted := re.fullmatch(r"(.*?) ?#([1-9][0-9]{0,3})", header)):
        alike = [at for at, other in enumerate(table.headers) if counted[1] in ("", other)]
        if int(counted[2]) <= len(alike):
            return alike[int(counted[2]) - 1]
    spellings: list[Callable[[str], str]] = [
        lambda text: " ".join(text.split()),
        headers.squashed,
        lambda text: headers.squashed(headers.without_unit(text) if text != header else text),
    ]
    for spelling in spellings:
        positions = [
            at for at, other in enumerate(table.headers) if other and spelling(other) == spelling(header)
        ]
        if len(positions) > 1:
            raise InputError(
                f'{len(positions)} columns are headed "{header}". Rename all but one. A source may also '
                f'count them, as in "{header} #2".',
                table.place(),
            )
        if positions:
            return positions[0]
    remedy = suggest(header, filter(None, table.headers))
    raise InputError(f'{table.sheet.file} has no column "{header}". {remedy}', place)


def match_columns(table: Table, model: type[Record], source: Source, problems: Problems) -> dict[str, Match]:
    """Those of our columns that the table has. Raises where it lacks one that the source names."""
    found = _mapped(table, model, source)
    taken = _positions(found)
    meanings = [
        (meant.rank, position, meant)
        for position, header in enumerate(table.headers)
        if header and position not in taken and (meant := headers.meaning(header, model))
    ]
    ranks: dict[str, int] = {}
    for rank, position, meant in sorted(meanings, key=lambda entry: entry[:2]):
        if meant.key in model.descriptive:  # no figure hangs on it, so the first that fits serves
            if meant.key not in found and meant.key not in source.columns:
                found[meant.key] = Match(position, "")
                taken.add(position)
            continue
        if source.columns and (rank or meant.key in source.columns or meant.key in source.defaults):
            continue  # another system's column may have our name and another meaning
        if rank and _UNIT_HEADER.search(headers.words(table.headers[position])):
            units = _units_in(table, position)
            if (
                units
                and None not in units
                and any(len(str(row[position])) > 1 or row[position] == "h" for row in table.rows)
            ):
                continue  # "Unit" may head the assets, but here it heads units
        place = table.place(None, table.headers[position])
        if meant.key not in found:
            found[meant.key], ranks[meant.key] = Match(position, meant.unit), rank
            taken.add(position)
            if caution := headers.caution(table.headers[position], meant.key):
                problems.warn(caution, place)
        elif ranks[meant.key] == rank:
            first = table.headers[found[meant.key].position]
            problems.error(f'This column and "{first}" both give {meant.key}. Remove or rename one.', place)
            taken.add(position)
    if not found and not source.defaults:
        raise InputError(
            f"None of the columns is known: {some_of(map(shown, filter(None, table.headers)), 8)}. "
            f"The header row needs names such as {some_of(columns_of(model), 8)}.",
            table.place(),
        )
    _take_unit_columns(table, model, source, found, taken, problems)
    moments = {
        key: match.position
        for key, match in found.items()
        if columns_of(model)[key].value_type.is_moment and not isinstance(source.columns.get(key), tuple)
    }
    for key, position in clock_columns(table, moments, taken, problems).items():
        found[key] = found[key]._replace(joined=(Match(position, ""),))
        taken.add(position)
    if not source.columns:
        _name_unread(table, model, source, found, taken, problems)
    elif also := [
        key
        for key in ranks
        if not columns_of(model)[key].required
        and key not in source.values
        and table.headers[found[key].position] not in source.filter_headers
    ]:
        named = some_of((f'"{table.headers[found[key].position]}"' for key in also), 12)
        problems.warn(
            f"Read by name, though the source does not map them: {named}. "
            f"To leave one alone, map it to null, as in columns: {{{also[-1]}: null}}.",
            table.place(),
        )
    return found


def _positions(found: dict[str, Match]) -> set[int]:
    parts = [part for match in found.values() for part in (match, *match.joined)]
    return {position for part in parts for position in (part.position, part.units_at) if position is not None}


def unread_columns(table: Table, found: dict[str, Match], rows: list[list[object]]) -> list[UnreadColumn]:
    """The columns that give none of ours, and that hold something in `rows`."""
    unread = []
    for position in sorted(set(range(len(table.headers))) - _positions(found)):
        values = tuple(islice(dict.fromkeys(map(itemgetter(position), rows)), _MOST_VALUES))
        if values not in ((), ("",)):
            unread.append(UnreadColumn(table.place(None, table.headers[position]), values))
    return unread


def own_columns(
    table: Table, found: dict[str, Match], source: Source, rows: list[list[object]]
) -> dict[str, list[object]]:
    """By header, the cells of each column that is neither read nor a filter. Of two alike, the first."""
    read, filters = _positions(found), set(map(headers.squashed, source.filter_headers))
    own: dict[str, list[object]] = {}
    for position, header in enumerate(table.headers if source.header else ()):
        if header and position not in read and headers.squashed(header) not in filters:
            cells = ["" if row[position] in source.empty else row[position] for row in rows]
            if any(cell != "" for cell in cells):
                own.setdefault(header, cells)
    return own


def _mapped(table: Table, model: type[Record], source: Source) -> dict[str, Match]:
    found: dict[str, Match] = {}
    missing: list[Problem] = []
    for key, names in source.columns.items():
        parts = []
        for header in listed(names) if key in columns_of(model) else ():
            try:
                position = find_column(header, table, source.place("columns"))
            except InputError as error:
                missing += error.problems
                continue
            own = headers.meaning(table.headers[position], model)
            unit = own.unit if own and own.key == key else headers.unit_in(table.headers[position])
            parts.append(Match(position, "" if key in model.descriptive else unit))
        if parts:
            found[key] = parts[0]._replace(joined=tuple(parts[1:]))
    if missing:
        raise InputError(missing)
    return found


def _take_unit_columns(
    table: Table,
    model: type[Record],
    source: Source,
    found: dict[str, Match],
    taken: set[int],
    problems: Problems,
) -> None:
    """Exports put each row's unit in a column of its own. Unread, it would let days pass for hours."""
    times = {
        match.position: key
        for key, match in found.items()
        if headers.dimension_of(key, columns_of(model)[key].value_type) == "time"
        and not (match.unit or match.joined or key in source.units)
    }
    for position, header in enumerate(table.headers if times else ()):
        headed = _UNIT_HEADER.search(headers.words(header))
        if position in taken or not (headed or position - 1 in times):
            continue
        units = _units_in(table, position)
        if not headed and (None in units or any(len(str(row[position])) == 1 for row in table.rows)):
            continue  # letters such as D or S are more likely codes
        if position - 1 in times and units - {None}:
            first = times[position - 1]
            shared = first in headers.AGES
            for key in (key for key in times.values() if key == first or (shared and key in headers.AGES)):
                # Lives in one unit are fitted in it, and not in hours.
                whole = len(units) == 1 and columns_of(model)[key].value_type.measure == "number"
                unit = next(str(row[position]) for row in table.rows if row[position] != "") if whole else ""
                found[key] = found[key]._replace(unit=unit, units_at=None if whole else position)
            taken.add(position)
        elif units - {1.0} and None not in units:
            (problems.warn if source.columns else problems.error)(
                "This column holds units of time, but not which column they are for. Move it to the right of "
                "that column, or name the unit in that column's header.",
                table.place(None, header),
            )


def _units_in(table: Table, position: int) -> set[float | str | None]:
    """The hours or the meter that each cell of a column names; None for a cell that names neither."""
    cells = {str(row[position]) for row in table.rows} - {""}
    return {hours_in(cell) or meter_of(cell) for cell in cells}


def _nearest(header: str, keys: list[str], model: type[Record]) -> str:
    """Suggests a key for a slip or a longer name. "cost" is no slip for count."""
    near = [
        key
        for key in keys
        if SequenceMatcher(None, header, key).ratio() > 0.7
        or (
            key not in model.descriptive
            and (header[:3] == key[:3] or set(header.split("_")) & set(key.split("_")))
        )
    ]
    nearest = suggest(header, near)
    return nearest if nearest.startswith("Did") else ""


def _name_unread(
    table: Table,
    model: type[Record],
    source: Source,
    found: dict[str, Match],
    taken: set[int],
    problems: Problems,
) -> None:
    filters = set(map(headers.squashed, source.filter_headers))
    free, unknown = [key for key in columns_of(model) if key not in found], []
    for position, header in enumerate(table.headers):
        if position in taken or (header and headers.squashed(header) in filters):
            continue
        place = table.place(None, header)
        if not header:
            if any(row[position] != "" for row in table.rows):
                number = table.sheet.column_number(position)
                problems.warn(f"Column {number} has no header, and is not read.", place)
        elif (meant := headers.meaning(header, model)) and meant.key in found:
            first = table.headers[found[meant.key].position]
            problems.warn(f'This column is not read, since "{first}" gives {meant.key}.', place)
        elif nearest := _nearest(headers.words(header).replace(" ", "_"), free, model):
            problems.warn(f"This column is not known, and is not read. {nearest}", place)
        else:
            unknown.append(f'"{header}"')
    if unknown:
        these = "These columns are not known, and are" if unknown[1:] else "This column is not known, and is"
        shown_on = " Such columns change no figure, and only go to the work sheets." * bool(model.descriptive)
        problems.warn(f"{these} not read: {some_of(unknown, 40)}.{shown_on}", table.place())
