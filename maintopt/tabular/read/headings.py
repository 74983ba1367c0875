"""Units that stand outside a column's header: under it, in a heading above it, or in a title or note."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from maintopt.errors import Place, Problems, some_of
from maintopt.tabular.formats.grids import filled
from maintopt.tabular.read import headers
from maintopt.tabular.read.tables import Table
from maintopt.tabular.schema.introspection import ValueType
from maintopt.units import hours_in

Units = dict[str, tuple[str, Place]]  # by our column, with where the unit is written

_NO_UNIT = re.compile(
    r"|[-–]|units?|text|no\.?|nr\.?|code|y(?:es)?/no?|date|[dmyhjts]{1,4}(?:[-./: ][dmyhjts]{1,4})+"
)
_OPENING = re.compile(
    r"\b(?:in|en|в|are|is|x) |× ?|[(\[]|[:,=] ?| [-–—] |^|(?<=[^0-9] )(?=per |1/|[kmt]?[$€£₽]|[km]eur|тыс)"
)
_CLOSING = re.compile(
    r"$|[.:]?(?: ?[)\],;|]| ?$| [-–—(]| (?:and|und|и|unless|except|excl|incl|if|net|for)\b)|\. "
)
_GENERAL = re.compile(r"\b(?:all\w?|figures|values|amounts|units?|times|angaben|werte|zeiten|все|время)\b")
# What a title may speak of, with the columns that it then means.
_SUBJECTS = {
    r"\bli[fv]e|lebensdauer|standzeit|наработ|ресурс": (*headers.AGES, "scale", "mean_life", "age"),
    r"mt[bt]f|\bttf|to failure|between failures": (*headers.AGES, "scale", "mean_life"),
    r"\bages?\b|\balter\b|возраст": (*headers.AGES, "age"),
    r"interval|frequenc|периодичн|интервал": ("interval",),
    r"duration|down ?time|repair time|mttr|\bdauer|простой|длительн": (
        "duration", "mean_repair", "restoration"
    ),
    r"period|horizon|window|range|history|lead|zeitraum|период|group|sort|\bby\b": (),
}  # fmt: skip
_UNKNOWN = re.compile(
    r"(\b(?:times|li[fv]es?|ages|durations|intervals) (?:are )?(?:in |[(\[])[^\W\d])|^[(\[]\D+[)\]]$"
)
_LONGEST = 300  # characters of a title


class Column(NamedTuple):
    position: int
    value_type: ValueType


class _Mention(NamedTuple):
    subject: str  # the words before the unit
    unit: str


def units_below(table: Table, columns: Mapping[str, Column]) -> Units:
    """The units, if the row under the header holds those and no data."""
    units, labelled = {}, False
    for key, (position, value_type) in columns.items() if table.rows else ():
        spans = (each.columns for each in table.sheet.merged if table.numbers[0] - 1 in each.rows)
        first = next((span.start for span in spans if position in span), position)
        cell, header = table.rows[0][first], table.headers[position]
        if not isinstance(cell, str):
            return {}
        bracketed = re.fullmatch(r"[(\[]\D*[)\]]", cell)
        if value_type.is_figure and (headers.looks_like_unit(cell) or bracketed):
            units[key] = headers.bare_unit(cell), table.place(0, header)
        # A header that is merged downwards stands in this row too.
        elif not (bracketed or _NO_UNIT.fullmatch(headers.bare_unit(cell)) or cell.split() == header.split()):
            if value_type.measure != "text" or re.search(r"\d", cell):
                return {}
            labelled = True
    # Beside a name, a word such as "month" may be a row's interval, but "months" cannot.
    return (
        units if not labelled or any(re.search(r"\w{3}s$|[^\w ]", unit) for unit, _ in units.values()) else {}
    )


def is_unit_note(table: Table, index: int) -> bool:
    """Whether a row is a note such as "All costs in k€", and no data."""
    row = table.rows[index]
    text = next(cell for cell in row if cell != "") if filled(row) == 1 < len(row) else None
    if not isinstance(text, str):
        return False
    apart = index > 0 and table.numbers[index] > table.numbers[index - 1] + 1
    return any(each.subject and (apart or _GENERAL.search(each.subject)) for each in _mentions(text))


def add_units_around(
    table: Table, columns: Mapping[str, Column], units: Units, data: set[int], problems: Problems
) -> None:
    """Gives `units` what headings, titles and notes say, the nearest first. `data` are the rows' numbers."""
    figures = {key: column for key, column in columns.items() if column.value_type.is_figure}
    for text, span, place in _texts(table, data) if figures else ():
        under = {key: column for key, column in figures.items() if span is None or column.position in span}
        if span is not None and len(under) == 1 and _is_alone(text):  # as if it stood in the header
            (key,) = under
            _add(units, key, headers.bare_unit(text), place, under[key].value_type)
            continue
        mentions = _mentions(text, sure=span is not None)
        if not mentions and (unknown := _unknown_unit(text, under, units, table, whole=span is None)):
            problems.warn(unknown, place)
        for mention in mentions:
            told = []
            for key in _meant(mention, under, table, whole=span is None):
                value_type, header = under[key].value_type, f'"{table.headers[under[key].position]}"'
                if _converts(mention.unit, value_type):
                    told += [header] * _add(units, key, mention.unit, place, value_type)
                elif key not in units:
                    problems.warn(
                        f'"{mention.unit}" is no unit for {header}, and is not applied to it. Name that '
                        "column's unit in its header.",
                        place,
                    )
            start = span is not None and all(under[key].position == span.start for key in under)
            if told and not start and not _is_merged(table, place, span) and hours_in(mention.unit) != 1:
                problems.warn(
                    f"Going by this, bare numbers are read in {mention.unit} in {some_of(told, 12)}. Name "
                    "another unit in a column's header if that is wrong.",
                    place,
                )


