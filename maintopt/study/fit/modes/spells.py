"""One failure mode's lives in a log of work orders, with the inspections that each passed."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.case.register.applicability import PmList
from maintopt.case.register.fitted import Untried
from maintopt.case.register.routine_schema import Routine
from maintopt.life.fitting.delay_time import CAUGHT, FAILED, LOOKS, SUSPENDED, Spells
from maintopt.study.fit.log.work_log import AssetLog
from maintopt.study.fit.samples import folded_name

_SHORTEST = 1.0  # hours: a life of no length would outweigh all the others


class Look(NamedTuple):
    clock: float
    effectiveness: float


@dataclass(frozen=True)
class Watched:
    """An asset of the log, with its PM list."""

    log: AssetLog
    pm_list: PmList
    hours_per_year: float
    untried: Mapping[str, Untried] = field(default_factory=dict)  # by routine

    def __post_init__(self) -> None:
        modes = frozenset(folded_name(mode.name) for mode in self.pm_list.modes)
        object.__setattr__(self, "log", self.log.within(modes))

    @cached_property
    def done(self) -> dict[str, list[float]]:
        """By routine: when it was done, on the running clock."""
        jobs = [job for job in self.log.jobs if job.routine]
        done: dict[str, list[float]] = {}
        for job, clock in zip(jobs, self.log.clock_at([job.span.start for job in jobs]), strict=True):
            done.setdefault(job.routine, []).append(clock)
        return done

    def routines(self, mode: str) -> Iterator[tuple[Routine, float, list[float]]]:
        """Those that act on the mode, each with its interval in the log's time and when it was done."""
        for each in self.pm_list.routines:
            if each.action != "keep" and mode in map(folded_name, each.modes):
                today = each.today.running_hours(self.hours_per_year, each.basis) if each.today else math.inf
                today *= self.untried[each.name].run if each.name in self.untried else 1
                yield each, today, self.done.get(folded_name(each.name), [])


@dataclass
class Pool:
    """The like assets that have a mode, whose name is folded."""

    mode: str
    assets: Sequence[Watched]
    due: Counter[str] = field(default_factory=Counter)  # by routine, in whole intervals of today's
    done: Counter[str] = field(default_factory=Counter)
    acting: dict[str, Routine] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for asset in self.assets:
            for routine, today, done in asset.routines(self.mode):
                self.acting[routine.name] = routine
                listed = today / own.run if (own := asset.untried.get(routine.name)) else today
                self.due[routine.name] += int(asset.log.service.length / listed)
                self.done[routine.name] += len(done)

    def logged_under(self, share: float, action: str) -> list[str]:
        """The routines of which the log shows less than this share of what was due."""
        own = (name for name, routine in self.acting.items() if routine.action == action)
        return [name for name in own if self.due[name] > 1 and self.done[name] < share * self.due[name]]

    def inspected_every(self) -> float | None:
        """The usual running time between the inspections that the log shows."""
        looks = [
            (asset.log.service.length, sum(len(done) for each, _, done in own if each.action == "inspect"))
            for asset in self.assets
            for own in [asset.routines(self.mode)]
        ]
        count = sum(count for _, count in looks)
        return sum(length for length, count in looks if count) / count if count else None

    def renewed_every(self) -> float | None:
        """The usual running time between today's renewals, on the assets that have any."""
        shortest = [
            min((today for each, today, _ in own if each.action == "renew"), default=math.inf)
            for own in (asset.routines(self.mode) for asset in self.assets)
        ]
        return float(np.median(done)) if (done := list(filter(math.isfinite, shortest))) else None

    def counts(self) -> tuple[int, int]:
        """Failures, and those caught in time."""
        stops = [stop for asset in self.assets for stop in asset.log.stops]
        failures = sum(self.mode in stop.failed_modes for stop in stops)
        return failures, sum(
            self.mode in stop.caught_modes - stop.failed_modes for stop in stops if stop.caught_modes
        )

    def spells(self, *, inspected: bool, hidden: bool, renewing: bool) -> Spells:
        """Unless `inspected`, a failure caught in time counts as a failure at that age."""
        rows = [row for asset in self.assets for row in _rows(asset, self.mode, inspected, hidden, renewing)]
        table = np.array(rows, dtype=np.float64).reshape(-1, 4 + 3 * LOOKS)
        entry, length, reach, since = table[:, :4].T
        looks, effectiveness, before = np.split(table[:, 4:], 3, axis=1)
        return Spells(entry, length, reach, np.ones(len(table)), looks, effectiveness, since, before)


