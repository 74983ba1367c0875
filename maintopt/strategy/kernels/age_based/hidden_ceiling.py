"""The chance of lying failed unseen through a cycle whose tasks keep their dates."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import FloatArray, quiet
from maintopt.life.laws import Lognormal, Normal, has_constant_hazard
from maintopt.strategy.kernels.age_based.strategies import Strategies


@quiet
def hidden_ceiling(given: Strategies, interval: FloatArray, phases: FloatArray) -> FloatArray:
    """Places x phases x rows. The asset is taken to be as old as the last task that surely renews it.

    That is exact for a constant hazard, and where nothing else renews it. It is too high for a rising
    hazard, and 1 where none of these holds.
    """
    tasks, life, places = given.tasks, given.life, given.places
    age = np.full(tasks.renewal.shape, np.inf)  # in intervals, as each one begins
    for place in list(range(places)) * 2:
        age[place] = np.where(tasks.renewal[place - 1] == 1, 0, age[place - 1] + 1)
    rising = isinstance(life, Normal) | ((life.shape >= 1) & (not isinstance(life, Lognormal)))
    # On a fixed rhythm a repair between tasks makes it younger, which under a falling hazard is worse.
    younger = (given.hidden_share < 1) & (given.repair_renewal > 0) & (not given.restarts)
    known = has_constant_hazard(life) | (np.isfinite(age[0]) & (rising | ((age.max(axis=0) == 0) & ~younger)))
    known &= np.isfinite(interval)
    length = np.where(known, interval, 0.0)
    added = life.added_hazard(
        np.append(phases, 1)[:, None] * length, np.nan_to_num(age, posinf=0)[:, None] * length
    )
    failing = -np.expm1(-given.hidden_share * given.hazard_factor * added)

    # Each interval and its task take a chance q of being failed to kept x q + fresh.
    passed_on = (1 - tasks.detection) * (1 - tasks.induced_failure)
    kept, fresh = (1 - failing[:, -1]) * passed_on, failing[:, -1] * passed_on + tasks.induced_failure
    from_sound = np.zeros(len(given))
    for place in range(places):
        from_sound = kept[place] * from_sound + fresh[place]
    first = [from_sound / (1 - kept.prod(axis=0))]
    for place in range(places - 1):
        first.append(kept[place] * first[-1] + fresh[place])
    began = np.array(first)[:, None]
    return np.where(known, began + (1 - began) * failing[:, :-1], 1.0)
