"""A schedule drawn: month by asset for the terminal; Gantt, crew, reserve and risk charts for the report."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from maintopt.advice import Output
from maintopt.arrays import FloatArray
from maintopt.errors import some_of
from maintopt.report import timeline
from maintopt.report.page import Axis, Bar, Block, Cell, Chart, Column, Gantt, Series, Table
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult

_MOST_YEARS = 3
_MOST_CREWS = 12
_MOST_ASSETS = 40  # in the terminal; beyond it the rows are tasks
_MOST_TASKS = 20
_GOES_ON = "~"


def month_charts(result: ScheduleResult, most_assets: int = _MOST_ASSETS) -> Iterator[Table]:
    """One table for each twelve months."""
    codes, first = _codes(result), _month(result.horizon.start)
    cells: dict[str, dict[int, list[str]]] = {asset: defaultdict(list) for asset in result.assets}
    for job in result.jobs:
        last = _month(
            result.horizon.after(job.end)
            - timedelta(days=result.horizon.in_days, seconds=not result.horizon.in_days)
        )
        for month in range(_month(job.start), last + 1):
            cells[job.work.asset][month].append(
                _GOES_ON if month > _month(job.start) else codes[_label(job), job.work.code]
            )
    end = max(month for months in cells.values() for month in months) + 1
    end = max(end, min(first + 12, _month(result.horizon.opening(result.horizon.periods - 1)) + 1))
    meanings: dict[str, list[str]] = defaultdict(list)
    for (label, _), code in codes.items():
        meanings[code].append(label)
    key = "; ".join(f"{code} {some_of(labels, 2)}" for code, labels in meanings.items())
    note = f"{key}. A number counts the jobs; {_GOES_ON} goes on from the month before."
    by_task = sum(map(bool, cells.values())) > most_assets
    if by_task:
        note = f"How many jobs start in each month. The report has them asset by asset: {Output():add}."
    width = 13 if end - first == 13 else 12  # a year that does not begin on the first of a month
    years = range(first, end, width)
    for begin in years[:_MOST_YEARS]:
        months = range(begin, min(begin + width, end))
        columns = [Column("Task" if by_task else "Asset")]
        columns += [Column(timeline.MONTHS[month % 12], "count" if by_task else "text") for month in months]
        rows: list[list[Cell]] = (
            _by_task(result.jobs, months)
            if by_task
            else [
                [asset, *(_cell(own.get(month, ())) for month in months)]
                for asset, own in cells.items()
                if own
            ]
        )
        later = f" Later years are in the report: {Output():add}." * (len(years) > _MOST_YEARS)
        title = f"Jobs by month, from {timeline.MONTHS[begin % 12]} {begin // 12}"
        yield Table(
            title, columns, rows, note=(note + later) * (begin == years[:_MOST_YEARS][-1]), only="terminal"
        )


def _by_task(jobs: Sequence[PlacedJob], months: range) -> list[list[Cell]]:
    common = dict(Counter(map(_label, jobs)).most_common(_MOST_TASKS))
    counts: dict[str | None, Counter[int]] = {name: Counter() for name in (*common, None)}
    for job in jobs:
        counts[_label(job) if _label(job) in common else None][_month(job.start)] += 1
    return [[name or "others", *(own[month] for month in months)] for name, own in counts.items() if own]


def _month(day: date) -> int:
    return day.year * 12 + day.month - 1


def _label(job: PlacedJob) -> str:
    return job.work.task or "job"


def _codes(result: ScheduleResult) -> dict[tuple[str, str], str]:
    """By task and its own code: that code, or else one that no other task has."""
    pairs = dict.fromkeys((_label(job), job.work.code) for job in result.jobs)
    # A letter of a cycle's notation is taken, though its task may not fall due within the horizon.
    written = {code for cycle in {each.cycle for each in result.cycles} for code in cycle.split("-")}
    taken = {*written, *(code.rstrip("0123456789") for code in written), *(code for _, code in pairs)}
    marks = timeline.legend([Bar("", label, 0, 0) for label, code in pairs if not code], taken)
    return {(label, code): code or marks.get(label, timeline.PLAIN).code or "X" for label, code in pairs}


def _cell(codes: Sequence[str]) -> str:
    return " ".join(f"{times if times > 1 else ''}{code}" for code, times in Counter(codes).items()) or "."


def charts(result: ScheduleResult) -> Iterator[Block]:
    horizon = result.horizon
    place = {asset: number for number, asset in enumerate(result.assets)}
    # Of the jobs of one day, a wall chart shows the first.
    jobs = sorted(result.jobs, key=lambda job: (place[job.work.asset], -(job.work.job.hours or 0)))
    codes = _codes(result)
    lettered = Counter(label for label, _ in codes)

    def bar(job: PlacedJob) -> Bar:
        label, code = _label(job), codes[_label(job), job.work.code]
        label += f" ({code})" * (lettered[label] > 1)  # like names with unlike letters stay apart in the key
        return Bar(job.work.asset, label, job.start, horizon.after(job.end), code)

    yield Gantt("Jobs by asset", list(map(bar, jobs)))
    days = [horizon.opening(period) for period in range(horizon.periods + 1)]

    def steps(name: str, values: FloatArray) -> Series:
        return Series(name, days, [*values.tolist(), float(values[-1])], "step")

    def over_time(title: str, y: str, *series: Series) -> Chart:
        return Chart(title, Axis("Date", "date"), Axis(y), series)

    span, weekly = horizon.weeks, len(horizon.weeks) < horizon.periods

    def by_week(name: str, values: FloatArray) -> Series:
        """Day by day, every weekend would be drawn as a drop to nothing."""
        sums = np.add.reduceat(values, span).tolist()
        return Series(name, [*(days[at] for at in span), days[-1]], [*sums, sums[-1]], "step")

    for crew in result.crews[:_MOST_CREWS]:
        lines = [by_week("Planned work", crew.planned)]
        lines += [by_week("With expected repairs", crew.total)] * bool(crew.repairs.any())
        lines += [] if crew.most is None else [by_week("Limit", crew.most)]
        yield over_time(
            f"Crew load: {crew.name}", f"Labour hours a {'week' if weekly else horizon.unit}", *lines
        )
    if reserve := result.reserve:
        yield over_time(
            "Capacity and demand",
            "Capacity",
            steps("In service", reserve.in_service),
            steps("Demand", reserve.demand),
        )
    if risk := result.risk:
        yield over_time(
            "Expected loss of load",
            f"Hours a {horizon.unit}",
            steps("With the schedule", risk.by_period),
            steps("Without planned outages", risk.without_outages),
        )
