"""What a schema asks for, in the few forms that reading, saving and the JSON Schema need to know."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator, PlainValidator, WrapValidator

from maintopt.tabular.schema import fields
from maintopt.tabular.schema.cell_types import CellType
from maintopt.tabular.schema.fields import Record

_PLAIN_TYPES = {
    str: fields.Text,
    float: fields.Number,
    int: fields.Count,
    bool: fields.Flag,
    dt.date: fields.Date,
    dt.datetime: fields.DateTime,
}


@dataclass(frozen=True)
class ValueType:
    """Every form that a value may take. A union fills several of these."""

    cell_types: tuple[CellType, ...] = ()
    choices: tuple[object, ...] = ()
    record: type[Record] | None = None
    rows: type[Record] | None = None
    items: ValueType | None = None  # of a list
    values: ValueType | None = None  # of a mapping with free keys
    raw: bool = False  # left to the schema's own validator

    @property
    def is_cell(self) -> bool:
        return bool(self.cell_types or self.choices)

    @property
    def several(self) -> bool:
        """A list that one cell can hold."""
        return self.items is not None and self.items.is_cell

    @property
    def names(self) -> bool:
        return self.items is not None and self.items.measure == "text"

    @property
    def is_section(self) -> bool:
        return self.record is not None and not (self.is_cell or self.items)

    @property
    def takes_brackets(self) -> bool:
        return bool(self.record or self.rows or self.items or self.values or self.raw)

    @property
    def wanted(self) -> str:
        """What to write, for a value of the wrong form."""
        if self.is_cell or self.items:
            return "Write one value or a list." if self.items else "Write one value."
        keys = list(columns_of(self.record))[:2] if self.record else ["name"]
        return f"Write keys with their values, as in {{{', '.join(f'{key}: ...' for key in keys)}}}."

    @property
    def cell_type(self) -> CellType | None:
        """The cell type that a header's unit applies to."""
        return self.cell_types[0] if self.cell_types else self.items.cell_type if self.items else None

    @property
    def is_figure(self) -> bool:
        return self.measure in ("time", "rate", "money", "share", "number", "count", "use")

    @property
    def is_moment(self) -> bool:
        """A date whose time of day counts."""
        return self.measure == "date" and self.cell_type != fields.DAY

    @property
    def measure(self) -> str:
        return self.cell_type.measure if self.cell_type else "text"


@dataclass(frozen=True)
class Column:
    """A field of a record."""

    key: str  # as files spell it
    name: str  # as Python does
    value_type: ValueType
    required: bool
    default: object
    description: str


@cache
def columns_of(model: type[Record]) -> dict[str, Column]:
    model.model_rebuild()
    return {
        field.alias or name: Column(
            key=field.alias or name,
            name=name,
            value_type=_value_type(field.annotation, field.metadata),
            required=field.is_required(),
            default=None if field.is_required() else field.get_default(call_default_factory=True),
            description=field.description or "",
        )
        for name, field in model.model_fields.items()
    }


def _value_type(annotation: object, marks: Sequence[object] = ()) -> ValueType:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _value_type(arguments[0], (*arguments[1:], *marks))
    if any(isinstance(mark, BeforeValidator | PlainValidator | WrapValidator) for mark in marks):
        return ValueType(raw=True)
    if cell_types := [mark for mark in marks if isinstance(mark, CellType)]:
        return ValueType(cell_types=(cell_types[-1],))
    if origin is Literal:
        return ValueType(choices=arguments)
    if origin in (Union, UnionType):
        return _union([_value_type(member) for member in arguments if member is not NoneType])
    if origin is list or (origin is tuple and arguments[1:] == (...,)):
        items = _value_type(arguments[0])
        if items.record and items == ValueType(record=items.record):
            return ValueType(rows=items.record)
        return ValueType(items=items)
    if origin in (dict, Mapping):
        return ValueType(values=_value_type(arguments[1]))
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return ValueType(record=annotation)
    return _value_type(_PLAIN_TYPES[annotation]) if annotation in _PLAIN_TYPES else ValueType(raw=True)


def _union(members: list[ValueType]) -> ValueType:
    whole = ValueType()
    for member in members:
        if member.raw or (member.record and whole.record):
            return ValueType(raw=True)
        whole = replace(
            whole,
            cell_types=whole.cell_types + member.cell_types,
            choices=whole.choices + member.choices,
            record=whole.record or member.record,
            rows=whole.rows or member.rows,
            items=whole.items or member.items,
            values=whole.values or member.values,
        )
    return whole
