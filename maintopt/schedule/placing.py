"""Places the jobs: a first schedule, then local search and the integer program on each independent part.

The effort is counted in sweeps and nodes, so the answer is the same on every run that the clock does not cut.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clashes import Diagnosis, diagnose
from maintopt.schedule.clock import Clock
from maintopt.schedule.incumbent import Effort, Incumbent
from maintopt.schedule.least_shift import LeastShift
from maintopt.schedule.local.annealing import anneal
from maintopt.schedule.local.first_fit import first_fit
from maintopt.schedule.local.risk_descent import descend
from maintopt.schedule.local.search_arrays import SearchArrays
from maintopt.schedule.local.sweeping import sweep
from maintopt.schedule.options import list_options
from maintopt.schedule.parts import Part, part_of, split
from maintopt.schedule.problem import Problem
from maintopt.schedule.program import MOST_SUBSETS, Placement, risk_subsets
from maintopt.schedule.relaxation import cheapest, level_bound
from maintopt.schedule.seeking import FOR_CLASHES, mend_nearest, seek
from maintopt.solver import Status

_MANY_JOBS = 150  # beyond it one schedule is annealed, and not many
_MOST_PARTS = 12  # about so many are annealed apart

QUICK = Effort(rounds=2, patience=1, gain=1e-3, nodes=50, sweeps=500, wide=0.05)
USUAL = Effort(rounds=4, patience=2, gain=1e-4, nodes=1000, sweeps=1000, wide=0.01)
THOROUGH = Effort(rounds=1000, patience=4, gain=1e-9, nodes=20_000, sweeps=2000, wide=0.001)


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
            nearest = None if search.nearest is None else search.options.start[search.nearest]
            diagnosis = diagnose(every, nearest, search.bound == math.inf, clock)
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


class _Search(Incumbent):
    def run(self) -> None:
        options, goal = self.options, self.options.problem.objective
        if not options.counts.all() or (options.fixed_load > options.ceiling).any():
            self.bound = math.inf
            if options.counts.all() and len(options):
                self.offer(cheapest(options, options.cost))
            return
        easiest = cheapest(options, options.cost) if len(options) else options.job
        self.offer(easiest)
        if (options.counts == 1).all():
            self.bound = self.value
            return
        if goal == "min_shift":
            self.raise_bound(options.objective(easiest))
        if self.best is None:
            self.offer(first_fit(options, self.clock))
            mend_nearest(self, easiest)
        if self.is_over():
            return
        if goal == "min_shift":
            LeastShift(self, easiest).run()
        elif goal != "min_risk" and len(parts := split(options, len(options) / _MOST_PARTS)) > 1:
            self.level_apart(parts)
        else:  # a period's risk depends on every asset, so it has no parts
            self.level()

    def level_apart(self, parts: Sequence[Part]) -> None:
        """Sums of squares add up over the parts. Small ones go first, and leave their time to the rest."""
        picks, left = self.picks, sum(len(part.options) for part in parts)
        fixed = self.options.objective(picks) - sum(part.options.objective(part.own(picks)) for part in parts)
        for part in reversed(parts):
            with self.clock.share(len(part.options) / left) as clock:
                search = _Search(part.options, clock, self.effort)
                search.offer(part.own(picks))
                try:
                    search.level()
                finally:
                    picks, left = part.put(search.picks, picks), left - len(part.options)
                    self.offer(picks)
            part.proven = search.value if search.is_settled() else search.bound
            self.raise_bound(fixed + sum(each.proven for each in parts))
            if self.is_over():
                return

    def level(self) -> None:
        self.relax()
        if self.is_over():
            return
        arrays, idle = SearchArrays(self.options), 0
        for turn in count():
            before = self.value
            self.search_locally(arrays, turn)
            if self.best is None and not self.is_over():
                seek(self, [part_of(self.options, np.flatnonzero(self.options.counts > 1))], turn)
            elif turn == 0 and not self.is_over():
                self.solve_whole()
            if self.is_over() or (self.best is None and self.clock.left() < FOR_CLASHES * self.clock.seconds):
                return
            idle = 0 if self.value < before * (1 - self.effort.gain) else idle + 1
            if self.best is not None and self.effort.is_spent(turn + 1, idle):
                return

    def relax(self) -> None:
        problem = self.options.problem
        if problem.objective == "min_risk" and problem.risk:
            self.raise_bound(sum(problem.risk.exact(period, ()) for period in range(problem.periods)))
            return
        with self.clock.share(0.2) as clock:
            self.raise_bound(level_bound(self.options, 300, lambda: clock.go_on("Bounding the objective")))

    def search_locally(self, arrays: SearchArrays, turn: int) -> None:
        options, clock = self.options, self.clock
        by_risk = options.problem.objective == "min_risk"
        share = 0.5 if self.best is None or by_risk else 0.9
        found = self.annealed(arrays, turn, share * clock.left() + 1e-3)
        if not by_risk:
            self.offer_all(found)
            return
        last = list(found)[-3:]  # the exact risk is dear, so only these are weighed
        self.offer_all(last)
        if not options.excess(last[-1]).any():
            self.offer_all(descend(options, last[-1], clock))

    def annealed(self, arrays: SearchArrays, turn: int, seconds: float) -> Iterator[IntArray]:
        """Each round is about three times the work of the last, up to a size."""
        options, scale = self.options, 1.75 ** min(turn, 5)
        if np.count_nonzero(options.counts > 1) > _MANY_JOBS:
            return sweep(arrays, int(self.effort.sweeps * scale**2), turn, self.clock, seconds)
        size = int(np.clip(scale * 60_000 / len(options), 1, 48 * scale))
        sweeps = int(scale * np.clip(4000 / len(options.counts), 15, 50))
        return anneal(arrays, size, sweeps, turn, self.clock, seconds)

    def solve_whole(self) -> None:
        """Try for a proof, where the program is small enough to give one."""
        options, exact = self.options, True
        by_risk = options.problem.objective == "min_risk"
        if np.log10(options.counts).sum() > 14 or (by_risk and risk_subsets(options) > MOST_SUBSETS):
            return
        program = Placement(options, options.cost, self.best)
        program.add_limits()
        if by_risk:
            program.add_risk()
        else:
            exact = program.add_squares()
        answer = program.solve(self.clock, 0.3 * self.clock.left(), self.effort.nodes, "Proving the schedule")
        self.offer(answer.picks)
        self.raise_bound(self.value if exact and answer.proves(self.value) else answer.bound)
