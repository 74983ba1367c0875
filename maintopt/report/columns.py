"""A long table's cells as text, a column at a time: numbers all at once, and other values once each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from pydantic_core import to_json

from maintopt.arrays import BoolArray, FloatArray
from maintopt.report.page import Cell

_NUMBERS = {float, np.float64, int, type(None)}


def texts(
    values: Sequence[Cell],
    one: Callable[[Cell], str],
    is_usual: Callable[[FloatArray], BoolArray],
    around: tuple[str, str] = ("", ""),
) -> list[str]:
    """`one` of each value. A usual number is instead its shortest exact digits, with `around` round them."""
    one = lru_cache(maxsize=None, typed=True)(one)
    if not values or not set(map(type, values)) <= _NUMBERS:
        return list(map(one, values))
    numbers = np.array(values, dtype=float)
    before, after = around
    # Ten times as fast as `repr`.
    digits = to_json(values)[1:-1].decode()
    made = (before + digits.replace(",", f"{after}\n{before}") + after).split("\n")
    for at in np.flatnonzero(~(np.isfinite(numbers) & is_usual(numbers))).tolist():
        made[at] = one(values[at])
    return made
