"""The log-likelihood of lives, and the best scale for a given shape.

Right- and interval-censored and left-truncated, as in Meeker and Escobar (1998), Statistical Methods for
Reliability Data, chapters 2 and 11.

All the distributions are scale families, so the work is done on u = log(age / scale). That makes it blind
to the time unit, and keeps scales such as 1e14 harmless.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.life import normal_tail
from maintopt.life.fitting.lives import Lives
from maintopt.life.laws import Gamma

FARTHEST = 600.0  # a scale beyond exp(+-600) times the ages is past what a float can work with

quiet = np.errstate(all="ignore")  # a search may step where the likelihood is zero


def log_density(law: str, shape: float, u: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The log density of u, with its first and second derivative."""
    if law == "lognormal":
        z = u / shape
        return -z * z / 2 - np.log(shape * np.sqrt(2 * np.pi)), -z / shape, np.full_like(u, -1 / shape**2)
    if law == "normal":
        x, z = np.exp(u) / shape, np.expm1(u) / shape
        constant = np.log(shape * np.sqrt(2 * np.pi)) + special.log_ndtr(1 / shape)
        return u - z * z / 2 - constant, 1 - z * x, -x * (x + z)
    if law == "gamma":
        x = np.exp(u)
        return shape * u - x - special.gammaln(shape), shape - x, -x
    worn = np.exp(shape * u)
    return np.log(shape) + shape * u - worn, shape * (1 - worn), -(shape**2) * worn


def cumulative_hazard(law: str, shape: float, u: FloatArray) -> FloatArray:
    if law == "lognormal":
        return -special.log_ndtr(-u / shape)
    if law == "normal":
        return normal_tail.added_hazard(-1 / shape, np.exp(u) / shape)
    if law == "gamma":
        return Gamma(shape, 1.0).cumulative_hazard(np.exp(u))
    return np.exp(shape * u)


