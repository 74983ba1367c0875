"""A system in the long run: its availability, its number of sound members and its output."""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.errors import some_of
from maintopt.markov.stationary import stationary
from maintopt.system import crews, renewal
from maintopt.system.capacity import CapacityTable, Unit, capacity_table, least_of, mixture
from maintopt.system.chain import Branch, Chain, Counts, Leaf
from maintopt.system.k_out_of_n import Probabilities, at_least, failures_of
from maintopt.system.refusal import NoMethod
from maintopt.system.structure import Machine, MachineGroup, Member, has_constant_rates, lumped, machines_of

MAX_LISTED = 6  # units, for the table of every up and down state
_NOTHING = Unit((0.0,), (1.0,))


@dataclass(frozen=True)
class Steady:
    probabilities: Probabilities
    sound: Callable[[], FloatArray]  # the chance of each number of sound members, from 0 up
    table: Callable[[], CapacityTable]
    methods: frozenset[str]  # of "independent", "product", "chain" and "renewal"


def probabilities_of(member: Member) -> Probabilities:
    return member.probabilities if isinstance(member, Machine) else steady_of(member).probabilities


def _output(member: Member) -> Unit:
    return member.unit if isinstance(member, Machine) else steady_of(member).table().as_unit()


@lru_cache(16)
def steady_of(group: MachineGroup) -> Steady:
    if not group.coupled or not (group.repaired or has_constant_rates(group)):
        return _independent(group)
    if untimed := [machine.name for machine, _ in machines_of(group) if machine.life is None]:
        raise NoMethod(
            f"Standby and limited crews depend on how long repairs take, and only the availability of "
            f"{some_of(untimed)} is known. Give mean_repair as well."
        )
    group = lumped(group)
    if crews.applies(group):
        return _sharing_crews(group)
    if has_constant_rates(group):
        return _by_chain(group)
    if renewal.applies(group):
        return _by_renewal(group)
    if group.spares_wait:
        raise NoMethod(
            f"With repair and a failure rate that changes with age, standby has an exact method only for one "
            f"running unit with like cold spares and a perfect switch, and {group.label} is not that. "
            "Give mean_life alone, for a constant rate, or run it as hot standby without a switch."
        )
    way = "set repair_order: shared" if group.is_flat else "give each block crews of its own"
    raise NoMethod(
        f"The units of {group.label} share crews and their failure rates change with age, which has no exact "
        f"method in this form. Give mean_life alone, for a constant rate, or {way}."
    )


def _combined(group: MachineGroup, outputs: Counter[Unit]) -> CapacityTable:
    if not group.series:
        return capacity_table(outputs)
    return least_of(outputs if outputs.total() >= group.needed else Counter([_NOTHING]))


def _independent(group: MachineGroup) -> Steady:
    counts: Counter[Probabilities] = Counter()
    methods = {"independent"}
    for member in group.members:
        counts[probabilities_of(member)] += member.quantity
        methods |= steady_of(member).methods if isinstance(member, MachineGroup) else set()
    members = list(counts.items())

    def table() -> CapacityTable:
        outputs: Counter[Unit] = Counter()
        for member in group.members:
            outputs[_output(member)] += member.quantity
        return _combined(group, outputs)

    chances = Probabilities(*map(float, at_least(group.needed, members)))
    return Steady(chances, lambda: failures_of(members, group.size).exactly[::-1], table, frozenset(methods))


def _sharing_crews(group: MachineGroup) -> Steady:
    model = crews.SharedCrews(group)
    chances, sound = model.long_run()

    def in_series() -> CapacityTable:
        sizes = _all_working(group)
        return mixture([(_combined(group, sizes).as_unit(), chances.up), (_NOTHING, chances.down)], sizes)

    return Steady(chances, lambda: sound, in_series if group.series else model.table, frozenset({"product"}))


def _all_working(group: MachineGroup) -> Counter[Unit]:
    counts: Counter[Unit] = Counter()
    for machine, count in machines_of(group):
        counts[machine.working] += count
    return counts


