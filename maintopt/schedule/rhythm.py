"""When an asset's next task is due, from what is known of its last ones. Moments are hours from the start."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import accumulate

from maintopt.schedule.horizon import DAY, MONTH, months_later

_GOLDEN = (math.sqrt(5) - 1) / 2


def spread_share(number: int) -> float:
    """Any run of numbers covers 0 to 1 evenly."""
    return (0.5 + number * _GOLDEN) % 1


@dataclass(frozen=True)
class Rhythm:
    """A cycle on the calendar. Places are counted from 0."""

    step: float  # from the end of one task to the start of the next
    stays: tuple[float, ...]  # by place: how long the task stops the interval's clock
    overhaul: int  # the place that ends a cycle
    start: date  # of moment 0
    months: int = 0  # the step, where it is calendar months
    day: int = 0  # of the month, to which they return after a shorter month

    @property
    def mean_gap(self) -> float:
        return self.step + sum(self.stays) / len(self.stays)

    def on_day(self, day: int) -> Rhythm:
        return replace(self, day=day) if self.months and day != self.day else self

    def through(self, moment: float) -> Rhythm:
        """With the day of the month that this moment has."""
        return self.on_day((self.start + timedelta(moment // DAY)).day) if self.months else self

    def later(self, moment: float, steps: int = 1) -> float:
        if self.months:
            return months_later(self.start, moment, steps * self.months, self.day)
        return moment + steps * self.step

    def steps_until(self, due: float, moment: float) -> int:
        """How many steps from `due` give the first date that is not before `moment`."""
        steps = math.ceil((moment - due) / self.step - 1e-9)
        if self.months:
            return next(n for n in range(steps - 2, steps + 3) if self.later(due, n) >= moment)
        return steps

    def first_from(self, due: float, moment: float) -> float:
        """Of the dates that run through `due`, the first that is not before `moment`."""
        return max(self.later(due, self.steps_until(due, moment)), moment)

    def shared_step(self, other: Rhythm) -> float:
        """The longest step that divides both; 0 unless both are months, or one nests in the other."""
        if self.months or other.months:
            return MONTH * math.gcd(self.months, other.months) if self.months and other.months else 0.0
        short, long = sorted((self.step, other.step))
        return short if math.isclose(long / short, round(long / short), rel_tol=1e-6) else 0.0

    def following(self, place: int, start: float) -> tuple[int, float]:
        """The task after the one that starts then, and when it is due."""
        ended = start + self.stays[place]
        return (self.through(ended) if self.stays[place] else self).after_task(place, ended)

    def after_task(self, place: int, ended: float) -> tuple[int, float]:
        return (place + 1) % len(self.stays), self.later(ended)

    def _since_overhaul(self, ended: float) -> list[tuple[int, float]]:
        """Every task of the cycle that began then, had each been done on time."""
        first = self.after_task(self.overhaul, ended)
        return list(accumulate(self.stays[1:], lambda task, _: self.following(*task), initial=first))

    def after_overhaul(self, ended: float, done: int | None = None) -> tuple[int, float]:
        """The task after place `done`. Without one, all that fell due were done, but for an overhaul."""
        tasks = self._since_overhaul(ended)
        if done is not None:
            return tasks[(done - self.overhaul) % len(tasks)]
        return next((task for task in tasks if task[1] >= 0), tasks[-1])

    def likely_place(self, overhaul_ended: float, task_ended: float) -> int:
        """The place of a task that was done after the last overhaul."""
        tasks = self._since_overhaul(overhaul_ended)
        return min(tasks[:-1] or tasks, key=lambda task: abs(task[1] + self.stays[task[0]] - task_ended))[0]
