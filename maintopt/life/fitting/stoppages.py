"""From one asset's work orders to its stoppages, and from those to its lives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.fitting.lives import Lives

Stretch = tuple[float, float, bool, FloatArray]  # as `Histories.of` takes it


@dataclass(frozen=True)
class Stoppages:
    """In order of time, and apart from each other. Times are hours on the calendar."""

    start: FloatArray
    end: FloatArray
    downtime: FloatArray  # the union of the orders, so an hour counts once
    failed: BoolArray
    renews: BoolArray
    of_order: IntArray  # each order's stoppage


def merge(
    start: FloatArray, end: FloatArray, failed: BoolArray, renews: BoolArray, within: float = 0
) -> Stoppages:
    """Orders that overlap, touch or lie `within` of each other are one stoppage.

    It is a failure if any of its orders is, and renews if any does.
    """
    order = np.argsort(start, kind="stable")
    start, end = start[order], end[order]
    reached = np.r_[-np.inf, np.maximum.accumulate(end)][:-1]
    opens = start > reached + within + 1e-6  # times that differ only by rounding are the same
    firsts, of_order = np.flatnonzero(opens), np.empty(len(order), dtype=np.int64)
    of_order[order] = np.cumsum(opens) - 1
    return Stoppages(
        start[firsts],
        np.maximum.reduceat(end, firsts),
        np.add.reduceat(np.maximum(end - np.maximum(start, reached), 0), firsts),
        np.logical_or.reduceat(failed[order], firsts),
        np.logical_or.reduceat(renews[order], firsts),
        of_order,
    )


def covered(start: FloatArray, end: FloatArray, until: FloatArray) -> FloatArray:
    """The hours before each of `until` that lie in at least one of the spans."""
    if not len(start):
        return np.zeros(len(until))
    none = np.zeros(len(start), dtype=bool)
    union = merge(start, end, none, none)
    last = np.searchsorted(union.start, until, side="right") - 1
    total = np.cumsum(union.end - union.start)[last] - np.maximum(union.end[last] - until, 0)
    return np.where(last >= 0, total, 0.0)


@dataclass(frozen=True)
class Service:
    """An asset's stoppages on its running clock, which starts at zero with the log."""

    clock: FloatArray
    length: float
    failed: BoolArray
    renews: BoolArray
    first_age: float  # NaN where the log does not tell

    @classmethod
    def of(
        cls,
        stoppages: Stoppages,
        since: float,
        until: float,
        first_age: float,
        use: float,
        idle: FloatArray | float = 0.0,
    ) -> Service:
        """The stoppages lie between `since` and `until`. `use` is the share of the calendar that is run.

        `idle` is the standby so far at each stoppage, and last at `until`.
        """
        down = np.r_[0, np.cumsum(stoppages.downtime)] + idle
        clock = np.maximum.accumulate(np.maximum(np.r_[stoppages.start, until] - since - down, 0)) * use
        return cls(clock[:-1], float(clock[-1]), stoppages.failed, stoppages.renews, first_age * use)

    def lives(self) -> Lives:
        """The run before each stoppage, and last the open one. Ages are NaN until the first renewal.

        After a failure that did not renew, the next run is left-truncated.
        """
        begins = np.r_[0, self.clock]
        last_renewal = np.maximum.accumulate(np.where(np.r_[True, self.renews], np.arange(len(begins)), 0))
        born = np.r_[-self.first_age, self.clock][last_renewal]
        return Lives.of(np.r_[self.clock, self.length] - born, np.r_[self.failed, False], begins - born)

    def whole(self) -> Stretch:
        age = float(np.nan_to_num(self.first_age))
        return age, age + self.length, self.first_age == 0, age + self.clock[self.failed]

    def between_overhauls(self) -> list[Stretch]:
        """Cut at each planned renewal. An unknown first age counts from the start of the log."""
        cuts = np.flatnonzero(self.renews & ~self.failed)
        ends, age = np.r_[self.clock[cuts], self.length], float(np.nan_to_num(self.first_age))
        parts = np.split(np.arange(len(self.clock)), cuts)
        failures = [self.clock[part][self.failed[part]] for part in parts]
        later = zip(ends[:-1], ends[1:], failures[1:], strict=True)
        first = (age, age + ends[0], self.first_age == 0, age + failures[0])
        return [first, *((0.0, end - born, True, clock - born) for born, end, clock in later)]
