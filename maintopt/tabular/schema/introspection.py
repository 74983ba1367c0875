"""What a schema asks for, in the few shapes that reading, saving and the JSON Schema need to know."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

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
class Shape:
    """Every form that a value may take. A union fills several of these."""

    kinds: tuple[CellType, ...] = ()
    choices: tuple[Any, ...] = ()
    record: type[Record] | None = None
    rows: type[Record] | None = None
    items: Shape | None = None  # of a list
    values: Shape | None = None  # of a mapping with free keys
    raw: bool = False  # left to the schema's own validator

    @property
    def is_cell(self) -> bool:
        return bool(self.kinds or self.choices)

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
    def kind(self) -> CellType | None:
        """The kind that a header's unit applies to."""
        return self.kinds[0] if self.kinds else self.items.kind if self.items else None

    @property
    def is_figure(self) -> bool:
        return self.measure in ("time", "rate", "money", "share", "number", "count", "use")

    @property
    def is_moment(self) -> bool:
        """A date whose time of day counts."""
        return self.measure == "date" and self.kind != fields.DAY

    @property
    def measure(self) -> str:
        return self.kind.measure if self.kind else "text"


@dataclass(frozen=True)
class Column:
    """A field of a record."""

    key: str  # as files spell it
    name: str  # as Python does
    shape: Shape
    required: bool
    default: Any
    description: str


@cache
def columns_of(model: type[Record]) -> dict[str, Column]:
    model.model_rebuild()
    return {
        field.alias or name: Column(
            key=field.alias or name,
            name=name,
            shape=_shape(field.annotation, field.metadata),
            required=field.is_required(),
            default=None if field.is_required() else field.get_default(call_default_factory=True),
            description=field.description or "",
        )
        for name, field in model.model_fields.items()
    }


def _shape(annotation: Any, marks: Sequence[Any] = ()) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0], (*arguments[1:], *marks))
    if any(isinstance(mark, BeforeValidator | PlainValidator | WrapValidator) for mark in marks):
        return Shape(raw=True)
    if kinds := [mark for mark in marks if isinstance(mark, CellType)]:
        return Shape(kinds=(kinds[-1],))
    if origin is Literal:
        return Shape(choices=arguments)
    if origin in (Union, UnionType):
        return _union([_shape(member) for member in arguments if member is not NoneType])
    if origin is list or (origin is tuple and arguments[1:] == (...,)):
        items = _shape(arguments[0])
        if items.record and items == Shape(record=items.record):
            return Shape(rows=items.record)
        return Shape(items=items)
    if origin in (dict, Mapping):
        return Shape(values=_shape(arguments[1]))
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return Shape(record=annotation)
    return _shape(_PLAIN_TYPES[annotation]) if annotation in _PLAIN_TYPES else Shape(raw=True)


def _union(members: list[Shape]) -> Shape:
    whole = Shape()
    for member in members:
        if member.raw or (member.record and whole.record):
            return Shape(raw=True)
        whole = replace(
            whole,
            kinds=whole.kinds + member.kinds,
            choices=whole.choices + member.choices,
            record=whole.record or member.record,
            rows=whole.rows or member.rows,
            items=whole.items or member.items,
            values=whole.values or member.values,
        )
    return whole
