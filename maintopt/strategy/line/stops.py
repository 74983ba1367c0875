"""The stops of a line: how long one is, and how often each kind comes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray

_FINEST = 8760  # parts of an hour, so that calendar time on a line that runs part of the year is exact
_MOST_TICKS = 2**44
_MOST_MOMENTS = 100_000


def stop_length(
    jobs: Iterable[tuple[Hashable, float, float]], stop_duration: float = 0.0, stop_crew: float | None = None
) -> float:
    """Hours that the line stands for these offline jobs, each its asset, its duration and its crew.

    Assets are worked on side by side, and the jobs on one asset in turn.
    """
    on_asset: dict[Hashable, float] = defaultdict(float)
    labour = 0.0
    for asset, duration, crew in jobs:
        on_asset[asset] += duration
        labour += duration * crew
    return stop_duration + max(*on_asset.values(), labour / (stop_crew or math.inf)) if on_asset else 0.0


class Beat(NamedTuple):
    """When a job is due: at the multiples of its interval at which its place in a cycle comes up."""

    interval: float
    places: int = 1
    place: int = 0
    unless: tuple[float, ...] = ()  # the intervals of the jobs that take its place


class Moments:
    """The moments at which anything may be due, in classes that have the same jobs due.

    They are counted over the common period or, where that is too long, over many of the longest periods.
    """

    def __init__(self, rhythms: Collection[tuple[float, int]]) -> None:
        """Each rhythm is an interval, and the number of places in its cycle."""
        self.rate: FloatArray = np.zeros(0)  # by class: how often it comes in a running hour
        self._at: IntArray = np.zeros(0, dtype=np.int64)  # one moment of each
        self.period = 0.0  # the running hours over which they were counted
        if not rhythms:
            return
        exact = {each: Fraction(each).limit_denominator(_FINEST) or Fraction(each) for each, _ in rhythms}
        unit = Fraction(1, math.lcm(*(each.denominator for each in exact.values())))
        if max(exact.values()) / unit > _MOST_TICKS:
            unit = max(exact.values()) / _MOST_TICKS
        self._ticks = {each: max(round(value / unit), 1) for each, value in exact.items()}
        cycles = sorted({(self._ticks[interval], places) for interval, places in rhythms})
        steps = {every for every, _ in cycles}
        horizon = _horizon({every * places for every, places in cycles}, sum(1 / every for every in steps))
        moments = np.unique(np.concatenate([np.arange(every, horizon + 1, every) for every in steps]))
        kind = np.zeros(len(moments), dtype=np.int64)
        for every, places in cycles:
            if kind.max() > 2**40:
                kind = np.unique(kind, return_inverse=True)[1]
            kind = kind * (places + 1) + (moments % every == 0) * (1 + moments // every % places)
        _, first, count = np.unique(kind, return_index=True, return_counts=True)
        self.period = float(horizon * unit)
        self._at, self.rate = moments[first], count / self.period

    def due(self, beats: Sequence[Beat]) -> BoolArray:
        """Beats x classes."""
        due = np.zeros((len(beats), len(self._at)), dtype=bool)
        for own, (interval, places, place, unless) in zip(due, beats, strict=True):
            every = self._ticks[interval]
            own[:] = self._at % (every * places) == every * ((place + 1) % places)
            for other in unless:
                own &= self._at % self._ticks[other] != 0
        return due


def _horizon(periods: Collection[int], density: float) -> int:
    horizon = max(periods)
    longest = max(min(int(_MOST_MOMENTS / density), 2**61), horizon)
    for period in sorted(periods, reverse=True):
        horizon = joint if (joint := math.lcm(horizon, period)) <= longest else horizon
    return horizon * (longest // horizon) if any(horizon % period for period in periods) else horizon
