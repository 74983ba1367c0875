"""What has become of an earlier schedule's jobs, and why; and what this schedule hands on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, get_args

from maintopt import phrases
from maintopt.advice import Study
from maintopt.collecting import without_collecting
from maintopt.errors import Problem, some_of
from maintopt.schedule.horizon import written
from maintopt.schedule.problem import is_clear
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.stops.record import Stop
from maintopt.study.schedule.updating.earlier import (
    Event,
    Heading,
    Known,
    Note,
    Planned,
    Previous,
    hours,
    moment_in,
)
from maintopt.study.schedule.updating.failures import FailureCount, failure_counts, forecasts
from maintopt.study.schedule.updating.matching import earlier_jobs
from maintopt.study.schedule.updating.onward import Onward

Kind = Literal["done", "overdue", "moved", "new", "cancelled"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Change:
    change: Kind
    id: str  # today's; the earlier one for a job that is gone
    previous_id: str | None
    asset: str
    task: str | None
    previous_start: date | None
    start: date | None  # for a job that is done, the day on which it was
    reason: str


@dataclass(frozen=True)
class Update:
    previous: Previous | None
    changes: Sequence[Change]
    kept: int  # jobs that stay on their day
    failures: Sequence[FailureCount]
    earlier: Mapping[str, Event]  # by the id of a job or a stop
    notes: Mapping[str, Note]  # likewise
    known: Sequence[Known]
    heading: Heading
    thawed: Sequence[str] = ()  # jobs that left, or entered, the frozen stretch
    plan: Planned | None = None

    def sentences(self) -> list[str]:
        if self.previous is None:
            return []
        if self.previous.is_blank:
            return ["The earlier run gave no dates, so every job is new."]
        counts = Counter(each.change for each in self.changes)
        told = ", ".join(f"{counts[kind]:,} {kind}" for kind in KINDS if counts[kind])
        kept = phrases.count(self.kept, "job keeps its date", "jobs keep their dates")
        lines = [f"Since the schedule of {self.previous.start}: {told or 'nothing has changed'}; {kept}."]
        if self.failures and all(each.fits for each in self.failures):
            lines.append(f"The new failures fit the plan: {self.failures[0].told()}.")
        return lines + [each.message for each in self._misfit()]

    def _misfit(self) -> Iterator[Problem]:
        misfits = [each for each in self.failures if not each.fits]
        if misfits := [each for each in misfits if each.assets] or misfits:
            yield Problem(
                "The new failures no longer fit the failure distributions behind the plan: "
                f"{'; '.join(each.told() for each in misfits[:3])}"
                f"{f'; and {len(misfits) - 3} more' * (len(misfits) > 3)}. "
                "Look for a cause, such as PMs not done or failures not logged. If there is none, "
                f"{Study('fit'):run} and plan with the new distributions."
            )

    def warnings(self) -> Iterator[Problem]:
        yield from self._misfit()
        if self.thawed:
            yield Problem(
                f"The frozen stretch does not hold for {some_of(self.thawed)}. The list of changes says why. "
                "Tell the crews."
            )


@without_collecting()
def update_of(
    onward: Onward,
    dating: Dating | None,
    jobs: Sequence[PlacedJob],
    stops: Sequence[Stop],
    rows: Sequence[StrategyRow],
) -> Update:
    horizon, previous = onward.horizon, onward.previous
    earlier = earlier_jobs(onward, [job.work for job in jobs])
    changes = list(_Lister(onward, dating or Dating(), jobs, earlier).changes()) if previous else []
    changes.sort(
        key=lambda each: (KINDS.index(each.change), hours(each.previous_start or each.start or date.min))
    )
    notes = {
        job.id: Note(
            job.id,
            job.asset,
            job.task or "",
            job.work.series,
            job.due,
            job.overdue,
            onward.beats.get(job.id),
            onward.pins.taken.get(job.id, ""),
        )
        for job in jobs
    }
    notes |= {stop.id: Note(stop.id, stop.line, is_stop=True) for stop in stops}
    left_out = dating.overrunning if dating else ()
    first_left = {name.rpartition("/")[0]: name for name in reversed(left_out) if name in onward.beats}
    known = [
        replace(each, following=onward.beats.get(first_left.get(name, name)))
        for name, each in onward.known.items()
    ]
    logged = onward.records.logged if onward.records else None
    made = (
        forecasts(logged, rows, None if previous and previous.is_blank else previous, horizon.start)
        if logged
        else []
    )
    until = onward.worklist.section.frozen or 0
    thawed = [
        each.id
        for each in changes
        if each.change in ("moved", "cancelled", "new")
        and any(day and 0 <= moment_in(horizon, day) < until for day in (each.previous_start, each.start))
    ]
    return Update(
        previous,
        changes,
        sum(job.id in earlier and hours(earlier[job.id].start) == hours(job.start) for job in jobs),
        failure_counts(logged, made) if logged and previous else [],
        earlier | _earlier_stops(previous, stops, earlier),
        notes,
        known,
        Heading(horizon.start, tuple(made)),
        thawed,
    )


def _earlier_stops(
    previous: Previous | None, stops: Sequence[Stop], jobs: Mapping[str, Event]
) -> dict[str, Event]:
    """A stop is an earlier one by its id, or else by its day, or else by the day that its jobs had."""
    left = {each.note.id: each for each in (previous.live if previous else ()) if each.note.is_stop}
    found = {stop.id: left.pop(stop.id) for stop in stops if stop.id in left}
    for by_jobs in (False, True):
        for stop in (stop for stop in stops if stop.id not in found):
            days = [jobs[name].start for name in stop.jobs if name in jobs] if by_jobs else [stop.start]
            own = (
                each
                for day in days
                for each in left.values()
                if (each.note.asset, each.start) == (stop.line, day)
            )
            if event := next(own, None):
                found[stop.id] = left.pop(event.note.id)
    return found


@dataclass
class _Lister:
    onward: Onward
    dating: Dating
    jobs: Sequence[PlacedJob]
    earlier: Mapping[str, Event]

    def __post_init__(self) -> None:
        self.horizon = self.onward.horizon
        self.first = {job.work.series: job for job in reversed(self.jobs)}
        self.skipped = {each.id for each in self.dating.deferred if not each.to}

    def changes(self) -> Iterator[Change]:
        previous = self.onward.previous
        assert previous
        for job in self.jobs:
            event = self.earlier.get(job.id)
            if found := self._of_job(job, event) if event else self._new(job, previous):
                was = (event.note.id, event.start) if event else (None, None)
                yield Change(found[0], job.id, was[0], job.asset, job.task, was[1], job.start, found[1])
        taken = {each.uid for each in self.earlier.values()}
        for event in previous.live:
            if event.uid not in taken and not (note := event.note).is_stop:
                kind, day, why = self._gone(event)
                yield Change(kind, note.id, note.id, note.asset, note.task or None, event.start, day, why)

    def _has_passed(self, event: Event) -> bool:
        return moment_in(self.horizon, event.start) < 0

    def _new(self, job: PlacedJob, previous: Previous) -> tuple[Kind, str]:
        series, why = job.work.series, self.onward.news[job.work.series].why
        if job.overdue and job.due:
            return "overdue", f"It was due on {written(job.due)}. {why}".strip()
        if not series:
            return "new", "It is newly listed."
        own = previous.by_series.get(series)
        if series not in previous.known and not own:
            return "new", "The earlier schedule had no job of this PM."
        beyond = not own or hours(job.start) > hours(own[-1].start)
        return "new", why or (
            "The schedule now reaches this far." if beyond else "The calendar now has a day for it."
        )

    def _of_job(self, job: PlacedJob, event: Event) -> tuple[Kind, str] | None:
        work, horizon = job.work, self.horizon
        if hours(event.start) == hours(job.start):
            return None
        if self._has_passed(event):
            if moment_in(horizon, event.after) > 0:
                return (
                    "overdue",
                    "It should be under way, but is not on record as done, so it is booked whole.",
                )
            return "overdue", "Its day has passed, and it is not on record as done."
        period, why = horizon.period_at(moment_in(horizon, event.start)), self.onward.news[work.series].why
        first = self.first[work.series]
        if work.pinned:
            return "moved", "It is pinned."
        if period == job.start_period - 1 and not job.stop:
            return "moved", "Its period now begins on another day."
        if job.overdue and not event.note.overdue:
            return "overdue", f"It was due on {written(job.due or job.start)}. {why}".strip()
        there = replace(work.job, earliest=period, latest=period, last_start=None)
        starts = horizon.worktime.starts(there)
        if period < horizon.periods and not horizon.worktime.hours[period]:
            return "moved", "Its earlier day is no longer a working day."
        if len(starts[0]) and not is_clear(there, *starts).any():
            return "moved", "A blackout now covers its earlier day."
        if event.note.id != job.id and why:
            return "moved", why
        if job.stop:
            return "moved", f"It goes with the stop {job.stop}."
        if event.note.id != job.id:
            cause = "is overdue" if first.overdue else "has moved"
            return "moved", f"An earlier job of this PM {cause}, and the later ones count from it."
        if work.job.last_start is not None and period > work.job.last_start:
            return "moved", "Its earlier day would pass max_interval or a group's target."
        if not (work.job.earliest <= period <= work.job.latest and len(starts[0])):
            return "moved", "Its earlier day is outside its window now."
        return "moved", "Its earlier day no longer fits the limits, or the gap to its neighbours."

    def _gone(self, event: Event) -> tuple[Kind, date | None, str]:
        note = event.note
        news, first = self.onward.news[note.series], self.first.get(note.series)
        if work := news.done.get(note.id):
            return "done", work.day, f"Done on {work.day}, by {work.source}."
        if work := news.missed.get(note.id):
            return (
                "cancelled",
                None,
                f"It is not on record as done, and the work of {work.day} has taken its place.",
            )
        if not note.series:
            return "cancelled", None, "It is no longer listed."
        if note.series not in self.onward.series:
            has_asset = note.asset in self.onward.worklist.plant.number
            return (
                "cancelled",
                None,
                "The plan no longer has this PM." if has_asset else "The asset is out of the plan.",
            )
        if self._has_passed(event) and first and len(self.onward.series[note.series].cycle) == 1:
            return (
                "overdue",
                None,
                f"It is not on record as done. The job of {written(first.start)} makes up for it.",
            )
        if note.id in self.skipped:
            return "cancelled", None, "A blackout or holidays now leave no day for it."
        if note.asset in self.onward.worklist.last_days:
            return "cancelled", None, f"The asset retires on {self.onward.worklist.last_days[note.asset]}."
        if news.why or (first and first.overdue):
            why = news.why or "An earlier job of this PM is overdue, and the later ones count from it."
            return "cancelled", None, f"{why} This schedule has no such job left."
        return (
            "cancelled",
            None,
            "It no longer falls due within the schedule, or another job takes its place.",
        )
