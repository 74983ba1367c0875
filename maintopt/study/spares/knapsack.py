"""The 0-1 knapsack, exactly: dynamic programming over a core that grows from the greedy answer.

See Pisinger, Operations Research 45 (1997). Items far from the greedy margin are never tried.
"""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray

_MOST_STATES = 100_000
_ROUNDING = 1e-12


def knapsack(gain: FloatArray, price: FloatArray, budget: float) -> tuple[BoolArray, bool]:
    """The items of most gain within the budget, and whether that is proven. Gains are above zero."""
    budget *= 1 + _ROUNDING
    taken, order = price == 0, np.flatnonzero((price > 0) & (price <= budget))
    order = order[np.argsort(-gain[order] / price[order], kind="stable")]
    fitting = int(np.searchsorted(price[order].cumsum(), budget, "right"))
    taken[order[:fitting]] = True
    if fitting == len(order):
        return taken, True
    worth, room = gain[order[fitting]] / price[order[fitting]], budget - price[taken].sum()
    regret, noise = np.abs(gain - worth * price), _ROUNDING * worth * budget

    # A state is a set of changes to the greedy answer, with what they add to its price and gain.
    spent, gained, steps = np.zeros(1), np.zeros(1), []
    best, best_at, proven = 0.0, (0, 0), True
    for item in order[np.argsort(regret[order] / price[order], kind="stable")].tolist():
        gap = worth * room - best - noise  # to the bound of the linear relaxation
        if not len(spent):
            break
        if regret[item] >= gap:
            continue
        sign, count = -1 if taken[item] else 1, len(spent)
        spent, gained = np.r_[spent, spent + sign * price[item]], np.r_[gained, gained + sign * gain[item]]
        # Money that is left over, or overspent, can only be put right at this much regret for each unit.
        still = np.abs(room - spent) * min(regret[item] / price[item], worth)
        kept = np.flatnonzero(worth * spent - gained + still < gap)
        kept = kept[np.lexsort([-gained[kept], spent[kept]])]
        kept = kept[gained[kept] > np.r_[-np.inf, np.maximum.accumulate(gained[kept])[:-1] + noise]]
        if len(kept) > _MOST_STATES:
            kept, proven = kept[np.argsort(np.abs(spent[kept] - room))[:_MOST_STATES]], False
        spent, gained = spent[kept], gained[kept]
        steps.append((item, count, kept.astype(np.int32)))
        within = np.where(spent <= room, gained, -np.inf)
        if within.max(initial=0.0) > best:
            best, best_at = within.max(), (len(steps), int(within.argmax()))
    last, state = best_at
    for item, count, parents in reversed(steps[:last]):
        changed, state = divmod(int(parents[state]), count)
        taken[item] ^= bool(changed)
    return taken, proven
