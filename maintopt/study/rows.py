"""One asset under one strategy, as results show it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from operator import attrgetter
from typing import Any

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import Strategy
from maintopt.case.register.arrays import Modelled, batches_of
from maintopt.case.register.schema import Asset, Option, Task
from maintopt.strategy.batches import Batches
from maintopt.strategy.figures import STATES, FullFigures
from maintopt.study.lines.outcome import InLine
from maintopt.study.result import finite
from maintopt.study.routines.outcomes import ModeOutcome, RoutineOutcome

DISCOUNTED = ("annual_cost", "present_value")  # keys that only a case with a discount rate has
_UNKNOWN: Mapping[str, float | None] = dict.fromkeys(STATES)
_PLACE = {state: at for at, state in enumerate(STATES)}
_COLUMNS = {"availability": "working", "unavailability": "down"} | {
    name: name for name in ("spend", "loss", "restoration_time", "crew_hours", "failures")
}


class ByState(Mapping[str, float | None]):
    """One row of a table of rows x STATES, which a fleet's rows share. None where there is no figure."""

    __slots__ = ("_at", "_table")

    def __init__(self, table: FloatArray, at: int) -> None:
        self._table, self._at = table, at

    def __getitem__(self, state: str) -> float | None:
        return finite(self._table.item(self._at, _PLACE[state]))

    def __iter__(self) -> Iterator[str]:
        return iter(STATES)

    def __len__(self) -> int:
        return len(STATES)

    def __repr__(self) -> str:
        return repr(self.copy())

    def copy(self) -> dict[str, float | None]:
        values = self._table[self._at].tolist()
        if not math.isfinite(sum(values)):
            values = map(finite, values)
        return dict(zip(STATES, values, strict=True))


def _plain(by_state: Mapping[str, float | None]) -> dict[str, float | None]:
    return by_state.copy() if type(by_state) is ByState else dict(by_state)


@dataclass(frozen=True, kw_only=True, eq=False)
class StrategyRow:
    """Figures are None where the strategy is not viable, or where its source does not give them."""

    asset: Asset
    policy: str
    repair: str | None = None
    structure: str = ""
    modelled: Modelled | None = None  # None for a ready-made option
    hazard_factor: float = 1.0
    viable: bool = True
    note: str = ""
    interval: float | None = None  # None is "never"
    on_calendar: bool = False  # the interval, in running hours here, was set as calendar time
    availability: float | None = None
    unavailability: float | None = None
    spend: float | None = None
    loss: float | None = None
    restoration_time: float | None = None
    crew_hours: float | None = None
    failures: float | None = None
    shares: Mapping[str, float | None] = field(default_factory=lambda: _UNKNOWN)
    sojourn: Mapping[str, float | None] = field(default_factory=lambda: _UNKNOWN)
    near_best: tuple[float, float] | None = None
    routines: Sequence[RoutineOutcome] = ()
    modes: Sequence[ModeOutcome] = ()
    in_line: InLine | None = None  # with shared stops, its figures are its part of the line's
    annual_cost: float | None = None  # the equivalent annual cost from new, where the case discounts
    present_value: float | None = None

    @property
    def cost(self) -> float | None:
        """What the objective cost counts."""
        if self.annual_cost is not None or self.spend is None:
            return self.annual_cost
        return self.spend + (self.loss or 0.0)

    @property
    def rate(self) -> float:
        """The continuous yearly rate at which it was discounted."""
        return (self.annual_cost or 0.0) / self.present_value if self.present_value else 0.0

    @property
    def strategy(self) -> Strategy | None:
        """The policy with its repair, where the asset has a life law."""
        return self.modelled if isinstance(self.modelled, Strategy) else None

    @property
    def cycle(self) -> tuple[Task, ...]:
        return self.strategy.cycle if self.strategy else ()

    @property
    def label(self) -> tuple[str, str, str | None]:
        """What makes two strategies the same one, whatever their intervals."""
        return self.policy, self.structure, self.repair

    @property
    def name(self) -> str:
        policy = f"{self.policy} ({self.structure})" if self.structure else self.policy
        return f"{policy} / {self.repair}" if self.repair else policy

    @property
    def downtime(self) -> float | None:
        """Hours a year."""
        return None if self.unavailability is None else self.unavailability * self.asset.hours_per_year

    def for_asset(self, asset: Asset) -> StrategyRow:
        """The same figures for an identical asset."""
        return self if asset is self.asset else StrategyRow(**{**vars(self), "asset": asset})

    def to_dict(self) -> dict[str, Any]:
        parts = {"routines": self.routines, "modes": self.modes}
        return self.own_keys() | {key: [each.to_dict() for each in own] for key, own in parts.items()}

    def own_keys(self) -> dict[str, Any]:
        """Without its routines and modes."""
        return {
            "asset": self.asset.id,
            "policy": self.policy,
            "repair": self.repair,
            "structure": self.structure or None,
            "viable": self.viable,
            "note": self.note or None,
            "interval": self.interval,
            "near_best": self.near_best and [finite(end) for end in self.near_best],
            "availability": self.availability,
            "downtime": self.downtime,
            "spend": self.spend,
            "loss": self.loss,
            "failures": self.failures,
            "restoration_time": self.restoration_time,
            "crew_hours": self.crew_hours,
            "shares": _plain(self.shares),
            "sojourn": _plain(self.sojourn),
            **({} if self.annual_cost is None else {name: vars(self)[name] for name in DISCOUNTED}),
        }

    def to_record(self) -> dict[str, Any]:
        """`to_dict` made flat, for a data frame."""
        record = self.own_keys()
        record["near_best_from"], record["near_best_to"] = record.pop("near_best") or (None, None)
        for name, prefix in (("shares", "share"), ("sojourn", "sojourn")):
            record |= {f"{prefix}_{state}": value for state, value in record.pop(name).items()}
        return record


