"""What a schedule and the plan's expected repairs ask of each crew."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt import errors, phrases
from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.horizon import written
from maintopt.schedule.problem import Limit, Problem
from maintopt.study.schedule.outcome import loads_of
from maintopt.study.schedule.repairs import RepairLoad, crew_hours, of_trade
from maintopt.study.schedule.work import Worklist

_ROUNDING = 1e-9


@dataclass(frozen=True)
class CrewLoad:
    """The arrays hold labour hours by period."""

    name: str
    planned: FloatArray
    repairs: FloatArray
    spared: FloatArray  # of the planned work, since a repair that renews an asset restarts its cycle
    most: FloatArray | None  # what the limits allow
    people: FloatArray  # on planned work, on average over the period's working hours
    peak: int  # people that the planned work needs at once
    most_people: float | None  # None where only hours are limited
    keeps_room: bool  # for all its repairs

    @property
    def total(self) -> FloatArray:
        return self.planned + self.repairs - self.spared

    @property
    def loaded(self) -> float | None:
        """The share of what the limits allow, over the horizon."""
        if self.most is None or not self.most.any():
            return None
        return float(self.total.sum() / self.most.sum())


def crew_loads(
    worklist: Worklist,
    load: RepairLoad,
    problem: Problem,
    start: IntArray,
    end: IntArray,
    in_stops: Mapping[int | None, int],
) -> list[CrewLoad]:
    """Each trade, and all together where there is one trade or a limit on all.

    `in_stops` are the people that the largest stop needs.
    """
    names: dict[int | None, str] = {number: name or "no trade" for name, number in worklist.trades.items()}
    limits, hours = [limit for limit in problem.limits if limit.is_crew], problem.working_hours
    if set(worklist.trades) <= {None}:
        names = {}
    if not names or any(limit.trade is None for limit in limits):
        names = {None: "all crews", **names}
    resources = [Limit("people", name, hours, trade) for trade, name in names.items()]
    crews = []
    for (trade, name), people in zip(names.items(), loads_of(problem, resources, start, end), strict=True):
        people = np.round(people, 12)  # or a full crew of 2 may read 2.000
        sizes = (max(job.crew) for job in problem.jobs if trade in (None, job.trade))
        peak = math.ceil(max(people.max(), max(sizes, default=0), in_stops.get(trade, 0)) - _ROUNDING)
        heads = [float(each.most.max()) for each in limits if (each.trade, each.kind) == (trade, "people")]
        repairs, kept = (of_trade(own, trade, problem.periods) for own in (load.expected, load.kept))
        most, keeps_room = crew_hours(limits, trade, hours), bool(np.allclose(kept, repairs))
        planned = np.round(people * hours, 9)
        spared = planned * min(of_trade(load.spared, trade, problem.periods).sum() / (planned.sum() or 1), 1)
        crews.append(
            CrewLoad(name, planned, repairs, spared, most, people, peak, min(heads, default=None), keeps_room)
        )
    return crews


def shortfalls(crews: Sequence[CrewLoad], worklist: Worklist) -> Iterator[errors.Problem]:
    """A warning for each crew that lacks the hours for its repairs, in all or in some weeks."""
    horizon, section = worklist.horizon, worklist.section
    for crew in crews:
        if crew.most is None or not crew.repairs.any():
            continue
        row = next((row for row in section.crews if row.trade == crew.name), None)
        who = f'The crew "{crew.name}"' if row else "The workforce"
        place = (
            row.place("trade") if row else section.place("crew_limit" if section.crew_limit else "crew_hours")
        )
        short = np.add.reduceat(crew.total - crew.most, horizon.weeks)
        if short.sum() > _ROUNDING:
            planned, repairs, most = (
                phrases.hours(own.sum()) for own in (crew.planned, crew.repairs, crew.most)
            )
            spared = phrases.hours(crew.spared.sum())
            less = f", less {spared} of PM that they put off" if crew.spared.any() else ""
            loaded = "has no hours" if crew.loaded is None else f"is loaded {phrases.share(crew.loaded)}"
            yield errors.Problem(
                f"{who} {loaded}: {planned} of planned work and {repairs} of expected repairs{less}, "
                f"against {most}. Breakdowns will push planned work aside. "
                f"Find {phrases.hours(short.sum())} more, from people, overtime or contractors.",
                place,
            )
        elif weeks := int((short > _ROUNDING).sum()):
            unit = "week" if len(short) < horizon.periods else horizon.unit
            worst = written(horizon.opening(int(horizon.weeks[short.argmax()])))
            remedy = (
                "widen the tolerances" if crew.keeps_room else "give the repairs a trade to have room left"
            )
            yield errors.Problem(
                f"{who} has too little room for expected repairs in {phrases.count(weeks, unit)}: at worst "
                f"{phrases.hours(short.max())} short, from {worst}. Other dates may do: {remedy}.",
                place,
            )
