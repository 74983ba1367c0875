"""Chooses one option of the menu for each asset."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.assign import assign
from maintopt.fleet.least_element import least_element
from maintopt.fleet.line.problem import Level
from maintopt.fleet.problem import Assigned, is_proven
from maintopt.solver import Status
from maintopt.study.lines.benders import Benders
from maintopt.study.lines.filling import fill
from maintopt.study.plan import column_generation, linked_groups, routine_pricing, screening
from maintopt.study.plan.column_generation import SMALL_FLEET, Priced
from maintopt.study.plan.menu import Menu, Options
from maintopt.study.plan.owners import Owners
from maintopt.study.plan.tidy import tidy

# Unless the case sets a gap, a finer one is sought for a few seconds, and then this one will do.
_ACCEPTED_GAP, _PATIENCE = 1e-3, 5.0
_NEIGHBOURS = (0.02, 0.005, 0.0)  # how close to the chosen intervals each further round looks
_LISTED = (3_000, 40_000, 400_000)  # combinations of frequencies, round by round


@dataclass(frozen=True)
class Solved:
    menu: Menu
    status: Status
    options: Options | None = None  # None where some unit has no option at all
    taken: IntArray | None = None
    objective: float = math.inf
    bound: float = -math.inf  # holds for every allowed interval, tried or not
    multipliers: FloatArray | None = None
    interrupted: bool = False
    among_tried: bool = False  # the status rests on the intervals tried, as the bound is too weak for it

    def points(self) -> IntArray:
        """The menu's point for each asset, as steps x assets."""
        assert self.options is not None and self.taken is not None
        menu, chosen = self.menu, np.flatnonzero(self.taken)
        points = np.zeros((len(menu.steps), len(menu.case.file.assets)), dtype=np.int64)
        steps = [menu.steps.index(menu.catalogue.units[unit].step) for unit in menu.owners.unit.tolist()]
        members = [member for members in menu.owners.members for member in members]
        points[np.repeat(steps, menu.owners.copies), members] = np.repeat(
            self.options.point[chosen], self.taken[chosen]
        )
        return points

    def endless_points(self) -> IntArray:
        """The chosen points at which nothing stopped the interval."""
        chosen = np.unique(self.points())
        return chosen[self.menu.open_ends(chosen) != 0]


def gap_for(menu: Menu) -> float:
    if menu.case.file.plan.gap is not None:
        return menu.case.file.plan.gap
    if len(menu.owners.unit) > SMALL_FLEET:
        return max(5e-4 if menu.joint else 5e-5, menu.combinations.gap)
    return max(1e-4 if menu.joint else 1e-6 if menu.owners.copies.sum() > 30 else 0.0, menu.combinations.gap)


def solve(menu: Menu, seconds: float) -> Solved:
    """As `solve_once`, but a strategy whose interval nothing stops is left out, and marked on the menu."""
    deadline, bound = time.monotonic() + seconds, math.inf
    while True:
        solved = solve_once(menu, deadline - time.monotonic())
        if solved.taken is None:
            return solved
        if not _leave_out_endless(solved):
            solved = _with_common_intervals(replace(solved, bound=min(bound, solved.bound)))
            if not linked_groups.tighten(menu, solved.points()):
                return solved
            bound = solved.bound  # one for a stricter target would not hold for the user's
        if solved.interrupted:
            raise KeyboardInterrupt


def with_closer_bound(solved: Solved, seconds: float) -> Solved:
    if not solved.among_tried or solved.interrupted or solved.bound == -math.inf:
        return solved
    # Targets that were tightened are the user's again.
    menu, gap = solved.menu.with_limits(solved.menu.limits), gap_for(solved.menu)
    menu.owners = Owners.of(menu.case, menu.catalogue, menu.steps, menu.combinations.kinds())
    try:
        closer = column_generation.branch_and_price(menu, solved.objective, gap, time.monotonic() + seconds)
    except KeyboardInterrupt:
        return replace(solved, interrupted=True)
    bound = min(max(solved.bound, closer), solved.objective)
    return replace(solved, bound=bound, among_tried=not is_proven(solved.objective, bound, gap))


def _with_common_intervals(solved: Solved) -> Solved:
    assert solved.options is not None and solved.taken is not None
    if not solved.menu.joint or not (
        points := linked_groups.common_intervals(solved.menu, solved.options, solved.taken)
    ):
        return solved
    options = solved.menu.options()
    problem, taken = options.problem, carried_over(solved, options)
    assert taken is not None
    for owner, point in points.items():
        taken[problem.asset == owner] = options.point[problem.asset == owner] == point
    if not problem.allows(taken) or problem.worth(taken) > solved.objective * (1 + 1e-6):
        return solved
    objective = problem.worth(taken)
    return replace(
        solved, options=options, taken=taken, objective=objective, bound=min(solved.bound, objective)
    )


