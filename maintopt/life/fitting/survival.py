"""Survival without a distribution, and ranks for probability paper.

Kaplan and Meier (1958), JASA 53, and Turnbull (1976), JRSS B 38; Johnson's and Benard's ranks as in
Abernethy, The New Weibull Handbook.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.life.fitting.confidence import NORMAL
from maintopt.life.fitting.likelihood import quiet
from maintopt.life.fitting.lives import Lives

_MOST_RANKS = 200_000


@dataclass(frozen=True)
class Curve:
    """Survival just after each age, given survival to `start`. Limits are NaN where there are none."""

    method: str
    start: float
    age: FloatArray
    survival: FloatArray
    low: FloatArray
    high: FloatArray
    at_risk: FloatArray
    failures: FloatArray


def count_below(values: FloatArray, counts: FloatArray, ages: FloatArray) -> FloatArray:
    """For each age, the total count of the values strictly below it."""
    order = np.argsort(values)
    return np.r_[0, np.cumsum(counts[order])][np.searchsorted(values[order], ages)]


def at_risk(lives: Lives, ages: FloatArray) -> FloatArray:
    """How many assets were under observation and working just before each age."""
    return count_below(lives.entry, lives.count, ages) - count_below(lives.lower, lives.count, ages)


def survival_curve(lives: Lives) -> Curve:
    return _turnbull(lives) if lives.ranged.any() else kaplan_meier(lives)


@quiet
def kaplan_meier(lives: Lives) -> Curve:
    """The product-limit estimate, with Greenwood's variance on the log-log scale."""
    failed = lives[lives.failed]
    ages, index = np.unique(failed.upper, return_inverse=True)
    failures = np.bincount(index, failed.count, len(ages)).astype(np.float64)
    exposed = at_risk(lives, ages)
    survival = np.cumprod(1 - failures / exposed, dtype=np.float64)
    spread = NORMAL * np.sqrt(np.cumsum(failures / exposed / (exposed - failures))) / -np.log(survival)
    low, high = (np.where(survival > 0, survival ** np.exp(side * spread), np.nan) for side in (1, -1))
    return Curve("Kaplan-Meier", float(lives.entry.min()), ages, survival, low, high, exposed, failures)


def _turnbull(lives: Lives) -> Curve:
    """The self-consistent estimate for ranges, iterated on the hazard, which allows left truncation."""
    ages = np.r_[np.unique(lives.upper[lives.failed]), np.inf]
    cells = len(ages)
    last = np.searchsorted(ages, lives.upper)
    first = np.where(lives.exact, last, np.searchsorted(ages, lives.lower, side="right"))
    entered = np.cumsum(np.bincount(np.searchsorted(ages, lives.entry, side="right"), lives.count, cells))
    spans, index = np.unique(first * cells + last, return_inverse=True)
    (first, last), counts = np.divmod(spans, cells), np.bincount(index, lives.count)
    survival = 1 - np.arange(cells + 1) / cells
    for _ in range(int(np.clip(2e7 / len(spans), 200, 5000))):
        weight = counts / np.maximum(survival[first] - survival[last + 1], 1e-300)
        covering = np.cumsum(np.bincount(first, weight, cells + 1) - np.bincount(last + 1, weight, cells + 1))
        failures = np.maximum(-np.diff(survival) * covering[:-1], 0)
        exposed = entered - np.cumsum(failures) + failures
        # A hazard of exactly 1 would leave nothing for assets that enter later.
        hazard = np.minimum(failures / np.maximum(exposed, 1e-9), 1 - 1e-9)
        before, survival = survival, np.r_[1, np.cumprod(1 - hazard[:-1]), 0]
        if np.abs(survival - before).max() < 1e-9:
            break
    kept = np.flatnonzero(failures[:-1] > 1e-4)
    none = np.full(len(kept), np.nan)
    start = float(lives.entry.min())
    return Curve("Turnbull", start, ages[kept], survival[kept + 1], none, none, exposed[kept], failures[kept])


@dataclass(frozen=True)
class Rise:
    """Beyond `age`, failures come `ratio` times as often as before it."""

    age: float
    ratio: float


