"""Every combination that may meet some conditions, by breadth-first branch and bound over the parts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.line.problem import HIDDEN, Line, Linear
from maintopt.fleet.line.pruning import alone

_MOST_CELLS = 6_000_000


def secant(low: float, high: float) -> tuple[float, float]:
    """The slope and the intercept of the chord under 1 - exp(-x)."""
    slope = float(np.exp(-low) * (-np.expm1(low - high) / (high - low) if high > low else 1.0))
    return slope, float(-np.expm1(-low)) - slope * low


def listed(line: Line, conditions: Sequence[Linear], most: int) -> IntArray | None:
    """All combinations for which every condition is at most 0, and some others. None for more than `most`."""
    slope, intercept = secant(*(float(each.sum()) for each in line.span(line.amounts[:, HIDDEN])))
    longest = alone(line)[1]
    cost = (
        np.array(
            [
                line.amounts @ each.on_amounts
                + each.on_hidden * slope * line.amounts[:, HIDDEN]
                + min(each.on_stop_hours, 0) * longest
                for each in conditions
            ]
        )
        .reshape(len(conditions), len(line.part))
        .T
    )
    least = line.span(cost)[0]
    on_hours = np.array([max(each.on_stop_hours, 0) for each in conditions])
    on_stops = np.array([each.on_stops for each in conditions])
    slack = np.array([1e-10 * abs(each.constant) for each in conditions])
    value = (least.sum(axis=0) + [each.constant + each.on_hidden * intercept for each in conditions])[None]
    chosen = np.zeros((1, 0), dtype=np.int32)
    # The most hours on a member that is done, then the work of the stop with the hours on this member.
    state: FloatArray = np.zeros((4, 1, len(line.rate)))
    for part, member in enumerate(line.member.tolist()):
        own = np.arange(line.first[part], line.first[part + 1], dtype=np.int32)
        if len(chosen) * len(own) * (len(line.rate) + 1) > _MOST_CELLS:
            return None
        if part and member != line.member[part - 1]:
            state[0], state[1] = np.maximum(state[0], state[1]), 0.0
        hours, labour, jobs = state[1:, :, None] + line.work[:, None, own]
        stop_hours = line.lengths(np.maximum(state[0, :, None], hours), labour, jobs) @ line.rate
        each = value[:, None] + cost[own] - least[part]
        bound = each + stop_hours[..., None] * on_hours + ((jobs > 0.5) @ line.rate)[..., None] * on_stops
        row, at = np.nonzero((bound <= slack).all(axis=2))
        if len(row) > most:
            return None
        state = np.array([state[0, row], hours[row, at], labour[row, at], jobs[row, at]])
        value, chosen = each[row, at], np.c_[chosen[row], own[at]]
    return chosen.astype(np.int64)
