"""What helps to choose for a system: its sizing, the ranking of its elements, and the sweep of rates."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from maintopt import phrases
from maintopt.report.formats import titled
from maintopt.report.page import Axis, Block, Cell, Chart, Column, Heading, Kind, Series, Table
from maintopt.study.system import sentences
from maintopt.study.system.figures import SweepPoint
from maintopt.study.system.result import SystemResult
from maintopt.system.sizing import Choice, Goal, Sizing

_MOST_DRAWN = 12
_MEASURES: dict[str, tuple[str, Kind]] = {
    "availability": ("Availability", "share"),
    "reliability": ("Reliability", "share"),
    "mean_life": ("Mean life", "time"),
    "lole": ("Load lost", "time"),
}
_RISKS = {"availability": "Unavailability", "reliability": "Chance of failing in the mission"}


def sizing_blocks(result: SystemResult) -> Iterator[Block]:
    sizing, goal = result.sized, result.system.goal
    if sizing is None or goal is None:
        return
    series = result.system.group.series
    columns = [
        *([Column("Stage")] if series else ()),
        Column("Add"),
        Column("Added", "count"),
        Column("Spares in all", "count", key="spares", detail=goal.measure == "lole"),
        Column("Cost", "money", result.system.file.currency, detail=all(not o.cost for o in sizing.options)),
        Column(*_MEASURES[goal.measure]),
    ]

    def row(choice: Choice) -> list[Cell]:
        unit, stage = choice.unit if choice.added else "", [choice.stage] if series else []
        return [*stage, unit, choice.added, choice.spares, choice.cost, goal.value(choice.loss)]

    yield Heading("Spares")
    if series:
        title = "Where to place them" if result.answered else "The best that can be had"
        yield Table(title, columns, [row(choice) for choice in sizing.chosen], "sizing")
    tried = [[*row(option), option in sizing.chosen] for option in sizing.options]
    columns = [*columns, Column("Chosen" if result.answered else "Best", "flag")]
    yield Table("What was tried", columns, tried, "sizing_options", detail=series, folded=series)
    if len(sizing.options) > len(sizing.chosen):
        yield (_stages_chart if series else _ladders_chart)(sizing, goal)


def _height(choice: Choice, goal: Goal) -> float:
    """A share is drawn by what it lacks of 1, where its differences lie."""
    return -math.expm1(-choice.loss) if goal.is_share else goal.value(choice.loss)


def _stages_chart(sizing: Sizing, goal: Goal) -> Chart:
    present = [option for option in sizing.options if not option.added]
    worst = sorted(zip(present, sizing.chosen, strict=True), key=lambda pair: -pair[0].loss)[:_MOST_DRAWN]
    names = [now.stage for now, _ in worst]
    series = [
        Series(name, names, [_height(pair[side], goal) for pair in worst], "bar")
        for side, name in enumerate(("As it stands", "With the spares"))
    ]
    return Chart(
        "Where the risk lies", Axis("Stage", "text"), Axis(_RISKS[goal.measure], "probability"), series
    )


def _ladders_chart(sizing: Sizing, goal: Goal) -> Chart:
    units = list(dict.fromkeys(option.unit for option in sizing.options if option.added))
    series = []
    for unit in units[:_MOST_DRAWN]:
        rungs = [option for option in sizing.options if option.unit == unit or not option.added]
        series.append(Series(unit, [rung.added for rung in rungs], [_height(rung, goal) for rung in rungs]))
    (chosen,) = sizing.chosen
    series.append(Series("Best", [chosen.added], [_height(chosen, goal)], "mark"))
    y = (
        Axis(_RISKS[goal.measure], "probability", log=True)
        if goal.is_share
        else Axis(*_MEASURES[goal.measure])
    )
    return Chart("What each spare buys", Axis("Spares added", "count"), y, series)


def importance_blocks(result: SystemResult) -> Iterator[Block]:
    ranking, group = result.ranking, result.system.group
    if len(ranking.elements) < 2:
        return
    risk = {"lole": "the loss of load", "availability": "the downtime"}.get(
        ranking.measure, f"the chance of stopping within {sentences.duration(ranking.mission or 0)}"
    )
    note = (
        f"Criticality is the share of {risk} that would go if one such element never failed. "
        "Birnbaum importance is the chance that all depends on it."
    )
    if group.coupled:
        note += " For this ranking the system's own spares count as hot, and its crews as unlimited."
    columns = [
        Column("Element"),
        Column("Count", "count"),
        Column("Chance failed", "probability", key="down"),
        Column("Birnbaum", "probability"),
        Column("Criticality", "share"),
    ]
    rows = [[item.name, item.count, item.down, item.birnbaum, item.criticality] for item in ranking.elements]
    first = ranking.elements[:_MOST_DRAWN]
    bars = Series("Criticality", [item.name for item in first], [item.criticality for item in first], "bar")
    yield Heading("What matters most")
    yield Table("Importance", columns, rows, "importance", note)
    yield Chart("Criticality of one element", Axis("Element", "text"), Axis("Criticality", "share"), [bars])


def sweep_blocks(result: SystemResult) -> Iterator[Block]:
    system, points = result.system, result.sweep
    if not points:
        return
    figures = [
        Column("Failure rate", "probability", "an hour", key="failure_rate"),
        Column("Repair rate", "probability", "an hour", key="repair_rate"),
        Column("Availability", "share", key="availability"),
        Column("Unavailability", "probability", key="unavailability", detail=True),
        Column("Expected output", "number", system.file.capacity_unit, key="expected_output"),
        Column("Load lost", "time", key="lole"),
        Column("Mean life", "time", key="mean_life"),
    ]
    columns = [
        column
        for column in figures
        if any(getattr(point, column.key) is not None for point in points)
        and (system.has_capacities or column.key != "expected_output")
    ]
    rows = [[getattr(point, column.key) for column in columns] for point in points]
    yield Heading("With other rates")
    yield Table("Sweep", columns, rows, "sweep")
    for column in columns:
        if not column.key.endswith("_rate") and not column.detail:
            yield _family(points, column)


def _family(points: tuple[SweepPoint, ...], column: Column) -> Chart:
    """A curve for each repair rate against the failure rate, or against the repair rate if only it varies."""
    by_failure = len({point.failure_rate for point in points}) > 1 or points[0].repair_rate is None
    curves: dict[str, list[tuple[float, float | None]]] = defaultdict(list)
    for point in points:
        named = by_failure and point.repair_rate is not None
        name = f"Repair rate {phrases.number(point.repair_rate or 0)}" if named else column.title
        rate = point.failure_rate if by_failure else point.repair_rate
        curves[name].append((rate or 0.0, getattr(point, column.key)))
    series = []
    for name, pairs in curves.items():
        pairs.sort(key=lambda pair: pair[0])
        series.append(Series(name, [rate for rate, _ in pairs], [value for _, value in pairs]))
    what = "failure" if by_failure else "repair"
    log = all(rate > 0 for pairs in curves.values() for rate, _ in pairs)
    x = Axis(f"{what.capitalize()} rate, an hour", log=log)
    return Chart(
        f"{column.title} by {what} rate", x, Axis(titled(column.title, column.unit), column.kind), series
    )
