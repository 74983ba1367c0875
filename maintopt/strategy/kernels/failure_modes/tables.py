"""Each mode's amounts for every choice of its own routines' intervals: the factors of an asset's figures."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import make_law
from maintopt.strategy.batches import in_parallel
from maintopt.strategy.kernels.failure_modes.assets import (
    HIDDEN,
    LABOUR,
    SPEND,
    STOPPED,
    TIMING,
    Assets,
    hidden_term,
)
from maintopt.strategy.kernels.failure_modes.elimination import Factor
from maintopt.strategy.kernels.failure_modes.expected import expected_rates
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.strategy.kernels.failure_modes.modes import AMOUNTS, FAILED, Modes
from maintopt.strategy.kernels.failure_modes.suppression import discounted_visits, table_of_shares

MOST_ENTRIES = 7000  # for one mode: four routines of eight frequencies each
_ENTRIES_AT_ONCE, _FEWEST_AT_ONCE = 130_000, 100


@dataclass(eq=False)
class Tables:
    """Assets whose routines have the same choices. A *combination* holds a choice for each routine."""

    assets: Assets
    choices: tuple[tuple[float, ...], ...]  # by routine: intervals, rising; an infinite one drops it
    allowed: list[BoolArray]  # by routine: choices x rows
    limited: bool = True  # by each mode's greatest unavailability
    # By mode: amounts x the choices of each of its routines x rows. None where that is too many.
    amounts: list[FloatArray | None] = field(default_factory=list)
    _known: dict[tuple[int, int, bytes], FloatArray] = field(default_factory=dict)
    discounted: Tables | None = None  # the same from new, where the case has a discount rate

    def shape(self, mode: int) -> tuple[int, ...]:
        return tuple(len(self.choices[routine]) for routine in self.assets.layout.covered_by[mode])

    @property
    def whole(self) -> bool:
        return all(table is not None for table in self.amounts)

    def intervals(self, combinations: IntArray) -> FloatArray:
        intervals = np.empty(combinations.shape)
        for routine, own in enumerate(self.choices):
            intervals[:, routine] = np.array(own)[combinations[:, routine]]
        return intervals

    def amounts_at(self, rows: IntArray, combinations: IntArray) -> list[FloatArray]:
        """By mode: amounts x rows."""
        found = []
        for mode, table in enumerate(self.amounts):
            own = combinations[:, list(self.assets.layout.covered_by[mode])]
            found.append(self._on_demand(mode, rows, own) if table is None else table[:, *own.T, rows])
        return found

    def _on_demand(self, mode: int, rows: IntArray, own: IntArray) -> FloatArray:
        layout, own = self.assets.layout, own.astype(np.int64)
        keys = [(mode, row, picks.tobytes()) for row, picks in zip(rows.tolist(), own, strict=True)]
        wanted: dict[int, dict[bytes, list[float]]] = defaultdict(dict)
        for key, picks in zip(keys, own.tolist(), strict=True):
            if key not in self._known:
                routines = zip(layout.covered_by[mode], picks, strict=True)
                wanted[key[1]][key[2]] = [self.choices[routine][pick] for routine, pick in routines]
        for row, new in wanted.items():
            one = np.array([row])
            found = expected_rates(
                self.assets.paced(mode)[one], [layout.visits(mode, each) for each in new.values()]
            )
            for name, amounts in zip(new, self.assets.per_hour(found, one)[..., 0].T, strict=True):
                self._known[mode, row, name] = amounts
        return np.array([self._known[key] for key in keys]).reshape(-1, len(AMOUNTS)).T

    def totals(self, rows: IntArray, combinations: IntArray, *, any_choice: bool = False) -> FloatArray:
        """NaN for a combination that has no long run or, without `any_choice`, is not allowed."""
        amounts = self.amounts_at(rows, combinations)
        totals = self.assets.totals(rows, self.intervals(combinations), amounts)
        if self.discounted:
            change = self.discounted.totals(rows, combinations, any_choice=True) - totals
            totals[TIMING] = (self.assets.prices(rows) * change).sum(axis=0)
        if not any_choice:
            for mode, own in enumerate(amounts):
                totals[:, self.barred(mode, own, rows)] = np.nan
            for routine, allowed in enumerate(self.allowed):
                totals[:, ~allowed[combinations[:, routine], rows]] = np.nan
        return totals

    def barred(self, mode: int, amounts: FloatArray, rows: IntArray) -> BoolArray:
        most = self.assets.repairs.max_unavailability[rows, mode] if self.limited else np.inf
        return ~(amounts[FAILED] <= most * (1 + 1e-9))

    def kernel(self, rows: IntArray, combinations: IntArray) -> FailureModes:
        known = tuple(self.amounts_at(rows, combinations))
        return FailureModes(self.assets[rows], self.intervals(combinations), known)

    def least_failed(self, mode: int, row: int) -> float:
        """The least share of time for which a mode can be failed unseen; 0 without a table."""
        if (table := self.amounts[mode]) is None:
            return 0.0
        allowed = np.ix_(*(self.allowed[routine][:, row] for routine in self.assets.layout.covered_by[mode]))
        return float(np.nan_to_num(table[FAILED, ..., row][allowed], nan=1.0).min())

    def factors(self, rows: IntArray, weights: FloatArray) -> tuple[list[Factor], BoolArray]:
        """The weighted sum of the totals, by routine and by mode, and the rows for which it is a lower bound.

        `weights` is totals x rows. A mode without a table counts as nothing.
        """
        if not self.discounted:
            return self._factors(rows, weights)
        moved = weights[TIMING] * self.assets.prices(rows)
        (plain, below), later = self._factors(rows, weights - moved), self.discounted._factors(rows, moved)[0]
        return [
            Factor(one.scope, one.values + other.values) for one, other in zip(plain, later, strict=True)
        ], below

    def _factors(self, rows: IntArray, weights: FloatArray) -> tuple[list[Factor], BoolArray]:
        assets, factors, below = self.assets, [], np.ones(len(rows), dtype=bool)
        work = zip((STOPPED, SPEND, LABOUR), vars(assets.work).values(), strict=True)
        each_time = (
            sum(weights[total, :, None] * amount[rows] for total, amount in work) / assets.pace[rows, None]
        )
        saved = []
        for routine, (own, allowed) in enumerate(zip(self.choices, self.allowed, strict=True)):
            values = each_time[:, routine] / np.array(own)[:, None]
            if assets.rate is not None:
                values = each_time[:, routine] * self._visits(rows, (routine,))
            factors.append(Factor((routine,), np.where(allowed[:, rows], values, np.inf)))
            if larger := assets.layout.replaced_by[routine]:
                scope = (routine, *larger)
                shares = table_of_shares(tuple(self.choices[each] for each in scope))
                less = np.einsum("c...,cr->c...r", shares - 1, values)
                if assets.rate is not None:
                    less = each_time[:, routine] * self._visits(rows, scope)
                    less -= np.expand_dims(values, tuple(range(1, len(scope))))
                saved.append(Factor(tuple(sorted(scope)), less.transpose(*np.argsort(scope), len(scope))))
        factors += saved
        for mode, table in enumerate(self.amounts):
            worth = np.einsum("tr,tar->ar", weights, assets.effects(mode, rows))
            if table is None:
                below &= (worth >= 0).all(axis=0)
                continue
            own_table = table[..., rows]
            values = np.einsum("a...r,ar->...r", own_table, worth)
            if assets.stops_unseen(mode):
                values += weights[HIDDEN] * hidden_term(own_table[FAILED])
            values[self.barred(mode, own_table, rows)] = np.inf
            factors.append(Factor(assets.layout.covered_by[mode], values))
        return factors, below

    def _visits(self, rows: IntArray, scope: tuple[int, ...]) -> FloatArray:
        """Discounted, of the first of these routines, with an axis for the choices of each."""
        assert self.assets.rate is not None
        rate, choices = (self.assets.rate * self.assets.pace)[rows], [self.choices[each] for each in scope]
        visits = [discounted_visits(own, larger, rate) for own, *larger in itertools.product(*choices)]
        return np.reshape(visits, (*map(len, choices), len(rows)))

    @cached_property
    def ceilings(self) -> FloatArray:
        """Totals x rows that no combination passes."""
        rows = np.arange(len(self.assets))
        shortest = np.tile([own[0] for own in self.choices], (len(rows), 1))
        layout = self.assets.layout._replace(replaced_by=((),) * len(self.choices))
        assets = replace(self.assets, layout=layout)
        tables = [table.reshape(len(AMOUNTS), -1, len(rows)) for table in self.amounts if table is not None]
        if not self.whole:
            return np.full_like(assets.totals(rows, shortest, []), np.inf)
        return assets.totals(rows, shortest, [np.fmax.reduce(table, axis=1) for table in tables])


def fill(families: Sequence[Tables]) -> None:
    """Work out the tables. Modes that meet the same visits are solved together, whatever their assets."""
    alike: dict[Hashable, list[tuple[Tables, int]]] = defaultdict(list)
    for tables in families:
        layout, tables.amounts = tables.assets.layout, [None] * len(tables.assets.modes)
        for mode, own in enumerate(tables.assets.modes):
            if math.prod(tables.shape(mode)) <= MOST_ENTRIES:
                each = (
                    (tables.choices[at], layout.renews[at], layout.effectiveness[at])
                    for at in layout.covered_by[mode]
                )
                alike[own.life.name, own.hidden, *each].append((tables, mode))
    for done, members in enumerate(alike.values()):
        (first, number), modes = members[0], _joined([tables.assets.paced(mode) for tables, mode in members])
        layout = first.assets.layout
        choices = itertools.product(*(first.choices[routine] for routine in layout.covered_by[number]))
        patterns = [layout.visits(number, intervals) for intervals in choices]
        amounts, order = np.empty((len(AMOUNTS), len(patterns), len(modes))), np.argsort(modes.life.scale)
        # Like rows need like lattices. Fixed lots, so that results do not depend on the number of workers.
        lots = np.array_split(
            order, math.ceil(len(modes) / max(_ENTRIES_AT_ONCE // len(patterns), _FEWEST_AT_ONCE))
        )
        calls = (partial(expected_rates, modes[lot], patterns) for lot in lots)
        for at, found in enumerate(in_parallel(calls) if len(lots) > 1 else (call() for call in calls)):
            progress.advance("Evaluating failure modes", (done + (at + 1) / len(lots)) / len(alike))
            amounts[..., lots[at]] = found
        ends = np.cumsum([len(tables.assets) for tables, _ in members])
        for (tables, mode), own_amounts in zip(members, np.split(amounts, ends[:-1], axis=2), strict=True):
            tables.amounts[mode] = tables.assets.per_hour(own_amounts).reshape(
                len(AMOUNTS), *tables.shape(mode), -1
            )


def _joined(parts: Sequence[Modes]) -> Modes:
    columns = np.hstack(
        [
            [each.life.shape, each.life.scale, each.hazard_factor, each.pf_interval, each.repair_renewal]
            for each in parts
        ]
    )
    shape, scale, factor, window, renewal = columns
    draws = np.concatenate([np.full(len(each), None) if each.draws is None else each.draws for each in parts])
    rates = [each.rate for each in parts if each.rate is not None]
    life, rate = make_law(parts[0].life.name, shape, scale), np.concatenate(rates) if rates else None
    return Modes(life, factor, window, renewal, parts[0].hidden, draws, rate)
