"""Gauss-Legendre rules, and adaptive quadrature by halving panels (Piessens et al., QUADPACK, 1983)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from maintopt.arrays import FloatArray, IntArray


@cache
def gauss(count: int) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights for the span from 0 to 1."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def running_integral(count: int) -> FloatArray:
    """Takes a smooth function's values at the Gauss nodes to its integrals from zero to each node."""
    nodes = 2 * gauss(count)[0] - 1
    series = np.linalg.inv(legendre.legvander(nodes, count - 1))
    return legendre.legval(nodes, legendre.legint(series, lbnd=-1)).T / 2


def halves(left: FloatArray, right: FloatArray) -> tuple[FloatArray, FloatArray]:
    middle = (left + right) / 2
    return np.concatenate([left, middle]), np.concatenate([middle, right])


class Integrals(NamedTuple):
    value: FloatArray  # kinds x owners
    error: FloatArray  # what the last halving changed, which is far more than is left
    settled: bool


def integrate(
    function: Callable[[FloatArray, IntArray], FloatArray],
    left: FloatArray,
    right: FloatArray,
    owner: IntArray,
    allowed: Callable[[FloatArray, FloatArray], FloatArray],
    *,
    nodes: int,
    deepest: int,
    most_panels: float = np.inf,
) -> Integrals:
    """Sums over each owner's panels. `function` takes points (nodes x panels) and their panels' owners.

    It may give several kinds of value, along a first axis. A panel is halved until that changes it by no
    more than `allowed` gives for its integral and its owner's whole one.
    """
    (places, weights), owners = gauss(nodes), owner.max(initial=-1) + 1

    def by_panel() -> FloatArray:
        return np.atleast_2d(weights @ function(left + (right - left) * places[:, None], owner)) * (
            right - left
        )

    def by_owner(values: FloatArray, whose: IntArray) -> FloatArray:
        return np.array([np.bincount(whose, kind, owners) for kind in values])

    whole, settled = by_panel(), True
    total, error = np.zeros((2, len(whole), owners))
    while len(whose := owner):
        (left, right), owner, deepest = halves(left, right), np.tile(owner, 2), deepest - 1
        parts = by_panel()
        finer = np.add(*np.hsplit(parts, 2))
        change = np.abs(finer - whole)
        rough = np.any(change > allowed(finer, (total + by_owner(finer, whose))[:, whose]), axis=0)
        if rough.any() and (not deepest or 2 * rough.sum() > most_panels):
            rough, settled = np.zeros_like(rough), False
        total += by_owner(finer[:, ~rough], whose[~rough])
        error += by_owner(change[:, ~rough], whose[~rough])
        again = np.tile(rough, 2)
        left, right, owner, whole = left[again], right[again], owner[again], parts[:, again]
    return Integrals(total, error, settled)


def tabulate(
    fit: Callable[[FloatArray, FloatArray], FloatArray],
    is_rough: Callable[[FloatArray], np.ndarray],
    edges: FloatArray,
    *,
    deepest: int,
    most_panels: int,
) -> tuple[FloatArray, FloatArray]:
    """Panel edges, and a series (kinds x panels x terms) fitted to each. Rough panels are halved."""
    series = fit(edges[:-1], edges[1:])
    for _ in range(deepest):
        if not (rough := is_rough(series)).any() or len(rough) > most_panels:
            break
        left, right = halves(edges[:-1][rough], edges[1:][rough])
        starts = np.append(edges[:-1][~rough], left)
        series = np.concatenate([series[:, ~rough], fit(left, right)], axis=1)[:, np.argsort(starts)]
        edges = np.append(np.sort(starts), edges[-1])
    return edges, series
