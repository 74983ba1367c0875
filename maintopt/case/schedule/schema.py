"""The `schedule` section of a case, and a file that holds nothing else."""

from __future__ import annotations

from typing import ClassVar, Literal

from pydantic import Field

from maintopt.tabular.schema.fields import (
    Count,
    Date,
    Flag,
    Names,
    NonNegative,
    OneOrMany,
    PositiveTime,
    Record,
    Rows,
    Seconds,
    Share,
    Text,
    Time,
)

ScheduleObjective = Literal["min_shift", "level_crew", "level_reserve", "min_risk"]

_EACH = "One number, or one a period."
_OUTAGE_RATE = "The chance that the asset is down by failure, for loss of load."


class ListedJob(Record):
    """Work to place. Periods are counted from 1."""

    descriptive: ClassVar[frozenset[str]] = frozenset({"instructions", "parts"})

    id: Text = Field(description="The job's own name or number; no two alike.")
    asset: Text | None = Field(
        default=None, description="What is down during the job; the job's id if empty."
    )
    task: Text | None = Field(default=None, description="What is done.")
    capacity: NonNegative | None = Field(
        default=None, description="The asset's output, lost while it is down."
    )
    forced_outage_rate: Share | None = Field(default=None, description=_OUTAGE_RATE)
    earliest: Count = Field(default=1, ge=1, description="The first period in which it may start.")
    latest: Count | None = Field(default=None, ge=1, description="The last period in which it may start.")
    due: Count | None = Field(
        default=None, ge=1, description="The period in which it should start; else earliest."
    )
    periods: Count | None = Field(default=None, ge=1, description="How many whole working periods it takes.")
    duration: Time | None = Field(default=None, description="Its working hours, in place of periods.")
    crew: OneOrMany[NonNegative] = Field(
        default=(1.0,), description="People: one number, or one a period of the job."
    )
    trade: Text | None = Field(default=None, description="Whose crew does it.")
    weight: NonNegative = Field(default=1.0, description="What a period's shift counts in min_shift.")
    instructions: Text | None = Field(default=None, description="How to do it, for the work sheets.")
    parts: Text | None = Field(default=None, description="What to draw from stores, for the work sheets.")


class ScheduledAsset(Record):
    """An asset that adds to the installed capacity, whether or not it has a job."""

    id: Text = Field(description="The asset's name, as in the jobs.")
    capacity: NonNegative | None = Field(default=None, description="Its output.")
    forced_outage_rate: Share | None = Field(default=None, description=_OUTAGE_RATE)


class Crew(Record):
    """What one trade can do."""

    trade: Text = Field(description="As in the tasks' or the jobs' trade column.")
    people: OneOrMany[NonNegative] | None = Field(default=None, description=f"People at work. {_EACH}")
    hours: OneOrMany[Time] | None = Field(default=None, description=f"Labour hours in a period. {_EACH}")


class Exclusion(Record):
    """Assets that may not all be down together."""

    name: Text | None = Field(default=None, description="What messages call this set.")
    assets: Names = Field(description="Ids, or types of a case's assets.")
    max_out: Count = Field(default=1, description="The most that may be down in one period.")


class Blackout(Record):
    """Days on which assets may not be down for planned work."""

    name: Text | None = Field(default=None, description="Why, such as heating season.")
    start: Date = Field(description="The first day.")
    end: Date | None = Field(default=None, description="The last day; the first if empty.")
    assets: Names = Field(default=(), description="Ids, or types of a case's assets; empty for all.")
    tasks: Names = Field(default=(), description="Only these tasks are barred; empty for all.")
    yearly: Flag = Field(default=False, description="It comes back on the same days every year, as a season.")


class Pin(Record):
    """A job whose start is already agreed."""

    job: Text = Field(description="The job's id, as the schedule lists it.")
    start: Date | None = Field(default=None, description="The day it starts.")
    period: Count | None = Field(
        default=None, ge=1, description="The period it starts in, in place of start."
    )
    done: Flag = Field(default=False, description="The job was done on that day, though no log shows it yet.")


