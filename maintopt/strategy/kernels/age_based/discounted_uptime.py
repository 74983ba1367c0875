"""Discounted uptime and failures in a stretch that starts with the asset working, by Gauss quadrature.

With survival S = exp(-weight x added hazard), all follows from the integrals of S and of 1 - S under the
discount factor. Both are summed as they are, so both keep their digits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import LifeLaw, Weibull
from maintopt.numerics.quadrature import gauss, integrate
from maintopt.strategy.kernels.age_based.uptime import panel_edges

_HUGE = 1e200
_FORGOTTEN = 700.0  # rate x time past which the discount factor is no float
# Gauss rules by (nodes, most weighted hazard plus discount, most bend of the hazard), good to about 1e-10.
_RULES = ((6, 0.2, 0.3), (8, 1.0, 1.8), (20, 16.0, 4.0))
# From new, in the square root of time, by (nodes, most weighted hazard plus discount, Weibull shapes).
_RULES_FROM_NEW = ((16, 1.5, 1.4, 4.5), (40, 20.0, 0.7, 6.0))


class Stretch(NamedTuple):
    """All but `spent` are discounted to its start."""

    spent: FloatArray  # the weighted hazard
    failures: FloatArray  # at the life law's own hazard
    worked: FloatArray
    lost: FloatArray  # the time after a failure that ended the work


def annuity(rate: FloatArray | float, time: FloatArray | float) -> FloatArray:
    """The present value of one a unit of time, for so long."""
    return -np.expm1(-np.multiply(rate, time)) / rate


@np.errstate(all="ignore")
def discounted_stretch(
    life: LifeLaw, weight: FloatArray, rate: FloatArray, age: FloatArray | float, length: FloatArray | float
) -> Stretch:
    """`life`, `weight` and the continuous `rate` hold one value a row; the others may be ages x rows."""
    shape = np.broadcast_shapes(np.shape(age), np.shape(length), weight.shape)
    row = np.broadcast_to(np.arange(len(weight)), shape).ravel()
    life, weight, rate = life[row], np.maximum(weight, 1e-100)[row], rate[row]
    age, length = (np.broadcast_to(each, shape).ravel() for each in (age, length))
    length = np.minimum(length, _FORGOTTEN / rate)
    spent = weight * np.minimum(life.added_hazard(length, age), _HUGE)
    fall, both, left = spent + rate * length, np.empty((2, len(row))), np.ones(len(row), dtype=bool)

    growth = np.log1p(length / age)
    if isinstance(life, Weibull):
        bend = np.maximum(life.shape, 1) * growth
        for nodes, most, flattest, steepest in _RULES_FROM_NEW:
            at = np.flatnonzero(
                left & (age == 0) & (fall <= most) & (life.shape >= flattest) & (life.shape <= steepest)
            )
            if len(at):
                own = _weibull_from_new(life.shape[at], spent[at], (rate * length)[at], nodes)
                both[:, at], left[at] = own * length[at], False
    else:
        bend = np.abs(life.log_hazard(age + length) - life.log_hazard(age)) + 2 * growth

    if len(at := np.flatnonzero(left & (spent > 1e9) & (age > 0))):
        # So worn that it fails before its hazard can move.
        speed = weight[at] * np.minimum(life[at].hazard(age[at]), _HUGE)
        worn = speed * np.minimum(age, length)[at] > 1e9
        at, speed = at[worn], speed[worn]
        worked = 1 / (speed + rate[at])
        both[:, at], left[at] = [worked, annuity(rate[at], length[at]) - worked], False

    def heights(time: FloatArray, at: IntArray) -> FloatArray:
        gone, factor = weight[at] * life[at].added_hazard(time, age[at]), np.exp(-rate[at] * time)
        return np.array([factor * np.exp(-gone), -factor * np.expm1(-gone)])

    for nodes, most, most_bend in _RULES:
        if len(at := np.flatnonzero(left & (fall <= most) & (bend <= most_bend))):
            places, shares = gauss(nodes)
            both[:, at], left[at] = shares @ heights(places[:, None] * length[at], at) * length[at], False
    if len(at := np.flatnonzero(left)):
        end, by_rate = np.log(length[at]), np.array([-34.0, -9, -2, 1, 3, np.inf])[:, None] - np.log(rate[at])
        edges = np.vstack([panel_edges(life[at], weight[at], age[at], length[at]), np.minimum(by_rate, end)])
        edges.sort(axis=0)
        panel, owner = np.nonzero(np.diff(edges, axis=0) > 0)
        both[:, at] = integrate(
            lambda log_time, own: heights(np.exp(log_time), at[own]) * np.exp(log_time),
            edges[panel, owner],
            edges[panel + 1, owner],
            owner,
            lambda _, whole: 1e-8 * whole + 1e-300,
            nodes=8,
            deepest=16,
        ).value
    failures = (rate * both[1] - np.exp(-rate * length) * np.expm1(-spent)) / weight  # by parts
    return Stretch(*(each.reshape(shape) for each in (spent, failures, *both)))


def _weibull_from_new(shape: FloatArray, spent: FloatArray, discount: FloatArray, nodes: int) -> FloatArray:
    """The shares of the stretch that are worked and lost."""
    whole, lost = -np.expm1(-discount) / discount, np.zeros(len(shape))
    for root, share in zip(*gauss(nodes), strict=True):
        failed = np.expm1(-spent * np.exp(2 * np.log(root) * shape))
        lost -= 2 * root * share * failed * np.exp(-(root**2) * discount)
    return np.array([whole - lost, lost])
