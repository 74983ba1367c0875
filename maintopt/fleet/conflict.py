"""Why no plan exists: limits that clash (deletion filter; Chinneck, 2008), and how far each must give."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.fleet.assign import assign
from maintopt.fleet.groups import Measure
from maintopt.fleet.multipliers import find_prices
from maintopt.fleet.problem import Assigned, Assignment
from maintopt.fleet.relaxation import Relaxation
from maintopt.solver import Status

_MOST_REMEDIES = 8  # members of a clash for which a workable value is sought
_GAP = 1e-6
_LARGE_GAP, _LARGE = 1e-4, 2_000  # options


@dataclass(frozen=True)
class Clash:
    """One limit or group of a conflict. Values are a limit's `most`, or a group's availability."""

    index: int  # among the problem's limits, or its groups
    alone: float  # the best it can be, with every other limit and group set aside
    impossible_alone: bool
    # A plan exists at this value with all the others kept. None: easing this one is not enough, or no
    # value was found in time.
    workable: float | None = None
    # The same with only the others of the conflict kept, for when the problem has further conflicts.
    within_conflict: float | None = None
    proven: bool = False  # no tighter value than the one given works, to within 0.01%


@dataclass(frozen=True)
class Conflict:
    """Limits and groups that cannot all be met. Given the time, none of a few is there for nothing."""

    limits: tuple[Clash, ...] = ()
    groups: tuple[Clash, ...] = ()
    # Those whose assets share no strategy. If there are any, nothing else is given.
    ties: tuple[int, ...] = ()
    interrupted: bool = False


def find_conflict(problem: Assignment, *, time_limit: float | None) -> Conflict:
    """Explain an infeasible problem. The conflict is empty if the problem turns out to have a plan."""
    relaxation = Relaxation(problem)
    choices = relaxation.choices
    closed = ~choices.decision_open[choices.decision]
    if closed.any():
        return Conflict(ties=tuple(index for index, tie in enumerate(problem.ties) if closed[tie].any()))
    inquiry = _Inquiry(relaxation, problem, math.inf if time_limit is None else time_limit)
    members = inquiry.members()
    clashes = [inquiry.clash(item, members, rank) for rank, item in enumerate(members)]
    limits = sum(item < len(problem.most) for item in members)
    return Conflict(tuple(clashes[:limits]), tuple(clashes[limits:]), (), inquiry.interrupted)


def _availability(down: float) -> float:
    """Never rounded up to 1, which as a target allows no downtime at all."""
    return 1 - max(down, 2.0**-53) if down else 1.0


class _Inquiry:
    """Limits and groups are numbered together as items, the groups last."""

    def __init__(self, relaxation: Relaxation, problem: Assignment, time_limit: float) -> None:
        self.problem, self.choices = replace(relaxation.problem, most=problem.most), relaxation.choices
        self.limits = len(problem.most)
        self.items = list(range(self.limits + len(problem.groups)))
        self.deadline = time.monotonic() + time_limit
        self.interrupted = False
        self.alone = self._best_alone(relaxation)

    def left(self) -> float:
        return 0.0 if self.interrupted else max(self.deadline - time.monotonic(), 0.0)

    def _best_alone(self, relaxation: Relaxation) -> list[float]:
        problem = self.problem
        if self.choices.tied:
            rows = (self._use(limit) for limit in range(self.limits))
            least = [float(use[self.choices.pick(use, changes=False)] @ problem.copies) for use in rows]
            return least + [self._ease_group(item, [], 0.1)[0] or 0.0 for item in self.items[self.limits :]]
        down = np.minimum.reduceat(problem.unavailability, problem.first_options()[:-1])
        least = relaxation.least_use()[0][: self.limits].tolist()
        return least + [_availability(group.unavailability(down)) for group in problem.groups]

    def _use(self, limit: int) -> FloatArray:
        return self.problem.use[[limit]].toarray()[0]

    def fails_alone(self, item: int) -> bool:
        if item < self.limits:
            return bool(self.alone[item] > self.problem.most[item] + 1e-10 * abs(self.problem.most[item]))
        return 1 - self.alone[item] > self.problem.groups[item - self.limits].allowed()

    def keeping(self, items: Sequence[int]) -> Assignment:
        limits = np.array([item for item in items if item < self.limits], dtype=np.int64)
        return replace(
            self.problem,
            use=self.problem.use[limits],
            most=self.problem.most[limits],
            groups=tuple(self.problem.groups[item - self.limits] for item in items if item >= self.limits),
            successions=None,
            change_cost=None,
        )

    def solved(self, problem: Assignment, gap: float, share: float) -> Assigned:
        """An answer within this share of the time that is left."""
        answer = assign(problem, gap=gap, time_limit=self.left() * share)
        self.interrupted |= answer.interrupted
        return answer

    def members(self) -> list[int]:
        """Items that cannot all be met."""
        if hopeless := [item for item in self.items if self.fails_alone(item)]:
            return hopeless
        members = self._priced_items()
        if members is None:
            if self.solved(self.keeping(self.items), math.inf, 0.2).taken is not None:
                return []
            members = self.items
        # Drop blocks of items, ever smaller, while the rest still clash. The least suspect come last.
        reserve = min(self.left() / 2, 1e9)
        block = max(len(members) // 2, 1)
        while block:
            for end in range(len(members), 0, -block):
                if self.left() <= reserve:
                    return sorted(members)
                rest = members[: max(end - block, 0)] + members[end:]
                if len(rest) < 2:
                    continue
                status = self.solved(self.keeping(rest), math.inf, 0.1).status
                members = rest if status is Status.INFEASIBLE else members
            block //= 2
            if len(members) > 4 * _MOST_REMEDIES and block < len(members) // 8:
                return sorted(members)  # the clash is a wide one, and a few less would tell no more
        return sorted(members)

    def _priced_items(self) -> list[int] | None:
        """The items in a proof that the relaxation fails, the weightiest first."""
        prices = find_prices(self.keeping(self.items))
        if prices.feasible:
            return None
        most = self.problem.most
        weight = np.zeros(len(self.items))
        weight[: self.limits] = prices.multipliers * np.where(np.isfinite(most) & (most != 0), abs(most), 1.0)
        for cut, multiplier in zip(prices.cuts, prices.cut_multipliers, strict=True):
            weight[self.limits + cut.group] += multiplier * (abs(cut.most) or 1.0)
        return [item for item in np.argsort(-weight, kind="stable").tolist() if weight[item] > 0]

    def clash(self, item: int, members: list[int], rank: int) -> Clash:
        hopeless = self.fails_alone(item)
        clash = Clash(item if item < self.limits else item - self.limits, self.alone[item], hopeless)
        if hopeless:
            clash = replace(clash, within_conflict=clash.alone, proven=True)
        # The first is always sought, however short the time: a quick plan still gives a workable value.
        if (hopeless and len(members) > 1) or rank >= _MOST_REMEDIES or (rank and not self.left()):
            return clash
        ease = self._ease_limit if item < self.limits else self._ease_group
        share = 1 / min(len(members) - rank, 3)
        value, proven = ease(item, [other for other in self.items if other != item], share)
        if value is not None:
            return replace(clash, workable=value, within_conflict=None, proven=proven)
        if hopeless or len(members) == len(self.items):
            return clash
        value, proven = ease(item, [other for other in members if other != item], share)
        return replace(clash, within_conflict=value, proven=proven and value is not None)

    def _ease_limit(self, item: int, kept: list[int], share: float) -> tuple[float | None, bool]:
        problem = replace(self.keeping(kept), objective=self._use(item))
        answer = self.solved(problem, _GAP if len(problem.asset) < _LARGE else _LARGE_GAP, share)
        return (None if answer.taken is None else answer.objective), answer.gap <= 1.001 * _LARGE_GAP

    def _ease_group(self, item: int, kept: list[int], share: float) -> tuple[float | None, bool]:
        """Raise the group's target by turns just past the best plan so far, and halfway to one that fails."""
        group, rest = self.problem.groups[item - self.limits], self.keeping(kept)
        is_member = np.isin(rest.asset, group.members)
        rest = replace(rest, objective=is_member * Measure.LOG_DOWN.of(rest.unavailability))
        answer, best, fails = self.solved(rest, _LARGE_GAP, share / 2), math.inf, 1e-17
        if answer.taken is None:
            return None, False
        for turn in range(60):
            if answer.taken is not None:
                best = group.unavailability(rest.unavailability[rest.plan(answer.taken)])
            just_better = best * (1 - _GAP) - 2.0**-52
            if just_better <= fails:
                return _availability(best), True
            if answer.status is Status.NO_SOLUTION or not self.left():
                break
            target = math.sqrt(best * fails) if turn % 2 else just_better
            harder = replace(group, min_availability=1 - target)
            answer = self.solved(replace(rest, groups=(*rest.groups, harder)), math.inf, share / 2)
            fails = target if answer.status is Status.INFEASIBLE else fails
        return _availability(best), False
