"""An asset's combined curve beside those of its failure modes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from maintopt.report.page import Axis, Block, Chart, Column, Heading, Later, Picker, Series, Table, Text
from maintopt.report.views.fit.columns import group_column, law_column
from maintopt.study.fit.combined import Combined
from maintopt.study.fit.groups import thinned

_MOST_DRAWN = 6  # modes; more lines could not be told apart


def blocks(curves: Sequence[Combined], unit: str) -> list[Block]:
    if not curves:
        return []
    group = group_column([curve.group for curve in curves])
    columns = [group, Column("Failure mode", key="mode"), law_column()]
    columns += [Column("Mean life alone", "number", unit), Column("Fails first", "share")]
    rows = [
        [curve.group, each.mode, each.law, float(fit.mean_remaining_life(np.zeros(()))), each.share]
        for curve in curves
        for each, fit in zip(curve.entry.modes, curve.modes.values(), strict=True)
    ]
    note = "From new, with no planned work. The asset lasts until the first of its modes fails."
    shares = Table("Which mode fails first", columns, rows, "first_failures", note, detail=len(rows) > 20)

    def drawn() -> list[Block]:
        def details(index: int) -> list[Text | Table | Chart]:
            return [Text(curves[index].sentence(unit)), _chart(curves[index], unit)]

        points = [[curve.group, at.age, at.survival] for curve in curves for at in curve.entry.by_age]
        columns = [group, Column("Age", "number", unit), Column("Survival", "probability")]
        picker = Picker("Each group's combined curve", "Group", [str(each.group) for each in curves], details)
        table = Table("Combined survival", columns, points, "combined", only="files")
        return [picker if curves[1:] else _chart(curves[0], unit), table]

    return [Heading("All failure modes together"), shares, Later(drawn)]


def _chart(curve: Combined, unit: str) -> Chart:
    ages = np.linspace(0, curve.entry.by_age[-1].age, 150)
    series = [Series("All modes", ages.tolist(), curve.series.survival(ages).tolist())]
    note = "A mode's line is the asset if that were its only failure mode."
    if (seen := curve.observed) and not seen.start:
        some = thinned(int(np.count_nonzero(seen.age <= ages[-1])))
        series.append(
            Series(seen.method, [0, *seen.age[some].tolist()], [1, *seen.survival[some].tolist()], "step")
        )
        note += " The steps are the lives themselves, which the combined curve should follow."
    for each in sorted(curve.entry.modes, key=lambda mode: -mode.share)[:_MOST_DRAWN]:
        alone = np.exp(-curve.modes[each.mode].cumulative_hazard(ages))
        series.append(Series(each.mode, ages.tolist(), alone.tolist()))
    age = Axis(f"Age ({unit})" if unit else "Age")
    return Chart("Combined survival", age, Axis("Still working", "share"), series, note=note)
