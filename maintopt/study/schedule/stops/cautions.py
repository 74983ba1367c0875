"""What had to be bent to put a line's work into stops."""

from __future__ import annotations

from collections.abc import Sequence

from maintopt import phrases
from maintopt.errors import Place, Problems, some_of
from maintopt.schedule.horizon import DAY
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.stops.lines import LineDates


def note_dates(dates: Sequence[LineDates], dating: Dating, problems: Problems, place: Place) -> None:
    """Adds the lines' findings to `dating`, and warns of all."""
    for own in dates:
        dating.deferred += own.found.deferred
        dating.impossible += own.found.faults
        dating.beyond |= own.found.beyond
        fine = own.line.days.fine
        dating.drawn_out |= fine.worked_share < 1 and any(
            stop.package.length > fine.day_hours for stop in own.found.stops
        )
    dating.warn(problems, place)
    _warn(dates, problems, place)
    # Only now, since the warnings of `dating` blame a blackout.
    dating.deferred += [job for own in dates for job in own.found.skipped]


def _warn(dates: Sequence[LineDates], problems: Problems, place: Place) -> None:
    def by_days(jobs: Sequence[tuple[float, str]]) -> list[str]:
        worst_first = sorted(jobs, key=lambda job: -job[0])
        return [f"{name} ({phrases.count(max(round(hours / DAY), 1), 'day')})" for hours, name in worst_first]

    found = [own.found for own in dates]
    stops = [(own.line, stop) for own in dates for stop in own.found.stops]
    for names, message in (
        (
            by_days([job for own in found for job in own.late]),
            "To meet a stop of their line, these are later than their tolerance: {}. "
            "The plan's figures do not count the longer wait. To do one sooner, pin it.",
        ),
        (
            by_days([job for own in found for job in own.early]),
            "To meet a stop of their line, these are earlier than their tolerance: {}.",
        ),
        (
            [job.id for own in found for job in own.skipped],
            "Skipped and not charged, since their line does not stop before the next one is due: {}. "
            "The plan's failures and availability assume that they are done. Fix more stops, "
            "or plan with frequencies that are multiples of the time between stops.",
        ),
        (
            [name for own in found for name in own.left],
            "Left for the next schedule, since their stop comes after this one ends: {}.",
        ),
        (
            [
                f"{stop.id} (for {some_of((each.id for each in stop.works), 1)})"
                for _, stop in stops
                if stop.slot.extra
            ],
            "These stops are added, for a job that is pinned, has a fixed date or a max_interval, "
            "or would wait over a month: {}.",
        ),
        (
            [own.line.day(slot.at) + f" ({own.line.name})" for own in dates for slot in own.unused],
            "No job is due for these fixed stops, or they do not fit the calendar, so they are left out: {}.",
        ),
        (
            [
                f"{stop.id} ({phrases.hours(stop.package.length)} against {phrases.hours(stop.slot.hours)})"
                for _, stop in stops
                if 0 < stop.slot.hours < stop.package.length - 1e-9
            ],
            "The work takes longer than the duration that is set aside in {}. "
            "Allow more hours or people, or pin jobs to other stops.",
        ),
        (
            list(
                dict.fromkeys(
                    f"{line.name} ({stop.package.crew_limit})"
                    for line, stop in stops
                    if stop.package.crew_limit not in (None, "stop_crew")
                )
            ),
            "A crew of the schedule makes stops longer than the plan counts them: {}. "
            "Add people, or give the line that stop_crew and plan again.",
        ),
    ):
        if names:
            problems.warn(message.format(some_of(names)), place)
