"""Every start that a job may take, with what it uses. Search and integer program both pick among these.

A row is one resource in one period. A schedule is an array of picks: one option for each job.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.schedule.problem import ROUNDING, Limit, Problem, is_clear

MOST_ENTRIES = 10_000_000


@dataclass(frozen=True)
class Options:
    """Options are in order of job, and within a job in order of start."""

    problem: Problem
    resources: tuple[Limit, ...]  # the problem's limits, then any that only the objective counts
    job: IntArray
    start: IntArray
    end: IntArray  # the first period after the job
    cost: FloatArray
    usage: csr_array  # options x rows
    # The previous job must take an option from `after` up to, but without, `before`.
    after: IntArray
    before: IntArray
    most: FloatArray  # by row
    counted: BoolArray  # by row: its load is part of the objective
    target: FloatArray  # by row: the load that a level objective measures from

    def __len__(self) -> int:
        return len(self.job)

    @cached_property
    def first(self) -> IntArray:
        """Job j has the options from first[j] up to first[j + 1]."""
        return np.searchsorted(self.job, np.arange(len(self.problem.jobs) + 1))

    @cached_property
    def counts(self) -> IntArray:
        return np.diff(self.first)

    @cached_property
    def previous(self) -> IntArray:
        return np.array([job.previous for job in self.problem.jobs], dtype=np.int64)

    @cached_property
    def following(self) -> IntArray:
        following = np.full(len(self.previous), -1)
        linked = np.flatnonzero(self.previous >= 0)
        following[self.previous[linked]] = linked
        return following

    @cached_property
    def ranks(self) -> list[IntArray]:
        """The jobs that are second in their chain, then the third, and so on."""
        ranks, jobs = [], self.following[self.previous < 0]
        while (jobs := jobs[jobs >= 0]).size:
            ranks.append(np.sort(jobs))
            jobs = self.following[jobs]
        return ranks

    @cached_property
    def ranked_options(self) -> list[IntArray]:
        return [spans(self.first[jobs], self.counts[jobs]) for jobs in self.ranks]

    @cached_property
    def ceiling(self) -> FloatArray:
        """By row: the greatest load that keeps the limit, allowing for rounding."""
        return self.most + ROUNDING * (np.abs(self.most) + self.unit)

    @cached_property
    def unit(self) -> FloatArray:
        """By row: about what a usual job takes of the resource. A power of two divides without rounding."""
        resource, size = self.usage.indices // self.problem.periods, len(self.resources)
        total, number = np.bincount(resource, self.usage.data, size), np.bincount(resource, None, size)
        usual = np.where(total > 0, total / np.maximum(number, 1), 1.0)
        return np.repeat(np.exp2(np.rint(np.log2(usual))), self.problem.periods)

    @cached_property
    def greatest_load(self) -> FloatArray:
        """By row: no schedule puts more on it."""
        entries = self.usage.tocoo()
        rows = len(self.most)
        pairs, pair = np.unique(self.job[entries.row] * rows + entries.col, return_inverse=True)
        amounts = np.zeros(len(pairs))
        np.maximum.at(amounts, pair, entries.data)
        return np.bincount(pairs % max(rows, 1), amounts, rows).astype(float)

    @cached_property
    def can_bind(self) -> BoolArray:
        """By row: some schedule may break it."""
        return self.greatest_load > self.ceiling

    @cached_property
    def fixed_load(self) -> FloatArray:
        """By row: of the jobs that have one option."""
        return self.load(self.first[:-1][self.counts == 1])

    @cached_property
    def is_held_back(self) -> BoolArray:
        """By job: some pick of the job before rules out one of its own."""
        other = self.previous[self.job]
        narrower = (other >= 0) & ((self.after > self.first[other]) | (self.before < self.first[other + 1]))
        return np.bincount(self.job[narrower], None, len(self.counts)) > 0

    def at(self, starts: IntArray) -> IntArray:
        """The picks with these starts, which must be among the options."""
        width = self.problem.periods
        return np.searchsorted(self.job * width + self.start, np.arange(len(starts)) * width + starts)

    def load(self, picks: IntArray) -> FloatArray:
        taken = self.usage[picks]
        return np.bincount(taken.indices, taken.data, len(self.most)).astype(float)

    def excess(self, picks: IntArray) -> FloatArray:
        """By row: how far the schedule is over the limit."""
        load = self.load(picks)
        return np.where(load > self.ceiling, load - self.most, 0.0)

    def overload(self, picks: IntArray) -> float:
        """How far the limits are broken, in usual jobs."""
        return float((self.excess(picks) / self.unit).sum())

    def in_order(self, picks: IntArray) -> bool:
        return not len(self.out_of_order(picks))

    def out_of_order(self, picks: IntArray) -> IntArray:
        """The jobs that start too soon or too long after the one before."""
        linked = np.flatnonzero(self.previous >= 0)
        own, other = picks[linked], picks[self.previous[linked]]
        return linked[(other < self.after[own]) | (self.before[own] <= other)]

    def may_take(self, job: int, own: IntArray, picks: IntArray) -> BoolArray:
        """Which of these options of the job keep its order with the picks of the jobs beside it."""
        fits = np.ones(1, dtype=bool)
        if (other := self.previous[job]) >= 0:
            fits = (self.after[own] <= picks[other]) & (picks[other] < self.before[own])
        if (other := self.following[job]) >= 0:
            fits = fits & (self.after[picks[other]] <= own) & (own < self.before[picks[other]])
        return fits

    def between(self, job: int, picks: IntArray) -> tuple[int, int]:
        """The range of the job's options that keep its order with the picks of the jobs beside it."""
        low, high = first, last = self.first[job], self.first[job + 1]
        if (other := self.previous[job]) >= 0:
            low = first + self.before[first:last].searchsorted(picks[other], "right")
            high = first + self.after[first:last].searchsorted(picks[other], "right")
        if (other := self.following[job]) >= 0:
            low, high = max(low, self.after[picks[other]]), min(high, self.before[picks[other]])
        return int(low), int(high)

    def assets_out(self, picks: IntArray) -> list[list[int]]:
        """By period."""
        return assets_out(self.problem, self.start[picks], self.end[picks])

    def objective(self, picks: IntArray) -> float:
        risk = self.problem.risk
        if self.problem.objective == "min_risk" and risk:
            return sum(risk.exact(period, out) for period, out in enumerate(self.assets_out(picks)))
        return float(self.cost[picks].sum() + ((self.target - self.load(picks))[self.counted] ** 2).sum())

    def only(self, keep: BoolArray) -> tuple[Options, IntArray]:
        """The kept options that still fit the order of jobs, and their numbers here."""
        keep = keep.copy()
        for own in self.ranked_options:
            kept = np.concatenate([[0], np.cumsum(keep)])
            keep[own] &= kept[self.before[own]] > kept[self.after[own]]
        for jobs, own in zip(self.ranks[::-1], self.ranked_options[::-1], strict=True):
            own, size = own[keep[own]], len(self) + 1
            edges = np.bincount(self.after[own], None, size) - np.bincount(self.before[own], None, size)
            earlier = spans(self.first[self.previous[jobs]], self.counts[self.previous[jobs]])
            keep[earlier] &= np.cumsum(edges)[earlier] > 0
        return self._part(keep), np.flatnonzero(keep)

    def _part(self, keep: BoolArray) -> Options:
        number = np.concatenate([[0], np.cumsum(keep)])
        return replace(
            self,
            job=self.job[keep],
            start=self.start[keep],
            end=self.end[keep],
            cost=self.cost[keep],
            usage=self.usage[np.flatnonzero(keep)],
            after=number[self.after[keep]],
            before=number[self.before[keep]],
        )

    def people_short(self) -> csr_array:
        """Options x resources: the people that a job needs at once, beyond those there are.

        Averages alone would let one person do a short job that takes four.
        """
        entries = self.usage.tocoo()
        resource = entries.col // self.problem.periods
        at_once = np.array([0.0 if job.hours is None else job.crew[0] for job in self.problem.jobs])
        is_people = np.array([limit.kind == "people" for limit in self.resources], dtype=bool)
        short = at_once[self.job[entries.row]] - self.most[entries.col]
        found = np.flatnonzero(is_people[resource] & (short > ROUNDING))
        found = found[np.argsort(-short[found], kind="stable")]
        _, worst = np.unique(entries.row[found] * len(is_people) + resource[found], return_index=True)
        found = found[worst]
        return csr_array((short[found], (entries.row[found], resource[found])), (len(self), len(is_people)))

    def possible(self) -> BoolArray:
        """The options that break no limit by themselves."""
        entries = self.usage.tocoo()
        keep = np.diff(self.people_short().indptr) == 0
        keep[entries.row[entries.data > self.ceiling[entries.col]]] = False
        return keep


