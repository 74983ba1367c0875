"""A line's stop as a work package."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from maintopt.study.keyed import Keyed

NO_TRADE = "no trade"


@dataclass(frozen=True, kw_only=True)
class Stop(Keyed):
    KEYS = "id line start end length jobs people labour_hours cost set_by crew_limit fixed"

    id: str  # the line and the date on which the stop is due, so it stays when the stop moves
    line: str
    start: date
    end: date  # as a job's. Every job of the stop has these two dates
    length: float  # working hours, with stop_duration
    jobs: Sequence[str]  # their ids, the longest first
    people: Mapping[str, int]  # by trade: the most at work at once, in the order of `offsets`
    labour_hours: float
    cost: float  # of its jobs, and stop_cost
    set_by: str | None  # the longest job on the asset with the most work; None if a crew sets the length
    crew_limit: str | None  # the limit that sets the length, if one does
    fixed: bool  # the user gave its date
    stop_duration: float  # hours of the length that go to stopping and starting
    offsets: Sequence[float]  # by job: working hours from the start of the work, if no job is broken off
    sequenced: float  # the length in that order; more than `length` where whole jobs pack badly


@dataclass(frozen=True, kw_only=True)
class StopTotals:
    stops: int
    jobs: int
    hours: float
    cost: float  # of the jobs, the stops and the lost production in them
    late: int  # jobs beyond their tolerance
    skipped: int


@dataclass(frozen=True, kw_only=True)
class LineStops:
    """A line's stops over the whole horizon."""

    name: str
    totals: StopTotals
    days: float  # that its stops touch
    hours_apart: float  # that the same jobs would take with a stop for each
    on_plan: StopTotals | None  # where the user has fixed dates: the totals without those
