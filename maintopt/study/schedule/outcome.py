"""A schedule that was found, job by job and period by period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Task
from maintopt.schedule.horizon import Horizon
from maintopt.schedule.options import assets_out, usage_of
from maintopt.schedule.problem import Limit, Problem
from maintopt.study.keyed import Keyed, Via
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.risk import LossOfLoad
from maintopt.study.schedule.work import Work


@dataclass(frozen=True)
class PlacedJob(Keyed):
    KEYS = (
        "id asset task start_period end_period start end due shift overdue trade crew labour_hours cost "
        "online stop"
    )

    work: Work
    start_period: int  # from 1
    end_period: int  # the last
    start: date
    end: date  # the last day; or the moment it is over, where periods are not whole days
    shift: int  # periods after the due one
    labour_hours: float
    stop: str | None = None  # the id of the line's stop that holds it

    id = Via[str]("work.id")
    asset = Via[str]("work.asset")
    task = Via[str | None]("work.task")
    due = Via[date | None]("work.due")
    overdue = Via[bool]("work.overdue")
    trade = Via[str | None]("work.trade")
    cost = Via[float | None]("work.cost")

    @property
    def online(self) -> bool:
        return not self.work.job.outage

    @property
    def crew(self) -> float:
        return max(self.work.job.crew)


@dataclass(frozen=True)
class Reserve:
    """By period."""

    in_service: FloatArray
    demand: FloatArray
    reserve: FloatArray


@dataclass(frozen=True)
class LoadRisk:
    """Expected hours of lost load."""

    by_period: FloatArray
    without_outages: FloatArray
    level_reserve: float | None  # of the level-reserve schedule, where one was made to compare
    flat_load: bool  # demand stands in for a load table
    step: float | None  # to which capacities were rounded


def placed_jobs(works: Sequence[Work], start: IntArray, end: IntArray, horizon: Horizon) -> list[PlacedJob]:
    """In order of start."""
    jobs, span = [], cache(horizon.span)
    for work, first, after in zip(works, start.tolist(), end.tolist(), strict=True):
        job, hours = work.job, horizon.worktime.hours[first:after]
        labour = float(hours[hours > 0] @ job.crew) if job.hours is None else job.hours * job.crew[0]
        days = span(first, after, worked=True)
        jobs.append(PlacedJob(work, first + 1, after, *days, first - job.due, labour))
    return sorted(jobs, key=lambda job: job.start_period)


def worth_of(visits: Sequence[tuple[str, str]], rows: Sequence[StrategyRow]) -> tuple[float, float]:
    """The cost and the labour hours of these visits, each an asset and a task."""
    assets = {asset for asset, _ in visits}
    cost: dict[tuple[str, str], float] = {}
    labour: dict[tuple[str, str], float] = {}
    for row in (each for each in rows if each.asset.id in assets):
        tasks: list[Task | Routine] = [*row.cycle, *(each.routine for each in row.routines)]
        cost |= {(row.asset.id, task.name): task.cost or 0.0 for task in tasks}
        labour |= {(row.asset.id, task.name): (task.duration or 0.0) * task.crew for task in tasks}
    return sum(cost[visit] for visit in visits), sum(labour[visit] for visit in visits)


def loads_of(problem: Problem, resources: Sequence[Limit], start: IntArray, end: IntArray) -> FloatArray:
    usage = usage_of(problem, tuple(resources), np.arange(len(start)), start, end)
    return np.asarray(usage.sum(axis=0), dtype=float).reshape(len(resources), problem.periods)


def reserve_of(demand: FloatArray, problem: Problem, start: IntArray, end: IntArray) -> Reserve:
    (down,) = loads_of(problem, [Limit("capacity", "down", demand)], start, end)
    return Reserve(problem.capacity.sum() - down, demand, problem.reserve - down)


def risk_by_period(loss: LossOfLoad, problem: Problem, start: IntArray, end: IntArray) -> FloatArray:
    return np.array(
        [loss.in_period(period, out) for period, out in enumerate(assets_out(problem, start, end))]
    )
