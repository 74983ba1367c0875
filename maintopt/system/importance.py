"""Birnbaum (1969) and criticality importance of elements, and how much of a system is spare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maintopt.system.adequacy import Load
from maintopt.system.k_out_of_n import Probabilities, at_least
from maintopt.system.redundancy import life_of
from maintopt.system.risk import OutageRisk
from maintopt.system.steady import probabilities_of
from maintopt.system.structure import Machine, MachineGroup, Member, groups_of, machines_of

MAX_WORK = 300_000_000
_MOST_KINDS = 1_500  # of member in one group, for memory's sake


@dataclass(frozen=True)
class Importance:
    """Of one unit of a kind. A block whose members depend on each other counts as one element."""

    name: str
    count: int
    down: float  # its own unavailability, or its chance of failing in the mission
    birnbaum: float  # the chance that the system works if it does and fails if it does not
    criticality: float | None  # the share of the system's risk that would go if it never failed


def probabilities_at(member: Member, mission: float | None) -> Probabilities:
    """Of lasting the mission, or without one, of working in the long run."""
    if mission is None:
        return probabilities_of(member)
    return Probabilities(*(float(values[0]) for values in life_of(member).at(np.array([mission]))))


def by_structure(group: MachineGroup, mission: float | None) -> list[Importance]:
    """Ranked, the most critical first. The system's own spares count as hot, and its crews as unlimited."""
    group = replace(group, standby_factor=1.0, switch=1.0, crews=None)
    kinds = [(len(inner.members), min(inner.needed, inner.spares + 1)) for inner in groups_of(group)]
    if max(kinds)[0] > _MOST_KINDS or sum(count**2 * depth for count, depth in kinds) > MAX_WORK:
        return []
    down = _if_independent(group, mission).down
    found = [
        Importance(name, count, own, birnbaum, min(birnbaum * own / down, 1.0) if down > 0 else None)
        for name, count, own, birnbaum in _elements(group, mission, 1.0, 1)
    ]
    return _ranked(found)


def _ranked(found: list[Importance]) -> list[Importance]:
    return sorted(found, key=lambda item: (-float(f"{item.criticality or 0:.9g}"), -item.birnbaum))


def _opens(member: Member, mission: float | None) -> bool:
    """Its members are independent, for the figure in hand."""
    if isinstance(member, Machine) or member.coupled:
        return False
    return mission is None or member.spares == 0 or not member.repaired


def _if_independent(member: Member, mission: float | None, *, top: bool = True) -> Probabilities:
    if isinstance(member, Machine) or not (top or _opens(member, mission)):
        return probabilities_at(member, mission)
    return at_least(member.needed, list(_counted(member, mission)[1].items()))


def _counted(
    group: MachineGroup, mission: float | None
) -> tuple[list[Probabilities], Counter[Probabilities]]:
    found = (_if_independent(member, mission, top=False) for member in group.members)
    each = [Probabilities(float(chances.up), float(chances.down), 0.0) for chances in found]
    counts: Counter[Probabilities] = Counter()
    for chances, member in zip(each, group.members, strict=True):
        counts[chances] += member.quantity
    return each, counts


def _elements(
    group: MachineGroup, mission: float | None, weight: float, copies: int
) -> Iterator[tuple[str, int, float, float]]:
    each, counts = _counted(group, mission)
    # The group's frequency sums each member's times its importance: so give one kind at a time a frequency.
    ones, marks = np.ones(len(counts)), np.eye(len(counts))
    marked = [
        (Probabilities(chances.up * ones, chances.down * ones, mark / count), count)
        for (chances, count), mark in zip(counts.items(), marks, strict=True)
    ]
    birnbaum = dict(zip(counts, at_least(group.needed, marked).frequency, strict=True))
    for member, chances in zip(group.members, each, strict=True):
        if isinstance(member, MachineGroup) and _opens(member, mission):
            yield from _elements(member, mission, weight * birnbaum[chances], copies * member.quantity)
        else:
            yield member.name, copies * member.quantity, chances.down, float(weight * birnbaum[chances])


def by_load(group: MachineGroup, load: Load) -> list[Importance]:
    """As `by_structure`, where the system fails by losing load. For a plain station of moderate size."""
    if not group.is_flat or group.series or group.spares_wait:
        return []
    machines = list(machines_of(group))
    risk = OutageRisk(
        [m.unit for m, count in machines for _ in range(count)], [load.values], 1 / len(load.values)
    )
    if not risk.quick:
        return []
    now, (without, _) = risk.risk(0), risk.changes(0)
    found, first = [], 0
    for machine, count in machines:
        up, down, _ = machine.probabilities
        birnbaum = max(float(without[risk.kind[first]]) - now, 0.0) / up if up else 0.0
        found.append(Importance(machine.name, count, down, birnbaum, birnbaum * down / now if now else None))
        first += count
    return _ranked(found)


def critical_units(member: Member) -> int:
    """The units that are on duty while all is well. The rest are spares."""
    if isinstance(member, Machine):
        return 1
    total, free = 0, member.needed
    for inner in member.members:
        total += min(free, inner.quantity) * critical_units(inner)
        free -= min(free, inner.quantity)
    return total


def single_points(member: Member) -> list[str]:
    """The units whose failure stops the system even while all else is sound."""
    if isinstance(member, Machine):
        return [member.name]
    return [] if member.spares else [name for inner in member.members for name in single_points(inner)]
