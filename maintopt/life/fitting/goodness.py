"""Pearson's and Kolmogorov-Smirnov's tests, allowing for estimated parameters and censoring.

Both rest on one fact. Under the law, the failures in an age band less those expected of the assets
at risk there are nearly normal and independent, and estimating the parameters removes their part
along the law's own gradients. Drawing that process gives each statistic's distribution, with no
refitting and at a cost that does not grow with the data. This is the hazard process of Hjort (1990),
Annals of Statistics 18.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.maximum import Fit
from maintopt.life.fitting.survival import at_risk, count_below, kaplan_meier

DRAWS = 4000
_BANDS = 120
_LEAST_EXPECTED = 5
_LEAST_AT_RISK = 10


@dataclass(frozen=True)
class Test:
    """A test's outcome or, with NaN figures, the reason why it does not apply."""

    statistic: float = np.nan
    p_value: float = np.nan
    note: str = ""

    @property
    def applies(self) -> bool:
        return not np.isnan(self.p_value)

    @property
    def rejects(self) -> bool:
        return bool(self.p_value < 0.05)


def goodness_of_fit(fit: Fit) -> tuple[Test, Test]:
    """Pearson's chi-squared test and the Kolmogorov-Smirnov test."""
    lives = fit.lives
    if fit.law == "weibull3":
        return (Test(note="no test allows for an estimated failure-free age"),) * 2
    if lives.ranged.any():
        return _life_table_test(fit), Test(
            note="failures known only to a range have no exact ages to compare"
        )
    if lives.failures < 10:
        return (Test(note="there are fewer than 10 failures"),) * 2
    if np.unique(lives.upper[lives.failed]).size * 2 < lives.failures and _coarse(lives):
        return (Test(note="the ages are coarsely rounded; give each failure's range as lower and upper"),) * 2
    bands = _Bands(fit)
    return _pearson(fit, bands), _kolmogorov(fit, bands)


def _coarse(lives: Lives) -> bool:
    """Whether ties alone make steps as large as the distance that a test looks for."""
    return bool(kaplan_meier(lives).failures.max() > max(2, np.sqrt(lives.failures) / 2))


def _expected_by(fit: Fit, ages: FloatArray) -> FloatArray:
    """The failures that the law expects, of the assets at risk, up to each age."""
    lives = fit.lives
    passed = [
        count_below(ends, lives.count * fit.cumulative_hazard(ends), ages)
        for ends in (lives.lower, lives.entry)
    ]
    return passed[0] - passed[1] + at_risk(lives, ages) * fit.cumulative_hazard(ages)


def _nudged(fit: Fit, step: float) -> list[Fit]:
    """The law with each estimated parameter moved a little."""
    moved = [replace(fit, scale=fit.scale * np.exp(step * fit.likelihood.width(fit.shape)))]
    return [*moved, replace(fit, shape=fit.shape * np.exp(step))] if fit.free_shape else moved


@cache
def _noise() -> FloatArray:
    return np.random.default_rng(0).standard_normal((DRAWS, _BANDS))


class _Bands:
    """Narrow age bands of about equal expected failures, with draws of observed less expected."""

    def __init__(self, fit: Fit) -> None:
        lives = fit.lives
        knots = np.unique(np.r_[lives.entry, lives.lower])
        so_far = np.maximum.accumulate(_expected_by(fit, knots))
        wanted = np.linspace(0, so_far[-1], _BANDS + 1)[1:-1]
        inner = fit.life.age_at_hazard(np.interp(wanted, so_far, fit.cumulative_hazard(knots)))
        self.edges = np.r_[knots[0], inner, knots[-1]]
        self.expected = np.maximum(np.diff(_expected_by(fit, self.edges)), 1e-300)
        moved = list(zip(_nudged(fit, 1e-5), _nudged(fit, -1e-5), strict=True))
        pull = np.array(
            [np.diff(_expected_by(a, self.edges) - _expected_by(b, self.edges)) for a, b in moved]
        )
        gradients = np.linalg.qr((pull / np.sqrt(self.expected)).T)[0]
        noise = _noise()
        self.draws = (noise - noise @ gradients @ gradients.T) * np.sqrt(self.expected)


def _p_value(drawn: FloatArray, statistic: float) -> float:
    return float((1 + (drawn >= statistic).sum()) / (1 + len(drawn)))


