"""The case as it was read, as the last sheets of a result's workbook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from maintopt.case.register.file import Case
from maintopt.report.page import LONG_LOG, Cell, Column, Kind, Later, Table
from maintopt.tabular.schema import spelling
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import ValueType, columns_of

_KINDS: dict[str, Kind] = {
    kind: kind for kind in ("number", "count", "share", "money", "time", "date", "flag")
}
_SETTINGS = (Column("Setting"), Column("Value"), Column("Meaning"))


def input_sheets(case: Case) -> Later:
    def build() -> list[Table]:
        settings: list[list[Cell]] = []
        tables = list(_tables(case.file, "", settings))
        note = "The settings in force. The sheets after it hold the case's tables, as they were read."
        return [Table("Input settings", _SETTINGS, settings, note=note, only="workbook"), *tables]

    return Later(build, for_files=True)


def _tables(section: Record, prefix: str, settings: list[list[Cell]]) -> Iterator[Table]:
    """The section's tables. Its other values are added to `settings`."""
    given = spelling.given(section)
    for key, column in columns_of(type(section)).items():
        value = getattr(section, column.name)
        if key == "orders" and len(value) > LONG_LOG:
            settings.append([prefix + key, f"{len(value):,} rows", "Too many to copy here: see your export."])
        elif isinstance(value, tuple) and value and isinstance(value[0], Record):
            yield _table(f"Input {key.replace('_', ' ')}", value)
        elif isinstance(value, Record):
            yield from _tables(value, f"{prefix}{key}.", settings)
        elif key != "format" and value not in (None, "", ()) and (key in given or prefix == "plan."):
            settings.append([prefix + key, _setting(value, column.value_type), column.description])


def _setting(value: object, value_type: ValueType) -> Cell:
    if isinstance(value, tuple) and value_type.several:
        items = [_setting(item, value_type.items or value_type) for item in value]
        return items[0] if len(items) == 1 else "; ".join(str(item).removesuffix(".0") for item in items)
    if isinstance(value, float) and value_type.measure in ("time", "share"):
        return spelling.figure(value, "time") if value_type.measure == "time" else f"{100 * value:.12g}%"
    return value.isoformat() if isinstance(value, date) else _cell(value, value_type)


def _table(title: str, records: Sequence[Record]) -> Table:
    """Without the columns that hold nothing but their default."""
    columns, cells = [], []
    for key, column in columns_of(type(records[0])).items():
        values = [getattr(record, column.name) for record in records]
        if column.required or any(value != column.default for value in values):
            kind = _KINDS.get(column.value_type.measure, "text")
            columns.append(Column(key.replace("_", " ").capitalize(), kind))
            cells.append([_cell(value, column.value_type) for value in values])
    return Table(title, columns, list(zip(*cells, strict=True)), only="workbook")


def _cell(value: object, value_type: ValueType) -> Cell:
    if value is None or isinstance(value, str | int | float | date):
        return value
    if isinstance(value, tuple) and value_type.names:
        return ", ".join(value)
    return spelling.flow(value, value_type)
