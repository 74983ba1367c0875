"""The machine repair model in product form (Baskett, Chandy, Muntz and Palacios, 1975).

A set of j failed units has the weight of its units' repair-to-life ratios, times the delay that j failures
cause c crews: the product of i / c for i from c + 1 to j. This holds for any lives, if the crews divide
their time or all mean repairs are equal. Weights span thousands of powers of ten, so they are logarithms.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import special

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.system.capacity import CapacityTable, Grid, Unit, grid_of, merged, table_on
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.refusal import TooLarge
from maintopt.system.structure import Machine, MachineGroup

MAX_PAIRS = 4_000_000  # of a number of failed units and an output
_MAX_WORK = 60_000_000


def applies(group: MachineGroup) -> bool:
    machines = [member for member in group.members if isinstance(member, Machine)]
    repairs = {machine.mean_repair for machine in machines if machine.repaired}
    return group.is_flat and not group.spares_wait and (group.shared_repair or len(repairs) == 1)


def log_delay(failed: int, crews: int) -> FloatArray:
    """For 0 to `failed` units down."""
    return np.cumsum(np.log(np.maximum(np.arange(failed + 1) / crews, 1.0)))


def _log_product(first: FloatArray, second: FloatArray) -> FloatArray:
    """The product of two polynomials, with every coefficient as its logarithm."""
    long, short = sorted((first, second), key=len, reverse=True)
    total = np.full(len(long) + len(short) - 1, -np.inf)
    for power, term in enumerate(short):
        part = total[power : power + len(long)]
        np.logaddexp(part, long + term, out=part)
    return total


def _log_weights(chances: Probabilities, count: int) -> FloatArray:
    failed = np.arange(count + 1)
    ways = -special.betaln(failed + 1, count - failed + 1)
    return ways + special.xlogy(failed, chances.down / chances.up)


@dataclass(frozen=True)
class SharedCrews:
    group: MachineGroup

    def _kinds(self) -> Counter[tuple[Unit, Probabilities]]:
        """Units that are never repaired are gone in the long run, and take no crew."""
        kinds: Counter[tuple[Unit, Probabilities]] = Counter()
        for machine in self.group.members:
            if isinstance(machine, Machine) and machine.probabilities.up > 0:
                kinds[machine.working, machine.probabilities] += machine.quantity
        return kinds

    @np.errstate(divide="ignore")
    def long_run(self) -> tuple[Probabilities, FloatArray]:
        """The group's probabilities, and the chance of each number of sound units from 0 up."""
        weights, frequencies = np.zeros(1), np.full(1, -np.inf)
        for (_, chances), count in self._kinds().items():
            own = _log_weights(chances, count)
            onward = own + np.log(np.arange(count, -1, -1) * chances.frequency / chances.up)
            frequencies = np.logaddexp(_log_product(frequencies, own), _log_product(weights, onward))
            weights = _log_product(weights, own)
        delay = log_delay(len(weights) - 1, self.group.crews or 1)
        total = special.logsumexp(weights + delay)
        sound, frequency = np.exp(np.array([weights, frequencies]) + delay - total)[:, ::-1]
        sound, needed = sound / sound.sum(), self.group.needed
        chances = Probabilities(
            sound[needed:].sum(), sound[:needed].sum(), frequency[needed : needed + 1].sum()
        )
        return chances, np.pad(sound, (0, self.group.size + 1 - len(sound)))

    def table(self) -> CapacityTable:
        by_output: dict[Unit, list[FloatArray]] = defaultdict(list)
        for (unit, chances), count in self._kinds().items():
            by_output[unit].append(_log_weights(chances, count))
        classes = {unit: reduce(_log_product, parts) for unit, parts in by_output.items()}
        counts = {unit: len(weights) - 1 for unit, weights in classes.items()}
        grid = grid_of(counts)
        self._check_size(counts, grid)
        pairs = _Pairs(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64), np.zeros(1))
        for done, (unit, weights) in enumerate(classes.items()):
            progress.advance("Adding up the units", done / len(classes))
            pairs = pairs.plus(_Pairs.of_class(unit, weights, grid))
        weights = pairs.weights + log_delay(sum(counts.values()), self.group.crews or 1)[pairs.failed]
        return table_on(grid, pairs.ticks, np.exp(weights - weights.max()))

    def _check_size(self, counts: dict[Unit, int], grid: Grid) -> None:
        pairs, units, span, work = 1, 0, 0, 0
        for unit, count in counts.items():
            top = int(grid.ticks(unit.outputs).max()) * count
            own = min(special.comb(count + len(unit.outputs), count, exact=True), (count + 1) * (top + 1))
            units, span, work = units + count, span + top, work + pairs * own
            if pairs * own > 4 * MAX_PAIRS or work > _MAX_WORK:
                raise TooLarge(
                    f"With limited crews the exact method follows each number of failed units with each "
                    f"output, up to {MAX_PAIRS:,} pairs, and {self.group.label} has too many sizes of unit "
                    "for that. Give nearly equal units one capacity, or leave crews out."
                )
            pairs = min(pairs * own, (units + 1) * (span + 1))


@dataclass(frozen=True)
class _Pairs:
    """Numbers of failed units with outputs, and the logarithm of each pair's weight."""

    failed: IntArray
    ticks: IntArray
    weights: FloatArray

    @classmethod
    def of_class(cls, unit: Unit, weights: FloatArray, grid: Grid) -> _Pairs:
        """Units of one size. `weights` goes by the number of them that are failed."""
        steps, chances = grid.ticks(unit.outputs), np.array(unit.probabilities)
        ticks, table, parts = np.zeros(1, dtype=np.int64), np.ones(1), []
        for failed in range(len(weights) - 1, -1, -1):
            if weights[failed] > -np.inf:
                parts.append((np.full(len(ticks), failed), ticks, weights[failed] + np.log(table)))
            ticks, table = merged(steps[:, None] + ticks, chances[:, None] * table)
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def plus(self, other: _Pairs) -> _Pairs:
        failed, ticks, weights = (
            np.add.outer(mine, theirs).ravel()
            for mine, theirs in zip(vars(other).values(), vars(self).values(), strict=True)
        )
        order = np.lexsort((ticks, failed))
        failed, ticks = failed[order], ticks[order]
        (first,) = np.nonzero(np.append(True, (np.diff(failed) != 0) | (np.diff(ticks) != 0)))
        return _Pairs(failed[first], ticks[first], np.logaddexp.reduceat(weights[order], first))