def solve_once(menu: Menu, seconds: float) -> Solved:
    screening.screen(menu)
    if not menu.units_with(menu.allowed_points()).all():
        return Solved(menu, Status.INFEASIBLE)
    now, gap = time.monotonic(), gap_for(menu)
    menu.combinations.deadline = now + seconds * 0.7
    priced = (
        column_generation.generate(menu, gap, now + seconds * 0.7)
        if menu.grows
        else column_generation.price(menu)
    )
    if not priced.prices.feasible:
        timed_out = menu.grows and priced.bound < math.inf and time.monotonic() > now + seconds * 0.7
        status = Status.NO_SOLUTION if timed_out else Status.INFEASIBLE
        return Solved(menu, status, priced.options, multipliers=priced.prices.multipliers)
    if menu.case.file.plan.method == "least_element":
        answer = least_element(priced.options.problem)
        return _solved(menu, priced, _for_every_combination(menu, answer, priced.bound), gap)
    return _Search(menu, gap, now + seconds).run(priced)


def _solved(menu: Menu, priced: Priced, answer: Assigned, gap: float) -> Solved:
    bound, status, among_tried = priced.bound if menu.joint else answer.bound, answer.status, False
    if menu.samples_graphs:
        bound = -math.inf
    if answer.taken is not None:
        proven = is_proven(answer.objective, bound, gap)
        among_tried = not proven and not priced.cut_short and is_proven(answer.objective, answer.bound, gap)
        status = Status.OPTIMAL if proven or among_tried else Status.FEASIBLE
    return Solved(
        menu,
        status,
        priced.options,
        answer.taken,
        answer.objective,
        min(bound, answer.objective),
        priced.prices.multipliers,
        answer.interrupted,
        among_tried,
    )


def _for_every_combination(menu: Menu, answer: Assigned, unlisted: float) -> Assigned:
    """`unlisted` bounds the plans that hold a combination of frequencies which the menu lacks."""
    if menu.best is not None or not menu.combinations.free or answer.bound <= unlisted:
        return answer
    status = Status.NO_SOLUTION if answer.status is Status.INFEASIBLE else answer.status
    return replace(answer, bound=unlisted, status=status)


