"""A plan's objective and shared limits, each a weighted sum of one figure over assets."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from operator import attrgetter
from typing import Literal

import numpy as np

from maintopt import phrases
from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import scopes
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import some_of
from maintopt.strategy.figures import Figures
from maintopt.study.catalogue import floors, in_step
from maintopt.study.group_rating import GroupRating
from maintopt.study.keyed import Keyed
from maintopt.study.lines.members import shared_lines
from maintopt.study.rows import StrategyRow

ROUNDING = 1e-9  # a limit may be passed by this share of itself, as floats round
_BINDS = 5e-3

Kind = Literal["money", "share", "time", "count", "number"]


def written(kind: Kind, value: float) -> str:
    return {"money": phrases.money, "share": phrases.share, "time": phrases.hours}.get(kind, phrases.number)(
        value
    )


def rounded_up(value: float, digits: int = 5) -> float:
    """So that a limit set to it can be met."""
    if value <= 0:
        return 0.0
    places = max(0, digits - 1 - math.floor(math.log10(value)))
    return math.ceil(value * 10**places * (1 - 1e-12)) / 10**places


class Figure(Enum):
    DOWN = "down"
    SPEND = "spend"
    LOSS = "loss"
    RESTORATION = "restoration_time"
    CREW = "crew_hours"
    SERIES = "series"  # minus the logarithm of availability, which adds up along a line
    COUNT = "count"

    def of(self, figures: Figures) -> FloatArray:
        if self is Figure.SERIES:
            with np.errstate(divide="ignore"):
                return np.minimum(-np.log1p(-np.minimum(figures.down, 1)), 700)
        if self is Figure.COUNT:
            return np.ones_like(figures.down)
        return vars(figures)[self.value]


def figures_of(rows: Sequence[StrategyRow]) -> Figures:
    """What is unknown counts as zero."""
    names = {each.name: each.name for each in fields(Figures)} | {
        "working": "availability",
        "down": "unavailability",
    }
    columns = {name: np.array(list(map(attrgetter(own), rows)), dtype=float) for name, own in names.items()}
    figures = Figures(**{name: np.where(np.isnan(own), 0.0, own) for name, own in columns.items()})
    for at, row in enumerate(rows):
        if row.annual_cost is not None:
            figures.loss[at] = row.annual_cost - figures.spend[at]
    return figures


def objective_weights(objective: str, assets: Sequence[Asset]) -> dict[Figure, FloatArray]:
    if objective == "downtime":
        return {Figure.DOWN: np.array([asset.importance * asset.hours_per_year for asset in assets])}
    figures = (Figure.SPEND, Figure.LOSS) if objective == "cost" else (Figure.RESTORATION,)
    return {figure: np.ones(len(assets)) for figure in figures}


def objective_of(objective: str, rows: Sequence[StrategyRow]) -> FloatArray:
    """What each row adds to the objective."""
    figures, weights = figures_of(rows), objective_weights(objective, [row.asset for row in rows])
    return np.sum([weight * figure.of(figures) for figure, weight in weights.items()], axis=0)


@dataclass(frozen=True)
class LimitUse(Keyed):
    KEYS = "name used allowed met binds"

    name: str
    kind: Kind  # a share is a least value; the others are most values
    used: float
    allowed: float
    met: bool
    binds: bool

    def sentence(self) -> str:
        return f"{self.name}: {written(self.kind, self.used)} against {written(self.kind, self.allowed)}"


@dataclass(frozen=True, eq=False)
class Limit:
    name: str
    setting: str  # what the user would change
    kind: Kind
    step: int
    figure: Figure
    assets: IntArray
    weights: FloatArray
    allowed: float  # as the user wrote it
    policy: str | None = None  # only assets on this policy count

    @property
    def most(self) -> float:
        if self.figure is Figure.SERIES:
            return -math.log(self.allowed)
        return 1 - self.allowed if self.kind == "share" else self.allowed

    def shown(self, total: float) -> float:
        """A value of the sum in the user's terms."""
        if self.figure is Figure.SERIES:
            return math.exp(-total)
        return 1 - total if self.kind == "share" else total

    def use(self, rows: Sequence[StrategyRow], figures: Figures) -> LimitUse:
        amounts = self.weights * self.figure.of(figures[self.assets])
        if self.policy is not None:
            amounts = amounts * [rows[asset].policy == self.policy for asset in self.assets]
        total = math.fsum(amounts.tolist())
        met = total <= self.most * (1 + 2 * ROUNDING) + 1e-15 * (self.kind == "share")
        return LimitUse(
            self.name, self.kind, self.shown(total), self.allowed, met, total >= self.most * (1 - _BINDS)
        )


