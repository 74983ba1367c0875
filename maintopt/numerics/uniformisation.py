"""Uniformisation (Jensen, 1953): a Markov chain over time, as a Poisson number of jumps at a steady pace."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse, special

from maintopt.arrays import FloatArray, IntArray

BATCH = 16  # jumps between two looks at what is left
_NOTHING = 1e-280  # smaller chances are dropped before they become subnormal, and slow


def jump_chain(rates: sparse.csr_array) -> tuple[sparse.csr_array, float]:
    """A chain that jumps at one steady pace, sometimes to the state it is in; and that pace."""
    out = rates @ np.ones(rates.shape[1])
    pace = 1.02 * float(out.max()) or 1.0  # the margin leaves it without a period
    return sparse.csr_array((rates + sparse.diags_array(pace - out)) / pace), pace


def walk(jump: sparse.csr_array, now: FloatArray) -> Iterator[FloatArray]:
    """The state probabilities after 0, 1, 2, ... jumps, in batches. Each batch overwrites the last."""
    forward, batch = sparse.csr_array(jump.T), np.empty((BATCH, len(now)))
    while True:
        for row in batch:
            row[:], now = now, forward @ now
        now[now < _NOTHING] = 0.0
        yield batch


def poisson(counts: IntArray | int, expected: FloatArray | float) -> FloatArray:
    return np.exp(special.xlogy(counts, expected) - expected - special.gammaln(counts + 1))
