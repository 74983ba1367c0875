"""Takes up a series where an earlier schedule left it, with the work that has been recorded since."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

from maintopt import phrases
from maintopt.schedule.horizon import DAY, WEEK
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.earlier import Beat, Event, Known, Previous, day_of, moment_in
from maintopt.study.schedule.updating.places import place_of
from maintopt.study.schedule.updating.records import Completion, Records
from maintopt.study.schedule.updating.standing import Stand

_ALIKE = 0.25  # intervals that differ by less than this share give the same jobs, a little moved
_MOST_STEPS = 2000


@dataclass
class News:
    """What has happened to a series since the earlier schedule."""

    done: dict[str, Completion] = field(default_factory=dict)  # by the earlier job's id
    missed: dict[str, Completion] = field(default_factory=dict)  # likewise, with the work that passed it over
    why: str = ""  # its due dates have changed
    alike: bool = True  # its jobs are the earlier ones, in their order
    shift: float = 0.0  # of the first that is still open


class Resumer:
    """`now` is what is on record today, and `fresh` where that alone puts the series."""

    def __init__(
        self, series: Series, records: Records, previous: Previous, now: Known, fresh: Stand
    ) -> None:
        self.series, self.records, self.horizon, self.previous = series, records, records.horizon, previous
        self.now, self.fresh, self.rhythm = now, fresh, series.rhythm
        self.known = previous.known.get(series.name)
        self.open = list(previous.by_series.get(series.name, ()))
        self.offset = self.horizon.moment(previous.start)
        self.news = News()
        self.passed: list[Event] = []  # jobs that later work has passed over
        self.anchor: tuple[int, Completion] | None = None  # work that the next job must count from
        self.latest: tuple[date, str] | None = None
        if self.known and self.known.last:
            self.latest = self.known.last, self.known.last_task
        self.same_cycle = self.known.cycle == now.cycle if self.known else self._places() is not None
        self.step = self.known.step if self.known else self._earlier_step()
        self.beats = self._beats() if self.same_cycle else {}
        self.following = self._moved(self.known.following) if self.known and self.known.following else None

    def stand(self, completions: Sequence[Completion]) -> Stand:
        if not self.open and not self.known:
            self.news.why = "The earlier schedule had no job of this PM."
            return self.fresh
        new = [each for each in completions if self._is_news(each)]
        first = self.open[0] if self.open else None
        for each in new:
            self._take(each)
        if self.latest and self.latest[0] >= (self.now.last or date.min) and not self._unmarked():
            self.now = replace(self.now, last=self.latest[0], last_task=self.latest[1])
        stand = self._stand(new, first)
        self.news.alike &= self.same_cycle and abs(self.step - self.rhythm.step) < _ALIKE * self.step
        if self.news.alike and self.open and (due := self.open[0].note.due):
            named = stand.due if stand.named is None else stand.named
            self.news.shift = self.horizon.whole(named) - self._at(due)
        return replace(stand, frozen=self._frozen())

    def _at(self, moment: date) -> float:
        return moment_in(self.horizon, moment)

    def _slack(self, place: int) -> float:
        own = self.series.cycle[place].tolerance
        return self.records.worklist.section.tolerance * self.rhythm.step if own is None else own

    # The earlier schedule

    def _moved(self, beat: Beat) -> Beat:
        by = self.offset
        return replace(beat, named=beat.named + by, due=beat.due + by, beat=beat.beat + by)

    def _places(self) -> list[int] | None:
        """Those of the earlier jobs in today's cycle; None if they do not follow it."""
        names, size = self.now.cycle, len(self.now.cycle)
        if size == 1:
            return [0] * len(self.open)
        tasks = [each.note.task for each in self.open]
        for first in range(self.fresh.place, self.fresh.place + size):
            places = [(first + n) % size for n in range(len(tasks))]
            if all(names[place] == task for place, task in zip(places, tasks, strict=True)):
                return places
        return None

    def _earlier_step(self) -> float:
        """From the due dates alone. Days off and blackouts bend a few gaps, so the middle one is taken."""
        dues = [self._at(each.note.due) for each in self.open if each.note.due and not each.note.overdue]
        gaps = sorted(later - earlier for earlier, later in pairwise(dues))
        rhythm, give = self.rhythm, 3 * DAY + max(self.rhythm.stays)
        if (
            not gaps
            or rhythm.step < 2 * self.horizon.period
            or abs(gaps[len(gaps) // 2] - rhythm.step) <= give
        ):
            return rhythm.step
        return gaps[len(gaps) // 2] or rhythm.step

    def _beats(self) -> dict[str, Beat]:
        """Where the calendar holds none, they are worked out from the due dates."""
        places, beats = self._places() or [0] * len(self.open), {}
        dues = [day_of(each.note.due or each.start) for each in self.open if not each.note.overdue]
        overdue = len(self.open) - len(dues)
        for number, each in enumerate(self.open):
            if each.note.beat:
                beats[each.note.id] = self._moved(each.note.beat)
                continue
            named = self._at(each.note.due or each.start)
            late = self._at(each.start) > named + self._slack(places[number])
            due = beat = self.offset if each.note.overdue else named
            days = [day.day for day in dues[max(number - overdue, 0) :][:12]] or [self.previous.start.day]
            day = max(days) if min(days) >= 28 else days[0]
            if after := self.open[number + 1].note.due if number + 1 < len(self.open) else None:
                back = self.rhythm.on_day(day).later(self._at(after), -1) - self.rhythm.stays[places[number]]
                beat = back if each.note.overdue or abs(back - due) < self.rhythm.step / 2 else beat
            beats[each.note.id] = Beat(places[number], named, due, beat, day, each.note.overdue or late)
        return beats

    def _frozen(self) -> list[tuple[str, float] | None]:
        until, step = self.records.worklist.section.frozen, self.rhythm.step
        renewed = self.anchor and not self.anchor[1].task
        if not until or renewed or step < WEEK or step <= self.horizon.period:
            return []
        starts = [(each.note.task, self._at(each.start)) for each in self.open]
        passed = sum(start < 0 for _, start in starts)
        waiting: list[tuple[str, float] | None] = [None] * (
            min(passed, 1) if len(self.now.cycle) == 1 else passed
        )
        return waiting + [each for each in starts if 0 <= each[1] < until]

    # The work done since

    def _is_news(self, work: Completion) -> bool:
        if work.job and any(work.job in (each.note.id, each.note.pin) for each in self.open):
            return True
        if work.job and work.job != self.now.mark:
            return False
        if self.known:
            return work.day > (self.known.last or date.min)
        # Version 1.0 read the register, but not the log.
        first = self.open[0]
        early = min(self._at(first.start), self._at(first.note.due or first.start), self.offset)
        if work.source == "the register":
            return self._at(work.day) >= min(early + DAY, self._at(first.start) - self.rhythm.step / 2)
        return self._at(work.day) >= early

    def _next_place(self) -> int:
        if self.anchor:
            return (self.anchor[0] + 1) % len(self.now.cycle)
        beat = self.beats.get(self.open[0].note.id) if self.open else self.following
        return beat.place if beat and self.same_cycle else self.fresh.place

    def _take(self, work: Completion) -> None:
        """Finds the job that this work did, and whether the next must count from it."""
        named = next(
            (each for each in self.open if work.job and work.job in (each.note.id, each.note.pin)), None
        )
        following, cycle = self._next_place(), self.now.cycle
        if named:
            place = self.beats[named.note.id].place if self.beats else following
        elif work.source == "the register" and (work.task or work.unnamed) and work.day == self.now.last:
            place = (self.fresh.place - 1) % len(
                cycle
            )  # it tells only of the last task, but of its very place
        elif work.task or work.job or work.unnamed or self._ends_cycle(work):
            task = work.task or cycle[following]
            if (
                self._repeats(work, task, following)
                or (found := place_of(self.series, following, task)) is None
            ):
                return
            place = found
        else:
            self.anchor, self.latest = (self.rhythm.overhaul, work), (work.day, "")
            self.news.alike = False
            return
        job = named or self._job_for(work, place)
        self.latest = max(self.latest or (work.day, ""), (work.day, cycle[place]))
        if job:
            at = self.open.index(job)
            self.passed += self.open[:at]
            self.news.missed |= {each.note.id: work for each in self.open[:at]}
            self.news.done[job.note.id], self.open = work, self.open[at + 1 :]
            days = (self._at(work.began), self._at(work.day))
            as_planned = any(
                self.horizon.whole(self._at(job.start)) - DAY < day < self._at(job.after) for day in days
            )
            early = days[1] < self._earliest(job) - self.rhythm.step / 2
            keeps = (as_planned or (self.series.from_due and not early)) and not self.anchor
            self.anchor = None if keeps and not (early and place != following) else (place, work)
        elif self.passed and self.series.from_due and len(cycle) == 1:
            late = self.passed.pop()
            self.news.done[late.note.id] = work
            del self.news.missed[late.note.id]
        elif not (work.by_larger and self.series.from_due):
            self.anchor = place, work

    def _ends_cycle(self, work: Completion) -> bool:
        """Whether planned work that names no task, but renews the asset, is the overhaul that is due."""
        is_next = self._next_place() == self.rhythm.overhaul and bool(self.open)
        return (
            is_next
            and not work.repair
            and self._at(work.day) >= self._earliest(self.open[0]) - self.rhythm.step / 2
        )

    def _repeats(self, work: Completion, task: str, place: int) -> bool:
        """Whether it is a second record of the job that was done last."""
        if not self.latest or self.latest[1] != task or self.passed:
            return False
        if self.open and self._at(work.day) >= self._earliest(self.open[0]) - self._slack(place):
            return False
        return (work.began - self.latest[0]).days * DAY <= min(self._slack(place), self.rhythm.step / 4)

    def _earliest(self, job: Event) -> float:
        return min(self._at(job.start), self._at(job.note.due or job.start))

    def _job_for(self, work: Completion, place: int) -> Event | None:
        at, slack, step = self._at(work.day), self._slack(place), self.rhythm.step
        if len(self.now.cycle) > 1:
            own = (each for each in self.open if not self.beats or self.beats[each.note.id].place == place)
            job = next((each for each in own if each.note.task == self.now.cycle[place]), None)
        else:
            # The job of that very day, or else the last whose time had come. Late work is no early next job.
            come = [each for each in self.open if self._at(each.start) < at + DAY]
            near = [each for each in self.open if self._at(each.start) - min(slack, step / 4) <= at]
            is_due = come and at < self._at(come[-1].after) + slack
            job = next(reversed(come if is_due else near or self.open[:1]), None)
            if job and job not in near and (work.by_larger or at < self._earliest(job) - step / 2):
                return None
        # Work from before the earlier schedule was no job of it, unless that job was already due.
        return None if job and at < min(self.offset, self._earliest(job) - slack) else job

    # Where that leaves the series

    def _unmarked(self) -> bool:
        """Whether a job that was marked done is so no longer, and no other record has taken its place."""
        known, last = self.known, self.now.last
        if not (known and known.mark and known.last) or self.now.mark == known.mark:
            return False
        return last is None or (known.last - last).days * DAY > self.rhythm.step / 2

    def _stand(self, new: Sequence[Completion], first: Event | None) -> Stand:
        news, known, fresh = self.news, self.known, self.fresh
        stepped = not math.isclose(self.step, self.rhythm.step, rel_tol=1e-9)
        if not self.same_cycle:
            news.why = "The plan now gives the asset another cycle."
            return self._counted_anew(fresh)
        if self._unmarked() or (known and known.typed != self.now.typed and not new):
            news.why = "Its last date, or what its dates count from, was changed in the case."
            return self._counted_anew(fresh)
        if stepped:
            was, now = (phrases.count(round(step / DAY), "day") for step in (self.step, self.rhythm.step))
            news.why = (
                f"Its interval is now {now}, and was {was}."
                if was != now
                else "Its interval changed a little."
            )
        if self.anchor:
            place, work = self.anchor
            news.why = f"{_told(work, self.now.cycle[place])} {news.why}".strip()
            return self._counted_anew(self._after(place, work.day))
        if not known and not new and first and not self._runs_through(first):
            news.why = f"It was last done on {self.now.last}, and counts from then."
            return self._counted_anew(fresh)
        beat = self.beats[self.open[0].note.id] if self.open else self.following or self._after_last()
        if beat is None:
            return fresh
        # The day on which the task just before it was done, where that is known
        before = self.now.last_task or self.now.cycle[self.rhythm.overhaul]
        last = self.now.last if before == self.now.cycle[beat.place - 1] else None
        if last and known and known.reading != self.now.reading:
            by_meter = self._after(beat.place - 1, last)
            if stepped or abs(by_meter.due - self.rhythm.later(self._at(last))) > DAY:
                news.why = f"By the meter it is now due on {day_of(self.horizon.when(by_meter.due))}."
                return self._counted_anew(by_meter)
        if stepped and last:
            return self._counted_anew(self._after(beat.place - 1, last))
        if stepped:
            due = (
                beat.due + self.rhythm.step - self.step if self.now.last else min(beat.due, self.rhythm.step)
            )
            return self._counted_anew(Stand(beat.place, due, fresh.last, beat.day))
        return self._resumed(beat)

    def _after(self, place: int, day: date) -> Stand:
        following = (place + 1) % len(self.now.cycle)
        if fixed := self.series.source.due_on:
            rhythm, last = self.rhythm.on_day(fixed.day), self._at(day)
            return Stand(
                following, rhythm.first_from(self._at(fixed), last + rhythm.step / 2), last, fixed.day
            )
        return Stand(following, self.records.due_after(self.series, day), self._at(day), day.day)

    def _after_last(self) -> Beat | None:
        """The task after the earlier schedule's last job, if that was done."""
        if not self.news.done:
            return None
        last = self.beats[next(reversed(self.news.done))]
        place, due = self.rhythm.on_day(last.day).following(last.place, last.beat)
        return Beat(place, due, due, due, last.day)

    def _runs_through(self, first: Event) -> bool:
        """Whether the earlier dates agree with the last date on record."""
        if self.now.last is None or self.series.name not in self.records.dated:
            return True
        named = self._at(first.note.due or first.start)
        place, due, rhythm = self.fresh.place, self.fresh.due, self.rhythm.on_day(self.fresh.day)
        for _ in range(_MOST_STEPS if self.records.worklist.section.overdue == "keep_rhythm" else 0):
            if due >= named:
                break
            place, due = rhythm.following(place, due)
        return abs(self.horizon.whole(due) - named) < DAY

    def _counted_anew(self, stand: Stand) -> Stand:
        """A job that keeps a start within its new tolerance is not overdue."""
        job = self.open[0] if self.open else None
        if job is None or job.note.task != self.now.cycle[stand.place]:
            return stand
        start = self._at(job.start)
        return replace(stand, start=start) if 0 <= start <= stand.due + self._slack(stand.place) else stand

    def _resumed(self, beat: Beat) -> Stand:
        job, step = self.open[0] if self.open else None, self.rhythm.step
        start = self._at(job.start) if job else None
        # Version 1.0 gave due dates to the day, and a fraction that is lost may tip a later one over.
        coarse = job and not job.note.beat and step >= 4 * DAY and (step % DAY or any(self.rhythm.stays))
        return Stand(
            beat.place,
            beat.due,
            self._at(self.now.last) if self.now.last else None,
            beat.day,
            named=beat.named,
            beat=beat.beat if job else None,
            start=start if start is not None and start >= 0 else None,
            waiting=beat.waiting,
            overdue=bool(job and job.note.overdue),
            holds=self.now.last is None,
            dues=[self._at(each.note.due) for each in self.open[1:] if each.note.due] if coarse else (),
        )


def _told(work: Completion, task: str) -> str:
    if not (work.task or work.job or work.unnamed):
        what = "A repair" if work.repair else "An overhaul"
        return f"{what} renewed the asset on {work.day}, so its cycle starts anew."
    return f'By {work.source}, "{task}" was done on {work.day}, and the later jobs count from then.'
