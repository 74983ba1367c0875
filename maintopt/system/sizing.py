"""Redundancy allocation (Kuo and Prasad, 2000): the spares that a group needs, and where they do most."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray
from maintopt.solver import Program, Status, solve
from maintopt.system.adequacy import Load, Outage, adequacy
from maintopt.system.importance import probabilities_at
from maintopt.system.redundancy import life_of
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.structure import MachineGroup, Member, spare_cost

Measure = Literal["availability", "reliability", "mean_life", "lole"]

MAX_KINDS = 50  # of spare to try in one group
_SLACK = 1e-9  # two units of 0.9 meet a target of 0.99, whatever the rounding
_TIME_LIMIT = 60.0
_CERTAIN = 1e3  # the hazard of a stage that is sure to fail
_NO_RISK = 1e-15  # a budget buys no more spares for a stage this safe


@dataclass(frozen=True)
class Goal:
    measure: Measure
    target: float | None = None  # None: the best that the budget buys
    mission: float | None = None  # for reliability
    budget: float | None = None
    most: int = 30  # spares added to one place
    standby_factor: float = 1.0  # of spares for a member of a series that has none yet
    switch: float = 1.0
    load: Load | None = None
    outages: tuple[Outage, ...] = ()

    @property
    def is_share(self) -> bool:
        return self.measure in ("availability", "reliability")

    def loss(self, member: Member) -> float:
        """The measure on a scale where less is better. For a share: minus its logarithm, which adds up."""
        if self.measure == "mean_life":
            return -life_of(member).moments[0]
        if self.measure == "lole":
            assert isinstance(member, MachineGroup) and self.load is not None
            return adequacy(member, self.load, self.outages).lole
        return min(float(probabilities_at(member, self.mission).hazard()), _CERTAIN)

    def value(self, loss: float) -> float:
        return float(np.exp(-loss)) if self.is_share else abs(loss)

    @property
    def allowed_loss(self) -> float:
        if self.target is None:
            return np.inf
        if self.is_share:
            return float(-np.log(self.target) * (1 + _SLACK) + 1e-16 * (self.target < 1))
        return self.target * (1 + _SLACK) if self.measure == "lole" else -self.target * (1 - _SLACK)

    def affords(self, cost: float | None) -> bool:
        return self.budget is None or (cost or 0.0) <= self.budget * (1 + 1e-12)


@dataclass(frozen=True)
class Choice:
    """One way to equip one stage."""

    stage: str
    unit: str  # what is added
    added: int  # below zero where the group has more than it needs
    spares: int  # of the stage, with those it has
    cost: float | None
    loss: float


@dataclass(frozen=True)
class Sizing:
    status: Status
    chosen: tuple[Choice, ...]  # one a stage. If the target is out of reach, the best that can be had
    options: tuple[Choice, ...]
    before: float  # the loss as the system stands
    least_cost: float | None = None  # of the target, where only the budget stands in its way
    untried: str = ""  # why more spares, which might have been better, could not be worked out

    @property
    def loss(self) -> float:
        return sum(choice.loss for choice in self.chosen)

    @property
    def cost(self) -> float | None:
        costs = [choice.cost for choice in self.chosen if choice.added > 0]
        return None if None in costs else sum(cost or 0.0 for cost in costs)


def _grown(group: MachineGroup, index: int, added: int) -> MachineGroup:
    members = list(group.members)
    members[index] = replace(members[index], quantity=members[index].quantity + added)
    return replace(group, members=tuple(members))


def _choice(stage: MachineGroup, index: int, added: int, goal: Goal) -> Choice:
    member = stage.members[index]
    price = spare_cost(member)
    cost = 0.0 if added <= 0 else None if price is None else price * added
    progress.advance("Trying spares")
    loss = goal.loss(_grown(stage, index, added))
    return Choice(stage.name, member.name, added, stage.spares + added, cost, loss)


@dataclass(eq=False)
class _Ladder:
    """More and more copies of one member of a stage, worked out only as far as they can matter."""

    stage: MachineGroup
    index: int
    goal: Goal
    best: float  # the least loss so far
    rungs: list[Choice] = field(default_factory=list)
    refusal: str = ""  # why the next rung has no exact method

    @property
    def next_cost(self) -> float:
        return (spare_cost(self.stage.members[self.index]) or 0.0) * (len(self.rungs) + 1)

    def gains(self, loss: float) -> Iterator[Choice]:
        """The rungs that are better than all below them: behind a poor switch, more spares are wasted."""
        for rung in self.rungs:
            if rung.loss < loss * (1 - 1e-12):
                loss = rung.loss
                yield rung

    def is_open(self, enough: float) -> bool:
        return self.best > enough and len(self.rungs) < self.goal.most

    def climb(self, enough: float, ceiling: float = np.inf, most: float = np.inf) -> None:
        while self.is_open(enough) and len(self.rungs) < most and not self.refusal:
            if self.next_cost > ceiling * (1 + 1e-12):
                return
            try:
                self.rungs.append(_choice(self.stage, self.index, len(self.rungs) + 1, self.goal))
            except TooLarge as error:
                self.refusal = str(error)
            else:
                self.best = min(self.best, self.rungs[-1].loss)


def _ladders(stage: MachineGroup, present: Choice, goal: Goal, *, unpriced: bool = False) -> list[_Ladder]:
    """One for each member that can be bought. With `unpriced`, all can where none has a price."""
    priced = [index for index, member in enumerate(stage.members) if spare_cost(member) is not None]
    kinds = priced or range(len(stage.members) * unpriced)
    if len(kinds) > MAX_KINDS:
        raise TooLarge(
            f"Sizing tries at most {MAX_KINDS} kinds of spare in one group, and {stage.label} has "
            f"{len(kinds):,}. Give a cost only to those that can be bought."
        )
    return [_Ladder(stage, index, goal, present.loss) for index in kinds]


def _status(found: bool, untried: str) -> Status:
    if found:
        return Status.FEASIBLE if untried else Status.OPTIMAL
    return Status.NO_SOLUTION if untried else Status.INFEASIBLE


def fewest_spares(group: MachineGroup, goal: Goal) -> Sizing:
    """The fewest copies of one member that meet the target; of like members, perhaps fewer than there are."""
    options = [present := _choice(group, 0, 0, goal)]
    ladders = _ladders(group, present, goal, unpriced=True)
    budget = np.inf if goal.budget is None else goal.budget
    if goal.target is None:
        for ladder in ladders:
            ladder.climb(_NO_RISK if goal.measure != "mean_life" else -np.inf, budget)
    elif present.loss > goal.allowed_loss:
        for most in range(1, goal.most + 1):
            for ladder in ladders:
                ladder.climb(goal.allowed_loss, most=most)
            if any(one.best <= goal.allowed_loss and goal.affords(one.rungs[-1].cost) for one in ladders):
                break
    elif len(group.members) == 1 and not goal.outages:
        options += _fewer(group, goal)
    options = sorted([*options, *(rung for one in ladders for rung in one.rungs)], key=lambda o: o.added)
    untried = next((one.refusal for one in ladders if one.refusal and one.next_cost <= budget), "")
    enough = [option for option in options if goal.target is not None and option.loss <= goal.allowed_loss]
    if within := [option for option in enough if goal.affords(option.cost)]:
        fewest = min(within, key=lambda option: (option.added, option.cost or 0.0, option.loss))
        return Sizing(_status(True, untried), (fewest,), tuple(options), present.loss, None, untried)
    best = min((o for o in options if goal.affords(o.cost)), key=lambda option: (option.loss, option.added))
    least_cost = min((option.cost or 0.0 for option in enough), default=None)
    status = _status(goal.target is None, untried)
    return Sizing(status, (best,), tuple(options), present.loss, least_cost, untried)


def _fewer(group: MachineGroup, goal: Goal) -> list[Choice]:
    """What bisection tries on its way to the smallest group of like members that still meets the target."""
    tried, too_few, enough = [], -group.spares - 1, 0
    while enough - too_few > 1:
        tried.append(option := _choice(group, 0, (too_few + enough) // 2, goal))
        if option.loss <= goal.allowed_loss:
            enough = option.added
        else:
            too_few = option.added
    return tried


def _stage(member: Member, goal: Goal) -> MachineGroup:
    """A member of a series as a group that can take spares."""
    if isinstance(member, MachineGroup) and member.quantity == 1 and not member.series:
        return member
    return MachineGroup(member.name, (member,), member.quantity, False, goal.standby_factor, goal.switch)


class _Search:
    """Integer programs over the options worked out so far.

    A ladder's next rung stands in them at its cost and with no risk, which no higher rung can beat. It
    is worked out once it is chosen. So an answer that holds no such rung is the best of all, tried or not.
    """

    def __init__(self, series: MachineGroup, goal: Goal) -> None:
        stages = [_stage(member, goal) for member in series.members]
        self.present = [_choice(stage, 0, 0, goal) for stage in stages]
        self._ladders = [_ladders(stage, now, goal) for stage, now in zip(stages, self.present, strict=True)]
        self._enough = _NO_RISK if goal.target is None else 1e-10 * goal.allowed_loss
        self.untried = ""
        self._given_up: set[_Ladder] = set()

    def options(self) -> list[list[Choice]]:
        return [
            [now, *(rung for ladder in ladders for rung in ladder.gains(now.loss))]
            for now, ladders in zip(self.present, self._ladders, strict=True)
        ]

    def cheapest(self, allowed_loss: float) -> tuple[Choice, ...] | None:
        return self._least(allowed_loss, by_cost=True)

    def safest(self, budget: float) -> tuple[Choice, ...]:
        chosen = self._least(budget * (1 + 1e-12), by_cost=False)
        assert chosen is not None  # adding nothing is always affordable
        return chosen

    def _least(self, limit: float, *, by_cost: bool) -> tuple[Choice, ...] | None:
        while True:
            stages: list[list[Choice | _Ladder]] = [
                [*known, *(one for one in ladders if one.is_open(self._enough) and one not in self._given_up)]
                for known, ladders in zip(self.options(), self._ladders, strict=True)
            ]
            options = [option for stage in stages for option in stage]
            pairs = (
                (o.cost or 0.0, o.loss) if isinstance(o, Choice) else (o.next_cost, 0.0) for o in options
            )
            values, uses = np.array(list(pairs)).T[:: 1 if by_cost else -1]
            if (found := _knapsack(list(map(len, stages)), values, uses, limit)) is None:
                return None
            picked = [options[index] for index in np.flatnonzero(found[1])]
            for ladder in (option for option in picked if isinstance(option, _Ladder)):
                if ladder.refusal:
                    self.untried = ladder.refusal
                    self._given_up.add(ladder)
                ladder.climb(self._enough, most=len(ladder.rungs) + 1)
            if len(chosen := tuple(option for option in picked if isinstance(option, Choice))) == len(picked):
                if found[0] != Status.OPTIMAL:
                    self.untried = "The solver's time ran out."
                return chosen


def place_spares(series: MachineGroup, goal: Goal) -> Sizing:
    """The cheapest spares that meet the target, or without one, the best that the budget buys."""
    if series.crews is not None:
        raise NoMethod(
            "Placing spares needs stages that are independent, and these share crews. "
            "Give each block crews of its own, or leave crews out."
        )
    search = _Search(series, goal)
    cheapest = None if goal.target is None else search.cheapest(goal.allowed_loss)
    cost = None if cheapest is None else sum(choice.cost or 0.0 for choice in cheapest)
    met, untried = cost is not None and goal.affords(cost), search.untried
    # Of equally cheap placings, the most reliable.
    chosen = search.safest(
        cost if met and cost is not None else np.inf if goal.budget is None else goal.budget
    )
    if cheapest and met and sum(choice.loss for choice in chosen) > sum(choice.loss for choice in cheapest):
        chosen = cheapest  # the solver was cut short
    untried = search.untried if goal.target is None else untried
    options = tuple(option for stage in search.options() for option in stage)
    before = sum(choice.loss for choice in search.present)
    status = _status(met or goal.target is None, untried)
    return Sizing(status, chosen, options, before, None if met else cost, untried)


def _knapsack(
    counts: Sequence[int], values: FloatArray, uses: FloatArray, limit: float
) -> tuple[Status, BoolArray] | None:
    """One of each stage's options: the least sum of `values` whose `uses` keep the limit, if any do."""
    stage, first = np.repeat(np.arange(len(counts)), counts), np.cumsum([0, *counts[:-1]])
    least_value, least_use = (np.minimum.reduceat(each, first) for each in (values, uses))
    if (room := limit - float(least_use.sum())) < 0:
        return None
    values, uses = values - least_value[stage], uses - least_use[stage]
    order = np.lexsort((values, uses if room < np.inf else values, stage))
    picked = np.isin(np.arange(len(values)), order[first])
    status = Status.OPTIMAL
    # Losses span many powers of ten. An option worse than a whole known answer is of no use, and
    # without those the rest rise above the solver's tolerance: so solve again until little is gained.
    while (known := values @ picked) > 0:
        (kept,) = np.nonzero(picked | ((values <= known) & (uses <= room)))
        choose = sparse.csr_array((np.ones(len(kept)), (stage[kept], np.arange(len(kept)))))
        ones = np.ones(len(first))
        matrix = sparse.vstack([choose, sparse.csr_array(uses[None, kept])])
        program = Program(values[kept] / known, matrix, np.append(ones, -np.inf), np.append(ones, room))
        found = solve(
            program, time_limit=_TIME_LIMIT, start=picked[kept].astype(np.float64), stage="Placing spares"
        )
        if found.values is None:
            return Status.FEASIBLE, picked
        status, picked = found.status, np.isin(np.arange(len(values)), kept[found.values > 0.5])
        if status != Status.OPTIMAL or values @ picked > known / 100:
            break
    return status, picked
