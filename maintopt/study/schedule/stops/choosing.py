"""The stop that a track's next job goes into."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from maintopt.schedule.horizon import DAY
from maintopt.study.schedule.stops.line import SharedLine
from maintopt.study.schedule.stops.slots import DUE, PATIENCE, Slot, miss
from maintopt.study.schedule.stops.tracks import Track

_PULL = 4 * DAY  # a deadline may bring a stop forward by a long weekend, whatever the tolerance


@dataclass
class Chooser:
    line: SharedLine
    slots: list[Slot]
    only: bool  # the line stops on its fixed dates alone
    faults: list[str]
    free: float = 0.0  # the day after the last stop
    refused: dict[str, set[Slot]] = field(default_factory=dict)  # by track: those that could not take its job

    def choose(self, track: Track, name: str) -> Slot | None:
        """None if the schedule has none for it."""
        if pin := self.line.pinned(name):
            return self._pinned(track, name, *pin)
        days, (first, last) = self.line.days, track.allowed
        at = bisect_left(self.slots, track.due, key=DUE)
        before = list(self._usable(track, (self.slots[n] for n in range(at - 1, -1, -1))))
        later = list(self._usable(track, (self.slots[n] for n in range(at, len(self.slots)))))
        if within := [slot for slot in (*before, *later) if self.is_within(track, slot)]:
            return min(within, key=lambda slot: abs(slot.due - track.due - track.lag))
        is_bound = track.deadline < math.inf
        if track.window or (track.keeps_dates and not self.only and not self.is_blocked(track)):
            return self._own(track, name)
        if track.due >= days.end and not (later or is_bound):
            return None
        near = [*before, *later]
        if self.is_blocked(track) and later:
            near = [slot for slot in near if slot.at > track.due] or near
        if not self.only:
            opening = days.free_from(max(track.due, self.free), track.step.work.job.barred)
            near = [slot for slot in near if slot.at <= opening + max(last - track.due, PATIENCE)]
        elif not (later or is_bound):
            near = [slot for slot in near if slot.at >= min(first, track.due - track.interval / 2)]
        if near:
            return min(near, key=lambda slot: miss(track, slot.at))
        return None if self.only and not is_bound else self._own(track, name)

    def pin_stops(self, slots: Iterable[Slot]) -> None:
        for slot in slots if self.line.pins else ():
            if not slot.pinned and (pin := self.line.pinned(name := self.line.stop_id(slot))):
                day = self.line.days.free_from(pin[0])
                slot.name, slot.at, slot.pinned, slot.closed, slot.deferred = name, day, True, False, False
                if day > pin[1]:
                    self.cannot_pin(slot, pin[0])

    def cannot_pin(self, slot: Slot, day: float) -> None:
        name = self.line.stop_id(slot)
        self.faults.append(f'Stop "{name}" is pinned to {self.line.day(day)}, when it cannot be made.')

    def is_blocked(self, track: Track) -> bool:
        """Whether blackouts leave the job no day within its tolerance."""
        days, barred = self.line.days, track.step.work.job.barred
        return bool(barred or days.barred) and days.nearest(track.due, track.step.tolerance, barred) is None

    def is_within(self, track: Track, slot: Slot) -> bool:
        by_rhythm = not (slot.deferred or track.window) and track.allows(self.line.days.whole(slot.due))
        return by_rhythm or track.allows(slot.at)

    def _usable(self, track: Track, slots: Iterable[Slot]) -> Iterator[Slot]:
        """As far as the first that lies beyond the tolerance."""
        days, barred, refused = self.line.days, track.step.work.job.barred, self.refused.get(track.name, ())
        for slot in slots:
            if slot.closed or slot.at < self.free or slot in refused or days.bars(slot.at, barred):
                continue
            pull = 0.0 if slot.held or slot.deferred else max(slot.slack, min(_PULL, slot.step / 2))
            if max(slot.at - pull, self.free) <= track.deadline:
                yield slot
                if not self.is_within(track, slot):
                    return

    def _own(self, track: Track, name: str) -> Slot | None:
        """A stop more, on the free day that is nearest to the job's due date and keeps its deadline."""
        days, barred = self.line.days, track.step.work.job.barred
        free = days.free(barred)
        free = free[
            (free >= max(self.free, track.window[0] if track.window else 0)) & (free <= track.deadline)
        ]
        if any(slot.extra for slot in self.refused.get(track.name, ())):
            free = free[:0]
        day = days.nearest(track.due, track.step.tolerance, barred)
        day = days.free_from(track.due, barred) if day is None else day
        if not len(free) or (day >= days.end and track.deadline == math.inf):
            if track.window:
                self.faults.append(f'Job "{name}" finds no day in its window on which its line can stop.')
            elif track.longest and track.deadline < math.inf:
                self.faults.append(
                    f'Job "{name}" must start by {self.line.day(track.deadline)} for {track.longest.name}, '
                    "and its line cannot stop by then."
                )
            return None
        day = float(free[abs(free - day).argmin()])
        slot = self._added(Slot(day, day, track.step.tolerance, extra=True))
        self.pin_stops([slot])
        return slot

    def _pinned(self, track: Track, name: str, first: float, last: float) -> Slot | None:
        """The pin takes a stop with it if that is within the stop's tolerance, and else makes one."""
        days = self.line.days
        day = days.free_from(max(first, self.free), track.step.work.job.barred)
        if day > min(last, track.deadline) or self.refused.get(track.name):
            late = track.longest and first > track.deadline
            self.faults.append(
                f'Job "{name}" must start by {self.line.day(track.deadline)} for {track.longest.name}, '
                "and its pin is later."
                if late and track.longest
                else f'Job "{name}" is pinned to {self.line.day(first)}, when no stop of its line can begin.'
            )
            return None
        slots = [slot for slot in self.slots if not slot.closed and slot.at >= self.free]
        found = [slot for slot in slots if day <= slot.at <= last]
        found += [slot for slot in slots if not slot.held and abs(slot.due - day) <= slot.slack]
        slot = found[0] if found else self._added(Slot(day, day, extra=True))
        slot.at, slot.pinned = slot.at if day <= slot.at <= last else day, True
        return slot

    def _added(self, slot: Slot) -> Slot:
        insort(self.slots, slot, key=DUE)
        return slot
