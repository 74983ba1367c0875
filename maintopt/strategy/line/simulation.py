"""A line with shared stops, played event by event on its running clock, for many histories at once.

A *component* is what fails on its own: a failure mode, or a member on a policy.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.laws import LifeLaw, has_constant_hazard, make_law
from maintopt.strategy.line.stops import Beat, Moments, stop_length
from maintopt.strategy.simulation import Tally

DOWNTIME, SPEND, FAILURES, CREW, RESTORING, EXTRA_LOSS = range(len(Tally._fields))
MOST_MOMENTS_A_YEAR = 1_000
_LONGEST_STEP = 730.0  # hours; what happens in a step is booked at its end
_FORGOTTEN, _MOST_YEARS = 6, 60  # lives after which the start no longer shows; and the most years for that


class Component(NamedTuple):
    member: int
    life: LifeLaw
    hazard_factor: float
    hidden_share: float
    stops_unseen: bool
    pf_interval: float
    repair_renewal: float
    repair_duration: float
    repair_cost: float
    repair_labour: float
    planned_duration: float = 0.0
    planned_cost: float = 0.0
    extra_loss: float = 0.0


class Job(NamedTuple):
    member: int
    beat: Beat  # a job that a larger one replaces still acts, and takes no time or money
    duration: float
    cost: float
    crew: float
    online: bool = False
    components: tuple[int, ...] = ()
    renewal: float = 0.0
    detection: float = 0.0
    is_task: bool = False  # of a policy: it looks before it renews, and may do harm
    false_alarm: float = 0.0
    induced_failure: float = 0.0


@dataclass(frozen=True)
class PlayedLine:
    components: Sequence[Component]
    jobs: Sequence[Job]
    steady: (
        FloatArray  # the fields of a tally x members, for a running hour: online work that acts on nothing
    )
    share: FloatArray  # by member: its part of each stop
    hours_per_year: float
    stop_duration: float
    stop_cost: float
    stop_crew: float | None

    @property
    def playable(self) -> bool:
        often = sum(1 / interval for interval in {job.beat.interval for job in self.jobs})
        return often * self.hours_per_year <= MOST_MOMENTS_A_YEAR

    def memory(self) -> float:
        """The running hours for which the start shows."""
        hours = [job.beat.interval * job.beat.places for job in self.jobs]
        for number, each in enumerate(self.components):
            own = [job for job in self.jobs if number in job.components]
            renewed = sum(job.renewal / job.beat.interval / job.beat.places for job in own)
            lasts = float(each.life.age_at_hazard(2 / each.hazard_factor / max(each.repair_renewal, 1e-9)))
            hours.append(
                _FORGOTTEN * min(lasts, 1 / (renewed or 1e-300)) * (not has_constant_hazard(each.life))
            )
        return min(max(hours, default=0.0), _MOST_YEARS * self.hours_per_year)

    def moments(self) -> Iterator[tuple[float, tuple[int, ...], tuple[int, ...]]]:
        """Each with the jobs that are due, and those of them that are done."""
        intervals = {each for job in self.jobs for each in (job.beat.interval, *job.beat.unless)}
        count, on_beat = dict.fromkeys([*intervals, _LONGEST_STEP], 1), defaultdict(list)
        for number, job in enumerate(self.jobs):
            on_beat[job.beat.interval].append((number, job.beat))
        while True:
            now = min(interval * times for interval, times in count.items())
            ring = {each: times for each, times in count.items() if each * times <= now * (1 + 1e-11)}
            due = [
                (number, beat)
                for interval, times in ring.items()
                for number, beat in on_beat[interval]
                if (times - 1) % beat.places == beat.place
            ]
            count |= {interval: times + 1 for interval, times in ring.items()}
            done = (number for number, beat in due if not ring.keys() & beat.unless)
            yield now, tuple(number for number, _ in due), tuple(done)


class Ages(NamedTuple):
    """Of the components whose ages are known. The last two are those components x histories."""

    components: IntArray
    hours: FloatArray
    failed: BoolArray  # unseen


def simulated_years(
    line: PlayedLine, histories: int, years: int, rng: np.random.Generator, ages: Ages | None = None
) -> Tally:
    """Members x histories x years. Each history's years begin anywhere on the calendar.

    They begin in the long run, but for the components that have `ages`. Those are left as the years end.
    """
    period = Moments({job.beat[:2] for job in line.jobs}).period or line.hours_per_year
    begins = min(period, _MOST_YEARS * line.hours_per_year) * rng.random(histories)
    if ages is not None:  # many histories, of few years: one turn of the longest cycle must do
        begins %= max((job.beat.interval * job.beat.places for job in line.jobs), default=period)
    if ages is None or len(ages.components) < len(line.components):
        begins += line.memory()
    state, everyone = _Histories(line, histories, rng), np.arange(histories)
    tally = np.zeros((histories, years + 1, len(Tally._fields), len(line.share)))
    elapsed, last = np.zeros(histories), begins.max() + years * line.hours_per_year
    for now, due, done in line.moments():
        progress.advance("Simulating a line", min(now / last, 1.0))
        if ages is not None:
            state.take_on(ages, np.flatnonzero((state.clock <= begins) & (begins < now)), begins)
        going = elapsed < years * line.hours_per_year
        before, stopped = state.clock, state.advance(now, due, done)
        elapsed += np.clip(now - begins, 0, now - before)
        year = np.where(now > begins, np.minimum(elapsed // line.hours_per_year, years), years).astype(int)
        elapsed += stopped * (now > begins)
        if ages is not None:
            state.hand_over(ages, np.flatnonzero(going & (elapsed >= years * line.hours_per_year)))
        if (year < years).any():
            tally[everyone, year] += state.amounts.transpose(2, 0, 1)
        elif now > begins.max():
            break
    return Tally(*tally[:, :years].transpose(2, 3, 0, 1))


class _Visits(NamedTuple):
    """What the jobs of one moment do to the components that they reach."""

    reached: IntArray
    first_renewal: FloatArray
    detection: FloatArray
    last_renewal: FloatArray
    false_alarm: FloatArray
    induced_failure: FloatArray
    task_hours: FloatArray


class _Histories:
    """Arrays are components x histories. An event is a pair of a component and a history."""

    def __init__(self, line: PlayedLine, histories: int, rng: np.random.Generator) -> None:
        self.line, self.rng, self.clock, parts = line, rng, 0.0, line.components
        self.of = {
            name: np.array([each[at] for each in parts], dtype=int if name == "member" else float)
            for at, name in enumerate(Component._fields)
            if name != "life"
        }
        self.laws = np.array([each.life.name for each in parts])
        self.shape, self.scale = np.reshape([(each.life.shape, each.life.scale) for each in parts], (-1, 2)).T
        self.fitted, self.fails_at = np.zeros((2, len(parts), histories))
        self.failed_at = np.full((len(parts), histories), np.inf)  # finite while failed unseen
        self.amounts = np.zeros((len(Tally._fields), len(line.share), histories))
        self.stopped = np.zeros(histories)
        self._known: dict[tuple[tuple[int, ...], tuple[int, ...]], tuple[_Visits, FloatArray, float]] = {}
        part, history = np.nonzero(np.isinf(self.failed_at))
        self._restart(part, history, np.zeros(len(part)), np.ones(len(part), dtype=bool))

    def take_on(self, ages: Ages, histories: IntArray, begins: FloatArray) -> None:
        """Make these histories' components so old that they have their ages when their years begin."""
        part, history = np.repeat(ages.components, len(histories)), np.tile(histories, len(ages.components))
        self.fitted[part, history] = np.minimum(
            begins[history] - ages.hours[:, histories].ravel(), self.clock
        )
        self._restart(part, history, np.full(len(part), self.clock), np.zeros(len(part), dtype=bool))
        failed = ages.failed[:, histories].ravel()
        self._hide(part[failed], history[failed], self.clock)

    def hand_over(self, ages: Ages, histories: IntArray) -> None:
        own = np.ix_(ages.components, histories)
        ages.hours[:, histories] = self.clock - self.fitted[own]
        ages.failed[:, histories] = self.failed_at[own] < np.inf

    def advance(self, now: float, due: tuple[int, ...], done: tuple[int, ...]) -> FloatArray:
        """Leaves in `amounts` what happened since the last moment, and gives the hours stopped."""
        if (due, done) not in self._known:
            self._known[due, done] = self._visits(due), *self._stop(done)
        visits, work, length = self._known[due, done]
        self.amounts[:] = (work + (now - self.clock) * self.line.steady)[..., None]
        self.stopped[:] = length
        self._fail(now)
        self._lie_failed(now)
        self.clock = now
        if len(visits.reached):
            self._visit(visits)
        return self.stopped

    def _stop(self, done: tuple[int, ...]) -> tuple[FloatArray, float]:
        line, work = self.line, np.zeros(self.line.steady.shape)
        jobs = [line.jobs[number] for number in done]
        offline = [(job.member, job.duration, job.crew) for job in jobs if not job.online]
        length = stop_length(offline, line.stop_duration, line.stop_crew)
        work[DOWNTIME], work[SPEND] = length * line.share, bool(offline) * line.stop_cost * line.share
        for job in jobs:
            work[[SPEND, CREW], job.member] += job.cost, job.duration * job.crew
        return work, length

    def _visits(self, due: tuple[int, ...]) -> _Visits:
        missed = np.ones((len(_Visits._fields) - 2, len(self.laws)))
        reached, hours = np.zeros(len(self.laws), dtype=bool), np.zeros(len(self.laws))
        for job in (self.line.jobs[number] for number in due):
            own, renewals = list(job.components), (job.renewal * (not job.is_task), job.renewal * job.is_task)
            chances = renewals[0], job.detection, renewals[1], job.false_alarm, job.induced_failure
            missed[:, own] *= 1 - np.array(chances)[:, None]
            reached[own], hours[own] = True, job.duration * job.is_task
        return _Visits._make([np.flatnonzero(reached), *(1 - missed[:, reached]), hours[reached]])

    def _book(self, field: int, part: IntArray, history: IntArray, values: FloatArray | float) -> None:
        np.add.at(self.amounts[field], (self.of["member"][part], history), values)

    def _work(self, part: IntArray, history: IntArray, kind: str) -> None:
        """A repair or a planned repair, for which the line stands."""
        hours = self.of[f"{kind}_duration"][part]
        np.add.at(self.stopped, history, hours)
        self._book(DOWNTIME, part, history, hours)
        self._book(SPEND, part, history, self.of[f"{kind}_cost"][part])
        self._book(CREW, part, history, self.of["repair_labour"][part] if kind == "repair" else hours)

    def _count(self, part: IntArray, history: IntArray) -> None:
        self._book(FAILURES, part, history, 1.0)
        self._book(EXTRA_LOSS, part, history, self.of["extra_loss"][part])

    def _repair(self, part: IntArray, history: IntArray, at: FloatArray) -> BoolArray:
        """Says which it renews."""
        self._work(part, history, "repair")
        self._book(RESTORING, part, history, self.of["repair_duration"][part])
        self._restart(part, history, at, as_new := self._happens(self.of["repair_renewal"][part]))
        return as_new

    def _happens(self, chance: FloatArray) -> BoolArray:
        return self.rng.random(chance.shape) < chance

    def _restart(self, part: IntArray, history: IntArray, at: FloatArray, as_new: BoolArray) -> None:
        fitted = self.fitted[part, history] = np.where(as_new, at, self.fitted[part, history])
        self.failed_at[part, history] = np.inf
        more = self.rng.exponential(size=len(part)) / self.of["hazard_factor"][part]
        for name in set(self.laws.tolist()):
            if len(own := np.flatnonzero((self.laws == name)[part])):
                life = make_law(name, self.shape[part[own]], self.scale[part[own]])
                age = life.age_at_hazard(life.cumulative_hazard(at[own] - fitted[own]) + more[own])
                self.fails_at[part[own], history[own]] = np.maximum(fitted[own] + age, at[own])

    def _fail(self, now: float) -> None:
        part, history = np.nonzero(self.fails_at <= now)
        while len(part):
            at, hidden = self.fails_at[part, history], self._happens(self.of["hidden_share"][part])
            self._count(part, history)
            self._hide(part[hidden], history[hidden], at[hidden])
            self._repair(part[~hidden], history[~hidden], at[~hidden])
            again = self.fails_at[part, history] <= now
            part, history = part[again], history[again]

    def _hide(self, part: IntArray, history: IntArray, at: FloatArray | float) -> None:
        self.failed_at[part, history], self.fails_at[part, history] = at, np.inf

    def _lie_failed(self, now: float) -> None:
        """The line is down once, however many lie failed. Those share the time."""
        part, history = np.nonzero(self.failed_at < np.inf)
        hours = (now - np.maximum(self.failed_at[part, history], self.clock)) * self.of["stops_unseen"][part]
        down, total = np.zeros(len(self.stopped)), np.bincount(history, hours, len(self.stopped))
        np.maximum.at(down, history, hours)
        self._book(DOWNTIME, part, history, hours * down[history] / np.maximum(total[history], 1e-300))
        self._book(RESTORING, part, history, hours)

    def _visit(self, visits: _Visits) -> None:
        size = len(self.stopped)
        part, history = np.repeat(visits.reached, size), np.tile(np.arange(size), len(visits.reached))
        first, detection, last, alarm, induced, hours = (np.repeat(each, size) for each in visits[1:])
        failed, now = self.failed_at[part, history] < np.inf, np.full(len(part), self.clock)

        def those(which: BoolArray) -> tuple[IntArray, IntArray]:
            return part[which], history[which]

        renewed = self._happens(first)
        seen = ~renewed & self._happens(detection)
        coming = seen & (self.fails_at[part, history] - self.clock <= self.of["pf_interval"][part])
        self._work(*those(coming), "planned")
        self._book(RESTORING, *those(failed), hours[failed])
        going, found = ~failed, seen & failed
        going[found] = ~self._repair(*those(found), now[found])
        self._work(*those(~failed & self._happens(alarm)), "repair")
        renewed |= coming | (going & self._happens(last))
        self._restart(*those(renewed), now[renewed], renewed[renewed])
        harmed = those(going & self._happens(induced))
        self._count(*harmed)
        self._hide(*harmed, self.clock)
