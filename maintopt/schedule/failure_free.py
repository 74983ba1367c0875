"""How far a repair cycle runs without a failure."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.age_based.uptime import uptime_in_interval


def failure_free(strategies: Strategies, interval: FloatArray) -> tuple[FloatArray, FloatArray]:
    """From new: the mean running time until the first failure or the cycle's end, and the chance of none.

    Tasks renew the asset, or leave a failure in it, with their own chances.
    """
    tasks, places = strategies.tasks, strategies.places
    added, worked, _ = uptime_in_interval(
        strategies.life, strategies.hazard_factor, interval, np.arange(float(places))
    )
    survival = np.exp(-strategies.hazard_factor * added)
    sound = np.zeros_like(worked)  # by intervals since renewal
    sound[0] = 1
    running = np.zeros(len(strategies))
    for place in range(places):
        running += (sound * worked).sum(axis=0)
        reached = sound * survival
        through = reached.sum(axis=0)
        sound = np.vstack([through * tasks.renewal[place], reached[:-1] * (1 - tasks.renewal[place])])
        sound *= 1 - tasks.induced_failure[place]
    return running, through