def _by_renewal(group: MachineGroup) -> Steady:
    failed, frequency = renewal.ColdRenewal(group).long_run()
    chances = Probabilities(float(failed[:-1].sum()), float(failed[-1]), frequency)
    (running,) = sizes = _all_working(group)
    table = mixture([(running, chances.up), (_NOTHING, chances.down)], sizes)
    return Steady(chances, lambda: failed[::-1], lambda: table, frozenset({"renewal"}))


def _by_chain(group: MachineGroup) -> Steady:
    chain = Chain(group)
    shares = stationary(chain.rates, 0)
    frequency = (shares * chain.up) @ (chain.rates @ (~chain.up * 1.0))
    chances = Probabilities(
        min(float(shares[chain.up].sum()), 1.0), min(float(shares[~chain.up].sum()), 1.0), float(frequency)
    )
    sound = np.bincount([counts[chain.root.place] for counts, _ in chain.states], shares, group.size + 1)

    def table() -> CapacityTable:
        outputs = (
            (_delivered(chain.root, counts), share) for counts, share in _by_counts(chain, shares).items()
        )
        return mixture(outputs, _all_working(group))

    return Steady(chances, lambda: sound.astype(np.float64), table, frozenset({"chain"}))


def _by_counts(chain: Chain, shares: FloatArray) -> dict[Counts, float]:
    """The shares of time, whatever the order of the repair queues."""
    totals: dict[Counts, float] = defaultdict(float)
    for (counts, _), share in zip(chain.states, shares, strict=True):
        totals[counts] += share
    return totals


def _delivered(branch: Branch, counts: Counts) -> Unit:
    outputs: Counter[Unit] = Counter()
    for child, running in branch.duties(counts):
        if running:
            outputs[child.machine.working if isinstance(child, Leaf) else _delivered(child, counts)] += (
                running
            )
    if any(len(unit.outputs) > 1 for unit in outputs):
        return _combined(branch.group, outputs).as_unit()
    if branch.group.series:
        whole = outputs.total() >= branch.group.needed
        return Unit((min(unit.outputs[0] for unit in outputs),), (1.0,)) if whole else _NOTHING
    return Unit((math.fsum(unit.outputs[0] * count for unit, count in outputs.items()),), (1.0,))


@dataclass(frozen=True)
class ListedState:
    sound: tuple[bool, ...]  # for each unit
    up: bool
    output: float  # its mean, where units can be derated
    probability: float


def listed_states(group: MachineGroup) -> tuple[list[str], list[ListedState]]:
    """The units of a small station, and each combination of their being sound or failed. Else nothing."""
    if not group.is_flat or group.size > MAX_LISTED or "renewal" in steady_of(group).methods:
        return [], []
    units = [
        replace(machine, name=f"{machine.name}-{number + 1}" if count > 1 else machine.name, quantity=1)
        for machine, count in machines_of(group)
        for number in range(count)
    ]
    single = replace(group, members=tuple(units))
    states = _chain_states(single) if "chain" in steady_of(group).methods else _product_states(single, units)
    states.sort(key=lambda state: (sum(state.sound), state.sound, state.output), reverse=True)
    return [unit.name for unit in units], [state for state in states if state.probability > 0]


def _chain_states(group: MachineGroup) -> list[ListedState]:
    chain = Chain(group)
    return [
        ListedState(
            tuple(bool(child.sound(counts)) for child in chain.root.children),
            bool(chain.root.sound(counts)),
            _delivered(chain.root, counts).mean(),
            float(share),
        )
        for counts, share in _by_counts(chain, stationary(chain.rates, 0)).items()
    ]


def _product_states(group: MachineGroup, units: list[Machine]) -> list[ListedState]:
    delay = np.exp(crews.log_delay(len(units), group.crews or len(units)))
    states = []
    for sound in itertools.product((True, False), repeat=len(units)):
        pairs = list(zip(units, sound, strict=True))
        weight = math.prod(unit.probabilities.up if up else unit.probabilities.down for unit, up in pairs)
        weight *= delay[sum(unit.repaired and not up for unit, up in pairs)]
        output = _combined(group, Counter(unit.working for unit, up in pairs if up)).mean()
        states.append(ListedState(sound, sum(sound) >= group.needed, output, weight))
    total = sum(state.probability for state in states)
    return [replace(state, probability=float(state.probability / total)) for state in states]
