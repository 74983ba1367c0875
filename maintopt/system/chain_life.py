"""The life of a group with constant rates: a phase-type distribution (Neuts, 1981)."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import FloatArray, quiet
from maintopt.markov.stationary import totals_until
from maintopt.markov.transient.kolmogorov import transient
from maintopt.numerics.uniformisation import BATCH, jump_chain, poisson, walk
from maintopt.system.chain import Chain
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.lives import LONGEST, Life, constant_rate
from maintopt.system.refusal import TooLarge
from maintopt.system.structure import MachineGroup, machines_of

MAX_STATES = 2_500
MAX_JUMPS = 300_000
_SMALL = 300  # states. Up to here, any time can be reached by squaring a matrix
_EVER = 1e100  # hours. Beside a longer mean life, the time that the chain takes to settle is nothing


class ChainLife(Life):
    def __init__(self, group: MachineGroup) -> None:
        chain = Chain(group, MAX_STATES, to_failure=True)
        self._rates, self._up, self._label = chain.rates, chain.up, group.label
        self._longest_repair = max(machine.mean_repair or 0.0 for machine, _ in machines_of(group))

    @cached_property
    @quiet
    def _means(self) -> FloatArray:
        """The mean remaining life in each state."""
        return totals_until(self._rates, self._up.astype(np.float64), ~self._up)

    @cached_property
    @quiet
    def moments(self) -> tuple[float, float]:
        means = self._means
        if not means[0] < np.inf:
            return np.inf, np.inf
        squared = totals_until(self._rates, 2 * means / means[0], ~self._up)[0]
        return float(means[0]), float(means[0] * (squared - means[0]))

    @property
    def typical(self) -> float:
        return min(self.moments[0], LONGEST)

    @cached_property
    def _measures(self) -> FloatArray:
        """By state: up, down, the rate of going down, and the mean remaining life."""
        down = ~self._up * 1.0
        return np.column_stack([self._up, down, self._rates @ down, np.minimum(self._means, LONGEST)])

    @cached_property
    def _walk(self) -> _Walk:
        return _Walk(self._rates, self._measures)

    def _course(self, times: FloatArray) -> FloatArray:
        """The measures' means (measures x times)."""
        if len(self._up) <= _SMALL:
            return transient(self._rates, 0, times, measures=self._measures).point.T
        if not self._walk.reach(times.max()):
            raise TooLarge(
                f"The reliability curve of {self._label} needs more than {MAX_JUMPS:,} steps of a chain with "
                f"{len(self._up):,} states, which is the limit. Give nearly alike units the same figures."
            )
        return np.column_stack([self._walk.at(time) for time in times])

    @cached_property
    @quiet
    def _settled(self) -> tuple[float, Probabilities] | None:
        """A time after which the failure intensity is constant, with the probabilities then.

        Repairs soon make the chain forget its start, while its life may be many powers of ten longer. From
        then on, the intensity is one over the mean remaining life.
        """
        for time in 30 * self._longest_repair * 1.5 ** np.arange(16):
            if not 0 < time < self.moments[0]:
                break
            up, down, frequency, left = self._course(np.array([time / 1.3, time]))
            if (np.abs(frequency / up * left / up - 1) < 1e-10).all():
                return time, Probabilities(up[1], down[1], frequency[1])
        return None

    @quiet
    def at(self, times: FloatArray) -> Probabilities:
        if self.moments[0] > _EVER and self._longest_repair:
            return constant_rate(1 / self.moments[0]).at(times)
        chances = np.empty((3, len(times)))
        early = np.ones(len(times), dtype=bool)
        if self._settled is not None:
            since, then = self._settled
            early = times < since
            hazard = then.frequency / then.up * (times[~early] - since)
            left = np.exp(-hazard)
            chances[:, ~early] = (
                then.up * left,
                then.down - then.up * np.expm1(-hazard),
                then.frequency * left,
            )
        if early.any():
            chances[:, early] = self._course(times[early])[:3]
        return Probabilities(np.minimum(chances[0], 1.0), np.minimum(chances[1], 1.0), chances[2])


class _Walk:
    """Uniformisation that keeps the measures after each jump, as a search for quantiles asks many times."""

    def __init__(self, rates: sparse.csr_array, measures: FloatArray) -> None:
        jump, self._pace = jump_chain(rates)
        self._measures, self._batches = measures, walk(jump, np.eye(1, len(measures))[0])
        self._seen, self._jumps = np.empty((MAX_JUMPS + BATCH, measures.shape[1])), 0

    def _span(self, time: float) -> tuple[float, float]:
        """The mean number of jumps in this time, and how far from it a number can still count."""
        return self._pace * time, 14 * np.sqrt(self._pace * time) + 200

    def reach(self, time: float) -> bool:
        """Jump on until this time is covered or the group is surely down. False if that is too far."""
        wanted = sum(self._span(time))
        while self._jumps < wanted and (not self._jumps or self._seen[self._jumps - 1, 0] > 0):
            if self._jumps >= MAX_JUMPS:
                return False
            self._seen[self._jumps : self._jumps + BATCH] = next(self._batches) @ self._measures
            self._jumps += BATCH
            progress.advance("Following the chain over time")
        return True

    def at(self, time: float) -> FloatArray:
        mean, width = self._span(time)
        if mean - 3 * width > self._jumps:
            return self._seen[self._jumps - 1]
        counts = np.arange(max(int(mean - 3 * width), 0), int(mean + width))
        weights = poisson(counts, mean)
        return weights @ self._seen[np.minimum(counts, self._jumps - 1)] / weights.sum()
