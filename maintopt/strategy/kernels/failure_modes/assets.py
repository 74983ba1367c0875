"""Assets as failure modes in series under routines, and how the amounts of both become figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import make_law
from maintopt.strategy.figures import Columns, Figures, FullFigures, Rows
from maintopt.strategy.kernels.failure_modes.modes import (
    AMOUNTS,
    FAILED,
    FAILURES,
    PLANNED,
    REPAIRS,
    Modes,
    Visit,
)
from maintopt.strategy.kernels.failure_modes.suppression import discounted_visits, shares_done

# Totals for each running hour. Modes and routines add to them independently. HIDDEN is minus the logarithm
# of the share of running time without a hidden failure, and STOPPED holds REPAIRING. TIMING is what
# discounting adds to the cost.
TOTALS = STOPPED, SPEND, PENALTY, LABOUR, FAILING, RESTORING, HIDDEN, REPAIRING, TIMING = range(9)


class Layout(NamedTuple):
    """What the rows of a batch share."""

    renews: tuple[bool, ...]  # by routine
    effectiveness: tuple[float, ...]
    covered_by: tuple[tuple[int, ...], ...]  # by mode: the routines that act on it
    protective: tuple[bool, ...]
    replaced_by: tuple[tuple[int, ...], ...]  # by routine: the larger ones that take its place

    def visits(self, mode: int, intervals: Sequence[float]) -> list[Visit]:
        """`intervals` are those of the mode's own routines. An infinite one is dropped."""
        return [
            Visit(interval, self.renews[routine], self.effectiveness[routine])
            for routine, interval in zip(self.covered_by[mode], intervals, strict=True)
            if interval < np.inf
        ]


@dataclass(frozen=True)
class Repairs(Columns):
    """Rows x modes."""

    duration: FloatArray
    cost: FloatArray
    planned_duration: FloatArray
    planned_cost: FloatArray
    failure_cost: FloatArray
    max_unavailability: FloatArray
    wait: FloatArray  # for a part: the hours of `duration` that take no labour


@dataclass(frozen=True)
class Work(Columns):
    """Rows x routines, for each time that one is done."""

    stopped: FloatArray
    cost: FloatArray
    labour: FloatArray


