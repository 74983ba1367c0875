"""Roots in brackets: Newton's method or false position, safeguarded by bisection.

See Press et al., Numerical Recipes, chapter 9. scipy's elementwise finder takes no slope, and importing it
takes longer than a small plan.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maintopt.arrays import FloatArray, IntArray


@np.errstate(all="ignore")  # a value or a slope that is no number leads to bisection
def find_root(
    miss: Callable[[FloatArray, IntArray], tuple[FloatArray, FloatArray | None]],
    low: FloatArray,
    high: FloatArray,
    *,
    tolerance: float,
    start: FloatArray | None = None,
    reach: float = np.inf,
    ends: tuple[FloatArray, FloatArray] | None = None,
    close: float = 0.0,
) -> FloatArray:
    """Where each row's `miss` rises through zero. It takes points and their rows, and gives value and slope.

    With slopes, steps begin at `start`, and are no longer than `reach`, which doubles whenever it binds.
    With None for them, the answer's value is within `close` of zero, or else below it; `ends` are the
    values at `low` and `high`, if known.
    """
    low, high, rows, longest = low.copy(), high.copy(), np.arange(len(low)), np.full(len(low), reach)
    below, above = np.full((2, len(low)), np.nan) if ends is None else np.array(ends)

    def chord() -> FloatArray:
        # Kept off the ends, so that both of them move.
        share = np.where(np.isfinite(above - below), below / (below - above), 0.5).clip(0.02, 0.98)
        return low + share * (high - low)

    found = chord() if start is None else start.copy()
    for turn in range(200):
        if not len(rows):
            break
        x = found[rows]
        value, slope = miss(x, rows)
        under = value < 0
        left, right = low[rows], high[rows] = np.where(under, x, low[rows]), np.where(under, high[rows], x)
        if slope is None:
            below[rows[under]], above[rows[~under]] = value[under], value[~under]
            hit = np.abs(value) <= close
            done = hit | (right - left <= tolerance)
            onward = chord()[rows] if turn < 8 or turn % 2 else (left + right) / 2
            found[rows] = np.where(hit, x, np.where(done, left, onward))
        else:
            step = -value / slope
            far = ~(np.abs(step) <= longest[rows])
            step = np.where(far, np.where(under, 1, -1) * longest[rows], step)
            longest[rows[far]] *= 2
            done = np.abs(step) <= tolerance
            inside = done | ((x + step >= left) & (x + step <= right) & (turn < 30 or turn % 2 == 0))
            found[rows] = np.where(inside, x + step, (left + right) / 2)
            done |= right - left <= tolerance**2 + 1e-15 * np.abs(x)
        rows = rows[~done]
    return found
