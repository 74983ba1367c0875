"""The probabilities of k out of n independent members (Barlow and Heidtmann, 1984). Nothing is subtracted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray, IntArray


class Probabilities(NamedTuple):
    """Numbers, or arrays of one shape. Up and down are both kept, as either may be tiny."""

    up: Any
    down: Any
    frequency: Any  # from up to down, an hour: a life's density, or failures an hour in the long run

    def turned(self) -> Probabilities:
        return Probabilities(self.down, self.up, self.frequency)

    def hazard(self) -> FloatArray:
        """Minus the logarithm of `up`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.down < 0.5, -np.log1p(-self.down), -np.log(self.up))


@dataclass(frozen=True)
class Tally:
    """The law of a number of failures. Counts run along the first axis, up to the most that matters."""

    exactly: FloatArray
    onward: FloatArray  # the frequency from each count to the next
    beyond: FloatArray  # the chance of more failures than are listed

    @classmethod
    def of_like(cls, member: Probabilities, count: int, most: int) -> Tally:
        up, down = np.asarray(member.up), np.asarray(member.down)
        if count == 1:
            exactly, onward = np.stack([up, down]), np.stack([member.frequency, np.zeros_like(up)])
            return cls(exactly[: most + 1], onward[: most + 1], down * (most == 0))
        failed = np.arange(min(count, most) + 1).reshape(-1, *[1] * up.ndim)
        onward = count * member.frequency * _binomial(failed, count - 1, member)
        beyond = special.betainc(most + 1, count - most, down) if count > most else np.zeros_like(up)
        return cls(_binomial(failed, count, member), onward, beyond)

    def plus(self, other: Tally, most: int) -> Tally:
        """The failures of two independent parts together."""
        long, short = (self, other) if len(self.exactly) >= len(other.exactly) else (other, self)
        size = len(long.exactly)
        exactly, onward = np.zeros((2, size + len(short.exactly) - 1, *long.exactly.shape[1:]))
        for count, (chance, frequency) in enumerate(zip(short.exactly, short.onward, strict=True)):
            exactly[count : count + size] += chance * long.exactly
            onward[count : count + size] += chance * long.onward + frequency * long.exactly
        beyond = long.beyond + long.exactly.sum(axis=0) * short.beyond + exactly[most + 1 :].sum(axis=0)
        return Tally(exactly[: most + 1], onward[: most + 1], beyond)

    def times(self, copies: int, most: int) -> Tally:
        if copies == 1:
            return self
        half = self.times(copies // 2, most)
        twice = half.plus(half, most)
        return twice.plus(self, most) if copies % 2 else twice

    def survived(self, fatal: FloatArray) -> Probabilities:
        """Where each failure in turn is fatal with these chances, and the one after for sure."""
        lasts = np.cumprod(np.concatenate([[1.0], 1 - fatal]))
        ends = lasts * np.append(fatal, 1.0)
        ended = np.concatenate([[0.0], np.cumsum(ends[:-1])])
        up, down = np.tensordot(lasts, self.exactly, 1), np.tensordot(ended, self.exactly, 1) + self.beyond
        return Probabilities(np.minimum(up, 1.0), np.minimum(down, 1.0), np.tensordot(ends, self.onward, 1))


def _binomial(failed: int | IntArray, count: int, member: Probabilities) -> FloatArray:
    sound = np.maximum(count - failed, 0)
    ways = -np.log1p(count) - special.betaln(failed + 1, sound + 1)
    return np.exp(ways + special.xlogy(failed, member.down) + special.xlogy(sound, member.up)) * (
        failed <= count
    )


def failures_of(members: Sequence[tuple[Probabilities, int]], most: int) -> Tally:
    tallies = (Tally.of_like(member, count, most) for member, count in members)
    return reduce(lambda so_far, tally: so_far.plus(tally, most), tallies)


def at_least(needed: int, members: Sequence[tuple[Probabilities, int]]) -> Probabilities:
    """The probabilities that `needed` or more work, of independent members given with their counts."""
    total = sum(count for _, count in members)
    spares = total - needed
    if spares < 0:
        return Probabilities(0.0, 1.0, 0.0)
    if total == 1:
        return members[0][0]
    if len(members) == 1:
        (member, _), *_ = members
        frequency = total * member.frequency * _binomial(spares, total - 1, member)
        up, down = (
            special.betainc(needed, spares + 1, member.up),
            special.betainc(spares + 1, needed, member.down),
        )
        return Probabilities(up, down, frequency)
    if needed <= spares:  # counting those that work is shorter
        return at_least(spares + 1, [(member.turned(), count) for member, count in members]).turned()
    return failures_of(members, spares).survived(np.zeros(spares))
