"""The upper incomplete gamma function where it underflows, by Legendre's continued fraction."""

import numpy as np

from maintopt.arrays import BoolArray, FloatArray

_DEPTH = 24  # double precision wherever `is_far` holds
_SHALLOW = 5  # and very far out, where an asset that is seldom renewed has most of its ages
LOW_ORDER_FROM = 4.0
_LOW_ORDER_DEPTHS = ((60.0, _SHALLOW), (12.0, 11), (-np.inf, _DEPTH))


def is_far(order: FloatArray, x: FloatArray) -> BoolArray:
    return x > order + 8 * np.sqrt(order) + 30


def mean_excess(order: FloatArray, x: FloatArray) -> FloatArray:
    """E[X - x | X > x] for a gamma variable of scale 1. Valid only where `is_far`."""
    order, x = np.broadcast_arrays(order, x)
    excess = np.array(_fraction(order, x, _SHALLOW))
    nearer = x < 10 * order + 300
    excess[nearer] = _fraction(order[nearer], x[nearer], _DEPTH)
    return excess


def _fraction(order: FloatArray, x: FloatArray, depth: int) -> FloatArray:
    rest, base = np.zeros_like(x), x + 1 - order
    for n in range(depth, 0, -1):
        rest = n * (n - order) / (base + 2 * n - rest)
    return 1 - rest


def tail_ratio_of_low_order(order: FloatArray, x: FloatArray) -> FloatArray:
    """As `tail_ratio`, for an order up to 2 and x from `LOW_ORDER_FROM`."""
    ratio, upper = np.empty_like(x), np.inf
    for lower, depth in _LOW_ORDER_DEPTHS:
        if len(at := np.flatnonzero((x >= lower) & (x < upper))):
            own_order, own = order[at], x[at]
            ratio[at] = own - own_order + _fraction(own_order, own, depth)
        upper = lower
    return ratio


def tail_ratio(order: FloatArray, x: FloatArray) -> FloatArray:
    """x^order exp(-x) / Gamma(order, x). Valid only where `is_far`."""
    return x - order + mean_excess(order, x)
