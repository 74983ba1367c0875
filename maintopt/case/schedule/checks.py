"""What must hold within a `schedule` section, and the horizon that it describes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta

from maintopt.case.register.plan_schema import Line
from maintopt.case.register.schema import Asset
from maintopt.case.schedule.recurrence import repeated
from maintopt.case.schedule.schema import Blackout, Exclusion, FixedStops, ListedJob, Pin, ScheduleSection
from maintopt.errors import Problems, some_of, suggest
from maintopt.schedule.horizon import DAY, MONTH, WEEK, YEAR, Horizon, months_after
from maintopt.tabular.schema.fields import Record
from maintopt.units import format_time

MOST_PERIODS = 20_000
MOST_YEARS = 100
LARGEST = 1e12  # capacity, people or weight; the squares of more would lose their last digits altogether
_YEARS = range(1900, 2500)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_RUSSIAN = ("пн", "вт", "ср", "чт", "пт", "сб", "вс")
_MOST_SUGGESTIONS = 20  # each one searches every name


def horizon_of(section: ScheduleSection, is_case: bool, problems: Problems) -> Horizon | None:
    """None where the section is at fault."""
    before = len(problems.errors)
    start, period = section.start or date.today(), section.period or (DAY if is_case else WEEK)
    if start.year not in _YEARS:
        problems.error(f"The year {start.year} cannot be meant. Write it in full.", section.place("start"))
        return None
    year = YEAR if period % MONTH == 0 else DAY * (months_after(start, 12) - start).days
    periods = section.periods or max(round(min(year / period, 1e9)), 1)
    if period < 1 / 60:
        problems.error("A period must be a minute or more. Try 1 d or 1 week.", section.place("period"))
    elif periods > MOST_PERIODS or periods * period > MOST_YEARS * 366 * DAY:
        problems.error(
            f"These are {periods:,} periods of {format_time(period)}. The most is {MOST_PERIODS:,} periods "
            f"and {MOST_YEARS} years: change period or periods.",
            section.place("periods" if section.periods else "period"),
        )
    weekdays = _weekdays(section, problems)
    horizon = Horizon(start, period, periods, weekdays, section.working_hours, frozenset(section.holidays))
    if not horizon.in_days and section.working_hours < DAY:
        problems.error(
            f"A period of {format_time(period)} is not whole days, so working_hours cannot be shared among "
            "the periods. Write a period such as 1 d, or leave working_hours out.",
            section.place("period"),
        )
    return horizon if len(problems.errors) == before else None


def _weekdays(section: ScheduleSection, problems: Problems) -> frozenset[int]:
    days: set[int] = set()
    for entry in section.working_days:
        for word in re.sub(r"\s*(?:[-\u2010-\u2015]|\.{2,}|\bto\b)\s*", "-", entry.casefold()).split():
            ends = [day for end in word.split("-") if (day := _weekday(end)) is not None]
            if len(ends) != word.count("-") + 1 or len(ends) > 2:
                message = (
                    f'"{entry}" is not a day of the week or a run of them. Write Mon-Fri, or Mon, Wed, Sat.'
                )
                problems.error(message, section.place("working_days"))
            else:
                days |= {(ends[0] + more) % 7 for more in range((ends[-1] - ends[0]) % 7 + 1)}
    return frozenset(days or range(7))


def _weekday(word: str) -> int | None:
    word = word.rstrip(".")
    named = (
        n for n, name in enumerate(_WEEKDAYS) if word == _RUSSIAN[n] or (word[1:] and name.startswith(word))
    )
    return next(named, None)


def check_schedule(section: ScheduleSection, assets: Sequence[Asset], problems: Problems) -> Horizon | None:
    """Report every fault that can be seen without a plan. `assets` is empty for a bare job list."""
    horizon = horizon_of(section, bool(assets), problems)
    _check_limits(section, horizon, problems)
    _once(section.jobs, "id", problems)
    _once(section.assets, "id", problems)
    _once(section.crews, "trade", problems)
    _once(section.pins, "job", problems)
    for job in section.jobs:
        _check_job(job, problems)
    for records, columns in (
        (section.jobs, ("capacity", "crew", "weight", "duration")),
        ((*section.assets, *assets), ("capacity",)),
        (section.load, ("load",)),
        ([section], ("demand", "reserve_margin")),
    ):
        _check_sizes(records, columns, problems)
    if not assets and not section.jobs:
        problems.error("There are no jobs. List them under jobs, or schedule a case.", section.place("jobs"))
    names = [
        *(name for asset in assets for name in (asset.id, asset.type) if name),
        *(asset.id for asset in section.assets),
        *(job.asset or job.id for job in section.jobs),
    ]
    _check_members((*section.exclusions, *section.blackouts), dict.fromkeys(names), problems)
    for blackout in section.blackouts:
        if blackout.end and blackout.end < blackout.start:
            problems.error("The last day is before the first. Swap them.", blackout.place("end"))
        elif blackout.yearly and (
            (last := blackout.end or blackout.start).year > _YEARS.stop or (last - blackout.start).days >= 365
        ):
            message = "A yearly blackout must end within a year. Give the days of one season."
            problems.error(message, blackout.place("end"))
    for pin in section.pins:
        if (pin.start is None) == (pin.period is None):
            problems.error("Give the job's start or its period, and only one of them.", pin.place("job"))
        elif horizon and not pin.done and pinned_period(pin, horizon) >= horizon.periods:
            first, last = horizon.span(0, horizon.periods)
            message = f"This is outside the schedule, {first} to {last}. Move the pin, or remove it."
            problems.error(message, pin.place("period" if pin.period else "start"))
    return horizon


def shared_lines(lines: Sequence[Line]) -> dict[str, Line]:
    """By name. One without a name is known by its place among all lines."""
    return {line.name or f"line {number}": line for number, line in enumerate(lines, 1) if line.shared_stops}


def fixed_dates(row: FixedStops, since: date, until: date) -> list[date]:
    if row.repeat:
        return repeated(row.repeat, row.dates[0] if row.dates else None, since, until)
    return sorted({day for day in row.dates if since <= day <= until})


def check_stops(section: ScheduleSection, lines: Sequence[Line], problems: Problems) -> None:
    names, since = shared_lines(lines), section.start or date.today()
    for row in section.stops:
        if not names:
            message = "No line has shared stops. List its assets under plan.lines, with shared_stops: true."
            problems.error(message, row.place("line"))
        elif row.line is None and len(names) > 1:
            problems.error(f"Say whose stops these are: {some_of(names)}.", row.place("line"))
        elif row.line not in (None, *names):
            hint = suggest(row.line or "", names)
            problems.error(f'No line with shared stops is named "{row.line}". {hint}', row.place("line"))
        if not (row.dates or row.repeat):
            problems.error("Give the stops' dates, or a rule under repeat.", row.place("dates"))
        elif row.repeat and len(row.dates) > 1:
            message = "A rule takes one date, its first. Put the other dates in a row of their own."
            problems.error(message, row.place("dates"))
        elif strays := [str(day) for day in row.dates if day.year not in _YEARS]:
            problems.error(f"{some_of(strays)} cannot be meant. Write the year in full.", row.place("dates"))
        elif row.repeat and since.year in _YEARS:
            try:
                fixed_dates(row, since, max([since, *row.dates]) + timedelta(366))
            except ValueError as fault:
                problems.error(str(fault), row.place("repeat"))


def pinned_period(pin: Pin, horizon: Horizon) -> int:
    return pin.period - 1 if pin.period else horizon.period_at(horizon.moment(pin.start or horizon.start))


def _check_limits(section: ScheduleSection, horizon: Horizon | None, problems: Problems) -> None:
    by_period: list[tuple[Record, str]] = [(section, name) for name in ("crew_limit", "crew_hours", "demand")]
    by_period += [(crew, name) for crew in section.crews for name in ("people", "hours")]
    for record, name in by_period:
        values = getattr(record, name)
        if horizon and values is not None and len(values) not in (1, horizon.periods):
            problems.error(
                f"There are {len(values):,} values, but {horizon.periods:,} periods. Give one value, "
                "or one a period.",
                record.place(name),
            )
    for crew in section.crews:
        if crew.people is None and crew.hours is None:
            problems.error("Give this trade its people or its hours.", crew.place("people"))
    if section.reserve_margin and section.demand is None and not section.load:
        problems.error(
            "A margin is counted from demand. Give demand or load.", section.place("reserve_margin")
        )
    if section.reserve_margin > 3:
        margin = section.reserve_margin
        problems.warn(
            f"This asks for {1 + margin:g} times the demand. For {margin:g} per cent, write {margin:g}%.",
            section.place("reserve_margin"),
        )
    covered = len(section.load) * section.load_step
    if horizon and section.load and covered <= horizon.edges[-2]:
        problems.error(
            f"The load covers {format_time(covered)}, and the schedule {format_time(horizon.edges[-1])}. "
            "Add rows, set load_step, or schedule fewer periods.",
            section.place("load"),
        )


def _check_job(job: ListedJob, problems: Problems) -> None:
    if job.latest is not None and job.latest < job.earliest:
        message = f"The latest start, {job.latest}, is before the earliest, {job.earliest}. Swap them."
        problems.error(message, job.place("latest"))
    if job.duration is not None and job.periods is not None:
        problems.error("A job has periods or a duration, not both. Keep one.", job.place("duration"))
    elif job.duration is not None and len(job.crew) != 1:
        problems.error(
            "A job with a duration has one crew size. Give one, or use periods.", job.place("crew")
        )
    elif not job.crew or (job.periods and len(job.crew) not in (1, job.periods)):
        problems.error(
            f"There are {len(job.crew)} crew sizes, but the job takes {job.periods or 1} periods. "
            "Give one, or one a period of the job.",
            job.place("crew"),
        )
    for column in ("earliest", "due", "periods"):
        if (getattr(job, column) or 0) > MOST_PERIODS:
            message = f"This is above {MOST_PERIODS:,}. Write a number of periods, not a date."
            problems.error(message, job.place(column))


def _check_sizes(records: Iterable[Record], columns: Sequence[str], problems: Problems) -> None:
    for record in records:
        for column in columns:
            value = getattr(record, column) or 0
            if (max(value) if isinstance(value, tuple) else value) > LARGEST:
                problems.error(f"This is above {LARGEST:g}. Use a larger unit.", record.place(column))


def _once(rows: Iterable[Record], column: str, problems: Problems) -> None:
    seen = set()
    for row in rows:
        if (name := getattr(row, column)) in seen:
            problems.error(f'Duplicate {column} "{name}". Rename one or remove it.', row.place(column))
        seen.add(name)


def _check_members(rows: Iterable[Exclusion | Blackout], names: Collection[str], problems: Problems) -> None:
    unknown = [(row, name) for row in rows for name in row.assets if name not in names]
    for number, (row, name) in enumerate(unknown):
        hint = suggest(name, names) if number < _MOST_SUGGESTIONS else ""
        problems.error(
            f'"{name}" is not an asset here. '
            f"{hint} One without a job may be listed under the schedule's assets.",
            row.place("assets"),
        )
