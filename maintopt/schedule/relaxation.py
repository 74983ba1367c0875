"""Lagrangian bounds: pricing the resources leaves each asset's chain of jobs to choose alone."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt.arrays import FloatArray, IntArray, spans
from maintopt.schedule.options import Options


def cheapest(options: Options, cost: FloatArray) -> IntArray:
    """The picks of least total cost that keep the order of jobs, whatever the limits say."""
    total = np.append(cost, np.inf)
    for own in options.ranked_options:
        edges = np.stack([options.after[own], options.before[own]], axis=1).ravel()
        total[own] += np.minimum.reduceat(total, edges)[::2]
    picks = np.zeros(len(options.counts), dtype=np.int64)
    last = np.flatnonzero(options.following < 0)
    picks[last] = _least(total, options.first[last], options.first[last + 1])
    for jobs in options.ranks[::-1]:
        picks[options.previous[jobs]] = _least(total, options.after[picks[jobs]], options.before[picks[jobs]])
    return picks


def _least(values: FloatArray, begin: IntArray, end: IntArray) -> IntArray:
    """Where the least value of each range stands."""
    length = end - begin
    index, offset = spans(begin, length), np.cumsum(length) - length
    is_least = values[index] == np.repeat(np.minimum.reduceat(values[index], offset), length)
    return np.maximum.reduceat(np.where(is_least, index, -1), offset)


def shift_bound(options: Options, steps: int, go_on: Callable[[], bool]) -> float:
    """The Lagrangian bound on the cost of the options; infinite if it proves that no schedule fits.

    This is the volume algorithm of Barahona and Anbil (2000): prices follow a running mean of the overloads.
    """
    limited = np.isfinite(options.most)
    most = np.where(limited, options.ceiling, 0.0)
    # No schedule costs more, so a bound above this proves that there is none.
    dearest = np.maximum.reduceat(options.cost, options.first[:-1]).sum()

    def dual(prices: FloatArray) -> tuple[float, FloatArray]:
        priced = options.cost + options.usage @ prices
        picks = cheapest(options, priced)
        return float(priced[picks].sum() - prices @ most), (
            options.load(picks) - most
        ) * limited / options.unit

    prices = np.zeros(len(most))
    bound, direction = dual(prices)
    pace, grain = 0.5, float(options.cost.mean()) or 1.0
    for _ in range(steps):
        moving = np.where((prices > 0) | (direction > 0), direction, 0.0)
        if bound > dearest * (1 + 1e-9) + 1e-6 * grain:
            return np.inf
        if not moving.any() or pace < 1e-5 or not go_on():
            break
        length = pace * max(0.1 * abs(bound), grain) / max(float(moving @ moving), 1e-3)
        tried = np.maximum(prices + length * moving / options.unit, 0.0)
        value, overload = dual(tried)
        direction += 0.1 * (overload - direction)
        if value > bound:
            bound, prices, pace = value, tried, min(pace * 1.3, 4.0)
        else:
            pace *= 0.93
    return bound


def level_bound(options: Options, steps: int, go_on: Callable[[], bool]) -> float:
    """A bound on a sum of squares, from letting jobs spread over their starts (Frank and Wolfe, 1956)."""

    def deviation(picks: IntArray) -> FloatArray:
        return (options.load(picks) - options.target) * options.counted

    # Jobs that share a period only add to the squares, so each one's own cost is a bound too.
    target = options.target * options.counted
    alone = options.usage.power(2) @ options.counted.astype(float) - 2 * (options.usage @ target)
    picks = cheapest(options, alone)
    mean, bound = deviation(picks), max(float(target @ target + alone[picks].sum()), 0.0)
    for _ in range(steps):
        towards = deviation(cheapest(options, options.usage @ mean)) - mean
        slope = float(mean @ towards)
        bound = max(bound, float(mean @ mean) + 2 * slope)
        if -slope <= 1e-7 * bound or not go_on():
            break
        mean += min(-slope / float(towards @ towards), 1.0) * towards
    return bound
