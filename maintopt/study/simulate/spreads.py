"""Simulated years of assets, summed over the fleet and set beside the plan's figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.simulation import Tally, estimate
from maintopt.study.keyed import Keyed
from maintopt.study.plan.constraints import ROUNDING, Figure, Kind, Limit
from maintopt.study.result import finite
from maintopt.study.rows import StrategyRow, mean_weights

YEARLY = ("availability", "downtime", "spend", "loss", "failures", "crew_hours")
# The limits that a single year can break, and what each adds up.
_LIMITED = {Figure.SPEND: "spend", Figure.CREW: "crew_hours", Figure.DOWN: "availability"}
_PERCENTILES = (10, 50, 90)
_ROUNDING = 1e-7  # of a figure; the plan's own are no more exact


@dataclass(frozen=True)
class Spread:
    """A figure as planned, its simulated mean with 95% limits, and how single years fall."""

    planned: float | None
    mean: float | None = None
    standard_error: float | None = None
    low: float | None = None
    high: float | None = None
    p10: float | None = None
    p50: float | None = None
    p90: float | None = None

    def miss(self) -> float:
        """How far the mean lies from the plan's figure, beyond rounding."""
        planned = self.planned or 0.0
        return max(abs((self.mean or 0.0) - planned) - _ROUNDING * planned, 0.0)

    def covers(self) -> bool:
        """Whether the plan's figure lies within the limits."""
        return not self.miss() or (self.low or 0.0) <= (self.planned or 0.0) <= (self.high or 0.0)


@dataclass(frozen=True)
class Risk(Keyed):
    """How single years stand against one of the plan's limits."""

    KEYS = "name allowed chance nine_in_ten"

    name: str
    setting: str
    kind: Kind
    allowed: float
    chance: float  # that a year breaks it
    nine_in_ten: float  # the value that so many years keep

    @property
    def reserve(self) -> float:
        return self.nine_in_ten - self.allowed


@dataclass(frozen=True, eq=False)
class Year:
    figures: Mapping[str, Spread]
    risks: Sequence[Risk]

    @property
    def budget(self) -> Risk | None:
        return next((risk for risk in self.risks if risk.setting == "budget"), None)


def planned(rows: Sequence[StrategyRow]) -> FloatArray:
    """`YEARLY` x rows. What a ready-made option or a state graph does not give counts as zero."""
    return np.array([[getattr(row, name) or 0.0 for row in rows] for name in YEARLY])


def yearly(rows: Sequence[StrategyRow], tally: Tally) -> FloatArray:
    """`YEARLY` x rows x histories x years."""
    rates = [(row.asset.hours_per_year, row.asset.downtime_cost, row.asset.failure_cost) for row in rows]
    hours, downtime_cost, failure_cost = np.reshape(rates, (-1, 3)).T[:, :, None, None]
    downtime = np.maximum(tally.downtime, 0)
    loss = downtime * downtime_cost + tally.failures * failure_cost + tally.extra_loss
    return np.array([1 - downtime / hours, downtime, tally.spend, loss, tally.failures, tally.crew_hours])


def spreads(plan: FloatArray, values: FloatArray, most: FloatArray | float) -> list[Spread]:
    """One for each entry of `plan`, from entries x histories x years. Limits stay within 0 and `most`."""
    mean, error, low, high = estimate(values.mean(axis=-1))
    percentiles = np.percentile(values.reshape(len(values), -1), _PERCENTILES, axis=1, method="inverted_cdf")
    table = np.array([plan, mean, error, np.maximum(low, 0), np.minimum(high, most), *percentiles])
    return [Spread(*map(finite, column)) for column in table.T.tolist()]


def asset_spreads(rows: Sequence[StrategyRow], tally: Tally, values: FloatArray) -> list[dict[str, Spread]]:
    by_name = {
        name: spreads(plan, own, 1.0 if name == "availability" else np.inf)
        for name, plan, own in zip(YEARLY, planned(rows), values, strict=True)
    }
    mean, error, low, high = estimate(tally.restoring.sum(axis=-1), tally.failures.sum(axis=-1))
    by_name["restoration_time"] = [
        Spread(row.restoration_time, *map(finite, each))
        for row, *each in zip(rows, mean, error, np.maximum(low, 0), high, strict=True)
    ]
    return [
        {name: spread for name, spread in zip(by_name, own, strict=True) if getattr(row, name) is not None}
        for row, *own in zip(rows, *by_name.values(), strict=True)
    ]


class FleetSums:
    """The fleet's totals and its use of each limit, in each simulated year."""

    def __init__(
        self, rows: Sequence[StrategyRow], limits: Sequence[Limit], histories: int, years: int
    ) -> None:
        self.limits = [limit for limit in limits if limit.figure in _LIMITED]
        names = (*YEARLY, *(_LIMITED[limit.figure] for limit in self.limits))
        self.figure = np.array([YEARLY.index(name) for name in names])  # what each sum adds up
        totals = np.ones((len(YEARLY), len(rows)))
        totals[YEARLY.index("availability")] = mean_weights(rows)
        parts = [
            sparse.csr_array((limit.weights, limit.assets, [0, len(limit.assets)]), shape=(1, len(rows)))
            for limit in self.limits
        ]
        self.weights = sparse.vstack([sparse.csr_array(totals), *parts], format="csr")
        # A line counts once, and its members' downtimes add up: so their availabilities pass 1 together.
        self.surplus = (self.weights.sum(axis=1) - 1) * (self.figure == YEARLY.index("availability"))
        self.by_asset = planned(rows)
        self.held = np.ones(len(rows), dtype=bool)
        self.played = np.zeros((len(names), histories, years))

    def add(self, assets: IntArray, values: FloatArray) -> None:
        self.held[assets] = False
        weights = self.weights[:, assets]
        for figure, own in enumerate(values):
            sums = np.flatnonzero(self.figure == figure)
            self.played[sums] += (weights[sums] @ own.reshape(len(assets), -1)).reshape(-1, *own.shape[1:])

    def _planned(self, assets: BoolArray | bool) -> FloatArray:
        sums = self.weights @ (self.by_asset * assets).T
        return sums[np.arange(len(self.figure)), self.figure] - self.surplus

    def values(self) -> FloatArray:
        """Sums x histories x years. An asset that was not added counts at its planned figures."""
        return self.played + self._planned(self.held)[:, None, None]

    def of(self, name: str) -> FloatArray:
        return self.values()[YEARLY.index(name)].ravel()

    def year(self) -> Year:
        values, count = self.values(), len(YEARLY)
        most = np.where(np.array(YEARLY) == "availability", 1.0, np.inf)
        totals = spreads(self._planned(True)[:count], values[:count], most)
        return Year(dict(zip(YEARLY, totals, strict=True)), list(map(_risk, self.limits, values[count:])))


def _risk(limit: Limit, values: FloatArray) -> Risk:
    used = 1 - values if limit.figure is Figure.DOWN else values
    chance = float((used > limit.most * (1 + 2 * ROUNDING) + 1e-15).mean())
    safe = limit.shown(float(np.percentile(used, 90, method="inverted_cdf")))
    return Risk(limit.name, limit.setting, limit.kind, limit.allowed, chance, safe)
