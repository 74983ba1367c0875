"""Best intervals that a classical equation gives."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import FloatArray, IntArray
from maintopt.errors import InputError
from maintopt.life.laws import Gamma, LifeLaw, Lognormal, Normal, Weibull, checked, has_constant_hazard
from maintopt.numerics.roots import find_root
from maintopt.strategy.discounted_age import discounted_age
from maintopt.strategy.kernels.age_based.strategies import Strategies

_NO_RATE = 1e-100


def replacement_age(
    life: LifeLaw, planned_cost: ArrayLike, failure_cost: ArrayLike, discount_rate: ArrayLike = 0.0
) -> FloatArray:
    """The age at which to replace an asset that has not failed, for the least cost in the long run.

    All arguments broadcast; inf means never. With durations in place of the two costs, the age gives the
    greatest availability.

    Args:
        life: A failure distribution, such as `Weibull(shape=2.5, scale=1000)`.
        planned_cost: The cost of a replacement before failure.
        failure_cost: The whole cost of a replacement after failure.
        discount_rate: Continuous, for one unit of the life's time: `log(1.05)` for 5% a year, if that is in
            years. The age is then that of the least present value.
    """
    if not isinstance(life, LifeLaw):
        raise InputError(
            "life must be a failure distribution, such as maintopt.Weibull(shape=2.5, scale=1000)."
        )
    costs = checked("planned_cost", planned_cost), checked("failure_cost", failure_cost, zero=True)
    rates = checked("discount_rate", discount_rate, zero=True)
    try:
        shape, scale, planned, failure, rate = np.broadcast_arrays(life.shape, life.scale, *costs, rates)
    except ValueError:
        raise InputError(
            f"There are {life.shape.size} lives, {costs[0].size} planned costs and {costs[1].size} failure "
            f"costs{f', and {rates.size} rates' * (rates.size > 1)}. Give one for all, or one an asset."
        ) from None
    age = np.full(shape.shape, np.inf)
    may_pay = (failure > planned) & ((shape > 1) | isinstance(life, Lognormal | Normal))
    rate = rate * scale
    for rows in (may_pay & (rate < _NO_RATE), may_pay & (rate >= _NO_RATE)):
        ratio = planned[rows] / (failure - planned)[rows]
        if (rate[rows] >= _NO_RATE).any():
            own = Weibull(shape[rows], 1.0) if isinstance(life, Weibull) else type(life)(shape[rows], 1.0)
            age[rows] = discounted_age(own, ratio, rate[rows])
        elif isinstance(life, Weibull) and rows.any():
            age[rows] = _weibull_age(shape[rows], ratio)
        elif rows.any():
            age[rows] = _scanned_age(type(life)(shape[rows], 1.0), ratio)
    with np.errstate(over="ignore"):
        return (age * scale)[()]


@np.errstate(all="ignore")
def _weibull_age(shape: FloatArray, ratio: FloatArray) -> FloatArray:
    """Newton's method in log age on log(hazard x time worked - failures) = log(ratio), at scale 1."""
    mean = special.gamma(1 + 1 / shape)
    # The left side lies under both (shape - 1) x age^shape and hazard x mean, and over the latter less 1.
    low = np.maximum(np.log(ratio / (shape - 1)) / shape, np.log(ratio / (shape * mean)) / (shape - 1))
    high = np.maximum(np.log((ratio + 1) / (shape * mean)) / (shape - 1), np.log(40) / shape)

    def miss(x: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        b = shape[rows]
        worn = np.exp(b * x)
        exposure = b * np.exp((b - 1) * x) * mean[rows] * special.gammainc(1 / b, worn)
        left_side = exposure + np.expm1(-worn)
        return np.log(left_side / ratio[rows]), (b - 1) * exposure / left_side

    # The error left is about the last step's square.
    return np.exp(find_root(miss, low - 1e-9, high + 1e-9, start=low, tolerance=1e-7))


def _scanned_age(life: LifeLaw, ratio: FloatArray) -> FloatArray:
    """The first age at which the cost rate stops falling, if it beats running to failure."""
    # The mean of the lives that end before an age is the whole mean times this law's distribution.
    by_length = (
        Gamma(life.shape + 1, 1.0)
        if isinstance(life, Gamma)
        else Lognormal(life.shape, np.exp(life.shape**2))
    )

    def worked(age: FloatArray, rows: IntArray) -> FloatArray:
        own = life[rows]
        if isinstance(own, Normal):
            return own.mean() - own.survival(age) * own.mean_remaining_life(age)
        return age * own.survival(age) + own.mean() * by_length[rows].failure_probability(age)

    def rising(age: FloatArray, rows: IntArray) -> FloatArray:
        return life[rows].hazard(age) * worked(age, rows) - life[rows].failure_probability(age) - ratio[rows]

    # Past a cumulative hazard of 40 no asset is left to replace.
    worn = np.concatenate([[1e-300], np.geomspace(1e-30, 1e-3, 10), np.geomspace(2e-3, 40, 45)])
    ages, rows = np.maximum(life.age_at_hazard(worn[:, None]), 1e-300), np.arange(len(ratio))
    past = rising(ages, rows) > 0
    low, high = np.log(ages[np.maximum(past.argmax(axis=0), 1) + np.array([[-1], [0]]), rows])
    age = np.exp(find_root(lambda x, some: (rising(np.exp(x), some), None), low, high, tolerance=1e-13))
    # A gamma or normal hazard only rises, so its one dip is the best; a lognormal one falls again.
    cheaper = (ratio + life.failure_probability(age)) / worked(age, rows) < (ratio + 1) / life.mean()
    return np.where(past.any(axis=0) & (cheaper | isinstance(life, Gamma | Normal)), age, np.inf)


def proof_test_interval(rate: FloatArray, duration: FloatArray) -> FloatArray:
    """Solves exp(rate x T) = 1 + rate x (T + duration), which is a branch of Lambert's W."""
    load = rate * duration
    x = np.log1p(load + np.sqrt(2 * load))
    for _ in range(6):  # scipy's W loses half its digits near the branch point, where short tests lie
        x -= (np.expm1(x) - x - load) / np.expm1(x)
    return x / rate


def closed_form(strategies: Strategies, for_cost: bool, rate: float = 0.0) -> FloatArray:
    """The best unbounded interval of each row that is a classical case, and NaN for the others.

    Costs are discounted at the continuous yearly `rate`.
    """
    rate = rate if for_cost else 0.0
    best = np.full(len(strategies), np.nan)
    if strategies.places != 1:
        return best
    tasks, life, factor = strategies.tasks, strategies.life, strategies.hazard_factor
    planned, failure = tasks.duration[0], strategies.repair_duration
    plain = (tasks.false_alarm[0] == 0) & (tasks.induced_failure[0] == 0)
    if for_cost:  # the equations leave out the time that the work takes
        plain &= (planned == 0) & (failure == 0)
        planned, failure = tasks.cost[0], strategies.repair_cost + strategies.failure_cost
    plain &= planned > 0
    overhauled = plain & (strategies.hidden_share == 0) & (tasks.renewal[0] == 1)

    if isinstance(life, Weibull):
        life = Weibull(life.shape, life.scale * factor ** (-1 / life.shape))
        rows = overhauled & (strategies.repair_renewal == 0) & (life.shape > 1) & (failure > 0) & (rate == 0)
        shape = life.shape[rows]
        best[rows] = life.scale[rows] * (planned[rows] / (failure[rows] * (shape - 1))) ** (1 / shape)
    rows = overhauled & (strategies.repair_renewal == 1) & ((factor == 1) | isinstance(life, Weibull))
    best[rows] = replacement_age(
        life[rows], planned[rows], failure[rows], rate / strategies.hours_per_year[rows]
    )
    rows = plain & (strategies.hidden_share == 1) & (tasks.detection[0] == 1) & has_constant_hazard(life)
    if not for_cost:
        best[rows] = proof_test_interval(factor[rows] / strategies.life.scale[rows], planned[rows])
    return best
