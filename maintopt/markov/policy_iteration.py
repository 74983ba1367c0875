"""Strategies of a graph with variants: all of them, or the best by policy iteration (Howard, 1960)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.markov.chain import Sparse
from maintopt.markov.free_times import Range, best_times, search_grid
from maintopt.markov.graph import Graph
from maintopt.markov.stationary import endings, totals_until

_TIE = 1e-12


def strategy_count(graph: Graph) -> int:
    return math.prod(graph.variants.tolist())


def all_choices(graph: Graph) -> IntArray:
    """A row for each strategy; the last state's variant changes fastest."""
    left = np.arange(strategy_count(graph))
    choices = np.zeros((len(left), graph.size), dtype=np.int64)
    for state in np.flatnonzero(graph.variants > 1)[::-1]:
        left, choices[:, state] = np.divmod(left, graph.variants[state])
    return choices


def _gain_and_bias(chain: Sparse, time: FloatArray, cost: FloatArray) -> tuple[FloatArray, FloatArray]:
    """From each state: the long-run cost rate, and the cost and time until its class's busiest state."""
    gain = np.zeros(len(time))
    closed, anchors = np.zeros((2, len(time)), dtype=bool)
    found = endings(chain, np.ones(len(time)) / len(time))
    for ending in found:
        states = ending.states
        gain[states] = ending.weights @ cost[states] / (ending.weights @ time[states])
        closed[states] = anchors[states[ending.weights.argmax()]] = True
    if len(found) == 1:
        gain[:] = gain[anchors]
    else:
        gain += totals_until(chain, chain @ gain, closed)
    return gain, totals_until(chain, np.column_stack([cost, gain * time]), anchors)


def policy_iteration(graph: Graph, choice: IntArray | None = None) -> IntArray:
    """The choice of least cost rate from every start, by Howard's method for several closed classes."""
    chain = graph.matrix(graph.chance)
    endless = np.isinf(graph.sojourn)
    time = np.where(endless, 1.0, graph.sojourn)
    cost = graph.cost_rate * time + np.bincount(graph.exits.stay, graph.chance * graph.exits.cost, len(time))
    stays = graph.first_stay + (0 if choice is None else choice)
    seen = set()
    while stays.tobytes() not in seen:
        seen.add(stays.tobytes())
        progress.advance("Policy iteration")
        gain, parts = _gain_and_bias(chain[stays], time[stays], cost[stays])
        own_gain, own_parts = gain[graph.state], parts[graph.state]
        onward = np.where(endless, own_gain, chain @ gain)
        better = _improve(graph, stays, onward, _TIE * own_gain)
        if (better == stays).all():
            ahead = np.where(endless[:, None], own_parts, chain @ parts)
            spent, due = cost + ahead[:, 0], own_gain * time + ahead[:, 1]
            value = np.where(onward <= onward[stays][graph.state] * (1 + _TIE), spent - due, np.inf)
            better = _improve(graph, stays, value, _TIE * (spent + due))
        stays = better
    return stays - graph.first_stay


def _improve(graph: Graph, stays: IntArray, value: FloatArray, margin: FloatArray) -> IntArray:
    """Each state's stay of least value. The present one is kept unless it is clearly beaten."""
    best = np.lexsort((value, graph.state))[graph.first_stay]
    return np.where(value[best] + margin[best] < value[stays], best, stays)


def promising_choices(graph: Graph, ranges: Sequence[Range]) -> IntArray:
    """The best strategy; with free times, each that policy iteration finds best at some time tried."""
    if not ranges:
        return policy_iteration(graph)[None]
    grids = [search_grid(graph, allowed, per_decade=4) for allowed in ranges]
    found = [np.zeros(graph.size, dtype=np.int64)]
    for share in np.linspace(0, 1, max(map(len, grids))):
        times = np.array([grid[round(share * (len(grid) - 1))] for grid in grids])
        found.append(policy_iteration(graph.at(times), found[-1]))
    choices = fresh = np.unique(found[1:], axis=0)
    while len(fresh):
        best = best_times(graph, fresh, ranges)
        ends = np.minimum(best.times, [grid[-1] for grid in grids])
        tried = {policy_iteration(graph.at(t), c).tobytes() for t, c in zip(ends, fresh, strict=True)}
        new = sorted(tried - {choice.tobytes() for choice in choices})
        fresh = np.frombuffer(b"".join(new), dtype=np.int64).reshape(-1, graph.size)
        choices = np.vstack([choices, fresh])
    return choices
