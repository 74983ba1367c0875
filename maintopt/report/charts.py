"""Charts as the small JSON descriptions that static/charts.js draws."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from maintopt.report import chart_looks, timeline
from maintopt.report.chart_looks import AxisSpec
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


def chart(block: Chart) -> ChartSpec:
    xs = [value for series in block.series for value in series.x[:1]]
    is_text = any(isinstance(value, str) for value in xs) or (block.x.kind == "text" and not block.x.log)
    is_date = any(isinstance(value, date) for value in xs)
    x, y = _axis(block.x), _axis(block.y)
    # Names go by their place, or the chart would read "007" as a number.
    names = (
        dict.fromkeys(str(v) for series in block.series for v in series.x) if is_text and not is_date else {}
    )
    places = {name: place for place, name in enumerate(names)}
    if places:
        x["names"] = list(places)
    if is_date:
        x["kind"] = "date"

    def along(values: Sequence[Cell]) -> Sequence[Cell]:
        if is_date:
            return [value.isoformat() if isinstance(value, date) else None for value in values]
        return [places[str(value)] for value in values] if places else _numbers(values, block.x.log)

    drawn: list[SeriesSpec] = [
        {
            "name": one.name,
            "x": along(one.x),
            "y": _numbers(one.y, block.y.log),
            "trace": chart_looks.trace(block.series, at, block.stacked),
        }
        for at, one in enumerate(block.series)
    ]
    layout: dict[str, object] = {
        "xaxis": chart_looks.axis_layout(x, [value for one in drawn for value in one["x"]]),
        "yaxis": chart_looks.axis_layout(y, [value for one in drawn for value in one["y"]]),
        "barmode": "relative" if block.stacked else "group",
    }
    return {"x": x, "y": y, "series": drawn, "layout": layout}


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
    scale = 100 if axis.kind == "share" else 1
    return {"title": title, "kind": axis.kind, "log": axis.log, "ticks": ticks, "scale": scale}


def _numbers(values: Sequence[Cell], log: bool) -> list[float | None]:
    """Rounded far below what the eye can see, which makes a large report a third the size."""
    numbers = np.asarray(values, dtype=float).tolist()
    finite = [value for value in numbers if math.isfinite(value)]
    spread = max(finite) - min(finite) if finite else 0
    size = max(map(abs, finite), default=0)
    digits = 5 + math.ceil(math.log10(size / spread)) if 0 < spread < math.inf else 9
    form = f".{min(digits, 15)}g"
    return [float(format(v, form)) if math.isfinite(v) and (v > 0 or not log) else None for v in numbers]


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
