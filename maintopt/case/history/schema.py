"""Failure history as users write it: a table of lives, or a log of work orders."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import CellType, Style
from maintopt.tabular.schema.fields import (
    LIFE_AGE,
    Age,
    Count,
    Date,
    DateTime,
    Event,
    Flag,
    HourlyMoney,
    LifeAge,
    Names,
    NonNegative,
    Positive,
    PositiveTime,
    Record,
    Rows,
    SignedMoney,
    Text,
    Time,
)
from maintopt.units import Ambiguous

BadRows = Literal["refuse", "set_aside"]
BAD_ROWS = "What becomes of a row that cannot be read or ends before it starts."

_UNITS_AS_HEADERS = (
    "hours",
    "days",
    "weeks",
    "months",
    "years",
    "cycles",
    "kilocycles",
    "km",
    "miles",
    "mileage",
)

_TIME = "The age at the failure, or when the asset was last seen working."
_ENTRY = "The age at which observation began (left truncation)."
_LOWER = "In place of time: the last age at which it was known to work."
_UPPER = "In place of time: the age by which it had failed. Empty if it has not."


def _or_open(kind: CellType) -> CellType:
    """An upper age may be written as infinite, which means that the asset has not failed."""

    def read(value: object, style: Style) -> float:
        is_open = str(value).strip().casefold().lstrip("+.") in ("inf", "infinity", "∞")
        return float("inf") if is_open else kind.read(value, style)

    return replace(kind, read=read)


def _labour(value: object, style: Style) -> float:
    """NaN if it cannot be read. No life depends on it, so such a cell is warned of and refuses no log."""
    try:
        return cell_types.time(value, style)
    except Ambiguous:
        raise
    except ValueError:
        return math.nan


def _last_day(value: object, style: Style) -> dt.date:
    """A day, which counts whole; or, with a time of day, that moment. A midnight ends the day before it."""
    moment = cell_types.moment(value, style)
    if moment.time() != dt.time():
        return moment
    timed = isinstance(value, str) and ":" in value and moment > dt.datetime.min
    return moment.date() - dt.timedelta(days=timed)


def _first_day(value: object, style: Style) -> dt.date:
    moment = cell_types.moment(value, style)
    return moment.date() if moment.time() == dt.time() else moment


Since = Annotated[dt.datetime | dt.date, CellType("date", _first_day)]
Until = Annotated[dt.datetime | dt.date, CellType("date", _last_day)]


def check_window(since: dt.date | None, until: dt.date | None) -> None:
    def moment(day: dt.date, time: dt.time) -> dt.datetime:
        return day if isinstance(day, dt.datetime) else dt.datetime.combine(day, time)

    if until and (until.year >= 2900 or (until.year, until.month, until.day) == (2099, 12, 31)):
        raise ValueError(
            f"until, {until}, is a placeholder, and every asset would count as running until then. Give the "
            "day of the export, or take it out."
        )
    if since and until and moment(until, dt.time.max) <= moment(since, dt.time.min):
        raise ValueError(f"until, {until}, is before since, {since}. Swap them.")


class Life(Record):
    """A life, or several alike, in the table's own unit: hours, years, kilometres, cycles."""

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "time": ("time to failure", "ttf", "life", "lifetime", "age", *_UNITS_AS_HEADERS),
        "event": ("status", "failed", "failure"),
        "censored": ("suspended",),
        "count": ("quantity", "qty", "frequency"),
        "group": ("type", "applies to"),
        "id": ("asset", "unit", "system"),
        "mode": ("failure mode",),
    }

    time: NonNegative | None = Field(default=None, description=_TIME)
    event: Event | None = Field(
        default=None, description="1 for a failure (the default), 0 for a suspension."
    )
    censored: Flag | None = Field(
        default=None, description="In place of event, and its opposite: 1 for a suspension."
    )
    entry: NonNegative = Field(default=0.0, description=_ENTRY)
    lower: NonNegative | None = Field(default=None, description=_LOWER)
    upper: Annotated[float, _or_open(CellType("number", cell_types.non_negative))] | None = Field(
        default=None, description=_UPPER
    )
    count: Count = Field(default=1, description="How many lives the row stands for.")
    group: Text | None = Field(
        default=None, description="Each group gets its own fit. In a case, an asset type."
    )
    id: Text | None = Field(default=None, description="The asset.")
    mode: Text | None = Field(
        default=None, description="The failure mode that ended the life. Each mode gets its own fit."
    )


class TimedLife(Life):
    """A life, or several alike, in running time, distance or cycles."""

    time: LifeAge | None = Field(default=None, description=_TIME)
    entry: Age = Field(default=0.0, description=_ENTRY)
    lower: Age | None = Field(default=None, description=_LOWER)
    upper: Annotated[float, _or_open(LIFE_AGE)] | None = Field(default=None, description=_UPPER)


