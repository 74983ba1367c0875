"""Fix and optimise (Helber and Sahling, 2010): the integer program on one stretch of a schedule at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options
from maintopt.schedule.program import Placement

_NODES = 20


def overload(options: Options, picks: IntArray) -> float:
    """How far the limits are broken, in usual jobs."""
    return float((options.excess(picks) / options.unit).sum())


def roll(options: Options, picks: IntArray, cost: FloatArray, size: int, clock: Clock) -> Iterator[IntArray]:
    """One pass over the horizon in stretches of about `size` options. Yields each better schedule.

    Broken limits are mended first; after that, the total of `cost` falls.
    """
    least = np.minimum.reduceat(cost, options.first[:-1])
    stretches = list(_stretches(options, picks, size))
    for number, free in enumerate(stretches):
        if not clock.go_on("Improving the schedule, stretch by stretch"):
            return
        keep = free[options.job]
        keep[picks] = True
        broken = options.usage[picks[free]] @ options.excess(picks)
        if not broken.any() and (cost[picks] <= least)[free].all():
            continue
        part, numbers = options.only(keep)
        program = Placement(part, cost[numbers], np.searchsorted(numbers, picks))
        rows, own_rows = program.add_limits()
        over = options.excess(picks)[rows] > 0
        program.allow_excess(rows[over], own_rows[over], 1000 * (1 + cost[numbers].max()))
        seconds = 3 * clock.left() / (len(stretches) - number + 2)
        found = program.solve(clock, seconds, _NODES, "Improving the schedule, stretch by stretch").picks
        if found is not None and _worth(options, numbers[found], cost) < _worth(options, picks, cost):
            picks = numbers[found]
            yield picks


def _worth(options: Options, picks: IntArray, cost: FloatArray) -> tuple[float, float]:
    return round(overload(options, picks), 9), float(cost[picks].sum())


def _stretches(options: Options, picks: IntArray, size: int) -> Iterator[BoolArray]:
    """Jobs that lie close in time, trade by trade where there are many. Each overlaps the last by half."""
    trades = np.array([job.trade for job in options.problem.jobs])
    apart = len(options) > 4 * size
    for trade in np.unique(trades) if apart else [None]:
        jobs = np.flatnonzero((trades == trade) | (not apart))
        jobs = jobs[np.argsort(options.start[picks[jobs]], kind="stable")]
        reach = np.cumsum(options.counts[jobs])
        for begin in range(0, max(reach[-1] - size // 2, 1), size // 2):
            free = np.zeros(len(trades), dtype=bool)
            free[jobs[(reach > begin) & (reach - options.counts[jobs] < begin + size)]] = True
            yield free
