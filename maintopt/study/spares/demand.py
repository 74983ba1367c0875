"""Each part's unplanned demand under a plan, and what an asset that waits for it costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.register.file import Case
from maintopt.study.routines.outcomes import ModeOutcome
from maintopt.study.rows import StrategyRow, batches_for
from maintopt.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class Demand:
    """By part, for a year in which no asset waits."""

    rate: FloatArray
    hours: FloatArray  # in use, of the mean asset that needs it
    waiting: FloatArray  # what a year of that asset's downtime costs
    users: list[list[str]]  # ids
    unpriced: list[str]  # users with no downtime cost


def demand_of(case: Case, rows: Sequence[StrategyRow]) -> Demand:
    number = {part.name: at for at, part in enumerate(case.file.parts)}
    sums, users = np.zeros((3, len(number))), [dict[str, float]() for _ in number]
    used = [list(_used(row, each)) for row, each in zip(rows, _repairs_a_failure(rows), strict=True)]
    # A clock stands still during a wait, so the plan's rates only need that time taken out. A line has one.
    clocks = [(bool(row.in_line), row.in_line.line.name if row.in_line else row.asset.id) for row in rows]
    present = dict.fromkeys(clocks, 1.0)
    for clock, own in zip(clocks, used, strict=True):
        present[clock] -= sum(rate * wait for _, rate, wait in own) / HOURS_PER_YEAR
    for row, clock, own in zip(rows, clocks, used, strict=True):
        hours, hourly = row.asset.hours_per_year, row.asset.downtime_cost
        for name, rate, _ in own:
            if name in number and rate:
                sums[:, number[name]] += rate / present[clock] * np.array([1, hours, hours * hourly])
                users[number[name]][row.asset.id] = hourly
    hours_each, cost_each = np.divide(sums[1:], sums[0], out=np.zeros_like(sums[1:]), where=sums[0] > 0)
    unpriced = {each: 0 for own in users for each, hourly in own.items() if not hourly}
    return Demand(sums[0], hours_each, cost_each, [list(own) for own in users], list(unpriced))


def _used(row: StrategyRow, repairs_a_failure: float) -> Iterator[tuple[str | None, float, float]]:
    """Each part, with its repairs a year and their wait."""
    if row.strategy:
        yield row.strategy.repair.part, (row.failures or 0.0) * repairs_a_failure, row.strategy.repair.wait
    for each in row.modes:
        yield each.mode.part, _repairs(each), each.mode.wait


def _repairs(outcome: ModeOutcome) -> float:
    """A hidden failure that a renewing routine clears gets no repair."""
    mode = outcome.mode
    if not (mode.is_hidden and mode.repair_cost):
        return outcome.failures
    planned = mode.repair_cost if mode.planned_cost is None else mode.planned_cost
    return max(outcome.spend - outcome.planned_repairs * planned, 0.0) / mode.repair_cost


def _repairs_a_failure(rows: Sequence[StrategyRow]) -> FloatArray:
    """A false alarm uses a part too. Repairs are the spend, where each costs 1 and tasks nothing."""
    ratio, counting = np.ones(len(rows)), {}
    for at, row in enumerate(rows):
        if (own := row.strategy) and own.repair.part and any(task.false_alarm for task in own.cycle):
            cycle = tuple(task.model_copy(update={"cost": 0.0}) for task in own.cycle)
            repair = own.repair.model_copy(update={"cost": 1.0})
            counting[at] = replace(row, modelled=replace(own, cycle=cycle, repair=repair))
    if counting:
        each, batches, intervals = batches_for(list(counting.values()))
        figures = batches.evaluate(each, intervals)
        ratio[list(counting)] = figures.spend / np.maximum(figures.failures, 1e-300)
    return ratio
