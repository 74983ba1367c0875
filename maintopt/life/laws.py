"""Failure distributions whose parameters broadcast over a fleet.

Everything goes through the cumulative hazard, which stays finite long after survival underflows.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import BoolArray, FloatArray, Index, quiet
from maintopt.errors import InputError, suggest
from maintopt.life import gamma_tail, normal_tail
from maintopt.numerics.quadrature import gauss

# Past these a law's mean or its spread no longer fits a float's digits.
SHAPES = {"weibull": (0.05, 200), "gamma": (0.02, 10_000), "lognormal": (0.005, 10), "normal": (0.005, 1)}
NORMAL_SHAPE = "A normal distribution's shape is its standard deviation over its mean, such as 0.1."
TIMES = (1e-9, 1e30)  # hours, for a mean life or repair


def checked(name: str, value: ArrayLike, *, zero: bool = False, infinite: bool = False) -> FloatArray:
    """`value` as an array of positive numbers, or an error that names the first bad one."""
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r}.") from None
    if zero and infinite and array.min(initial=0.0) >= 0:  # times, in one pass; a NaN fails this too
        return array
    good = (array >= 0 if zero else array > 0) & (infinite | (array < np.inf))
    if not good.all():
        first = int(np.argmin(good))
        where = f" (at index {first})" if array.ndim else ""
        wanted = "zero or more" if zero else "above zero"
        raise InputError(f"{name} must be a number {wanted}, not {array.flat[first]:g}{where}.")
    return array


def _time(name: str, value: ArrayLike) -> FloatArray:
    return checked(name, value, zero=True, infinite=True)


class LifeLaw(ABC):
    """The law of the running time to failure. Times are in the unit of `scale`."""

    name: ClassVar[str]
    shape: FloatArray
    scale: FloatArray

    def __init__(self, shape: ArrayLike, scale: ArrayLike) -> None:
        shapes, scales = checked("shape", shape), checked("scale", scale)
        try:
            self.shape, self.scale = np.broadcast_arrays(shapes, scales)
        except ValueError:
            raise InputError(
                f"shape has {shapes.size} values and scale has {scales.size}. Give one for all, "
                "or one an asset."
            ) from None

    def __getitem__(self, index: Index) -> Self:
        """The law of some of the assets."""
        part = object.__new__(type(self))
        part.shape, part.scale = self.shape[index], self.scale[index]
        return part

    def __repr__(self) -> str:
        return f"{type(self).__name__}(shape={self.shape}, scale={self.scale})"

    @quiet
    def cumulative_hazard(self, age: ArrayLike) -> FloatArray:
        """Minus the logarithm of survival."""
        return self._cumulative_hazard(_time("age", age))[()]

    def survival(self, age: ArrayLike) -> FloatArray:
        return np.exp(-self.cumulative_hazard(age))

    def failure_probability(self, age: ArrayLike) -> FloatArray:
        """The chance of failing by `age`, accurate however small."""
        return -np.expm1(-self.cumulative_hazard(age))

    @quiet
    def log_hazard(self, age: ArrayLike) -> FloatArray:
        return self._log_hazard(_time("age", age))[()]

    @quiet
    def hazard(self, age: ArrayLike) -> FloatArray:
        return np.exp(self.log_hazard(age))

    @quiet
    def density(self, age: ArrayLike) -> FloatArray:
        worn = self.cumulative_hazard(age)
        return np.where(worn < np.inf, np.exp(self.log_hazard(age) - worn), 0.0)[()]

    @quiet
    def age_at_hazard(self, cumulative_hazard: ArrayLike) -> FloatArray:
        """The age at which the cumulative hazard reaches this value."""
        return self._age_at_hazard(_time("cumulative_hazard", cumulative_hazard))[()]

    @quiet
    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The age by which this share has failed."""
        share = checked("probability", probability, zero=True)
        if (share > 1).any():
            raise InputError(f"probability {share.max():g} is above 1. For 10 per cent, write 0.1.")
        return self.age_at_hazard(-np.log1p(-share))

    @quiet
    def added_hazard(self, time: ArrayLike, age: ArrayLike) -> FloatArray:
        """The cumulative hazard of `time` more at `age`, without the rounding of a difference."""
        more = _time("time", time)
        return np.where(more > 0, self._added_hazard(more, checked("age", age, zero=True)), 0.0)[()]

    def conditional_survival(self, time: ArrayLike, age: ArrayLike) -> FloatArray:
        """The chance that an asset which has reached `age` runs `time` more."""
        return np.exp(-self.added_hazard(time, age))

    @quiet
    def mean_remaining_life(self, age: ArrayLike) -> FloatArray:
        return self._mean_remaining_life(checked("age", age, zero=True))[()]

    @abstractmethod
    def mean(self) -> FloatArray: ...

    @abstractmethod
    def variance(self) -> FloatArray: ...

    @abstractmethod
    def _cumulative_hazard(self, age: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _log_hazard(self, age: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _age_at_hazard(self, worn: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _mean_remaining_life(self, age: FloatArray) -> FloatArray: ...

    def _added_hazard(self, time: FloatArray, age: FloatArray) -> FloatArray:
        added = np.asarray(self._cumulative_hazard(age + time) - self._cumulative_hazard(age))
        short = np.broadcast_to(time < 1e-3 * age, added.shape)
        if short.any():  # the difference has lost digits, but the hazard hardly moves: integrate it
            shape, scale, time, age = (
                np.broadcast_to(values, added.shape)[short] for values in (self.shape, self.scale, time, age)
            )
            nodes, weights = gauss(4)
            ages = age + time * nodes[:, None]
            added[short] = time * (weights @ np.exp(type(self)(shape, scale)._log_hazard(ages)))
        return added


class Weibull(LifeLaw):
    """Survival exp(-(age / scale) ^ shape). A shape above 1 means wear-out."""

    name = "weibull"

    @quiet
    def mean(self) -> FloatArray:
        return self.scale * special.gamma(1 + 1 / self.shape)

    @quiet
    def variance(self) -> FloatArray:
        spread = special.gammaln(1 + 2 / self.shape) - 2 * special.gammaln(1 + 1 / self.shape)
        return self.mean() ** 2 * np.expm1(spread)

    def _cumulative_hazard(self, age: FloatArray) -> FloatArray:
        return (age / self.scale) ** self.shape

    def _log_hazard(self, age: FloatArray) -> FloatArray:
        return np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, age / self.scale)

    def _age_at_hazard(self, worn: FloatArray) -> FloatArray:
        return self.scale * worn ** (1 / self.shape)

    def _added_hazard(self, time: FloatArray, age: FloatArray) -> FloatArray:
        return self._cumulative_hazard(age + time) * -np.expm1(-self.shape * np.log1p(time / age))

    def _mean_remaining_life(self, age: FloatArray) -> FloatArray:
        order, worn = 1 / self.shape, self._cumulative_hazard(age)
        near = self.mean() * special.gammaincc(order, worn) * np.exp(worn)
        far = age * order / gamma_tail.tail_ratio(order, worn)
        # With a steep shape the hazard underflows while the age still counts.
        return np.where(gamma_tail.is_far(order, worn), far, np.where(worn < 1e-30, self.mean() - age, near))


class Exponential(Weibull):
    """A constant failure rate of 1 / scale."""

    name = "exponential"

    def __init__(self, scale: ArrayLike) -> None:
        super().__init__(1.0, scale)

    def __repr__(self) -> str:
        return f"Exponential(scale={self.scale})"


class Lognormal(LifeLaw):
    """The logarithm of life is normal: `shape` is its sigma and `scale` is exp(mu), the median."""

    name = "lognormal"

    @quiet
    def mean(self) -> FloatArray:
        return self.scale * np.exp(self.shape**2 / 2)

    @quiet
    def variance(self) -> FloatArray:
        return self.mean() ** 2 * np.expm1(self.shape**2)

    def _score(self, age: FloatArray) -> FloatArray:
        return np.log(age / self.scale) / self.shape

    def _cumulative_hazard(self, age: FloatArray) -> FloatArray:
        return 0.0 - special.log_ndtr(-self._score(age))

    def _log_hazard(self, age: FloatArray) -> FloatArray:
        z = self._score(age)
        return np.where(np.isinf(z), -np.inf, normal_tail.log_hazard(z) - np.log(self.shape * age))

    def _age_at_hazard(self, worn: FloatArray) -> FloatArray:
        return self.scale * np.exp(-self.shape * special.ndtri_exp(-worn))

    def _mean_remaining_life(self, age: FloatArray) -> FloatArray:
        z = self._score(age)
        early = self.mean() * special.ndtr(self.shape - z) / special.ndtr(-z) - age
        late = age * (special.erfcx((z - self.shape) / np.sqrt(2)) / special.erfcx(z / np.sqrt(2)) - 1)
        return np.where(z > 0, late, early)


class Gamma(LifeLaw):
    """Mean `shape` x `scale`. A whole shape gives the Erlang law."""

    name = "gamma"

    def mean(self) -> FloatArray:
        return self.shape * self.scale

    def variance(self) -> FloatArray:
        return self.shape * self.scale**2

    def _log_density(self, x: FloatArray) -> FloatArray:
        return special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape)

    def _cumulative_hazard(self, age: FloatArray) -> FloatArray:
        order, x = np.broadcast_arrays(self.shape, age / self.scale)
        worn = np.empty(x.shape)
        early, far = x < order, gamma_tail.is_far(order, x)
        late = ~early & ~far
        worn[early] = -np.log1p(-special.gammainc(order[early], x[early]))
        worn[late] = -np.log(special.gammaincc(order[late], x[late]))
        if far.any():
            a, y = order[far], x[far]
            worn[far] = y - a * np.log(y) + special.gammaln(a) + np.log(gamma_tail.tail_ratio(a, y))
        return np.where(np.isinf(x), np.inf, worn)

    def _log_hazard(self, age: FloatArray) -> FloatArray:
        x = age / self.scale
        standard = self._log_density(x) + self._cumulative_hazard(age)
        far = gamma_tail.is_far(self.shape, x)
        if far.any():
            standard = np.where(
                far, np.log1p((gamma_tail.mean_excess(self.shape, x) - self.shape) / x), standard
            )
        return standard - np.log(self.scale)

    def _age_at_hazard(self, worn: FloatArray) -> FloatArray:
        early = special.gammaincinv(self.shape, -np.expm1(-worn))
        late = special.gammainccinv(self.shape, np.exp(-np.minimum(worn, 600)))
        age = self.scale * np.where(worn < 0.7, early, late)
        for _ in range(8 if (worn > 600).any() else 0):  # out there the cumulative hazard is almost straight
            step = (worn - self._cumulative_hazard(age)) / np.exp(self._log_hazard(age))
            age = np.where(worn > 600, age + step, age)
        return np.where(np.isinf(worn), np.inf, age)

    def _mean_remaining_life(self, age: FloatArray) -> FloatArray:
        x = age / self.scale
        near = self.shape * special.gammaincc(self.shape + 1, x) / special.gammaincc(self.shape, x) - x
        far = gamma_tail.mean_excess(self.shape, x)
        return self.scale * np.where(gamma_tail.is_far(self.shape, x), far, near)


class Normal(LifeLaw):
    """The bell curve with its peak at `scale` and a standard deviation of `shape` x `scale`.

    It is truncated at age zero: the negative tail is cut off, and the rest scaled up to a total of 1.
    Up to a shape of 0.3 that moves the mean by under 0.05%.
    """

    name = "normal"

    def __init__(self, shape: ArrayLike, scale: ArrayLike) -> None:
        super().__init__(shape, scale)
        if (self.shape > 10).any():
            raise InputError(f"The shape {self.shape.max():g} is too large. {NORMAL_SHAPE}")

    @property
    def _sigma(self) -> FloatArray:
        return self.shape * self.scale

    def _score(self, age: FloatArray) -> FloatArray:
        return (age - self.scale) / self._sigma

    @quiet
    def mean(self) -> FloatArray:
        return self._sigma * normal_tail.mean_excess(-1 / self.shape)

    @quiet
    def variance(self) -> FloatArray:
        start = -1 / self.shape
        return self._sigma**2 * (1 - np.exp(normal_tail.log_hazard(start)) * normal_tail.mean_excess(start))

    def _cumulative_hazard(self, age: FloatArray) -> FloatArray:
        return normal_tail.added_hazard(-1 / self.shape, age / self._sigma)

    def _added_hazard(self, time: FloatArray, age: FloatArray) -> FloatArray:
        return normal_tail.added_hazard(self._score(age), time / self._sigma)

    def _log_hazard(self, age: FloatArray) -> FloatArray:
        return normal_tail.log_hazard(self._score(age)) - np.log(self._sigma)

    def _age_at_hazard(self, worn: FloatArray) -> FloatArray:
        return self._sigma * normal_tail.step_at_hazard(-1 / self.shape, worn)

    def _mean_remaining_life(self, age: FloatArray) -> FloatArray:
        return self._sigma * normal_tail.mean_excess(self._score(age))


LAWS: dict[str, type[LifeLaw]] = {law.name: law for law in (Weibull, Exponential, Lognormal, Gamma, Normal)}


def make_law(
    name: str,
    shape: ArrayLike | None = None,
    scale: ArrayLike | None = None,
    *,
    mean: ArrayLike | None = None,
) -> LifeLaw:
    """The law of this name, from its scale or else from its mean."""
    if name not in LAWS:
        raise InputError(f'"{name}" is not a failure distribution. {suggest(name, LAWS)}')
    if scale is None:
        scale = checked("mean_life", np.nan if mean is None else mean) / make_law(name, shape, 1.0).mean()
    if name == Exponential.name:
        return Exponential(scale)
    if shape is None:
        raise InputError(f"A {name} distribution needs a shape.")
    return LAWS[name](shape, scale)


def shape_fault(name: str, shape: float) -> str:
    """Why a distribution of this name cannot have this shape; empty if it can."""
    low, high = SHAPES[name]
    hint = NORMAL_SHAPE if name == Normal.name else "Is it the scale?"
    return (
        ""
        if low <= shape <= high
        else f"{shape:g} is outside {low:g} to {high:g} for a {name} distribution. {hint}"
    )


def has_constant_hazard(life: LifeLaw) -> BoolArray:
    return (life.shape == 1) & (not isinstance(life, Lognormal | Normal))
