"""One step of Dinkelbach's iteration for a line, as an integer program.

A class of stop has a variable for each length that a member can ask of it, as in the radius formulation of
the p-centre problem (Elloumi, Labbé and Pochet, INFORMS Journal on Computing 16, 2004).
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.line.listing import secant
from maintopt.fleet.line.problem import HIDDEN, OFFLINE, REPAIRING, Line, Linear
from maintopt.solver import Program

_MOST_CLASSES = 80  # the rarest of more are given only their least and greatest length
_MOST_WITH_LEVELS = 12
_PER = 8760.0  # sums are for so many running hours, which keeps them near 1

Terms = tuple[ArrayLike, ArrayLike]  # variables and their coefficients


class LineProgram:
    """Its first variables are the candidates. With `tight`, no stop can be longer than its jobs make it."""

    def __init__(self, line: Line, breakpoints: Collection[float], *, tight: bool) -> None:
        self.line, self.each = line, np.arange(len(line.part))
        self._upper, self._integer = [1.0] * len(self.each), [True] * len(self.each)
        self._rows: list[tuple[IntArray, FloatArray, float, float]] = []
        for begin, end in pairwise(line.first.tolist()):
            self.row([(self.each[begin:end], 1)], 1, 1)
        self.stops, self.stop_hours, self.hidden = self.variables(3, np.inf).tolist()
        hours, labour, jobs = line.work
        asked = np.maximum(hours, labour / line.settings.stop_crew)
        order = np.argsort(
            -line.rate * (asked.max(axis=0) + line.settings.stop_duration + 1e-9), kind="stable"
        )
        kept, rare = order[:_MOST_CLASSES], order[_MOST_CLASSES:]
        found = [
            self._stop(hours[:, at], labour[:, at], jobs[:, at] > 0.5, place < _MOST_WITH_LEVELS, tight)
            for place, at in enumerate(kept.tolist())
        ]
        opened, length = np.array(found, dtype=np.int64).reshape(-1, 2).T
        rate, duration, others = _PER * line.rate[kept], line.settings.stop_duration, _PER * line.rate[rare]
        self.row([(self.stops, 1), (opened, -rate)], 0, 0)
        most = (line.span(asked[:, rare])[1].sum(axis=0) + duration) @ others
        self.row([(self.stop_hours, 1), (opened, -duration * rate), (length, -rate)], 0, most)
        self._hidden(breakpoints)

    def variables(self, count: int, upper: float = 1.0, *, integer: bool = False) -> IntArray:
        self._upper += [upper] * count
        self._integer += [integer] * count
        return np.arange(len(self._upper) - count, len(self._upper))

    def row(self, terms: Sequence[Terms], lower: float = -np.inf, upper: float = 0.0) -> None:
        columns = [np.atleast_1d(np.asarray(each, dtype=np.int64)) for each, _ in terms]
        values = [
            np.zeros(len(own)) + np.asarray(each) for own, (_, each) in zip(columns, terms, strict=True)
        ]
        self._rows.append((np.concatenate(columns), np.concatenate(values), lower, upper))

    def _stop(
        self, hours: FloatArray, labour: FloatArray, busy: np.ndarray, levelled: bool, tight: bool
    ) -> tuple[int, int]:
        """The variables that say whether a class of stop takes place, and how long its work takes."""
        line, each = self.line, self.each
        shared = labour / line.settings.stop_crew
        asked, member = np.maximum(hours, shared), line.member[line.part]
        least = max(np.add.reduceat(line.span(hours)[0], line.first_part).max(), line.span(shared)[0].sum())
        (opened,), (length,) = self.variables(1, integer=True), self.variables(1, np.inf)
        if (sure := line.span(busy)[0]).any():
            self.row([(opened, 1)], 1, 1)
        for part in () if sure.any() else np.unique(line.part[busy]).tolist():
            self.row([(each[busy & (line.part == part)], 1), (opened, -1)])
        levels = np.unique(asked[asked > least]) if levelled else np.zeros(0)
        reached = self.variables(len(levels), integer=True)
        self.row([(reached, np.diff(levels, prepend=least)), (length, -1)], upper=-least)
        for lower, higher in pairwise([opened, *reached.tolist()]):
            self.row([([higher, lower], [1, -1])])
        for part in np.unique(line.part[asked > least]).tolist() if levelled else ():
            own = each[line.first[part] : line.first[part + 1]]
            for level in np.unique(asked[own][asked[own] > least]).tolist():
                self.row([(own[asked[own] >= level], 1), (reached[np.searchsorted(levels, level)], -1)])
        most = np.add.reduceat(line.span(hours)[1], line.first_part)
        several = np.bincount(line.member) > 1
        sums = [
            (own := each[(member == at) & (hours > 0)], hours[own]) for at in np.flatnonzero(most > least)
        ]
        sums += [(each[shared > 0], shared[shared > 0])] * bool(shared.any())
        for own, values in sums:
            if not levelled or several[member[own[0]]] or values is sums[-1][1]:
                self.row([(own, values), (length, -1)])
        if tight:
            self.row([(opened, 1), (each[busy], -1)])
            self.row([(length, 1), (each[busy], -asked[busy])])
            sets = self.variables(len(sums) + 1, integer=True)  # what sets the length; the last is `least`
            self.row([(sets, 1)], 1, 1)
            room = max(most.max(), line.span(shared)[1].sum())
            self.row([(length, 1), (sets[-1], room - least)], upper=room)
            for chosen, (own, values) in zip(sets, sums, strict=False):
                self.row([(length, 1), (own, -values), (chosen, room)], upper=room)
        else:
            self._upper[length] = max(most.max(), line.span(shared)[1].sum())
        return int(opened), int(length)

    def _hidden(self, breakpoints: Collection[float]) -> None:
        """The share of time failed unseen is concave in the sum, so it is taken chord by chord."""
        values = self.line.amounts[:, HIDDEN]
        low, high = (float(each.sum()) for each in self.line.span(values))
        ends = [low, *sorted(each for each in breakpoints if low * 1.000001 < each < high * 0.999999), high]
        slopes, intercepts = np.array([secant(*pair) for pair in pairwise(ends)]).T
        if len(slopes) == 1:
            constant = _PER * intercepts[0]
            self.row([(self.hidden, 1), (self.each, -_PER * slopes[0] * values)], constant - 1e-9, np.inf)
            return
        within, part = self.variables(len(slopes), integer=True), self.variables(len(slopes), np.inf)
        self.row([(within, 1)], 1, 1)
        self.row([(part, 1), (self.each, -_PER * values)], -1e-9, 1e-9)
        for chosen, own, (begin, end) in zip(within, part, pairwise(ends), strict=True):
            self.row([(own, 1), (chosen, -_PER * end)])
            self.row([(own, -1), (chosen, _PER * begin)])
        self.row([(self.hidden, -1), (part, slopes), (within, _PER * intercepts)])

    def _terms(self, linear: Linear) -> tuple[list[Terms], float]:
        """Each part's least is taken into the constant, which keeps the coefficients small."""
        values = self.line.amounts @ linear.on_amounts
        least = self.line.span(values)[0]
        sums = np.array([linear.on_stops, linear.on_stop_hours, linear.on_hidden]) / _PER
        terms: list[Terms] = [
            (self.each, values - least[self.line.part]),
            ([self.stops, self.stop_hours, self.hidden], sums),
        ]
        return terms, linear.constant + float(least.sum())

    def require(self, linear: Linear) -> None:
        terms, constant = self._terms(linear)
        self.row(terms, upper=1e-10 * abs(linear.constant) - constant)

    def require_floor(self, member: int) -> None:
        line, floor = self.line, float(self.line.floors[member])
        own = self.each[line.member[line.part] == member]
        amounts, slope = line.amounts[own].T, secant(0.0, -np.log(floor))[0]
        values = slope * amounts[HIDDEN] + floor * (amounts[REPAIRING] + amounts[OFFLINE])
        self.row([(own, _PER * values)], upper=_PER * (1 - floor) + 1e-9)

    def exclude(self, combination: IntArray) -> None:
        self.row([(combination, 1)], upper=len(combination) - 1)

    def program(self, linears: Sequence[Linear], offset: float) -> Program:
        """To minimise the greatest of these."""
        terms, constant = self._terms(linears[0])
        if len(linears) > 1:
            greatest = self.variables(1, np.inf)
            for own, more in map(self._terms, linears):
                self.row([*own, (greatest, -1)], upper=constant - more)
            terms = [(greatest, 1)]
        objective = np.zeros(len(self._upper))
        for columns, values in terms:
            objective[np.asarray(columns)] = values
        indices, data, lower, upper = zip(*self._rows, strict=True)
        starts = np.cumsum([0, *map(len, indices)])
        matrix = sparse.csr_array(
            (np.concatenate(data), np.concatenate(indices), starts), shape=(len(lower), len(objective))
        )
        matrix.eliminate_zeros()
        return Program(
            objective,
            matrix,
            np.array(lower, dtype=float),
            np.array(upper, dtype=float),
            upper=np.array(self._upper),
            integer=np.array(self._integer),
            offset=constant + offset,
        )
