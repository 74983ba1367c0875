"""The amounts of modes whose distributions are uncertain: for each draw, and their mean over the draws."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import make_law
from maintopt.strategy.kernels.failure_modes.modes import AMOUNTS, Draws, Modes, Pattern, Visit
from maintopt.strategy.kernels.failure_modes.rates import rates

_AT_ONCE = 60_000  # draws x patterns


def expected_rates(modes: Modes, patterns: Sequence[Sequence[Visit]]) -> FloatArray:
    """As `rates`, with the mean over its draws for a row that has them."""
    if modes.draws is None or not (drawn := modes.drawn).any():
        return rates(modes, patterns)
    amounts = np.empty((len(AMOUNTS), len(patterns), len(modes)))
    if not drawn.all():
        amounts[..., ~drawn] = rates(modes[np.flatnonzero(~drawn)], patterns)
    each, index = rates_by_draw(modes[np.flatnonzero(drawn)], patterns)
    amounts[..., drawn] = each.mean(axis=-1)[..., index]
    return amounts


def rates_by_draw(modes: Modes, patterns: Sequence[Sequence[Visit]]) -> tuple[FloatArray, IntArray]:
    """For rows with draws: amounts x patterns x unlike rows x draws, and which of those each row is."""
    assert modes.draws is not None
    columns = [
        modes.life.shape,
        modes.life.scale,
        modes.hazard_factor,
        modes.pf_interval,
        modes.repair_renewal,
        np.zeros(len(modes)) if modes.rate is None else modes.rate,
    ]
    numbers: dict[tuple[Draws, tuple[float, ...]], int] = {}
    keys = zip(modes.draws.tolist(), map(tuple, np.transpose(columns).tolist()), strict=True)
    index = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    wanted = [tuple(pattern) for pattern in patterns]
    lacking = defaultdict(list)
    for draws, figures in numbers:
        if new := tuple(dict.fromkeys(each for each in wanted if (figures, each) not in draws.known)):
            lacking[new].append((draws, figures))
    for new, rows in lacking.items():
        size = max(_AT_ONCE // len(new) // len(rows[0][0].level), 1)
        for at in range(0, len(rows), size):
            _solve(modes, rows[at : at + size], new)
    found = np.array([[draws.known[figures, each] for draws, figures in numbers] for each in wanted])
    return found.transpose(2, 0, 1, 3), index


def _solve(like: Modes, rows: Sequence[tuple[Draws, tuple[float, ...]]], patterns: Sequence[Pattern]) -> None:
    ones = np.ones(len(rows[0][0].level))
    shape, scale, factor, window, renewal, rate = np.hstack(
        [
            np.array([each.shape, each.scale, ones, each.window, ones, ones]) * np.c_[list(own)]
            for each, own in rows
        ]
    )
    modes = Modes(make_law(like.life.name, shape, scale), factor, window, renewal, like.hidden)
    modes = modes if like.rate is None else replace(modes, rate=rate)
    level = np.concatenate([each.level for each, _ in rows])
    amounts = np.empty((len(AMOUNTS), len(patterns), len(level)))
    for each in np.unique(level).tolist():
        weaker = [
            [own if own.renews else own._replace(effectiveness=own.effectiveness * each) for own in pattern]
            for pattern in patterns
        ]
        amounts[..., level == each] = rates(modes[np.flatnonzero(level == each)], weaker)
    for (draws, figures), own in zip(rows, np.split(amounts, len(rows), axis=-1), strict=True):
        draws.known.update({(figures, pattern): own[:, at] for at, pattern in enumerate(patterns)})