def _pearson(fit: Fit, bands: _Bands) -> Test:
    lives = fit.lives
    most = min(lives.failures // _LEAST_EXPECTED, 2 * lives.failures**0.4, 20)
    classes = max(n for n in range(1, int(most) + 1) if _BANDS % n == 0)
    if classes < fit.estimated + 2:
        return Test(note=f"there are fewer than {_LEAST_EXPECTED * (fit.estimated + 2)} failures")
    cuts = bands.edges[:: _BANDS // classes][1:-1]
    failed = lives[lives.failed]
    observed = np.bincount(np.searchsorted(cuts, failed.upper), failed.count, classes)
    expected = bands.expected.reshape(classes, -1).sum(axis=1)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    drawn = (bands.draws.reshape(DRAWS, classes, -1).sum(axis=2) ** 2 / expected).sum(axis=1)
    return Test(statistic, _p_value(drawn, statistic), f"{classes} age classes")


def _kolmogorov(fit: Fit, bands: _Bands) -> Test:
    lives = fit.lives
    worn = fit.cumulative_hazard(bands.edges)
    exposed = bands.expected / np.maximum(np.diff(worn), 1e-300)
    first, last, note = 0, _BANDS, ""
    if lives.entry.any() or not lives.failed.all():  # Kaplan-Meier is erratic where few are at risk
        enough = exposed >= max(_LEAST_AT_RISK, exposed.max() / 50)
        peak = int(np.argmax(exposed))
        first = int(np.r_[-1, np.flatnonzero(~enough[:peak])][-1]) + 1
        last = peak + int(np.r_[np.flatnonzero(~enough[peak:]), _BANDS - peak][0])
        if bands.expected[first:last].sum() < _LEAST_EXPECTED:
            return Test(note="too few assets were at risk at any one age")
        note = f"ages {bands.edges[first]:.4g} to {bands.edges[last]:.4g}, where enough are at risk"
    start, end = bands.edges[first], bands.edges[last]
    later = lives[lives.lower > start]
    curve = kaplan_meier(replace(later, entry=np.maximum(later.entry, start)))
    inside = curve.age <= end
    law = np.exp(worn[first] - fit.cumulative_hazard(np.r_[curve.age[inside], end]))
    steps = np.r_[1, curve.survival[inside]]
    statistic = float(max(np.abs(steps - law).max(), np.abs(steps[1:] - law[:-1]).max(initial=0)))

    survival, exposed = np.exp(worn[first] - worn[first + 1 : last + 1]), exposed[first:last]
    paths = survival * np.cumsum(bands.draws[:, first:last] / exposed, axis=1)
    # A path seen only at the bands' edges misses 0.58 of a step's deviation (Siegmund's correction),
    # and a sample's staircase falls short of the smooth limit by a sixth of a step.
    missed = survival * (0.5826 * np.sqrt(bands.expected[first:last]) - 1 / 6) / exposed
    return Test(statistic, _p_value((np.abs(paths) + missed).max(axis=1), statistic), note)


def _life_table_test(fit: Fit) -> Test:
    """Pearson's test where all assets were inspected at the same ages."""
    lives = fit.lives
    ages = np.unique(np.r_[lives.entry, lives.lower, lives.upper[lives.failed]])
    failed = lives[lives.failed]
    band = np.searchsorted(ages, failed.lower)
    if (np.searchsorted(ages, failed.upper) != band + 1).any():
        return Test(note="the failures' ranges overlap, so they form no classes")
    observed = np.bincount(band, failed.count, len(ages) - 1)
    exposed = at_risk(lives, ages[1:]) + observed
    chance = -np.expm1(-np.diff(fit.cumulative_hazard(ages)))
    terms = np.c_[observed - exposed * chance, exposed * chance * (1 - chance), exposed * chance]
    classes = [np.zeros(3)]
    for term in terms:  # neighbours are pooled until each class expects enough
        if classes[-1][2] >= _LEAST_EXPECTED:
            classes.append(np.zeros(3))
        classes[-1] += term
    if len(classes) > 1 and classes[-1][2] < _LEAST_EXPECTED:
        classes[-2:] = [classes[-2] + classes[-1]]
    freedom = len(classes) - fit.estimated
    if freedom < 1:
        return Test(note=f"it needs {fit.estimated + 1} ranges that expect {_LEAST_EXPECTED} failures each")
    statistic = float(sum(miss**2 / max(variance, 1e-300) for miss, variance, _ in classes))
    return Test(statistic, float(special.chdtrc(freedom, statistic)), f"{len(classes)} inspection ranges")
