"""From work orders to each asset's lives, repair times and costs, with an account of every row."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from maintopt import phrases, progress
from maintopt.case.history.schema import HistorySection, InService
from maintopt.errors import Problem, some_of
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.recurrent import Histories
from maintopt.life.fitting.stoppages import Service, merge
from maintopt.study.fit.account import Account, hours, moment, row_name
from maintopt.study.fit.entries import AssetEntry, LogEntry, WorkEntry
from maintopt.study.fit.orders import Job, jobs_of, window_of
from maintopt.study.fit.samples import Sample
from maintopt.study.result import finite
from maintopt.tabular.read.loading import Loaded
from maintopt.tabular.schema.fields import Record
from maintopt.units import HOURS_PER_YEAR

_ORDERS_FOR_RHYTHM = 10
_SILENCE = 3  # times an asset's longest pause between orders; by chance, once in 200 assets at most

_NO_AGES = (
    "No age is known, because no order renews these assets and it is not said when they were new. "
    "Under renewals, list the orders that leave an asset as new: the failures too, if a repair does. "
    "Or give the day that the assets were new, as as_new."
)


@dataclass(frozen=True)
class Stop:
    """One stoppage, made of one order or several. NaN is what the log does not tell."""

    start: float
    failure: bool
    renews: bool
    age: float
    duration: float
    cost: float
    row: Record


@dataclass(frozen=True)
class AssetLog:
    id: str
    group: str
    watched: float  # hours on the calendar
    stops: Sequence[Stop]
    service: Service
    row: Record  # one that speaks of the asset
    step: float  # the running hours of a day where all orders are dated by the day alone; else zero

    @property
    def age(self) -> float:
        """Running hours since the last renewal, at the log's end."""
        return float(self.service.lives().lower[-1])

    def entry(self) -> AssetEntry:
        downtime = _total(stop.duration for stop in self.stops)
        return AssetEntry(
            asset=self.id,
            group=self.group,
            stoppages=len(self.stops),
            failures=sum(stop.failure for stop in self.stops),
            downtime=downtime,
            availability=1 - downtime / self.watched if downtime is not None and self.watched else None,
            cost=_total(stop.cost for stop in self.stops),
            age=finite(self.age),
        )


def _total(values: Iterable[float]) -> float | None:
    known = [value for value in values if not np.isnan(value)]
    return float(sum(known)) if known else None


def _work_entry(group: str, work: str, pairs: Sequence[tuple[float, float]]) -> WorkEntry:
    known = (values[~np.isnan(values)] for values in np.transpose(pairs))
    figures = [finite(of(each)) if len(each) else None for each in known for of in (np.mean, np.median)]
    return WorkEntry(group, work, len(pairs), *figures)


@dataclass(frozen=True)
class WorkLog:
    account: Account
    since: float
    until: float
    last_day: dt.date
    assets: Sequence[AssetLog]
    others: Sequence[tuple[str, Job]]  # with their group: orders that are neither failures nor renewals

    def work(self) -> list[WorkEntry]:
        """What each group's repairs, planned renewals and other kinds of order took and cost."""
        pieces: dict[tuple[str, int, str], list[tuple[float, float]]] = {}
        for asset in self.assets:
            for stop in asset.stops:
                key = (asset.group, 0, "repair") if stop.failure else (asset.group, 1, "planned renewal")
                pieces.setdefault(key, []).append((stop.duration, stop.cost))
        for group, job in self.others:
            pair = (
                job.end - job.start if job.timed else np.nan,
                np.nan if job.row.cost is None else job.row.cost,
            )
            pieces.setdefault((group, 2, f"other: {job.row.kind}".rstrip(": ")), []).append(pair)
        return [_work_entry(group, work, pairs) for (group, _, work), pairs in sorted(pieces.items())]

    def samples(self) -> list[Sample]:
        groups: dict[str, list[AssetLog]] = {}
        for asset in self.assets:
            groups.setdefault(asset.group, []).append(asset)
        return [_sample(name, assets) for name, assets in sorted(groups.items())]

    def entry(self) -> LogEntry:
        return LogEntry(
            **vars(self.account.entry()),
            since=moment(self.since).isoformat(),
            until=moment(self.until).isoformat(),
            work=self.work(),
            assets=[asset.entry() for asset in self.assets],
        )


