"""Assets that fail again and again: trend, the power-law process and the mean cumulative function.

Laplace's and Lewis and Robinson's tests as in Ascher and Feingold (1984), Repairable Systems Reliability; the
mean cumulative function's variance from Lawless and Nadeau (1995), Technometrics 37.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.fitting.confidence import NORMAL
from maintopt.life.fitting.goodness import Test
from maintopt.life.fitting.lives import CannotFit, Lives
from maintopt.life.fitting.maximum import Fit, fit_law
from maintopt.life.fitting.survival import count_below

Pattern = Literal["renewal", "minimal_repair", "random", "undecided"]

_LEAST_FAILURES = 5
_LEAST_FOR_TREND = 4
_CLEAR_LEAD = 2.0  # in log-likelihood: odds of about 7 to 1
_BEYOND_CHANCE = special.chdtri(1, 0.025) / 2  # two models each get a try, so each is held to 2.5%


@dataclass(frozen=True)
class Histories:
    """Stretches of observation, each from `start` to `end` in age, and the failures within them."""

    start: FloatArray
    end: FloatArray
    from_new: BoolArray  # the stretch begins with the asset as new
    owner: IntArray  # each failure's stretch; failures are in order of stretch, then age
    age: FloatArray

    @classmethod
    def of(cls, stretches: list[tuple[float, float, bool, FloatArray]]) -> Self:
        """From each stretch's start, end, whether it begins as new, and its failures' ages."""
        start, end, from_new = (np.array([stretch[n] for stretch in stretches], float) for n in range(3))
        ages = [np.sort(stretch[3]) for stretch in stretches]
        owner = np.repeat(np.arange(len(ages)), [len(each) for each in ages])
        return cls(start, end, from_new > 0, owner, np.concatenate([np.empty(0), *ages]))

    def spells(self) -> tuple[Lives, BoolArray]:
        """The runs between failures, in ages, and which of them begin at a failure or as new."""
        owner = np.r_[self.owner, np.arange(len(self.end))]
        order = np.argsort(owner, kind="stable")
        owner, ends, failed = owner[order], np.r_[self.age, self.end][order], order < len(self.age)
        first = np.diff(owner, prepend=-1) > 0
        begins = np.where(first, self.start[owner], np.roll(ends, 1))
        return Lives.of(ends, failed, begins), ~first | self.from_new[owner]

    def gaps(self) -> tuple[Lives, Lives]:
        """The same runs twice: as lives from new, and as stretches of one long life.

        Failures at one moment count as one, and a run whose beginning was not seen is left out.
        """
        runs, known = self.spells()
        runs = runs[known & (runs.lower > runs.entry)]
        return Lives.of(runs.lower - runs.entry, runs.failed), runs


@dataclass(frozen=True)
class MeanCumulative:
    """Failures an asset up to each age. The limits are NaN for a single asset."""

    age: FloatArray
    mean: FloatArray
    low: FloatArray
    high: FloatArray


@dataclass(frozen=True)
class Repairable:
    assets: int
    failures: int
    laplace: Test  # above zero: failures come ever faster
    lewis_robinson: Test
    power_law: Fit | None  # failures up to an age are (age / scale) ^ shape
    pattern: Pattern
    cumulative: MeanCumulative


def analyse(whole: Histories, between_overhauls: Histories, step: float = 0) -> Repairable:
    """Trend and count are taken over each asset's whole record, and ageing between its planned renewals.

    `step` is what the ages are rounded to, where that matters.
    """
    laplace, lewis_robinson = laplace_test(whole), lewis_robinson_test(whole)
    gaps, runs = (lives.rounded(step) for lives in between_overhauls.gaps())
    renewal, minimal = _weibull(gaps), _weibull(runs)
    pattern: Pattern = "undecided"
    if renewal and minimal and gaps.failures >= _LEAST_FAILURES:
        lead = minimal.log_likelihood - renewal.log_likelihood
        steady = renewal.likelihood.profile(1.0)[0]
        ages = max(minimal.log_likelihood, renewal.log_likelihood) - steady >= _BEYOND_CHANCE
        if ages and abs(lead) >= _CLEAR_LEAD:
            pattern = "minimal_repair" if lead > 0 else "renewal"
        elif lewis_robinson.rejects and lead > 0:  # renewal allows no trend
            pattern = "minimal_repair"
        elif not (ages or laplace.rejects or lewis_robinson.rejects):
            pattern = "random"
    elif gaps.failures >= _LEAST_FAILURES and minimal and np.ptp(gaps.upper[gaps.failed]) == 0:
        pattern = "renewal"  # like clockwork
    # Under minimal repair each run is a life entered late, so the same likelihood serves.
    spells = between_overhauls.spells()[0]
    power_law = _weibull(spells[spells.lower > 0])
    counts = len(whole.end), len(whole.age)
    return Repairable(*counts, laplace, lewis_robinson, power_law, pattern, mean_cumulative(whole))


def _weibull(lives: Lives) -> Fit | None:
    try:
        return fit_law(lives, "weibull")
    except CannotFit:
        return None


def laplace_test(histories: Histories) -> Test:
    """Whether failures lie later or earlier in each record than a steady random rate would put them."""
    start, end = histories.start[histories.owner], histories.end[histories.owner]
    inside = histories.age < end  # a failure that ends the record only sets its length
    if inside.sum() < _LEAST_FOR_TREND:
        return Test(note=f"there are fewer than {_LEAST_FOR_TREND} failures")
    late = (histories.age - (start + end) / 2)[inside].sum()
    return _normal_test(late / np.sqrt(((end - start)[inside] ** 2).sum() / 12))


def lewis_robinson_test(histories: Histories) -> Test:
    """Whether each asset's runs between failures shorten or lengthen, against any order being as likely.

    Each asset is compared only with itself, so the test holds for any life law, for unlike assets and for
    many short records.
    """
    first = np.diff(histories.owner, prepend=-1) > 0
    runs = histories.age - np.where(first, histories.start[histories.owner], np.roll(histories.age, 1))
    whole = ~first | histories.from_new[histories.owner]
    owner, runs = histories.owner[whole], runs[whole]
    number = np.bincount(owner)
    place = np.arange(len(owner)) - np.searchsorted(owner, owner) - (number[owner] - 1) / 2
    excess = runs - np.bincount(owner, runs)[owner] / number[owner]
    variance = (number * (number + 1) / 12)[owner] @ excess**2
    if np.count_nonzero(number[owner] > 1) < _LEAST_FOR_TREND or np.abs(excess).max() <= 1e-9 * runs.max():
        return Test(note=f"there are fewer than {_LEAST_FOR_TREND} unequal runs of one asset to compare")
    return _normal_test(-float(place @ excess / np.sqrt(variance)))


def _normal_test(score: float) -> Test:
    return Test(float(score), float(2 * special.ndtr(-abs(score))))


def mean_cumulative(histories: Histories, most: int = 300) -> MeanCumulative:
    """Nelson's estimate, with Lawless and Nadeau's variance, which allows assets to differ."""
    ages, index, failures = np.unique(histories.age, return_inverse=True, return_counts=True)
    ones = np.ones(len(histories.end))
    watched = count_below(histories.start, ones, np.nextafter(ages, np.inf)) - count_below(
        histories.end, ones, ages
    )
    mean, share = np.cumsum(failures / watched), np.r_[0, np.cumsum(failures / watched**2)]
    first, last = np.searchsorted(ages, histories.start), np.searchsorted(ages, histories.end, side="right")
    shown = np.unique(np.linspace(0, len(ages) - 1, min(most, len(ages))).round().astype(np.int64))
    deviation = np.full(len(shown), np.nan)
    for n, upto in enumerate(shown if len(ones) > 1 else ()):
        own = np.bincount(histories.owner, (index <= upto) / watched[index], len(ones))
        due = share[np.minimum(last, upto + 1)] - share[np.minimum(first, upto + 1)]
        deviation[n] = np.linalg.norm(own - due)
    factor = np.exp(NORMAL * deviation / mean[shown])
    return MeanCumulative(ages[shown], mean[shown], mean[shown] / factor, mean[shown] * factor)
