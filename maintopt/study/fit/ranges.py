"""Carries a fit's uncertainty through to the best interval."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.case.register.arrays import cycle_kernels
from maintopt.case.register.intervals import allowed_of
from maintopt.life.fitting.confidence import plausible_laws
from maintopt.life.fitting.maximum import Fit
from maintopt.life.laws import make_law
from maintopt.strategy.batches import Batches
from maintopt.strategy.optimise import Optimise, best_intervals

if TYPE_CHECKING:
    from maintopt.study.rows import StrategyRow

_POINTS = 24  # around the edge of the plausible laws; a limit is missed by under 1% of the range
_ROWS_AT_ONCE = 200


@dataclass(frozen=True)
class IntervalRange:
    """The best interval under the fit, and its 95% limits. Infinity is "never", and NaN "none exists"."""

    asset: str
    policy: str
    repair: str | None
    best: float
    low: float
    high: float
    regret: float  # the most that keeping `best` loses under any plausible law, as a share


def interval_ranges(
    rows: Sequence[StrategyRow], fits: Mapping[str, Fit], optimise: Optimise
) -> list[IntervalRange]:
    """The best interval is found anew under each law on the edge of what the history allows."""
    free = [
        row
        for row in rows
        if row.asset.id in fits and row.viable and row.strategy and row.strategy.cycle
        if row.strategy.policy.interval == "optimal"
    ]

    def likeness(row: StrategyRow) -> tuple[object, ...]:
        return fits[row.asset.id], id(row.strategy), row.hazard_factor, row.asset.likeness()

    unlike = list({likeness(row): row for row in free}.values())
    laws = {fit: _laws(fit) for fit in {fits[row.asset.id] for row in unlike}}
    found: dict[tuple[object, ...], list[float]] = {}
    for done in range(0, len(unlike), _ROWS_AT_ONCE):
        progress.advance("Ranges of the best intervals", done / len(unlike))
        some = unlike[done : done + _ROWS_AT_ONCE]
        figures = _figures(some, np.array([laws[fits[row.asset.id]] for row in some]), optimise)
        found.update(zip(map(likeness, some), figures.tolist(), strict=True))
    return [IntervalRange(row.asset.id, row.policy, row.repair, *found[likeness(row)]) for row in free]


def _laws(fit: Fit) -> FloatArray:
    """Shapes and scales: the fit, then the edge. NaN for a law too wild to evaluate."""
    edge = plausible_laws(fit, _POINTS)
    shape, scale = (
        np.r_[fit.shape, np.resize(edge.shape, _POINTS)],
        np.r_[fit.scale, np.resize(edge.scale, _POINTS)],
    )
    with np.errstate(all="ignore"):
        mean = make_law(fit.law, shape, scale).mean()
    tame = (np.abs(np.log(shape / fit.shape)) < np.log(30)) & (mean < 1e6 * mean[0]) & (mean > 1e-6 * mean[0])
    return np.where(tame, [shape, scale], np.nan)


def _figures(rows: Sequence[StrategyRow], laws: FloatArray, optimise: Optimise) -> FloatArray:
    """For each row: the best interval, its least and greatest, and the regret."""
    each = laws.shape[-1]
    wild = np.isnan(laws[:, 0])
    laws = np.where(np.isnan(laws), laws[:, :, :1], laws)
    repeated = [row for row in rows for _ in range(each)]
    strategies = [row.strategy for row in repeated if row.strategy]
    factors, shape, scale = (
        np.array([row.hazard_factor for row in repeated]),
        laws[:, 0].ravel(),
        laws[:, 1].ravel(),
    )
    plain = list(cycle_kernels([row.asset for row in repeated], strategies, factors))
    varied = [replace(batch, life=make_law(batch.life.name, shape[at], scale[at])) for at, batch in plain]
    batches = Batches(varied, [at for at, _ in plain], max(row.rate for row in rows))
    best = best_intervals(batches, allowed_of([row.asset for row in repeated], strategies), optimise)
    at = best.interval.reshape(-1, each)
    edge = np.select([best.runs_off > 0, best.runs_off < 0], [np.inf, 0.0], best.interval).reshape(-1, each)
    low, high = np.fmin.reduce(edge, axis=1), np.where(wild.any(axis=1), np.inf, np.fmax.reduce(edge, axis=1))

    known = ~np.isnan(at).any(axis=1) & ~wild.any(axis=1)
    regret = np.full(len(rows), np.nan)
    if known.any():
        index = np.flatnonzero(np.repeat(known, each))
        kept, own = (batches.brief(index, t[index]) for t in (np.repeat(at[:, 0], each), at.ravel()))
        with np.errstate(all="ignore"):
            excess = (kept.cost / own.cost if optimise == "cost" else kept.down / own.down) - 1
        regret[known] = np.maximum(excess.reshape(-1, each).max(axis=1), 0)
    return np.c_[at[:, 0], low, high, regret]
