"""Gives a case's assets the life laws that its history shows, and says how sure their intervals are.

The fitting code is imported only for a case that needs it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.case.history.schema import as_section
from maintopt.case.register.arrays import has_life
from maintopt.errors import Problem

if TYPE_CHECKING:
    from maintopt.case.register.file import Case
    from maintopt.strategy.optimise import Optimise
    from maintopt.study.fit.entries import AssignedFit, LogEntry
    from maintopt.study.fit.groups import GroupFit
    from maintopt.study.fit.ranges import IntervalRange
    from maintopt.study.fit.work_log import WorkLog
    from maintopt.study.rows import StrategyRow

_UNUSED = (
    "The history is not used, because no asset lacks a life law. "
    "To fit one, leave the asset's scale and mean_life empty."
)


@dataclass(frozen=True)
class HistoryEntry:
    """What a case's history gave."""

    fits: Sequence[AssignedFit]
    log: LogEntry | None
    interval_ranges: Sequence[IntervalRange]


@dataclass(frozen=True, eq=False)
class Evidence:
    """The fits that stand in a case for life laws. Each group holds the one fit that its assets took."""

    takers: Mapping[GroupFit, Sequence[str]]  # asset ids
    log: WorkLog | None
    optimise: str = ""
    ranges: Sequence[IntervalRange] = ()

    def sentences(self) -> list[str]:
        assets = sum(map(len, self.takers.values()))
        failures = sum({group.name: group.sample.lives.failures for group in self.takers}.values())
        told = (
            f"The history gives the life law of {phrases.count(assets, 'asset')}, "
            f"from {phrases.count(failures, 'failure')} on record."
        )
        return [told, *([self.log.account.sentence()] if self.log else [])]

    @cached_property
    def entry(self) -> HistoryEntry:
        from maintopt.study.fit.entries import AssignedFit

        fits = [
            AssignedFit(**vars(group.fits[0].entry), assets=ids, ageing=group.ageing, verdict=group.verdict())
            for group, ids in self.takers.items()
        ]
        return HistoryEntry(fits, self.log.entry() if self.log else None, self.ranges)


def with_fitted_lives(case: Case) -> tuple[Case, Evidence | None]:
    """Assets with no life law, options or model take their type's fit or, with no type, their own."""
    if case.file.history is None:
        return case, None
    own_model = case.applicability.has_own_model
    wanting = [a for a in case.file.assets if not (has_life(a) or own_model(a) or a.id in case.options)]
    if not wanting:
        return replace(case, warnings=(*case.warnings, Problem(_UNUSED, case.file.place("history")))), None
    from maintopt.study.fit.assigning import fit_assets

    case, takers, log = fit_assets(case, as_section(case.file.history), wanting)
    return case, Evidence(takers, log)


def with_interval_ranges(
    evidence: Evidence | None, rows: Sequence[StrategyRow], optimise: Optimise
) -> Evidence | None:
    """Adds the range of the best interval for each row of a fitted asset whose policy leaves it free."""
    if evidence is None:
        return None
    from maintopt.study.fit.ranges import interval_ranges

    fits = {each: group.fits[0].fit for group, ids in evidence.takers.items() for each in ids}
    return replace(evidence, optimise=optimise, ranges=interval_ranges(rows, fits, optimise))
