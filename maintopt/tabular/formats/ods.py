"""The sheets of an OpenDocument spreadsheet, packed (ods) or flat (fods)."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from maintopt.errors import Place
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import Merged, Percent, check_size
from maintopt.tabular.formats.number_formats import NumberFormat, Value, number_format
from maintopt.tabular.formats.packages import attributes, local_name
from maintopt.tabular.formats.tabs import ERROR, UNCALCULATED, Row, Tab, span
from maintopt.tabular.formats.xlsx import iso_moment

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_DATA_STYLES = ("number-style", "currency-style", "text-style")
TAGS = ("style", *_DATA_STYLES, "table", "table-column", "table-row")

_OFFICE, _TABLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table"))
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")


@dataclass
class _Table:
    """Repeated rows and cells are kept as runs, and written out only if the sheet is read."""

    rows: list[tuple[range, list[tuple[int, int, Value]]]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    column_ends: list[int] = field(default_factory=list)
    column_styles: list[str] = field(default_factory=list)
    height: int = 0
    place: Place = field(default_factory=Place)

    def content(self) -> Iterator[Row | Merged]:
        widest = max((sum(count for _, count, _ in cells) for _, cells in self.rows), default=0)
        check_size(sum(len(indexes) for indexes, _ in self.rows), widest, self.place)
        for indexes, cells in self.rows:
            for index in indexes:
                yield (
                    index,
                    {at: value for first, count, value in cells for at in range(first, first + count)},
                )
        yield from self.merged

    def column_style(self, column: int) -> str:
        at = bisect_right(self.column_ends, column)
        return self.column_styles[at] if at < len(self.column_styles) else "Default"


def ods_tabs(elements: Iterable[Element], file: str) -> list[Tab]:
    """`elements` are those named in `TAGS`, with the styles first."""
    styles, table, tabs = _Styles(), _Table(), []
    for element in elements:
        kind, about = local_name(element), attributes(element)
        if kind == "style" or kind in _DATA_STYLES:
            styles.add(element, about)
        elif next(element.iterancestors(f"{_TABLE}table-cell", f"{_TABLE}shapes"), None) is not None:
            continue  # the data of a chart
        elif kind == "table-row":
            _add_row(table, element, about, styles)
        elif kind == "table-column":
            table.column_ends.append(
                sum(table.column_ends[-1:]) + int(about.get("number-columns-repeated", 1))
            )
            table.column_styles.append(about.get("default-cell-style-name", "Default"))
        else:
            table.place = Place(file, about.get("name", ""))
            tabs.append(Tab(table.place.sheet, file, table.content, about.get("style-name") in styles.hidden))
            table = _Table()
    return tabs


def _add_row(table: _Table, row: Element, about: dict[str, str], styles: _Styles) -> None:
    cells, column, top = [], 0, table.height
    for cell in row:
        own = dict(cell.items())
        count = int(own.get(f"{_TABLE}number-columns-repeated", 1))
        if len(cell) or f"{_OFFICE}value-type" in own or f"{_TABLE}formula" in own:
            style = own.get(f"{_TABLE}style-name") or about.get("default-cell-style-name")
            value = _value(cell, own, styles.format(style or table.column_style(column)))
            if value != "":
                cells.append((column, count, value))
            if f"{_TABLE}number-rows-spanned" in own or f"{_TABLE}number-columns-spanned" in own:
                height, width = (
                    int(own.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                table.merged.append(span(top, column, height, width))
        column += count
    table.height += int(about.get("number-rows-repeated", 1))
    if cells:
        table.rows.append((range(top, table.height), cells))


def _value(cell: Element, own: dict[str, str], look: NumberFormat) -> Value:
    kind = own.get(f"{_OFFICE}value-type")
    if own.get(_SHOWN_TYPE) == "error":
        return ERROR
    if kind in ("float", "currency", "percentage") and f"{_OFFICE}value" in own:
        number = float(own[f"{_OFFICE}value"])
        if kind == "currency" and look.is_plain:
            look = number_format(f"# [${own.get(f'{_OFFICE}currency', '')}]")
        return Percent(number) if kind == "percentage" else look.number(number)
    if kind == "boolean":
        return own.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    if kind == "date":
        return iso_moment(own.get(f"{_OFFICE}date-value", ""))
    if kind == "time" and (time := _DURATION.fullmatch(own.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86400
        return number_format("h:mm").number(-days if time[1] else days)
    if kind is None and not len(cell):
        return UNCALCULATED
    if stored := own.get(f"{_OFFICE}string-value"):
        return look.text(stored.strip())
    return "\n".join(_text(part) for part in cell if local_name(part) == "p").strip()


def _text(element: Element) -> str:
    pieces = [element.text or ""]
    for part in element:
        kind = local_name(part)
        if kind == "s":
            pieces.append(" " * min(int(attributes(part).get("c", 1)), size_limits.COLUMNS))
        else:
            pieces.append({"tab": "\t", "line-break": "\n"}.get(kind) or _text(part))
        pieces.append(part.tail or "")
    return "".join(pieces)


class _Styles:
    """Turns the styles of numbers into the codes that other workbooks have."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self.cells: dict[str, dict[str, str]] = {}
        self.codes: dict[str, str] = {}
        self.cases: dict[str, list[tuple[str, str]]] = {}  # a condition, and the style that then holds
        self.formats: dict[str, NumberFormat] = {}

    def add(self, element: Element, about: dict[str, str]) -> None:
        name = about.get("name", "")
        if local_name(element) != "style":
            self.codes[name] = "".join(map(_code, element))
            self.cases[name] = [
                (case["condition"].removeprefix("value()").replace("!=", "<>"), case["apply-style-name"])
                for case in map(attributes, element.iterfind("{*}map"))
            ]
        elif about.get("family") == "table-cell":
            self.cells[name] = about
        elif about.get("family") == "table" and any(attributes(x).get("display") == "false" for x in element):
            self.hidden.add(name)

    def format(self, name: str) -> NumberFormat:
        if name not in self.formats:
            style = self.cells.get(name, {})
            for _ in range(size_limits.NESTING):
                if "data-style-name" not in style:
                    style = self.cells.get(style.get("parent-style-name", ""), {})
            data = style.get("data-style-name", "")
            cases = [f"[{test}]{self.codes.get(other, '')}" for test, other in self.cases.get(data, ())]
            self.formats[name] = number_format(";".join([*cases, self.codes.get(data, "")]))
        return self.formats[name]


def _code(part: Element) -> str:
    kind, about = local_name(part), attributes(part)
    if kind in ("text", "currency-symbol"):
        return f"[${part.text or ''}]" if kind != "text" else _quoted(part.text)
    if kind not in ("number", "scientific-number", "fraction"):
        return "@" * (kind == "text-content")
    digits = ["0"] * min(int(about.get("min-integer-digits", 1)), 30) or ["#"]
    inserts = {min(int(attributes(inner)["position"]), 30): _quoted(inner.text) for inner in part}
    digits = ["#"] * (max(inserts, default=0) + 1 - len(digits)) + digits
    whole = "".join(digit + inserts.get(len(digits) - at, "") for at, digit in enumerate(digits, 1))
    decimals = min(int(about.get("min-decimal-places", about.get("decimal-places", 0))), 30)
    commas = "," * (len(about.get("display-factor", "1").partition(".")[0]) // 3)
    return f"{whole}{'.' * bool(decimals)}{'0' * decimals}{'E+00' if kind[0] == 's' else commas}"


def _quoted(text: str | None) -> str:
    return "".join(f"\\{letter}" for letter in text or "")
