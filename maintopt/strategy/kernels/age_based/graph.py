"""One strategy drawn out as an explicit semi-Markov graph, state by state.

A state is a kind of stay at a place in the cycle and an age in intervals. Only mean stays are kept, so the
graph gives the long run and not the course over time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import FloatArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.age_based.uptime import uptime_in_interval, worked_until_renewal

_UNLIKELY = 1e-14  # an age reached less often than this, for each renewal, counts as the one before it


class State(NamedTuple):
    kind: str  # working, hidden, task or repair
    place: int = 0
    age: int = 0
    detail: str = ""

    @property
    def name(self) -> str:
        return f"{self.kind}{self.detail and ', '}{self.detail} (task {self.place + 1}, age {self.age})"


@dataclass(frozen=True)
class StrategyGraph:
    """The first state is that of a new asset."""

    states: tuple[State, ...]
    chain: sparse.csr_array
    mean_sojourn: FloatArray
    cost: FloatArray  # of one stay


_NEW, _RENEWAL = State("working"), State("repair", detail="renewing")
Exits = Iterator[tuple[State, float]]


def state_graph(strategy: Strategies, interval: float, most_states: int = 100_000) -> StrategyGraph | None:
    """For one viable row, or None if it has too many states. An infinite interval means no planned work."""
    drawing = _Drawing(strategy, interval, most_states)
    number, states, moves, stays = {_NEW: 0}, [_NEW], [], []
    for source, state in enumerate(states):  # grows as new states are reached
        stays.append(drawing.stay(state))
        for target, chance in drawing.exits(state):
            if chance > 0:
                if number.setdefault(target, len(states)) == len(states):
                    states.append(target)
                moves.append((chance, source, number[target]))
        if len(states) > most_states:
            return None
    chances, sources, targets = zip(*moves, strict=True)
    chain = sparse.csr_array((chances, (sources, targets)), shape=(len(states), len(states)))
    return StrategyGraph(tuple(states), chain, *np.array(stays).T)


class _Drawing:
    def __init__(self, strategy: Strategies, interval: float, most_ages: int) -> None:
        self.row, self.interval = strategy, interval
        self.planned = strategy.places > 0 and interval < np.inf
        self.hidden, self.renewal = float(strategy.hidden_share[0]), float(strategy.repair_renewal[0])
        self.ageless = bool(has_constant_hazard(strategy.life)[0])
        self.uptime = cache(self._uptime)
        self.oldest = self._oldest(most_ages) if self.planned and not self.ageless else 0

    def _uptime(self, age: int) -> tuple[float, float, float, float]:
        """Of one interval: the time worked, the time lost, the failures, and the chance to stay sound."""
        row, stopping = self.row, float(self.row.stopping_share[0])
        weight = stopping * row.hazard_factor
        if not self.planned:
            if stopping == 0:  # a constant hazard: each repair is as good as a renewal
                return float(worked_until_renewal(row.life, row.hazard_factor)[0]), 0.0, 1.0, 0.0
            return float(worked_until_renewal(row.life, weight)[0]), 0.0, 1 / stopping, 0.0
        added, worked, lost = (
            float(each[0, 0])
            for each in uptime_in_interval(
                row.life, weight, np.array([self.interval]), np.array([float(age)])
            )
        )
        added *= float(row.hazard_factor[0])
        return (
            worked,
            lost,
            -np.expm1(-stopping * added) / stopping if stopping else added,
            np.exp(-stopping * added),
        )

    def _oldest(self, most: int) -> int:
        """The age past which even the likeliest way to stay unrenewed is too rare to count."""
        tasks, places = self.row.tasks, np.arange(self.row.places)
        sound, failed = np.ones((2, len(places)))  # by the place at which the asset was new
        for age in range(most):
            at = (places + age) % len(places)
            _, _, failures, survived = self.uptime(age)
            failed = failed + sound * self.hidden * failures
            running = sound * survived + failed * tasks.detection[at, 0] * (1 - self.renewal)
            running, induced = running * (1 - tasks.renewal[at, 0]), tasks.induced_failure[at, 0]
            sound, failed = running * (1 - induced), running * induced + failed * (1 - tasks.detection[at, 0])
            failed = failed * (self.hidden > 0 or tasks.induced_failure.any())
            if (sound + failed).max() * (1 + failures) < _UNLIKELY:
                break
        return age + 1

    def _patches(self, age: int) -> float:
        """Minimal repairs of evident failures in one interval."""
        if not self.planned and self.renewal == 0:
            return 0.0
        return self.uptime(age)[2] * (1 - self.hidden) * (1 - self.renewal)

    def stay(self, state: State) -> tuple[float, float]:
        """Its mean length and its cost."""
        row = self.row
        if state.kind == "repair":
            return row.repair_duration[0], row.repair_cost[0]
        if state.kind == "task":
            return row.tasks.duration[state.place, 0], row.tasks.cost[state.place, 0]
        worked, lost, failures, _ = self.uptime(state.age)
        if state.kind == "working":
            return worked / (1 + self._patches(state.age)), 0.0
        return self.interval if state.detail else lost / (failures * row.stopping_share[0]), 0.0

    def exits(self, state: State) -> Exits:
        kind, place, age, detail = state
        tasks = self.row.tasks
        if kind == "working":
            _, _, failures, survived = self.uptime(age)
            stays = 1 + self._patches(age)
            renewals = failures * (1 - self.hidden) * self.renewal if self.planned else 1.0
            yield State("repair", place, age, "minimal"), self._patches(age) / stays
            yield _RENEWAL, renewals / stays
            yield State("hidden", place, age), failures * self.hidden / stays
            yield State("task", place, age), survived / stays
        elif kind == "hidden":
            yield State("task", place, age, "failed"), 1.0
        elif kind == "task" and detail:
            found = tasks.detection[place, 0]
            yield _RENEWAL, found * self.renewal
            yield State("repair", place, age, "found"), found * (1 - self.renewal)
            yield (
                State("hidden", (place + 1) % self.row.places, min(age + 1, self.oldest), "all the interval"),
                1 - found,
            )
        elif kind == "task":
            alarm = tasks.false_alarm[place, 0]
            yield State("repair", place, age, "false alarm"), alarm
            yield from ((target, chance * (1 - alarm)) for target, chance in self._after_task(place, age))
        elif detail in ("renewing", "minimal"):
            yield State("working", place, age), 1.0
        else:
            yield from self._after_task(place, age)

    def _after_task(self, place: int, age: int) -> Exits:
        renewal, induced = self.row.tasks.renewal[place, 0], self.row.tasks.induced_failure[place, 0]
        following = (place + 1) % self.row.places
        for next_age, chance in ((0, renewal), (min(age + 1, self.oldest), 1 - renewal)):
            yield State("working", following, next_age), chance * (1 - induced)
            yield State("hidden", following, next_age, "all the interval"), chance * induced