def assets_out(problem: Problem, start: IntArray, end: IntArray) -> list[list[int]]:
    """By period, with the jobs placed so."""
    out: list[list[int]] = [[] for _ in range(problem.periods)]
    for job, first, after in zip(problem.jobs, start.tolist(), end.tolist(), strict=True):
        for period in range(first, after) if job.outage else ():
            out[period].append(job.asset)
    return out


def entries_of(problem: Problem) -> float:
    """About how many numbers `list_options` would hold, without making them."""
    general = Counter(limit.trade for limit in problem.limits if limit.assets is None)
    own = Counter(asset for limit in problem.limits for asset in limit.assets or ())
    total = 0.0
    for job in problem.jobs:
        start, end = problem.worktime.starts(job)
        total += sum((end - start).tolist()) * (1 + general[None] + general[job.trade] + own[job.asset])
    return total


def list_options(problem: Problem) -> Options:
    """Every start within a job's window at which it ends inside the horizon and meets no blackout."""
    job, start, end = _starts(problem)
    resources, counted = _resources(problem)
    periods = problem.periods
    due, weight = np.array([(j.due, j.weight) for j in problem.jobs]).reshape(-1, 2).T
    shift = weight[job] * np.abs(start - due[job]).astype(float)
    after, before = _order(problem, job, start, end)
    level = problem.reserve if problem.objective == "level_reserve" else np.zeros(periods)
    return Options(
        problem,
        resources,
        job,
        start,
        end,
        cost=shift * (problem.objective == "min_shift"),
        usage=usage_of(problem, resources, job, start, end, counted),
        after=after,
        before=before,
        most=np.array([limit.most for limit in resources], dtype=float).ravel(),
        counted=np.repeat(np.isin(np.arange(len(resources)), counted), periods),
        target=np.tile(level, len(resources)),
    )


