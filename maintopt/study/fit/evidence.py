"""Gives a case the failure distributions that its history shows, and says how sure its intervals are.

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
from maintopt.errors import Problem, some_of

if TYPE_CHECKING:
    from maintopt.case.register.file import Case
    from maintopt.strategy.optimise import Optimise
    from maintopt.study.fit.entries import AssignedFit, LogEntry
    from maintopt.study.fit.groups import GroupFit
    from maintopt.study.fit.log.work_log import WorkLog
    from maintopt.study.fit.ranges import IntervalRange
    from maintopt.study.rows import StrategyRow

_UNUSED = (
    "The history is not used, because no asset lacks a failure distribution. "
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
    """The fits that a case took from its history. Each group holds the one fit that was assigned."""

    assigned: Mapping[GroupFit, Sequence[str]]  # asset ids
    log: WorkLog | None
    optimise: str = ""
    ranges: Sequence[IntervalRange] = ()

    def sentences(self) -> list[str]:
        assets = sum(map(len, self.assigned.values()))
        failures = sum({group.name: group.sample.lives.failures for group in self.assigned}.values())
        told = (
            f"The history gives the failure distribution of {phrases.count(assets, 'asset')}, "
            f"from {phrases.count(failures, 'failure')} on record."
        )
        return [told, *([self.log.account.sentence()] if self.log else [])]

    def caveats(self) -> list[str]:
        """What must stand beside a result's own answer."""
        ids = [each for group, own in self.assigned.items() if group.fits[0].rejected for each in own]
        told = (
            f"Do not act yet on the intervals and figures of {some_of(dict.fromkeys(ids))}: they hold only "
            "for a failure distribution that fails its test of fit. The warnings say what the lives "
            "themselves show."
        )
        return [told] if ids else []

    @cached_property
    def entry(self) -> HistoryEntry:
        from maintopt.study.fit.entries import AssignedFit

        fits = [
            AssignedFit(**vars(group.fits[0].entry), assets=ids, ageing=group.ageing, verdict=group.verdict())
            for group, ids in self.assigned.items()
        ]
        return HistoryEntry(fits, self.log.entry() if self.log else None, self.ranges)


def with_fitted_lives(case: Case) -> tuple[Case, Evidence | None]:
    """Assets with no distribution, options or model take their type's fit or, with no type, their own."""
    if case.file.history is None:
        return case, None
    from maintopt.case.history.retired import without_retired

    section, register, case = as_section(case.file.history), case, without_retired(case)
    own_model = case.applicability.has_own_model
    wanting = [a for a in case.file.assets if not (has_life(a) or own_model(a) or a.id in case.options)]
    if not wanting:
        unused = [Problem(_UNUSED, case.file.place("history"))] if section.lives or section.orders else []
        return replace(case, warnings=(*case.warnings, *unused)), None
    from maintopt.study.fit.assigning import fit_assets

    case, assigned, log = fit_assets(case, section, wanting, register)
    return case, Evidence(assigned, log)


def with_interval_ranges(
    evidence: Evidence | None, rows: Sequence[StrategyRow], optimise: Optimise
) -> Evidence | None:
    """Adds the range of the best interval for each row of a fitted asset whose policy leaves it free."""
    if evidence is None:
        return None
    from maintopt.study.fit.ranges import interval_ranges

    # A range within a distribution that fails its test would be a false comfort.
    sound = {group: ids for group, ids in evidence.assigned.items() if not group.fits[0].rejected}
    fits = {each: group.fits[0].fit for group, ids in sound.items() for each in ids}
    return replace(evidence, optimise=optimise, ranges=interval_ranges(rows, fits, optimise))
