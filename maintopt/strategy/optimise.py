"""Each strategy's best interval, for availability or for cost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import NOISE, least_by_row
from maintopt.strategy.batches import Batches
from maintopt.strategy.curves import Allowed, Curves
from maintopt.strategy.search import Goal, Measure, below_floor, come_nearest, descend

Optimise = Literal["availability", "cost"]
SCORES: dict[str, Measure] = {
    "availability": lambda figures, _: figures.down / figures.working,  # odds keep their digits at both ends
    "cost": lambda figures, _: figures.cost,
}


@dataclass(frozen=True)
class Best:
    curves: Curves
    point: IntArray  # -1 where the row is not viable or has no best interval
    runs_off: IntArray  # no best interval: +1 if longer is always better, -1 if shorter is
    by_closed_form: BoolArray
    at_floor: BoolArray  # only the availability floor stopped the interval

    @property
    def interval(self) -> FloatArray:
        """Infinite for "never", and NaN where there is none."""
        return np.append(self.curves.interval, np.nan)[self.point]


def best_intervals(
    batches: Batches, allowed: Allowed, optimise: Optimise, min_availability: FloatArray | None = None
) -> Best:
    """The global optimum of each row. The floor only stops an interval that would run off without it."""
    curves = Curves(batches, allowed)
    score = SCORES[optimise]
    formula = batches.each(lambda batch: batch.closed_form(optimise == "cost", batches.rate))
    solved = curves.free & (formula > curves.low) & (formula < curves.high)
    curves.add_new(np.flatnonzero(solved), formula[solved])
    with np.errstate(divide="ignore"):
        descend(curves, Goal(score), ~solved)
        point = best_points(curves, Goal(score))
        at_floor = np.zeros(len(batches), dtype=bool)
        if min_availability is not None:
            at_floor = (_runs_off(curves, point) != 0) & (min_availability > 0)
        if min_availability is not None and at_floor.any():
            goal = Goal(score, below_floor(min_availability))
            reach_floor(curves, min_availability, at_floor)
            descend(curves, goal, at_floor)
            stopped = best_points(curves, goal)
            at_floor &= (stopped >= 0) & (_runs_off(curves, stopped) == 0)
            point = np.where(at_floor, stopped, point)
    point = np.where(curves.unsettled, -1, point)
    runs_off = _runs_off(curves, point)
    return Best(curves, np.where(runs_off == 0, point, -1), runs_off, solved, at_floor)


def _runs_off(curves: Curves, point: IntArray) -> IntArray:
    ends = np.zeros(len(point), dtype=np.int64)
    ends[point >= 0] = curves.open_end(point[point >= 0])
    return ends


def best_points(curves: Curves, goal: Goal) -> IntArray:
    """Each row's best known point. A tie goes to "never", then to the longest or shortest end."""
    rows, count = curves.row, len(curves.free)
    score = goal.score(curves.figures, rows)
    if goal.excess:
        score = np.where(goal.excess(curves.figures, rows) <= 0, score, np.inf)
    best, least = least_by_row(rows, score, count)
    tied = (score <= least[rows] + NOISE * np.abs(least[rows])) & (score < np.inf)
    for end in (curves.low[rows], curves.high[rows], np.inf):
        points = np.flatnonzero(tied & (curves.interval == end))
        best[rows[points]] = points
    return best


def reach_floor(curves: Curves, min_availability: FloatArray, rows: BoolArray) -> None:
    """Where no known interval meets the floor, look for the one that comes nearest."""
    excess = below_floor(min_availability)
    _, least = least_by_row(curves.row, excess(curves.figures, curves.row), len(rows))
    come_nearest(curves, excess, rows & (least > 0))
