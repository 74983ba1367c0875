"""Splits a schedule into parts that no limit and no order of jobs joins: the connected components."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import coo_array

from maintopt.arrays import BoolArray, IntArray, spans
from maintopt.schedule.options import Options

_SHARED = 0.25  # trades are solved apart while no more of all overload lies on limits that they share


@dataclass(eq=False)
class Part:
    """Some jobs as a problem of their own. The jobs that cannot move have taken their share of the limits."""

    jobs: IntArray
    numbers: IntArray  # its options among those of the whole
    options: Options
    # Its trades, without what joins them. That relaxes it, so their bounds add up to one of its own.
    trades: list[Part] = field(default_factory=list)
    proven: float = 0.0

    @property
    def bound(self) -> float:
        return max(self.proven, sum(trade.proven for trade in self.trades))

    def own(self, picks: IntArray) -> IntArray:
        """Its share of a whole schedule."""
        return np.searchsorted(self.numbers, picks[self.jobs])

    def put(self, own: IntArray, picks: IntArray) -> IntArray:
        """The whole schedule, with these picks for its jobs."""
        picks = picks.copy()
        picks[self.jobs] = self.numbers[own]
        return picks


def split(options: Options, least: float, through: BoolArray | None = None) -> list[Part]:
    """The parts, largest first; those of under `least` options are put together.

    With `through`, only the parts that use one of those rows.
    """
    from scipy.sparse.csgraph import connected_components

    free, jobs = options.counts > 1, len(options.counts)
    entries = options.usage.tocoo()
    ties = free[options.job[entries.row]] & (options.can_bind | options.counted)[entries.col]
    linked = np.flatnonzero(options.is_held_back)
    one = np.concatenate([options.job[entries.row[ties]], linked])
    other = np.concatenate([jobs + entries.col[ties], options.previous[linked]])
    graph = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(jobs + len(options.most),) * 2)
    label = connected_components(graph, directed=False)[1]
    if through is not None:
        free &= np.isin(label[:jobs], label[jobs:][through])
    sizes = np.bincount(label[:jobs], options.counts * free)
    bundle, number, filled = np.full(len(sizes), -1), 0, 0.0
    for each in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
        bundle[each], filled = number, filled + sizes[each]
        if filled >= least:
            number, filled = number + 1, 0.0
    by_job = bundle[label[:jobs]]
    return [part_of(options, np.flatnonzero(by_job == each)) for each in range(bundle.max(initial=-1) + 1)]


def by_trade(options: Options, part: Part, picks: IntArray) -> list[Part]:
    """The part's trades, if the limits that `picks` break are mostly those of single trades. Else none."""
    own, trade = part.options, np.array([job.trade for job in part.options.problem.jobs])
    entries = own.usage.tocoo()
    lowest, highest = np.full(len(own.most), trade.max()), np.full(len(own.most), trade.min())
    np.minimum.at(lowest, entries.col, trade[own.job[entries.row]])
    np.maximum.at(highest, entries.col, trade[own.job[entries.row]])
    over = own.excess(part.own(picks)) / own.unit
    if trade.min() == trade.max() or over[lowest < highest].sum() > _SHARED * over.sum():
        return []
    return [part_of(options, part.jobs[trade == each]) for each in np.unique(trade)]


def part_of(options: Options, jobs: IntArray) -> Part:
    numbers = spans(options.first[jobs], options.counts[jobs])
    place = np.full(len(options.counts) + 1, -1)  # the last stands for no job
    place[jobs] = np.arange(len(jobs))
    listed = options.problem.jobs
    own = tuple(replace(listed[job], previous=int(place[listed[job].previous])) for job in jobs.tolist())
    usage, fixed = options.usage[numbers], options.fixed_load
    used = np.bincount(usage.indices, None, len(fixed)) > 0
    narrowed = Options(
        replace(options.problem, jobs=own),
        options.resources,
        place[options.job[numbers]],
        options.start[numbers],
        options.end[numbers],
        options.cost[numbers],
        usage,
        after=np.searchsorted(numbers, options.after[numbers]),
        before=np.searchsorted(numbers, options.before[numbers]),
        most=np.where(options.can_bind & used, np.maximum(options.most - fixed, 0), np.inf),
        counted=options.counted & used,
        target=options.target - fixed,
    )
    return Part(jobs, numbers, narrowed)
