"""A fleet of many small blocks, such as lines and groups, that only a few wide limits link.

At a price for the wide limits each block is a small problem of its own, and their bounds add up to a far
better one than the relaxation's. The plans found for a block then stand as the options of one asset in a
master problem, which gives the next prices and a whole plan. See Dantzig and Wolfe (1960).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.blocks import find_blocks, split
from maintopt.fleet.multipliers import find_prices
from maintopt.fleet.problem import SLACK, Assigned, Assignment
from maintopt.fleet.relaxation import Relaxation

_NARROW = 30  # assets in a limit that can belong to a block
_FEWEST_BLOCKS = 4  # with fewer, the solver does as well on the whole
_ROUNDS = 6

Solver = Callable[[Assignment, float, IntArray | None], Assigned]  # a problem, a gap and a start


def dantzig_wolfe(
    relaxation: Relaxation,
    multipliers: FloatArray,
    floor: float,
    gap: float,
    known: IntArray | None,
    solve: Solver,
) -> Iterator[tuple[float, IntArray | None]]:
    """Round by round, a bound and perhaps a plan. `floor` is a bound so far, and `known` a plan."""
    problem = relaxation.problem
    wide = np.diff(relaxation.touched().indptr)[: len(multipliers)] > min(_NARROW, len(problem.copies) / 2)
    block = find_blocks(relaxation, multipliers * ~wide)
    if block.max() < _FEWEST_BLOCKS or not (multipliers := multipliers * wide).any():
        return
    parts = list(split(replace(problem, most=np.where(wide, np.inf, problem.most)), block))
    master = _Master(problem, parts, has_loose_part=not block.all())
    if known is not None:
        master.add(known)
    for _ in range(_ROUNDS):
        cost, allowance = problem.objective + multipliers @ problem.use, float(multipliers @ problem.most)
        # The blocks' costs include the priced limits, so their share of the gap is a smaller one.
        own_gap = gap / 4 * abs(floor) / (abs(floor) + abs(allowance) or 1)
        taken, bound = np.zeros(len(cost), dtype=np.int64), -allowance - SLACK * abs(allowance)
        for options, part in parts:
            answer = solve(
                replace(part, objective=cost[options]), own_gap, None if known is None else known[options]
            )
            if answer.taken is None:
                yield (math.inf if answer.bound == math.inf else -math.inf), None
                return
            taken[options], bound = answer.taken, bound + answer.bound
        known = taken
        yield bound, taken
        if not master.add(taken):
            return
        reduced = master.problem()
        prices = find_prices(reduced)
        if not prices.feasible:
            multipliers = multipliers * 1.5
            continue
        found = solve(reduced, gap / 4, None).taken
        yield bound, None if found is None else master.whole(found)
        if prices.bound - bound <= gap / 4 * abs(bound):
            return
        multipliers = prices.multipliers


class _Master:
    """The assets in no block as they are, and then each block as one asset."""

    def __init__(
        self, whole: Assignment, parts: list[tuple[IntArray, Assignment]], has_loose_part: bool
    ) -> None:
        self._whole, self._blocks = whole, parts[has_loose_part:]
        nothing = np.zeros(0, dtype=np.int64)
        empty = replace(whole.only(nothing), copies=nothing, ties=(), successions=None, groups=())
        self._loose_options, self._loose = parts[0] if has_loose_part else (nothing, empty)
        self._plans: list[dict[bytes, IntArray]] = [{} for _ in self._blocks]

    def add(self, taken: IntArray) -> bool:
        """Keep each block's part of this plan. Says whether any is new."""
        before = sum(map(len, self._plans))
        for plans, (options, _) in zip(self._plans, self._blocks, strict=True):
            plans[taken[options].tobytes()] = taken[options]
        return sum(map(len, self._plans)) > before

    def _columns(self) -> sparse.csc_array:
        """The whole problem's options x the master's: how many copies each stands for."""
        rows, counts = [self._loose_options], [np.ones(len(self._loose_options), dtype=np.int64)]
        for plans, (options, _) in zip(self._plans, self._blocks, strict=True):
            rows += [options[plan > 0] for plan in plans.values()]
            counts += [plan[plan > 0] for plan in plans.values()]
        starts = np.cumsum([0, *counts[0], *map(len, rows[1:])])
        shape = (len(self._whole.asset), len(starts) - 1)
        return sparse.csc_array((np.concatenate(counts), np.concatenate(rows), starts), shape=shape)

    def problem(self) -> Assignment:
        loose, pairs = self._loose, zip(self._plans, self._blocks, strict=True)
        worth = [part.worth(plan) for plans, (_, part) in pairs for plan in plans.values()]
        asset = len(loose.copies) + np.repeat(np.arange(len(self._plans)), list(map(len, self._plans)))
        return replace(
            loose,
            asset=np.append(loose.asset, asset),
            objective=np.append(loose.objective, worth),
            use=sparse.csr_array(self._whole.use @ self._columns()),
            most=self._whole.most,
            copies=np.pad(loose.copies, (0, len(self._plans)), constant_values=1),
            strategy=np.pad(loose.strategy, (0, len(asset))),
            unavailability=np.pad(loose.unavailability, (0, len(asset))),
        )

    def whole(self, taken: IntArray) -> IntArray:
        return self._columns() @ taken
