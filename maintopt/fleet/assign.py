"""The best plan, from integer programs over ever wider cores of options.

A plan that takes an option costs at least the Lagrangian bound plus that option's reduced cost. So the
solver needs to see only the options whose reduced cost is less than the gap that is still open.
This is the core concept of Balas and Zemel (1980).
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.blocks import find_blocks, split
from maintopt.fleet.core import Core, Miss, cheapest, undominated
from maintopt.fleet.dantzig_wolfe import dantzig_wolfe
from maintopt.fleet.greedy_knapsack import GreedyKnapsack
from maintopt.fleet.multipliers import Prices, describe, prices_of
from maintopt.fleet.problem import ROUNDING, SLACK, Assigned, Assignment, GroupLimit, is_proven
from maintopt.fleet.relaxation import Relaxation
from maintopt.solver import Solution, Status, solve

_FIRST_CORE = 60
_WIDENING = 4
_TRIAL_NODES = 100  # a core that cannot prove the gap is only searched for a better plan
_TRIAL_CUTS = 4
_GREEDY_OPTIONS = 5_000  # options beside the cheapest plan that the quick first plan may use


def assign(
    problem: Assignment,
    *,
    gap: float,
    time_limit: float | None,
    start: IntArray | None = None,
    prices: Prices | None = None,
) -> Assigned:
    """The plan of least objective, proven within `gap` unless time runs out or Ctrl-C comes first.

    `start` is a plan in the form of `taken`; the answer is no worse if it meets the limits. `prices`
    saves finding them again. With an infinite gap, any plan will do.
    """
    search = _Search(problem, gap, math.inf if time_limit is None else time.monotonic() + time_limit)
    try:
        if start is not None:
            search.offer(np.asarray(start, dtype=np.int64))
        search.run(prices)
    except KeyboardInterrupt:
        search.interrupted = True
    return search.result()


def whole_program(problem: Assignment, plan: IntArray | None, options: IntArray, seconds: float) -> Core:
    """These options as one plain program, with the cuts that keep its optimum within the groups' targets."""
    search = _Search(problem, 0.0, time.monotonic() + seconds)
    search.relaxation, search.taken = Relaxation(problem), plan
    search.relaxation.most[: len(problem.most)] -= SLACK * np.abs(problem.most)
    while True:
        core = Core(search.relaxation, options, search.misses, plain=True)
        values = search.call_solver(core, 0.0, True).values if problem.groups else None
        if values is None or not search.cut_off(np.rint(core.taken(values)).astype(np.int64)):
            return core


