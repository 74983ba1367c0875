"""The fixed-rhythm kernel. Its simplest case is block replacement (Barlow and Proschan, 1965)."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.age_based.renewal_reward import Counts
from maintopt.strategy.kernels.fixed_rhythm.resolution import Lifetimes, annual_cost, long_run_counts
from maintopt.strategy.kernels.protocol import Scan

_MOST_LIVES_SCANNED = 4


class FixedRhythm(AgeBased):
    """A renewing repair sets the age to zero, but cycle and clock go on."""

    restarts = False

    @property
    def _as_if_restarted(self) -> BoolArray:
        """Where no repair renews, or only at the cycle's one task, there is nothing to restart."""
        return (self.repair_renewal == 0) | ((self.hidden_share == 1) & (self.places == 1))

    def counts(self, interval: FloatArray) -> Counts:
        counts = np.empty((len(Counts._fields), self.places, len(self)))
        same = self._as_if_restarted
        if same.any():
            counts[..., same] = AgeBased.counts(self[same], interval[same])
        if not same.all():
            counts[..., ~same] = long_run_counts(self[~same], interval[~same])
        return Counts(*counts)

    def cost_under_tasks(self, interval: FloatArray, rate: float) -> FloatArray:
        cost, same = np.empty(len(self)), self._as_if_restarted
        if same.any():
            cost[same] = AgeBased.cost_under_tasks(self[same], interval[same], rate)
        if not same.all():
            cost[~same] = annual_cost(self[~same], interval[~same], rate)
        return cost

    def scan(self, fine: bool) -> Scan:
        # A narrow law gives a dip before each multiple of its life, until the renewals have drifted apart.
        scan, lives = super().scan(fine), Lifetimes.of(self)
        dips_end = lives.median * np.minimum(0.3 / lives.width**2, _MOST_LIVES_SCANNED)
        end = np.maximum(scan.end, np.where(self.repair_renewal > 0, dips_end, 0))
        # A task comes however young the asset is, so long intervals near "never" only as 1 / interval.
        return scan._replace(end=end, saturates=np.zeros(len(self), dtype=bool))

    def closed_form(self, for_cost: bool, rate: float = 0.0) -> FloatArray:
        renewed_between_tasks = (self.repair_renewal > 0) & (self.hidden_share < 1)
        return np.where(renewed_between_tasks, np.nan, super().closed_form(for_cost, rate))
