"""The failure-mode kernel: assets whose routines all have their intervals."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.figures import FullFigures, Rows
from maintopt.strategy.kernels.failure_modes.assets import STOPPED, TIMING, Assets
from maintopt.strategy.kernels.failure_modes.expected import expected_rates
from maintopt.strategy.kernels.failure_modes.hidden_ceiling import hidden_ceiling
from maintopt.strategy.kernels.failure_modes.modes import AMOUNTS, FAILURES
from maintopt.strategy.kernels.failure_modes.simulation import simulated_years
from maintopt.strategy.kernels.protocol import Kernel
from maintopt.strategy.simulation import Tally

NEVER_FOUND = "a hidden failure is never found. Give an interval to a routine that inspects or renews it"
NEVER_RENEWED = (
    "a mode's hazard changes with age and nothing renews it. "
    "Give an interval to a routine that renews it, or raise its repair_renewal"
)


@dataclass(frozen=True)
class FailureModes(Kernel):
    assets: Assets
    intervals: FloatArray  # rows x routines, in units of the assets' pace; infinite for one that is dropped
    known: tuple[FloatArray, ...] = ()  # each mode's `amounts`, where a table has given them

    def __len__(self) -> int:
        return len(self.assets)

    def __getitem__(self, rows: Rows) -> Self:
        known = tuple(amounts[:, rows] for amounts in self.known)
        return replace(self, assets=self.assets[rows], intervals=self.intervals[rows], known=known)

    def amounts(self, mode: int) -> FloatArray:
        """One mode's amounts for each running hour x rows."""
        if self.known:
            return self.known[mode]
        layout, paced = self.assets.layout, self.assets.paced(mode)
        amounts = np.empty((len(AMOUNTS), len(self)))
        own, index = np.unique(self.intervals[:, list(layout.covered_by[mode])], axis=0, return_inverse=True)
        for number, intervals in enumerate(own.tolist()):
            rows = np.flatnonzero(index.ravel() == number)
            amounts[:, rows] = expected_rates(paced[rows], [layout.visits(mode, intervals)])[:, 0]
        return self.assets.per_hour(amounts)

    def figures(self, interval: FloatArray) -> FullFigures:
        return self.assets.full_figures(np.arange(len(self)), self._totals())

    def _totals(self) -> FloatArray:
        amounts = [self.amounts(mode) for mode in range(len(self.assets.modes))]
        return self.assets.totals(np.arange(len(self)), self.intervals, amounts)

    def annual_cost(self, interval: FloatArray, rate: float) -> FloatArray:
        rows, totals = np.arange(len(self)), self._totals()
        discounted = FailureModes(self.assets.discounted(rate, totals[STOPPED]), self.intervals)
        totals[TIMING] = (self.assets.prices(rows) * (discounted._totals() - totals)).sum(axis=0)
        return self.assets.figures(rows, totals).cost

    def why_not_viable(self) -> list[str]:
        layout, reasons = self.assets.layout, np.full(len(self), "", dtype=object)
        done = np.isfinite(self.intervals) & (np.array(layout.effectiveness) > 0)
        for mode, routines in zip(self.assets.modes, layout.covered_by, strict=True):
            renewed = done[:, [each for each in routines if layout.renews[each]]].any(axis=1)
            reasons[~renewed & (mode.repair_renewal == 0) & ~has_constant_hazard(mode.life)] = NEVER_RENEWED
            reasons[~done[:, list(routines)].any(axis=1) & mode.hidden] = NEVER_FOUND
        return list(reasons)

    def hidden_ceiling(self, interval: FloatArray, phases: FloatArray) -> FloatArray:
        """All hidden modes at their worst together."""
        modes = filter(self.assets.stops_unseen, range(len(self.assets.modes)))
        total = np.zeros((len(phases), len(self)))
        for mode in modes:
            total += hidden_ceiling(self.assets, mode, self.intervals, self.amounts(mode)[FAILURES], phases)
        return np.minimum(total, 1.0)[None]

    def long_run(self, interval: FloatArray, histories: int, years: int, rng: np.random.Generator) -> Tally:
        return simulated_years(self.assets, self.intervals, histories, years, rng)
