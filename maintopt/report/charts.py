"""Charts as the small JSON descriptions that static/charts.js draws."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from datetime import date
from itertools import accumulate, chain, islice
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import numpy as np
from pydantic_core import to_json

from maintopt.arrays import FloatArray, IntArray
from maintopt.report import chart_looks, timeline
from maintopt.report.chart_looks import AxisSpec, Extent
from maintopt.report.page import Axis, Bar, Cell, Chart, Gantt

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_TICKS = 14


class SeriesSpec(TypedDict):
    name: str
    x: Sequence[Cell]
    y: Sequence[Cell]
    trace: dict[str, object]


class ChartSpec(TypedDict):
    x: AxisSpec
    y: AxisSpec
    series: list[SeriesSpec]
    layout: dict[str, object]


class _Along(NamedTuple):
    """The values of a chart along one axis."""

    series: Sequence[Sequence[Cell]]
    extent: Extent
    names: tuple[str, ...] = ()
    dated: bool = False


def chart(block: Chart) -> ChartSpec:
    return _spec(*next(_placed([block])))


def as_json(blocks: Sequence[Chart], patterns: dict[Hashable, str]) -> Iterator[str]:
    """Many charts at once. Those that differ only in their numbers share one of `patterns`, which grows."""
    for block, along, up in _placed(blocks):
        looks = (
            _axis_key(block.x, along),
            _axis_key(block.y, up),
            *[(one.name, one.style, len(one.x)) for one in block.series],
            chart_looks.highest_mark(block.series),
            block.stacked,
        )
        if (pattern := patterns.get(looks)) is None:
            pattern = patterns[looks] = _pattern(_spec(block, along, up))
        yield pattern % tuple(
            [to_json(each).decode() for pair in zip(along.series, up.series, strict=True) for each in pair]
        )


def _axis_key(axis: Axis, along: _Along) -> Hashable:
    scaling = chart_looks.scaling(axis.kind, axis.log, along.extent)
    return axis.title, axis.kind, axis.log, *axis.ticks.items(), along.names, along.dated, scaling


def _pattern(spec: ChartSpec) -> str:
    """With a %s for each series' x and y."""

    def members(content: Mapping[str, object], *without: str) -> str:
        kept = {key: value for key, value in content.items() if key not in without}
        return json.dumps(kept, separators=(",", ":"), allow_nan=False)[1:-1].replace("%", "%%")

    series = ",".join(f'{{"x":%s,"y":%s,{members(one, "x", "y")}}}' for one in spec["series"])
    return f'{{"series":[{series}],{members(spec, "series")}}}'


def _placed(blocks: Sequence[Chart]) -> Iterator[tuple[Chart, _Along, _Along]]:
    kinds = list(map(_x_kind, blocks))
    numeric = [block for block, kind in zip(blocks, kinds, strict=True) if kind == "number"]
    xs = _numbers([([one.x for one in block.series], block.x.log) for block in numeric])
    ys = _numbers([([one.y for one in block.series], block.y.log) for block in blocks])
    for block, kind, up in zip(blocks, kinds, ys, strict=True):
        if kind == "date":
            days = [[v.isoformat() if isinstance(v, date) else None for v in one.x] for one in block.series]
            yield block, _Along(days, Extent(0, 0, True), dated=True), up
        elif kind == "text":
            # Names go by their place, or the chart would read "007" as a number.
            names = tuple(dict.fromkeys(str(v) for one in block.series for v in one.x))
            places = {name: place for place, name in enumerate(names)}
            numbers = [[places[str(v)] for v in one.x] for one in block.series]
            yield block, _Along(numbers, Extent(0, max(len(names) - 1, 0), True), names), up
        else:
            yield block, next(xs), up


def _spec(block: Chart, along: _Along, up: _Along) -> ChartSpec:
    x, y = _axis(block.x), _axis(block.y)
    if along.names:
        x["names"] = list(along.names)
    if along.dated:
        x["kind"] = "date"
    drawn: list[SeriesSpec] = [
        {
            "name": one.name,
            "x": along.series[at],
            "y": up.series[at],
            "trace": chart_looks.trace(block.series, at, block.stacked),
        }
        for at, one in enumerate(block.series)
    ]
    layout: dict[str, object] = {
        "xaxis": chart_looks.axis_layout(x, along.extent),
        "yaxis": chart_looks.axis_layout(y, up.extent),
        "barmode": "relative" if block.stacked else "group",
    }
    return {"x": x, "y": y, "series": drawn, "layout": layout}


def _x_kind(block: Chart) -> str:
    firsts = {type(series.x[0]) for series in block.series if len(series.x)}
    if any(issubclass(kind, date) for kind in firsts):
        return "date"
    is_text = any(issubclass(kind, str) for kind in firsts) or (block.x.kind == "text" and not block.x.log)
    return "text" if is_text else "number"


