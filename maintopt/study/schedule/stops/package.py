"""The work of one stop: how long it takes, what sets that, and the people that it needs."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from maintopt.strategy.line.stops import stop_length

_ROUNDING = 1e-9


class Piece(NamedTuple):
    """A job, as far as the stop's length goes."""

    asset: int
    hours: float
    crew: float
    trade: int


class Hands(NamedTuple):
    """A limit on the people at work in a stop."""

    name: str
    trade: int | None  # None for all
    people: float
    above: float = 0.0  # labour hours up to which it does not bind, since they fit in one period


@dataclass(frozen=True)
class Package:
    pieces: tuple[Piece, ...]
    hands: tuple[Hands, ...]
    length: float
    work: float  # hours of the length, without stopping and starting
    labour: dict[int, float]  # by trade
    set_by: int | None  # a place among the pieces
    crew_limit: str | None

    def people(self, trade: int | None) -> int:
        own = [piece for piece in self.pieces if trade in (None, piece.trade)]
        mean = sum(piece.hours * piece.crew for piece in own) / (self.work or 1)
        return math.ceil(max(mean, *(piece.crew for piece in own)) - _ROUNDING)


def package_of(pieces: tuple[Piece, ...], hands: tuple[Hands, ...], stop_duration: float) -> Package:
    """The plan's length, or more where a crew of the schedule is too small for that."""
    on_asset: dict[int, float] = defaultdict(float)
    labour: dict[int, float] = defaultdict(float)
    for piece in pieces:
        on_asset[piece.asset] += piece.hours
        labour[piece.trade] += piece.hours * piece.crew
    work, crew_limit = stop_length(piece[:3] for piece in pieces), None
    for limit in hands:
        own = sum(hours for trade, hours in labour.items() if limit.trade in (None, trade))
        if own > limit.above and own / limit.people > work + _ROUNDING:
            work, crew_limit = own / limit.people, limit.name
    longest = max(range(len(pieces)), key=lambda at: (on_asset[pieces[at].asset], pieces[at].hours))
    set_by = None if crew_limit else longest
    return Package(pieces, hands, stop_duration + work, work, dict(labour), set_by, crew_limit)


@lru_cache(maxsize=256)
def offsets_of(pieces: tuple[Piece, ...], hands: Sequence[Hands]) -> tuple[float, ...]:
    """When each job starts if none is broken off: list scheduling, the asset with the most work left first.

    A job that is larger than a crew waits until that crew is idle.
    """
    left: dict[int, float] = defaultdict(float)
    for piece in pieces:
        left[piece.asset] += piece.hours
    hands = [limit for limit in hands if not limit.above]
    counts = [[n for n, limit in enumerate(hands) if limit.trade in (None, piece.trade)] for piece in pieces]
    waiting, offsets, at_work = list(range(len(pieces))), [0.0] * len(pieces), [0.0] * len(hands)
    running: list[tuple[float, int]] = []
    busy: set[int] = set()
    now = 0.0
    while waiting:
        later = []
        for at in sorted(
            waiting, key=lambda at: (-left[pieces[at].asset], -pieces[at].hours, -pieces[at].crew)
        ):
            piece = pieces[at]
            if piece.asset in busy or any(
                at_work[n] > _ROUNDING and at_work[n] + piece.crew > hands[n].people + _ROUNDING
                for n in counts[at]
            ):
                later.append(at)
                continue
            offsets[at] = now
            busy.add(piece.asset)
            left[piece.asset] -= piece.hours
            heapq.heappush(running, (now + piece.hours, at))
            for n in counts[at]:
                at_work[n] += piece.crew
        waiting, now = later, running[0][0]
        while running and running[0][0] <= now + _ROUNDING:
            at = heapq.heappop(running)[1]
            busy.remove(pieces[at].asset)
            for n in counts[at]:
                at_work[n] -= pieces[at].crew
    return tuple(offsets)