def _unknown_unit(text: str, columns: Mapping[str, Column], units: Units, table: Table, whole: bool) -> str:
    """A warning where the text seems to give times a unit, as "All times in shifts" does."""
    found = _UNKNOWN.search(text[:_LONGEST].casefold())
    bare = [
        f'"{table.headers[column.position]}"'
        for key, column in columns.items()
        if column.value_type.measure == "time" and key not in (*units, "hours_per_year")
    ]
    if not found or not bare or (whole and not found[1]):
        return ""
    return (
        f"If this names a unit, it is not known, and bare numbers are read in hours in {some_of(bare, 12)}. "
        "Name a unit such as h, days, km or cycles in the header."
    )


def _is_alone(text: str) -> bool:
    return headers.looks_like_unit(text) and headers.bare_unit(text) != "tag"  # German for a day, too


def _is_merged(table: Table, place: Place, span: range | None) -> bool:
    return any(each.columns == span and (place.row or 0) - 1 in each.rows for each in table.sheet.merged)


def _add(units: Units, key: str, unit: str, place: Place, value_type: ValueType) -> bool:
    own = units.get(key, ("", place))[0]
    whole = headers.completed(own, unit, value_type.cell_type)
    if whole != own:
        units[key] = whole, place
    return whole != own


def _converts(unit: str, value_type: ValueType) -> bool:
    try:
        return headers.factor(unit, value_type.cell_type) > 0
    except ValueError:
        return False


