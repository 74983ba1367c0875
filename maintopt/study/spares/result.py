"""The stock of spare parts, and what it is worth."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from maintopt import phrases
from maintopt.advice import Edit, Setting, Study
from maintopt.arrays import IntArray
from maintopt.case.register.file import Case
from maintopt.case.register.parts import Part
from maintopt.errors import some_of
from maintopt.study import wording
from maintopt.study.keyed import Json, Keyed, Via
from maintopt.study.result import Advice
from maintopt.study.spares.ahead import Wave
from maintopt.study.spares.base_stock import USUAL_FILL_RATE, backorders, beyond, fill_rate
from maintopt.study.spares.settling import Stocking

_CURVE_POINTS = 40
_SELDOM = 0.2  # a year: a part that is needed less often is an insurance spare
_NAMED = 3
_FEW_WAITING = 0.001


@dataclass(frozen=True)
class PartStock(Keyed):
    """Demand and costs are for a year, and `wait` is a repair's mean, in calendar hours."""

    KEYS = "name demand stock fill_rate backorders wait holding_cost waiting_cost pays break_even"

    part: Part = field(repr=False)
    users: list[str] = field(repr=False)
    name: str
    demand: float
    stock: int
    fill_rate: float
    backorders: float
    wait: float
    holding_cost: float
    waiting_cost: float | None  # None, as is `pays`, where its assets have no downtime cost
    pays: bool | None  # whether the first spare saves more than it costs to hold
    break_even: float | None  # the downtime cost of an hour above which it does
    saves: float = field(repr=False)  # the first spare, before its holding cost
    best: int = field(repr=False)  # with no budget, and if its stock were not set


