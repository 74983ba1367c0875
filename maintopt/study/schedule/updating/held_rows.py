"""A plan's rows as a calendar stores them, and such a record evaluated again under today's figures."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from maintopt.case.register.file import Case
from maintopt.study.catalogue import Catalogue, Only
from maintopt.study.group_rating import GroupRating
from maintopt.study.lines.rows import in_lines
from maintopt.study.routines.choices import Wanted, families_of
from maintopt.study.routines.outcomes import RoutineOutcome, every
from maintopt.study.routines.rows import rows_at, rows_of
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.updating.earlier import Chosen, Every
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.frequencies import Frequency, RunningHours, frequency
from maintopt.units import HOURS_PER_YEAR

Frequencies = tuple[Frequency | None, ...]
_NOTHING = Only(policies=frozenset())


def chosen_in(row: StrategyRow) -> Chosen:
    """Without its assets."""
    if row.routines or row.modes:
        lines = (
            Every(each.name, _spelt(each.frequency), _spelt(each.routine.today)) for each in row.routines
        )
        return Chosen(routines=tuple(sorted(lines, key=lambda each: each.name)))
    hours = row.interval and row.interval * (HOURS_PER_YEAR / row.asset.hours_per_year) ** row.on_calendar
    return Chosen({}, row.policy, row.repair, row.structure, hours, row.on_calendar)


def _spelt(time: Frequency | None) -> str:
    return "" if time is None else f"{float(time)!r} h" if isinstance(time, RunningHours) else time.text


def _read(text: str) -> Frequency | None:
    return frequency(text, Style(".")) if text else None


def _same(one: Frequency | None, other: Frequency | None) -> bool:
    if one is None or other is None:
        return one is other
    return one.calendar == other.calendar and math.isclose(one, other, rel_tol=1e-9)


def held_frequencies(fresh: StrategyRow, earlier: Chosen) -> Frequencies | None:
    """None where the PM list has since been given a frequency that is neither the old nor the plan's."""
    lines, found = {each.name: each for each in earlier.routines}, []
    for each in fresh.routines:
        routine, line = each.routine, lines.get(each.name)
        if line is None:
            return None
        planned, before = _read(line.planned), _read(line.today)
        by_use = isinstance(routine.today, RunningHours)
        if routine.action == "keep" or routine.interval != "optimal":
            found.append(each.frequency)
        elif _same(routine.today, planned) or (by_use and _same(planned, before)):
            found.append(routine.today)
        elif _same(routine.today, before) or by_use:
            found.append(each.frequency if _same(each.frequency, planned) else planned)
        else:
            return None
    return tuple(found)


def routine_rows(case: Case, wanted: Sequence[tuple[StrategyRow, Frequencies]]) -> list[StrategyRow]:
    """Each with the evidence for its frequencies, unless one is no longer among the plan's choices."""
    assets = {asset.id: asset for asset in case.file.assets}
    free = [Wanted(assets[row.asset.id], row.hazard_factor) for row, _ in wanted]
    found: dict[int, StrategyRow] = {}
    for family in families_of(case, free) if free else ():
        picks = {
            at: [
                next((n for n, each in enumerate(own.frequencies) if _same(each, held)), -1)
                for own, held in zip(family.choices[at], wanted[place][1], strict=True)
            ]
            for at, place in enumerate(family.places.tolist())
        }
        if rows := [at for at, pick in picks.items() if -1 not in pick]:
            own = rows_of(case, family, np.array(rows), np.array([picks[at] for at in rows]))
            found |= zip(family.places[rows].tolist(), own, strict=True)
    if rest := [place for place in range(len(wanted)) if place not in found]:
        others = rows_at(case, [free[place]._replace(held=wanted[place][1]) for place in rest])
        found |= zip(rest, others, strict=True)
    return [found[place] for place in range(len(wanted))]


def has_strategy(fresh: StrategyRow, earlier: Chosen) -> bool:
    now = chosen_in(fresh)
    is_set = fresh.strategy is not None and not fresh.strategy.is_free
    return fresh.label == (earlier.policy, earlier.structure, earlier.repair) and (
        is_set or math.isclose(now.interval or 0, earlier.interval or 0, rel_tol=1e-9)
    )


def policy_rows(case: Case, wanted: Mapping[str, Chosen]) -> dict[str, StrategyRow]:
    """By asset, where it still has that strategy."""
    if not wanted:
        return {}
    named = {name: Only.named(each.policy, each.repair) for name, each in wanted.items()}
    catalogue = Catalogue(case, (1,), lambda asset: named.get(asset.id, _NOTHING))
    catalogue.batches = GroupRating(case).batches(catalogue.batches, catalogue.assets)
    pairs = zip(catalogue.unit.tolist(), catalogue.strategies, strict=True)
    modelled = {(unit, strategy.label): row for row, (unit, strategy) in enumerate(pairs)}
    given = catalogue.given("availability", spread=True)
    found, picks, allowed = {}, [], catalogue.allowed
    for number, unit in enumerate(catalogue.units):
        for asset in (case.file.assets[member] for member in unit.members):
            if not (own := wanted.get(asset.id)):
                continue
            label = own.policy, own.structure, own.repair
            hours = (own.interval or math.inf) * (asset.hours_per_year / HOURS_PER_YEAR) ** own.on_calendar
            if (row := modelled.get((number, label))) is not None:
                picks.append((asset, own, row, min(max(hours, allowed.low[row]), allowed.high[row])))
            elif alike := [each for at, each in given if at == number and each.label == label]:
                nearest = min(alike, key=lambda each: abs(1 / (each.interval or math.inf) - 1 / hours))
                found[asset.id] = nearest.for_asset(asset)
    if picks:
        rows = catalogue.rows_at(np.array([each[2] for each in picks]), np.array([each[3] for each in picks]))
        for (asset, own, *_), each in zip(picks, rows, strict=True):
            found[asset.id] = replace(each, asset=asset, on_calendar=own.on_calendar)
    return found


def in_place_of(
    case: Case, fresh: Sequence[StrategyRow], held: Mapping[str, StrategyRow], *, has_rival: bool = True
) -> list[StrategyRow]:
    """The register's rows, with the lines' stops worked out again, and with each held PM's reason."""
    told = partial(_told, has_rival=has_rival)
    alone = [held.get(row.asset.id, row) for row in fresh]
    rows = in_lines(case, alone, held.keys())
    for at, (row, own, new) in enumerate(zip(rows, alone, fresh, strict=True)):
        if row is not new and row.routines:
            rows[at] = replace(row, routines=list(map(told, row.routines, own.routines, new.routines)))
    return rows


def _told(
    figures: RoutineOutcome, held: RoutineOutcome, new: RoutineOutcome, *, has_rival: bool
) -> RoutineOutcome:
    if _same(held.frequency, new.frequency):
        held = new
    elif not has_rival:
        held = replace(held, held_by="the earlier plan is held", carried=True)
    else:
        would = f"do it {every(new.frequency)}" if new.frequency else "leave it out"
        held = replace(held, held_by=f"the earlier plan is held; a new one would {would}", carried=True)
    return replace(held, effect=figures.effect, times_a_year=figures.times_a_year)
