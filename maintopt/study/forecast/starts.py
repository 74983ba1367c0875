"""Where each asset stands today, from its age and its last dates."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintopt import phrases
from maintopt.arrays import FloatArray
from maintopt.case.register.applicability import PmList
from maintopt.case.register.file import Case
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem
from maintopt.life.laws import make_law
from maintopt.strategy.forecast.excursion import Standing
from maintopt.strategy.forecast.routines import Known
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.study.logged.ages import logged_age, present
from maintopt.study.logged.work import Logged
from maintopt.study.rows import StrategyRow

_OLDEST = 120  # years
_OUTLIVED = 7.0  # a cumulative hazard that one part in a thousand outlives


@dataclass(frozen=True)
class Today:
    day: dt.date
    logged: Logged | None = None

    def _mode_age(self, asset: Asset, mode: Mode) -> float | None:
        return logged_age(self.logged, asset, mode.name) if self.logged else None

    def _last_done(self, asset: Asset, routine: Routine) -> dt.date | None:
        done = self.logged.times_done(asset.id, routine.name)[-1:] if self.logged else ()
        return max(filter(None, (routine.last_done, *(each.day for each in done))), default=None)

    def _last_task(self, row: StrategyRow) -> tuple[dt.date | None, int]:
        """Its day, and its place from 1, or 0 where that is not known. The log counts where it is later."""
        asset, names = row.asset, [task.name for task in row.cycle]
        logged = (
            [each for each in self.logged.by_asset.get(asset.id, ()) if each.task in names]
            if self.logged
            else []
        )
        if logged and logged[-1].day > (asset.last_task_date or dt.date.min):
            task = logged[-1].task
            return logged[-1].day, (names.index(task) + 1) * (names.count(task) == 1)
        return asset.last_task_date, (asset.last_task_place or 0) * (
            (asset.last_task_place or 0) <= len(names)
        )

    def since(self, asset: Asset, day: dt.date | None) -> float | None:
        """Running hours since noon of that day. An anniversary is a whole year, in leap years too."""
        if day is None:
            return None
        return max(_in_years(self.day) - _in_years(day) - 0.5 / 365, 0.0) * asset.hours_per_year

    def age(self, row: StrategyRow) -> float | None:
        """Since it was as new: as given, or else by the last overhaul, or a last task that renewed it."""
        asset = row.asset
        if "age" in asset.model_fields_set:
            return asset.age
        renewed = row.cycle and all(task.renewal == 1 for task in row.cycle)
        dates = [asset.last_overhaul]
        dates += [asset.last_task_date] * bool(renewed and asset.current_policy in (None, row.policy))
        return self.since(asset, max(filter(None, dates), default=None))

    def knows(self, row: StrategyRow) -> bool:
        if not isinstance(row.modelled, RoutinePlan):
            return row.strategy is not None and self.age(row) is not None
        own = row.modelled.pm_list
        return (
            self.age(row) is not None
            or any(self._last_done(row.asset, each) for each in own.routines)
            or any(self._mode_age(row.asset, mode) is not None for mode in own.modes)
        )

    def dates_ahead(self, rows: Sequence[StrategyRow]) -> list[Problem]:
        dated: list[tuple[Asset | Routine, str, dt.date | None]] = []
        for row in rows:
            dated += [(row.asset, "last_overhaul", row.asset.last_overhaul)]
            dated += [(row.asset, "last_task_date", row.asset.last_task_date)]
            dated += [(each.routine, "last_done", each.routine.last_done) for each in row.routines]
        told = "{} is after the forecast's first day, {}, and counts as that. Correct it or schedule.start."
        return [
            Problem(told.format(day, self.day), record.place(key))
            for record, key, day in dated
            if day and day > self.day
        ]

    def standing(self, rows: Sequence[StrategyRow], kernel: AgeBased, interval: FloatArray) -> Standing:
        """At the point of the cycle that the age gives, as in a simulation, unless the last task is dated."""
        age = np.array([self.age(row) for row in rows], dtype=float)
        state = kernel.start(interval, age, 1)
        clock, place = state.clock[:, 0], state.place[:, 0]
        for at, row in enumerate(rows):
            if not (self.logged or row.asset.last_task_date):
                continue
            asset, (day, done) = row.asset, self._last_task(row)
            if not (day and row.interval):
                continue
            since = self.since(asset, max(day, asset.last_overhaul or day)) or 0.0
            done *= day > (asset.last_overhaul or dt.date.min)
            overdue = clock[at] >= row.interval and (len(row.cycle) == 1 or not done)
            if kernel.restarts and (overdue or since >= age[at] - 24):
                continue  # its age says all: it is past its renewal, or has had no task since the last
            if not done:
                done = max(round((age[at] - since) / row.interval), 0)
                done = min(done, len(row.cycle) - 1) if overdue else done
            clock[at], place[at] = since, done % len(row.cycle)
        return Standing.of(age, clock, place)

    def known(self, rows: Sequence[StrategyRow]) -> Known:
        """For assets whose PM lists share a batch."""
        since, ages = zip(*map(self._of_pm_list, rows), strict=True)
        return Known(np.array(since, dtype=float), np.array(ages, dtype=float))

    def _of_pm_list(self, row: StrategyRow) -> tuple[list[float | None], list[float | None]]:
        assert isinstance(row.modelled, RoutinePlan)
        own, age = row.modelled.pm_list, self.age(row)
        since = [self.since(row.asset, self._last_done(row.asset, each)) for each in own.routines]
        for at, outcome in enumerate(row.routines):
            if since[at] is None and age is not None:
                # Had a routine that renews every mode been done, the asset would be younger.
                whole = own.modes and all(_renews(outcome.routine, mode) for mode in own.modes)
                every = outcome.current_interval or outcome.interval or math.inf
                since[at] = age if whole else age % every
        ages = [self._of_mode(row, own, mode, age, since) for mode in own.modes]
        for at, outcome in enumerate(row.routines):
            # An undated routine counts from its part's fitting, as the long run has them in step.
            if fitted := [
                each
                for mode, each in zip(own.modes, ages, strict=True)
                if each is not None
                if outcome.routine.acts_on(mode)
            ]:
                since[at] = min(fitted) % (outcome.interval or math.inf) if since[at] is None else since[at]
        for at, larger in enumerate(own.replaced_by):
            interval = row.routines[at].interval
            for other in larger if interval else ():
                if (
                    (last := since[other]) is not None
                    and interval
                    and (longer := row.routines[other].interval)
                ):
                    since[at] = interval - (max(longer - last, 0) % interval or interval * (last < longer))
        return since, ages

    def _of_mode(
        self, row: StrategyRow, own: PmList, mode: Mode, age: float | None, since: Sequence[float | None]
    ) -> float | None:
        renewed = [
            last
            for each, last in zip(own.routines, since, strict=True)
            if _renews(each, mode) or (each.last_done and each.action == "renew" and each.acts_on(mode))
        ]
        known = [each for each in (self._mode_age(row.asset, mode), *renewed) if each is not None]
        if age is not None and not known and mode.repair_renewal:
            life = make_law(mode.law_name, mode.shape, mode.scale, mean=mode.mean_life)
            if life.cumulative_hazard(age) * mode.repair_renewal > _OUTLIVED:
                return None  # it is not the first part, and nothing says when it was fitted
        return min(known if age is None else [age, *known], default=None)


def odd_ages(rows: Sequence[StrategyRow]) -> list[Problem]:
    """Ages that are likely to be in another unit, or a year of installation."""
    given = [row for row in rows if row.asset.age and (row.strategy or row.modes)]
    ages, this_year = np.array([row.asset.age for row in given]), dt.date.today().year
    if not given or sum(row.failures or 0 for row in given) > len(given):
        return []  # with lives of months, a few hours are an age like any other
    if ages.max() <= _OLDEST:
        told = (
            f"No age is above {phrases.number(ages.max())} h. If they are in years, write y after each, or "
            "name the unit in the header."
        )
    elif len(given) > 1 and ((ages % 1 == 0) & (ages >= this_year - _OLDEST) & (ages <= this_year)).all():
        told = (
            "These ages are read as hours, but look like years of installation. If so, give each as a date "
            "under last_overhaul."
        )
    else:
        return []
    return [Problem(told, given[0].asset.place("age"))]


def today_of(case: Case) -> Today:
    """The schedule's start, or the day after the log if that is later. With neither, the real day."""
    start = case.file.schedule and case.file.schedule.start
    if case.file.history is None:
        return Today(start or dt.date.today())
    logged = Logged(case)
    return Today(present(logged) or dt.date.today(), logged)


def _in_years(day: dt.date) -> float:
    return day.year + (dt.date(1, day.month, 1).toordinal() + day.day) / 365


def _renews(routine: Routine, mode: Mode) -> bool:
    return routine.action == "renew" and routine.effectiveness == 1 and routine.acts_on(mode)
