"""Generation adequacy: a system against a load, with and without planned outages.

See Billinton and Allan, Reliability Evaluation of Power Systems (1996).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.system.capacity import CapacityTable
from maintopt.system.steady import steady_of
from maintopt.system.structure import MachineGroup, changed


@dataclass(frozen=True, eq=False)
class Load:
    values: FloatArray
    step: float  # hours that each lasts

    @property
    def hours(self) -> float:
        return len(self.values) * self.step


@dataclass(frozen=True)
class Outage:
    """One unit of this name is out, between these hours from the load's start."""

    name: str
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Adequacy:
    """By step of the load: the chance of losing load, and the mean load that is lost."""

    load: Load
    loss_probability: FloatArray
    shortfall: FloatArray

    @property
    def lolp(self) -> float:
        return float(self.loss_probability.mean())

    @property
    def lole(self) -> float:
        return float(self.loss_probability.sum() * self.load.step)

    @property
    def eens(self) -> float:
        return float(self.shortfall.sum() * self.load.step)

    @property
    def lole_days(self) -> float | None:
        """Days on which load is lost at the day's peak. Only for a load of whole days."""
        steps = round(24 / self.load.step)
        if not steps or abs(steps * self.load.step - 24) > 1e-6 or len(self.load.values) % steps:
            return None
        peaks = self.load.values.reshape(-1, steps)
        at_peak = peaks == peaks.max(axis=1, keepdims=True)
        return float((self.loss_probability.reshape(peaks.shape) * at_peak).max(axis=1).sum())


def against(table: CapacityTable, load: Load) -> Adequacy:
    return Adequacy(load, table.loss_probability(load.values), table.shortfall(load.values))


def adequacy(group: MachineGroup, load: Load, outages: Sequence[Outage] = ()) -> Adequacy:
    """An outage that covers part of a step counts for that part."""
    steps = np.arange(len(load.values))
    totals = np.zeros((2, len(steps)))
    by_outage = _spans_by_outage(outages, load)
    for done, (out, spans) in enumerate(by_outage.items()):
        progress.advance("Meeting the load", done / len(by_outage))
        table = steady_of(_without(group, dict(out))).table()
        for start, end in spans:
            part = steps[int(start) : int(np.ceil(end))]
            shares, loads = np.minimum(part + 1, end) - np.maximum(part, start), load.values[part]
            totals[:, part] += shares * np.array([table.loss_probability(loads), table.shortfall(loads)])
    return Adequacy(load, *totals)


def _spans_by_outage(
    outages: Sequence[Outage], load: Load
) -> dict[frozenset[tuple[str, int]], list[tuple[float, float]]]:
    """For each set of units out, the spans that it lasts, in steps of the load."""
    end = float(len(load.values))
    events = sorted(
        (min(max(round(time / load.step, 9), 0.0), end), change, outage.name)
        for outage in outages
        for time, change in ((outage.start, 1), (outage.end, -1))
    )
    by_outage: dict[frozenset[tuple[str, int]], list[tuple[float, float]]] = {}
    out: Counter[str] = Counter()
    since = 0.0
    for time, change, name in (*events, (end, 0, "")):
        if time > since:
            by_outage.setdefault(frozenset((+out).items()), []).append((since, time))
        out[name] += change
        since = time
    return by_outage


def _without(group: MachineGroup, out: dict[str, int]) -> MachineGroup:
    return changed(group, lambda m: replace(m, quantity=m.quantity - out[m.name]) if m.name in out else m)
