"""A member's offline series, or a listed job, as it goes from stop to stop."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Task
from maintopt.schedule.horizon import DAY, Horizon, written
from maintopt.schedule.problem import Job
from maintopt.schedule.rhythm import Rhythm
from maintopt.study.schedule.chain import Chain
from maintopt.study.schedule.deadlines import LongestWait
from maintopt.study.schedule.stops.package import Piece
from maintopt.study.schedule.updating.pins import Loose
from maintopt.study.schedule.updating.standing import Booked
from maintopt.study.schedule.work import Work, Worklist


class Step(NamedTuple):
    """One task of a cycle."""

    work: Work  # without its id and dates
    piece: Piece
    tolerance: float


@dataclass(eq=False)
class Track:
    """Moments are those of its next job."""

    name: str
    steps: Sequence[Step]
    rhythm: Rhythm | None  # None for a listed job, whose window is `window`
    place: int = 0
    named: float = 0.0  # the date in the job's id
    due: float = 0.0
    beat: float = 0.0  # what the next due date counts from
    lag: float = 0.0  # of its stops after its due dates
    deadline: float = math.inf
    retired: float = math.inf  # from then on nothing falls due
    grain: float = DAY
    window: tuple[float, float] | None = None
    longest: LongestWait | None = None
    overdue: bool = False
    dated: bool = True
    keeps_dates: bool = False  # it has a due_on
    from_due: bool = True
    follows: bool = False  # the next due date follows every move
    on_calendar: bool = True
    replaced_by: Collection[str] = ()  # the series that take its place in a stop
    loose: tuple[Loose, ...] = ()  # pins that go with their jobs, whatever those are now called
    frozen: tuple[tuple[str, float] | None, ...] = ()  # as in `Stand`
    booked: tuple[Booked, ...] = ()  # its earlier jobs, where it has no news

    @property
    def step(self) -> Step:
        return self.steps[self.place]

    @property
    def interval(self) -> float:
        return self.rhythm.step if self.rhythm else math.inf

    @property
    def allowed(self) -> tuple[float, float]:
        """The first and last day within its tolerance."""
        day = self.grain * math.floor(self.due / self.grain + 1e-9)
        return self.window or (day - self.step.tolerance, day + self.step.tolerance)

    def allows(self, day: float) -> bool:
        first, last = self.allowed
        return first <= day <= last

    def job_id(self, horizon: Horizon) -> str:
        return f"{self.name}/{written(horizon.when(horizon.whole(self.named)))}" if self.rhythm else self.name

    def restart(self, moment: float) -> None:
        assert self.rhythm
        self.beat, self.lag, self.rhythm = moment, 0.0, self.rhythm.through(moment)

    def move_on(self) -> None:
        """To the next due date, with the same task."""
        assert self.rhythm
        self.named = self.due = self.beat = self.rhythm.later(self.beat)
        self.overdue = False


def series_track(chain: Chain, undated: Collection[str], replaced_by: Collection[str]) -> Track:
    series, worklist, horizon = chain.series, chain.worklist, chain.horizon
    asset, steps = worklist.plant.number[chain.asset.id], []
    cycle: Sequence[Task | Routine] = series.cycle
    for task, code in zip(cycle, series.letters, strict=True):
        trade = worklist.trades.setdefault(task.trade, len(worklist.trades))
        job = Job(asset, 0, 0, 0, (task.crew,), task.duration or 0.0, trade, barred=chain.barred[task.name])
        work = Work("", chain.asset.id, task.name, task.trade, None, job, code, task.cost, series=series.name)
        slack = worklist.section.tolerance * chain.rhythm.step if task.tolerance is None else task.tolerance
        piece = Piece(asset, task.duration or 0.0, task.crew, trade)
        steps.append(Step(work, piece, horizon.whole(min(slack, 1e12))))
    deadlines, last_day = chain.deadlines, worklist.last_days.get(chain.asset.id)
    return Track(
        series.name,
        steps,
        chain.rhythm,
        chain.place,
        chain.named,
        chain.due,
        chain.beat,
        deadline=max(deadlines.next_by, 0.0) if deadlines else math.inf,
        retired=horizon.moment(last_day) + DAY if last_day else math.inf,
        grain=horizon.grain,
        longest=deadlines.longest if deadlines else None,
        overdue=chain.overdue,
        dated=series.name not in undated,
        keeps_dates=series.source.due_on is not None,
        from_due=series.from_due,
        follows=series.follows_every_move,
        on_calendar=series.on_calendar,
        replaced_by={f"{chain.asset.id}/{name}" for name in replaced_by},
        loose=tuple(chain.onward.pins.loose.get(series.name, ())),
        frozen=tuple(chain.stand.frozen),
        booked=chain.onward.undisturbed(series),
    )


def listed_track(work: Work, worklist: Worklist) -> Track:
    """A job of whole periods takes their working hours, with its mean crew."""
    horizon, job = worklist.horizon, work.job
    hours = len(job.crew) * float(horizon.worktime.hours.max()) if job.hours is None else job.hours
    trade, crew = worklist.trades.setdefault(work.trade, len(worklist.trades)), sum(job.crew) / len(job.crew)
    job = replace(job, hours=hours, crew=(crew,), trade=trade)
    first, due, after = (
        float(horizon.edges[min(period, horizon.periods)])
        for period in (job.earliest, job.due, job.latest + 1)
    )
    step, last = (
        Step(replace(work, job=job), Piece(job.asset, hours, crew, trade), 0.0),
        after - horizon.grain,
    )
    due = min(max(due, first), last)
    return Track(work.id, [step], None, 0, due, due, due, deadline=last, window=(first, last))


def on_line_clock(tracks: Sequence[Track], stay: float) -> None:
    """Running time stands still while the line does: for `stay` hours in each of its shortest intervals."""
    series = [track for track in tracks if track.rhythm]
    if not stay or any(track.on_calendar for track in series):
        return
    factor = 1 + stay / min(track.interval for track in series)
    for track in series:
        assert track.rhythm
        track.rhythm = replace(track.rhythm, step=track.rhythm.step * factor)
        if track.longest and not track.longest.runs_on:
            track.longest = track.longest._replace(hours=track.longest.hours * factor - stay)
