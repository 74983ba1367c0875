"""The parts of a simulation's result as a caller sees them. Their fields are the keys of the JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from maintopt.study.simulate.spreads import Spread, Year


@dataclass(frozen=True)
class LimitRisk:
    name: str
    allowed: float
    chance: float  # that a year breaks it
    nine_in_ten: float  # the value that so many years keep


@dataclass(frozen=True)
class _Spreads:
    availability: Spread
    downtime: Spread
    spend: Spread
    loss: Spread
    failures: Spread
    crew_hours: Spread


@dataclass(frozen=True)
class LongRunEntry(_Spreads):
    """The fleet's figures for a year."""

    budget: float | None
    overrun_chance: float | None
    limits: Sequence[LimitRisk]

    @staticmethod
    def of(year: Year) -> LongRunEntry:
        return LongRunEntry(
            **year.figures,
            budget=year.budget.allowed if year.budget else None,
            overrun_chance=year.budget.chance if year.budget else None,
            limits=[LimitRisk(risk.name, risk.allowed, risk.chance, risk.safe) for risk in year.risks],
        )


@dataclass(frozen=True)
class _Numbered:
    year: int  # from 1


@dataclass(frozen=True)
class YearEntry(LongRunEntry, _Numbered):
    """One of the first years."""


@dataclass(frozen=True)
class _Asset:
    asset: str
    policy: str
    repair: str | None
    interval: float | None
    simulated: bool
    note: str | None
    spend_variance_share: float


@dataclass(frozen=True)
class AssetEntry(_Spreads, _Asset):
    restoration_time: Spread
