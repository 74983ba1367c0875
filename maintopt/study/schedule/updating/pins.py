"""Keeps pins at work when their jobs' ids change with the due dates, and retires those that are spent."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from maintopt.case.schedule.checks import pinned_period
from maintopt.case.schedule.schema import Pin
from maintopt.errors import some_of
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.earlier import Event, moment_in
from maintopt.study.schedule.updating.records import job_date
from maintopt.study.schedule.updating.resuming import News
from maintopt.study.schedule.work import Worklist


class Loose(NamedTuple):
    pin: Pin
    due: float  # about when its job is due now
    task: str  # empty if it is not known


def loose_pin(loose: Sequence[Loose], name: str, task: str, due: float, step: float) -> Loose | None:
    """The one that goes with this job: by its id, or else by its task and a due date near enough."""
    near = (each for each in loose if each.task in ("", task) and abs(each.due - due) <= step / 2 + 1e-6)
    return next((each for each in loose if each.pin.job == name), None) or next(near, None)


class Pins:
    def __init__(self, worklist: Worklist) -> None:
        self.worklist, self.horizon = worklist, worklist.horizon
        self.by_series: dict[str, list[Pin]] = defaultdict(list)
        self.loose: dict[str, list[Loose]] = {}
        self.taken: dict[str, str] = {}  # by job: the other id under which it is pinned
        self.spent: list[Pin] = []
        self.walked: set[str] = set()
        self._told = 0
        for pin in worklist.section.pins:
            if pin.done or pinned_period(pin, self.horizon) < 0:
                worklist.repin(pin.job, None)
                self.spent += [pin] * (not pin.done)
            else:
                self.by_series[job_date(pin.job)[0]].append(pin)

    def loosen(self, series: Series, earlier: Sequence[Event], news: News, *, is_dated: bool) -> None:
        """Lets the series' pins go to jobs of another id. Without grounds, an unknown id stays an error."""
        loose = []
        for pin in self.by_series.get(series.name, ()):
            job = next((each.note for each in earlier if each.note.pin == pin.job), None)
            job = job or next((each.note for each in earlier if each.note.id == pin.job), None)
            if job and (job.id in news.done or job.id in news.missed):
                self.worklist.repin(pin.job, None)
                self.spent.append(pin)
            elif job and job.due:
                loose.append(Loose(pin, moment_in(self.horizon, job.due) + news.shift, job.task))
            elif (day := job_date(pin.job)[1]) and is_dated:
                loose.append(Loose(pin, self.horizon.moment(day), ""))
        if loose:
            self.loose[series.name] = loose

    def period_of(self, series: Series, name: str, task: str, due: float) -> int | None:
        """The period to which this job is pinned, under its own id or an earlier one."""
        self.walked.add(series.name)
        loose = self.loose.get(series.name, [])
        if found := loose_pin(loose, name, task, due, series.rhythm.step):
            self.hand_on(series.name, found, name)
        return self.worklist.pinned_at(name)

    def hand_on(self, series: str, found: Loose, name: str) -> None:
        self.loose[series].remove(found)
        if found.pin.job != name:
            self.worklist.repin(found.pin.job, name)
            self.taken[name] = found.pin.job

    def say_done(self, listed: Sequence[str]) -> None:
        self.worklist.problems.warn(
            f"The log shows {some_of(listed)} done, so they are not booked. Take them out of jobs.",
            self.worklist.section.place("jobs"),
        )

    def warn(self) -> None:
        """Of what is new since the last call."""
        problems, place = self.worklist.problems, self.worklist.section.place("pins")
        lost = [each.pin for name in [*self.loose] if name in self.walked for each in self.loose.pop(name)]
        taken, spent = [*self.taken.items()][self._told :], self.spent
        self._told, self.spent = len(self.taken), []
        for pin in lost:
            self.worklist.repin(pin.job, None)
        for names, message in (
            (
                [f"{old} (now {new})" for new, old in taken],
                "These pins go with their jobs, whose due dates have changed: {}.",
            ),
            (
                [pin.job for pin in spent],
                "These pins are not used, since their day has passed or their job is done: {}. Remove them, "
                "or give a job that is still open a new day.",
            ),
            (
                [pin.job for pin in lost],
                "These pins are not used, since no job is due near the date in their id any more: {}. "
                "Remove them, or give the id of a job of this schedule.",
            ),
        ):
            if names:
                problems.warn(message.format(some_of(names)), place)
