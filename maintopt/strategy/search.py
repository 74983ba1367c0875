"""The interval search, on the curves of strategies."""

from __future__ import annotations

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import NOISE, Points, minimise
from maintopt.strategy.curves import Curves
from maintopt.strategy.figures import Figures
from maintopt.strategy.goal import Goal as Goal
from maintopt.strategy.goal import Measure as Measure

_BRACKET = 0.1  # round a sketch's dip, in log interval
_GOLDEN = (5**0.5 - 1) / 2


def below_floor(min_availability: FloatArray) -> Measure:
    """The excess of an availability floor, by row. Zero is no floor. A hair inside it, against rounding."""
    varies = (min_availability != min_availability[:1]).any()

    def excess(figures: Figures, rows: IntArray) -> FloatArray:
        floor = min_availability[rows] if varies else min_availability[:1].sum()
        if not (varies or floor):
            return np.full(len(rows), -50.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            odds = np.log(figures.down * floor / (figures.working * (1 - floor)))
        odds += 2 * NOISE
        odds[(floor == 0) | (figures.down == 0)] = -50
        return odds.clip(-50, 50, out=odds)

    return excess


def descend(curves: Curves, goal: Goal, rows: BoolArray) -> int:
    """Add points to these rows' curves until each one's least score is known. Returns how many."""
    known = len(curves.row)
    if curves.sketch:
        add_brackets(curves, curves.sketch.dips(goal, rows), goal.excess)
    _descend(curves, goal, rows)
    return len(curves.row) - known


def add_brackets(curves: Curves, dips: Points, excess: Measure | None) -> None:
    """Put exact points round these dips of the sketch, unless there are some."""
    width = np.minimum(_BRACKET, curves.spacing[dips.row] / 3)
    new = ~curves.brackets(dips.row, dips.interval, 1.5 * width)
    if not new.any():
        return
    dips, width = dips.part(new), width[new]
    # Off centre by turns, so that over a fleet these points stand for whole curves, and give true prices.
    steps = (dips.row * _GOLDEN) % 1 - 0.5 + np.array([[-1], [0], [1]])
    curves.add_new(np.tile(dips.row, 3), (dips.interval * np.exp(steps * width)).ravel())
    if excess:
        short = np.bincount(dips.row, minlength=len(curves.free)) > 0
        own = np.flatnonzero(short[curves.row] & np.isfinite(curves.interval))
        short[curves.row[own[excess(curves.figures[own], curves.row[own]) <= 0]]] = False
        come_nearest(curves, excess, short)


def come_nearest(curves: Curves, excess: Measure, rows: BoolArray) -> None:
    """For rows whose known intervals all break a limit, look among them for one that meets it."""
    nothing = np.zeros(len(rows))
    _descend(curves, Goal(excess, worth=nothing + 1e-9, ceiling=nothing), rows)


def _descend(curves: Curves, goal: Goal, rows: BoolArray) -> None:
    found: list[tuple[IntArray, FloatArray, Figures]] = []

    def measure(some: IntArray, intervals: FloatArray) -> Points:
        figures = curves.batches.brief(some, intervals)
        found.append((some, intervals, figures))
        return goal.measured(some, intervals, figures)

    start = curves.along(rows)
    known = goal.measured(curves.row[start], curves.interval[start], curves.figures[start])
    minimise(measure, known, curves, goal.worth, goal.ceiling)
    if not found:
        return
    all_rows, all_intervals, parts = zip(*found, strict=True)
    curves.keep(np.concatenate(all_rows), np.concatenate(all_intervals), curves.figures.joined(parts))
