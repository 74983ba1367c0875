"""Lines with shared stops, year by year.

On the line's running clock its members are independent. So each is forecast as an asset whose planned work is
free and instant, in years of the line's running hours. The jobs and their stops are then dated together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.strategy.forecast.amounts import (
    AMOUNTS,
    DOWNTIME,
    LABOUR,
    LOSS,
    REPAIRS,
    SPEND,
    TASKS,
    Course,
    year_weights,
)
from maintopt.strategy.forecast.delays import chance_of_kinds, dispersion
from maintopt.strategy.forecast.line import Calendar, Series
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.failure_modes.assets import Work
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.study.lines.members import SharedLine
from maintopt.study.rows import StrategyRow
from maintopt.study.simulate.lines import played_line


def policy_in_line(kernel: AgeBased, year: FloatArray) -> AgeBased:
    tasks = replace(kernel.tasks, duration=0 * kernel.tasks.duration, cost=0 * kernel.tasks.cost)
    return replace(kernel, tasks=tasks, hours_per_year=year)


def routines_in_line(kernel: FailureModes, year: FloatArray) -> FailureModes:
    work = Work(*(0 * each for each in vars(kernel.assets.work).values()))
    return replace(kernel, assets=replace(kernel.assets, work=work, hours_per_year=year))


class LineAhead:
    """`steps` hold its members' rows. `since` is by member, and then by its routine or its one policy."""

    def __init__(
        self,
        line: SharedLine,
        steps: Sequence[Sequence[StrategyRow]],
        step_of: IntArray,
        since: Sequence[FloatArray],
        place: IntArray,
    ) -> None:
        self.line, self.steps, self.step_of, self.year = line, steps, step_of, line.asset.hours_per_year
        shares = [
            [[row.shares[name] or 0.0 for row in rows] for rows in steps]
            for name in ("task", "repair", "hidden")
        ]
        # Members x years: the hours of the long run.
        self.stopped, self.repairing, self.unseen = self.year * np.array(shares)[:, step_of].swapaxes(1, 2)
        self.running = self.year - (self.stopped + self.repairing).sum(axis=0)
        self.begins, counts = np.r_[0, self.running.cumsum()], [len(each) for each in since]
        self.series, self.dated = [_series(rows) for rows in steps], ~np.isnan(np.concatenate(since))
        horizon = self.begins[-1] + self.year / 2  # a job that is expected after the end may come before it
        self.calendar = Calendar(
            self.series, self.begins.tolist(), horizon, np.concatenate(since), np.repeat(place, counts)
        )
        self.since = np.split(self.calendar.since, np.cumsum(counts)[:-1])

    @property
    def own_years(self) -> FloatArray:
        """By member: the line's running hours in a year, and those of the member's own repairs."""
        years: FloatArray = (self.running + self.repairing).mean(axis=1)
        return years

    def completed(self, members: Course, known: BoolArray, force: float) -> Course:
        """Adds their jobs and stops to the `known` members. The others have those of the long run."""
        years, price = len(self.step_of), self.line.asset.downtime_cost
        evenly, dated = np.zeros((2, *members.amounts.shape))
        evenly[TASKS] = -members.amounts[TASKS]
        evenly[DOWNTIME] = -self._overlap() * members.amounts[DOWNTIME]
        self._undated(evenly)
        stopping, lengths = self.calendar.stops(
            self.line.settings.stop_duration, self.line.settings.stop_crew
        )
        in_year, worth = self._years(lengths, members.amounts[REPAIRS], force)
        jobs = self.calendar.jobs
        by_moment, own = np.zeros((len(AMOUNTS), len(known), len(lengths))), self.dated[jobs.series]
        for amount, values in ((TASKS, 1.0), (SPEND, jobs.cost), (LABOUR, jobs.labour)):
            np.add.at(by_moment[amount], (jobs.member, jobs.moment), values * own)
        if stopping.any():
            year = np.minimum(self.begins.searchsorted(self.calendar.moments, "right") - 1, years - 1)
            share = self._of_stops()[:, year]
            by_moment[DOWNTIME] = share * lengths
            by_moment[SPEND] += share * stopping * self.line.settings.stop_cost
        else:  # no offline job has a date
            evenly[DOWNTIME] += self.stopped
            evenly[SPEND] += self._stop_spend()
        dated = by_moment @ in_year
        present = (by_moment[SPEND] + price * by_moment[DOWNTIME]) @ worth
        present += (evenly[SPEND] + price * evenly[DOWNTIME]) @ year_weights(force, years)
        added = evenly + dated
        added[LOSS] = price * added[DOWNTIME]
        return Course(members.amounts + added * known[:, None], members.present + present * known)

    def _stop_spend(self) -> FloatArray:
        by_step = [[row.in_line.stop_spend if row.in_line else 0.0 for row in rows] for rows in self.steps]
        return np.array(by_step)[self.step_of].T

    def _of_stops(self) -> FloatArray:
        """Members x years: each one's share, as in the plan."""
        own = self.stopped if self.stopped.any() else self._stop_spend()
        shares: FloatArray = own / np.maximum(own.sum(axis=0), 1e-300)
        return shares

    def _overlap(self) -> FloatArray:
        """The share of each member's downtime in which another lies failed too. That counts only once."""
        together = np.minimum(self.unseen.sum(axis=0) / self.running, 1 - 1e-12)
        terms = -np.log1p(-together) * self.unseen / np.maximum(self.unseen.sum(axis=0), 1e-300)
        alone = -self.running * np.expm1(-terms)
        shares: FloatArray = (alone - self.unseen) / np.maximum(alone + self.repairing, 1e-300)
        return shares

    def _undated(self, amounts: FloatArray) -> None:
        """Adds the routines with no last date, at their long-run rates."""
        for step, (rows, series) in enumerate(zip(self.steps, self.series, strict=True)):
            often = [each for row in rows for each in _times_a_year(row)]
            for each, times, dated in zip(series, often, self.dated, strict=True):
                if times and not dated:
                    duration, cost, crew = each.tasks[0]
                    own = times * np.outer([1, cost, duration * crew], self.step_of == step)
                    amounts[[TASKS, SPEND, LABOUR], each.member] += own

    def _years(self, lengths: FloatArray, repairs: FloatArray, force: float) -> tuple[FloatArray, FloatArray]:
        """Moments x years: the chance that it falls in that year. And by moment, the present value of 1."""
        moments, years = self.calendar.moments, len(self.step_of)
        member, share, duration, spread = self._kinds_of_repair()
        so_far = np.c_[np.zeros(len(repairs)), repairs.cumsum(axis=1)]
        counts = np.array([np.interp(moments, self.begins, each) for each in so_far])[member] * share[:, None]
        soonest = moments + lengths.cumsum() - lengths
        expected = (soonest + duration @ counts) / self.year
        edge = np.round(expected).astype(np.int64)
        variance = counts * (1 - (1 - spread[:, None]) * np.minimum(moments / self.year, 1))
        before = chance_of_kinds(edge * self.year - soonest, counts, variance, duration[:, None])[:, None]
        in_year = before * (edge[:, None] - 1 == np.arange(years)) + (1 - before) * (
            edge[:, None] == np.arange(years)
        )
        return in_year, in_year.sum(axis=1) * np.exp(-force * expected)

    def _kinds_of_repair(self) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
        """Each one's member, share of that member's repairs, duration, and dispersion."""
        rows, kinds = self.steps[-1], []
        often = [
            each
            for row in rows
            for each in (
                [(row.failures or 1.0, 0.0)]
                if row.strategy
                else [(own.failures, own.planned_repairs) for own in row.modes]
            )
        ]
        for part, counts in zip(played_line(self.line, rows).components, often, strict=True):
            renewed = [
                each.interval or np.inf
                for each in rows[part.member].routines
                if each.routine.action == "renew"
            ]
            stretch = min(rows[part.member].interval or np.inf, *renewed, 100 * self.year) / self.year
            for count, hours in zip(counts, (part.repair_duration, part.planned_duration), strict=True):
                spread = dispersion(part.life, np.array(part.repair_renewal), np.array(count * stretch))
                kinds.append((part.member, count, hours, spread.item()))
        member, count, duration, spread = np.reshape(kinds, (-1, 4)).T
        members = member.astype(np.int64)
        return members, count / np.maximum(np.bincount(members, count), 1e-300)[members], duration, spread


def _times_a_year(row: StrategyRow) -> list[float]:
    """A policy has a date wherever its asset has an age."""
    return [0.0] if row.strategy else [each.times_a_year for each in row.routines]


def _series(rows: Sequence[StrategyRow]) -> list[Series]:
    found: list[Series] = []
    for member, row in enumerate(rows):
        found += _of_member(member, row, len(found))
    return found


def _of_member(member: int, row: StrategyRow, first: int) -> Iterator[Series]:
    if isinstance(row.modelled, RoutinePlan):
        for each, larger in zip(row.routines, row.modelled.pm_list.replaced_by, strict=True):
            own, others = each.routine, tuple(first + at for at in larger)
            work = own.duration or 0.0, own.cost or 0.0, own.crew
            yield Series(member, each.interval or np.inf, (work,), own.online, others)
    else:
        cycle = tuple((task.duration, task.cost, task.crew) for task in row.cycle)
        yield Series(member, row.interval or np.inf, cycle)
