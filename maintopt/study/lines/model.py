"""A line in one step, with all that its members may be given."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from maintopt.arrays import IntArray
from maintopt.case.register.file import Case
from maintopt.collecting import without_collecting
from maintopt.fleet.line.problem import HIDDEN, OFFLINE, REPAIRING, Line, own_availability, shortfall
from maintopt.numerics.search import least_by_row
from maintopt.strategy.line.stops import Moments
from maintopt.study.catalogue import Narrowing, floors, hazard_factors
from maintopt.study.lines.candidates import Member, PolicyMember, RoutineMember, policy_picks
from maintopt.study.lines.members import SharedLine
from maintopt.study.lines.picks import Pick, PolicyPick, figures_of, line_of
from maintopt.study.routines.choices import POLICY, Wanted, families_of

_moments_of = lru_cache(maxsize=8)(Moments)  # lines and steps mostly have the same rhythms


class LineModel:
    def __init__(self, shared: SharedLine, members: Sequence[Member], least: Sequence[float]) -> None:
        self.shared, self.members, self.floors = shared, members, np.array(least)
        self.lacking = [place for place, each in zip(shared.places, members, strict=True) if not each.viable]
        self.whole = all(each.whole for each in members)

    @cached_property
    def moments(self) -> Moments:
        return _moments_of(frozenset(rhythm for each in self.members for rhythm in each.rhythms()))

    @cached_property
    def line(self) -> Line:
        """A member that cannot reach its floor is given none; see `short`."""
        line = line_of(
            self.shared.settings, [each.parts for each in self.members], self.floors.copy(), self.moments
        )
        line.floors[shortfall(line.member_amounts(_safest(line)[None])[0], line.floors) > 0] = 0.0
        return line

    @cached_property
    def safest(self) -> IntArray:
        """Each member at its own greatest availability."""
        return _safest(self.line)

    @property
    def short(self) -> list[tuple[int, float, float]]:
        """The members that cannot reach their floors: each one's place, its best, and its floor."""
        best = own_availability(self.line.member_amounts(self.safest[None])[0])
        own = zip(
            self.shared.places, best.tolist(), self.floors.tolist(), self.line.floors.tolist(), strict=True
        )
        return [(place, reach, floor) for place, reach, floor, kept in own if floor != kept]

    def _by_member(self, combination: IntArray) -> list[tuple[Member, list[int]]]:
        own = np.split(combination - self.line.first[:-1], self.line.first_part[1:])
        return [(member, chosen.tolist()) for member, chosen in zip(self.members, own, strict=True)]

    def picks(self, combination: IntArray) -> list[Pick]:
        return [member.pick(chosen) for member, chosen in self._by_member(combination)]

    def keys(self, combination: IntArray) -> tuple[Hashable, ...]:
        return tuple(member.key(chosen) for member, chosen in self._by_member(combination))

    def combination(self, keys: Sequence[Hashable]) -> IntArray | None:
        """None where some member may not be given that."""
        found = [member.chosen(key) for member, key in zip(self.members, keys, strict=True)]
        return (
            None
            if None in found
            else np.array([at for own in found for at in own or ()]) + self.line.first[:-1]
        )


def _safest(line: Line) -> IntArray:
    stopped, slope = line.amounts[:, REPAIRING] + line.amounts[:, OFFLINE], np.ones(len(line.floors))
    for _ in range(3):  # the logarithm of 1 + stopped, by its tangent
        score = line.amounts[:, HIDDEN] + slope[line.member[line.part]] * stopped
        best = least_by_row(line.part, score, len(line.member))[0]
        slope = 1 / (1 + np.add.reduceat(stopped[best], line.first_part))
    return best


@without_collecting()
def models_of(case: Case, lines: Sequence[SharedLine], step: int, only: Narrowing) -> list[LineModel]:
    """Their members are evaluated together."""
    plan, factors, least = case.file.plan, hazard_factors(case, step), floors(case, step)
    wanted: dict[int, Wanted] = {}
    picks: dict[int, list[PolicyPick]] = {}
    for line in lines:
        for place in line.places:
            asset, narrowed = line.member(case.file.assets[place]), only(case.file.assets[place])
            if asset.id in case.applicability.pm_lists and (
                narrowed.routines is not None or narrowed.allows(POLICY, None)
            ):
                wanted[place] = Wanted(asset, factors[place], narrowed.routines)
            else:
                strategies = narrowed.of(case.strategies(asset))
                picks[place] = list(policy_picks(asset, factors[place], strategies, plan.frequencies or ()))
    members: dict[int, Member] = {}
    figures, done = figures_of([pick for own in picks.values() for pick in own]), 0
    for place, own in picks.items():
        members[place], done = PolicyMember(own, figures[done : done + len(own)]), done + len(own)
    as_one, places = plan.objective == "restoration_time" or bool(plan.max_restoration_time), list(wanted)
    for family in families_of(case, list(wanted.values()), in_line=True):
        for row, (at, base) in enumerate(zip(family.places.tolist(), family.sure_choice(), strict=True)):
            members[places[at]] = RoutineMember(family, row, base, as_one=as_one)
    return [
        LineModel(line, [members[place] for place in line.places], [least[place] for place in line.places])
        for line in lines
    ]
