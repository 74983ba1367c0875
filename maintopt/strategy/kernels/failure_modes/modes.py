"""Failure modes as arrays, the routines that visit them, and their lives laid on a lattice."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import LifeLaw
from maintopt.strategy.figures import Rows
from maintopt.strategy.kernels.age_based.discounted_uptime import Stretch, discounted_stretch

AMOUNTS = FAILURES, REPAIRS, PLANNED, FAILED = range(4)  # the last is time spent failed unseen
_SIMPSON = (np.array([0.5]), np.array([2 / 3]), 1 / 6)  # inner nodes, their weights, the weight of each end
_LOBATTO = (0.5 + np.sqrt(3 / 28) * np.array([-1, 0, 1]), np.array([49, 64, 49]) / 180, 1 / 20)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
SPENT = 30.0  # a cumulative hazard that nothing outlives


class Visit(NamedTuple):
    """What one routine does to a mode, at the multiples of its interval."""

    interval: float
    renews: bool  # or else it inspects
    effectiveness: float


Pattern = tuple[Visit, ...]


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely values of a mode that is not known for sure, as factors on its own."""

    shape: FloatArray
    scale: FloatArray
    window: FloatArray  # the P-F interval
    level: FloatArray  # the effectiveness of its inspections
    known: dict[tuple[tuple[float, ...], Pattern], FloatArray] = field(
        default_factory=dict
    )  # amounts x draws


@dataclass(frozen=True)
class Modes:
    """Rows that share a kind of failure distribution, and are all hidden or all evident."""

    life: LifeLaw
    hazard_factor: FloatArray
    pf_interval: FloatArray  # 0 where a coming failure cannot be seen
    repair_renewal: FloatArray
    hidden: bool
    draws: NDArray[np.object_] | None = None  # by row: its Draws, or None
    rate: FloatArray | None = None  # continuous. With it, amounts are equivalent annuities from new

    def __len__(self) -> int:
        return len(self.hazard_factor)

    def __getitem__(self, rows: Rows) -> Modes:
        return Modes(
            self.life[rows],
            self.hazard_factor[rows],
            self.pf_interval[rows],
            self.repair_renewal[rows],
            self.hidden,
            None if self.draws is None else self.draws[rows],
            None if self.rate is None else self.rate[rows],
        )

    @property
    def drawn(self) -> BoolArray:
        return np.zeros(len(self), dtype=bool) if self.draws is None else self.draws.astype(bool)

    def between_renewals(self) -> Modes:
        """The process of the failures whose repair renews. They are the share `repair_renewal` of all."""
        factor = self.hazard_factor * self.repair_renewal
        return replace(self, hazard_factor=factor, repair_renewal=np.ones(len(self)))

    def failed_by(self, age: FloatArray | float) -> FloatArray:
        return -np.expm1(-self.hazard_factor * self.life.cumulative_hazard(age))

    def discounted(self, age: FloatArray | float, length: FloatArray | float) -> Stretch:
        """For a part of this age, until it fails."""
        assert self.rate is not None
        own = discounted_stretch(self.life, self.hazard_factor, self.rate, age, length)
        return own._replace(failures=own.failures * self.hazard_factor)

    def age_at(self, hazard: float) -> FloatArray:
        return np.clip(self.life.age_at_hazard(hazard / self.hazard_factor), 1e-100, 1e100)


class Cells(NamedTuple):
    """Where a life that begins on a node ends, as 2 x lags x rows for each part of a cell.

    The first of the two is the chance of ending there. The second is the part of that chance which goes to
    the cell's later node, so that the two nodes keep the mean time of failure. A failure in the `early`
    part of cell j can be seen from node j - `window` on, and one in the `late` part a node later.
    """

    early: FloatArray | None  # None where every P-F interval is a whole number of cells
    late: FloatArray
    window: IntArray
    split: FloatArray  # the early part's share of a cell


def cells_of(modes: Modes, step: float, lags: int) -> Cells:
    window = np.floor(modes.pf_interval / step + 1e-9)
    split = modes.pf_interval / step - window
    split[split < 1e-9] = 0.0
    lag = np.arange(lags + 1.0)[:, None]
    at_node = modes.failed_by(lag * step)
    at_split = modes.failed_by((lag[:-1] + split) * step) if split.any() else at_node[:-1]
    inner, weights, at_ends = _LOBATTO if modes.hidden else _SIMPSON

    def part(
        begin: FloatArray, end: FloatArray, before: FloatArray, after: FloatArray, first_area: FloatArray
    ) -> FloatArray:
        mean = at_ends * (before + after)
        for node, weight in zip(inner, weights, strict=True):
            mean += weight * modes.failed_by((lag[:-1] + (begin + node * (end - begin))) * step)
        area = (end - begin) * mean
        area[0] = first_area / step
        chance = after - before
        return np.array([chance, np.clip(end * after - begin * before - area, 0, chance)])

    ones = np.ones(len(modes))
    to_split, to_node = _area_below(modes, split * step), _area_below(modes, ones * step)
    early = part(0 * ones, split, at_node[:-1], at_split, to_split) if split.any() else None
    late = part(split, ones, at_split, at_node[1:], to_node - to_split)
    return Cells(early, late, np.minimum(window, 2**40).astype(np.int64), split)


def _area_below(modes: Modes, age: FloatArray) -> FloatArray:
    """The integral of the distribution function from zero, where it may have an infinite slope."""
    if not age.any():
        return age
    reach, graded = np.minimum(age, modes.age_at(SPENT)), (_NODES + 1) / 2
    weights = 1.5 * _WEIGHTS * graded**2
    return age - reach + reach * (weights @ modes.failed_by(graded[:, None] ** 3 * reach))


def log_missed(looks: FloatArray) -> FloatArray:
    """Along the first axis: the logarithm of the chance that every look before each node misses."""
    each = np.log(np.maximum(1 - looks, 1e-30))
    return np.concatenate([np.zeros_like(each[:1]), each.cumsum(axis=0)])


def time_failed(rate: FloatArray, step: float, throughout: FloatArray, in_part: FloatArray) -> FloatArray:
    """In one cell, discounted to its start. The time of those that fail within it lies late."""
    return step * (throughout * np.exp(-rate * step / 2) + in_part * np.exp(-rate * step * 2 / 3))


def looks_since(in_sight: FloatArray, age: FloatArray, since: FloatArray, interval: FloatArray) -> FloatArray:
    """How many inspections a part has had while its failure was in sight. The last was `since` ago."""
    looks = np.floor((np.minimum(in_sight, age - 1e-6) - since) / interval) + 1
    return np.where(interval < np.inf, np.fmax(looks, 0), 0.0)
