"""What a failure mode's lives and a stated prior say of its shape, scale and P-F interval.

The posterior is found by adaptive multiple importance sampling (Cornuet, Marin, Mira and Robert, 2012) on a
fixed low-discrepancy sequence, so the same lives always give the same draws.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray, IntArray, quiet
from maintopt.life.fitting.delay_time import LOOKS, Spells, log_likelihood
from maintopt.life.laws import LifeLaw, make_law

DRAWS = 128
# Each prior is log-logistic, as a median and the scale of its logarithm. The Weibull shape is a mixture of
# random failure, wear-out, steep wear-out and anything else, each after its share.
SHAPE_PRIOR = ((0.27, 1.0, 0.06), (0.5, 2.5, 0.2), (0.15, 5.5, 0.18), (0.08, 1.0, 0.35))
SCALE_PRIOR = (30_000.0, 0.7)  # running hours
# Whoever set today's renewal interval may have known the part: that chance, and the scale in such intervals.
INFORMED_PRIOR = (1 / 3, 3.0, 0.45)
WINDOW_PRIOR = (0.5, 0.7)  # of the time between inspections
LEVEL_PRIOR = {1.0: 0.45, 0.8: 0.35, 0.55: 0.2}  # the effectiveness of an inspection, and its chance
_SHAPES, _SCALES = (0.4, 10.0), (1.0, 1e8)
# In inspections. The likelihood knows only a life's last few, and would favour a P-F interval beyond them.
_WIDEST = LOOKS + 1
_POINTS, _ROUNDS, _ENOUGH, _TO_ADAPT = 320, 14, 300, 25
_FEW_SPELLS = 50  # more are merged, for speed
_STRIDES = 1.2207440846057596 ** -np.arange(1.0, 4)  # a Kronecker sequence, even in up to three dimensions


class Known(NamedTuple):
    """What the case gives. With `inspected_every`, the P-F interval is fitted and `window` is not used."""

    law: str = "weibull"
    shape: float | None = None
    window: float = 0.0
    inspected_every: float | None = None
    effectiveness_given: bool = True
    renewed_every: float | None = None  # today, in running hours


@dataclass(frozen=True, eq=False)
class Posterior:
    """Equally likely draws, in an order that means nothing."""

    law: LifeLaw
    wear: FloatArray  # the shape of the Weibull distribution that is as widely spread
    window: FloatArray  # the P-F interval
    level: FloatArray  # a factor on the effectiveness of inspections


def posterior(spells: Spells, known: Known, seed: int = 0) -> Posterior:
    """`seed` orders the draws. Modes that are weighed together need different ones."""
    space = _Space(known, _typical_age(spells))
    levels = {1.0: 1.0} if known.effectiveness_given or not known.inspected_every else LEVEL_PRIOR
    level, chance = np.array(list(levels.items())).T
    lots = list((spells.merged() if len(spells) > _FEW_SPELLS else spells).lots(_POINTS))
    points, log_prior, fit = np.empty((0, space.size)), np.empty(0), np.empty((len(level), 0))
    proposals = [space.first()]
    for number in range(_ROUNDS):
        new = proposals[-1].points(number)
        own, own_fit = space.log_prior(new), np.full((len(level), _POINTS), -np.inf)
        if (inside := own > -np.inf).any():
            law, _, window = space.laws(new[inside])
            own_fit[:, inside] = log_likelihood(lots, law, window, level)
        points, log_prior, fit = np.r_[points, new], np.r_[log_prior, own], np.c_[fit, own_fit]
        base = log_prior - special.logsumexp([each.log_density(points) for each in proposals], axis=0)
        base = base + np.log(chance)[:, None]
        if _effective(weights := _weights(base + fit)) >= _ENOUGH:
            break
        # Tempering keeps enough points in play to tell where to look next.
        tempered = (_weights(base + 0.6**step * fit) for step in range(40))
        some = next((each for each in tempered if _effective(each) >= _TO_ADAPT), _weights(base))
        proposals.append(_Proposal.around(points, some.sum(axis=0)))
    at_level, at = np.divmod(_resampled(points, weights), len(points))
    order = np.random.default_rng(seed).permutation(DRAWS)
    return Posterior(*space.laws(points[at[order]]), level[at_level[order]])


def _typical_age(spells: Spells) -> float:
    """The age at which the lives say most of the cumulative hazard, whatever the shape."""
    exposure = spells.count * spells.length
    age = np.nan_to_num(spells.entry) + spells.length
    return float(exposure @ age / exposure.sum()) if exposure.any() else SCALE_PRIOR[0]


def _weights(logs: FloatArray) -> FloatArray:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _effective(weights: FloatArray) -> float:
    return float(1 / (weights.sum(axis=0) ** 2).sum())


def _resampled(points: FloatArray, weights: FloatArray) -> IntArray:
    """Stratified along a curve that visits like points in turn, so that few draws stand well for all."""
    total, keys = weights.sum(axis=0), [points[:, 0]]
    for values in points.T[1:]:
        order = np.argsort(values)
        rank = np.empty(len(values))
        rank[order] = np.cumsum(total[order])
        keys.append(np.floor(rank * (8 if points.shape[1] == 2 else 4) * (1 - 1e-9)))
    order = np.lexsort([*np.tile(keys, len(weights)), np.repeat(np.arange(len(weights)), len(points))])
    marks = (np.arange(DRAWS) + (0.5 + np.arange(DRAWS) * 0.6180339887) % 1) / DRAWS
    return order[np.searchsorted(np.cumsum(weights.ravel()[order]), marks)]


def _log_logistic(value: FloatArray, middle: float, scale: float) -> FloatArray:
    away = np.abs(value - middle) / scale
    return -away - 2 * np.log1p(np.exp(-away)) - np.log(scale)


class _Proposal(NamedTuple):
    """A linear map of independent logistic variables."""

    middle: FloatArray
    factor: FloatArray

    @classmethod
    def around(cls, points: FloatArray, weights: FloatArray) -> _Proposal:
        middle = weights @ points
        spread = (points - middle).T * weights @ (points - middle) + 1e-10 * np.eye(len(middle))
        return cls(middle, 0.62 * np.linalg.cholesky(spread))  # an eighth wider than the points

    def points(self, number: int) -> FloatArray:
        count = number * _POINTS + np.arange(1, _POINTS + 1)[:, None]
        return self.middle + special.logit((0.5 + count * _STRIDES[: len(self.middle)]) % 1) @ self.factor.T

    def log_density(self, points: FloatArray) -> FloatArray:
        plain = np.linalg.solve(self.factor, (points - self.middle).T).astype(np.float64)
        density: FloatArray = _log_logistic(plain, 0, 1).sum(axis=0) - np.log(np.diag(self.factor)).sum()
        return density


class _Space:
    """Logarithms of the cumulative hazard at a typical age, the shape, and the P-F interval, where fitted.

    Shape and scale are a Weibull distribution's. Another takes its mean and coefficient of variation.
    """

    def __init__(self, known: Known, age: float) -> None:
        self.known, self.age = known, age
        self.shape = 1.0 if known.law == "exponential" else known.shape
        self.size = 1 + (self.shape is None) + bool(known.inspected_every)

    def first(self) -> _Proposal:
        middle = [[1.5 * np.log(self.age / SCALE_PRIOR[0]), 1.8]] + [[0.75, 0.38]] * (self.shape is None)
        if every := self.known.inspected_every:
            middle.append([np.log(WINDOW_PRIOR[0] * every), WINDOW_PRIOR[1]])
        return _Proposal(np.array(middle)[:, 0], np.diag(np.array(middle)[:, 1]))

    def _parts(self, points: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        ones, known = np.ones(len(points)), self.known
        wear = np.exp(points[:, 1]) if self.shape is None else _as_weibull(known.law, self.shape) * ones
        window = np.exp(points[:, -1]) if known.inspected_every else known.window * ones
        return wear, self.age * np.exp(-points[:, 0] / wear), window

    @quiet
    def log_prior(self, points: FloatArray) -> FloatArray:
        wear, scale, window = self._parts(points)
        density = _log_logistic(np.log(scale), np.log(SCALE_PRIOR[0]), SCALE_PRIOR[1])
        if every := self.known.renewed_every:
            share, times, spread = INFORMED_PRIOR
            informed = _log_logistic(np.log(scale), np.log(times * every), spread)
            density = np.logaddexp(np.log1p(-share) + density, np.log(share) + informed)
        density -= np.log(wear)
        inside = (_SCALES[0] < scale) & (scale < _SCALES[1])
        if self.shape is None:
            each = [np.log(p) + _log_logistic(points[:, 1], np.log(at), s) for p, at, s in SHAPE_PRIOR]
            density += special.logsumexp(each, axis=0)
            inside &= (_SHAPES[0] < wear) & (wear < _SHAPES[1])
        if every := self.known.inspected_every:
            density += _log_logistic(points[:, -1], np.log(WINDOW_PRIOR[0] * every), WINDOW_PRIOR[1])
            inside &= window < np.minimum(_WIDEST * every, scale)
        return np.where(inside, density, -np.inf)

    def laws(self, points: FloatArray) -> tuple[LifeLaw, FloatArray, FloatArray]:
        """With their Weibull shapes and P-F intervals."""
        (wear, scale, window), name = self._parts(points), self.known.law
        if name in ("weibull", "exponential"):
            return make_law(name, wear, scale), wear, window
        shape = _shape_like(name, wear) if self.shape is None else self.shape
        mean = scale * special.gamma(1 + 1 / wear)
        return make_law(name, shape, mean / make_law(name, shape, 1.0).mean()), wear, window


def _shape_like(law: str, wear: FloatArray) -> FloatArray:
    variation = special.gamma(1 + 2 / wear) / special.gamma(1 + 1 / wear) ** 2 - 1  # its square
    shapes = {"gamma": 1 / variation, "lognormal": np.sqrt(np.log1p(variation))}
    return shapes.get(law, np.minimum(np.sqrt(variation), 1))


@cache
def _as_weibull(law: str, shape: float) -> float:
    if law in ("weibull", "exponential"):
        return shape
    wear = np.geomspace(0.2, 200, 2001)
    return float(wear[np.abs(np.log(_shape_like(law, wear) / shape)).argmin()])
