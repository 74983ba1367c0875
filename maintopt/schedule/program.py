"""The time-indexed integer program (Pritsker, Watters and Wolfe, 1969): a binary variable for each start."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import Options
from maintopt.solver import Program, Solution, Status, solve

MOST_OPTIONS = 60_000  # beyond it no program is built
_MOST_CLIQUES = 60  # options of two jobs in a row; beyond it their order takes two weaker rows
_MOST_SUMS = 200  # distinct loads on one row for which its square is drawn exactly
MOST_SUBSETS = 5000  # sets of assets that may be out together, over all periods, for an exact risk


@dataclass(frozen=True)
class Answer:
    status: Status
    picks: IntArray | None
    bound: float

    def proves(self, value: float) -> bool:
        """That no schedule is below this value, within the solver's tolerances."""
        return self.status == Status.OPTIMAL and self.bound >= value * (1 - 1e-5)


@dataclass(frozen=True)
class Relaxed:
    bound: float
    used: IntArray  # the options that have a share of their job
    prices: FloatArray  # by row


class Placement:
    """The rows that every program has. The other methods add limits and an objective."""

    def __init__(self, options: Options, cost: FloatArray, start: IntArray | None = None) -> None:
        self.options = options
        is_free = options.counts[options.job] > 1
        self.free = np.flatnonzero(is_free)
        self.column = np.cumsum(is_free) - 1  # by option
        self.usage = options.usage[self.free].T.tocsr()  # rows x variables
        self.fixed_load = options.fixed_load
        self.offset = float(cost[~is_free].sum())
        self.start = start
        self.start_load = None if start is None else options.load(start)
        self._variables: list[FloatArray] = []  # each is cost, upper bound, whether whole, and start
        self._entries: list[tuple[IntArray, IntArray, FloatArray]] = []
        self._bounds: list[FloatArray] = []
        self._width = self._height = 0

        self.add_variables(cost[self.free], 1, True, np.isin(self.free, [] if start is None else start))
        _, row = np.unique(options.job[self.free], return_inverse=True)
        self.add_rows(row, np.arange(len(row)), 1, np.ones(row.max(initial=-1) + 1), equal=True)
        self._keep_order()

    def add_variables(
        self, cost: ArrayLike, upper: ArrayLike, whole: ArrayLike, start: ArrayLike
    ) -> IntArray:
        block = np.array(np.broadcast_arrays(cost, upper, whole, start), dtype=float).reshape(4, -1)
        self._variables.append(block)
        self._width += block.shape[1]
        return np.arange(self._width - block.shape[1], self._width)

    def add_rows(
        self, row: ArrayLike, column: ArrayLike, value: ArrayLike, upper: ArrayLike, equal: bool = False
    ) -> int:
        """Rows that are at most `upper`, or equal to it. Returns the number of the first."""
        first, upper = self._height, np.atleast_1d(np.asarray(upper, dtype=float))
        self._bounds.append(np.stack([upper if equal else np.full(len(upper), -np.inf), upper]))
        self._height += len(upper)
        self.add_entries(first + np.asarray(row), column, value)
        return first

    def add_entries(self, row: ArrayLike, column: ArrayLike, value: ArrayLike) -> None:
        rows, columns, values = np.broadcast_arrays(*map(np.atleast_1d, (row, column, value)))
        self._entries.append((rows.astype(np.int64), columns.astype(np.int64), values.astype(float)))

    def _keep_order(self) -> None:
        options, first, counts = self.options, self.options.first, self.options.counts
        linked = np.flatnonzero(options.is_held_back & (counts > 1) & (counts[options.previous] > 1))
        narrow = counts[linked] + counts[options.previous[linked]] <= _MOST_CLIQUES
        own = spans(first[linked[narrow]], counts[linked[narrow]])
        job, previous = options.job[own], options.previous[options.job[own]]
        # This option or an earlier one rules out the previous job's late options, and the other way round.
        for low, high, other_low, other_high in (
            (first[job], own + 1, options.before[own], first[previous + 1]),
            (own, first[job + 1], first[previous], options.after[own]),
        ):
            needed = other_high > other_low
            begin = np.concatenate([low[needed], other_low[needed]])
            length = np.concatenate([high[needed], other_high[needed]]) - begin
            row = np.repeat(np.tile(np.arange(needed.sum()), 2), length)
            self.add_rows(row, self.column[spans(begin, length)], 1, np.ones(needed.sum()))
        for wide in linked[~narrow]:
            own, other = (np.arange(first[j], first[j + 1]) for j in (wide, options.previous[wide]))
            columns = self.column[np.concatenate([other, own])]
            for sign, edge in ((1, options.before[own] - 1), (-1, options.after[own])):
                self.add_rows(0, columns, sign * np.concatenate([other - other[0], other[0] - edge]), 0)

    def add_limits(self, wanted: BoolArray | bool = True) -> tuple[IntArray, IntArray]:
        """The limits that can be broken. Returns their rows among the options', and in the program."""
        rows = np.flatnonzero(wanted & self.options.can_bind)
        entries = self.usage[rows].tocoo()
        # The ceiling would hide from the solver that a limit is a whole number.
        room = self.options.most[rows] - self.fixed_load[rows]
        room = np.where((room < 0) & (self.fixed_load[rows] <= self.options.ceiling[rows]), 0, room)
        return rows, self.add_rows(entries.row, entries.col, entries.data, room) + np.arange(len(rows))

    def allow_excess(
        self, rows: IntArray, own_rows: IntArray, price: ArrayLike, most: ArrayLike = np.inf
    ) -> None:
        """Let these limits be broken by up to `most`, at a price for each usual job's worth."""
        unit = self.options.unit[rows]
        over = 0 if self.start_load is None else np.maximum(self.start_load - self.options.most, 0)[rows]
        self.add_entries(
            own_rows, self.add_variables(price, np.divide(most, unit), False, over / unit), -unit
        )

    def add_squares(self) -> bool:
        """The sum of squares, from below by straight lines. Says whether they meet it at every load."""
        options, exact = self.options, True
        for row in np.flatnonzero(options.counted):
            span = slice(self.usage.indptr[row], self.usage.indptr[row + 1])
            columns, unit = self.usage.indices[span], options.unit[row]
            amounts, target = (
                self.usage.data[span] / unit,
                (options.target[row] - self.fixed_load[row]) / unit,
            )
            self.offset += (target * unit) ** 2
            if not len(columns):
                continue
            now = 0.0 if self.start_load is None else (self.start_load[row] - self.fixed_load[row]) / unit
            most = (min(options.ceiling[row], options.greatest_load[row]) - self.fixed_load[row]) / unit
            sums = _sums(amounts, options.job[self.free[columns]], most * (1 + 1e-9))
            exact &= sums is not None
            if sums is None:
                low = high = np.append(np.linspace(0, most, 24), now)
            else:
                low, high = sums[:-1], sums[1:]
            load, square = self.add_variables([-2 * target * unit**2, unit**2], np.inf, False, [now, now**2])
            self.add_rows(0, [*columns, load], [*amounts, -1], 0, equal=True)
            self.add_rows(0, [*columns, square], [*amounts**2, -1], 0)
            first = self.add_rows(np.arange(len(low)), load, low + high, low * high)
            self.add_entries(first + np.arange(len(low)), square, -1)
        return exact

    def add_risk(self) -> None:
        """The exact risk, with a variable for each set of assets that may be out in a period."""
        options, risk = self.options, self.options.problem.risk
        assert risk is not None
        asset = np.array([job.asset for job in options.problem.jobs])[options.job]
        outage = np.array([job.outage for job in options.problem.jobs], dtype=bool)[options.job]
        now = options.assets_out(self.start) if self.start is not None else None
        for period in range(options.problem.periods):
            down = np.flatnonzero((options.start <= period) & (period < options.end) & outage)
            is_free = options.counts[options.job[down]] > 1
            fixed, down = set(asset[down[~is_free]].tolist()), down[is_free]
            assets = sorted(set(asset[down].tolist()) - fixed)
            sets = [{*fixed, *some} for size in range(len(assets) + 1) for some in combinations(assets, size)]
            start = [now is not None and out == set(now[period]) for out in sets]
            shares = self.add_variables([risk.exact(period, out) for out in sets], 1, False, start)
            self.add_rows(0, shares, 1, 1, equal=True)
            for one in assets:
                row = self.add_rows(0, shares[[one in out for out in sets]], 1, 0, equal=True)
                self.add_entries(row, self.column[down[asset[down] == one]], -1)

    def solve(self, clock: Clock, seconds: float, nodes: int | None, stage: str, gap: float = 0.0) -> Answer:
        solution = self._solution(clock, seconds, stage, True, nodes, gap)
        picks = None
        if solution.values is not None:
            picks = self.options.first[:-1].copy()
            chosen = self.free[solution.values[: len(self.free)] > 0.5]
            picks[self.options.job[chosen]] = chosen
        return Answer(solution.status, picks, solution.bound)

    def relaxed(self, clock: Clock, stage: str) -> Relaxed | None:
        """Adds the limits, and solves the linear program. None if that does not end in time."""
        rows, own_rows = self.add_limits()
        solution, prices = self._solution(clock, clock.left(), stage, False), np.zeros(len(self.fixed_load))
        if solution.values is None or solution.duals is None:
            return None
        prices[rows] = np.maximum(-solution.duals[own_rows], 0)
        return Relaxed(solution.bound, self.free[solution.values > 1e-6], prices)

    def _solution(
        self,
        clock: Clock,
        seconds: float,
        stage: str,
        in_whole: bool,
        nodes: int | None = None,
        gap: float = 0.0,
    ) -> Solution:
        cost, upper, whole, start = np.concatenate(self._variables, axis=1)
        row, column, value = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = coo_array((value, (row, column)), shape=(self._height, self._width))
        row_lower, row_upper = np.concatenate(self._bounds, axis=1)
        left = clock.left()
        solution = solve(
            Program(
                cost,
                matrix,
                row_lower,
                row_upper,
                upper=upper,
                integer=whole * in_whole > 0,
                offset=self.offset,
            ),
            gap=gap,
            time_limit=max(min(seconds, left), 0.01),
            start=None if self.start is None else start,
            node_limit=nodes,
            stage=stage,
        )
        if left - clock.left() >= min(seconds, left):  # other threads share the clock, so no |=
            clock.cut_short = True
        if solution.interrupted:
            clock.interrupted = True
        return solution


def risk_subsets(options: Options) -> float:
    """How many variables `add_risk` would take."""
    asset = np.array([job.asset for job in options.problem.jobs])[options.job]
    free = np.flatnonzero(options.counts[options.job] > 1)
    length = (options.end - options.start)[free]
    may_be_out = np.zeros((len(options.problem.capacity), options.problem.periods), dtype=bool)
    may_be_out[np.repeat(asset[free], length), spans(options.start[free], length)] = True
    return float(np.exp2(np.minimum(may_be_out.sum(axis=0), 60.0)).sum())


def _sums(amounts: FloatArray, jobs: IntArray, most: float) -> FloatArray | None:
    """Every load up to `most` that these jobs can put on a row, or None if there are too many."""
    sums = np.zeros(1)
    for job in np.unique(jobs):
        sums = np.sort((sums[:, None] + np.unique([0, *amounts[jobs == job]])).ravel())
        sums = sums[(sums <= most) & (np.diff(sums, prepend=-1) > 1e-9)]
        if len(sums) > _MOST_SUMS:
            return None
    return sums
