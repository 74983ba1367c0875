"""Today's PMs as the earlier part of the log shows them kept: how late, how often skipped, and when next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.routine_schema import Routine
from maintopt.study.fit.modes.spells import Watched
from maintopt.study.fit.samples import folded_name

_ENOUGH = 5  # gaps, to go by the log's rhythm and not the list's
_SLACK = 0.25  # of an interval, before a PM that is not in the log counts as skipped


@dataclass(frozen=True)
class Rhythm:
    """One routine on a class's assets. Arrays are assets x runs, in running hours from the cut."""

    routines: Sequence[Routine | None]  # by asset
    first: FloatArray  # infinite on an asset that lacks it
    every: FloatArray
    chance: FloatArray  # by run: that it is done when due
    jitter: float  # of one gap, as a share of the interval

    def times_done(self, horizon: FloatArray, rng: Generator) -> IntArray:
        due = np.maximum((horizon[:, None] - self.first) / self.every, -1)
        due += self.jitter * np.sqrt(due + 1) * rng.standard_normal(due.shape)
        return rng.binomial(np.maximum(np.ceil(due), 0).astype(np.int64), self.chance)


def rhythms_of(assets: Sequence[Watched], runs: int, rng: Generator) -> dict[str, Rhythm]:
    """By folded name. A routine that fell due and is never in the log has none: the fit saw no such work."""
    lists = [
        {folded_name(each.name): each for each in asset.pm_list.routines if each.today} for asset in assets
    ]
    names = dict.fromkeys(name for own in lists for name in own)
    found = {name: _rhythm(assets, [own.get(name) for own in lists], name, runs, rng) for name in names}
    return {name: each for name, each in found.items() if each}


def _rhythm(
    assets: Sequence[Watched], routines: Sequence[Routine | None], name: str, runs: int, rng: Generator
) -> Rhythm | None:
    listed = np.array(
        [
            each.today.running_hours(asset.hours_per_year, each.basis) if each and each.today else np.nan
            for asset, each in zip(assets, routines, strict=True)
        ]
    )
    has, seen = ~np.isnan(listed), np.array([asset.log.service.length for asset in assets])
    done = [
        sorted(set(asset.done.get(name, ()))) if own else [] for asset, own in zip(assets, has, strict=True)
    ]
    gaps = np.concatenate([np.diff(times) / each for times, each in zip(done, listed, strict=True)])
    enough = len(gaps) >= _ENOUGH
    slots = np.maximum(np.round(gaps / (np.median(gaps) if enough else 1)), 1)
    stretch = gaps.sum() / slots.sum() if enough else 1.0
    jitter = float(np.std(gaps / stretch - slots)) if enough else 0.0
    every = np.where(has, listed * stretch, 1.0)

    begins, last = np.array([(times[0], times[-1]) if times else (0, 0) for times in done], dtype=float).T
    waited, count = seen - last, sum(map(len, done))
    at_ends = np.maximum(np.floor(np.array([begins, waited]) / every - _SLACK), 0)[:, has].sum()
    skipped = slots.sum() - len(slots) + at_ends
    if skipped and not count:
        return None
    chance = rng.beta(count + 0.5, skipped + 0.5, runs) if skipped else np.ones(runs)

    shape, logged = (len(assets), runs), np.array([bool(times) for times in done])[:, None]
    due = np.where(waited > (1 + _SLACK) * every, -waited % every, every - waited)[:, None]
    unknown = np.where(seen < every, every - seen, every)[:, None] * rng.random(shape)
    first = np.where(logged, np.abs(due + jitter * every[:, None] * rng.standard_normal(shape)), unknown)
    error = np.exp(jitter / np.sqrt(max(len(gaps), 1)) * rng.standard_normal(runs))
    return Rhythm(routines, np.where(has[:, None], first, np.inf), every[:, None] * error, chance, jitter)
