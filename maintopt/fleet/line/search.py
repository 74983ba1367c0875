"""The best combination for a line, with a bound that holds for all of them."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import IntArray
from maintopt.fleet.line import local_search
from maintopt.fleet.line.dual import dual_bound
from maintopt.fleet.line.listing import listed
from maintopt.fleet.line.problem import HIDDEN, REPAIRING, Goal, Level, Line, is_feasible
from maintopt.fleet.line.program import LineProgram
from maintopt.fleet.line.pruning import Reduced, Rule, alone, joined, pruned
from maintopt.fleet.problem import is_proven
from maintopt.numerics.search import least_by_row
from maintopt.solver import Solution, Status, solve

_ROUNDS = 30
_WORTH_LISTING, _MOST_LISTED = 10**9, 20_000  # combinations
_AROUND = (0.8, 1.0, 1.25, 2.0)  # breakpoints, as factors on the best combination's hidden sum


class Found(NamedTuple):
    combination: IntArray
    score: float  # infinite where it is not feasible
    bound: float = 0.0  # no feasible combination scores less


def judged(line: Line, goal: Goal, combinations: IntArray) -> Found:
    """The best of these."""
    sums = line.sums(combinations)
    ranks = goal.rank(line, sums, line.shortfalls(combinations).sum(axis=1))
    at = int(ranks.argmin())
    return Found(
        combinations[at], float(goal.score(line.figures(sums))[at]) if is_feasible(ranks[at]) else math.inf
    )


def _level(line: Line, goal: Goal, combination: IntArray) -> Level:
    return Level(goal.weights, float(goal.score(line.figures(line.sums(combination[None])))[0]))


def _rule(line: Line, aim: Level, caps: list[Level], floored: set[int]) -> Rule:
    return Rule([each for own in (aim, *caps) for each in own.criteria(line)], 1e-12 * aim.level, floored)


def _caps(goal: Goal) -> dict[str, Level]:
    return {name: Level({name: 1.0}, most) for name, most in goal.caps.items()}


def improved(line: Line, goal: Goal, start: IntArray, *, widely: bool = False) -> Found:
    """By local search."""
    floored = set(np.flatnonzero(line.floors).tolist())
    for wide in (False, True)[: 1 + widely]:
        aim = _level(line, goal, start)
        rule = _rule(line, aim, [*_caps(goal).values(), *goal.cuts_at(aim.level)], floored)
        reduced = pruned(line, rule, start, thorough=wide)
        search = local_search.explore if wide else local_search.descend
        start = reduced.whole(search(reduced.line, goal, reduced.start)[None])[0]
    return judged(line, goal, start[None])


def runners_up(line: Line, goal: Goal, start: IntArray, most: int) -> IntArray:
    """Good combinations near this one."""
    aim = _level(line, goal, start)
    reduced = pruned(line, _rule(line, aim, [*_caps(goal).values(), *goal.cuts_at(aim.level)], set()), start)
    return reduced.whole(local_search.runners_up(reduced.line, goal, reduced.start, most))


def best(line: Line, goal: Goal, start: IntArray, gap: float, deadline: float) -> Found:
    """Proven within `gap`, unless the deadline comes first."""
    return _Proof(line, goal, judged(line, goal, start[None]), gap, deadline).run()


def close_to(
    line: Line, goal: Goal, least: Found, room: float, most: int, conditions: Sequence[Level] = ()
) -> IntArray | None:
    """Every feasible combination within `room` of the bound and the conditions. None for too many."""
    level, caps = least.bound + room, list(_caps(goal).values())
    aims = [Level(goal.weights, level)] * (level < math.inf)
    reduced = Reduced(line, np.arange(len(line.part))[:, None], least.combination)
    if aims:
        # A rival that is better by more than the room would take a combination under the bound.
        slowest = 1 + line.span(line.amounts[:, REPAIRING] + alone(line)[1])[1].sum()
        rule = _rule(line, aims[0], caps, set(np.flatnonzero(line.floors).tolist()))
        reduced = pruned(line, rule._replace(margin=rule.margin + room * slowest), least.combination)
    line = reduced.line.with_fewest_classes()
    if line.size > _WORTH_LISTING * most:
        return None
    found = listed(line, [each.minorant(line) for each in (*aims, *caps, *conditions)], most)
    if found is None:
        return None
    found = np.vstack([found, reduced.start])
    return reduced.whole(found)[goal.ranks(line, found) <= min(level * (1 + 1e-7), 1e90)]


@dataclass
class _Proof:
    """Dinkelbach's iteration. Caps, floors and cuts join it only once they tell, as they weaken pruning.

    For the greatest of several ratios, see Crouzeix, Ferland and Schaible, Journal of Optimization Theory
    and Applications 47 (1985).
    """

    line: Line
    goal: Goal
    found: Found
    gap: float
    deadline: float
    caps: set[str] = field(default_factory=set)
    floored: set[int] = field(default_factory=set)
    cuts: set[int] = field(default_factory=set)
    breakpoints: set[float] = field(default_factory=set)
    refuted: list[IntArray] = field(default_factory=list)  # the program rated these too well
    tight: bool = False

    @property
    def proven(self) -> bool:
        return self.found.bound == math.inf or is_proven(self.found.score, self.found.bound, self.gap)

    @property
    def relaxed(self) -> Goal:
        """With the caps and cuts that have joined."""
        goal = self.goal
        caps = {name: goal.caps[name] for name in sorted(self.caps)}
        return Goal(goal.weights, caps, cuts=[goal.cuts[at] for at in sorted(self.cuts)])

    def run(self) -> Found:
        line, start = self.line, self.found.combination
        self.activate(start)
        if self.goal.caps or line.floors.any():
            unlimited = replace(line, floors=0 * line.floors)
            self.activate(improved(unlimited, Goal(self.goal.weights), start).combination)
        for _ in range(_ROUNDS):
            if self.proven:
                break
            start = self.found.combination
            aim, caps = _level(line, self.goal, start), list(_caps(self.relaxed).values())
            rule = _rule(line, aim, [*caps, *self.relaxed.cuts_at(aim.level)], self.floored)
            reduced = pruned(line, rule, start)
            if self.by_listing(reduced, aim, caps):
                continue
            reduced, ceiling = self.by_dual(joined(reduced, rule), aim)
            if (
                not self.proven
                and self.found.combination is start
                and not self.by_program(reduced, aim, caps, ceiling)
            ):
                break
        return self.found._replace(bound=min(self.found.bound, self.found.score))

    def activate(self, combination: IntArray) -> bool:
        """Says whether it breaks a cap or a floor that was left out, or if such a cut gives its score."""
        line, before = self.line, len(self.caps) + len(self.floored) + len(self.cuts)
        figures = line.figures(line.sums(combination[None]))
        self.caps |= {name for name, excess in self.goal.excesses(figures).items() if excess[0] > 0}
        if self.goal.score(figures)[0] > self.relaxed.score(figures)[0]:
            self.cuts.add(int(np.argmax([cut.excess(figures)[0] for cut in self.goal.cuts])))
        self.floored |= set(np.flatnonzero(line.shortfalls(combination[None])[0]).tolist())
        return len(self.caps) + len(self.floored) + len(self.cuts) > before

    def offer(self, combination: IntArray) -> bool:
        """Says whether it is the best so far."""
        new = judged(self.line, self.goal, combination[None])
        if better := new.score < self.found.score * (1 - 1e-13):
            new = improved(self.line, self.goal, combination)
            self.found = new._replace(bound=self.found.bound)
        return better

    def raise_bound(self, bound: float) -> None:
        self.found = self.found._replace(bound=max(self.found.bound, bound))

    def by_listing(self, reduced: Reduced, aim: Level, caps: list[Level]) -> bool:
        line, has_plan = reduced.line, self.found.score < math.inf
        if line.size > _WORTH_LISTING:
            return False
        aims = [aim, *self.relaxed.cuts_at(aim.level)] * has_plan
        found = listed(line, [each.minorant(line) for each in (*aims, *caps)], _MOST_LISTED)
        if found is None:
            return False
        floors = np.where(np.isin(np.arange(len(line.floors)), list(self.floored)), line.floors, 0.0)
        least = judged(replace(line, floors=floors), self.relaxed, np.vstack([found, reduced.start]))
        whole = reduced.whole(least.combination[None])[0]
        if least.score >= self.found.score * (1 - 1e-12):
            self.raise_bound(self.found.score)
        else:
            self.activate(whole)
            self.offer(whole)
        return True

    def by_dual(self, reduced: Reduced, aim: Level) -> tuple[Reduced, float]:
        """What is left for the program, and a score that no combination outside it is under."""
        prices = {name: price for name, price in self.goal.prices.items() if name in self.caps}
        weights = {name: aim.weights.get(name, 0) + prices.get(name, 0) for name in {*aim.weights, *prices}}
        level = aim.level + sum(price * self.goal.caps[name] for name, price in prices.items())
        linear = Level(weights, level).minorant(reduced.line)
        if self.found.score == math.inf or linear.on_stop_hours <= 0 or not len(reduced.line.rate):
            return reduced, math.inf
        ceiling = aim.level * (1 - 0.99 * self.gap)
        bound, kept, combination = dual_bound(reduced.line, linear, ceiling - aim.level, level)
        self.raise_bound(aim.level + bound)
        if not self.proven:
            found = local_search.descend(reduced.line, self.goal, combination)
            self.offer(reduced.whole(found[None])[0])
        reduced = reduced.only(kept)
        return reduced._replace(line=reduced.line.with_fewest_classes()), ceiling

    def by_program(self, reduced: Reduced, aim: Level, caps: list[Level], ceiling: float) -> bool:
        """Says whether another round may help."""
        line, linear = reduced.line, aim.minorant(reduced.line)
        hidden = float(line.amounts[reduced.start, HIDDEN].sum())
        if hidden * linear.on_hidden > self.gap * aim.level / 10 or self.breakpoints:
            self.breakpoints |= {hidden * each for each in (_AROUND if not self.breakpoints else (1.0,))}
        self.tight |= linear.on_stop_hours < 0
        model = LineProgram(line, self.breakpoints, tight=self.tight)
        for cap in caps:
            model.require(cap.minorant(line))
        for member in sorted(self.floored):
            model.require_floor(member)
        for refuted in self.refuted:
            own = np.flatnonzero((np.isin(reduced.origin, refuted) | (reduced.origin < 0)).all(axis=1))
            if len(own) == len(line.member):
                model.exclude(own)
        cuts = [each.minorant(line) for each in self.relaxed.cuts_at(aim.level)]
        program = model.program([linear, *cuts], aim.level)
        for whole in (False, True):  # the linear relaxation is often proof enough
            if (seconds := self.deadline - time.monotonic()) <= 0:
                return False
            answer = solve(
                program if whole else replace(program, integer=False),
                gap=0.8 * self.gap,
                time_limit=seconds if seconds < math.inf else None,
                restarts=False,
                stage="Choosing the stops",
            )
            combination = self.read(reduced, answer, aim.level, ceiling)
            if combination is None:
                return False
            better = self.offer(combination)
            if self.proven or self.activate(combination):
                return True
        if answer.status is Status.OPTIMAL and not better and combination is not None:
            self.tight |= bool(caps or cuts)
            self.breakpoints.add(float(self.line.amounts[combination, HIDDEN].sum()))
            self.refuted.append(combination)
        return answer.status is Status.OPTIMAL and len(self.refuted) < _ROUNDS / 4

    def read(self, reduced: Reduced, answer: Solution, level: float, ceiling: float) -> IntArray | None:
        """Takes the answer's bound, and gives its combination, rounded if need be."""
        if answer.interrupted:
            raise KeyboardInterrupt
        self.raise_bound(min(answer.bound, ceiling, self.found.score if answer.bound == math.inf else level))
        if answer.values is None:
            return None
        line = reduced.line
        chosen = least_by_row(line.part, -answer.values[: len(line.part)], len(line.member))[0]
        if answer.duals is not None:
            chosen = local_search.descend(line, self.goal, chosen)
        return reduced.whole(chosen[None])[0]
