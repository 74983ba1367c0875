"""Base stocks under Poisson demand, where each part used is reordered.

By Palm's theorem the number on order is Poisson, whatever the spread of the lead time. Each further spare
takes less off the backorders than the last, so a stock is a set of spares that are weighed one by one
(Sherbrooke, Optimal Inventory Modeling of Systems, 2004, chapter 2).
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.study.spares.knapsack import knapsack

USUAL_FILL_RATE = 0.95  # where neither a downtime cost nor a budget says how much is enough
_IDLE = 1e-7  # with no cost to weigh, a spare that is needed with a lesser chance is not bought


def beyond(mean: FloatArray, count: IntArray) -> FloatArray:
    """P(X > count)."""
    return np.where(count < 0, 1.0, special.pdtrc(np.maximum(count, 0), mean))


def fill_rate(mean: FloatArray, stock: IntArray) -> FloatArray:
    """P(X < stock)."""
    return np.where(stock > 0, special.pdtr(np.maximum(stock - 1, 0), mean), 0.0)


def backorders(mean: FloatArray, stock: IntArray) -> FloatArray:
    """E(X - stock)+."""
    return np.maximum(mean * beyond(mean, stock - 1) - stock * beyond(mean, stock), 0.0)


@dataclass(frozen=True)
class Store:
    """By part. Costs are for a year."""

    mean: FloatArray  # the demand in a lead time
    price: FloatArray
    holding: FloatArray  # of one in stock
    waiting: FloatArray  # of one backorder; 0 where it is not known
    given: IntArray  # a stock that is set, or -1

    @property
    def least(self) -> IntArray:
        return np.maximum(self.given, 0)

    def unset(self) -> Store:
        return replace(self, given=np.full(len(self.given), -1))

    @cached_property
    def _spares(self) -> tuple[IntArray, FloatArray, FloatArray]:
        """Each spare worth having: its part, what it takes off the backorders, and its gain."""
        most = np.ceil(self.mean + 8 * np.sqrt(self.mean) + 12).astype(np.int64) * (self.given < 0)
        part = np.repeat(np.arange(len(most)), most)
        fewer = beyond(self.mean[part], spans(0 * most, most))
        priced = self.waiting[part] > 0
        gain = np.where(priced, self.waiting[part] * fewer - self.holding[part], fewer)
        useful = np.where(priced & (self.holding[part] > 0), gain > 0, fewer > _IDLE)
        return part[useful], fewer[useful], gain[useful]

    def _stock(self, bought: BoolArray | IntArray) -> IntArray:
        return self.least + np.bincount(self._spares[0][bought], minlength=len(self.mean))

    def best(self) -> IntArray:
        """The least holding and waiting cost; or, where waiting has no cost, the usual fill rate."""
        part, fewer, _ = self._spares
        stock = self._stock((self.waiting[part] > 0) | (fewer > 1 - USUAL_FILL_RATE))
        unpriced = (self.waiting == 0) & (self.given < 0) & (self.mean > 0)
        return stock + unpriced  # a fill rate counts the spare on the shelf, too

    def best_within(self, budget: float) -> tuple[IntArray, bool]:
        """The least cost, and with what is left the least backorders of the other parts; and if proven."""
        part, _, gain = self._spares
        price, bought, proven = self.price[part], np.zeros(len(part), dtype=bool), True
        for own in (self.waiting[part] > 0, self.waiting[part] == 0):
            left = budget - float(self.price @ self._stock(bought))
            bought[own], sure = knapsack(gain[own], price[own], max(left, 0.0))
            proven &= sure
        return self._stock(bought), proven

    def efficient(self, points: int) -> list[IntArray]:
        """Stocks by marginal analysis, from the least to the most of use. Each is the best for its value."""
        part, fewer, gain = self._spares
        with np.errstate(divide="ignore"):
            order = np.lexsort([-gain / self.price[part], self.waiting[part] == 0])
        # The curve ends where it has gone flat.
        needed = np.flatnonzero((self.waiting[part] > 0)[order] | (fewer[order] > 1e-3))
        counts = np.unique(np.linspace(0, needed.max(initial=-1) + 1, points).round().astype(np.int64))
        return [self._stock(order[:count]) for count in counts]
