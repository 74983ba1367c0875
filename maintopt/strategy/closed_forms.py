"""Best intervals that a classical equation gives."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import FloatArray
from maintopt.errors import InputError
from maintopt.life.laws import Gamma, LifeLaw, Lognormal, Normal, Weibull, checked, has_constant_hazard
from maintopt.strategy.kernels.age_based.strategies import Strategies


def replacement_age(life: LifeLaw, planned_cost: ArrayLike, failure_cost: ArrayLike) -> FloatArray:
    """The age at which to replace an asset that has not failed, for the least cost in the long run.

    `failure_cost` is the whole cost of a replacement after failure. With durations in place of the two
    costs, the age gives the greatest availability. All arguments broadcast; inf means never.
    """
    if not isinstance(life, LifeLaw):
        raise InputError(
            "life must be a failure distribution, such as maintopt.Weibull(shape=2.5, scale=1000)."
        )
    costs = checked("planned_cost", planned_cost), checked("failure_cost", failure_cost, zero=True)
    try:
        shape, scale, planned, failure = np.broadcast_arrays(life.shape, life.scale, *costs)
    except ValueError:
        raise InputError(
            f"There are {life.shape.size} lives, {costs[0].size} planned costs and {costs[1].size} failure "
            "costs. Give one for all, or one an asset."
        ) from None
    age = np.full(shape.shape, np.inf)
    may_pay = (failure > planned) & ((shape > 1) | isinstance(life, Lognormal | Normal))
    ratio = planned[may_pay] / (failure - planned)[may_pay]
    if isinstance(life, Weibull):
        age[may_pay] = _weibull_age(shape[may_pay], ratio)
    else:
        age[may_pay] = _scanned_age(type(life)(shape[may_pay], 1.0), ratio)
    with np.errstate(over="ignore"):
        return (age * scale)[()]


@np.errstate(all="ignore")
def _weibull_age(shape: FloatArray, ratio: FloatArray) -> FloatArray:
    """Newton's method in log age on log(hazard x time worked - failures) = log(ratio), at scale 1."""
    mean = special.gamma(1 + 1 / shape)
    # The left side lies under both (shape - 1) x age^shape and hazard x mean, and over the latter less 1.
    low = np.maximum(np.log(ratio / (shape - 1)) / shape, np.log(ratio / (shape * mean)) / (shape - 1))
    high = np.maximum(np.log((ratio + 1) / (shape * mean)) / (shape - 1), np.log(40) / shape)
    log_age = low.copy()
    rows = np.arange(len(shape))
    for _ in range(100):
        b, x = shape[rows], log_age[rows]
        worn = np.exp(b * x)
        exposure = b * np.exp((b - 1) * x) * mean[rows] * special.gammainc(1 / b, worn)
        left_side = exposure + np.expm1(-worn)
        miss = np.log(left_side / ratio[rows])
        low[rows], high[rows] = np.where(miss < 0, x, low[rows]), np.where(miss > 0, x, high[rows])
        step = -miss * left_side / ((b - 1) * exposure)
        inside = (x + step >= low[rows] - 1e-9) & (x + step <= high[rows] + 1e-9)
        log_age[rows] = np.where(inside, x + step, (low[rows] + high[rows]) / 2)
        rows = rows[~inside | (np.abs(step) > 1e-7)]  # the error left is about the step's square
        if not len(rows):
            break
    return np.exp(log_age)


def _scanned_age(life: LifeLaw, ratio: FloatArray) -> FloatArray:
    """The first age at which the cost rate stops falling, if it beats running to failure."""
    # The mean of the lives that end before an age is the whole mean times this law's distribution.
    by_length = (
        Gamma(life.shape + 1, 1.0)
        if isinstance(life, Gamma)
        else Lognormal(life.shape, np.exp(life.shape**2))
    )

    def worked(age: FloatArray) -> FloatArray:
        if isinstance(life, Normal):
            return life.mean() - life.survival(age) * life.mean_remaining_life(age)
        return age * life.survival(age) + life.mean() * by_length.failure_probability(age)

    def rising(age: FloatArray) -> FloatArray:
        return life.hazard(age) * worked(age) - life.failure_probability(age) - ratio

    # Past a cumulative hazard of 40 no asset is left to replace.
    worn = np.concatenate([[1e-300], np.geomspace(1e-30, 1e-3, 10), np.geomspace(2e-3, 40, 45)])
    ages = life.age_at_hazard(worn[:, None])
    past = rising(ages) > 0
    first, columns = np.maximum(past.argmax(axis=0), 1), np.arange(len(ratio))
    low, high = np.maximum(ages[first - 1, columns], 1e-300), ages[first, columns]
    for _ in range(56):
        middle = np.sqrt(low) * np.sqrt(high)
        beyond = rising(middle) > 0
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    # A gamma or normal hazard only rises, so its one dip is the best; a lognormal one falls again.
    cheaper = (ratio + life.failure_probability(high)) / worked(high) < (ratio + 1) / life.mean()
    return np.where(past.any(axis=0) & (cheaper | isinstance(life, Gamma | Normal)), high, np.inf)


def proof_test_interval(rate: FloatArray, duration: FloatArray) -> FloatArray:
    """Solves exp(rate x T) = 1 + rate x (T + duration), which is a branch of Lambert's W."""
    load = rate * duration
    x = np.log1p(load + np.sqrt(2 * load))
    for _ in range(6):  # scipy's W loses half its digits near the branch point, where short tests lie
        x -= (np.expm1(x) - x - load) / np.expm1(x)
    return x / rate


def closed_form(strategies: Strategies, for_cost: bool) -> FloatArray:
    """The best unbounded interval of each row that is a classical case, and NaN for the others."""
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
        rows = overhauled & (strategies.repair_renewal == 0) & (life.shape > 1) & (failure > 0)
        shape = life.shape[rows]
        best[rows] = life.scale[rows] * (planned[rows] / (failure[rows] * (shape - 1))) ** (1 / shape)
    rows = overhauled & (strategies.repair_renewal == 1) & ((factor == 1) | isinstance(life, Weibull))
    best[rows] = replacement_age(life[rows], planned[rows], failure[rows])
    rows = plain & (strategies.hidden_share == 1) & (tasks.detection[0] == 1) & has_constant_hazard(life)
    if not for_cost:
        best[rows] = proof_test_interval(factor[rows] / strategies.life.scale[rows], planned[rows])
    return best
