"""What a plan gives a line with shared stops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from maintopt.study.keyed import Keyed


class StopKind(NamedTuple):
    """The stops that have the same jobs."""

    times_a_year: float
    length: float
    jobs: int
    labour_hours: float
    set_by: str | None  # the member whose work takes longest; None where the size of the crew sets the length


@dataclass(frozen=True, eq=False)
class LineOutcome(Keyed):
    """A year of a line with shared stops. Its members' rows add up to it."""

    KEYS = "name availability stops spend loss"

    name: str
    availability: float
    stops: float
    spend: float
    loss: float
    downtime: float = field(repr=False)
    stop_hours: float = field(repr=False)
    kinds: Sequence[StopKind] = field(repr=False)  # from the most frequent


class InLine(NamedTuple):
    line: LineOutcome
    own_unavailability: float  # by its own jobs and failures alone, which is what its floor limits
    stop_hours: float  # its part of the line's, for a year
    stop_spend: float
