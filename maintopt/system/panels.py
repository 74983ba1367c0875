"""Integrals over a life. Panels lie in the logarithm of time, where its laws are smooth."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.numerics.quadrature import gauss, integrate
from maintopt.system.refusal import NoMethod

NODES = 12


def gauss_rule(low: FloatArray, high: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Times and weights (panels x nodes) for an integral over time."""
    (nodes, weights), width = gauss(NODES), np.log(high / low)[:, None]
    times = low[:, None] * np.exp(width * nodes)
    return times, times * width * weights


def integrals(function: Callable[[FloatArray], FloatArray], edges: FloatArray) -> FloatArray:
    """The integrals of several functions of time (kinds x times), none negative, between the edges."""

    def heights(logs: FloatArray, _: IntArray) -> FloatArray:
        progress.advance("Integrating over the life")
        times = middle * np.exp(logs)
        return function(times.ravel()).reshape(-1, *times.shape) * times

    middle = edges[len(edges) // 2]  # small logarithms keep the digits of a narrow life
    logs = np.log(edges / middle)
    panels = logs[:-1], logs[1:], np.zeros(len(logs) - 1, dtype=np.int64)
    found = integrate(
        heights, *panels, lambda _, whole: 1e-11 * whole + 1e-200, nodes=NODES, deepest=60, most_panels=5000
    )
    if not found.settled:
        raise NoMethod("The integral over this life does not settle. Check the distributions' shapes.")
    return found.value[:, 0]
