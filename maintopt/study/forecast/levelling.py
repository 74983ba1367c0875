"""The years that pass a budget, and the renewals to bring forward or defer so that none does."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.case.register.file import Case
from maintopt.fleet import levelling
from maintopt.solver import Status
from maintopt.strategy.forecast.amounts import SPEND
from maintopt.study.catalogue import floors
from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.moves import options_of
from maintopt.study.keyed import Keyed
from maintopt.study.plan.constraints import Figure, limits_of

_NOISE = 1e-3  # the forecast cannot tell that a budget is passed by a smaller share
_SECONDS = 10.0
_BOTHER = 1e-3  # what a year's move counts at least, as a share of the largest harm of its asset's moves


@dataclass(frozen=True)
class Budget:
    name: str
    whole: bool  # the fleet's, and not a department's
    weights: FloatArray  # by asset
    allowed: FloatArray  # by year

    def used(self, fleet: Fleet) -> FloatArray:
        used: FloatArray = self.weights @ fleet.course.amounts[SPEND]
        return used

    def passed(self, used: FloatArray) -> BoolArray:
        return used > self.allowed * (1 + _NOISE)

    def room(self, used: FloatArray) -> FloatArray:
        return np.where(self.passed(used), self.allowed - used, np.maximum(self.allowed - used, 0))


def budgets_of(case: Case, years: int) -> list[Budget]:
    """Years after the plan's last step keep its budgets."""
    steps = range(1, min(case.file.plan.steps, years) + 1)
    by_step = [[each for each in limits_of(case, step) if each.figure is Figure.SPEND] for step in steps]
    budgets = []
    for limits in zip(*by_step, strict=True):
        weights = np.bincount(limits[0].assets, limits[0].weights, len(case.file.assets)).astype(float)
        allowed = np.array([limits[min(year, len(limits) - 1)].allowed for year in range(years)])
        budgets.append(Budget(limits[0].name, limits[0].setting == "budget", weights, allowed))
    return budgets


@dataclass(frozen=True)
class Move:
    asset: str
    task: str
    from_year: int
    to_year: int
    cost: float  # added spend and loss, at its present value
    added_failures: float  # expected before the renewal; below 0 for one that is brought forward


@dataclass(frozen=True, eq=False)
class Levelling(Keyed):
    """`status` is of the budgets as given. Where it is infeasible, the moves fit them plus `shortfall`."""

    KEYS = "status gap shortfall cost added_failures spend moves"

    status: Status
    gap: float | None
    shortfall: float
    moves: Sequence[Move]
    spend: Sequence[float]  # by year, after the moves
    used: Sequence[FloatArray]  # likewise, of each budget
    movable: int  # assets
    by_downtime: bool
    unchecked: Sequence[str] = ()  # the limits on several assets together, which moves may break

    @property
    def cost(self) -> float:
        return float(sum(move.cost for move in self.moves))

    @property
    def added_failures(self) -> float:
        return float(sum(move.added_failures for move in self.moves))


def levelled(case: Case, fleet: Fleet, budgets: Sequence[Budget]) -> Levelling | None:
    """None where no year passes a budget."""
    used = [each.used(fleet) for each in budgets]
    if not any(each.passed(own).any() for each, own in zip(budgets, used, strict=True)):
        return None
    spend, by_downtime = fleet.course.amounts[SPEND], case.file.plan.objective == "downtime"
    room = np.concatenate([each.room(own) for each, own in zip(budgets, used, strict=True)])
    least = np.array([floors(case, step + 1) for step in range(len(fleet.steps))])
    if not (options := options_of(fleet, by_downtime, least)):
        return Levelling(
            Status.INFEASIBLE, None, float(-room.min()), (), spend.sum(axis=0).tolist(), used, 0, by_downtime
        )
    asset = options.asset
    change = options.course.amounts[SPEND] - spend[asset]
    change[np.abs(change) < 1e-7 * np.abs(change).max()] = 0
    by_budget = np.concatenate([each.weights[asset] * change.T for each in budgets])
    # A move that gains by itself is the plan's matter: here none is made unless a budget needs it.
    largest = np.full(len(options.members), 1e-9)
    np.maximum.at(largest, options.kind, np.abs(options.harm))
    harm = np.maximum(options.harm, _BOTHER * largest[options.kind] * np.abs(options.shift))
    counts = np.array([len(own) for own in options.members])
    problem = levelling.Levelling(harm, by_budget, room, options.kind, counts)
    found = levelling.level(problem, case.file.plan.time_limit or _SECONDS)
    waiting = [iter(sorted(fleet.rows[at].asset.id for at in own)) for own in options.members]
    moves = [
        Move(
            next(waiting[options.kind[at]]),
            options.task[at],
            int(options.year[at]),
            int(options.year[at] + options.shift[at]),
            float(options.cost[at]),
            float(options.failures[at]),
        )
        for at in np.repeat(np.arange(len(harm)), found.taken).tolist()
    ]
    return Levelling(
        found.status,
        found.gap,
        found.shortfall,
        sorted(moves, key=lambda move: (move.from_year, move.to_year, move.asset)),
        (spend.sum(axis=0) + found.taken @ change).tolist(),
        list(np.array(used) + (by_budget @ found.taken).reshape(len(budgets), -1)),
        int(counts[np.unique(options.kind)].sum()),
        by_downtime,
        _unchecked(case, {move.asset for move in moves}),
    )


def _unchecked(case: Case, moved: Collection[str]) -> list[str]:
    places = [at for at, asset in enumerate(case.file.assets) if asset.id in moved]
    limits = [
        each.name
        for each in limits_of(case, 1)
        if each.figure in (Figure.DOWN, Figure.SERIES, Figure.CREW) and np.isin(places, each.assets).any()
    ]
    return limits + [
        f'availability of group "{each.name}"'
        for each in case.file.groups
        if each.min_availability is not None and any(member in moved for member in each.assets)
    ]
