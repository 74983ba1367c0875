"""Each routine at each frequency that it may take, with the asset's other routines as they are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.strategy.kernels.failure_modes.modes import FAILED
from maintopt.strategy.optimise import Optimise
from maintopt.study.catalogue import Catalogue
from maintopt.study.keyed import Keyed
from maintopt.study.routines.choices import Family, families_of
from maintopt.tabular.schema.frequencies import Frequency

_NO_LONG_RUN = "not viable: a hidden failure is never found, or a mode is never renewed"
_SAME = 1e-9


@dataclass(frozen=True, slots=True)
class FrequencyEntry(Keyed):
    """The whole asset's year with one routine at this interval, in running hours; None drops it."""

    KEYS = "asset routine interval current availability downtime spend loss failures note? annual_cost!"

    asset: str
    routine: str
    frequency: Frequency | None = field(repr=False)
    interval: float | None
    current: bool
    note: str  # why no plan could take it
    availability: float | None
    downtime: float | None
    spend: float | None
    loss: float | None
    failures: float | None
    annual_cost: float | None = None  # where the case discounts

    @property
    def cost(self) -> float | None:
        if self.annual_cost is not None:
            return self.annual_cost
        return None if self.spend is None else self.spend + (self.loss or 0.0)

    def score(self, optimise: Optimise) -> float:
        value = self.cost if optimise == "cost" else self.downtime
        return np.inf if value is None else value


@dataclass(frozen=True, slots=True)
class Sweep:
    """One routine of one asset, from its shortest interval."""

    asset: Asset
    routine: Routine
    entries: Sequence[FrequencyEntry]

    @property
    def today(self) -> FrequencyEntry:
        return next(each for each in self.entries if each.current)

    def best(self, optimise: Optimise) -> FrequencyEntry:
        """Today's wins a tie, and then the longer interval."""
        allowed = [each for each in self.entries if not each.note] or [self.today]
        least = min(each.score(optimise) for each in allowed)
        tied = [each for each in allowed if each.score(optimise) <= least * (1 + _SAME)]
        return next((each for each in tied if each.current), tied[-1])

    def saves(self, optimise: Optimise) -> float | None:
        saved = self.today.score(optimise) - self.best(optimise).score(optimise)
        return saved if np.isfinite(saved) else None


def sweeps_of(case: Case, catalogue: Catalogue) -> list[Sweep]:
    """In the register's order, for the routines whose frequency a plan chooses or the case sets anew."""
    units, assets = catalogue.with_routines(), case.file.assets
    found: list[list[Sweep]] = [[] for _ in assets]
    for family in families_of(case, [wanted for _, wanted in units]):
        for row, routine, figures in _swept(family):
            for member in catalogue.units[units[family.places[row]][0]].members:
                entries = [FrequencyEntry(assets[member].id, routine.name, *each) for each in figures]
                found[member].append(Sweep(assets[member], routine, entries))
    return [sweep for own in found for sweep in own]


_Figure = float | None
_Tried = tuple[Frequency | None, _Figure, bool, str, _Figure, _Figure, _Figure, _Figure, _Figure, _Figure]


def _swept(family: Family) -> Iterator[tuple[int, Routine, list[_Tried]]]:
    tables, rows = family.tables, np.arange(len(family.places))
    hours = tables.assets.hours_per_year
    # Where today's list has no long run, the others stand as near to it as has one.
    lasts = ~np.isnan(tables.totals(rows, family.today, any_choice=True).sum(axis=0))
    base = np.where(lasts[:, None], family.today, family.sure_choice())
    for number, intervals in enumerate(tables.choices):
        if len(intervals) < 2:
            continue
        tried: list[list[_Tried]] = [[] for _ in rows]
        covered = [mode for mode, own in enumerate(tables.assets.layout.covered_by) if number in own]
        for choice in range(len(intervals)):
            combinations = base.copy()
            combinations[:, number] = choice
            amounts = tables.amounts_at(rows, combinations)
            unsafe = np.zeros(len(rows), dtype=bool)
            for mode in covered:
                unsafe |= amounts[mode][FAILED] > tables.assets.repairs.max_unavailability[:, mode] * (
                    1 + _SAME
                )
            totals = tables.totals(rows, combinations, any_choice=True)
            full = tables.assets.full_figures(rows, totals)
            costs = (
                tables.assets.figures(rows, totals).cost.tolist() if tables.discounted else [None] * len(rows)
            )
            values = np.array([full.working, full.down * hours, full.spend, full.loss, full.failures])
            for row, (working, down, spend, loss, failures) in enumerate(values.T.tolist()):
                own, basis = family.choices[row][number], family.pm_lists[row].routines[number].basis
                frequency = own.frequencies[choice]
                head = (
                    frequency,
                    frequency and frequency.running_hours(float(hours[row]), basis),
                    choice == own.today,
                )
                if working != working:
                    tried[row].append((*head, _NO_LONG_RUN, None, None, None, None, None, None))
                    continue
                note = (
                    "above max_unavailability"
                    if unsafe[row]
                    else ""
                    if own.allowed[choice]
                    else "outside its bounds or max_change"
                )
                note = note or "the history does not support it" * (not tables.allowed[number][choice, row])
                tried[row].append((*head, note, working, down, spend, loss, failures, costs[row]))
        yield from ((row, family.pm_lists[row].routines[number], own) for row, own in enumerate(tried))
