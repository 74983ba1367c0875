"""A file's records as YAML or as a workbook. Loading either gives the same records."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from maintopt.tabular.schema import spelling
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.tabular.write.workbook import blank_workbook, workbook_bytes

__all__ = ["blank_workbook", "moved", "workbook_bytes", "yaml_bytes"]

T = TypeVar("T")


def yaml_bytes(record: Record) -> bytes:
    """With every table inline, a row to a line."""
    return "".join(f"{line}\n" for line in _lines(record, "")).encode()


def _lines(record: Record, indent: str) -> Iterator[str]:
    columns, after_block = columns_of(type(record)), False
    for key, value in spelling.given(record).items():
        value_type = columns[key].value_type
        block = list(_block(value, value_type, indent + "  "))
        if not indent and (block or after_block):
            yield ""
        after_block = bool(block)
        yield f"{indent}{key}:" if block else f"{indent}{key}: {spelling.flow(value, value_type)}"
        yield from block


def _block(value: Any, value_type: ValueType, indent: str) -> Iterator[str]:
    if isinstance(value, Record):
        yield from _lines(value, indent)
    elif value_type.rows:
        yield from (f"{indent}- {spelling.flow(row, ValueType())}" for row in value)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield f"{indent}{spelling.quoted(key)}: {spelling.flow(item, value_type.values or ValueType())}"


def moved(value: T, old: Path, new: Path) -> T:
    """With the files that it names, relative to the folder `old`, named from the folder `new`."""
    if isinstance(value, tuple):
        return tuple(moved(item, old, new) for item in value)  # type: ignore[return-value]
    if not isinstance(value, Record) or old.resolve() == new.resolve():
        return value
    changes = {}
    for column in columns_of(type(value)).values():
        item = getattr(value, column.name)
        if item and column.value_type.measure == "file" and not Path(item).is_absolute():
            target = old.resolve() / item.replace("\\", "/")
            same_drive = target.drive == new.resolve().drive
            changes[column.name] = Path(
                os.path.relpath(target, new.resolve()) if same_drive else target
            ).as_posix()
        elif (
            item
            and (column.value_type.rows or column.value_type.record)
            and (other := moved(item, old, new)) != item
        ):
            changes[column.name] = other
    return value.model_copy(update=changes) if changes else value
