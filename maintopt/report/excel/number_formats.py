"""Excel's number formats, so that a cell shows what the report does."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date, datetime

from maintopt import phrases
from maintopt.report import formats
from maintopt.report.page import Cell, Kind


def number_format(kind: Kind, values: Sequence[Cell]) -> str:
    """Excel's code for showing these values as the report does."""
    dates = [value for value in values if isinstance(value, date)]
    if kind == "date" or dates:
        timed = any(isinstance(value, datetime) and (value.hour or value.minute) for value in dates)
        return "yyyy-mm-dd hh:mm" if timed else "yyyy-mm-dd"
    if kind not in formats.NUMERIC:
        return "General"
    sizes = [abs(v) for v in values if not (v is None or isinstance(v, str | date)) and 0 < abs(v) < math.inf]
    if kind != "share" and sizes and (min(sizes) < 1e-4 and (kind == "probability" or max(sizes) < 1e-4)):
        return "0.000E+00"
    places = formats.decimals(kind, values)
    if kind == "probability":
        places = max((len(phrases.probability(size).partition(".")[2]) for size in sizes), default=0)
    return _pattern(places, kind)


def _pattern(places: int, kind: Kind) -> str:
    return "#,##0" + ("." + "0" * places if places else "") + ("%" if kind == "share" else "")


def own_format(value: float, kind: Kind) -> str:
    """For one value, with the digits that it gets on its own."""
    text = formats.cell(value, "number" if kind == "time" else kind)
    return (
        "0.0E+00" + "%" * (kind == "share")
        if "e" in text
        else _pattern(len(text.rstrip("%").partition(".")[2]), kind)
    )
