"""The parts that the results of several studies share, as a caller sees them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Generic, TypeVar

from maintopt.study.keyed import Json, Keyed, Via
from maintopt.study.routines.outcomes import ModeOutcome, RoutineOutcome
from maintopt.study.rows import DISCOUNTED, ByState, StrategyRow, Totals

F = TypeVar("F", bound=float | None)

TOTALS = " ".join(each.name + "!" * (each.name in DISCOUNTED) for each in fields(Totals))


@dataclass(frozen=True, slots=True)
class StrategyEntry(Keyed):
    """An asset under a strategy. Times are hours, and sums are for a year."""

    KEYS = (
        "asset policy repair structure viable note interval near_best availability downtime spend loss "
        "failures restoration_time crew_hours shares sojourn routines modes annual_cost! present_value!"
    )

    asset: str
    policy: str
    repair: str | None
    structure: str | None
    viable: bool
    note: str | None
    interval: float | None  # None is "never"
    near_best: Sequence[float | None] | None
    availability: float | None
    downtime: float | None
    spend: float | None
    loss: float | None
    failures: float | None
    restoration_time: float | None
    crew_hours: float | None
    shares: Mapping[str, float | None] = field(repr=False)
    sojourn: Mapping[str, float | None] = field(repr=False)
    routines: Sequence[RoutineOutcome] = field(repr=False)
    modes: Sequence[ModeOutcome] = field(repr=False)
    annual_cost: float | None = field(default=None, repr=False)  # these two where the case discounts
    present_value: float | None = field(default=None, repr=False)


def entries_of(rows: Iterable[StrategyRow]) -> list[StrategyEntry]:
    return [StrategyEntry(**row.own_keys(), routines=row.routines, modes=row.modes) for row in rows]


def entries_as_json(rows: Iterable[StrategyRow]) -> list[Json]:
    """The JSON of their entries. The rows that most of a large fleet has hold plain values as they are."""
    return [
        row.own_keys() | {"routines": [], "modes": []}
        if type(row.shares) is ByState and not (row.routines or row.modes or row.in_line or row.annual_cost)
        else entries_of([row])[0].to_dict()
        for row in rows
    ]


class WithTotals(Keyed, Generic[F]):
    """Offers the figures of its `totals` as its own."""

    availability = Via[F]("_totals.availability")
    downtime = Via[F]("_totals.downtime")
    weighted_downtime = Via[F]("_totals.weighted_downtime")
    spend = Via[F]("_totals.spend")
    loss = Via[F]("_totals.loss")
    failures = Via[float | None]("_totals.failures")
    restoration_time = Via[float | None]("_totals.restoration_time")
    crew_hours = Via[float | None]("_totals.crew_hours")
    annual_cost = Via[float | None]("_totals.annual_cost")
    present_value = Via[float | None]("_totals.present_value")

    _totals = Via[Totals | None]("totals")
