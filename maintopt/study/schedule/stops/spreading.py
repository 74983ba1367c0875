"""Which stops the rarer jobs take: first as the plan has them, then spread where that makes none longer."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.rhythm import Rhythm
from maintopt.study.schedule.stops.days import Days
from maintopt.study.schedule.stops.package import Hands
from maintopt.study.schedule.stops.slots import DUE, Slot, miss, nearest
from maintopt.study.schedule.stops.tracks import Track

_MOST_CHOICES = 60
_PASSES = 4
_ROUNDING = 1e-9
_Barred = tuple[tuple[int, int], ...]


class _Run(NamedTuple):
    """A series' jobs from one first stop."""

    slots: IntArray
    sound: bool  # each is within its tolerance, and clear of blackouts


@dataclass
class _Placing:
    track: Track
    choices: dict[int, IntArray]  # by first slot: the slots of all its jobs
    first: int
    hours: FloatArray  # by job
    labour: FloatArray  # jobs x crews, the last for all trades


def spread(
    tracks: Sequence[Track], slots: Sequence[Slot], days: Days, hands: Sequence[Hands], span: float
) -> None:
    """Gives each undated track its first due date, and each dated one its lag.

    `span` holds the longest interval a whole number of times, so that no job is spread out of sight.
    """
    series = [each for each in tracks if each.rhythm]
    if not series or not slots:
        return
    series.sort(key=lambda each: (not each.dated, -each.interval))
    middle, shortest = max(each.interval for each in series) / 2, min(each.interval for each in series)
    # The plan has everything fall due together once. A turnaround is the place for that.
    major = max(slots, key=lambda slot: slot.hours * (slot.due < span))
    through, placings = major.due if major.hours else None, []

    @cache
    def run_from(rhythm: Rhythm, first: int, tolerance: float, barred: _Barred) -> _Run:
        return _run_from(rhythm, first, tolerance, barred, slots, days, span)

    for track in series:
        assert track.rhythm
        if not (choices := _choices(track, slots, days, run_from)):
            continue
        if track.dated:
            first = min(choices, key=lambda at: (-slots[at].hours, miss(track, slots[at].at)))
        else:
            aim = middle if through is None else track.rhythm.through(through).first_from(through, 0.0)
            first = min(choices, key=lambda at: abs(slots[at].due - aim))
        through = slots[first].due if through is None else through
        placings.append(_Placing(track, choices, first, *_work(track, series, hands, len(choices[first]))))
    # A PM that takes the place of another must stay with it.
    rare = [each for each in series if each.replaced_by and each.interval > shortest]
    bound = {name for each in rare for name in (each.name, *each.replaced_by)}
    _level(placings, [each for each in placings if each.track.name not in bound], slots, hands)
    for placing in placings:
        track, due = placing.track, slots[placing.first].due
        if not track.dated:
            track.restart(due)
            track.named = track.due = due
        elif len(placing.choices) > 1:
            track.lag = due - track.due


