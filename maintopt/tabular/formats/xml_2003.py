"""The sheets of an "XML Spreadsheet 2003", which SAP and other programs save under the name xls."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from typing import TYPE_CHECKING

from maintopt.tabular.formats.grids import Merged
from maintopt.tabular.formats.number_formats import NumberFormat, Value, number_format
from maintopt.tabular.formats.packages import attributes, local_name
from maintopt.tabular.formats.tabs import ERROR, UNCALCULATED, Row, Tab, span
from maintopt.tabular.formats.xlsx import iso_moment

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

TAGS = ("Style", "Column", "Row", "Worksheet")

_NAMED_FORMATS = {
    "Percent": "0.00%",
    "Fixed": "0.00",
    "Standard": "0.00",
    "Scientific": "0.00E+00",
    "Euro Currency": "0.00 [$€]",
    "General Date": "y-m-d h:mm",
    **dict.fromkeys(("Short Date", "Medium Date", "Long Date"), "y-m-d"),
    **dict.fromkeys(("Short Time", "Medium Time", "Long Time"), "h:mm"),
    **dict.fromkeys(("General Number", "Currency", "Yes/No", "True/False", "On/Off"), ""),
}


def xml_2003_tabs(elements: Iterable[Element], file: str) -> list[Tab]:
    """`elements` are those named in `TAGS`."""
    codes: dict[str, str] = {}
    tabs, sheet = [], _Sheet(codes)
    for element in elements:
        kind, about = local_name(element), attributes(element)
        if kind == "Style":
            own = element.find("{*}NumberFormat")
            inherited = codes.get(about.get("Parent", "Default"), "")
            code = inherited if own is None else attributes(own).get("Format", "")
            codes[about.get("ID", "")] = _NAMED_FORMATS.get(code, code)
        elif kind == "Worksheet":
            hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            tabs.append(Tab(about.get("Name", ""), file, sheet.content.copy, hidden))
            sheet = _Sheet(codes)
        elif local_name(element.getparent()) == "Table":  # page breaks have rows and columns too
            if kind == "Row":
                sheet.add_row(element, about)
            else:
                first = int(about.get("Index", sheet.columns[-1][0].stop + 1)) - 1
                sheet.columns.append(
                    (range(first, first + int(about.get("Span", 0)) + 1), about.get("StyleID"))
                )
    return tabs


class _Sheet:
    def __init__(self, codes: dict[str, str]) -> None:
        self.codes, self.height = codes, 0
        self.content: list[Row | Merged] = []
        self.columns: list[tuple[range, str | None]] = [(range(0), None)]
        self.column_styles: dict[int, str | None] = {}

    def add_row(self, element: Element, about: dict[str, str]) -> None:
        index, column = int(about.get("Index", self.height + 1)) - 1, 0
        of_table = attributes(element.getparent()).get("StyleID", "Default")
        row: dict[int, Value] = {}
        for cell in element.iterchildren("{*}Cell"):
            own = attributes(cell)
            column = int(own.get("Index", column + 1)) - 1
            height, width = int(own.get("MergeDown", 0)) + 1, int(own.get("MergeAcross", 0)) + 1
            if column not in self.column_styles:
                self.column_styles[column] = next(
                    (style for run, style in self.columns if column in run), None
                )
            style = own.get("StyleID") or about.get("StyleID") or self.column_styles[column] or of_table
            data = next(cell.iterchildren("{*}Data"), None)
            if data is None:
                value: Value = UNCALCULATED if "Formula" in own else ""
            else:
                value = _value(data, number_format(self.codes.get(style, "")))
            if value != "":
                row[column] = value
            if height > 1 or width > 1:
                self.content.append(span(index, column, height, width))
            column += width
        self.content.append((index, row))
        self.height = index + 1 + int(about.get("Span", 0))


def _value(data: Element, look: NumberFormat) -> Value:
    kind = attributes(data).get("Type")
    text = ("".join(data.itertext()) if len(data) else data.text or "").strip()
    if kind == "Error":
        return text if text.startswith("#") else ERROR
    if kind == "Boolean" and text:
        return text.lower() in ("1", "true")
    try:
        if kind == "Number":
            return look.number(float(text))
        if kind == "DateTime" and text < "1910":  # a time, counted from the day before the calendar's first
            start = dt.datetime(1899, 12, 31 if "1899-12-31" <= text < "1900-03" else 30)
            days = (dt.datetime.fromisoformat(text) - start) / dt.timedelta(days=1)
            return (number_format("h:mm") if look.is_plain else look).number(days)
    except ValueError:  # exports mark 1.234,56 as a number too
        return text
    return iso_moment(text) if kind == "DateTime" else look.text(text)
