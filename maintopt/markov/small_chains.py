"""Many small chains at once. It is apart from the sparse methods, whose libraries are slow to import."""

import numpy as np

from maintopt.arrays import FloatArray


def stationary_batch(chains: FloatArray) -> FloatArray:
    """Stationary vectors (states x chains) of many small chains, given as (from, to, chains).

    This is the elimination of Grassmann, Taksar and Heyman (1985), on all chains at once.
    Transient states get 0. Of several closed classes, one that state 0 leads to gets all the weight.
    """
    folded = np.array(chains, dtype=np.float64)
    size = len(folded)
    out = np.zeros(folded.shape[1:])
    for k in range(size - 1, 0, -1):
        out[k] = folded[k, :k].sum(axis=0)
        if k > 1:
            folded[:k, :k] += folded[:k, k, None] * (folded[k, :k] / np.where(out[k] > 0, out[k], 1.0))
    weights = np.zeros_like(out)
    weights[0] = 1.0
    for k in range(1, size):
        inflow = (weights[:k] * folded[:k, k]).sum(axis=0)
        through = inflow + out[k]
        cut_off = through == 0
        through = through + cut_off
        weights[:k] *= (out[k] + cut_off) / through
        weights[k] = inflow / through
    return weights
