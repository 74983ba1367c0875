"""A stop's jobs in order, each done in one go, and the people that this takes."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from maintopt.study.schedule.stops.package import Hands, Piece

_ROUNDING = 1e-9


class Order(NamedTuple):
    offsets: tuple[float, ...]  # by job: hours from the start of the work
    hours: float
    people: dict[int | None, int]  # the most at once: by trade, and None for all


@lru_cache(maxsize=512)
def order_of(pieces: tuple[Piece, ...], hands: tuple[Hands, ...], work: float) -> Order:
    """As short as the crews allow. Then each trade in turn is cut as far as that makes it no longer.

    `work` is the stop's length without stopping and starting, which no order need beat.
    """
    limits = [limit for limit in hands if not limit.above]
    offsets = _offsets(pieces, limits)
    hours, trades = max(_end(pieces, offsets), work), dict.fromkeys(piece.trade for piece in pieces)
    for trade in trades:
        own = [piece for piece in pieces if piece.trade == trade]
        mean = sum(piece.hours * piece.crew for piece in own) / (hours or 1)
        people, most = (
            math.ceil(max(mean, *(each.crew for each in own)) - _ROUNDING),
            _peak(pieces, offsets, trade),
        )
        while people < most:
            tried = _offsets(pieces, [*limits, Hands("", trade, people)])
            if _end(pieces, tried) <= hours + _ROUNDING:
                offsets, most = tried, people
            people += 1
        limits.append(Hands("", trade, most))
    people_of = {trade: _peak(pieces, offsets, trade) for trade in (None, *trades)}
    return Order(offsets, max(_end(pieces, offsets), work), people_of)


def _end(pieces: Sequence[Piece], offsets: Sequence[float]) -> float:
    return max(offset + piece.hours for offset, piece in zip(offsets, pieces, strict=True))


def _peak(pieces: Sequence[Piece], offsets: Sequence[float], trade: int | None) -> int:
    own = [(at, piece) for at, piece in zip(offsets, pieces, strict=True) if trade in (None, piece.trade)]
    changes = [(at, piece.crew) for at, piece in own if piece.hours]
    changes += [(at + piece.hours - 1e-7, -piece.crew) for at, piece in own if piece.hours]
    at_work = accumulate(change for _, change in sorted(changes))
    return math.ceil(max(0.0, *at_work, *(piece.crew for _, piece in own)) - _ROUNDING)


def _offsets(pieces: tuple[Piece, ...], hands: Sequence[Hands]) -> tuple[float, ...]:
    """When each job starts if none is broken off: list scheduling, the asset with the most work left first.

    A job that is larger than a crew waits until that crew is idle.
    """
    left: dict[int, float] = defaultdict(float)
    for piece in pieces:
        left[piece.asset] += piece.hours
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
