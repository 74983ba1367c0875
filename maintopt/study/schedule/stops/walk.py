"""Dates a line's stops in order of time. Each takes the jobs that chose it, and those then choose again."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import BoolArray, IntArray
from maintopt.schedule.horizon import WEEK, YEAR
from maintopt.study.schedule.dating import Deferred
from maintopt.study.schedule.stops.choosing import Chooser
from maintopt.study.schedule.stops.ledger import Ledger
from maintopt.study.schedule.stops.line import DatedStop, SharedLine, Stopping
from maintopt.study.schedule.stops.package import Package, package_of
from maintopt.study.schedule.stops.slots import DUE, SOON, TAKES_PLACE, Slot, find_days
from maintopt.study.schedule.stops.tracks import Track
from maintopt.study.schedule.updating.pins import loose_pin
from maintopt.study.schedule.work import Work


class Walk:
    def __init__(
        self, line: SharedLine, tracks: Sequence[Track], slots: list[Slot], ledger: Ledger, *, only: bool
    ) -> None:
        line = replace(line, pins=dict(line.pins))  # it may hand them on to other ids
        self.line, self.days, self.horizon, self.ledger = line, line.days, line.days.horizon, ledger
        self.found, self.slots, self.tracks = Stopping(), slots, {track.name: track for track in tracks}
        self.chooser = Chooser(line, slots, only, self.found.faults)
        self.chosen: dict[str, Slot] = {}  # by track
        self.hands = (*line.hands, *ledger.hands())
        self.booked = {job.start for track in tracks for job in track.booked}
        self.ids: set[str] = set()  # of the jobs so far
        self.down = 0  # the first of the schedule's periods in which the line has not stopped yet

    def run(self) -> Stopping:
        self.chooser.pin_stops(self.slots)
        for track in sorted(self.tracks.values(), key=lambda track: min(track.due, track.deadline)):
            self._choose(track)
        while self.chosen and not self.found.faults:
            first = min(self.chosen, key=self._moment)
            if self._moment(first) >= self.days.end:
                break
            slot = self.chosen[first]
            self._stop(slot, [self.tracks[name] for name, own in self.chosen.items() if own is slot])
        for track in self.tracks.values():
            self._leave(track)
        return self.found

    def _moment(self, name: str) -> float:
        return min(self.chosen[name].at, self.tracks[name].deadline)

    def _choose(self, track: Track) -> None:
        """A late job is skipped where the next one is due by the time that the line stops."""
        if track.deadline >= self.days.end:
            track.deadline = math.inf
        if track.due < track.retired and (slot := self._as_before(track)):
            self.chosen[track.name] = slot
            return
        while track.due < track.retired and (slot := self.chooser.choose(track, name := self._pinned(track))):
            self.chosen[track.name] = slot
            if not track.rhythm or track.overdue or name in self.line.pins or track.due >= self.days.end:
                return
            late = slot.at > track.allowed[1] and (slot.deferred or slot.due > track.allowed[1])
            soon = min(track.interval / 2, SOON) * (slot.at < self.days.end)
            if not late or track.rhythm.later(track.beat) + track.lag > min(
                slot.at + soon, self.days.end - 1
            ):
                return
            self._skip(track)
        self.chosen.pop(track.name, None)

    def _pinned(self, track: Track) -> str:
        """Its job's id, under which the pin that goes with the job now stands."""
        name, task = track.job_id(self.horizon), str(track.step.work.task)
        found = loose_pin(track.loose, name, task, track.named, track.interval)
        if found and name not in {job for *_, job in self.found.pins}:
            track.loose = tuple(each for each in track.loose if each is not found)
            self.line.pins.pop(found.pin.job, None)
            self.line.pins[name] = found.pin.model_copy(update={"job": name})
            self.found.pins.append((track.name, found, name))
        return name

    def _as_before(self, track: Track) -> Slot | None:
        """A job that is frozen or has no news stays in its stop, unless it is pinned or that cannot be."""
        task, reach = track.step.work.task, track.interval / 2
        own = next(
            (job for job in track.booked if job.task == task and abs(job.due - track.named) < reach), None
        )
        if own and not self._has_rival(own.start):
            if self.horizon.whole(track.named) != own.due:
                track.restart(own.due)
                track.named = track.due = own.due
            start = own.start
        elif (held := track.frozen[0] if track.frozen else None) and held[0] == task:
            start = held[1]
        else:
            return None
        refused = self.chooser.refused.get(track.name, ())
        slots = (each for each in self.slots if each.at == start and not each.closed and each not in refused)
        may_stay = self._pinned(track) not in self.line.pins and self.chooser.free <= start <= track.deadline
        slot = next(slots, None) if may_stay else None
        track.booked = track.booked if slot else ()  # the later ones count from wherever this one goes
        return slot

    def _has_rival(self, start: float) -> bool:
        """Whether a date has been fixed near this earlier stop since."""
        return any(
            each.held and 0 < abs(each.at - start) <= TAKES_PLACE and each.at not in self.booked
            for each in self.slots
        )

    def _skip(self, track: Track) -> None:
        listed = self.found.deferred if self.chooser.is_blocked(track) else self.found.skipped
        listed.append(self._deferred(track, None))
        track.move_on()

    def _deferred(self, track: Track, to: float | None) -> Deferred:
        work, when = track.step.work, self.days.fine.when
        due, day = self.horizon.when(self.horizon.whole(track.named)), None if to is None else when(to)
        return Deferred(track.job_id(self.horizon), work.asset, str(work.task), due, day)

    def _leave(self, track: Track) -> None:
        """Names what falls due within the horizon and has no stop there."""
        while track.rhythm and track.due < min(self.days.end, track.retired) and not self.found.faults:
            if self.chooser.is_blocked(track) or (self.chooser.only and track.name not in self.chosen):
                self._skip(track)
            else:
                self.found.left.append(track.job_id(self.horizon))
                track.move_on()
        if track.rhythm and track.due < min(track.retired, 100 * YEAR):
            self.found.beyond[track.name] = track.place, self.horizon.when(self.horizon.whole(track.due))

    def _stop(self, slot: Slot, tracks: list[Track]) -> None:
        names = {track.name for track in tracks}
        done = [
            track
            for track in tracks
            if names.isdisjoint(track.replaced_by) or track.job_id(self.horizon) in self.line.pins
        ]
        done.sort(key=lambda track: -track.step.piece.hours)
        pieces = tuple(track.step.piece for track in done)
        package = package_of(pieces, self.hands, self.line.settings.stop_duration)
        starts = self._starts(slot, tracks, package.length)
        suits = np.array([self._suits(track, starts, package.length) for track in tracks], dtype=bool)
        if not suits.all(axis=0).any():
            if not len(starts):
                slot.closed = True
                if slot.pinned and slot.name in self.line.pins:
                    self.chooser.cannot_pin(slot, slot.at)
            for track, own in zip(tracks, suits, strict=True):
                if not own[:1].any():
                    self.chooser.refused.setdefault(track.name, set()).add(slot)
                    self._choose(track)
            return
        first, package = self._fitting(starts[suits.all(axis=0)], package, tracks)
        after = int(self.days.ends(np.array([first]), package.length)[0])
        if joining := self._joining(slot, first, after):
            self.chosen |= dict.fromkeys(joining, slot)
            self._stop(slot, [*tracks, *(self.tracks[name] for name in joining)])
            return
        hours = self.days.by_period(first, after, package.length)
        self.ledger.take(package, self.line.members, int(self.days.period[first]), hours, self.down)
        start, last = float(self.days.moments[first]), float(self.days.moments[after - 1])
        works = [self._work(track, slot, start) for track in done]
        self.found.stops.append(DatedStop(self._own_id(slot), slot, first, after, hours, package, works))
        self.found.replaced += [track.job_id(self.horizon) for track in tracks if track not in done]
        self.chooser.free, self.down = last + self.days.length, int(self.days.period[after - 1]) + 1
        leads = [track for track in tracks if math.isclose(track.interval, slot.step)]
        origin = self._new_origin(slot, leads, start, last)
        for track in tracks:
            self._advance(track, slot, start, last)
        slot.closed = True
        if origin is not None:
            self._count_on(slot, leads[0], origin)
        for name in list(self.chosen):
            if origin is not None or self.chosen[name].closed or self.chosen[name].at < self.chooser.free:
                self._choose(self.tracks[name])

    def _own_id(self, slot: Slot) -> str:
        """A stop that was added may be due on the day of another."""
        name = self.line.stop_id(slot)
        taken = sum(self.line.stop_id(stop.slot) == name for stop in self.found.stops[-3:])
        return f"{name} ({taken + 1})" if taken else name

    def _joining(self, slot: Slot, first: int, after: int) -> list[str]:
        """Tracks that the stop would keep past their deadline, or whose own stop it makes needless."""
        days, start = self.days, float(self.days.moments[first])
        reopening, others = days.free_from(days.fine.edges[after]), defaultdict(list)
        for name, own in self.chosen.items():
            if own is not slot and not own.pinned and slot not in self.chooser.refused.get(name, ()):
                others[own].append(self.tracks[name])
        found = [track.name for own in others.values() for track in own if track.deadline < reopening]
        for own, tracks in others.items():
            is_own = own.extra or (
                own.step != slot.step and any(each.interval == own.step for each in tracks)
            )
            if is_own and not (own.held or own.name) and own.at - start <= WEEK:
                fits = all(each.allows(start) or not each.allows(own.at) for each in tracks)
                found += [each.name for each in tracks] * fits
        return list(dict.fromkeys(found))

    def _starts(self, slot: Slot, tracks: Sequence[Track], length: float) -> IntArray:
        """The days on which the line can begin this stop, the best first."""
        days, moments = self.days, self.days.moments
        reach = 0.0 if slot.held else math.inf if slot.extra else max(slot.step / 2, slot.slack, SOON / 2)
        near = (abs(moments - slot.at) <= reach + 1e-6) & (moments >= self.chooser.free - 1e-6)
        starts = np.flatnonzero(near & (days.hours > 0))
        starts = starts[days.is_clear(starts, days.ends(starts, length))]
        ends, moments = days.ends(starts, length), moments[starts]
        held = min((each.at for each in self.slots if each.held and each.at > slot.at), default=math.inf)
        windows = [each.allowed for each in tracks if self.chooser.is_within(each, slot)]
        first, last = np.array([(slot.at - slot.slack, slot.at + slot.slack), *windows]).T[:, :, None]
        idle = np.concatenate([[0], np.cumsum(days.hours == 0)])
        keys = (
            moments,
            abs(moments - slot.at),
            idle[ends] > idle[starts],  # the line would stand over days off
            ((moments < first) | (moments > last)).sum(axis=0),
            days.fine.edges[ends] > held,
            (moments != slot.at) & bool(slot.name),  # production has planned round an earlier stop
        )
        return starts[np.lexsort(keys)]

    def _suits(self, track: Track, starts: IntArray, length: float) -> BoolArray:
        moments, barred = self.days.moments[starts], track.step.work.job.barred
        suits = (moments <= track.deadline + 1e-6) & (moments >= (track.window[0] if track.window else 0))
        own = set(barred).difference(self.days.barred)
        return suits & self.days.is_clear(starts, self.days.ends(starts, length), own) if own else suits

    def _fitting(self, starts: IntArray, package: Package, tracks: Sequence[Track]) -> tuple[int, Package]:
        """The first start that keeps the limits, if need be with fewer people. Else the search says why."""
        days, set_up = self.days, self.line.settings.stop_duration
        for fewer in (False, True):
            for first in starts.tolist():
                period, own, start = int(days.period[first]), package, np.array([first])
                if fewer:
                    own = package_of(package.pieces, (*self.line.hands, *self.ledger.hands(period)), set_up)
                    if not days.is_clear(start, days.ends(start, own.length))[0] or not all(
                        self._suits(track, start, own.length)[0] for track in tracks
                    ):
                        continue
                hours = days.by_period(first, int(days.ends(start, own.length)[0]), own.length)
                if self.ledger.fits(own, self.line.members, period, hours, self.down):
                    return first, own
        return int(starts[0]), package

    def _work(self, track: Track, slot: Slot, start: float) -> Work:
        horizon, work, name = self.horizon, track.step.work, track.job_id(self.horizon)
        if not track.rhythm:
            return work
        (first, last), pinned = track.allowed, name in self.line.pins
        blocked = start > last and not pinned and self.chooser.is_blocked(track)
        if blocked:
            self.found.deferred.append(self._deferred(track, start))
        elif start > last and not (track.overdue or pinned):
            self.found.late.append((start - self.days.whole(track.due), name))
        elif start < first and not pinned:
            self.found.early.append((self.days.whole(track.due) - start, name))
        due = self.days.free_from(track.due, work.job.barred) if blocked else track.due
        return replace(
            work,
            id=name,
            due=horizon.when(horizon.whole(track.named)),
            job=replace(work.job, due=min(max(horizon.period_at(due), 0), horizon.periods - 1)),
            overdue=track.overdue,
            pinned=pinned,
            deferred=blocked,
        )

    def _advance(self, track: Track, slot: Slot, start: float, last: float) -> None:
        """A job that had to leave its tolerance to meet a stop takes up the rhythm of the stops."""
        self.chooser.refused.pop(track.name, None)
        if not track.rhythm:
            del self.chosen[track.name]
            return
        if track.follows or not (track.from_due or track.allows(start)):
            track.restart(last)
        elif not (track.keeps_dates or track.allows(start) or self.chooser.is_blocked(track)):
            on_rhythm = slot.step and not slot.deferred
            rhythm, is_pinned = track.rhythm, track.job_id(self.horizon) in self.line.pins
            keeps = is_pinned and rhythm.later(track.beat, -1) < start < rhythm.later(track.beat)
            if not keeps and not (on_rhythm and track.allows(self.days.whole(slot.due))):
                track.restart(slot.due if on_rhythm else start)
        if track.longest:
            track.deadline = track.longest.after(start, self.horizon) + (last - start) * (
                not track.longest.runs_on
            )
        self.ids.add(track.job_id(self.horizon))
        track.frozen = track.frozen[1:]
        track.booked = tuple(job for job in track.booked if job.start > start)
        track.place = (track.place + 1) % len(track.steps)
        track.move_on()
        while track.job_id(self.horizon) in self.ids:  # the job before went a whole interval early
            track.named += track.grain

    def _new_origin(self, slot: Slot, leads: Sequence[Track], start: float, last: float) -> float | None:
        """What the later stops count from, if the jobs that give their rhythm no longer keep to it."""
        due, origin = self.days.whole(slot.due), None
        if any(track.deadline < slot.at for track in leads):
            origin = start
            for track in (each for each in leads if not each.keeps_dates):
                track.restart(start)
        elif leads and all(
            each.follows or (not each.from_due and abs(start - due) > slot.slack) for each in leads
        ):
            origin = last
        return None if origin == due else origin

    def _count_on(self, made: Slot, lead: Track, origin: float) -> None:
        assert lead.rhythm
        rhythm = lead.rhythm.through(origin)
        later = [slot for slot in self.slots if slot.due > made.due and slot.step == made.step]
        later = [slot for slot in later if not (slot.held or slot.name)]
        for slot in later:
            slot.due = slot.at = rhythm.later(origin, round((slot.due - made.due) / made.step))
            slot.closed = False
        self.slots.sort(key=DUE)
        find_days(later, self.days, from_due=False)
        self.chooser.pin_stops(self.slots)
        for track in self.tracks.values():
            times = track.interval / made.step
            if 1.5 < times < math.inf and math.isclose(times, round(times)) and not track.follows:
                track.lag += origin - made.due
