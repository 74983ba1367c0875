"""An asset under a policy, followed task by task until a repair starts its cycle afresh.

Till then the tasks keep their dates, so one timeline serves all that may befall the asset, and only its age
is uncertain: it is held as cohorts, one for each time that it may have been renewed. On a fixed rhythm no
repair restarts the cycle, and the excursion is the whole forecast. Repairs that leave the cycle as it is put
the timeline off by their expected hours.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.strategy.figures import Columns, Rows
from maintopt.strategy.forecast.amounts import LEAST_SHARE, Grain, spread_and_memory
from maintopt.strategy.forecast.delays import TOGETHER, dispersion
from maintopt.strategy.kernels.age_based.strategies import Strategies

_GONE = 1e-7  # a chance that is not followed
_MOST_CELLS = 4000


@dataclass(frozen=True)
class Standing(Columns):
    """By row: where an asset stands, and the chances that it stands there sound or failed unseen."""

    age: FloatArray
    clock: FloatArray  # running time since the last task
    place: IntArray  # of the next task
    sound: FloatArray
    failed: FloatArray
    wait: FloatArray  # hours of a stop still to go
    due: FloatArray  # hours until a renewal that was moved; infinite for none
    delays: FloatArray  # the expected repairs that have put its dates off since today,
    variance: FloatArray  # and the variance of their number

    @classmethod
    def of(cls, age: FloatArray, clock: FloatArray, place: IntArray) -> Standing:
        ones = np.ones(len(age))
        return cls(age, clock, place, ones, 0 * ones, 0 * ones, np.inf * ones, 0 * ones, 0 * ones)

    @classmethod
    def joined(cls, parts: list[Standing]) -> Standing:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class Cells(NamedTuple):
    """Stretches of running x rows."""

    begin: FloatArray
    width: FloatArray
    at: FloatArray  # the mean time of its failures
    failures: FloatArray
    hidden: FloatArray  # hours


class Visits(NamedTuple):
    """Tasks x rows."""

    at: FloatArray
    delays: FloatArray  # the expected repairs whose hours are within `at`
    variance: FloatArray  # of their number
    done: FloatArray  # the chance
    duration: FloatArray
    cost: FloatArray
    labour: FloatArray
    repairs: FloatArray
    induced: FloatArray
    restarts: FloatArray


def renewal_place(given: Strategies) -> IntArray:
    """By row, the cycle's main renewal: the dearest of the tasks that renew most surely."""
    renewal = given.tasks.renewal
    return np.where(renewal == renewal.max(axis=0), given.tasks.cost, -1).argmax(axis=0)


