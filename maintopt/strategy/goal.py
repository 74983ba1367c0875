"""What a search along the curves of strategies is for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.numerics.search import Points
from maintopt.strategy.figures import Figures

Measure = Callable[[Figures, IntArray], FloatArray]  # of points, given their figures and rows


@dataclass(frozen=True)
class Goal:
    score: Measure
    excess: Measure | None = None  # above zero where a limit is broken; smooth, and of the order of 1
    worth: FloatArray | None = None  # by row: a smaller gain is not sought. None: find the interval itself
    ceiling: FloatArray | None = None  # by row: a dip that cannot get below this is left alone

    def measured(self, rows: IntArray, intervals: FloatArray, figures: Figures) -> Points:
        score = self.score(figures, rows)
        excess = self.excess(figures, rows) if self.excess else np.full(len(rows), -1.0)
        return Points(rows, intervals, np.where(np.isnan(score), np.inf, score), excess)
