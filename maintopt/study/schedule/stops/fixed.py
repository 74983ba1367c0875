"""The stop dates that the user has fixed, on the line's calendar."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

from maintopt.case.schedule.checks import fixed_dates
from maintopt.case.schedule.schema import FixedStops
from maintopt.errors import Problems, some_of
from maintopt.schedule.horizon import DAY
from maintopt.study.schedule.stops.line import SharedLine
from maintopt.study.schedule.stops.slots import DUE, Slot

_TWO_YEARS = timedelta(730)


def are_the_only(rows: Sequence[FixedStops], line: SharedLine) -> bool:
    """Unless the user says otherwise, a rule that comes more than once a year gives all the line's stops."""
    start = line.days.horizon.start

    def is_frequent(row: FixedStops) -> bool:
        since = max([start, *row.dates])
        return bool(row.repeat) and len(fixed_dates(row, since, since + _TWO_YEARS)) > 3

    return any(is_frequent(row) if row.only is None else row.only for row in rows)


def fixed_slots(rows: Sequence[FixedStops], line: SharedLine, until: float, problems: Problems) -> list[Slot]:
    """One on a day off goes to the nearest working day. One in a blackout is not made."""
    days, horizon = line.days, line.days.horizon
    slots: dict[float, Slot] = {}
    for row in rows:
        moved, barred = [], []
        for date in fixed_dates(row, horizon.start, horizon.start + timedelta(until // DAY)):
            due = horizon.moment(date)
            if (day := days.nearest(due, 0.0)) is None:
                barred.append(line.day(due))
                continue
            moved += [f"{line.day(due)} (to {line.day(day)})"] * (day != days.whole(due))
            slot = slots.setdefault(day, Slot(due, day, name=f"{line.name}/{line.day(due)}", fixed=True))
            slot.hours = max(slot.hours, row.duration or 0.0)
        place = row.place("repeat" if row.repeat else "dates")
        if moved:
            problems.warn(
                f"Fixed stops on days off go to the nearest working day: {some_of(moved)}. "
                "To keep them, add those days to working_days or take them out of holidays.",
                place,
            )
        if barred:
            problems.warn(
                f"A blackout bars the fixed stops of {some_of(barred)}, so they are not made.", place
            )
    return sorted(slots.values(), key=DUE)
