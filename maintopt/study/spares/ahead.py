"""Parts whose demand in the next years, at today's ages, calls for more stock than the long run does."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.starts import today_of
from maintopt.study.lines.members import shared_lines
from maintopt.study.spares.settling import Stocking

_YEARS = 3  # a stock can be raised in time for a later wave


class Wave(NamedTuple):
    year: int  # of the most demand
    demand: float
    stock: int  # the best for that demand


def waves_of(stocking: Stocking) -> dict[str, Wave]:
    """By the part's name."""
    case, rows, rate = stocking.case, stocking.plan.rows, stocking.demand.rate
    today, users = today_of(case), {each for own in stocking.demand.users for each in own}
    if not any(today.knows(row) for row in rows if row.asset.id in users):
        return {}
    fleet = Fleet([rows], today, _YEARS, 0.0, shared_lines(case))
    coming = np.array([fleet.unplanned[part.name] for part in case.file.parts])
    store, peak = stocking.store.unset(), coming.max(axis=1)
    needed = replace(store, mean=store.mean * peak / np.maximum(rate, 1e-300)).best()
    return {
        case.file.parts[at].name: Wave(int(coming[at].argmax()) + 1, float(peak[at]), int(needed[at]))
        for at in np.flatnonzero(needed > store.best()).tolist()
    }