class _Search:
    def __init__(self, problem: Assignment, gap: float, deadline: float) -> None:
        self.problem, self.gap, self.deadline = problem, gap, deadline
        self.taken: IntArray | None = None
        self.objective, self.bound = math.inf, -math.inf
        self.multipliers = np.zeros(len(problem.most))
        self.interrupted = False
        self.misses: list[Miss] = []

    def result(self) -> Assigned:
        if self.taken is None:
            status = Status.INFEASIBLE if self.bound == math.inf else Status.NO_SOLUTION
        else:
            status = Status.OPTIMAL if self.proven() else Status.FEASIBLE
        bound = min(self.bound, self.objective)
        return Assigned(status, self.taken, self.objective, bound, self.multipliers, self.interrupted)

    def proven(self, share: float = 1.0) -> bool:
        return self.bound == math.inf or is_proven(self.objective, self.bound, share * self.gap)

    def stopped(self) -> bool:
        return self.interrupted or time.monotonic() >= self.deadline

    def offer(self, taken: IntArray) -> bool:
        """Keep the plan if it passes the recheck and is the best so far. Says whether it passes."""
        if not self.problem.allows(taken):
            return False
        objective = self.problem.worth(taken)
        if objective < self.objective:
            self.taken, self.objective = taken, objective
        return True

    def run(self, prices: Prices | None) -> None:
        prices = self.price(prices)
        self.multipliers, self.bound = prices.multipliers, prices.bound
        if not prices.feasible:
            return
        relaxation = self.relaxation
        self.floor, self.reduced_cost = prices.bound, prices.reduced_cost.copy()
        self.cost = relaxation.priced(prices.by_row)
        self.held: BoolArray = prices.mixture > 1e-6
        self.held[relaxation.choices.pick(self.cost)] = True
        self.reduced_cost[relaxation.least_use()[1]] = np.inf
        self.offer_greedy(prices.mixture)
        if self.taken is None and not self.stopped():
            self.offer_greedy(prices.mixture, len(self.cost))
        self.solve_blocks()
        self.decompose()
        self.widen()

    def price(self, known: Prices | None) -> Prices:
        # Given prices are only a hint: the bound is worked out afresh for this very problem.
        if known is not None and known.feasible and _suits(known, self.problem):
            self.relaxation = Relaxation(self.problem, known.cuts)
            if self.relaxation.choices.decision_open.all():
                return describe(self.relaxation, known.by_row, known.mixture, feasible=True)
        self.relaxation = Relaxation(self.problem)
        return prices_of(self.relaxation, deadline=(time.monotonic() + self.deadline) / 2)

    def offer_greedy(self, near: FloatArray | IntArray, count: int = 0) -> None:
        """Offer a plan made by greedy moves from one that may be fractional or break limits."""
        count = count or max(_GREEDY_OPTIONS, 2 * len(self.problem.copies))
        options = np.flatnonzero(
            cheapest(self.relaxation, self.reduced_cost, self.held | (near > 1e-6), count)
        )
        part = self.relaxation.only(options)
        plan = part.choices.pick(-near[options].astype(float), changes=False)
        greedy = GreedyKnapsack(part, self.cost[options], plan)
        if greedy.make_feasible():
            greedy.improve()
            taken = np.zeros(len(near), dtype=np.int64)
            taken[options] = greedy.taken
            self.offer(taken)

    def solve_blocks(self) -> None:
        if self.proven() or self.stopped():
            return
        block = find_blocks(self.relaxation, self.multipliers)
        if block.max() < 2:
            return
        known = self.taken
        taken = np.zeros(len(self.cost), dtype=np.int64) if known is None else known.copy()
        bound, to_do = 0.0, len(np.unique(block))
        for options, part in split(self.problem, block):
            if self.stopped():
                bound = -math.inf
                break
            # Most blocks need far less than their share of the time, so each may take several shares.
            time_limit = (self.deadline - time.monotonic()) / math.sqrt(to_do)
            start = None if known is None else known[options]
            answer = assign(part, gap=self.gap, time_limit=time_limit, start=start)
            bound, to_do, self.interrupted = bound + answer.bound, to_do - 1, answer.interrupted
            if answer.taken is None:
                self.bound = math.inf if answer.status is Status.INFEASIBLE else self.bound
                return
            taken[options] = answer.taken
        self.bound = max(self.bound, bound)
        self.offer(taken)

    def decompose(self) -> None:
        if self.proven() or self.stopped() or math.isinf(self.gap):
            return

        def solve_part(part: Assignment, gap: float, start: IntArray | None) -> Assigned:
            answer = assign(part, gap=gap, time_limit=(self.deadline - time.monotonic()) / 8, start=start)
            if answer.interrupted:
                raise KeyboardInterrupt
            return replace(answer, taken=None, bound=-math.inf) if self.stopped() else answer

        rounds = dantzig_wolfe(
            self.relaxation, self.multipliers, self.floor, self.gap, self.taken, solve_part
        )
        for bound, taken in rounds:
            self.bound = max(self.bound, bound)
            if taken is not None:
                self.offer(taken)
            if self.proven() or self.stopped():
                return

    def widen(self) -> None:
        count = _FIRST_CORE + 2 * int((self.multipliers > 0).sum()) + 2 * len(self.problem.groups)
        # The first core is cheap and often holds a better plan, so a gap barely met does not skip it.
        share = 0.1 if np.count_nonzero(self.multipliers) < 4 else 1.0
        while not self.proven(share) and not self.stopped():
            if self.taken is not None:
                self.held |= self.taken > 0
            wanted = self.held | (self.reduced_cost < self.open_gap(share))
            if (wanted & ~self.held).sum() <= 2 * count and share == 1:
                self.solve_core(wanted, self.gap, final=True)
                return
            self.solve_core(cheapest(self.relaxation, self.reduced_cost, self.held, count), share * self.gap)
            count, share = count * _WIDENING, 1.0

    def open_gap(self, share: float) -> float:
        """The reduced cost from which an option cannot be in a plan that is better by more than the gap."""
        if self.taken is None:
            return math.inf
        return self.objective - (share * self.gap + ROUNDING / 2) * abs(self.objective) - self.floor

    def solve_core(self, chosen: BoolArray, gap: float, *, final: bool = False) -> None:
        """Solve, and solve again with more cuts for as long as the answer misses a group's target."""
        beyond = self.floor + self.reduced_cost[~chosen].min(initial=math.inf)
        options = np.union1d(undominated(self.relaxation, np.flatnonzero(chosen)), np.flatnonzero(self.held))
        rounds = 0
        while not self.stopped() and (final or rounds < _TRIAL_CUTS):
            rounds += 1
            if self.taken is not None:
                options = np.union1d(options, np.flatnonzero(self.taken))
            core = Core(self.relaxation, options, self.misses)
            answer = self.call_solver(core, gap, final)
            self.interrupted = answer.interrupted
            self.bound = max(self.bound, min(answer.bound, beyond))
            if answer.values is None:
                return
            taken = np.rint(core.taken(answer.values)).astype(np.int64)
            if self.offer(taken):
                if answer.status is Status.OPTIMAL and gap == 0:  # the solver's own bound has its rounding
                    self.bound = max(self.bound, min(self.objective, beyond))
                return
            if self.interrupted or not self.cut_off(taken):
                return
            self.offer_greedy(taken)
            if self.proven():
                return

    def call_solver(self, core: Core, gap: float, final: bool) -> Solution:
        left = max(self.deadline - time.monotonic(), 0)
        return solve(
            core.program,
            gap=min(gap, 1e9),
            time_limit=None if math.isinf(left) else left if final else left / 2,
            start=None if self.taken is None else core.values(self.taken),
            node_limit=None if final else _TRIAL_NODES,
            restarts=False,
            stage="Choosing strategies",
        )

    def cut_off(self, taken: IntArray) -> bool:
        problem = self.problem
        down = problem.unavailability[problem.plan(taken)]
        missed = [problem.groups[index].members for index in np.flatnonzero(problem.broken_groups(taken))]
        self.misses += [(members, down[members]) for members in missed]
        self.relaxation.cut_off(taken)
        return bool(missed)


def _suits(prices: Prices, problem: Assignment) -> bool:
    def terms(group: GroupLimit) -> tuple[list[int], int, float]:
        return group.members.tolist(), group.needed, group.min_availability

    return (
        prices.multipliers.shape == problem.most.shape
        and prices.mixture.shape == problem.asset.shape
        and list(map(terms, prices.groups)) == list(map(terms, problem.groups))
    )
