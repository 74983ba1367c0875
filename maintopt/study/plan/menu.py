"""The options that a plan chooses from, as the arrays of the integer program."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray, compact, spans
from maintopt.case.register.file import Case
from maintopt.errors import InputError, Problem
from maintopt.fleet.problem import Assignment
from maintopt.numerics.search import least_by_row
from maintopt.strategy.curves import Curves
from maintopt.strategy.figures import Figures
from maintopt.strategy.kernels.failure_modes.search import Weights
from maintopt.strategy.optimise import Best, Optimise, reach_floor
from maintopt.strategy.search import Measure
from maintopt.study.catalogue import Catalogue, Narrowing
from maintopt.study.group_rating import GroupedFigures, GroupRating, in_group
from maintopt.study.lines.columns import WithLines
from maintopt.study.lines.members import Lines
from maintopt.study.plan.combinations import Terms
from maintopt.study.plan.constraints import (
    Figure,
    Limit,
    figures_of,
    limits_of,
    meets_floor,
    objective_weights,
)
from maintopt.study.plan.owners import Owners, set_apart
from maintopt.study.routines.choices import POLICY
from maintopt.study.rows import StrategyRow

_NEAR_END = 3.0  # a factor in the interval
# A larger fleet starts from a coarser scan in estimates, and evaluates what may be chosen.
_FINE_SCAN_CURVES = 3000


@dataclass(frozen=True)
class Options:
    """The program at one moment. Each option is a *point*: a given row, or after those a curve's point.

    A combination of routines' frequencies counts back from the end, from -1, so that it keeps its number too.
    """

    problem: Assignment
    point: IntArray
    row: IntArray


class Menu:
    """Rows are the catalogue's, the given ones, then those with routines. An *owner* takes one a copy."""

    def __init__(self, case: Case, steps: Sequence[int], only: Narrowing) -> None:
        self.lines = Lines(case)
        case, plan = self.lines.as_assets, case.file.plan
        self.case, self.steps = case, tuple(steps)  # in this case a line with shared stops is one asset
        self.limits: list[Limit] = [limit for step in steps for limit in limits_of(case, step)]
        apart = self.lines.set_apart(set_apart(case, self.limits))
        self.catalogue = catalogue = Catalogue(case, steps, only, apart)
        self.rating = GroupRating(case)
        catalogue.batches = self.rating.batches(catalogue.batches, catalogue.assets)
        self.optimise: Optimise = "cost" if plan.intervals == "min_cost" else "availability"
        self.best: Best | None = None
        if plan.intervals == "joint":
            fine = bool((catalogue.allowed.low < catalogue.allowed.high).sum() <= _FINE_SCAN_CURVES)
            sketched = None if fine or plan.method == "least_element" else self._outside_groups()
            self.curves = Curves(
                catalogue.batches, catalogue.allowed, fine=fine, sketched=sketched, needed=self._needed()
            )
            reach_floor(self.curves, catalogue.floor, self.curves.free & ~self.curves.sketched)
        else:
            self.best = catalogue.best(self.optimise)
            self.curves = self.best.curves

        self.modelled = len(catalogue.strategies)
        self.all_given = catalogue.given(self.optimise, spread=self.best is None)
        self.given = [row for _, row in self.all_given if row.viable]
        self._given_figures = self.rating.figures(figures_of(self.given), self.given)
        given_units = np.array([unit for unit, row in self.all_given if row.viable], dtype=np.int64)
        self.combinations, self.first_with_routines = (
            WithLines(catalogue, self.rating, self.lines, only),
            self.modelled + len(self.given),
        )
        self.unit: IntArray = np.concatenate([catalogue.unit, given_units, self.combinations.unit])
        catalogue.unit = self.unit[: self.modelled]  # the same, held once
        self.floor: FloatArray = compact(np.array([unit.floor for unit in catalogue.units])[self.unit])
        self.left_out = np.zeros(len(self.unit), dtype=np.int64)  # no best interval: +1 or -1, as it runs off

        labels = [each.label for each in catalogue.distinct_strategies] + [row.label for row in self.given]
        labels += [("", POLICY, None)] * len(self.combinations.unit)
        numbers: dict[Hashable, int] = {}
        label = np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.int64)
        self.label = np.append(label[catalogue.strategy], label[len(catalogue.distinct_strategies) :])
        weights = objective_weights(plan.objective, [unit.asset for unit in catalogue.units])
        self.objective = {figure: compact(weight[self.unit]) for figure, weight in weights.items()}
        self._weights = self._limit_weights([label[0] for label in numbers])  # type: ignore[index]
        self.owners = Owners.of(case, catalogue, self.steps, self.combinations.kinds())
        self._require_restoration_times()
        catalogue.warnings += self.combinations.warnings()
        if self.best is None:
            self.combinations.offer_first()
        else:
            first = (Figure.SPEND, Figure.LOSS) if self.optimise == "cost" else (Figure.DOWN,)
            self.combinations.offer_best(self.terms({figure: np.ones(len(self.unit)) for figure in first}))

    def _needed(self) -> set[str]:
        """The figures that the objective and the limits read."""
        figures = [
            *objective_weights(self.case.file.plan.objective, ()),
            *(each.figure for each in self.limits),
        ]
        return {figure.value for figure in figures}

    def _outside_groups(self) -> BoolArray:
        members = {name for group in self.case.file.groups for name in group.assets}
        return np.array([unit.asset.id not in members for unit in self.catalogue.units])[self.catalogue.unit]

    def _require_restoration_times(self) -> None:
        if Figure.RESTORATION in (*self.objective, *self._weights):
            message = "This is empty, and the plan's objective or limits need it. Fill it in."
            options = (option for own in self.case.options.values() for option in own)
            if lacking := [option for option in options if option.restoration_time is None]:
                raise InputError(Problem(message, option.place("restoration_time")) for option in lacking)

    @property
    def most(self) -> FloatArray:
        return np.array([limit.most for limit in self.limits])

    def with_limits(self, kept: Sequence[Limit | None]) -> Menu:
        """A menu on the same curves, with each limit kept, eased or dropped (None)."""
        other, numbers = copy.copy(self), [number for number, limit in enumerate(kept) if limit]
        other.limits, other.left_out = [limit for limit in kept if limit], self.left_out.copy()
        other._weights = {
            figure: sparse.csc_array(matrix[numbers]) for figure, matrix in self._weights.items()
        }
        return other

    def aiming_at(self, number: int) -> Menu:
        """A menu whose objective is to use as little of this limit as the others allow."""
        figure = self.limits[number].figure
        other = self.with_limits([None if at == number else limit for at, limit in enumerate(self.limits)])
        other.objective = {figure: self._weights[figure][[number]].toarray()[0]}
        other.owners = replace(self.owners, successions=None, change_cost=None)
        return other

    def unlimited(self) -> Menu:
        """A menu with no shared limits, and no floor for units that cannot reach theirs."""
        other = self.with_limits([None] * len(self.limits))
        other.owners = replace(self.owners, groups=(), ties=())
        other.floor = np.where(self.units_with(self.allowed_points())[self.unit], self.floor, 0.0)
        return other

    def units_with(self, points: BoolArray) -> BoolArray:
        """The units that have any of these points."""
        return np.bincount(self.unit[self.points()[0][points]], minlength=len(self.catalogue.units)) > 0

    def bare_units(self) -> BoolArray:
        """Those with no strategy that the plan may take, floors apart."""
        bare = ~self.units_with(self.open_points())
        bare[self.unit[self.by_row(self.curves.sketched) & (self.left_out == 0)]] = False
        return bare

    def linked_rows(self) -> BoolArray:
        return np.isin(self.unit, self.owners.unit[self.owners.linked])

    @property
    def limited(self) -> list[Figure]:
        return [figure for figure, matrix in self._weights.items() if matrix.nnz]

    @property
    def grows(self) -> bool:
        """Whether pricing may add to it."""
        return self.joint or (self.best is None and self.combinations.free)

    @property
    def joint(self) -> bool:
        return self.best is None and bool(self.curves.free.any())

    @property
    def samples_graphs(self) -> bool:
        """A state graph offers only some settings of its free times, so no bound covers them all."""
        return self.best is None and any(graph.free for graph in self.case.graphs.values())

    def _limit_weights(self, policy_of_label: Sequence[str]) -> dict[Figure, sparse.csc_array]:
        """By figure: its weight in each limit, as limits x rows."""
        units, size = self.catalogue.units, len(self.unit)
        unit_of = np.full((len(self.steps), len(self.case.file.assets)), -1)
        # Members of a unit weigh alike, so its first stands for it.
        steps = [self.steps.index(unit.step) for unit in units]
        unit_of[steps, [unit.members[0] for unit in units]] = np.arange(len(units))
        rows_of = sparse.csr_array((np.ones(size), (self.unit, np.arange(size))), shape=(len(units), size))
        entries = defaultdict(list)
        for number, limit in enumerate(self.limits):
            own = unit_of[self.steps.index(limit.step), limit.assets]
            part = rows_of[own[own >= 0]].tocoo()
            weights, rows = limit.weights[own >= 0][part.row], part.col
            if limit.policy is not None:
                on_policy = np.array([name == limit.policy for name in policy_of_label])[self.label[rows]]
                weights, rows = weights[on_policy], rows[on_policy]
            entries[limit.figure].append((weights, np.full(len(rows), number), rows))
        matrices = {}
        for figure, parts in entries.items():
            weights, limits, rows = map(np.concatenate, zip(*parts, strict=True))
            matrices[figure] = sparse.csc_array((weights, (limits, rows)), shape=(len(self.limits), size))
        return matrices

    def points(self) -> tuple[IntArray, Figures]:
        """The row and the figures of every point."""
        (rows, figures), own = self._without_routines(), self.combinations
        if not len(own):
            return rows, figures
        rows = np.concatenate([rows, self.first_with_routines + own.row[::-1]])
        return rows, GroupedFigures.joined([GroupedFigures.of(figures, in_group(figures)), own.figures[::-1]])

    def by_row(self, of_curves: BoolArray) -> BoolArray:
        return np.append(of_curves, np.zeros(len(self.unit) - self.modelled, dtype=bool))

    def _without_routines(self) -> tuple[IntArray, Figures]:
        rows = np.concatenate([self.modelled + np.arange(len(self.given)), self.curves.row])
        if not self.given:
            return rows, self.curves.figures
        return rows, self._given_figures.joined([self._given_figures, self.curves.figures])

    def open_points(self) -> BoolArray:
        """The points that the plan may take if they meet their floor."""
        rows, figures = self.points()
        usable = (self.left_out[rows] == 0) & ~self.by_row(self.curves.unsettled)[rows]
        if Figure.RESTORATION in (*self.objective, *self._weights):
            usable &= np.isfinite(figures.restoration_time)
        if self.best is not None:
            chosen = rows >= self.modelled
            chosen[len(self.given) + self.best.point[self.best.point >= 0]] = True
            usable &= chosen
        return usable

    def allowed_points(self) -> BoolArray:
        rows, figures = self.points()
        met = meets_floor(figures.down, self.floor[rows])
        if self.joint:  # an interval that is ours to choose needs no allowance for rounding
            free = self.by_row(self.curves.free)[rows]
            met &= ~free | (figures.working >= self.floor[rows])
        return self.open_points() & met

    def intervals(self) -> FloatArray:
        """By point; infinite for "never"."""
        given = [row.interval or np.inf for row in self.given]
        return np.concatenate([given, self.curves.interval, np.full(len(self.combinations), np.inf)])

    def open_ends(self, points: IntArray) -> IntArray:
        """+1 for a point that stands for an endless interval, -1 for one that stands for zero, else 0."""
        own, ends = points - len(self.given), np.zeros(len(points), dtype=np.int64)
        if self.joint:
            on_curve = (own >= 0) & (own < len(self.curves.row))
            ends[on_curve] = self.curves.open_end(own[on_curve], _NEAR_END)
        return ends

    def least(self, score: Measure, among: BoolArray | None = None) -> tuple[IntArray, FloatArray]:
        """Each row's point of least score, or -1, and that score. By default among the allowed points."""
        rows, figures = self.points()
        among = self.allowed_points() if among is None else among
        return least_by_row(rows, np.where(among, score(figures, rows), np.inf), len(self.unit))

    def least_of_unit(self, by_row: FloatArray) -> FloatArray:
        least = np.full(len(self.catalogue.units), np.inf)
        np.minimum.at(least, self.unit, by_row)
        return least

    def weights(self, multipliers: FloatArray | None, *, objective: bool = True) -> dict[Figure, FloatArray]:
        """By figure and row: what one of it adds to the objective, and to the limits at these prices."""
        weights = dict(self.objective) if objective else {}
        for figure, matrix in self._weights.items() if multipliers is not None else ():
            if (priced := matrix.T @ multipliers).any():
                weights[figure] = weights.get(figure, 0) + priced
        return weights

    def terms(self, weights: dict[Figure, FloatArray]) -> Terms:
        """Those weights for the rows that have routines."""
        own = slice(self.first_with_routines, None)
        named = {figure.value: weight[own] for figure, weight in weights.items()}
        return Terms(
            Weights.of(len(self.combinations.unit), **named), self.floor[own], bool(self.owners.ties)
        )

    def score(self, multipliers: FloatArray | None = None, *, objective: bool = True) -> Measure:
        """What a point adds to the objective, and to the limits at these prices."""
        weights = self.weights(multipliers, objective=objective)

        def priced_score(figures: Figures, rows: IntArray) -> FloatArray:
            return sum(
                (weight[rows] * figure.of(figures) for figure, weight in weights.items()), np.zeros(len(rows))
            )

        return priced_score

    def use(self, figures: Figures, rows: IntArray) -> sparse.csc_array:
        """Limits x points."""
        total = sparse.csc_array((len(self.limits), len(rows)))
        for figure, matrix in self._weights.items():
            part = matrix[:, rows]
            part.data = part.data * np.repeat(figure.of(figures), np.diff(part.indptr))
            total = total + part if total.nnz else part
        return total

    def options(self) -> Options:
        rows, figures = self.points()
        points = np.flatnonzero(self.allowed_points())
        points = points[np.argsort(self.unit[rows[points]], kind="stable")]
        count = np.bincount(self.unit[rows[points]], minlength=len(self.catalogue.units))
        assert count.all(), "every unit has an option"
        owners = self.owners
        owner, points = gather(owners.unit, count, points)
        points = np.where(rows[points] < self.first_with_routines, points, points - len(rows))
        rows, figures = rows[points], figures[points]
        labels = self.label[rows]
        labels[points < 0] = len(self.label) + self.combinations.label[~points[points < 0]]
        problem = Assignment(
            asset=owner,
            objective=self.score()(figures, rows),
            use=sparse.csr_array(self.use(figures, rows)),
            most=self.most,
            copies=owners.copies,
            strategy=labels,
            unavailability=in_group(figures),
            ties=owners.ties,
            successions=owners.successions,
            change_cost=owners.change_cost,
            groups=owners.groups,
        )
        return Options(problem, points, rows)

    def rows_of(self, points: IntArray) -> list[StrategyRow]:
        """These points, evaluated afresh and in full."""
        own = points[points >= len(self.given)] - len(self.given)
        modelled = iter(self.catalogue.rows_at(self.curves.row[own], self.curves.interval[own]))
        with_routines = iter(self.combinations.rows_of(~points[points < 0]))
        return [
            next(with_routines)
            if point < 0
            else self.given[point]
            if point < len(self.given)
            else next(modelled)
            for point in points.tolist()
        ]


def gather(keys: IntArray, count: IntArray, items: IntArray) -> tuple[IntArray, IntArray]:
    """Whose, and which, the items of `keys` are. `items` holds count[0] of key 0, then those of key 1..."""
    own = count[keys]
    return np.repeat(np.arange(len(keys)), own), items[spans((np.cumsum(count) - count)[keys], own)]
