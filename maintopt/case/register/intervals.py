"""The intervals that a policy allows an asset, in its running hours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt.case.register.applicability import Applicability, Strategy
from maintopt.case.register.schema import Asset, CaseFile, Policy
from maintopt.errors import Problems, some_of
from maintopt.strategy.curves import Allowed
from maintopt.tabular.schema.frequencies import Basis, FirstOf, Frequency, RunningHours
from maintopt.units import HOURS_PER_YEAR, format_time

_ROUNDING = 1e-9


class _Range(NamedTuple):
    low: float
    high: float
    step: float
    listed: tuple[float, ...] = ()  # if there are any, only these


def _basis(policy: Policy, time: Frequency) -> Basis:
    return policy.own_basis or ("calendar" if time.word else "running")


def running_hours(policy: Policy, time: Frequency | None, asset: Asset) -> float:
    """0 for no time."""
    return time.running_hours(asset.hours_per_year, _basis(policy, time)) if time else 0.0


def _today(policy: Policy, asset: Asset) -> Frequency | None:
    return asset.current_interval if asset.current_policy == policy.name else None


def _bounds(policy: Policy, asset: Asset) -> _Range:
    low, high, step = (
        running_hours(policy, time, asset)
        for time in (policy.min_interval, policy.max_interval, policy.interval_step)
    )
    return _Range(low, high or math.inf, step)


def _fits(interval: float, bounds: _Range) -> bool:
    steps = interval / (bounds.step or interval)
    within = bounds.low * (1 - _ROUNDING) <= interval <= bounds.high * (1 + _ROUNDING)
    return within and math.isclose(steps, round(steps), rel_tol=_ROUNDING)


def _range(policy: Policy, asset: Asset, frequencies: Sequence[Frequency]) -> _Range:
    if policy.interval != "optimal":
        fixed = running_hours(policy, policy.interval, asset)
        return _Range(fixed, fixed, 0.0)
    bounds = _bounds(policy, asset)
    offered = {running_hours(policy, time, asset) for time in (*frequencies, _today(policy, asset)) if time}
    listed = sorted(each for each in offered if frequencies and _fits(each, bounds))
    return bounds._replace(listed=tuple(listed))


def allowed_of(
    assets: Sequence[Asset], strategies: Sequence[Strategy], frequencies: Sequence[Sequence[Frequency]] = ()
) -> Allowed:
    """For each pair. `frequencies` holds, by row, those that a free interval must be one of."""
    numbers: dict[tuple[object, ...], int] = {}
    ranges: list[_Range] = []
    index = np.empty(len(assets), dtype=np.int64)
    for row, (asset, strategy) in enumerate(zip(assets, strategies, strict=True)):
        policy, listed = strategy.policy, frequencies[row] if frequencies else ()
        key = id(policy), asset.hours_per_year, listed and (id(listed), _today(policy, asset))
        index[row] = number = numbers.setdefault(key, len(ranges))
        if number == len(ranges):
            ranges.append(_range(policy, asset, listed))
    table = np.full((len(ranges), max((len(each.listed) for each in ranges), default=0)), np.nan)
    for number, each in enumerate(ranges):
        table[number, : len(each.listed)] = each.listed
    low, high, step = np.array([each[:3] for each in ranges]).reshape(-1, 3)[index].T
    return Allowed(low, high, step, table[index])


def is_on_calendar(policy: Policy, asset: Asset, frequencies: Sequence[Frequency], interval: float) -> bool:
    """Whether this interval, in running hours, was set as calendar time."""
    if isinstance(policy.interval, FirstOf):
        return policy.interval.first(asset.hours_per_year).calendar
    for time in (policy.max_interval, *frequencies) if policy.interval == "optimal" else ():
        if isinstance(time, FirstOf) and math.isclose(time.running_hours(asset.hours_per_year), interval):
            return time.first(asset.hours_per_year).calendar
    if policy.own_basis or policy.interval != "optimal":
        return policy.own_basis == "calendar" and not isinstance(policy.interval, RunningHours)
    times = (*frequencies, _today(policy, asset), policy.min_interval, policy.max_interval)
    in_words = any(time and time.word and running_hours(policy, time, asset) == interval for time in times)
    return in_words or bool(policy.interval_step and policy.interval_step.word)


def check_intervals(
    file: CaseFile, applicable: Applicability, assets: Sequence[Asset], problems: Problems
) -> None:
    """What depends on an asset's hours a year. `assets` are those that take policies."""
    frequencies = file.plan.frequencies or ()
    mixed = {id(policy) for policy in file.policies if len({_basis(policy, t) for t in _times(policy)}) > 1}
    seen: set[tuple[int, float]] = set()
    in_days, part_time = [time for time in frequencies if time.calendar and not time.word], {}
    for asset in assets if frequencies or mixed else ():
        for policy in applicable.policies.of(asset).values():
            listed = frequencies if policy.has_tasks and policy.interval == "optimal" else ()
            if listed and in_days and not policy.basis and asset.hours_per_year < HOURS_PER_YEAR:
                part_time[asset.id] = policy
            if (key := (id(policy), asset.hours_per_year)) not in seen and (listed or id(policy) in mixed):
                seen.add(key)
                _check_range(policy, asset, listed, id(policy) in mixed, problems)
    if part_time:
        problems.warn(
            f"For a policy, {in_days[0].text} is running time, which takes longer on the calendar for "
            f"{some_of(part_time)}. Give the policy a basis: calendar, or running to keep this.",
            file.plan.place("frequencies"),
        )
    if frequencies and (drawn := [asset.id for asset in file.assets if asset.model]):
        problems.warn(
            f"Frequencies do not limit the free times of a state graph: {some_of(drawn)}. "
            "Give those a step in the graph's own file.",
            file.plan.place("frequencies"),
        )


def _times(policy: Policy) -> list[Frequency]:
    times = (policy.interval, policy.min_interval, policy.max_interval, policy.interval_step)
    return [time for time in times if isinstance(time, Frequency) and time]


def _check_range(
    policy: Policy, asset: Asset, listed: Sequence[Frequency], mixed: bool, problems: Problems
) -> None:
    bounds = _bounds(policy, asset)
    least = (
        bounds.step * max(1, math.ceil(bounds.low / bounds.step - _ROUNDING)) if bounds.step else bounds.low
    )
    if policy.interval != "optimal":
        least, bounds = running_hours(policy, policy.interval, asset), bounds._replace(step=0.0)
    if mixed and least and not _fits(least, bounds):
        problems.error(
            f"A word such as monthly is calendar time, and at the {format_time(asset.hours_per_year)} a year "
            f'of "{asset.id}" this leaves policy "{policy.name}" no interval. '
            "Widen its bounds, or give it a basis.",
            policy.place("basis"),
        )
    elif listed and not any(_fits(running_hours(policy, time, asset), bounds) for time in listed):
        problems.error(
            f'None of plan.frequencies is within the bounds and step of policy "{policy.name}". '
            "Add one that is, or give the policy its own interval.",
            policy.place("interval"),
        )
