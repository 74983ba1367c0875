"""A back-test, or hold-out validation in time, of the fits that a log gives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.errors import InputError
from maintopt.study.fit.account import moment
from maintopt.study.fit.log.work_log import AssetLog, Stop, WorkLog
from maintopt.study.fit.modes.spells import Watched
from maintopt.study.fit.samples import NO_MODE, folded_name
from maintopt.study.overview.back_test.earlier import ANY_FAILURE, Earlier, fitted_before
from maintopt.study.overview.back_test.forecast import Forecast, Forecaster
from maintopt.study.overview.back_test.parts import STEPS
from maintopt.study.overview.back_test.result import BackTest, Course, Figure, Line
from maintopt.study.overview.plant import Plant
from maintopt.units import HOURS_PER_YEAR

EARLIER = 2 / 3  # of the time that the log covers
_SHORTEST = HOURS_PER_YEAR / 4
_FEWEST = 5  # failures to fit on
_RUNS = 512
MOST_ASSETS = 400  # a larger plant is sampled, since fitting it all again would double a plan's time


def back_test(log: WorkLog, plant: Plant) -> BackTest:
    cut = 24 * ((log.since + EARLIER * (log.until - log.since)) // 24)
    listed = any(own.routines for own in plant.pm_lists.values())
    empty = BackTest(cut=moment(cut).date(), currency=plant.currency, listed=listed)
    if log.until - log.since < _SHORTEST:
        return replace(empty, why_not="It covers less than three months.")
    if sum(stop.failure and stop.start < cut for each in log.assets for stop in each.stops) < _FEWEST:
        return replace(empty, why_not=f"It has fewer than {_FEWEST} failures before {empty.cut} to fit on.")
    known = [each for each in log.assets if _has_past(each, cut, plant)]
    ranked, step = sorted(known, key=lambda each: each.group), max(len(known) / MOST_ASSETS, 1)
    tested = [ranked[int(at * step)] for at in range(min(len(known), MOST_ASSETS))]
    if not tested:
        return replace(empty, why_not=f"No asset with failure modes has a work order before {empty.cut}.")
    try:
        earlier = fitted_before(cut, replace(log, assets=tested), plant)
    except InputError as error:
        return replace(
            empty, why_not=f"The part before {empty.cut} gives no fit: {error.problems[0].message}"
        )
    left_out = sorted({each.id for each in log.assets} - {each.id for each in known})
    begun = replace(empty, runs=_RUNS, left_out=left_out, sampled=len(tested) * (step > 1))
    return _compared(begun, cut, earlier, log, plant)


def _has_past(asset: AssetLog, cut: float, plant: Plant) -> bool:
    """An asset that only the later part names is not known at the cut, unless in_service lists it."""
    named = asset.id in plant.listed or any(job.span.start < cut for job in asset.jobs[:1])
    return named and asset.since < cut and (asset.id in plant.pm_lists or not plant.pm_lists)


@dataclass
class _Record:
    """What some assets' work orders add up to, each times a weight."""

    failures: FloatArray  # by step
    by_mode: defaultdict[str, float]
    spend: float = 0.0

    @classmethod
    def of(
        cls, logs: Iterable[AssetLog], weights: Iterable[float], span: FloatArray, by_mode: bool
    ) -> _Record:
        """Between the first and the last of `span`, which are the steps' edges."""
        made, since, step = cls(np.zeros(STEPS), defaultdict(float)), span[0], span[1] - span[0]
        for log, weight in zip(logs, weights, strict=True):
            for stop in (stop for stop in log.stops if stop.failure and stop.start >= since):
                for mode in _modes(stop, by_mode):
                    made.failures[min(int((stop.start - since) / step), STEPS - 1)] += weight
                    made.by_mode[mode] += weight
            own = (job.row.cost or 0 for job in log.jobs if job.span.start >= since and not job.standby)
            made.spend += weight * sum(own)
        return made


def _modes(stop: Stop, by_mode: bool) -> Iterable[str]:
    return stop.failed_modes if by_mode else [ANY_FAILURE]


def _compared(begun: BackTest, cut: float, earlier: Earlier, log: WorkLog, plant: Plant) -> BackTest:
    whole = {each.id: each for each in log.assets}
    forecaster = Forecaster(earlier.classes, _RUNS, np.random.default_rng(0))
    before, after = np.linspace(log.since - 1, cut, STEPS + 1), np.linspace(cut, log.until, STEPS + 1)
    made: dict[str, tuple[Forecast, _Record, _Record]] = {}
    for done, (group, alike) in enumerate(sorted(earlier.classes.items())):
        progress.advance("Back-testing", done / len(earlier.classes))
        later = [replace(each, log=whole[each.log.id]).log for each in alike]  # by the same modes
        ratios = [
            _ratio(each, plant.window(own, log)[1] - cut) for each, own in zip(alike, later, strict=True)
        ]
        horizon = np.array([each.log.service.length for each in alike]) * ratios
        made[group] = (
            forecaster.of_class(alike, horizon),
            _Record.of(later, np.ones(len(later)), after, earlier.by_mode),
            _Record.of((each.log for each in alike), ratios, before, earlier.by_mode),
        )
    costed = any(naive.spend > 0 for _, _, naive in made.values())
    lines = [line for group, own in made.items() for line in _lines(group, *own, costed)]
    forecasts, actual, naive = zip(*made.values(), strict=True)
    so_far = np.cumsum(np.sum([each.failures for each in forecasts], axis=0), axis=1)
    happened = np.cumsum(np.sum([each.failures for each in actual], axis=0))
    rate = sum(each.failures.sum() for each in naive) / STEPS
    steps = [Figure.of(so_far[:, at], happened[at], rate * (at + 1)) for at in range(STEPS)]
    spend = Figure.of(*(np.sum([each.spend for each in own], axis=0) for own in (forecasts, actual, naive)))
    return replace(
        begun,
        failures=steps[-1],
        spend=spend if costed else None,
        lines=lines,
        course=Course([moment(at).date() for at in after[1:].tolist()], steps),
    )


def _ratio(asset: Watched, later: float) -> float:
    """The time in service after the cut, over that before it."""
    return max(later, 0) / asset.log.watched if asset.log.watched else 0.0


def _lines(group: str, forecast: Forecast, actual: _Record, naive: _Record, costed: bool) -> Sequence[Line]:
    failures = Figure.of(forecast.failures.sum(axis=1), actual.failures.sum(), naive.failures.sum())
    lines = [
        Line(group, None, failures, Figure.of(forecast.spend, actual.spend, naive.spend) if costed else None)
    ]
    # Failures that name no mode are in every mode's forecast, and in no mode's record.
    if len(forecast.by_mode) > 1 and naive.by_mode[NO_MODE] <= 0.05 * failures.naive:
        for mode, runs in forecast.by_mode.items():
            counts = actual.by_mode[folded_name(mode)], naive.by_mode[folded_name(mode)]
            lines += [Line(group, mode, Figure.of(runs, *counts), None)] if any(counts) else []
    return lines
