"""The sum of lives, as in cold standby: convolution integrals, kept as a table for the next sum.

The table is a piecewise Chebyshev interpolant (Trefethen, 2013).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, quiet
from maintopt.numerics.quadrature import tabulate
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.lives import LADDER, LONGEST, SHORTEST, LawLife, Life, LinearHazardLife
from maintopt.system.panels import gauss_rule
from maintopt.system.refusal import NoMethod

_NODES = chebyshev.chebpts1(14)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
# Panel edges as shares of the total time. They close in on zero, where a density may be infinite.
_SHARES = np.array([1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 5e-3, 0.02, 0.06, 0.125, 0.25, 0.375, 0.5])
_MOST_BREAKS = 100
_MOST_PANELS = 4000
_UNSETTLED = (
    "The sum of these lives cannot be worked out accurately. Check their shapes, "
    "or give a failure flow with fewer points."
)


@dataclass(frozen=True, eq=False)
class TabledLife(Life):
    """Chebyshev series in log time for the logarithms of the cumulative hazard and of time x hazard."""

    edges: FloatArray  # log times
    series: FloatArray  # 2 x terms x panels
    corners: tuple[float, ...]

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        x = np.log(np.maximum(times, SHORTEST))
        held = np.clip(x, self.edges[0], self.edges[-1])
        panel = np.minimum(np.searchsorted(self.edges, held, "right"), len(self.edges) - 1) - 1
        within = 2 * (held - self.edges[panel]) / np.diff(self.edges)[panel] - 1
        total, pace = (chebyshev.chebval(within, series[:, panel], tensor=False) for series in self.series)
        further = np.exp(pace - total) * (x - held)  # past the table, a Weibull tail
        hazard = np.exp(total + further)
        return Probabilities(np.exp(-hazard), -np.expm1(-hazard), np.exp(pace + further - x - hazard))

    @property
    def typical(self) -> float:
        return float(np.exp(self.edges[np.argmin(np.abs(self.series[0, 0]))]))

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.corners


@quiet
def _tabled(
    at: Callable[[FloatArray], Probabilities], knots: FloatArray, corners: tuple[float, ...]
) -> TabledLife:
    edges = np.unique(np.clip(np.concatenate([knots, corners]), SHORTEST, LONGEST))
    edges = edges[np.append(True, np.diff(np.log(edges)) > 1e-12)]

    def fit(left: FloatArray, right: FloatArray) -> FloatArray:
        """The two series; and in a third row, how much each node's value counts."""
        progress.advance("Adding up the lives of the spares")
        times = np.exp(left[:, None] + (right - left)[:, None] * (_NODES + 1) / 2)
        state = Probabilities(*(values.reshape(times.shape) for values in at(times.ravel())))
        series = np.log([state.hazard(), state.frequency / state.up * times]) @ _TO_SERIES
        return np.stack([*series, np.minimum(state.up, state.down)])

    def is_smooth(series: FloatArray) -> BoolArray:
        weight = series[2].max(axis=1)
        allowed = np.where(weight > 1e-12, 1e-9, np.where(weight > 1e-40, 1e-6, 1e-2))
        return np.abs(series[:2, :, -2:]).sum(axis=-1).max(axis=0) < allowed

    def is_rough(series: FloatArray) -> BoolArray:
        return ~is_smooth(series) & (series[2].max(axis=1) > 1e-60)

    edges, series = tabulate(fit, is_rough, np.log(edges), deepest=12, most_panels=_MOST_PANELS)
    # Only a corner that was not foreseen stays rough to the end.
    kept = is_smooth(series) | (is_rough(series) & (np.abs(series[0, :, -2:]).sum(axis=-1) < 1e-7))
    if not kept.any() or (is_rough(series) & ~kept).any():
        raise NoMethod(_UNSETTLED)
    # Panels are dropped only far out in the tails: keep the unbroken run about the median.
    run = np.cumsum(~kept)
    (main,) = np.nonzero(kept & (run == run[np.argmin(np.where(kept, np.abs(series[0, :, 0]), np.inf))]))
    series = np.ascontiguousarray(series[:2, main].transpose(0, 2, 1))
    return TabledLife(edges[main[0] : main[-1] + 2], series, corners)


@lru_cache(256)
def _quick(life: Life) -> Life:
    """The same life in a form that can be asked for a million times."""
    if isinstance(life, LawLife | LinearHazardLife | TabledLife):
        return life
    return _tabled(life.at, life.knots, life.breaks)


def _half(
    early: Life, late: Life, times: FloatArray
) -> tuple[Probabilities, Probabilities, Callable[[FloatArray], FloatArray]]:
    """Both lives where `early` takes less than half of each time, and the integral over that."""
    total = times[:, None]
    edges = np.hstack([total * _SHARES, np.tile(early.knots, (len(times), 1)), total - late.knots])
    edges = np.sort(np.clip(edges, total * _SHARES[0], total / 2), axis=1)
    row, panel = np.nonzero(edges[:, 1:] > edges[:, :-1])
    spent, weights = gauss_rule(edges[row, panel], edges[row, panel + 1])
    row = np.repeat(row, spent.shape[1])

    def integral(values: FloatArray) -> FloatArray:
        return np.bincount(row, values * weights.ravel(), len(times)).astype(np.float64)

    return early.at(spent.ravel()), late.at(times[row] - spent.ravel()), integral


@quiet
def _convolved(first: Life, second: Life, times: FloatArray) -> Probabilities:
    if len(times) > 200:  # in batches, for memory's sake
        batches = [_convolved(first, second, part) for part in np.array_split(times, len(times) // 150 + 1)]
        return Probabilities(*np.concatenate(batches, axis=1))
    one, two, instant = first.at(times), second.at(times), times * _SHARES[0]
    total = first.at(instant).down * np.array(two)
    total[0] += one.up + one.frequency * instant
    total[2] += one.frequency * second.at(instant).down
    early, late, integral = _half(first, second, times)
    total += [integral(early.frequency * values) for values in late]
    early, late, integral = _half(second, first, times)
    total += [integral(late.frequency * values) for values in early]
    return Probabilities(*total)


@lru_cache(2048)
def one_after_another(first: Life, second: Life) -> Life:
    """The life of `first`, and then of `second` from new."""
    if (stages := _stages(first)) and (more := _stages(second)) and stages[1] == more[1]:
        return LawLife("gamma", stages[0] + more[0], stages[1])
    if max(first.knots[-1], second.knots[-1]) > LONGEST / 2:
        raise NoMethod(
            "A spare that all but never fails gives the group no life that can be stated. "
            "Give it a finite life, or leave the group out."
        )
    first, second = _quick(first), _quick(second)
    corners = {one + two for one in (0.0, *first.breaks) for two in (0.0, *second.breaks)} - {0.0}
    if len(corners) > _MOST_BREAKS:
        corners = set(first.breaks[:_MOST_BREAKS]) | set(second.breaks[:_MOST_BREAKS])
    knots = first.time_at_hazard(LADDER) + second.time_at_hazard(LADDER)
    return _tabled(lambda times: _convolved(first, second, times), knots, tuple(sorted(corners)))


def _stages(life: Life) -> tuple[float, float] | None:
    """Shape and scale of a gamma life. Such lives of one scale add up to another."""
    is_gamma = isinstance(life, LawLife) and life.name in ("gamma", "exponential")
    return (life.shape, life.scale) if isinstance(life, LawLife) and is_gamma else None
