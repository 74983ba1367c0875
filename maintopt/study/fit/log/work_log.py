"""What a log says of each asset: its stoppages, their times and costs, and its lives by failure mode."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.recurrent import Histories
from maintopt.life.fitting.stoppages import Service
from maintopt.study.fit.account import Account, moment
from maintopt.study.fit.entries import AssetEntry, LogEntry, WorkEntry
from maintopt.study.fit.log.orders import EVERY_MODE
from maintopt.study.fit.log.spans import Job
from maintopt.study.fit.samples import NO_MODE, OTHER_MODE, Sample, folded_name
from maintopt.study.result import finite
from maintopt.tabular.schema.fields import Record

_NO_AGES = (
    "No age is known, because no work order renews these assets and it is not said when they were new. "
    "Under renewals, list those that leave an asset as new: the failures too, if a repair does. "
    "Or give the day that the assets were new, as as_new."
)


@dataclass(frozen=True, slots=True)
class Stop:
    """One stoppage, made of one work order or several. NaN is what the log does not tell."""

    start: float
    failure: bool
    renews: bool
    downtime: float
    cost: float
    row: Record
    unfinished: bool  # the asset is still down when the log ends
    failed_modes: frozenset[str]
    renewed_modes: frozenset[str]
    caught_modes: frozenset[str]
    age: float = np.nan

    @property
    def duration(self) -> float:
        return np.nan if self.unfinished else self.downtime

    @property
    def modes(self) -> list[str]:
        """Those that failed, or else those that it renews by name."""
        return sorted(self.failed_modes or self.renewed_modes - {EVERY_MODE})

    def renews_mode(self, mode: str) -> bool:
        return mode in self.renewed_modes or EVERY_MODE in self.renewed_modes


@dataclass(frozen=True)
class AssetLog:
    id: str
    group: str
    watched: float  # hours on the calendar
    stops: Sequence[Stop]
    service: Service
    row: Record  # one that speaks of the asset
    step: float  # the running hours of a day where all work orders are dated by the day alone; else zero
    first_ages: Mapping[str, float]  # by mode, the running hours from its last renewal to the log's start
    since: float
    jobs: Sequence[Job]  # all its work orders, whether they stop it or not

    def clock_at(self, moments: Sequence[float]) -> list[float]:
        """The running clock at these hours of the calendar."""
        stops, service = self.stops, self.service
        knots = [at for stop in stops for at in (stop.start, stop.start + np.nan_to_num(stop.downtime))]
        calendar = np.maximum.accumulate([self.since, *knots, self.since + self.watched])
        clock: list[float] = np.interp(
            moments, calendar, np.r_[0, service.clock.repeat(2), service.length]
        ).tolist()
        return clock

    @property
    def age(self) -> float:
        """Running hours since the last renewal, at the log's end."""
        return float(self.service.lives().lower[-1])

    @property
    def modes(self) -> set[str]:
        return {mode for stop in self.stops for mode in stop.modes} | (self.first_ages.keys() - {EVERY_MODE})

    def of_mode(self, mode: str) -> AssetLog:
        """The log as one mode sees it. Other modes' work stops its clock, and is otherwise nothing to it."""
        marks = [
            (mode in stop.failed_modes or mode in stop.caught_modes, stop.renews_mode(mode))
            for stop in self.stops
        ]
        failed, renews = np.array(marks, dtype=bool).reshape(-1, 2).T
        own = np.flatnonzero(failed | renews)
        first = min(
            (age for key, age in self.first_ages.items() if key in (mode, EVERY_MODE)), default=np.nan
        )
        service = Service(self.service.clock[own], self.service.length, failed[own], renews[own], first)
        return replace(self, stops=[self.stops[n] for n in own.tolist()], service=service)

    def within(self, modes: frozenset[str]) -> AssetLog:
        """With the failures of all modes but these as those of `other`, if that is among them."""
        if OTHER_MODE not in modes:
            return self

        def known(own: frozenset[str]) -> frozenset[str]:
            return frozenset(each if each in modes else OTHER_MODE for each in own)

        def moved(stop: Stop) -> Stop:
            if not (strays := (stop.failed_modes | stop.caught_modes) - modes):
                return stop
            return replace(
                stop,
                failed_modes=known(stop.failed_modes),
                caught_modes=known(stop.caught_modes),
                renewed_modes=stop.renewed_modes | known(stop.renewed_modes & strays),
            )

        return replace(self, stops=list(map(moved, self.stops)))

    def aged(self) -> AssetLog:
        """With the age at each stoppage: that of its first mode, where it names one."""
        ages: dict[int, float] = {}
        named = {mode for stop in self.stops for mode in stop.modes}
        for mode in ("", *(sorted(named, reverse=True) if named - {NO_MODE} else ())):
            own = self.of_mode(mode) if mode else self
            lives = own.service.lives()
            known = np.where(lives.lower > lives.entry, lives.lower, np.nan).tolist()
            pairs = zip(own.stops, known, strict=False)
            ages |= {id(stop): age for stop, age in pairs if not mode or mode in stop.modes}
        return replace(self, stops=[replace(stop, age=ages[id(stop)]) for stop in self.stops])

    def entry(self) -> AssetEntry:
        downtime = _total(stop.downtime for stop in self.stops)
        repairs = [stop.duration for stop in self.stops if stop.failure]
        timed = [duration for duration in repairs if not np.isnan(duration)]
        return AssetEntry(
            asset=self.id,
            group=self.group,
            stoppages=len(self.stops),
            failures=len(repairs),
            downtime=downtime,
            availability=1 - downtime / self.watched if downtime is not None and self.watched else None,
            cost=_total(stop.cost for stop in self.stops),
            age=finite(self.age),
            mtbf=self.service.length / len(repairs) if repairs else None,
            mttr=sum(timed) / len(timed) if timed else None,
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
    others: Sequence[tuple[str, Job]]  # with their group: work orders that are neither failures nor renewals
    modes: Sequence[str]  # as the log spells them, and then the case's
    stopping: Sequence[Job]  # the work orders that make up the assets' stops

    def work(self) -> list[WorkEntry]:
        """What each group's repairs, planned renewals and other kinds of work took and cost."""
        pieces: dict[tuple[str, int, str], list[tuple[float, float]]] = {}
        for asset in self.assets:
            for stop in asset.stops:
                key = (asset.group, 0, "repair") if stop.failure else (asset.group, 1, "planned renewal")
                pieces.setdefault(key, []).append((stop.duration, stop.cost))
        for group, job in self.others:
            pair = job.span.length, np.nan if job.row.cost is None else job.row.cost
            pieces.setdefault((group, 2, f"other: {job.row.kind}".rstrip(": ")), []).append(pair)
        return [_work_entry(group, work, pairs) for (group, _, work), pairs in sorted(pieces.items())]

    @cached_property
    def groups(self) -> dict[str, list[AssetLog]]:
        groups: dict[str, list[AssetLog]] = {}
        for asset in self.assets:
            groups.setdefault(asset.group, []).append(asset)
        return dict(sorted(groups.items()))

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {NO_MODE: NO_MODE} | {folded_name(mode): mode for mode in reversed(self.modes)}

    def samples(self) -> list[Sample]:
        """Each group's, and where the log names modes, each of its modes' after it."""
        samples = []
        for name, assets in self.groups.items():
            modes = {mode for asset in assets if self.modes for mode in asset.modes}
            by_mode = [self.sample_of(name, self.spellings.get(mode, mode)) for mode in sorted(modes)]
            apart = bool(modes - {NO_MODE})
            samples += [replace(_sample(name, assets), pooled=apart), *(by_mode if apart else ())]
        return samples

    def sample_of(self, group: str, mode: str) -> Sample:
        assets = [asset.of_mode(folded_name(mode)) for asset in self.groups[group]]
        return replace(_sample(group, assets), mode=mode)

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
