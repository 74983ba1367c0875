"""What each member of a line may be given: a policy with its interval, or its routines' frequencies."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from maintopt.arrays import BoolArray, IntArray
from maintopt.case.register.applicability import Strategy
from maintopt.case.register.intervals import allowed_of, is_on_calendar
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError
from maintopt.fleet.line.problem import RESTORATION
from maintopt.strategy.figures import FullFigures
from maintopt.strategy.kernels.failure_modes.search import Search, Weights
from maintopt.study.lines.picks import (
    Part,
    PolicyPick,
    RoutinePick,
    policy_part,
    routine_amounts,
    routine_jobs,
    routine_rhythms,
)
from maintopt.study.routines.choices import USUAL, Family
from maintopt.study.rows import StrategyRow
from maintopt.tabular.schema.frequencies import Frequency

_MOST_CANDIDATES = 25_000  # of one part: four routines of twelve frequencies each
_WEEKS = tuple(Frequency(168.0 * weeks, 168.0) for weeks in (1, 2, 4, 8, 12, 24, 48, 96, 144, 240))
_ROUNDING = 1e-9


def on_fixed_rhythm(strategy: Strategy) -> Strategy:
    return replace(strategy, policy=strategy.policy.model_copy(update={"rhythm": "fixed"}))


def policy_picks(
    asset: Asset, factor: float, strategies: Sequence[Strategy], frequencies: Sequence[Frequency]
) -> Iterator[PolicyPick]:
    """A free interval is one of the plan's frequencies or, without any, a usual one."""
    allowed = allowed_of([asset] * len(strategies), strategies, [frequencies] * len(strategies))
    for at, strategy in enumerate(strategies):
        policy, (low, high, step) = (
            strategy.policy,
            (float(each[at]) for each in (allowed.low, allowed.high, allowed.step)),
        )
        intervals = {math.inf: False} if high == math.inf or not strategy.cycle else {}
        if strategy.is_free and not frequencies:
            intervals |= _usual(asset, strategy, low, high, step)
        elif strategy.cycle and low < math.inf:
            listed = (
                allowed.listed[at] if strategy.is_free and allowed.listed is not None else np.array([low])
            )
            for each in listed[~np.isnan(listed)].tolist():
                intervals[each] = is_on_calendar(policy, asset, frequencies, each)
        fixed = on_fixed_rhythm(strategy)
        yield from (PolicyPick(asset, factor, fixed, *each) for each in intervals.items())


def _usual(asset: Asset, strategy: Strategy, low: float, high: float, step: float) -> dict[float, bool]:
    """With whether each is calendar time. Where months are no multiples of the policy's step, weeks are."""
    policy = strategy.policy

    def fitting(frequencies: Sequence[Frequency]) -> dict[float, bool]:
        hours = (each.running_hours(asset.hours_per_year, policy.own_basis) for each in frequencies)
        return {
            each: policy.own_basis != "running"
            for each in hours
            if low * (1 - _ROUNDING) <= each <= high * (1 + _ROUNDING)
            and math.isclose(steps := each / (step or each), round(steps), rel_tol=_ROUNDING)
        }

    found = max(fitting(USUAL), fitting(_WEEKS) if step else {}, key=len)
    if step and len(found) < 3:
        first = step * max(math.ceil(low / step - _ROUNDING), 1)
        own = [first * 2.0**doublings for doublings in range(12) if first * 2.0**doublings <= high]
        found = {each: is_on_calendar(policy, asset, (), each) for each in own} | found
    bound = high if high < math.inf else low
    return found or {bound: is_on_calendar(policy, asset, (), bound)}


class PolicyMember:
    whole = True  # nothing that it may be given is left out

    def __init__(self, picks: Sequence[PolicyPick], figures: FullFigures) -> None:
        viable = np.flatnonzero(figures.working > 0)
        self.picks = [picks[at] for at in viable.tolist()]
        self.parts = [policy_part(self.picks, figures[viable])] if self.picks else []
        self.viable = bool(self.picks)

    def rhythms(self) -> Iterator[tuple[float, int]]:
        return (beat[:2] for pick in self.picks for beat in pick.beats)

    def pick(self, chosen: Sequence[int]) -> PolicyPick:
        return self.picks[chosen[0]]

    def key(self, chosen: Sequence[int]) -> Hashable:
        """The same in every step."""
        pick = self.pick(chosen)
        return pick.strategy.label, pick.interval

    def key_of(self, row: StrategyRow) -> Hashable:
        return row.label, row.interval or math.inf

    def chosen(self, key: Hashable) -> list[int] | None:
        return next(([at] for at in range(len(self.picks)) if self.key([at]) == key), None)


