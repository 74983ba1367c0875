"""A state log as users write it: intervals, or readings at a steady pace."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from maintopt.case.history.schema import BAD_ROWS, BadRows, Since, Until, check_window
from maintopt.tabular.schema.fields import DateTime, Names, PositiveTime, Record, Rows, Text, Time

_ASSET = "The asset's id; empty if the log is of one asset."


class Reading(Record):
    """The state that an asset was seen in."""

    lenient: ClassVar[bool] = True
    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {"time": ("date", "day"), "state": ("status",)}

    asset: Text = Field(default="", description=_ASSET)
    time: DateTime = Field(description="When it was read.")
    state: Text = Field(description="The state's name.")


class Interval(Record):
    """A stretch of time in one state."""

    lenient: ClassVar[bool] = True
    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {"state": ("status",)}

    asset: Text = Field(default="", description=_ASSET)
    state: Text = Field(description="The state's name.")
    start: DateTime = Field(description="When the state began.")
    end: DateTime | None = Field(default=None, description="When it ended; else at the asset's next start.")
    duration: Time | None = Field(default=None, description="In place of end.")


class StateLog(Record):
    """The states of like assets over time."""

    readings: Rows[Reading] = Field(default=(), description="One row an asset and reading.")
    intervals: Rows[Interval] = Field(default=(), description="One row a stay.")
    up: Names = Field(description="The states in which the asset is available.")
    every: PositiveTime = Field(default=24.0, description="The time from one reading to the next.")
    between: Text | None = Field(
        default=None, description="The state between intervals, for a log of outages only."
    )
    since: Since | None = Field(default=None, description="The first day that the log covers.")
    until: Until | None = Field(default=None, description="The last day that the log covers.")
    model: Literal["semi_markov", "markov"] = Field(
        default="semi_markov",
        description="markov keeps constant rates even where the stays are not exponential.",
    )
    bad_rows: BadRows = Field(default="refuse", description=BAD_ROWS)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.readings and self.intervals:
            raise ValueError("Both readings and intervals are given. Keep one.")
        if self.readings and self.between:
            raise ValueError("between fills the gaps of intervals, and readings have none. Take it out.")
        check_window(self.since, self.until)
        return self
