"""A result for other programs: JSON and CSV, with full precision, times in hours and shares from 0 to 1."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from itertools import chain

from pydantic_core import PydanticSerializationError, to_json

from maintopt.arrays import BoolArray, FloatArray
from maintopt.report import columns
from maintopt.report.page import Column, Table
from maintopt.study.keyed import as_json
from maintopt.tabular.formats.delimited import FORMULA

_QUOTED = re.compile(r'[",\r\n]')
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_LONG = 1_000_000  # characters of JSON
_ITEMS = 1000  # of a list, in one piece
_AT_ONCE = 20_000  # rows


def json_text(content: Mapping[str, object]) -> str:
    """Strict JSON in ASCII, which every console and parser takes."""
    return "".join(json_pieces(content))


def json_pieces(content: Mapping[str, object]) -> Iterator[str]:
    """`json_text` in pieces, so that a long one need never be held whole."""
    pieces, opening, size = _pieces(content), [], 0
    for piece in pieces:
        opening.append(piece)
        if (size := size + len(piece)) >= _LONG:  # indenting is slow, and nobody reads so much by eye
            yield from chain(opening, pieces, ["\n"])
            return
    yield json.dumps(json.loads("".join(opening)), indent=2) + "\n"


def _pieces(value: object, depth: int = 3) -> Iterator[str]:
    if type(value) is list and len(value) > _ITEMS:
        for start in range(0, len(value), _ITEMS):
            yield ("," if start else "[") + _quickly(value[start : start + _ITEMS])[1:-1]
        yield "]"
    elif depth and type(value) is list and value:
        for at, item in enumerate(value):
            yield "," if at else "["
            yield from _pieces(item, depth - 1 if len(value) < 100 else 0)
        yield "]"
    elif depth and type(value) is dict and value and all(type(key) is str for key in value):
        for at, (key, item) in enumerate(value.items()):
            yield f"{',' if at else '{'}{json.dumps(key)}:"
            yield from _pieces(item, depth - 1)
        yield "}"
    else:
        yield _strictly(value)


def _strictly(value: object) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=as_json)
    except ValueError:
        return json.dumps(as_json(value), allow_nan=False)


def _quickly(items: list[object]) -> str:
    """pydantic writes floats several times as fast as the standard library does."""
    try:
        text = to_json(items, inf_nan_mode="null", fallback=as_json).decode()
    except (ValueError, PydanticSerializationError):  # such as half of a surrogate pair
        return _strictly(items)
    return text if text.isascii() else _NOT_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], text)


def csv_bytes(table: Table) -> bytes:
    """As RFC 4180 has it."""
    parts = [",".join(_csv_cell(csv_key(column)) for column in table.columns)]
    for start in range(0, len(table.rows), _AT_ONCE):
        values = zip(*table.rows[start : start + _AT_ONCE], strict=True)
        cells = [columns.texts(each, _csv_cell, _has_no_exponent) for each in values]
        # An empty line would be no row.
        parts.append("\r\n".join([",".join(row) or '""' for row in zip(*cells, strict=True)]))
    text = "\r\n".join([*parts, ""])
    # Excel needs the mark to read UTF-8, and plain ASCII is safer without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def csv_key(column: Column) -> str:
    return column.key or re.sub(r"\W+", "_", column.title.lower()).strip("_")


def _has_no_exponent(numbers: FloatArray) -> BoolArray:
    return (numbers == 0) | ((abs(numbers) >= 1e-4) & (abs(numbers) < 1e16))


def _csv_cell(value: object) -> str:
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    if isinstance(value, str):
        text = f"'{value}" if FORMULA.match(value) else str(value)
        return '"' + text.replace('"', '""') + '"' if _QUOTED.search(text) else text
    if hasattr(value, "item"):
        return _csv_cell(value.item())
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
