"""The jobs of one series, each with the window in which it may start."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Task
from maintopt.schedule.horizon import WEEK, YEAR, written
from maintopt.schedule.problem import Job, is_clear
from maintopt.study.schedule.chaining.fitting import Fitter, widened
from maintopt.study.schedule.dating import Dating, Deferred, Overdue
from maintopt.study.schedule.deadlines import Deadlines
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.earlier import Beat
from maintopt.study.schedule.updating.onward import Onward
from maintopt.study.schedule.updating.standing import Stand
from maintopt.study.schedule.work import Work

_MOST_MISSED = 20  # dates that are listed for one series
_SOON = 2 * WEEK  # a job is skipped only for one that is due this soon after the blackout


class Chain:
    def __init__(
        self, series: Series, onward: Onward, dating: Dating, stand: Stand, *, one_more: bool
    ) -> None:
        self.series, self.asset, self.stand, self.place = series, series.asset, stand, stand.place
        self.onward, self.worklist, self.horizon, self.dating = (
            onward,
            onward.worklist,
            onward.horizon,
            dating,
        )
        self.rhythm = series.rhythm.on_day(stand.day) if stand.day else series.rhythm.through(stand.due)
        self.barred = {
            task.name: self.worklist.barred(self.asset.id, [task.name], online=series.online)
            for task in series.cycle
        }
        self.deadlines = self._deadlines(stand.last or 0.0, one_more)
        # The date that names the next job, the date that it is to meet, and the one that the next counts from
        self.named, self.due, self.beat = (
            stand.due if at is None else at for at in (stand.named, None, stand.beat)
        )
        self.settled = stand.beat is not None  # the next job's date does not follow this one's
        self.overdue = self._catch_up()
        dating.first_place[series.name] = self.place

    def works(self) -> Iterator[Work]:
        return Fitter(self.series, self.worklist, self.dating).fitted(self._visits())

    def _deadlines(self, last: float, one_more: bool) -> Deadlines | None:
        longest, horizon = self.series.longest, self.horizon
        last_day = self.worklist.last_days.get(self.asset.id, date.max)
        if longest is None or last_day.toordinal() < horizon.start.toordinal():
            return None
        if longest.hours < (horizon.period if longest.months else np.diff(horizon.edges).max()) - 1e-6:
            self.dating.unwatched.append(self.series.name)
            return None
        deadlines = Deadlines(horizon, longest, longest.after(last, horizon), one_more)
        self.dating.past_limit += [self.series.name] * deadlines.has_passed()
        return deadlines

    def _tolerance(self, task: Task | Routine) -> float:
        share = self.worklist.section.tolerance
        return self.horizon.whole(
            share * self.rhythm.step if task.tolerance is None else min(task.tolerance, 1e12)
        )

    def _restart(self, moment: float) -> None:
        self.due = self.beat = moment
        self.rhythm = self.rhythm.through(moment)

    def _catch_up(self) -> bool:
        """Whether the first task is overdue, and done at once."""
        rule, rhythm, task = self.worklist.section.overdue, self.rhythm, self.series.cycle[self.place]
        # Once a longest wait has run out, the task cannot wait for its old rhythm.
        at_once = rule == "restart" or bool(self.deadlines and self.deadlines.missed)
        until, stand = 0 if at_once else -self._tolerance(task), self.stand
        if stand.start is not None or rhythm.steps_until(self.due, until) <= 0:
            if stand.overdue:
                self.dating.overdue.append(
                    Overdue(self.asset.id, task.name, (self.horizon.when(self.named),), rule)
                )
            return stand.overdue
        missed = max(rhythm.steps_until(self.beat, until), 1)
        dates = (self.named, *(rhythm.later(self.beat, n) for n in range(1, min(missed, _MOST_MISSED))))
        self.dating.overdue.append(
            Overdue(self.asset.id, task.name, tuple(map(self.horizon.when, dates)), rule)
        )
        resumed, self.settled = rhythm.later(self.beat, missed), stand.holds and at_once
        if not at_once:
            self.named = self.due = self.beat = resumed
        elif stand.holds or (
            self.series.from_due and (self.series.source.due_on or resumed >= rhythm.step / 2)
        ):
            self.due, self.dating.resumed = 0.0, True
            self.beat = rhythm.later(resumed, -1) if resumed else 0.0
        else:
            self._restart(0.0)
        return at_once

    def put_off(self, moment: float) -> None:
        """Gives the overdue job its turn. The later ones keep their dates if half an interval is left."""
        if self.settled or (self.beat and self.rhythm.later(self.beat) - moment >= self.rhythm.step / 2):
            self.due = moment
        else:
            self._restart(moment)

    def _visits(self) -> Iterator[Work]:
        """Every task that falls due."""
        horizon, series, deadlines = self.horizon, self.series, self.deadlines
        before: tuple[float, int] | None = None  # when the task before was due, and in which period
        frozen, first = list(self.stand.frozen), True
        while self.due < horizon.edges[-1] or (deadlines and deadlines.wants_job()):
            task, day = series.cycle[self.place], horizon.when(horizon.whole(self.named))
            name = f"{series.name}/{written(day)}"
            job = self._job(task, before, waiting=self.overdue)
            job, deferred = self._as_before(job, name, day) if first else (job, False)
            first, pin = False, self.onward.pins.period_of(series, name, task.name, self.named)
            beat = self._beat(waiting=self.overdue or deferred)
            reopening = self._reopening(job) if pin is None and job.barred else None
            if pin is not None:
                job = self._pinned(job, name, pin)
            elif reopening is not None:
                if not self._defer(task, reopening):
                    continue
                job = replace(self._job(task, None, waiting=True), earliest=horizon.period_at(reopening))
                deferred = True
            if frozen and (held := frozen.pop(0)) and pin is None:
                job = self._frozen(job, *held, before)
            beat = beat if pin is not None else self._beat(waiting=self.overdue or deferred)
            if deadlines:
                earliest, job = job.earliest, deadlines.kept(job, name, pinned=pin is not None)
                if job.last_start is not None and job.last_start < horizon.period_at(self.due):
                    self.dating.brought_forward += [name] * (job.last_start < earliest)
                    self._restart(horizon.openings[job.last_start])
            if series.follows_every_move and not (self.settled and pin is None):
                self._follow(job)
            beat = beat if pin is not None else replace(beat, beat=self.beat, day=self.rhythm.day)
            self.onward.beats.setdefault(name, beat)
            self.dating.drawn_out |= (
                not series.online and (job.hours or 0) > horizon.day_hours and horizon.worked_share < 1
            )
            yield Work(
                name,
                self.asset.id,
                task.name,
                task.trade,
                day,
                job,
                series.letters[self.place],
                task.cost,
                self.overdue,
                pin is not None,
                series.name,
                deferred,
            )
            before = self.due, max(horizon.period_at(self.due), 0)
            self.place, self.due = self.rhythm.following(self.place, self.beat)
            self.due = self.stand.nearest(self.due, horizon.grain)
            self.named, self.beat, self.overdue, self.settled = self.due, self.due, False, False
        self.onward.beats[series.name] = self._beat(waiting=False)
        if self.due < 100 * YEAR:
            self.dating.beyond[series.name] = self.place, horizon.when(horizon.whole(self.due))
        if deadlines and deadlines.wait is not None:
            self.dating.waits[series.name] = deadlines
        self.dating.impossible += deadlines.faults if deadlines else []

    def _beat(self, *, waiting: bool) -> Beat:
        return Beat(
            self.place, float(self.named), float(self.due), float(self.beat), self.rhythm.day, waiting
        )

    def _as_before(self, job: Job, name: str, day: date) -> tuple[Job, bool]:
        """The first job with its earlier start still open to it, and whether a blackout put it there."""
        stand = self.stand
        if stand.start is None or not (stand.waiting or self.due < 0):
            return job, False
        if deferred := stand.waiting and not self.overdue and self.named < self.due and bool(job.barred):
            task, to = self.series.cycle[self.place].name, self.horizon.when(self.due)
            self.dating.deferred.append(Deferred(name, self.asset.id, task, day, to))
        start = min(self.horizon.period_at(stand.start), self.horizon.periods - 1)
        return replace(job, latest=max(job.latest, start)), deferred

    def _frozen(self, job: Job, task: str, moment: float, before: tuple[float, int] | None) -> Job:
        """A job of the frozen stretch stays as if it were pinned, unless that day cannot be."""
        period = self.horizon.period_at(moment)
        held = replace(job, earliest=period, latest=period, longest_gap=None)
        is_open = is_clear(held, *self.horizon.worktime.starts(held)).any()
        in_time = not self.deadlines or moment <= self.deadlines.last_moment
        fits = is_open and in_time and task == self.series.cycle[self.place].name
        if job.earliest <= period <= job.latest or not fits or (before and period <= before[1]):
            return job
        self._count_from(moment)
        self.due = moment
        return held

    def _count_from(self, moment: float) -> bool:
        """For a job that is held beyond its tolerance. True if the later ones keep their dates."""
        rhythm = self.rhythm
        # A date past the one before or after it leaves no old rhythm to keep.
        keeps = self.series.from_due and rhythm.later(self.beat, -1) < moment < rhythm.later(self.beat)
        if not keeps:
            self._restart(moment)
        return keeps

    def _job(self, task: Task | Routine, before: tuple[float, int] | None, *, waiting: bool) -> Job:
        horizon, due, slack = self.horizon, self.due, self._tolerance(task)
        earliest, period, latest = (max(horizon.period_at(due + by), 0) for by in (-slack, 0, slack))
        period, gap = min(period, horizon.periods - 1), None
        if before and not self.series.from_due:
            gap = max(int((due - before[0] + slack) // horizon.period), period - before[1])
        if waiting:  # a backlog may need more than the tolerance to clear
            latest = max(latest, horizon.period_at(self.rhythm.later(self.beat)) - 1)
        return Job(
            self.worklist.plant.number[self.asset.id],
            earliest,
            min(latest, horizon.periods - 1),
            period,
            (task.crew,),
            task.duration or 0.0,
            longest_gap=gap,
            barred=self.barred[task.name],
            outage=not self.series.online,
        )

    def _reopening(self, job: Job) -> float | None:
        """When work is free again, if blackouts leave the job no start and no deadline bars the wait."""
        horizon, worktime, deadlines = self.horizon, self.horizon.worktime, self.deadlines
        if not len(worktime.window(job)):
            job = widened(
                job, int(np.maximum(job.earliest - worktime.worked, worktime.worked - job.latest).min())
            )
        start, end = worktime.starts(job)
        if not len(start) or is_clear(job, start, end).any() or self.due >= horizon.edges[-1]:
            return None
        start, end = worktime.starts(replace(job, earliest=job.due, latest=horizon.periods))
        start = start[is_clear(job, start, end)]
        moment = float(horizon.openings[start[0]] if len(start) else horizon.edges[-1])
        if deadlines and (moment > deadlines.last_moment or (deadlines.one_more and not len(start))):
            return None
        return moment

    def _defer(self, task: Task | Routine, reopening: float) -> bool:
        """Moves on past the blackout. False if the job is skipped, since the next one serves."""
        horizon, rhythm, slack = self.horizon, self.rhythm, self._tolerance(task)
        is_over = reopening >= horizon.edges[-1]
        missed = max(rhythm.steps_until(self.beat, reopening - slack * (not is_over)), 1)
        following = rhythm.later(self.beat, missed)
        period = horizon.period_at(max(following, reopening))
        skipped = is_over or (
            self.series.from_due
            and following - reopening <= max(min(rhythm.step / 2, _SOON), slack)
            and period < horizon.periods
            and not any(first <= period < after for first, after in self.barred[task.name])
        )
        dues = (self.named, *(rhythm.later(self.beat, n) for n in range(1, missed)))
        for number, day in enumerate(dict.fromkeys(horizon.when(horizon.whole(due)) for due in dues)):
            to = None if skipped or number else horizon.when(reopening)
            name = f"{self.series.name}/{written(day)}"
            self.dating.deferred.append(Deferred(name, self.asset.id, task.name, day, to))
        if skipped:
            self.named = self.due = self.beat = max(following, reopening) if is_over else following
            self.overdue = False
        elif self.series.from_due:
            self.due, self.beat = reopening, rhythm.later(self.beat, missed - 1)
        else:
            self._restart(reopening)
        return not skipped

    def _pinned(self, job: Job, name: str, pin: int) -> Job:
        if job.earliest <= pin <= job.latest and not self.overdue:
            return replace(job, earliest=pin, latest=pin)
        keeps = self._count_from(self.horizon.edges[pin])
        if not self.overdue:
            later = "keep their dates" if keeps else "count on from it"
            self.worklist.problems.warn(
                f'Job "{name}" is pinned beyond its tolerance. The pin holds, and later tasks {later}.',
                self.worklist.section.place("pins"),
            )
        return replace(job, earliest=pin, latest=pin, longest_gap=None)

    def _follow(self, job: Job) -> None:
        """The next task counts from the start that the calendar leaves nearest to this one's due date."""
        start, end = self.horizon.worktime.starts(job)
        start = start[is_clear(job, start, end)][::-1]
        if len(start) and (nearest := start[np.abs(start - job.due).argmin()]) != job.due:
            self._restart(self.horizon.openings[nearest])
