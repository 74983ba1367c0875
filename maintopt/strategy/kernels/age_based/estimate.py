"""The renewal-reward sums of Weibull assets to about four digits, in single precision.

They take a small part of the exact sums' time, and serve only to rule strategies out.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

from maintopt.arrays import FloatArray, IntArray
from maintopt.numerics.quadrature import gauss
from maintopt.strategy.kernels.age_based.strategies import Counts, Strategies
from maintopt.strategy.kernels.age_based.transition_matrix import Pair

Single = NDArray[np.float32]

SHAPES = (0.6, 10.0)  # that the rules below can follow
_TAIL = 6e-4
_MOST_AGES = 600
_GONE = 8.5  # a weighted hazard after which nothing more is worked
_WORN_OUT = 18.0  # the logarithm of one past which all that matters is in the first interval
_FLUSH = 1e-14  # added and taken off, it rounds to zero what would become a slow subnormal number
_LEAST_STOPPING = 1e-18


@np.errstate(all="ignore")
def estimated_periods(given: Strategies, interval: FloatArray, places: IntArray, state: Pair) -> FloatArray:
    """As `sum_periods`. NaN where single precision does not hold, or the tail is too long."""
    tasks, stopping = given.tasks, np.maximum(given.stopping_share, _LEAST_STOPPING)
    log_worn = np.log(stopping * given.hazard_factor) + given.life.shape * np.log(interval / given.life.scale)
    unrenewed = 1 - tasks.renewal
    by_place = [
        tasks.detection * (1 - given.repair_renewal),
        1 - tasks.detection,
        unrenewed * (1 - tasks.induced_failure),
        unrenewed * tasks.induced_failure,
    ]
    chances = np.array(by_place, dtype=np.float32)[:, places]
    own = np.array([given.life.shape, log_worn, 1 / stopping, given.hidden_share], dtype=np.float32)
    own[1] = np.minimum(own[1], _WORN_OUT)
    sound, failed = np.array(state, dtype=np.float32)
    totals = np.zeros((len(Counts._fields), *places.shape, len(given)), dtype=np.float32)
    result, rows = totals, np.arange(len(given))
    worn = np.zeros(len(given), dtype=np.float32)

    for age in range(_MOST_AGES):
        shape, at_one, per_stop, hidden = own
        before, worn = worn, np.exp(at_one + shape * np.float32(np.log(age + 1)))
        spent = worn - before
        worked, lost = _shares(shape, before, spent, age) if age else _shares_from_new(shape, log_worn, spent)
        capped = np.minimum(spent, 38)
        failures, survived = 2 * _half_failed(capped / 2) * per_stop, np.exp(-capped)
        step = age % len(places)
        amounts = np.array([worked, lost, failures, survived])[:, None] * sound
        totals[:4, step] += amounts
        totals[4, step] += failed
        failing, reached = amounts[2:]
        patched, missed, left_sound, left_failed = chances[:, step]
        failed = failed + failing * hidden
        running = reached + failed * patched
        sound = running * left_sound + _FLUSH - _FLUSH
        failed = running * left_failed + failed * missed + _FLUSH - _FLUSH
        if step + 1 < len(places):
            continue
        going = _going(totals[2:].sum(axis=(1, 2)), sound, failed, failures, age, len(places))
        if going.sum() <= 0.6 * len(rows) or age + len(places) >= _MOST_AGES:
            done, kept = np.flatnonzero(~going), np.flatnonzero(going)
            if totals is not result:
                result[..., rows[done]] = totals.take(done, axis=-1)
            if not len(kept):
                break
            rows = rows[kept]
            totals, chances, own, sound, failed, worn = (
                each.take(kept, axis=-1) for each in (totals, chances, own, sound, failed, worn)
            )
    else:
        result[..., rows] = np.nan

    result[:2] *= interval.astype(np.float32)
    too_many = (stopping == _LEAST_STOPPING) & (result[2].max(axis=(0, 1)) > 1e6)
    too_few = (log_worn < -75) | (log_worn - np.log(stopping) < -30)
    result[..., too_many | too_few | (interval > 1e25)] = np.nan
    return result  # type: ignore[return-value]  # it stays single until the entries are weighed


def _going(
    so_far: Single, sound: Single, failed: Single, failures: Single, age: int, places: int
) -> NDArray[np.bool_]:
    """Whether the tail may still add to the time, the failures or the time spent failed."""
    scale = np.float32((places + age / 4) / _TAIL)
    hidden = failed.sum(axis=0) * scale
    left = sound.sum(axis=0) * scale + hidden
    all_failures, reached_sound, began_failed = so_far
    return (
        (left > reached_sound + began_failed + 1e-4)
        | (left * failures > all_failures)
        | (hidden > began_failed + 1e-5 * np.minimum(all_failures, 1))
    )


def _half_failed(half: Single) -> Single:
    """Half of 1 - exp(-2 x half), however small. On most processors tanh is far quicker than expm1."""
    tangent = np.tanh(half, out=half)
    tangent /= 1 + tangent
    return tangent


def _shares_from_new(shape: Single, log_spent: FloatArray, spent: Single) -> tuple[Single, Single]:
    """Of the first interval, worked and lost, by the series of the incomplete gamma function."""
    order, capped = np.reciprocal(shape), np.minimum(spent, 12)
    series, high = _series(order, np.minimum(capped, 1), 8), np.flatnonzero((spent > 1) & (spent <= 12))
    series[high] = _series(order[high], capped[high], 30)
    worked = series * np.exp(-capped)
    whole = np.flatnonzero(spent > 12)
    worked[whole] = special.gamma(1 + order[whole]) * np.exp(-log_spent[whole] * order[whole])
    little = capped * (1 / (shape + 1) - capped * (1 / (4 * shape + 2) - capped / (18 * shape + 6)))
    return worked, np.where(spent < 0.1, little, 1 - worked)


def _series(order: Single, spent: Single, terms: int) -> Single:
    total = np.ones_like(spent)
    for term in range(terms, 0, -1):
        total *= spent / (order + term)
        total += 1
    return total


def _shares(shape: Single, worn: Single, spent: Single, age: int) -> tuple[Single, Single]:
    """Of a later interval, by a Gauss rule over the part of it in which the asset may still work."""
    smooth = age >= max(3, 0.9 * float(shape.max()))
    reach, halves = (_by_cubic if smooth else _by_power)(shape, worn, spent, age)
    steep = float(shape.max()) > 5
    nodes, weights = np.array(gauss(4 if smooth else 7 if age == 1 and steep else 5), dtype=np.float32)
    lost = np.einsum("n,nr->r", 2 * weights, _half_failed(halves(nodes[:, None])))
    worked, lost = reach * (1 - lost), 1 - reach + reach * lost
    if not smooth and len(worn_out := np.flatnonzero((worn > 1000) & (spent > _GONE))):
        worked[worn_out] = age / (shape[worn_out] * worn[worn_out])  # it fails before its hazard can move
        lost[worn_out] = 1 - worked[worn_out]
    return worked, lost


def _by_power(shape: Single, worn: Single, _: Single, age: int) -> tuple[Single, Callable[[Single], Single]]:
    """That part, and half the weighted hazard up to any share of it."""
    reach = np.minimum(age * (np.exp(np.log(1 + _GONE / worn) / shape) - 1), 1)
    span, half = reach / age, worn / 2
    return reach, lambda share: (np.exp(np.log(span * share + 1) * shape) - 1) * half


def _by_cubic(
    shape: Single, worn: Single, spent: Single, age: int
) -> tuple[Single, Callable[[Single], Single]]:
    """The same by a cubic, which has the right slope and bend at the start, and the right end."""
    slope = shape * worn / age
    bend = slope * (shape - 1) / (2 * age)
    reach = np.minimum(_GONE / (slope + bend * np.minimum(_GONE / slope, 1)), 1)
    squared = reach * reach / 2
    first, second, third = slope * reach / 2, bend * squared, (spent - slope - bend) * squared * reach
    return reach, lambda share: ((third * share + second) * share + first) * share
