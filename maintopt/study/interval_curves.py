"""Availability and cost against the interval, for charts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.strategy.batches import Batches
from maintopt.strategy.figures import Figures
from maintopt.study.rows import StrategyRow, batches_for

_REACH = 4.0  # a curve runs from the interval divided by this to the interval multiplied by it


@dataclass(frozen=True)
class Curve:
    interval: list[float]
    availability: list[float]
    spend: list[float]
    loss: list[float]
    annual_cost: list[float] | None = None  # where the case discounts


def curves_of(
    rows: Sequence[StrategyRow], points: int = 33, *, estimated: bool = False
) -> list[Curve | None]:
    """Each row's curve round its own interval, whatever the policy's bounds.

    None where it has no tasks, or shares a line's stops: its interval then cannot move alone.
    `estimated` figures are several times as quick, and nearer to the exact ones than a chart can show.
    """
    places = [at for at, row in enumerate(rows) if row.cycle and not row.in_line]
    curves: list[Curve | None] = [None] * len(rows)
    own = [rows[at] for at in places]
    _, batches, _ = batches_for(own)
    middle = np.array([row.interval or np.nan for row in own])
    for kernel, never in batches.parts(idle := np.flatnonzero(np.isnan(middle))):
        middle[idle[never]] = kernel.scan(False).usual
    intervals = middle[:, None] * _REACH ** np.linspace(-1, 1, points)
    at = np.repeat(np.arange(len(own)), points), intervals.ravel()
    quick = np.repeat(batches.each(lambda batch: batch.has_estimates, bool) & estimated, points)
    figures = Figures.unknown(len(quick))
    figures[quick] = batches.estimates(at[0][quick], at[1][quick])
    figures[~quick] = batches.brief(at[0][~quick], at[1][~quick])
    rate = max((row.rate for row in own), default=0.0)
    costs = [Batches(batches.batches, batches.rows, rate).annual_cost(*at)] if rate else []
    columns = np.array([at[1], figures.working, figures.spend, figures.loss, *costs])
    by_row = columns.reshape(len(columns), *intervals.shape).swapaxes(0, 1)
    for place, values, known in zip(
        places, by_row.tolist(), np.isfinite(by_row).all(axis=(1, 2)).flat, strict=True
    ):
        curves[place] = Curve(*values) if known else None
    return curves
