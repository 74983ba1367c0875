"""An asset's place in its cycle, from the tasks that the log shows done."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from maintopt.case.register.schema import Asset
from maintopt.schedule.horizon import DAY
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.records import Completion

_REPEAT = 0.15  # of the interval, and a week at most: work orders for one task so close together are one job
_RECENT = 3  # cycles; older work tells no more of the place


def place_of(series: Series, following: int, task: str) -> int | None:
    """The place that a done task fills, where `following` is next. None if it was an extra one.

    It passes over smaller tasks, but never over a larger: an inspection does not stand in for a repair.
    """
    size = {each.name: (vars(each).get("renewal", 0), each.duration or 0) for each in series.cycle}
    for place in (n % len(series.cycle) for n in range(following, following + len(series.cycle))):
        name = series.cycle[place].name
        if name == task:
            return place
        if size[name] > size[task] and series.cycle[series.rhythm.overhaul].name != task:
            return None
    return None


def _walk(series: Series, done: int, tasks: Sequence[str]) -> tuple[int, int]:
    """The place of the last of these tasks after place `done`, and how many were extra or passed over."""
    misfits = 0
    for task in tasks:
        place = place_of(series, done + 1, task)
        misfits += 1 if place is None else (place - done - 1) % len(series.cycle)
        done = done if place is None else place
    return done, misfits


def _once(series: Series, logged: Sequence[Completion]) -> list[Completion]:
    within, kept = min(_REPEAT * series.rhythm.step / DAY, 7), list[Completion]()
    for each in logged:
        if kept and kept[-1].task == each.task and (each.began - kept[-1].day).days < within:
            kept.pop()
        kept.append(each)
    return kept


def as_logged(series: Series, logged: Sequence[Completion], tracked: set[str]) -> tuple[Asset, bool]:
    """The asset with the last dates that the log gives, and whether its place is only the likeliest.

    `tracked` are the tasks that the log records at all. The others are taken as done when due.
    """
    asset, cycle, overhaul = series.asset, series.cycle, series.rhythm.overhaul
    typed = max(filter(None, (asset.last_overhaul, asset.last_task_date)), default=date.min)
    logged = _once(series, logged)
    if not logged:
        return asset, False
    ends = cycle[overhaul].name if [task.name for task in cycle].count(cycle[overhaul].name) == 1 else ""
    restart = max((n for n, each in enumerate(logged) if each.task in ("", ends)), default=-1)
    anew = max(filter(None, (asset.last_overhaul, restart >= 0 and logged[restart].day)), default=None)
    last = logged[-1].day
    if last < typed or (last == typed and asset.last_task_place):
        if asset.last_task_place or asset.last_overhaul == typed or anew:
            return asset.model_copy(update={"last_overhaul": anew}), False
        last = typed  # the register knows of one task more than the log
    since = [each for each in logged[restart + 1 :] if each.day > (asset.last_overhaul or date.min)]
    firsts: Sequence[int] = [overhaul]
    if asset.last_task_place and asset.last_task_place <= len(cycle) and typed > (anew or date.min):
        firsts, since = [asset.last_task_place - 1], [each for each in since if each.day > typed]
    elif anew is None:
        firsts, since = [overhaul, *range(len(cycle))], since[-_RECENT * len(cycle) :]
    elif not since and cycle[(overhaul + 1) % len(cycle)].name not in tracked:
        dates = {"last_overhaul": anew, "last_task_date": None, "last_task_place": None}
        return asset.model_copy(update=dates), False
    walks = [_walk(series, first, [each.task for each in since]) for first in firsts]
    fewest = min(misfits for _, misfits in walks)
    places = [(place + (last > logged[-1].day)) % len(cycle) for place, misfits in walks if misfits == fewest]
    update = {"last_overhaul": None, "last_task_date": last, "last_task_place": places[0] + 1}
    return asset.model_copy(update=update), len(set(places)) > 1
