"""Dated stops as the search and the result take them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maintopt.schedule.problem import Job, Limit
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.stops.ledger import largest_crew
from maintopt.study.schedule.stops.line import DatedStop, SharedLine, Stopping
from maintopt.study.schedule.stops.lines import LineDates
from maintopt.study.schedule.stops.record import NO_TRADE, LineStops, Stop, StopTotals
from maintopt.study.schedule.stops.sequence import order_of
from maintopt.study.schedule.work import Work


def stand_ins(dates: LineDates, limits: Sequence[Limit], *, with_members: bool) -> Iterator[Work]:
    """What each stop takes, as jobs that cannot move: each trade's labour, evenly, and the members' outage.

    Without `with_members`, only the outages that a limit counts.
    """
    line, worked, down = dates.line, dates.line.days.horizon.worktime.hours, 0
    counted = {asset for limit in limits for asset in limit.assets or ()}
    members = sorted(line.members if with_members else line.members & counted)
    for stop in dates.found.stops:
        first, package = int(line.days.period[stop.first]), stop.package
        periods = [period for period in range(first, first + len(stop.hours)) if worked[period]]
        shares = [float(stop.hours[at - first] / worked[at]) / (package.length or 1) for at in periods]
        jobs = [
            Job(min(line.members), first, first, first, tuple(labour * each for each in shares), None, trade)
            for trade, labour in package.labour.items()
        ]
        jobs = [replace(job, outage=False) for job in jobs]
        # A crew that is smaller than one job needs shows in no average.
        for limit in (each for each in limits if each.kind == "people"):
            if (crew := largest_crew(package, limit)) > limit.most[periods].min():
                largest = max(package.pieces, key=lambda each: each.crew)
                trade = largest.trade if limit.trade is None else limit.trade
                jobs.append(Job(min(line.members), first, first, first, (crew,), 1e-6, trade, outage=False))
        if new := [period for period in periods if period >= down]:
            jobs += [Job(asset, new[0], new[0], new[0], (0.0,) * len(new)) for asset in members]
        down = periods[-1] + 1
        yield from (Work(stop.id, line.name, None, None, None, job, pinned=True) for job in jobs)


def stops_of(dates: Sequence[LineDates]) -> tuple[list[Stop], list[PlacedJob]]:
    stops, jobs = [], []
    for line, stop in ((own.line, stop) for own in dates for stop in own.found.stops):
        days, package, works = line.days, stop.package, stop.works
        start, end = days.fine.span(stop.first, stop.after, worked=True)
        first, last = int(days.period[stop.first]), int(days.period[stop.after - 1])
        labour = [piece.hours * piece.crew for piece in package.pieces]
        jobs += [
            PlacedJob(work, first + 1, last + 1, start, end, first - work.job.due, hours, stop.id)
            for work, hours in zip(works, labour, strict=True)
        ]
        order = order_of(package.pieces, package.hands, package.work)
        stops.append(
            Stop(
                id=stop.id,
                line=line.name,
                start=start,
                end=end,
                length=package.length,
                jobs=[work.id for work in works],
                people={name: order.people[trade] for trade, name in _trades(works).items()},
                labour_hours=sum(labour),
                cost=_cost(line, stop),
                set_by=None if package.set_by is None else works[package.set_by].id,
                crew_limit=package.crew_limit,
                fixed=stop.slot.fixed,
                stop_duration=line.settings.stop_duration,
                offsets=order.offsets,
                sequenced=line.settings.stop_duration + order.hours,
            )
        )
    return sorted(stops, key=lambda stop: stop.start), jobs


def _trades(works: Sequence[Work]) -> dict[int, str]:
    return {work.job.trade: work.trade or NO_TRADE for work in works}


def _cost(line: SharedLine, stop: DatedStop) -> float:
    return line.settings.stop_cost + sum(work.cost or 0.0 for work in stop.works)


def people_at_once(dates: Sequence[LineDates]) -> dict[int | None, int]:
    """By trade, and None for all: the most that one stop needs."""
    most: dict[int | None, int] = defaultdict(int)
    for package in (stop.package for own in dates for stop in own.found.stops):
        for trade, people in order_of(package.pieces, package.hands, package.work).people.items():
            most[trade] = max(most[trade], people)
    return most


def summary_of(dates: LineDates) -> LineStops:
    line, pieces = dates.line, [each for stop in dates.found.stops for each in stop.package.pieces]
    return LineStops(
        name=line.name,
        totals=_totals(line, dates.found),
        days=sum(stop.after - stop.first for stop in dates.found.stops) * line.days.length / 24,
        hours_apart=sum(line.settings.stop_duration + piece.hours for piece in pieces),
        on_plan=_totals(line, dates.on_plan) if dates.on_plan and not dates.on_plan.faults else None,
    )


def _totals(line: SharedLine, found: Stopping) -> StopTotals:
    hours = sum(stop.package.length for stop in found.stops)
    return StopTotals(
        stops=len(found.stops),
        jobs=sum(len(stop.works) for stop in found.stops),
        hours=hours,
        cost=sum(_cost(line, stop) for stop in found.stops) + hours * line.downtime_cost,
        late=len(found.late),
        skipped=len(found.skipped),
    )