def limits_of(case: Case, step: int) -> list[Limit]:
    plan, assets = case.file.plan, case.file.assets
    everyone, ones = np.arange(len(assets)), np.ones(len(assets))
    importance = np.array([asset.importance for asset in assets])
    counted = np.ones(len(assets), dtype=bool)
    for line in shared_lines(case):  # its members' downtimes add up to its own
        importance[line.places], counted[line.places[1:]] = line.asset.importance, False
    budget = ("importance-weighted budget", importance) if plan.weighted_budget else ("budget", ones)
    fleet_wide: list[tuple[str, str, Kind, Figure, FloatArray]] = [
        (budget[0], "budget", "money", Figure.SPEND, budget[1]),
        (
            "fleet availability",
            "fleet_availability",
            "share",
            Figure.DOWN,
            importance / (importance[counted].sum() or 1),
        ),
        ("total restoration time", "max_restoration_time", "time", Figure.RESTORATION, ones),
        ("number of crew hours", "crew_hours", "time", Figure.CREW, ones),
    ]
    limits = [
        Limit(name, setting, kind, step, figure, everyone, weights, allowed)
        for name, setting, kind, figure, weights in fleet_wide
        if (allowed := in_step(getattr(plan, setting), step)) is not None
    ]
    for name, setting, kind, figure, members, allowed, policy in _partial_limits(case, step):
        chosen = np.array(members, dtype=np.int64)
        limits.append(Limit(name, setting, kind, step, figure, chosen, ones[chosen], allowed, policy))
    return limits


def _partial_limits(
    case: Case, step: int
) -> Iterator[tuple[str, str, Kind, Figure, list[int], float, str | None]]:
    plan, assets = case.file.plan, case.file.assets
    number = {asset.id: place for place, asset in enumerate(assets if plan.lines else ())}
    departments = defaultdict(list)
    for place, asset in enumerate(assets if plan.department_budgets else ()):
        departments[asset.department].append(place)
    for each in plan.department_budgets:
        allowed = in_step(each.budget, step) or 0.0
        name = f'budget of "{each.department}"'
        yield name, "department_budgets", "money", Figure.SPEND, departments[each.department], allowed, None
    for count, line in enumerate(plan.lines, start=1):
        if line.min_availability:
            name = f'availability of line "{line.name or count}"'
            members = [number[member] for member in line.assets]
            figure = Figure.DOWN if line.shared_stops else Figure.SERIES
            yield name, "lines", "share", figure, members, line.min_availability, None

    # An asset counts against the most specific row of a policy that has a max_assets.
    capped = {
        (row.name, row.applies_to): row.max_assets for row in case.file.policies if row.max_assets is not None
    }
    counted = defaultdict(list)
    for policy in dict.fromkeys(name for name, _ in capped):
        for place, asset in enumerate(assets):
            keys = [(policy, scope) for scope in scopes(asset) if (policy, scope) in capped]
            if keys:
                counted[keys[-1]].append(place)
    for (policy, scope), members in counted.items():
        name = f'number of assets on "{policy}"' + (f' among "{scope}"' if scope else "")
        yield name, "max_assets", "count", Figure.COUNT, members, capped[policy, scope], policy


def limit_uses(case: Case, step: int, rows: Sequence[StrategyRow]) -> list[LimitUse]:
    """How a plan stands against every shared limit, from its final figures alone."""
    figures = figures_of(rows)
    uses = [limit.use(rows, figures) for limit in limits_of(case, step)]
    rating = GroupRating(case)
    for (group, _), down in zip(rating.groups, rating.unavailabilities(rows), strict=True):
        least = group.min_availability or 0.0
        met, binds = down <= (1 - least) * (1 + 2 * ROUNDING) + 1e-15, down >= (1 - least) * (1 - _BINDS)
        uses.append(
            LimitUse(
                f'availability of group "{group.name}"', "share", 1 - down, least, bool(met), bool(binds)
            )
        )
    return uses


def meets_floor(down: FloatArray, floor: FloatArray) -> np.ndarray:
    return down <= (1 - floor) * (1 + ROUNDING / 10) + 2e-16


def under_floor(case: Case, step: int, rows: Sequence[StrategyRow]) -> list[StrategyRow]:
    down = [row.in_line.own_unavailability if row.in_line else row.unavailability or 0.0 for row in rows]
    met = meets_floor(np.array(down) * (1 - ROUNDING), np.array(floors(case, step)))
    return [row for row, enough in zip(rows, met, strict=True) if not enough]


def broken_limits(case: Case, step: int, rows: Sequence[StrategyRow]) -> list[str]:
    """Every limit that these rows break, in a few words each."""
    broken = [use.sentence() for use in limit_uses(case, step, rows) if not use.met]
    if short := under_floor(case, step, rows):
        broken.append(f"least availability of {some_of((row.asset.id for row in short), most=3)}")
    unseen = [
        f'"{each.name}" of {row.asset.id}'
        for row in rows
        for each in row.modes
        if each.mode.max_unavailability is not None
        and each.unavailability > each.mode.max_unavailability * (1 + 2 * ROUNDING)
    ]
    return broken + [f"max_unavailability of {some_of(unseen, most=3)}"] * bool(unseen)
