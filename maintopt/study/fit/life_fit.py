"""One failure distribution fitted to lives, with its limits and its tests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from maintopt import phrases
from maintopt.arrays import BoolArray, FloatArray
from maintopt.errors import InputError, Place, Problem, some_of, suggest
from maintopt.life.fitting import confidence, threshold
from maintopt.life.fitting.goodness import Test, goodness_of_fit
from maintopt.life.fitting.lives import CannotFit, Lives, faults, from_entry
from maintopt.life.fitting.maximum import Fit, fit_law
from maintopt.life.fitting.survival import Regression, rank_regression
from maintopt.life.laws import LAWS, checked, make_law
from maintopt.study.fit.entries import FitEntry, LimitsEntry, OutcomeEntry, RegressionEntry, WeibayesEntry
from maintopt.study.keyed import Json
from maintopt.study.result import Result, finite
from maintopt.units import shown

FITTED_LAWS = (*LAWS, threshold.LAW)
RANKED_LAWS = tuple(law for law in FITTED_LAWS if law != "normal")  # that is fitted only by name
FEW_FAILURES = 10

WALD = "Wald, on logarithms"
RATIO = "likelihood ratio"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LifeFit(Result):
    """Public besides: `law`, `parameters`, `limits`, `log_likelihood`, `aicc` and the two figures by age."""

    KEYS = "fits"

    fit: Fit
    group: str | None = None
    mode: str | None = None

    @property
    def law(self) -> str:
        return self.fit.law

    @property
    def parameters(self) -> dict[str, float]:
        """Shape and scale, and the location of a three-parameter Weibull law."""
        location = {"location": self.fit.location} if self.law == threshold.LAW else {}
        return {"shape": float(self.fit.shape), "scale": self.fit.scale, **location}

    @property
    def log_likelihood(self) -> float:
        return self.fit.log_likelihood

    @property
    def aicc(self) -> float:
        return self.fit.aicc

    @property
    def mean(self) -> float:
        return float(self.mean_remaining_life(0))

    @property
    def wears(self) -> bool:
        """Whether its failure rate rises with age for good."""
        return self.law == "normal" or (self.law != "lognormal" and self.fit.shape > 1)

    @property
    def deviation(self) -> float:
        return float(np.sqrt(self.fit.life.variance()))

    @cached_property
    def limits(self) -> confidence.Limits:
        """95% limits of each estimated parameter. Zero or infinity where the lives set none."""
        if self.law == threshold.LAW:
            return threshold.threshold_limits(self.fit)
        return (confidence.wald_limits if self.limits_method == WALD else confidence.likelihood_limits)(
            self.fit
        )

    @property
    def limits_method(self) -> str:
        many = self.fit.lives.failures >= confidence.MANY_FAILURES
        return WALD if many and self.law != threshold.LAW else RATIO

    def mean_remaining_life(self, age: ArrayLike) -> FloatArray:
        """The mean further life of an asset that has reached `age`."""
        return self.fit.mean_remaining_life(checked("age", age, zero=True))

    def conditional_survival(self, time: ArrayLike, age: ArrayLike) -> FloatArray:
        """The chance that an asset which has reached `age` runs `time` more."""
        return self.fit.conditional_survival(checked("time", time, zero=True), checked("age", age, zero=True))

    @cached_property
    def tests(self) -> tuple[Test, Test]:
        return goodness_of_fit(self.fit)

    @cached_property
    def rejected(self) -> bool:
        tests = self.tests
        if self.law == threshold.LAW:
            # Taken as known, an estimated failure-free age only flatters the fit, so a rejection holds.
            lives = self.fit.lives.shifted(self.fit.location)
            tests = goodness_of_fit(replace(self.fit, law="weibull", location=0.0, lives=lives))
        # Two tests each get a try, so each is held to half of 5%.
        return any(test.p_value < 0.025 for test in tests)

    @cached_property
    def regression(self) -> Regression | str:
        return rank_regression(self.fit.lives, self.law, None if self.fit.free_shape else self.fit.shape)

    def described(self, unit: str = "") -> str:
        """Such as: weibull, shape 2.1 (1.5 to 2.79), scale 81.9 (65.7 to 101) h."""
        parts = [self.law]
        for name, value in self.parameters.items():
            if name in self.limits:
                low, high = map(figure, self.limits[name])
                parts.append(
                    f"{name} {figure(value)} {unit * (name != 'shape')}".rstrip() + f" ({low} to {high})"
                )
            elif self.law != "exponential":
                parts.append(f"{name} {figure(value)} (fixed)")
        if self.law == "normal":
            mean, deviation = (f"{figure(value)} {unit}".rstrip() for value in (self.mean, self.deviation))
            parts.append(f"so mean {mean} and standard deviation {deviation}")
        return ", ".join(parts)

    def basis(self) -> str:
        lives = self.fit.lives
        failures = phrases.count(lives.failures, "failure")
        return f"{failures} in {phrases.count(lives.observations, 'life', 'lives')}"

    def summary(self) -> str:
        return (
            f"From {self.basis()}: {self.described()}. The ranges are 95% limits ({self.limits_method}). "
            + (
                "It fails its test of fit, so base no interval on it. Try another distribution, or fit "
                "unlike assets and failure modes apart."
                if self.rejected
                else "Give an asset this law, shape and scale to find its best interval."
            )
        )

    @property
    def fits(self) -> list[FitEntry]:
        return [self.entry]

    @cached_property
    def entry(self) -> FitEntry:
        line, wald = self.regression, None
        if self.law != threshold.LAW:
            wald = LimitsEntry(confidence.LEVEL, WALD, **confidence.wald_limits(self.fit))
        return FitEntry(
            group=self.group,
            mode=self.mode,
            law=self.law,
            parameters=self.parameters,
            log_likelihood=self.log_likelihood,
            failures=self.fit.lives.failures,
            observations=self.fit.lives.observations,
            aicc=finite(self.aicc),
            mean_life=finite(self.mean),
            standard_deviation=finite(self.deviation),
            limits=LimitsEntry(confidence.LEVEL, self.limits_method, **self.limits),
            wald_limits=wald,
            chi_squared=outcome_entry(self.tests[0]),
            kolmogorov_smirnov=outcome_entry(self.tests[1]),
            rank_regression=RegressionEntry(note=f"Does not apply: {line}.")
            if isinstance(line, str)
            else RegressionEntry(line.shape, finite(line.scale), finite(line.r_squared)),
        )

    def _records(self) -> list[Json]:
        row: Json = {"group": self.group, **({"mode": self.mode} if self.mode else {}), "law": self.law}
        for name, value in self.parameters.items():
            low, high = self.limits.get(name, (None, None))
            row |= {name: value, f"{name}_low": low, f"{name}_high": high}
        lives = self.fit.lives
        counts = {"failures": lives.failures, "observations": lives.observations}
        return [{**row, "log_likelihood": self.log_likelihood, "aicc": finite(self.aicc), **counts}]


def outcome_entry(test: Test) -> OutcomeEntry:
    note = test.note if test.applies else f"Does not apply: {test.note}."
    return OutcomeEntry(finite(test.statistic), finite(test.p_value), note)


def figure(value: float) -> str:
    """Three digits or the whole number, for a sentence."""
    if not np.isfinite(value):
        return "no limit"
    return phrases.number(value, 3) if value < 1e9 else f"{value:.3g}"


def too_few(fit: Fit) -> str:
    """A warning where the failures are too few to trust; else empty."""
    failures = fit.lives.failures
    if failures >= FEW_FAILURES:
        return ""
    fix = ", or fix the shape from experience" if fit.free_shape else ""
    return (
        f"The fit rests on {phrases.count(failures, 'failure')}, too few to trust: it takes about "
        f"{FEW_FAILURES}. Go by its limits. Pool like assets{fix}."
    )


def check_choice(law: str | None, shape: float | None, law_at: Place, shape_at: Place) -> None:
    if law is not None and str(law) not in FITTED_LAWS:
        raise InputError(
            f'"{law}" is not a distribution that can be fitted. {suggest(str(law), FITTED_LAWS)}', law_at
        )
    if shape is not None and not (isinstance(shape, Real) and 0 < shape < np.inf):
        raise InputError(f"The shape must be a number above zero, not {shown(shape)}.", shape_at)
    if law == "exponential" and shape not in (None, 1):
        raise InputError(
            "An exponential distribution has no shape to fix. Leave it out, or choose weibull.", shape_at
        )


def weibayes(lives: Lives, law: str, shape: float | None) -> WeibayesEntry | None:
    """The bound that stands for a fit where the shape is given and nothing has failed."""
    law = "weibull" if law == threshold.LAW else law
    if shape is None or lives.failures or not (scale := confidence.weibayes_scale(lives, law, shape)) > 0:
        return None
    return WeibayesEntry(law, shape, scale, float(make_law(law, shape, scale).mean()))


def bound_told(bound: WeibayesEntry, lives: Lives, unit: str = "") -> str:
    scale, mean = (f"{figure(value)} {unit}".rstrip() for value in (bound.least_scale, bound.least_mean_life))
    return (
        f"There is no failure in {phrases.count(lives.observations, 'life', 'lives')}. With the given "
        f"{bound.law} shape of {bound.shape:g}, the scale is at least {scale} and the mean life at least "
        f"{mean}, with 95% confidence (the Weibayes bound)."
    )


def fit_named(lives: Lives, law: str, shape: float | None) -> Fit:
    if bound := weibayes(lives, law, shape):
        raise CannotFit(f"{bound_told(bound, lives)} Use that as a cautious scale.")
    return threshold.fit_threshold(lives, shape) if law == threshold.LAW else fit_law(lives, law, shape)


def refusal(cause: CannotFit, place_of: Callable[[int], Place], subject: str = "") -> Problem:
    """The reason at the first row that shows it, naming the others."""
    rows = np.flatnonzero(cause.rows).tolist() if cause.rows is not None else []
    message = f"{subject}: {cause}" if subject else str(cause)
    places = list(dict.fromkeys(map(place_of, rows[:1000])))  # one row of a log may stand for two lives
    if len(places) > 1:
        numbers = some_of(str(place.row or place.line or place) for place in places[:5])
        others = (len(rows) if rows[1000:] else len(places)) - 5
        more = f" and {others:,} more" if others > 0 else ""
        message += f" ({'Rows' if places[0].row else 'Lines'} {numbers}{more}.)"
    return Problem(message, place_of(rows[0]) if rows else Place())


def fit_life(
    time: ArrayLike,
    event: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    law: str = "weibull",
    *,
    shape: float | None = None,
    count: ArrayLike | None = None,
    upper: ArrayLike | None = None,
) -> LifeFit:
    """Fit a failure distribution by maximum likelihood. Results are in the unit of `time`.

    Args:
        time: The age at each failure or suspension: a list, an array or a column of a DataFrame.
        event: 1 for a failure (the default), and 0 for a suspension.
        entry: The age at which observation began (left truncation).
        law: weibull, weibull3, exponential, lognormal, gamma or normal (cut off at age zero).
        shape: Fixes the shape, so that only the scale is fitted.
        count: How many lives a row stands for.
        upper: Where it is a number, the failure lies between `time` and it. Elsewhere give NaN.
    """
    check_choice(law, shape, Place(key="law"), Place(key="shape"))
    lives = _lives(time=time, event=event, entry=entry, count=count, upper=upper)
    rows = np.flatnonzero(lives.count > 0)
    try:
        fit = fit_named(lives[rows] if len(rows) < len(lives) else lives, law, shape)
    except CannotFit as cause:
        raise InputError([refusal(cause, lambda index: Place(row=int(rows[index]) + 1))]) from None
    warning = too_few(fit)
    return LifeFit(fit=fit, warnings=(Problem(warning),) if warning else ())


def _column(name: str, values: ArrayLike, length: int | None) -> FloatArray:
    try:
        if np.asarray(values).dtype.kind in "mM":  # dates and durations would pass as nanoseconds
            raise TypeError(name)
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only.") from None
    if array.ndim > 1 and array.size not in array.shape:
        raise InputError(f"{name} must be one column of numbers, not a table of shape {array.shape}.")
    if length is not None and array.ndim and array.size != length:
        raise InputError(f"{name} has {array.size:,} values and time has {length:,}. Give one for each life.")
    return array.ravel() if length is None or array.ndim else np.full(length, array)


def _lives(*, time: ArrayLike, **given: ArrayLike | None) -> Lives:
    ages = _column("time", time, None)
    if not len(ages):
        raise InputError("time is empty. Give the age of each failure and suspension.")
    event, entry, count, upper = (
        _column(name, default if given[name] is None else given[name], len(ages))  # type: ignore[arg-type]
        for name, default in (("event", 1), ("entry", 0), ("count", 1), ("upper", np.nan))
    )
    age_wanted = "An age must be a finite number, zero or more."
    _refuse(
        [
            (~(np.isfinite(ages) & (ages >= 0)), "time", age_wanted),
            (~(np.isfinite(entry) & (entry >= 0)), "entry", age_wanted),
            (
                (event != 0) & (event != 1),
                "event",
                "An event must be 1 for a failure, or 0 for a suspension.",
            ),
            (
                ~(np.isfinite(count) & (count >= 0)) | (count != count.round()),
                "count",
                "A count must be whole.",
            ),
            (
                (event == 0) & np.isfinite(upper),
                "upper",
                "A suspension has no age by which it failed. Give NaN.",
            ),
        ]
    )
    lives = Lives(ages, np.where(np.isnan(upper), np.where(event == 1, ages, np.inf), upper), entry, count)
    _refuse(faults(lives))
    return from_entry(lives)


def _refuse(found: list[tuple[BoolArray, str, str]]) -> None:
    def in_column(column: str) -> Callable[[int], Place]:
        return lambda index: Place(row=index + 1, column=column)

    problems = [refusal(CannotFit(why, rows), in_column(column)) for rows, column, why in found if rows.any()]
    if problems:
        raise InputError(problems)
