"""An asset whose model is a state graph: its strategies, with the figures that ordinary assets have."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.graph.file import StateGraph
from maintopt.markov.flows import chunks, flows
from maintopt.markov.graph import Graph
from maintopt.markov.policy_iteration import all_choices, promising_choices, strategy_count
from maintopt.study.model.strategies import Chosen, chosen_times, most_listed, require_one_ending, usable

KINDS = ("working", "hidden", "task", "repair")
AS_DRAWN = "as drawn"  # the policy of a graph that offers no choice of planned work
_ENDS_DOWN = "The graph can end in states from which the asset never works again. Add the way back."

_Prices = tuple[float, float, float]  # of an hour down, of a failure, and of a unit of spend
_DOWNTIME = (1.0, 0.0, 0.0)


@dataclass(frozen=True)
class GraphRow:
    """One strategy at one setting of its free times. Figures are None where it is not viable."""

    policy: str
    repair: str | None
    viable: bool
    note: str
    parameters: Mapping[str, float | None]  # the free times; None for never
    interval: float | None = None
    availability: float | None = None
    unavailability: float | None = None
    spend: float | None = None
    loss: float | None = None
    failures: float | None = None
    restoration_time: float | None = None
    shares: Mapping[str, float] | None = None
    sojourn: Mapping[str, float | None] | None = None
    choice: tuple[int, ...] = ()  # the variant of each of the model's own states


@dataclass(frozen=True)
class GraphOptions:
    rows: tuple[GraphRow, ...]  # one a strategy, at its best free times
    spread: tuple[tuple[GraphRow, ...], ...]  # for each row, viable settings from frugal to lavish
    note: str  # what a user should know of how they were found


@dataclass(frozen=True)
class _Asset:
    model: StateGraph
    graph: Graph  # aged, and with memory of failures
    origin: IntArray
    hours: float
    downtime_cost: float
    failure_cost: float

    def priced(self, downtime: float, failure: float, spend: float = 1.0) -> Graph:
        """A graph of the model's own states whose cost rate includes these prices."""
        own, exits = self.model.graph, self.graph.exits[: len(self.model.graph.exits)]
        cost = spend * exits.cost + failure * self.graph.failing[: len(exits)]
        exits = replace(exits, target=own.exits.target, cost=cost)
        return replace(own, cost_rate=spend * own.cost_rate + downtime * ~own.up[own.state], exits=exits)

    def best(self, choices: IntArray, prices: _Prices, other: _Prices | None = None) -> Chosen:
        goal, second = self._goal(*prices), None if other is None else self._goal(*other)
        return chosen_times(self.model, goal, choices[:, self.origin], second)

    def _goal(self, downtime: float, failure: float, spend: float) -> Graph:
        graph = self.graph
        exits = replace(graph.exits, cost=spend * graph.exits.cost + failure * graph.failing)
        return replace(
            graph, cost_rate=spend * graph.cost_rate + downtime * ~graph.up[graph.state], exits=exits
        )

    def rows(self, choices: IntArray, times: FloatArray, notes: list[str]) -> list[GraphRow]:
        graph = self.graph
        kind = np.array([KINDS.index(name) for name in self.model.kinds])[self.origin]
        member = kind[:, None] == np.arange(len(KINDS))
        entering = member[graph.exits.target] & ~member[graph.source]
        rows = []
        for part in chunks(graph, len(choices)):
            run = flows(graph, choices[part][:, self.origin], usable(times[part]))
            for i, (choice, row, note) in enumerate(
                zip(choices[part], times[part], notes[part], strict=True)
            ):
                if run.ends_down[i] or np.isnan(run.cost_rate[i]):
                    note = _ENDS_DOWN
                named = self._named(choice, row, note)
                if not note:
                    named = self._figures(named, run.shares[i], run.passages[i], run.cost_rate[i])
                    shares, stays = (run.shares[i] @ member).tolist(), (run.passages[i] @ entering).tolist()
                    sojourn = {k: s / n if n else None for k, s, n in zip(KINDS, shares, stays, strict=True)}
                    named = replace(named, shares=dict(zip(KINDS, shares, strict=True)), sojourn=sojourn)
                rows.append(named)
        return rows

    def _named(self, choice: IntArray, times: FloatArray, note: str) -> GraphRow:
        model = self.model
        kinds = dict(zip(model.names, model.kinds, strict=True))
        chosen = model.variants(choice)
        repairs = {state: variant for state, variant in chosen.items() if kinds[state] == "repair"}
        others = {state: variant for state, variant in chosen.items() if state not in repairs}
        free = {
            n: float(t) if np.isfinite(t) and not note else None
            for n, t in zip(model.free, times, strict=True)
        }
        interval = next(iter(free.values())) if free else model.values.get("interval")
        policy, repair = _label(others) or AS_DRAWN, _label(repairs) or None
        return GraphRow(policy, repair, not note, note, free, interval, choice=tuple(choice.tolist()))

    def _figures(self, row: GraphRow, shares: FloatArray, passages: FloatArray, cost_rate: float) -> GraphRow:
        graph = self.graph
        down, failures = float(shares @ ~graph.up), float(passages @ graph.failing)
        return replace(
            row,
            availability=min(float(shares @ graph.up), 1.0),
            unavailability=down,
            spend=float(cost_rate) * self.hours,
            loss=(down * self.downtime_cost + failures * self.failure_cost) * self.hours,
            failures=failures * self.hours,
            restoration_time=float(shares @ graph.failed) / failures if failures else 0.0,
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
    aged = replace(model.graph.exits, factor=np.where(model.ageing, hazard_factor, 1.0))
    asset = _Asset(
        model, *replace(model.graph, exits=aged).with_memory(), hours_per_year, downtime_cost, failure_cost
    )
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
    scale = (lavish.spend or 1.0) / asset.hours / (lavish.unavailability or 1.0)
    goals = [asset.priced(price, 0.0) for price in scale * np.geomspace(1e-3, 1e3, 5 if ranges else 25)]
    goals.append(asset.priced(asset.downtime_cost, asset.failure_cost))
    choices = np.unique(np.vstack([*ends, *(promising_choices(goal, ranges) for goal in goals)]), axis=0)
    return choices, [
        f"The graph has {count:,} strategies, more than the {most:,} that are listed. "
        f"Policy iteration picked {len(choices)}, each the best at some price of downtime. "
        "The plan chooses among these only."
    ]


def _spread(asset: _Asset, choices: IntArray, points: int) -> list[list[GraphRow]]:
    """Settings on the way from the best availability to the least cost, and on to the least spend."""
    ranges = list(asset.model.free.values())
    prices = (_DOWNTIME, (asset.downtime_cost, asset.failure_cost, 1.0), (0.0, 0.0, 1.0))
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
