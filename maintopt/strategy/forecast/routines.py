"""Assets with failure modes and routines, year by year.

Modes and routines run on the asset's running clock, each by itself. A year ends on that clock when its
running hours and its expected stops fill it. What has no known age or date goes at its long-run rate.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray, IntArray, quiet
from maintopt.life.laws import make_law
from maintopt.strategy.figures import Columns
from maintopt.strategy.forecast.amounts import (
    DOWNTIME,
    FAILURES,
    LABOUR,
    LOSS,
    REPAIRS,
    SPEND,
    TASKS,
    Course,
    Grain,
    Worth,
    year_weights,
)
from maintopt.strategy.forecast.delays import chance_in_time, chance_of_kinds, dispersion
from maintopt.strategy.forecast.modes import Acting, Dates, ModeCourse, Part
from maintopt.strategy.kernels.failure_modes import assets as totals
from maintopt.strategy.kernels.failure_modes import modes as of_mode
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.strategy.kernels.failure_modes.suppression import shares_done

_ROUNDS = 3  # of Newton's method, for the end of each year
_NEAR = 0.01  # hours
_SEASONS = 4  # parts of a year, in which failures are discounted


@dataclass(frozen=True)
class Known(Columns):
    """Running hours, and NaN where they are not known."""

    since: FloatArray  # rows x routines: since it was last done
    age: FloatArray  # rows x modes


class _Edge(NamedTuple):
    """By row and year: the visit that is nearest to the year's end, which may fall on either side."""

    at: FloatArray
    more: FloatArray  # the chance that it comes before, less 1 if it does so on the mean clock


