"""Weighs each frequency of a routine under every draw of its fitted modes, and bars the doubtful changes.

The plan then minimises the posterior mean over what is left, as one integer program.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.applicability import PmList
from maintopt.strategy.kernels.failure_modes.assets import HIDDEN, TIMING, hidden_term
from maintopt.strategy.kernels.failure_modes.expected import rates_by_draw
from maintopt.strategy.kernels.failure_modes.modes import FAILED
from maintopt.strategy.kernels.failure_modes.tables import Tables
from maintopt.study.routines.evidence import (
    FEWEST,
    SURE,
    VERY_SURE,
    RoutineEvidence,
    fewest_failures,
    most_sure,
    seen,
    to_decide,
    to_wait,
)

FIGURES = ("cost", "downtime", "restoration_time", "spend")
_DOWNTIME, _SPEND = 1, 3
IDLE = 0.8  # the chance that a routine does nothing, for it to be dropped
HARM, RISK = 0.05, 0.05  # a change may leave an asset this much worse off with no more than this chance
# With no failure at all that chance is the prior's alone, and on simulated plants about a third of the truth.
BLIND_RISK = 0.02
_ROWS_AT_ONCE = 400
_ROUNDING = 1e-9


class Weighed(NamedTuple):
    """FIGURES x choices x rows, against the routine as it is today. NaN where either has no long run."""

    gain: FloatArray
    chance: FloatArray
    risk: FloatArray  # the chance of a loss above HARM


def restrict(
    tables: Tables, pm_lists: Sequence[PmList], today: IntArray, free: Sequence[int], objective: str
) -> None:
    """Leave in `tables.allowed` only the changes that the evidence decides."""
    goal = FIGURES.index(objective)
    for done, routine in enumerate(free):
        fits = [own.fitted_modes(own.routines[routine]) for own in pm_lists]
        if not len(rows := np.flatnonzero([bool(own) for own in fits])):
            continue
        progress.advance("Weighing the evidence", done / len(free))
        now, choices = today[rows, routine], np.array(tables.choices[routine])[:, None]
        gain, chance, risk = weigh(tables, rows, today[rows], routine, now)
        failures = np.array([fewest_failures(fits[row]) for row in rows])
        enough, longer = failures >= FEWEST, choices > choices[now, 0]
        safe = risk[goal] <= np.where(longer & (failures == 0), BLIND_RISK, RISK)
        # A change that is worse for the objective can only be wanted for a limit, and must surely ease one.
        eases = enough & (np.maximum(chance[_DOWNTIME], chance[_SPEND]) >= SURE)
        decided = np.where(gain[goal] > 0, (chance[goal] >= SURE) & safe, eases)
        renews = tables.assets.layout.renews[routine]
        idle = [
            min(each.renewal_idle if renews else each.inspection_idle for each in fits[row]) for row in rows
        ]
        sure = np.where(gain[goal] > 0, chance[goal], chance[_SPEND]) >= VERY_SURE
        may_drop = enough & (np.array(idle) >= IDLE) & sure
        # Where today's is ruled out, some change is due whatever the evidence.
        forced = np.isnan(tables.totals(rows, today[rows])[0]) & _own_fault(
            tables, rows, today[rows], routine
        )
        decided |= forced
        decided = np.where(choices == np.inf, may_drop, decided) | (np.arange(len(choices))[:, None] == now)
        tables.allowed[routine][:, rows] &= decided


def _own_fault(tables: Tables, rows: IntArray, combinations: IntArray, routine: int) -> BoolArray:
    """Rows in which the routine breaks its bounds, or one of its modes breaks a limit or has no long run."""
    fault = ~tables.allowed[routine][combinations[:, routine], rows]
    for mode, amounts in enumerate(tables.amounts_at(rows, combinations)):
        if routine in tables.assets.layout.covered_by[mode]:
            fault |= np.isnan(amounts[0]) | tables.barred(mode, amounts, rows)
    return fault


def weigh(tables: Tables, rows: IntArray, combinations: IntArray, routine: int, today: IntArray) -> Weighed:
    """Each choice for one routine, with the others as in `combinations`."""
    gain, chance, risk = np.empty((3, len(FIGURES), len(tables.choices[routine]), len(rows)))
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        lot = slice(start, start + _ROWS_AT_ONCE)
        other = combinations[lot].copy()
        other[:, routine] = today[lot]
        before = _figures(tables, rows[lot], other, routine)
        for choice in range(gain.shape[1]):
            other[:, routine] = choice
            less = before - _figures(tables, rows[lot], other, routine)
            less[np.abs(less) <= _ROUNDING * before] = 0.0
            gain[:, choice, lot], chance[:, choice, lot] = less.mean(axis=-1), (less > 0).mean(axis=-1)
            risk[:, choice, lot] = (less < -HARM * before).mean(axis=-1)
    return Weighed(gain, np.where(np.isnan(gain), np.nan, chance), risk)


def _figures(tables: Tables, rows: IntArray, combinations: IntArray, routine: int) -> FloatArray:
    """FIGURES x rows x draws. Modes that the routine does not touch stay at their means."""
    totals = _totals_by_draw(tables, rows, combinations, routine)
    if tables.discounted:
        change = _totals_by_draw(tables.discounted, rows, combinations, routine) - totals
        totals[TIMING] = (tables.assets.prices(rows[:, None]) * change).sum(axis=0)
    figures = tables.assets.figures(rows[:, None], totals)
    return np.array([figures.cost, figures.down, figures.restoration_time, figures.spend])


def _totals_by_draw(tables: Tables, rows: IntArray, combinations: IntArray, routine: int) -> FloatArray:
    assets, layout = tables.assets, tables.assets.layout
    means, intervals = tables.amounts_at(rows, combinations), tables.intervals(combinations)
    totals = assets.totals(rows, intervals, means)[..., None]
    for mode, covering in enumerate(layout.covered_by):
        if routine not in covering or not len(drawn := np.flatnonzero(assets.modes[mode][rows].drawn)):
            continue
        patterns, pattern_of = np.unique(intervals[drawn][:, list(covering)], axis=0, return_inverse=True)
        paced = assets.paced(mode)
        for number, pattern in enumerate(patterns.tolist()):
            at = drawn[pattern_of.ravel() == number]
            each, index = rates_by_draw(paced[rows[at]], [layout.visits(mode, pattern)])
            amounts, mean = assets.per_hour(each[:, 0, index], rows[at, None]), means[mode][:, at, None]
            more = np.einsum("tar,ard->trd", assets.effects(mode, rows[at]), amounts - mean)
            if assets.stops_unseen(mode):
                more[HIDDEN] = hidden_term(amounts[FAILED]) - hidden_term(mean[FAILED])
            if totals.shape[-1] == 1:
                totals = totals.repeat(more.shape[-1], axis=-1)
            totals[:, at] += more
    return totals


def evidence_of(
    tables: Tables,
    pm_lists: Sequence[PmList],
    rows: IntArray,
    combinations: IntArray,
    routine: int,
    today: IntArray,
    offered: BoolArray,
    objective: str,
) -> list[RoutineEvidence | None]:
    """For one routine in these rows. `offered` is choices x rows, before the evidence barred any."""
    fits = [own.fitted_modes(own.routines[routine]) for own in pm_lists]
    found: list[RoutineEvidence | None] = [None] * len(rows)
    if not len(fitted := np.flatnonzero([bool(own) for own in fits])):
        return found
    goal, intervals = FIGURES.index(objective), np.array(tables.choices[routine])
    gain, chance, _ = weigh(tables, rows[fitted], combinations[fitted], routine, today[fitted])
    inspects = not tables.assets.layout.renews[routine]
    for column, at in enumerate(fitted.tolist()):
        own, chosen, now = fits[at], combinations[at, routine], today[at]
        gains, chances, figure, needed = gain[:, :, column], chance[:, :, column], goal, ""
        if chosen != now:
            if not gains[goal, chosen] > 0:
                figure = _SPEND if gains[_SPEND, chosen] > 0 else _DOWNTIME
            sure = float(chances[figure, chosen])
        else:
            rivals = offered[:, at] & (intervals < np.inf) & (intervals != intervals[now])
            rival = int(np.argmax(np.where(rivals, np.nan_to_num(chances[goal]), -1)))
            sure = 1 - float(chances[goal, rival]) if rivals.any() else np.nan
            if not rivals.any():
                needed = pm_lists[at].routines[routine].held_by
            elif 1 - SURE < sure < SURE or (sure < SURE and not tables.allowed[routine][rival, rows[at]]):
                way = "doing it less often" if intervals[rival] > intervals[now] else "doing it more often"
                needed = to_decide(own, way if intervals[now] < np.inf else "adding it", 1 - sure)
            elif sure < SURE:  # a sure gain, which the plan's limits do not allow
                sure = np.nan
            line = pm_lists[at].routines[routine]
            if line.untried and line.untried.seen < 1 and not line.held_by:
                needed = to_wait(line.untried.months)
        longer = bool(intervals[chosen] > intervals[now])
        found[at] = RoutineEvidence(
            sum(each.failures for each in own),
            sum(each.caught for each in own),
            seen(own, inspects=inspects, dropped=longer and intervals[chosen] == np.inf, longer=longer),
            None if np.isnan(sure) else min(sure, most_sure(own)),
            FIGURES[figure],
            needed,
        )
    return found
