"""The samples that a file's `history` holds, whether as lives or as work orders."""

from __future__ import annotations

from maintopt.case.history.file import HistoryFile
from maintopt.case.history.schema import HistorySection
from maintopt.case.register.applicability import Applicability
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems
from maintopt.study.fit.log.orders import Registered
from maintopt.study.fit.log.reader import read_log
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.samples import Sample, folded_name, samples_of
from maintopt.tabular.read.loading import Loaded

_FOR_ORDERS = (
    "failures",
    "follow_ups",
    "preventive",
    "labour_rate",
    "renewals",
    "also_renews",
    "standby",
    "since",
    "until",
    "as_new",
    "in_service",
    "merge_within",
    "hours_per_year",
)


def group_name(asset: Asset) -> str:
    return asset.type or asset.id


def register_of(file: CaseFile) -> dict[str, Registered]:
    pm_lists = Applicability(file, Problems()).pm_lists
    rules = {
        own: (
            {folded_name(mode.name): mode.repair_renewal == 1 for mode in own.modes},
            {
                folded_name(each.name): frozenset(
                    map(folded_name, each.modes if each.action == "renew" else ())
                )
                for each in own.routines
            },
            frozenset(
                folded_name(name) for each in own.routines if each.action == "inspect" for name in each.modes
            ),
        )
        for own in set(pm_lists.values())
    }
    return {
        asset.id: Registered(
            group_name(asset),
            asset.hours_per_year,
            asset,
            *(rules[pm_lists[asset.id]] if asset.id in pm_lists else ({}, {}, frozenset())),
        )
        for asset in file.assets
    }


def gather(
    section: HistorySection, loaded: Loaded[HistoryFile | CaseFile], problems: Problems
) -> tuple[list[Sample], WorkLog | None]:
    """Where the file is a case, its register decides the groups. Warnings go to `problems`."""
    assets = loaded.value.assets if isinstance(loaded.value, CaseFile) else ()
    if section.orders or ("orders" in section.model_fields_set and not section.lives):
        register = register_of(loaded.value) if isinstance(loaded.value, CaseFile) else {}
        log = read_log(section, loaded, register)
        problems.warnings += log.account.warnings()
        return log.samples(), log
    for key in _FOR_ORDERS:
        if vars(section)[key]:
            problems.warn(f"{key} is for work orders, and has no effect on lives.", section.place(key))
    unread = [column for key in ("history", "history.lives") for column in loaded.unread_columns.get(key, ())]
    groups = {asset.id: group_name(asset) for asset in assets} if assets else None
    return samples_of(section.lives, unread, problems, recurrent=section.recurrent, group_of=groups), None
