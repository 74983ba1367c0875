"""The long run of a semi-Markov process, from its embedded chain and mean sojourn times (Pyke, 1961)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.errors import InputError, some_of
from maintopt.markov import chain as structure
from maintopt.markov.chain import Matrix
from maintopt.markov.stationary import Ending, endings, visits_before


@dataclass(frozen=True)
class LongRun:
    """Figures are for a unit of time. With several closed classes they are means over the endings."""

    shares: FloatArray  # of time, in each state
    frequencies: FloatArray  # stays in each state
    availability: float
    unavailability: float  # summed, not taken from 1
    cost_rate: float
    failure_frequency: float  # moves from an up state to a down state
    mean_up_time: float  # NaN if, in the long run, nothing fails
    mean_down_time: float
    endings: tuple[Ending, ...]


def long_run(
    chain: Matrix,
    mean_sojourn: FloatArray,
    up: BoolArray,
    *,
    cost_rate: FloatArray | float = 0.0,
    lump_cost: FloatArray | float = 0.0,
    start: int | FloatArray | None = None,
) -> LongRun:
    """Solve the process. A state that is never left has no exits and an infinite sojourn.

    `cost_rate` is for a unit of time in each state, and `lump_cost` is the mean for one stay and its exit.
    """
    matrix = structure.moves(chain)
    sojourn, up = np.asarray(mean_sojourn, dtype=np.float64), np.asarray(up, dtype=bool)
    failing = np.where(up, matrix @ (~up).astype(np.float64), 0.0)
    shares, frequencies = np.zeros(len(up)), np.zeros(len(up))
    alternating = np.zeros(len(up), dtype=bool)
    found = endings(matrix, start)
    for ending in (ending for ending in found if ending.chance > 0):
        states = ending.states
        if len(states) == 1 and np.isinf(sojourn[states[0]]):
            shares[states] = ending.chance
            continue
        time = ending.weights * sojourn[states]
        if not 0 < time.sum() < np.inf:
            listed = some_of(map(str, states))
            raise InputError(f"The loop through states {listed} must take a finite time above zero.")
        shares[states] = ending.chance * time / time.sum()
        frequencies[states] = ending.chance * ending.weights / time.sum()
        alternating[states] = failing[states].any()
    failures = float(frequencies @ failing)
    return LongRun(
        shares=shares,
        frequencies=frequencies,
        availability=min(float(shares[up].sum()), 1.0),
        unavailability=min(float(shares[~up].sum()), 1.0),
        cost_rate=float(np.sum(shares * cost_rate) + np.sum(frequencies * lump_cost)),
        failure_frequency=failures,
        mean_up_time=float(shares[up & alternating].sum()) / failures if failures else np.nan,
        mean_down_time=float(shares[~up & alternating].sum()) / failures if failures else np.nan,
        endings=tuple(found),
    )


def mean_time_to(
    chain: Matrix, start: int | FloatArray, targets: BoolArray, mean_sojourn: FloatArray | None = None
) -> float:
    """Mean time until a target state is first entered; infinite if that may never happen.

    Without `mean_sojourn` the chain holds rates.
    """
    matrix = structure.stopped_at(chain, targets)
    reached = structure.reachable(matrix, structure.distribution(start, len(targets)) > 0)
    if (reached & ~structure.reachable(structure.moves(matrix.T), targets)).any():
        return np.inf
    visits = visits_before(matrix, start, targets)
    if mean_sojourn is None:
        return float(visits.sum())
    counted = (visits > 0) & (mean_sojourn > 0)
    return float(visits[counted] @ mean_sojourn[counted])
