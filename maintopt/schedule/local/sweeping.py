"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) of one schedule, hundreds of jobs at a time.

Each job of a batch draws a new start as though the others stood still. Where two such moves would disturb
each other, only one is made. As in the annealing of many schedules, limits may be broken at a rising price.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.schedule.clock import Clock
from maintopt.schedule.local.search_arrays import SearchArrays
from maintopt.schedule.relaxation import cheapest

_BATCH = 400  # jobs
_PACE = 500  # sweeps; with fewer, prices change faster
_SETTLING = 0.3  # the last share of the sweeps, in which broken limits are mended at any price


def sweep(arrays: SearchArrays, sweeps: int, seed: int, clock: Clock, seconds: float) -> Iterator[IntArray]:
    """Each sound schedule that is the best so far, or else at the end the one that broke the limits least.

    Where the sweeps would take more than `seconds`, the heat falls faster.
    """
    state = _State(arrays, np.random.default_rng(seed))
    left, done, best, nearest = clock.left(), 0.0, (np.inf, np.inf), state.picks.copy()
    while done < 1 and clock.go_on():
        by_time = ((left - clock.left()) / seconds - 0.1) / 0.9
        clock.cut_short |= by_time > done + 1 / sweeps
        step = max(1 / sweeps, by_time - done)
        done += step
        heat = arrays.last_heat ** min(done / (1 - _SETTLING), 1.0)
        for batch in state.batches:
            state.move(batch, heat)
        over = np.maximum(state.load - state.ceiling, 0)
        if (worth := (over.sum(), state.value())) < best:
            best, nearest = worth, state.picks.copy()
            if not worth[0]:
                yield nearest
        rise, fall = (1.1, 1.0) if done > 1 - _SETTLING and over.any() else (1.04, 0.985)
        state.price = np.clip(
            state.price * np.where(over > 0, rise, fall) ** min(max(_PACE * step, 1), 20), 0.1 * heat, 1e6
        )
    yield nearest


@dataclass(frozen=True)
class _Batch:
    """Jobs of which no two follow each other. An entry is what one option takes of one row."""

    jobs: IntArray
    first: IntArray  # by job: its first option among the batch's
    options: IntArray
    job: IntArray  # by option: its job's place in the batch
    option: IntArray  # by entry: its option's place in the batch
    rows: IntArray
    amounts: FloatArray
    pair: IntArray  # by entry: the same for entries of one job and one row


class _State:
    def __init__(self, arrays: SearchArrays, random: np.random.Generator) -> None:
        self.arrays, self.options, self.random = arrays, arrays.options, random
        options = self.options
        self.picks = cheapest(options, options.cost + random.random(len(options)))
        self.load = np.asarray(arrays.usage[self.picks].sum(axis=0), dtype=float)
        self.ceiling = arrays.ceiling[:-1, 0].astype(float)
        self.price = np.ones(len(self.load))
        is_odd = np.zeros(len(options.counts), dtype=bool)
        for jobs in options.ranks[::2]:
            is_odd[jobs] = True
        halves = (
            random.permutation(np.flatnonzero((options.counts > 1) & (is_odd == odd)))
            for odd in (False, True)
        )
        self.batches = [
            self._batch(jobs)
            for half in halves
            if len(half)
            for jobs in np.array_split(half, len(half) // _BATCH + 1)
        ]
        self.noise = random.gumbel(size=4 * max(len(batch.options) for batch in self.batches) + 50_000)

    def _batch(self, jobs: IntArray) -> _Batch:
        counts = self.options.counts[jobs]
        options, job = spans(self.options.first[jobs], counts), np.repeat(np.arange(len(jobs)), counts)
        entries = self.arrays.usage[options].tocoo()
        option, rows = entries.row.astype(np.int64), entries.col.astype(np.int64)
        _, pair = np.unique(job[option] * len(self.load) + rows, return_inverse=True)
        return _Batch(jobs, np.cumsum(counts) - counts, options, job, option, rows, entries.data, pair)

    def value(self) -> float:
        rows = self.arrays.counted
        return float(
            self.arrays.cost[self.picks].sum(dtype=float) + self.arrays.level(rows, self.load[rows]).sum()
        )

    def move(self, batch: _Batch, heat: float) -> None:
        held = self.picks[batch.jobs] - self.options.first[batch.jobs] + batch.first
        drawn = self._draw(batch, held, heat)
        moving = np.flatnonzero(drawn != held)
        if not len(moving):
            return
        sign = np.zeros(len(batch.options))
        sign[held[moving]], sign[drawn[moving]] = -1, 1
        entries = np.flatnonzero(sign[batch.option])
        option, rows = batch.option[entries], batch.rows[entries]
        change, job = sign[option] * batch.amounts[entries], batch.job[option]
        refused = self._in_the_way(job, rows, change, len(batch.jobs))
        self.load += np.bincount(rows, change * ~refused[job], len(self.load))
        moving = moving[~refused[moving]]
        self.picks[batch.jobs[moving]] = batch.options[drawn[moving]]

    def _draw(self, batch: _Batch, held: IntArray, heat: float) -> IntArray:
        """Each job's new option among the batch's, the cheaper ones the likelier."""
        arrays, rows, size = self.arrays, batch.rows, len(batch.options)
        is_held = np.zeros(size, dtype=bool)
        is_held[held] = True
        entries, own = np.flatnonzero(is_held[batch.option]), np.zeros(len(rows))
        own[batch.pair[entries]] = batch.amounts[entries]
        others = self.load[rows] - own[batch.pair]
        loaded = others + batch.amounts
        costs = np.minimum(np.maximum(loaded - self.ceiling[rows], 0), batch.amounts) * self.price[rows]
        if len(arrays.counted):
            costs += arrays.level(rows, loaded) - arrays.level(rows, others)
        begin = int(self.random.random() * (len(self.noise) - size))
        energy = arrays.cost[batch.options] - heat * self.noise[begin : begin + size]
        energy += np.bincount(batch.option, costs, size)
        energy[~self._in_order(batch)] = np.inf
        least = np.flatnonzero(energy == np.minimum.reduceat(energy, batch.first)[batch.job])
        drawn = held.copy()
        drawn[batch.job[least]] = least
        return drawn

    def _in_order(self, batch: _Batch) -> BoolArray:
        options, own = self.options, batch.options
        previous, following = options.previous[batch.jobs], options.following[batch.jobs]
        before, after = self.picks[previous][batch.job], self.picks[following]
        fits = (previous < 0)[batch.job] | ((options.after[own] <= before) & (before < options.before[own]))
        low = np.where(following < 0, 0, options.after[after])[batch.job]
        high = np.where(following < 0, len(options), options.before[after])[batch.job]
        return fits & (low <= own) & (own < high)

    def _in_the_way(self, job: IntArray, rows: IntArray, change: FloatArray, jobs: int) -> BoolArray:
        """By job of the batch: on some row another move comes first, and changes what this one costs."""
        size = len(self.load)
        highest = self.load + np.bincount(rows, np.maximum(change, 0), size)
        lowest = self.load + np.bincount(rows, np.minimum(change, 0), size)
        touchy = self.options.counted | ((highest > self.ceiling) & (lowest < self.ceiling))
        turn, first = self.random.random(jobs)[job], np.ones(size)
        np.minimum.at(first, rows, turn)
        refused = np.zeros(jobs, dtype=bool)
        refused[job[touchy[rows] & (turn > first[rows])]] = True
        return refused
