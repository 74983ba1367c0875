"""Chooses each row's lattice of phases, and takes its step to zero by Richardson extrapolation."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import Gamma, Weibull, has_constant_hazard
from maintopt.strategy.kernels.age_based.discounting import Discounted
from maintopt.strategy.kernels.age_based.renewal_reward import Counts
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.fixed_rhythm.markov_renewal import counts_on_lattices

_CELLS_A_SPREAD = 4  # on the finest lattice, in about one standard deviation of a life
_MOST_CELLS = 512  # in an interval
_MOST_CYCLE_CELLS = 1536
_CELLS_WHEN_LOST = 32
_CELLS_AT_ONCE = 400_000


class Lifetimes(NamedTuple):
    """Of the running time from new to a failure that stops the ageing."""

    median: FloatArray
    width: FloatArray  # about the standard deviation of its logarithm
    longest: FloatArray  # all but one in ten million are shorter

    @classmethod
    def of(cls, given: Strategies) -> Lifetimes:
        weight = np.where(given.stopping_share > 0, given.stopping_share, 1) * given.hazard_factor
        early, median, late, longest = (
            np.clip(given.life.age_at_hazard(hazard / weight), 1e-100, 1e100)
            for hazard in (0.173, 0.693, 1.84, 16.0)
        )
        return cls(median, np.maximum(np.log(late / early) / 2, 1e-6), longest)


def long_run_counts(given: Strategies, interval: FloatArray) -> Counts:
    """For viable strategies whose repairs may renew, at finite intervals."""
    solved, counts = _solved(given, interval)
    if len(rows := np.flatnonzero(solved < interval)):
        some, more = given[rows], counts.reached_sound[:, rows] * (interval - solved)[rows]
        life = worked_until_renewal(some.life, some.repair_renewal * some.hazard_factor)
        counts.worked[:, rows] += more
        counts.failures[:, rows] += more / (some.repair_renewal * life)
    return counts


def annual_cost(given: Strategies, interval: FloatArray, rate: float) -> FloatArray:
    """The equivalent annual cost from new of the same strategies, at a continuous yearly rate."""
    solved = _solved_part(given, Lifetimes.of(given), interval)
    life = worked_until_renewal(given.life, given.repair_renewal * given.hazard_factor)
    discounted = replace(
        Discounted.of(given, rate), beyond=interval - solved, steady=1 / (given.repair_renewal * life)
    )
    return discounted.annual_cost(solved, _solved(given, interval, discounted)[1])


def _solved_part(given: Strategies, lives: Lifetimes, interval: FloatArray) -> FloatArray:
    """With no hidden failures, renewals settle to a steady rate, and a longer interval only adds more."""
    settled = np.maximum(1.5 * lives.longest, 0.5 * lives.median / lives.width**2)
    return np.where(given.hidden_share == 0, np.minimum(interval, settled), interval)


def _solved(
    given: Strategies, interval: FloatArray, discounted: Discounted | None = None
) -> tuple[FloatArray, Counts]:
    """The part of each interval that is solved, and its counts."""
    lives = Lifetimes.of(given)
    solved = _solved_part(given, lives, interval)
    cells = _cells(given, solved / (lives.median * np.minimum(lives.width, 1)))
    # Nor does the phase matter much where a hidden failure is sure to come long before the task.
    lost = interval * given.hidden_share > 16 * lives.longest * given.stopping_share
    cells = np.where(lost, np.minimum(cells, _CELLS_WHEN_LOST), cells)
    values = np.empty((len(Counts._fields), given.places, len(given)))
    for count in np.unique(cells).tolist():
        alike, size = np.flatnonzero(cells == count), _CELLS_AT_ONCE // (given.places * (count + 2)) ** 2
        for start in range(0, len(alike), size + 1):
            rows = alike[start : start + size + 1]
            some = given[rows] if discounted is None else discounted[rows]
            values[..., rows] = _extrapolated(
                counts_on_lattices(some, solved[rows], count, lives.longest[rows]), some
            )
    return solved, Counts(*values)


def _cells(given: Strategies, spreads: FloatArray) -> IntArray:
    """Of the finest lattice, in one interval. Powers of two, so that many rows share one."""
    least = 16 if given.places <= 2 else 8 if given.places <= 8 else 4 if given.places <= 100 else 2
    most = max(min(_MOST_CELLS, 2 ** int(np.log2(_MOST_CYCLE_CELLS / given.places))), least)
    cells = 2 ** np.ceil(np.log2(np.clip(_CELLS_A_SPREAD * spreads, least, most)))
    # One cell is exact where no renewal falls between tasks, or none changes anything.
    return np.where((given.hidden_share == 1) | has_constant_hazard(given.life), 1, cells).astype(np.int64)


def _extrapolated(results: list[FloatArray], given: Strategies) -> FloatArray:
    """From lattices that are each half as fine as the one before."""
    # The error goes as the step's square; and, where failures start as age^shape, as its power 1 + shape.
    shape = given.life.shape if isinstance(given.life, Weibull | Gamma) else np.full(len(given), 3.0)
    first = np.minimum(1 + shape, 2)
    second = np.where(shape < 1, np.minimum(1 + 2 * shape, 2), np.minimum(1 + shape, 4))
    for order in (first, second)[: len(results) - 1]:
        results = [fine + (fine - coarse) / (2**order - 1) for fine, coarse in pairwise(results)]
    return np.maximum(results[0], 0)
