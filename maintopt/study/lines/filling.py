"""Combinations with which a line takes up what a plan leaves of its limits.

Prices alone miss them: a line is so large a part of a plan that the best within a budget is seldom the
best at any price.
"""

from __future__ import annotations

import math

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.line import search
from maintopt.fleet.line.problem import Goal
from maintopt.study.plan.menu import Menu, Options

_MOST_PROVEN = 3  # lines


def fill(
    menu: Menu, options: Options, taken: IntArray | None, multipliers: FloatArray | None, *, exactly: bool
) -> None:
    """For each line, its best while the others stay as they are."""
    problem, columns = options.problem, menu.combinations
    if exactly and len(columns.lines) > _MOST_PROVEN:
        return
    use = problem.use.tocsc()
    if taken is None:  # the others use as little as they can
        each = np.minimum.reduceat(use.toarray(), problem.first_options()[:-1], axis=1) * problem.copies
    else:
        each = use[:, problem.plan(taken)].toarray()
    slack = problem.most - (each.sum(axis=1) if taken is None else problem.used(taken))
    terms, prices = menu.terms(menu.objective), menu.terms(menu.weights(multipliers, objective=False))
    for owner in columns.lines:
        at = int(np.searchsorted(menu.owners.unit, columns.unit[owner.row]))
        goal = columns.goal(owner, terms)
        caps = dict(goal.caps)
        for number, limit in enumerate(menu.limits):
            weights = menu.weights(np.eye(len(menu.limits))[number], objective=False)
            if limit.figure in weights and (
                weight := weights[limit.figure][menu.first_with_routines + owner.row]
            ):
                most = max(slack[number] + each[number, at], 0.0) / weight
                caps[limit.figure.value] = min(most, caps.get(limit.figure.value, math.inf))
        goal = Goal(goal.weights, caps, columns.goal(owner, prices).weights)
        found = search.improved(owner.model.line, goal, owner.best_known(goal).combination)
        columns.offer(owner, found.combination[None])
        if exactly:
            columns.proven(owner, goal, found)
