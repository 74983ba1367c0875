"""A k-of-n group's availability as linear limits, by cutting planes (Kelley, 1960).

With all members needed the limit is linear in the logarithms of their availabilities. For any other k,
the members' log unavailabilities that meet the target form a convex set. So each tangent plane of that
set is a valid limit, and a plan that misses the target is cut off by the tangent next to it.

Why it is convex: let the group fail with m members down, r be the members' odds of being down, and e_m
the elementary symmetric polynomial. Along a tangent v, the second derivative of the group's
unavailability is a positive multiple of

    sum over m-sets S of r^S (sum of v over S)^2  -  y' Hessian(e_(m+1)) y,    with y = r v.

The tangent makes y orthogonal to the gradient of e_m. The Hessian of e_(m+1) with one more variable has
that gradient as a row, and only one positive eigenvalue, so the last term cannot be positive.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_array

from maintopt.arrays import FloatArray, IntArray, spans
from maintopt.fleet.problem import SLACK, Assignment, GroupLimit, chance_of_too_many
from maintopt.numerics.roots import find_root

_TINY = 1e-30  # stands for an unavailability of 0; no target short of 1 can tell them apart


class Measure(IntEnum):
    """What a cut adds up. Each grows with a member's unavailability."""

    LOG_DOWN = 0
    MINUS_LOG_UP = 1
    EVER_DOWN = 2

    def of(self, down: FloatArray) -> FloatArray:
        if self is Measure.LOG_DOWN:
            return np.log(np.maximum(down, _TINY))
        if self is Measure.MINUS_LOG_UP:
            return -np.log1p(-np.minimum(down, 1 - 2.0**-53))
        return (down > 0).astype(float)


@dataclass(frozen=True)
class Cut:
    """Every plan that meets the group has: sum over members of weight x measure <= `most`."""

    group: int
    measure: Measure
    weights: FloatArray  # by member
    most: float


def first_cuts(groups: Sequence[GroupLimit]) -> list[Cut]:
    """One cut a group. It is the whole story where one member is needed, or all are."""
    cuts, curved = [], {}
    for index, group in enumerate(groups):
        size, allowed = len(group.members), group.allowed(SLACK)
        if allowed >= 1 or group.needed <= 0:
            continue
        if allowed == 0 or group.needed > size:
            cuts.append(Cut(index, Measure.EVER_DOWN, np.ones(size), size - group.needed))
        elif group.needed == size:
            cuts.append(Cut(index, Measure.MINUS_LOG_UP, np.ones(size), -math.log1p(-allowed)))
        else:
            curved[index] = np.zeros(size)
    return sorted(cuts + _tangents(groups, curved), key=lambda cut: cut.group)


def cuts_against(groups: Sequence[GroupLimit], log_down: FloatArray, margin: float = 0.0) -> list[Cut]:
    """Tangents that cut off these log unavailabilities, for groups that miss by more than `margin`."""
    down = np.exp(log_down)
    missed = {
        index: log_down[group.members]
        for index, group in enumerate(groups)
        if is_curved(group) and group.unavailability(down) > group.allowed() * (1 + margin)
    }
    return _tangents(groups, missed)


def is_curved(group: GroupLimit) -> bool:
    return 1 < group.needed < len(group.members) and 0 < group.allowed() < 1


def _tangents(groups: Sequence[GroupLimit], log_down: dict[int, FloatArray]) -> list[Cut]:
    """By group, the tangent where the target is just met on lowering all log unavailabilities alike."""
    own, points = [groups[index] for index in log_down], list(log_down.values())
    allowed, cuts = np.array([group.allowed(SLACK) for group in own]), []

    def miss(shifts: FloatArray, rows: IntArray) -> tuple[FloatArray, None]:
        pairs = zip(rows.tolist(), shifts.tolist(), strict=True)
        down = [chance_of_too_many(np.exp(points[row] + by).tolist(), own[row].spare) for row, by in pairs]
        # The point stays on the side that misses, so that the cut never takes away a plan that is allowed.
        return np.log(np.maximum(down, 1e-300) / allowed[rows]) - 1e-12, None

    low = np.log(allowed / [len(point) for point in points]) - 1
    shifts = find_root(miss, low, np.zeros(len(own)), tolerance=1e-14, close=1e-12)
    for index, shift in zip(log_down, shifts, strict=True):
        point = log_down[index] + min(shift, -1e-300)
        weights = np.exp(point) * _chance_of_being_critical(np.exp(point), groups[index].spare)
        cuts.append(
            Cut(index, Measure.LOG_DOWN, weights / weights.sum(), float(weights @ point / weights.sum()))
        )
    return cuts


def _chance_of_being_critical(down: FloatArray, spare: int) -> FloatArray:
    """By member, the chance that exactly `spare` of the others are down."""
    exactly = np.zeros((len(down), spare + 1))
    exactly[:, 0] = 1
    for chance in (down * (1 - np.eye(len(down)))).T[:, :, None]:
        exactly[:, 1:] = exactly[:, 1:] * (1 - chance) + exactly[:, :-1] * chance
        exactly[:, :1] *= 1 - chance
    return exactly[:, spare]


def member_options(first: IntArray, members: IntArray) -> tuple[IntArray, IntArray]:
    """All options of these assets, and for each the place of its asset among them."""
    counts = first[members + 1] - first[members]
    return spans(first[members], counts), np.repeat(np.arange(len(members)), counts)


def cut_rows(problem: Assignment, cuts: Sequence[Cut]) -> csr_array:
    """Cuts x options. There must be at least one cut."""
    members = [problem.groups[cut.group].members for cut in cuts]
    options, place = member_options(problem.first_options(), np.concatenate(members))
    row = np.repeat(np.arange(len(cuts)), [len(some) for some in members])[place]
    values = np.concatenate([cut.weights for cut in cuts])[place]
    measures = np.array([cut.measure for cut in cuts])[row]
    for measure in Measure:
        values[measures == measure] *= measure.of(problem.unavailability[options[measures == measure]])
    return csr_array((values, (row, options)), shape=(len(cuts), len(problem.asset)))
