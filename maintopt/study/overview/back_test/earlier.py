"""The earlier part of a log, read and fitted as if the export had ended at the cut."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from maintopt import progress
from maintopt.case.history.schema import HistorySection, Order
from maintopt.case.register.applicability import Applicability
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Mode
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems
from maintopt.study.fit.account import Account, hours, moment
from maintopt.study.fit.assigning import law_for
from maintopt.study.fit.log.reader import read_orders
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.modes.filling import Filling
from maintopt.study.fit.modes.fitting import Fitted
from maintopt.study.fit.modes.spells import Watched
from maintopt.study.fit.samples import folded_name
from maintopt.study.fit.sources import register_of
from maintopt.study.overview.plant import Plant
from maintopt.tabular.read.loading import Loaded
from maintopt.units import HOURS_PER_YEAR

ANY_FAILURE = "any failure"  # the one mode of an asset that is fitted as a whole
_MOST_APART = 20  # assets with no type that each get a fit of their own
_MOST_FITS = 150
_POOLED = "all assets"


@dataclass(frozen=True)
class Earlier:
    """Each class's assets, whose modes and routines are filled in from the earlier part alone."""

    classes: Mapping[str, Sequence[Watched]]
    by_mode: bool


def fitted_before(cut: float, log: WorkLog, plant: Plant) -> Earlier:
    """For the assets of `log`. Nothing that begins at or after `cut` bears on the result."""
    ids = {each.id for each in log.assets}
    rows = tuple(row for row in plant.section.orders if row.asset in ids and _start(row) < cut)
    listed = tuple(row for row in plant.section.in_service if row.asset in ids)
    section = plant.section.model_copy(
        update={"orders": rows, "since": moment(log.since), "until": moment(cut), "in_service": listed}
    )
    if isinstance(plant.file, CaseFile) and plant.pm_lists:
        assets = tuple(each for each in plant.file.assets if each.id in ids)
        file, by_mode = plant.file.model_copy(update={"assets": assets}), True
    else:
        file, by_mode = _implied(cut, log, plant)
    if not by_mode:
        rows = tuple(row.model_copy(update={"mode": ()}) if row.mode else row for row in rows)
        section = section.model_copy(update={"orders": rows, "also_renews": {}})
    earlier = read_orders(section, register_of(file), Account(lenient=True, needs_failures=False))
    return Earlier(_filled(file, section, earlier, listed=bool(plant.pm_lists)), by_mode)


def _start(row: Order) -> float:
    if row.start:
        return hours(row.start)
    return hours(row.end) - (row.duration or 0) if row.end else float("inf")


def _implied(cut: float, log: WorkLog, plant: Plant) -> tuple[CaseFile, bool]:
    """The register and modes of a log that has no PM list, and whether those are the log's own modes.

    A repair renews what failed, unless the history says which work renews and leaves repairs out.
    """
    section, assets = plant.section, log.assets
    apart = sum(each.group == each.id for each in assets) <= _MOST_APART or bool(plant.register)
    groups = {each.id: each.group if apart or each.group != each.id else _POOLED for each in assets}
    failures = [job for each in assets for job in each.jobs if job.failure and job.span.start < cut]
    modes: dict[str, dict[str, str]] = defaultdict(dict)
    for job in failures:
        for name in job.row.mode:
            modes[groups[job.row.asset]].setdefault(folded_name(name), name)
    named = Counter(bool(job.row.mode) for job in failures)
    by_mode = (
        not plant.register and named[True] > named[False] and sum(map(len, modes.values())) <= _MOST_FITS
    )
    told = bool(section.renewals or section.as_new or any(each.as_new for each in section.in_service))
    renewal = float(not told or 2 * sum(job.renews for job in failures) > len(failures))
    register = (
        Asset.model_construct(
            id=name,
            type=group,
            hours_per_year=plant.register[name].hours_per_year if name in plant.register else HOURS_PER_YEAR,
        )
        for name, group in groups.items()
    )
    rows = (
        Mode.model_construct(name=name, applies_to=group, repair_renewal=renewal)
        for group in dict.fromkeys(groups.values())
        for name in (sorted(modes[group].values()) if by_mode and modes[group] else [ANY_FAILURE])
    )
    return CaseFile.model_construct(format=1, assets=tuple(register), modes=tuple(rows)), by_mode


def _filled(
    file: CaseFile, section: HistorySection, log: WorkLog, *, listed: bool
) -> dict[str, list[Watched]]:
    """By the estimator that a plan's modes take their figures from."""
    case = Case(Loaded(file), (), (), Applicability(file, Problems()), {}, {}, ())
    filling, assets = Filling(case, case, section, log), {each.id: each for each in file.assets}
    for done, (group, alike) in enumerate(filling.watched.items()):
        progress.advance("Back-testing", done / len(filling.watched))
        fits: dict[tuple[object, ...], Fitted] = {}
        for each in alike:
            for mode in (mode for mode in each.pm_list.modes if not mode.has_law):
                law = law_for(mode, section)
                key = mode.name, mode.pf_interval, mode.is_hidden, mode.repair_renewal, law
                if key not in fits:
                    # Under minimal repair only the history's own rules tell the ages.
                    lives = None if listed or mode.repair_renewal else log.sample_of(group, mode.name).lives
                    fits[key] = filling.fit(assets[each.log.id], mode, *law, lives)
                filling.fitted[each.log.id, mode.name] = fits[key]
    pm_lists = Applicability(file.model_copy(update=filling.tables()), Problems()).pm_lists
    return {
        group: [replace(each, pm_list=pm_lists[each.log.id]) for each in alike]
        for group, alike in filling.watched.items()
    }
