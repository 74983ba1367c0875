"""Combinations of frequencies as the rows of a result."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from maintopt import phrases
from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import PmList
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Routine
from maintopt.strategy.kernels.failure_modes.assets import HIDDEN, PENALTY, SPEND, STOPPED
from maintopt.strategy.kernels.failure_modes.modes import FAILED, FAILURES, PLANNED
from maintopt.study.routines.choices import POLICY, Family, Wanted, families_of
from maintopt.study.routines.confidence import evidence_of
from maintopt.study.routines.outcomes import Effect, ModeOutcome, Rival, RoutineOutcome, Terms, Unseen
from maintopt.study.rows import StrategyRow, discounted_fields, figure_fields

NO_LONG_RUN = "not viable: at these frequencies a hidden failure is never found, or a mode is never renewed"
_ROUNDING = 1e-9


def rows_at(case: Case, wanted: Sequence[Wanted]) -> list[StrategyRow]:
    """Each asset at the frequencies that it is held to; without any, as near to today's as is allowed."""
    rows: dict[int, StrategyRow] = {}
    for family in families_of(case, wanted):
        own = rows_of(case, family, np.arange(len(family.places)), family.sure_choice())
        rows |= zip(family.places.tolist(), own, strict=True)
    return [rows[place] for place in range(len(wanted))]


def rows_of(case: Case, family: Family, rows: IntArray, combinations: IntArray) -> list[StrategyRow]:
    tables = family.tables
    totals = tables.totals(rows, combinations, any_choice=True)
    modes, routines = (
        _modes(family, rows, combinations, totals),
        _routines(case, family, rows, combinations, totals),
    )
    found, costs = [], tables.assets.figures(rows, totals).cost.tolist()
    for at, fields in enumerate(figure_fields(tables.assets.full_figures(rows, totals))):
        asset, factor, _ = family.wanted[rows[at]]
        fields |= {"modes": modes[at], "routines": routines[at]} | discounted_fields(
            costs[at], case.file.plan.continuous_rate
        )
        own = {"viable": False, "note": NO_LONG_RUN} if fields["availability"] is None else fields
        plan = family.plan(rows[at], combinations[at].tolist())
        found.append(StrategyRow(asset=asset, policy=POLICY, modelled=plan, hazard_factor=factor, **own))
    return found


def _modes(
    family: Family, rows: IntArray, combinations: IntArray, totals: FloatArray
) -> list[list[ModeOutcome]]:
    assets = family.tables.assets
    running = assets.hours_per_year[rows] / (1 + totals[STOPPED])
    # Time in which several modes are failed unseen is shared out among them.
    share = np.divide(
        -np.expm1(-totals[HIDDEN]), totals[HIDDEN], out=np.ones(len(rows)), where=totals[HIDDEN] > 0
    )
    outcomes: list[list[ModeOutcome]] = [[] for _ in rows]
    for number, amounts in enumerate(family.tables.amounts_at(rows, combinations)):
        own = running * assets.of_mode(number, amounts, rows)
        downtime = own[STOPPED] + share * own[HIDDEN]
        cost = own[SPEND] + own[PENALTY] + downtime * assets.downtime_cost[rows]
        columns = np.array(
            [*(running * amounts[[FAILURES, PLANNED]]), downtime, own[SPEND], cost, amounts[FAILED]]
        )
        for outcome, row, values in zip(outcomes, rows.tolist(), columns.T.tolist(), strict=True):
            mode = family.pm_lists[row].modes[number]
            outcome.append(ModeOutcome(mode, mode.name, *values))
    return outcomes


