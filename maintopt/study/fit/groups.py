"""One group's fits, ranked, and what they say about wear-out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.errors import InputError, Problem, some_of
from maintopt.life.fitting import threshold
from maintopt.life.fitting.lives import CannotFit
from maintopt.life.fitting.maximum import fit_law
from maintopt.life.fitting.recurrent import Repairable, analyse
from maintopt.life.fitting.survival import Curve, survival_curve
from maintopt.study.fit import entries
from maintopt.study.fit.life_fit import (
    RANKED_LAWS,
    LifeFit,
    bound_told,
    fit_named,
    outcome_entry,
    refusal,
    too_few,
    weibayes,
)
from maintopt.study.fit.samples import Sample
from maintopt.study.fit.verdict import Ageing, Verdict, judged, shown

_PATTERNS = {
    "renewal": "The history looks like renewal: the next failure depends on the time since the last.",
    "minimal_repair": "The history looks like minimal repair: failures follow the asset's age, "
    "and a repair does not reset it.",
    "random": "Failures come at a steady random rate, at which renewal and minimal repair are alike.",
    "undecided": "The history does not tell renewal from minimal repair.",
}
_DRIFTING = (
    "The history looks more like renewal than minimal repair, but with a trend one distribution does not "
    "suit all years: to plan, fit the recent ones."
)
_LISTED_APART = 3  # groups with one kind of warning; more of them share one message


@dataclass(frozen=True)
class RemainingLife:
    ahead: float
    age: FloatArray
    survival: FloatArray  # of the next `ahead`
    mean: FloatArray


@dataclass(frozen=True, eq=False)
class GroupFit:
    """`fits` is best first. It is empty where the group is refused, and `refused` says why."""

    sample: Sample
    fits: Sequence[LifeFit]
    unfitted: dict[str, str]  # law: reason
    refused: Problem | None = None
    unit: str = ""
    bound: entries.WeibayesEntry | None = None  # of a group that is refused for having no failure

    @property
    def name(self) -> str | None:
        return self.sample.name

    @property
    def label(self) -> str:
        return self.sample.label

    def about(self, sentence: str) -> str:
        return f"{self.label}: {sentence}" if self.label else sentence

    @cached_property
    def repairable(self) -> Repairable | None:
        whole, between = self.sample.whole, self.sample.between_overhauls
        return analyse(whole, between, self.sample.step) if whole and between and len(whole.age) else None

    @cached_property
    def power_law(self) -> LifeFit | None:
        fit = self.repairable and self.repairable.power_law
        return LifeFit(fit=fit, group=self.name, mode=self.sample.mode) if fit else None

    @cached_property
    def curve(self) -> Curve:
        return survival_curve(self.sample.lives)

    @property
    def needs_power_law(self) -> bool:
        """The lives take repairs to renew, and the history says that they do not."""
        lives = self.sample.lives
        minimal = self.repairable is not None and self.repairable.pattern == "minimal_repair"
        return minimal and self.power_law is not None and not lives.entry[lives.failed].any()

    @cached_property
    def judge(self) -> LifeFit | None:
        """The fit whose shape tells of wear-out: Weibull's with a free shape, or the power law."""
        if self.needs_power_law:
            return self.power_law
        for fitted in self.fits:
            if fitted.law == "weibull" and fitted.fit.free_shape:
                return fitted
        try:
            return LifeFit(fit=fit_law(self.sample.lives, "weibull")) if self.fits else None
        except CannotFit:
            return None

    @property
    def wears_if_minimal(self) -> LifeFit | None:
        """The power law, where it shows wear-out and the history leaves open whether it applies."""
        law = self.power_law
        undecided = self.repairable is not None and self.repairable.pattern == "undecided"
        return law if undecided and law and shown(law) == "wear_out" else None

    @property
    def best(self) -> LifeFit:
        """The fit that speaks for the group."""
        return self.power_law if self.needs_power_law and self.power_law else self.fits[0]

    @property
    def misfit(self) -> bool:
        """Its best fit fails its test, so no interval may rest on it."""
        return bool(self.fits) and self.best.rejected

    @cached_property
    def _verdict(self) -> Verdict:
        if self.bound:
            return Verdict("unknown", bound_told(self.bound, self.sample.lives, self.unit))
        if not self.fits:
            return Verdict("unknown", "The lives cannot tell whether there is wear-out.")
        family = "power-law" if self.needs_power_law else "Weibull"
        return judged(self.best, self.judge, family, self.wears_if_minimal, self.unit)

    @property
    def ageing(self) -> Ageing:
        return self._verdict.ageing

    @property
    def undecided(self) -> bool:
        """More lives might show wear-out."""
        return self._verdict.thin or self.ageing == "unknown"

    def verdict(self) -> str:
        """Whether scheduled renewal can pay."""
        return self._verdict.sentence

    def pattern(self) -> str:
        """The trend, and whether the history looks like renewal or minimal repair."""
        if not self.repairable:
            return ""
        found = self.repairable
        # The two tests differ in their lives and their levels, and the verdict is the finer one.
        if (
            found.pattern == "random"
            and self.fits
            and self.judge
            and (shown(self.judge) or self.judge.rejected)
        ):
            found = replace(found, pattern="undecided")
        test = found.lewis_robinson if found.lewis_robinson.applies else found.laplace
        if not test.applies:
            return f"There are too few failures for a trend test. {_PATTERNS[found.pattern]}"
        # Renewal alone can mislead Laplace's test, so that speaks only where renewal is not the finding.
        if found.pattern != "renewal" and found.laplace.rejects and not test.rejects:
            test = found.laplace
        way = "come ever more often" if test.statistic > 0 else "come ever less often"
        chance = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}"
        looks = _DRIFTING if test.rejects and found.pattern == "renewal" else _PATTERNS[found.pattern]
        return f"Over the record, failures {way if test.rejects else 'show no trend'} ({chance}). {looks}"

    def warnings(self) -> list[Problem]:
        if self.refused:
            return [self.refused]
        lives, found = self.sample.lives, {"few": too_few(self.fits[0].fit)}
        if self.misfit:
            found["misfit"] = (
                f"The lives depart from the {self.best.law} distribution by more than chance, so base no "
                "interval on it. Look at the probability paper. Put unlike assets in groups of their own, "
                "and name what failed in a column mode, which fits each failure mode apart."
            )
        if self.needs_power_law:
            found["minimal"] = (
                "The failure distributions take a repair to renew the asset, but the history looks like "
                "minimal repair. Plan with the power law's shape and scale, and a repair of renewal 0."
            )
        if self.sample.step:
            found["by day"] = (
                "Work orders are dated by the day, and many failures come a day apart, so each life is taken "
                "to be known only to within a day. The fit then allows for failures hidden within one day's "
                "stoppage, and its mean life is about half a day under the mean run."
            )
        if self.repairable and self.repairable.pattern == "renewal" and lives.entry[lives.failed].all():
            found["renewal"] = (
                "The lives take a repair to leave the age as it was, but the history looks like renewal. "
                "If repairs do renew, list them under renewals."
            )
        return [Problem(self.about(sentence), kind=kind) for kind, sentence in found.items() if sentence]

    def remaining_life(self, ages: Sequence[float] = (), ahead: float | None = None) -> RemainingLife:
        """Under the best law; by default at round ages across the data."""
        lives, best = self.sample.lives, self.fits[0]
        ends = np.where(lives.failed, lives.upper, lives.lower)
        # A few very long lives should not push all the others into the first row.
        oldest = np.quantile(ends, 0.95, weights=lives.count, method="inverted_cdf") or lives.longest
        step = round_number(oldest / 8)
        usual = np.arange(0, oldest + step, step)[: 1 if best.law == "exponential" else None]
        at, ahead = np.array(ages, dtype=np.float64) if len(ages) else usual, ahead or step
        return RemainingLife(ahead, at, best.conditional_survival(ahead, at), best.mean_remaining_life(at))

    def entry(self, ages: Sequence[float] = (), ahead: float | None = None) -> entries.GroupEntry:
        remaining = survival = None
        if self.fits:
            left, curve = self.remaining_life(ages, ahead), self.curve
            by_age = [entries.RemainingAt(*row) for row in _rows(left.age, left.survival, left.mean)]
            remaining = entries.RemainingEntry(self.fits[0].law, left.ahead, by_age)
            some = thinned(len(curve.age))
            steps = _rows(curve.age[some], curve.survival[some], curve.low[some], curve.high[some])
            survival = entries.SurvivalEntry(
                curve.method, curve.start, [entries.SurvivalAt(*row) for row in steps]
            )
        return entries.GroupEntry(
            group=self.name,
            mode=self.sample.mode,
            refused=str(self.refused) if self.refused else None,
            not_fitted=self.unfitted,
            ageing=self.ageing,
            verdict=None if self.refused and not self.bound else self.verdict(),
            repairable=self._repairable_entry(),
            remaining_life=remaining,
            survival=survival,
            weibayes=self.bound,
        )

    def _repairable_entry(self) -> entries.RepairableEntry | None:
        if not (found := self.repairable):
            return None
        law, curve = self.power_law.entry if self.power_law else None, found.cumulative
        return entries.RepairableEntry(
            assets=found.assets,
            failures=found.failures,
            looks_like=found.pattern,
            laplace=outcome_entry(found.laplace),
            lewis_robinson=outcome_entry(found.lewis_robinson),
            power_law=entries.PowerLawEntry(law.parameters, law.limits, law.log_likelihood) if law else None,
            mean_cumulative=[
                entries.CumulativeAt(*row) for row in _rows(curve.age, curve.mean, curve.low, curve.high)
            ],
        )


