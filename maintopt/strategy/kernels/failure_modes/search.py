"""The combinations of intervals whose priced score is least, or nearly so, without listing the others.

A score is a ratio, with 1 + stopped hours below the line. So "score <= z" is the same as one sum over
modes and routines being at most zero (Dinkelbach, Management Science 13, 1967). Whatever else is not
linear is replaced by a line that lies under it. Elimination then lists every combination that can score
z or less, and each of those is judged by its true figures.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray, spans
from maintopt.numerics.search import least_by_row
from maintopt.strategy.figures import Columns, Figures
from maintopt.strategy.kernels.failure_modes import elimination
from maintopt.strategy.kernels.failure_modes.assets import (
    FAILING,
    HIDDEN,
    LABOUR,
    PENALTY,
    RESTORING,
    SPEND,
    STOPPED,
    TIMING,
    TOTALS,
    hidden_term,
)
from maintopt.strategy.kernels.failure_modes.elimination import Factor
from maintopt.strategy.kernels.failure_modes.tables import Tables

TIE = 1e-11  # scores so close are equal
_ROUNDS = 20
_PIECES = 16
_WITHOUT_TABLE = 24  # combinations a row, where each must be worked out apart

Charge = Callable[[IntArray, FloatArray], FloatArray]  # rows and their unavailability; rises with it


@dataclass(frozen=True)
class Weights(Columns):
    """By row, what one of each figure adds to the score. None is negative."""

    down: FloatArray
    spend: FloatArray
    loss: FloatArray
    restoration_time: FloatArray
    crew_hours: FloatArray
    series: FloatArray  # minus the logarithm of availability

    @classmethod
    def of(cls, rows: int, **weights: FloatArray | float) -> Weights:
        return cls(**{name: np.zeros(rows) + weights.get(name, 0.0) for name in cls.__dataclass_fields__})


class Listed(NamedTuple):
    row: IntArray
    combination: IntArray
    least_left: FloatArray  # by row, or by tie: no allowed combination that is not listed scores less


@dataclass(frozen=True)
class Search:
    tables: Tables
    weights: Weights
    most_down: FloatArray  # by row
    today: IntArray  # by row, the combination that wins a tie
    charge: Charge | None = None
    # By rows and combinations: the unavailability that is charged, where that is more than the mean.
    counted: Callable[[IntArray, IntArray], FloatArray] | None = None

    @property
    def rows(self) -> IntArray:
        return np.arange(len(self.most_down))

    def judged(self, rows: IntArray, combinations: IntArray) -> tuple[FloatArray, Figures, FloatArray]:
        """The score whatever the floor, which is infinite where not allowed; the figures; and the totals."""
        totals, weights = self.tables.totals(rows, combinations), self.weights[rows]
        figures = self.tables.assets.figures(rows, totals)
        score = weights.series * (totals[HIDDEN] + np.log1p(totals[STOPPED]))
        score += sum(
            weight * vars(figures)[name] for name, weight in vars(weights).items() if name != "series"
        )
        if self.charge:
            score += self.charge(rows, self.counted(rows, combinations) if self.counted else figures.down)
        return np.where(np.isnan(figures.down), np.inf, score), figures, totals

    def score(self, rows: IntArray, combinations: IntArray) -> FloatArray:
        score, figures, _ = self.judged(rows, combinations)
        return np.where(figures.down <= self.most_down[rows], score, np.inf)

    def descend(self, rows: IntArray, start: IntArray) -> IntArray:
        """Dinkelbach's iteration from each start, whatever the floor."""
        best, going = start.copy(), np.arange(len(rows))
        score, figures, totals = self.judged(rows, best)
        down = figures.down
        for _ in range(_ROUNDS):
            own, level = rows[going], np.nan_to_num(score[going], posinf=0)
            factors = self.tangent(
                own, level, np.nan_to_num(down[going], nan=0.01), np.nan_to_num(totals[:, going])
            )
            found = self.least(factors, np.full(len(own), np.inf), 1)
            going = going[found.row]
            new, figures, new_totals = self.judged(rows[going], found.assignment)
            kept = (new <= score[going] + TIE * np.abs(level[found.row])) & (new < np.inf)
            lower = new < score[going] - TIE * np.abs(level[found.row])
            at = going[kept]
            best[at], score[at], down[at] = found.assignment[kept], new[kept], figures.down[kept]
            totals[:, at] = new_totals[:, kept]
            if not len(going := going[lower]):
                break
        return best if self.tables.whole else self._one_at_a_time(rows, best)

    def _one_at_a_time(self, rows: IntArray, best: IntArray) -> IntArray:
        """Coordinate descent, for a mode that has no table. A routine may also take another's place."""
        sizes = [len(own) for own in self.tables.choices]
        for _ in range(_ROUNDS):
            before = best.copy()
            for routine, size in enumerate(sizes):
                tried = np.repeat(best[:, None], 1 + size + 2 * len(sizes), axis=1)
                tried[:, 1 : 1 + size, routine] = np.arange(size)
                for other in set(range(len(sizes))) - {routine}:
                    pair = tried[:, 1 + size + 2 * other : 3 + size + 2 * other]
                    pair[:, :, routine] = sizes[routine] - 1
                    pair[:, :, other] = np.c_[
                        np.maximum(best[:, other] - 1, 0), np.minimum(best[:, routine], sizes[other] - 1)
                    ]
                score = self.judged(np.repeat(rows, tried.shape[1]), tried.reshape(-1, len(sizes)))[0]
                best = tried[np.arange(len(rows)), score.reshape(len(rows), -1).argmin(axis=1)]
            if (best == before).all():
                break
        return best

    def within_floor(self, start: IntArray) -> tuple[IntArray, FloatArray]:
        """A good combination for each row, and the Lagrange multiplier of its floor.

        A start that misses its floor comes back as it is, unless the best of all meets it.
        """
        best, multiplier = self.descend(self.rows, start), np.zeros(len(start))
        score, figures, _ = self.judged(self.rows, best)
        rows = np.flatnonzero(~(figures.down <= self.most_down))
        over = np.array([score[rows], figures.down[rows]])
        best[rows] = start[rows]
        score, figures, _ = self.judged(rows, best[rows])
        under, going = np.array([score, figures.down]), figures.down <= self.most_down[rows]
        for _ in range(_ROUNDS):
            rows, over, under = rows[going], over[:, going], under[:, going]
            if not len(rows):
                break
            price = multiplier[rows] = np.maximum((under[0] - over[0]) / (over[1] - under[1]), 0)
            priced = replace(self, weights=replace(self.weights, down=self.weights.down + multiplier))
            found = priced.descend(rows, best[rows])
            score, figures, _ = self.judged(rows, found)
            line, meets = under[0] + price * under[1], figures.down <= self.most_down[rows]
            going = score + price * figures.down < line - TIE * np.abs(line)
            better = meets & (score < self.score(rows, best[rows]))
            best[rows[better]] = found[better]
            new = np.array([score, figures.down])
            under, over = np.where(meets, new, under), np.where(meets, over, new)
        return best, multiplier

    def best(self, start: IntArray, most: int) -> tuple[IntArray, FloatArray, FloatArray]:
        """By row: the best combination found, a lower bound on its score, and its floor's multiplier."""
        best, multiplier = self.within_floor(start)
        score = self.score(self.rows, best)
        level = np.nan_to_num(score, posinf=0)
        listed = self.under(level - TIE * np.abs(level), multiplier, most)
        at, least = least_by_row(listed.row, self.score(listed.row, listed.combination), len(best))
        better = least < score
        best[better] = listed.combination[at[better]]
        return best, np.minimum(listed.least_left, least), multiplier

    def under(self, level: FloatArray, multiplier: FloatArray, most: int, *, endless: bool = False) -> Listed:
        """Every combination that meets its floor and scores under `level`, or anything if `endless`."""
        rows, most_down, slope, offset = self._pieces(np.inf + level if endless else level)
        factors, valid = self._minorant(rows, level[rows] - offset, most_down, slope, multiplier[rows])
        found = self.least(factors, np.full(len(rows), np.inf if endless else 0.0), most)
        left = found.least_left if endless else np.minimum(found.least_left, 0)
        least_left = np.full(len(level), np.inf)
        np.minimum.at(
            least_left,
            rows,
            np.where(valid, level[rows] + np.where(left < np.inf, np.minimum(left, 0), left), -np.inf),
        )
        return Listed(
            rows[found.row], found.assignment, least_left if self.charge else np.maximum(least_left, 0)
        )

    def under_together(
        self,
        tie: IntArray,
        copies: FloatArray,
        own_least: FloatArray,
        room: FloatArray,
        multiplier: FloatArray,
        most: int,
    ) -> Listed:
        """As `under`, for rows that take one combination: those that add under `room` to their own least.

        Ties are numbered from 0, and their rows stand together. The lower bound is on what is added.
        """
        first = np.searchsorted(tie, np.arange(len(room)))
        most_down = self._most_down(own_least + room[tie] / copies)
        offset = self.charge(self.rows, np.zeros(len(tie))) if self.charge else 0.0
        factors, valid = self._minorant(self.rows, own_least - offset, most_down, 0 * copies, multiplier)
        with np.errstate(divide="ignore"):
            share = copies / np.minimum(
                1 + self.tables.ceilings[STOPPED], np.minimum(1 / (1 - most_down), 1e6)
            )
        summed = [Factor(scope, np.add.reduceat(values * share, first, axis=-1)) for scope, values in factors]
        found = self.least(summed, room, most)
        left = np.maximum(np.minimum(found.least_left, room), 0) * np.logical_and.reduceat(valid, first)
        count = np.bincount(tie)[found.row]
        return Listed(spans(first[found.row], count), np.repeat(found.assignment, count, axis=0), left)

    def least(self, factors: list[Factor], limit: FloatArray, most: int) -> elimination.Found:
        most = most if self.tables.whole else min(most, _WITHOUT_TABLE)
        return elimination.least(factors, [len(own) for own in self.tables.choices], limit, most)

    def tangent(
        self, rows: IntArray, score: FloatArray, down: FloatArray, totals: FloatArray
    ) -> list[Factor]:
        """Factors whose sum falls as the score does, near combinations that have these figures."""
        slope, offset = np.zeros((2, len(rows)))
        if self.charge:
            here, step = self.charge(rows, down), 1e-6 * down + 1e-300
            slope = (self.charge(rows, down + step) - here) / step
            offset = here - slope * down
        failing = np.where(totals[FAILING] > 0, totals[FAILING], 1e-4)
        factors, _ = self._linear(
            rows, score - offset, slope, np.exp(-totals[HIDDEN]), totals[RESTORING] / failing, failing
        )
        for routine, own in enumerate(self.tables.choices):
            changed = np.arange(len(own))[:, None] != self.today[rows, routine]
            factors[routine].values[...] += changed * (TIE / 50 * np.abs(score) + 1e-300)
        return factors

    def _minorant(
        self,
        rows: IntArray,
        level: FloatArray,
        most_down: FloatArray,
        slope: FloatArray,
        multiplier: FloatArray,
    ) -> tuple[list[Factor], np.ndarray]:
        """Factors whose sum is at most (score - level) x (1 + stopped), up to this unavailability."""
        ceilings = self.tables.ceilings[:, rows]
        hidden = np.maximum(np.minimum(hidden_term(most_down), ceilings[HIDDEN]), 1e-300)
        quickest = (
            self._least_restoration(rows) if self.weights.restoration_time.any() else np.zeros(len(rows))
        )
        level = level + multiplier * self.most_down[rows]
        secant = -np.expm1(-hidden) / hidden
        return self._linear(
            rows, level, slope + multiplier, secant, quickest, np.maximum(ceilings[FAILING], 1e-300)
        )

    def _linear(
        self,
        rows: IntArray,
        level: FloatArray,
        more_on_down: FloatArray,
        hidden_slope: FloatArray,
        restoration: FloatArray,
        failing: FloatArray,
    ) -> tuple[list[Factor], np.ndarray]:
        own, hours = self.weights[rows], self.tables.assets.hours_per_year[rows]
        on_down = self._on_down(rows) + more_on_down
        constant = own.restoration_time * restoration - level
        weights = np.zeros((len(TOTALS), len(rows)))
        weights[STOPPED], weights[HIDDEN] = (
            on_down + own.series + constant,
            on_down * hidden_slope + own.series,
        )
        weights[[SPEND, PENALTY, LABOUR]] = hours * np.array([own.spend, own.loss, own.crew_hours])
        weights[TIMING] = weights[PENALTY]
        weights[RESTORING] = own.restoration_time / failing
        weights[FAILING] = -weights[RESTORING] * restoration
        factors, valid = self.tables.factors(rows, weights)
        return [*factors, Factor((), constant)], valid

    def _on_down(self, rows: IntArray) -> FloatArray:
        assets = self.tables.assets
        return (
            self.weights.down[rows] + (self.weights.loss * assets.hours_per_year * assets.downtime_cost)[rows]
        )

    def _least_restoration(self, rows: IntArray) -> FloatArray:
        """A restoration time that no combination beats."""
        alone = replace(self, weights=Weights.of(len(self.rows), restoration_time=1.0), charge=None)
        if not self.tables.whole:
            return np.zeros(len(rows))
        time = np.nan_to_num(alone.judged(rows, alone.descend(rows, self.today[rows]))[0], posinf=0) * (
            1 - TIE / 10
        )
        zero, one = np.zeros(len(rows)), np.ones(len(rows))
        found = self.least(alone._linear(rows, time, zero, one, time, one)[0], zero, 2)
        time[found.row] = time[found.least_left < 0] = 0.0
        return time

    def _most_down(self, level: FloatArray) -> FloatArray:
        """The greatest unavailability of a combination that scores no more than this."""
        ceilings = self.tables.ceilings
        most = np.minimum(self.most_down, 1 - np.exp(-ceilings[HIDDEN]) / (1 + ceilings[STOPPED]))
        with np.errstate(divide="ignore", invalid="ignore"):
            # The discounted loss may be far below that of the long run.
            on_down = self.weights.down if self.tables.discounted else self._on_down(self.rows)
            by_score = level / (on_down + self.weights.series)
        return most if self.charge else np.fmin(most, np.maximum(by_score, 0))

    def _pieces(self, level: FloatArray) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
        """Ranges of unavailability: their rows, their upper ends, and a line under the charge in each."""
        most, zero = self._most_down(level), np.zeros(len(level))
        if not self.charge:
            return self.rows, most, zero, zero
        alone = replace(self, weights=Weights.of(len(most), down=1.0), charge=None, most_down=zero + 1)
        least = np.clip(alone.best(self.today, 64)[1], 1e-30, 1)
        charged = self.charge(self.rows, np.maximum(most, 2 * least)) != self.charge(self.rows, least)
        count = np.where(charged, _PIECES, 1)
        rows = np.repeat(self.rows, count)
        piece = spans(np.zeros_like(count), count)[:, None] + np.array([0, 1e-4, 0.25, 0.5, 0.75, 1])
        ratio = np.maximum(most / least, 1 + 1e-3)
        down = np.minimum(least[rows, None] * ratio[rows, None] ** (piece / count[rows, None]), 1.0)
        charge = self.charge(np.repeat(rows, down.shape[1]), down.ravel()).reshape(down.shape)
        slope = ((charge[:, 1:] - charge[:, :1]) / np.maximum(down[:, 1:] - down[:, :1], 1e-300)).min(axis=1)
        return rows, down[:, -1], slope, charge[:, 0] - slope * down[:, 0]
