"""Plays assets with failure modes and routines event by event, all histories side by side."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.failure_modes.assets import Assets
from maintopt.strategy.kernels.failure_modes.modes import Modes, looks_since
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR, MOST_EVENTS_TO_RUN_IN, Tally

_FORGOTTEN = 8  # lives, or renewals by a routine, after which the start no longer shows
_LAST_STRETCH = 2000.0  # hours; longer than a stop, so that a year may begin in one
_TOGETHER = 1e-6  # hours
_MOST_DRAWS = 100


def simulated_years(
    assets: Assets, intervals: FloatArray, histories: int, years: int, rng: np.random.Generator
) -> Tally:
    """Rows x histories x years of the long run. NaN for a row with too many events."""
    intervals = intervals * assets.pace[:, None]
    memory, events = _memory(assets, intervals)
    rows = np.flatnonzero(events * assets.hours_per_year <= MOST_EVENTS_A_YEAR)
    tally = np.full((len(Tally._fields), len(assets), histories, years), np.nan)
    if len(rows):
        each = np.repeat(rows, histories)
        plant = _Histories(assets[each], intervals[each], rng)
        # A random length, or every history would be met at the same point of its calendar.
        run_in = np.minimum(memory, MOST_EVENTS_TO_RUN_IN / 4 / np.maximum(events, 1e-300))[each]
        plant.run_in(run_in * (1 + rng.random(len(each))))
        for year in range(years):
            tally[..., year][:, rows] = plant.run(assets.hours_per_year[each]).reshape(
                -1, len(rows), histories
            )
    return Tally(*tally)


def years_from(
    steps: Sequence[tuple[Assets, FloatArray]],
    since: FloatArray,
    age: FloatArray,
    histories: int,
    years: int,
    rng: np.random.Generator,
) -> Tally:
    """As `simulated_years`, from today, with a year for each step's assets and intervals and then the last.

    `since` is rows x routines, and `age` rows x modes. What is NaN there starts as in the long run.
    """
    assets, intervals = steps[0][0], steps[0][1] * steps[0][0].pace[:, None]
    _, events = _memory(assets, intervals)
    rows = np.flatnonzero(events * assets.hours_per_year <= MOST_EVENTS_A_YEAR)
    tally = np.full((len(Tally._fields), len(assets), histories, years), np.nan)
    if len(each := np.repeat(rows, histories)):
        plant = _Histories(assets[each], intervals[each], rng)
        plant.start(since[each], age[each])
        for year in range(years):
            if 0 < year < len(steps):
                own = steps[year][0][each]
                plant.change(own, steps[year][1][each] * own.pace[:, None])
            tally[..., year][:, rows] = plant.run(assets.hours_per_year[each]).reshape(
                -1, len(rows), histories
            )
    return Tally(*tally)


def _memory(assets: Assets, intervals: FloatArray) -> tuple[FloatArray, FloatArray]:
    """By row: the hours for which the start shows, and about how many events an hour holds."""
    layout, events = assets.layout, (1 / intervals).sum(axis=1)
    memory = np.where(np.isfinite(intervals), intervals, 0).max(axis=1, initial=0)
    success = np.array(layout.effectiveness) / intervals
    for mode, routines in zip(assets.modes, layout.covered_by, strict=True):
        factor = mode.hazard_factor * np.maximum(mode.repair_renewal, 1e-9)
        events = events + 1 / worked_until_renewal(mode.life, mode.hazard_factor)
        renewed = success[:, [each for each in routines if layout.renews[each]]].sum(axis=1)
        with np.errstate(divide="ignore"):
            lasts = np.minimum(mode.life.age_at_hazard(2 / factor), 1 / renewed)
            waits = 1 / success[:, list(routines)].sum(axis=1) if mode.hidden else mode.pf_interval
        memory = np.maximum(memory, _FORGOTTEN * (np.where(has_constant_hazard(mode.life), 0, lasts) + waits))
    return memory, events


class _Histories:
    """Times are on each history's running clock."""

    def __init__(self, assets: Assets, intervals: FloatArray, rng: np.random.Generator) -> None:
        self.assets, self.intervals, self.rng = assets, intervals, rng
        size = len(assets)
        # The calendar begins anywhere, so that rare coincidences of routines have their true share.
        longest = np.where(np.isfinite(intervals), intervals, 0).max(axis=1, initial=0)
        self.clock = longest * 840 * rng.random(size)
        self.count = np.floor(self.clock[:, None] / intervals) + 1
        self.owed = np.zeros(size)  # hours of the last stop that fall in the next stretch
        self.fitted, self.fails_at = np.zeros((2, len(assets.modes), size))
        self.failed = np.zeros((len(assets.modes), size), dtype=bool)
        for number in range(len(assets.modes)):
            self._renew(number, np.ones(size, dtype=bool))

    def run_in(self, hours: FloatArray) -> None:
        """Routines that act on no mode change no state, so they join only for the last stretch."""
        every, acting = self.intervals, np.zeros(self.intervals.shape[1], dtype=bool)
        acting[[each for routines in self.assets.layout.covered_by for each in routines]] = True
        last = np.minimum(hours, _LAST_STRETCH) * (not acting.all())
        self.intervals = np.where(acting, every, np.inf)
        self.run(hours - last)
        self.intervals = every
        self.count[:, ~acting] = np.floor(self.clock[:, None] / every[:, ~acting]) + 1
        self.run(last)

    def start(self, since: FloatArray, age: FloatArray) -> None:
        """Takes on what is known: histories x routines, and histories x modes. Every part is sound."""
        since = np.where(np.isnan(since), self.clock[:, None] % self.intervals, since)
        self.last = self.clock[:, None] - since
        self._count_from(self.last)
        layout, age = self.assets.layout, age.copy()
        for number, mode in enumerate(self.assets.modes):
            age[:, number] = np.where(
                np.isnan(age[:, number]), self._usual_age(number, since), age[:, number]
            )
            self.fitted[number], again = self.clock - age[:, number], np.ones(len(age), dtype=bool)
            for _ in range(_MOST_DRAWS):  # until it is a part that has passed the inspections so far
                self._draw(number, again)
                in_sight, passed = mode.pf_interval - (self.fails_at[number] - self.clock), np.ones(len(age))
                for each in (each for each in layout.covered_by[number] if not layout.renews[each]):
                    looks = looks_since(in_sight, age[:, number], since[:, each], self.intervals[:, each])
                    passed *= (1 - layout.effectiveness[each]) ** looks
                if not (again := again & (self.rng.random(len(age)) > passed)).any():
                    break

    def _usual_age(self, number: int, since: FloatArray) -> FloatArray:
        """About as in the long run, without a run-in: parts follow each other from the last renewal."""
        layout, mode = self.assets.layout, self.assets.modes[number]
        factor = mode.hazard_factor * np.maximum(mode.repair_renewal, 1e-9)
        age = mode.life.age_at_hazard(1 / factor) * _FORGOTTEN * (1 + self.rng.random(len(factor)))
        for each in layout.covered_by[number]:
            if layout.renews[each] and layout.effectiveness[each]:
                missed = self.rng.geometric(layout.effectiveness[each], len(age)) - 1
                done = self.intervals[:, each] < np.inf
                ago = since[:, each] + missed * np.where(done, self.intervals[:, each], 0)
                age = np.where(done, np.minimum(age, ago), age)
        going = np.ones(len(age), dtype=bool)
        while going.any():
            life = mode.life.age_at_hazard(self.rng.exponential(size=len(age)) / factor)
            going &= life < age
            age = np.where(going, age - life, age)
        return np.where(has_constant_hazard(mode.life), np.minimum(age, mode.life.scale), age)

    def change(self, assets: Assets, intervals: FloatArray) -> None:
        """A new step. Each routine counts on from its last visit, and each part ages at the new rate."""
        with np.errstate(invalid="ignore"):
            self.last = np.where(self.intervals < np.inf, (self.count - 1) * self.intervals, self.last)
        before, self.assets, self.intervals = self.assets, assets, intervals
        self._count_from(np.where(np.isnan(self.last), self.clock[:, None], self.last))
        for number, (old, new) in enumerate(zip(before.modes, assets.modes, strict=True)):
            # The life that is left keeps its draw, and what is already in sight stays so.
            fitted, in_sight = self.fitted[number], self.clock + new.pf_interval
            worn, fatal = (
                new.life.cumulative_hazard(np.maximum(at - fitted, 0))
                for at in (in_sight, self.fails_at[number])
            )
            ends = fitted + new.life.age_at_hazard(
                worn + np.maximum(fatal - worn, 0) * old.hazard_factor / new.hazard_factor
            )
            self.fails_at[number] = np.where(fatal > worn, ends, self.fails_at[number])

    def _count_from(self, last: FloatArray) -> None:
        """A routine that is overdue is done at once."""
        dated = ~np.isnan(last) & (self.intervals < np.inf)
        due = np.maximum(last + self.intervals, self.clock[:, None])
        self.count[dated] = due[dated] / self.intervals[dated]

    def run(self, hours: FloatArray) -> FloatArray:
        """Move on by these hours, stops included. Gives the fields of a tally x histories."""
        assets, left = self.assets, hours - self.owed
        tally = Tally(*(amounts := np.zeros((len(Tally._fields), len(hours)))))
        stopping = [number for number in range(len(assets.modes)) if assets.stops_unseen(number)]
        while (going := left > 0).any():
            due_at = self.count * self.intervals
            failure = np.where(self.failed, np.inf, self.fails_at).min(axis=0, initial=np.inf)
            event = np.minimum(due_at.min(axis=1, initial=np.inf), failure)
            reached = going & (event - self.clock < left)
            passed = np.where(reached, event - self.clock, np.maximum(left, 0))
            self.clock = np.where(reached, event, self.clock + passed)
            tally.downtime[:] += passed * self.failed[stopping].any(axis=0)
            tally.restoring[:] += passed * self.failed[stopping].sum(axis=0)
            due = reached[:, None] & (due_at <= event[:, None] + _TOGETHER)
            self.count += due
            done = due.copy()
            for routine, larger in enumerate(assets.layout.replaced_by):
                if larger:
                    done[:, routine] &= ~due[:, list(larger)].any(axis=1)
            stopped = (done * assets.work.stopped).sum(axis=1)
            tally.spend[:] += (done * assets.work.cost).sum(axis=1)
            tally.crew_hours[:] += (done * assets.work.labour).sum(axis=1)
            for number, mode in enumerate(assets.modes):
                stopped += self._happen(number, mode, reached, due, tally)
            tally.downtime[:] += stopped
            left = left - passed - stopped
        self.owed = -left
        return amounts

    def _happen(
        self, number: int, mode: Modes, reached: BoolArray, due: BoolArray, tally: Tally
    ) -> FloatArray:
        """What befalls one mode at this moment. Gives the hours for which that stops the asset."""
        layout, repairs, failed = self.assets.layout, self.assets.repairs, self.failed[number]
        fails = reached & ~failed & (self.fails_at[number] <= self.clock)
        tally.failures[:] += fails
        tally.extra_loss[:] += fails * (repairs.failure_cost[:, number] - self.assets.failure_cost)
        renewed, seen = np.zeros((2, len(fails)), dtype=bool)
        for routine in layout.covered_by[number]:
            succeeds = due[:, routine] & (self.rng.random(len(fails)) < layout.effectiveness[routine])
            (renewed if layout.renews[routine] else seen)[succeeds] = True
        seen &= ~renewed
        if mode.hidden:
            failed |= fails
        repaired = seen & failed if mode.hidden else fails
        planned = seen & ~failed & ~fails & (self.fails_at[number] - self.clock <= mode.pf_interval)
        as_new = repaired & (self.rng.random(len(fails)) < mode.repair_renewal)
        self._renew(number, renewed | planned | as_new)
        self._draw(number, repaired & ~as_new & ~renewed)
        repairing = repaired * repairs.duration[:, number]
        hours = repairing + planned * repairs.planned_duration[:, number]
        tally.spend[:] += repaired * repairs.cost[:, number] + planned * repairs.planned_cost[:, number]
        tally.crew_hours[:] += hours - repaired * repairs.wait[:, number]
        tally.restoring[:] += repairing
        return hours

    def _renew(self, number: int, which: BoolArray) -> None:
        self.fitted[number, which], self.failed[number, which] = self.clock[which], False
        self._draw(number, which)

    def _draw(self, number: int, which: BoolArray) -> None:
        """The next failure of parts that work now."""
        if which.any():
            mode, fitted = self.assets.modes[number][which], self.fitted[number, which]
            more = self.rng.exponential(size=len(fitted)) / mode.hazard_factor
            worn = mode.life.cumulative_hazard(self.clock[which] - fitted) + more
            self.fails_at[number, which] = np.maximum(
                fitted + mode.life.age_at_hazard(worn), self.clock[which]
            )
