"""What a forecast counts, how finely it works, and how events are shared among years."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray, IntArray, quiet
from maintopt.life.laws import LifeLaw, has_constant_hazard

AMOUNTS = FAILURES, TASKS, REPAIRS, SPEND, LOSS, DOWNTIME, LABOUR = range(7)
LEAST_SHARE = 1e-9  # stands in for a share of zero, by which counts are divided


class Grain(NamedTuple):
    """How finely each asset is followed. The errors of a large fleet's assets largely cancel."""

    nodes: int  # of a lattice
    per_spread: float  # cells in the spread of a life
    cycles: int  # for which a rhythm is followed, before its years count as those of the long run
    rare: float  # an age that is less likely than this is not followed

    @classmethod
    def for_fleet(cls, assets: int) -> Grain:
        if assets <= 100:
            return cls(2048, 16, 120, 1e-8)
        return cls(256, 8, 30, 1e-6) if assets <= 2000 else cls(64, 3, 8, 1e-4)


@dataclass(frozen=True)
class Course:
    """Expected amounts x rows x years, and each row's present value of spend and loss."""

    amounts: FloatArray
    present: FloatArray

    @classmethod
    def empty(cls, rows: int, years: int) -> Course:
        return cls(np.zeros((len(AMOUNTS), rows, years)), np.zeros(rows))

    def put(self, rows: IntArray, part: Course) -> None:
        self.amounts[:, rows], self.present[rows] = part.amounts, part.present


class Worth(NamedTuple):
    """By row, what is expected until the next renewal. Cost and hours are discounted."""

    cost: FloatArray
    hours: FloatArray
    failures: FloatArray


def year_weights(force: float, years: int) -> FloatArray:
    """The present value of 1 that is spread evenly over each year. `force` is ln(1 + discount rate)."""
    return np.exp(-force * np.arange(years)) * special.exprel(-force)


@quiet
def spread_and_memory(life: LifeLaw, factor: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The width of a life under this hazard factor, and the time for its renewals to forget their start."""
    early, median, late, spent = np.clip(
        life.age_at_hazard(np.c_[[0.173, 0.693, 1.84, 12]] / factor), 1e-50, 1e50
    )
    spread = np.where(late < 1e50, (late - early) / 2, 1e50)
    memory = np.maximum(2 * spent, 0.8 * median * (median / spread) ** 2)
    return spread, np.where(has_constant_hazard(life), 0.0, memory)


class Bins:
    """Shares each of events x rows between two neighbouring bins. Past the last bin it is dropped or kept."""

    def __init__(self, first: FloatArray, later: FloatArray, bins: int, *, keep: bool = False) -> None:
        self.rows, self.bins, self.keep, self.later = first.shape[1], bins, keep, later
        self.index = (np.clip(first, 0, bins).astype(np.int64) + (bins + 2) * np.arange(self.rows)).ravel()

    @classmethod
    def nodes(cls, at: FloatArray, nodes: int) -> Bins:
        """Keeps each event's mean time, which is in steps of the lattice."""
        first = np.floor(at)
        return cls(first, at - first, nodes)

    @classmethod
    def spans(cls, begin: FloatArray, width: FloatArray, years: int, *, keep: bool) -> Bins:
        """For events that are spread evenly over a part of a year."""
        first = np.floor(begin)
        later = np.clip((begin + width - first - 1) / np.maximum(width, 1e-12), 0, 1)
        return cls(first, later, years, keep=keep)

    def __call__(self, amounts: FloatArray) -> FloatArray:
        """Rows x bins."""
        size = self.rows * (self.bins + 2)
        if not amounts.any():
            return np.zeros((self.rows, self.bins))
        later = np.bincount(self.index, (amounts * self.later).ravel(), size)
        sums = np.bincount(self.index, amounts.ravel(), size) - later
        sums[1:] += later[:-1]
        by_row: FloatArray = sums.reshape(self.rows, -1).astype(float, copy=False)
        if self.keep:
            by_row[:, self.bins - 1] += by_row[:, self.bins :].sum(axis=1)
        return by_row[:, : self.bins]


def read_at(values: FloatArray, at: FloatArray) -> FloatArray:
    """Linear interpolation of ... x rows x nodes, at rows x places."""
    at = np.clip(at, 0, values.shape[-1] - 1)
    node, rows = np.minimum(at.astype(np.int64), values.shape[-1] - 2), np.arange(len(at))[:, None]
    before = values[..., rows, node]
    return before + (at - node) * (values[..., rows, node + 1] - before)
