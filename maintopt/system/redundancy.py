"""The life of a group, by the simplest exact method that fits it."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from maintopt.arrays import FloatArray, quiet
from maintopt.errors import some_of
from maintopt.numerics.quadrature import gauss, running_integral
from maintopt.system import renewal
from maintopt.system.chain_life import ChainLife
from maintopt.system.convolution import one_after_another
from maintopt.system.k_out_of_n import Probabilities, Tally, at_least, failures_of
from maintopt.system.lives import SHORTEST, LawLife, Life, constant_rate
from maintopt.system.panels import NODES, gauss_rule
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.structure import (
    Machine,
    MachineGroup,
    Member,
    changed,
    has_constant_rates,
    lumped,
    machines_of,
)

MAX_COLD_SPARES = 100
MAX_COLD_POINTS = 50  # of a failure flow
MAX_FAILED_SETS = 256
MAX_HOT_WORK = 1_000_000  # unlike members x (the failures or survivors counted + 300)

_RUNNING_SUM = running_integral(NODES).T / gauss(NODES)[1][:, None]  # of weighted values


@dataclass(frozen=True)
class _Redundant(Life):
    """Members that are never repaired, in their order of duty."""

    members: tuple[tuple[Life, int], ...]
    needed: int
    switch: float

    @property
    def spares(self) -> int:
        return sum(count for _, count in self.members) - self.needed

    @property
    def typical(self) -> float:
        lives = sorted(life.typical for life, count in self.members for _ in range(count))
        return lives[self.spares]

    @cached_property
    def breaks(self) -> tuple[float, ...]:  # type: ignore[override]
        return tuple(sorted({time for life, _ in self.members for time in life.breaks}))


class HotLife(_Redundant):
    """Every member runs from the start. With an imperfect switch, they are alike."""

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        members = [(life.at(times), count) for life, count in self.members]
        if self.switch == 1:
            return at_least(self.needed, members)
        # Like units of one age are equally likely to be next, so a failure hits the duty by its share.
        on_duty = self.needed / (self.needed + np.arange(self.spares, 0, -1))
        return failures_of(members, self.spares).survived((1 - self.switch) * on_duty)


class SwitchedHotLife(_Redundant):
    """Unlike members, all running, behind an imperfect switch: the order of their failures matters.

    Each set of failed members has a weight, which is the chance that they have failed and that every switch
    on the way has worked. It is the integral of the weights of the sets with one member less.
    """

    @cached_property
    def _edges(self) -> FloatArray:
        edges = np.unique(np.concatenate([life.knots for life, _ in self.members]))
        return np.unique(np.geomspace(edges[:-1], edges[1:], 5))

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        lives = [life for life, count in self.members for _ in range(count)]
        times = np.maximum(times, SHORTEST)
        edges = np.union1d(self._edges, times)
        nodes, weights = gauss_rule(edges[:-1], edges[1:])
        along = {life: life.at(nodes.ravel()) for life, _ in self.members}
        ups = [along[life].up.reshape(nodes.shape) for life in lives]
        densities = [along[life].frequency.reshape(nodes.shape) * weights for life in lives]
        now, asked = [life.at(times) for life in lives], np.searchsorted(edges, times)
        total = np.zeros((3, len(times)))
        level: dict[frozenset[int], tuple[FloatArray, FloatArray]] = {
            frozenset(): (np.ones(nodes.shape), np.ones(len(edges)))
        }
        for _ in range(self.spares + 1):
            gains: dict[frozenset[int], FloatArray] = {}
            for failed, (at_nodes, at_edges) in level.items():
                sound = [index for index in range(len(lives)) if index not in failed]
                total[0] += at_edges[asked] * math.prod(now[index].up for index in sound)
                for place, index in enumerate(sound):
                    carried = self._carried(place, len(sound))
                    if len(sound) > self.needed:
                        after = failed | {index}
                        gains[after] = gains.get(after, 0.0) + carried * at_nodes * densities[index]
                    others = math.prod(now[other].up for other in sound if other != index)
                    total[2] += (1 - carried) * at_edges[asked] * now[index].frequency * others
                total[1] += self._lost(sound, at_nodes, ups, densities)[asked]
            level = {failed: _accumulated(gain) for failed, gain in gains.items()}
        return Probabilities(np.minimum(total[0], 1.0), np.minimum(total[1], 1.0), total[2])

    def _carried(self, place: int, sound: int) -> float:
        """The chance that the group outlives the failure of its sound member in this place."""
        return 0.0 if sound == self.needed else self.switch if place < self.needed else 1.0

    def _lost(
        self, sound: list[int], weight: FloatArray, ups: list[FloatArray], densities: list[FloatArray]
    ) -> FloatArray:
        """The chance, by each edge, that the group has failed out of this set of sound members."""
        gain = sum(
            (1 - self._carried(place, len(sound)))
            * densities[index]
            * math.prod(ups[other] for other in sound if other != index)
            for place, index in enumerate(sound[: self.needed])
        )
        return _accumulated(weight * gain)[1]


def _accumulated(gains: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The running sum of a quadrature's terms (panels x nodes): at the nodes, and at the edges."""
    at_edges = np.concatenate([[0.0], np.cumsum(gains.sum(axis=1))])
    return at_edges[:-1, None] + np.maximum(gains @ _RUNNING_SUM, 0.0), at_edges


