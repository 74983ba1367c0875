"""One running unit of any failure distribution, with like cold spares and repair: a semi-Markov process.

Each time a unit starts, all that matters is how many others are failed, as repairs have no memory.
Those moments are the embedded chain of a Markov renewal process (Çinlar, 1969).
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from maintopt.arrays import FloatArray, quiet
from maintopt.markov.stationary import stationary, totals_until
from maintopt.markov.transient.kolmogorov import transient
from maintopt.system.k_out_of_n import Probabilities
from maintopt.system.lives import Life
from maintopt.system.panels import integrals
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.structure import Machine, MachineGroup

MAX_UNITS = 20


def applies(group: MachineGroup) -> bool:
    first = group.members[0]
    like = len(group.members) == 1 and isinstance(first, Machine) and first.mean_repair is not None
    return like and group.needed == 1 and group.standby_factor == 0 and group.switch == 1


class ColdRenewal(Life):
    """State j: a unit starts while j others are failed. The last state is the group's being down."""

    def __init__(self, group: MachineGroup) -> None:
        (machine,) = group.members
        assert isinstance(machine, Machine) and machine.life is not None and machine.mean_repair is not None
        if group.size > MAX_UNITS:
            raise TooLarge(
                f"With repair and a failure rate that changes with age, the exact method takes at most "
                f"{MAX_UNITS} units in cold standby; {group.label} has {group.size:,}. "
                "Give mean_life alone, for a constant rate."
            )
        self._label, self._life, size = group.label, machine.life, group.size
        self._repair_rates = np.minimum(np.arange(size + 1), group.crews or size) / machine.mean_repair
        self._chances, self._spans, self._stays = np.zeros((3, size + 1, size + 1))
        for failed in range(size):
            # Over one life: the chance of each count at its end, the same times its length, the time at each.
            at_end, spans, stays = self._over_a_life(failed)
            self._chances[failed, 1 : failed + 2] = at_end / at_end.sum()
            self._spans[failed, 1 : failed + 2], self._stays[failed, : failed + 1] = spans, stays
        self._chances[size, size - 1], self._stays[size, size] = 1.0, 1 / self._repair_rates[size]

    @quiet
    def _over_a_life(self, failed: int) -> FloatArray:
        repairs = np.diag(self._repair_rates[1 : failed + 1], -1)

        def parts(times: FloatArray) -> FloatArray:
            chances, counts = self._life.at(times), transient(repairs, failed, times).point.T
            return np.concatenate(
                [counts * chances.frequency, counts * chances.frequency * times, counts * chances.up]
            )

        knots, repair = self._life.knots, 1 / self._repair_rates[1]
        start = min(knots[0], 1e-16 * repair)
        edges = np.union1d([start, *knots], np.clip(repair * np.geomspace(1e-3, 100, 6), start, knots[-1]))
        totals = integrals(parts, edges).reshape(3, -1)
        totals[0, failed] += self._life.at(edges[:1]).down[0]
        return totals

    def long_run(self) -> tuple[FloatArray, float]:
        """The share of time with each number of units failed, and the group's failures an hour."""
        shares = stationary(self._chances, 0) @ self._stays
        shares /= shares.sum()
        return shares, float(shares[-1] * self._repair_rates[-1])

    @cached_property
    @quiet
    def moments(self) -> tuple[float, float]:
        mean, variance = self._life.moments
        down = np.arange(len(self._chances)) == len(self._chances) - 1
        means = totals_until(self._chances, mean * ~down, down)
        if not means[0] < np.inf:
            return np.inf, np.inf
        squared = totals_until(self._chances, variance + mean**2 + 2 * self._spans @ means, down)
        return float(means[0]), float(squared[0] - means[0] ** 2)

    @property
    def typical(self) -> float:
        return self.moments[0]

    def at(self, times: FloatArray) -> Probabilities:
        raise NoMethod(
            f"With repair and a failure rate that changes with age, {self._label} has an exact mean life but "
            "no exact reliability curve. Leave the repair out for a lower bound, or give mean_life alone."
        )
