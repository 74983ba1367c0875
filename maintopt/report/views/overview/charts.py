"""The overview's charts: Pareto charts, and planned against unplanned work over time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from maintopt import phrases
from maintopt.report import formats
from maintopt.report.page import Axis, Chart, Series
from maintopt.study.overview.ledger import Work
from maintopt.study.overview.result import Overview
from maintopt.study.overview.tallies import Tally, by_period

_MOST_BARS = 12
_Parts = Callable[[Tally], tuple[float | None, float | None]]  # in all, and of breakdowns


def paretos(
    result: Overview, noun: str, rows: Sequence[Tally], name: Callable[[Tally], str]
) -> Iterator[Chart]:
    """By downtime and by cost; by failures where the log lacks one of those."""
    measures: dict[str, tuple[Axis, _Parts]] = {
        "downtime": (Axis("Downtime", "time"), lambda each: (each.downtime, each.breakdown_downtime)),
        "cost": (
            Axis(formats.titled("Cost", result.plant.currency), "money"),
            lambda each: (each.cost, each.breakdown_cost),
        ),
        "failures": (Axis("Failures", "count"), lambda each: (each.failures, each.failures)),
    }
    told = [(what, *measure) for what, measure in measures.items() if (measure[1](result.total)[0] or 0) > 0]
    for what, axis, parts in told[:2]:
        sized = [(name(each), parts(each)[0] or 0.0, parts(each)[1] or 0.0) for each in rows]
        worst = sorted((each for each in sized if each[1] > 0), key=lambda each: -each[1])[:_MOST_BARS]
        if len(worst) < 2:
            continue
        # A line for the running total would flatten the bars, so the note gives its end.
        every = parts(result.total)[0] or 1
        names = [f"{each[0]}: {phrases.percent(each[1] / every, 0)}" for each in worst]
        together = phrases.percent(sum(each[1] for each in worst) / every, 0)
        bars = {
            "Breakdowns": [each[2] for each in worst],
            "Other work": [each[1] - each[2] for each in worst],
        }
        series = [Series(title, names, values, "bar") for title, values in bars.items() if any(values)]
        yield Chart(
            f"Worst {noun}s by {what}",
            Axis(noun.capitalize(), "text"),
            axis,
            series,
            stacked=True,
            note=f"Beside each name is its share of all the {what}. These are the worst "
            f"{len(worst)} of {len(rows):,}, with {together} together.",
        )


def work_over_time(result: Overview) -> Iterator[Chart]:
    counts = {(each.name, each.work): each.work_orders for each in by_period(result.log, result.ledger)}
    periods, sorts = list(dict.fromkeys(name for name, _ in counts)), {work for _, work in counts}
    if len(periods) > 1:
        series = [
            Series(work.title, periods, [counts.get((period, work), 0) for period in periods], "bar")
            for work in Work
            if work in sorts
        ]
        note = "The log may cover only a part of the first period and of the last."
        axes = Axis("Period", "text"), Axis("Work orders", "count")
        yield Chart("Planned and unplanned work", *axes, series, stacked=True, note=note)