def _sample(name: str, assets: list[AssetLog]) -> Sample:
    lives = Lives.joined([asset.service.lives() for asset in assets])
    rows = [row for a in assets for row in (*(s.row for s in a.stops), a.stops[-1].row if a.stops else a.row)]
    known = np.flatnonzero(lives.lower > lives.entry)  # false for an unknown age too
    stretches = [asset.service.between_overhauls() for asset in assets]
    unsure = [
        parts[0] for asset, parts in zip(assets, stretches, strict=True) if np.isnan(asset.service.first_age)
    ]
    chosen = [part for parts in stretches for part in parts]
    # Ages counted from the log's start blur the true ones, so they serve only if they are most of the record.
    if 2 * sum(len(part[3]) for part in unsure) < sum(len(part[3]) for part in chosen):
        left_out = set(map(id, unsure))
        chosen = [part for part in chosen if id(part) not in left_out]
    whole = Histories.of([asset.service.whole() for asset in assets])
    lives = lives[known]
    step = _telling_step(lives, max(asset.step for asset in assets))
    return Sample(
        name, lives.rounded(step), [rows[n] for n in known], whole, Histories.of(chosen), _NO_AGES, step
    )


def _telling_step(lives: Lives, step: float) -> float:
    """`step` if so many runs last a single one that rounding would pass for wear-out; else zero."""
    short = np.count_nonzero(lives.failed & (lives.lower - lives.entry <= step * (1 + 1e-9)))
    return step if short > max(2, np.sqrt(lives.failures) / 4) else 0.0


@dataclass(frozen=True)
class Registered:
    """What a case's register says of an asset."""

    group: str
    hours_per_year: float
    row: Record


