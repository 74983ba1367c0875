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
from maintopt.case.register.routine_schema import TO_DECIDE
from maintopt.errors import Problem, some_of

if TYPE_CHECKING:
    from maintopt.case.register.file import Case
    from maintopt.case.register.routine_schema import Mode
    from maintopt.case.register.schema import Asset
    from maintopt.strategy.optimise import Optimise
    from maintopt.study.fit.entries import AssignedFit, LogEntry
    from maintopt.study.fit.groups import GroupFit
    from maintopt.study.fit.log.work_log import WorkLog
    from maintopt.study.fit.modes.figures import LoggedFigure
    from maintopt.study.fit.modes.fitting import FittedMode
    from maintopt.study.fit.ranges import IntervalRange
    from maintopt.study.rows import StrategyRow

UNUSED = (
    "The history is not used, because no asset or mode lacks a failure distribution. "
    "To fit one, leave its scale and mean_life empty."
)


@dataclass(frozen=True)
class HistoryEntry:
    """What a case's history gave."""

    fits: Sequence[AssignedFit]
    log: LogEntry | None
    interval_ranges: Sequence[IntervalRange]
    modes: Sequence[FittedMode]
    figures: Sequence[LoggedFigure]


@dataclass(frozen=True, eq=False)
class Evidence:
    """The fits that a case took from its history. Each group holds the one fit that was assigned."""

    assigned: Mapping[GroupFit, Sequence[str]]  # asset ids
    log: WorkLog | None
    modes: Sequence[FittedMode] = ()  # as the plan weighs them
    figures: Sequence[LoggedFigure] = ()
    kept: Sequence[str] = ()  # the routines that act on no mode
    optimise: str = ""
    ranges: Sequence[IntervalRange] = ()

    def sentences(self) -> list[str]:
        whole, told = {group: ids for group, ids in self.assigned.items() if not group.sample.mode}, []
        if whole:
            assets = phrases.count(len({each for ids in whole.values() for each in ids}), "asset")
            failures = sum({group.label: group.sample.lives.failures for group in whole}.values())
            told.append(
                f"The history gives the failure distribution of {assets}, from "
                f"{phrases.count(failures, 'failure')} on record."
            )
        if modes := {(each.group, each.mode): each.failures + each.caught for each in self.modes}:
            told.append(
                f"The history gives the distributions in {phrases.count(len(modes), 'failure mode')}, from "
                f"{phrases.count(sum(modes.values()), 'failure')} on record or caught in time. Their figures "
                "are means over all the distributions that it leaves possible."
            )
        return [*told, *([self.log.account.sentence()] if self.log else [])]

    def caveats(self) -> list[str]:
        """What must stand beside a result's own answer."""
        rejected = (group for group in self.assigned if group.fits[0].rejected and not group.sample.mode)
        ids = [each for group in rejected for each in self.assigned[group]]
        told = (
            f"Do not act yet on the intervals and figures of {some_of(dict.fromkeys(ids))}: they hold only "
            "for a failure distribution that fails its test of fit. The warnings say what the lives "
            "themselves show."
        )
        return ([told] if ids else []) + self._undecidable()

    def _undecidable(self) -> list[str]:
        if not self.kept:
            return []
        names = some_of(f'"{each}"' for each in self.kept)
        told = (
            f"The data cannot decide on {names}: the log does not show what "
            "that work prevents, so it stays as it is."
        )
        vague = sum(each.failures for each in self.modes if each.mode == "other")
        if 3 * vague > (failures := sum(each.failures for each in self.modes)):
            told += (
                f" Of {phrases.count(failures, 'failure')}, {vague:,} name no component, or a rare one. For "
                "replacements and inspections to be reviewed, record the component on each breakdown, and "
                "give repairs that follow an inspection a work type of their own."
            )
        return [told]

    @cached_property
    def entry(self) -> HistoryEntry:
        from maintopt.study.fit.entries import AssignedFit

        fits = [
            AssignedFit(**vars(group.fits[0].entry), assets=ids, ageing=group.ageing, verdict=group.verdict())
            for group, ids in self.assigned.items()
        ]
        return HistoryEntry(
            fits, self.log.entry() if self.log else None, self.ranges, self.modes, self.figures
        )


def with_fitted_lives(case: Case) -> tuple[Case, Evidence | None]:
    """An asset or a mode with no distribution takes its type's fit or, with no type, the asset's own."""
    if case.file.history is None:
        return case, None
    from maintopt.case.history.retired import without_retired

    section, register, case = as_section(case.file.history), case, without_retired(case)
    own_model, pm_lists = case.applicability.has_own_model, case.applicability.pm_lists
    wanting: list[tuple[Asset, Mode | None]] = []
    for asset in case.file.assets:
        if asset.id in pm_lists:
            wanting += [(asset, mode) for mode in pm_lists[asset.id].modes if not mode.has_law]
        elif not (has_life(asset) or own_model(asset) or asset.id in case.options):
            wanting.append((asset, None))
    figures = [
        *(each for mode in case.file.modes for each in (mode.repair_duration, mode.repair_cost)),
        *(each for routine in case.file.routines for each in (routine.duration, routine.cost)),
    ]
    if not wanting and None not in figures:
        unused = [Problem(UNUSED, case.file.place("history"))] if section.lives or section.orders else []
        return replace(case, warnings=(*case.warnings, *unused)), None
    from maintopt.study.fit.assigning import fit_assets

    case, assigned, log, modes, listed = fit_assets(case, section, wanting, register)
    kept = dict.fromkeys(
        each.name
        for each in case.file.routines
        if each.action == "keep" and (not each.why_kept or TO_DECIDE in each.why_kept)
    )
    return case, Evidence(assigned, log, modes, listed, list(kept) if log else ())


def with_interval_ranges(
    evidence: Evidence | None, rows: Sequence[StrategyRow], optimise: Optimise
) -> Evidence | None:
    """Adds the range of the best interval for each row of a fitted asset whose policy leaves it free."""
    if evidence is None:
        return None
    from maintopt.study.fit.ranges import interval_ranges

    # A range within a distribution that fails its test would be a false comfort.
    sound = {
        group: ids
        for group, ids in evidence.assigned.items()
        if not (group.fits[0].rejected or group.sample.mode)
    }
    fits = {each: group.fits[0].fit for group, ids in sound.items() for each in ids}
    return replace(evidence, optimise=optimise, ranges=interval_ranges(rows, fits, optimise))
