"""The combinations that a menu offers for lines with shared stops, and the pricing that finds more."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from maintopt import progress
from maintopt.arrays import IntArray
from maintopt.fleet.line import search
from maintopt.fleet.line.problem import CHANGES, Goal, Level
from maintopt.fleet.line.search import Found
from maintopt.fleet.problem import is_proven
from maintopt.study.catalogue import Catalogue, Narrowing
from maintopt.study.group_rating import GroupedFigures, GroupRating
from maintopt.study.lines.candidates import RoutineMember
from maintopt.study.lines.members import Lines
from maintopt.study.lines.model import LineModel, models_of
from maintopt.study.lines.rows import Chosen, LineRow, member_rows
from maintopt.study.plan.combinations import Combinations, Marks, Terms, undominated
from maintopt.study.plan.constraints import objective_weights
from maintopt.study.routines.choices import POLICY, Family
from maintopt.study.rows import StrategyRow

_FEW_MEMBERS, _FINE_GAP, _GAP = 12, 1e-6, 2e-3  # unless the case sets a gap
_PATIENCE = 10.0  # seconds for one line's proof, likewise
_UNLIKE = 0.3  # prices that differ by this factor call for a search from afresh
_MOST_LINKED = 2_000


@dataclass(eq=False)
class Owner:
    """A line in one step."""

    row: int
    model: LineModel
    objective: Mapping[str, float]
    points: dict[bytes, int] = field(default_factory=dict)  # by combination
    known: list[IntArray] = field(default_factory=list)
    explored: list[tuple[Goal, bool]] = field(default_factory=list)  # with whether widely
    proofs: list[tuple[Goal, float]] = field(default_factory=list)

    def best_known(self, goal: Goal) -> Found:
        return search.judged(self.model.line, goal, np.array(self.known or [self.model.safest]))._replace(
            bound=self.bound(goal)
        )

    def bound(self, goal: Goal) -> float:
        """From the proofs at other prices, since no figure is negative."""
        shares = ((_share(goal, other), bound) for other, bound in self.proofs)
        return max((share * bound for share, bound in shares if 0 < share < math.inf), default=0.0)


def _share(goal: Goal, other: Goal) -> float:
    """The greatest factor on the other's score that stays under this one's, wherever this is feasible."""
    if any(goal.caps.get(name, math.inf) > most for name, most in other.caps.items()):
        return 0.0
    return min(
        (goal.weights.get(name, 0.0) / weight for name, weight in other.weights.items()), default=math.inf
    )


def _likeness(goal: Goal, other: Goal) -> float:
    """1 for goals that differ only by a factor."""
    return float(np.nan_to_num(_share(goal, other) * _share(other, goal), nan=goal == other, posinf=1.0))


class WithLines(Combinations):
    """Its last rows are the lines."""

    def __init__(self, catalogue: Catalogue, rating: GroupRating, lines: Lines, only: Narrowing) -> None:
        super().__init__(catalogue, rating)
        self.lines: list[Owner] = []
        self.gap, self.deadline, self._whole = 0.0, math.inf, lines.case
        self._of_point: dict[int, tuple[Owner, IntArray]] = {}
        self._line_labels: dict[Hashable, int] = {}
        if not lines.shared:
            return
        plan, units = self.case.file.plan, []
        few = sum(len(line.places) for line in lines.shared) <= _FEW_MEMBERS
        self.gap = max(plan.gap, _FINE_GAP / 10) if plan.gap is not None else _FINE_GAP if few else _GAP
        numbers = {(unit.step, id(unit.asset)): number for number, unit in enumerate(catalogue.units)}
        for step in dict.fromkeys(unit.step for unit in catalogue.units):
            for model in models_of(lines.case, lines.shared, step, only):
                units.append(numbers[step, id(model.shared.asset)])
                weights = objective_weights(plan.objective, [model.shared.asset])
                objective = {figure.value: float(weight[0]) for figure, weight in weights.items()}
                self.lines.append(Owner(len(self.unit) + len(self.lines), model, objective))
                if not model.lacking and model.short:
                    catalogue.units[units[-1]].floor = 1.0
        self._floors = {
            owner: catalogue.units[unit].floor for owner, unit in zip(self.lines, units, strict=True)
        }
        self._open = [owner for owner in self.lines if not owner.model.lacking]
        self.unit = np.append(self.unit, units).astype(np.int64)
        self.linked = np.append(self.linked, np.full(len(units), len(self.lines) > len(lines.shared)))
        self.free = self.free or any(owner.model.line.size > 1 for owner in self._open)

    def goal(self, owner: Owner, terms: Terms) -> Goal:
        weights = {name: float(own[owner.row]) for name, own in vars(terms.weights).items() if own[owner.row]}
        return Goal(weights, _floor_as_cap(float(terms.floor[owner.row])))

    def proven(self, owner: Owner, goal: Goal, found: Found, gap: float | None = None) -> Found:
        """The best for this goal, which is offered too."""
        patience = _PATIENCE if self.case.file.plan.gap is None else math.inf
        deadline, gap = min(self.deadline, time.monotonic() + patience), gap or self._gap_for(owner, found)
        found = search.best(owner.model.line, goal, found.combination, gap, deadline)
        self.offer(owner, found.combination[None])
        return found if owner.model.whole else found._replace(bound=0.0)

    def _gap_for(self, owner: Owner, found: Found) -> float:
        """The gap is a share of the objective, which is only a part of the priced score."""
        own = search.judged(owner.model.line, Goal(owner.objective), found.combination[None]).score
        return 0.7 * self.gap * float(np.clip(own / found.score if 0 < found.score < math.inf else 1, 0.1, 1))

    def offer_first(self) -> None:
        """For a line: its best, and if that misses the floor, the most available."""
        super().offer_first()
        for owner in self._open if self.lines else ():
            self.offer(owner, owner.model.safest[None])
            self._improve(owner, Goal(owner.objective), widely=True)
            self._reach_floor(owner)

    def _reach_floor(self, owner: Owner) -> None:
        floor, goal = self._floors[owner], Goal({"down": 1.0})
        if 0 < floor < 1 and owner.best_known(goal).score > 1 - floor:
            self._improve(owner, goal, widely=True)
            if (found := owner.best_known(goal)).score > 1 - floor:
                self.proven(owner, goal, found, self.gap / 10)

    def _improve(self, owner: Owner, goal: Goal, *, widely: bool = False) -> bool:
        """By local search, if no like goal had one. Says whether it gains enough to move the prices."""
        tried = [other for other, wide in owner.explored if wide or not widely]
        likeness = max((_likeness(goal, other) for other in tried), default=0.0)
        if likeness > (_UNLIKE if widely else 1 - min(5 * self.gap, 0.05)) or owner.model.line.size == 1:
            return False
        before = owner.best_known(goal)
        found = search.improved(owner.model.line, goal, before.combination, widely=widely)
        owner.explored.append((goal, widely))
        self.offer(owner, found.combination[None])
        return found.score < before.score * (1 - self.gap / 20)

    def offer_best(self, terms: Terms) -> float:
        """A line's bound is proven only once local search finds no more, as the prices have then settled."""
        bound = super().offer_best(terms)
        if not self.lines:
            return bound
        goals = {owner: self.goal(owner, terms) for owner in self._open}
        if self.case.file.plan.intervals != "joint":  # each line has its own best, and no other
            for owner, goal in goals.items():
                self.proven(
                    owner, goal, search.improved(owner.model.line, goal, owner.model.safest, widely=True)
                )
            return bound
        moving = sum(self._improve(owner, goal) for owner, goal in goals.items())
        moving = moving or sum(self._improve(owner, goal, widely=True) for owner, goal in goals.items())
        for done, (owner, goal) in enumerate(goals.items()):
            progress.advance("Choosing the stops", done / len(goals))
            found = owner.best_known(goal)
            tried = any(_likeness(goal, other) > 1 - 10 * self.gap for other, _ in owner.proofs)
            if not (moving or tried or is_proven(found.score, found.bound, self._gap_for(owner, found))):
                owner.proofs.append((goal, self.proven(owner, goal, found).bound))
            bound += owner.bound(goal)
        return bound

    def offer_best_of_others(self, terms: Terms) -> float:
        """As `offer_best`, without the lines."""
        return super().offer_best(terms)

    def offer_close(
        self, terms: Terms, marks: Marks, room: float, most: int, conditions: Sequence[Level] = ()
    ) -> float:
        """A line's combination that breaks any of the `conditions` is in no better plan."""
        reach = super().offer_close(terms, marks, room, most)
        for owner in self._open if self.lines else ():
            goal, line = self.goal(owner, terms), owner.model.line
            size = _MOST_LINKED if self.linked[owner.row] else most
            least = owner.best_known(goal)
            found = search.close_to(line, goal, least, room, size, conditions) if owner.model.whole else None
            if found is None:
                reach, self.too_many = 0.0, True
                continue
            reach = min(reach, room)
            if len(found):
                sums = line.sums(found)
                own = marks(line.figures(sums), np.full(len(found), owner.row))
                rows, linked = np.zeros(len(found), dtype=np.int64), self.linked[[owner.row]]
                self.offer(
                    owner, found[undominated(rows, own, sums.amounts[:, CHANGES].round().astype(int), linked)]
                )
        return reach

    def offer_rows(self, row: int, members: Sequence[StrategyRow]) -> IntArray:
        """Add to a line what these members have, if it is allowed, and give its point."""
        owner = next(each for each in self.lines if each.row == row)
        keys = [own.key_of(member) for own, member in zip(owner.model.members, members, strict=True)]
        if (combination := owner.model.combination(keys)) is not None:
            self.offer(owner, combination[None])
        point = None if combination is None else owner.points.get(combination.tobytes())
        return np.array([] if point is None else [point], dtype=np.int64)

    def offer(self, owner: Owner, combinations: IntArray) -> None:
        """To a line, in every step that is planned with this one."""
        new = [each for each in combinations if each.tobytes() not in owner.points]
        if not self.linked[owner.row]:
            self._add_to(owner, new, [(owner.row, each.tobytes()) for each in new])
            return
        keys = [owner.model.keys(each) for each in new]
        for other in (each for each in self._open if each.model.shared is owner.model.shared):
            own = [(each, key) for key in keys if (each := other.model.combination(key)) is not None]
            self._add_to(other, [each for each, _ in own], [(owner.model.shared, key) for _, key in own])

    def _add_to(self, owner: Owner, combinations: Sequence[IntArray], labels: Sequence[Hashable]) -> None:
        line = owner.model.line
        kept: list[int] = []
        if not combinations:
            return
        short = line.shortfalls(np.array(combinations)).sum(axis=1)
        for at, combination in enumerate(combinations):
            if not short[at] and combination.tobytes() not in owner.points:
                owner.points[combination.tobytes()] = point = len(self) + len(kept)
                self._of_point[point] = owner, combination
                owner.known.append(combination)
                kept.append(at)
        if not kept:
            return
        sums = line.sums(np.array(combinations)[kept])
        figures = line.figures(sums)
        numbers = [self._line_labels.setdefault(labels[at], len(self._line_labels)) for at in kept]
        self.row, self.label = np.append(self.row, [owner.row] * len(kept)), np.append(self.label, numbers)
        self.changes = np.append(self.changes, sums.amounts[:, CHANGES].round().astype(int))
        self.figures = GroupedFigures.joined([self.figures, GroupedFigures.of(figures, figures.down)])
        self._combination += [b""] * len(kept)

    def combination_at(self, point: int) -> IntArray:
        return self._of_point[point][1]

    def rows_of(self, points: IntArray) -> list[StrategyRow]:
        of_lines = np.array([point in self._of_point for point in points.tolist()], dtype=bool)
        others = iter(super().rows_of(points[~of_lines]))
        own = [self._of_point[point] for point in points[of_lines].tolist()]
        chosen = [Chosen(each.model.shared, each.model.picks(at), each.model.moments) for each, at in own]
        members = cache(partial(member_rows, self._whole, chosen))
        lines = (
            LineRow(asset=each.shared.asset, policy=POLICY, members=partial(lambda at: members()[at], at))
            for at, each in enumerate(chosen)
        )
        return [next(lines if of_line else others) for of_line in of_lines]

    def without_points(self) -> Iterator[tuple[int, Family, int]]:
        yield from super().without_points()
        for owner in self.lines:
            for each in owner.model.members:
                if isinstance(each, RoutineMember) and not each.viable:
                    yield int(self.unit[owner.row]), each.family, each.row


def _floor_as_cap(floor: float) -> dict[str, float]:
    return {"down": 1 - floor} if floor else {}
