"""Each asset's dates of service, from a table that may repeat them or hold placeholders."""

from __future__ import annotations

import datetime as dt

from maintopt.case.history.placeholders import is_placeholder, may_be_placeholder
from maintopt.case.history.schema import HistorySection, InService
from maintopt.errors import Place, Problems, some_of


def by_asset(section: HistorySection, problems: Problems) -> dict[str, InService]:
    """Rows of one asset may repeat or complete each other, as when the log itself holds these columns."""
    listed: dict[str, InService] = {}
    unreal: dict[dt.date, Place] = {}
    for row in section.in_service:
        days = {"as_new": row.as_new, "since": row.since, "retired": row.retired}
        # An old asset may really date from 1970, but none that a log holds was retired then.
        blank = {
            key: day
            for key, day in days.items()
            if day and (may_be_placeholder if key == "retired" else is_placeholder)(day)
        }
        for key, day in blank.items():
            unreal.setdefault(day, row.place(key))
        row = row.model_copy(update=dict.fromkeys(blank)) if blank else row
        if (first := listed.setdefault(row.asset, row)) is not row:
            listed[row.asset] = _completed(first, row, problems)
    for row in listed.values():
        if row.retired and row.retired < (row.as_new or section.as_new or row.retired):
            problems.error("The asset is retired before it is new. Correct one date.", row.place("retired"))
    if unreal:
        problems.warn(
            f"The date {some_of(map(str, unreal))} is a placeholder, and is read as no date. If it is known, "
            "give the real one.",
            next(iter(unreal.values())),
        )
    if epoch := [row for row in listed.values() if row.as_new == dt.date(1970, 1, 1)]:
        problems.warn(
            f"{some_of(row.asset for row in epoch)} counts as new on 1970-01-01, which many systems write "
            "for no date. If so here, read it as empty with empty: [1970-01-01] in the source.",
            epoch[0].place("as_new"),
        )
    return listed


def _completed(first: InService, row: InService, problems: Problems) -> InService:
    known, added = vars(first), {}
    for key, value in vars(row).items():
        if known[key] is None and value is not None:
            added[key] = value
        elif value not in (None, known[key]):
            problems.error(
                f'"{row.asset}" is listed twice, with {key} "{known[key]}" and "{value}". Keep one.',
                row.place(key),
            )
    return first.model_copy(update=added) if added else first
