"""Mends what the solver's gap lets pass: an option that is simply better, or as good and more sensible."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import NOISE
from maintopt.study.plan.menu import Menu, Options

_EQUAL = 100 * NOISE
_PASSES = 3


def tidy(menu: Menu, options: Options, taken: IntArray) -> IntArray:
    """Of options with one objective: today's frequencies, the least downtime, no PM, then the least spend."""
    problem = options.problem
    idle = np.array([not each.cycle for each in menu.catalogue.distinct_strategies], dtype=bool)
    idle = menu.by_row(idle[menu.catalogue.strategy])
    work = np.isfinite(menu.intervals()[options.point]) + 1.0 * ~idle[options.row]
    changes = np.zeros(len(options.point))
    changes[options.point < 0] = menu.combinations.changes[~options.point[options.point < 0]]
    keys = (problem.objective, changes, problem.unavailability, work, menu.points()[1].spend[options.point])
    for _ in range(_PASSES):
        better = _swapped(menu, options, taken, keys)
        if (better == taken).all() or not problem.allows(better):
            break
        taken = better
    return taken


def _swapped(menu: Menu, options: Options, taken: IntArray, keys: tuple[FloatArray, ...]) -> IntArray:
    problem, taken = options.problem, taken.copy()
    now = problem.plan(taken)[problem.asset]
    in_group = np.zeros(len(problem.copies), dtype=bool)
    for group in problem.groups:
        in_group[group.members] = True
    wanted = np.flatnonzero(
        _precedes(keys, now)
        & (~menu.owners.linked[problem.asset] | (problem.strategy == problem.strategy[now]))
        & (~in_group[problem.asset] | (problem.unavailability <= problem.unavailability[now]))
    )
    wanted = wanted[np.lexsort([_rounded(key[wanted]) for key in reversed(keys)])]
    use = problem.use.tocsc()
    more = use[:, wanted] - use[:, now[wanted]]
    slack = np.maximum(problem.most - problem.used(taken), 0)
    column = np.repeat(np.arange(len(wanted)), np.diff(more.indptr))
    fits = np.bincount(column, more.data > slack[more.indices], len(wanted)) == 0
    for at in np.flatnonzero(fits).tolist():
        new, old = wanted[at], now[wanted[at]]
        limits, amounts = (
            values[more.indptr[at] : more.indptr[at + 1]] for values in (more.indices, more.data)
        )
        rising = amounts > 0
        copies = int(np.min(slack[limits[rising]] // amounts[rising], initial=taken[old]))
        if copies > 0:
            taken[new], taken[old] = taken[new] + copies, taken[old] - copies
            slack[limits] -= copies * amounts
    return taken


def _precedes(keys: tuple[FloatArray, ...], other: IntArray) -> BoolArray:
    before, tied = np.zeros(len(other), dtype=bool), np.ones(len(other), dtype=bool)
    for key in keys:
        margin = _EQUAL * np.abs(key[other])
        before |= tied & (key < key[other] - margin)
        tied &= np.abs(key - key[other]) <= margin
    return before


def _rounded(values: FloatArray) -> FloatArray:
    fraction, exponent = np.frexp(values)
    return np.ldexp(fraction.round(11), exponent)
