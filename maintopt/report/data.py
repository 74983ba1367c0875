"""A result for other programs: JSON and CSV, with full precision, times in hours and shares from 0 to 1."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress

from pydantic_core import PydanticSerializationError, to_json

from maintopt.arrays import BoolArray, FloatArray
from maintopt.report import columns
from maintopt.report.page import Column, Table
from maintopt.study.keyed import as_json
from maintopt.tabular.formats.delimited import FORMULA

_QUOTED = re.compile(r'[",\r\n]')
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_LONG = 1_000_000  # characters of JSON
_AT_ONCE = 20_000  # rows


def json_text(content: Mapping[str, object]) -> str:
    """Strict JSON in ASCII, which every console and parser takes."""
    # pydantic writes floats several times as fast as the standard library does.
    with suppress(ValueError, PydanticSerializationError):  # such as half of a surrogate pair
        if len(quick := to_json(content, inf_nan_mode="null", fallback=as_json)) >= _LONG:
            text = quick.decode()
            del quick
            return (text if text.isascii() else _NOT_ASCII.sub(_escaped, text)) + "\n"
    # The standard library indents slowly, and nobody reads a very long answer by eye.
    try:
        text = json.dumps(content, allow_nan=False, default=as_json)
    except ValueError:
        text = json.dumps(as_json(content), allow_nan=False)
    return (json.dumps(json.loads(text), indent=2) if len(text) < _LONG else text) + "\n"


def _escaped(found: re.Match[str]) -> str:
    return json.dumps(found[0])[1:-1]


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
