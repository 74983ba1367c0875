"""The jobs that a plan gives: each asset's cycle, laid on the calendar from its last task."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby

import numpy as np

from maintopt import progress
from maintopt.case.register.cycles import OVERHAUL, task_letters, task_roles
from maintopt.case.register.intervals import running_hours
from maintopt.case.register.schema import Task
from maintopt.errors import InputError
from maintopt.schedule.horizon import YEAR, Horizon, written
from maintopt.schedule.problem import Job
from maintopt.schedule.rhythm import Rhythm
from maintopt.study.group_rating import GroupRating
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.deadlines import Deadlines, LongestWait
from maintopt.study.schedule.work import MOST_JOBS, Work, Worklist

_MOST_MISSED = 20  # dates that are listed for one asset
_MOST_TASKS = 500_000  # before those of one period are joined


@dataclass(frozen=True)
class Overdue:
    asset: str
    task: str
    missed: tuple[date, ...]  # dates of the old rhythm that have passed, from the first
    rule: str  # the setting overdue


@dataclass
class Dating:
    """What had to be assumed or bent to date the tasks. The lists hold ids."""

    overdue: list[Overdue] = field(default_factory=list)
    staggered: list[str] = field(default_factory=list)  # assets without a date
    unplaced: list[str] = field(default_factory=list)  # assets with a date, but no place in their cycle
    on_time: list[str] = field(default_factory=list)  # assets taken to be up to date since their overhaul
    without_tasks: list[str] = field(default_factory=list)  # assets whose strategy names no tasks
    joined: list[str] = field(default_factory=list)  # assets with several tasks in one job
    stretched: list[str] = field(default_factory=list)  # jobs beyond their tolerance, for the calendar's sake
    overrunning: list[str] = field(default_factory=list)  # jobs left out, since they cannot end in time
    brought_forward: list[str] = field(
        default_factory=list
    )  # jobs before their tolerance, for a longest wait
    past_limit: list[str] = field(default_factory=list)  # assets whose longest wait ran out before the start
    unwatched: list[str] = field(default_factory=list)  # assets whose longest wait is less than a period
    impossible: list[str] = field(default_factory=list)  # sentences on waits that no date can keep
    waits: dict[str, float] = field(
        default_factory=dict
    )  # by asset: the most hours after its last job starts
    drawn_out: bool = False  # some task takes longer on the calendar than the plan assumes


def add_planned_jobs(
    worklist: Worklist, rows: Sequence[StrategyRow], rating: GroupRating, one_more: Collection[str] = ()
) -> Dating:
    """`one_more` are assets that get a job after their last due date."""
    dating, horizon, stretches = Dating(), worklist.horizon, rating.longest_stretches(rows)
    dating.without_tasks = [row.asset.id for row in rows if row.strategy is None]
    rows = [row for row in rows if row.cycle and row.interval]
    rhythms = [_rhythm(row, horizon) for row in rows]
    tasks = sum(horizon.edges[-1] / (rhythm.step + np.mean(rhythm.stays)) for rhythm in rhythms)
    if tasks > _MOST_TASKS:
        raise _too_many(worklist, f"about {tasks:,.0f} tasks")
    alike = Counter(id(row.cycle) for row in rows if not row.asset.last_overhaul)
    seen: dict[int, int] = defaultdict(int)
    for number, (row, rhythm) in enumerate(zip(rows, rhythms, strict=True)):
        progress.advance("Dating the tasks", number / len(rows))
        # Where the place is not known, like assets are spread over their cycle.
        spread = seen[id(row.cycle)] * len(row.cycle) // max(alike[id(row.cycle)], 1)
        seen[id(row.cycle)] += not row.asset.last_overhaul
        chain = _Chain(row, rhythm, worklist, dating)
        place, due = chain.first_task(spread)
        if longest := _longest_wait(row, rhythm, stretches.get(row.asset.id)):
            chain.keep_within(longest, due, row.asset.id in one_more)
        worklist.add_chain(chain.fitted(chain.joined(chain.works(place, due))))
        if len(worklist.works) > MOST_JOBS:
            raise _too_many(worklist, f"more than {MOST_JOBS:,} jobs")
    return dating


def _too_many(worklist: Worklist, how_many: str) -> InputError:
    return InputError(
        f"The plan gives {how_many} in this horizon, and a schedule holds {MOST_JOBS:,} jobs. "
        "Schedule fewer periods, or one department at a time.",
        worklist.section.place("periods"),
    )


def _rhythm(row: StrategyRow, horizon: Horizon) -> Rhythm:
    def stay(task: Task) -> float:
        if row.on_calendar:  # which runs on while the asset is stopped
            return 0.0
        # In whole days, so that a short weekly task keeps its weekday.
        elapsed = task.duration / (horizon.worked_share if task.duration > horizon.day_hours else 1)
        return _whole(elapsed, horizon)

    overhauls = [place for place, role in enumerate(task_roles(row.cycle)) if role == OVERHAUL]
    step = min((row.interval or 0) * YEAR / row.asset.hours_per_year, 1e12)
    step = round(step, 6) if row.on_calendar else step  # a week must not come back a hair short
    return Rhythm(step, tuple(map(stay, row.cycle)), max(overhauls, default=len(row.cycle) - 1))


def _longest_wait(row: StrategyRow, rhythm: Rhythm, in_group: tuple[float, str] | None) -> LongestWait | None:
    waits = (
        [LongestWait(rhythm.step * in_group[0], f'the target of group "{in_group[1]}"')] if in_group else []
    )
    if row.strategy and (
        most := running_hours(row.strategy.policy, row.strategy.policy.max_interval, row.asset)
    ):
        waits.append(LongestWait(round(most * YEAR / row.asset.hours_per_year, 6), "its max_interval"))
    return min(waits, default=None)


def _whole(hours: float, horizon: Horizon) -> float:
    return horizon.grain * math.floor(hours / horizon.grain + 1e-9)


class _Chain:
    """One asset's jobs."""

    def __init__(self, row: StrategyRow, rhythm: Rhythm, worklist: Worklist, dating: Dating) -> None:
        self.asset, self.cycle, self.rhythm = row.asset, row.cycle, rhythm
        self.worklist, self.horizon, self.dating = worklist, worklist.horizon, dating
        self.deadlines: Deadlines | None = None

    def keep_within(self, longest: LongestWait, due: float, one_more: bool) -> None:
        """`due` is when the first task is."""
        asset, horizon = self.asset, self.horizon
        if self.worklist.last_days.get(asset.id, date.max).toordinal() < horizon.start.toordinal():
            return
        if longest.hours < np.diff(horizon.edges).max() - 1e-6:
            self.dating.unwatched.append(asset.id)
            return
        dated = asset.last_task_date or asset.last_overhaul
        last = due - self.rhythm.step if dated else 0.0
        self.deadlines = Deadlines(horizon, longest, last + longest.hours, one_more)
        self.dating.past_limit += [asset.id] * self.deadlines.has_passed()

    def first_task(self, spread: int) -> tuple[int, float]:
        """The next task's place, and when it is due."""
        asset, rhythm, places = self.asset, self.rhythm, len(self.cycle)
        overhaul, last = (
            self.horizon.moment(day) if day else None for day in (asset.last_overhaul, asset.last_task_date)
        )
        done = None if asset.last_task_place is None else (asset.last_task_place - 1) % places
        if (asset.last_task_place or 0) > places > 1:
            self.worklist.problems.warn(
                f'The plan gives "{asset.id}" a cycle of {places} tasks, so this place is not used.',
                asset.place("last_task_place"),
            )
            done = None
        if overhaul is not None:
            if last is None:
                place, due = rhythm.after_overhaul(overhaul, done)
                self.dating.on_time += [asset.id] * (done is None and place != (rhythm.overhaul + 1) % places)
                return place, due
            if last <= overhaul:
                return rhythm.after_task(rhythm.overhaul, overhaul)
            return rhythm.after_task(rhythm.likely_place(overhaul, last) if done is None else done, last)
        if last is not None:
            self.dating.unplaced += [asset.id] * (done is None and places > 1)
            return rhythm.after_task(spread - 1 if done is None else done, last)
        self.dating.staggered.append(asset.id)
        due = rhythm.staggered(len(self.dating.staggered) - 1)
        return spread if done is None else (done + 1) % places, due

    def tolerance(self, task: Task) -> float:
        share = self.worklist.section.tolerance
        return _whole(
            share * self.rhythm.step if task.tolerance is None else min(task.tolerance, 1e12), self.horizon
        )

    def works(self, place: int, due: float) -> Iterator[Work]:
        """Every task that falls due, with its window."""
        horizon, rhythm, letters = self.horizon, self.rhythm, task_letters(self.cycle)
        named, due, overdue = self.caught_up(self.cycle[place], due)
        before: tuple[float, int] | None = None
        deadlines = self.deadlines
        while due < horizon.edges[-1] or (deadlines and deadlines.wants_job()):
            task, day = self.cycle[place], horizon.when(_whole(named, horizon))
            name, slack = f"{self.asset.id}/{written(day)}", self.tolerance(task)
            earliest, period, latest = (max(horizon.period_at(due + by), 0) for by in (-slack, 0, slack))
            period = min(period, horizon.periods - 1)
            gap = (
                None
                if before is None
                else max(int((due - before[0] + slack) // horizon.period), period - before[1])
            )
            if overdue:  # a backlog may need more than the tolerance to clear
                latest = max(latest, horizon.period_at(rhythm.step) - 1)
            if (pin := self.worklist.pinned_at(name)) is not None:
                if not earliest <= pin <= latest or overdue:
                    self.warn_of_pin(name, overdue)
                    due, gap = horizon.edges[pin], None
                earliest = latest = pin
            job = Job(
                self.worklist.plant.number[self.asset.id],
                earliest,
                min(latest, horizon.periods - 1),
                period,
                (task.crew,),
                task.duration,
                longest_gap=gap,
                barred=self.worklist.barred(self.asset.id, [task.name]),
            )
            if deadlines:
                job = deadlines.kept(job, name, pinned=pin is not None)
                if job.last_start is not None and job.last_start < horizon.period_at(due):
                    self.dating.brought_forward += [name] * (job.last_start < earliest)
                    due = horizon.openings[job.last_start]  # later tasks count on from there
            self.dating.drawn_out |= task.duration > horizon.day_hours and horizon.worked_share < 1
            code = letters[place]
            yield Work(
                name,
                self.asset.id,
                task.name,
                task.trade,
                day,
                job,
                code,
                task.cost,
                overdue,
                pin is not None,
            )
            before = due, max(horizon.period_at(due), 0)
            place, due = rhythm.following(place, due)
            named, overdue = due, False
        if deadlines and deadlines.wait is not None:
            self.dating.waits[self.asset.id] = deadlines.wait
        self.dating.impossible += deadlines.faults if deadlines else []

    def caught_up(self, task: Task, due: float) -> tuple[float, float, bool]:
        """The date that names the first task, the date that it is to meet, and whether it is done at once."""
        # Once a longest wait has run out, the task cannot wait for its old rhythm.
        restart = self.worklist.section.overdue == "restart" or bool(self.deadlines and self.deadlines.missed)
        missed = self.rhythm.missed(due, 0 if restart else self.tolerance(task))
        if not missed:
            return due, due, False
        moments = (due + number * self.rhythm.step for number in range(min(missed, _MOST_MISSED)))
        self.dating.overdue.append(
            Overdue(
                self.asset.id,
                task.name,
                tuple(map(self.horizon.when, moments)),
                self.worklist.section.overdue,
            )
        )
        resumed = due + missed * self.rhythm.step
        return (due, 0.0, True) if restart else (resumed, resumed, False)

    def warn_of_pin(self, name: str, overdue: bool) -> None:
        if not overdue:
            self.worklist.problems.warn(
                f'Job "{name}" is pinned beyond its tolerance. The pin holds, '
                "and later tasks count on from it.",
                self.worklist.section.place("pins"),
            )

    def joined(self, works: Iterator[Work]) -> list[Work]:
        """Tasks that fall to one working period are one job, since an asset has one job at a time."""
        worked = self.horizon.worktime.worked
        runs = (
            list(run)
            for _, run in groupby(works, lambda work: max(worked.searchsorted(work.job.due, "right"), 1))
        )
        return [run[0] if len(run) == 1 else self.as_one(run) for run in runs]

    def as_one(self, run: list[Work]) -> Work:
        if len({work.trade for work in run}) > 1:
            raise InputError(
                f'Tasks of different trades fall due on "{self.asset.id}" within one working period. '
                "Shorten the period, or set the policy's min_interval.",
                self.worklist.section.place("period"),
            )
        if self.asset.id not in self.dating.joined[-1:]:
            self.dating.joined.append(self.asset.id)
        hours = sum(work.job.hours or 0 for work in run)
        labour = sum((work.job.hours or 0) * work.job.crew[0] for work in run)
        tasks = Counter(work.task for work in run)
        crews = {work.job.crew for work in run}
        job = replace(
            run[0].job,
            hours=hours,
            crew=max(crews) if len(crews) == 1 or not hours else (labour / hours,),
            barred=self.worklist.barred(self.asset.id, tasks),
        )
        return replace(
            run[0],
            task=", ".join(f"{name} x{times}" if times > 1 else str(name) for name, times in tasks.items()),
            code=max(run, key=lambda work: work.job.hours or 0).code,
            cost=sum(work.cost or 0 for work in run),
            job=job,
        )

    def fitted(self, works: list[Work]) -> Iterator[Work]:
        """Widens a tolerance only where the working days leave no start within it."""
        worktime = self.horizon.worktime
        start = end = np.zeros(0, dtype=np.int64)  # the placings that the job before can take
        last = 0  # its due period
        for number, work in enumerate(works):
            job = work.job
            if job.longest_gap is not None:
                job = replace(job, longest_gap=max(job.longest_gap, job.due - last))
            last = job.due
            for more in range(1 if work.pinned else self.horizon.periods + 1):
                wider = job if not more else _widened(job, more)
                own, own_end = worktime.starts(wider)
                fits = np.ones(len(own), dtype=bool)
                if len(start):
                    before = end.searchsorted(own, "right") - 1
                    fits = (before >= 0) & (own - start[before] <= (wider.longest_gap or np.inf))
                window = worktime.window(wider)
                if fits.any() or len(own) < len(window) or wider.latest >= self.horizon.periods:
                    break
            if not fits.any() and not work.pinned:
                self.dating.overrunning += [each.id for each in works[number:] if not each.pinned]
                yield from (
                    replace(w, job=replace(w.job, longest_gap=None)) for w in works[number:] if w.pinned
                )
                return
            self.dating.stretched += [work.id] * (more > 0)
            start, end = own[fits], own_end[fits]
            yield replace(work, job=wider)


def _widened(job: Job, more: int) -> Job:
    gap = None if job.longest_gap is None else job.longest_gap + more
    return replace(job, earliest=max(job.earliest - more, 0), latest=job.latest + more, longest_gap=gap)
