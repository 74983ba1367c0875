"""Simulated years of the long run, and confidence limits on what they show."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.simulation import Histories, Tally, play
from maintopt.strategy.kernels.age_based.strategies import Strategies

_FORGOTTEN = 6  # the start is forgotten after this many times what the histories remember
_MOST_ROUNDS = 40  # of the run-in; each at least doubles its length
MOST_EVENTS_TO_RUN_IN = 100_000  # in one round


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


def long_run_years(
    strategies: Strategies, interval: FloatArray, histories: int, years: int, rng: np.random.Generator
) -> Tally:
    """Rows x histories x years, for viable strategies. NaN for a row with too many events to play."""
    state = Histories.new(len(strategies), histories)

    def move(hours: FloatArray) -> FloatArray:
        play(strategies, interval, state, hours, rng, MOST_EVENTS_TO_RUN_IN)
        return state.remembered + state.stopped

    # The rhythm is that of the whole cycle, which may hold several fresh starts.
    starts = ((strategies.tasks.renewal > 0) | has_constant_hazard(strategies.life)).sum(axis=0)
    first = np.minimum(interval, strategies.life.age_at_hazard(1 / strategies.hazard_factor))
    state.stopped[~run_in(move, 2 * first, np.maximum(starts, 1), histories, rng)] = np.nan
    hours = strategies.hours_per_year[:, None]
    return Tally(*np.stack([play(strategies, interval, state, hours, rng) for _ in range(years)], axis=-1))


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
