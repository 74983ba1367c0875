"""Every strategy open to the assets of a case, with identical assets counted once."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from maintopt import phrases, progress
from maintopt.arrays import BoolArray, FloatArray, IntArray, compact, spans
from maintopt.case.register.applicability import Strategy, scopes
from maintopt.case.register.arrays import distinct_objects, indexed_kernels
from maintopt.case.register.file import Case
from maintopt.case.register.intervals import allowed_of, is_on_calendar
from maintopt.case.register.schema import Asset, Policy
from maintopt.errors import InputError, Problem, some_of
from maintopt.strategy.batches import Batches
from maintopt.strategy.curves import Allowed
from maintopt.strategy.near_best import near_best
from maintopt.strategy.optimise import Best, Optimise, best_intervals
from maintopt.study.routines.choices import POLICY, Held, Wanted
from maintopt.study.routines.rows import rows_at
from maintopt.study.rows import StrategyRow, discounted_fields, figure_fields, option_row
from maintopt.tabular.schema.frequencies import Frequency
from maintopt.units import HOURS_PER_YEAR, format_time

Value = TypeVar("Value")

_GRAPH_SPREAD = 32  # settings of its free times that a state graph offers a joint plan
_WORKING_LIFE = 30 * HOURS_PER_YEAR
ENDLESS = (
    "not viable: the asset is renewed so seldom, if ever, that it has no long run. "
    "Give a task both a renewal and a detection above 0, or the repair a higher renewal"
)


class Only(NamedTuple):
    """Narrows an asset's choice. None allows any."""

    policies: frozenset[str] | None = None
    repairs: frozenset[str] | None = None
    interval: Frequency | None = None  # in place of the policies' own, and on their basis
    free: bool = False  # widens it: intervals need not be among the plan's frequencies
    routines: Held = None

    @classmethod
    @lru_cache(maxsize=1024)
    def _by_names(cls, policy: str | None, repair: str | None) -> Only:
        return cls(frozenset([policy]) if policy else None, frozenset([repair]) if repair else None)

    @classmethod
    def named(cls, policy: str | None, repair: str | None, interval: Frequency | None = None) -> Only:
        only = cls._by_names(policy, repair)
        return only if interval is None else only._replace(interval=interval)

    def allows(self, policy: str, repair: str | None) -> bool:
        return (self.policies is None or policy in self.policies) and (
            self.repairs is None or repair is None or repair in self.repairs
        )

    def of(self, strategies: Sequence[Strategy]) -> list[Strategy]:
        kept = [each for each in strategies if self.allows(each.policy.name, each.repair.name)]
        if self.interval is None:
            return kept

        def fixed(policy: Policy) -> Policy:
            return policy.model_copy(update={"interval": self.interval, "basis": policy.own_basis})

        return [replace(each, policy=fixed(each.policy)) for each in kept]


ANY = Only()
Narrowing = Callable[[Asset], Only]


def in_step(values: Sequence[Value] | None, step: int) -> Value | None:
    """A setting that has one value, or one a step."""
    return values[min(step, len(values)) - 1] if values else None


def floors(case: Case, step: int) -> list[float]:
    """Each asset's least availability; 0 for none. A group's target replaces the plan's for its members."""
    covered = {
        name for group in case.file.groups if group.min_availability is not None for name in group.assets
    }
    general = in_step(case.file.plan.min_availability, step) or 0.0
    return [
        asset.min_availability
        if asset.min_availability is not None
        else 0.0
        if asset.id in covered
        else general
        for asset in case.file.assets
    ]


def hazard_factors(case: Case, step: int) -> list[float]:
    given = {row.applies_to: row.factor for row in case.file.intensity if row.step == step}
    if not given:
        return [(1 + asset.ageing) ** (step - 1) for asset in case.file.assets]
    return [
        next(
            (given[scope] for scope in reversed(scopes(asset)) if scope in given),
            (1 + asset.ageing) ** (step - 1),
        )
        for asset in case.file.assets
    ]


@dataclass(slots=True)
class Unit:
    """Assets that are alike in all that a plan looks at, in one step."""

    asset: Asset
    step: int
    hazard_factor: float
    floor: float
    only: Only
    members: list[int] = field(default_factory=list)  # places in the register


