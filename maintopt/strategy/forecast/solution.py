"""The delayed renewal equation of assets under policies, solved by Fourier transform.

A repair that renews starts an asset afresh. So the forecast is the excursion from today, plus an excursion
from new for each restart, and the restarts obey the renewal equation (Cox, Renewal Theory, 1962). It is
solved on a lattice that keeps each event's mean time. Until an evident failure, tasks keep exact dates.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.forecast.amounts import (
    AMOUNTS,
    DOWNTIME,
    FAILURES,
    LABOUR,
    LOSS,
    REPAIRS,
    SPEND,
    TASKS,
    Bins,
    Course,
    Grain,
    read_at,
)
from maintopt.strategy.forecast.delays import TOGETHER, chance_in_time
from maintopt.strategy.forecast.excursion import Cells, Excursion, Standing, Visits
from maintopt.strategy.forecast.found import Transform, after_found
from maintopt.strategy.kernels.age_based.kernel import AgeBased


def restarted(given: AgeBased) -> Standing:
    """As new, once the repair is over."""
    zero = np.zeros(len(given))
    return replace(Standing.of(zero, zero, zero.astype(np.int64)), wait=given.repair_duration)


def restarting(given: AgeBased) -> FloatArray:
    return (1 - given.hidden_share) * given.repair_renewal * given.restarts


class _Places(NamedTuple):
    """Where each kind of event is booked."""

    failing: Bins
    repairing: Bins
    hiding: Bins
    starting: Bins
    stopping: Bins


def _booked(given: AgeBased, cells: Cells, visits: Visits, places: _Places) -> FloatArray:
    """Amounts x rows x bins, but for LOSS."""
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


def present_value(
    given: AgeBased,
    cells: Cells,
    visits: Visits,
    force: float,
    until: FloatArray,
    in_time: FloatArray | float = 1.0,
) -> FloatArray:
    """`in_time` is the chance that each task comes before `until`."""
    rate, evident = force / given.hours_per_year, 1 - given.hidden_share
    repair = given.repair_cost + given.repair_duration * given.downtime_cost
    running = cells.failures * (given.failure_cost + evident * repair) + cells.hidden * given.downtime_cost
    running *= np.clip((until - cells.begin) / np.maximum(cells.width, 1e-12), 0, 1)
    tasks = visits.cost + visits.done * visits.duration * given.downtime_cost
    tasks += visits.repairs * repair + visits.induced * given.failure_cost
    tasks *= in_time
    return (running * np.exp(-rate * cells.at)).sum(axis=0) + (tasks * np.exp(-rate * visits.at)).sum(axis=0)


class Solved:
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
        self.earliest = -given.hours_per_year * (start.delays > 0)  # that a stop may begin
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
        self.visits = self.first.visits  # that have dates of their own
        # Frequent tasks need none, and a renewal that was moved has left the rhythm of the tasks before it.
        dated = (interval * grain.cycles >= 4 * given.hours_per_year) & (not closed)
        dated = dated & (self.visits.at + TOGETHER >= np.where(start.due < np.inf, start.due, 0))
        self.found = self.visits._replace(restarts=self.visits.restarts * dated)
        self.later: FloatArray | None = None  # amounts x rows x nodes, after the first restart
        if self.direct.any():
            self._renew(Excursion(given, interval, restarted(given), beyond, widest, cells, grain))

    def _on_nodes(self, at: FloatArray) -> Bins:
        return Bins.nodes(at / self.step, self.nodes)

    def _restarts(self, run: Excursion, latest: FloatArray) -> FloatArray:
        evident = self._on_nodes(np.minimum(run.cells.at, latest))(
            run.cells.failures * restarting(self.given)
        )
        return evident + self._at_tasks(run.visits, latest)

    def _at_tasks(self, visits: Visits, latest: FloatArray) -> FloatArray:
        return self._on_nodes(np.minimum(visits.at + visits.duration, latest))(visits.restarts)

    def _renew(self, new: Excursion) -> None:
        given, cells, visits, transform = self.given, new.cells, new.visits, Transform(self.nodes)
        places = _Places(
            self._on_nodes(cells.at),
            self._on_nodes(cells.at + given.repair_duration / 2),
            self._on_nodes(cells.begin + cells.width / 2),
            self._on_nodes(visits.at),
            self._on_nodes(visits.at + visits.duration / 2),
        )

        def following(restarts: FloatArray, amounts: FloatArray) -> FloatArray:
            for each in amounts:
                if each.any():
                    each[:] = transform.back(restarts * transform(each))
            return amounts

        restarts = transform(self.direct) / (1 - transform(self._restarts(new, new.hours)))
        later = following(restarts, _booked(given, cells, visits, places))
        if self.closed:
            self.restarts = np.maximum(transform.back(restarts), 0)
        if (has := self.found.restarts.any(axis=0)).any():
            found = transform(self._at_tasks(self.found, self.first.hours))
            found /= 1 - transform(self._at_tasks(visits, new.hours))
            later -= following(found, _booked(given, Cells._make(0 * each for each in cells), visits, places))
            interval = np.where(has, new.interval, 0)
            tasks = int((new.hours[has] / interval[has]).max()) + 2
            more = after_found(self.found, visits, interval, given.repair_duration, tasks)
            self.visits = Visits(*map(np.vstack, zip(self.visits, more, strict=True)))
        self.later = np.maximum(later, 0)

    def restarts_within(self) -> FloatArray:
        """Rows x nodes up to the stretch's end, whose node holds half of what lies round it."""
        restarts = self.restarts[:, :-2].copy()
        restarts[:, -1] = (restarts[:, -1] + self.direct[:, -3]) / 2
        return restarts

    def course(self, force: float) -> Course:
        """Its amounts begin with the year before, and a closed one's end with the year after.

        Those years get the tasks that fewer repairs, or more, than expected would take into them.
        """
        given, years, year = self.given, int(self.years.max()), self.given.hours_per_year
        cells, visits, repair = self.first.cells, self.visits, given.repair_duration
        bins = years + 1 + self.closed

        def over(begin: FloatArray, width: FloatArray) -> Bins:
            return Bins.spans(begin / year + 1, width / year, bins, keep=self.closed)

        edge = np.round(visits.at / year)
        slack = edge * year - visits.at + visits.delays * repair
        late = 1 - chance_in_time(slack, visits.delays, visits.variance, repair)
        stop = visits.duration + repair * visits.repairs / np.maximum(visits.done, visits.repairs + 1e-300)
        blurred = np.sqrt(stop**2 + 12 * visits.variance * repair**2)  # by the repairs before it
        running = over(cells.begin, cells.width)
        places = _Places(
            running,
            over(cells.begin + repair / 2, cells.width),
            running,
            Bins(edge, late, bins, keep=self.closed),
            over(np.maximum(visits.at + (stop - blurred) / 2, self.earliest), blurred),
        )
        amounts = _booked(given, cells, visits, places)
        in_time = np.maximum(np.clip(self.years - edge + 1 - late, 0, 1), self.closed)
        present = present_value(given, cells, visits, force, self.span * (2 if self.closed else 1), in_time)
        if (later := self.later) is not None:
            ends = np.arange(1, years + 1) * (year / self.step)[:, None]
            amounts[..., 1 : years + 1] += np.diff(
                read_at(later.cumsum(axis=-1) - later / 2, ends), prepend=0
            )
            weights = np.exp(-force * (self.step / year)[:, None] * np.arange(self.nodes))
            weights[:, -3:] *= [0.5, 0, 0]
            present += ((later[SPEND] + self._loss(later)) * weights).sum(axis=1)
        amounts[LOSS] = self._loss(amounts)
        return Course(amounts * (np.arange(bins) <= self.years[:, None] + self.closed), present)

    def _loss(self, amounts: FloatArray) -> FloatArray:
        given = self.given
        return (
            amounts[DOWNTIME] * given.downtime_cost[:, None] + amounts[FAILURES] * given.failure_cost[:, None]
        )
