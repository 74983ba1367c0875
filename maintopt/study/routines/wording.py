"""A PM list in a planner's words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from maintopt import phrases
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset
from maintopt.study.routines.outcomes import ModeOutcome, RoutineOutcome, every
from maintopt.study.rows import StrategyRow
from maintopt.tabular.schema.frequencies import Frequency
from maintopt.units import HOURS_PER_YEAR

_MONTH = HOURS_PER_YEAR / 12


def how_often(frequency: Frequency | None, routine: Routine, asset: Asset) -> str:
    """For a table. Hours that make whole months on the asset's calendar are given as both."""
    if frequency is None:
        return "not done"
    running = frequency.running_hours(asset.hours_per_year, routine.basis)
    on_calendar = running * HOURS_PER_YEAR / asset.hours_per_year
    if frequency.calendar:
        return every(frequency) + " of running" * (abs(on_calendar - frequency) > 1e-9 * frequency)
    if (months := round(on_calendar / _MONTH, 6)) and months.is_integer():
        return f"{every(Frequency(months * _MONTH, _MONTH))} ({phrases.hours(frequency)})"
    return every(frequency)


def contrast(row: StrategyRow, other: StrategyRow) -> str:
    """The strategy; or, of a PM list, the lines in which it differs from `other`."""
    lines = [
        f"{own.name}: {how_often(own.frequency, own.routine, row.asset)}"
        for own, rival in zip(row.routines, other.routines, strict=False)
        if own.interval != rival.interval
    ]
    return "; ".join(lines) or row.name


def grounds(row: StrategyRow, line: RoutineOutcome) -> str:
    """What it is about the asset that makes a routine worth doing, or not. Empty for one that is kept."""
    modes = [each for each in row.modes if line.routine.acts_on(each.mode)]
    if not modes:
        return ""
    if line.routine.action == "renew" and not any(_gains_by_renewal(each.mode) for each in modes):
        if line.evidence:  # which says so itself, where the history shows it
            return ""
        return f"Failures of {_names(each.name for each in modes)} do not rise with age, so new is no safer."
    if line.frequency is None:
        return _without(row, modes)
    chief = max(modes, key=lambda each: (each.mode.protective, each.cost))
    if any(each.mode is chief.mode for each in line.unseen):  # the reason has said it
        return ""
    mode, name = chief.mode, f'"{chief.name}"'
    if mode.protective:
        chance = phrases.share(float(f"{chief.unavailability:.2g}"))
        return f"At this frequency {name} fails on demand with a probability of {chance}."
    if mode.hidden:
        hours = phrases.number(chief.unavailability * row.asset.hours_per_year, 2)
        return f"{name} fails unseen; at this frequency it lies failed for about {hours} h a year."
    if line.routine.action == "inspect":
        return _inspection(modes)
    worn = max((each for each in modes if _gains_by_renewal(each.mode)), key=lambda each: each.cost)
    if (fit := worn.mode.fit) and (fit.renewal_idle > 0.1 or not fit.failures + fit.caught):
        return f'The history does not show that "{worn.name}" wears out.'
    if not worn.failures:
        return f'"{worn.name}" wears out.'
    between = _roughly(HOURS_PER_YEAR / worn.failures)
    return f'"{worn.name}" wears out; at this frequency it fails about once in {between}.'


def _gains_by_renewal(mode: Mode) -> bool:
    rising = mode.law_name in ("lognormal", "normal") or (mode.shape or 1) > 1
    return rising or mode.is_hidden


def _without(row: StrategyRow, modes: Sequence[ModeOutcome]) -> str:
    done = [each for each in row.routines if each.frequency]
    others = [each.name for each in done if any(each.routine.acts_on(own.mode) for own in modes)]
    bare = [own.name for own in modes if not any(each.routine.acts_on(own.mode) for each in done)]
    covered = [own.name for own in modes if own.name not in bare]
    told = [f"{_names(others)} still look{'s' * (len(others) == 1)} after {_names(covered)}."] * bool(others)
    return " ".join(told + [f"{_names(bare)} will be repaired on failure."] * bool(bare))


def _inspection(modes: Sequence[ModeOutcome]) -> str:
    seen = max(modes, key=lambda each: (bool(each.mode.pf_interval), each.cost))
    if not (seen.mode.pf_interval and (coming := seen.planned_repairs + seen.failures)):
        return ""
    return (
        f'"{seen.name}" gives about {_roughly(seen.mode.pf_interval)} of warning (its P-F interval); '
        f"at this frequency {seen.planned_repairs / coming:.0%} of its failures are caught in time."
    )


def _roughly(hours: float) -> str:
    for unit, size, least in (("year", HOURS_PER_YEAR, 2), ("month", _MONTH, 0.95), ("day", 24.0, 2)):
        if hours >= least * size:
            count = phrases.number(float(f"{hours / size:.2g}"))
            return f"{count} {unit}{'s' * (count != '1')}"
    return f"{phrases.number(hours, 2)} h"


def _names(names: Iterable[str]) -> str:
    *first, last = [f'"{name}"' for name in names] or [""]
    return f"{', '.join(first)} and {last}" if first else last
