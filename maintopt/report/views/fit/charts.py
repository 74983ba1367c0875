"""A group's data beside its fit: probability paper, survival, and the count of failures."""

from __future__ import annotations

from maintopt.report.page import Axis, Chart, Series
from maintopt.study.fit import plots
from maintopt.study.fit.groups import GroupFit


def charts(group: GroupFit, unit: str) -> list[Chart]:
    age = f"Age ({unit})" if unit else "Age"
    return [
        _paper(group, age),
        _survival(group, age),
        *([_cumulative(group, age)] if group.repairable else []),
    ]


def _band(name: str, age: list[float], low: list[float | None], high: list[float | None]) -> Series:
    """Both limits as one series with a break in it, so that they share a colour and a name."""
    return Series(name, [*age, age[-1], *age], [*low, None, *high], "dashed")


def _paper(group: GroupFit, age: str) -> Chart:
    paper = plots.paper(group)
    series = [
        Series(paper.positions, *paper.points, "points"),
        Series(f"Fitted {group.fits[0].law}", *paper.line),
    ]
    series += [_band("95% limits", paper.line[0], *paper.band)] if paper.band else []
    return Chart(
        f"{paper.kind.capitalize()} probability paper",
        Axis(age, log=True),
        Axis("Failed", ticks={height: f"{100 * share:g}%" for height, share in paper.ticks.items()}),
        series,
        note="The distribution fits where the points follow the line. A kink suggests two failure modes.",
    )


def _survival(group: GroupFit, age: str) -> Chart:
    drawn, curve = plots.survival(group), group.curve
    series = [Series(curve.method, *drawn.steps, "step")]
    series += [Series(law, drawn.ages, values) for law, values in drawn.laws.items()]
    series += [_band(f"{curve.method}, 95% limits", *drawn.band)] if drawn.band else []
    given = f" Both are for assets that reached the age {curve.start:g}, as none was seen younger." * bool(
        curve.start
    )
    note = f"The steps assume no distribution.{given}"
    return Chart("Survival", Axis(age), Axis("Still working", "share"), series, note=note)


def _cumulative(group: GroupFit, age: str) -> Chart:
    drawn = plots.cumulative(group)
    series = [Series("Observed", *drawn.steps, "step")]
    series += [Series(law, drawn.ages, values) for law, values in drawn.laws.items()]
    series += [_band("95% limits", *drawn.band)] if drawn.band else []
    return Chart(
        "Mean cumulative failures",
        Axis(age.replace("Age", "Running time")),
        Axis("Failures an asset"),
        series,
        note=(
            "A straight line is a steady rate. A curve that bends upwards means that the assets are "
            "getting worse."
        ),
    )
