"""Renewal-reward sums over the embedded chain of a strategy, with Richardson extrapolation of long tails.

A renewal period runs from one renewal to the next (Ross, Stochastic Processes, ch. 3). It is entered
after a renewing task, at the next place of the cycle, or after a renewing repair, at the first place. Arrays
are (steps into the cycle, entries, rows), with cycles first where a block of them is worked at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import has_constant_hazard
from maintopt.markov.small_chains import stationary_batch
from maintopt.strategy.kernels.age_based.discounting import Discounted
from maintopt.strategy.kernels.age_based.strategies import Counts as Counts
from maintopt.strategy.kernels.age_based.strategies import Strategies, Tasks
from maintopt.strategy.kernels.age_based.transition_matrix import Pair, TransitionMatrix, repeated, walk
from maintopt.strategy.kernels.age_based.uptime import uptime_in_interval

TAIL_TOLERANCE = 1e-13  # what the unsummed tail may add to any total, as a share of it
# Past this many cycles, like cycles are taken in strides, at the hazard of each stride's middle. Two sizes of
# stride, extrapolated, are right to about 1e-8, and the work grows only with the tail's logarithm.
_ONE_BY_ONE = 4096
_STRIDES = 128  # for each doubling of the age, in the coarser of the two
_MOST_CYCLES = 2**90
_BLOCK_CELLS = 32_768  # arrays of this size stay in the processor's cache


@dataclass(frozen=True)
class _Entries:
    after_task: IntArray  # the renewing tasks, which are the first entries
    start: IntArray  # each entry's first place; the last entry is that of a renewing repair
    places: IntArray  # steps x entries

    @classmethod
    def of(cls, tasks: Tasks) -> _Entries:
        length = len(tasks.renewal)
        after_task = np.flatnonzero((tasks.renewal > 0).any(axis=1))
        start = (after_task + 1) % length
        like_repair = tasks.renewal[-1].any() and not tasks.induced_failure[-1].any()
        if not like_repair:
            start = np.append(start, 0)
        return cls(after_task, start, (start + np.arange(length)[:, None]) % length)


def long_run_counts(
    strategies: Strategies,
    interval: FloatArray,
    sums: Callable[[Strategies, FloatArray, IntArray, Pair], FloatArray] | None = None,
) -> Counts:
    """For viable strategies with at least one task, at finite intervals. `sums` replaces `sum_periods`."""
    # Under a constant hazard a renewal changes nothing, and calling every task one keeps periods short.
    renewal = np.where(has_constant_hazard(strategies.life), 1.0, strategies.tasks.renewal)
    strategies = replace(strategies, tasks=replace(strategies.tasks, renewal=renewal))
    entries = _Entries.of(strategies.tasks)
    failed = np.zeros((len(entries.start), len(strategies)))
    failed[: len(entries.after_task)] = strategies.tasks.induced_failure[entries.after_task]
    by_step = (sums or sum_periods)(strategies, interval, entries.places, (1 - failed, failed))
    step_of_place = (np.arange(strategies.places)[:, None] - entries.start) % strategies.places
    by_place = by_step[:, step_of_place, np.arange(len(entries.start))]
    if len(entries.start) == 1:
        return Counts(*by_place[:, :, 0].astype(np.float64, copy=False))
    weights = _entry_weights(strategies, interval, Counts(*by_place), entries).astype(by_place.dtype)
    return Counts(*np.einsum("kper,er->kpr", by_place, weights).astype(np.float64, copy=False))


def _entry_weights(
    strategies: Strategies, interval: FloatArray, counts: Counts, entries: _Entries
) -> FloatArray:
    size = len(entries.start)
    tasks, hidden, renewal = strategies.tasks, strategies.hidden_share, strategies.repair_renewal
    if isinstance(strategies, Discounted):
        each = strategies.outcome(interval, np.arange(strategies.places)[:, None], counts)
        by_repair = each.renewed + counts.failures * strategies.renewing * strategies.after_repair
        running, anew = each.running, (by_repair + strategies.rate * each.time).sum(axis=0)
    else:
        found = (counts.began_failed + hidden * counts.failures) * tasks.detection[:, None]
        running = counts.reached_sound + found * (1 - renewal)
        anew = renewal * (found + (1 - hidden) * counts.failures).sum(axis=0)
    by_task = running * tasks.renewal[:, None]
    chain = np.zeros((size, size, len(strategies)))
    chain[:, : len(entries.after_task)] = by_task[entries.after_task].swapaxes(0, 1)
    chain[:, -1] += anew
    return stationary_batch(np.nan_to_num(chain, nan=1 / size))


def sum_periods(
    strategies: Strategies,
    interval: FloatArray,
    places: IntArray,
    state: Pair,
    done: int = 0,
    younger: int = 0,
) -> FloatArray:
    """Each of `Counts` for one period from each entry; `places` is steps x entries.

    The sums start from `state`, at an age of `done` cycles less `younger` intervals.
    """
    totals = np.zeros((len(Counts._fields), *places.shape, len(strategies)))
    early = _one_by_one(_first_block(strategies), done)
    rows, state = _add_cycles(totals, strategies, interval, places, state, early, younger)
    if len(rows):
        coarse, fine = totals[..., rows], totals[..., rows]
        for sums, strides in ((coarse, _STRIDES), (fine, 2 * _STRIDES)):
            endless, _ = _add_cycles(
                sums, strategies[rows], interval[rows], places, state, _in_strides(strides), younger
            )
            sums[..., endless] = np.nan
        totals[..., rows] = np.maximum(fine + (fine - coarse) / 3, 0)
    return totals


class _Stretch(NamedTuple):
    start: int  # in cycles
    strides: int
    doublings: int = 0  # a stride is 2 to this power cycles


def _one_by_one(first: int, done: int) -> Iterator[_Stretch]:
    while done < _ONE_BY_ONE:
        count = min(max(first, done), _ONE_BY_ONE - done)
        yield _Stretch(done, count)
        done += count


def _in_strides(strides: int) -> Iterator[_Stretch]:
    done = _ONE_BY_ONE
    while done < _MOST_CYCLES:
        yield _Stretch(done, strides, (done // strides).bit_length() - 1)
        done *= 2


def _add_cycles(
    totals: FloatArray,
    strategies: Strategies,
    interval: FloatArray,
    places: IntArray,
    state: Pair,
    stretches: Iterable[_Stretch],
    younger: int,
) -> tuple[IntArray, Pair]:
    """Add to `totals` until each row's tail is negligible. Returns the rows still going, and their state."""
    rows = np.arange(len(strategies))
    for done, left, doublings in stretches:
        stride = 1 << doublings
        while left:
            count = min(left, max(4, _BLOCK_CELLS // (len(rows) * places.size)))
            cycles = float(done) + float(stride) * np.arange(count, dtype=float) + (stride - 1) / 2
            cycles -= younger / strategies.places
            sums, state, last_failures = _block(strategies, interval, places, cycles, doublings, state)
            totals[..., rows] += sums
            done, left = done + stride * count, left - count
            going = ~_settled(Counts(*totals[..., rows].sum(axis=(1, 2))), state, last_failures, done)
            if not going.all():  # finished rows leave the arrays
                rows, strategies, interval = rows[going], strategies[going], interval[going]
                state = (state[0][:, going], state[1][:, going])
            if not len(rows):
                return rows, state
    return rows, state


def _first_block(strategies: Strategies) -> int:
    """Cycles to start with: few if the tasks alone end every period soon."""
    tasks = strategies.tasks
    can_hide = (strategies.hidden_share > 0) | tasks.induced_failure.any(axis=0)
    unrenewed = (1 - tasks.renewal * np.where(can_hide, tasks.detection, 1)).prod(axis=0).max()
    if unrenewed == 0:
        return 1
    return int(min(64, 2 + np.log(TAIL_TOLERANCE) / np.log(min(unrenewed, 0.9))))


def _settled(so_far: Counts, state: Pair, last_failures: FloatArray, done: int) -> BoolArray:
    # Even under a falling hazard, what is left of a period this unlikely is shorter than its past.
    cycles_left = (state[0] + state[1]).sum(axis=0) * (1 + done / 8)
    intervals = so_far.reached_sound + so_far.began_failed + 1
    return (cycles_left <= TAIL_TOLERANCE * intervals) & (
        cycles_left * last_failures <= TAIL_TOLERANCE * so_far.failures + 1e-300
    )


def _block(
    strategies: Strategies,
    interval: FloatArray,
    places: IntArray,
    cycles: FloatArray,
    doublings: int,
    state: Pair,
) -> tuple[FloatArray, Pair, FloatArray]:
    """The sums over some cycles, the state after them, and the failures in the last of them."""
    length = strategies.places
    stopping = strategies.stopping_share
    since_renewal = (cycles[:, None] * length + np.arange(length)).ravel()

    def by_step(amounts: Iterable[FloatArray]) -> Iterator[FloatArray]:
        return (values.reshape(len(cycles), length, 1, -1).swapaxes(0, 1) for values in amounts)

    steps: list[tuple[TransitionMatrix, Pair | None]]
    if isinstance(strategies, Discounted):
        spent, failures, worked, lost = by_step(strategies.stretch(interval, since_renewal))
        survived, none = np.exp(-spent - strategies.rate * interval), np.zeros(len(interval))
        steps = [
            strategies.through_task(
                interval, own, Counts(worked[at], lost[at], failures[at], survived[at], none)
            )
            for at, own in enumerate(places)
        ]
    else:
        added, worked, lost = by_step(
            uptime_in_interval(strategies.life, stopping * strategies.hazard_factor, interval, since_renewal)
        )
        added = added * strategies.hazard_factor
        survived = np.exp(-stopping * added)
        failures = np.divide(np.expm1(-stopping * added), -stopping, out=added, where=stopping > 0)
        steps = [
            through_task(strategies, own, survived[step], failures[step], with_renewals=doublings > 0)
            for step, own in enumerate(places)
        ]
    cycle = reduce(TransitionMatrix.then, (transition for transition, _ in steps))
    if doublings:
        cycle, visits = repeated(cycle, _renewed_in_cycle(steps), doublings)
    sound, failed = walk(cycle, state)
    state, (sound, failed) = (sound[-1], failed[-1]), (sound[:-1], failed[:-1])
    if doublings:
        sound, failed = visits.of(sound, failed)

    sums = np.empty((len(Counts._fields), length, *state[0].shape))
    for step, (transition, _) in enumerate(steps):
        for index, amount in enumerate((worked, lost, failures, survived)):
            np.einsum("cer,cr->er", sound, amount[step, :, 0], out=sums[index, step])
        sums[-1, step] = failed.sum(axis=0)
        if step + 1 < length:
            sound, failed = transition.of(sound, failed)
    return sums, state, failures[:, -1, 0].sum(axis=0)


def through_task(
    strategies: Strategies,
    places: IntArray,
    survived: FloatArray,
    failures: FloatArray,
    with_renewals: bool = False,
) -> tuple[TransitionMatrix, Pair | None]:
    """One interval and the task that ends it."""
    tasks, hidden, repair = strategies.tasks, strategies.hidden_share, strategies.repair_renewal
    renewal, detection, induced = (
        tasks.renewal[places],
        tasks.detection[places],
        tasks.induced_failure[places],
    )
    patched = detection * (1 - repair)  # found, and repaired without renewal
    running = survived + failures * (hidden * patched)
    left_sound, left_failed = (1 - renewal) * (1 - induced), (1 - renewal) * induced
    transition = TransitionMatrix(
        running * left_sound,
        running * left_failed + failures * (hidden * (1 - detection)),
        np.broadcast_to(patched * left_sound, running.shape),
        np.broadcast_to(patched * left_failed + (1 - detection), running.shape),
    )
    if not with_renewals:
        return transition, None
    from_sound = failures * (repair * (1 - hidden + hidden * detection)) + running * renewal
    return transition, (from_sound, detection * repair + patched * renewal)


def _renewed_in_cycle(steps: list[tuple[TransitionMatrix, Pair | None]]) -> Pair:
    total: Pair = (np.zeros(1), np.zeros(1))
    for transition, renewed in reversed(steps):
        assert renewed is not None
        later = transition.expected(*total)
        total = (renewed[0] + later[0], renewed[1] + later[1])
    return total
