"""The work of one stop: how long it takes, and what sets that."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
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
