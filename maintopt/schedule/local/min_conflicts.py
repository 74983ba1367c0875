"""Min-conflicts search (Minton and others, 1992), with the breakout weights of Morris (1993).

A step takes a broken row and moves the job on it that gains most, which may crowd others out in turn. Where
no move gains, the row weighs more, until even a long job gives way.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import islice

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options
from maintopt.schedule.relaxation import cheapest

# A row's weight is the price of a usual job's overload. It starts at 1, and never falls below.
_TRIED = 6  # jobs of a row, in one step
_GROWTH = 0.03  # a weight rises by 1 and this share of itself
_KEPT = (0.7, 0.7, 0.3)  # the share of the weights that is kept from one local optimum to the next, in turn
_NOISE = 0.2  # breaks ties
_OPTIMA, _MOST_RUNS = 7, 8  # local optima of a run, and runs
_STEPS = 6  # for each job, after which a local optimum is given up


def mend(options: Options, picks: IntArray, steps: int, seed: int, clock: Clock) -> IntArray:
    """The first schedule that keeps the limits, or else the least broken. `picks` keep the order of jobs."""
    state = _State(options, picks, _NOISE * options.cost / (options.cost.max() or 1.0), seed, growth=0.0)
    least, nearest = np.inf, picks
    for step in range(steps):
        broken = state.broken()
        if (over := -state.room[broken].sum()) < least:
            least, nearest = over, state.picks.copy()
        if not len(broken) or (step % 100 == 0 and not clock.go_on("Seeking any schedule")):
            break
        state.step(broken)
    return nearest


def local_optima(
    options: Options, picks: IntArray, prices: FloatArray, steps: int, seed: int, clock: Clock
) -> list[IntArray]:
    """Cheap schedules from about `steps` steps, of which some may break a limit here and there.

    The second run goes on from the better of `picks` and the first. The others start afresh, and are charged
    `prices` by row, which keeps them off the crowded periods.
    """
    weights = [job.weight for job in options.problem.jobs if job.weight > 0]
    usual, priced = float(np.median(weights or [1])), options.cost + options.usage @ prices
    runs: list[list[IntArray]] = []
    while len(runs) < 2 or (steps > 0 and len(runs) < _MOST_RUNS):
        if len(runs) == 1:
            cost, start = options.cost, min([picks, *runs[0]], key=options.objective)
        else:
            cost, start = priced, cheapest(options, priced)
        state = _State(options, start, cost / usual, seed * _MOST_RUNS + len(runs), _GROWTH)
        with clock.share(1.0 if runs else 0.6) as own:
            runs.append(sorted(islice(_optima(state, own), _OPTIMA), key=options.objective))
        steps -= state.steps
        if not clock.go_on():
            break
    return [each for run in runs for each in run[: 2 * _MOST_RUNS // len(runs)]]


def _optima(state: _State, clock: Clock) -> Iterator[IntArray]:
    """After each the weights fall, so jobs press back towards their due dates and must be parted anew."""
    jobs = len(state.picks)
    while True:
        for step in range(_STEPS * jobs + 100):
            if step % 100 == 0 and not clock.go_on():
                return
            if step % (2 * jobs) == 0:
                state.descend()
            if not len(broken := state.broken()):
                break
            state.step(broken)
        weight, state.weight = state.weight, np.full(len(state.weight), 1e6)
        state.descend()
        yield state.picks.copy()
        state.weight = np.maximum(weight * (1.0 if len(broken) else state.draw.choice(_KEPT)), 1.0)


class _State:
    """Amounts are in usual jobs."""

    def __init__(self, options: Options, picks: IntArray, cost: FloatArray, seed: int, growth: float) -> None:
        self.options, self.picks, usage = options, picks.copy(), options.usage
        self.cost, self.least, self.growth = cost, np.minimum.reduceat(cost, options.first[:-1]), growth
        self.limited = np.flatnonzero(options.can_bind)
        self.room = (options.ceiling - options.load(picks)) / options.unit
        self.weight = np.ones(len(self.room))
        self.rows, self.amounts = usage.indices.astype(np.intp), usage.data / options.unit[usage.indices]
        self.first, self.edges = options.first.tolist(), usage.indptr.tolist()
        self.option = np.repeat(np.arange(len(options)) - options.first[options.job], np.diff(usage.indptr))
        self.by_row = usage.tocsc()
        self.is_taken = np.zeros(len(options), dtype=bool)
        self.is_taken[picks[options.counts > 1]] = True
        is_held = options.is_held_back
        self.is_linked = (is_held | (is_held[options.following] & (options.following >= 0))).tolist()
        self.draw, self.steps = random.Random(seed), 0
        self.noise = _NOISE * np.random.default_rng(seed).random(1000 + options.counts.max())

    def broken(self) -> IntArray:
        return self.limited[self.room[self.limited] < 0]

    def step(self, broken: IntArray) -> None:
        self.steps += 1
        row = int(broken[self.draw.randrange(len(broken))])
        jobs = self._jobs_on(row)
        tried = self.draw.sample(jobs, _TRIED) if len(jobs) > _TRIED else jobs
        change, pick = min(map(self._best_move, tried), default=(0.0, 0))
        if change < 0:
            self._move(pick)
        else:
            self.weight[row] += 1 + self.growth * min(self.weight[row], 1e6)

    def descend(self) -> None:
        """Each job that is off its cheapest start takes its best."""
        jobs = np.flatnonzero(self.cost[self.picks] > self.least).tolist()
        self.draw.shuffle(jobs)
        for job in jobs:
            change, pick = self._best_move(job)
            if change < 0:
                self._move(pick)

    def _jobs_on(self, row: int) -> list[int]:
        own = self.by_row.indices[self.by_row.indptr[row] : self.by_row.indptr[row + 1]]
        return self.options.job[own[self.is_taken[own]]].tolist()

    def _best_move(self, job: int) -> tuple[float, int]:
        """The change in cost and weighted overload, and the option."""
        first, last, held = self.first[job], self.first[job + 1], int(self.picks[job])
        own, taken, room = slice(self.edges[first], self.edges[last]), self._entries(held), self.room
        rows, amounts, held_rows = self.rows[own], self.amounts[own], self.rows[taken]
        before = room[held_rows]
        room[held_rows] = before + self.amounts[taken]
        over = np.minimum(np.maximum(amounts - room[rows], 0.0), amounts) * self.weight[rows]
        room[held_rows] = before
        begin = int(1000 * self.draw.random())
        worth = np.bincount(self.option[own], over, last - first) + self.cost[first:last]
        worth += self.noise[begin : begin + last - first]
        low, high = self.options.between(job, self.picks) if self.is_linked[job] else (first, last)
        best = low + int(worth[low - first : high - first].argmin())
        return float(worth[best - first] - worth[held - first]), best

    def _move(self, pick: int) -> None:
        job = self.options.job[pick]
        for option, sign in ((self.picks[job], 1), (pick, -1)):
            self.room[self.rows[self._entries(option)]] += sign * self.amounts[self._entries(option)]
            self.is_taken[option] = sign < 0
        self.picks[job] = pick

    def _entries(self, option: int) -> slice:
        return slice(self.edges[option], self.edges[option + 1])
