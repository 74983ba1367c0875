"""Serial schedule generation (Kolisch, 1996): each job in turn takes the cheapest start that has room."""

from __future__ import annotations

import heapq

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options


def first_fit(options: Options, clock: Clock) -> IntArray | None:
    """The job whose last start is nearest goes next. None as soon as one finds no room."""
    usage, first, deadline = (
        options.usage,
        options.first.tolist(),
        options.start[options.first[1:] - 1].tolist(),
    )
    room, picks = options.ceiling.copy(), options.first[:-1].copy()
    waiting = sorted((deadline[job], job) for job in np.flatnonzero(options.previous < 0).tolist())
    for number in range(len(picks)):
        if number % 200 == 0 and not clock.go_on():
            return None
        _, job = heapq.heappop(waiting)
        own, edges = slice(first[job], first[job + 1]), usage.indptr[first[job] : first[job + 1] + 1]
        entries = slice(edges[0], edges[-1])
        over = np.concatenate([[0], np.cumsum(usage.data[entries] > room[usage.indices[entries]])])
        fits = np.diff(over[edges - edges[0]]) == 0
        if (previous := options.previous[job]) >= 0:
            fits &= (options.after[own] <= picks[previous]) & (picks[previous] < options.before[own])
        if not fits.any():
            return None
        picks[job] = pick = own.start + np.where(fits, options.cost[own], np.inf).argmin()
        taken = slice(usage.indptr[pick], usage.indptr[pick + 1])
        room[usage.indices[taken]] -= usage.data[taken]
        if (following := int(options.following[job])) >= 0:
            heapq.heappush(waiting, (deadline[following], following))
    return picks
