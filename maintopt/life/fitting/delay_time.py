"""The likelihood of a failure mode's lives under inspection, when some begin at an unknown age.

A coming failure can be seen for a P-F interval before it happens: a delay-time model with a fixed delay
(Baker and Wang, Estimating the delay-time distribution of faults in repairable machinery from failure
data, 1991). An unknown age has the distribution that a renewal process leaves (Cox, Renewal Theory, 1962).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.life.fitting.lives import Lives
from maintopt.life.laws import LifeLaw, make_law

LOOKS = 3  # the last inspections of a life that count; a failure that more of them missed is rare
FAILED, SUSPENDED, CAUGHT = 0.0, np.inf, -1.0  # as `Spells.reach`
_BEST_LOOK = 0.98  # so that one failure just after an inspection cannot rule out a long P-F interval
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(9)
_OLDEST = 5.0  # the cumulative hazard of the oldest part that may be in service
_ALIKE = 0.04  # at a Weibull shape of 10, merging within this moves a cumulative hazard by under 1%
_AT_ONCE = 40_000  # floats in one working array


@dataclass(frozen=True)
class Spells:
    """Stretches of running time, each of one part, that end at an event or with the log."""

    entry: FloatArray  # the age at the start; NaN where the log does not tell
    length: FloatArray
    reach: FloatArray  # the life ends within this time of the spell's end, or it was CAUGHT
    count: FloatArray
    # Spells x LOOKS, from the latest: how long before the end each inspection passed it; infinite for none.
    looks: FloatArray
    effectiveness: FloatArray
    # For an unknown age, and infinite for none: the time from the last planned renewal to the start; and the
    # like of `looks`, before the start.
    since_renewal: FloatArray
    looks_before: FloatArray

    @classmethod
    def of(cls, lives: Lives) -> Self:
        """Lives of known age that nothing inspected."""
        none = np.full((len(lives), LOOKS), np.inf)
        length, reach = lives.lower - lives.entry, lives.upper - lives.lower
        return cls(lives.entry, length, reach, lives.count, none, np.ones_like(none), none[:, 0], none)

    def __len__(self) -> int:
        return len(self.length)

    def __getitem__(self, rows: BoolArray | IntArray) -> Self:
        return type(self)(*(values[rows] for values in vars(self).values()))

    def merged(self) -> Self:
        """Spells whose times agree within a few percent become one, at their mean, with their joint count."""
        table = np.column_stack([values for name, values in vars(self).items() if name != "count"])
        plain = np.isfinite(table) & (table > 0)
        keys = np.where(
            plain, np.log(np.where(plain, table, 1)) // _ALIKE + 1e6, np.nan_to_num(table, nan=-2)
        )
        _, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        count = np.bincount(group.ravel(), self.count).astype(np.float64)
        sums = [np.bincount(group.ravel(), self.count * each) for each in np.where(plain, table, 0).T]
        means = np.where(plain[first], np.transpose(sums) / np.maximum(count, 1e-300)[:, None], table[first])
        entry, length, reach, looks, sees, since, before = np.split(
            means, np.cumsum([1, 1, 1, LOOKS, LOOKS, 1]), axis=1
        )
        return type(self)(entry[:, 0], length[:, 0], reach[:, 0], count, looks, sees, since[:, 0], before)

    def lots(self, laws: int) -> Iterator[Spells]:
        """In each, the spells are alike in whether their age is known, they failed, and were inspected."""
        kind = np.isnan(self.entry) + 2 * (self.reach == FAILED) + 4 * (self.looks[:, 0] < np.inf)
        for rows in (np.flatnonzero(kind == each) for each in np.unique(kind)):
            most = max(_AT_ONCE // laws // (len(_NODES) + 1 if np.isnan(self.entry[rows[0]]) else 1), 1)
            yield from (self[rows[at : at + most]] for at in range(0, len(rows), most))


@quiet
def log_likelihood(
    lots: Sequence[Spells], law: LifeLaw, window: FloatArray, levels: FloatArray
) -> FloatArray:
    """Levels x laws. `window` holds each law's P-F interval, and a level scales the looks' effectiveness."""
    total = np.zeros((len(levels), len(window)))
    wide, window = (
        make_law(law.name, law.shape[:, None, None], law.scale[:, None, None]),
        window[:, None, None],
    )
    for spells in lots:
        known = not np.isnan(spells.entry[0])
        age, weight = (spells.entry[:, None], 1.0) if known else _first_ages(spells, wide)
        sees = np.minimum(levels[:, None, None] * spells.effectiveness, _BEST_LOOK)
        end = np.maximum(age + spells.length[:, None], 1e-9)
        worn, at_entry = wide.cumulative_hazard(end), wide.cumulative_hazard(age)
        if spells.reach[0] == FAILED:
            missed = np.where(spells.looks <= window, np.log1p(-sees[:, None]), 0).sum(axis=-1)
            own = wide.log_hazard(end) - worn + missed[..., None]
        else:
            caught = spells.reach[:, None] == CAUGHT
            reach = np.where(caught, window, spells.reach[:, None])
            own = np.log(_passes(wide, end, worn, window, spells.looks, sees, reach)) - worn
            own = own + caught * np.log(levels)[:, None, None, None]
        if known:
            each = (own + at_entry)[..., 0]
        else:
            alive = _passes(wide, age, at_entry, window, spells.looks_before, sees, np.array(np.inf))
            each = np.log((weight * np.exp(own)).sum(axis=-1) / (weight * alive * np.exp(-at_entry)).sum(-1))
        total += np.nan_to_num(each, nan=-1e4, neginf=-1e4) @ spells.count
    return total


def _passes(
    law: LifeLaw,
    age: FloatArray,
    worn: FloatArray,
    window: FloatArray,
    looks: FloatArray,
    sees: FloatArray,
    reach: FloatArray,
) -> FloatArray:
    """For a part of this age: the chance that the looks passed it and that it ends within `reach`."""

    def ends_within(time: FloatArray) -> FloatArray:
        return -np.expm1(worn - law.cumulative_hazard(age + time))

    chance = np.ones((1, 1, 1, 1)) if np.isinf(reach).all() else ends_within(reach)[None]
    missed = np.ones(sees.shape[:2])
    for look, own in zip(looks.T, np.moveaxis(sees, -1, 0), strict=True):
        if not (shown := np.maximum(window - look[:, None], 0)).any():
            break
        chance = chance - (missed * own)[:, None, :, None] * ends_within(shown)
        missed = missed * (1 - own)
    return np.maximum(chance, 0)


def _first_ages(spells: Spells, law: LifeLaw) -> tuple[FloatArray, FloatArray]:
    """Laws x spells x nodes: the ages that a part may have at the start, and how often one is fitted then.

    It is the part of the last planned renewal, or one fitted at a failure since. The renewal density is taken
    as the hazard until that meets its limit, and is scaled so that the chances add up.
    """
    since = spells.since_renewal[:, None]
    span = np.minimum(since, law.age_at_hazard(_OLDEST))
    age, limit = span * (_NODES + 1) / 2, 1 / law.mean()
    hazard = law.hazard(np.clip(since - age, 1e-9, 1e12))
    density = np.where(law.hazard(0.1 / limit) < limit, np.minimum(hazard, limit), np.maximum(hazard, limit))
    weight = _WEIGHTS * np.maximum(density, 1e-200)
    weight *= law.failure_probability(since) / (weight * law.survival(age)).sum(axis=-1, keepdims=True)
    first = np.where(since < np.inf, since, 0) + 0 * span
    return np.concatenate([age, first], -1), np.concatenate([weight, (since < np.inf) + 0 * span], -1)
