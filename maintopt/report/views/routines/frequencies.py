"""Each routine across its frequencies, for the page of `maintopt evaluate`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter, itemgetter

from maintopt import phrases
from maintopt.advice import Output
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.report.page import Axis, Block, Chart, Column, Heading, Later, Series, Table
from maintopt.report.views.asset_details import LARGE_FLEET
from maintopt.report.views.fleet_tables import Field, chosen, strategy_fields, table, yearly
from maintopt.strategy.optimise import Optimise
from maintopt.study.evaluate.frequencies import FrequencyEntry, Sweep
from maintopt.study.routines.outcomes import every
from maintopt.study.routines.wording import how_often

_MOST_GROUPS = 15
_ALONE = "Each is changed alone, with the asset's other PMs as today, so the savings do not add up."
_PM = Field(Column("PM", key="routine"), attrgetter("routine.name"))


def _words(sweep: Sweep, entry: FrequencyEntry) -> str:
    return how_often(entry.frequency, sweep.routine, sweep.asset)


def _best_fields(case: Case, goal: Optimise) -> list[Field]:
    name, saves = "Least cost", Column("Saves", "money", yearly(case), "cost_saved")
    if goal == "availability":
        name, saves = "Least downtime", Column("Saves", "time", "a year", "downtime_saved")
    return [
        Field(Column(name), lambda sweep: _words(sweep, sweep.best(goal))),
        Field(saves, lambda sweep: sweep.saves(goal)),
    ]


def frequency_blocks(case: Case, sweeps: Sequence[Sweep], goal: Optimise) -> Iterator[Block]:
    if not sweeps:
        return
    today = Field(Column("Today"), lambda sweep: _words(sweep, sweep.today))
    best, saves = _best_fields(case, goal)
    alike = defaultdict(list)
    for sweep in sweeps:
        alike[sweep.asset.type, sweep.routine.name, today.read(sweep), best.read(sweep)].append(sweep)

    def saved(own: Sequence[Sweep]) -> float:
        return sum(sweep.saves(goal) or 0.0 for sweep in own)

    groups = sorted(alike.values(), key=saved, reverse=True)
    brief = [
        _PM.via(itemgetter(0)),
        Field(Column("Assets"), lambda own: some_of((sweep.asset.id for sweep in own), 2)),
        *(field.via(itemgetter(0)) for field in (today, best)),
        Field(saves.column, saved),
    ]
    rest = sum(map(len, groups[_MOST_GROUPS:]))
    note = f"... and {phrases.count(rest, 'more line')}. " * bool(rest) + _ALONE
    note += f" {files:Add} for every frequency." if (files := Output()) else ""
    yield Heading("Each PM's best frequency")
    yield table("", brief, groups[:_MOST_GROUPS], note=note, only="terminal")
    fields = [Field(Column("Asset"), attrgetter("asset.id")), _PM, today]
    fields += [*_best_fields(case, "cost"), *_best_fields(case, "availability")]

    def in_full() -> Iterator[Table]:
        ranked = sorted(sweeps, key=lambda sweep: -saved([sweep]))
        options = {"name": "routines", "sheet": "Best frequencies", "first": True}
        yield table("Each PM's best frequency", fields, ranked, note=_ALONE, **options)

    yield Later(in_full)
    yield Later(lambda: [_listing(case, sweeps, for_files=True)], for_files=True)


def _listing(case: Case, sweeps: Sequence[Sweep], *, for_files: bool) -> Table:
    own = strategy_fields(case)
    figures = [*chosen(own, "availability downtime spend loss failures")]
    figures.insert(4, Field(Column("Total cost", "money", yearly(case), "cost"), attrgetter("cost")))
    fields = [
        _PM.via(itemgetter(0)),
        Field(Column("Frequency"), lambda pair: _words(*pair)),
        Field(Column("Interval", "time", csv_only=True), lambda pair: pair[1].interval),
        Field(Column("Today", key="current"), lambda pair: "today" * pair[1].current),
        *(field.via(itemgetter(1)) for field in (*figures, own["note"])),
    ]
    pairs = [(sweep, entry) for sweep in sweeps for entry in sweep.entries]
    title, note = (
        "Each PM at each frequency",
        "The figures are the whole asset's, with its other PMs as today.",
    )
    if not for_files:
        return table(title, fields, pairs, note=note, folded=True)
    fields.insert(0, Field(Column("Asset"), lambda pair: pair[1].asset))
    return table(title, fields, pairs, name="frequencies", note=note, only="files")


def asset_frequencies(case: Case, sweeps: Sequence[Sweep], goal: Optimise) -> Iterator[Table | Chart]:
    """A chart for each routine. A large fleet's are left to the workbook."""
    if len(case.file.assets) >= LARGE_FLEET:
        return
    upright = Axis(f"Spend and loss ({yearly(case)})", "money")
    upright = upright if goal == "cost" else Axis("Downtime (h a year)", "time")
    for sweep in sweeps:
        viable = [each for each in sweep.entries if each.spend is not None]
        drawn = {"the asset": viable, "today": [sweep.today], "best": [sweep.best(goal)]}
        if sweep.best(goal).current:
            drawn = {"the asset": viable, "today, and best": [sweep.today]}
        series = [
            Series(
                name,
                [every(each.frequency).removeprefix("every ") for each in own],
                [each.score(goal) for each in own],
                "line" if own is viable else "mark",
            )
            for name, own in drawn.items()
            if own and own[0].spend is not None
        ]
        yield Chart(sweep.routine.name, Axis("Frequency", "text"), upright, series)
    yield _listing(case, sweeps, for_files=False)
