"""A Lagrangian bound for a line, much sooner than its linear program gives one.

Each hour of each class of stop is paid for by the parts that would need it, in shares that add up to one;
the crew's labour may bear a share too. The parts then choose apart. The shares move towards those who use
the hour, by mirror ascent on a smoothed dual (Beck and Teboulle, Operations Research Letters 31, 2003).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.line.listing import secant
from maintopt.fleet.line.problem import HIDDEN, Line, Linear
from maintopt.numerics.search import least_by_row

_MOST_LEVELS = 32
_FEWEST_ROUNDS, _ROUNDS, _STEPS = 4, 16, 15
_STALLED = 0.05  # of the way still to go, in one round
_PACE, _MOMENTUM, _COOLING = 1.0, 0.8, 0.7


class Bounded(NamedTuple):
    bound: float  # of the function, or the target if that is less
    kept: BoolArray  # the candidates of any combination that is under the target
    combination: IntArray  # the cheapest at the last prices


class _Shares:
    """Arrays are parts x classes x levels. Level 0 is that the stop takes place."""

    def __init__(self, line: Line, linear: Linear) -> None:
        hours, labour, jobs = line.work
        levels = np.unique(np.append(hours, 0.0))
        if len(levels) > _MOST_LEVELS:  # rounding the hours down keeps the bound true
            levels = np.unique(levels[np.linspace(0, len(levels) - 1, _MOST_LEVELS).round().astype(int)])
        self.shape = len(line.member), len(line.rate), len(levels)
        candidate, classes = np.nonzero(jobs > 0.5)
        level = np.searchsorted(levels, hours[candidate, classes], side="right") - 1
        cell = np.ravel_multi_index((line.part[candidate], classes, level), self.shape)
        begins = np.searchsorted(candidate, np.arange(len(line.part) + 1))
        self.needs = sparse.csr_array(  # candidates x cells
            (np.ones(len(cell)), cell, begins), shape=(len(line.part), math.prod(self.shape))
        )
        self.needed_by = self.needs.T
        self.hours = np.diff(levels, prepend=0.0)
        self.up_to = np.triu(np.ones((len(levels), len(levels))))  # a product with it is quicker than cumsum
        self.hourly = linear.on_stop_hours * line.rate
        self.opening = self.hourly * line.settings.stop_duration + linear.on_stops * line.rate
        self.labour = labour / line.settings.stop_crew
        # The logarithms of the shares, and how fast they move.
        self.of_parts, self.speed = np.zeros((2, *self.shape), dtype=np.float32)
        self.of_crew = np.full(len(line.rate), 0.0 if self.labour.any() else -50.0)
        self.crew_speed = np.zeros(len(line.rate))

    def only(self, kept: BoolArray) -> None:
        self.needs, self.labour = self.needs[np.flatnonzero(kept)], self.labour[kept]
        self.needed_by = self.needs.T

    def charges(self) -> FloatArray:
        """By candidate."""
        self.of_parts -= self.of_parts.max(axis=0)
        weights = np.exp(np.maximum(self.of_parts, -30, out=self.of_parts)).astype(float)
        weights *= 1 / weights.sum(axis=0)
        self.share, crew = weights, 1 / (1 + np.exp(-self.of_crew))
        price = np.outer(self.hourly * (1 - crew), self.hours)
        price[:, 0] += self.opening
        paid = ((self.share * price).reshape(-1, len(self.up_to)) @ self.up_to).ravel()
        return np.asarray(self.needs @ paid + self.labour @ (self.hourly * crew))

    def move(self, chance: FloatArray) -> None:
        exactly = self.needed_by @ chance
        used = (exactly.reshape(-1, len(self.up_to)) @ self.up_to.T).reshape(self.shape)
        most = used.max(axis=0)
        self.speed *= _MOMENTUM
        self.speed += used.astype(np.float32) / (most + 0.05).astype(np.float32)
        self.of_parts += _PACE * (1 - _MOMENTUM) * 2 * self.speed
        by_parts, by_crew = np.einsum("pcl,pcl->cl", used, self.share) @ self.hours, chance @ self.labour
        self.crew_speed = _MOMENTUM * self.crew_speed + (by_crew - by_parts) / (by_crew + by_parts + 1e-9)
        self.of_crew = np.clip(self.of_crew + _PACE * self.crew_speed, -50, 12)


def dual_bound(line: Line, linear: Linear, target: float, scale: float) -> Bounded:
    """For a function that rises with the stops' hours. `scale` is about its size without the constant."""
    shares, at, parts = _Shares(line, linear), np.arange(len(line.part)), len(line.member)
    part, own, hidden = line.part, line.amounts @ linear.on_amounts, line.amounts[:, HIDDEN]
    low, high = (float(each.sum()) for each in line.span(hidden))
    best, heat, chosen = -np.inf, 0.05 * scale / parts, line.first[:-1]
    for round_ in range(_ROUNDS):
        first, (slope, intercept) = np.searchsorted(part, np.arange(parts)), secant(low, high)
        plain, constant = (
            own + linear.on_hidden * slope * hidden,
            linear.constant + linear.on_hidden * intercept,
        )
        bound, regret = -np.inf, plain
        for _ in range(_STEPS):
            cost = plain + shares.charges()
            least = np.minimum.reduceat(cost, first)
            cost -= least[part]
            if least.sum() + constant > bound:
                bound, regret = float(least.sum()) + constant, cost
            if bound >= target:
                break
            weights = np.exp(-np.minimum(cost / heat, 40))
            shares.move(weights / np.add.reduceat(weights, first)[part])
        chosen = at[least_by_row(part, regret, parts)[0]]
        gained, best = bound - best, max(best, bound)
        if best >= target or (round_ >= _FEWEST_ROUNDS and gained < _STALLED * (target - best)):
            break
        room, kept = target - bound, regret <= target - bound
        # The sum over hidden failures can stray only as far as that room pays for, which shortens its chord.
        for price in room / (high - low + 1e-300) * np.array([0.5, 2, 8, 32]) if high > low else ():
            high = min(high, np.maximum.reduceat(hidden - regret / price, first).sum() + room / price)
            low = max(low, np.minimum.reduceat(hidden + regret / price, first).sum() - room / price)
        shares.only(kept)
        at, part, own, hidden, heat = at[kept], part[kept], own[kept], hidden[kept], heat * _COOLING
    return Bounded(min(best, target), np.isin(np.arange(len(line.part)), at), chosen)