@dataclass(frozen=True)
class StockPoint:
    """A whole stock. `cost` is of holding and waiting, for a year, and None with no downtime costs."""

    value: float
    fill_rate: float
    backorders: float
    cost: float | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Spares(Advice):
    """`parts` holds each part's stock, and `curve` the best stock for other sums of money."""

    KEYS = "budget value fill_rate backorders cost parts curve"

    case: Case
    stocking: Stocking
    budget: float | None
    waves: Mapping[str, Wave]

    value = Via[float]("total.value")
    fill_rate = Via[float]("total.fill_rate")
    backorders = Via[float]("total.backorders")
    cost = Via[float | None]("total.cost")

    @cached_property
    def total(self) -> StockPoint:
        return self._point(self.stocking.stock)

    @cached_property
    def curve(self) -> list[StockPoint]:
        points = [*map(self._point, self.stocking.store.efficient(_CURVE_POINTS)), self.total]
        return sorted({point.value: point for point in points}.values(), key=lambda point: point.value)

    def _point(self, stock: IntArray) -> StockPoint:
        store, rate = self.stocking.store, self.stocking.demand.rate
        short = backorders(store.mean, stock)
        return StockPoint(
            value=float(store.price @ stock),
            fill_rate=float(rate @ fill_rate(store.mean, stock) / rate.sum()) if rate.any() else 1.0,
            backorders=float(short.sum()),
            cost=float(store.holding @ stock + store.waiting @ short) if store.waiting.any() else None,
        )

    @cached_property
    def parts(self) -> list[PartStock]:
        store, demand, stock = self.stocking.store, self.stocking.demand, self.stocking.stock
        fill, short, first = (
            fill_rate(store.mean, stock),
            backorders(store.mean, stock),
            beyond(store.mean, 0 * stock),
        )
        best, found = store.unset().best(), []
        for at, part in enumerate(self.case.file.parts):
            holding, waiting, hours = (
                float(each[at]) for each in (store.holding, store.waiting, first * demand.hours)
            )
            saves = waiting * float(first[at])
            found.append(
                PartStock(
                    part=part,
                    users=demand.users[at],
                    name=part.name,
                    demand=float(demand.rate[at]),
                    stock=int(stock[at]),
                    fill_rate=float(fill[at]),
                    backorders=float(short[at]),
                    wait=float(self.stocking.waits[at]),
                    holding_cost=holding * int(stock[at]),
                    waiting_cost=waiting * float(short[at]) if waiting else None,
                    pays=saves > holding if waiting else None,
                    break_even=holding / hours if hours else None,
                    saves=saves,
                    best=int(best[at]),
                )
            )
        return found

    @property
    def _unpriced(self) -> list[str]:
        """The parts whose stock was chosen with no cost of waiting."""
        return [
            each.name
            for each in self.parts
            if each.demand and each.pays is None and each.part.stock == "optimal"
        ]

    @property
    def _badly_set(self) -> list[PartStock]:
        """A stock above the long run's best is right while a wave calls for it."""
        return [
            each
            for each in self.parts
            if each.part.stock != "optimal"
            and not each.best
            <= each.stock
            <= (self.waves[each.name].stock if each.name in self.waves else each.best)
        ]

    def decision(self) -> list[str]:
        case, held = self.case, [each for each in self.parts if each.stock]
        of_budget = "" if self.budget is None else f" of a budget of {phrases.money(self.budget)}"
        waiting = f"; on average {phrases.number(self.backorders, 2)} assets are waiting for one"
        told = [
            f"Keep {phrases.count(sum(each.stock for each in held), 'spare')} of "
            f"{phrases.count(len(held), 'part')}, worth {wording.money(case, self.value)}{of_budget}. "
            f"{phrases.share(self.fill_rate)} of breakdowns then find their part on the shelf"
            f"{waiting * (self.backorders >= _FEW_WAITING)}."
            if held
            else "Keep no spares: every breakdown then waits the lead time of its part."
        ]
        if off := [each.name for each in self._badly_set]:
            told[0] += f" That counts the case's own stock of {some_of(off, _NAMED)}, which is not the best."
        if self.cost is not None and any(each.pays is None for each in held):
            told.append(f"Holding costs {wording.yearly(case, sum(each.holding_cost for each in held))}.")
        elif self.cost is not None and held:
            none = self._point(0 * self.stocking.stock).cost or 0.0
            told.append(
                f"Holding and waiting cost {wording.yearly(case, self.cost)}, against "
                f"{wording.money(case, none)} with no stock."
            )
        if self._unpriced:
            which = "" if self.cost is None else f" for {some_of(self._unpriced, _NAMED)}"
            aim = (
                f"the stock is the least that fills {phrases.share(USUAL_FILL_RATE)} of each part's demand"
                if self.budget is None
                else f"{'the budget' if self.cost is None else 'what is left'} buys the fewest backorders"
            )
            told.append(f"No downtime cost is given{which}, so {aim}.")
        rising = [(each, self.waves[each.name]) for each in self.parts if each.name in self.waves]
        told += [
            f'At today\'s ages, demand for "{each.name}" reaches {phrases.number(wave.demand, 2)} in year '
            f"{wave.year}, against {phrases.number(each.demand, 2)} a year in the long run. Until that has "
            f"passed, {wave.stock} is the best stock."
            for each, wave in sorted(rising, key=lambda pair: -pair[0].part.price)[:_NAMED]
        ]
        if others := [each.name for each, _ in sorted(rising, key=lambda pair: -pair[0].part.price)[_NAMED:]]:
            told.append(f"So too for {some_of(others)}: {Study('forecast')} gives each year's parts.")
        slow = [each for each in self.parts if 0 < each.demand < _SELDOM and each.break_even]
        return told + [
            self._insurance(each) for each in sorted(slow, key=lambda each: -each.part.price)[:_NAMED]
        ]

    def _insurance(self, each: PartStock) -> str:
        case, holding = self.case, each.part.price * each.part.holding_rate
        start = (
            f'An insurance spare of "{each.name}", needed once in {phrases.number(1 / each.demand, 2)} years,'
        )
        if each.pays is None:
            return f"{start} pays if an hour down costs over {wording.money(case, each.break_even or 0)}."
        return (
            f"{start} {'pays' if each.pays else 'does not pay'}: it saves {wording.yearly(case, each.saves)} "
            f"of waiting, and costs {wording.money(case, holding)} to hold."
        )

    def method(self) -> list[str]:
        if self.budget is None:
            proof = "Each stock that the case leaves open is exactly the best under these assumptions."
        elif self.stocking.proven:
            proof = "The use of the budget is proven the best among all whole stocks, by dynamic programming."
        else:
            proof = "The use of the budget is the best found: there were too many near ties for a proof."
        return [
            proof,
            "Demand is Poisson, at the rate of the plan's unplanned repairs in its first step while no asset "
            "waits. Each part used is reordered at once, and planned work orders its parts ahead. Each "
            "backorder is an asset waiting, which overstates the waiting where a few assets wait for long.",
            "Holding cost is the holding rate times the price of the whole stock, on the shelf or on order.",
            wording.IN_TURN,
        ]

    def next_steps(self) -> list[str]:
        case, store, told = self.case, self.stocking.store, []
        if off := self._badly_set:
            moves = some_of((f"{each.name} from {each.stock} to {each.best}" for each in off), _NAMED)
            told.append(f"Some stocks that the case sets are not the best. Change {moves}.")
        if self._unpriced:
            told.append(
                "Give the assets a downtime_cost, to weigh each spare against the waiting that it saves."
            )
        if self.budget is None:
            how = Edit("stock_budget", f"run again with {Setting('budget')}")
            told.append(f"To limit the stock's value, {how}.")
        else:
            free = self._point(store.best())
            if free.value > self.budget and free.cost is not None and not self._unpriced:
                told.append(
                    f"The budget binds: a stock worth {wording.money(case, math.ceil(free.value))} would "
                    f"save {wording.yearly(case, (self.cost or 0) - free.cost)} more."
                )
            if not np.array_equal(store.best(), self.stocking.stock):
                told.append(f"Write these stocks under parts, so that {Study('plan')} counts their waits.")
        return [*told, "Set each reorder point one below the stock, and order one for each one used."]

    def _records(self) -> list[Json]:
        return [each.to_dict() for each in self.parts]
