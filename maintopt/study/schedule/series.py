"""A policy's cycle and a routine in one form: tasks that recur on an asset, on one rhythm."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maintopt import phrases
from maintopt.case.register.cycles import OVERHAUL, task_letters, task_roles
from maintopt.case.register.intervals import running_hours
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset, Policy, Task
from maintopt.errors import Problems, some_of
from maintopt.schedule.horizon import MONTH, YEAR, Horizon
from maintopt.schedule.rhythm import Rhythm
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.deadlines import LongestWait
from maintopt.tabular.schema.frequencies import Basis, FirstOf, Frequency, RunningHours

InGroup = tuple[float, str] | None  # the factor by which a member's interval may grow, and its group
_LONGEST = 1e12  # hours


@dataclass(frozen=True)
class Series:
    name: str  # what the ids of its jobs begin with
    asset: Asset
    source: Policy | Routine
    cycle: tuple[Task, ...] | tuple[Routine]
    letters: tuple[str, ...]
    rhythm: Rhythm
    from_due: bool  # its dates count from the due date before, and not from completion
    on_calendar: bool
    longest: LongestWait | None
    typed: Frequency | None  # its interval, unless the plan worked that out
    today: float = 0.0  # its step in today's practice; endless if the plan adds it, and 0 if not known
    guards: bool = False  # it looks for a hidden failure

    @property
    def online(self) -> bool:
        return isinstance(self.source, Routine) and self.source.online

    @property
    def follows_every_move(self) -> bool:
        """A policy on running time follows only a move beyond the tolerance."""
        return not self.from_due and (self.on_calendar or isinstance(self.source, Routine))


def series_of(row: StrategyRow, horizon: Horizon, in_group: InGroup) -> Iterator[Series]:
    asset = row.asset
    if row.strategy and row.cycle and row.interval:
        policy, cycle = row.strategy.policy, row.cycle
        step = _on_calendar(row.interval, asset)
        from_due = policy.counts_from == "due" if policy.counts_from else row.on_calendar
        step = round(step, 6) if row.on_calendar else step  # a week must not come back a hair short
        overhauls = [place for place, role in enumerate(task_roles(cycle)) if role == OVERHAUL]
        rhythm = Rhythm(
            step,
            tuple(0.0 if from_due else _stay(task.duration, horizon, row.on_calendar) for task in cycle),
            max(overhauls, default=len(cycle) - 1),
            horizon.start,
            _months(step, policy) if row.on_calendar else 0,
        )
        most = policy.max_interval
        basis = policy.own_basis or ("calendar" if most and most.word else "running")
        longest = _longest(rhythm, in_group, most, running_hours(policy, most, asset), basis, asset)
        letters = tuple(task_letters(cycle))
        typed = None if policy.interval == "optimal" else policy.interval
        now = asset.current_interval if asset.current_policy == policy.name else None
        today = _on_calendar(running_hours(policy, now, asset), asset) if now else 0.0
        yield Series(
            asset.id,
            asset,
            policy,
            cycle,
            letters,
            rhythm,
            from_due,
            row.on_calendar,
            longest,
            typed,
            today,
            asset.hidden_share > 0,
        )
    hidden = [each.mode for each in row.modes if each.mode.hidden and not each.mode.protective]
    for outcome in row.routines:
        routine, frequency = outcome.routine, outcome.frequency
        if frequency is None or outcome.interval is None:
            continue
        on_calendar, months = _as_typed(frequency, routine.basis, asset)
        from_due = routine.counts_from == "due"
        rhythm = Rhythm(
            round(_on_calendar(outcome.interval, asset), 6),
            (0.0 if from_due else _stay(routine.duration or 0.0, horizon, on_calendar or routine.online),),
            0,
            horizon.start,
            months,
        )
        most, tests = routine.max_interval, any(map(routine.acts_on, hidden))
        hours = most.running_hours(asset.hours_per_year, routine.basis) if most else 0.0
        longest = _longest(rhythm, in_group if tests else None, most, hours, routine.basis, asset)
        name = f"{asset.id}/{routine.name}"
        added = math.inf if routine.interval == "optimal" else 0.0
        today = _on_calendar(outcome.current_interval, asset) if outcome.current_interval else added
        guards = any(each.mode.is_hidden and routine.acts_on(each.mode) for each in row.modes)
        yield Series(
            name,
            asset,
            routine,
            (routine,),
            ("",),
            rhythm,
            from_due,
            on_calendar,
            longest,
            frequency,
            today,
            guards,
        )


def _on_calendar(running: float, asset: Asset) -> float:
    return min(running * YEAR / asset.hours_per_year, _LONGEST)


def _as_typed(time: Frequency, basis: Basis | None, asset: Asset) -> tuple[bool, int]:
    """Whether it is calendar time, and how many calendar months it is, or 0."""
    if isinstance(time, FirstOf):
        time, basis = time.first(asset.hours_per_year), None
    on_calendar = not isinstance(time, RunningHours) and (basis == "calendar" if basis else time.calendar)
    return on_calendar, (time.months or 0) * on_calendar


def _months(step: float, policy: Policy) -> int:
    """0 where the step is no whole number of months, or was typed otherwise, as 365 d is."""
    typed = (policy.interval, policy.min_interval, policy.max_interval)
    times = [
        time.latest if isinstance(time, FirstOf) else time for time in typed if isinstance(time, Frequency)
    ]
    if any(not time.months and math.isclose(time, step) for time in times):
        return 0
    return round(step / MONTH) if math.isclose(step / MONTH, round(step / MONTH)) else 0


def _stay(duration: float, horizon: Horizon, clock_runs: bool) -> float:
    """By how much a task's own length puts the next one off."""
    if clock_runs:
        return horizon.until_last_day(duration)
    # In whole days, so that a short weekly task keeps its weekday.
    return horizon.whole(duration / (horizon.worked_share if duration > horizon.day_hours else 1))


