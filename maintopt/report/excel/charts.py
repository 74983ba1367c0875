"""A page's main charts as Excel's own, beside the figures that they are drawn from."""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlsxwriter.worksheet import Worksheet

from maintopt.report import formats
from maintopt.report.page import Cell, Chart
from maintopt.report.sheets import ACCENT, QUIET, RULE, Book, set_up_printing

_COLOURS = (ACCENT, "#E08A3C", "#1F7A5C", "#8A4F9E")
_WIDTHS = (36, 16, 16, 3)
_SIZE = {"width": 560, "height": 300}  # pixels
_ROWS = 16  # that a chart covers, at Excel's 20 pixels a row
_ON_A_PAGE = 5
_FONT = {"name": "Arial", "size": 9, "color": QUIET}


def add_charts(book: Book, charts: Sequence[Chart]) -> str:
    """Returns the sheet's name. Each chart's series share their x values."""
    sheet, row, starts = book.sheet("Charts"), 0, []
    beside = max(len(_WIDTHS), 2 + max(len(chart.series) for chart in charts))
    sheet.set_column(0, 0, _WIDTHS[0])
    sheet.set_column(1, beside - 2, _WIDTHS[1])
    sheet.set_column(beside - 1, beside - 1, _WIDTHS[-1])
    for chart in charts:
        starts.append(row)
        _write_figures(book, sheet, row, chart)
        _draw(book, sheet, row, beside, chart)
        row += max(_ROWS, len(chart.series[0].x) + 3)
    set_up_printing(sheet, book.title, 0)
    sheet.set_h_pagebreaks(starts[_ON_A_PAGE::_ON_A_PAGE])
    return str(sheet.name)


def _pattern(chart: Chart) -> str:
    values: list[Cell] = [value for series in chart.series for value in series.y]
    places = formats.decimals("share" if chart.y.kind == "share" else "money", values)
    return "#,##0" + ("." + "0" * places if places else "") + "%" * (chart.y.kind == "share")


def _write_figures(book: Book, sheet: Worksheet, top: int, chart: Chart) -> None:
    book.text(sheet, top, 0, chart.y.title, book.style(bold=True))
    head = {"bold": True, "font_color": "white", "bg_color": ACCENT, "text_wrap": True, "valign": "top"}
    ruled = {"bottom": 1, "bottom_color": RULE}
    book.text(sheet, top + 1, 0, chart.x.title, book.style(**head))
    sheet.set_row(top + 1, 15 * max(formats.lines(each.name, _WIDTHS[1]) for each in chart.series))
    for row, x in enumerate(chart.series[0].x, top + 2):
        book.text(sheet, row, 0, formats.cell(x, chart.x.kind), book.style(shrink=True, **ruled))
    style = book.style(num_format=_pattern(chart), **ruled)
    for column, series in enumerate(chart.series, 1):
        book.text(sheet, top + 1, column, series.name, book.style(align="right", **head))
        for row, y in enumerate(series.y, top + 2):
            if y is not None and math.isfinite(y):
                sheet.write_number(row, column, y, style)


def _draw(book: Book, sheet: Worksheet, top: int, left: int, chart: Chart) -> None:
    # Names read better beside bars that lie than under bars that stand.
    lying, bars = chart.x.kind == "text", chart.series[0].style == "bar"
    kind = {"type": ("bar" if lying else "column") if bars else "line"}
    drawn = book.file.add_chart(kind | ({"subtype": "stacked"} if chart.stacked else {}))
    first, last, pattern = top + 2, top + 1 + len(chart.series[0].x), _pattern(chart)
    for column, series in enumerate(chart.series, 1):
        colour = _COLOURS[(column - 1) % len(_COLOURS)]
        look: dict[str, object] = {"fill": {"color": colour}, "gap": 60}
        if not bars:
            look = {"line": {"color": colour, "dash_type": "dash" if series.style == "dashed" else "solid"}}
        elif len(chart.series) == 1:
            look["data_labels"] = {"value": True, "num_format": pattern, "font": _FONT}
        cells = {
            "name": [sheet.name, top + 1, column],
            "categories": [sheet.name, first, 0, last, 0],
            "values": [sheet.name, first, column, last, column],
        }
        drawn.add_series(cells | look)
    names = {"num_font": _FONT, "reverse": lying and bars, "label_position": "low", "line": {"color": RULE}}
    grid = {"visible": True, "line": {"color": RULE}}
    values: dict[str, object] = {
        "num_font": _FONT,
        "num_format": pattern,
        "major_gridlines": grid,
        "line": {"none": True},
    }
    if bars and all((y or 0) >= 0 for series in chart.series for y in series.y):
        values["min"] = 0  # or Excel would cut the bars off, and make a small difference look large
    drawn.set_x_axis(values if lying and bars else names)
    drawn.set_y_axis(names if lying and bars else values)
    # From its cell, since a title given as text would be read as a formula if it looked like one.
    drawn.set_title({"name": [sheet.name, top, 0], "name_font": {"name": "Arial", "size": 11}})
    drawn.set_legend({"position": "bottom", "font": _FONT} if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": RULE}})
    drawn.set_size(_SIZE)
    sheet.insert_chart(top, left, drawn, {"description": f"Chart: {chart.title}"})
