"""The points of a system's charts. They are worked out only for a report."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.study.system.figures import LifeFigures, Moment, moments_of
from maintopt.system.adequacy import Adequacy, Load, against
from maintopt.system.capacity import CapacityTable

_POINTS = 120
_SPANS = (("Hour", 1.0), ("Day", 24.0), ("Week", 168.0), ("Month", 730.0), ("Year", 8760.0))


def life_curve(figures: LifeFigures) -> tuple[Moment, ...]:
    """From new until nearly all have failed."""
    if figures.life is None or not figures.quantiles or figures.quantiles[-1] is None:
        return ()
    return moments_of(figures.life, np.linspace(0, 1.6 * figures.quantiles[-1], _POINTS + 1).tolist())


def output_curve(table: CapacityTable) -> tuple[FloatArray, FloatArray]:
    """Outputs, and the chance of having less than each. The tail below 1e-9 is left off."""
    outputs = table.outputs[table.loss_probability(table.outputs) > 1e-9]
    if len(outputs) > 3 * _POINTS:
        outputs = np.linspace(outputs[0], outputs[-1], 3 * _POINTS)
    return outputs, table.loss_probability(outputs)


def growth_curve(table: CapacityTable, load: Load) -> tuple[FloatArray, list[float]]:
    """Peak loads about today's, and the hours of lost load with the whole load scaled to each."""
    factors = np.linspace(0.8, 1.2, 21)
    lost = [against(table, replace(load, values=load.values * factor)).lole for factor in factors]
    return factors * load.values.max(), lost


@dataclass(frozen=True, eq=False)
class RiskByPeriod:
    name: str  # such as "Week"
    peak: FloatArray
    lole: FloatArray
    eens: FloatArray


def risk_by_period(risk: Adequacy) -> RiskByPeriod:
    """By the shortest calendar span that gives a readable number of periods, or else by runs of steps."""
    load = risk.load
    fitting = (
        (name, round(hours / load.step))
        for name, hours in _SPANS
        if load.hours / hours <= 110 and abs(hours / load.step - max(round(hours / load.step), 1)) < 1e-6
    )
    steps = -(-len(load.values) // 110)
    name, steps = next(fitting, ("Step" if steps == 1 else f"Run of {steps} steps", steps))
    starts = np.arange(0, len(load.values), steps)
    lole, eens = (
        np.add.reduceat(part, starts) * load.step for part in (risk.loss_probability, risk.shortfall)
    )
    return RiskByPeriod(name, np.maximum.reduceat(load.values, starts), lole, eens)
