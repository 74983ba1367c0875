"""Limits that a schedule keeps where it can. Jobs move off the periods that break them, one at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options, list_options
from maintopt.schedule.problem import Limit, Problem

_GAIN = 1e-6  # less is rounding


def nearest_to(
    problem: Problem, soft: Sequence[Limit], start: IntArray, clock: Clock
) -> tuple[Problem, IntArray] | None:
    """Starts that pass the soft limits by less, and the problem with those limits eased to what they need.

    `start` keeps the problem's own limits, and so does the answer. None if it keeps the soft ones too.
    """
    options = list_options(replace(problem, limits=(*soft, *problem.limits), objective="min_shift"))
    picks, rows = options.at(start), len(soft) * problem.periods
    if not options.excess(picks).any():
        return None
    _descend(options, picks, rows, clock)
    needed = np.maximum(options.most, options.load(picks))[:rows].reshape(len(soft), -1)
    eased = (replace(limit, most=most) for limit, most in zip(soft, needed, strict=True))
    return replace(problem, limits=(*problem.limits, *eased)), options.start[picks]


def _descend(options: Options, picks: IntArray, soft_rows: int, clock: Clock) -> None:
    """Changes `picks` until no one move lowers the total excess on the first rows."""
    usage, load, moved = options.usage, options.load(picks), True
    is_possible = np.diff(options.people_short().indptr) == 0

    def add(pick: int, sign: int) -> None:
        taken = slice(usage.indptr[pick], usage.indptr[pick + 1])
        load[usage.indices[taken]] += sign * usage.data[taken]

    while moved and clock.go_on("Leaving room for repairs"):
        moved = False
        is_over = (usage[picks] @ (load > options.ceiling)) > 0
        for job in np.flatnonzero(is_over & (options.counts > 1)).tolist():
            own = np.arange(options.first[job], options.first[job + 1])
            edges = usage.indptr[own[0] : own[-1] + 2]
            row, amount = usage.indices[edges[0] : edges[-1]], usage.data[edges[0] : edges[-1]]
            option = np.repeat(own - own[0], np.diff(edges))
            add(picks[job], -1)
            over = np.clip(load[row] + amount - options.ceiling[row], 0, amount)
            over[(row >= soft_rows) & (over > 0)] = np.inf
            added = np.bincount(option, over, len(own))
            added[~(is_possible[own] & options.may_take(job, own, picks))] = np.inf
            if added.min() < added[picks[job] - own[0]] - _GAIN:
                least = own[added <= added.min() + _GAIN / 2]
                picks[job], moved = least[options.cost[least].argmin()], True
            add(picks[job], 1)
