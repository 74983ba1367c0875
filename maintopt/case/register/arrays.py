"""A case's records as the arrays that the mathematics takes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import BoolArray, FloatArray, IntArray, compact
from maintopt.case.register.applicability import Strategy
from maintopt.case.register.routine_arrays import RoutinePlan, routine_kernels
from maintopt.case.register.schema import Asset
from maintopt.life.laws import LAWS, LifeLaw, make_law
from maintopt.strategy.batches import Batches, Deferred
from maintopt.strategy.figures import STATES, Rows
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.age_based.strategies import Tasks
from maintopt.strategy.kernels.fixed_rhythm.kernel import FixedRhythm
from maintopt.strategy.kernels.protocol import Kernel

if TYPE_CHECKING:
    from maintopt.case.graph.file import StateGraph
    from maintopt.markov.graph import Graph

Item = TypeVar("Item")

_OF_ASSET = ("hidden_share", "downtime_cost", "failure_cost", "hours_per_year")
_OF_REPAIR = ("duration", "cost", "renewal", "crew")
_OF_TASK = tuple(field.name for field in fields(Tasks))


class GraphStrategy(NamedTuple):
    model: StateGraph
    choice: IntArray  # the variant of each state
    times: FloatArray  # the free ones


Modelled = Strategy | GraphStrategy | RoutinePlan  # what a kernel evaluates; `batches_of` says which


def has_life(asset: Asset) -> bool:
    return asset.scale is not None or asset.mean_life is not None


def law_name(asset: Asset) -> str:
    return asset.law or ("exponential" if asset.shape is None else "weibull")


def life_of(asset: Asset) -> LifeLaw | None:
    return (
        make_law(law_name(asset), asset.shape, asset.scale, mean=asset.mean_life) if has_life(asset) else None
    )


def distinct_objects(items: Sequence[Item]) -> tuple[list[Item], IntArray]:
    """The objects in `items`, once each, and where each entry stands among them."""
    _, first, index = np.unique(np.fromiter(map(id, items), np.uint64, len(items)), True, True)
    return [items[position] for position in first], index


def _columns(records: Sequence[object], names: Sequence[str]) -> FloatArray:
    values = list(map(attrgetter(*names), records))
    return np.array(values, dtype=float).reshape(len(records), len(names)).T


def batches_of(
    assets: Sequence[Asset],
    strategies: Sequence[Modelled],
    hazard_factors: ArrayLike = 1.0,
    rate: float = 0.0,
) -> Batches:
    """One row for each pair of an asset and a strategy, in the kernel that the strategy calls for."""
    factors = np.broadcast_to(np.asarray(hazard_factors, dtype=float), len(assets))
    batches: list[Kernel] = []
    rows_of = []
    builders = (Strategy, cycle_kernels), (GraphStrategy, _graph_kernels), (RoutinePlan, routine_kernels)
    for kind, kernels in builders:
        if rows := [row for row, each in enumerate(strategies) if type(each) is kind]:
            own, numbers = [strategies[row] for row in rows], np.array(rows)
            for some, kernel in kernels([assets[row] for row in rows], own, factors[numbers]):  # type: ignore[arg-type]
                batches.append(kernel)
                rows_of.append(numbers[some])
    return Batches(batches, rows_of, rate)


def aged_graph(model: StateGraph, hazard_factor: float) -> Graph:
    exits = replace(model.graph.exits, factor=np.where(model.ageing, hazard_factor, 1.0))
    return replace(model.graph, exits=exits)


def _graph_kernels(
    assets: Sequence[Asset], strategies: Sequence[GraphStrategy], factors: FloatArray
) -> Iterator[tuple[IntArray, Kernel]]:
    from maintopt.strategy.kernels.state_graph.kernel import StateGraphs

    shared = defaultdict(list)
    for row, (asset, strategy) in enumerate(zip(assets, strategies, strict=True)):
        shared[strategy.model, factors[row], asset.hours_per_year].append(row)
    for (model, factor, hours), rows in shared.items():
        kinds = np.array([STATES.index(kind) for kind in model.kinds])
        choices, times = (np.array(each) for each in zip(*(strategies[row][1:] for row in rows), strict=True))
        costs = _columns([assets[row] for row in rows], ("downtime_cost", "failure_cost"))
        yield np.array(rows), StateGraphs(aged_graph(model, factor), kinds, hours, choices, times, *costs)


def cycle_kernels(
    assets: Sequence[Asset], strategies: Sequence[Strategy], factors: FloatArray
) -> Iterator[tuple[IntArray, AgeBased]]:
    """Assets that have a life law under cycles of tasks, in batches, each after the numbers of its rows."""
    for rows, batch in indexed_kernels(*distinct_objects(assets), *distinct_objects(strategies), factors):
        yield rows, batch[:]


def indexed_kernels(
    own_assets: Sequence[Asset],
    asset: IntArray,
    own_strategies: Sequence[Strategy],
    strategy: IntArray,
    factors: FloatArray,
) -> Iterator[tuple[IntArray, Deferred[AgeBased]]]:
    """As `cycle_kernels`, where each row is given by its place among the assets and the strategies."""
    shape, scale, mean = _columns(own_assets, ("shape", "scale", "mean_life"))
    of_asset = np.ascontiguousarray(_columns(own_assets, _OF_ASSET))
    shape = np.nan_to_num(shape, nan=1.0)
    of_repair = _columns([each.repair for each in own_strategies], _OF_REPAIR)
    wait = np.array([each.repair.wait_in_use(1.0) for each in own_strategies])
    names = list(LAWS)
    law = np.array([names.index(law_name(each)) for each in own_assets], dtype=np.int64)
    present = np.bincount(asset, minlength=len(law)) > 0
    lives = {
        names[each]: _life(names[each], present & (law == each), shape, scale, mean)
        for each in np.unique(law[present])
    }

    # Rows whose cycles renew at the same places share the work of a batch best.
    patterns = [(each.policy.rhythm, *(task.renewal > 0 for task in each.cycle)) for each in own_strategies]
    number_of = {pattern: number for number, pattern in enumerate(sorted(set(patterns)))}
    kind = np.array([number_of[pattern] for pattern in patterns], dtype=np.int64)[strategy] * len(names)
    kind += law[asset]

    def batch(rows: IntArray) -> Deferred[AgeBased]:
        name, assets, strategies = names[law[asset[rows[0]]]], asset[rows].astype(np.int32), strategy[rows]
        used = np.flatnonzero(np.bincount(strategies))
        places = np.searchsorted(used, strategies).astype(np.int32)
        tasks = np.stack([_columns(own_strategies[each].cycle, _OF_TASK) for each in used.tolist()], axis=-1)
        kernel = FixedRhythm if own_strategies[used[0]].policy.rhythm == "fixed" else AgeBased
        life, repairs, waits = lives[name], of_repair[:, used], wait[used]
        own_factors = compact(factors[rows])

        def make(wanted: Rows) -> AgeBased:
            some, index = assets[wanted].astype(np.int64), places[wanted].astype(np.int64)
            given = dict(zip(_OF_ASSET, of_asset.take(some, axis=1), strict=True))
            given |= zip((f"repair_{key}" for key in _OF_REPAIR), repairs.take(index, axis=1), strict=True)
            if waits.any():  # down, with nobody at work
                idle = waits[index] * given["hours_per_year"]
                given["repair_duration"] += idle
                given["repair_crew"] *= 1 - idle / np.maximum(given["repair_duration"], 1e-300)
            cycle = Tasks(*tasks.take(index, axis=-1))
            return kernel(life[some], cycle, hazard_factor=np.array(own_factors[wanted]), **given)

        return Deferred(make, tasks.shape[1])

    for rows in (np.flatnonzero(kind == each) for each in np.flatnonzero(np.bincount(kind))):
        yield rows, batch(rows)


def _life(name: str, own: BoolArray, shape: FloatArray, scale: FloatArray, mean: FloatArray) -> LifeLaw:
    """With a stand-in for each asset that is not its `own`."""
    shape, scale = np.where(own, shape, 1.0), np.where(own, scale, 1.0)
    lacking = np.isnan(scale)
    scale[lacking] = mean[lacking] / make_law(name, shape[lacking], 1.0).mean()
    return make_law(name, shape, scale)
