"""Assigning fits: a case's assets and failure modes that have no distribution take one from its history."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from maintopt import phrases, progress
from maintopt.case.history.schema import HistorySection
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Mode
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, Place, Problem, Problems, some_of, suggest
from maintopt.study.fit.doubts import doubts, doubts_of_mode
from maintopt.study.fit.groups import GroupFit, fit_group, once_a_kind
from maintopt.study.fit.life_fit import LifeFit, check_choice
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.modes.figures import LoggedFigure
from maintopt.study.fit.modes.filling import Filling
from maintopt.study.fit.modes.fitting import FittedMode
from maintopt.study.fit.samples import NO_MODE, OTHER_MODE, Sample, folded_name, without_failures
from maintopt.study.fit.sources import gather, group_name
from maintopt.study.fit.usage import hours_each, in_hours

_WORTH_A_MODE = 3  # failures


class Need(NamedTuple):
    """An asset, or one of its modes, that is to take a fit."""

    asset: Asset
    mode: Mode | None

    @property
    def row(self) -> Asset | Mode:
        return self.mode or self.asset


class Filled(NamedTuple):
    case: Case
    assigned: dict[GroupFit, list[str]]  # the ids of the assets
    log: WorkLog | None
    modes: list[FittedMode]
    figures: list[LoggedFigure]


def fit_assets(
    case: Case, section: HistorySection, wanting: Sequence[tuple[Asset, Mode | None]], register: Case
) -> Filled:
    """The case with distributions for `wanting`, and the times and costs that its modes and routines lack.

    `register` is the case with its retired assets too.
    """
    problems, needs = Problems(), [Need(*each) for each in wanting]
    check_choice(section.law, section.shape, section.place("law"), section.place("shape"))
    samples, log = gather(section, register.loaded, problems)
    found = _Samples(_by_group(samples, needs, register, problems), log, case, problems)
    filling = Filling(case, register, section, log)

    choices: dict[tuple[Hashable, str, float | None, float], list[Need]] = {}
    for need in needs:
        name, mode = group_name(need.asset), need.mode
        whose = name, mode and (mode.name, mode.pf_interval, mode.is_hidden, mode.repair_renewal)
        if hours := hours_each(found.by_group.get(name, [None])[0], need.asset, problems):
            choices.setdefault((whose, *law_for(need.row, section), hours), []).append(need)
    assigned: dict[GroupFit, list[Need]] = {}
    for done, ((_, law, shape, hours), alike) in enumerate(choices.items()):
        progress.advance("Fitting failure distributions", done / len(choices))
        (asset, mode), sample = alike[0], found.sample_for(alike)
        sample = sample and in_hours(sample, hours)
        if mode and (sample or log):
            fitted = filling.fit(asset, mode, law, shape, sample.lives if sample and not log else None)
            # The plan goes by the posterior. The plain fit tests the distribution, where lives are plain.
            if sample and not fitted.inspected and not (group := fit_group(sample, law, shape, "h")).refused:
                assigned[group] = alike
                fitted = fitted.without_drops() if group.fits[0].rejected else fitted
            problems.warnings += doubts_of_mode(fitted, asset, mode, case, sample)
            filling.fitted |= {(need.asset.id, mode.name): fitted for need in alike}
        elif sample and (group := fit_group(sample, law, shape, "h")).refused:
            message = f"{group.refused.message} Or else give {_ids(alike)} a life law in the register."
            problems.error(message, group.refused.place if str(group.refused.place) else asset.place())
        elif sample:
            assigned[group] = alike
    problems.raise_errors()
    found.warn_of_other_modes(needs)
    own = once_a_kind(
        (group, each) for group in assigned for each in doubts(group, *assigned[group][0], case)
    )
    fits = [(need, group.fits[0]) for group, alike in assigned.items() for need in alike if not need.mode]
    tables = filling.tables()
    try:
        filled = case.changed(
            [*problems.warnings, *own, *filling.warnings()], assets=_assets(case, fits), **tables
        )
    except InputError as error:  # the case was sound, so a fit is beyond what a register may hold
        raise InputError(_beyond(problem, fits) for problem in error.problems) from None
    ids = {group: [need.asset.id for need in alike] for group, alike in assigned.items()}
    return Filled(
        filled, ids, log, [each.entry for each in dict.fromkeys(filling.fitted.values())], filling.listed()
    )


def _ids(needs: Sequence[Need]) -> str:
    return some_of(need.asset.id for need in needs)


def _assets(case: Case, fits: Sequence[tuple[Need, LifeFit]]) -> tuple[Asset, ...]:
    laws = {need.asset.id: {"law": fit.law, **fit.parameters} for need, fit in fits}
    return tuple(
        each.model_copy(update=laws[each.id]) if each.id in laws else each for each in case.file.assets
    )


def _beyond(problem: Problem, fits: Sequence[tuple[Need, LifeFit]]) -> Problem:
    for need, fit in fits:
        if problem.place in (need.row.place("shape"), need.row.place("scale")):
            name = " / ".join(filter(None, (group_name(need.asset), fit.mode)))
            return Problem(
                f'The fit for "{name}" is too extreme to plan with: {fit.described("h")}. Fix the shape from '
                "experience, or add more lives.",
                problem.place,
            )
    return problem


def law_for(row: Asset | Mode, section: HistorySection) -> tuple[str, float | None]:
    """The distribution to fit and its fixed shape. A row's own come before the history's."""
    if row.law is None and row.shape is None:
        return section.law or "weibull", section.shape
    law = row.law or "weibull"
    return law, row.shape or (section.shape if law == (section.law or "weibull") else None)


def _by_group(
    samples: list[Sample], needs: Sequence[Need], case: Case, problems: Problems
) -> dict[str, list[Sample]]:
    """Each group's own sample first, and then its modes'."""
    wanted = sorted({group_name(need.asset) for need in needs})
    if samples and samples[0].name is None:
        if len(wanted) > 1:
            problems.error(
                f"The lives do not say whose they are, and {some_of(wanted)} each need a fit. "
                "Add a column type or asset.",
                case.file.place("history"),
            )
            problems.raise_errors()
        return {wanted[0]: [replace(sample, name=wanted[0]) for sample in samples]}
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(str(sample.name), []).append(sample)
    known = {group_name(asset) for asset in case.file.assets}
    if names := [name for name in groups if name not in known]:
        first = groups[names[0]][0]
        problems.warn(
            f"The history of {some_of(names)} is not used, because no asset has that id or type. "
            f"{suggest(names[0], known | {asset.id for asset in case.file.assets})}",
            first.place(0) if first.rows else case.file.place("history"),
        )
    return groups


@dataclass
class _Samples:
    by_group: Mapping[str, Sequence[Sample]]
    log: WorkLog | None
    case: Case
    problems: Problems

    def sample_for(self, alike: Sequence[Need]) -> Sample | None:
        """None, with an error, where the history does not speak of them."""
        (asset, mode), name = alike[0], group_name(alike[0].asset)
        if name not in self.by_group:
            if mode and self.log:  # the plan keeps its routines, and says so
                return None
            self.problems.error(
                f'The history has nothing for "{name}", so there is no failure distribution for '
                f"{_ids(alike)}. Give a mean_life, or the type of like assets that have a history. "
                f"{suggest(name, self.by_group)}",
                asset.place("type" if asset.type else "id"),
            )
            return None
        whole, *apart = self.by_group[name]
        if mode is None:
            return whole
        named = {folded_name(str(sample.mode)): sample for sample in apart}
        if own := named.get(folded_name(mode.name)):
            return replace(own, mode=mode.name)
        if not apart and len(self.case.applicability.pm_lists[asset.id].modes) == 1:
            return replace(whole, mode=mode.name)
        unknown = [str(sample.mode) for sample in self._unknown(name, [asset])]
        if (unknown or (not apart and whole.lives.failures)) and not self.names_modes:
            remedy = "Say what failed in a column mode, or give this mode a mean_life."
            if unknown:
                remedy = (
                    f"It has failures of {some_of(unknown)}. If one of these is meant, use its name or map "
                    "it with values in the source. Else give this mode a mean_life."
                )
            self.problems.error(
                f'The history of "{name}" names no "{mode.name}". {remedy}', mode.place("name")
            )
            return None
        return self.log.sample_of(name, mode.name) if self.log else without_failures(whole, mode.name)

    @cached_property
    def names_modes(self) -> bool:
        """Whether some work order's failure is of a mode of the case, so that the two speak alike."""
        modes = {folded_name(mode.name) for mode in self.case.file.modes}
        stops = (stop for asset in (self.log.assets if self.log else ()) for stop in asset.stops)
        return any(modes & (stop.failed_modes | stop.caught_modes) for stop in stops)

    def _unknown(self, name: str, assets: Sequence[Asset]) -> list[Sample]:
        """The group's modes that have failed, and that these assets do not have."""
        pm_lists = {self.case.applicability.pm_lists[asset.id] for asset in assets}
        known = {folded_name(mode.name) for pm_list in pm_lists for mode in pm_list.modes}
        own = self.by_group[name][1:]
        return [each for each in own if each.failures and folded_name(str(each.mode)) not in known]

    def warn_of_other_modes(self, needs: Sequence[Need]) -> None:
        assets: dict[str, list[Asset]] = {}
        for need in needs:
            if need.mode:
                assets.setdefault(group_name(need.asset), []).append(need.asset)
        pm_lists, left, moved = self.case.applicability.pm_lists, list[Sample](), list[Sample]()
        for name in (name for name in assets if name in self.by_group):
            own = self._unknown(name, assets[name])
            own = [sample for sample in own if not (self.log and sample.mode == NO_MODE)]
            modes = ({folded_name(mode.name) for mode in pm_lists[each.id].modes} for each in assets[name])
            if self.log and all(OTHER_MODE in each for each in modes):
                moved += [sample for sample in own if sample.failures >= _WORTH_A_MODE]
            else:
                left += own
        for samples, fate in ((left, "leaves out"), (moved, f'counts under "{OTHER_MODE}"')):
            if samples:
                failures = phrases.count(sum(each.failures for each in samples), "failure")
                self.problems.warn(
                    f"The plan {fate} {failures} of {some_of(each.label for each in samples)}, since the "
                    "case has no such mode. Add it under modes.",
                    Place(self.case.file.place().file, key="modes"),
                )
