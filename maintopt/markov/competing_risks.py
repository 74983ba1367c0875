"""Competing risks (Crowder, Classical Competing Risks, 2001): which random clock rings first, and when."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from maintopt.arrays import BoolArray, FloatArray
from maintopt.life.laws import LifeLaw, make_law
from maintopt.markov.chain import NotSolved
from maintopt.numerics.quadrature import tabulate

_NODES, _WEIGHTS = legendre.leggauss(16)
_TO_SERIES = legendre.legvander(_NODES, 15) * _WEIGHTS[:, None] * (np.arange(16) + 0.5)
_LEVELS = np.append(np.geomspace(1e-120, 1e-2, 82), np.geomspace(0.05, 740, 20))  # of cumulative hazard
_MOST_PANELS = 5000


@dataclass(frozen=True)
class Clock:
    law: str
    shape: float
    scale: float
    factor: float = 1.0  # multiplies the hazard

    @cached_property
    def life(self) -> LifeLaw:
        return make_law(self.law, self.shape, self.scale)


@dataclass(frozen=True)
class Outcome:
    """Competing clocks that are stopped at each of several times."""

    incidence: FloatArray  # clocks x times: the cumulative incidence, or chance that this clock rang first
    moment: FloatArray  # clocks x times: the mean of its time, counted only where it rang first
    sojourn: FloatArray  # the mean time until a clock rings or all are stopped


class CompetingRisks:
    """Any number of random clocks, none included. Chances down to 1e-100 keep their relative accuracy."""

    def __init__(self, clocks: tuple[Clock, ...]) -> None:
        self.clocks = clocks
        self._memoryless = all(clock.law == "exponential" for clock in clocks)

    def survival(self, times: FloatArray) -> FloatArray:
        return np.exp(-self._worn(times))

    def until(self, times: FloatArray) -> Outcome:
        count = len(self.clocks)
        if not count:
            return Outcome(np.zeros((0, len(times))), np.zeros((0, len(times))), times)
        if self._memoryless:
            rates = np.array([[clock.factor / clock.scale] for clock in self.clocks])
            total = rates.sum()
            over = -np.expm1(-total * times)
            moment = rates / total * special.gammainc(2, total * times) / total
            return Outcome(rates / total * over, moment, over / total)
        edges, before, series = self._table
        logs = np.log(np.clip(times, np.exp(edges[0]), np.exp(edges[-1])))
        values = np.tile(before[:, -1:], len(times))
        running = np.flatnonzero(logs < edges[-1])
        panel = np.maximum(np.searchsorted(edges, logs[running], side="right") - 1, 0)
        where = 2 * (logs[running] - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        for row in range(len(values)):
            values[row, running] = before[row, panel] + legendre.legval(where, series[row][:, panel], False)
        values = np.where(times > np.exp(edges[0]), np.maximum(values, 0.0), 0.0)
        return Outcome(
            values[:count], values[count:-1], np.where(times > np.exp(edges[0]), values[-1], times)
        )

    def _worn(self, times: FloatArray) -> FloatArray:
        hazards = (clock.factor * clock.life.cumulative_hazard(times) for clock in self.clocks)
        return sum(hazards, np.zeros(np.shape(times)))

    def _series(self, left: FloatArray, right: FloatArray) -> FloatArray:
        """Legendre series (integrands x panels x terms) over the logarithm of time."""
        half = (right - left)[:, None] / 2
        logs = left[:, None] + half * (_NODES + 1)
        times = np.exp(logs)
        staying = logs - self._worn(times)
        ringing = [np.log(clock.factor) + clock.life.log_hazard(times) + staying for clock in self.clocks]
        return (np.exp([*ringing, *(part + logs for part in ringing), staying]) * half) @ _TO_SERIES

    @cached_property
    def _table(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Panel edges, the integrals up to each edge, and their series within each panel."""
        marks = np.array([clock.life.age_at_hazard(_LEVELS / clock.factor) for clock in self.clocks])
        last = min(marks[:, -1].min(), 1e290)
        first = max(min(marks[:, 0].min(), last / 2), 1e-300)
        edges = np.unique(np.log(np.clip(np.append(marks, first), first, last)))
        head = [-np.expm1(-clock.factor * clock.life.cumulative_hazard(first)) for clock in self.clocks]
        heads = np.array([*head, *np.zeros(len(head)), first])[:, None]

        def running(series: FloatArray) -> FloatArray:
            return np.cumsum(np.hstack([heads, 2 * series[..., 0]]), axis=1)

        def is_rough(series: FloatArray) -> BoolArray:
            return (np.abs(series[..., -2:]).sum(axis=-1) > 2e-13 * running(series)[:, :-1] + 1e-112).any(
                axis=0
            )

        edges, series = tabulate(self._series, is_rough, edges, deepest=40, most_panels=_MOST_PANELS)
        before = running(series)
        if not abs(before[: len(head), -1].sum() - 1) < 1e-8 or np.sort(heads[: len(head) + 1, 0])[-2] > 1e-6:
            laws = " and ".join(f"{clock.law} with shape {clock.shape:g}" for clock in self.clocks)
            raise NotSolved(f"The clocks ({laws}) are too extreme to integrate. Check their shapes.")
        integrals = legendre.legint(series, lbnd=-1, axis=-1)
        return edges, before, np.ascontiguousarray(integrals.transpose(0, 2, 1))


@lru_cache(maxsize=512)
def competing_risks(clocks: tuple[Clock, ...]) -> CompetingRisks:
    """The integrals are tabulated once, and then serve every interval that is tried."""
    return CompetingRisks(clocks)