class Excursion:
    """Follows each row for `hours`, in cells of `widest` at most. Cohorts are cohorts x rows."""

    def __init__(
        self,
        given: Strategies,
        interval: FloatArray,
        start: Standing,
        hours: FloatArray,
        widest: FloatArray,
        cells: int,
        grain: Grain,
        *,
        to_renewal: bool = False,
    ) -> None:
        """`cells` are worked at once. `to_renewal` ends it with the renewal that is `due`."""
        self.given, self.to_renewal = given, to_renewal
        self.interval = interval if given.places else np.full(len(given), np.inf)
        self.stopping = np.maximum(given.stopping_share, LEAST_SHARE)
        self.factor = self.stopping * given.hazard_factor
        self.age, self.sound, self.failed = np.array([start.age, start.sound, start.failed])[:, None]
        self.clock, self.place, self.due, self.now = start.clock, start.place, start.due, start.wait
        self.delays, self.variance = start.delays, start.variance
        self._counted = start.delays  # those of them that `variance` covers
        self.main = renewal_place(given) if given.places else start.place
        self._last = self.age[:0], hours, self.age[:0]
        self._cells: list[Cells] = []
        self._visits: list[Visits] = []
        self._follow(hours, widest, cells if given.restarts else 1, grain)
        none = np.zeros((0, len(given)))
        self.cells = Cells(*map(np.concatenate, zip([none] * 5, *self._cells, strict=True)))
        self.visits = Visits(*map(np.vstack, zip([none] * len(Visits._fields), *self._visits, strict=True)))
        self.hours = hours
        del self._cells, self._visits, self._last

    @quiet
    def _follow(self, hours: FloatArray, widest: FloatArray, cells: int, grain: Grain) -> None:
        spread, _ = spread_and_memory(self.given.life, self.factor)
        finest = np.maximum(spread / grain.per_spread, hours / _MOST_CELLS)
        tail = self.given.life.age_at_hazard(1.84 / self.factor)
        rare = grain.rare * (self.sound + self.failed)
        if not self.given.restarts:  # there each cell adds a small cohort
            rare /= 1000
        while True:
            left = hours - self.now
            going = (left > TOGETHER) & ((self.sound + self.failed).sum(axis=0) > _GONE)
            if not going.any():
                return
            to_task = np.maximum(self.interval - self.clock, 0)
            to_moved = np.maximum(self.due - self.now, 0)
            moved = (to_moved < np.inf) & ((self.place == self.main) | (to_moved <= to_task))
            to_task = np.where(moved, to_moved, to_task)
            youngest = np.where(self.sound > _GONE, self.age, np.inf).min(axis=0)
            cell = np.minimum(widest, np.fmax(finest, (youngest - tail) / (3 * grain.per_spread)))
            ran = np.minimum(np.minimum(to_task, left), cells * cell) * going
            self._run(ran, cells)
            if (doing := going & (to_task <= ran + TOGETHER) & (to_task < left - TOGETHER)).any():
                self.place = np.where(moved & doing, self.main, self.place)
                self.due = np.where(moved & doing, np.inf, self.due)
                self._do_task(doing)
                if self.to_renewal:
                    self.sound[:, moved & doing] = self.failed[:, moved & doing] = 0
            self.sound[self.sound < rare] = 0
            if not (kept := (self.sound + self.failed > rare).any(axis=1)).all():
                self.age, self.sound, self.failed = self.age[kept], self.sound[kept], self.failed[kept]
            if len(self._cells) % 256 == 0:
                progress.advance("Forecasting")

    def _stopped_by(self, ages: FloatArray, rows: Rows) -> FloatArray:
        """The chance of a failure that stops the ageing, from the first of ages x rows."""
        worn = np.minimum(self.given.life[rows].cumulative_hazard(ages), 1e300)
        return -np.expm1(self.factor[rows] * (worn[0] - worn))

    def _chances(self, ran: FloatArray, cells: int) -> FloatArray:
        """Ages x cohorts x rows, at the ends and middles of the cells.

        From one interval to the next, each cohort takes the age of the one before it, and so its chances.
        """
        chances, wanted = np.zeros((2 * cells + 1, *self.age.shape)), (self.sound > 0) & (ran > 0)
        age, ran_before, known = self._last
        if shared := min(len(age), len(self.age)):
            same = (age[-shared:] == self.age[-shared:]) & (ran_before == ran)
            np.copyto(chances[:, -shared:], known[:, -shared:], where=same)
            wanted[-shared:] &= ~same
        cohort, row = np.nonzero(wanted)
        ages = self.age[cohort, row] + np.linspace(0, 1, 2 * cells + 1)[:, None] * ran[row]
        chances[:, cohort, row] = self._stopped_by(ages, row)
        self._last = np.where(self.sound > 0, self.age, np.nan), ran, chances
        return chances

    def _run(self, ran: FloatArray, cells: int) -> None:
        given, width = self.given, ran / cells
        hides = given.hidden_share / self.stopping
        renews = (1 - given.hidden_share) * given.repair_renewal / self.stopping
        by_cohort = self._chances(ran, cells)
        so_far = np.einsum("cr,ecr->er", self.sound, by_cohort)
        before, after = so_far[:-1:2], so_far[2::2]
        mean = (before + 4 * so_far[1::2] + after) / 6  # Simpson's rule
        stops = after - before
        within = np.clip((after - mean) / np.maximum(stops, 1e-300), 0, 1)
        unseen = self.failed.sum(axis=0)
        alive = np.maximum(self.sound.sum(axis=0) + unseen - given.restarts * renews * mean, _GONE)
        ended = self.sound * by_cohort[-1]
        self.age, self.sound, self.failed = self.age + ran, self.sound - ended, self.failed + hides * ended
        putting_off = (1 - given.hidden_share) * (1 - given.repair_renewal * given.restarts)
        if not given.restarts and renews.any():
            # What is renewed in the cell may fail again in the rest of it.
            age, new = (1 - within[0]) * ran, renews * stops[0]
            chance = self._stopped_by(np.array([0 * age, age]), slice(None))[1]
            again = new * chance / np.maximum(1 - chance * renews, 1e-3)
            stops = stops + again
            self._add(age, np.maximum(new - hides * again, 0), np.minimum(hides * again, new))
        failures = stops / self.stopping
        delays = putting_off * failures / alive
        lasts = width + delays * given.repair_duration
        ends = self.now + lasts.cumsum(axis=0)
        begin = ends - lasts
        self._cells.append(
            Cells(begin, lasts, begin + within * lasts, failures, width * (unseen + hides * mean))
        )
        self.now, self.clock, self.delays = ends[-1], self.clock + ran, self.delays + delays.sum(axis=0)

    def _do_task(self, doing: BoolArray) -> None:
        given, tasks = self.given, self.given.tasks
        own = self.place * len(given) + np.arange(len(given))
        duration, cost, renewal, detection, false_alarm, induced, crew = (
            column.take(own) * doing for column in vars(tasks).values()
        )
        sound, alive = self.sound.sum(axis=0), (self.sound + self.failed).sum(axis=0)
        found = self.failed * detection
        as_new, goes_on = (
            found.sum(axis=0) * given.repair_renewal,
            self.sound + found * (1 - given.repair_renewal),
        )
        repairs, running = found.sum(axis=0) + sound * false_alarm, goes_on.sum(axis=0)
        goes_on *= 1 - renewal
        self.sound, self.failed = goes_on * (1 - induced), self.failed - found + goes_on * induced
        restarts, renewed, done = as_new * given.restarts, running * renewal, alive * doing
        self._add(0 * alive, renewed * (1 - induced) + as_new - restarts, renewed * induced)
        labour = done * duration * crew
        self._count_delays(doing)
        self._visits.append(
            Visits(
                self.now,
                self.delays,
                self.variance,
                done,
                duration,
                done * cost,
                labour,
                repairs,
                running * induced,
                restarts,
            )
        )
        delays = (repairs - restarts) / np.maximum(alive - restarts, _GONE)
        self.now, self.delays = self.now + duration + delays * given.repair_duration, self.delays + delays
        self.variance = self.variance + delays * np.maximum(1 - delays, 0)
        self._counted = self._counted + delays
        self.clock = np.where(doing, 0.0, self.clock)
        self.place = (self.place + doing) % given.places

    def _count_delays(self, which: BoolArray) -> None:
        """Adds the variance of the repairs since the last task. Minimal ones are Poisson."""
        given, more = self.given, (self.delays - self._counted) * which
        self._counted = self._counted + more
        if not given.restarts and given.places:
            between = more / np.maximum(given.tasks.renewal.mean(axis=0), LEAST_SHARE)
            more = more * dispersion(given.life, given.repair_renewal, between)
        self.variance = self.variance + more

    def _add(self, age: FloatArray, sound: FloatArray, failed: FloatArray) -> None:
        if sound.any() or failed.any():
            self.age, self.sound = np.vstack([self.age, age]), np.vstack([self.sound, sound])
            self.failed = np.vstack([self.failed, failed])

    def ending(self, weight: FloatArray) -> tuple[IntArray, Standing]:
        """Each cohort that is left, after the number of its row."""
        cohort, row = np.nonzero((self.sound + self.failed) * weight > _GONE / 100)
        sound, failed = (each[cohort, row] * weight[row] for each in (self.sound, self.failed))
        wait, due = np.maximum(self.now - self.hours, 0), self.due - self.hours
        self._count_delays(weight > 0)
        dates = wait[row], due[row], self.delays[row], self.variance[row]
        return row, Standing(self.age[cohort, row], self.clock[row], self.place[row], sound, failed, *dates)
