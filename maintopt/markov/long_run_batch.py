"""The long run of one graph under many strategies and free times at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.markov.graph import Graph
from maintopt.markov.long_run import long_run
from maintopt.markov.small_chains import stationary_batch

_MOST_BATCHED = 64  # states
_CHUNK = 1_000_000  # numbers


@dataclass(frozen=True)
class LongRuns:
    """A row for each trial. A trial that has no long run is NaN."""

    shares: FloatArray  # of time in each state
    passages: FloatArray  # through each exit, in a unit of time
    cost_rate: FloatArray
    ends_down: BoolArray  # the process may end where it is never up again


def long_runs(graph: Graph, choices: IntArray, times: FloatArray) -> LongRuns:
    """Trials are rows of choices, each with its row of free times. Without a start, state 0 is taken."""
    chance, sojourn = graph.kernel(times)
    stays = graph.first_stay + choices
    chance *= stays[:, graph.source] == graph.exits.stay
    sojourn = np.take_along_axis(sojourn, stays, axis=1)
    shares, visits = np.zeros((2, *sojourn.shape))
    pending = np.ones(len(times), dtype=bool)
    if graph.size <= _MOST_BATCHED:
        shares, visits, pending = _batched(graph, chance, sojourn)
    ends_down = shares @ graph.up == 0
    for row in np.flatnonzero(pending):
        progress.advance("Solving the graph")
        shares[row], visits[row], ends_down[row] = _single(graph, chance[row], sojourn[row])
    passages = visits[:, graph.source] * chance
    cost_rate = (shares * graph.cost_rate[stays]).sum(axis=1) + passages @ graph.exits.cost
    return LongRuns(shares, passages, cost_rate, ends_down)


def chunks(graph: Graph, trials: int) -> list[slice]:
    """Parts of the trials that are small enough for `long_runs`."""
    step = max(1, _CHUNK // (min(graph.size, _MOST_BATCHED) ** 2 + len(graph.exits) + graph.size))
    return [slice(first, first + step) for first in range(0, trials, step)]


def cost_rates(graph: Graph, choices: IntArray, times: FloatArray) -> FloatArray:
    """Of strategies (rows of `choices`) at times (strategies x points x free times); infinite for NaN."""
    count, points, free = times.shape
    flat, owner = times.reshape(count * points, free), np.repeat(np.arange(count), points)
    found = np.empty(len(flat))
    for part in chunks(graph, len(flat)):
        progress.advance("Comparing strategies")
        found[part] = long_runs(graph, choices[owner[part]], flat[part]).cost_rate
    return np.where(np.isnan(found), np.inf, found).reshape(count, points)


def _batched(
    graph: Graph, chance: FloatArray, sojourn: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Shares and visits, and the trials for which they do not hold as several closed classes are in reach."""
    size, count = graph.size, len(graph.exits)
    place = (np.arange(size) - (graph.start or 0)) % size
    cells = place[graph.source] * size + place[graph.exits.target]
    spread = sparse.csr_array((np.ones(count), (cells, np.arange(count))), (size * size, count))
    chains = (spread @ chance.T).reshape(size, size, len(chance))
    weights = stationary_batch(chains)
    # There is one class in reach if every state in reach leads back to the state that is visited most.
    linked = chains > 0
    reached = np.zeros(weights.shape, dtype=bool)
    reached[0], returns = True, weights == weights.max(axis=0)
    while True:
        known = reached.sum() + returns.sum()
        for state in range(size):
            reached |= linked[state] & reached[state]
            returns |= linked[:, size - 1 - state] & returns[size - 1 - state]
        if reached.sum() + returns.sum() == known:
            break
    weights, left = weights[place].T, chains.any(axis=1)[place].T
    time = weights * np.where(left & (weights > 0), sojourn, 1.0)
    total = time.sum(axis=1, keepdims=True)
    total = np.where((total > 0) & (total < np.inf), total, np.nan)
    endless = (reached[place].T & left & np.isinf(sojourn)).any(axis=1)
    total[endless] = np.nan
    return time / total, weights / total, (reached & ~returns).any(axis=0) & ~endless


def _single(graph: Graph, chance: FloatArray, sojourn: FloatArray) -> tuple[FloatArray, FloatArray, bool]:
    if np.isinf(sojourn[graph.source[chance > 0]]).any():
        return np.full(graph.size, np.nan), np.full(graph.size, np.nan), False
    chain = sparse.csr_array((chance, (graph.source, graph.exits.target)), (graph.size, graph.size))
    run = long_run(chain, sojourn, graph.up, start=graph.start or 0)
    dead = any(end.chance > 0 and not run.shares[end.states] @ graph.up[end.states] for end in run.endings)
    return run.shares, run.frequencies, dead