@dataclass
class _Search:
    menu: Menu
    gap: float
    deadline: float
    unlisted: float = -math.inf  # as in `_for_every_combination`
    cuts: Sequence[Level] = ()  # as in `add_close`

    def fill_lines(self, priced: Priced, solved: Solved) -> tuple[Priced, Solved]:
        """Let each line with shared stops take up what the plan leaves of the limits."""
        menu, benders = self.menu, None
        menu.combinations.deadline, alone = self.deadline, len(menu.combinations.lines) == 1
        for turn in range(2 + alone) if menu.combinations.lines and menu.limits else ():
            if self.done(solved, priced):
                break
            if benders:
                benders.branch(solved.objective)
            elif turn and alone:
                benders = Benders(menu, solved.multipliers, self.gap, solved.objective)
            else:
                fill(menu, priced.options, solved.taken, solved.multipliers, exactly=bool(turn))
            if benders:
                self.unlisted, self.cuts = max(self.unlisted, benders.bound), benders.cuts
                priced = replace(priced, bound=max(priced.bound, benders.bound))
            again = column_generation.price(menu, solved.multipliers)
            priced = replace(priced, options=again.options, prices=again.prices)
            solved = self.assign(priced, solved, 0.1 * self.gap)
        return priced, solved

    def list_combinations(self, priced: Priced, solved: Solved) -> tuple[Priced, Solved]:
        """Add the combinations that a better plan could hold. Each better plan leaves fewer of them."""
        for most in _LISTED if self.menu.combinations.free else ():
            if (
                self.done(solved, priced)
                or self.unlisted == math.inf
                or is_proven(solved.objective, self.unlisted, self.gap)
            ):
                break
            progress.advance("Listing combinations of frequencies")
            wanted = solved.objective * (1 - 0.8 * self.gap)
            unlisted = routine_pricing.add_close(
                self.menu, priced.options, priced.prices, wanted, most, self.cuts
            )
            self.unlisted = max(self.unlisted, unlisted)
            again = column_generation.price(self.menu, solved.multipliers)
            priced = replace(priced, options=again.options, prices=again.prices)
            close = is_proven(solved.objective, self.unlisted, _ACCEPTED_GAP)
            if most == _LISTED[-1] and close and self.menu.case.file.plan.gap is None:
                self.gap = self.gap if unlisted >= wanted else _ACCEPTED_GAP
            solved = self.assign(priced, solved, 0.8 * self.gap)
        return priced, solved

    def run(self, priced: Priced) -> Solved:
        self.unlisted = priced.bound
        if not self.menu.grows:
            return self.assign(priced, None, self.gap)
        # A first plan need only show how much room there is between it and the bound.
        small = len(self.menu.catalogue.units) <= SMALL_FLEET
        solved = self.assign(
            priced, None, max(self.gap, 0.02) if small and self.menu.joint else 0.8 * self.gap
        )
        try:
            rows, (priced, solved) = None, self.list_combinations(*self.fill_lines(priced, solved))
            for spacing in _NEIGHBOURS if self.menu.joint else ():
                if self.done(solved, priced):
                    break
                progress.advance("Fitting intervals to the limits")
                before = solved.objective
                if rows is None:
                    rows = column_generation.add_close_intervals(
                        self.menu, priced, solved.objective - priced.prices.bound
                    )
                elif solved.taken is None:
                    break
                else:
                    self.refit(solved)
                self.add_fillers(solved, rows, spacing)
                again = column_generation.price(self.menu, solved.multipliers)
                priced = replace(priced, options=again.options, prices=again.prices)
                solved = self.assign(priced, solved, 0.8 * self.gap)
                if spacing < _NEIGHBOURS[0] and solved.objective > before * (1 - self.gap / 10):
                    break
        except KeyboardInterrupt:
            if solved.taken is None:
                raise
            return replace(solved, interrupted=True)
        return solved

    def done(self, solved: Solved, priced: Priced) -> bool:
        proven = is_proven(solved.objective, priced.bound, self.gap)
        return proven or solved.interrupted or time.monotonic() >= self.deadline

    def refit(self, solved: Solved) -> None:
        """Price again with the strategies held as chosen: the limits may then be worth something else."""
        assert solved.options is not None and solved.taken is not None
        held = self.menu.with_limits(self.menu.limits)
        held.left_out[~np.isin(np.arange(len(held.unit)), solved.options.row[solved.taken > 0])] = 1
        priced = column_generation.generate(held, self.gap, self.deadline)
        if priced.prices.feasible and not is_proven(solved.objective, priced.bound, self.gap):
            column_generation.add_close_intervals(held, priced, solved.objective - priced.prices.bound)

    def add_fillers(self, solved: Solved, rows: BoolArray, spacing: float) -> None:
        if solved.options is not None and solved.taken is not None:
            column_generation.add_neighbours(self.menu, solved.options, solved.taken, spacing)
            column_generation.add_fillers(self.menu, solved.options, solved.taken, rows, self.gap)

    def assign(self, priced: Priced, earlier: Solved | None, gap: float) -> Solved:
        options, problem = priced.options, priced.options.problem
        start = None if earlier is None else carried_over(earlier, options)

        def within(gap: float, seconds: float, start: IntArray | None) -> Assigned:
            left = min(max(self.deadline - time.monotonic(), 0.0), seconds)
            return assign(problem, gap=gap, time_limit=left, start=start, prices=priced.prices)

        may_ease = self.menu.case.file.plan.gap is None and gap < _ACCEPTED_GAP / 2
        answer = within(gap, _PATIENCE + len(options.point) / 50_000 if may_ease else math.inf, start)
        if may_ease and answer.status in (Status.FEASIBLE, Status.NO_SOLUTION) and not answer.interrupted:
            self.gap = _ACCEPTED_GAP
            if answer.gap > self.gap:
                answer = within(self.gap, math.inf, answer.taken)
        if answer.taken is not None:
            taken = tidy(self.menu, options, answer.taken)
            answer = replace(answer, taken=taken, objective=problem.worth(taken))
        return _solved(self.menu, priced, _for_every_combination(self.menu, answer, self.unlisted), self.gap)


def carried_over(earlier: Solved, options: Options) -> IntArray | None:
    """An earlier plan, in the numbering of a menu that has grown since."""
    if earlier.options is None or earlier.taken is None:
        return None
    size, chosen = np.ptp(options.point) + 1, np.flatnonzero(earlier.taken)
    keys = options.problem.asset * size + options.point  # ascending, as points are within an owner
    wanted = earlier.options.problem.asset[chosen] * size + earlier.options.point[chosen]
    taken = np.zeros(len(keys), dtype=np.int64)
    taken[np.searchsorted(keys, wanted)] = earlier.taken[chosen]
    return taken


def _leave_out_endless(solved: Solved) -> bool:
    menu = solved.menu
    chosen, ends = solved.endless_points(), menu.open_ends
    if not len(chosen):
        return False
    rows = menu.points()[0][chosen]
    # The same assets' other strategies that run off would be chosen next, one solve after another.
    score, everywhere = menu.score(solved.multipliers), np.arange(len(menu.points()[0]))
    best, least = menu.least(score)
    inside = menu.least(score, menu.allowed_points() & (ends(everywhere) == 0))[1]
    alike = np.isin(menu.unit, menu.unit[rows]) & (least < inside * (1 - 1e-9))
    menu.left_out[alike] = ends(best[alike])
    menu.left_out[rows] = ends(chosen)
    return True
