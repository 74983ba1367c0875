"""The distributions fitted to a history."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Edit, Study
from maintopt.errors import some_of
from maintopt.study.fit.combined import Combined, combined_curves
from maintopt.study.fit.entries import CombinedEntry, FitEntry, GroupEntry, LogEntry
from maintopt.study.fit.groups import GroupFit
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.keyed import Json
from maintopt.study.result import Result
from maintopt.units import hours_in, meter_of

_TOLD_IN_FULL = 3  # with more groups than this, the summary only counts them


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HistoryFit(Result):
    """Failure distributions by group. `fits` holds every one that was fitted, each group's best first.

    Where failures name their modes, each mode's fits follow its group's, and `combined` joins them.
    """

    KEYS = "fits time_unit groups combined log"

    name: str
    unit: str  # of all times; empty where the table does not say
    group_fits: Sequence[GroupFit]
    work_log: WorkLog | None = None
    ages: Sequence[float] = ()
    ahead: float | None = None
    of_case: bool = False

    @property
    def shown(self) -> list[GroupFit]:
        """Where modes are fitted apart, the fit of them all as one is left to the JSON."""
        return [group for group in self.group_fits if not group.sample.pooled]

    @property
    def fitted(self) -> list[GroupFit]:
        return [group for group in self.shown if group.fits]

    @cached_property
    def curves(self) -> list[Combined]:
        return combined_curves(self.group_fits)

    @property
    def many(self) -> bool:
        return len(self.fitted) > _TOLD_IN_FULL

    def sentences(self) -> list[str]:
        told = (
            self._counted() if self.many else [line for group in self.fitted for line in self._about(group)]
        )
        bounded = [group for group in self.shown if group.bound]
        told += [group.about(group.verdict()) for group in bounded[:_TOLD_IN_FULL]]
        told += [curve.sentence(self.unit) for curve in self.curves[:_TOLD_IN_FULL]]
        return told + ([self.work_log.account.sentence()] if self.work_log else [])

    def _counted(self) -> list[str]:
        def names(groups: Sequence[GroupFit]) -> str:
            return some_of(group.label for group in groups)

        noun = "failure mode" if all(group.sample.mode for group in self.shown) else "group"
        told = [f"{len(self.fitted):,} of {phrases.count(len(self.shown), noun)} are fitted."]
        for ageing, words in (
            (("wear_out", "assumed"), "Wear-out shows, or is assumed, in {}."),
            (
                ("early_failures", "not_shown"),
                "No wear-out shows in {}, so on this evidence scheduled renewal will not pay there.",
            ),
            (("unknown",), "It is left open in {}."),
        ):
            if some := [group for group in self.fitted if group.ageing in ageing]:
                told.append(
                    words.format("any" if len(some) == len(self.fitted) and "No" in words else names(some))
                )
        if misfits := [group for group in self.fitted if group.misfit]:
            told.append(f"The fit fails its test in {names(misfits)}, so base no interval on it there.")
        return [" ".join(told)]

    def _about(self, group: GroupFit) -> list[str]:
        best = group.fits[0]
        subject = f"The {'nearest' if group.misfit else 'best'} distribution" if group.fits[1:] else "The fit"
        first = f"{subject} for {best.basis()} is {best.described(self.unit)}."
        close = [other.law for other in group.fits[1:] if other.aicc - best.aicc < 2]
        first += f" About as good: {', '.join(close)}." if close and not group.misfit else ""
        if group.needs_power_law:
            first = f"The power-law process has {group.best.described(self.unit).removeprefix('weibull, ')}."
        first += " It fails its test of fit, so base no interval on it." * group.misfit
        return [group.about(first), *filter(None, [group.pattern(), group.verdict()])]

    def next_steps(self) -> list[str]:
        steps, sound = [], [group for group in self.fitted if not group.misfit]
        by_mode = any(group.sample.mode for group in self.shown)
        if len(sound) < len(self.fitted):
            steps.append(
                "Where a fit fails its test, go by the survival curve of the lives themselves, and fit "
                "unlike assets and failure modes apart."
            )
        if self.of_case and sound:
            steps.append(
                f"{Study('plan'):Run} on this case. It fits the weibull distribution, unless the history or "
                "an asset names another as law."
            )
        elif any(group.ageing in ("wear_out", "assumed") for group in sound):
            taker = "each of a case's modes" if by_mode else "an asset"
            use = f"give {taker} the law, shape and scale, or give a case this data as its history"
            edit = Edit("life", f"{use}, and {Study('plan'):run}")
            unit = " Name the unit of time there, or hours are assumed." * (hours_in(self.unit) != 1)
            if meter_of(self.unit):
                unit = f" Name the unit there, and give each asset its use_per_year in {self.unit}."
            steps.append(f"To find the best interval, {edit}.{unit}")
        if any(group.best.law == "weibull3" for group in sound):
            steps.append(
                "A plan takes no failure-free age, so give it the next best distribution after weibull3."
            )
        if any(group.ageing in ("early_failures", "not_shown") and not group.undecided for group in sound):
            apart = " One failure mode may still wear out, so fit each apart with a column mode."
            steps.append("Where no wear-out shows, run to failure or inspect." + apart * (not by_mode))
        if any(group.undecided for group in sound):
            steps.append("To learn whether there is wear-out, add more lives, or pool like assets.")
        if any(group.bound for group in self.shown):
            steps.append(
                "Where nothing has failed, plan with the shape and the least scale. That errs towards too "
                "much PM, so fit again as the hours add up."
            )
        return steps

    def summary(self) -> str:
        return " ".join(self.sentences() + self.next_steps())

    @property
    def fits(self) -> list[FitEntry]:
        return [fit.entry for group in self.group_fits for fit in group.fits]

    @property
    def time_unit(self) -> str | None:
        return self.unit or None

    @cached_property
    def groups(self) -> list[GroupEntry]:
        return [group.entry(self.ages, self.ahead) for group in self.group_fits]

    @property
    def combined(self) -> list[CombinedEntry]:
        return [curve.entry for curve in self.curves]

    @cached_property
    def log(self) -> LogEntry | None:
        return self.work_log.entry() if self.work_log else None

    def _records(self) -> list[Json]:
        return [row for group in self.group_fits for fit in group.fits for row in fit._records()]