def rate_rise(lives: Lives) -> Rise | None:
    """The age at which the failure rate steps up most surely, if that is beyond chance.

    Renewal by age can pay only if the rate beyond some age exceeds the rate before it: the total time on
    test transform (Barlow and Campo, 1975). At each tenth of the failures, an exact binomial test compares
    the two rates, and the tests share 5% (Bonferroni).
    """
    ends = np.where(lives.failed, lives.lower / 2 + lives.upper / 2, lives.lower)
    failures, shares = lives.count * lives.failed, np.arange(1, 10) / 10
    ages = np.unique(np.quantile(ends, shares, weights=failures, method="inverted_cdf"))
    late = (ends > ages[:, None]) @ failures
    exposed = np.maximum(ends - np.maximum(lives.entry, ages[:, None]), 0) @ lives.count
    total, share = failures.sum(), exposed / (lives.count @ (ends - lives.entry))
    with np.errstate(all="ignore"):
        chance = np.where(late > 0, special.betainc(late, total - late + 1, share), 1.0)
        gain = special.xlogy(late, late / share) + special.xlogy(total - late, (total - late) / (1 - share))
    beyond_chance = chance < 0.05 / len(ages)
    if not beyond_chance.any():
        return None
    best = int(np.argmax(np.where(beyond_chance, gain, -np.inf)))
    odds = late[best] / (total - late[best])
    return Rise(float(ages[best]), float(odds * (1 - share[best]) / share[best]))


def why_no_ranks(lives: Lives) -> str:
    """Why the failures cannot be ranked; empty if they can."""
    if lives.ranged.any():
        return "failures known only to a range have no rank"
    if lives.entry.any():
        return (
            "with late entry (left truncation), the early failures that would set the ranks were never seen"
        )
    return f"there are over {_MOST_RANKS:,} failures to rank" if lives.failures > _MOST_RANKS else ""


def median_ranks(lives: Lives) -> tuple[FloatArray, FloatArray]:
    """Each failure's age and share failed: Johnson's ranks for suspensions, in Benard's formula."""
    failed = lives[lives.failed]
    ages = np.sort(np.repeat(failed.upper, failed.count.astype(np.int64)))
    tied_before = np.arange(len(ages)) - np.searchsorted(ages, ages)
    remaining = at_risk(lives, ages) - tied_before
    total = lives.observations
    ranks = (total + 1) * -np.expm1(np.cumsum(np.log1p(-1 / (remaining + 1))))
    return ages, (ranks - 0.3) / (total + 0.4)


@quiet
def paper_height(law: str, worn: FloatArray) -> FloatArray:
    """The height of a cumulative hazard on lognormal paper or, for other laws, on Weibull paper."""
    return -special.ndtri_exp(-worn) if law == "lognormal" else np.log(worn)


@dataclass(frozen=True)
class Regression:
    shape: float
    scale: float
    r_squared: float


@quiet
def rank_regression(lives: Lives, law: str, shape: float | None = None) -> Regression | str:
    """The least-squares line of log age on the paper's height, or why there is none."""
    if reason := why_no_ranks(lives):
        return reason
    if law not in ("weibull", "exponential", "lognormal"):
        return "the distribution is no straight line on any fixed paper"
    ages, shares = median_ranks(lives)
    shape = 1.0 if law == "exponential" else shape
    x, y = paper_height(law, -np.log1p(-shares)), np.log(ages)
    if shape is None and ages[0] == ages[-1]:
        return "a line needs failures at two ages"
    dx, dy = x - x.mean(), y - y.mean()
    power = 1 if law == "lognormal" else -1  # the slope is sigma, or one over a Weibull shape
    slope = dx @ dy / (dx @ dx) if shape is None else shape**power
    scale = np.exp(y.mean() - slope * x.mean())
    r_squared = (dx @ dy) ** 2 / (dx @ dx) / (dy @ dy) if ages[0] < ages[-1] else np.nan
    return Regression(shape or float(slope**power), float(scale), float(r_squared))
