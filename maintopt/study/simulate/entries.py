"""The parts of a simulation's result as a caller sees them. Their fields are the keys of the JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from maintopt.study.simulate.spreads import Risk, Spread, Year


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
    limits: Sequence[Risk]

    @staticmethod
    def of(year: Year) -> LongRunEntry:
        return LongRunEntry(
            **year.figures,
            budget=year.budget.allowed if year.budget else None,
            overrun_chance=year.budget.chance if year.budget else None,
            limits=year.risks,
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