class ColdLife(_Redundant):
    """Each place of duty wears out one member after another. With several places, the members are alike."""

    @cached_property
    def _sums(self) -> list[Life]:
        lives = [life for life, count in self.members for _ in range(count)]
        return list(itertools.accumulate(lives[: self.spares + 1], one_after_another))

    @property
    def typical(self) -> float:
        return self._sums[self.spares // self.needed].typical

    @cached_property
    def breaks(self) -> tuple[float, ...]:  # type: ignore[override]
        return tuple(sorted({time for life in self._sums[:3] for time in life.breaks}))

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        if self.needed == 1 and self.switch == 1:
            return self._sums[-1].at(times)
        up, down, frequency = np.stack([life.at(times) for life in self._sums], axis=1)
        between = np.where(down[:-1] < up[1:], down[:-1] - down[1:], up[1:] - up[:-1])
        one_place = Tally(np.vstack([up[:1], np.maximum(between, 0.0)]), frequency, down[-1])
        return one_place.times(self.needed, self.spares).survived(np.full(self.spares, 1 - self.switch))


def life_of(member: Member) -> Life:
    """The time from all new until the member first stops working, with repairs going on meanwhile."""
    if unknown := [machine.name for machine, _ in machines_of(member) if machine.life is None]:
        raise NoMethod(
            f"There are no life figures, as only the availability of {some_of(unknown)} is known. "
            "Give mean_repair or mean_life as well."
        )
    if isinstance(member, Machine):
        assert member.life is not None
        return member.life
    return _life(lumped(changed(member, lambda machine: replace(machine, capacity=1.0, derated=()))))


def _has_spares(member: Member) -> bool:
    return isinstance(member, MachineGroup) and (member.spares > 0 or any(map(_has_spares, member.members)))


@lru_cache(128)
def _life(group: MachineGroup) -> Life:
    in_step = group.spares == 0 and not (group.repairs_wait and _has_spares(group))
    if in_step or not (group.repaired or group.spares_wait):
        return _side_by_side(group)
    if not group.repaired:
        group = lumped(replace(group, members=tuple(map(_as_machine, group.members))))
        if stages := _erlang(group):
            return stages
    if has_constant_rates(group):
        try:
            return ChainLife(group)
        except TooLarge:
            in_turn = group.standby_factor == 0 and group.needed == 1 and group.spares <= MAX_COLD_SPARES
            if group.repaired or not in_turn:
                raise
    if not group.repaired:
        return _with_waiting_spares(group)
    if renewal.applies(group):
        return renewal.ColdRenewal(group)
    raise NoMethod(
        f"With repair and a failure rate that changes with age, the life of {group.label} has no exact "
        "method. Leave the repair out for a lower bound, or give mean_life alone, for a constant rate."
    )


def _as_machine(member: Member) -> Member:
    """A branch that fails at a constant rate is as good as one unit, and like units make a small chain."""
    if isinstance(member, MachineGroup) and not _has_spares(member) and has_constant_rates(member):
        return Machine(member.name, life_of(member), quantity=member.quantity)
    return member


def _erlang(group: MachineGroup) -> Life | None:
    """Like cold spares of a constant rate are used up at one steady pace."""
    first, *others = group.members
    if others or group.standby_factor or group.switch < 1 or not (rate := life_of(first).rate):
        return None
    return LawLife("gamma", group.spares + 1.0, 1 / (rate * group.needed))


def _lives(group: MachineGroup) -> list[tuple[Life, int]]:
    return [(life_of(member), member.quantity) for member in group.members]


def _side_by_side(group: MachineGroup) -> Life:
    """Members that do not affect each other before the group has failed."""
    counts: Counter[Life] = Counter()
    for life, count in _lives(group):
        counts[life] += count
    if group.size == 1:
        return next(iter(counts))
    if group.spares == 0 and all(life.rate is not None for life in counts):
        return constant_rate(math.fsum((life.rate or 0.0) * count for life, count in counts.items()))
    if len(counts) > (most := MAX_HOT_WORK // (min(group.needed, group.spares + 1) + 300)):
        raise TooLarge(
            f"With {group.needed:,} needed, a life takes at most {most:,} unlike members, and "
            f"{group.label} has {len(counts):,}. Give nearly alike units the same figures."
        )
    return HotLife(tuple(counts.items()), group.needed, 1.0)


def _with_waiting_spares(group: MachineGroup) -> Life:
    members = tuple(_lives(group))
    alike = len({life for life, _ in members}) == 1
    if group.standby_factor == 1:
        if alike:
            return HotLife(((members[0][0], group.size),), group.needed, group.switch)
        sets = sum(math.comb(group.size, failed) for failed in range(min(group.spares, 9) + 1))
        if sets > MAX_FAILED_SETS:
            raise TooLarge(
                f"The unlike hot spares of {group.label} can fail in over {MAX_FAILED_SETS} combinations, "
                "the limit with an imperfect switch. Leave switch out, or make the units alike."
            )
        return SwitchedHotLife(members, group.needed, group.switch)
    if group.standby_factor > 0:
        raise NoMethod(
            f"Warm standby needs constant failure rates, and those of {group.label} change with age. "
            "Give mean_life alone, or run it as hot and as cold: the answer lies between the two."
        )
    if group.needed > 1 and not alike:
        raise NoMethod(
            f"Cold standby of unlike units that age has an exact method only where one is needed, and "
            f"{group.label} needs {group.needed}. Make them alike, give mean_life alone, or run it as hot."
        )
    if group.spares > MAX_COLD_SPARES:
        raise TooLarge(
            f"Convolution takes at most {MAX_COLD_SPARES} cold spares, and {group.label} has "
            f"{group.spares:,}. Give mean_life alone, for a constant rate."
        )
    if (points := max(len(life.breaks) for life, _ in members)) > MAX_COLD_POINTS:
        raise TooLarge(
            f"In cold standby a failure flow takes at most {MAX_COLD_POINTS} points, and {group.label} has "
            f"{points:,}. Keep those at which it bends most."
        )
    return ColdLife(members, group.needed, group.switch)
