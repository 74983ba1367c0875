"""The best schedule and the best bound so far, and how long to look for better."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options

PROVEN_GAP = 1e-7


@dataclass(frozen=True)
class Effort:
    """When a search that has a schedule, but no proof, gives up."""

    rounds: int  # at most
    patience: int  # rounds in a row without a gain
    gain: float  # the least share of the objective that counts as one
    nodes: int  # for a proof
    sweeps: int  # in the first round, where jobs are many
    wide: float  # a gap in the total shift above which the search goes on regardless

    def is_spent(self, rounds: int, idle: int) -> bool:
        return idle >= self.patience or rounds >= self.rounds


class Incumbent:
    def __init__(self, options: Options, clock: Clock, effort: Effort) -> None:
        self.options, self.clock, self.effort = options, clock, effort
        self.best: IntArray | None = None
        self.nearest: IntArray | None = None  # the least broken, while there is no sound one
        self.value, self.bound = math.inf, 0.0

    @property
    def picks(self) -> IntArray:
        """The best schedule, or else the nearest."""
        picks = self.nearest if self.best is None else self.best
        assert picks is not None
        return picks

    def offer(self, picks: IntArray | None) -> None:
        """Every schedule is rechecked here, in full precision, whoever found it."""
        options = self.options
        if picks is None or not options.in_order(picks):
            return
        if over := options.overload(picks):
            if self.nearest is None or over < options.overload(self.nearest):
                self.nearest = picks
        elif (value := options.objective(picks)) < self.value:
            self.best, self.value = picks, value

    def offer_all(self, schedules: Iterable[IntArray]) -> None:
        for picks in schedules:
            self.offer(picks)

    def raise_bound(self, bound: float) -> None:
        if bound < math.inf or self.best is None:
            self.bound = max(self.bound, rounded_up(self.options, bound))

    def is_settled(self) -> bool:
        return self.bound >= self.value * (1 - PROVEN_GAP)

    def is_over(self) -> bool:
        return self.is_settled() or not self.clock.go_on()


def rounded_up(options: Options, bound: float) -> float:
    """Whole shifts at whole weights have a whole bound."""
    is_whole = options.problem.objective == "min_shift" and (options.cost == np.rint(options.cost)).all()
    return float(math.ceil(bound - 1e-6 * (1 + abs(bound))) if is_whole and math.isfinite(bound) else bound)
