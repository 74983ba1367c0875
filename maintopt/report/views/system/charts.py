"""The charts of a system's long run, load and life."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from maintopt.report.formats import titled
from maintopt.report.page import Axis, Chart, Series
from maintopt.study.system import curves
from maintopt.study.system.curves import RiskByPeriod
from maintopt.study.system.figures import LifeFigures, LongRun
from maintopt.study.system.result import SystemResult

_FEW_BARS, _MOST_BARS = 12, 40


def risk_chart(periods: Mapping[str, RiskByPeriod]) -> Chart:
    series = [
        Series(name, list(range(1, len(period.lole) + 1)), period.lole.tolist(), "bar")
        for name, period in periods.items()
    ]
    x = Axis(next(iter(periods.values())).name, "count")
    return Chart("When load is lost", x, Axis("Expected hours of lost load"), series)


def growth_charts(result: SystemResult) -> Iterator[Chart]:
    if result.long_run is None or result.risk is None:
        return
    peaks, lost = curves.growth_curve(result.long_run.table, result.risk.load)
    if any(lost):
        today = Series("Today's load", [float(result.risk.load.values.max())], [result.risk.lole], "mark")
        yield Chart(
            "Loss of load as the load grows",
            Axis(titled("Peak load", result.system.file.capacity_unit)),
            Axis("Expected hours of lost load", log=True),
            [Series("Without planned outages", peaks.tolist(), lost), today],
            note="The whole load is scaled with its peak.",
        )


def output_charts(run: LongRun, unit: str) -> Iterator[Chart]:
    x, table = Axis(titled("Output", unit)), run.table
    if len(table.outputs) <= _MOST_BARS:
        names = [f"{output:,.12g}" for output in table.outputs]
        bars = Series("Probability", names, table.probabilities.tolist(), "bar")
        yield Chart("The chance of each output", Axis(x.title, "text"), Axis("Probability"), [bars])
        return
    outputs, less = curves.output_curve(table)
    line = Series("Chance of less", outputs.tolist(), less.tolist())
    yield Chart("The chance of less output", x, Axis("Probability", "probability", log=True), [line])


def working_chart(run: LongRun, what: str) -> Chart:
    (likely,) = np.nonzero(run.sound > (1e-7 if len(run.sound) > _FEW_BARS else -1))
    bars = Series("Probability", likely.tolist(), run.sound[likely].tolist(), "bar")
    return Chart(
        "The chance of each number", Axis(f"{what} in working order", "count"), Axis("Probability"), [bars]
    )


def life_charts(cases: Mapping[str, LifeFigures]) -> Iterator[Chart]:
    """Of the first case that has a curve: a life with repair dwarfs the one without."""
    for name, figures in cases.items():
        if not (points := curves.life_curve(figures)):
            continue
        times, case = [point.time for point in points], "" if name == "Life" else f", {name.lower()}"
        for title, axis, values in (
            ("Reliability", "Chance of no stop yet", [point.value for point in points]),
            ("Failure density", "Density, an hour", [point.density for point in points]),
            (
                "Failure intensity",
                "Failures an hour, if still running",
                [point.intensity for point in points],
            ),
        ):
            yield Chart(title + case, Axis("Time", "time"), Axis(axis), [Series(title, times, values)])
        return
