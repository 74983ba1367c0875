"""The life of a unit or a block: its probabilities at any time, and the figures that follow from them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray, quiet
from maintopt.life.laws import LifeLaw, has_constant_hazard, make_law
from maintopt.numerics.roots import find_root
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.panels import integrals

SHORTEST, LONGEST = 1e-150, 1e150  # hours; their squares are still floats
# Cumulative hazards at even normal scores, from a failure probability of 4e-51 to a survival of as much.
LADDER = -special.log_ndtr(-np.arange(-15, 15.1, 1.5))


class Life(ABC):
    """The time from new until the first failure."""

    @abstractmethod
    def at(self, times: FloatArray) -> Probabilities:
        """Reliability, failure probability and failure density at a row of times."""

    @property
    @abstractmethod
    def typical(self) -> float:
        """A time of the life's own order, from which searches start."""

    @property
    def rate(self) -> float | None:
        """The failure rate, if it is constant."""
        return None

    @property
    def breaks(self) -> tuple[float, ...]:
        """Times at which the density has a corner or a step."""
        return ()

    @cached_property
    def knots(self) -> FloatArray:
        """Rising times that span the life, with little change of shape between neighbours."""
        ladder = self.time_at_hazard(LADDER)
        return np.unique(np.clip(np.concatenate([ladder, self.breaks]), SHORTEST, LONGEST))

    def quantile(self, shares: ArrayLike) -> FloatArray:
        times = self.time_at_hazard(-np.log1p(-np.atleast_1d(np.asarray(shares, dtype=np.float64))))
        return np.where(times < LONGEST / 2, times, np.inf)

    @quiet
    def time_at_hazard(self, hazards: FloatArray) -> FloatArray:
        """Newton's method on log hazard against log time, which is all but straight; kept in a bracket."""

        def miss(x: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
            progress.advance("Finding the quantiles of life")
            state = self.at(np.exp(x))
            hazard = state.hazard()
            return np.log(hazard / hazards[rows]), state.frequency / state.up * np.exp(x) / hazard

        times = np.clip([SHORTEST, LONGEST, self.typical], SHORTEST, LONGEST)
        low, high, start = np.log(times)[:, None] * np.ones(len(hazards))
        return np.exp(find_root(miss, low, high, start=start, reach=1.0, tolerance=1e-11))

    @cached_property
    @quiet
    def moments(self) -> tuple[float, float]:
        """Mean and variance. They are taken about the median, which leaves nothing to cancel."""
        centre = float(self.time_at_hazard(np.array([np.log(2)]))[0])

        def parts(times: FloatArray) -> FloatArray:
            chances, early = self.at(times), times < centre
            outside = np.where(early, chances.down, chances.up)
            return np.stack([outside * early, outside * ~early, 2 * np.abs(times - centre) * outside])

        edges = np.union1d(self.knots, [centre])
        while self._tail(edges[-1]) > 1e-14 * centre * (edges[-1] - edges[0]) * min(1, centre / edges[-1]):
            if edges[-1] >= LONGEST:
                return np.inf, np.inf
            edges = np.append(edges, min(edges[-1] * 1e4, LONGEST))
        if centre > LONGEST / 2:
            return np.inf, np.inf
        before, after, squared = integrals(parts, edges)
        return float(centre - before + after), float(squared - (after - before) ** 2)

    def _tail(self, time: float) -> float:
        return float(self.at(np.array([time])).up[0] * time**2)


@dataclass(frozen=True)
class LawLife(Life):
    name: str
    shape: float
    scale: float

    @classmethod
    def of(cls, law: LifeLaw) -> LawLife:
        name = "exponential" if has_constant_hazard(law) else law.name
        return cls(name, float(law.shape), float(law.scale))

    @cached_property
    def law(self) -> LifeLaw:
        return make_law(self.name, self.shape, self.scale)

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        hazard = self.law.cumulative_hazard(times)
        density = np.where(hazard < np.inf, np.exp(self.law.log_hazard(times) - hazard), 0.0)
        return Probabilities(np.exp(-hazard), -np.expm1(-hazard), density)

    @property
    def typical(self) -> float:
        return self.scale * self.shape if self.name == "gamma" else self.scale

    @property
    def rate(self) -> float | None:
        return 1 / self.scale if self.name == "exponential" else None

    def time_at_hazard(self, hazards: FloatArray) -> FloatArray:
        return self.law.age_at_hazard(hazards)

    @cached_property
    def moments(self) -> tuple[float, float]:
        return float(self.law.mean()), float(self.law.variance())


@dataclass(frozen=True)
class Endless(Life):
    """Never fails."""

    def at(self, times: FloatArray) -> Probabilities:
        return Probabilities(np.ones_like(times), np.zeros_like(times), np.zeros_like(times))

    @property
    def typical(self) -> float:
        return LONGEST

    @property
    def rate(self) -> float:
        return 0.0

    @cached_property
    def moments(self) -> tuple[float, float]:
        return np.inf, np.inf


def constant_rate(rate: float) -> Life:
    return LawLife("exponential", 1.0, 1 / rate) if rate > 1e-300 else Endless()


@dataclass(frozen=True)
class LinearHazardLife(Life):
    """A failure rate that runs straight between points, and is level before and after them.

    Times rise; two points at one time make a step.
    """

    times: tuple[float, ...]
    rates: tuple[float, ...]

    @cached_property
    def _pieces(self) -> FloatArray:
        """Each piece's start, rate, slope and cumulative hazard."""
        times, rates = np.array([0.0, *self.times]), np.array([self.rates[0], *self.rates])
        lengths = np.diff(times)
        slopes = np.append(np.diff(rates) / np.where(lengths > 0, lengths, 1.0), 0.0)
        hazards = np.concatenate([[0.0], np.cumsum(lengths * (rates[:-1] + rates[1:]) / 2)])
        return np.stack([times, rates, slopes, hazards])

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        start, rate, slope, before = self._pieces[:, np.searchsorted(self._pieces[0], times, "right") - 1]
        since = times - start
        hazard = before + since * (rate + slope * since / 2)
        return Probabilities(np.exp(-hazard), -np.expm1(-hazard), (rate + slope * since) * np.exp(-hazard))

    @property
    def typical(self) -> float:
        return 1 / max(self.rates)

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(time for time in self.times if time > 0)