def _rows(asset: Watched, mode: str, inspected: bool, hidden: bool, renewing: bool) -> Iterator[list[float]]:
    own, routines = asset.log.of_mode(mode), list(asset.routines(mode))
    service, inspections = (
        own.service,
        [each for each in routines if each[0].action == "inspect" and inspected],
    )
    looks = sorted(Look(at, each.effectiveness) for each, _, done in inspections for at in done)
    clocks = [look.clock for look in looks]
    every = service.length / len(looks) if looks else 0.0
    since = min(
        (
            _last_before(today, done, service.length)
            for each, today, done in routines
            if each.action == "renew"
        ),
        default=math.inf,
    )
    # Today's inspections went on before the log began.
    earlier = [
        Look(min(done[0] - today, 0) - back * today, each.effectiveness)
        for each, today, done in inspections
        if done and today < math.inf and not hidden
        for back in range(LOOKS)
    ]
    earlier.sort()
    age, begin = service.first_age, 0.0
    if math.isnan(age) and not renewing:
        age = since if since < math.inf else 0.0
    ends = [
        (clock, FAILED if mode in stop.failed_modes else CAUGHT if failed else SUSPENDED, renews)
        for stop, clock, failed, renews in zip(
            own.stops, service.clock.tolist(), service.failed.tolist(), service.renews.tolist(), strict=True
        )
    ]
    for clock, reach, renews in (*ends, (service.length, SUSPENDED, False)):
        end, passed = clock, looks[bisect_right(clocks, begin) : bisect_right(clocks, clock)]
        # The last look found it, unless that was too long ago: then the finding is not in the log.
        found = bool(passed) and clock - passed[-1].clock < every
        if hidden and inspected:
            sound = passed[:-1] if reach != SUSPENDED and found else passed
            end, passed = sound[-1].clock if sound else begin, []
            reach = reach if reach == SUSPENDED else max(clock - end, _SHORTEST)
        elif reach == CAUGHT and not inspected:
            reach = FAILED
        elif reach == CAUGHT and found:
            end = passed.pop().clock
        elif reach == SUSPENDED and renews:  # a renewal acts before a look that is due with it
            passed = passed[: bisect_left(passed, (clock, 0.0))]
        length = max(end - begin, max(own.step / 2, _SHORTEST) if reach == FAILED else 0.0)
        if length or reach != SUSPENDED:
            before = earlier if math.isnan(age) else []
            waits, chances = _latest([*before, *passed], end)
            yield [age, length, reach, since, *waits, *chances, *_latest(before, 0.0)[0]]
        age, begin = 0.0 if renews else age + clock - begin, clock
        if math.isnan(age):  # a repair that did not renew it: nothing is known until one does
            age = 0.0


def _last_before(interval: float, done: Sequence[float], length: float) -> float:
    """How long before the log's start a routine was last done, to judge by when it was next done."""
    if done:
        return max(interval - done[0], 0.0)
    return (interval - length) / 2 if interval > length else math.inf


def _latest(looks: Sequence[Look], end: float) -> tuple[list[float], list[float]]:
    """How long before `end` the last looks were, and their effectiveness."""
    last = looks[: -LOOKS - 1 : -1]
    spare = LOOKS - len(last)
    return (
        [end - look.clock for look in last] + [math.inf] * spare,
        [look.effectiveness for look in last] + [1.0] * spare,
    )
