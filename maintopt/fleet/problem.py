"""The assignment as arrays: each asset takes one of its options, within shared limits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.solver import Status, relative_gap

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ROUNDING = 1e-9  # the share by which float rounding may take a plan past a limit
SLACK = 1e-10  # the part of that share which the search itself uses, so that its plans pass the recheck


@dataclass(frozen=True)
class GroupLimit:
    """Assets of which `needed` must work, with the least availability of the whole."""

    members: IntArray
    needed: int
    min_availability: float

    @property
    def spare(self) -> int:
        return len(self.members) - self.needed

    def allowed(self, tolerance: float = ROUNDING) -> float:
        """The greatest unavailability that passes. The last term is the rounding of the target itself."""
        if self.min_availability >= 1:
            return 0.0
        return (1 - self.min_availability) * (1 + tolerance) + 2.0**-53

    def unavailability(self, by_asset: FloatArray) -> float:
        """The chance that too few work, where members fail independently."""
        return chance_of_too_many(by_asset[self.members].tolist(), self.spare)


def chance_of_too_many(down: list[float], spare: int) -> float:
    """The chance that more than `spare` are down. It is summed directly, so a tiny one keeps its digits."""
    if spare < 0:
        return 1.0
    exactly, beyond = [1.0] + [0.0] * spare, 0.0
    for chance in down:
        beyond += exactly[-1] * chance
        for count in range(spare, 0, -1):
            exactly[count] = exactly[count] * (1 - chance) + exactly[count - 1] * chance
        exactly[0] *= 1 - chance
    return beyond


@dataclass(frozen=True)
class Assignment:
    """Least sum of `objective` over the options taken, with `use` @ taken <= `most`.

    An "asset" here is anything that takes one option: an asset in one step, or a set of `copies`
    identical assets that may split between options.
    """

    asset: IntArray  # by option, ascending from 0; every asset has at least one option
    objective: FloatArray  # by option, for one copy
    use: csr_array  # limits x options, for one copy; never negative
    most: FloatArray  # by limit
    copies: IntArray  # by asset; 1 for any asset in a tie, a succession or a group
    strategy: IntArray  # by option: a label, equal for the same policy and repair
    unavailability: FloatArray  # by option; groups and the least-element rule read it
    ties: tuple[IntArray, ...] = ()  # each a set of assets that must share one strategy label
    # Successions x steps: one real asset step by step. Each change of label along a row adds its cost.
    successions: IntArray | None = None
    change_cost: FloatArray | None = None  # by succession, in the objective's unit
    groups: tuple[GroupLimit, ...] = ()

    def first_options(self) -> IntArray:
        """By asset, where its options begin; and lastly where they all end."""
        return np.searchsorted(self.asset, np.arange(len(self.copies) + 1))

    def only(self, options: IntArray) -> Assignment:
        """The same problem with these options, which must leave every asset at least one."""
        return replace(
            self,
            asset=self.asset[options],
            objective=self.objective[options],
            use=self.use[:, options],
            strategy=self.strategy[options],
            unavailability=self.unavailability[options],
        )

    def taken(self, plan: IntArray) -> IntArray:
        """Copies taken of each option, where `plan` holds one option an asset."""
        taken = np.zeros(len(self.asset), dtype=np.int64)
        taken[plan] = self.copies
        return taken

    def plan(self, taken: IntArray) -> IntArray:
        """One option an asset; for copies that are split, one of theirs."""
        plan = np.zeros(len(self.copies), dtype=np.int64)
        options = np.flatnonzero(taken)
        plan[self.asset[options]] = options
        return plan

    def change_costs(self, plan: IntArray) -> FloatArray:
        """By succession, what its changes of strategy cost."""
        if self.successions is None or self.change_cost is None:
            return np.zeros(0)
        labels = self.strategy[plan[self.successions]]
        return self.change_cost * (labels[:, 1:] != labels[:, :-1]).sum(axis=1)

    def worth(self, taken: IntArray) -> float:
        """The objective, change costs included."""
        options = np.flatnonzero(taken)
        return float(self.objective[options] @ taken[options] + self.change_costs(self.plan(taken)).sum())

    def used(self, taken: IntArray) -> FloatArray:
        """By limit, how much of it is used."""
        options = np.flatnonzero(taken)
        return self.use[:, options] @ taken[options].astype(float)

    def broken_limits(self, taken: IntArray) -> BoolArray:
        return ~(self.used(taken) <= self.most * (1 + ROUNDING * np.sign(self.most)))

    def broken_groups(self, taken: IntArray) -> BoolArray:
        down = self.unavailability[self.plan(taken)]
        return np.array([group.unavailability(down) > group.allowed() for group in self.groups], dtype=bool)

    def allows(self, taken: IntArray) -> bool:
        """The recheck that every plan passes, whatever found it."""
        counts = np.bincount(self.asset, taken, len(self.copies))
        if (taken < 0).any() or (counts != self.copies).any():
            return False
        labels = self.strategy[self.plan(taken)]
        if any((labels[tie] != labels[tie[:1]]).any() for tie in self.ties):
            return False
        return not (self.broken_limits(taken).any() or self.broken_groups(taken).any())


@dataclass(frozen=True)
class Assigned:
    status: Status
    taken: IntArray | None  # by option: how many copies take it
    objective: float  # change costs included; infinite without a plan
    bound: float  # no plan from these options is lower
    multipliers: FloatArray  # by limit, as in `Prices`
    interrupted: bool = False

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)


def is_proven(objective: float, bound: float, gap: float) -> bool:
    """Whether the bound shows the objective to be within `gap` of the best, rounding apart."""
    if not math.isfinite(objective):
        return False
    return math.isinf(gap) or objective - bound <= (gap + ROUNDING) * abs(objective)
