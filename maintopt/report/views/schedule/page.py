"""The page of `maintopt schedule`, and the part of a plan's page that shows its schedule."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.report.calendar_file import CALENDAR, calendar_bytes, has_calendar
from maintopt.report.page import Block, Brief, Cell, Column, Heading, Later, Page, Table, Text
from maintopt.report.views.schedule.changes import change_blocks
from maintopt.report.views.schedule.charts import charts, month_charts
from maintopt.report.views.schedule.cycles import cycle_blocks
from maintopt.report.views.schedule.stops import stop_blocks
from maintopt.schedule.horizon import written
from maintopt.study.schedule.chaining.wording import catching_up
from maintopt.study.schedule.result import ScheduleResult

_IN_TERMINAL = 40  # jobs; more are shown by month alone
_ASSETS_IN_BRIEF = 20


def page(result: ScheduleResult) -> Page:
    notes = [Text(result.note, "note")] if result.note else []
    return Page(
        "schedule",
        f"Schedule: {result.name}",
        result.sentences(),
        [_in_brief(result), *_body(result), *notes],
        result.next_steps(),
        result.method() if result.jobs else (),
        lambda: files(result),
        result.sentences(),
    )


def blocks(result: ScheduleResult) -> list[Block]:
    sentences = result.sentences()
    overdue = [f"Overdue, and so first: {phrases.count(len(result.overdue), 'task')}."] * bool(result.overdue)
    if result.dating and result.dating.backlog_until:
        overdue = [f"{phrases.count(len(result.overdue), 'task')} are overdue."]
    overdue += catching_up(result.dating, result.horizon)
    since = result.update.sentences()[:1] if result.update else []
    brief = " ".join([sentences[0], *since, *overdue] if result.answered else sentences)
    return [Brief([Text(f"Schedule: {brief}")]), Heading("Schedule"), *map(Text, sentences), *_body(result)]


def _in_brief(result: ScheduleResult) -> Brief:
    if not result.jobs:
        return Brief([_clashes(result)] if result.clashes else [])
    if stops := [each for each in stop_blocks(result) if isinstance(each, Table)]:
        return Brief([replace(stops[-1], detail=False), _crews(result)])
    return Brief([next(month_charts(result, most_assets=_ASSETS_IN_BRIEF)), _crews(result)])


def files(result: ScheduleResult) -> Mapping[str, bytes]:
    from maintopt.report.work_sheets.files import for_crews  # loads the templates' library

    calendar = {CALENDAR: calendar_bytes(result)} if has_calendar(result) else {}
    return {**calendar, **(for_crews(result) if result.jobs else {})}


def _body(result: ScheduleResult) -> Iterator[Block]:
    if result.clashes:
        yield _clashes(result)
    yield from change_blocks(result)
    if result.jobs:
        yield from stop_blocks(result)
        yield from month_charts(result)
        yield _crews(result)
        yield Later(lambda: charts(result))
        yield _jobs(result)
        yield Later(lambda: [_periods(result)])
    if result.overdue:
        rows = [[each.asset, each.task, some_of(map(written, each.missed), 4)] for each in result.overdue]
        yield Table(
            "Overdue tasks",
            [Column("Asset"), Column("Task"), Column("Dates missed")],
            rows,
            detail=len(rows) > _IN_TERMINAL,
        )
    if result.deferred:
        yield _deferred(result)
    yield from cycle_blocks(result.cycles)


def _deferred(result: ScheduleResult) -> Table:
    columns = [Column("Asset"), Column("Task"), Column("Due", "date")]
    columns.append(Column("Deferred to", "date", blank="skipped"))
    rows: list[list[Cell]] = [[each.asset, each.task, each.due, each.to] for each in result.deferred]
    return Table("Deferred and skipped jobs", columns, rows, detail=len(rows) > _IN_TERMINAL)


def _jobs(result: ScheduleResult) -> Table:
    records = [
        job.to_dict() | {"start": job.start, "end": job.end, "due": job.work.due} for job in result.jobs
    ]
    planned = result.dating is not None
    shifts = planned or result.goal == "min_shift"

    def lacks(key: str) -> bool:
        return not any(record[key] for record in records)

    # The CSV file always has every column, so that an import that was set up once keeps working.
    columns = {
        "id": Column("Job", key="id", csv_only=planned),
        "asset": Column("Asset", csv_only=all(record["id"] == record["asset"] for record in records)),
        "task": Column("Task", csv_only=lacks("task")),
        "start_period": Column("Start period", "count", csv_only=planned),
        "end_period": Column("End period", "count", csv_only=True),
        "start": Column("Start", "date"),
        "end": Column("End", "date"),
        "due": Column("Due", "date", csv_only=not shifts),
        "shift": Column("Shift", "count", f"{result.horizon.unit}s", csv_only=not shifts),
        "overdue": Column("Overdue", "flag", detail=True, csv_only=lacks("overdue")),
        "trade": Column("Trade", csv_only=lacks("trade")),
        "crew": Column("Crew", "number"),
        "labour_hours": Column("Labour", "time", "h", key="labour_hours", detail=True),
        "cost": Column("Cost", "money", result.currency, detail=True, csv_only=lacks("cost")),
        "online": Column("Online", "flag", csv_only=lacks("online")),
        "stop": Column("Stop", detail=True, csv_only=lacks("stop")),
    }
    rows = [[record[key] for key in columns] for record in records]
    return Table("Jobs", list(columns.values()), rows, name="jobs", detail=len(rows) > _IN_TERMINAL)


def _crews(result: ScheduleResult) -> Table:
    columns = [
        Column("Crew"),
        Column("Planned work", "time", "h"),
        Column(
            "Expected repairs", "time", "h", csv_only=not any(crew.repairs.any() for crew in result.crews)
        ),
        Column("Less PM put off", "time", "h", csv_only=not any(crew.spared.any() for crew in result.crews)),
        Column("Peak", "count", "people"),
        Column("Limit", "number", "people", blank="none"),
        Column("Loaded", "share"),
    ]
    rows: list[list[Cell]] = [
        [
            crew.name,
            float(crew.planned.sum()),
            float(crew.repairs.sum()),
            float(crew.spared.sum()),
            crew.peak,
            crew.most_people,
            crew.loaded,
        ]
        for crew in result.crews
    ]
    return Table(
        "Crews",
        columns,
        rows,
        detail=all(crew.most is None for crew in result.crews) and result.goal != "level_crew",
    )


def _periods(result: ScheduleResult) -> Table:
    horizon = result.horizon
    # Averages of people stay in the CSV file for the programs that read them.
    figures = [
        (Column(f"People: {crew.name}", "number", csv_only=True), crew.people) for crew in result.crews
    ]
    if reserve := result.reserve:
        titles = {"In service": reserve.in_service, "Demand": reserve.demand, "Reserve": reserve.reserve}
        figures += [(Column(title, "number"), values) for title, values in titles.items()]
    if result.risk:
        figures.append((Column("Loss of load", "time", "h", key="lole"), result.risk.by_period))
    for crew in result.crews:
        figures.append((Column(f"Planned work: {crew.name}", "time", "h"), crew.planned))
        if crew.repairs.any():
            figures.append((Column(f"Expected repairs: {crew.name}", "time", "h"), crew.repairs))
    rows: list[list[int | date | float]] = [
        [period + 1, horizon.opening(period), *(float(values[period]) for _, values in figures)]
        for period in range(horizon.periods)
    ]
    columns = [Column("Period", "count"), Column("Start", "date"), *(column for column, _ in figures)]
    return Table("Period by period", columns, rows, name="periods", folded=True)


def _clashes(result: ScheduleResult) -> Table:
    columns = [
        Column("Limit"),
        Column("Period", "count"),
        Column("Start", "date"),
        Column("Needed", "number"),
        Column("Allowed", "number"),
        Column("Jobs"),
    ]
    rows: list[list[Cell]] = [
        [each.limit, each.period, each.start, each.needed, each.allowed, some_of(each.jobs, 6)]
        for each in result.clashes
    ]
    return Table("Where the nearest schedule breaks a limit", columns, rows, name="clashes")
