"""The days on which a line may stop: those of its plan, and those that the user has fixed."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from operator import attrgetter

from maintopt.schedule.horizon import DAY, WEEK
from maintopt.schedule.rhythm import Rhythm
from maintopt.study.schedule.stops.days import Days
from maintopt.study.schedule.stops.tracks import Track

LATE = 3.0  # a day late weighs as much as this many early
PATIENCE = 31 * DAY  # the longest that a job waits for a stop, if its tolerance is less
SOON = 2 * WEEK  # a stop or a job is skipped only for one that is due this soon
TAKES_PLACE = 16 * DAY  # a fixed date this near replaces a stop of the plan
_MOST_ORIGINS = 30
DUE = attrgetter("due")


@dataclass(eq=False)
class Slot:
    """It becomes a stop once a job goes into it."""

    due: float
    at: float  # the day that it will take if its jobs and the limits allow
    slack: float = 0.0  # how far it may move
    step: float = 0.0  # of the plan's rhythm that gives it; 0 if none does
    name: str = ""  # its id, if not that of its due date
    fixed: bool = False  # by the user, with `hours` set aside for it
    hours: float = 0.0
    pinned: bool = False
    deferred: bool = False  # past a blackout
    extra: bool = False  # made for a job that no other stop serves
    closed: bool = False

    @property
    def held(self) -> bool:
        return self.fixed or self.pinned


def nearest(slots: Sequence[Slot], moment: float) -> int:
    at = bisect_left(slots, moment, key=DUE)
    return at - (at == len(slots) or (at > 0 and moment - slots[at - 1].due <= slots[at].due - moment))


def miss(track: Track, moment: float) -> float:
    """How badly a stop on this day suits the track's next job, in hours."""
    off = moment - track.due
    return abs(off) / (2 * LATE) if track.allows(moment) else max(off * LATE, -off)


def planned_slots(
    tracks: Sequence[Track], given: Sequence[Slot], days: Days, until: float, share: float
) -> list[Slot]:
    """The shortest interval gives the stops. A longer one adds its own only if it cannot keep to those.

    The dates run through whichever due date, or `given` stop, suits the members best. With no date at all,
    the first stop comes after `share` of the interval.
    """
    slots: list[Slot] = []
    leads: list[Track] = []
    series = sorted((track for track in tracks if track.rhythm), key=lambda track: track.interval)
    for track in series:
        if any(_rides(track, lead) for lead in leads):
            continue
        assert track.rhythm
        own = [each for each in series if _rides(each, track) and not any(_rides(each, to) for to in leads)]
        slack = min(step.tolerance for each in own if each.interval == track.interval for step in each.steps)
        slack = min(slack, days.whole(track.interval / 2))
        origins = _origins(track, own, slots, given, days, share)
        dated = [each for each in own if each.dated and each.due < until]
        reach = min(max([each.due for each in dated] + [days.end]) + track.interval, until)

        old = [slot for slot in slots if slot.due <= reach + track.interval]
        tried = (_with(old, _dates(*origin, reach), slack, track.interval) for origin in origins)
        costs = [
            round(sum(slot.due < reach for slot in new) * bool(old) + _unmet(new, dated, given, days.end), 6)
            for new in tried
        ]
        best = origins[costs.index(min(costs))]
        slots = _with(slots, _dates(*best, until), slack, track.interval)
        leads.append(track)
    return slots


def _rides(track: Track, lead: Track) -> bool:
    """Whether the lead's stops serve it: its interval is a multiple, or one is always within tolerance."""
    times = track.interval / lead.interval
    always = 2 * min(step.tolerance for step in track.steps) >= lead.interval
    return times >= 1 and (always or math.isclose(times, round(times), rel_tol=1e-4))