def _choices(
    track: Track, slots: Sequence[Slot], days: Days, run_from: Callable[[Rhythm, int, float, _Barred], _Run]
) -> dict[int, IntArray]:
    """The first stops that it may take. Where it has some that keep it clear of blackouts, only those."""
    assert track.rhythm
    first, last = track.allowed if track.dated else (0.0, track.interval - days.length)
    if track.dated and (track.overdue or track.keeps_dates):
        first = last = track.due
    at, after = (bisect_left(slots, moment, key=DUE) for moment in (first, last + days.length))
    firsts = [n for n in range(at, after, 1 + (after - at) // _MOST_CHOICES) if slots[n].at <= track.deadline]
    if not firsts and (not track.dated or track.due <= slots[-1].due):
        near = range(max(at - 1, 0), min(at + 1, len(slots)))
        firsts = [min(near, key=lambda n: miss(track, slots[n].at) if track.dated else n)]
    # The day of the month is the first stop's, so tracks that differ only in theirs share their runs.
    rhythm, step = track.rhythm.on_day(0), track.step
    runs = {first: run_from(rhythm, first, step.tolerance, step.work.job.barred) for first in firsts}
    sound = {first: run.slots for first, run in runs.items() if run.sound}
    return sound or {first: run.slots for first, run in runs.items()}


def _run_from(
    rhythm: Rhythm,
    first: int,
    tolerance: float,
    barred: _Barred,
    slots: Sequence[Slot],
    days: Days,
    span: float,
) -> _Run:
    rhythm = rhythm.through(slots[first].due)
    dues = [rhythm.later(slots[first].due, job) for job in range(max(round(span / rhythm.step), 1))]
    own = [nearest(slots, due) for due in dues]
    sound = all(
        abs(slot.due - due) <= tolerance + 3 * days.length
        and not (slot.closed or slot.deferred or days.bars(slot.at, barred))
        for slot, due in zip((slots[n] for n in own), dues, strict=True)
    )
    return _Run(np.array(own), sound)


def _work(
    track: Track, series: Sequence[Track], hands: Sequence[Hands], jobs: int
) -> tuple[FloatArray, FloatArray]:
    """By job: the hours, and the labour of each crew, beyond those of the PMs that it replaces."""

    def row(track: Track, place: int) -> FloatArray:
        piece = track.steps[place % len(track.steps)].piece
        counts = [limit.trade in (None, piece.trade) for limit in hands]
        return np.array([piece.hours, *(piece.hours * piece.crew * own for own in (*counts, True))])

    rows = np.array([row(track, track.place + job) for job in range(len(track.steps))])
    smaller = [each for each in series if track.name in each.replaced_by]
    names = {each.name for each in smaller}
    for each in smaller:
        rows -= row(each, 0) * names.isdisjoint(each.replaced_by)
    rows = np.maximum(rows, 0.0)[np.arange(jobs) % len(rows)]
    return rows[:, 0], rows[:, 1:]


def _level(
    placings: Sequence[_Placing], movable: Sequence[_Placing], slots: Sequence[Slot], hands: Sequence[Hands]
) -> None:
    """Descent on the stops' hours, and then on the squares of their labour. No move makes a stop longer."""
    assets = {asset: n for n, asset in enumerate({each.track.step.piece.asset: 0 for each in placings})}
    on_asset, labour = np.zeros((len(assets), len(slots))), np.zeros((len(slots), len(hands) + 1))
    set_aside = np.array([slot.hours for slot in slots])

    def add(placing: _Placing, sign: int) -> None:
        own = placing.choices[placing.first]
        np.add.at(on_asset[assets[placing.track.step.piece.asset]], own, sign * placing.hours)
        np.add.at(labour, own, sign * placing.labour)

    def of_crews(labour: FloatArray) -> FloatArray:
        # Crew by crew, as numpy is slow along so short an axis.
        each = (
            labour[..., at] * (labour[..., at] > crew.above) / crew.people for at, crew in enumerate(hands)
        )
        return reduce(np.maximum, each, np.zeros(labour.shape[:-1]))

    def lengths() -> FloatArray:
        return np.maximum(np.maximum(on_asset.max(axis=0), of_crews(labour)), set_aside)

    for placing in placings:
        add(placing, 1)
    # A job that is in a turnaround stays there.
    movable = [each for each in movable if len(each.choices) > 1 and not slots[each.first].hours]
    movable.sort(key=lambda each: -each.labour[:, -1].max())
    for _ in range(_PASSES):
        moved = False
        for placing in movable:
            firsts, own = list(placing.choices), np.array(list(placing.choices.values()))
            before = lengths()[own]
            add(placing, -1)
            without = lengths()[own]
            asset = on_asset[assets[placing.track.step.piece.asset], own] + placing.hours
            after = np.maximum(np.maximum(without, asset), of_crews(labour[own] + placing.labour))
            scores = np.round([(after - without).sum(axis=1), labour[own, -1] @ placing.labour[:, -1]], 6)
            scores[0, (after > before + _ROUNDING).any(axis=1)] = np.inf
            now = firsts.index(placing.first)
            best = int(np.lexsort([np.abs(np.arange(len(firsts)) - now), *scores[::-1]])[0])
            placing.first, moved = firsts[best], moved or best != now
            add(placing, 1)
        if not moved:
            break
