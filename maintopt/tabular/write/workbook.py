"""A file's records as a workbook for planners to fill in: notes on headers, drop-down lists and units."""

from __future__ import annotations

import datetime as dt
import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from maintopt import progress
from maintopt.errors import InputError, Place
from maintopt.tabular.read.sheets import GUIDE, SETTINGS, SETTINGS_HEADER, paths_of
from maintopt.tabular.read.totals import mentions_total
from maintopt.tabular.schema import spelling
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import Column, ValueType, columns_of
from maintopt.tabular.schema.sources import READING
from maintopt.units import currency_of

_LONGEST_TEXT = 32_767  # what a cell of a workbook holds
_SPARE_ROWS = 2_000  # below a table, that have its drop-down lists too
_PAGE_WIDTH = 140  # characters that still print legibly
_FORMATS = {"text": "@", "file": "@", "share": "0.0##%", "date": "yyyy-mm-dd"}
_HOW_TO_WRITE = {
    "time": "A bare number is hours; 30 min, 3 d, 2 weeks and 1 y are understood too.",
    "rate": "A bare number is per hour; 2 per year is understood too.",
    "share": "From 0% to 100%.",
    "date": "A date, such as 2027-01-04.",
}
# Columns that name a row of another table. Their lists offer, and do not insist.
_OFFERS = {
    "applies_to": ("assets", "type"),
    "asset": ("assets", "id"),
    "cycle": ("tasks", "name"),
    "current_policy": ("policies", "name"),
    "pinned_policy": ("policies", "name"),
    "current_repair": ("repairs", "name"),
    "pinned_repair": ("repairs", "name"),
    "from": ("states", "name"),
    "to": ("states", "name"),
}
_GUIDE = (
    "Each sheet is one table, and the sheet settings holds all else. This sheet is not read.",
    "Dark headers must be filled in. Point at a header to see what it means, and its default.",
    "Columns may be in any order, and those that are not needed may be deleted.",
    "Numbers are in the header's unit, and scale (h) may become scale (days). A cell may say 3 d itself.",
    "List several values in one cell with semicolons between them.",
    "Save the workbook, and give it to maintopt in place of a YAML file.",
)


def workbook_bytes(record: Record) -> bytes:
    """One sheet for each table that has rows, and one for the settings."""
    values, tables = dict(_flattened(record, "")), tables_of(record)
    rows = (row for table in tables.values() for row in table)
    if any(mentions_total(value) for row in rows for value in row.__dict__.values()):
        values[f"{READING}.totals"] = False
    return _Writer(type(record), values).book(tables)


def tables_of(record: Record) -> dict[str, Sequence[Record]]:
    """The tables that have rows, by path."""
    paths = paths_of(type(record))
    return {
        path: rows
        for path, rows in _flattened(record, "")
        if paths[path].value_type.rows and rows and isinstance(rows, tuple)
    }


def blank_workbook(model: type[Record]) -> bytes:
    """With the headers of every table that is not in a section."""
    tables = [
        path
        for path, column in columns_of(model).items()
        if column.value_type.rows and not column.value_type.record
    ]
    return _Writer(model, {"format": 1}).book(dict.fromkeys(tables, ()))