class Catalogue:
    """Its *rows* are the modelled strategies of each unit; ready-made and graph ones are *given*."""

    def __init__(
        self,
        case: Case,
        steps: Sequence[int] = (1,),
        only: Narrowing = lambda _: ANY,
        apart: Sequence[Hashable] | None = None,
    ) -> None:
        """`apart` holds, for each asset, whatever else keeps it from counting as identical to another."""
        progress.advance("Listing strategies")
        self.case = case
        self.warnings: list[Problem] = []
        self.units = [unit for step in steps for unit in _units(case, step, only, apart)]
        self.frequencies = case.file.plan.frequencies or ()

        # A fleet has few lists of strategies, so what a list settles is worked out for its first unit only.
        lists: dict[Hashable, int] = {}
        firsts: list[tuple[Unit, list[Strategy]]] = []
        list_of = np.empty(len(self.units), dtype=np.int64)
        for number, unit in enumerate(self.units):
            asset = unit.asset
            own, today = case.strategies(asset), _today(asset) if self.frequencies else None
            list_of[number] = at = lists.setdefault(
                (id(own), unit.only, asset.hours_per_year, today), len(lists)
            )
            if at == len(firsts):
                firsts.append((unit, unit.only.of(own)))
        listed = [(unit, each) for unit, own in firsts for each in own]
        sizes = np.array([len(own) for _, own in firsts], dtype=np.int64)
        entry = spans((np.cumsum(sizes) - sizes)[list_of], sizes[list_of])  # by row, its place in `listed`
        self.distinct_strategies, distinct = distinct_objects([each for _, each in listed])
        self.strategy: IntArray = distinct[entry]  # by row, its place among those
        self.unit: IntArray = np.repeat(np.arange(len(list_of)), sizes[list_of])
        assets = [unit.asset for unit in self.units]
        self.strategies = _taken(self.distinct_strategies, self.strategy)
        self.assets = _taken(assets, self.unit)
        self.floor: FloatArray = compact(np.array([unit.floor for unit in self.units])[self.unit])
        self.factor: FloatArray = compact(np.array([unit.hazard_factor for unit in self.units])[self.unit])
        kernels = list(
            indexed_kernels(assets, self.unit, self.distinct_strategies, self.strategy, self.factor)
        )
        self.batches = Batches(
            [kernel for _, kernel in kernels], [rows for rows, _ in kernels], case.file.plan.continuous_rate
        )
        usual = [() if unit.only.free else self.frequencies for unit, _ in listed]
        allowed = allowed_of([unit.asset for unit, _ in listed], [each for _, each in listed], usual)
        low, high, step = (compact(column[entry]) for column in (allowed.low, allowed.high, allowed.step))
        self.allowed = Allowed(low, high, step, None if allowed.listed is None else allowed.listed[entry])

    def given(self, optimise: Optimise, *, spread: bool = False) -> list[tuple[int, StrategyRow]]:
        """Ready-made and graph strategies with their units. `spread` adds a graph's other intervals."""
        found = []
        for number, unit in enumerate(self.units if self.case.options or self.case.graphs else ()):
            rows = [option_row(unit.asset, option) for option in self.case.options.get(unit.asset.id, ())]
            rows += self._graph_rows(unit, optimise, spread) if unit.asset.model else ()
            if rate := self.batches.rate:  # at their long-run cost, of which the case warns
                rows = [replace(row, **discounted_fields(row.cost, rate)) for row in rows]
            found += [(number, row) for row in rows if unit.only.allows(row.policy, row.repair)]
        return found

    def with_routines(self) -> list[tuple[int, Wanted]]:
        """The units that have modes or routines. A plan chooses their frequencies itself."""
        return [
            (number, Wanted(unit.asset, unit.hazard_factor, unit.only.routines))
            for number, unit in enumerate(self.units)
            if unit.asset.id in self.case.applicability.pm_lists
            if unit.only.routines is not None or unit.only.allows(POLICY, None)
        ]

    def routines_today(self) -> list[tuple[int, StrategyRow]]:
        """Those units as they are maintained today."""
        units = self.with_routines()
        rows = rows_at(self.case, [each._replace(held=each.held or "today") for _, each in units])
        return [(number, row) for (number, _), row in zip(units, rows, strict=True)]

    def _graph_rows(self, unit: Unit, optimise: Optimise, spread: bool) -> list[StrategyRow]:
        from maintopt.study.model.assets import graph_options

        asset = unit.asset
        options = graph_options(
            self.case.graphs[asset.model or ""],
            hours_per_year=asset.hours_per_year,
            downtime_cost=asset.downtime_cost,
            failure_cost=asset.failure_cost,
            hazard_factor=unit.hazard_factor,
            optimise=optimise,
            spread=_GRAPH_SPREAD if spread else 0,
        )
        if options.note:
            self.warnings.append(Problem(f"{asset.model}: {options.note}"))
        pairs = zip(options.rows, options.spread, strict=True)
        rows = [row for best, more in pairs for row in (more if spread and more else [best])]
        return [row.for_asset(asset) for row in rows]

    def rows_at(
        self, rows: IntArray, intervals: FloatArray, notes: Sequence[str] | None = None
    ) -> list[StrategyRow]:
        """Rows evaluated in full at these intervals. NaN gives a row without figures."""
        known = ~np.isnan(intervals)
        found = figure_fields(self.batches.evaluate(rows[known], intervals[known]))
        if rate := self.batches.rate:
            costs = self.batches.annual_cost(rows[known], intervals[known]).tolist()
            found = (own | discounted_fields(cost, rate) for own, cost in zip(found, costs, strict=True))
        labels = [each.label for each in self.distinct_strategies]
        bounded = (self.allowed.low[rows] > 0) | (self.allowed.high[rows] < np.inf)
        free = np.array([each.is_free for each in self.distinct_strategies], dtype=bool)[self.strategy[rows]]
        remarkable = free & (bounded | (intervals > _WORKING_LIFE))
        telling = (free & bounded) | bool(self.frequencies)  # the interval may say whose basis it has
        columns = rows, intervals, known, self.strategy[rows], self.factor[rows], remarkable, telling
        bases: dict[Hashable, bool] = {}
        result = []
        for at, (row, interval, has_figures, number, factor, remark, tells) in enumerate(
            zip(*(column.tolist() for column in columns), strict=True)
        ):
            strategy, asset, note = self.strategies[row], self.assets[row], notes[at] if notes else ""
            own: dict[str, Any] = next(found) if has_figures else {"viable": False}
            if has_figures and own["availability"] is None:
                own, note = {"viable": False}, ENDLESS
            elif interval < math.inf:
                key = None if tells or asset.current_interval else (number, asset.hours_per_year)
                if key is None or key not in bases:
                    bases[key] = is_on_calendar(strategy.policy, asset, self.frequencies, interval)
                own["interval"], own["on_calendar"] = interval, bases[key]
                if not note and (remark or bases[key]):
                    note = self._remark(row, interval, bases[key])
            elif has_figures and strategy.cycle:
                note = "never: no interval beats doing no PM"
            own["policy"], own["structure"], own["repair"] = labels[number]
            result.append(StrategyRow(asset=asset, hazard_factor=factor, modelled=strategy, note=note, **own))
        return result

    def _remark(self, row: int, interval: float, on_calendar: bool) -> str:
        is_free, hours, allowed = self.strategies[row].is_free, self.assets[row].hours_per_year, self.allowed
        told = []
        if on_calendar and hours != HOURS_PER_YEAR:
            told.append(f"{phrases.time(interval * HOURS_PER_YEAR / hours)} of calendar time")
        for name, bound in (("min_interval", allowed.low[row]), ("max_interval", allowed.high[row])):
            reach = max(allowed.step[row] * (1 - 1e-6), 1e-12 * bound)
            if is_free and 0 < bound < np.inf and abs(interval - bound) <= reach:
                return ", ".join([*told, f"held by {name}, {format_time(bound)}"])
        endless = is_free and interval > _WORKING_LIFE
        told += [f"{interval / HOURS_PER_YEAR:.3g} years of running: check that it is kept so long"] * endless
        return ", ".join(told)

    def best(self, optimise: Optimise) -> Best:
        return best_intervals(self.batches, self.allowed, optimise, self.floor)

    def best_rows(self, best: Best, optimise: Optimise, *, ranges: bool = False) -> list[StrategyRow]:
        """Every row at its best interval, or with the reason why it has none."""
        rows = self.rows_at(np.arange(len(self.strategies)), best.interval, self.notes(best, optimise))
        if not ranges:
            return rows
        ends = zip(*(end.tolist() for end in near_best(best, optimise)), strict=True)
        return [
            row if np.isnan(near[0]) or stopped else StrategyRow(**{**vars(row), "near_best": near})
            for row, near, stopped in zip(rows, ends, best.at_floor, strict=True)
        ]

    def notes(self, best: Best, optimise: Optimise) -> list[str]:
        notes = self.reasons(best.point < 0)
        for row in np.flatnonzero(best.runs_off):
            notes[row] = no_best_interval(int(best.runs_off[row]), optimise, self.floor[row] > 0)
        for row in np.flatnonzero(best.at_floor):
            notes[row] = "stopped by min_availability: without it there is no best interval"
        return notes

    def reasons(self, without_figures: BoolArray) -> list[str]:
        """By row: why it is not viable, for the rows asked about."""
        reasons = self.batches.each(lambda batch: batch.why_not_viable(), object)
        pairs = zip(reasons, without_figures.tolist(), strict=True)
        return [(f"not viable: {why}" if why else ENDLESS) if asked else "" for why, asked in pairs]

    def ids(self, units: Iterable[int]) -> str:
        members = sorted({member for unit in units for member in self.units[unit].members})
        return some_of(self.case.file.assets[member].id for member in members)

    def require_strategies(
        self, bare: BoolArray, given: Sequence[tuple[int, StrategyRow]], others: Sequence[Problem] = ()
    ) -> None:
        """Refuse the units that have nothing to choose from, along with any other problems."""
        problems, notes = list(others), defaultdict(list)
        for unit, note in zip(self.unit.tolist(), self.reasons(bare[self.unit]), strict=True):
            notes[unit].append(note.removeprefix("not viable: "))
        for unit, row in given:
            notes[unit].append(row.note.rstrip("."))
        for unit in np.flatnonzero(bare).tolist():
            asset, why = self.units[unit].asset, "; ".join(dict.fromkeys(notes[unit]))
            pins = [name for name in ("pinned_policy", "pinned_repair") if getattr(asset, name)]
            message = f"No viable strategy is open to {self.ids([unit])}{why and ': '}{why}."
            advice = f" Check its {' and '.join(pins)}." if pins else ""
            problems.append(Problem(message + advice, asset.place(pins[0] if pins else "id")))
        if problems:
            raise InputError(problems)

    def by_asset(
        self, modelled: Sequence[StrategyRow], given: Sequence[tuple[int, StrategyRow]]
    ) -> list[list[StrategyRow]]:
        """For each asset of the register, its rows in the first step."""
        of_unit: list[list[StrategyRow]] = [[] for _ in self.units]
        for number, row in (*zip(self.unit.tolist(), modelled, strict=True), *given):
            of_unit[number].append(row)
        assets = self.case.file.assets
        result: list[list[StrategyRow]] = [[] for _ in assets]
        for unit, rows in zip(self.units, of_unit, strict=True):
            for member in unit.members if unit.step == self.units[0].step else ():
                result[member] = [row.for_asset(assets[member]) for row in rows]
        return result


