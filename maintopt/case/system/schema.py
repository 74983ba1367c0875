"""A station's or a redundant group's file, as users write it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from maintopt.case.register.shared_columns import LawName
from maintopt.case.schedule.schema import LoadStep
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import CellType, Style
from maintopt.tabular.schema.fields import (
    Count,
    DateTime,
    Money,
    Names,
    NonNegative,
    OneOrMany,
    Positive,
    PositiveTime,
    Rate,
    Record,
    Rows,
    Share,
    Text,
    Time,
)

Standby = Literal["hot", "warm", "cold"]

_PART_OF = "The block that it belongs to; empty for the system itself."
_FACTOR = "A warm spare's share of the failure rate."
_SWITCH = "The chance that a spare takes over when it is called."


def _day_or_moment(value: object, style: Style) -> dt.date:
    """A date, unless a time of day was written."""
    moment = cell_types.moment(value, style)
    timed = isinstance(value, dt.datetime) or (isinstance(value, str) and ":" in value)
    return moment if timed or moment.time() != dt.time() else moment.date()


DayOrMoment = Annotated[dt.datetime | dt.date, CellType("date", _day_or_moment)]


class Unit(Record):
    """One machine or element, or several alike."""

    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "capacity": ("output", "rating", "мощность"),
        "failure_rate": ("lambda", "λ", "интенсивность отказов"),
        "repair_rate": ("mu", "μ", "интенсивность восстановления"),
        "part_of": ("block",),
    }

    id: Text = Field(description="The unit's own name; no two alike.")
    quantity: Count = Field(default=1, ge=1, description="How many alike there are.")
    capacity: NonNegative | None = Field(default=None, description="The output of one; 1 if empty.")
    failure_rate: Rate | None = Field(default=None, description="Failures an hour of running.")
    mean_life: PositiveTime | None = Field(default=None, description="MTBF: running time to a failure.")
    law: LawName | None = Field(default=None, description="weibull if there is a shape, else exponential.")
    shape: Positive | None = Field(
        default=None, description="Above 1 means wear-out. Lognormal: sigma. Normal: sigma over the mean."
    )
    scale: PositiveTime | None = Field(default=None, description="The scale, in place of mean_life.")
    repair_rate: Rate | None = Field(default=None, description="Repairs an hour, in place of mean_repair.")
    mean_repair: PositiveTime | None = Field(
        default=None, description="MTTR: the mean time of a repair. With no repair, the unit stays failed."
    )
    availability: Share | None = Field(default=None, description="In place of the life, the repair or both.")
    forced_outage_rate: Share | None = Field(default=None, description="1 - availability, in its place.")
    cost: Money | None = Field(default=None, description="What one more costs, for sizing.")
    part_of: Text | None = Field(default=None, description=_PART_OF)


class DeratedState(Record):
    """A lesser output at which a unit runs for part of its working time."""

    unit: Text = Field(description="The unit's id.")
    capacity: NonNegative = Field(description="The output in this state.")
    share: Share = Field(description="The share of the unit's working time.")


class FlowPoint(Record):
    """A point of a failure rate that changes over time. It runs straight between points."""

    unit: Text = Field(description="The unit's id.")
    time: Time = Field(description="Running time from new.")
    failure_rate: Rate = Field(description="Failures an hour at that time.")


class Arrangement(Record):
    """How the members of a system or a block work together."""

    layout: Literal["parallel", "series"] = Field(
        default="parallel", description="In parallel, outputs add up. In series, every member is needed."
    )
    needed: Count | None = Field(default=None, ge=1, description="Members that must work; 1 if empty.")
    standby: Standby | None = Field(
        default=None, description="Spares run (hot, the default), idle (warm) or cannot fail (cold)."
    )
    standby_factor: Share | None = Field(default=None, description=_FACTOR)
    switch: Share = Field(default=1.0, description=_SWITCH)
    crews: Annotated[Count, Field(ge=1)] | Literal["unlimited"] | None = Field(
        default=None, description="Repairs at one time; unlimited if empty."
    )
    repair_order: Literal["queue", "shared"] | None = Field(
        default=None, description="Crews take units in the order they failed, or divide their time."
    )


class _Named(Record):
    name: Text = Field(description="What part_of calls this block.")


class Block(Arrangement, _Named):
    """A branch or a group inside the system."""

    part_of: Text | None = Field(default=None, description=_PART_OF)
    quantity: Count = Field(default=1, ge=1, description="How many alike there are.")
    cost: Money | None = Field(default=None, description="What one more costs; else the sum of its parts.")


class PlannedOutage(Record):
    """A unit out for planned work, as in a schedule's job list."""

    asset: Text = Field(description="The unit's id; pump-2 is the second of the row pump.")
    start: DateTime = Field(description="The first day out, or the moment it stops.")
    end: DayOrMoment = Field(description="The last day out, or the moment it is back.")


class SizingSection(Record):
    """A target for spares to meet, a budget for them, or both."""

    min_availability: Share | None = Field(default=None, description="The least long-run availability.")
    min_reliability: Share | None = Field(default=None, description="The least chance to last the mission.")
    mission: PositiveTime | None = Field(default=None, description="The time that reliability is for.")
    min_mean_life: PositiveTime | None = Field(default=None, description="The least mean life.")
    max_lole: Time | None = Field(default=None, description="The most hours of lost load.")
    budget: Money | None = Field(default=None, description="The most that added spares may cost.")
    max_added: Count = Field(default=30, ge=1, le=200, description="The most spares added in one place.")
    standby: Standby | None = Field(default=None, description="For a stage of a series that is no group yet.")
    standby_factor: Share | None = Field(default=None, description=_FACTOR)
    switch: Share = Field(default=1.0, description=_SWITCH)


class SweepSection(Record):
    """Rates to try in place of the units' own. Each pair is one point of a family of curves."""

    failure_rate: OneOrMany[Rate] = Field(default=(), description="Failure rates to try.")
    repair_rate: OneOrMany[Rate] = Field(default=(), description="Repair rates to try.")
    units: Names = Field(default=(), description="The ids of the units to change; empty for all.")


class _Heading(Record):
    format: Literal[1] = Field(description="The file format's version.")
    name: Text | None = Field(default=None, description="The title of reports.")
    note: Text | None = Field(default=None, description="Sources and assumptions; shown in reports.")
    currency: Text = Field(default="", description="Shown beside money; nothing is converted.")
    capacity_unit: Text = Field(default="", description="Shown beside outputs and loads, such as MW.")
    units: Rows[Unit] = Field(description="The machines or elements.")


class SystemFile(Arrangement, _Heading):
    """A station, a redundant group, or blocks of them in series and parallel."""

    blocks: Rows[Block] = Field(default=(), description="Branches and groups inside the system.")
    derated: Rows[DeratedState] = Field(default=(), description="Lesser outputs of working units.")
    failure_flow: Rows[FlowPoint] = Field(default=(), description="Failure rates that change over time.")
    capacity_step: Positive | None = Field(
        default=None, description="Round outputs to multiples of this, keeping each unit's mean."
    )
    load: Rows[LoadStep] = Field(default=(), description="The load, step by step.")
    load_step: PositiveTime = Field(default=1.0, description="How long each row of load lasts.")
    load_start: DateTime | None = Field(default=None, description="When the load's first row begins.")
    outages: Rows[PlannedOutage] = Field(default=(), description="Planned outages during the load.")
    sizing: SizingSection | None = None
    sweep: SweepSection | None = None