def _flattened(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in spelling.given(record).items():
        column = columns_of(type(record))[key]
        inner = (
            list(_flattened(value, f"{prefix}{key}."))
            if column.value_type.is_section and isinstance(value, Record)
            else []
        )
        # An empty table or section is only written where leaving it out would mean something else.
        if inner or value != column.default or not (column.value_type.rows or column.value_type.is_section):
            yield from inner or [(prefix + key, value)]


def _choices(value_type: ValueType) -> list[str]:
    """A sign such as a comma would break a drop-down list, and has a word beside it."""
    return [str(choice) for choice in value_type.choices if str(choice)[:1].isalnum()]


def _height(texts: Iterable[str], widths: Iterable[int]) -> float:
    """Of a row whose text wraps. Not every spreadsheet works it out."""
    lines = (
        sum(len(textwrap.wrap(line, width - 4)) or 1 for line in text[:2000].split("\n"))
        for text, width in zip(texts, widths, strict=True)
    )
    return min(15 * max(lines) + 3, 400)


def _alignment(value_type: ValueType) -> dict[str, Any]:
    """Headers stand over their cells, and clear of their filter buttons."""
    is_text = value_type.measure in ("text", "file", "flag")
    return {"align": "left", "indent": 1} if is_text else {"align": "right", "indent": 2}


def _note(column: Column) -> str:
    value_type = column.value_type
    parts = [column.description, _HOW_TO_WRITE.get(value_type.measure, "")]
    if not value_type.cell_types and len(choices := _choices(value_type)) > 1:
        parts.append(f"One of {', '.join(choices)}.")
    if column.required:
        parts.append("It must be filled in.")
    elif column.default not in (None, "", (), {}):
        parts.append(f"Empty means {spelling.flow(column.default, value_type)}.")
    return " ".join(filter(None, parts))


class _Writer:
    def __init__(self, model: type[Record], values: dict[str, Any]) -> None:
        import xlsxwriter

        self.paths, self.values, self.stream = paths_of(model), values, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self.stream, {"in_memory": True})
        self.workbook.set_properties({"created": dt.datetime(2000, 1, 1)})  # the same case, the same bytes
        self.currency = values.get("currency", "") if currency_of(values.get("currency", "")) else ""
        self.styles: dict[tuple[Any, ...], Any] = {}
        self.orders: dict[str, list[Column]] = {}  # each table's columns, those in use first
        self.used: dict[str, set[str]] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self.styles:
            self.styles[key] = self.workbook.add_format(properties)
        return self.styles[key]

    def header(self, dark: bool = True, **more: Any) -> Any:
        colours = ("#1F3A5F", "#FFFFFF") if dark else ("#DCE6F1", "#1F3A5F")
        return self.style(bold=True, bg_color=colours[0], font_color=colours[1], valign="vcenter", **more)

    def book(self, tables: dict[str, Sequence[Record]]) -> bytes:
        for path, rows in tables.items():
            model = self.paths[path].value_type.rows
            assert model
            used = {key for row in rows for key in spelling.given(row)}
            columns = columns_of(model).values()
            self.used[path] = used | {column.key for column in columns if column.required}
            self.orders[path] = sorted(columns, key=lambda column: column.key not in self.used[path])
        for path, rows in tables.items():
            self.table(path, rows)
        self.settings(tables)
        self.guide(tables)
        self.workbook.close()
        return self.stream.getvalue()

    def sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet("history_" if name == "history" else name)  # Excel reserves that
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 22)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        return sheet

    def label(self, name: str, value_type: ValueType) -> str:
        unit = {"time": "h", "rate": "1/h"}.get(value_type.measure, "")
        if value_type.cell_type and value_type.measure == "money":
            per = (
                ""
                if not value_type.cell_type.per
                else "per h"
                if value_type.cell_type.per == 1
                else "per year"
            )
            unit = f"{self.currency} {per}".strip()
        return f"{name} ({unit})" if unit else name

    def cell_style(self, value_type: ValueType, value: Any = None, **more: Any) -> Any:
        code = _FORMATS.get(value_type.measure, "General") if value_type.cell_type else "General"
        if isinstance(value, dt.datetime):
            code = "yyyy-mm-dd hh:mm"
        elif value_type.measure == "money" and isinstance(value, float):
            code = "#,##0" if value.is_integer() else "#,##0.00##"
        return self.style(num_format=code, **more)

    def write(
        self, sheet: Any, row: int, position: int, value: Any, value_type: ValueType, **style: Any
    ) -> int:
        """Writes one value, and gives its width in characters."""
        value = spelling.cell(value, value_type)
        look = self.cell_style(value_type, value, **style)
        if isinstance(value, str):
            if len(value) > _LONGEST_TEXT:
                raise InputError(
                    f"This value needs {len(value):,} characters, and a cell of a workbook holds "
                    f"{_LONGEST_TEXT:,}. Keep the file as YAML.",
                    Place(sheet=sheet.name, row=row + 1),
                )
            if value.startswith("<r>") and value.endswith(
                "</r>"
            ):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, position, value[:1], self.style(), value[1:], look)
            else:
                sheet.write_string(row, position, value, look)  # never a formula or a link
        elif isinstance(value, bool):
            sheet.write_boolean(row, position, value, look)
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, position, value, look)
        else:
            sheet.write_number(row, position, value, look)
        return len(str(value))

    def offer(self, sheet: Any, rows: tuple[int, int], position: int, column: Column) -> None:
        from xlsxwriter.utility import xl_col_to_name

        value_type, source, strict = column.value_type, None, False
        table, key = _OFFERS.get(column.key, ("", ""))
        if value_type.choices or value_type.measure == "flag":
            source = _choices(value_type) or ["TRUE", "FALSE"]
            strict = not value_type.cell_types
        elif table in self.orders:
            if key == "type" and key not in self.used[table]:
                key = "id"
            letter = xl_col_to_name([other.key for other in self.orders[table]].index(key))
            source = f"='{table}'!${letter}$2:${letter}${len(self.values.get(table, ())) + 200}"  # type: ignore[assignment]
        if source:
            rule = {"validate": "list", "source": source, "show_error": strict}
            sheet.data_validation(rows[0], position, rows[1], position, rule)

    def table(self, path: str, rows: Sequence[Record]) -> None:
        sheet, columns = self.sheet(path), self.orders[path]
        looks = [_alignment(column.value_type) for column in columns]
        positions = {column.key: position for position, column in enumerate(columns)}
        widths = [len(self.label(column.key, column.value_type)) + 2 for column in columns]
        for number, row in enumerate(rows, 1):
            if number % 5_000 == 0:
                progress.advance(f"Writing {path}", number / len(rows))
            # A row with no value at all would be lost as an empty one.
            values = spelling.given(row) or {c.key: c.default for c in columns if c.default not in (None, "")}
            for key, value in values.items():
                position = positions[key]
                if value != () or columns[position].default != ():
                    width = self.write(
                        sheet, number, position, value, columns[position].value_type, **looks[position]
                    )
                    widths[position] = max(widths[position], width)
        for position, column in enumerate(columns):
            look, label = looks[position], self.label(column.key, column.value_type)
            sheet.set_column(
                position, position, min(widths[position], 50) + 4, self.cell_style(column.value_type, **look)
            )
            sheet.write_string(0, position, label, self.header(column.required, **look))
            note = _note(column)
            sheet.write_comment(0, position, note, {"width": 280, "height": 30 + 17 * (len(note) // 42)})
            self.offer(sheet, (1, min(len(rows) + _SPARE_ROWS, 1_048_575)), position, column)
        sheet.autofilter(0, 0, max(len(rows), 1), len(columns) - 1)
        sheet.repeat_columns(0)
        sheet.fit_to_pages(1 + sum(widths) // _PAGE_WIDTH, 0)

    def settings(self, tables: dict[str, Sequence[Record]]) -> None:
        sheet, row = self.sheet(SETTINGS), 0
        sheet.write_row(0, 0, SETTINGS_HEADER, self.header())
        widths = (36, 40, 90)
        for position, width in enumerate(widths):
            sheet.set_column(position, position, width)
        section = ""
        for path, column in sorted(self.paths.items(), key=lambda entry: "." in entry[0]):
            value_type, value = column.value_type, self.values.get(path)
            is_setting = (
                not (value_type.rows or value_type.is_section) and path.partition(".")[0] not in tables
            )
            if path in tables or (value is None and not is_setting):
                continue
            row += 1
            if section != (section := path.rpartition(".")[0]):
                sheet.write_row(row, 0, (section, "", ""), self.header(dark=False))
                row += 1
            written = "" if value is None else str(spelling.cell(value, value_type))
            sheet.set_row(row, _height(("", written, _note(column)), widths))
            look = {
                "align": "left",
                "valign": "top",
                "text_wrap": True,
                "border": 1,
                "border_color": "#D0D7DE",
            }
            sheet.write_string(
                row, 0, self.label(path, value_type), self.style(bold=value is not None, valign="top")
            )
            if value is None:
                sheet.write_blank(row, 1, None, self.cell_style(value_type, **look))
            else:
                self.write(sheet, row, 1, value, value_type, **look)
            sheet.write_string(
                row,
                2,
                _note(column),
                self.style(font_color="#57606A", text_wrap=True, indent=1, valign="top"),
            )
            self.offer(sheet, (row, row), 1, column)

    def guide(self, tables: dict[str, Sequence[Record]]) -> None:
        sheet, wrapped = self.workbook.add_worksheet(GUIDE), self.style(text_wrap=True, valign="top")
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        widths = (26, 60, 70)
        for position, width in enumerate(widths):
            sheet.set_column(position, position, width)
        sheet.write_string(0, 0, "How to fill in this workbook", self.style(bold=True, font_size=14))
        sheet.write_column(1, 0, _GUIDE)
        row = len(_GUIDE) + 2
        sheet.write_row(row, 0, ("sheet", "what a row is", "columns, if you add the sheet"), self.header())
        for path, column in self.paths.items():
            if (model := column.value_type.rows) and not column.value_type.record:
                row += 1
                about = (model.__doc__ or "").strip().partition("\n")[0]
                keys = "" if path in tables else ", ".join(columns_of(model))
                sheet.write_row(row, 0, (path, about, keys), wrapped)
                sheet.set_row(row, _height((path, about, keys), widths))
