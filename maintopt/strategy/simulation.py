"""What the kernels' simulations share: histories, their run-in, and confidence limits on what they show."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.figures import Columns

MOST_EVENTS_A_YEAR = 10_000  # an hourly inspection is within it
_FEWEST_HISTORIES = 20  # their scatter gives the confidence limits
_YEARS_A_HISTORY = 25  # so that the run-in is not most of the work
_FORGOTTEN = 6  # the start is forgotten after this many times what the histories remember
_MOST_ROUNDS = 40  # of the run-in; each at least doubles its length
MOST_EVENTS_TO_RUN_IN = 100_000  # in one round


class Tally(NamedTuple):
    """What happened in a stretch of time. A stop's work counts in the stretch in which the stop begins."""

    downtime: FloatArray
    spend: FloatArray
    failures: FloatArray
    crew_hours: FloatArray
    restoring: FloatArray  # hours between failures and working again
    extra_loss: FloatArray  # where failures cost more, or less, than the asset's failure_cost


@dataclass
class Histories(Columns):
    """Where each history stands. Every array is rows x histories."""

    age: FloatArray
    clock: FloatArray  # running time since the last task
    place: IntArray  # of the next task
    failed: BoolArray  # has a hidden failure
    stopped: FloatArray  # hours of tasks and repairs still to go; NaN for a history that was given up
    remembered: FloatArray  # hours since the last event after which only the place in the cycle matters

    @classmethod
    def new(cls, age: FloatArray, histories: int) -> Histories:
        """Sound, and at the start of the cycle."""
        ages = np.repeat(age[:, None], histories, axis=1).astype(float)
        clock, stopped, remembered = np.zeros((3, *ages.shape))
        return cls(ages, clock, clock.astype(np.int64), clock.astype(bool), stopped, remembered)


def histories_and_years(runs: int) -> tuple[int, int]:
    histories = max(_FEWEST_HISTORIES, math.ceil(runs / _YEARS_A_HISTORY))
    return histories, math.ceil(runs / histories)


class Estimate(NamedTuple):
    """A mean with its 95% confidence limits."""

    mean: FloatArray
    standard_error: FloatArray
    low: FloatArray
    high: FloatArray


@np.errstate(invalid="ignore", divide="ignore")
def estimate(amount: FloatArray, per: FloatArray | float = 1.0) -> Estimate:
    """The ratio of two sums over independent histories, which lie along the last axis. NaN for 0 / 0."""
    per, count = np.broadcast_to(per, amount.shape), amount.shape[-1]
    mean = amount.sum(axis=-1) / np.where(per.any(axis=-1), per.sum(axis=-1), np.nan)
    residual = amount - mean[..., None] * per
    scatter = np.sqrt((residual**2).sum(axis=-1) / (count - 1))
    error = scatter / per.mean(axis=-1) / np.sqrt(count)
    # Downtime comes in rare, large lumps, and plain Student's limits then lie too low. This is the cubic
    # transformation of Hall (1992), inverted in a form that holds at a skewness of zero.
    skewness = np.nan_to_num(((residual / scatter[..., None]) ** 3).mean(axis=-1))

    def limit(quantile: float) -> FloatArray:
        shifted = quantile - skewness / (6 * np.sqrt(count))
        root = np.cbrt(1 + skewness * shifted / np.sqrt(count))
        return mean - error * 3 * shifted / (root**2 + root + 1)

    quantile = special.stdtrit(count - 1, 0.975)
    return Estimate(mean, error, limit(quantile), limit(-quantile))


def run_in(
    move: Callable[[FloatArray], FloatArray],
    hours: FloatArray,
    starts: IntArray | int,
    histories: int,
    rng: np.random.Generator,
) -> BoolArray:
    """Move histories on, by `hours` at first, until their start no longer shows. Says for which rows it ends.

    `move` takes hours as rows x histories, and gives the hours since each one's last fresh start.
    Each history runs for a random time. An asset that seldom fails keeps its rhythm for ever, and after a
    fixed time would always be met at the same point of it.
    """

    def move_about(mean_hours: FloatArray) -> FloatArray:
        return move(mean_hours[:, None] * rng.random((3, len(hours), histories)).sum(axis=0) / 1.5)

    elapsed, needed = np.zeros(len(hours)), np.full(len(hours), np.inf)
    for _ in range(_MOST_ROUNDS):
        if not (going := elapsed < needed).any():
            break
        memory = move_about(hours * going)
        elapsed += hours * going
        # The longest memory counts too: a few histories in a rare, long stay hardly move the mean.
        enough = np.maximum(_FORGOTTEN * starts * memory.mean(axis=1), 1.5 * memory.max(axis=1))
        needed = np.where(going, enough, needed)
        hours = np.fmax(elapsed, needed - elapsed)
    # That rule stops on what it sees, which would favour young histories. So all run on once more.
    settled = elapsed >= needed
    move_about(np.where(settled, needed, 0.0))
    return settled
