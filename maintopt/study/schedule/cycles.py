"""The figures of the repair cycles that assets follow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.case.register.arrays import cycle_kernels
from maintopt.case.register.cycles import CURRENT_REPAIR, INSPECTION, OVERHAUL, notation, task_roles
from maintopt.schedule.failure_free import failure_free
from maintopt.study.rows import StrategyRow


@dataclass(frozen=True)
class CycleFigures:
    """Times are running hours."""

    asset: str
    policy: str
    cycle: str
    inspections: int
    current_repairs: int
    overhauls: int
    inspection_period: float | None  # between two tasks
    repair_period: float | None  # between two repairs, the overhaul among them, on average
    length: float
    years: float  # the length, at the asset's hours a year
    failure_free_time: float  # the mean, from new until the first failure or the cycle's end
    failure_free_chance: float


def cycle_figures(rows: Sequence[StrategyRow]) -> list[CycleFigures]:
    """For each row whose cycle has several tasks and an interval."""
    rows = [row for row in rows if len(row.cycle) > 1 and row.interval]
    if not rows:
        return []
    strategies = [row.strategy for row in rows if row.strategy]
    interval = np.array([row.interval for row in rows], dtype=float)
    factors = np.array([row.hazard_factor for row in rows])
    free = np.zeros((2, len(rows)))
    for own, batch in cycle_kernels([row.asset for row in rows], strategies, factors):
        free[:, own] = failure_free(batch, interval[own])
    cycles = {id(row.cycle): row.cycle for row in rows}
    shapes = {key: (notation(cycle), Counter(task_roles(cycle))) for key, cycle in cycles.items()}
    figures = []
    for row, period, (running, chance) in zip(rows, interval.tolist(), free.T.tolist(), strict=True):
        text, counts = shapes[id(row.cycle)]
        length, repairs = period * len(row.cycle), counts[CURRENT_REPAIR] + counts[OVERHAUL]
        figures.append(
            CycleFigures(
                row.asset.id,
                row.policy,
                text,
                counts[INSPECTION],
                counts[CURRENT_REPAIR],
                counts[OVERHAUL],
                period if counts[INSPECTION] else None,
                length / repairs if repairs else None,
                length,
                length / row.asset.hours_per_year,
                running,
                chance,
            )
        )
    return figures