@dataclass
class _Reader:
    section: HistorySection
    register: Mapping[str, Registered]
    account: Account
    listed: dict[str, InService] = field(default_factory=dict)
    others: list[tuple[str, Job]] = field(default_factory=list)
    silent: dict[str, list[tuple[str, float]]] = field(
        default_factory=dict
    )  # by the key that would explain it

    def read(self) -> WorkLog:
        problems = self.account.problems
        for row in self.section.in_service:
            if self.listed.setdefault(row.asset, row) is not row:
                problems.error(f'"{row.asset}" is listed twice. Keep one row.', row.place("asset"))
            if row.retired and row.retired < (row.as_new or self.section.as_new or row.retired):
                problems.error(
                    "The asset is retired before it is new. Correct one date.", row.place("retired")
                )
        jobs = jobs_of(self.section, self.account)
        if not jobs:
            problems.error("The log has no order that can be used.", self.section.place("orders"))
            problems.raise_errors()
        window = window_of(self.section, jobs, self.account)
        by_asset: dict[str, list[Job]] = {name: [] for name in (*self.listed, *self.register)}
        for job in jobs:
            by_asset.setdefault(job.row.asset, []).append(job)
        assets = []
        for done, (name, own) in enumerate(sorted(by_asset.items())):
            progress.advance("Reading work orders", done / len(by_asset))
            if own or name in self.listed or self.section.as_new:
                assets.append(self.asset(name, own, *window))
        problems.raise_errors()
        self.warn(jobs, assets)
        last_day = self.section.until or moment(window[1]).date()
        return WorkLog(self.account, *window, last_day, assets, self.others)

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
            )
        return min(typed, default=name)

    def asset(self, name: str, jobs: list[Job], since: float, until: float) -> AssetLog:
        listed, registered = self.listed.get(name), self.register.get(name)
        as_new = (listed and listed.as_new) or self.section.as_new
        born = hours(as_new) if as_new else np.nan
        since = float(np.nanmax([since, born, hours(listed.since) if listed and listed.since else since]))
        until = max(min(until, hours(listed.retired) + 24 if listed and listed.retired else until), since)
        group = self.group(name, jobs)
        self.note_silence(name, jobs, since, until)
        kept = [job for job in jobs if self.counts(job, group, born, since, until)]
        kept.sort(key=lambda job: (job.start, not job.failure, job.end))
        start, end, failed, renews = (
            np.array([getattr(job, key) for job in kept], dtype=np.float64)
            for key in ("start", "end", "failure", "renews")
        )
        start, end = np.clip(start, since, until), np.clip(end, since, until)
        stoppages = merge(start, end, failed > 0, renews > 0, self.section.merge_within)
        year = self.section.hours_per_year or (registered.hours_per_year if registered else HOURS_PER_YEAR)
        service = Service.of(stoppages, since, until, since - born, year / HOURS_PER_YEAR)
        parts: list[list[Job]] = [[] for _ in stoppages.start]
        for job, index in zip(kept, stoppages.of_order, strict=True):
            parts[index].append(job)
        lives = service.lives()
        ages = np.where(lives.lower > lives.entry, lives.lower, np.nan)
        stops = [
            self.stop(part, float(ages[n]), float(stoppages.downtime[n])) for n, part in enumerate(parts)
        ]
        row = listed or (jobs[0].row if jobs else self.register[name].row)
        by_day = bool(kept) and all(job.start % 24 == 0 or job.end % 24 == 0 for job in kept)
        return AssetLog(name, group, until - since, stops, service, row, by_day * 24 * year / HOURS_PER_YEAR)

    def note_silence(self, name: str, jobs: list[Job], since: float, until: float) -> None:
        """An asset that was busy and then has no order for long has more likely left than been cured."""
        days = np.unique([job.start for job in jobs if since <= job.start <= until])
        if len(days) < _ORDERS_FOR_RHYTHM:
            return
        listed, longest = self.listed.get(name), _SILENCE * np.diff(days).max()
        if until - days[-1] > longest and not (listed and listed.retired):
            self.silent.setdefault("retired", []).append((name, days[-1]))
        if days[0] - since > longest and not (listed and (listed.since or listed.as_new)):
            self.silent.setdefault("since", []).append((name, days[0]))

    def counts(self, job: Job, group: str, born: float, since: float, until: float) -> bool:
        """Whether the order bears on the asset's lives. If not, the account says why."""
        place, name = job.row.place(), job.row.asset
        past = job.start > until or (job.start == until and self.is_day_end(name, until))
        if job.end < since or past:
            self.account.note(place, name, "set aside", "outside the dates covered, or the asset's service")
        elif not (job.failure or job.renews):
            self.account.note(place, name, "set aside", "neither a failure nor a renewal", job.row.kind)
            self.others.append((group, job))
        elif job.failure and job.start <= born:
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
        return any(day and hours(day) + 24 == until for day in last_days)

    def stop(self, jobs: list[Job], age: float, downtime: float) -> Stop:
        failure, renews = any(job.failure for job in jobs), any(job.renews for job in jobs)
        main = next(job for job in jobs if job.failure == failure).row
        reason = "a failure" if failure else "a planned renewal"
        self.account.note(
            main.place(), main.asset, "used", reason + " at an unknown age" * bool(np.isnan(age))
        )
        for row in (job.row for job in jobs if job.row is not main):
            detail = f"With {row_name(main.place())}."
            self.account.note(row.place(), row.asset, "merged", "part of another order's stoppage", detail)
        costs = [job.row.cost for job in jobs if job.row.cost is not None]
        duration = downtime if any(job.timed for job in jobs) else np.nan
        return Stop(jobs[0].start, failure, renews, age, duration, sum(costs) if costs else np.nan, main)

    def warn(self, jobs: list[Job], assets: list[AssetLog]) -> None:
        problems = self.account.problems
        odd = [job.row for job in jobs if job.row.cost is not None and job.row.cost <= 0]
        if odd:
            credits = sum(1 for row in odd if row.cost)
            problems.warn(
                f"{phrases.count(len(odd) - credits, 'order')} cost nothing, and {credits:,} less than "
                "nothing. They count as they stand, so the mean costs are too low if costs were left "
                "unbooked.",
                odd[0].place("cost"),
            )
        for key, found in self.silent.items():
            side = "after" if key == "retired" else "before"
            which = some_of(f"{name} {side} {moment(at):%Y-%m-%d}" for name, at in found)
            problems.warn(
                f"The log has no order for {which}, a far longer pause than usual. It counts as running "
                f"without a failure. If an asset was not in service then, give its {key} date under "
                "in_service.",
                self.section.place("in_service"),
            )
        known = {asset.id for asset in assets if not np.isnan(asset.age)}
        groups = {asset.group for asset in assets if asset.id in known}
        names = {asset.id: asset.group for asset in assets} | {k: v.group for k, v in self.register.items()}
        if lost := sorted(name for name, group in names.items() if group in groups and name not in known):
            problems.warn(
                f"The log tells no age for {some_of(lost)}, so the fit leaves out their running and may be "
                "too gloomy. Give the day each was new, as as_new.",
                self.section.place("in_service"),
            )


def read_log(section: HistorySection, loaded: Loaded[object], register: Mapping[str, Registered]) -> WorkLog:
    return _Reader(section, register, Account.opened(loaded, "orders", section.bad_rows)).read()
