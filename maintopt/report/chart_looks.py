"""Plotly's settings for a chart's series and axes, which the report and a notebook's figures share.

Series differ in dash, symbol or hatching as well as colour.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple, NotRequired, TypedDict

from maintopt.report.page import Series

INK = "#1c2733"
_COLOURS = ("#17608f", "#c2570c", "#1f7a5c", "#8a4f9e", "#9a7500", "#b23a5b", "#4a90c2", "#5b6672")
_DASHES = ("solid", "dot", "dashdot", "longdash", "longdashdot")
_SYMBOLS = ("circle", "square", "triangle-up", "x", "cross", "triangle-down")
_MARK_SYMBOLS = ("diamond", "circle-open", "square-open", "triangle-up-open", "x-open")
_HATCHES = ("", "/", "\\", ".", "x", "-", "+", "|")
_MOST_NAMED_TICKS = 40


class AxisSpec(TypedDict):
    title: str
    kind: str
    log: bool
    ticks: list[tuple[float, str]]
    scale: int  # from the data to what the axis shows
    names: NotRequired[list[str]]


class Extent(NamedTuple):
    """Of the numbers along an axis."""

    low: float
    high: float
    whole: bool


class Scaling(NamedTuple):
    """All that an axis's layout takes from its numbers."""

    zero_line: bool
    exponents: bool
    log_ticks: tuple[tuple[float, ...], range] | None  # the leading digits, and the powers of ten
    tick_step: int | None


def inert(text: str) -> str:
    """Plotly reads a few HTML tags in any text it is given."""
    return escape(text, quote=False)


def wrapped(text: str, width: int) -> str:
    return "<br>".join(map(inert, re.findall(rf"\S.{{0,{width - 1}}}(?=\s|$)|\S+", text)))


def trace(every: Sequence[Series], at: int, stacked: bool) -> dict[str, object]:
    """One series' trace, without its data."""
    series, points = every[at], len(every[at].x)

    def nth(choices: Sequence[str], *styles: str) -> str:
        return choices[sum(other.style in styles for other in every[:at]) % len(choices)]

    colour = nth(_COLOURS, "line", "step", "points", "bar")
    base = {"type": "scatter", "name": inert(series.name), "showlegend": bool(series.name)}
    if series.style == "bar":
        hatch = {
            "shape": nth(_HATCHES, "bar"),
            "fgcolor": "#fff",
            "bgcolor": colour,
            "size": 9,
            "solidity": 0.1,
        }
        return {**base, "type": "bar", "marker": {"color": colour, "pattern": hatch}}
    if series.style == "points":
        marker = {"color": colour, "size": 4 if points > 200 else 7, "symbol": nth(_SYMBOLS, "points")}
        return {**base, "mode": "markers", "marker": marker}
    if series.style == "mark":
        return {**base, **_mark(every, at, nth(_MARK_SYMBOLS, "mark"))}
    if series.style == "dashed":
        colour, dash = nth(("#5b6672", *_COLOURS[1:6]), "dashed"), nth(("dash", *_DASHES[1:]), "dashed")
        return {**base, "mode": "lines", "line": {"color": colour, "width": 1.6, "dash": dash}}
    shape = "hv" if series.style == "step" else "linear"
    return {
        **base,
        "mode": "lines+markers" if series.style == "line" and points <= 12 and points != 2 else "lines",
        "line": {"color": colour, "width": 2.2, "dash": nth(_DASHES, "line", "step"), "shape": shape},
        "marker": {"symbol": nth(_SYMBOLS, "line", "step"), "size": 6},
        "stackgroup": "all" if stacked else "",
    }


def _mark(every: Sequence[Series], at: int, symbol: str) -> dict[str, object]:
    series = every[at]
    first = not any(one.style == "mark" for one in every[:at])
    text = [inert(series.name)] if len(series.x) == 1 and len(series.name) <= 24 else []
    rim = {"color": "#fff", "width": 1 if first else 2}
    return {
        "mode": "markers+text",
        "marker": {"color": INK, "size": 12, "symbol": symbol, "line": rim},
        "text": text,
        # The highest mark is named above and the others below, so that near ones keep their names apart.
        "textposition": "top center" if at == highest_mark(every) else "bottom center",
        "cliponaxis": False,
        "showlegend": not text,
    }


def highest_mark(every: Sequence[Series]) -> int | None:
    highest, height = None, -math.inf
    for at, one in enumerate(every):
        if one.style == "mark":
            own = next(iter(one.y), None)
            if highest is None or (own is not None and own > height):
                highest, height = at, -math.inf if own is None else own
    return highest


def scale_of(kind: str) -> int:
    return 100 if kind == "share" else 1


def scaling(kind: str, log: bool, extent: Extent) -> Scaling:
    low, high = extent.low * scale_of(kind), extent.high * scale_of(kind)
    few = kind == "count" and not log and high - low <= 10 and high <= 1000
    return Scaling(
        low < 0 < high,
        max(high, -low) < 1e-3 or high >= 1e12,
        _decades(low, high) if log and 0 < 2 * low <= high < math.inf else None,
        max(1, math.ceil(high / 12)) if few and extent.whole else None,
    )


def axis_layout(axis: AxisSpec, extent: Extent) -> dict[str, object]:
    kind, scale = axis["kind"], axis["scale"]
    own = scaling(kind, axis["log"], extent)
    suffix = "%" if kind == "share" else ""
    layout: dict[str, object] = {
        "title": {"text": wrapped(axis["title"], 48), "standoff": 10, "font": {"size": 12}},
        "type": "date" if kind == "date" else "log" if axis["log"] else "linear",
        "automargin": True,
        "gridcolor": "#e6eaee",
        "linecolor": "#9aa5b1",
        "zeroline": own.zero_line,
        "zerolinecolor": "#9aa5b1",
        "exponentformat": "e" if own.exponents else "none",
        "separatethousands": True,
        "ticksuffix": suffix,
    }
    ticks: list[tuple[float, str]]
    if names := axis.get("names"):
        step = math.ceil(len(names) / _MOST_NAMED_TICKS)
        ticks = [(place, wrapped(names[place], 28)) for place in range(0, len(names), step)]
        layout |= {"showgrid": False, "ticklabeloverflow": "allow", "ticksuffix": ""}
    elif axis["ticks"]:
        ticks = [(value * scale, inert(text)) for value, text in axis["ticks"]]
    elif own.log_ticks:
        ticks = _log_ticks(*own.log_ticks, suffix)
    else:
        return {**layout, "dtick": own.tick_step} if own.tick_step else layout
    return {**layout, "tickvals": [value for value, _ in ticks], "ticktext": [text for _, text in ticks]}


def _decades(low: float, high: float) -> tuple[tuple[float, ...], range]:
    """Ticks at 1, 2 and 5, or at whole decades."""
    first, last = math.floor(math.log10(low)), min(math.ceil(math.log10(high)), 307)
    leads = (1, 1.5, 2, 3, 4, 5, 7) if high / low < 6 else (1, 2, 5) if high / low < 500 else (1,)
    return leads, range(first, last + 1, max(1, math.ceil((last - first + 1) / 9)))


def _log_ticks(leads: Sequence[float], powers: range, suffix: str) -> list[tuple[float, str]]:
    """Written in full: Plotly's own read "2", "5", "1k"."""
    texts = [f"{lead}e{power:+}" for power in powers for lead in leads]
    return [(float(t), (f"{float(t):,.9g}" if 1e-4 <= float(t) < 1e8 else t) + suffix) for t in texts]
