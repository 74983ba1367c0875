"""What reading gives beside the records."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from maintopt.errors import Place, Problem, Problems
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.introspection import ValueType
from maintopt.tabular.schema.sources import Advice

BAD: object = object()  # stands for a value whose problem has been reported


@dataclass(frozen=True)
class SetAside:
    """A row that could not be read. `values` holds those of its cells that could."""

    table: str
    place: Place
    values: Mapping[str, Any]  # each of its column's type
    problems: tuple[Problem, ...]


@dataclass
class Findings:
    """What reading gives beside the records. Tables go by their path in the file, such as plan.lines."""

    problems: Problems = field(default_factory=Problems)
    inputs: list[Path] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    left_out: dict[str, tuple[Place, ...]] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    units: dict[str, str] = field(default_factory=dict)
    currencies: dict[str, Place] = field(default_factory=dict)
    unread_columns: dict[str, tuple[UnreadColumn, ...]] = field(default_factory=dict)
    clock: dt.timedelta | None = None  # the UTC offset on which all the file's moments are given


class ValueReader(Protocol):
    found: Findings
    advice: Advice

    def value(
        self, node: object, value_type: ValueType, place: Place, style: Style, name: str = ""
    ) -> object: ...
