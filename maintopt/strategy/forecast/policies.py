"""Assets under policies, year by year: a delayed renewal equation, solved by Fourier transform.

A repair that renews starts an asset afresh. So the forecast is the excursion from today, plus an excursion
from new for each restart, and the restarts obey the renewal equation (Cox, Renewal Theory, 1962). It is
solved on a lattice that keeps each event's mean time. The tasks before the first restart keep exact dates.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.strategy.forecast.amounts import (
    AMOUNTS,
    DOWNTIME,
    FAILURES,
    LABOUR,
    LEAST_SHARE,
    LOSS,
    REPAIRS,
    SPEND,
    TASKS,
    Bins,
    Course,
    Grain,
    Worth,
    chance_in_time,
    read_at,
    spread_and_memory,
    year_weights,
)
from maintopt.strategy.forecast.excursion import TOGETHER, Excursion, Standing, renewal_place
from maintopt.strategy.kernels.age_based.kernel import AgeBased

MOST_TASKS = 3000  # that are followed one by one
_CHUNK = 120_000  # rows x nodes
_NODES_IN_STEP = 64
_WRAPPED = 1e-8  # what is left of a term that wraps round in the transform


def long_run_counts(given: AgeBased, interval: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Tasks and repairs a year: the spend, were each to cost 1."""

    def counted(some: AgeBased, at: FloatArray, task: float) -> tuple[FloatArray, FloatArray]:
        tasks = replace(some.tasks, cost=np.full_like(some.tasks.cost, task))
        figures = replace(some, tasks=tasks, repair_cost=np.full(len(some), 1 - task)).figures(at)
        return figures.spend, figures.failures

    tasks, repairs = counted(given, interval, 1.0)
    if len(alarms := np.flatnonzero(given.tasks.false_alarm.any(axis=0))):
        repairs[alarms] = counted(given[alarms], interval[alarms], 0.0)[0]
    return tasks, repairs


@quiet
def years_followed(
    given: AgeBased, interval: FloatArray, start: Standing, years: int, grain: Grain
) -> tuple[IntArray, BoolArray]:
    """By row: the years until its start no longer shows, and whether too many tasks cut them short."""
    _, memory = spread_and_memory(
        given.life, given.hazard_factor * np.maximum(given.repair_renewal, LEAST_SHARE)
    )
    cycle = np.where(interval < np.inf, interval, 0) * given.places + given.tasks.duration.sum(axis=0)
    by_tasks = np.where(
        interval < np.inf, -np.log(grain.rare) / 2 * cycle / given.tasks.renewal.sum(axis=0), np.inf
    )
    memory = np.fmin(memory, by_tasks) + np.where(start.due < np.inf, start.due, 0)
    needed, wanted = (
        np.clip(np.ceil(hours / given.hours_per_year), 1, years)
        for hours in (memory, np.maximum(memory, grain.cycles * cycle))
    )
    most = np.floor(MOST_TASKS * interval / given.hours_per_year)
    return np.minimum(wanted, most).astype(np.int64), most < needed


def last_stretch(
    given: AgeBased,
    interval: FloatArray,
    start: Standing,
    followed: IntArray,
    usual: FloatArray,
    years: int,
    force: float,
    grain: Grain,
) -> Course:
    """Years past those `followed` take the `usual` amounts x rows, which are those of the long run."""
    later = (np.arange(years) >= followed[:, None]) * (start.sound + start.failed)[:, None]
    course = Course(
        usual[..., None] * later, (usual[SPEND] + usual[LOSS]) * (later @ year_weights(force, years))
    )
    tasks = followed * given.hours_per_year / interval
    for rows, cells in _chunks(np.flatnonzero(followed), tasks, grain.nodes):
        progress.advance("Forecasting")
        solved = _Solved(given[rows], interval[rows], start[rows], followed[rows], cells, grain, closed=False)
        part = solved.course(force)
        course.amounts[:, rows, : part.amounts.shape[-1]] += part.amounts
        course.present[rows] += part.present
    return course


