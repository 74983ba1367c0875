"""What schemas are made of: the record, and the types of its fields."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from maintopt.errors import Place
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import CellType
from maintopt.tabular.schema.frequencies import Frequency, frequency, frequency_or_zero
from maintopt.units import HOURS_PER_YEAR, decimal_mark


class Origin(Protocol):
    """Knows where the values of some records were written."""

    def place(self, index: int, key: str) -> Place: ...


class Record(BaseModel):
    """A row of a table, or a section of settings."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    # A slot and not a private attribute: where a record was written has no part in its equality.
    __slots__ = ("_origin",)

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # field: other headers for it, the best first
    lenient: ClassVar[bool] = False  # a row that cannot be read is set aside, and is no error
    kept_tables: ClassVar[tuple[str, ...]] = ()  # of a file: held as typed, to be written back with more
    when_repeated: ClassVar[Mapping[str, object]] = {}  # the values of a row that a source has to number
    # Text for people, which changes no figure. A table that has such columns keeps the user's own too.
    descriptive: ClassVar[frozenset[str]] = frozenset()

    def place(self, column: str = "") -> Place:
        """Where this record, or its value of `column`, was written."""
        field = type(self).model_fields.get(column)
        key = (field and field.alias) or column
        origin = origin_of(self)
        return origin[0].place(origin[1], key) if origin else Place(key=key)

    def __copy__(self) -> Self:
        return located(super().__copy__(), origin_of(self))

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return located(super().__deepcopy__(memo), origin_of(self))

    def __getstate__(self) -> dict[str, object]:
        return {**super().__getstate__(), "origin": origin_of(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        located(self, state["origin"])


R = TypeVar("R", bound=Record)
T = TypeVar("T")


def origin_of(record: Record) -> tuple[Origin, int] | None:
    origin: tuple[Origin, int] | None = getattr(record, "_origin", None)  # a record made in Python has none
    return origin


def located(record: R, origin: tuple[Origin, int] | None) -> R:
    object.__setattr__(record, "_origin", origin)
    return record


@dataclass(frozen=True)
class Several:
    """Marks a tuple that may be written as one value, or as one cell that lists several."""

    names: bool = False

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self._listed, handler(source))

    def _listed(self, value: object) -> object:
        if isinstance(value, str):
            return split_cell(value, names=self.names)
        return value if hasattr(value, "__iter__") and not isinstance(value, Record | dict) else (value,)


def split_cell(cell: str, *, names: bool) -> list[str]:
    """The items of a cell. Semicolons and line breaks part them; failing those, commas do.

    Between numbers a comma parts only with a space after it, or where the cell can be no single number.
    """
    if ";" in cell or "\n" in cell:
        items = cell.replace("\n", ";").split(";")
    elif names:
        items = cell.split(",")
    elif ", " in cell:
        items = cell.split(", ")
    else:
        several = cell.count(",") > 1 and not decimal_mark(cell)
        items = cell.split(",") if several else [cell]
    return [item.strip() for item in items if item.strip()]


DAY = CellType("date", cell_types.date)
AGE = CellType("time", cell_types.or_usage(cell_types.time), metered=True)
LIFE_AGE = replace(AGE, long=True)

Text = Annotated[str, CellType("text", cell_types.text)]
FilePath = Annotated[str, CellType("file", cell_types.text)]  # relative to the file that names it
Number = Annotated[float, CellType("number", cell_types.number)]
Positive = Annotated[float, CellType("number", cell_types.positive)]
NonNegative = Annotated[float, CellType("number", cell_types.non_negative)]
Count = Annotated[int, CellType("count", cell_types.count)]
Share = Annotated[float, CellType("share", cell_types.share)]
YearlyShare = Annotated[float, CellType("share", cell_types.yearly_share)]
Money = Annotated[float, CellType("money", cell_types.money)]
SignedMoney = Annotated[float, CellType("money", cell_types.signed_money)]
HourlyMoney = Annotated[float, cell_types.money_per(1.0)]
YearlyMoney = Annotated[float, cell_types.money_per(HOURS_PER_YEAR)]
Seconds = Annotated[float, CellType("seconds", cell_types.seconds)]
Time = Annotated[float, CellType("time", cell_types.time)]
PositiveTime = Annotated[float, CellType("time", cell_types.positive_time)]
Interval = Annotated[Frequency, CellType("time", frequency)]
# These may hold a `Usage`, which whoever reads them must convert: see case/register/usage.py.
Age = Annotated[float, AGE]
LifeAge = Annotated[float, LIFE_AGE]
Lifespan = Annotated[float, replace(LIFE_AGE, read=cell_types.or_usage(cell_types.positive_time))]
AssetInterval = Annotated[Frequency, replace(LIFE_AGE, read=cell_types.or_usage(frequency))]
AssetIntervalOrZero = Annotated[Frequency, replace(AGE, read=cell_types.or_usage(frequency_or_zero))]
YearlyUse = Annotated[float, CellType("use", cell_types.yearly_use, metered=True)]
Rate = Annotated[float, CellType("rate", cell_types.rate)]
Date = Annotated[dt.date, DAY]
DateTime = Annotated[dt.datetime, CellType("date", cell_types.moment)]
Flag = Annotated[bool, CellType("flag", cell_types.flag)]
Event = Annotated[bool, CellType("flag", cell_types.event)]
Names = Annotated[tuple[Text, ...], Several(names=True)]
OneOrMany = Annotated[tuple[T, ...], Several()]
Rows = tuple[R, ...]  # any tuple of records may be written inline, as a path or as a source
