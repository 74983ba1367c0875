"""Good combinations quickly, by moves of single parts. Nothing here proves anything."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet.line.problem import HOURS, JOBS, LABOUR_HOURS, Goal, Line, Sums, shortfall
from maintopt.numerics.search import least_by_row

_MOST_ROUNDS = 200
_MOST_RHYTHMS = 12
_MOST_EXPANDED = 40


def moves(line: Line, combination: IntArray) -> tuple[Sums, FloatArray]:
    """By candidate: the sums if it alone takes its part's place, and the members' shortfall then."""
    now, member = combination[line.part], line.member[line.part]
    (hours, labour, jobs), work, settings = line.by_member(combination[None])[:, 0], line.work, line.settings
    of_part = work[:, combination]
    second, first = np.sort(np.vstack([hours, 0 * hours[:1]]), axis=0)[-2:]
    others = np.asarray(np.where(hours == first, second, first))

    def with_each(without: FloatArray, own: FloatArray) -> FloatArray:
        """From what a stop has without each part."""
        return without.take(line.part, axis=0) + own

    longest = with_each(hours[line.member] - of_part[HOURS], work[HOURS])
    np.maximum(longest, others.take(member, axis=0), out=longest)
    if settings.stop_crew < np.inf:
        shared = with_each(labour.sum(axis=0) - of_part[LABOUR_HOURS], work[LABOUR_HOURS])
        np.maximum(longest, shared / settings.stop_crew, out=longest)
    stops = ((jobs.sum(axis=0) - of_part[JOBS] > 0.5).take(line.part, axis=0) | line.busy) @ line.rate
    more, own = line.amounts - line.amounts.take(now, axis=0), line.member_amounts(combination[None])[0]
    short = np.zeros(len(now))
    if line.floors.any():
        before = shortfall(own, line.floors)
        short = before.sum() - before[member] + shortfall(own[member] + more, line.floors[member])
    return Sums(own.sum(axis=0) + more, stops, longest @ line.rate + settings.stop_duration * stops), short


def _best_moves(
    line: Line, goal: Goal, now: IntArray, barred: BoolArray | None
) -> tuple[IntArray, FloatArray]:
    """By part: its best candidate, and what that takes off the rank."""
    ranks = goal.rank(line, *moves(line, now))
    open_ranks = ranks if barred is None else np.where(barred, np.inf, ranks)
    best, least = least_by_row(line.part, open_ranks, len(now))
    return np.where(best < 0, now, best), (ranks[now] - least) / ranks[now]


def descend(line: Line, goal: Goal, start: IntArray, barred: BoolArray | None = None) -> IntArray:
    """Until no single move gains. Each round makes the best moves together, as many as still gain."""
    now = start
    if barred is not None:
        now = np.where(barred[now], _best_moves(line, goal, now, barred)[0], now)
    for _ in range(_MOST_ROUNDS):
        best, gain = _best_moves(line, goal, now, barred)
        if not len(parts := np.flatnonzero(gain > 2e-14)):
            break
        parts = parts[np.argsort(-gain[parts], kind="stable")]
        counts = sorted({round(len(parts) ** (step / 4)) for step in range(5)})
        tried = np.tile(now, (len(counts) + 1, 1))
        for row, count in enumerate(counts, start=1):
            tried[row, parts[:count]] = best[parts[:count]]
        if not (chosen := int(goal.ranks(line, tried).argmin())):
            break
        now = tried[chosen]
    return now


def runners_up(line: Line, goal: Goal, start: IntArray, most: int) -> IntArray:
    """The `most` best combinations near this one, by best-first search."""
    ranks = {tuple(start.tolist()): 0.0}
    done: set[tuple[int, ...]] = set()
    for _ in range(_MOST_EXPANDED):
        if (now := min(ranks.keys() - done, key=lambda each: (ranks[each], each), default=None)) is None:
            break
        done.add(now)
        own = goal.rank(line, *moves(line, np.array(now)))
        for candidate in np.argsort(own, kind="stable")[: len(now) + most // 8].tolist():
            part = int(line.part[candidate])
            ranks.setdefault((*now[:part], candidate, *now[part + 1 :]), float(own[candidate]))
    return np.array(sorted(ranks, key=ranks.__getitem__)[:most])


def explore(line: Line, goal: Goal, start: IntArray) -> IntArray:
    """The best of descents in which the line stops only on one beat, which no single move could reach."""
    found = [descend(line, goal, start)]
    beats = np.unique(line.due > 0, axis=0) if line.due.size else line.due > 0
    busy = line.busy
    for beat in beats[np.argsort(-(beats @ line.rate), kind="stable")][:_MOST_RHYTHMS]:
        barred = (busy & ~beat).any(axis=1)
        # Every part begins as often as the beat allows, or the first to move would pay for all its stops.
        often = least_by_row(line.part, np.where(barred, np.inf, -(busy @ line.rate)), len(start))[0]
        found.append(descend(line, goal, np.where(often < 0, found[0], often), barred))
    tried = np.array(found)
    return descend(line, goal, tried[goal.ranks(line, tried).argmin()])