def _texts(table: Table, data: set[int]) -> Iterator[tuple[str, range | None, Place]]:
    """Each text around the table, with the columns that it stands over; None for the table as a whole."""
    if table.header_row is None:
        return
    sheet, width = table.sheet, len(table.headers)
    used = [position for position, header in enumerate(table.headers) if header]
    titles = []
    for index in reversed(range(table.header_row - 1)):
        row, place = sheet.rows[index], sheet.place(index + 1)
        cells = [(at, cell) for at, cell in enumerate(row) if cell != ""] if filled(row) else []
        merged = {each.columns.start: each.columns for each in sheet.merged if index in each.rows}
        if len(cells) == 2 and re.search(r":$|^(?:units?|currency|einheit)$", str(cells[0][1]).casefold()):
            titles.append((f"{str(cells[0][1]).rstrip(':')}: {cells[1][1]}", place))
            continue
        for (at, cell), (following, _) in zip(cells, [*cells[1:], (width, "")], strict=False):
            if not isinstance(cell, str):
                continue
            # Saved as text, a merged heading is its first cell and empty ones up to the next heading.
            own = range(at, at + 1 if merged or _is_alone(cell) else following)
            span, sole = merged.get(at, own), len(cells) == 1
            spans_all = at <= used[0] and (sole or span.stop > used[-1])
            speaks_of_all = any(re.search(r"\b(?:alle?|все)\b", each.subject) for each in _mentions(cell))
            if not spans_all or _is_alone(cell):
                yield cell, span, place
            if spans_all or speaks_of_all or (sole and at > used[-1]):
                titles.append((cell, place))
    for number in range(table.header_row + 1, len(sheet.rows) + 1):
        if number not in data and filled(row := sheet.rows[number - 1]) == 1:
            text = str(next(cell for cell in row if cell != ""))
            titles += [(text, sheet.place(number))] * (not _is_alone(text))
    titles.append((sheet.name if "(" in sheet.name or " in " in sheet.name else "", sheet.place()))
    yield from ((text, None, place) for text, place in titles)


def _mentions(text: str, sure: bool = True) -> list[_Mention]:
    """The units that a text names. Unless `sure`, a short word such as d or Mon needs a subject to count."""
    text = " ".join(text[:_LONGEST].replace("\n", "; ").replace("’", "'").casefold().split())
    text = re.sub(r"\b1[.,' ]000\b(?![.,' ]\d)|\b(?:miles|milliers) d[e'] ?(?=eur|pes|d[oó]l)", "1000 ", text)
    text = text.replace("  ", " ")
    found, done = [], 0
    for opening in _OPENING.finditer(text):
        start = opening.end()
        subject = re.split(r"[;|]|\. ", text[done : opening.start()])[-1].strip(" #*,()[]")
        known = _GENERAL.search(subject) or any(re.search(words, subject) for words in _SUBJECTS)
        if opening.start() < done or not (unit := _unit_at(text, start, open_ended=bool(known))):
            continue
        short = headers.dimension(unit) == "time" and (len(unit) < 4 or unit[-1] not in "snхв")
        if (sure or known or not short) and unit not in ("tag", "try", "ron", "cad"):
            found.append(_Mention(subject, unit))
            done = start + len(unit)
    return found


def _unit_at(text: str, start: int, open_ended: bool) -> str:
    ends = [
        start + word.end() for word in re.finditer(r"[^\s()\[\],;|:]*[^\s()\[\],;|:.]", text[start:][:40])
    ]
    for end in reversed(ends[:5]):
        unit = text[start:end]
        measured = headers.dimension(unit) if not re.search(r"[()\[\],;|:]", unit) else ""
        if measured and (
            _CLOSING.match(text, end)
            or ((open_ended or measured == "money") and not re.match(r" ?\d", text[end:]))
        ):
            return unit
    return ""


def _meant(mention: _Mention, columns: Mapping[str, Column], table: Table, whole: bool) -> list[str]:
    """Those of `columns` that the unit is for: all of its dimension, unless the words before it say which."""
    measured, subject = headers.dimension(mention.unit), mention.subject
    keys = [
        key for key, column in columns.items() if headers.dimension_of(key, column.value_type) == measured
    ]
    if not whole:
        return keys
    names = {key: headers.words(headers.without_unit(table.headers[columns[key].position])) for key in keys}
    named = [
        key
        for key, name in names.items()
        if name not in ("time", "cost") and re.search(rf"\b{re.escape(name)}s?\b", subject)
    ]
    if measured == "time":
        subjects = [parts for words, parts in _SUBJECTS.items() if re.search(words, subject)]
        own = {part for parts in subjects for part in parts}
        akin = [
            key for key in keys if key in own or any(part in key for part in own - {*headers.AGES, "age"})
        ]
        return list(dict.fromkeys(named + akin)) if subjects or named else keys
    if measured == "rate" or (measured == "share" and not _GENERAL.search(subject)):
        return named or (keys if re.search("rate|share|probabilit", subject) else [])
    return named or keys
