"""The parts of a system's result as a caller sees them. Their fields are the keys of the JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from maintopt.solver import Status
from maintopt.study.result import finite
from maintopt.study.system.figures import SHARES_FAILED, LifeFigures, Moment
from maintopt.system.sizing import Goal, Sizing


@dataclass(frozen=True)
class RiskEntry:
    lolp: float
    lole: float
    lole_days: float | None
    eens: float


@dataclass(frozen=True)
class Quantile:
    share: float
    time: float | None


@dataclass(frozen=True)
class LifeEntry:
    mean_life: float | None
    life_variance: float | None
    life_quantiles: Sequence[Quantile] | None
    reliability: Sequence[Moment]

    @classmethod
    def of(cls, life: LifeFigures) -> LifeEntry:
        quantiles = list(map(Quantile, SHARES_FAILED, life.quantiles))
        return cls(life.mean, life.variance, quantiles or None, list(life.moments))


@dataclass(frozen=True)
class Working:
    count: int
    probability: float


@dataclass(frozen=True)
class StateEntry:
    failed: Sequence[str]
    up: bool
    output: float
    probability: float


@dataclass(frozen=True)
class OutputLevel:
    output: float
    probability: float


@dataclass(frozen=True)
class StageEntry:
    stage: str | None
    unit: str | None
    added: int
    spares: int
    cost: float | None
    value: float | None


@dataclass(frozen=True)
class SizingEntry:
    status: Status
    measure: str
    target: float | None
    before: float | None
    value: float | None
    cost: float | None
    least_budget: float | None
    stages: Sequence[StageEntry]

    @classmethod
    def of(cls, sizing: Sizing, goal: Goal) -> SizingEntry:
        stages = [
            StageEntry(
                choice.stage or None,
                choice.unit if choice.added else None,
                choice.added,
                choice.spares,
                choice.cost,
                finite(goal.value(choice.loss)),
            )
            for choice in sizing.chosen
        ]
        before, value = finite(goal.value(sizing.before)), finite(goal.value(sizing.loss))
        return cls(
            sizing.status, goal.measure, goal.target, before, value, sizing.cost, sizing.least_cost, stages
        )
