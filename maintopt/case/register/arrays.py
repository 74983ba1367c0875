"""A case's records as the arrays that the mathematics takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import Strategy
from maintopt.case.register.schema import Asset
from maintopt.life.laws import LAWS, LifeLaw, make_law
from maintopt.strategy.batches import Batches
from maintopt.strategy.curves import Allowed
from maintopt.strategy.kernels.age_based.strategies import Strategies, Tasks

Item = TypeVar("Item")

_OF_ASSET = ("hidden_share", "downtime_cost", "failure_cost", "hours_per_year")
_OF_REPAIR = ("duration", "cost", "renewal", "crew")
_OF_TASK = tuple(field.name for field in fields(Tasks))


def has_life(asset: Asset) -> bool:
    return asset.scale is not None or asset.mean_life is not None


def law_name(asset: Asset) -> str:
    return asset.law or ("exponential" if asset.shape is None else "weibull")


def life_of(asset: Asset) -> LifeLaw | None:
    return (
        make_law(law_name(asset), asset.shape, asset.scale, mean=asset.mean_life) if has_life(asset) else None
    )


def _distinct(items: Sequence[Item]) -> tuple[list[Item], IntArray]:
    """The objects in `items`, once each, and where each entry stands among them."""
    _, first, index = np.unique(np.fromiter(map(id, items), np.uint64, len(items)), True, True)
    return [items[position] for position in first], index


def _columns(records: Sequence[object], names: Sequence[str]) -> FloatArray:
    values = [[getattr(record, name) for name in names] for record in records]
    return np.array(values, dtype=float).reshape(len(records), len(names)).T


def batches_of(
    assets: Sequence[Asset], strategies: Sequence[Strategy], hazard_factors: ArrayLike = 1.0
) -> Batches:
    """One row for each pair of an asset, which has a life law, and a strategy."""
    own_assets, asset = _distinct(assets)
    own_strategies, strategy = _distinct(strategies)
    factors = np.broadcast_to(np.asarray(hazard_factors, dtype=float), len(assets))
    shape, scale, mean, *of_asset = _columns(own_assets, ("shape", "scale", "mean_life", *_OF_ASSET))
    shape = np.nan_to_num(shape, nan=1.0)
    of_repair = _columns([each.repair for each in own_strategies], _OF_REPAIR)
    names = list(LAWS)
    law = np.array([names.index(law_name(each)) for each in own_assets], dtype=np.int64)[asset]

    # Rows whose cycles renew at the same places share the work of a batch best.
    patterns = [tuple(task.renewal > 0 for task in each.cycle) for each in own_strategies]
    number_of = {pattern: number for number, pattern in enumerate(sorted(set(patterns)))}
    kind = np.array([number_of[pattern] for pattern in patterns], dtype=np.int64)[strategy] * len(names) + law

    batches, rows_of = [], [np.flatnonzero(kind == each) for each in np.unique(kind)]
    for rows in rows_of:
        name, some = names[law[rows[0]]], asset[rows]
        scales = np.where(
            np.isnan(scale[some]), mean[some] / make_law(name, shape[some], 1.0).mean(), scale[some]
        )
        used, index = np.unique(strategy[rows], return_inverse=True)
        tasks = np.stack([_columns(own_strategies[each].cycle, _OF_TASK) for each in used], axis=-1)
        batches.append(
            Strategies(
                make_law(name, shape[some], scales),
                Tasks(*np.ascontiguousarray(tasks[..., index])),
                hazard_factor=factors[rows],
                **{key: values[some] for key, values in zip(_OF_ASSET, of_asset, strict=True)},
                **{
                    f"repair_{key}": values[strategy[rows]]
                    for key, values in zip(_OF_REPAIR, of_repair, strict=True)
                },
            )
        )
    return Batches(batches, rows_of)


def allowed_of(strategies: Sequence[Strategy]) -> Allowed:
    own, index = _distinct(strategies)
    values = np.array([_allowed(each) for each in own], dtype=float).reshape(len(own), 3)
    return Allowed(*values[index].T)


def _allowed(strategy: Strategy) -> tuple[float, float, float]:
    policy = strategy.policy
    if policy.interval != "optimal":
        return policy.interval, policy.interval, 0.0
    return policy.min_interval or 0.0, policy.max_interval or np.inf, policy.interval_step or 0.0
