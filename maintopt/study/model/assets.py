"""An asset whose model is a state graph: its strategies, with the figures that ordinary assets have."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.graph.file import StateGraph
from maintopt.case.register.arrays import GraphStrategy, aged_graph, batches_of
from maintopt.case.register.schema import Asset
from maintopt.markov.graph import Graph
from maintopt.markov.policy_iteration import all_choices, promising_choices, strategy_count
from maintopt.strategy.kernels.state_graph.kernel import ENDS_DOWN
from maintopt.study.model.strategies import Chosen, chosen_times, most_listed, require_one_ending, usable
from maintopt.study.result import finite
from maintopt.study.rows import StrategyRow, figure_fields
from maintopt.units import format_time

AS_DRAWN = "as drawn"  # the policy of a graph that offers no choice of planned work

_Prices = tuple[float, float, float]  # of an hour down, of a failure, and of a unit of spend
_DOWNTIME = (1.0, 0.0, 0.0)


@dataclass(frozen=True)
class GraphOptions:
    rows: tuple[StrategyRow, ...]  # one a strategy, at its best free times
    spread: tuple[tuple[StrategyRow, ...], ...]  # for each row, viable settings from frugal to lavish
    note: str  # what a user should know of how they were found


@dataclass(frozen=True)
class _Asset:
    model: StateGraph
    graph: Graph  # aged, and with memory of failures
    origin: IntArray
    record: Asset  # stands for all with its hours and costs
    hazard_factor: float

    def priced(self, downtime: float, failure: float, spend: float = 1.0) -> Graph:
        """A graph of the model's own states whose cost rate includes these prices."""
        own, goal = self.model.graph, self._goal(downtime, failure, spend)
        exits = replace(goal.exits[: len(own.exits)], target=own.exits.target)
        return replace(own, cost_rate=goal.cost_rate[: len(own.state)], exits=exits)

    def best(self, choices: IntArray, prices: _Prices, other: _Prices | None = None) -> Chosen:
        goal, second = self._goal(*prices), None if other is None else self._goal(*other)
        return chosen_times(self.model, goal, choices[:, self.origin], second)

    def _goal(self, downtime: float, failure: float, spend: float) -> Graph:
        graph = self.graph
        exits = replace(graph.exits, cost=spend * graph.exits.cost + failure * graph.failing)
        return replace(
            graph, cost_rate=spend * graph.cost_rate + downtime * ~graph.up[graph.state], exits=exits
        )

    def rows(self, choices: IntArray, times: FloatArray, notes: list[str]) -> list[StrategyRow]:
        strategies = [GraphStrategy(self.model, *each) for each in zip(choices, usable(times), strict=True)]
        batches = batches_of([self.record] * len(choices), strategies, self.hazard_factor)
        figures = list(
            figure_fields(batches.evaluate(np.arange(len(choices)), np.full(len(choices), np.inf)))
        )
        return [self._row(*each) for each in zip(strategies, times.tolist(), notes, figures, strict=True)]

    def _row(
        self, strategy: GraphStrategy, times: list[float], note: str, figures: dict[str, Any]
    ) -> StrategyRow:
        model, note = self.model, ENDS_DOWN if figures["availability"] is None else note
        kinds = dict(zip(model.names, model.kinds, strict=True))
        chosen = model.variants(strategy.choice)
        repairs = {state: variant for state, variant in chosen.items() if kinds[state] == "repair"}
        others = {state: variant for state, variant in chosen.items() if state not in repairs}
        free = {name: None if note else finite(time) for name, time in zip(model.free, times, strict=True)}
        several = ", ".join(f"{name} {format_time(time)}" for name, time in free.items()) * (len(free) > 1)
        return StrategyRow(
            asset=self.record,
            policy=_label(others) or AS_DRAWN,
            repair=_label(repairs) or None,
            modelled=strategy,
            hazard_factor=self.hazard_factor,
            note=note or several,
            interval=next(iter(free.values())) if free else model.values.get("interval"),
            **({"viable": False} if note else figures),
        )


def _label(variants: Mapping[str, str]) -> str:
    if len(variants) == 1:
        return next(iter(variants.values()))
    return ", ".join(f"{state}: {variant}" for state, variant in variants.items())