class FixedStops(Record):
    """Days on which a line with shared stops is agreed to stop."""

    line: Text | None = Field(
        default=None, description="Its name in plan.lines; may be empty if there is one."
    )
    dates: OneOrMany[Date] = Field(
        default=(), description="The first day of each stop; with repeat, of the first."
    )
    repeat: Text | None = Field(
        default=None, description="Such as first Tuesday of each month, every 2 weeks, or an iCalendar rule."
    )
    duration: PositiveTime | None = Field(
        default=None, description="Working hours set aside for each, as for a turnaround."
    )
    only: Flag | None = Field(
        default=None,
        description="The line makes no other stops. If empty, true where repeat comes more than once a year.",
    )


class LoadStep(Record):
    """The load during one step of time."""

    load: NonNegative = Field(description="In the unit of capacity.")


class ScheduleSection(Record):
    """The horizon, the limits and the objective of a schedule."""

    start: Date | None = Field(default=None, description="The first day; today if empty.")
    period: PositiveTime | None = Field(
        default=None,
        description="The step in which jobs are placed: 1 d for a case and 1 week for a job list.",
    )
    periods: Count | None = Field(
        default=None, ge=1, le=20_000, description="How many periods; a year's if empty."
    )
    objective: ScheduleObjective = Field(default="min_shift", description="What the schedule minimises.")
    crew_limit: OneOrMany[NonNegative] | None = Field(
        default=None, description=f"People of all trades. {_EACH}"
    )
    crew_hours: OneOrMany[Time] | None = Field(
        default=None, description=f"Labour hours of all trades in a period. {_EACH}"
    )
    crews: Rows[Crew] = Field(default=(), description="Limits by trade.")
    working_days: Names = Field(default=(), description="Such as Mon-Fri; every day if empty.")
    working_hours: PositiveTime = Field(
        default=24.0, le=24, description="Hours that work goes on in a working day."
    )
    holidays: OneOrMany[Date] = Field(
        default=(), description="Days without work. A long job pauses over them."
    )
    blackouts: Rows[Blackout] = Field(default=(), description="Days on which assets must stay in service.")
    demand: OneOrMany[NonNegative] | None = Field(
        default=None, description=f"Capacity that is needed. {_EACH}"
    )
    reserve_margin: NonNegative | Share = Field(
        default=0.0, description="Capacity in service is at least demand x (1 + this)."
    )
    load: Rows[LoadStep] = Field(
        default=(), description="The load step by step from the start, for loss of load."
    )
    load_step: PositiveTime = Field(default=1.0, description="How long each row of load lasts.")
    exclusions: Rows[Exclusion] = Field(default=(), description="Assets that may not be down together.")
    pins: Rows[Pin] = Field(default=(), description="Jobs whose start is fixed.")
    stops: Rows[FixedStops] = Field(default=(), description="Fixed dates for lines with shared stops.")
    frozen: Time | None = Field(
        default=None, description="From the start: how long an earlier schedule's dates may not change."
    )
    tolerance: Share = Field(
        default=0.15,
        description="For tasks without their own: the share of the interval by which they may move.",
    )
    overdue: Literal["restart", "keep_rhythm"] = Field(
        default="restart",
        description="Do an overdue task at once and count on from it, or keep the old dates.",
    )
    assets: Rows[ScheduledAsset] = Field(default=(), description="Capacities and forced outage rates.")
    jobs: Rows[ListedJob] = Field(default=(), description="Jobs to place, beside those of a case's plan.")
    time_limit: Seconds | None = Field(default=None, description="Seconds that scheduling may take.")


class ScheduleFile(Record):
    """Jobs to place, without a case."""

    format: Literal[1] = Field(description="The file format's version.")
    name: Text | None = Field(default=None, description="The title of reports.")
    note: Text | None = Field(default=None, description="Sources and assumptions; shown in reports.")
    schedule: ScheduleSection
