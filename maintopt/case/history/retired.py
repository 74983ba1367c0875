"""Keeps retired assets out of a plan. Their history still counts for their type."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from maintopt.case.history.in_service import by_asset
from maintopt.case.history.placeholders import may_be_placeholder
from maintopt.case.history.schema import as_section
from maintopt.case.register.file import Case
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Problem, Problems, some_of


def last_days(file: CaseFile | None) -> dict[str, dt.date]:
    """Each asset's last day in service, where the history gives one."""
    if file is None or file.history is None:
        return {}
    listed = by_asset(as_section(file.history), Problems())
    return {name: row.retired for name, row in listed.items() if row.retired}


def _now(file: CaseFile) -> dt.date:
    """The last day that the case knows to have passed. Today's date would change a result overnight."""
    section = as_section(file.history or ())
    days: list[dt.date | None] = (
        [section.until] if section.until else [row.start or row.end for row in section.orders]
    )
    if file.schedule and file.schedule.start and file.schedule.start > dt.date.min:
        days.append(file.schedule.start - dt.timedelta(days=1))
    plain = {dt.date(day.year, day.month, day.day) for day in days if day}
    return max((day for day in plain if not may_be_placeholder(day)), default=dt.date.min)


def without_retired(case: Case) -> Case:
    file, last = case.file, last_days(case.file)
    now = _now(file) if last else dt.date.min
    gone = {asset.id for asset in file.assets if asset.id in last and last[asset.id] <= now}
    if not gone:
        return case
    left = tuple(asset for asset in file.assets if asset.id not in gone)
    unused = (gone | {asset.type for asset in file.assets}) - {
        None,
        *(n for a in left for n in (a.id, a.type)),
    }
    tables = {
        name: tuple(
            row for row in rows if (vars(row).get("applies_to") or vars(row).get("asset")) not in unused
        )
        for name, rows in vars(file).items()
        if isinstance(rows, tuple) and name != "history"
    }
    names, place = some_of(sorted(gone)), as_section(file.history or ()).place("in_service")
    try:
        if left:
            told = Problem(f"Retired, and so left out of every plan and schedule: {names}.", place)
            return case.changed([told], **tables | {"assets": left})
        why = "no other asset is left"
    except InputError as error:
        why = f"the case still needs them (see {error.problems[0].place})"
    kept = Problem(
        f"Retired, but still in the plan's figures, since {why}: {names}. They get no jobs. Take them out of "
        "the case.",
        place,
    )
    return replace(
        case,
        warnings=(*case.warnings, kept),
        loaded=replace(case.loaded, warnings=(*case.loaded.warnings, kept)),
    )
