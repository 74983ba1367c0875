"""Gives the scheduler the loss of load that the system's capacity tables work out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.schedule.problem import Risk
from maintopt.study.schedule.period_limits import loads_by_period
from maintopt.study.schedule.work import Worklist
from maintopt.system.capacity import Unit, grid_of
from maintopt.system.risk import OutageRisk

_POINTS = 200  # of the curves that guide the search
_FEW = 14  # units that have so few outputs that their grid does not matter
_LEAST_OUTPUTS, _MOST_OUTPUTS = 20_000, 200_000
_WORK = 6_000_000  # units x outputs for one set of outages, above which the grid is made coarser
MOST_UNITS = 1000


class LossOfLoad:
    """Expected hours in which capacity is strictly below the load, with failures independent."""

    def __init__(self, worklist: Worklist) -> None:
        plant = worklist.plant
        self.capacity = np.array([plant.capacity.get(name, 0.0) for name in plant.number])
        rates = [plant.outage_rate.get(name, 0.0) for name in plant.number]
        units = [Unit.two_state(*unit) for unit in zip(self.capacity.tolist(), rates, strict=True)]
        self.loads = loads_by_period(worklist.section, worklist.horizon)
        peak = max(float(load.max(initial=0.0)) for load, _ in self.loads)
        size, number = min(peak, float(self.capacity.sum())), np.count_nonzero(self.capacity)
        outputs = size / float(grid_of(Counter(units)).step)
        most = float(np.clip(_WORK / number, _LEAST_OUTPUTS, _MOST_OUTPUTS))
        self.step: float | None = None  # to which capacities are rounded, if they must be
        if outputs > most and number > _FEW:
            self.step = float(f"{1.5 * size / most:.1g}")
            units = [unit.rounded(self.step) for unit in units]
        self.work = float(number * min(outputs, most))
        # Loads of one length are summed at once, so a period is split by length: mostly into one part.
        parts: list[FloatArray] = []
        self._parts: list[list[tuple[int, float]]] = []
        for load, hours in self.loads:
            lengths = np.round(hours, 9)
            self._parts.append([(len(parts) + n, float(each)) for n, each in enumerate(np.unique(lengths))])
            parts += [load[lengths == each] for each in np.unique(lengths)]
        self._risk = OutageRisk(units, parts)
        self._known = lru_cache(200_000)(self._in_period)

    def in_period(self, period: int, out: Iterable[int]) -> float:
        return self._known(period, frozenset(out))

    def _in_period(self, period: int, out: frozenset[int]) -> float:
        return sum(hours * self._risk.risk(part, out) for part, hours in self._parts[period])

    def for_search(self, room: float) -> Risk:
        """An outage is likened to the extra load that adds as much risk (effective capacity; Garver, 1972).

        No more than `room` of capacity is ever down.
        """
        table = self._risk.table()
        extra = np.linspace(0, max(min(room, self.capacity.sum()), self.capacity.max()), _POINTS)
        curve = np.array(
            [hours @ table.loss_probability(load[:, None] + extra) for load, hours in self.loads]
        )
        # Outages go to the periods of low risk, so those set the likeness.
        periods = np.argsort(curve[:, _POINTS // 4], kind="stable")[: len(curve) // 2 + 1].tolist()
        periods = periods[:: len(periods) // 30 + 1]
        total = curve[periods].sum(axis=0)
        effective = self.capacity / extra[1]
        parts = (part for period in periods for part in self._parts[period])
        risk = np.sum([hours * self._risk.changes(part)[0] for part, hours in parts], axis=0)[self._risk.kind]
        alike = (total[0] * (1 + 1e-9) < risk) & (risk < total[-1])
        effective[alike] = np.interp(np.log(risk[alike]), np.log(total + 1e-300), np.arange(_POINTS))
        return Risk(self.in_period, effective, curve)
