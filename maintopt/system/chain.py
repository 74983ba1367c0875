"""The lumped Markov chain (Kemeny and Snell, 1960) of a group whose members depend on each other.

A state holds counts, not names: the sound units of each kind, the running members of each group, and the
kinds in each repair queue. The first sound members are on duty. When one fails a spare is called; if the
switch fails, the place stays empty until the next repair in that group ends.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray
from maintopt.system.refusal import QueueTooLong, TooLarge
from maintopt.system.structure import Machine, MachineGroup, Member

MAX_STATES = 30_000
_MAX_COUNTS = 5_000_000  # in all states together, so a group of many kinds has fewer states

Counts: TypeAlias = tuple[int, ...]
State: TypeAlias = tuple[Counts, tuple[Counts, ...]]  # counts by place, and each crew's queue


@dataclass(eq=False)
class Leaf:
    machine: Machine
    parent: Branch
    place: int  # of its sound units among a state's counts
    failure_rate: float
    repair_rate: float

    def sound(self, counts: Counts) -> int:
        return counts[self.place]


@dataclass(eq=False)
class Branch:
    group: MachineGroup
    parent: Branch | None
    place: int  # of its sound members; the running ones are next
    children: list[Leaf | Branch] = field(default_factory=list)

    def sound(self, counts: Counts | list[int]) -> int:
        return counts[self.place + 1] == self.group.needed

    def duties(self, counts: Counts) -> Iterator[tuple[Leaf | Branch, int]]:
        """Each child, with how many of it are running."""
        free = counts[self.place + 1]
        for child in self.children:
            if not self.group.spares_wait:
                yield child, child.sound(counts) if isinstance(child, Leaf) else 1
            else:
                yield child, (running := min(free, child.sound(counts)))
                free -= running


@dataclass(eq=False)
class _Workshop:
    crews: float
    shared: bool
    leaves: dict[int, Leaf] = field(default_factory=dict)

    @property
    def queues(self) -> bool:
        """The order of arrival matters."""
        return not self.shared and len(self.leaves) > 1


class Chain:
    """`states[0]` is all sound. With `to_failure`, every down state is the one last state."""

    def __init__(self, group: MachineGroup, most: int = MAX_STATES, *, to_failure: bool = False) -> None:
        self._first: list[int] = []
        self._shops = [_Workshop(np.inf, True)]
        self.root = self._branch(group, None, self._shops[0])
        self._shop_of = {place: i for i, shop in enumerate(self._shops) for place in shop.leaves}
        self.states: list[State] = [(tuple(self._first), ((),) * len(self._shops))]
        self.rates = self._explore(min(most, _MAX_COUNTS // len(self._first)), to_failure)
        up = [self.root.sound(counts) for counts, _ in self.states]
        self.up: BoolArray = np.array(up + [False] * to_failure)

    def _branch(self, group: MachineGroup, parent: Branch | None, shop: _Workshop) -> Branch:
        if group.crews is not None:
            shop = _Workshop(group.crews, group.shared_repair or not group.repairs_wait)
            self._shops.append(shop)
        branch = Branch(group, parent, len(self._first))
        self._first += [0, 0]
        for member in group.members:
            branch.children += self._children(member, branch, shop)
        first = tuple(self._first)
        sound = sum(child.sound(first) for child in branch.children)
        self._first[branch.place : branch.place + 2] = sound, min(sound, group.needed)
        return branch

    def _children(self, member: Member, parent: Branch, shop: _Workshop) -> list[Leaf | Branch]:
        if isinstance(member, MachineGroup):
            return [self._branch(member, parent, shop) for _ in range(member.quantity)]
        assert member.life is not None and member.life.rate is not None
        repair_rate = 1 / member.mean_repair if member.mean_repair else 0.0
        leaf = Leaf(member, parent, len(self._first), member.life.rate, repair_rate)
        self._first.append(member.quantity)
        if repair_rate:
            shop.leaves[leaf.place] = leaf
        return [leaf]

    def _explore(self, most: int, to_failure: bool) -> sparse.csr_array:
        index = {self.states[0]: 0}
        moves: list[tuple[int, int, float]] = []
        for origin, state in enumerate(self.states):  # the list grows as it is read
            for target, rate in itertools.chain(
                self._failures(state, self.root, 1.0, ()), self._repairs(state)
            ):
                if to_failure and not self.root.sound(target[0]):
                    moves.append((origin, -1, rate))
                    continue
                if target not in index:
                    if len(self.states) >= most:
                        raise self._refusal(most, to_failure)
                    index[target] = len(self.states)
                    self.states.append(target)
                moves.append((origin, index[target], rate))
            if origin % 2000 == 1999:
                progress.advance("Listing the states")
        size = len(self.states) + to_failure
        origins, targets, rates = np.array(moves).reshape(-1, 3).T
        return sparse.csr_array((rates, (origins.astype(int), targets.astype(int) % size)), (size, size))

    def _failures(
        self, state: State, branch: Branch, pace: float, on_duty: tuple[bool, ...]
    ) -> Iterator[tuple[State, float]]:
        """`on_duty` says, from this branch up, whether each group is running in the one above it."""
        counts, queues = state
        factor = branch.group.standby_factor
        for child, running in branch.duties(counts):
            if isinstance(child, Branch):
                duty = (running > 0, *on_duty)
                yield from self._failures(state, child, pace * (1 if running else factor), duty)
                continue
            for was_running, units in ((True, running), (False, factor * (counts[child.place] - running))):
                if (rate := pace * units * child.failure_rate) > 0:
                    after = list(counts)
                    after[child.place] -= 1
                    for outcome, chance in _lose(after, branch, (was_running, *on_duty)):
                        yield (outcome, self._join(queues, child)), rate * chance

    def _join(self, queues: tuple[Counts, ...], leaf: Leaf) -> tuple[Counts, ...]:
        number = self._shop_of.get(leaf.place, 0)
        if not self._shops[number].queues:
            return queues
        return self._with_queue(queues, number, (*queues[number], leaf.place))

    def _with_queue(self, queues: tuple[Counts, ...], number: int, queue: Counts) -> tuple[Counts, ...]:
        crews = int(self._shops[number].crews)  # the order of those in hand no longer matters
        return (*queues[:number], (*sorted(queue[:crews]), *queue[crews:]), *queues[number + 1 :])

    def _repairs(self, state: State) -> Iterator[tuple[State, float]]:
        counts, queues = state
        for number, (shop, queue) in enumerate(zip(self._shops, queues, strict=True)):
            if shop.queues:
                for turn, place in enumerate(queue[: int(shop.crews)]):
                    rest = self._with_queue(queues, number, queue[:turn] + queue[turn + 1 :])
                    yield (_mend(counts, shop.leaves[place]), rest), shop.leaves[place].repair_rate
                continue
            failed = {leaf: leaf.machine.quantity - counts[place] for place, leaf in shop.leaves.items()}
            effort = min(1.0, shop.crews / max(sum(failed.values()), 1))
            for leaf, units in failed.items():
                if units:
                    yield (_mend(counts, leaf), queues), effort * units * leaf.repair_rate

    def _refusal(self, most: int, to_failure: bool) -> TooLarge:
        group = self.root.group
        ways = ["give nearly alike units the same figures, as like units are counted together"]
        if queued := any(shop.queues for shop in self._shops) and not to_failure:
            ways.insert(0, "set repair_order: shared, which needs no queue")
        if group.repairs_wait:
            ways.append("give each block crews of its own" if not group.is_flat else "leave crews out")
        if group.spares and group.switch < 1:
            ways.append("leave switch out")
        what = "The life" if to_failure else "The long run"
        return (QueueTooLong if queued else TooLarge)(
            f"{what} of {group.label} needs a Markov chain of more than {most:,} "
            f"states, which is the limit of the exact method. To shrink it, {'; or '.join(ways)}."
        )


def _lose(counts: list[int], branch: Branch, on_duty: tuple[bool, ...]) -> Iterator[tuple[Counts, float]]:
    """Every way in which the failure of one of this branch's members can end, with its chance."""
    group, was_up = branch.group, branch.sound(counts)
    counts[branch.place] -= 1
    has_spare = counts[branch.place] >= counts[branch.place + 1]
    carried = (group.switch if on_duty[0] else 1.0) if has_spare else 0.0
    if carried > 0:
        yield tuple(counts), carried
    if carried < 1:
        counts[branch.place + 1] -= 1
        if was_up and branch.parent is not None:
            for outcome, chance in _lose(counts, branch.parent, on_duty[1:]):
                yield outcome, chance * (1 - carried)
        else:
            yield tuple(counts), 1 - carried


def _mend(before: Counts, leaf: Leaf) -> Counts:
    counts = list(before)
    counts[leaf.place] += 1
    branch: Branch | None = leaf.parent
    while branch is not None:
        was_up = branch.sound(counts)
        counts[branch.place] += 1
        counts[branch.place + 1] += not was_up
        branch = branch.parent if branch.sound(counts) and not was_up else None
    return tuple(counts)
