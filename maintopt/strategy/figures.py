"""The long-run figures of assets under strategies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray

STATES = ("working", "hidden", "task", "repair")
Rows = IntArray | BoolArray | slice


class Columns:
    """A dataclass whose fields each hold one entry a row, and are picked and set together."""

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})

    def __setitem__(self, rows: Rows, part: Columns) -> None:
        for name, column in vars(self).items():
            column[rows] = vars(part)[name]


@dataclass(frozen=True)
class Figures(Columns):
    """What a search or a plan compares, with one entry a row. NaN where there is none."""

    working: FloatArray  # availability
    down: FloatArray  # its complement, with all its digits
    spend: FloatArray
    loss: FloatArray  # in a discounted search: the equivalent annual cost less the spend
    restoration_time: FloatArray
    crew_hours: FloatArray

    @classmethod
    def unknown(cls, rows: int) -> Self:
        return cls(*np.full((len(fields(cls)), rows), np.nan))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})

    @classmethod
    def part_of(cls, more: Figures) -> Self:
        return cls(*(vars(more)[each.name] for each in fields(cls)))

    @property
    def cost(self) -> FloatArray:
        return self.spend + self.loss


@dataclass(frozen=True)
class FullFigures(Figures):
    """With what only a result shows: failures a year, shares of time, and the mean hours of one stay."""

    failures: FloatArray
    hidden: FloatArray
    task: FloatArray
    repair: FloatArray
    working_stay: FloatArray
    hidden_stay: FloatArray
    task_stay: FloatArray
    repair_stay: FloatArray

    @property
    def shares(self) -> FloatArray:
        """By STATES."""
        return np.array([self.working, self.hidden, self.task, self.repair])

    @property
    def sojourn(self) -> FloatArray:
        """By STATES."""
        return np.array([self.working_stay, self.hidden_stay, self.task_stay, self.repair_stay])
