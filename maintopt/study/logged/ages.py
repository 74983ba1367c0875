"""How long each asset, or each of its failure modes, has run since the log last shows it renewed."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from maintopt import phrases
from maintopt.case.history.meters import day_number
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem, some_of
from maintopt.study.logged.work import WHOLE, Logged


def present(logged: Logged) -> dt.date | None:
    """The later of the schedule's start and the day after the log. Today would change results overnight."""
    schedule, last = logged.case.file.schedule, logged.last_day
    days = (schedule.start if schedule else None, last and min(last, dt.date(9999, 1, 1)) + dt.timedelta(1))
    return max(filter(None, days), default=None)


def logged_age(logged: Logged, asset: Asset, mode: str = WHOLE) -> float | None:
    """Running hours at `present`: by its meter, or else calendar time less stoppages, times its use."""
    renewal, now = logged.renewal(asset.id, mode), present(logged)
    if renewal is None or now is None:
        return None
    first, last = day_number(renewal.ended), day_number(now)
    if asset.last_overhaul and mode == WHOLE:
        first = max(first, day_number(asset.last_overhaul))
    if meters := logged.meters.get(asset.id):
        return max(meters[0].years_at(last) - meters[0].years_at(first), 0) * asset.hours_per_year
    still = sum(each.still for each in logged.by_asset[asset.id] if day_number(each.ended) > first)
    return max(last - first - still / 24, 0) / 365 * asset.hours_per_year


def with_logged_ages(case: Case, logged: Logged) -> Case:
    """Of the register's age and the log's, the lower counts, since it tells of the later renewal."""
    ages, differing = {}, []
    for asset in case.file.assets:
        if (age := logged_age(logged, asset)) is None:
            continue
        typed = asset.age if "age" in asset.model_fields_set else None
        ages[asset.id] = age if typed is None else min(age, typed)
        if typed is not None and abs(age - typed) > max(0.01 * typed, 24):
            differing.append((asset, f"{asset.id} ({phrases.hours(typed)}; in the log {phrases.hours(age)})"))
    if not ages:
        return case
    assets = tuple(
        each.model_copy(update={"age": ages[each.id]}) if each.id in ages else each
        for each in case.file.assets
    )
    told = [
        Problem(
            f"The register and the log differ on the age of {some_of(text for _, text in differing)}. The "
            "lower counts, as that of the later renewal. Leave age empty to go by the log.",
            differing[0][0].place("age"),
        )
        for _ in differing[:1]
    ]
    loaded = replace(case.loaded, value=case.file.model_copy(update={"assets": assets}))
    return replace(
        case, loaded=replace(loaded, warnings=(*loaded.warnings, *told)), warnings=(*case.warnings, *told)
    )
