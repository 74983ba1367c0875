"""The charts of a solved state graph."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from maintopt import phrases
from maintopt.arrays import FloatArray
from maintopt.case.graph.schema import Reader
from maintopt.report.page import Axis, Chart, Kind, Series
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.course import OverTime, lacks_start, unavailability_curve
from maintopt.study.model.figures import SolvedGraph
from maintopt.study.model.result import ModelResult
from maintopt.study.model.sweep import Setting
from maintopt.study.result import finite
from maintopt.tabular.schema import cell_types
from maintopt.units import HOURS_PER_YEAR

_MOST_BARS = 20
_MOST_LINES = 12
_DOWNTIME = Axis("Downtime (h a year)", "time")
_AVAILABILITY = Axis("Availability", "share")


def kind_of(read: Reader) -> Kind:
    """How a parameter that is read in this way is shown."""
    shown: dict[Reader, Kind] = {
        cell_types.time: "time",
        cell_types.positive_time: "time",
        cell_types.share: "share",
        cell_types.money: "money",
    }
    return shown.get(read, "number")


def _cost_axis(currency: str) -> Axis:
    return Axis(f"Cost ({currency} a year)" if currency else "Cost a year", "money")


def _bars(title: str, what: str, shares: dict[str, float]) -> Chart:
    names = sorted(shares, key=shares.__getitem__, reverse=True)[:_MOST_BARS]
    series = Series("Downtime", names, [shares[name] * HOURS_PER_YEAR for name in names], "bar")
    note = f"The largest {_MOST_BARS} of {len(shares):,}." if len(shares) > _MOST_BARS else ""
    return Chart(title, Axis(what, "text"), _DOWNTIME, [series], note=note)


def shares(solved: SolvedGraph) -> Chart:
    return _bars("Where the downtime goes", "State", {s.name: s.share for s in solved.states if not s.up})


def gains(solved: SolvedParts) -> Chart:
    return _bars(
        "Downtime that each component causes", "Component", dict(zip(solved.names, solved.gains, strict=True))
    )


def free_times(solved: SolvedGraph) -> Iterator[Chart]:
    for name in solved.near_best:
        points, down, cost = solved.curve(name)
        best, run = solved.parameters[name], solved.run
        drawn = [("Downtime", _DOWNTIME, down, run.unavailability)]
        drawn.append(("Cost", _cost_axis(solved.model.file.currency), cost, run.cost_rate))
        for title, axis, values, at_best in drawn:
            if values.any():
                series = [
                    Series(title, points.tolist(), (values * HOURS_PER_YEAR).tolist()),
                    Series(f"Best for {solved.times_goal}", [best], [at_best * HOURS_PER_YEAR], "mark"),
                ]
                yield Chart(f"{title} against {name}", Axis(name, "time", log=True), axis, series)


def course(solved: SolvedGraph | SolvedParts, asked: OverTime | None) -> Iterator[Chart]:
    if lacks_start(solved):
        return
    latest = max(moment.time for moment in asked.moments) if asked else 0.0
    settled = asked.settling_time if asked else None
    # Long after it has settled, all that is worth seeing would lie on the axis.
    horizon = min(latest, 10 * (settled or math.inf)) or 3 * solved.longest_stay
    times, down = unavailability_curve(solved, horizon)
    limit = solved.headline.unavailability

    def chart(title: str, axis: Axis, values: FloatArray, long_run: float) -> Chart:
        series = [
            Series("At that moment", times.tolist(), list(map(finite, values))),
            Series("Long run", [0.0, horizon], [long_run] * 2, "dashed"),
        ]
        return Chart(title, Axis("Time", "time"), axis, series)

    if len(times):
        yield chart("Availability over time", _AVAILABILITY, 1 - down, 1 - limit)
    # A planned stop's dip, or a very rare failure, leaves all else flat in that chart.
    if limit > 0 and (limit < 1e-6 or (down > 20 * limit).any()) and len(times):
        axis = Axis("Unavailability", "probability", log=True)
        yield chart("Unavailability over time", axis, np.where(down > 1e-3 * limit, down, np.nan), limit)


def sweep(result: ModelResult) -> Iterator[Chart]:
    settings, model = result.settings, result.solved.model
    along, *across = settings[0].values
    lines: dict[str, list[Setting]] = {}
    for setting in sorted(settings, key=lambda setting: setting.values[along]):
        label = "".join(f"{name} {phrases.number(setting.values[name], 8)}" for name in across)
        lines.setdefault(label, []).append(setting)
    shown = list(lines)[:: math.ceil(len(lines) / _MOST_LINES)]

    def chart(title: str, axis: Axis, figure: Callable[[Setting], float]) -> Chart:
        series = [
            Series(
                label or title,
                [s.values[along] for s in lines[label]],
                [finite(figure(s)) for s in lines[label]],
            )
            for label in shown
        ]
        return Chart(f"{title} against {along}", Axis(along, kind_of(model.measures[along])), axis, series)

    yield chart("Availability", _AVAILABILITY, lambda setting: setting.availability)
    if any(setting.cost_rate > 0 for setting in settings):
        yield chart(
            "Cost", _cost_axis(model.file.currency), lambda setting: setting.cost_rate * HOURS_PER_YEAR
        )
    for name in dict.fromkeys(name for setting in settings for name in setting.times):
        yield chart(f"Best {name}", Axis(name, "time"), lambda setting: setting.times.get(name, math.nan))  # noqa: B023