def _starts(problem: Problem) -> tuple[IntArray, IntArray, IntArray]:
    starts, ends = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    for job in problem.jobs:
        start, end = problem.worktime.starts(job)
        clear = is_clear(job, start, end) if job.barred else slice(None)
        starts.append(start[clear])
        ends.append(end[clear])
    jobs = np.repeat(np.arange(len(problem.jobs)), np.fromiter(map(len, starts[1:]), np.int64))
    return jobs, np.concatenate(starts), np.concatenate(ends)


def _order(problem: Problem, job: IntArray, start: IntArray, end: IntArray) -> tuple[IntArray, IntArray]:
    width = problem.periods + 2
    links = [(j.previous, width if j.longest_gap is None else j.longest_gap) for j in problem.jobs]
    previous, most = np.array(links, dtype=np.int64).reshape(-1, 2)[job].T

    def up_to(periods: IntArray, limit: IntArray) -> IntArray:
        """The first option of the previous job whose period is past `limit`."""
        return np.searchsorted(job * width + periods, previous * width + np.maximum(limit, -1), "right")

    too_early = start - most - 1
    if problem.openings is not None:
        wait = np.array([np.inf if j.longest_wait is None else j.longest_wait for j in problem.jobs])[job]
        months = np.array([j.wait_months for j in problem.jobs], dtype=np.int64)[job]
        since = problem.openings(0)[start] - wait - 1e-6
        for count in np.unique(months).tolist():
            own = months == count
            too_early[own] = np.maximum(too_early[own], problem.openings(count).searchsorted(since[own]) - 1)
    after = up_to(start, too_early)
    return after, np.maximum(up_to(end, start), after)


