"""Reads one cell as its column's type asks, and finds how a table's cells are written."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse

from maintopt.errors import suggest
from maintopt.tabular.formats.tabs import UNCALCULATED
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.dates import date_order
from maintopt.tabular.schema.fields import split_cell
from maintopt.tabular.schema.introspection import ValueType
from maintopt.units import Ambiguous, decimal_mark, shown

_SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR|WERT|BEZUG|ДЕЛ/0|ЗНАЧ|ССЫЛКА)!|Н/Д|NV|#{3,})"
)
_YAML_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]*(?:[eE][-+]?[0-9]+)?")
_BARE = re.compile(r"[0-9.,'’\s]+(?:[eE][-+]?[0-9]+)?")
_WITH_POINT = re.compile(r"[0-9]{1,20}\.[0-9]{1,40}")  # it proves a point, or nothing
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,40})?(?:[eE][-+]?[0-9]{1,2})?")
_REMARK = re.compile(r"[^\W\d]{4}|see ")
_NOTHING = frozenset({"-", "–", "—", "n/a", "na", "n.a.", "null", "none", "?", "tbd", "н/д"})
_ONE_OR_TWO = re.compile(r"[1-9][0-9]*,(?:[0-9]{1,2}|[0-9]{4,})|[1-9][0-9]{3,},[0-9]{3}")


def read_cell(cell: object, value_type: ValueType, style: Style) -> object:
    """The value of a cell that is not empty. Raises ValueError with a remedy."""
    if type(cell) is str and cell.startswith("#"):
        if cell == UNCALCULATED:
            raise ValueError(
                "This formula has no result yet. Open the workbook in a spreadsheet and save it."
            )
        if _SPREADSHEET_ERROR.fullmatch(cell):
            raise ValueError(
                f"The cell holds a spreadsheet's error, {cell}. Mend its formula, or type a value."
            )
    if value_type.choices:
        word = _folded(cell_types.text(cell))
        for choice in value_type.choices:
            if word == _folded(str(choice)) or (type(choice) is int and word == f"{choice}.0"):
                return choice
    if style.yaml and style.decimal not in ("", ".") and type(cell) is str and "," not in cell:
        style = replace(style, decimal="" if _YAML_NUMBER.fullmatch(cell) or style.decimal == "?" else "?")
    first: ValueError | None = None
    for cell_type in value_type.cell_types:
        try:
            return cell_type.read(cell, style)
        except Ambiguous:
            raise
        except ValueError as error:
            first = first or error
    raise ValueError(_refusal(cell, [str(choice) for choice in value_type.choices], first))


def plain_numbers(cells: Sequence[object], value_type: ValueType, style: Style) -> dict[str, float]:
    """The value of each text, if all that the column holds are plain numbers that stand for themselves."""
    if value_type.measure not in ("number", "share", "money", "time") or value_type.choices:
        return {}
    if style.unit != 1 or style.decimal not in ("", ".") or not set(map(type, cells)) <= {str, type(None)}:
        return {}
    texts = [cell for cell in dict.fromkeys(cells) if type(cell) is str and cell]
    if not texts or not all(map(_PLAIN.fullmatch, texts)):
        return {}
    numbers = dict(zip(texts, map(float, texts), strict=True))
    # What such a type allows is a range, so the least and the greatest speak for all.
    for text in (min(texts, key=numbers.__getitem__), max(texts, key=numbers.__getitem__)):
        try:
            value = read_cell(text, value_type, style)
        except ValueError:
            return {}
        if type(value) is not float or value != numbers[text]:
            return {}
    return numbers


def is_bare(cell: object) -> bool:
    """Whether the cell is a number other than 0, with no unit of its own."""
    if isinstance(cell, str):
        return bool(_BARE.fullmatch(cell)) and bool(cell.strip("0., "))
    return type(cell) in (int, float) and cell != 0


def _refusal(cell: object, choices: list[str], error: ValueError | None) -> str:
    if error and choices and isinstance(cell, str) and not re.search(r"\d", cell):
        return f"{error} Or write {' or '.join(choices)}."
    if error and isinstance(cell, str) and cell.casefold() in _NOTHING:
        return f"{error} If it stands for nothing, empty the cell, or list it under the setting empty."
    if error:
        return str(error)
    if len(choices) == 1:
        return f"{shown(cell)} is not known to this version of maintopt, which reads {choices[0]}."
    nearest = suggest(str(cell)[:100], choices)
    hint = f" {nearest}" if nearest.startswith("Did") else ""
    return f"{shown(cell)} is not one of {', '.join(shown(c) if len(c) < 2 else c for c in choices)}.{hint}"


def _folded(word: str) -> str:
    return re.sub(r"[-_\s]+", "_", word.casefold())


def list_items(cell: str, value_type: ValueType, style: Style) -> list[str]:
    """The items that one cell lists."""
    if not value_type.names and style.decimal != "," and _ONE_OR_TWO.fullmatch(cell):
        one, two = cell.replace(",", "."), cell.replace(",", "; ")
        raise ValueError(f"{shown(cell)} may be one number or two. Write {one} or {two}.")
    return split_cell(cell, names=value_type.names)


def proofs(cells: Iterable[object], value_type: ValueType) -> set[str]:
    """The decimal marks, or for dates the orders, that a column's cells prove."""
    if value_type.measure in ("text", "file", "flag"):
        return set()
    texts = {
        cell for cell in cells if type(cell) is str and not cell.isdigit() and not cell.startswith(("[", "{"))
    }
    if value_type.items:
        lists = (split_cell(text, names=False) for text in texts if not _ONE_OR_TWO.fullmatch(text))
        texts = {item for items in lists for item in items}
    if value_type.measure == "date":
        return set(map(date_order, texts)) - {""}
    # Only what is a figure can prove anything: a remark such as "see 3.1" cannot.
    others = set(filterfalse(_WITH_POINT.fullmatch, texts))
    marks = {decimal_mark(text) for text in others if not _REMARK.match(text)}
    return (marks | {next(filter(None, map(decimal_mark, texts - others)), "")}) - {""}


def settle(proved: Mapping[str, set[str]], fallback: str) -> dict[str, str]:
    """For each column what its cells prove, or else what the other columns agree on; "?" for a conflict."""

    def verdict(found: set[str], otherwise: str) -> str:
        return otherwise if not found else next(iter(found)) if len(found) == 1 else "?"

    table = verdict(set().union(*proved.values()), fallback)
    return {key: verdict(found, table) for key, found in proved.items()}