def once_a_kind(found: Iterable[tuple[GroupFit, Problem]]) -> list[Problem]:
    """Groups' problems, where many of one kind are one message that counts and names the others."""
    kinds: dict[str, list[tuple[GroupFit, Problem]]] = {}
    for group, problem in found:
        kinds.setdefault(problem.kind or problem.message, []).append((group, problem))
    told = []
    for (_, first), *rest in kinds.values():
        if len(rest) < _LISTED_APART:
            told += [first, *(problem for _, problem in rest)]
        else:
            names = some_of((group.label for group, _ in rest), 8)
            told.append(replace(first, message=f"{first.message} So it is with {len(rest):,} more: {names}."))
    return told


def thinned(length: int, most: int = 500) -> list[int]:
    """Places spread over a long curve, for tables and charts; dense at its start, which paper stretches."""
    if length <= most:
        return list(range(length))
    places = np.r_[np.geomspace(1, length, most // 5), np.linspace(1, length, most - most // 5)]
    return (np.unique(places.round()).astype(np.int64) - 1).tolist()


def _rows(*columns: FloatArray) -> list[list[float]]:
    return np.column_stack(columns).tolist()


def round_number(near: float) -> float:
    power = 10.0 ** np.floor(np.log10(near))
    return float(next(step * power for step in (1, 2, 5, 10, 20) if step * power >= near))


def fit_group(sample: Sample, law: str | None = None, shape: float | None = None, unit: str = "") -> GroupFit:
    """Fit one law, or rank them all. A fixed shape without a law is Weibull's."""
    if sample.meter not in ("", unit):
        raise InputError(f"These lives are in {sample.meter}. Give them as times here.", sample.place(0))
    laws = (law or "weibull",) if law or shape else RANKED_LAWS
    fits, causes = [], {}
    for name in laws:
        try:
            if not len(sample.lives):
                raise CannotFit(sample.empty_because)
            fits.append(fit_named(sample.lives, name, shape))
        except CannotFit as cause:
            causes[name] = cause
    # If no law with a shape has a maximum, the exponential law would win a ranking by default alone.
    if not fits or (len(laws) > 1 and len(fits) == 1):
        cause_of_all = next(iter(causes.values()))
        why = refusal(cause_of_all, sample.place, sample.label)
        kind = re.sub(r"\d.*", "", str(cause_of_all))  # its words up to the first figure
        return GroupFit(sample, (), {}, replace(why, kind=kind), unit, weibayes(sample.lives, laws[0], shape))
    unfitted = {name: str(cause) for name, cause in causes.items()}
    if len(laws) > 1 and fits[-1].law == threshold.LAW and fits[-1].location == 0:
        unfitted[fits.pop().law] = "The best failure-free age is zero, which is the plain weibull."
    fits.sort(key=lambda fit: (fit.aicc, fit.estimated, -fit.log_likelihood))
    return GroupFit(
        sample, [LifeFit(fit=fit, group=sample.name, mode=sample.mode) for fit in fits], unfitted, unit=unit
    )