def _origins(
    lead: Track, own: Sequence[Track], slots: Sequence[Slot], given: Sequence[Slot], days: Days, share: float
) -> list[tuple[Rhythm, float]]:
    assert lead.rhythm
    # Month ends stay month ends, so a due date brings its day of the month along.
    dues = Counter((each.beat, each.rhythm.day) for each in own if each.dated and each.rhythm)
    dues.update((0.0, 0) for each in own if each.overdue)
    found = [
        (lead.rhythm.on_day(day) if day else lead.rhythm.through(due), due)
        for (due, day), _ in dues.most_common()
    ]
    # The plan has all rhythms start together, so a later one must meet the stops that there are.
    moments = [slot.due for slot in slots or given if slot.due >= 0][:_MOST_ORIGINS]
    found = found[:_MOST_ORIGINS] + [(lead.rhythm.through(moment), moment) for moment in moments]
    if not found:
        free = days.free()
        free = free[free < min(lead.interval, *(each.deadline + 1 for each in own))]
        moment = share * lead.interval
        if len(free) and moment < days.end:
            moment = float(free[min(int(moment / min(lead.interval, days.end) * len(free)), len(free) - 1)])
        found = [(lead.rhythm.through(moment), days.whole(moment))]
    return found


def _dates(rhythm: Rhythm, origin: float, until: float) -> list[float]:
    steps = range(rhythm.steps_until(origin, 0.0), rhythm.steps_until(origin, until) + 1)
    return [max(rhythm.later(origin, step), 0.0) for step in steps]


def _with(slots: Sequence[Slot], dates: Iterable[float], slack: float, step: float) -> list[Slot]:
    new = (day for day in dates if not slots or abs(slots[nearest(slots, day)].due - day) > slack + 1e-6)
    return sorted([*slots, *(Slot(day, day, slack, step) for day in new)], key=DUE)


def _unmet(slots: Sequence[Slot], dated: Sequence[Track], given: Sequence[Slot], end: float) -> float:
    """About how many jobs' worth of interval these dates waste or overrun."""
    total, extra = 0.0, False
    for track in dated:
        at = bisect_left(slots, track.due, key=DUE)
        by = min(track.deadline, max(track.allowed[1], track.due + PATIENCE * (not track.keeps_dates)))
        near = [slot.due for slot in slots[max(at - 1, 0) : at + 1] if slot.due < by + DAY]
        total += min((miss(track, day) for day in near), default=0.0) / track.interval
        extra |= not near
    near_given = ((slots[nearest(slots, slot.due)], slot) for slot in given if 0 <= slot.due < end)
    apart = ((abs(slot.due - other.due), slot) for slot, other in near_given)
    unmatched = [
        min(hours / _reach(slot), 2.0) * (1.0 if hours > slot.slack else 1e-3) for hours, slot in apart
    ]
    # A stop more costs as much as doing a good part of the members at the wrong time.
    return total + (extra + sum(unmatched) / max(len(unmatched), 1) / 2) * max(len(dated) / 3, 1)


def _reach(slot: Slot) -> float:
    return max(slot.slack, min(slot.step / 2, TAKES_PLACE))


def put_in(slots: list[Slot], given: Iterable[Slot]) -> None:
    """A given stop takes the place of the plan's nearest, or else comes in addition."""
    for other in given:
        slot = slots[nearest(slots, other.due)] if slots else None
        if slot and slot.step and not (slot.fixed or slot.name) and abs(slot.due - other.due) <= _reach(slot):
            slot.at, slot.name, slot.fixed, slot.hours = other.at, other.name, other.fixed, other.hours
        elif not (slot and slot.at == other.at):
            insort(slots, other, key=DUE)


def find_days(slots: Sequence[Slot], days: Days, *, from_due: bool) -> None:
    """Moves each to a working day. Of those that a blackout bars, the last is deferred to its end."""
    for slot, following in zip_longest(slots, slots[1:]):
        if slot.held or slot.closed:
            continue
        day = days.nearest(slot.at, slot.slack)
        slot.at, slot.deferred = days.free_from(slot.at) if day is None else day, day is None
        if slot.deferred and following:
            soon = max(min(slot.step / 2, SOON), slot.slack) if from_due else 0.0
            slot.closed = following.at - slot.at <= soon
    for pair in pairwise(slots):
        if pair[0].at == pair[1].at and not any(slot.closed or slot.held for slot in pair):
            max(pair, key=lambda slot: abs(slot.at - slot.due)).closed = True