class Routines:
    """`steps` hold the same assets in each step of the plan. The last step goes on for ever."""

    @quiet
    def __init__(
        self, steps: Sequence[FailureModes], known: Known, horizon: FloatArray, grain: Grain
    ) -> None:
        self.assets = assets = steps[0].assets
        self.by_kind = grain == Grain.for_fleet(1)  # or else all repairs take their mean time
        self.known, rows, modes = known, np.arange(len(assets)), range(len(assets.modes))
        self.intervals = np.stack([step.intervals * step.assets.pace[:, None] for step in steps], axis=-1)
        amounts = [[step.amounts(mode) for mode in modes] for step in steps]
        self.rates = [np.stack([own[mode] for own in amounts], axis=-1) for mode in modes]
        pairs = zip(steps, amounts, strict=True)
        self.slowed = (
            1
            + np.array(
                [step.assets.totals(rows, step.intervals, own)[totals.STOPPED] for step, own in pairs]
            ).T
        )
        lengths = assets.hours_per_year[:, None] / self.slowed
        self.begins = lengths.cumsum(axis=1) - lengths
        self.ends = np.c_[self.begins[:, 1:], np.full(len(rows), np.inf)]
        self.shares = shares_done(steps[-1].intervals, assets.layout.replaced_by)
        self.dates = [self._dated(routine) for routine in range(self.intervals.shape[1])]
        self.followed = [
            self._followed(
                mode, np.array([step.assets.modes[mode].hazard_factor for step in steps]).T, horizon, grain
            )
            for mode in modes
        ]

    def _dated(self, routine: int) -> Dates:
        """A routine that is overdue, as a step begins, is done at once."""
        last, interval = -self.known.since[:, routine], self.intervals[:, routine]
        first, count = np.zeros((2, *interval.shape))
        for step, own in enumerate(interval.T):
            done = (own < np.inf) & ~np.isnan(last)
            first[:, step] = np.where(done, np.maximum(last + own, self.begins[:, step]), 0)
            count[:, step] = np.where(
                done, np.maximum(np.ceil((self.ends[:, step] - first[:, step]) / own), 0), 0
            )
            last = np.where(count[:, step] > 0, first[:, step] + (count[:, step] - 1) * own, last)
        return Dates(first, np.where(interval < np.inf, interval, 1e100), count)

    def _followed(
        self, mode: int, factors: FloatArray, horizon: FloatArray, grain: Grain
    ) -> tuple[IntArray, ModeCourse] | None:
        """The rows that know the mode's age, each once for every draw of an uncertain distribution."""
        modes, layout = self.assets.modes[mode], self.assets.layout
        if not len(rows := np.flatnonzero(~np.isnan(self.known.age[:, mode]))):
            return None
        taken = [
            _draws(None if modes.draws is None else modes.draws[row], row, grain) for row in rows.tolist()
        ]
        rows = np.repeat(rows, [each.shape[1] for each in taken])
        shape, scale, window, level = np.hstack(taken)
        own = modes[rows]
        life = make_law(own.life.name, own.life.shape * shape, own.life.scale * scale)
        own = replace(own, life=life, pf_interval=own.pf_interval * window, draws=None)
        acting = [
            Acting(
                self.dates[each][rows],
                self.known.since[rows, each],
                layout.renews[each],
                layout.effectiveness[each] * (np.ones(len(rows)) if layout.renews[each] else level),
            )
            for each in layout.covered_by[mode]
        ]
        part = Part(own, self.known.age[rows, mode], self.begins[rows], factors[rows], acting)
        return rows, ModeCourse(part, horizon[rows], self.assets.hours_per_year[rows], grain)

    def _steadily(self, rates: FloatArray, start: FloatArray, hours: FloatArray) -> FloatArray:
        """... x rows x times, from ... x rows x steps of rates that hold from `start` on."""
        begins = np.maximum(self.begins, start[:, None])[..., None]
        spent = np.maximum(np.minimum(hours[:, None], self.ends[..., None]) - begins, 0)
        result: FloatArray = np.einsum("...rs,rst->...rt", rates, spent)
        return result

    def mode_before(self, mode: int, hours: FloatArray) -> FloatArray:
        """The mode's amounts x rows x times."""
        amounts, span = np.zeros((len(of_mode.AMOUNTS), *hours.shape)), np.zeros(len(hours))
        if followed := self.followed[mode]:
            rows, course = followed
            own, first, count = np.unique(rows, return_index=True, return_counts=True)
            amounts[:, own] = np.add.reduceat(course.before(hours[rows]), first, axis=1) / count[:, None]
            span[own] = np.add.reduceat(course.span, first) / count
        return amounts + self._steadily(self.rates[mode], span, hours)

    def visits_before(self, routine: int, hours: FloatArray) -> FloatArray:
        undated = np.isnan(self.known.since[:, routine, None]) / self.intervals[:, routine]
        return self.dates[routine].before(hours) + self._steadily(undated, np.zeros(len(hours)), hours)

    def _less_replaced(self, visits: Sequence[FloatArray]) -> list[FloatArray]:
        """By routine. A larger routine's visits take the place of the share that they do in the long run."""
        done, interval = list(visits), self.intervals[..., -1]
        for routine, larger in enumerate(self.assets.layout.replaced_by):
            if larger:
                often = np.maximum(sum(1 / interval[:, each] for each in larger), 1e-300)
                each_takes = (1 - self.shares[:, routine]) / interval[:, routine] / often
                done[routine] = done[routine] - each_takes[:, None] * sum(visits[each] for each in larger)
        return done

    def _planned_stops(self, hours: FloatArray) -> FloatArray:
        stops = np.zeros(hours.shape)
        visits = [self.visits_before(routine, hours) for routine in range(len(self.dates))]
        for stopped, done in zip(self.assets.work.stopped.T, self._less_replaced(visits), strict=True):
            stops += stopped[:, None] * done
        return stops

    @property
    def _durations(self) -> FloatArray:
        """Kinds of repair x rows x 1: each mode's repair, and then its planned repair."""
        repairs = self.assets.repairs
        both = np.stack([repairs.duration.T, repairs.planned_duration.T], axis=1)
        return both.reshape(-1, len(self.assets), 1)

    def _repairs(self, hours: FloatArray) -> FloatArray:
        """Kinds of repair x rows x times."""
        kinds, modes = [of_mode.REPAIRS, of_mode.PLANNED], range(len(self.assets.modes))
        return np.reshape([self.mode_before(mode, hours)[kinds] for mode in modes], (-1, *hours.shape))

    def _variances(self, repairs: FloatArray, hours: FloatArray) -> FloatArray:
        layout, variances = self.assets.layout, repairs.copy()
        for number, (mode, covering) in enumerate(zip(self.assets.modes, layout.covered_by, strict=True)):
            own, renewing = (
                variances[2 * number : 2 * number + 2],
                [at for at in covering if layout.renews[at]],
            )
            stretch = self.intervals[:, renewing, -1].min(axis=1, initial=np.inf)[:, None]
            between = own * np.minimum(stretch / np.maximum(hours, 1e-9), 1)
            own *= dispersion(mode.life, mode.repair_renewal, between.swapaxes(1, 2)).swapaxes(1, 2)
        return variances

    @quiet
    def course(self, years: int, force: float) -> tuple[Course, FloatArray]:
        """With the parts that each mode uses, as (in all, after failures) x modes x rows x years."""
        assets, slowed = self.assets, self.slowed[:, -1:]
        calendar = np.arange(1, years + 1) * assets.hours_per_year[:, None]
        running = calendar / slowed
        for _ in range(_ROUNDS):
            repairs = self._repairs(running)
            repairing = (repairs * self._durations).sum(axis=0)
            running = running + (calendar - running - self._planned_stops(running) - repairing) / slowed
        running = np.maximum.accumulate(np.maximum(running, 0), axis=1)
        course, used = Course.empty(len(assets), years), np.zeros((2, len(assets.modes), *running.shape))
        parts, unplanned = used
        amounts, hidden, ran = course.amounts, np.zeros(running.shape), np.diff(running, prepend=0)
        delays = np.array([repairs, self._variances(repairs, running)])
        edges = [self._at_edge(each, running, calendar, delays) for each in range(len(self.dates))]
        due = [self.visits_before(each, running) + edge.more for each, edge in enumerate(edges)]
        weights, price = year_weights(force, years), assets.downtime_cost[:, None]
        seasons = running[..., None] - ran[..., None] * np.arange(_SEASONS)[::-1] / _SEASONS
        for mode in range(len(assets.modes)):
            own = np.diff(self.mode_before(mode, seasons.reshape(len(ran), -1)), prepend=0)
            effects = assets.effects(mode, slice(None))
            each = effects[totals.SPEND] + effects[totals.PENALTY] + effects[totals.STOPPED] * price[:, 0]
            course.present[:] += (each * (own @ year_weights(force / _SEASONS, years * _SEASONS))).sum(axis=0)
            own = own.reshape(-1, *seasons.shape).sum(axis=-1) + self._found_at_edge(mode, edges)
            sums = np.einsum("tar,ary->try", effects, own)
            amounts[[FAILURES, SPEND, LOSS, DOWNTIME, LABOUR]] += sums[
                [totals.FAILING, totals.SPEND, totals.PENALTY, totals.STOPPED, totals.LABOUR]
            ]
            parts[mode], unplanned[mode] = own[of_mode.REPAIRS] + own[of_mode.PLANNED], own[of_mode.REPAIRS]
            if assets.stops_unseen(mode):
                hidden += totals.hidden_term(own[of_mode.FAILED] / np.maximum(ran, 1e-9))
        amounts[REPAIRS] = parts.sum(axis=0)
        amounts[DOWNTIME] += (unseen := -ran * np.expm1(-hidden))
        course.present[:] += (unseen * price) @ weights
        for routine, so_far in enumerate(self._less_replaced(due)):
            stopped, cost, labour = (each[:, routine] for each in vars(assets.work).values())
            visits = np.diff(np.maximum.accumulate(np.maximum(so_far, 0), axis=1), prepend=0)
            each_visit = np.array([np.ones_like(cost), cost, stopped, labour])
            amounts[[TASKS, SPEND, DOWNTIME, LABOUR]] += visits * each_visit[..., None]
            dated = self._discounted(
                self.dates[routine], so_far[:, -1], force * slowed[:, 0] / assets.hours_per_year
            )
            evenly = np.isnan(self.known.since[:, routine]) | (self.shares[:, routine] < 1)
            course.present[:] += (cost + stopped * price[:, 0]) * np.where(evenly, visits @ weights, dated)
            for mode, covering in enumerate(assets.layout.covered_by):
                parts[mode] += visits * (routine in covering and assets.layout.renews[routine])
        amounts[LOSS] += amounts[DOWNTIME] * price
        return course, used

    def _at_edge(self, routine: int, running: FloatArray, calendar: FloatArray, delays: FloatArray) -> _Edge:
        """`delays` are the mean and the variance of each kind of repair, up to the end of each year."""
        dates, count = self.dates[routine], self.visits_before(routine, running)
        before, after = dates.time_of(count - 1), dates.time_of(count)
        is_past = np.abs(running - before) < after - running
        nearest = np.where(is_past, before, after)
        if not (dated := nearest < np.inf).any():
            return _Edge(0 * count, 0 * count)
        nearest = np.where(dated, nearest, 0)
        slack = calendar - nearest - self._planned_stops(nearest)
        share = np.minimum(nearest / np.maximum(running, 1e-9), 1)  # of the repairs, that come before it
        (repairs, variance), durations = delays * share * dated, self._durations
        if self.by_kind:
            chance = chance_of_kinds(slack, repairs, variance, durations)
        else:
            number, hours = (repairs * (durations > 0)).sum(axis=0), (repairs * durations).sum(axis=0)
            mean = np.maximum(hours / np.maximum(number, 1e-300), 1e-100)
            chance = chance_in_time(slack, number, (variance * durations**2).sum(axis=0) / mean**2, mean)
        return _Edge(nearest, np.where(dated, chance - is_past, 0))

    def _found_at_edge(self, mode: int, edges: Sequence[_Edge]) -> FloatArray | float:
        """What an inspection finds goes into the same year as the inspection."""
        layout = self.assets.layout
        if not (
            self.by_kind and (looks := [edges[at] for at in layout.covered_by[mode] if not layout.renews[at]])
        ):
            return 0.0
        table = np.array(looks)
        at, more = np.take_along_axis(table, np.abs(table[:, 1:]).argmax(axis=0)[None], axis=0)[0]
        found = self.mode_before(mode, at + _NEAR) - self.mode_before(mode, np.maximum(at - _NEAR, 0))
        return np.diff(found * more, prepend=0)

    @staticmethod
    def _discounted(dates: Dates, visits: FloatArray, rate: FloatArray) -> FloatArray:
        """The present value of the first `visits`, at 1 each: a geometric series in each step."""
        total = np.zeros(len(visits))
        for first, interval, count in zip(*(each.T for each in vars(dates).values()), strict=True):
            own, decay = np.minimum(visits, count), rate * np.where(count > 0, interval, 0)
            total += np.exp(-rate * first) * own * special.exprel(-decay * own) / special.exprel(-decay)
            visits = visits - own
        return total

    def until_renewal(self, routine: int, force: float) -> Worth:
        """The routine's first visit, and what its modes do before it."""
        assets, due = self.assets, self.dates[routine].time_of(np.zeros((len(self.assets), 1)))
        rate, price = force * self.slowed[:, -1] / assets.hours_per_year, assets.downtime_cost
        hours = due * np.linspace(0, 1, 33)
        weights = np.exp(-rate[:, None] * (hours[:, 1:] + hours[:, :-1]) / 2)
        cost = (assets.work.cost[:, routine] + assets.work.stopped[:, routine] * price) * np.exp(
            -rate * due[:, 0]
        )
        failures = np.zeros(len(assets))
        for mode, covering in enumerate(assets.layout.covered_by):
            if routine in covering:
                own, effects = np.diff(self.mode_before(mode, hours)), assets.effects(mode, slice(None))
                each = effects[totals.SPEND] + effects[totals.PENALTY] + effects[totals.STOPPED] * price
                each[of_mode.FAILED] = price * assets.stops_unseen(mode)
                cost = cost + np.einsum("ar,art,rt->r", each, own, weights)
                failures += own[of_mode.FAILURES].sum(axis=1)
        return Worth(cost, due[:, 0] * special.exprel(-rate * due[:, 0]), failures)


def _draws(draws: of_mode.Draws | None, row: int, grain: Grain) -> FloatArray:
    """Factors x draws. In a large fleet each asset takes a few, and its neighbours take the others."""
    if draws is None:
        return np.ones((4, 1))
    every = max(int(len(draws.level) // min(grain.nodes / 32, 32)), 1)
    return np.array([draws.shape, draws.scale, draws.window, draws.level])[:, row % every :: every]
