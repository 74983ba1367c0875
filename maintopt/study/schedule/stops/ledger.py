"""What the stops dated so far have left of each limit, so that two lines do not ask for the same crew."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.schedule.problem import ROUNDING, Limit, Problem
from maintopt.study.schedule.outcome import loads_of
from maintopt.study.schedule.stops.package import Hands, Package


class Ledger:
    """Other jobs count from the outset if they have only one start."""

    def __init__(self, problem: Problem) -> None:
        self.limits, self.hours, self.capacity = problem.limits, problem.working_hours, problem.capacity
        placings = ((job, *problem.worktime.starts(job)) for job in problem.jobs if problem.limits)
        held = [(job, start[0], end[0]) for job, start, end in placings if len(start) == 1]
        self.left = np.array([limit.most for limit in self.limits], dtype=float).reshape(-1, problem.periods)
        if held:
            jobs, start, end = zip(*held, strict=True)
            alone = Problem(jobs, self.hours, self.capacity, problem.reserve)
            self.left -= loads_of(alone, self.limits, np.array(start), np.array(end))

    def copy(self) -> Ledger:
        other = copy.copy(self)
        other.left = self.left.copy()
        return other

    def hands(self, period: int | None = None) -> tuple[Hands, ...]:
        """The crews of one period, or each at its largest."""
        periods = np.flatnonzero(self.hours) if period is None else [period]
        found = []
        for limit in (each for each in self.limits if each.is_crew):
            most, hours = float(limit.most[periods].max()), float(self.hours[periods].max())
            if most > 0:
                by_hours = limit.kind == "hours"
                found.append(
                    Hands(limit.name, limit.trade, most / hours if by_hours else most, most * by_hours)
                )
        return tuple(found)

    def fits(
        self, package: Package, members: Collection[int], first: int, hours: FloatArray, down: int
    ) -> bool:
        """`hours` are the stop's by period, from `first`. Before period `down` the line is down already."""
        periods = slice(first, first + len(hours))
        for number, amounts in self._usage(package, members, first, hours, down):
            limit = self.limits[number]
            if ((amounts > 0) & (amounts > self.left[number, periods] + ROUNDING * (1 + amounts))).any():
                return False
            if limit.kind == "people" and largest_crew(package, limit) > limit.most[periods][hours > 0].min(
                initial=np.inf
            ):
                return False
        return True

    def take(
        self, package: Package, members: Collection[int], first: int, hours: FloatArray, down: int
    ) -> None:
        for number, amounts in self._usage(package, members, first, hours, down):
            self.left[number, first : first + len(hours)] -= amounts

    def _usage(
        self, package: Package, members: Collection[int], first: int, hours: FloatArray, down: int
    ) -> Iterator[tuple[int, FloatArray]]:
        periods = np.arange(first, first + len(hours))
        for number, limit in enumerate(self.limits):
            if limit.is_crew:
                labour = sum(own for trade, own in package.labour.items() if limit.trade in (None, trade))
                each = labour * hours / (package.length or 1)
                yield (
                    number,
                    each if limit.kind == "hours" else each / np.maximum(self.hours[periods], ROUNDING),
                )
            elif limit.kind == "capacity":
                yield number, self.capacity[list(members)].sum() * (periods >= down)
            elif any(asset in members for asset in limit.assets or ()):
                yield number, (periods >= down).astype(float)


def largest_crew(package: Package, limit: Limit) -> float:
    return max((piece.crew for piece in package.pieces if limit.trade in (None, piece.trade)), default=0.0)


def once_a_line(limit: Limit, lines: Sequence[Collection[int]]) -> tuple[int, ...]:
    """The limit's assets, with one member standing for each line, since a line is down as a whole."""
    assets = limit.assets or ()
    others = {asset for members in lines for asset in [each for each in assets if each in members][1:]}
    return tuple(asset for asset in assets if asset not in others)