def no_best_interval(direction: int, goal: str, has_floor: bool) -> str:
    """`direction` is +1 where longer is always better, and -1 where shorter is."""
    if direction < 0:
        remedy = {"availability": "or give the task a duration", "cost": "or give the task a cost"}
        also = remedy.get(
            goal, "or give the task a duration and a cost that min_availability or a budget can limit"
        )
        return f"no best interval: shorter is always better. Set the policy's min_interval, {also}"
    also = "" if goal == "availability" else ", or the asset's downtime_cost" if goal == "cost" else ""
    floor = "" if has_floor or goal == "availability" else " or min_availability"
    return f"no best interval: longer is always better. Set the policy's max_interval{floor}{also}"


def _taken(items: Sequence[Value], index: IntArray) -> list[Value]:
    return np.fromiter(items, object, len(items))[index].tolist()


def _today(asset: Asset) -> Hashable:
    return asset.current_policy, asset.current_interval


def _units(case: Case, step: int, only: Narrowing, apart: Sequence[Hashable] | None) -> list[Unit]:
    units: dict[Hashable, Unit] = {}
    assets, factors, least = case.file.assets, hazard_factors(case, step), floors(case, step)
    ids, listed = [asset.id for asset in assets], case.file.plan.frequencies
    # By id, so that the order of the register's rows cannot settle a tie between plans.
    for number in sorted(range(len(ids)), key=ids.__getitem__):
        asset, name = assets[number], ids[number]
        narrowing = only(asset)
        key = (
            asset.likeness(),
            id(case.strategies(asset)),
            case.applicability.pm_lists.get(name),
            name if name in case.options else None,
            factors[number],
            least[number],
            narrowing,
            listed and _today(asset),
            apart and apart[number],
        )
        unit = Unit(asset, step, factors[number], least[number], narrowing)
        units.setdefault(key, unit).members.append(number)
    return list(units.values())
