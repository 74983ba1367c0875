"""The capacity outage probability table (Billinton and Allan, 1996), by convolution of independent units.

Outputs are counted in whole ticks of a common step, so that 0.1 + 0.2 is 0.3. Probabilities are only
added and multiplied, never subtracted or transformed, so that tiny ones keep their relative accuracy.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.system.refusal import TooLarge

MAX_OUTPUTS = 4_000_000
MAX_WORK = 20_000_000_000  # multiplications, on an even grid
SORTING_COST = 40  # of merging uneven outputs, against one multiplication
TIE = 1e-11  # a load this close to an output equals it, but for rounding
NEGLIGIBLE = 1e-300  # smaller probabilities are zero; denormal floats are slow and inexact


@dataclass(frozen=True)
class Unit:
    """The long-run probability of each output of one machine. Equal units are like units."""

    outputs: tuple[float, ...]
    probabilities: tuple[float, ...]

    @classmethod
    def two_state(cls, capacity: float, unavailability: float) -> Unit:
        return cls((0.0, float(capacity)), (float(unavailability), 1.0 - float(unavailability)))

    def mean(self) -> float:
        return float(np.dot(self.outputs, self.probabilities))

    def rounded(self, step: float) -> Unit:
        """Each output shared between the multiples of `step` beside it, which keeps the mean."""
        shares: dict[int, float] = {}
        for output, probability in zip(self.outputs, self.probabilities, strict=True):
            below, part = divmod(_fraction(output) / _fraction(step), 1)
            shares[below] = shares.get(below, 0.0) + probability * float(1 - part)
            if part:
                shares[below + 1] = shares.get(below + 1, 0.0) + probability * float(part)
        return Unit(tuple(float(ticks * _fraction(step)) for ticks in shares), tuple(shares.values()))


@dataclass(frozen=True, eq=False)
class CapacityTable:
    """Every output that can occur, rising, with its probability."""

    outputs: FloatArray
    probabilities: FloatArray

    @cached_property
    def _at_most(self) -> FloatArray:
        return np.minimum(np.concatenate([[0.0], np.cumsum(self.probabilities)]), 1.0)

    def mean(self) -> float:
        return float(self.outputs @ self.probabilities)

    def as_unit(self) -> Unit:
        return Unit(tuple(self.outputs.tolist()), tuple(self.probabilities.tolist()))

    def firm(self, certainty: float) -> float:
        """The most output that is there for at least this share of the time."""
        below = np.searchsorted(self._at_most[:-1], (1 - certainty) * (1 + 1e-9), side="right")
        return float(self.outputs[below - 1])

    def coarse(self, most: int) -> CapacityTable:
        """At most this many outputs. Neighbours are joined at their mean, so the total and the mean stay."""
        if len(self.outputs) <= most:
            return self
        starts = np.arange(0, len(self.outputs), math.ceil(len(self.outputs) / most))
        chances = np.add.reduceat(self.probabilities, starts)
        return CapacityTable(np.add.reduceat(self.outputs * self.probabilities, starts) / chances, chances)

    def loss_probability(self, loads: ArrayLike) -> FloatArray:
        """The chance that output is strictly below each load."""
        return self._at_most[outputs_below(self.outputs, loads)]

    def shortfall(self, loads: ArrayLike) -> FloatArray:
        """The mean amount by which output misses each load."""
        below = outputs_below(self.outputs, loads)
        last = np.maximum(below - 1, 0)
        area = np.concatenate([[0.0], np.cumsum(np.diff(self.outputs) * self._at_most[1:-1])])
        return area[last] + self._at_most[below] * np.maximum(np.asarray(loads) - self.outputs[last], 0.0)


def outputs_below(outputs: FloatArray, loads: ArrayLike) -> IntArray:
    """How many of the rising `outputs` are strictly below each load."""
    return np.searchsorted(outputs, np.asarray(loads, dtype=np.float64) * (1 - TIE), side="left")


@lru_cache(50_000)
def _fraction(value: float) -> Fraction:
    """The number that was meant: 3/10 for 0.1 + 0.2, and 100/3 for 33.33333333333333."""
    simple = Fraction(value).limit_denominator(10_000)
    return simple if abs(simple - value) <= 1e-14 * value else Fraction(f"{value:.12e}")


@dataclass(frozen=True)
class Grid:
    """A step of which every output is a whole multiple."""

    step: Fraction

    def ticks(self, outputs: Iterable[float]) -> IntArray:
        return np.array([round(_fraction(output) / self.step) for output in outputs], dtype=np.int64)

    def outputs(self, ticks: IntArray) -> FloatArray:
        if max(self.step.numerator, self.step.denominator) > 2**63:
            return ticks.astype(np.float64) * float(self.step)
        return ticks.astype(np.float64) * float(self.step.numerator) / float(self.step.denominator)


def grid_of(counts: Mapping[Unit, int]) -> Grid:
    total = sum(max(unit.outputs) * count for unit, count in counts.items())
    outputs = {output for unit in counts for output in unit.outputs}
    meant = [_fraction(output) for output in outputs if output > 0] or [Fraction(1)]
    step = Fraction(math.gcd(*(f.numerator for f in meant)), math.lcm(*(f.denominator for f in meant)))
    if total / 2**62 > step:  # beyond whole numbers of 64 bits, and beyond a float's digits
        step = Fraction(10) ** (math.floor(math.log10(total)) - 17)
    return Grid(step)


def shifted_sum(table: FloatArray, ticks: IntArray, chances: Iterable[float], size: int) -> FloatArray:
    """`table` with one more unit, on an even grid, kept to its first `size` points."""
    total = np.zeros(min(size, len(table) + int(ticks.max())))
    for tick, chance in zip(ticks.tolist(), chances, strict=True):
        if tick < len(total) and chance:
            part = table[: len(total) - tick]
            total[tick : tick + len(part)] += chance * part
    return total


def merged(ticks: IntArray, probabilities: FloatArray) -> tuple[IntArray, FloatArray]:
    """Equal outputs as one, rising, without those that cannot occur."""
    distinct, index = np.unique(ticks, return_inverse=True)
    summed = np.bincount(index.ravel(), probabilities.ravel()).astype(np.float64)
    return distinct[summed > NEGLIGIBLE], summed[summed > NEGLIGIBLE]


def capacity_table(units: Iterable[Unit] | Mapping[Unit, int]) -> CapacityTable:
    """The output of independent units, listed one by one or with their counts."""
    counts = +Counter(units)
    grid = grid_of(counts)
    # Small units first keep the table short for longest.
    kinds = [
        (grid.ticks(unit.outputs), np.array(unit.probabilities), counts[unit])
        for unit in sorted(counts, key=lambda unit: (max(unit.outputs), unit.outputs, unit.probabilities))
    ]
    convolve = _on_even_grid if _even_grid_is_quicker(kinds, grid) else _by_merging
    return table_on(grid, *convolve(kinds))


def table_on(grid: Grid, ticks: IntArray, weights: FloatArray) -> CapacityTable:
    ticks, weights = merged(ticks, weights)
    return CapacityTable(grid.outputs(ticks), weights / weights.sum())


def mixture(cases: Iterable[tuple[Unit, float]], machines: Mapping[Unit, int]) -> CapacityTable:
    """The output over cases that exclude each other, each with its chance and made up of these machines."""
    grid = grid_of(machines)
    outputs, weights = np.hstack(
        [np.array([unit.outputs, unit.probabilities]) * [[1], [p]] for unit, p in cases]
    )
    return table_on(grid, np.rint(outputs / float(grid.step)).astype(np.int64), weights)


def least_of(counts: Mapping[Unit, int]) -> CapacityTable:
    """The output of independent units in series, which is that of the weakest."""
    outputs = np.unique(np.concatenate([unit.outputs for unit in counts]))
    exactly, above = np.zeros(len(outputs)), np.ones(len(outputs))
    for unit, count in counts.items():
        own = np.bincount(np.searchsorted(outputs, unit.outputs), unit.probabilities, len(outputs))
        own_above = np.append(np.cumsum(own[::-1])[::-1][1:], 0.0)
        for _ in range(count):
            exactly, above = exactly * (own + own_above) + above * own, above * own_above
    return CapacityTable(outputs[exactly > 0], exactly[exactly > 0] / exactly.sum())


_Kinds = list[tuple[IntArray, FloatArray, int]]


def _even_grid_is_quicker(kinds: _Kinds, grid: Grid) -> bool:
    """Which of the two methods costs less. Refuses where neither would finish."""
    points, reached, even, uneven, widest = 1, 1, 0, 0, 0
    for ticks, _, count in kinds:
        before = points, reached
        points += int(ticks.max()) * count
        reached = min(points, reached * math.comb(count + len(ticks) - 1, count))
        even += count * len(ticks) * (before[0] + points) // 2
        uneven += count * len(ticks) * (before[1] + reached) // 2 * SORTING_COST
        widest = max(widest, len(ticks) * (reached if count > 1 else before[1]))
    even_fits = points <= MAX_OUTPUTS and even <= MAX_WORK
    if even_fits or (reached <= MAX_OUTPUTS and uneven <= MAX_WORK and widest <= 4 * MAX_OUTPUTS):
        return even_fits and (even <= uneven or widest > 4 * MAX_OUTPUTS)
    units = sum(count for _, _, count in kinds)
    allowed = min(MAX_OUTPUTS, MAX_WORK // (3 * units)) // 4
    step = 10.0 ** math.ceil(math.log10(points * grid.step / allowed))
    raise TooLarge(
        f"These {units:,} units can give up to {reached:,} different outputs. The exact method takes at "
        f"most {MAX_OUTPUTS:,}, and fewer beyond {MAX_WORK // MAX_OUTPUTS:,} units. Round the capacities "
        f"to multiples of {step:g}; in a system file, capacity_step: {step:g} does so and keeps their mean."
    )


def _each_unit(kinds: _Kinds) -> Iterable[tuple[IntArray, FloatArray]]:
    done, total = 0, sum(count for _, _, count in kinds)
    for ticks, chances, count in kinds:
        for _ in range(count):
            done += 1
            if done % 20 == 0:
                progress.advance("Adding up the units", done / total)
            yield ticks, chances


def _on_even_grid(kinds: _Kinds) -> tuple[IntArray, FloatArray]:
    table, first = np.ones(1), 0
    for number, (ticks, chances) in enumerate(_each_unit(kinds)):
        table = shifted_sum(table, ticks, chances, MAX_OUTPUTS)
        if number % 4 == 3:
            kept = table > NEGLIGIBLE
            low, high = int(kept.argmax()), len(kept) - int(kept[::-1].argmax())
            table, first = (table * kept)[low:high], first + low
    (present,) = np.nonzero(table > NEGLIGIBLE)
    return present + first, table[present]


def _by_merging(kinds: _Kinds) -> tuple[IntArray, FloatArray]:
    outputs, table = np.zeros(1, dtype=np.int64), np.ones(1)
    for ticks, chances in _each_unit(kinds):
        outputs, table = merged(ticks[:, None] + outputs, chances[:, None] * table)
    return outputs, table
