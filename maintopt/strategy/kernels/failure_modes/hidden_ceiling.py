"""The most chance that a hidden mode lies failed, through the interval of one of its routines."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import FloatArray, quiet
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.failure_modes.assets import Assets
from maintopt.strategy.kernels.failure_modes.modes import Modes

_HAZARDS = np.geomspace(1e-3, 12, 12)  # cumulative, at the ages that are tried; hardly a part gets older


@quiet
def hidden_ceiling(
    assets: Assets, number: int, intervals: FloatArray, failures: FloatArray, phases: FloatArray
) -> FloatArray:
    """Phases x rows. Other routines only clear failures, so the ceiling of any one holds: this is the lowest.

    `failures` are the mode's, for each running hour.
    """
    layout, mode, own = assets.layout, assets.modes[number], list(assets.layout.covered_by[number])
    lengths, chances = intervals[:, own].T * assets.pace, np.array(layout.effectiveness)[own]
    sure = np.array(layout.renews)[own] & (chances == 1)
    oldest = lengths[sure].min(axis=0, initial=np.inf)
    # Where the visits repeat with one routine's interval, it clears at each visit what fails in an interval.
    times = lengths[:, None] / lengths
    repeats = (np.isinf(lengths) | (np.abs(times - np.round(times)) < 1e-9 * times)).all(axis=1)
    peaks = np.where(repeats, failures * lengths / chances[:, None], 1.0)
    peak = np.fmin.reduce(peaks, axis=0, initial=1.0)
    ceiling = np.tile(peak, (len(phases), 1))
    for length, chance, as_new in zip(lengths, chances, sure, strict=True):
        done = np.isfinite(length)
        since = np.append(phases, 1)[:, None] * np.where(done, length, 1.0)
        fails = mode.failed_by(since) if as_new else _at_the_worst_age(mode, since, oldest)
        left = (1 - chance) * fails[-1] / (chance + (1 - chance) * fails[-1])  # failed just after a visit
        sawtooth = np.fmin(left + (1 - left) * fails[:-1], peak)
        ceiling = np.where(done & (sawtooth.mean(axis=0) < ceiling.mean(axis=0)), sawtooth, ceiling)
    return ceiling


def _at_the_worst_age(mode: Modes, time: FloatArray, oldest: FloatArray) -> FloatArray:
    """The chance that a sound part fails within `time`, where none runs past the age `oldest`."""
    added = mode.life.cumulative_hazard(time)
    for hazard in () if np.all(has_constant_hazard(mode.life)) else _HAZARDS:
        age = np.minimum(mode.age_at(hazard), np.maximum(oldest - time, 0))
        added = np.maximum(added, mode.life.added_hazard(time, age))
    return -np.expm1(-mode.hazard_factor * added)