def _resources(problem: Problem) -> tuple[tuple[Limit, ...], list[int]]:
    """The limits and what else the objective counts, and which of them it counts."""
    free = np.full(problem.periods, np.inf)
    resources = list(problem.limits)
    if problem.objective == "min_shift":
        return problem.limits, []
    if problem.objective == "min_risk":
        return (*resources, Limit("capacity", "risk", free)), [len(resources)]
    wanted = [Limit("capacity", "reserve", free)]
    if problem.objective == "level_crew":
        trades = sorted({each.trade for job in problem.jobs for each in (job, *job.riders)})
        wanted = [Limit("people", "crew", free, trade if len(trades) > 1 else None) for trade in trades]
    counted = []
    for resource in wanted:
        keys = [(limit.kind, limit.trade, limit.assets) for limit in resources]
        key = (resource.kind, resource.trade, None)
        counted.append(keys.index(key) if key in keys else len(resources))
        resources += [resource] * (key not in keys)
    return tuple(resources), counted


def usage_of(
    problem: Problem,
    resources: tuple[Limit, ...],
    job: IntArray,
    start: IntArray,
    end: IntArray,
    counted: Sequence[int] = (),
) -> csr_array:
    """What these placed jobs take of each resource in each period."""
    if not resources:
        return csr_array((len(job), 0))
    option, period = np.repeat(np.arange(len(job)), end - start), spans(start, end - start)
    people = _people(problem, job[option], start[option], period)
    columns = np.array([(j.asset, j.trade, j.outage) for j in problem.jobs], dtype=np.int64)
    asset, trade, outage = columns.reshape(-1, 3)[job[option]].T
    by_asset = np.argsort(asset, kind="stable")
    edges = np.searchsorted(asset[by_asset], np.arange(len(problem.capacity) + 1))
    entries = [(np.zeros(0), option[:0], period[:0])]
    for number, limit in enumerate(resources):
        if limit.is_crew and any(j.riders for j in problem.jobs):
            labour = _of_riders(problem, limit)[job]
            (own,) = labour.nonzero()
            amount = labour[own] / (1 if limit.kind == "hours" else problem.working_hours[start[own]])
            entries.append((amount, own, number * problem.periods + start[own]))
        own = by_asset
        if limit.assets is not None:
            assets = np.unique(np.array(limit.assets, dtype=np.int64))
            own = by_asset[spans(edges[assets], np.diff(edges)[assets])]
        if limit.trade is not None:
            own = own[trade[own] == limit.trade]
        own = own if limit.is_crew else own[outage[own] > 0]
        if limit.is_crew:
            amount = people[own] * (problem.working_hours[period[own]] if limit.kind == "hours" else 1)
        elif limit.kind == "out":
            amount = np.ones(len(own))
        elif problem.objective == "min_risk" and problem.risk and number in counted:
            amount = problem.risk.effective[asset[own]]
        else:
            amount = problem.capacity[asset[own]]
        own, amount = own[amount > 0], amount[amount > 0]
        entries.append((amount, option[own], number * problem.periods + period[own]))
    amounts, options, rows = (np.concatenate(part) for part in zip(*entries, strict=True))
    return csr_array((amounts, (options, rows)), shape=(len(job), len(resources) * problem.periods))


def _of_riders(problem: Problem, limit: Limit) -> FloatArray:
    """By job: the labour hours that its riders take from this crew."""
    own = ((each for each in job.riders if limit.trade in (None, each.trade)) for job in problem.jobs)
    return np.array([sum((each.hours or 0.0) * each.crew[0] for each in riders) for riders in own], float)


def _people(problem: Problem, job: IntArray, start: IntArray, period: IntArray) -> FloatArray:
    """The mean number of people on each job during the working hours of a period."""
    hours = problem.working_hours[period]
    clock, worked = problem.worktime.hours_before, problem.worktime.periods_before
    crews = np.array([people for j in problem.jobs for people in j.crew], dtype=float)
    length = np.array([len(j.crew) for j in problem.jobs], dtype=np.int64)
    crew = crews[
        (np.cumsum(length) - length)[job] + np.minimum(worked[period] - worked[start], length[job] - 1)
    ]
    needed = np.array([np.inf if j.hours is None else j.hours for j in problem.jobs])[job]
    busy = np.clip(needed - (clock[period] - clock[start]), 0, hours)
    return crew * (busy / np.where(hours > 0, hours, 1))