def _longest(
    rhythm: Rhythm, in_group: InGroup, most: Frequency | None, hours: float, basis: Basis | None, asset: Asset
) -> LongestWait | None:
    """`most` is the max_interval as typed, and `hours` the same in running hours."""
    waits = []
    if in_group:
        name = f'the target of group "{in_group[1]}"'
        waits.append(LongestWait(rhythm.step * in_group[0], name, rhythm.months))
    if most:
        runs_on, months = _as_typed(most, basis, asset)
        waits.append(LongestWait(round(_on_calendar(hours, asset), 6), "its max_interval", months, runs_on))
    return min(waits, default=None)


def warn_of_running_time(
    rows: Sequence[StrategyRow], listed: Sequence[Frequency], problems: Problems
) -> None:
    """A policy without a basis reads "1 y" as running time, where many mean the calendar."""
    found: dict[tuple[int, bool], tuple[Policy, Frequency, list[Asset]]] = {}
    for row in rows:
        if not (row.strategy and row.cycle and row.interval) or row.on_calendar or row.strategy.policy.basis:
            continue
        policy, part_time = row.strategy.policy, row.asset.hours_per_year < YEAR
        typed = (*listed, policy.max_interval) if policy.interval == "optimal" else (policy.interval,)
        times = [time for time in typed if time and math.isclose(time, row.interval, rel_tol=1e-6)]
        if policy.max_interval and policy.max_interval < _on_calendar(row.interval, row.asset):
            times.append(policy.max_interval)
        if times := [
            time for time in times if not time.word and (time.calendar if part_time else time.months)
        ]:
            found.setdefault((id(policy), part_time), (policy, times[0], []))[2].append(row.asset)
    for (_, part_time), (policy, time, assets) in found.items():
        effect = f"so the dates of {some_of(each.id for each in assets)} drift through the calendar"
        if part_time:
            months = phrases.number(_on_calendar(time, assets[0]) / MONTH, 2)
            effect = f"which takes {assets[0].id} {months} months on the calendar"
            effect += f", and is drawn out for {some_of(each.id for each in assets[1:])} too" * (
                len(assets) > 1
            )
        problems.warn(
            f'Policy "{policy.name}" counts {time.text} as {phrases.hours(time)} of running, {effect}. '
            "For real dates give it basis: calendar; basis: running keeps this.",
            policy.place("basis"),
        )
