"""Observed lives, and the reasons why some cannot be fitted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from maintopt import phrases
from maintopt.arrays import BoolArray, FloatArray, IntArray


class CannotFit(Exception):
    """Why a distribution has no best fit, with the way forward. `rows` marks the lives that show it."""

    def __init__(self, reason: str, rows: BoolArray | None = None) -> None:
        super().__init__(reason)
        self.rows = rows


@dataclass(frozen=True)
class Lives:
    """Each life ended between `lower` and `upper`, and is left-truncated at the age `entry`.

    They are equal for a failure seen as it happened; `upper` is infinite for a suspension.
    """

    lower: FloatArray
    upper: FloatArray
    entry: FloatArray
    count: FloatArray

    @classmethod
    def of(
        cls, time: ArrayLike, failed: ArrayLike = True, entry: ArrayLike = 0, count: ArrayLike = 1
    ) -> Self:
        """Failures and suspensions at known ages."""
        time, failed, entry, count = np.broadcast_arrays(
            *(np.atleast_1d(np.asarray(values, dtype=np.float64)) for values in (time, failed, entry, count))
        )
        return cls(time, np.where(failed > 0, time, np.inf), entry, count)

    @classmethod
    def joined(cls, parts: list[Lives]) -> Self:
        columns = [np.array([part.lower, part.upper, part.entry, part.count]) for part in parts]
        return cls(*np.concatenate([np.empty((4, 0)), *columns], axis=1))

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, rows: BoolArray | IntArray | list[int] | slice) -> Self:
        return type(self)(self.lower[rows], self.upper[rows], self.entry[rows], self.count[rows])

    def shifted(self, age: float) -> Self:
        """The same lives, counted from `age`, before which nothing fails."""
        lower, upper, entry = (np.maximum(ages - age, 0) for ages in (self.lower, self.upper, self.entry))
        return type(self)(lower, upper, entry, self.count)

    def rounded(self, step: float) -> Self:
        """Each failure lies somewhere in the `step` before its age.

        Runs counted in whole steps are then exactly exponential if the failures come at random.
        """
        lower = np.where(self.failed, np.maximum(self.lower - step, self.entry), self.lower)
        return type(self)(lower, self.upper, self.entry, self.count)

    @property
    def failed(self) -> BoolArray:
        return self.upper < np.inf

    @property
    def exact(self) -> BoolArray:
        return self.lower == self.upper

    @property
    def ranged(self) -> BoolArray:
        """Left- or interval-censored."""
        return self.failed & ~self.exact

    @property
    def failures(self) -> int:
        return round(float(self.count @ self.failed))

    @property
    def observations(self) -> int:
        return round(self.count.sum())

    @property
    def longest(self) -> float:
        """The greatest age that the data speaks of."""
        return float(np.where(self.failed, self.upper, self.lower).max(initial=0))

    @property
    def exposure(self) -> float:
        """The time that the assets are known to have run while under observation."""
        return float(self.count @ (self.lower - self.entry))


def faults(lives: Lives) -> list[tuple[BoolArray, str, str]]:
    """Lives that cannot be so: the rows, the column at fault, and what to do."""
    zero = lives.upper == 0
    backwards = lives.upper < lives.lower
    early = np.where(lives.failed, lives.upper <= lives.entry, lives.lower < lives.entry) & ~zero & ~backwards
    found = [
        (
            zero,
            "time",
            "A failure at age zero fits no failure distribution. If the asset never ran, take the row out. "
            "If it failed "
            "before the first reading, give it a range: from 0 (lower) to that reading (upper).",
        ),
        (backwards, "upper", "The range ends before it starts. Swap lower and upper, or correct them."),
        (
            early,
            "entry",
            "The life is over by the time it is first observed. Both time and entry are ages since new: "
            "if time is counted from entry, or on a meter that was replaced or rolled over, add the earlier "
            "part.",
        ),
    ]
    return [fault for fault in found if fault[0].any()]


def from_entry(lives: Lives) -> Lives:
    """A left-truncated life cannot have failed earlier, whatever its range says."""
    return Lives(np.maximum(lives.lower, lives.entry), lives.upper, lives.entry, lives.count)


def require_information(lives: Lives) -> None:
    """Refuse lives from which not even a scale can be had."""
    if not lives.failures:
        # With no failure in a time T, a constant rate above -log(0.05) / T is rejected at 5%.
        bound = lives.exposure / -np.log(0.05)
        known = (
            f" They show only that, at a constant failure rate, the mean life is above {bound:.4g} "
            "with 95% confidence. Use that as a cautious mean_life, or pool"
        )
        raise CannotFit(
            f"There is no failure in {phrases.count(lives.observations, 'life', 'lives')}, so nothing can be "
            f"fitted.{known if bound > 0 else ' Pool'} them with like assets that have failed.",
            ~lives.failed,
        )
    if not (lives.lower > lives.entry).any():
        raise CannotFit(
            "Every asset had failed by its first inspection, so any life short enough fits. "
            "Add the assets that were still working, or a lower age for some failures.",
            lives.failed,
        )


def require_spread(lives: Lives) -> None:
    """Refuse lives that one fixed age would explain, as the best shape is then infinite."""
    first_failed = lives.upper.min()
    if lives.lower.max() <= first_failed:
        raise CannotFit(
            f"All failures could lie at the one age {first_failed:g} and no asset is known to outlive it, so "
            "the likelihood rises without limit as the distribution narrows. Fix the shape from experience "
            "(such as shape 2), choose the exponential distribution, or add more lives.",
            lives.failed,
        )
