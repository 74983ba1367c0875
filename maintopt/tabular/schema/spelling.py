"""Writes values so that reading them gives the same values again."""

from __future__ import annotations

import datetime as dt
import json
import math
import re
from collections.abc import Mapping, Sequence

from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.frequencies import FirstOf, Frequency
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.units import HOURS_PER_YEAR, Usage, parse_time

_PLAIN_TEXT = re.compile(r"[^\W\d_](?:[\w ./()+-]*[\w./()+-])?|[0-9.]+ [a-z]+")
_NOT_TEXT = frozenset({"true", "false", "yes", "no", "on", "off", "y", "n", "null"})  # to some YAML readers
_UNPRINTABLE = re.compile("[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]")


def given(record: Record) -> dict[str, object]:
    """The values that were written, by key, and any other that differs from its default."""
    written, values = record.model_fields_set, record.__dict__
    return {
        key: value
        for key, column in columns_of(type(record)).items()
        if (value := values[column.name]) not in (None, "")
        and not (isinstance(value, float) and math.isnan(value))  # a cell that could not be read
        and (column.name in written or value != column.default)
    }


def number(value: float) -> str:
    """Every digit, and never three decimals that could be taken for thousands."""
    text = repr(float(value)).removesuffix(".0")
    if "e" in text and "." not in text:
        text = text.replace("e", ".0e")  # YAML 1.1 takes 1e-05 for text
    return text + "0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text


def figure(value: float, measure: str) -> str:
    """A number with the unit that a person would give it."""
    if isinstance(value, Frequency):
        return value.text
    if isinstance(value, Usage):
        return f"{number(value)} {value.unit}".strip()
    if measure != "time" or value == float("inf"):
        return number(value)
    if value >= 2 * HOURS_PER_YEAR and value % HOURS_PER_YEAR == 0 and value < 1e15:
        return f"{number(value / HOURS_PER_YEAR)} y"
    minutes = f"{number(round(value * 60))} min"
    if len(number(value)) > 8 and value < 1000 and parse_time(minutes) == value:
        return minutes
    return f"{number(value)} h"


def quoted(text: str) -> str:
    if _PLAIN_TEXT.fullmatch(text) and text.casefold() not in _NOT_TEXT:
        return text
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))


def flow(value: object, value_type: ValueType) -> str:
    """Any value as one line of YAML."""
    if isinstance(value, Record):
        columns = columns_of(type(value))
        pairs = (f"{key}: {flow(item, columns[key].value_type)}" for key, item in given(value).items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, Mapping):
        pairs = (
            f"{quoted(str(key))}: {flow(item, value_type.values or ValueType())}"
            for key, item in value.items()
        )
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        items = [flow(item, value_type.items or ValueType()) for item in value]
        return items[0] if _is_single(value, value_type) else f"[{', '.join(items)}]"
    return quoted(value) if isinstance(value, str) else _scalar(value, value_type)


def _is_single(items: Sequence[object], value_type: ValueType) -> bool:
    return len(items) == 1 and value_type.several and not value_type.names and not isinstance(items[0], str)


def _scalar(value: object, value_type: ValueType) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, Frequency) and value.word:
        return quoted(value.word)
    if isinstance(value, float):
        return figure(value, value_type.measure)
    return f'"{value}"' if isinstance(value, dt.datetime) else str(value)


def cell(value: object, value_type: ValueType) -> object:
    """Any value as one cell of a workbook: a number, date or flag where that loses nothing, else text."""
    if isinstance(value, list | tuple) and value and value_type.several:
        if _is_single(value, value_type):
            return cell(value[0], value_type.items or value_type)
        items = [
            item if isinstance(item, str) else _scalar(item, value_type.items or value_type) for item in value
        ]
        if not any(re.search(r'[,;\n\[\]{}"]', item) for item in items):
            return (", " if value_type.names else "; ").join(items)
    if isinstance(value, Record | Mapping | list | tuple):
        return flow(value, value_type)
    if isinstance(value, FirstOf) or (isinstance(value, Frequency) and value.calendar):
        return value.text
    if isinstance(value, Usage):
        return figure(value, value_type.measure)
    if isinstance(value, float) and not (abs(value) < 1e300 and float(f"{value:.16g}") == value):
        return figure(value, value_type.measure)  # a workbook is written with 16 digits
    if isinstance(value, dt.date) and (
        value.year < 1901 or (isinstance(value, dt.datetime) and value.microsecond)
    ):
        return str(value)
    # A workbook gives midnight back as a day, which an inclusive end reads otherwise.
    if isinstance(value, dt.datetime) and value.time() == dt.time() and value_type.cell_type:
        return value if value_type.cell_type.read(value.date(), Style()) == value else str(value)
    return value
