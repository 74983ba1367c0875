"""Which job of the earlier schedule each of today's jobs is, though its due date and id may have changed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from maintopt.study.schedule.updating.earlier import Event, hours, moment_in
from maintopt.study.schedule.updating.onward import Onward
from maintopt.study.schedule.work import Work


def earlier_jobs(onward: Onward, works: Sequence[Work]) -> dict[str, Event]:
    """By today's id."""
    if onward.previous is None:
        return {}
    by_series: dict[str, list[Work]] = defaultdict(list)
    for work in works:
        by_series[work.series].append(work)
    found: dict[str, Event] = {}
    for name, own in by_series.items():
        news = onward.news[name]
        over = news.done | news.missed
        events = onward.previous.by_series.get(name, ())
        left = {each.note.id: each for each in events if each.note.id not in over}
        found |= _of_series(onward, name, own, left)
    return found


def _of_series(
    onward: Onward, name: str, works: Sequence[Work], left: dict[str, Event]
) -> Mapping[str, Event]:
    horizon, found = onward.horizon, dict[str, Event]()

    def pair(work: Work, event: Event | None) -> None:
        if event:
            found[work.id] = left.pop(event.note.id)

    def waiting() -> list[Work]:
        return [work for work in works if work.id not in found and left]

    def period(event: Event) -> int:
        return horizon.period_at(moment_in(horizon, event.start))

    for work in works:
        pair(work, left.get(work.id))
    if not name or not waiting():
        return found
    series, by_id = onward.series[name], len(found)
    if len(series.cycle) == 1:
        # One job makes up for all that were missed, and it goes on as the first of them.
        passed = [each for each in left.values() if period(each) < 0]
        if passed and works[0].id not in found:
            pair(works[0], passed.pop(0))
        for each in passed:
            del left[each.note.id]
        by_id = len(found)
    for work in waiting():
        own = [each for each in left.values() if each.note.task == work.task]
        if pin := onward.pins.taken.get(work.id):
            pair(work, next((each for each in own if pin in (each.note.id, each.note.pin)), None))
        elif not work.overdue and len(series.cycle) == 1:
            pair(
                work,
                next((each for each in own if work.job.earliest <= period(each) <= work.job.latest), None),
            )
    in_order = len(found) <= min(by_id, 1) and (onward.news[name].alike or len(series.cycle) > 1)
    in_order |= len(series.cycle) > 1 and by_id <= 1
    known = onward.previous and onward.previous.known.get(name)
    reach = max(series.rhythm.step, known.step if known else 0)
    for work in waiting():
        own = [each for each in left.values() if each.note.task == work.task]
        if not in_order and work is not works[0]:
            apart = {
                each.note.id: abs(hours(each.note.due or each.start) - hours(work.due or horizon.start))
                for each in own
            }
            own = sorted(
                (each for each in own if apart[each.note.id] < reach), key=lambda each: apart[each.note.id]
            )
        elif found and work is works[0]:
            first = min(hours(each.start) for each in found.values())
            own = [each for each in own if hours(each.start) < first]
        pair(work, next(iter(own), None))
    return found
