"""A system as a tree: groups of machines and of other groups."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from maintopt.system.capacity import Unit
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.lives import Life


@dataclass(frozen=True)
class Machine:
    """One kind of unit, `quantity` times. Times are in hours."""

    name: str
    life: Life | None = None
    mean_repair: float | None = None  # None: never repaired
    quantity: int = 1
    capacity: float = 1.0
    derated: tuple[tuple[float, float], ...] = ()  # a lesser output, and its share of the working time
    stated: tuple[float, float] | None = None  # availability and unavailability, in place of life and repair
    cost: float | None = None  # of one more

    @property
    def repaired(self) -> bool:
        return self.mean_repair is not None or self.stated is not None

    @cached_property
    def probabilities(self) -> Probabilities:
        """In the long run, with a crew always at hand. Only the means matter, whatever the laws."""
        if self.life is None:
            assert self.stated is not None
            return Probabilities(*self.stated, float("nan"))
        mean = self.life.moments[0]
        if mean == float("inf"):
            return Probabilities(1.0, 0.0, 0.0)
        if self.mean_repair is None:
            return Probabilities(0.0, 1.0, 0.0)
        cycle = mean + self.mean_repair
        return Probabilities(mean / cycle, self.mean_repair / cycle, 1 / cycle)

    @cached_property
    def working(self) -> Unit:
        """The output while it works."""
        full = max(0.0, 1 - sum(share for _, share in self.derated))
        return Unit(*zip(*self.derated, (self.capacity, full), strict=True))

    @cached_property
    def unit(self) -> Unit:
        """The output in the long run, with a crew always at hand."""
        shares = (self.probabilities.up * share for share in self.working.probabilities)
        return Unit((0.0, *self.working.outputs), (self.probabilities.down, *shares))


@dataclass(frozen=True)
class MachineGroup:
    """Works while `needed` of its members do. Members take duty in the order given."""

    name: str
    members: tuple[Member, ...]
    needed: int = 1
    series: bool = False  # the output is the least of the members', not their sum
    standby_factor: float = 1.0  # a spare's share of the failure rate: 1 is hot and 0 cold
    switch: float = 1.0  # the chance that a spare takes over when it is called
    crews: int | None = None  # for every machine inside, but for those of a group with crews of its own
    shared_repair: bool = False  # crews divide their time among all failed units, instead of a queue
    quantity: int = 1
    cost: float | None = None

    @property
    def label(self) -> str:
        return f'the block "{self.name}"' if self.name else "the system"

    @cached_property
    def size(self) -> int:
        return sum(member.quantity for member in self.members)

    @property
    def spares(self) -> int:
        return self.size - self.needed

    @cached_property
    def repaired(self) -> bool:
        return any(member.repaired for member in self.members)

    @property
    def is_flat(self) -> bool:
        return all(isinstance(member, Machine) for member in self.members)

    @property
    def spares_wait(self) -> bool:
        """Spares give no output until they are switched in."""
        return self.spares > 0 and (self.standby_factor < 1 or self.switch < 1)

    @cached_property
    def repairs_wait(self) -> bool:
        """More units can be down than there are crews."""
        return self.crews is not None and self.crews < _in_care(self)

    @property
    def coupled(self) -> bool:
        return self.spares_wait or self.repairs_wait


Member: TypeAlias = Machine | MachineGroup


def _in_care(group: MachineGroup) -> int:
    """The repaired units that depend on this group's crews."""
    return sum(
        member.quantity * (member.repaired if isinstance(member, Machine) else _in_care(member))
        for member in group.members
        if isinstance(member, Machine) or member.crews is None
    )


def machines_of(member: Member, copies: int = 1) -> Iterator[tuple[Machine, int]]:
    """Every kind of machine, with its count in `copies` of this member."""
    if isinstance(member, Machine):
        yield member, copies
    else:
        for inner in member.members:
            yield from machines_of(inner, copies * inner.quantity)


def groups_of(group: MachineGroup) -> Iterator[MachineGroup]:
    yield group
    for member in group.members:
        if isinstance(member, MachineGroup):
            yield from groups_of(member)


def changed(group: MachineGroup, change: Callable[[Machine], Machine]) -> MachineGroup:
    """The same tree with each machine changed. One whose quantity becomes 0 is left out."""
    members = (change(m) if isinstance(m, Machine) else changed(m, change) for m in group.members)
    return replace(group, members=tuple(member for member in members if member.quantity))


def without_queues(group: MachineGroup) -> MachineGroup:
    """The same tree, with all crews dividing their time."""
    members = (
        without_queues(member) if isinstance(member, MachineGroup) else member for member in group.members
    )
    return replace(group, members=tuple(members), shared_repair=True)


def lumped(group: MachineGroup) -> MachineGroup:
    """Rows of like machines as one. Where the order of duty matters, only neighbours are joined."""
    members: list[Member] = []
    places: dict[Machine, int] = {}
    for member in group.members:
        if isinstance(member, MachineGroup):
            members.append(lumped(member))
            continue
        place = places.get(kind := replace(member, name="", quantity=1, cost=None))
        if place is None or (group.spares_wait and place != len(members) - 1):
            places[kind] = len(members)
            members.append(member)
        else:
            members[place] = replace(members[place], quantity=members[place].quantity + member.quantity)
    return replace(group, members=tuple(members))


def has_constant_rates(group: MachineGroup) -> bool:
    return all(m.life is not None and m.life.rate is not None for m, _ in machines_of(group))


def spare_cost(member: Member) -> float | None:
    """What one more of this member costs: its own price, else the sum of its parts'."""
    if member.cost is not None or isinstance(member, Machine):
        return member.cost
    total = 0.0
    for inner in member.members:
        if (cost := spare_cost(inner)) is None:
            return None
        total += cost * inner.quantity
    return total
