"""The labour that the plan's expected repairs take from each crew, and the room that is left for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Task
from maintopt.schedule.horizon import YEAR
from maintopt.schedule.problem import Limit
from maintopt.study.routines.outcomes import ModeOutcome
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.work import Worklist


@dataclass
class RepairLoad:
    """By the number of each trade: labour hours in each period, spread evenly over the working hours."""

    expected: dict[int, FloatArray] = field(default_factory=dict)
    # The part that moves jobs. A policy's repair does so only if it names its trade.
    kept: dict[int, FloatArray] = field(default_factory=dict)
    spared: dict[int, FloatArray] = field(
        default_factory=dict
    )  # PM that repairs put off by restarting a cycle


def of_trade(loads: dict[int, FloatArray], trade: int | None, periods: int) -> FloatArray:
    """None is all trades."""
    return sum((own for each, own in loads.items() if trade in (None, each)), np.zeros(periods))


def repair_load(rows: Sequence[StrategyRow], worklist: Worklist) -> RepairLoad:
    """Adds to the worklist's trades those that only repairs need."""
    horizon, trades = worklist.horizon, worklist.trades
    known = list(trades) or [crew.trade for crew in worklist.section.crews]
    usual = known[0] if len(known) == 1 else None
    expected: dict[int, float] = defaultdict(float)
    kept: dict[int, float] = defaultdict(float)
    spared: dict[int, float] = defaultdict(float)
    for row in rows:
        for trade, hours in _spared(row):
            if trade in trades:
                spared[trades[trade]] += hours
        for trade, hours, keeps_room in _repairs(row):
            if hours > 1e-9:
                number = trades.setdefault(trade or usual, len(trades))
                expected[number] += hours
                kept[number] += hours * keeps_room
    share = horizon.worktime.hours / horizon.worktime.hours.sum() * horizon.edges[-1] / YEAR
    return RepairLoad(
        *({trade: hours * share for trade, hours in own.items()} for own in (expected, kept, spared))
    )


def _repairs(row: StrategyRow) -> Iterator[tuple[str | None, float, bool]]:
    """The trade, its labour hours a year, and whether room is kept for them."""
    if row.strategy:
        repair = row.strategy.repair
        hours = (row.shares["repair"] or 0.0) * row.asset.hours_per_year * repair.crew
        yield repair.trade or _main_trade(row.cycle), hours, repair.trade is not None
    routines = [each.routine for each in row.routines]
    total = (row.crew_hours or 0.0) - sum(
        each.times_a_year * (each.routine.duration or 0.0) * each.routine.crew for each in row.routines
    )
    weights = [_labour(each) for each in row.modes]
    for each, weight in zip(row.modes, weights, strict=True):
        trade = each.mode.trade or _main_trade([line for line in routines if line.acts_on(each.mode)])
        yield trade or _main_trade(routines), weight and total * weight / sum(weights), True


def _spared(row: StrategyRow) -> Iterator[tuple[str | None, float]]:
    """By task: the labour hours a year that the dates have, and the plan does not expect."""
    strategy, length = row.strategy, sum(task.duration for task in row.cycle)
    if (
        strategy
        and row.interval
        and length
        and strategy.policy.rhythm == "restart"
        and strategy.repair.renewal
    ):
        dated, expected = 1 / (row.interval * len(row.cycle) + length), (row.shares["task"] or 0.0) / length
        for task in row.cycle:
            yield (
                task.trade,
                max(dated - expected, 0.0) * row.asset.hours_per_year * task.duration * task.crew,
            )


def _labour(outcome: ModeOutcome) -> float:
    """A little high where a PM clears hidden failures without a repair, so it only shares out the total."""
    mode = outcome.mode
    planned = mode.repair_duration if mode.planned_duration is None else mode.planned_duration
    return outcome.failures * (mode.repair_duration or 0.0) + outcome.planned_repairs * (planned or 0.0)


def _main_trade(tasks: Iterable[Task | Routine]) -> str | None:
    """That of the largest task."""
    named = (task for task in tasks if task.trade)
    largest = max(named, key=lambda task: (task.duration or 0.0) * task.crew, default=None)
    return largest.trade if largest else None


def crew_hours(limits: Iterable[Limit], trade: int | None, hours: FloatArray) -> FloatArray | None:
    """By period: the labour that the limits on this trade allow. `hours` are the working hours."""
    own = [limit for limit in limits if limit.is_crew and limit.trade == trade]
    each = [limit.most * (hours > 0 if limit.kind == "hours" else hours) for limit in own]
    return np.min(each, axis=0) if own else None


def room_of(load: RepairLoad, limits: Sequence[Limit], hours: FloatArray) -> Iterator[Limit]:
    """What each crew has left for planned work."""
    for trade in dict.fromkeys(limit.trade for limit in limits if limit.is_crew):
        most, repairs = crew_hours(limits, trade, hours), of_trade(load.kept, trade, len(hours))
        if most is not None and repairs.any():
            yield Limit("hours", "the room for repairs", np.maximum(most - repairs, 0.0), trade)
