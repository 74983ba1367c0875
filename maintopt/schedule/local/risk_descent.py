"""Goes downhill on the exact risk, which the annealing sees only roughly."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options


def descend(options: Options, picks: IntArray, clock: Clock) -> Iterator[IntArray]:
    """Moves one job at a time to its option of least risk. Yields each better schedule."""
    picks, moved = picks.copy(), True
    while moved:
        moved = False
        for job in np.flatnonzero(options.counts > 1).tolist():
            if not clock.go_on("Lowering the risk"):
                return
            best = _least_risk(options, picks, job) if options.problem.jobs[job].outage else picks[job]
            if best != picks[job]:
                picks[job], moved = best, True
                yield picks.copy()


def _least_risk(options: Options, picks: IntArray, job: int) -> int:
    risk, asset = options.problem.risk, options.problem.jobs[job].asset
    assert risk is not None
    own = np.arange(options.first[job], options.first[job + 1])
    entries = options.usage[own].tocoo()
    load = options.load(np.delete(picks, job))
    fits = np.ones(len(own), dtype=bool)
    fits[entries.row[load[entries.col] + entries.data > options.ceiling[entries.col]]] = False
    fits &= options.may_take(job, own, picks)

    out = options.assets_out(picks)
    added: dict[int, float] = {}

    def total(option: int) -> float:
        periods = range(options.start[option], options.end[option])
        for period in set(periods) - set(added):
            others = [one for one in out[period] if one != asset]
            added[period] = risk.exact(period, [*others, asset]) - risk.exact(period, others)
        return sum(added[period] for period in periods)

    now = int(picks[job])
    best = min(own[fits].tolist(), key=total, default=now)
    return best if total(best) < total(now) - 1e-12 * abs(total(now)) else now
