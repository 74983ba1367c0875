"""The age-based kernel: long-run figures by the renewal-reward theorem (Barlow and Proschan, 1965)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.life.laws import Weibull, has_constant_hazard
from maintopt.strategy import closed_forms
from maintopt.strategy.figures import Figures, FullFigures
from maintopt.strategy.kernels.age_based import simulation
from maintopt.strategy.kernels.age_based.discounting import Discounted
from maintopt.strategy.kernels.age_based.estimate import SHAPES, estimated_periods
from maintopt.strategy.kernels.age_based.hidden_ceiling import hidden_ceiling
from maintopt.strategy.kernels.age_based.renewal_reward import Counts, long_run_counts
from maintopt.strategy.kernels.age_based.strategies import Strategies, Tasks
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.protocol import Kernel, Scan
from maintopt.strategy.simulation import Histories, Tally


class AgeBased(Strategies, Kernel):
    long_run = simulation.long_run_years
    start = simulation.at_age

    def figures(self, interval: FloatArray) -> FullFigures:
        planned = np.isfinite(interval) & (self.places > 0)
        figures = FullFigures.unknown(len(self))
        if (rows := planned & self.viable).any():
            some, at = self if rows.all() else self[rows], interval[rows]
            figures[rows] = _figures(some, at, some.counts(at))
        if (rows := ~planned & self.viable_without_tasks).any():
            figures[rows] = _without_tasks(self[rows])
        return figures

    def counts(self, interval: FloatArray) -> Counts:
        return long_run_counts(self, interval)

    @property
    def has_estimates(self) -> BoolArray:
        shape, tasks = self.life.shape, self.tasks
        # One that is always failed unseen at its renewing tasks has no long run, which estimates would miss.
        renewed = ((tasks.renewal > 0) & ((tasks.detection > 0) | (self.hidden_share == 0))).any(axis=0)
        renewed |= (self.repair_renewal > 0) | (shape == 1)
        suits = self.restarts and isinstance(self.life, Weibull)
        return renewed & (shape >= SHAPES[0]) & (shape <= SHAPES[1]) & suits

    def estimates(self, interval: FloatArray) -> Figures:
        return _figures(self, interval, long_run_counts(self, interval, estimated_periods))

    def annual_cost(self, interval: FloatArray, rate: float) -> FloatArray:
        planned, cost = np.isfinite(interval) & (self.places > 0), np.full(len(self), np.nan)
        if (rows := planned & self.viable).any():
            cost[rows] = self[rows].cost_under_tasks(interval[rows], rate)
        if (rows := ~planned & self.viable_without_tasks).any():
            some, none = Discounted.of(self[rows], rate), np.zeros((1, rows.sum()))
            _, failures, worked, lost = some.stretch(1e3 / some.rate, np.zeros(1))
            idle = replace(some, tasks=Tasks(*[none] * len(fields(Tasks))))
            cost[rows] = idle.annual_cost(none[0], Counts(worked, lost, failures, none, none))
        return cost

    def cost_under_tasks(self, interval: FloatArray, rate: float) -> FloatArray:
        discounted = Discounted.of(self, rate)
        return discounted.annual_cost(interval, long_run_counts(discounted, interval))

    def scan(self, fine: bool) -> Scan:
        def age(weighted_hazard: float | FloatArray) -> FloatArray:
            return np.clip(self.life.age_at_hazard(weighted_hazard / self.hazard_factor), 1e-100, 1e100)

        # A narrow law gives a dip wherever some task falls just before the usual age of failure.
        width = np.log(age(1.84) / age(0.173)) / 2
        spacing = np.where(fine | (width < 0.3), np.minimum(width / 2.5, 0.4), np.minimum(1.3 * width, 0.8))
        start = age(0.69) * np.minimum(width / 2, 0.12) / self.places
        stopping = np.where(self.stopping_share > 0, np.maximum(self.stopping_share, 1e-3), 1.0)
        end = age((30 if fine else 6) / stopping)
        lowest = np.clip(self.tasks.duration.mean(axis=0) / 100, start * 1e-8, start / 1e3)
        saturates = (self.repair_renewal >= 1e-3) & ~has_constant_hazard(self.life) & fine
        return Scan(start, end, spacing, lowest, saturates, usual=age(0.7) / self.places)

    def hidden_ceiling(self, interval: FloatArray, phases: FloatArray) -> FloatArray:
        return (
            hidden_ceiling(self, interval, phases)
            if self.places
            else super().hidden_ceiling(interval, phases)
        )

    def closed_form(self, for_cost: bool, rate: float = 0.0) -> FloatArray:
        return closed_forms.closed_form(self, for_cost, rate)

    def years(self, interval: FloatArray, state: Histories, rng: np.random.Generator) -> Iterator[Tally]:
        while True:
            yield simulation.play(self, interval, state, self.hours_per_year[:, None], rng)


def _without_tasks(strategies: Strategies) -> FullFigures:
    """From the stretch that holds one failure, before a task that is never reached."""
    renewal = np.where(has_constant_hazard(strategies.life), 1.0, strategies.repair_renewal)
    worked = renewal * worked_until_renewal(strategies.life, renewal * strategies.hazard_factor)
    none = np.zeros((1, len(strategies)))
    idle = replace(strategies, tasks=Tasks(*[none] * len(fields(Tasks))))
    return _figures(idle, none[0], Counts(worked[None], none, none + 1, none, none))


@np.errstate(invalid="ignore", divide="ignore", over="ignore")  # a state never visited has no mean stay
def _figures(given: Strategies, interval: FloatArray, counts: Counts) -> FullFigures:
    tasks, hidden, stopping = given.tasks, given.hidden_share, given.stopping_share
    reached_failed = counts.began_failed + hidden * counts.failures
    reached = counts.reached_sound + reached_failed
    left_running = counts.reached_sound + reached_failed * tasks.detection * (1 - given.repair_renewal)
    failures = (counts.failures + left_running * tasks.induced_failure).sum(axis=0)
    repairs = failures + (counts.reached_sound * tasks.false_alarm).sum(axis=0)

    hidden_part = np.where(stopping > 0, hidden / stopping, 0.0)
    hidden_time = (hidden_part * counts.lost + interval * counts.began_failed).sum(axis=0)
    worked, task_time = counts.worked.sum(axis=0), (reached * tasks.duration).sum(axis=0)
    repair_time = repairs * given.repair_duration
    down_time = hidden_time + task_time + repair_time
    time = worked + down_time
    a_year = given.hours_per_year / time
    # Where failures are too rare for a float, the wait for a task cannot be weighed.
    waiting = (hidden_time + (reached_failed * tasks.duration).sum(axis=0)) / failures
    labour = (reached * tasks.duration * tasks.crew).sum(axis=0) + repair_time * given.repair_crew
    return FullFigures(
        working=worked / time,
        down=down_time / time,
        spend=a_year * ((reached * tasks.cost).sum(axis=0) + repairs * given.repair_cost),
        loss=a_year * (down_time * given.downtime_cost + failures * given.failure_cost),
        restoration_time=np.where((failures == 0) & (hidden == 0), 0.0, waiting) + given.repair_duration,
        crew_hours=a_year * labour,
        failures=a_year * failures,
        hidden=hidden_time / time,
        task=task_time / time,
        repair=repair_time / time,
        working_stay=worked / (counts.failures + counts.reached_sound).sum(axis=0),
        hidden_stay=hidden_time / reached_failed.sum(axis=0),
        task_stay=task_time / reached.sum(axis=0),
        repair_stay=repair_time / repairs,
    )
