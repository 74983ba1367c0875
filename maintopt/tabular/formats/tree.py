"""A file as mappings, lists and cells that remember where they were written."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from maintopt.errors import Place


class Map(dict[str, Any]):
    """`marks` holds, for each key, its line in a text file or its whole place in a workbook."""

    __slots__ = ("marks",)

    def __init__(self) -> None:
        self.marks: dict[str, int | Place] = {}


class Settings(Map):
    """A section from a settings sheet, where a key may have a unit beside it."""

    def __init__(self) -> None:
        super().__init__()
        self.units: dict[str, str] = {}


class Seq(list[Any]):
    __slots__ = ("marks",)

    def __init__(self) -> None:
        self.marks: dict[int, int | Place] = {}


def within(place: Place, node: Any, key: str | int) -> Place:
    """The place of `node[key]`, where `node` is at `place`."""
    mark = getattr(node, "marks", {}).get(key)
    if isinstance(mark, Place):
        return mark
    if place.sheet and not place.row:
        return replace(place, key=f"{place.key}.{key}".lstrip("."))
    if place.row:  # a list or mapping within one cell
        return place
    path = f"{place.key}[{key + 1}]" if isinstance(key, int) else f"{place.key}.{key}" if place.key else key
    return replace(place, line=mark or place.line, key=path)


@dataclass(frozen=True)
class SectionOrigin:
    """Where one mapping's values are."""

    start: Place
    node: Any

    def place(self, index: int, key: str) -> Place:
        return within(self.start, self.node, key) if key else self.start


@dataclass(frozen=True)
class ListOrigin:
    """Where the values of inline rows are."""

    start: Place
    rows: Any

    def place(self, index: int, key: str) -> Place:
        return SectionOrigin(within(self.start, self.rows, index), self.rows[index]).place(0, key)


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