@dataclass(frozen=True)
class Assets:
    """Intervals count in units of `pace` running hours, so that assets on one calendar share its lattices."""

    layout: Layout
    modes: tuple[Modes, ...]
    repairs: Repairs
    work: Work
    pace: FloatArray
    hours_per_year: FloatArray
    downtime_cost: FloatArray
    failure_cost: FloatArray  # the asset's own, from which a mode's may differ
    rate: FloatArray | None = None  # continuous, for a running hour. With it, amounts are discounted

    def __len__(self) -> int:
        return len(self.pace)

    def __getitem__(self, rows: Rows) -> Self:
        shared = ("layout", "modes", "rate" if self.rate is None else "")
        own = {name: value[rows] for name, value in vars(self).items() if name not in shared}
        return replace(self, modes=tuple(mode[rows] for mode in self.modes), **own)

    def paced(self, mode: int) -> Modes:
        """The mode on the clock of the intervals. `per_hour` brings its rates back."""
        own = self.modes[mode]
        life = make_law(own.life.name, own.life.shape, own.life.scale / self.pace)
        rate = None if self.rate is None else self.rate * self.pace
        return replace(own, life=life, pf_interval=own.pf_interval / self.pace, rate=rate)

    def discounted(self, rate: float, stopped: FloatArray) -> Self:
        """At a continuous yearly rate. Time passes in stops too: `stopped` hours for each running one."""
        clock = 1 + np.nan_to_num(stopped).round(3)  # rounded, so that like assets share their solutions
        return replace(self, rate=rate * clock / self.hours_per_year)

    def prices(self, rows: Rows) -> FloatArray:
        """Totals x rows: what one of each costs. Time failed unseen is RESTORING less REPAIRING."""
        hourly = self.downtime_cost[rows]
        prices = np.zeros((len(TOTALS), *hourly.shape))
        prices[[SPEND, PENALTY]], prices[[STOPPED, RESTORING]], prices[REPAIRING] = 1.0, hourly, -hourly
        return prices

    def per_hour(self, amounts: FloatArray, rows: Rows = slice(None)) -> FloatArray:
        amounts[:FAILED] /= self.pace[rows]
        return amounts

    def effects(self, mode: int, rows: Rows) -> FloatArray:
        """Totals x amounts x rows: what one of each of the mode's amounts adds, but for HIDDEN."""
        duration, cost, planned_duration, planned_cost, penalty, wait = (
            values[:, mode][rows]
            for name, values in vars(self.repairs).items()
            if name != "max_unavailability"
        )
        adds = np.zeros((len(TOTALS), len(AMOUNTS), *cost.shape))
        adds[PENALTY, FAILURES], adds[FAILING, FAILURES] = penalty, 1.0
        adds[STOPPED, REPAIRS] = adds[RESTORING, REPAIRS] = adds[REPAIRING, REPAIRS] = duration
        adds[SPEND, REPAIRS], adds[LABOUR, REPAIRS] = cost, duration - wait
        adds[STOPPED, PLANNED] = adds[LABOUR, PLANNED] = planned_duration
        adds[SPEND, PLANNED], adds[RESTORING, FAILED] = planned_cost, self.stops_unseen(mode)
        return adds

    def stops_unseen(self, mode: int) -> bool:
        return self.modes[mode].hidden and not self.layout.protective[mode]

    def of_mode(self, mode: int, amounts: FloatArray, rows: Rows) -> FloatArray:
        """Totals x rows."""
        totals: FloatArray = np.einsum("tar,ar->tr", self.effects(mode, rows), amounts)
        if self.stops_unseen(mode):
            totals[HIDDEN] = hidden_term(amounts[FAILED])
        return totals

    def times_done(self, rows: IntArray, intervals: FloatArray) -> FloatArray:
        """Rows x routines, for each running hour. Visits that a larger routine replaces do not count."""
        if self.rate is not None:
            times, pace = np.empty(intervals.shape), self.pace[rows]
            for routine, larger in enumerate(self.layout.replaced_by):
                distinct, index = np.unique(intervals[:, [routine, *larger]], axis=0, return_inverse=True)
                for number, (own, *others) in enumerate(distinct.tolist()):
                    at = index.ravel() == number
                    times[at, routine] = discounted_visits(own, others, (self.rate[rows] * pace)[at])
            return times / pace[:, None]
        return shares_done(intervals, self.layout.replaced_by) / (intervals * self.pace[rows, None])

    def totals(self, rows: IntArray, intervals: FloatArray, amounts: Sequence[FloatArray]) -> FloatArray:
        """Totals x rows, from rows x routines and each mode's amounts x rows."""
        totals = np.zeros((len(TOTALS), len(rows)))
        often = self.times_done(rows, intervals)
        for total, each in zip((STOPPED, SPEND, LABOUR), vars(self.work).values(), strict=True):
            totals[total] = (each[rows] * often).sum(axis=1)
        for mode, own in enumerate(amounts):
            totals += self.of_mode(mode, own, rows)
        return totals

    @np.errstate(invalid="ignore", divide="ignore")
    def figures(self, rows: IntArray, totals: FloatArray) -> Figures:
        clock, hours = 1 + totals[STOPPED], self.hours_per_year[rows]
        down, running = (totals[STOPPED] - np.expm1(-totals[HIDDEN])) / clock, hours / clock
        return Figures(
            working=np.exp(-totals[HIDDEN]) / clock,
            down=down,
            spend=running * totals[SPEND],
            loss=hours * down * self.downtime_cost[rows] + running * (totals[PENALTY] + totals[TIMING]),
            restoration_time=np.where(totals[FAILING] == 0, 0.0, totals[RESTORING] / totals[FAILING]),
            crew_hours=running * totals[LABOUR],
        )

    def full_figures(self, rows: IntArray, totals: FloatArray) -> FullFigures:
        """Stays are left unknown: work that is due together makes no one kind of stay."""
        clock, full = 1 + totals[STOPPED], FullFigures.unknown(len(rows))
        totals = totals.copy()
        totals[TIMING] = 0.0
        return replace(
            full,
            **vars(self.figures(rows, totals)),
            failures=self.hours_per_year[rows] * totals[FAILING] / clock,
            hidden=-np.expm1(-totals[HIDDEN]) / clock,
            task=np.maximum(totals[STOPPED] - totals[REPAIRING], 0) / clock,
            repair=totals[REPAIRING] / clock,
        )


def hidden_term(failed: FloatArray) -> FloatArray:
    return -np.log1p(-np.minimum(failed, 1 - 1e-15))
