"""The stops of lines that share them: each line in sum, and each stop as a work package."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt.report.page import Block, Cell, Column, Table
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.stops.record import NO_TRADE, Stop

_IN_TERMINAL = 60


def stop_blocks(result: ScheduleResult) -> Iterator[Block]:
    if result.stops:
        yield _lines(result)
        yield _stops(result)


def people_of(stop: Stop) -> str:
    return ", ".join(
        f"{number} {trade}".removesuffix(f" {NO_TRADE}") for trade, number in stop.people.items()
    )


def _lines(result: ScheduleResult) -> Table:
    free = all(line.on_plan is None for line in result.line_stops)
    columns = [
        Column("Line"),
        Column("Stops", "count"),
        Column("On days", "number"),
        Column("Jobs", "count"),
        Column("Stopped", "time", "h"),
        Column("With a stop for each job", "time", "h", short="Apart"),
        Column("Saved", "time", "h"),
        Column("Stops without fixed dates", "count", csv_only=free, detail=True),
        Column("Stopped without fixed dates", "time", "h", csv_only=free, detail=True),
    ]
    rows: list[list[Cell]] = [
        [
            line.name,
            line.totals.stops,
            line.days,
            line.totals.jobs,
            line.totals.hours,
            line.hours_apart,
            line.hours_apart - line.totals.hours,
            *((line.on_plan.stops, line.on_plan.hours) if line.on_plan else (None, None)),
        ]
        for line in result.line_stops
    ]
    return Table("Lines in this schedule", columns, rows, detail=len(rows) == 1)


def _stops(result: ScheduleResult) -> Table:
    stops, jobs = result.stops, {job.id: job for job in result.jobs}

    def set_by(stop: Stop) -> str | None:
        job = jobs.get(stop.set_by or "")
        return f"{job.asset}: {job.task or job.id}" if job else stop.crew_limit

    columns = [
        Column("Stop", key="id", csv_only=True),
        Column("Line", csv_only=len(result.line_stops) == 1),
        Column("Start", "date"),
        Column("End", "date", csv_only=all(stop.start == stop.end for stop in stops)),
        Column("Length", "time", "h"),
        Column(
            "In whole jobs", "time", "h", detail=True, csv_only=all(s.sequenced == s.length for s in stops)
        ),
        Column("Jobs", "count"),
        Column("People"),
        Column("Labour", "time", "h", key="labour_hours", detail=True),
        Column("Cost", "money", result.currency, detail=True),
        Column("Length set by", key="set_by"),
        Column("Fixed", "flag", detail=True, csv_only=not any(stop.fixed for stop in stops)),
    ]
    rows: list[list[Cell]] = [
        [
            stop.id,
            stop.line,
            stop.start,
            stop.end,
            stop.length,
            stop.sequenced,
            len(stop.jobs),
            people_of(stop),
            stop.labour_hours,
            stop.cost,
            set_by(stop),
            stop.fixed,
        ]
        for stop in stops
    ]
    return Table("Stops", columns, rows, name="stops", detail=len(rows) > _IN_TERMINAL)
