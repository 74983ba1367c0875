"""A fixed rhythm as a Markov renewal process in the phase at which each renewal falls (Çinlar, 1975).

The phases lie on a lattice. A renewal between two nodes is shared between them so that its mean time is
kept. This is the product trapezoidal rule (Linz, 1985), and it keeps the exact long-run rate of renewals.

A renewal period is entered at a place of the cycle: at a node by a repair, or at the first node by a task,
which may leave a failure. Arrays are (steps into the cycle, place of entry, entry, rows), the task's last.
Under discounting a renewal is shared so that its present value is kept.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.discounted_uptime import annuity
from maintopt.strategy.kernels.age_based.discounting import Discounted
from maintopt.strategy.kernels.age_based.renewal_reward import Counts, sum_periods, through_task
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.age_based.transition_matrix import walk
from maintopt.strategy.kernels.age_based.uptime import uptime_in_interval

_LATTICES = 3
_TOLERANCE = 1e-9  # what the unsummed tail may add to any total, as a share of it
_SMALL_TAIL = 1e-3  # below this share, the age-based sums are close enough
_MOST_CELLS_FOLLOWED = 1024
_FEWEST_INTERVALS = 8
_BLOCK_CELLS = 400_000
_LEAK = 1e-12  # the chance to start anew, which picks the long run of a new asset where there are several


class _Cells(NamedTuple):
    """What happens in one cell to an asset that starts it working, as ages x rows."""

    spent: FloatArray  # the hazard of a failure that stops the ageing
    failures: FloatArray
    worked: FloatArray
    lost: FloatArray

    def paired(self, fade: FloatArray | float) -> _Cells:
        """The cells of a lattice half as fine. `fade` is the discount factor of one cell."""
        one, other = (_Cells(*(each[half::2] for each in self)) for half in (0, 1))
        on = np.exp(-one.spent) * fade
        lost = one.lost - np.expm1(-one.spent) * fade * (other.worked + other.lost) + on * other.lost
        return _Cells(
            one.spent + other.spent, one.failures + on * other.failures, one.worked + on * other.worked, lost
        )


def counts_on_lattices(
    given: Strategies, interval: FloatArray, cells: int, longest: FloatArray
) -> list[FloatArray]:
    """`Counts` for one cycle, on a lattice of so many cells an interval, and then on coarser ones.

    Hardly any asset lives to the age `longest` without a failure.
    """
    # Under a constant hazard a renewal changes nothing. So every task is one, and no repair between tasks is.
    ageless, length = has_constant_hazard(given.life), given.places
    given = replace(given, tasks=replace(given.tasks, renewal=np.where(ageless, 1.0, given.tasks.renewal)))
    stopping = np.where(ageless, given.hidden_share, given.stopping_share)
    stopping = given.stopping_share if isinstance(given, Discounted) else stopping
    lattices = [
        _Lattice(given, interval, stopping, cells >> halved) for halved in range(_LATTICES) if cells >> halved
    ]
    # Once an asset is this old, its phase of entry hardly matters, and the age-based sums take over.
    followed = np.clip(
        np.ceil(longest / interval) + 1, 2, max(_MOST_CELLS_FOLLOWED // cells, _FEWEST_INTERVALS)
    )
    rows, done = np.arange(len(given)), 0  # in cycles
    while len(rows):
        fitting = _BLOCK_CELLS // (len(rows) * length * (cells + 2) * max(cells, length))
        cycles = max(1, min(done, fitting, -(-int(followed[rows].max()) // length) - done))
        table = _cells(
            given[rows], interval[rows] / cells, stopping[rows], cells, done * length, cycles * length
        )
        for number, lattice in enumerate(lattices):
            table = table.paired(lattices[number - 1].fade[rows]) if number else table
            lattice.add_cycles(rows, table)
        done += cycles
        rows = rows[lattices[0].goes_on(rows, done, _TOLERANCE)]
        small = ~lattices[0].goes_on(rows, done, _SMALL_TAIL)
        if len(old := rows[small | (followed[rows] <= done * length)]):
            tails = [_tail(given[old], interval[old], done, younger) for younger in (0, 1)]
            for lattice in lattices:
                lattice.add_tail(old, *tails)
            rows = np.setdiff1d(rows, old)
    return [lattice.long_run() for lattice in lattices]


def _cells(
    given: Strategies, step: FloatArray, stopping: FloatArray, cells: int, first: int, intervals: int
) -> _Cells:
    """Of these intervals since renewal, and of the one before. Nothing happens before age zero."""
    ages = np.arange(max(first - 1, 0) * cells, (first + intervals) * cells, dtype=float)
    before = np.zeros((0 if first else cells, len(given)))
    if isinstance(given, Discounted):
        return _Cells(*(np.concatenate([before, each]) for each in given.stretch(step, ages)))
    added, worked, lost = uptime_in_interval(given.life, stopping * given.hazard_factor, step, ages)
    added = added * given.hazard_factor
    spent = stopping * added
    failures = np.divide(np.expm1(-spent), -stopping, out=added, where=stopping > 0)
    return _Cells(*(np.concatenate([before, each]) for each in (spent, failures, worked, lost)))


def _places(length: int) -> IntArray:
    return (np.arange(length)[:, None] + np.arange(length)) % length


def _tail(given: Strategies, interval: FloatArray, cycles: int, younger: int) -> FloatArray:
    """`Counts` for the rest of a period, as (count, step, sound or failed now, place of entry, rows)."""
    length = given.places
    failed = np.repeat([0.0, 1.0], length)[:, None] * np.ones(len(given))
    sums = sum_periods(given, interval, np.tile(_places(length), 2), (1 - failed, failed), cycles, younger)
    return sums.reshape(-1, length, 2, length, len(given))


class _Lattice:
    def __init__(self, given: Strategies, interval: FloatArray, stopping: FloatArray, cells: int) -> None:
        self.given, self.interval, self.stopping, self.cells = given, interval, stopping, cells
        self.fade = (
            np.exp(-given.rate * interval / cells) if isinstance(given, Discounted) else 1 + 0 * interval
        )
        self.nodes = np.append(np.arange(cells + 1), 0)  # of each entry
        shape = (given.places, cells + 2, len(given))
        self.failed = np.zeros(shape)
        self.failed[:, -1] = np.roll(given.tasks.induced_failure, 1, axis=0)
        self.sound = 1 - self.failed
        self.sums = np.zeros((len(Counts._fields), given.places, *shape))
        self.stops = np.zeros((cells + 1, given.places, *shape))  # failures that stop the ageing, by node
        self.last_failures = np.zeros(len(given))

    def add_cycles(self, rows: IntArray, table: _Cells) -> None:
        cells, length, step = self.cells, self.given.places, self.interval[rows] / self.cells
        intervals = len(table.spent) // cells - 1
        first_cells = np.arange(1, intervals + 1)[:, None] * cells - self.nodes

        def along(values: FloatArray) -> FloatArray:
            """As (cell of the interval, interval, entry, rows)."""
            return np.moveaxis(sliding_window_view(values, cells, axis=0), -1, 0)[:, first_cells]

        given, cells_left = self.given[rows], np.arange(cells, -1.0, -1)
        through, stop = np.exp(-table.spent), -np.expm1(-table.spent)
        if isinstance(given, Discounted):
            # The cells before age zero hold nothing, and take no time.
            through = np.where(table.worked + table.lost > 0, through * self.fade[rows], 1.0)
            stop, step = self.stopping[rows] * table.failures, annuity(given.rate, step)
        working = np.cumprod(along(through), axis=0)
        survived, working = working[-1], np.concatenate([np.ones_like(working[:1]), working[:-1]])
        # Whichever of the two times is the smaller has kept its digits.
        late = np.where(stop < 0.5, stop - table.lost / step, table.worked * self.fade[rows] / step - through)
        late = np.maximum(late, 0)
        stops = np.zeros((cells + 1, *survived.shape))
        stops[:-1] = working * along(table.lost / step)
        stops[1:] += working * along(late)
        worked, failures = (
            np.einsum("c...,c...->...", working, along(each)) for each in (table.worked, table.failures)
        )
        places = np.tile(_places(length), (intervals // length, 1))[..., None]
        if isinstance(given, Discounted):
            interval = self.interval[rows]
            time_left = annuity(given.rate, cells_left[:, None] / cells * interval)
            lost = np.einsum("cr,c...r->...r", time_left, stops)
            own = (each[:, None] for each in (worked, lost, failures, survived, 0 * lost))
            steps = given.through_task(interval, places, Counts(*own))[0]
        else:
            lost = np.tensordot(cells_left, stops, 1) * step
            steps = through_task(given, places, survived[:, None], failures[:, None])[0]
        sound, failed = walk(steps, (self.sound[..., rows], self.failed[..., rows]))
        self.sound[..., rows], self.failed[..., rows] = sound[-1], failed[-1]
        self.last_failures[rows] = failures[-1, 0]
        sound, failed = (each[:-1].reshape(-1, length, *each.shape[1:]) for each in (sound, failed))

        def summed(amounts: FloatArray) -> FloatArray:
            by_cycle = amounts.reshape(len(amounts), -1, length, *survived.shape[1:])
            return np.einsum("cspir,acsir->aspir", sound, by_cycle)

        self.sums[:-1, ..., rows] += summed(np.array([worked, lost, failures, survived]))
        self.sums[-1][..., rows] += failed.sum(axis=0)
        self.stops[..., rows] += summed(stops)

    def goes_on(self, rows: IntArray, cycles: int, share: float) -> BoolArray:
        left = (self.sound + self.failed)[..., rows].max(axis=(0, 1)) * (1 + cycles * self.given.places / 8)
        failures = Counts(*self.sums).failures[:, :, 0, rows].sum(axis=0).min(axis=0)
        return (left > share) | (left * self.last_failures[rows] > share * failures + 1e-300)

    def add_tail(self, rows: IntArray, from_first_node: FloatArray, from_last_node: FloatArray) -> None:
        state, share = (
            np.array([self.sound[..., rows], self.failed[..., rows]]),
            self.nodes[:, None] / self.cells,
        )
        tail = Counts(
            *np.einsum("asfpr,fpir->aspir", from_first_node, state * (1 - share))
            + np.einsum("asfpr,fpir->aspir", from_last_node, state * share)
        )
        self.sums[..., rows] += tail
        # Its renewals keep their mean phase. The nearer that is to the middle, the more are spread evenly.
        stops = self.stopping[rows] * tail.failures
        off_middle = (0.5 - tail.lost / np.maximum(stops * self.interval[rows], 1e-300)).clip(-0.5, 0.5)
        even = (1 - 2 * np.abs(off_middle)) ** 2
        node = self.cells * (0.5 + off_middle / np.maximum(1 - even, 1e-300))
        away = np.abs(np.subtract.outer(np.arange(self.cells + 1), node))
        evenly = np.multiply.outer(np.r_[0.5, np.ones(self.cells - 1), 0.5] / self.cells, even)
        self.stops[..., rows] += stops * (evenly + (1 - even) * np.maximum(1 - away, 0))

    def long_run(self) -> FloatArray:
        given, length, entries = self.given, self.given.places, np.arange(self.given.places)
        step_of_place = (entries[:, None] - entries) % length
        by_place, stops = (each[:, step_of_place, entries] for each in (self.sums, self.stops))
        counts, tasks, hidden = Counts(*by_place), given.tasks, given.hidden_share
        stopping = np.maximum(self.stopping, 1e-300)
        if isinstance(given, Discounted):
            each = given.outcome(self.interval, entries[:, None, None], counts)
            running, renewed = each.running, each.renewed
            renewing = given.renewing * given.after_repair / stopping
        else:
            found = (counts.began_failed + hidden * counts.failures) * tasks.detection[:, None, None]
            running = counts.reached_sound + found * (1 - given.repair_renewal)
            renewed, renewing = found * given.repair_renewal, np.maximum(1 - hidden / stopping, 0)
        by_task = running * tasks.renewal[:, None, None]
        chain = np.concatenate([stops * renewing, np.roll(by_task, 1, axis=0)[None]])
        chain[0] += np.roll(renewed, 1, axis=0)
        if isinstance(given, Discounted):
            chain[0, 0] += given.rate * each.time.sum(axis=0)
        size = length * (self.cells + 2)
        visits = _stationary(chain.transpose(4, 1, 0, 2, 3).reshape(-1, size, size))
        total = np.einsum("aqpir,rpi->aqr", by_place, visits.reshape(len(given), length, -1))
        counts = Counts(*total)
        if isinstance(given, Discounted):
            return total / given.outcome(self.interval, entries, counts).time.sum(axis=0)
        counts.lost[:] *= given.stopping_share / stopping  # as the figures take it
        return total / (counts.reached_sound + counts.began_failed + hidden * counts.failures).sum(axis=0)


def _stationary(into: FloatArray) -> FloatArray:
    """For each row, the weights of the states. `into` is (rows, to, from), and is overwritten."""
    states = np.arange(into.shape[1])
    into[np.isnan(into)] = 0  # a tail without end makes the sums NaN in any case
    into[:, states, states] = 0  # a stay is 1 less all exits, which may be far below its rounding
    into[:, states, states] = -np.maximum(into.sum(axis=1), 1e-100) * (1 + _LEAK)
    visits = np.linalg.solve(into, np.broadcast_to(-1.0 * (states == 0)[:, None], (*into.shape[:2], 1)))[
        ..., 0
    ]
    return visits / visits.sum(axis=1, keepdims=True)