def one_year(
    given: AgeBased, interval: FloatArray, owner: IntArray, start: Standing, force: float, grain: Grain
) -> tuple[Course, IntArray, Standing]:
    """A year of cohorts, each of the row `owner` of `given`; and the cohorts after it, with their owners."""
    course, owners, ends = Course.empty(len(owner), 1), [], []
    grain, tasks = grain._replace(nodes=_NODES_IN_STEP), given.hours_per_year / interval
    restarts = np.zeros((len(given), grain.nodes - 2))
    for rows, cells in _chunks(np.arange(len(owner)), tasks[owner], grain.nodes // 8):
        own, ones = owner[rows], np.ones(len(rows), dtype=np.int64)
        solved = _Solved(given[own], interval[own], start[rows], ones, min(cells, 4), grain, closed=True)
        course.put(rows, solved.course(force))
        row, end = solved.first.ending(ones.astype(float))
        owners.append(own[row])
        ends.append(end)
        np.add.at(restarts, own, solved.restarts_within())
    row, node = np.nonzero(restarts > 1e-12)
    if len(row):
        left = sum(
            np.bincount(own, end.sound + end.failed, len(given))
            for own, end in zip(owners, ends, strict=True)
        )
        some, step = given[row], given.hours_per_year[row] / (grain.nodes - 3)
        hours = some.hours_per_year - node * step
        new = Excursion(some, interval[row], _restarted(some), hours, step, 4, grain)
        at, end = new.ending(restarts[row, node])
        found = np.bincount(row[at], end.sound + end.failed, len(given))
        scale = (np.maximum(1 - left, 0) / np.maximum(found, 1e-300))[row[at]]  # so that they add up to 1
        owners.append(row[at])
        ends.append(replace(end, sound=end.sound * scale, failed=end.failed * scale))
    return course, np.concatenate(owners), Standing.joined(ends)


def until_renewal(
    given: AgeBased, interval: FloatArray, start: Standing, force: float, grain: Grain
) -> Worth:
    """Until the renewal that is `due`, or a repair that restarts the cycle before it."""
    hours = start.due + 2 * (given.tasks.duration.max(axis=0) + given.repair_duration) + 1
    run = Excursion(given, interval, start, 2 * hours, hours / 48, 16, grain, to_renewal=True)
    cells, visits, rate = run.cells, run.visits, force / given.hours_per_year

    def lasting(hours: FloatArray) -> FloatArray:
        return hours * special.exprel(-rate * hours)

    ended = cells.failures * _restarting(given)
    after = visits.at + visits.duration
    time = (ended * lasting(cells.at + given.repair_duration)).sum(axis=0)
    time += (visits.restarts * lasting(after + given.repair_duration)).sum(axis=0)
    time += (1 - ended.sum(axis=0) - visits.restarts.sum(axis=0)) * lasting(run.now)
    return Worth(_present(run, force, 2 * hours), time, cells.failures.sum(axis=0))


def cycle_worth(given: AgeBased, interval: FloatArray, force: float, grain: Grain) -> Worth:
    """From one main renewal to the next."""
    zero, durations, main = np.zeros(len(given)), given.tasks.duration, renewal_place(given)
    due = interval * given.places + durations.sum(axis=0) - durations[main, np.arange(len(given))]
    return until_renewal(
        given, interval, replace(Standing.of(zero, zero, (main + 1) % given.places), due=due), force, grain
    )


def _chunks(rows: IntArray, tasks: FloatArray, nodes: int) -> Iterator[tuple[IntArray, int]]:
    """Rows with about as many tasks, and the cells that each interval then takes."""
    rows = rows[np.argsort(-tasks[rows], kind="stable")]
    while len(rows):
        most = max(tasks[rows[0]], 1.0)
        some = rows[: max(int(_CHUNK / max(nodes, most)), 32)]
        # A few rows cost less beside busier ones than in a turn of their own.
        some = some[: max(np.count_nonzero(4 * np.maximum(tasks[some], 1) >= most), 16)]
        yield some, int(np.clip(nodes / most, 2, 64))
        rows = rows[len(some) :]


def _restarted(given: AgeBased) -> Standing:
    """As new, once the repair is over."""
    zero = np.zeros(len(given))
    return replace(Standing.of(zero, zero, zero.astype(np.int64)), wait=given.repair_duration)


def _restarting(given: AgeBased) -> FloatArray:
    return (1 - given.hidden_share) * given.repair_renewal * given.restarts


class _Places(NamedTuple):
    """Where each kind of event is booked."""

    failing: Bins
    repairing: Bins
    hiding: Bins
    starting: Bins
    stopping: Bins


def _booked(run: Excursion, places: _Places) -> FloatArray:
    """Amounts x rows x bins, but for LOSS."""
    given, cells, visits = run.given, run.cells, run.visits
    evident, hours = 1 - given.hidden_share, given.repair_duration
    failures = places.failing(cells.failures)
    amounts = np.zeros((len(AMOUNTS), *failures.shape))
    amounts[FAILURES] = failures + places.starting(visits.induced)
    amounts[TASKS] = places.starting(visits.done)
    amounts[REPAIRS] = repairs = failures * evident[:, None] + places.starting(visits.repairs)
    amounts[SPEND] = places.starting(visits.cost) + repairs * given.repair_cost[:, None]
    amounts[LABOUR] = places.starting(visits.labour) + repairs * (hours * given.repair_crew)[:, None]
    amounts[DOWNTIME] = (
        places.repairing(cells.failures) * (evident * hours)[:, None]
        + places.hiding(cells.hidden)
        + places.stopping(visits.done * visits.duration + visits.repairs * hours)
    )
    return amounts


def _present(
    run: Excursion, force: float, until: FloatArray, in_time: FloatArray | float = 1.0
) -> FloatArray:
    """`in_time` is the chance that each task comes before `until`."""
    given, cells, visits = run.given, run.cells, run.visits
    rate, evident = force / given.hours_per_year, 1 - given.hidden_share
    repair = given.repair_cost + given.repair_duration * given.downtime_cost
    running = cells.failures * (given.failure_cost + evident * repair) + cells.hidden * given.downtime_cost
    running *= np.clip((until - cells.begin) / np.maximum(cells.width, 1e-12), 0, 1)
    tasks = visits.cost + visits.done * visits.duration * given.downtime_cost
    tasks += visits.repairs * repair + visits.induced * given.failure_cost
    tasks *= in_time
    return (running * np.exp(-rate * cells.at)).sum(axis=0) + (tasks * np.exp(-rate * visits.at)).sum(axis=0)


class _Solved:
    """A `closed` stretch ends with its last year and keeps all that it began; an open one runs on past it."""

    def __init__(
        self,
        given: AgeBased,
        interval: FloatArray,
        start: Standing,
        years: IntArray,
        cells: int,
        grain: Grain,
        *,
        closed: bool,
    ) -> None:
        self.given, self.years, self.closed, self.nodes = given, years, closed, grain.nodes
        self.span = years * given.hours_per_year
        self.step = self.span / (grain.nodes - 3)
        beyond = self.span + 2 * self.step
        widest = np.minimum(2 * self.step, given.hours_per_year / 2)
        if not given.restarts:  # each cell adds a cohort
            widest = np.maximum(widest, given.hours_per_year / 12)
        # A task that is expected soon after the end may come before it, if repairs are few.
        hours = (
            self.span if closed else beyond + np.minimum(12 * given.repair_duration, given.hours_per_year / 2)
        )
        self.first = Excursion(given, interval, start, hours, widest, cells, grain)
        self.restarts = self.direct = self._restarts(self.first, hours)
        self.later: FloatArray | None = None  # amounts x rows x nodes, after the first restart
        if self.direct.any():
            self._renew(Excursion(given, interval, _restarted(given), beyond, widest, cells, grain))

    def _on_nodes(self, at: FloatArray) -> Bins:
        return Bins.nodes(at / self.step, self.nodes)

    def _restarts(self, run: Excursion, latest: FloatArray) -> FloatArray:
        cells, visits = run.cells, run.visits
        evident = self._on_nodes(np.minimum(cells.at, latest))(cells.failures * _restarting(self.given))
        return evident + self._on_nodes(np.minimum(visits.at + visits.duration, latest))(visits.restarts)

    def _renew(self, new: Excursion) -> None:
        cells, visits, nodes = new.cells, new.visits, self.nodes
        places = _Places(
            self._on_nodes(cells.at),
            self._on_nodes(cells.at + self.given.repair_duration / 2),
            self._on_nodes(cells.begin + cells.width / 2),
            self._on_nodes(visits.at),
            self._on_nodes(visits.at + visits.duration / 2),
        )
        damping = _WRAPPED ** (np.arange(nodes) / (2 * nodes))

        def transformed(values: FloatArray) -> FloatArray:
            return fft.rfft(values * damping, 2 * nodes)

        def back(values: FloatArray) -> FloatArray:
            return np.maximum(fft.irfft(values)[..., :nodes] / damping, 0)

        restarts = transformed(self.direct) / (1 - transformed(self._restarts(new, new.hours)))
        self.later = amounts = _booked(new, places)
        for each in amounts:
            if each.any():
                each[:] = back(restarts * transformed(each))
        if self.closed:
            self.restarts = back(restarts)

    def restarts_within(self) -> FloatArray:
        """Rows x nodes up to the stretch's end, whose node holds half of what lies round it."""
        restarts = self.restarts[:, :-2].copy()
        restarts[:, -1] = (restarts[:, -1] + self.direct[:, -3]) / 2
        return restarts

    def course(self, force: float) -> Course:
        given, years, year = self.given, int(self.years.max()), self.given.hours_per_year
        cells, visits = self.first.cells, self.first.visits

        def over(begin: FloatArray, width: FloatArray) -> Bins:
            return Bins.spans(begin / year, width / year, years, keep=self.closed)

        # A task that is due as a year ends belongs to that year, unless repairs have put it off.
        edge = np.maximum(np.round(visits.at / year), 1)
        slack = edge * year + TOGETHER - visits.at + visits.delays * given.repair_duration
        late = 1 - chance_in_time(slack, visits.delays, given.repair_duration)
        stop = visits.duration + given.repair_duration * visits.repairs / np.maximum(visits.done, 1e-300)
        blurred = np.sqrt(stop**2 + 12 * visits.delays * given.repair_duration**2)  # by the repairs before it
        running = over(cells.begin, cells.width)
        places = _Places(
            running,
            over(cells.begin + given.repair_duration / 2, cells.width),
            running,
            Bins(edge - 1, late, years, keep=self.closed),
            over(np.maximum(visits.at + (stop - blurred) / 2, 0), blurred),
        )
        amounts = _booked(self.first, places)
        in_time = np.maximum(np.clip(self.years - edge + 1 - late, 0, 1), self.closed)
        present = _present(self.first, force, self.span * (2 if self.closed else 1), in_time)
        if (later := self.later) is not None:
            ends = np.arange(1, years + 1) * (year / self.step)[:, None]
            amounts += np.diff(read_at(later.cumsum(axis=-1) - later / 2, ends), prepend=0)
            weights = np.exp(-force * (self.step / year)[:, None] * np.arange(self.nodes))
            weights[:, -3:] *= [0.5, 0, 0]
            present += ((later[SPEND] + self._loss(later)) * weights).sum(axis=1)
        amounts[LOSS] = self._loss(amounts)
        return Course(amounts * (np.arange(years) < self.years[:, None]), present)

    def _loss(self, amounts: FloatArray) -> FloatArray:
        given = self.given
        return (
            amounts[DOWNTIME] * given.downtime_cost[:, None] + amounts[FAILURES] * given.failure_cost[:, None]
        )


def merged(owner: IntArray, cohorts: Standing, bins: int) -> tuple[IntArray, Standing]:
    """Joins an asset's cohorts of like age and clock at their mean. A likely one keeps its exact dates."""
    mass = cohorts.sound + cohorts.failed

    def binned(values: FloatArray, count: int) -> FloatArray:
        most = np.full(owner.max() + 1, 1e-9)
        np.maximum.at(most, owner, values)
        return np.floor(count * np.sqrt(values / most[owner]))

    alone = np.where(mass > 0.03, np.arange(len(mass)), -1)
    keys = [
        owner,
        alone,
        cohorts.place,
        cohorts.due < np.inf,
        binned(cohorts.age, bins),
        binned(cohorts.clock, bins // 2),
    ]
    _, first, group = np.unique(np.array(keys, dtype=np.int64), True, True, axis=1)
    sound, failed = (
        np.bincount(group.ravel(), each).astype(float) for each in (cohorts.sound, cohorts.failed)
    )
    age, clock, wait = (
        np.bincount(group.ravel(), each * mass) / np.maximum(sound + failed, 1e-300)
        for each in (cohorts.age, cohorts.clock, cohorts.wait)
    )
    return owner[first], Standing(age, clock, cohorts.place[first], sound, failed, wait, cohorts.due[first])