def _routines(
    case: Case, family: Family, rows: IntArray, combinations: IntArray, totals: FloatArray
) -> list[list[RoutineOutcome]]:
    tables, terms = family.tables, Terms(case.file.plan.objective, case.file.currency)
    hours = tables.assets.hours_per_year[rows]

    def measures(totals: FloatArray) -> FloatArray:
        """The fields of an effect."""
        full, cost = tables.assets.full_figures(rows, totals), tables.assets.figures(rows, totals).cost
        return np.array([full.spend, cost, full.down * hours, full.failures, full.restoration_time])

    def effects(routine: int, choice: IntArray, sign: int, any_choice: bool = False) -> list[Effect | None]:
        other = combinations.copy()
        other[:, routine] = choice
        same = any_choice and np.array_equal(other, combinations)
        theirs = planned if same else measures(tables.totals(rows, other, any_choice=any_choice))
        change = sign * (theirs - planned)
        change[np.abs(change) <= _ROUNDING * planned] = 0.0
        return [None if own[0] != own[0] else Effect(*own) for own in change.T.tolist()]

    planned, running = measures(totals), (hours / (1 + totals[STOPPED])).tolist()
    done = tables.assets.times_done(rows, tables.intervals(combinations)).tolist()
    outcomes: list[list[RoutineOutcome]] = [[] for _ in rows]
    for number, allowed in enumerate(tables.allowed):
        chosen, today = combinations[:, number], family.today[rows, number]
        gains = effects(number, today, -1, any_choice=True)
        may_stay = effects(number, today, -1) if number in family.free else gains
        beside, unseen = [], _unseen(family, rows, combinations, number)
        evidence = (
            evidence_of(
                tables,
                [family.pm_lists[row] for row in rows.tolist()],
                rows,
                combinations,
                number,
                today,
                np.array([family.choices[row][number].allowed for row in rows.tolist()]).T,
                terms.objective,
            )
            if family.wanted[0].held is None
            else [None] * len(rows)
        )
        for near in (chosen - 1, chosen + 1) if number in family.free else ():
            near = near.clip(0, len(allowed) - 1)
            near = np.where(allowed[near, rows], near, chosen)
            beside.append((near.tolist(), effects(number, near, 1)))
        for at, (row, choice) in enumerate(zip(rows.tolist(), chosen.tolist(), strict=True)):
            own, pm_list = family.choices[row][number], family.pm_lists[row]
            routine, frequency = pm_list.routines[number], own.frequencies[choice]
            interval, current = (
                None if each is None else each.running_hours(float(hours[at]), routine.basis)
                for each in (frequency, routine.today)
            )
            held_by = "" if own.free else _no_choice(routine, pm_list, family.wanted[row])
            if own.free and may_stay[at] is None and gains[at] is not None:
                held_by = _ruled_out(routine, pm_list, within_bounds=own.allowed[own.today])
            rivals = tuple(
                Rival(own.frequencies[near[at]], each[at]) for near, each in beside if near[at] != choice
            )
            often = running[at] * done[at][number]
            outcomes[at].append(
                RoutineOutcome(
                    routine,
                    routine.name,
                    frequency,
                    interval,
                    current,
                    often,
                    gains[at],
                    held_by,
                    rivals,
                    terms,
                    evidence[at],
                    unseen[at],
                )
            )
    return outcomes


def _unseen(family: Family, rows: IntArray, combinations: IntArray, routine: int) -> list[tuple[Unseen, ...]]:
    tables = family.tables
    found: list[tuple[Unseen, ...]] = [()] * len(rows)
    hidden = [
        number
        for number, mode in enumerate(tables.assets.modes)
        if mode.hidden and routine in tables.assets.layout.covered_by[number]
    ]
    changed = np.flatnonzero(combinations[:, routine] != family.today[rows, routine])
    if not hidden or not len(changed):
        return found
    as_today = combinations[changed]
    as_today[:, routine] = family.today[rows[changed], routine]
    planned, today = (tables.amounts_at(rows[changed], each) for each in (combinations[changed], as_today))
    for place, at in enumerate(changed.tolist()):
        modes = family.pm_lists[rows[at]].modes
        found[at] = tuple(
            Unseen(modes[number], float(planned[number][FAILED, place]), float(today[number][FAILED, place]))
            for number in hidden
        )
    return found


def _no_choice(routine: Routine, pm_list: PmList, wanted: Wanted) -> str:
    if wanted.held is not None:
        return "that is today's practice" if wanted.held == "today" else "that frequency was asked for"
    if routine.action == "keep" and (routine.interval == "optimal" or routine.interval == routine.today):
        if not pm_list.modes:
            return "it is marked keep, and the asset has no failure modes to judge it by"
        return "it is marked keep, and the failure figures count on its being done"
    if routine.interval == "optimal" and (mode := pm_list.unlimited_protection(routine)):
        return f'it looks after the protective mode "{mode.name}", which has no max_unavailability to plan by'
    if routine.interval != "optimal" and routine.today is None:
        return "the case sets its interval, and gives no current_interval, so it counts as not done today"
    return (routine.interval == "optimal" and routine.held_by) or "the case sets its interval"


def _ruled_out(routine: Routine, pm_list: PmList, *, within_bounds: bool) -> str:
    """Why today's frequency cannot stay."""
    limited = [
        mode for mode in pm_list.modes if routine.acts_on(mode) and mode.max_unavailability is not None
    ]
    if within_bounds and limited:
        most = " or ".join(
            f'"{each.name}" more than {phrases.share(each.max_unavailability or 0)}' for each in limited
        )
        return f"today's frequency leaves {most} of the time failed unseen"
    bounds = (("min_interval", routine.min_interval), ("max_interval", routine.max_interval))
    return "it must keep to " + " and ".join(f"its {name} of {bound.text}" for name, bound in bounds if bound)
