"""Gives each series its stand from the log, the pins and an earlier schedule, and keeps what it found."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.errors import InputError, Place, some_of, suggest
from maintopt.schedule.horizon import DAY, WEEK
from maintopt.study.logged.work import Logged
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.earlier import Beat, Known, Previous, day_of, moment_in, off_grid
from maintopt.study.schedule.updating.pins import Pins
from maintopt.study.schedule.updating.places import as_logged
from maintopt.study.schedule.updating.records import Completion, Records, job_date
from maintopt.study.schedule.updating.resuming import News, Resumer
from maintopt.study.schedule.updating.standing import Booked, Stand
from maintopt.study.schedule.work import Worklist

_MOST_STEPS = 20_000


def in_step(section: ScheduleSection, previous: Previous | None, *, is_case: bool) -> ScheduleSection:
    """With no start of its own, it starts as today's period of the earlier schedule did."""
    if previous is None or section.start:
        return section
    days = off_grid(today := date.today(), section.period or (DAY if is_case else WEEK), previous)
    return section.model_copy(update={"start": today - timedelta(days)})


class Onward:
    def __init__(self, worklist: Worklist, case: Case | None, previous: Previous | None) -> None:
        self.worklist, self.horizon, self.previous = worklist, worklist.horizon, previous
        self.records = Records(Logged(case), worklist) if case else None
        self.marks = {pin.job: pin for pin in worklist.section.pins if pin.done}
        self.pins = Pins(worklist)
        self.series: dict[str, Series] = {}
        self.news: dict[str, News] = defaultdict(News)  # by series; under "" that of the listed jobs
        self.known: dict[str, Known] = {}
        self.beats: dict[str, Beat] = {}  # by job; under a series' own name, what follows its jobs
        self._logged: dict[str, list[Completion]] = {}
        self._leave_out_listed()
        if previous:
            assets = {each.note.asset for each in previous.live}
            if case and assets and case.name != previous.name and assets.isdisjoint(worklist.plant.number):
                raise InputError(
                    f'The earlier schedule, "{previous.name}", seems to be of another plant: it has no job '
                    "on these assets, and all its events would be cancelled. Name this case's own.",
                    Place.of_flag("previous"),
                )
            worklist.earlier_stops = [
                (each.note.asset, each.note.id, day_of(each.start))
                for each in previous.live
                if each.note.is_stop
            ]

    def _leave_out_listed(self) -> None:
        """Those that are done: by a pin, or by a work order that has the job's id as its number or text."""
        section, done = self.worklist.section, self.news[""].done
        if not section.jobs:
            return
        own = self.records.logged.by_asset.values() if self.records else ()
        since = self.previous.start if self.previous else self.horizon.start
        days = {
            name: each.day
            for works in own
            for each in works
            for name in (each.row.order, each.row.text if each.day >= since else None)
        }
        marks = self.marks
        for job in section.jobs:
            if job.id in marks or job.id in days:
                day = days.get(job.id) or marks[job.id].start or self.horizon.start
                done[job.id] = Completion(day, day, "", "the log" if job.id in days else "its pin")
                self.worklist.repin(job.id, None)
        if by_log := [name for name, work in done.items() if work.source == "the log"]:
            self.pins.say_done(by_log)
        left = tuple(job for job in section.jobs if job.id not in done)
        self.worklist.section = self.worklist.section.model_copy(update={"jobs": left})

    def last_done(self, series: Series) -> date | None:
        """Of a routine."""
        assert self.records and isinstance(series.source, Routine)
        typed, logged = (
            series.source.last_done,
            self._logged.setdefault(series.name, self.records.in_log(series)),
        )
        self.records.compare(series, typed, logged, series.source.place("last_done"))
        last = max(filter(None, (typed, *(each.day for each in logged[-1:]))), default=None)
        if last is None and (last := self.records.repaired(series)):
            self.records.dated[series.name] = None
        return last

    def asset(self, series: Series) -> tuple[Asset, bool]:
        """One on a policy, with the log's last dates; and whether its place in the cycle is a guess."""
        assert self.records
        asset, logged = series.asset, self._logged.setdefault(series.name, self.records.in_log(series))
        typed = max(filter(None, (asset.last_overhaul, asset.last_task_date)), default=None)
        column = "last_task_date" if typed == asset.last_task_date else "last_overhaul"
        self.records.compare(series, typed, logged, asset.place(column))
        return as_logged(series, logged, self.records.tracked)

    def due_after(self, series: Series, day: date) -> float:
        assert self.records
        return self.records.due_after(series, day)

    def stand(self, series: Series, fresh: Stand) -> Stand:
        """`fresh` is where the register and the log alone put it."""
        assert self.records
        self.series[series.name] = series
        marks = self.records.marked(series)
        works = sorted([*self._logged.get(series.name, ()), *_typed(series)], key=lambda each: each.day)
        # A mark is needed only until the log or the register has that job.
        reach = series.rhythm.step / 2
        needed = [
            mark
            for mark in marks
            if not works
            or min(self.horizon.moment(mark.day), self.horizon.moment(job_date(mark.job)[1] or mark.day))
            > self.horizon.moment(works[-1].day) + reach
        ]
        fresh = self._after_marks(series, fresh, needed)
        last = max([*works[-1:], *needed], key=lambda each: each.day, default=None)
        meter, source = self.records.meter(series), series.source
        typed = [each.day for each in _typed(series)], series.asset.last_task_place, source.due_on
        now = Known(
            series.name,
            series.rhythm.step,
            tuple(task.name for task in series.cycle),
            f"{' '.join(map(str, typed[0]))}; {typed[1]}; {typed[2]}; {series.from_due}",
            last.day if last else None,
            self._task_of(series, last, fresh) if last else "",
            last.job if last else "",
            meter.days[-1] if meter else 0.0,
        )
        if self.previous:
            resumer = Resumer(series, self.records, self.previous, now, fresh)
            fresh = resumer.stand(sorted([*works, *marks], key=lambda each: each.day))
            now, self.news[series.name] = resumer.now, resumer.news
        self.known[series.name] = now
        if marks or self.previous or series.name in self.records.dated or meter:
            earlier = self.previous.by_series.get(series.name, ()) if self.previous else ()
            self.pins.loosen(
                series,
                earlier,
                self.news[series.name],
                is_dated=bool(works or marks) or series.name in self.records.dated,
            )
        named = fresh.due if fresh.named is None else fresh.named
        self.beats[series.name] = Beat(fresh.place, named, fresh.due, fresh.due, fresh.day)
        return fresh

    def undisturbed(self, series: Series) -> tuple[Booked, ...]:
        """Its earlier jobs that are still open, unless it has news or one of them has passed."""
        news, events = (
            self.news[series.name],
            self.previous.by_series.get(series.name, ()) if self.previous else (),
        )
        found = tuple(
            Booked(
                each.note.task, moment_in(self.horizon, each.note.due), moment_in(self.horizon, each.start)
            )
            for each in events
            if each.note.due and each.note.id not in news.done and each.note.id not in news.missed
        )
        return () if news.why or any(each.start < 0 for each in found) else found

    def step_before(self, series: Series) -> float:
        """The interval by which it has been kept until now."""
        known = self.previous.known.get(series.name) if self.previous else None
        if known and self.records and self.records.meter(series):
            return 0.0  # its step follows the use, and work that the meter makes late is late
        return known.step if known else series.today

    def carries(self, series: Series) -> bool:
        """Whether its dates are settled, though no record gives them."""
        previous, name = self.previous, series.name
        if self.known[name].mark or previous is None:
            return bool(self.known[name].mark)
        return name in previous.by_series or (name in previous.known and previous.start != self.horizon.start)

    def _task_of(self, series: Series, work: Completion, fresh: Stand) -> str:
        return work.task or (series.cycle[fresh.place - 1].name if work.job or work.unnamed else "")

    def _after_marks(self, series: Series, stand: Stand, marks: Sequence[Completion]) -> Stand:
        assert self.records
        for mark in marks:
            rhythm, place, due = series.rhythm.on_day(stand.day), stand.place, stand.due
            named, done = job_date(mark.job)[1] or mark.day, self.horizon.moment(mark.day)
            for _ in range(_MOST_STEPS if len(series.cycle) > 1 else 0):
                if due >= self.horizon.moment(named) - rhythm.step / 2:
                    break
                place, due = rhythm.following(place, due)
            day = stand.day if named.day >= 28 and stand.day > named.day else named.day
            following, due = rhythm.on_day(day).after_task(place, self.horizon.moment(named))
            if not series.from_due or due < done + rhythm.step / 2:
                due, day = self.records.due_after(series, mark.day), mark.day.day
            stand = replace(stand, place=following, due=due, last=done, day=day)
        return stand

    def warn(self) -> None:
        """Once every series has its jobs."""
        self.pins.warn()
        earlier = self.previous.known if self.previous else {}
        steps = ((name, earlier[name].step, now.step) for name, now in self.known.items() if name in earlier)
        if changed := [name for name, was, now in steps if abs(now - was) > 0.1 * was]:
            self.worklist.problems.warn(
                f"The plan now gives {phrases.count(len(changed), 'PM')} another interval than the earlier "
                f"schedule had, which moves their jobs: {some_of(changed, 3)}. Tell the crews."
            )
        if self.previous and (days := off_grid(self.horizon.start, self.horizon.period, self.previous)):
            self.worklist.problems.warn(
                "The periods no longer begin on the earlier schedule's days, so its jobs shift with them. To "
                f"keep their dates, start on {self.horizon.start - timedelta(days)}.",
                self.worklist.section.place("start"),
            )
        listed = self.news[""].done
        for pin in self.marks.values():
            if pin.job not in listed and job_date(pin.job)[0] not in self.series:
                names = [*listed, *(work.id for work in self.worklist.works[:2000])]
                self.worklist.problems.warn(
                    f'"{pin.job}" is marked done, but no PM of the plan and no listed job has such an id, so '
                    f"the mark is not used. {suggest(pin.job, names)}".strip(),
                    pin.place("job"),
                )
        if self.records:
            self.records.warn()


def _typed(series: Series) -> list[Completion]:
    """The register's own dates."""
    asset, source, cycle = series.asset, series.source, series.cycle
    if isinstance(source, Routine):
        found = [(source.last_done, source.name, False)]
    else:
        place = 1 if len(cycle) == 1 else asset.last_task_place
        task = cycle[place - 1].name if place and place <= len(cycle) else ""
        found = [(asset.last_overhaul, "", False)]
        if asset.last_task_date and asset.last_task_date > (asset.last_overhaul or date.min):
            found.append((asset.last_task_date, task, not task))
    return [
        Completion(day, day, task, "the register", unnamed=unnamed) for day, task, unnamed in found if day
    ]
