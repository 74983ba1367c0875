"""Simulates one failure mode of like assets, from the ages at the cut, under the PMs as they are kept.

Arrays are assets x runs. Times are running hours from the cut.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.life.laws import LifeLaw

STEPS = 12  # of the later part, for the chart
_CANDIDATES = 16  # lives among which one of unknown age is drawn
_REDRAWS = 8
_SHORTEST = 1.0  # hours
_MOST_EVENTS = 20_000  # of one part; a fit that gives more is far off already


@dataclass(frozen=True)
class Visits:
    """A routine on a fixed rhythm. On an asset that lacks it, `first` is infinite."""

    first: FloatArray
    every: FloatArray
    chance: FloatArray  # that it is done when due, and works

    def next_from(self, rows: IntArray, time: FloatArray, rng: Generator) -> FloatArray:
        """The first after `time` that works."""
        first, every = self.first.ravel()[rows], self.every.ravel()[rows]
        passed = np.maximum(np.floor((time - first) / every + 1e-9) + 1, 0)
        return first + (passed + rng.geometric(np.clip(self.chance.ravel()[rows], 1e-9, 1)) - 1) * every


@dataclass(frozen=True)
class Parts:
    law: LifeLaw  # by run
    window: FloatArray  # the P-F interval, by run
    renewal: float  # the chance that a repair renews the part
    hidden: bool
    age: FloatArray  # by asset; NaN where no renewal was seen
    seen: FloatArray  # by asset: the running time in the earlier part
    horizon: FloatArray  # by asset
    renewals: Sequence[Visits]
    looks: Sequence[Visits]
    habit: LifeLaw | None  # by run: the age at renewals that no PM list explains


@quiet
def simulate(parts: Parts, rng: Generator) -> tuple[IntArray, IntArray]:
    """Runs x STEPS: the failures of all the assets. And by run, those that were caught in time."""
    runs = len(parts.window)
    rows = np.arange(len(parts.age) * runs)
    age, now = _first_ages(parts, rng), np.zeros(len(rows))
    if parts.hidden and parts.looks:  # it is known to be sound only up to its last inspection
        back = np.minimum(np.min([_since_last(each) for each in parts.looks], axis=0), age)
        age, now = age - back, -back
    left = _first_lives(parts, age, rng)
    failures, caught = np.zeros(runs * STEPS, dtype=np.int64), np.zeros(runs, dtype=np.int64)
    for _ in range(_MOST_EVENTS):
        run, horizon, fails = rows % runs, parts.horizon[rows // runs], now + left
        renewed = _earliest(parts.renewals, rows, now, rng)
        if parts.habit is not None:
            renewed = np.minimum(renewed, now + _remaining(parts.habit[run], age, rng))
        shows = fails if parts.hidden else np.maximum(fails - parts.window[run], now)
        found = _earliest(parts.looks, rows, shows, rng)
        fails, found = (found, np.full(len(rows), np.inf)) if parts.hidden else (fails, found)
        then = np.minimum(renewed, np.minimum(fails, found))
        live = then < horizon
        failed = live & (fails < renewed) & (fails < found)
        step = np.clip(then[failed] / horizon[failed] * STEPS, 0, STEPS - 1).astype(np.int64)
        failures += np.bincount(run[failed] * STEPS + step, minlength=runs * STEPS)
        caught += np.bincount(run[live & ~failed & (found < renewed)], minlength=runs)
        kept = failed & (rng.random(len(rows)) >= parts.renewal)
        rows, age, now = rows[live], np.where(kept, age + then - now, 0)[live], then[live]
        if not len(rows):
            break
        left = _remaining(parts.law[rows % runs], age, rng)
    return failures.reshape(runs, STEPS), caught


def _earliest(routines: Sequence[Visits], rows: IntArray, time: FloatArray, rng: Generator) -> FloatArray:
    soonest = np.full(len(rows), np.inf)
    for each in routines:
        soonest = np.fmin(soonest, each.next_from(rows, time, rng))
    return soonest


def _since_last(visits: Visits) -> FloatArray:
    return np.where(visits.first < np.inf, np.maximum(visits.every - visits.first, 0), np.inf).ravel()


def _remaining(law: LifeLaw, age: FloatArray, rng: Generator) -> FloatArray:
    worn = law.cumulative_hazard(age) + rng.exponential(size=age.shape)
    left: FloatArray = np.fmax(law.age_at_hazard(worn) - age, _SHORTEST)
    return left


def _first_ages(parts: Parts, rng: Generator) -> FloatArray:
    """An unknown age is that of a renewal process in its steady state, given no failure in what was seen."""
    runs = len(parts.window)
    age, seen = np.repeat(parts.age, runs), np.repeat(parts.seen, runs)
    rows = np.flatnonzero(np.isnan(age))
    age[rows] = seen[rows]
    if len(rows) and parts.renewal == 1:
        # A longer life is likelier to be the one in service: weighted reservoir sampling.
        law, life, total = parts.law[rows % runs], np.zeros(len(rows)), np.zeros(len(rows))
        for _ in range(_CANDIDATES):
            more = np.minimum(_remaining(law, seen[rows], rng), 1e9)
            total += more
            life = np.where(rng.random(len(rows)) * total < more, more, life)
        age[rows] += life * rng.random(len(rows))
        for each in parts.renewals:
            age[rows] = np.minimum(age[rows], np.maximum(_since_last(each)[rows], seen[rows]))
    return age


def _first_lives(parts: Parts, age: FloatArray, rng: Generator) -> FloatArray:
    """A part that the last inspections passed is less likely to be about to fail: rejection sampling."""
    runs = len(parts.window)
    rows = np.arange(len(age))
    left = _remaining(parts.law[rows % runs], age, rng)
    for _ in range(_REDRAWS if parts.looks and not parts.hidden else 0):
        shown = np.minimum(parts.window[rows % runs] - left[rows], age[rows])
        seen: BoolArray = np.zeros(len(rows), dtype=bool)
        for each in parts.looks:
            looks = np.maximum(np.ceil((shown - _since_last(each)[rows]) / each.every.ravel()[rows]), 0)
            seen |= rng.random(len(rows)) >= (1 - np.minimum(each.chance.ravel()[rows], 1)) ** looks
        rows = rows[seen]
        left[rows] = _remaining(parts.law[rows % runs], age[rows], rng)
    return left
