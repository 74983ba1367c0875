"""Assets under strategies, as arrays with one entry a row of the fleet."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import LifeLaw, has_constant_hazard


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

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[:, rows] for field in fields(self)))


@dataclass(frozen=True)
class Strategies:
    """Rows that share a kind of life law and a length of cycle. The interval is given apart."""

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

    def __getitem__(self, rows: IntArray | BoolArray | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def places(self) -> int:
        return len(self.tasks.duration)

    @property
    def stopping_share(self) -> FloatArray:
        """The share of failures that end a spell of ageing at work: hidden, or repaired as new."""
        return self.hidden_share + (1 - self.hidden_share) * self.repair_renewal

    @property
    def never_found(self) -> BoolArray:
        """Not viable: a hidden failure stays for ever."""
        can_hide = (self.hidden_share > 0) | (self.tasks.induced_failure > 0).any(axis=0)
        return can_hide & ~np.any(self.tasks.detection > 0, axis=0)

    @property
    def never_renewed(self) -> BoolArray:
        """Not viable: the hazard moves with an age that nothing resets."""
        renewed = (self.repair_renewal > 0) | (self.tasks.renewal > 0).any(axis=0)
        return ~renewed & ~has_constant_hazard(self.life)

    @property
    def viable(self) -> BoolArray:
        return ~self.never_found & ~self.never_renewed

    @property
    def viable_without_tasks(self) -> BoolArray:
        return (self.hidden_share == 0) & ((self.repair_renewal > 0) | has_constant_hazard(self.life))
