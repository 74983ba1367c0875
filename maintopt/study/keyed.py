"""A result's JSON is made from its typed attributes, so that the two cannot differ."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date
from functools import cache
from typing import Any, ClassVar, Generic, TypeVar, cast

T = TypeVar("T")
Json = dict[str, Any]


class Keyed:
    """An object of the JSON that has other attributes too. A plain dataclass gives all its fields.

    `KEYS` names the attributes, in order. With a "?" after it, one that is empty is null; with a "!", one
    that is None is left out. A key that Python reserves, such as from, has an underscore after it.
    """

    KEYS: ClassVar[str] = ""

    def to_dict(self) -> Json:
        return keys_of(self, self.KEYS)


class Via(Generic[T]):
    """An attribute that a part holds, as in `spend = Via[float]("totals.spend")`. None without the part."""

    def __init__(self, path: str) -> None:
        self.path = path.split(".")

    def __get__(self, owner: object, _: type | None = None) -> T:
        if owner is None:
            return cast(T, self)
        for name in self.path:
            owner = None if owner is None else getattr(owner, name)
        return cast(T, owner)


def keys_of(owner: object, keys: str) -> Json:
    made = {}
    for key, name, mark in _parsed(keys):
        value = getattr(owner, name)
        kind = type(value)
        if mark != "?" and (kind is str or kind is int or (kind is float and math.isfinite(value))):
            made[key] = value  # most are, and a call for each would be half of the time
        elif value is not None or mark != "!":
            made[key] = None if mark == "?" and not value else as_json(value)
    return made


def as_json(value: object) -> Any:
    """Plain Python values, with None for NaN or infinity."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, dict | Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, Keyed):
        return value.to_dict()
    if is_dataclass(value):
        return keys_of(value, _fields(value.__class__))
    if isinstance(value, str):  # a status
        return str(value)
    if isinstance(value, Sequence):
        return [as_json(item) for item in value]
    if isinstance(value, date):
        from maintopt.schedule.horizon import written  # it needs numpy, for which --help must not wait

        return written(value)
    return as_json(value.tolist())  # type: ignore[attr-defined]  # numpy's


@cache
def _parsed(keys: str) -> list[tuple[str, str, str]]:
    return [(word.rstrip("?!_"), word.rstrip("?!"), word[-1]) for word in keys.split()]


@cache
def _fields(kind: type) -> str:
    return " ".join(field.name for field in fields(kind))
