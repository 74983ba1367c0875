"""Dynamic programme with switching costs (as in Viterbi, 1967): the cheapest strategies through the steps.

A *sequence* is one asset step by step.
Arrays of costs are steps x labels x sequences, and infinite where a sequence has no such label in a step.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt.arrays import FloatArray, IntArray

Carry = Callable[[FloatArray], FloatArray]


def _arriving(costs: FloatArray, carry: Carry) -> FloatArray:
    """What the steps before cost, given the label in this one."""
    before = np.zeros_like(costs)
    for step in range(1, len(costs)):
        before[step] = carry(before[step - 1] + costs[step - 1])
    return before


def _through(costs: FloatArray, carry: Carry) -> FloatArray:
    return _arriving(costs, carry) + costs + _arriving(costs[::-1], carry)[::-1]


def _stay_or_change(change_cost: FloatArray) -> Carry:
    return lambda so_far: np.minimum(so_far, so_far.min(axis=0) + change_cost)


def cheapest_run(costs: FloatArray, change_cost: FloatArray) -> IntArray:
    """Steps x sequences: the labels of the cheapest run. Of equal runs it takes one that stays."""
    so_far = _arriving(costs, _stay_or_change(change_cost)) + costs
    labels = so_far.argmin(axis=1)
    sequences = np.arange(costs.shape[2])
    for step in range(len(costs) - 2, -1, -1):
        stay = (
            so_far[step, labels[step + 1], sequences] <= so_far[step, labels[step], sequences] + change_cost
        )
        labels[step, stay] = labels[step + 1, stay]
    return labels


def least_through(costs: FloatArray, change_cost: FloatArray) -> FloatArray:
    """The cost of the cheapest whole run that has this label in this step."""
    return _through(costs, _stay_or_change(change_cost))


def soft_through(costs: FloatArray, change_cost: FloatArray) -> FloatArray:
    """As `least_through`, with minus the log of the sum of exp(-cost) over all runs for the least."""
    change, stay = np.exp(-change_cost), -np.expm1(-change_cost)

    def carry(so_far: FloatArray) -> FloatArray:
        least = so_far.min(axis=0)
        weights = np.exp(least - so_far)
        total = weights.sum(axis=0)
        soft = least - np.log(np.maximum(weights * stay + total * change, 1e-300))
        # Past the range of exp, one of the two terms is all that counts.
        hard = np.minimum(so_far, least + change_cost - np.log(total))
        return np.where(hard - least > 600, hard, soft)

    return _through(costs, carry)
