"""Places the jobs: the cheap ways first, then local search and the integer program in turn.

The effort is counted in sweeps and nodes, so the answer is the same on every run that the clock does not cut.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.annealing import anneal
from maintopt.schedule.clashes import Diagnosis, diagnose
from maintopt.schedule.clock import Clock
from maintopt.schedule.first_fit import first_fit
from maintopt.schedule.options import Options, list_options
from maintopt.schedule.problem import Problem
from maintopt.schedule.program import MOST_SUBSETS, Placement, risk_subsets
from maintopt.schedule.relaxation import cheapest, level_bound, shift_bound
from maintopt.schedule.risk_descent import descend
from maintopt.schedule.rolling import overload, roll
from maintopt.schedule.search_arrays import SearchArrays
from maintopt.schedule.sweeping import sweep
from maintopt.solver import Status

PROVEN_GAP = 1e-7
_WHOLE = 12_000  # options up to which the whole program goes to the solver at once
_MANY_JOBS = 150  # beyond it one schedule is annealed, and not many
_STRETCH = 1500  # options in one stretch of a longer schedule


@dataclass(frozen=True)
class Effort:
    """When a search that has a schedule, but no proof, gives up."""

    rounds: int  # at most
    patience: int  # rounds in a row without a gain
    gain: float  # the least share of the objective that counts as one
    nodes: int  # for a proof
    sweeps: int  # in the first round, where jobs are many


QUICK = Effort(rounds=2, patience=1, gain=1e-3, nodes=50, sweeps=500)
USUAL = Effort(rounds=4, patience=2, gain=1e-4, nodes=1000, sweeps=1000)
THOROUGH = Effort(rounds=1000, patience=4, gain=1e-9, nodes=20_000, sweeps=2000)


@dataclass(frozen=True)
class Schedule:
    status: Status
    start: IntArray | None = None  # by job
    end: IntArray | None = None  # the first period after each job
    objective: float | None = None
    bound: float | None = None
    diagnosis: Diagnosis | None = None  # where there is no schedule
    cut_short: bool = False
    interrupted: bool = False


def place(
    problem: Problem,
    seconds: float,
    effort: Effort = USUAL,
    *,
    explain: bool = True,
    start: IntArray | None = None,
) -> Schedule:
    """The best schedule found in `seconds`, and none worse than `start`. Ctrl-C keeps the best so far."""
    clock = Clock(seconds)
    every = list_options(problem)
    search = _Search(every.only(every.possible())[0], clock, effort)
    diagnosis = None
    if start is not None:
        search.offer(search.options.at(start))
    try:
        search.run()
        if search.best is None and explain and not clock.interrupted:
            diagnosis = diagnose(every, search.nearest_starts(), search.bound == math.inf, clock)
    except KeyboardInterrupt:
        clock.interrupted = True
    if diagnosis and diagnosis.schedule is not None:  # looking for the clash showed that there is none
        search.offer(search.options.at(diagnosis.schedule))
    stops = clock.cut_short, clock.interrupted
    if search.best is None:
        proven = search.bound == math.inf or (diagnosis is not None and diagnosis.proven)
        return Schedule(
            Status.INFEASIBLE if proven else Status.NO_SOLUTION, None, None, None, None, diagnosis, *stops
        )
    status, bound = (Status.OPTIMAL, search.value) if search.is_settled() else (Status.FEASIBLE, search.bound)
    start, end = search.options.start[search.best], search.options.end[search.best]
    return Schedule(status, start, end, search.value, bound, None, *stops)


class _Search:
    def __init__(self, options: Options, clock: Clock, effort: Effort) -> None:
        self.options, self.clock, self.effort = options, clock, effort
        self.goal = options.problem.objective
        self.best: IntArray | None = None
        self.nearest: IntArray | None = None  # the least broken, while there is no sound one
        self.rough: IntArray | None = None  # the first fit
        self.value, self.bound = math.inf, 0.0

    def offer(self, picks: IntArray | None) -> None:
        """Every schedule is rechecked here, in full precision, whoever found it."""
        options = self.options
        if picks is None or not options.in_order(picks):
            return
        if options.excess(picks).any():
            if self.nearest is None or overload(options, picks) < overload(options, self.nearest):
                self.nearest = picks
        elif (value := options.objective(picks)) < self.value:
            self.best, self.value = picks, value

    def offer_all(self, schedules: Iterable[IntArray]) -> None:
        for picks in schedules:
            self.offer(picks)

    def nearest_starts(self) -> IntArray | None:
        return None if self.nearest is None else self.options.start[self.nearest]

    def raise_bound(self, bound: float) -> None:
        cost = self.options.cost
        if self.goal == "min_shift" and math.isfinite(bound) and (cost == np.rint(cost)).all():
            bound = math.ceil(bound - 1e-6 * (1 + abs(bound)))
        if bound < math.inf or self.best is None:
            self.bound = max(self.bound, float(bound))

    def is_settled(self) -> bool:
        return self.bound >= self.value * (1 - PROVEN_GAP)

    def is_over(self) -> bool:
        return self.is_settled() or not self.clock.go_on()

    def run(self) -> None:
        options = self.options
        if not options.counts.all() or (options.ceiling < 0).any():
            self.bound = math.inf
            return
        easiest = cheapest(options, options.cost) if len(options) else options.job
        self.offer(easiest)
        if self.best is None:
            self.offer(first_fit(options, self.clock))
            self.rough = self.best
        if (options.counts == 1).all():
            self.bound = self.value
        elif self.goal == "min_shift":
            self.raise_bound(float(options.cost[easiest].sum()))
            if len(options) <= _WHOLE / 4 and not self.is_over():
                self.solve_whole(QUICK.nodes, 0.3)
        if not self.is_over():
            self.relax()
        if not self.is_over():
            self.improve()

    def relax(self) -> None:
        options, clock = self.options, self.clock
        enough = 0.8 * clock.left()

        def go_on() -> bool:
            clock.cut_short |= clock.left() < enough
            return clock.go_on("Bounding the objective") and clock.left() >= enough

        risk = options.problem.risk
        if self.goal == "min_shift":
            self.raise_bound(shift_bound(options, 600, go_on))
        elif self.goal == "min_risk" and risk:
            self.raise_bound(sum(risk.exact(period, ()) for period in range(options.problem.periods)))
        else:
            self.raise_bound(level_bound(options, 300, go_on))

    def improve(self) -> None:
        arrays, idle = SearchArrays(self.options), 0
        for turn in count():
            before = self.value
            self.search_locally(arrays, turn)
            if self.best is None and not self.is_over():
                self.seek_any(turn)
            elif turn == 0 and not self.is_over():
                self.solve_whole(self.effort.nodes, 0.3)
            if self.is_over() or (self.best is None and self.clock.left() < 0.3 * self.clock.seconds):
                return  # what is left goes to finding the clash
            idle = 0 if self.value < before * (1 - self.effort.gain) else idle + 1
            if self.best is not None and (idle >= self.effort.patience or turn + 1 >= self.effort.rounds):
                return

    def search_locally(self, arrays: SearchArrays, turn: int) -> None:
        options, clock, start = self.options, self.clock, self.best
        rolls = self.goal == "min_shift" and len(options) > _WHOLE / 4
        if not rolls or not turn or start is self.rough:  # else the stretches gain more
            share = 0.5 if rolls or start is None or self.goal == "min_risk" else 0.9
            found = self.annealed(arrays, turn, share * clock.left() + 1e-3)
            # The exact risk is dear, so only the last few are weighed.
            for start in list(found)[-3:] if self.goal == "min_risk" else found:
                self.offer(start)
        assert start is not None
        if self.goal == "min_risk" and not options.excess(start).any():
            self.offer_all(descend(options, start, clock))
        if rolls and not self.is_over():
            # A cheap schedule that breaks a limit a little is worth mending.
            start = start if self.best is None or options.objective(start) < self.value else self.best
            self.offer_all(roll(options, start, options.cost, int(_STRETCH * (1 + turn / 3)), clock))

    def annealed(self, arrays: SearchArrays, turn: int, seconds: float) -> Iterator[IntArray]:
        """Each round is about three times the work of the last, up to a size."""
        options, scale = self.options, 1.75 ** min(turn, 5)
        if np.count_nonzero(options.counts > 1) > _MANY_JOBS:
            return sweep(arrays, int(self.effort.sweeps * scale**2), turn, self.clock, seconds)
        size = int(np.clip(scale * 60_000 / len(options), 1, 48 * scale))
        sweeps = int(scale * np.clip(4000 / len(options.counts), 15, 50))
        return anneal(arrays, size, sweeps, turn, self.clock, seconds)

    def seek_any(self, turn: int) -> None:
        """Find any schedule with the integer program, or prove that there is none."""
        options, nothing = self.options, np.zeros(len(self.options))
        if len(options) > _WHOLE / 4 and self.nearest is not None:
            if turn == 0 and shift_bound(replace(options, cost=nothing), 300, self.clock.go_on) == math.inf:
                self.raise_bound(math.inf)
                return
            moved = np.abs(options.start - options.start[self.nearest][options.job]).astype(float)
            if self.goal != "min_shift":
                self.offer_all(roll(options, self.nearest, moved, _STRETCH, self.clock))
        if self.best is None and len(options) <= _WHOLE and self.clock.go_on():
            program = Placement(options, nothing)
            program.add_limits()
            answer = program.solve(
                self.clock, 0.2 * self.clock.left(), 100 * 4 ** min(turn, 8), "Seeking any schedule"
            )
            self.offer(answer.picks)
            if answer.status == Status.INFEASIBLE:
                self.raise_bound(math.inf)

    def solve_whole(self, nodes: int, share: float) -> None:
        """Try for a proof, where the program is small enough to give one."""
        options, exact = self.options, True
        schedules = float(np.log10(options.counts).sum())
        if self.goal == "min_shift":
            if len(options) > _WHOLE:
                return
        elif schedules > 14 or (self.goal == "min_risk" and risk_subsets(options) > MOST_SUBSETS):
            return
        program = Placement(options, options.cost, self.best)
        program.add_limits()
        if self.goal == "min_risk":
            program.add_risk()
        elif self.goal != "min_shift":
            exact = program.add_squares()
        answer = program.solve(self.clock, share * self.clock.left(), nodes, "Proving the schedule")
        self.offer(answer.picks)
        proven = exact and answer.status == Status.OPTIMAL and answer.bound >= self.value * (1 - 1e-5)
        self.raise_bound(self.value if proven else answer.bound)
