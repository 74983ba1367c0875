"""What every model of an asset gives the studies: figures, viability and simulation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple, Self

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.strategy.figures import Figures, FullFigures, Rows
from maintopt.strategy.simulation import Histories, Tally, histories_and_years

ESTIMATE_ERROR = 1.5e-3  # as a share of the figure


class Scan(NamedTuple):
    """By row, the intervals among which a curve may have several dips. Each side has one more at most."""

    start: FloatArray
    end: FloatArray
    spacing: FloatArray  # in the logarithm of the interval
    lowest: FloatArray  # stands in for zero
    saturates: BoolArray  # past `end`, the figures only approach those of no planned work
    usual: FloatArray  # where a chart centres a curve that has no interval of its own


class Kernel(ABC):
    """Rows of one model, each an asset under a strategy. An infinite interval means no planned work.

    A model whose rows are complete in themselves ignores `interval`, and needs only the abstract methods.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, rows: Rows) -> Self: ...

    @abstractmethod
    def figures(self, interval: FloatArray) -> FullFigures:
        """NaN where a row is not viable, or the model does not give the figure."""

    @abstractmethod
    def why_not_viable(self) -> list[str]:
        """By row: the reason with its remedy, or nothing."""

    @abstractmethod
    def long_run(self, interval: FloatArray, histories: int, years: int, rng: np.random.Generator) -> Tally:
        """Simulated rows x histories x years, long after any start. NaN for a row with too many events."""

    @property
    def viable(self) -> BoolArray:
        return np.array([not reason for reason in self.why_not_viable()], dtype=bool)

    def annual_cost(self, interval: FloatArray, rate: float) -> FloatArray:
        """The equivalent annual cost from new, at a continuous yearly rate. By default, the long run's."""
        return self.figures(interval).cost

    def start(self, interval: FloatArray, age: FloatArray, histories: int) -> Histories:
        """Sound assets of these ages."""
        return Histories.new(age, histories)

    def years(self, interval: FloatArray, state: Histories, rng: np.random.Generator) -> Iterator[Tally]:
        """Rows x histories, year after year, moving `state` on. By default, years of the long run."""
        runs = state.age.shape[1]
        tally = self.long_run(interval, *histories_and_years(runs), rng)
        return repeat(Tally(*(amount.reshape(len(self), -1)[:, :runs] for amount in tally)))

    def hidden_ceiling(self, interval: FloatArray, phases: FloatArray) -> FloatArray:
        """Places x phases x rows: the most chance of lying failed unseen, at these shares of each interval.

        A group's rating is safe without it, and the closer the lower it is. Places count alike.
        """
        return np.ones((1, len(phases), len(self)))

    # The rest serves the search for the best interval.

    @property
    def places(self) -> int:
        """Tasks in the cycle that the interval spaces. With none, there is no interval to choose."""
        return 0

    @property
    def viable_without_tasks(self) -> BoolArray:
        return self.viable

    def scan(self, fine: bool) -> Scan:
        raise NotImplementedError("a kernel with places must say where its best interval may lie")

    @property
    def has_estimates(self) -> BoolArray:
        return np.zeros(len(self), dtype=bool)

    def estimates(self, interval: FloatArray) -> Figures:
        """Quick figures of viable rows at finite intervals: each within `ESTIMATE_ERROR`, or else NaN."""
        return self.figures(interval)

    def closed_form(self, for_cost: bool, rate: float = 0.0) -> FloatArray:
        """The best unbounded interval of each row that an equation gives, and NaN for the others."""
        return np.full(len(self), np.nan)
