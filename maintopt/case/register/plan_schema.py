"""A case's `plan` section, as users write it."""

from __future__ import annotations

import math
from typing import Literal

from pydantic import Field

from maintopt.tabular.schema.fields import (
    Count,
    Flag,
    HourlyMoney,
    Interval,
    Money,
    Names,
    NonNegative,
    OneOrMany,
    Positive,
    Record,
    Rows,
    Seconds,
    Share,
    Text,
    Time,
    YearlyMoney,
    YearlyShare,
)

Objective = Literal["downtime", "restoration_time", "cost"]
Intervals = Literal["joint", "max_availability", "min_cost"]
Method = Literal["exact", "least_element"]


class Line(Record):
    """Assets in series: the line works only while all of them do."""

    name: Text | None = Field(default=None, description="The line's name.")
    assets: Names = Field(description="The assets' ids.")
    min_availability: Share | None = Field(default=None, description="The line's least availability.")
    shared_stops: Flag = Field(
        default=False, description="It stops once for all offline work that is due at the same time."
    )
    stop_duration: Time = Field(default=0.0, description="What stopping and starting add to each stop.")
    stop_cost: Money = Field(default=0.0, description="What each stop costs beside its jobs.")
    stop_crew: Positive | None = Field(
        default=None, description="People at work in a stop; no limit if empty."
    )
    downtime_cost: HourlyMoney | None = Field(
        default=None, description="Of the line, in place of its members'; their largest if empty."
    )
    importance: NonNegative | None = Field(default=None, description="Likewise.")


class DepartmentBudget(Record):
    """What one department may spend."""

    department: Text = Field(description="As in the assets' department column.")
    budget: OneOrMany[YearlyMoney] = Field(description="A year; one number, or one a step.")


class PlanSettings(Record):
    """What the plan minimises, and within which limits."""

    objective: Objective = Field(default="downtime", description="What the plan minimises.")
    budget: OneOrMany[YearlyMoney] | None = Field(
        default=None, description="Spend a year; one number, or one a step."
    )
    relative_budget: NonNegative | Share | None = Field(
        default=None, description="Where no budget is given: this times the spend of today's practice."
    )
    weighted_budget: Flag = Field(default=False, description="The budget limits importance x spend.")
    min_availability: OneOrMany[Share] | None = Field(
        default=None, description="For assets without their own."
    )
    fleet_availability: OneOrMany[Share] | None = Field(
        default=None, description="The least importance-weighted mean."
    )
    max_restoration_time: OneOrMany[Time] | None = Field(
        default=None, description="The most, summed over all assets."
    )
    crew_hours: OneOrMany[NonNegative] | None = Field(
        default=None, description="Labour hours a year for tasks and repairs."
    )
    lines: Rows[Line] = Field(
        default=(), description="Lines of assets in series, with a least availability or shared stops."
    )
    department_budgets: Rows[DepartmentBudget] = Field(default=(), description="Budgets by department.")
    same_by_type: Flag = Field(
        default=False, description="All assets of a type get one policy and one repair."
    )
    steps: Count = Field(default=1, ge=1, le=100, description="How many steps, a year each, to plan.")
    change_cost: NonNegative = Field(
        default=0.0,
        description="Added to the objective, in its unit, each time an asset changes strategy between steps.",
    )
    intervals: Intervals = Field(default="joint", description="How free intervals are chosen.")
    frequencies: OneOrMany[Interval] | None = Field(
        default=None, description="The intervals that may be chosen, beside today's, such as monthly; annual."
    )
    max_change: Positive = Field(
        default=2.0,
        ge=1,
        description="The most times longer that an interval may become, for routines whose modes are fitted.",
    )
    discount_rate: YearlyShare = Field(
        default=0.0,
        description="Yearly, such as 5%. The objective cost is then the equivalent annual cost from new.",
    )
    method: Method = Field(
        default="exact", description="The integer program, or the quick least-element rule."
    )
    gap: Share | None = Field(default=None, description="How far from the proven bound the plan may be.")
    time_limit: Seconds | None = Field(default=None, description="Seconds that the solver may take.")

    @property
    def continuous_rate(self) -> float:
        """The discount rate as a force of interest: a cost at t years weighs exp(-rate x t)."""
        return math.log1p(self.discount_rate)
