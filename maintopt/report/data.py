"""A result for other programs: JSON and CSV, with full precision, times in hours and shares from 0 to 1."""

from __future__ import annotations

import csv
import io
import json
import math
import re
from collections.abc import Mapping

from maintopt.report.page import Column, Table
from maintopt.study.keyed import as_json
from maintopt.tabular.formats.delimited import FORMULA


def json_text(content: Mapping[str, object]) -> str:
    """Strict JSON in ASCII, which every console and parser takes."""
    # The standard library indents slowly, and nobody reads a very long answer by eye.
    try:
        text = json.dumps(content, allow_nan=False, default=as_json)
    except ValueError:
        text = json.dumps(as_json(content), allow_nan=False)
    return (json.dumps(json.loads(text), indent=2) if len(text) < 1_000_000 else text) + "\n"


def csv_bytes(table: Table) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(_csv_cell(csv_key(column)) for column in table.columns)
    writer.writerows([_csv_cell(value) for value in row] for row in table.rows)
    text = buffer.getvalue()
    # Excel needs the mark to read UTF-8, and plain ASCII is safer without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def csv_key(column: Column) -> str:
    return column.key or re.sub(r"\W+", "_", column.title.lower()).strip("_")


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    if hasattr(value, "item"):
        return _csv_cell(value.item())
    return str(value).lower() if isinstance(value, bool) else value
