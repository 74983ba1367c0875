"""The interval search, on the curves of strategies."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import NOISE, Points, minimise
from maintopt.strategy.curves import Curves
from maintopt.strategy.figures import Figures

Measure = Callable[[Figures, IntArray], FloatArray]  # of points, given their figures and rows


@dataclass(frozen=True)
class Goal:
    score: Measure
    excess: Measure | None = None  # above zero where a limit is broken; smooth, and of the order of 1
    worth: FloatArray | None = None  # by row: a smaller gain is not sought. None: find the interval itself
    ceiling: FloatArray | None = None  # by row: a dip that cannot get below this is left alone


def below_floor(min_availability: FloatArray) -> Measure:
    """The excess of an availability floor, by row. Zero is no floor. A hair inside it, against rounding."""

    def excess(figures: Figures, rows: IntArray) -> FloatArray:
        floor = min_availability[rows]
        with np.errstate(divide="ignore", invalid="ignore"):
            odds = np.log(figures.down / figures.working) - np.log((1 - floor) / floor)
        met = (floor == 0) | (figures.down == 0)
        return np.where(met, -50.0, np.clip(odds + 2 * NOISE, -50, 50))

    return excess


def descend(curves: Curves, goal: Goal, rows: BoolArray) -> int:
    """Add points to these rows' curves until each one's least score is known. Returns how many."""
    found: list[tuple[IntArray, FloatArray, Figures]] = []

    def measure(some: IntArray, intervals: FloatArray) -> Points:
        figures = curves.batches.brief(some, intervals)
        found.append((some, intervals, figures))
        return _measured(goal, some, intervals, figures)

    start = curves.along(rows)
    known = _measured(goal, curves.row[start], curves.interval[start], curves.figures[start])
    minimise(measure, known, curves, goal.worth, goal.ceiling)
    if not found:
        return 0
    all_rows, all_intervals, parts = zip(*found, strict=True)
    curves.keep(np.concatenate(all_rows), np.concatenate(all_intervals), curves.figures.joined(parts))
    return sum(map(len, all_rows))


def _measured(goal: Goal, rows: IntArray, intervals: FloatArray, figures: Figures) -> Points:
    score = goal.score(figures, rows)
    excess = goal.excess(figures, rows) if goal.excess else np.full(len(rows), -1.0)
    return Points(rows, intervals, np.where(np.isnan(score), np.inf, score), excess)
