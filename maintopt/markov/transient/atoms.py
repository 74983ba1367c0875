"""The part of a semi-Markov process that only fixed times have moved so far. It is followed exactly."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray, spans
from maintopt.markov.chain import NotSolved
from maintopt.markov.competing_risks import CompetingRisks, competing_risks
from maintopt.markov.graph import FIXED, Graph

_MOST_ATOMS = 200_000
_PAIRS = 500_000  # of a time and an atom, worked out at once
NUDGE = 1 + 1e-12  # at a fixed time the move has been made, however its sum was rounded


@dataclass(frozen=True)
class Branch:
    """One way that a stay can go: random clocks that compete until a fixed time cuts them short."""

    state: int
    weight: float
    risks: CompetingRisks
    targets: IntArray  # of the random clocks
    cut: float = np.inf
    cut_target: int = 0

    @cached_property
    def cut_mass(self) -> float:
        return self.weight * float(self.risks.survival(np.array(self.cut))) if self.cut < np.inf else 0.0

    @cached_property
    def longest(self) -> float:
        """No stay of any weight lasts longer."""
        ends = (float(clock.life.age_at_hazard(40 / clock.factor)) for clock in self.risks.clocks)
        return min(self.cut, min(ends, default=np.inf))


def branches_of(graph: Graph) -> list[Branch]:
    branches = []
    for state in range(graph.size):
        own = graph.exits[graph.exits_of(state)]
        if not len(own):
            branches.append(Branch(state, 1.0, competing_risks(()), own.target))
            continue
        drawn = [(own[[i]], float(own.probability[i])) for i in np.flatnonzero(own.probability > 0).tolist()]
        for exits, weight in drawn or [(own, 1.0)]:
            risks, random_exits = exits.risks(exits.scale)
            fixed = np.where(exits.law == FIXED, exits.scale, np.inf)
            cut, target = float(fixed.min()), int(exits.target[fixed.argmin()])
            branches.append(Branch(state, weight, risks, exits.target[random_exits], cut, target))
    return branches


@dataclass(frozen=True)
class Atoms:
    """Entries into states at exact times, in the order of time."""

    state: IntArray
    time: FloatArray
    mass: FloatArray

    @staticmethod
    def of(rows: list[tuple[int, float, float]]) -> Atoms:
        state, time, mass = np.array(rows).reshape(-1, 3).T
        order = np.argsort(time, kind="stable")
        return Atoms(state[order].astype(np.int64), time[order], mass[order])


def follow_atoms(branches: list[Branch], start: int, horizon: float) -> tuple[Atoms, Atoms]:
    """The atoms that are followed, and those too light to be, which are left to the lattice."""
    jumps: dict[int, list[tuple[float, int, float]]] = {branch.state: [] for branch in branches}
    for branch in branches:
        if branch.cut_mass > 0:
            jumps[branch.state].append((branch.cut, branch.cut_target, branch.cut_mass))
    tick = (horizon or 1.0) * 2.0**-46  # paths that meet within this are merged
    for lightest in (1e-13, 1e-7, 1e-4):
        kept: list[tuple[int, float, float]] = []
        light: list[tuple[int, float, float]] = []
        waiting, queue = {(0, start): [0.0, 1.0]}, [(0, start)]
        while queue and len(kept) < _MOST_ATOMS:
            key = heapq.heappop(queue)
            time, mass = waiting.pop(key)
            if mass < lightest:
                light.append((key[1], time, mass))
                continue
            kept.append((key[1], time, mass))
            for delay, target, share in jumps[key[1]]:
                if time + delay <= horizon * NUDGE:
                    onward = (round((time + delay) / tick), target)
                    if onward not in waiting:
                        waiting[onward] = [time + delay, 0.0]
                        heapq.heappush(queue, onward)
                    waiting[onward][1] += mass * share
        if not queue:
            return Atoms.of(kept), Atoms.of(light)
        progress.advance("Following the fixed times")
    raise NotSolved(
        f"The graph makes more than {_MOST_ATOMS:,} moves at fixed times before {horizon:,.6g} h, and chance "
        "does not blur them. Ask for an earlier time, or give the fixed times a distribution."
    )


def presence(branches: list[Branch], atoms: Atoms, size: int, times: FloatArray) -> FloatArray:
    """(2 x times x states): the chance of being in a stay that an atom began, and its integral over time."""
    found = np.zeros((2, len(times), size))
    for branch in branches:
        own = atoms.state == branch.state
        if not own.any():
            continue
        began, mass = atoms.time[own], branch.weight * atoms.mass[own]
        entered = np.searchsorted(began, times * NUDGE, side="right")
        over = np.searchsorted(began + branch.longest, times * NUDGE, side="right")
        point, total = found[:, :, branch.state]
        before = np.append(0.0, np.cumsum(mass))
        if np.isinf(branch.longest) and not branch.risks.clocks:
            point += before[entered]
            total += times * before[entered] - np.append(0.0, np.cumsum(mass * began))[entered]
            continue
        total += before[over] * branch.risks.until(np.array([branch.cut])).sojourn[0]
        counts = entered - over
        for rows in np.array_split(np.arange(len(times)), 1 + counts.sum() // _PAIRS):
            row = np.repeat(rows, counts[rows])
            atom = spans(over[rows], counts[rows])
            age = np.maximum(times[row] - began[atom], 0.0)
            age[age < times[row] * (NUDGE - 1)] = 0.0
            point += np.bincount(row, mass[atom] * branch.risks.survival(age), len(times))
            total += np.bincount(row, mass[atom] * branch.risks.until(age).sojourn, len(times))
    return found
