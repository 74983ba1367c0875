"""The JSON Schema of a kind of file, as it is written: 8 h for a time, a path for a table."""

from __future__ import annotations

import datetime as dt

from maintopt.case.file_kinds import FileKind
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import Column, ValueType, columns_of
from maintopt.tabular.schema.sources import READING, Reading, Source

Schema = dict[str, object]
Definitions = dict[type[Record], tuple[str, Schema]]

_EXAMPLES = {"time": ["8 h", "2 weeks"], "share": ["98%"], "rate": ["2 per year"], "date": ["2027-01-04"]}


def file_schema(*formats: FileKind) -> Schema:
    """Of several kinds, a schema that takes any of them."""
    definitions: Definitions = {}
    roots = []
    for each in formats:
        root = _record(each.model, definitions, {READING: _reference(Reading, definitions)})
        roots.append({"title": f"maintopt {each.title}", **root})
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_any_of(roots),
        "$defs": dict(definitions.values()),
    }


def _reference(model: type[Record], definitions: Definitions) -> Schema:
    if model not in definitions:
        name = model.__name__
        while any(name == taken for taken, _ in definitions.values()):  # two kinds of file, one class name
            name += "_"
        definitions[model] = name, {}
        definitions[model][1].update(_record(model, definitions))
    return {"$ref": f"#/$defs/{definitions[model][0]}"}


def _record(model: type[Record], definitions: Definitions, further: Schema | None = None) -> Schema:
    columns = columns_of(model)
    required = [key for key, column in columns.items() if column.required]
    return {
        "description": " ".join((model.__doc__ or "").split()),
        "type": "object",
        "properties": {key: _column(column, definitions) for key, column in columns.items()}
        | (further or {}),
        "required": ["file"] if model is Source else required,
        "additionalProperties": False,
    }


def _column(column: Column, definitions: Definitions) -> Schema:
    forms = _forms(column.value_type, definitions) + [{"type": "null"}] * (not column.required)
    schema: Schema = {"description": column.description} if column.description else {}
    schema |= _any_of(forms)
    if isinstance(column.default, str | int | float) and column.default != "":
        schema["default"] = column.default
    if column.value_type.measure in _EXAMPLES:
        schema["examples"] = _EXAMPLES[column.value_type.measure]
    return schema


def _any_of(forms: list[Schema]) -> Schema:
    return dict(forms[0]) if len(forms) == 1 else {"anyOf": forms}


def _forms(value_type: ValueType, definitions: Definitions) -> list[Schema]:
    if value_type.raw:
        return [{}]
    forms: list[Schema] = [{"enum": list(value_type.choices)}] if value_type.choices else []
    for cell_type in value_type.cell_types:
        forms += _cell(ValueType(cell_types=(cell_type,)))
    if value_type.record:
        forms.append(_reference(value_type.record, definitions))
    if value_type.rows:
        row = [_reference(value_type.rows, definitions)]
        only, *others = columns_of(value_type.rows).values()
        row += [] if others else _forms(only.value_type, definitions)
        files: list[Schema] = [
            {"type": "string", "description": "The path of a table, relative to this file; * is any text."},
            _reference(Source, definitions),
        ]
        forms += [
            {"type": "array", "items": _any_of(row)},
            *files,
            {"type": "array", "items": _any_of(files), "description": "The files of one table."},
        ]
    if value_type.items:
        items = _forms(value_type.items, definitions)
        forms += [{"type": "array", "items": _any_of(items)}, *items]
    if value_type.values:
        values: list[Schema] = [*_forms(value_type.values, definitions), {"type": "null"}]
        forms.append({"type": "object", "additionalProperties": _any_of(values)})
    return forms


def _cell(value_type: ValueType) -> list[Schema]:
    """What a cell type takes is found by trying it, so that the schema cannot drift from the reader."""
    if value_type.measure in ("text", "file", "flag"):
        return [{"type": ["string", "number", "boolean"]}]
    if _takes(value_type, dt.date(2027, 1, 4)):
        return [{"type": ["string", "number"]}]
    number: Schema = {"type": "number" if _takes(value_type, 0.5) else "integer"}
    if not _takes(value_type, -1.0):
        number["minimum" if _takes(value_type, 0.0) else "exclusiveMinimum"] = 0
    if not _takes(value_type, 2.0):
        number["maximum"] = 1
    takes_words = _takes(value_type, "inf") or _takes(value_type, "monthly")
    return [number, {"type": "string"} if takes_words else {"type": "string", "pattern": "[0-9]"}]


def _takes(value_type: ValueType, value: object) -> bool:
    try:
        value_type.cell_types[0].read(value, Style())
    except ValueError:
        return False
    return True
