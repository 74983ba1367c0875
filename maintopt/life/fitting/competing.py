"""Competing risks: an asset's life as the first failure of independent modes.

Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 15.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.life.fitting.maximum import Fit

_WORN = np.geomspace(1e-9, 40, 4000)  # steps of 0.6% in each mode's hazard give about six digits


@dataclass(frozen=True)
class Series:
    modes: Sequence[Fit]

    def survival(self, age: FloatArray) -> FloatArray:
        return np.exp(-np.sum([mode.cumulative_hazard(age) for mode in self.modes], axis=0))

    @cached_property
    def _grid(self) -> tuple[FloatArray, FloatArray]:
        """Ages up to where nothing is left, and each mode's cumulative hazard at them."""
        own = np.array([mode.location + mode.life.age_at_hazard(_WORN) for mode in self.modes])
        ages = np.unique(np.r_[0, own[own <= min(own[:, -1].min(), 1e300)]])
        return ages, np.array([mode.cumulative_hazard(ages) for mode in self.modes])

    @cached_property
    def _at_risk(self) -> FloatArray:
        """The mean survival over each step, with the failure rate taken as constant within it."""
        worn = self._grid[1].sum(axis=0)
        added = np.maximum(np.diff(worn), 1e-300)
        return np.exp(-worn[:-1]) * -np.expm1(-added) / added

    def mean(self) -> float:
        return float(np.diff(self._grid[0]) @ self._at_risk)

    def shares(self) -> FloatArray:
        """The chance that each mode is the first to fail."""
        return np.diff(self._grid[1]) @ self._at_risk

    def quantile(self, share: float) -> float:
        ages, worn = self._grid
        return float(np.interp(-np.log1p(-share), worn.sum(axis=0), ages))