def batches_for(rows: Sequence[StrategyRow]) -> tuple[IntArray, Batches, FloatArray]:
    """Where the rows that have a model stand among `rows`, their kernels, and their intervals."""
    own = [(at, row, row.modelled) for at, row in enumerate(rows) if row.modelled]
    batches = batches_of(
        [row.asset for _, row, _ in own], [each for *_, each in own], [row.hazard_factor for _, row, _ in own]
    )
    return (
        np.array([at for at, *_ in own], int),
        batches,
        np.array([row.interval or np.inf for _, row, _ in own]),
    )


def figure_fields(figures: FullFigures) -> Iterator[dict[str, Any]]:
    """Each row of `figures` as fields of a `StrategyRow`."""
    columns = [
        own.tolist() if np.isfinite(own).all() else list(map(finite, own.tolist()))
        for own in attrgetter(*_COLUMNS.values())(figures)
    ]
    shares, sojourn = figures.shares.T, figures.sojourn.T
    for at, values in enumerate(zip(*columns, strict=True)):
        yield dict(
            zip(_COLUMNS, values, strict=True), shares=ByState(shares, at), sojourn=ByState(sojourn, at)
        )


def discounted_fields(annual_cost: float | None, rate: float) -> dict[str, Any]:
    """Fields of a `StrategyRow`, at a continuous yearly rate."""
    cost = finite(annual_cost) if rate else None
    return {} if cost is None else {"annual_cost": cost, "present_value": cost / rate}


def option_row(asset: Asset, option: Option) -> StrategyRow:
    return StrategyRow(
        asset=asset,
        policy=option.policy,
        note="ready-made: the figures are as given",
        availability=option.availability,
        unavailability=1 - option.availability,
        spend=option.spend,
        loss=option.loss,
        restoration_time=option.restoration_time,
        shares={**_UNKNOWN, "working": option.availability},
    )


def mean_weights(rows: Sequence[StrategyRow]) -> FloatArray:
    """Of each row's unavailability in the fleet's mean. A line with shared stops counts as one asset."""
    weights = np.array([row.asset.importance for row in rows])
    weights = weights if weights.any() else np.ones(len(rows))
    if not any(row.in_line for row in rows):
        return weights / math.fsum(weights.tolist())
    once = {row.in_line.line.name if row.in_line else at: weights[at] for at, row in enumerate(rows)}
    return weights / math.fsum(once.values())


@dataclass(frozen=True)
class Totals:
    """A fleet's figures for a year. A sum is None if some asset lacks its figure."""

    availability: float  # the mean, weighted by importance
    downtime: float
    weighted_downtime: float
    spend: float
    loss: float
    failures: float | None
    restoration_time: float | None
    crew_hours: float | None
    annual_cost: float | None = None
    present_value: float | None = None

    @property
    def cost(self) -> float:
        """What the objective cost counts."""
        return self.spend + self.loss if self.annual_cost is None else self.annual_cost

    @classmethod
    def of(cls, rows: Sequence[StrategyRow]) -> Totals:
        def total(name: str) -> Any:
            values = list(map(attrgetter(name), rows))
            return None if None in values else math.fsum(values)

        down = math.fsum((mean_weights(rows) * [row.unavailability or 0 for row in rows]).tolist())
        return cls(
            availability=1 - down,
            weighted_downtime=math.fsum(row.asset.importance * (row.downtime or 0) for row in rows),
            **{
                name: total(name)
                for name in ("downtime", "spend", "loss", "failures", "restoration_time", "crew_hours")
            },
            **{name: total(name) for name in DISCOUNTED if rows and rows[0].annual_cost is not None},
        )

    def objective(self, name: str) -> float | None:
        by_name = {"downtime": self.weighted_downtime, "cost": self.cost}
        return by_name.get(name, self.restoration_time)

    def to_dict(self) -> dict[str, Any]:
        return {key: own for key, own in asdict(self).items() if own is not None or key not in DISCOUNTED}
