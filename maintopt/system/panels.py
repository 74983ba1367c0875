"""Integrals over a life. Panels lie in the logarithm of time, where its laws are smooth."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.system.refusal import NoMethod

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
_TOLERANCE = 1e-11


def spread(low: FloatArray, high: FloatArray, nodes: FloatArray = NODES) -> FloatArray:
    """Nodes of [-1, 1] as times in each panel (panels x nodes)."""
    return low[:, None] * np.exp(np.log(high / low)[:, None] * (nodes + 1) / 2)


def gauss_rule(low: FloatArray, high: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Times and weights (panels x nodes) for an integral over time."""
    times = spread(low, high)
    return times, times * np.log(high / low)[:, None] * WEIGHTS / 2


def halves(low: FloatArray, high: FloatArray) -> tuple[FloatArray, FloatArray]:
    middle = np.sqrt(low) * np.sqrt(high)
    return np.concatenate([low, middle]), np.concatenate([middle, high])


def integrals(function: Callable[[FloatArray], FloatArray], edges: FloatArray) -> FloatArray:
    """The integrals of several functions of time (kinds x times), none negative, between the edges."""

    def by_panel(low: FloatArray, high: FloatArray) -> FloatArray:
        times, weights = gauss_rule(low, high)
        return (function(times.ravel()).reshape(-1, *times.shape) * weights).sum(axis=-1)

    low, high = edges[:-1], edges[1:]
    whole = by_panel(low, high)
    total = np.zeros(len(whole))
    while 0 < len(low) < 5000:
        progress.advance("Integrating over the life")
        low, high = halves(low, high)
        parts = by_panel(low, high)
        finer = parts.reshape(len(whole), 2, -1).sum(axis=1)
        allowed = _TOLERANCE * (total + finer.sum(axis=1)) + 1e-200
        rough = (np.abs(finer - whole) > allowed[:, None]).any(axis=0)
        total += finer[:, ~rough].sum(axis=1)
        again = np.tile(rough, 2)
        low, high, whole = low[again], high[again], parts[:, again]
    if len(low):
        raise NoMethod("The integral over this life does not settle. Check the shapes of the life laws.")
    return total
