"""A mode's calendar of visits, cut into regeneration cycles. It depends on no failure distribution.

A renewal that succeeds starts the mode afresh, whatever its state. So a cycle runs from one such renewal
to the next with only inspections inside it, and each long-run rate is a weighted sum over cycles
(the renewal-reward theorem: Ross, Applied Probability Models with Optimization Applications, 1970).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.kernels.failure_modes.modes import Pattern, Visit

_SAME = 1e-6  # of the shortest interval: two visits so close are due at one moment
_MOST_STARTS, _MOST_ENDS = 2000, 3000
_NEGLIGIBLE = 1e-8  # the chance that a cycle goes on
_SHORT_PERIOD = 800  # steps
_CACHED = 2**15


def reduced(pattern: Sequence[Visit]) -> Pattern:
    """In order, and without the visits that do nothing: a sure renewal is due with each of them."""
    kept: list[Visit] = []
    for visit in sorted(pattern, key=lambda each: (each.interval, not each.renews, -each.effectiveness)):
        ratios = (visit.interval / each.interval for each in kept if each.renews and each.effectiveness == 1)
        if visit.effectiveness > 0 and not any(abs(ratio - round(ratio)) < 1e-9 for ratio in ratios):
            kept.append(visit)
    return tuple(kept)


@lru_cache(_CACHED)
def common(pattern: Pattern) -> tuple[float, float]:
    """The greatest common divisor of the intervals and their common period; 0 and infinity for none."""
    shortest = pattern[0].interval
    ratios = [Fraction(visit.interval / shortest).limit_denominator(2000) for visit in pattern]
    if any(
        abs(ratio * shortest / visit.interval - 1) > 1e-11
        for ratio, visit in zip(ratios, pattern, strict=True)
    ):
        return 0.0, math.inf
    parts = math.lcm(*(ratio.denominator for ratio in ratios))
    return shortest / parts, shortest / parts * math.lcm(*(int(ratio * parts) for ratio in ratios))


@lru_cache(_CACHED)
def widest_step(pattern: Pattern) -> tuple[float, bool]:
    """The coarsest lattice to try, and whether every visit falls on a node. If not, the nearest serves."""
    divisor, period = common(pattern)
    looks = [visit.interval for visit in pattern if not visit.renews]
    renewal = min((visit.interval for visit in pattern if visit.renews), default=math.inf)
    step = pattern[0].interval
    while step > min(renewal / (16 if looks else 32), looks[0] / 4 if len(looks) > 1 else math.inf):
        step /= 2
    steps = _SHORT_PERIOD if renewal < math.inf else _SHORT_PERIOD / 2
    if period <= steps * divisor or (divisor >= step / 1.5 and renewal < math.inf):
        return divisor, True
    return step, False


class Cycles(NamedTuple):
    """Each has a start and an end; `weight` is how often it happens in an hour."""

    starts: FloatArray
    start: IntArray
    end: FloatArray
    weight: FloatArray
    period: float  # after which the starts repeat
    first_chance: float  # that the renewals which are due at its start succeed

    def from_new(self, rate: float) -> FloatArray:
        """In proportion to each one's present value. The first start is sure, for the part is new."""
        sure = (1 / self.first_chance - 1) * -math.expm1(-rate * self.period)
        return self.weight * (np.exp(-rate * self.starts) + sure * (self.starts == 0))[self.start]