def _tallied(ages: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
    distinct, index = np.unique(ages, return_inverse=True)
    totals = np.bincount(index, counts, len(distinct)).astype(np.float64)
    kept = (distinct > 0) & (totals != 0)
    return distinct[kept], totals[kept]


class Likelihood:
    """Scales are given as `offset`: the logarithm of the scale over the typical failure age."""

    @quiet
    def __init__(self, lives: Lives, law: str) -> None:
        self.law = law
        failed, ranged = lives.failed, lives.ranged.any()
        # A range stands at its middle here, which serves as a start for the search.
        ends = np.where(failed, lives.lower / 2 + lives.upper / 2, lives.lower) if ranged else lives.lower
        entry, count = lives.entry, lives.count
        if not (watched := failed | (ends > entry)).all():
            ends, entry, count, failed = ends[watched], entry[watched], count[watched], failed[watched]
        logs, failures = np.log(ends), count * failed
        self._failures = float(failures.sum())
        self.log_typical = float(failures @ logs / self._failures)
        self.spread = float(np.sqrt(failures @ (logs - self.log_typical) ** 2 / self._failures))
        self._latest = float(logs.max()) - self.log_typical
        self._ends, self._end_count = logs - logs.max(), count
        self._entries = np.log(entry / ends) if entry.any() else None
        self._closed_form = law in ("weibull", "exponential") and not ranged
        self._last = (np.nan, np.nan)  # a shape and its Weibull offset: limits ask for one many times
        if not self._closed_form:
            self._tally(lives)

    def _tally(self, lives: Lives) -> None:
        exact, suspended, ranged = lives[lives.exact], lives[~lives.failed], lives[lives.ranged]
        ages, self._exact_count = _tallied(exact.lower, exact.count)
        self._exact = self._logs(ages)
        self._jacobian = -float(self._exact_count @ np.log(ages))

        # Left truncation divides by the survival to that age, which is a suspension with a negative count.
        ages, self._survivor_count = _tallied(
            np.concatenate([suspended.lower, lives.entry]), np.concatenate([suspended.count, -lives.count])
        )
        self._survivors = self._logs(ages)

        pairs, index = np.unique(ranged.lower + 1j * ranged.upper, return_inverse=True)
        self._range_count = np.bincount(index, ranged.count, len(pairs)).astype(np.float64)
        self._lower, self._upper = self._logs(pairs.real), self._logs(pairs.imag)
        self._pinch = float(self._logs(lives.upper.min() / 2 + lives.lower.max() / 2))

    def _logs(self, ages: FloatArray) -> FloatArray:
        return np.log(ages) - self.log_typical

    def scale(self, offset: float) -> float:
        return float(np.exp(self.log_typical + offset))

    def value(self, shape: float, offset: float) -> float:
        value = self.terms(shape, offset)[0]
        return value if np.isfinite(value) else -np.inf

    @quiet
    def terms(self, shape: float, offset: float) -> tuple[float, float, float]:
        """The log-likelihood, and its first and second derivative by the offset."""
        if self._closed_form:
            worn = self._failures * np.exp(shape * (self._weibull_offset(shape) - offset))
            at_failures = self._failures * (np.log(shape) - shape * offset - self.log_typical)
            return (
                float(at_failures - worn),
                float(shape * (worn - self._failures)),
                float(-(shape**2) * worn),
            )
        density, slope, bend = log_density(self.law, shape, self._exact - offset)
        count = self._exact_count
        total = np.array([count @ density + self._jacobian, -(count @ slope), count @ bend])
        if len(self._survivors):
            u, count = self._survivors - offset, self._survivor_count
            worn = cumulative_hazard(self.law, shape, u)
            density, slope, _ = log_density(self.law, shape, u)
            hazard = shape * worn if self.law in ("weibull", "exponential") else np.exp(density + worn)
            total += [-(count @ worn), count @ hazard, -(count @ (hazard * (slope + hazard)))]
        if len(self._upper):
            total += self._range_terms(shape, offset)
        return float(total[0]), float(total[1]), float(total[2])

    def _range_terms(self, shape: float, offset: float) -> FloatArray:
        lower, upper, count = self._lower - offset, self._upper - offset, self._range_count
        before, after = (cumulative_hazard(self.law, shape, u) for u in (lower, upper))
        chance = np.log(-np.expm1(before - after)) - before
        first, second = np.zeros_like(chance), np.zeros_like(chance)
        for sign, u in ((1, lower), (-1, upper)):
            density, slope, _ = log_density(self.law, shape, u)
            share = np.exp(density - chance)
            first += sign * np.where(share > 0, share, 0)
            second -= sign * np.where(share > 0, share * slope, 0)
        return np.array([chance, first, second - first**2]) @ count

    @quiet
    def _weibull_offset(self, shape: float) -> float:
        """The best offset of a Weibull law: there the cumulative hazards add up to the failures."""
        last, offset = self._last
        if shape != last:
            worn = np.exp(shape * self._ends)
            if self._entries is not None:
                worn *= -np.expm1(shape * self._entries)
            offset = self._latest + float(np.log(self._end_count @ worn / self._failures)) / shape
            self._last = shape, offset
        return offset

    def direct_shape(self, shape: float) -> tuple[float, float, float] | None:
        """The best shape, the variance of its logarithm, and how the best offset moves with that.

        By Newton's method from `shape`, for Weibull lives seen from new and with no ranges, whose likelihood
        has a single peak. None for others, and where the steps do not settle.
        """
        for _ in range(12 if self._closed_form and self._entries is None else 0):
            worn = self._end_count * np.exp(shape * self._ends)
            total, weighted = worn.sum(), worn * self._ends
            mean = weighted.sum() / total
            bend = 1 + shape**2 * (weighted @ self._ends / total - mean**2)
            step = (1 - shape * (mean + self._latest)) / bend
            if abs(step) < 1e-7:
                tilt = mean - np.log(total / self._failures) / shape
                return float(shape * np.exp(step)), float(1 / (self._failures * bend)), float(tilt)
            shape *= np.exp(np.clip(step, -1, 1))
        return None

    @quiet
    def _first_offset(self, shape: float) -> float:
        """The offset at which the law is as worn, at the typical failure age, as a like Weibull law."""
        if self.law == "lognormal":
            worn = np.exp(-self._weibull_offset(1 / shape) / shape)
            return float(shape * special.ndtri_exp(-np.clip(worn, 1e-12, 30)))
        if self.law == "normal":
            like = 1 + 1 / shape
            worn = np.clip(np.exp(-self._weibull_offset(like) * like), 1e-12, 30)
            return -float(np.log(shape * normal_tail.step_at_hazard(np.array(-1 / shape), worn)))
        if self.law == "gamma":
            like = min(shape, np.sqrt(shape))
            worn = np.clip(np.exp(-self._weibull_offset(like) * like), 1e-12, 30)
            return -float(np.log(max(special.gammaincinv(shape, -np.expm1(-worn)), np.exp(-FARTHEST))))
        return self._weibull_offset(shape)

    def width(self, shape: float) -> float:
        """About the standard deviation of log life, which is the natural step for the offset."""
        if self.law == "lognormal":
            return shape
        if self.law == "normal":
            return min(shape, 1.0)
        return 1 / min(shape, np.sqrt(shape)) if self.law == "gamma" else 1 / shape

    def profile(self, shape: float) -> tuple[float, float]:
        """The greatest log-likelihood at this shape, and the offset that gives it."""
        offset = self._first_offset(shape)
        if self._closed_form:
            return self.value(shape, offset), offset
        if len(self._upper):  # a narrow law lies where the ranges meet, which may be far from their middles
            pinched = self._pinch - (np.log(shape) if self.law == "gamma" else 0)
            offset = max(offset, pinched, key=lambda start: self.value(shape, start))
        return self._newton(shape, offset)

    def _newton(self, shape: float, offset: float) -> tuple[float, float]:
        """Newton's method, with a step that grows while it is cut short and halves while it fails."""
        width = reach = self.width(shape)
        value, slope, bend = self.terms(shape, offset)
        if not np.isfinite(value + slope + bend):
            return -np.inf, offset
        for _ in range(200):
            step = -slope / bend if bend < 0 else np.copysign(np.inf, slope)
            if abs(step) < 1e-7 * width:
                return value + slope * step / 2, offset + step
            step = float(np.clip(step, -reach, reach))
            trial = self.terms(shape, offset + step)
            if np.isfinite(sum(trial)) and trial[0] >= value - 1e-12 * (1 + abs(value)):
                offset, (value, slope, bend), reach = offset + step, trial, max(reach, 2 * abs(step))
            else:
                reach = abs(step) / 4
            if reach < 1e-9 * width or abs(offset) > 1e3 * FARTHEST:
                break
        return value, offset
