"""The least values of a sum of tables over discrete variables, for many rows at once.

Bucket elimination (Dechter, Artificial Intelligence 113, 1999) gives the least completion of any partial
assignment, so that a search backwards through the buckets meets no dead end. A bucket that would be too
large is split (mini-buckets: Dechter and Rish, Journal of the ACM 50, 2003), which leaves a lower bound.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray

_MOST_ENTRIES = 8_000_000  # in one bucket, over all rows
_ALWAYS_JOINED = 2_000  # entries a row


class Factor(NamedTuple):
    scope: tuple[int, ...]  # its variables, rising
    values: FloatArray  # an axis for each of them, then rows


class Found(NamedTuple):
    row: IntArray
    assignment: IntArray
    least_left: FloatArray  # by row: no assignment that was passed over for want of room is lower


def least(factors: Sequence[Factor], sizes: Sequence[int], limit: FloatArray, most: int) -> Found:
    """For each row, the assignments whose sum is under its limit; of more than `most`, the lowest."""
    buckets, value = _eliminated(factors, sizes, len(limit))
    row = np.flatnonzero(value < limit)
    value, least_left = value[row], np.full(len(limit), np.inf)
    assignment: IntArray = np.zeros((len(row), len(sizes)), dtype=np.int16)
    for variable, held, sent in reversed(buckets):
        each = np.zeros((len(row), sizes[variable])) + value[:, None]
        for sign, group in ((-1, sent), (1, held)):
            for scope, values in group:
                at = (np.arange(sizes[own]) if own == variable else assignment[:, own, None] for own in scope)
                each += sign * values[*at, row[:, None]]
        if most == 1:
            choice = each.argmin(axis=1)
            which = np.flatnonzero(each[np.arange(len(row)), choice] < limit[row])
            choice, least_left[:] = choice[which], -np.inf
        else:
            which, choice = np.nonzero(each < limit[row, None])
        row, value = row[which], each[which, choice]
        if np.bincount(row).max(initial=0) > most:
            order = np.lexsort([value, row])
            over = np.arange(len(row)) - np.searchsorted(row, row) >= most
            np.minimum.at(least_left, row[over], value[order[over]])
            kept = order[~over]
            row, value, which, choice = row[kept], value[kept], which[kept], choice[kept]
        assignment = assignment[which]
        assignment[:, variable] = choice
    return Found(row, assignment, least_left)


def _eliminated(
    factors: Sequence[Factor], sizes: Sequence[int], rows: int
) -> tuple[list[tuple[int, list[Factor], list[Factor]]], FloatArray]:
    """Each variable with the factors that it held and those that it sent on; and each row's least sum."""

    def entries(group: Iterable[Factor]) -> int:
        return math.prod(sizes[own] for own in {own for factor in group for own in factor.scope})

    left = [
        Factor(scope, factor.values.reshape(*(sizes[own] for own in scope), rows))
        for factor in factors
        for scope in [tuple(own for own in factor.scope if sizes[own] > 1)]
    ]
    buckets = []
    while variables := sorted({own for factor in left for own in factor.scope}):
        variable = min(variables, key=lambda own: entries(each for each in left if own in each.scope))
        held = sorted((each for each in left if variable in each.scope), key=lambda each: -len(each.scope))
        parts: list[list[Factor]] = []
        for factor in held:
            room = (max(_MOST_ENTRIES // rows, _ALWAYS_JOINED, entries(part)) for part in parts)
            fitting = [
                part for part, most in zip(parts, room, strict=True) if entries([*part, factor]) <= most
            ]
            if fitting:
                fitting[0].append(factor)
            else:
                parts.append([factor])
        sent = [_least_over(variable, part, sizes) for part in parts]
        left = [each for each in left if variable not in each.scope] + sent
        buckets.append((variable, held, sent))
    return buckets, sum((factor.values for factor in left), np.zeros(rows))


def _least_over(variable: int, factors: Sequence[Factor], sizes: Sequence[int]) -> Factor:
    scope = sorted({own for factor in factors for own in factor.scope})
    shaped = [
        factor.values.reshape(*(sizes[own] if own in factor.scope else 1 for own in scope), -1)
        for factor in reversed(factors)
    ]
    total = sum(shaped[1:], shaped[0])
    return Factor(tuple(own for own in scope if own != variable), total.min(axis=scope.index(variable)))
