"""Where a series stands on the first day."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Booked(NamedTuple):
    """A job of the earlier schedule."""

    task: str
    due: float
    start: float


@dataclass(frozen=True)
class Stand:
    """`place` is due at `due`. The task before was done at `last`, and months keep `day`."""

    place: int
    due: float
    last: float | None = None
    day: int = 0
    # The rest is what an earlier schedule hands on.
    named: float | None = None  # the date in the first job's id, if not `due`
    beat: float | None = None  # the date that the second job counts from, where that is settled
    start: float | None = None  # the first job's earlier start, where that still serves
    waiting: bool = False  # that start may lie beyond its tolerance
    overdue: bool = False
    holds: bool = False  # the later dates stay even if the first job is overdue
    dues: Sequence[float] = ()  # earlier due dates that are known only to the day
    frozen: Sequence[tuple[str, float] | None] = ()  # job by job: the task, and the start that must stay

    def nearest(self, due: float, within: float) -> float:
        """The earlier due date that this one would miss only by rounding."""
        near = self.dues[bisect_right(self.dues, due - 2 * within) :][:1]
        if not near or near[0] > due + within or near[0] <= due < near[0] + within:
            return due
        return near[0] if due < near[0] else near[0] + 0.999 * within
