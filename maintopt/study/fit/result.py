"""The distributions fitted to a history."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Edit, Study
from maintopt.errors import some_of
from maintopt.study.fit.entries import FitEntry, GroupEntry, LogEntry
from maintopt.study.fit.groups import GroupFit
from maintopt.study.fit.work_log import WorkLog
from maintopt.study.keyed import Json
from maintopt.study.result import Result
from maintopt.units import hours_in

_TOLD_IN_FULL = 3  # with more groups than this, the summary only counts them


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HistoryFit(Result):
    """Failure distributions by group. `fits` holds every law that was fitted, each group's best first."""

    KEYS = "fits time_unit groups log"

    name: str
    unit: str  # of all times; empty where the table does not say
    group_fits: Sequence[GroupFit]
    work_log: WorkLog | None = None
    ages: Sequence[float] = ()
    ahead: float | None = None
    of_case: bool = False

    @property
    def fitted(self) -> list[GroupFit]:
        return [group for group in self.group_fits if group.fits]

    @property
    def many(self) -> bool:
        return len(self.fitted) > _TOLD_IN_FULL

    def sentences(self) -> list[str]:
        told = [self.work_log.account.sentence()] if self.work_log else []
        if self.many:
            wearing = [str(group.name) for group in self.fitted if group.ageing in ("wear_out", "assumed")]
            some = f"Wear-out shows, or is assumed, in {some_of(wearing)}. " if wearing else ""
            rest = "the others" if wearing else "any"
            none = f"No wear-out shows in {rest}, so scheduled renewal will not pay there."
            fitted = f"{len(self.fitted):,} of {phrases.count(len(self.group_fits), 'group')} are fitted."
            return [f"{fitted} {some}{none * (len(wearing) < len(self.fitted))}".rstrip(), *told]
        return [sentence for group in self.fitted for sentence in self._about(group)] + told

    def _about(self, group: GroupFit) -> list[str]:
        best = group.fits[0]
        subject = "The best law" if len(group.fits) > 1 else "The fit"
        first = f"{subject} for {best.basis()} is {best.described(self.unit)}."
        close = [other.law for other in group.fits[1:] if other.aicc - best.aicc < 2]
        first += f" About as good: {', '.join(close)}." if close else ""
        if group.needs_power_law and group.power_law:
            law = group.power_law.described(self.unit).removeprefix("weibull, ")
            first = f"The power-law process has {law}."
        return [group.about(first), *filter(None, [group.pattern(), group.verdict()])]

    def next_steps(self) -> list[str]:
        steps = []
        if self.of_case:
            steps.append(
                f"{Study('plan'):Run} on this case. It fits the weibull law, unless the history or an asset "
                "names another as law."
            )
        elif any(group.ageing in ("wear_out", "assumed") for group in self.fitted):
            use = "give an asset the law, shape and scale, or give a case this data as its history"
            edit = Edit("life", f"{use}, and {Study('plan'):run}")
            steps.append(
                f"To find the best interval, {edit}."
                + " Name the unit of time there, or hours are assumed." * (hours_in(self.unit) != 1)
            )
        if any(group.fits[0].law == "weibull3" for group in self.fitted):
            steps.append("A plan takes no failure-free age, so give it the next best law after weibull3.")
        if any(group.ageing in ("early_failures", "not_shown") for group in self.fitted):
            steps.append(
                "Where no wear-out shows, run to failure or inspect. One failure mode may still wear out, "
                "so fit the costly ones apart."
            )
        if any(group.ageing == "unknown" for group in self.fitted):
            steps.append("To learn whether there is wear-out, add more lives, or pool like assets.")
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

    @cached_property
    def log(self) -> LogEntry | None:
        return self.work_log.entry() if self.work_log else None

    def _records(self) -> list[Json]:
        return [row for group in self.group_fits for fit in group.fits for row in fit._records()]