@lru_cache(maxsize=512)  # a register lists many assets of one type
def graph_options(
    model: StateGraph,
    *,
    hours_per_year: float = 8760.0,
    downtime_cost: float = 0.0,
    failure_cost: float = 0.0,
    hazard_factor: float = 1.0,
    optimise: str = "availability",
    spread: int = 0,
) -> GraphOptions:
    """Every strategy at its best free times, and on request at about `spread` further settings of them."""
    costs = {"downtime_cost": downtime_cost, "failure_cost": failure_cost}
    record = Asset.model_validate({"id": "graph", "hours_per_year": hours_per_year, **costs})
    asset = _Asset(model, *aged_graph(model, hazard_factor).with_memory(), record, hazard_factor)
    choices, notes = _choices(asset)
    if hazard_factor != 1 and not model.ageing.any():
        notes.append(
            "Ageing changes nothing, as no random exit is a failure. Mark the exits with ages: true."
        )
    cost = (downtime_cost, failure_cost, 1.0)
    times, reasons, _ = asset.best(choices, *((cost, _DOWNTIME) if optimise == "cost" else (_DOWNTIME, cost)))
    if model.graph.start is None:
        for choice, row in zip(choices, times, strict=True):
            require_one_ending(model, model.graph.under(choice).at(usable(row)))
    rows = asset.rows(choices, times, reasons)
    spreads = (
        _spread(asset, choices, spread) if spread and model.free else [[row] * row.viable for row in rows]
    )
    return GraphOptions(tuple(rows), tuple(map(tuple, spreads)), " ".join(notes))


def _choices(asset: _Asset) -> tuple[IntArray, list[str]]:
    graph, ranges = asset.model.graph, list(asset.model.free.values())
    count, most = strategy_count(graph), most_listed(asset.model)
    if count <= most:
        return all_choices(graph), []
    ends = [promising_choices(goal, ranges) for goal in (asset.priced(1.0, 0.0, 0.0), asset.priced(0.0, 0.0))]
    lavish = asset.rows(ends[0][:1], *asset.best(ends[0][:1], _DOWNTIME)[:2])[0]
    scale = (lavish.spend or 1.0) / asset.record.hours_per_year / (lavish.unavailability or 1.0)
    goals = [asset.priced(price, 0.0) for price in scale * np.geomspace(1e-3, 1e3, 5 if ranges else 25)]
    goals.append(asset.priced(asset.record.downtime_cost, asset.record.failure_cost))
    choices = np.unique(np.vstack([*ends, *(promising_choices(goal, ranges) for goal in goals)]), axis=0)
    return choices, [
        f"The graph has {count:,} strategies, more than the {most:,} that are listed. "
        f"Policy iteration picked {len(choices)}, each the best at some price of downtime. "
        "The plan chooses among these only."
    ]


def _spread(asset: _Asset, choices: IntArray, points: int) -> list[list[StrategyRow]]:
    """Settings on the way from the best availability to the least cost, and on to the least spend."""
    ranges = list(asset.model.free.values())
    prices = (_DOWNTIME, (asset.record.downtime_cost, asset.record.failure_cost, 1.0), (0.0, 0.0, 1.0))
    anchors = [asset.best(choices, price)[:2] for price in prices]
    longest = asset.graph.exits.scale[np.isfinite(asset.graph.exits.scale)].max()
    spreads = []
    for index, choice in enumerate(choices):
        settings = [times[index] for times, notes in anchors if not notes[index]]
        ends = np.array([times[index] for times, _ in anchors])
        # Where the way ends at never or has no end, follow it until the asset has long failed.
        ends = np.clip(
            ends, 1e-6 * longest, max(10 * longest, *(3 * s[np.isfinite(s)].sum() for s in settings), 0)
        )
        if len(ranges) == 1:
            path = np.geomspace(ends.min(axis=0), ends.max(axis=0), points)
        else:
            path = np.vstack([np.geomspace(a, b, max(points // 2, 2)) for a, b in (ends[:2], ends[1:])])
        path = np.column_stack([allowed.neighbours(path[:, k])[:, -1] for k, allowed in enumerate(ranges)])
        tried = np.array(list({row.tobytes(): row for row in [*settings, *path]}.values()))
        rows = asset.rows(np.tile(choice, (len(tried), 1)), tried, [""] * len(tried))
        spreads.append(sorted((row for row in rows if row.viable), key=lambda row: row.spend or 0.0))
    return spreads
