"""Assets under strategies, as arrays with one entry a row of the fleet."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple, Self

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import LifeLaw, has_constant_hazard
from maintopt.strategy.figures import Columns, Rows

_REASONS = (
    "",
    "the hazard changes with age and nothing renews the asset. Give a task or the repair a renewal above 0",
    "a hidden failure is never found. Give the policy a task with detection above 0",
)


class Counts(NamedTuple):
    """Long-run amounts in proportion to each other, as places x rows. NaN where the tail has no end."""

    worked: FloatArray
    lost: FloatArray  # of intervals begun sound, the time after a failure that ended the work
    failures: FloatArray  # of a working asset
    reached_sound: FloatArray
    began_failed: FloatArray


@dataclass(frozen=True)
class Tasks:
    """The cycle: every array is places x rows. No places means no planned work."""

    duration: FloatArray
    cost: FloatArray
    renewal: FloatArray
    detection: FloatArray
    false_alarm: FloatArray
    induced_failure: FloatArray
    crew: FloatArray  # people at work, for crew hours

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(*(getattr(self, field.name)[:, rows] for field in fields(self)))


@dataclass(frozen=True)
class Strategies(Columns):
    """Rows that share a kind of life law and a length of cycle. The interval is given apart."""

    restarts: ClassVar[bool] = True  # a renewing repair starts cycle and clock afresh

    life: LifeLaw
    tasks: Tasks
    hazard_factor: FloatArray  # the step's ageing
    hidden_share: FloatArray
    downtime_cost: FloatArray
    failure_cost: FloatArray
    hours_per_year: FloatArray
    repair_duration: FloatArray
    repair_cost: FloatArray
    repair_renewal: FloatArray
    repair_crew: FloatArray

    def __len__(self) -> int:
        return len(self.hidden_share)

    @property
    def places(self) -> int:
        return len(self.tasks.duration)

    @property
    def stopping_share(self) -> FloatArray:
        """The share of failures that stop the ageing at work: hidden, or repaired as new."""
        return self.hidden_share + (1 - self.hidden_share) * self.repair_renewal

    def _fault(self) -> IntArray:
        """By row, its place in `_REASONS`."""
        can_hide = (self.hidden_share > 0) | (self.tasks.induced_failure > 0).any(axis=0)
        renewed = (self.repair_renewal > 0) | (self.tasks.renewal > 0).any(axis=0)
        never_found = can_hide & ~np.any(self.tasks.detection > 0, axis=0)
        return np.where(never_found, 2, ~renewed & ~has_constant_hazard(self.life))

    def why_not_viable(self) -> list[str]:
        return [_REASONS[fault] for fault in self._fault().tolist()]

    @property
    def viable(self) -> BoolArray:
        return self._fault() == 0

    @property
    def viable_without_tasks(self) -> BoolArray:
        return (self.hidden_share == 0) & ((self.repair_renewal > 0) | has_constant_hazard(self.life))