@lru_cache(256)
def cycles_of(pattern: Pattern) -> Cycles:
    renewals = [visit for visit in pattern if visit.renews]
    rate = sum(1 / visit.interval for visit in renewals)
    lengths = (
        visit.interval
        * (1 if visit.effectiveness == 1 else 1 + math.log(_NEGLIGIBLE) / math.log1p(-visit.effectiveness))
        for visit in renewals
    )
    longest = min(*lengths, _MOST_ENDS / rate)
    period = min(
        common(pattern)[1], max(_MOST_STARTS / rate // pattern[-1].interval, 1) * pattern[-1].interval
    )
    period = min(period, 20 * _MOST_STARTS / rate)
    same = _SAME * pattern[0].interval
    times, chance = _moments(renewals, period + longest + 2 * same, same)
    count = int(np.searchsorted(times, period - same))
    ends = int((np.searchsorted(times, times[:count] + longest + same) - np.arange(count)).max()) - 1
    at = np.minimum(np.arange(count)[:, None] + 1 + np.arange(ends), len(times) - 1)
    going = np.cumprod(np.hstack([chance[:count, None], 1 - chance[at[:, :-1]]]), axis=1)
    weight = going * chance[at]
    weight[:, -1] = going[:, -1]
    start, end = np.nonzero(weight > 0)
    weight, end_time = weight[start, end], times[at[start, end]]
    return Cycles(
        times[:count], start, end_time, weight / (weight @ (end_time - times[start])), period, chance[0]
    )


def _moments(visits: Sequence[Visit], until: float, same: float) -> tuple[FloatArray, FloatArray]:
    """When any of these is due, from time zero, and the chance that one then succeeds."""
    each = [np.arange(0.0, until, visit.interval) for visit in visits]
    fails = np.repeat([1 - visit.effectiveness for visit in visits], [len(times) for times in each])
    times = np.concatenate(each)
    order = times.argsort()
    first = np.flatnonzero(np.append(True, np.diff(times[order]) > same))
    return times[order[first]], 1 - np.multiply.reduceat(fails[order], first)


class Readings(NamedTuple):
    """A rate is the weighted sum of what has happened on a timeline before a node."""

    timelines: list[bytes]  # of floats: each node's chance that an inspection sees what can be seen
    timeline: IntArray
    node: IntArray
    looked: IntArray  # 1 where the inspection on that node comes before the cycle's end
    weight: FloatArray


@lru_cache(256)
def cycle_length(pattern: Pattern) -> float:
    cycles = cycles_of(pattern)
    return float((cycles.end - cycles.starts[cycles.start]).max())


@lru_cache(_CACHED)
def readings(pattern: Pattern, step: float, span: int, rate: float = 0.0) -> Readings:
    """Past twice `span` nodes a timeline has settled, and repeats its second half. 0 means never.

    With a `rate`, they read a discounted timeline, and are right only in proportion.
    """
    cycles, same = cycles_of(pattern), _SAME * pattern[0].interval
    origin = np.rint(cycles.starts / step).astype(np.int64)
    node = np.rint(cycles.end / step).astype(np.int64) - origin[cycles.start]
    laps = np.maximum((node - 1) // span - 1, 0) if span else np.zeros_like(node)
    node -= laps * span
    lengths = np.zeros(len(origin), dtype=np.int64)
    np.maximum.at(lengths, cycles.start, np.where(laps > 0, 2 * span, node) + 1)
    fails, looked = np.ones((len(origin), lengths.max())), np.zeros_like(node)
    for visit in (visit for visit in pattern if not visit.renews):
        first = np.floor((cycles.starts + same) / visit.interval) + 1
        due = (first[:, None] + np.arange(int(lengths.max() * step / visit.interval) + 2)) * visit.interval
        at = np.rint(due / step).astype(np.int64) - origin[:, None]
        which, within = np.nonzero(at < lengths[:, None])
        np.multiply.at(fails, (which, at[which, within]), 1 - visit.effectiveness)
        last = np.floor((cycles.end - same) / visit.interval) * visit.interval
        looked |= (np.rint(last / step) == np.rint(cycles.end / step)) & (
            last > cycles.starts[cycles.start] + same
        )
    numbers: dict[bytes, int] = {}
    keys = (own[:length].tobytes() for own, length in zip(1 - fails, lengths.tolist(), strict=True))
    timeline = np.array([numbers.setdefault(key, len(numbers)) for key in keys])[cycles.start]
    size = 2 * int(lengths.max())
    places, weights = [timeline * size + 2 * node + looked], [cycles.weight]
    weights = [cycles.from_new(rate)] if rate else weights
    if (lapped := laps > 0).any():
        places += [timeline[lapped] * size + 2 * half * span for half in (2, 1)]
        if rate:
            own, lap = weights[0], rate * span * step
            last, whole = np.exp(-lap * laps), np.expm1(-lap * laps) / math.expm1(-lap)
            weights = [own * last, (own * whole)[lapped], (own * (1 - last - whole))[lapped]]
        else:
            weights += [sign * (laps * cycles.weight)[lapped] for sign in (1, -1)]
    place, index = np.unique(np.concatenate(places), return_inverse=True)
    weight = np.bincount(index, np.concatenate(weights)).astype(float)
    return Readings(list(numbers), place // size, place % size // 2, place % 2, weight)


def period_of(pattern: Pattern, step: float, most: int) -> FloatArray:
    """The looks on the nodes of one period of inspections, or of the stretch that best stands for it."""
    lead, period = pattern[0].interval, common(pattern)[1]
    if not widest_step(pattern)[1]:
        # An inspection so much rarer than the most frequent one adds too little to show.
        pattern = tuple(visit for visit in pattern if visit.interval <= 400 * lead)
        lengths = pattern[-1].interval * np.arange(1, max(most * step // pattern[-1].interval, 1) + 1)
        ratios = lengths[:, None] / [visit.interval for visit in pattern]
        misfit = np.abs(np.rint(ratios) / ratios - 1).max(axis=1) + 1 / np.arange(1, len(lengths) + 1)
        period = round(lengths[misfit.argmin()] / lead) * lead
    fails = np.ones(round(period / step))
    for number, visit in enumerate(pattern):
        count = max(round(period / visit.interval), 1)
        exact = abs(count * visit.interval / period - 1) < 1e-9
        # Off the true period, no look may stay tied to the most frequent one.
        shift = 0.0 if exact or not number else math.gcd(count, round(period / lead)) * lead / count / 2
        at = np.rint((np.arange(count) * period / count + shift) / step).astype(np.int64)
        np.multiply.at(fails, at % len(fails), 1 - visit.effectiveness)
    return 1 - fails
