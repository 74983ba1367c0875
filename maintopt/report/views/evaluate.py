"""The page of `maintopt evaluate`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from maintopt.report.page import Block, Column, Heading, Later, Page, Picker, Table, Text
from maintopt.report.views import asset_details, fleet_tables
from maintopt.report.views.fit.page import evidence_blocks
from maintopt.report.views.fleet_tables import Field, chosen, discounted_keys, strategy_fields, table
from maintopt.report.views.inputs import input_sheets
from maintopt.report.views.routines.frequencies import asset_frequencies, frequency_blocks
from maintopt.report.views.routines.modes import FEW_ASSETS, asset_modes, mode_blocks
from maintopt.report.views.schedule.cycles import cycle_blocks
from maintopt.study.evaluate.result import GOALS, Evaluation, score
from maintopt.study.rows import StrategyRow

_IN_TERMINAL = 600  # strategies; of more, it shows each asset's best alone
_FIGURES = "interval near_best_from near_best_to availability spend loss failures restoration_time"


def page(result: Evaluation) -> Page:
    blocks = [*_strategies(result), *_pm_lists(result)]
    if len(result.by_asset) <= asset_details.MOST_ASSETS:
        blocks += [Heading("Each asset"), _picker(result)]
    if result.cycles:
        blocks += [Heading("Repair cycles of the best strategies"), *cycle_blocks(result.cycles)]
    blocks += [*evidence_blocks(result.evidence), input_sheets(result.case)]
    method = fleet_tables.assumptions(result.case, result.method(), result.evidence)
    title = "PM frequencies" if result.case.only_routines else "Strategies"
    return Page(
        "evaluate", f"{title}: {result.case.name}", result.decision(), blocks, result.next_steps(), method
    )


def _strategies(result: Evaluation) -> Iterator[Block]:
    rows, best = result.on_policies, set(result.best)
    if not rows:
        return
    details = "present_value near_best_from near_best_to failures restoration_time note"
    details += " loss" * (result.optimise != "cost")
    keys = f"asset policy structure repair {_FIGURES}{discounted_keys(result.case)} note"
    more = f"viable downtime crew_hours {fleet_tables.BY_STATE}"
    fields = chosen(strategy_fields(result.case), keys, details, more)

    def listing(listed: list[StrategyRow], best_column: Column) -> Table:
        rest = [each.but(csv_only=True) if "near_best" in each.column.key else each for each in fields[4:]]
        with_best = [*fields[:4], Field(best_column, best.__contains__), *rest]
        return table("All strategies", with_best, listed, name="strategies", sheet="All strategies")

    yield Heading("The best of each asset")
    title = f"The strategy of {GOALS[result.optimise]}"
    yield table(title, fields, result.best, name="best", note=fleet_tables.FIGURES_NOTE)
    yield Heading("All strategies")
    if len(rows) <= _IN_TERMINAL:
        viable = listing([row for row in rows if row.viable], Column("Best", "flag", detail=True))
        yield replace(viable, only="terminal", whole=True)
    else:
        yield Text(f"All {len(rows):,} are in strategies.csv among the files, and in the JSON.", "note")
    yield Later(lambda: [listing(rows, Column("Best", "flag"))])
    yield fleet_tables.notes(rows)


def _pm_lists(result: Evaluation) -> Iterator[Block]:
    if not (rows := result.pm_lists):
        return
    yield from frequency_blocks(result.case, result.sweeps, result.optimise)
    fields = chosen(
        strategy_fields(result.case),
        f"asset type availability downtime spend loss failures{discounted_keys(result.case)} note",
        "note",
    )
    options = {"name": "today", "note": fleet_tables.MONEY_NOTE, "detail": len(rows) > FEW_ASSETS}
    yield from (Heading("Today's PM lists"), table("Today's PM lists", fields, rows, **options))
    yield from mode_blocks(result.case, rows, "today")


def _picker(result: Evaluation) -> Picker:
    fields, best = strategy_fields(result.case), {row.asset.id: row for row in result.best}
    listed = chosen(fields, f"policy structure repair {_FIGURES}{discounted_keys(result.case)} note")
    names = [asset.id for asset in result.case.file.assets]

    def marked(place: int) -> dict[str, StrategyRow]:
        if (first := best.get(names[place])) is None:
            return {}
        others = [row for row in result.by_asset[place] if row.viable and row.policy != first.policy]
        second = min(others, key=lambda row: score(row, result.optimise), default=None)
        return {"best": first} | ({"next policy": second} if second else {})

    curves = asset_details.curves_by_asset(len(names), marked)

    sweeps = defaultdict(list)
    for sweep in result.sweeps:
        sweeps[sweep.asset.id].append(sweep)

    def with_routines(row: StrategyRow) -> Iterator[asset_details.Detail]:
        yield (
            asset_details.key_figures(fields, row)
            if row.viable
            else Text(f"Today's is {row.note}.", "warning")
        )
        yield from asset_frequencies(result.case, sweeps[row.asset.id], result.optimise)
        yield from asset_modes(result.case, row)

    def details(place: int) -> list[asset_details.Detail]:
        if names[place] in result.case.applicability.pm_lists:
            return list(with_routines(result.by_asset[place][0]))
        small = len(names) < asset_details.LARGE_FLEET
        strategies = [table("All its strategies", listed, result.by_asset[place])] if small else []
        if (row := best.get(names[place])) is None:
            return [Text("It has no viable strategy.", "warning"), *strategies]
        charts = asset_details.interval_charts(result.case, curves(place), for_cost=result.optimise == "cost")
        return [
            asset_details.key_figures(fields, row),
            *charts,
            *asset_details.time_by_state(row),
            *strategies,
        ]

    note = asset_details.ESTIMATED * (len(names) >= asset_details.LARGE_FLEET)
    return Picker("Each asset", "Asset", names, details, note)