def figure(block: Chart) -> Figure:
    """The report's chart as an object of plotly's own."""
    from plotly.graph_objects import Figure

    drawn = chart(block)

    def scaled(values: Sequence[Cell], axis: AxisSpec) -> list[Cell]:
        return [value * axis["scale"] if isinstance(value, float) else value for value in values]

    traces = [
        {**one["trace"], "x": scaled(one["x"], drawn["x"]), "y": scaled(one["y"], drawn["y"])}
        for one in drawn["series"]
    ]
    return Figure(traces, drawn["layout"]).update_layout(
        template="none",
        title={"text": chart_looks.inert(block.title), "x": 0.02},
        title_subtitle_text=chart_looks.wrapped(block.note, 110),
        font_color=chart_looks.INK,
        showlegend=sum(bool(one["showlegend"]) for one in traces) > 1,
    )


def _axis(axis: Axis) -> AxisSpec:
    says_unit = "(" in axis.title or "hour" in axis.title.lower()
    title = f"{axis.title} (h)" if axis.kind == "time" and not says_unit else axis.title
    ticks = [(float(value), label) for value, label in axis.ticks.items()]
    scale = chart_looks.scale_of(axis.kind)
    return {"title": title, "kind": axis.kind, "log": axis.log, "ticks": ticks, "scale": scale}


def _numbers(axes: Sequence[tuple[Sequence[Sequence[Cell]], bool]]) -> Iterator[_Along]:
    """For each axis, from its series' values and whether it is logarithmic.

    They are rounded far below what the eye can see, which makes a large report a third the size.
    """
    every = [values for series, _ in axes for values in series]
    sizes = list(map(len, every))
    own = np.repeat(np.arange(len(every)), sizes)
    axis = np.repeat(np.arange(len(axes)), [len(series) for series, _ in axes])[own]
    numbers = np.array(list(chain.from_iterable(every)), dtype=float)
    with np.errstate(all="ignore"):
        numbers[~np.isfinite(numbers)] = np.nan
        low, high = _ends(numbers, own, len(every))
        spread = np.log10(np.maximum(high, -low) / (high - low))
        digits = np.where(np.isfinite(spread), np.minimum(5 + np.ceil(spread), 15), 9)
        places = digits[own] - 1 - np.floor(np.log10(abs(numbers)))
        power = 10 ** abs(places)  # exact up to 22 places; the few other numbers stay as they are
        rounded = np.where(places < 0, np.rint(numbers / power) * power, np.rint(numbers * power) / power)
        numbers = np.where(abs(places) <= 22, rounded, numbers)
        numbers[np.array([log for _, log in axes], bool)[axis] & (numbers <= 0)] = np.nan
        low, high = np.nan_to_num(_ends(numbers, axis, len(axes)))
        whole = np.bincount(axis[numbers > np.floor(numbers)], minlength=len(axes)) == 0
    flat = numbers.tolist()
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        flat[at] = None
    cut = (flat[end - size : end] for size, end in zip(sizes, accumulate(sizes), strict=True))
    for (series, _), extent in zip(
        axes, map(Extent, low.tolist(), high.tolist(), whole.tolist()), strict=True
    ):
        yield _Along(list(islice(cut, len(series))), extent)


def _ends(numbers: FloatArray, group: IntArray, count: int) -> FloatArray:
    """The least and the greatest of each group, or NaN if it has no number. `group` rises."""
    ends, starts = np.full((2, count), np.nan), np.flatnonzero(np.diff(group, prepend=-1))
    ends[:, group[starts]] = np.fmin.reduceat(numbers, starts), np.fmax.reduceat(numbers, starts)
    return ends


def gantt(block: Gantt) -> dict[str, object]:
    """Places are in per cent of the axis."""
    unit, slots = timeline.slots(block.bars)
    start, length = slots[0].start, slots[-1].end - slots[0].start
    marks = timeline.legend(block.bars)

    def at(place: float) -> float:
        return round(100 * (place - start) / length, 3)

    def drawn(bars: list[Bar]) -> list[list[Cell]]:
        lane_ends: list[float] = []
        made: list[list[Cell]] = []
        for bar in bars:
            left, right = at(timeline.position(bar.start)), at(timeline.position(bar.end))
            lane = next((n for n, end in enumerate(lane_ends) if end <= left), len(lane_ends))
            lane_ends[lane : lane + 1] = [right]
            mark = marks.get(bar.label, timeline.PLAIN)
            width = round(right - left, 3)
            made.append([left, width, lane, mark.shade, mark.code, bar.label, timeline.span(bar)])
        return made

    ticks = [[at(place), label] for place, label in timeline.ticks(unit, slots)]
    ticks = ticks[:: math.ceil(len(ticks) / _MOST_TICKS)]
    rows = [[row, drawn(bars)] for row, bars in timeline.by_row(block.bars).items()]
    return {"ticks": ticks, "rows": rows}
