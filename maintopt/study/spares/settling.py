"""Settles plan and stock in turn: the plan gives the demand, the stock the waits, and those a new plan."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt import phrases, progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.file import Case
from maintopt.errors import InputError, Place, Problem, some_of
from maintopt.study.plan.sets import Alternative, best_alternative
from maintopt.study.plan.steps import pinned
from maintopt.study.spares.base_stock import Store, backorders
from maintopt.study.spares.demand import Demand, demand_of
from maintopt.units import HOURS_PER_YEAR

_TURNS = 5
_STILL = 0.01  # a wait that moves by a smaller share has settled
_MOST_ON_ORDER = 1e6


@dataclass(frozen=True, eq=False)
class Stocking:
    """The stock for one plan."""

    case: Case  # as that plan had it
    plan: Alternative
    demand: Demand
    store: Store
    stock: IntArray
    proven: bool

    @cached_property
    def waits(self) -> FloatArray:
        """Mean calendar hours, by Little's law. A part with no demand comes at once if it is stocked."""
        lead = np.array([part.lead_time for part in self.case.file.parts])
        short, mean = backorders(self.store.mean, self.stock), self.store.mean
        return lead * np.divide(short, mean, out=1.0 * (self.stock == 0), where=mean > 0)


def settle(case: Case, budget: float | None = None) -> tuple[Case, Stocking | None]:
    """The case with each repair's mean wait, and its stock. None where some asset has no viable strategy."""
    tried, found, cycling, place = [np.zeros(len(case.file.parts))], None, False, case.file.place("parts")
    for turn in range(2 * _TURNS):
        progress.advance("Stocking spare parts")
        own = _waiting(case, waits := tried[-1])
        plan = None if case.unplannable else best_alternative(own, "the plan", pinned, ())
        if not (plan and plan.rows):
            told = "With no plan there is no demand for parts, so repair times hold no wait for them."
            return case.changed([Problem(told, place)]), None
        before, found = found, _stocked(own, plan, budget)
        if plan.broken and before and not before.plan.broken:
            told = (
                f"With the mean wait for parts no plan keeps to the {'; the '.join(plan.broken[:3])}, though "
                "one does without. Set a higher stock, or shorten the lead time."
            )
            case = case.changed([Problem(told, place)])
        # A long wait brings more PM, which shortens the wait. If that goes round, waits may only grow.
        tried.append(np.maximum(waits, found.waits) if cycling else found.waits)
        if _near(tried[-1], waits).all():
            break
        if turn + 1 >= _TURNS or any(_near(tried[-1], each).all() for each in tried[:-1]):
            cycling, tried[-1] = True, np.maximum(waits, found.waits)
    unsettled = (
        [
            part.name
            for part, near in zip(case.file.parts, _near(tried[-1], found.waits), strict=True)
            if not near
        ]
        if found
        else []
    )
    told = (
        f"The plan and the wait for {some_of(unsettled)} keep changing each other: a long wait calls for "
        "more PM, which shortens it. The plan counts on the longer wait, which is on the safe side."
    )
    return _waiting(case, tried[-1]).changed([Problem(told, place)] * bool(unsettled)), found


def _near(one: FloatArray, other: FloatArray) -> BoolArray:
    return np.isclose(one, other, rtol=_STILL, atol=0.01)


def _waiting(case: Case, waits: FloatArray) -> Case:
    file = case.file
    wait = dict(zip((part.name for part in file.parts), waits.tolist(), strict=True))
    return case.changed(
        repairs=tuple(each.waiting(wait.get(each.part or "", 0.0)) for each in file.repairs),
        modes=tuple(each.waiting(wait.get(each.part or "", 0.0)) for each in file.modes),
    )


def _stocked(case: Case, plan: Alternative, budget: float | None) -> Stocking:
    parts, demand = case.file.parts, demand_of(case, plan.rows)
    price, lead, rate = np.array([(each.price, each.lead_time, each.holding_rate) for each in parts]).T
    given = np.array([-1 if each.stock == "optimal" else each.stock for each in parts], dtype=np.int64)
    store = Store(demand.rate * lead / HOURS_PER_YEAR, price, price * rate, demand.waiting, given)
    if (most := store.mean.max()) > _MOST_ON_ORDER:
        message = (
            f"{phrases.count(most)} would be on order at once. Check the units of this and of the lives."
        )
        raise InputError(message, parts[int(store.mean.argmax())].place("lead_time"))
    if budget is None:
        return Stocking(case, plan, demand, store, store.best(), True)
    if (held := float(price @ store.least)) > budget * (1 + 1e-12):
        message = (
            f"The stocks that the case sets are worth {phrases.money(held)} already. "
            "Raise the budget, or write optimal for some of them."
        )
        raise InputError(message, Place.of_flag("budget"))
    return Stocking(case, plan, demand, store, *store.best_within(budget))
