"""Breakpoint search on a multiplier (Eisner and Severance, 1976): the exact price at which a limit holds.

Several limits are searched at once if they share no asset.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.choices import Choices


@dataclass(frozen=True)
class Breakpoint:
    price: FloatArray  # by limit
    reachable: BoolArray  # by limit: whether any plan meets it
    over: IntArray  # a plan that is cheapest at the price and breaks the limit
    under: IntArray  # one that is cheapest too and meets it, or else uses the least of it


def find_breakpoint(
    choices: Choices,
    cost: FloatArray,
    use: FloatArray,
    most: FloatArray,
    owner: IntArray,
    over: IntArray,
    guess: float = 0.0,
) -> Breakpoint:
    """Narrow in from both sides, each time to the price at which the two plans cost the same.

    `owner` gives each asset's limit, or len(most) for none, and `use` each option's use of that limit.
    `over` is the cheapest plan without a price. An infinite cost bars an option.
    """
    copies, count = choices.problem.copies, len(most)

    def sums(plan: IntArray) -> FloatArray:
        by_asset = choices.totals(cost, plan), use[plan] * copies
        return np.array([np.bincount(owner, values, count + 1)[:count] for values in by_asset])

    def by_asset(by_limit: np.ndarray) -> np.ndarray:
        return np.append(by_limit, by_limit.dtype.type(0))[owner]

    under = np.where(owner < count, choices.pick(np.where(np.isinf(cost), np.inf, use), changes=False), over)
    at_over, at_under = sums(over), sums(under)
    reachable = at_under[1] <= most
    moving = reachable & (at_over[1] > most)
    price = np.zeros(count)
    guesses = [guess * 1.05, guess / 1.05] if guess > 0 else []
    for _ in range(200):
        if not moving.any():
            break
        progress.advance("Pricing the limits")
        span = at_over[1] - at_under[1]
        price[moving] = np.maximum(at_under[0] - at_over[0], 0)[moving] / span[moving]
        guessing = bool(guesses)
        trial = np.full(count, guesses.pop()) if guessing else price
        plan = choices.pick(cost + use * (trial[0] if count == 1 else by_asset(trial)[choices.problem.asset]))
        at_plan = sums(plan)
        if not guessing:
            gain = at_over[0] - at_plan[0] + price * (at_over[1] - at_plan[1])
            moving &= gain > 1e-13 * (np.abs(at_plan[0]) + price * np.abs(at_plan[1]))
        holds, breaks = moving & (at_plan[1] <= most), moving & (at_plan[1] > most)
        under, over = np.where(by_asset(holds), plan, under), np.where(by_asset(breaks), plan, over)
        at_under, at_over = np.where(holds, at_plan, at_under), np.where(breaks, at_plan, at_over)
    return Breakpoint(price, reachable, over, under)