class Order(Record):
    """A work order. It needs a start or an end."""

    lenient: ClassVar[bool] = True
    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {"mode": ("failure mode",)}

    asset: Text = Field(description="The asset's id.")
    type: Text | None = Field(default=None, description="Assets of one type are fitted together.")
    order: Text | None = Field(default=None, description="The work order's number.")
    start: DateTime | None = Field(default=None, description="When the asset stopped.")
    end: DateTime | None = Field(default=None, description="When it ran again.")
    duration: Time | None = Field(default=None, description="How long it was down. This outranks the dates.")
    labour_hours: Annotated[float, CellType("time", _labour)] | None = Field(
        default=None, description="The hours that were worked on it."
    )
    cost: SignedMoney | None = Field(default=None, description="What the work cost; a credit is negative.")
    kind: Text = Field(
        default="", description="The work order's type or code, for failures and renewals to match."
    )
    text: Text = Field(default="", description="Its description, which failures and renewals match too.")
    mode: Names = Field(default=(), description="The failure modes that failed, or that the work renews.")
    status: Text = Field(default="", description="Open or cancelled work sets no last date.")


class Reading(Record):
    """What an asset's meter showed."""

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {"reading": ("meter reading", "meter", "counter")}

    asset: Text = Field(description="The asset's id.")
    date: DateTime = Field(description="When it was read.")
    reading: Age | None = Field(default=None, description="Running hours, or distance or cycles with a unit.")


class InService(Record):
    """What the log does not say about an asset. It may name an asset that has no work orders."""

    asset: Text = Field(description="The asset's id.")
    type: Text | None = Field(default=None, description="Assets of one type are fitted together.")
    as_new: Date | None = Field(
        default=None, description="The day it was installed, or last renewed before the log."
    )
    since: Date | None = Field(default=None, description="The first day that the log covers it, if later.")
    retired: Date | None = Field(default=None, description="Its last day in service.")


class HistorySection(Record):
    """Lives, or work orders with the rules that turn them into lives."""

    lives: Rows[TimedLife] = Field(default=(), description="Lives by asset or type.")
    recurrent: Flag | None = Field(
        default=None, description="In lives, time is each asset's age at each failure."
    )
    orders: Rows[Order] = Field(default=(), description="Work orders, in any order.")
    readings: Rows[Reading] = Field(default=(), description="Meter readings, which give the use a year.")
    failures: Names = Field(
        default=(), description="The kinds or texts of work orders that are failures; * is any text."
    )
    follow_ups: Names = Field(
        default=(), description="The kinds or texts of repairs after an inspection: failures caught in time."
    )
    preventive: Names = Field(default=(), description="The kinds of work orders that are PMs.")
    renewals: Names = Field(
        default=(), description="The kinds or texts of work orders that leave the asset as new."
    )
    also_renews: dict[Text, Names] = Field(
        default={}, description="A kind, text or mode of work orders: the other modes that they renew, or *."
    )
    standby: Names = Field(
        default=(),
        description="The kinds or texts of rows during which the asset stands idle, and does not age.",
    )
    since: Since | None = Field(
        default=None, description="The first day that the log covers; else its first row."
    )
    until: Until | None = Field(
        default=None, description="The last day that the log covers; else its last row."
    )
    as_new: Date | None = Field(
        default=None, description="The day all assets were new, unless in_service differs."
    )
    in_service: Rows[InService] = Field(default=(), description="Each asset's type and dates of service.")
    merge_within: Time = Field(
        default=0.0, description="Work orders no further apart than this are one stoppage."
    )
    hours_per_year: PositiveTime | None = Field(
        default=None, le=8784, description="Hours a year in use; else the register's, or 8760."
    )
    labour_rate: HourlyMoney | None = Field(
        default=None, description="What an hour of labour costs, for work whose cost the log does not give."
    )
    bad_rows: BadRows = Field(default="refuse", description=BAD_ROWS)
    law: Literal["weibull", "exponential", "lognormal", "gamma", "normal"] | None = Field(
        default=None, description="The failure distribution to fit. A plan takes weibull if this is empty."
    )
    shape: Positive | None = Field(
        default=None, description="A shape known from experience; only the scale is fitted."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.lives and self.orders:
            raise ValueError("Both lives and orders are given, which could count a failure twice. Keep one.")
        check_window(self.since, self.until)
        return self


History = HistorySection | Rows[TimedLife]  # a bare table is short for a section that holds only lives


def as_section(history: History) -> HistorySection:
    return history if isinstance(history, HistorySection) else HistorySection(lives=history)
