"""The points and lines of a group's charts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.life.fitting.confidence import plausible_laws
from maintopt.life.fitting.survival import median_ranks, paper_height, why_no_ranks
from maintopt.study.fit.groups import GroupFit, thinned
from maintopt.study.result import finite

Values = list[float | None]
Line = tuple[list[float], Values]

_SHARES = np.array(
    [1e-6, 1e-5, 1e-4, 1e-3, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999]
)


@dataclass(frozen=True)
class Paper:
    kind: str
    positions: str
    points: Line
    line: Line
    band: tuple[Values, Values] | None
    ticks: dict[float, float]  # height: share failed


@dataclass(frozen=True)
class Steps:
    steps: Line
    band: tuple[list[float], Values, Values] | None
    ages: list[float]
    laws: dict[str, Values]


def _values(array: FloatArray) -> Values:
    return [finite(value) for value in array]


def paper(group: GroupFit) -> Paper:
    """On lognormal paper if that is the best law, else on Weibull's."""
    fit, lives, curve = group.fits[0].fit, group.sample.lives, group.curve
    if why_no_ranks(lives):
        # Each step at its middle. What failed before anything was watched can only come from the law.
        survival = (curve.survival + np.r_[1, curve.survival[:-1]]) / 2
        survival = curve.survival if lives.ranged.any() else survival
        kept = survival > 1e-6
        ages, worn = curve.age[kept], fit.cumulative_hazard(np.array(curve.start)) - np.log(survival[kept])
        positions = curve.method
    else:
        ages, shares = median_ranks(lives)
        worn, positions = -np.log1p(-shares), "Median ranks"
    some = thinned(len(ages))
    grid = np.geomspace(lives.upper.min() / 1.3, lives.longest * 1.1, 60)
    heights = paper_height(fit.law, worn[some])
    lowest, highest = heights.min(initial=-1) - 1.5, heights.max(initial=-1) + 1

    def shown(hazard: FloatArray) -> Values:
        height = paper_height(fit.law, hazard)
        return _values(np.where((height > lowest) & (height < highest), height, np.nan))

    band = None
    if fit.law != "weibull3":
        edge = plausible_laws(fit).cumulative_hazard(grid[:, None])
        band = shown(edge.min(axis=1)), shown(edge.max(axis=1))
    ticks = dict(zip(paper_height(fit.law, -np.log1p(-_SHARES)).tolist(), _SHARES.tolist(), strict=True))
    kind = "lognormal" if fit.law == "lognormal" else "weibull"
    line = grid.tolist(), shown(fit.cumulative_hazard(grid))
    return Paper(kind, positions, (ages[some].tolist(), _values(heights)), line, band, ticks)


def _band(ages: FloatArray, low: FloatArray, high: FloatArray) -> tuple[list[float], Values, Values] | None:
    return (ages.tolist(), _values(low), _values(high)) if np.isfinite(low).sum() > 1 else None


def survival(group: GroupFit) -> Steps:
    curve, end = group.curve, group.sample.lives.longest
    if len(
        spent := curve.age[curve.survival < 0.01]
    ):  # a few long lives would squeeze the rest into a corner
        end = min(end, 1.2 * spent[0])
    some = thinned(int(np.count_nonzero(curve.age <= end)))
    steps = (
        [curve.start, *curve.age[some].tolist(), end],
        _values(np.r_[1, curve.survival[some], curve.survival[some[-1]]]),
    )
    grid = np.linspace(curve.start, end, 120)
    laws = {
        fit.law: _values(fit.conditional_survival(grid - curve.start, curve.start)) for fit in group.fits[:3]
    }
    return Steps(steps, _band(curve.age[some], curve.low[some], curve.high[some]), grid.tolist(), laws)


def cumulative(group: GroupFit) -> Steps:
    whole, between = group.sample.whole, group.sample.between_overhauls
    assert whole and between and group.repairable
    curve, start = group.repairable.cumulative, float(whole.start.min())
    grid, laws = np.linspace(start, whole.end.max(), 120), {}
    # Planned renewals restart the power law's clock, and then it is no curve over the whole record.
    if group.power_law and np.array_equal(whole.end, between.end):
        worn = group.power_law.fit.cumulative_hazard(grid)
        laws["Power law"] = _values(worn - worn[0])
    steps = [start, *curve.age.tolist()], _values(np.r_[0, curve.mean])
    return Steps(steps, _band(curve.age, curve.low, curve.high), grid.tolist(), laws)
