"""What sharing its stops gains a line, and what it would gain one that does not."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import IntArray
from maintopt.case.register.file import Case
from maintopt.errors import InputError
from maintopt.fleet.line import search
from maintopt.fleet.line.local_search import descend
from maintopt.fleet.line.problem import Goal, Line
from maintopt.study.catalogue import Narrowing
from maintopt.study.lines.members import shared_lines
from maintopt.study.lines.model import models_of
from maintopt.study.lines.outcome import LineOutcome
from maintopt.study.plan.solving import Solved

_MOST_PROVEN, _GAP = 60, 1e-4  # members; more are left to local search


@dataclass(frozen=True)
class Gain:
    """A line's year, beside the sum over its members if each were planned as a line of its own."""

    line: LineOutcome
    stops_apart: float
    downtime_apart: float
    spend_apart: float
    loss_apart: float

    @property
    def hours(self) -> float:
        return self.downtime_apart - self.line.downtime

    @property
    def money(self) -> float:
        return self.spend_apart + self.loss_apart - self.line.spend - self.line.loss


def gains(solved: Solved, outcomes: list[LineOutcome]) -> Iterator[Gain]:
    """In the first step. Apart, each member has its best frequencies at the plan's prices on its limits."""
    menu = solved.menu
    columns, terms = menu.combinations, menu.terms(menu.weights(solved.multipliers))
    prove = sum(len(line.places) for line in menu.lines.shared) <= _MOST_PROVEN
    points = solved.points()[0, len(menu.lines.others) :].tolist()
    for owner, point, outcome in zip(columns.lines, points, outcomes, strict=False):
        line, goal = owner.model.line, Goal(columns.goal(owner, terms).weights)
        each = [
            _alone(line, member, columns.combination_at(~point), goal, prove)
            for member in range(len(line.floors))
        ]
        yield Gain(outcome, *map(math.fsum, zip(*each, strict=True)))


def _alone(line: Line, member: int, planned: IntArray, goal: Goal, prove: bool) -> tuple[float, ...]:
    parts, kept = line.member == member, np.flatnonzero(line.member[line.part] == member)
    own = line.only(kept)
    own = replace(
        own, floors=line.floors[[member]], member=0 * line.member[parts], part=own.part - own.part[0]
    )
    own = own.with_fewest_classes()
    best = descend(own, goal, planned[parts] - kept[0])
    best = search.best(own, goal, best, _GAP, math.inf).combination if prove else best
    sums, hours = own.sums(best[None]), line.settings.hours_per_year
    figures = own.figures(sums)
    values = hours * sums.stops / sums.clock, hours * figures.down, figures.spend, figures.loss
    return tuple(float(each[0]) for each in values)


def reach_if_shared(case: Case, number: int, step: int, only: Narrowing) -> float | None:
    """An availability that this line of the case could have with shared stops. None where it cannot share."""
    plan = case.file.plan
    sharing = plan.lines[number].model_copy(update={"shared_stops": True})
    try:
        case = case.changed(plan=plan.model_copy(update={"lines": (sharing,)}))
        (model,) = models_of(case, shared_lines(case), step, only)
    except InputError:
        return None
    if model.lacking:
        return None
    return 1 - search.improved(model.line, Goal({"down": 1.0}), model.safest, widely=True).score
