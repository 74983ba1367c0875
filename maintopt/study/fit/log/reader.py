"""Lays each asset's work orders on its running clock, with an account of every row."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.case.history.in_service import by_asset
from maintopt.case.history.schema import HistorySection, InService
from maintopt.errors import Problem, some_of
from maintopt.life.fitting.stoppages import Service, covered, merge
from maintopt.study.fit.account import Account, end_of, hours, moment, row_name
from maintopt.study.fit.log.cautions import Cautions
from maintopt.study.fit.log.orders import EVERY_MODE, Registered, jobs_of, shared
from maintopt.study.fit.log.spans import Job, window_of
from maintopt.study.fit.log.work_log import AssetLog, Stop, WorkLog
from maintopt.tabular.read.loading import Loaded
from maintopt.units import HOURS_PER_YEAR

_STILL_DOWN = HOURS_PER_YEAR / 2  # a failure that has stood open for longer was more likely never closed


def read_log(section: HistorySection, loaded: Loaded[object], register: Mapping[str, Registered]) -> WorkLog:
    account = Account.opened(loaded, "orders", section.bad_rows)
    return read_orders(section, register, account)


def read_orders(section: HistorySection, register: Mapping[str, Registered], account: Account) -> WorkLog:
    listed = by_asset(section, account.problems)
    return _Reader(section, register, account, listed, Cautions(section, account.problems)).read()


def _bounds(jobs: list[Job], since: float, until: float) -> tuple[FloatArray, FloatArray]:
    """The starts, and the ends, within these hours."""
    pairs = np.array([(job.span.start, job.span.end) for job in jobs], dtype=np.float64).reshape(-1, 2)
    start, end = np.clip(pairs.T, since, until)
    return start, end


@dataclass
class _Reader:
    section: HistorySection
    register: Mapping[str, Registered]
    account: Account
    listed: Mapping[str, InService]
    cautions: Cautions
    others: list[tuple[str, Job]] = field(default_factory=list)
    stopping: list[Job] = field(default_factory=list)

    def read(self) -> WorkLog:
        problems = self.account.problems
        jobs = jobs_of(self.section, self.register, self.account)
        if not jobs:
            problems.error("The log has no work order that can be used.", self.section.place("orders"))
            problems.raise_errors()
        window = window_of(self.section, jobs, self.account)
        own_jobs: dict[str, list[Job]] = {name: [] for name in (*self.listed, *self.register)}
        for job in jobs:
            own_jobs.setdefault(job.row.asset, []).append(job)
        assets = []
        for done, (name, own) in enumerate(sorted(own_jobs.items())):
            progress.advance("Reading work orders", done / len(own_jobs))
            if own or name in self.listed or self.section.as_new:
                assets.append(self.asset(name, own, *window))
        problems.raise_errors()
        spellings = sorted({mode for job in jobs if job.stops for mode in job.row.mode})
        spellings += sorted({mode for asset in self.register.values() for mode in asset.modes})
        last_day = self.section.until or moment(window[1]).date()
        log = WorkLog(self.account, *window, last_day, assets, self.others, spellings, self.stopping)
        self.cautions.warn(jobs, log, {name: asset.group for name, asset in self.register.items()})
        return log

    def group(self, name: str, jobs: list[Job]) -> str:
        if name in self.register:
            return self.register[name].group
        if name in self.listed and (listed := self.listed[name].type):
            return listed
        typed = {job.row.type: job.row for job in jobs if job.row.type}
        if len(typed) > 1:
            self.account.problems.error(
                f'"{name}" has several types: {some_of(sorted(typed))}. Give its type under in_service.',
                typed[max(typed)].place("type"),
                kind="several types",
            )
        return min(typed, default=name)

    def asset(self, name: str, jobs: list[Job], since: float, until: float) -> AssetLog:
        listed, registered = self.listed.get(name), self.register.get(name)
        as_new = (listed and listed.as_new) or self.section.as_new
        born = hours(as_new) if as_new else np.nan
        since = float(np.nanmax([since, born, hours(listed.since) if listed and listed.since else since]))
        until = max(min(until, end_of(listed.retired) if listed and listed.retired else until), since)
        year = self.section.hours_per_year or (registered.hours_per_year if registered else HOURS_PER_YEAR)
        group, use = self.group(name, jobs), year / HOURS_PER_YEAR
        self.cautions.note_silence(name, listed, jobs, since, until)
        jobs = sorted(jobs, key=lambda job: (job.span.start, not job.failure, job.span.end))
        jobs = self.closed(jobs, since, until)
        first_ages = self.first_ages(jobs, born, since)
        kept = [job for job in jobs if job.span.end >= since and self.counts(job, group, born, until)]
        stopping = [job for job in kept if job.stops]
        self.stopping += stopping

        start, end = _bounds(stopping, since, until)
        failed, renews = (
            np.array([(job.failure or bool(job.caught_modes), job.renews) for job in stopping], dtype=bool)
            .reshape(-1, 2)
            .T
        )
        stoppages = merge(start, end, failed, renews, self.section.merge_within)
        idle: FloatArray | float = 0.0
        if len(kept) > len(stopping):
            moments = np.r_[stoppages.start, until]
            idle = covered(*_bounds(kept, since, until), moments) - covered(start, end, moments)
        service = Service.of(stoppages, since, until, min(first_ages.values(), default=np.nan), use, idle)
        parts: list[list[Job]] = [[] for _ in stoppages.start]
        for job, index in zip(stopping, stoppages.of_order, strict=True):
            parts[index].append(job)
        stops = [_stop(part, float(down)) for part, down in zip(parts, stoppages.downtime, strict=True)]
        row = listed or (jobs[0].row if jobs else self.register[name].row)
        by_day = bool(stopping) and all(
            job.span.start % 24 == 0 or job.span.end % 24 == 0 for job in stopping
        )
        ages = {mode: age * use for mode, age in first_ages.items()}
        within = [job for job in jobs if job.span.end >= since and job.span.start <= until]
        step = by_day * 24 * use
        asset = AssetLog(name, group, until - since, stops, service, row, step, ages, since, within).aged()
        for stop, part in zip(asset.stops, parts, strict=True):
            self.note_stop(stop, part)
        return asset

    def closed(self, jobs: list[Job], since: float, until: float) -> list[Job]:
        """Standby with no end lasts until the next row. A last failure that is still open is still down."""
        ended = list(jobs)
        for index, job in enumerate(jobs):
            span = job.span
            if job.standby and not span.timed and job.row.start:
                following = (each.span.start for each in jobs[index:] if each.span.start > span.start)
                ended[index] = replace(job, span=replace(span, end=next(following, max(until, span.end))))
            elif span.open and job.stops and since <= span.start <= until:
                last = jobs[-1].span.start <= span.start + 24
                if job.failure and last and 0 < until - span.start <= _STILL_DOWN:
                    ended[index] = replace(job, span=replace(span, end=until))
                    self.cautions.still_down.append(job.row)
                elif job.row.end is None:  # a placeholder has a warning of its own
                    self.cautions.never_closed.append(job.row)
        return ended

    def first_ages(self, jobs: list[Job], born: float, since: float) -> dict[str, float]:
        """By mode, the hours run from the last renewal to `since`, where that life is left-truncated."""
        earlier = [job for job in jobs if job.span.end < since]
        last = {mode: job for job in earlier if not job.span.end < born for mode in job.renewed_modes}
        renewed = ({} if np.isnan(born) else {EVERY_MODE: born}) | {
            m: job.span.end for m, job in last.items()
        }
        telling = set(map(id, last.values()))
        for job in earlier:
            if id(job) in telling:
                self.account.note(job.row.place(), job.row.asset, "used", "gives the age when the log begins")
            else:
                self.outside(job)
        still = [job for job in jobs if job.span.start < since and (job.stops or job.standby)]
        return {
            mode: since - at - float(covered(*_bounds(still, at, since), np.array([since]))[0])
            for mode, at in renewed.items()
        }

    def outside(self, job: Job) -> None:
        reason = "outside the dates covered, or the asset's service"
        self.account.note(job.row.place(), job.row.asset, "set aside", reason)

    def counts(self, job: Job, group: str, born: float, until: float) -> bool:
        """Whether the work order bears on the asset's lives. If not, the account says why."""
        place, name, start = job.row.place(), job.row.asset, job.span.start
        if start > until or (start == until and self.is_day_end(name, until)):
            self.outside(job)
            self.cautions.note_late(job, self.listed.get(name))
        elif job.standby:
            self.account.note(place, name, "used", "standby")
            return True
        elif not job.stops:
            if job.routine:
                self.account.note(place, name, "used", "a routine done")
            else:
                self.account.note(place, name, "set aside", "neither a failure nor a renewal", job.row.kind)
            self.others.append((group, job))
        elif job.failure and start <= born:
            cause = (
                "The asset fails at the moment it is new, which is a life of zero. Correct this date or "
                "as_new."
            )
            self.account.bad(place, name, "a life of zero", Problem(cause, place))
        else:
            return True
        return False

    def is_day_end(self, name: str, until: float) -> bool:
        """Whether `until` is the midnight after a last day, which itself belongs to the next day."""
        last_days = (self.section.until, self.listed[name].retired if name in self.listed else None)
        return until % 24 == 0 and any(day and end_of(day) == until for day in last_days)

    def note_stop(self, stop: Stop, jobs: list[Job]) -> None:
        name, place = jobs[0].row.asset, stop.row.place()
        planned = "a failure caught in time" if stop.caught_modes else "a planned renewal"
        reason = "a failure" if stop.failure else planned
        self.account.note(place, name, "used", reason + " at an unknown age" * bool(np.isnan(stop.age)))
        for row in (job.row for job in jobs if job.row is not stop.row):
            detail = f"With {row_name(place)}."
            self.account.note(row.place(), name, "merged", "part of another order's stoppage", detail)


def _stop(jobs: list[Job], downtime: float) -> Stop:
    failure = any(job.failure for job in jobs)
    costs = [job.row.cost for job in jobs if job.row.cost is not None]
    unfinished = any(job.span.open and job.span.end > job.span.start for job in jobs)
    return Stop(
        start=jobs[0].span.start,
        failure=failure,
        renews=any(job.renews for job in jobs),
        downtime=downtime if unfinished or any(job.span.timed for job in jobs) else np.nan,
        cost=sum(costs) if costs else np.nan,
        row=next(job for job in jobs if job.failure == failure).row,
        unfinished=unfinished,
        failed_modes=shared(jobs[0].failed_modes.union(*(job.failed_modes for job in jobs[1:]))),
        renewed_modes=shared(jobs[0].renewed_modes.union(*(job.renewed_modes for job in jobs[1:]))),
        caught_modes=shared(jobs[0].caught_modes.union(*(job.caught_modes for job in jobs[1:]))),
    )
