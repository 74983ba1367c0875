"""Numbers, times and dates as a reader sees them. Files keep the full values."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import cache, lru_cache

from maintopt.phrases import (
    count,
    decimals_for,
    money,
    number,
    percent,
    probability,
    share,
    share_decimals,
    time,
)
from maintopt.report.page import Cell, Column, Fact, Kind

MISSING = "–"
NUMERIC: frozenset[Kind] = frozenset({"count", "number", "money", "share", "probability", "time"})
_NO_NUMBER = str | date | None


def day(value: date) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}" if value.hour or value.minute else value.date().isoformat()
    return value.isoformat()


def is_missing(value: Cell) -> bool:
    return value is None or (not isinstance(value, _NO_NUMBER) and not math.isfinite(value))


def cell(value: Cell, kind: Kind, blank: str = "") -> str:
    """One value on its own, with its unit if it is a time or a share."""
    return _text(value, kind, _ALONE.get(kind, number), blank)


def fact(item: Fact) -> str:
    text = cell(item.value, item.kind)
    return f"{text} {item.unit}" if item.unit and not is_missing(item.value) else text


def unit(column: Column) -> str:
    """The unit for a column's header. A time is in hours."""
    if column.kind == "time" and column.unit.split(" ")[0] not in ("h", "hours"):
        return f"h {column.unit}".rstrip()
    return column.unit


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def header(column: Column) -> str:
    return titled(column.title, unit(column))


@lru_cache(maxsize=1024)
def lines(text: str, width: float) -> int:
    """About how many lines the text takes where that many characters fit."""
    most = max(int(width), 1)
    full = re.compile(rf"\S.{{0,{most - 1}}}(?=\s|$)|\S{{{most}}}")
    return sum(len(full.findall(line)) or 1 for line in text.splitlines()) or 1


def decimals(kind: Kind, values: Iterable[Cell]) -> int:
    """The decimals that suit a column's middle value, so that its points line up."""
    sizes = sorted([size for v in values if not isinstance(v, _NO_NUMBER) and 0 < (size := abs(v)) < 1e300])
    if not sizes or kind == "count":
        return 0
    middle = sizes[len(sizes) // 2]
    if kind == "share":
        whole = all(abs(100 * size - round(100 * size)) < 1e-9 for size in sizes)
        return 0 if whole else min(share_decimals(middle), 8)
    most = min(decimals_for(middle, 4 if kind in ("number", "probability") else 3), 8)
    places = 0
    for size in sizes:
        if most == 0 or round(size, most - 1) != size:
            return most
        while round(size, places) != size:
            places += 1
    return places


def column_texts(column: Column, values: Iterable[Cell]) -> list[str]:
    """A column's cells. A value too small for the column's decimals gets its own."""
    values, kind = list(values), column.kind
    numeric = _UNALIGNED.get(kind) or _aligned(kind, decimals(kind, values) if kind in NUMERIC else 0)
    is_figure = kind != "flag"
    return [
        numeric(value)
        if isinstance(value, float) and is_figure and math.isfinite(value)
        else _text(value, kind, numeric, column.blank)
        for value in values
    ]


@cache
def _aligned(kind: Kind, places: int) -> Callable[[float], str]:
    digits = 3 if kind == "time" else 2
    least, form = 10.0 ** (digits - 1 - places), f",.{places}f"

    def aligned(value: float) -> str:
        size = abs(value)
        if size < 1e15 and (size >= least or round(size, places) == size):
            return format(value or 0, form)
        return number(value, digits if size < least else 4)

    return (lambda value: percent(value, places)) if kind == "share" else aligned


def _text(value: Cell, kind: Kind, numeric: Callable[[float], str], blank: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, date):
        return day(value)
    if value is None or not math.isfinite(value):
        return blank if blank and value == value else "" if kind == "text" else MISSING
    if kind == "flag" or isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if kind == "text" and isinstance(value, int) else numeric(value)


_UNALIGNED: dict[Kind, Callable[[float], str]] = {"count": count, "probability": probability, "text": number}
_ALONE: dict[Kind, Callable[[float], str]] = {
    "count": count,
    "money": money,
    "share": share,
    "probability": probability,
    "time": time,
}