class RoutineMember:
    def __init__(self, family: Family, row: int, base: IntArray, *, as_one: bool) -> None:
        """`base` is allowed. `as_one` makes one part, as restoration time is no sum over parts."""
        self.family, self.row, self.base, self.whole = family, row, base, True
        layout = family.tables.assets.layout
        links = [*layout.covered_by, *((at, *larger) for at, larger in enumerate(layout.replaced_by))]
        sizes = [int(allowed[:, row].sum()) for allowed in family.tables.allowed]
        self.routines = [list(range(len(base)))] if as_one else _connected(links, sizes)
        self.tried = [self._combinations(own, as_one) for own in self.routines]
        self.viable, self.as_one = all(map(len, self.tried)), as_one

    @cached_property
    def parts(self) -> list[Part]:
        """Made when asked for: a line in which any member is not viable needs none."""
        if not self.viable:
            return []
        family, row, parts = self.family, self.row, []
        every = np.vstack([self.base, *self.tried])
        first, *amounts = np.split(
            routine_amounts(family, np.full(len(every), row), every),
            np.cumsum([1, *map(len, self.tried[:-1])]),
        )
        for number, (own, tried, routines) in enumerate(zip(amounts, self.tried, self.routines, strict=True)):
            own = own - first * bool(number)
            own[:, RESTORATION] *= self.as_one
            parts.append(Part(own, routine_jobs(family, row, tried, routines)))
        return parts

    def _combinations(self, routines: Sequence[int], as_one: bool) -> IntArray:
        """Those that are allowed, with every other routine as in `base`."""
        tables = self.family.tables
        choices = [np.flatnonzero(tables.allowed[at][:, self.row]).tolist() for at in routines]
        modes = [mode for mode, own in enumerate(tables.assets.layout.covered_by) if {*own} <= {*routines}]
        most = _MOST_CANDIDATES if all(tables.amounts[mode] is not None for mode in modes) else 250
        if math.prod(map(len, choices)) > most:
            if as_one:
                raise InputError(
                    "This asset's routines have too many combinations to plan its restoration time "
                    "within a line with shared stops. List fewer plan.frequencies, or set some intervals.",
                    self.family.wanted[self.row].asset.place("id"),
                )
            self._narrow(routines, choices, most)
        tried = np.tile(self.base, (math.prod(map(len, choices)), 1))
        tried[:, routines] = _product(tuple(map(tuple, choices)))
        rows = np.full(len(tried), self.row)
        amounts = tables.amounts_at(rows, tried)
        barred: BoolArray = np.zeros(len(tried), dtype=bool)
        for mode in modes:
            barred |= tables.barred(mode, amounts[mode], rows) | np.isnan(amounts[mode]).any(axis=0)
        return tried[~barred]

    def _narrow(self, routines: Sequence[int], choices: list[list[int]], most: int) -> None:
        """Keep those nearest to what would be cheapest for the asset alone, and the base."""
        family, rows = self.family, len(self.family.places)
        weights = Weights.of(rows, down=1.0, spend=1.0, loss=1.0)
        search = Search(family.tables, weights, np.ones(rows), family.today)
        centre, self.whole = search.descend(np.array([self.row]), self.base[None])[0], False
        for at, own in zip(routines, choices, strict=True):
            own.sort(key=lambda choice, at=at: (choice != self.base[at], abs(choice - centre[at])))  # type: ignore[misc]
        while math.prod(map(len, choices)) > most:
            max(choices, key=len).pop()

    def rhythms(self) -> Iterator[tuple[float, int]]:
        return routine_rhythms(self.family, self.row)

    def pick(self, chosen: Sequence[int]) -> RoutinePick:
        combination = self.base.copy()
        for routines, tried, at in zip(self.routines, self.tried, chosen, strict=True):
            combination[routines] = tried[at, routines]
        return RoutinePick(self.family, self.row, combination)

    def key(self, chosen: Sequence[int]) -> Hashable:
        return self.family.plan(self.row, self.pick(chosen).combination.tolist()).frequencies

    def key_of(self, row: StrategyRow) -> Hashable:
        return row.modelled.frequencies if isinstance(row.modelled, RoutinePlan) else None

    def chosen(self, key: Hashable) -> list[int] | None:
        assert isinstance(key, tuple)
        pairs = zip(self.family.choices[self.row], key, strict=True)
        wanted = np.array(
            [own.frequencies.index(each) if each in own.frequencies else -1 for own, each in pairs]
        )
        found = [
            np.flatnonzero((tried[:, own] == wanted[own]).all(axis=1))
            for own, tried in zip(self.routines, self.tried, strict=True)
        ]
        return [int(each[0]) for each in found] if all(map(len, found)) else None


@lru_cache(maxsize=32)
def _product(choices: tuple[tuple[int, ...], ...]) -> IntArray:
    found = list(itertools.product(*choices))
    return np.array(found, dtype=np.int64).reshape(len(found), len(choices))


def _connected(links: Sequence[Sequence[int]], sizes: Sequence[int]) -> list[list[int]]:
    """The sets of routines that act on each other. Those that have no choice all join the first."""
    groups: list[set[int]] = []
    for link in map(set, links):
        groups = [own for own in groups if not own & link] + [
            link.union(*(own for own in groups if own & link))
        ]
    free = sorted(sorted(own) for own in groups if any(sizes[at] > 1 for at in own)) or [[]]
    free[0] += sorted(set(range(len(sizes))).difference(*free))
    return free


Member = PolicyMember | RoutineMember
