"""A schedule that was found, job by job and period by period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.horizon import Horizon
from maintopt.schedule.options import assets_out, usage_of
from maintopt.schedule.problem import Limit, Problem
from maintopt.study.keyed import Keyed, Via
from maintopt.study.schedule.risk import LossOfLoad
from maintopt.study.schedule.work import Work, Worklist


@dataclass(frozen=True)
class PlacedJob(Keyed):
    KEYS = (
        "id asset task start_period end_period start end due shift overdue trade crew labour_hours cost "
        "online"
    )

    work: Work
    start_period: int  # from 1
    end_period: int  # the last
    start: date
    end: date  # the last day; or the moment it is over, where periods are not whole days
    shift: int  # periods after the due one
    labour_hours: float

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
class CrewLoad:
    """By period: people at work on average over its working hours, and the most that the limits allow."""

    name: str
    people: FloatArray
    most: FloatArray | None
    labour_hours: float
    loaded: float | None  # the share of what the limits allow, over the horizon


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
    jobs = []
    for work, first, after in zip(works, start.tolist(), end.tolist(), strict=True):
        job, hours = work.job, horizon.worktime.hours[first:after]
        labour = float(hours[hours > 0] @ job.crew) if job.hours is None else job.hours * job.crew[0]
        days = horizon.span(first, after, worked=True)
        jobs.append(PlacedJob(work, first + 1, after, *days, first - job.due, labour))
    return sorted(jobs, key=lambda job: job.start_period)


def _loads(problem: Problem, resources: Sequence[Limit], start: IntArray, end: IntArray) -> FloatArray:
    usage = usage_of(problem, tuple(resources), np.arange(len(start)), start, end)
    return np.asarray(usage.sum(axis=0), dtype=float).reshape(len(resources), problem.periods)


def crew_loads(worklist: Worklist, problem: Problem, start: IntArray, end: IntArray) -> list[CrewLoad]:
    """Each trade, and all together where there is one trade or a limit on all."""
    names: dict[int | None, str] = {number: name or "no trade" for name, number in worklist.trades.items()}
    limits, hours = [limit for limit in problem.limits if limit.is_crew], problem.working_hours
    if set(worklist.trades) <= {None}:
        names = {}
    if not names or any(limit.trade is None for limit in limits):
        names = {None: "all crews", **names}
    resources = [Limit("people", name, hours, trade) for trade, name in names.items()]
    crews = []
    for resource, people in zip(resources, _loads(problem, resources, start, end), strict=True):
        own = [limit for limit in limits if limit.trade == resource.trade]
        each = [limit.most / (np.where(hours > 0, hours, 1) if limit.kind == "hours" else 1) for limit in own]
        most = np.min(each, axis=0) * (hours > 0) if own else None
        people = np.round(people, 12)  # or a full crew of 2 may read 2.000
        labour, room = float(people @ hours), 0.0 if most is None else float(most @ hours)
        crews.append(CrewLoad(resource.name, people, most, labour, labour / room if room else None))
    return crews


def reserve_of(demand: FloatArray, problem: Problem, start: IntArray, end: IntArray) -> Reserve:
    (down,) = _loads(problem, [Limit("capacity", "down", demand)], start, end)
    return Reserve(problem.capacity.sum() - down, demand, problem.reserve - down)


def risk_by_period(loss: LossOfLoad, problem: Problem, start: IntArray, end: IntArray) -> FloatArray:
    return np.array(
        [loss.in_period(period, out) for period, out in enumerate(assets_out(problem, start, end))]
    )
