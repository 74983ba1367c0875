"""A schedule's jobs as the planned outages of a system's units."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.system.schema import PlannedOutage, SystemFile
from maintopt.errors import InputError, Problems, some_of, suggest
from maintopt.system.adequacy import Load, Outage
from maintopt.system.structure import Machine, MachineGroup, machines_of

_NUMBERED = re.compile(r"(.+?)[-_ #.]?([0-9]{1,5})")
_Span = tuple[float, float, PlannedOutage]


def outages_in(
    rows: Sequence[PlannedOutage],
    file: SystemFile,
    group: MachineGroup,
    load: Load | None,
    problems: Problems,
) -> tuple[Outage, ...]:
    """In hours from the load's start. Jobs that overlap on one unit are one outage."""
    if load is None:
        raise InputError("Planned outages are set against a load. Add a load table.", file.place("load"))
    if file.load_start is None:
        raise InputError(
            "Planned outages have dates, so the load needs one too. Give the day of its first row, "
            f"as in load_start: {min(row.start for row in rows):%Y}-01-01.",
            file.place("load_start"),
        )
    machines = {machine.name: (machine, count) for machine, count in machines_of(group)}
    units: dict[tuple[str, int], list[_Span]] = defaultdict(list)
    unknown, outside = [], []
    for index, row in enumerate(rows):
        start, end = _hours(row.start, file.load_start), _hours(row.end, file.load_start)
        if end < start or (end == start and not isinstance(row.end, dt.datetime)):
            problems.error("The outage ends before it starts. Correct one of its dates.", row.place("end"))
        elif (unit := _unit(row.asset, index, machines)) is None:
            unknown.append(row)
        elif machines[unit[0]][1] > machines[unit[0]][0].quantity:
            problems.error(
                f'"{row.asset}" stands in several copies of a block. Give each copy rows of its own.',
                row.place("asset"),
            )
        elif end <= 0 or start >= load.hours:
            outside.append(row)
        elif end > start:
            units[unit].append((start, end, row))
    report = problems.error if len(unknown) + len(outside) == len(rows) else problems.warn
    if unknown:
        names = some_of(dict.fromkeys(row.asset for row in unknown))
        report(
            f"Left out: {phrases.count(len(unknown), 'outage')} of {names}, which the system does not hold. "
            + suggest(unknown[0].asset, machines),
            unknown[0].place("asset"),
        )
    if outside:
        report(
            f"Left out: {phrases.count(len(outside), 'outage')} outside the load's "
            f"{phrases.time(load.hours)} from {file.load_start:%Y-%m-%d}. Check load_start and load_step.",
            outside[0].place("start"),
        )
    spans: dict[str, list[_Span]] = defaultdict(list)
    for (name, _), own in units.items():
        spans[name] += _joined(own)
    for name, own in spans.items():
        _check_count(machines[name][0], own, problems)
    return tuple(Outage(name, start, end) for name, own in spans.items() for start, end, _ in own)


def _hours(when: dt.date, since: dt.datetime) -> float:
    """A bare day lasts to its end."""
    if isinstance(when, dt.datetime):
        return (when - since) / dt.timedelta(hours=1)
    return _hours(dt.datetime.combine(when, dt.time()), since) + 24


def _unit(asset: str, index: int, machines: dict[str, tuple[Machine, int]]) -> tuple[str, int] | None:
    """The row's id and a number for the unit. A job on a row of several takes one that no other job has."""
    if asset in machines:
        return asset, 1 if machines[asset][0].quantity == 1 else -index
    found = _NUMBERED.fullmatch(asset)
    if found and found[1] in machines and 1 <= int(found[2]) <= machines[found[1]][0].quantity:
        return found[1], int(found[2])
    return None


def _joined(spans: list[_Span]) -> list[_Span]:
    joined: list[_Span] = []
    for start, end, row in sorted(spans, key=lambda span: span[:2]):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1]), joined[-1][2]
        else:
            joined.append((start, end, row))
    return joined


def _check_count(machine: Machine, spans: list[_Span], problems: Problems) -> None:
    events = [(time, change, row) for start, end, row in spans for time, change in ((start, 1), (end, -1))]
    out = 0
    for _, change, row in sorted(events, key=lambda event: event[:2]):
        if (out := out + change) > machine.quantity:
            problems.error(
                f'This puts {out} of "{machine.name}" out at once, and there are {machine.quantity}. '
                f"For jobs on one and the same unit, name it, as in {machine.name}-1.",
                row.place("asset"),
            )
            return
