"""The failure-mode kernel: assets whose routines all have their intervals."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from maintopt.arrays import FloatArray, quiet
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.figures import FullFigures, Rows
from maintopt.strategy.kernels.failure_modes.assets import Assets
from maintopt.strategy.kernels.failure_modes.expected import expected_rates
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
        rows, amounts = np.arange(len(self)), [self.amounts(mode) for mode in range(len(self.assets.modes))]
        return self.assets.full_figures(rows, self.assets.totals(rows, self.intervals, amounts))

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
        total = sum(
            (self._ceiling(mode, phases[:, None]) for mode in modes), np.zeros((len(phases), len(self)))
        )
        return np.minimum(total, 1.0)[None]

    @quiet
    def _ceiling(self, number: int, phases: FloatArray) -> FloatArray:
        """Phases x rows, by whichever one of the mode's routines gives the lowest."""
        layout, mode = self.assets.layout, self.assets.modes[number]
        intervals = self.intervals[:, list(layout.covered_by[number])] * self.assets.pace[:, None]
        alone, constant = np.isfinite(intervals).sum(axis=1) == 1, has_constant_hazard(mode.life)
        ceiling, failures = np.ones((len(phases), len(self))), self.amounts(number)[FAILURES]
        for routine, length in zip(layout.covered_by[number], intervals.T, strict=True):
            chance, fails = layout.effectiveness[routine], mode.failed_by(length)
            by_then = mode.failed_by(phases * length)
            left = (1 - chance) * fails / (chance + (1 - chance) * fails)  # failed just after a visit
            sawtooth = constant | (layout.renews[routine] and chance == 1 and alone)
            # A routine that is alone clears, at each visit, what fails in an interval.
            peak = np.where(
                alone, failures * length / chance, fails if layout.renews[routine] and chance == 1 else 1
            )
            own = np.where(sawtooth, left + (1 - left) * by_then, peak)
            ceiling = np.where(own.mean(axis=0) < ceiling.mean(axis=0), own, ceiling)
        return ceiling

    def long_run(self, interval: FloatArray, histories: int, years: int, rng: np.random.Generator) -> Tally:
        return simulated_years(self.assets, self.intervals, histories, years, rng)
