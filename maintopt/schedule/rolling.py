"""Fix and optimise (Helber and Sahling, 2010): the integer program on one stretch of a schedule at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.lanes import LANES, side_by_side
from maintopt.schedule.options import Options
from maintopt.schedule.program import Placement

_NODES = 20
_STAGE = "Improving the schedule, stretch by stretch"

_Move = tuple[IntArray, IntArray]  # the jobs of a stretch, and the options that some of them change to


def roll(
    options: Options,
    picks: IntArray,
    cost: FloatArray,
    size: int,
    clock: Clock,
    groups: Sequence[IntArray] = (),
) -> Iterator[IntArray]:
    """One pass over each group of jobs, in stretches of about `size` options. Yields each better schedule.

    Broken limits are mended first; after that, the total of `cost` falls.
    """
    least = np.minimum.reduceat(cost, options.first[:-1])
    waiting = deque(_stretches(options, picks, size, groups or [np.arange(len(picks))]))

    def solved(jobs: IntArray, before: IntArray, seconds: float) -> _Move:
        found = improved(options, before, cost, jobs, clock, seconds)
        return jobs, found[found != before]

    def tasks() -> Iterator[Callable[[], _Move]]:
        while waiting:
            jobs = waiting.popleft()
            if (cost[picks] > least)[jobs].any() or (
                options.usage[picks[jobs]] @ options.excess(picks)
            ).any():
                yield partial(solved, jobs, picks, 3 * LANES * clock.left() / (len(waiting) + 3 * LANES))

    while waiting and clock.go_on(_STAGE):
        for jobs, moved in side_by_side(tasks(), clock, _STAGE):
            found = picks.copy()
            found[options.job[moved]] = moved
            if options.in_order(found) and _worth(options, found, cost) < _worth(options, picks, cost):
                picks = found
                yield picks
            elif len(moved):  # another stretch came in its way
                waiting.append(jobs)


def improved(
    options: Options, picks: IntArray, cost: FloatArray, jobs: IntArray, clock: Clock, seconds: float
) -> IntArray:
    """The schedule with these jobs placed afresh, if that is better."""
    free = np.zeros(len(picks), dtype=bool)
    free[jobs] = True
    room = np.maximum(options.ceiling, options.load(picks) + 1e-9 * options.unit) - options.load(picks[~free])
    own = np.flatnonzero(free[options.job])
    entries, keep = options.usage[own].tocoo(), free[options.job]
    keep[own[entries.row[entries.data > room[entries.col]]]] = False
    keep[picks] = True
    part, numbers = options.only(keep)
    program = Placement(part, cost[numbers], np.searchsorted(numbers, picks))
    rows, own_rows = program.add_limits()
    over = options.excess(picks)[rows] > 0
    program.allow_excess(rows[over], own_rows[over], 1000 * (1 + cost[numbers].max()))
    found = program.solve(clock, seconds, _NODES, _STAGE).picks
    is_better = found is not None and _worth(options, numbers[found], cost) < _worth(options, picks, cost)
    return numbers[found] if is_better else picks


def _worth(options: Options, picks: IntArray, cost: FloatArray) -> tuple[float, float]:
    return round(options.overload(picks), 9), float(cost[picks].sum())


def _stretches(options: Options, picks: IntArray, size: int, groups: Sequence[IntArray]) -> list[IntArray]:
    """Jobs of one group that lie close in time, with the jobs of other groups that they wait for or hold up.

    Each overlaps the next by half. Those that are solved at the same time lie far apart.
    """
    stretches, middle = [], (options.start + options.end)[picks]
    later = np.flatnonzero(options.is_held_back)
    links = np.stack([later, options.previous[later]])
    for group in filter(len, groups):
        jobs = group[np.argsort(middle[group], kind="stable")]
        reach, across = np.cumsum(options.counts[jobs]), links[:, np.isin(links, group).sum(axis=0) == 1]
        for begin in range(0, max(reach[-1] - size // 2, 1), size // 2):
            own = jobs[(reach > begin) & (reach - options.counts[jobs] < begin + size)]
            stretches.append(np.union1d(own, across[:, np.isin(across, own).any(axis=0)]))
    lane = -(-len(stretches) // LANES)
    return [each for step in range(lane) for each in stretches[step::lane]]
