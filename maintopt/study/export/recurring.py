"""A plan's routines and cycles as recurring PMs, at frequencies that the system can hold."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from maintopt.case.register.file import Case
from maintopt.case.register.intervals import running_hours
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Task
from maintopt.schedule.horizon import DAY, MONTH, YEAR
from maintopt.strategy.batches import Batches
from maintopt.study.export.cards import Card
from maintopt.study.export.periods import Period, Periods, later
from maintopt.study.keyed import Keyed, Via
from maintopt.study.lines.rows import in_lines
from maintopt.study.routines.choices import Wanted
from maintopt.study.routines.outcomes import RoutineOutcome
from maintopt.study.routines.rows import rows_at
from maintopt.study.rows import StrategyRow, batches_for, discounted_fields, figure_fields
from maintopt.study.schedule.result import ScheduleResult
from maintopt.tabular.schema.frequencies import Frequency, RunningHours

Starts = Mapping[str, tuple[int, date]]  # by series: the next task's place in the cycle, and its day


@dataclass(frozen=True)
class Pm(Keyed):
    """One recurring PM. Both intervals are calendar hours."""

    KEYS = "asset task change approved_interval interval next_due"

    card: Card = field(repr=False)
    source: Task | Routine = field(repr=False)
    change: str | None  # against today; None for a policy's task
    approved_interval: float
    period: Period
    next_due: date | None
    from_due: bool
    on_running: bool  # the plan counts it in running hours

    asset = Via[str]("card.id")
    task = Via[str]("card.name")
    interval = Via[float]("period.hours")

    @property
    def rounded(self) -> bool:
        return not math.isclose(self.interval, self.approved_interval, rel_tol=1e-6)


@dataclass
class Recurring:
    pms: list[Pm] = field(default_factory=list)
    rows: list[StrategyRow] = field(default_factory=list)  # every asset, evaluated as it is exported
    too_long: list[Pm] = field(default_factory=list)  # that may not be done less often, but have to be


def starts_of(schedule: ScheduleResult) -> Starts:
    """The day of each series' first job, so that the crews' load stays as it was levelled."""
    if not (schedule.dating and schedule.answered):
        return {}
    starts, places = dict(schedule.dating.beyond), schedule.dating.first_place
    for job in sorted(schedule.jobs, key=lambda job: job.start, reverse=True):
        if job.work.series:
            starts[job.work.series] = places[job.work.series], job.start
    return {name: (place, date(day.year, day.month, day.day)) for name, (place, day) in starts.items()}


def recurring(case: Case, rows: Sequence[StrategyRow], periods: Periods, starts: Starts) -> Recurring:
    found = Recurring(rows=list(rows))
    with_routines: dict[int, Wanted] = {}
    with_cycles: dict[int, StrategyRow] = {}
    for at, row in enumerate(rows):
        if row.routines:
            pms = [_of_routine(row, each, periods, starts, found) for each in row.routines]
            if any(pm and pm.rounded for pm in pms):
                held = tuple(map(_frequency, row.routines, pms))
                with_routines[at] = Wanted(row.asset, row.hazard_factor, held)
            found.pms += filter(None, pms)
        elif own := list(_of_cycle(row, periods, starts, found)):
            if own[0].rounded:
                stretch = own[0].interval / own[0].approved_interval
                with_cycles[at] = replace(row, interval=(row.interval or 0) * stretch)
            found.pms += own
    afresh = [*rows_at(case, list(with_routines.values())), *_evaluated(case, list(with_cycles.values()))]
    for at, row in zip((*with_routines, *with_cycles), afresh, strict=True):
        found.rows[at] = row
    if afresh:  # a line's members share their stops only where their frequencies meet
        found.rows = in_lines(case, found.rows, {row.asset.id for row in afresh})
    return found


def _of_routine(
    row: StrategyRow, outcome: RoutineOutcome, periods: Periods, starts: Starts, found: Recurring
) -> Pm | None:
    routine, use, frequency = outcome.routine, row.asset.hours_per_year, outcome.frequency
    if outcome.interval is None or frequency is None:
        return None
    approved, most = outcome.interval * YEAR / use, routine.max_interval
    longest = most.running_hours(use, routine.basis) * YEAR / use if most else math.inf
    # No figure shows what a kept PM or a test of a protection prevents, so neither is ever made rarer.
    tests = any(each.mode.is_hidden and routine.acts_on(each.mode) for each in row.modes)
    if routine.action == "keep" or routine.interval != "optimal" or tests:
        longest = approved
    period = periods.exactly(periods.step_for(approved, (1,), longest) or 0.0)
    assert period
    first = frequency.first(use)
    on_calendar = routine.basis == "calendar" if routine.basis else first.calendar
    pm = Pm(
        Card(row.asset.id, routine.name, row, [routine]),
        routine,
        outcome.change,
        approved,
        period,
        starts.get(f"{row.asset.id}/{routine.name}", (0, None))[1],
        routine.counts_from == "due",
        isinstance(first, RunningHours) or not on_calendar,
    )
    found.too_long += [pm] * (pm.rounded and pm.interval > longest * (1 + 1e-6))
    return pm


def _frequency(outcome: RoutineOutcome, pm: Pm | None) -> Frequency | None:
    if pm is None or not pm.rounded:
        return outcome.frequency
    if outcome.routine.basis == "running":
        return RunningHours((outcome.interval or 0) * pm.interval / pm.approved_interval)
    return Frequency(pm.interval, MONTH if pm.period.unit in ("month", "year") else DAY)


def _of_cycle(row: StrategyRow, periods: Periods, starts: Starts, found: Recurring) -> Iterator[Pm]:
    """A system repeats single tasks, so each place of a cycle is a PM of its own, a step after the last."""
    if not (row.strategy and row.cycle and row.interval):
        return
    asset, policy, cycle = row.asset, row.strategy.policy, row.cycle
    on_calendar = YEAR / asset.hours_per_year
    approved, repeats = row.interval * on_calendar, repeats_in(cycle)
    longest = (
        running_hours(policy, policy.max_interval, asset) * on_calendar if policy.max_interval else math.inf
    )
    if (step := periods.step_for(approved, set(repeats.values()), longest)) is None:
        repeats = dict.fromkeys(range(len(cycle)), len(cycle))
        step = periods.step_for(approved, (len(cycle),), longest) or 0.0
    place, day = starts.get(asset.id, (0, None))
    from_due = policy.counts_from == "due" if policy.counts_from else row.on_calendar
    for at in sorted(repeats, key=lambda at: (at - place) % repeats[at]):
        task, times = cycle[at], repeats[at]
        period = periods.exactly(times * step)
        assert period
        pm = Pm(
            Card(asset.id, task.name, row, [task]),
            task,
            None,
            times * approved,
            period,
            day and later(day, (at - place) % times * step),
            from_due or len(repeats) > 1,  # or the places would drift through each other
            not row.on_calendar,
        )
        found.too_long += [pm] * (pm.rounded and step > longest * (1 + 1e-6))
        yield pm


def repeats_in(cycle: Sequence[Task]) -> dict[int, int]:
    """The fewest places that give the cycle, each with the steps after which its task comes again."""
    count, repeats = len(cycle), {}
    for name in dict.fromkeys(task.name for task in cycle):
        places = {at for at, task in enumerate(cycle) if task.name == name}
        for times in (times for times in range(1, count + 1) if count % times == 0):
            for first in range(times):
                if (own := set(range(first, count, times))) <= places:
                    repeats[first], places = times, places - own
    return repeats


def _evaluated(case: Case, rows: Sequence[StrategyRow]) -> list[StrategyRow]:
    if not rows:
        return []
    _, batches, intervals = batches_for(rows)
    every, rate = np.arange(len(rows)), case.file.plan.continuous_rate
    figures = list(figure_fields(batches.evaluate(every, intervals)))
    if rate:
        costs = Batches(batches.batches, batches.rows, rate).annual_cost(every, intervals).tolist()
        figures = [own | discounted_fields(cost, rate) for own, cost in zip(figures, costs, strict=True)]
    return [replace(row, **own) for row, own in zip(rows, figures, strict=True)]
