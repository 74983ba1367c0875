"""Plotly's settings for a chart's series and axes, which the report and a notebook's figures share.

Series differ in dash, symbol or hatching as well as colour.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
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


def inert(text: str) -> str:
    """Plotly reads a few HTML tags in any text it is given."""
    return escape(text, quote=False)


@lru_cache(maxsize=64)
def wrapped(text: str, width: int) -> str:
    return "<br>".join(map(inert, re.findall(rf"\S.{{0,{width - 1}}}(?=\s|$)|\S+", text)))


def traces(every: Sequence[Series], stacked: bool) -> list[dict[str, object]]:
    """Each series' trace, without its data. Charts that look alike share them."""
    marks = {at: one.y[0] if len(one.y) else None for at, one in enumerate(every) if one.style == "mark"}
    heights = {at: -math.inf if y is None else y for at, y in marks.items()}
    highest = max(heights, key=heights.__getitem__, default=-1)
    styles = tuple([one.style for one in every])
    return [
        _trace(one.name, len(one.x), styles[: at + 1], stacked, at == highest) for at, one in enumerate(every)
    ]


@lru_cache(maxsize=1024)
def _trace(
    name: str, points: int, so_far: tuple[str, ...], stacked: bool, highest: bool
) -> dict[str, object]:
    *earlier, style = so_far

    def nth(choices: Sequence[str], *styles: str) -> str:
        return choices[sum(other in styles for other in earlier) % len(choices)]

    colour = nth(_COLOURS, "line", "step", "points", "bar")
    base = {"type": "scatter", "name": inert(name), "showlegend": bool(name)}
    if style == "bar":
        hatch = {
            "shape": nth(_HATCHES, "bar"),
            "fgcolor": "#fff",
            "bgcolor": colour,
            "size": 9,
            "solidity": 0.1,
        }
        return {**base, "type": "bar", "marker": {"color": colour, "pattern": hatch}}
    if style == "points":
        marker = {"color": colour, "size": 4 if points > 200 else 7, "symbol": nth(_SYMBOLS, "points")}
        return {**base, "mode": "markers", "marker": marker}
    if style == "mark":
        return {**base, **_mark(name, points, nth(_MARK_SYMBOLS, "mark"), "mark" not in earlier, highest)}
    if style == "dashed":
        colour, dash = nth(("#5b6672", *_COLOURS[1:6]), "dashed"), nth(("dash", *_DASHES[1:]), "dashed")
        return {**base, "mode": "lines", "line": {"color": colour, "width": 1.6, "dash": dash}}
    shape = "hv" if style == "step" else "linear"
    return {
        **base,
        "mode": "lines+markers" if style == "line" and points <= 12 and points != 2 else "lines",
        "line": {"color": colour, "width": 2.2, "dash": nth(_DASHES, "line", "step"), "shape": shape},
        "marker": {"symbol": nth(_SYMBOLS, "line", "step"), "size": 6},
        "stackgroup": "all" if stacked else "",
    }


def _mark(name: str, points: int, symbol: str, first: bool, highest: bool) -> dict[str, object]:
    text = [inert(name)] if points == 1 and len(name) <= 24 else []
    rim = {"color": "#fff", "width": 1 if first else 2}
    return {
        "mode": "markers+text",
        "marker": {"color": INK, "size": 12, "symbol": symbol, "line": rim},
        "text": text,
        # The highest mark is named above and the others below, so that near ones keep their names apart.
        "textposition": "top center" if highest else "bottom center",
        "cliponaxis": False,
        "showlegend": not text,
    }


def axis_layout(axis: AxisSpec, extent: Extent) -> dict[str, object]:
    kind, scale = axis["kind"], axis["scale"]
    low, high = extent.low * scale, extent.high * scale
    suffix = "%" if kind == "share" else ""
    layout: dict[str, object] = {
        "title": {"text": wrapped(axis["title"], 48), "standoff": 10, "font": {"size": 12}},
        "type": "date" if kind == "date" else "log" if axis["log"] else "linear",
        "automargin": True,
        "gridcolor": "#e6eaee",
        "linecolor": "#9aa5b1",
        "zeroline": low < 0 < high,
        "zerolinecolor": "#9aa5b1",
        "exponentformat": "e" if max(high, -low) < 1e-3 or high >= 1e12 else "none",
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
    elif axis["log"] and 0 < 2 * low <= high < math.inf:
        return layout | _log_ticks(low, high, suffix)
    else:
        few = kind == "count" and not axis["log"] and high - low <= 10 and high <= 1000
        return {**layout, "dtick": max(1, math.ceil(high / 12))} if few and extent.whole else layout
    return {**layout, "tickvals": [value for value, _ in ticks], "ticktext": [text for _, text in ticks]}


def _log_ticks(low: float, high: float, suffix: str) -> dict[str, object]:
    """At 1, 2 and 5, or at whole decades, written in full: Plotly's own read "2", "5", "1k"."""
    first, last = math.floor(math.log10(low)), min(math.ceil(math.log10(high)), 307)
    leads = (1, 1.5, 2, 3, 4, 5, 7) if high / low < 6 else (1, 2, 5) if high / low < 500 else (1,)
    return _ticks_at(leads, range(first, last + 1, max(1, math.ceil((last - first + 1) / 9))), suffix)


@lru_cache(maxsize=64)
def _ticks_at(leads: tuple[float, ...], powers: range, suffix: str) -> dict[str, object]:
    texts = [f"{lead}e{power:+}" for power in powers for lead in leads]
    shown = [(f"{float(t):,.9g}" if 1e-4 <= float(t) < 1e8 else t) + suffix for t in texts]
    return {"tickvals": list(map(float, texts)), "ticktext": shown}
