"""A line with shared stops as arrays, and the figures of a choice for it.

A *part* is what can be chosen apart on a member: its policy, or the routines that meet on some modes.
Each part takes one of its *candidates*, and a *combination* holds one candidate for each part.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.figures import Figures

# What a candidate adds. The first seven are for a running hour; HIDDEN is minus the logarithm of the share
# without a hidden failure, and OFFLINE the hours of its own jobs.
AMOUNTS = REPAIRING, OFFLINE, HIDDEN, SPEND, PENALTY, LABOUR, FAILING, RESTORATION, CHANGES = range(9)
WORK = HOURS, LABOUR_HOURS, JOBS = range(3)  # what it brings to a stop
_CELLS_AT_ONCE = 2_000_000
_ROUNDING = 1e-11
_INFEASIBLE = 1e100


class Settings(NamedTuple):
    hours_per_year: float
    downtime_cost: float
    stop_duration: float
    stop_cost: float
    stop_crew: float  # infinite for no limit


class Sums(NamedTuple):
    """By combination, for a running hour."""

    amounts: FloatArray  # combinations x AMOUNTS
    stops: FloatArray
    stop_hours: FloatArray

    @property
    def clock(self) -> FloatArray:
        return 1 + self.stop_hours + self.amounts[:, REPAIRING]


@dataclass(frozen=True, eq=False)
class Line:
    settings: Settings
    floors: FloatArray  # by member: its least availability, by its own jobs and repairs
    member: IntArray  # by part, ascending
    part: IntArray  # by candidate, ascending
    amounts: FloatArray  # candidates x AMOUNTS
    jobs: sparse.csr_array  # candidates x (WORK x beats)
    due: FloatArray  # beats x classes of stop
    rate: FloatArray  # by class: how often it comes in a running hour

    @cached_property
    def first(self) -> IntArray:
        """By part, where its candidates begin; and lastly where they all end."""
        return np.searchsorted(self.part, np.arange(len(self.member) + 1))

    @cached_property
    def first_part(self) -> IntArray:
        return np.searchsorted(self.member, np.arange(len(self.floors)))

    @property
    def size(self) -> int:
        """The number of combinations."""
        return math.prod(np.diff(self.first).tolist())

    def _work_of(self, jobs: sparse.csr_array) -> FloatArray:
        by_beat = jobs.toarray().reshape(jobs.shape[0], len(WORK), len(self.due))
        return by_beat.transpose(1, 0, 2) @ self.due

    @cached_property
    def work(self) -> FloatArray:
        """WORK x candidates x classes."""
        return self._work_of(self.jobs)

    @cached_property
    def busy(self) -> BoolArray:
        """Candidates x classes."""
        return self.work[JOBS] > 0.5

    @cached_property
    def mean_work(self) -> FloatArray:
        """WORK x candidates, for a running hour."""
        return np.asarray(self.jobs @ np.kron(np.eye(len(WORK)), (self.due @ self.rate)[:, None])).T

    @cached_property
    def most_hidden(self) -> float:
        return float(self.span(self.amounts[:, HIDDEN])[1].sum())

    @cached_property
    def _parts_of(self) -> FloatArray:
        """Members x parts."""
        return 1.0 * (self.member == np.arange(len(self.floors))[:, None])

    def only(self, kept: IntArray) -> Line:
        return replace(self, part=self.part[kept], amounts=self.amounts[kept], jobs=self.jobs[kept])

    def with_fewest_classes(self) -> Line:
        """Classes that no candidate tells apart become one."""
        having = np.bincount(self.jobs.indices, minlength=self.jobs.shape[1])
        used = self.due * (having.reshape(len(WORK), len(self.due)).sum(axis=0) > 0)[:, None]
        if not (stops := used.any(axis=0)).any():
            return replace(self, due=used[:, :0], rate=self.rate[:0])
        marks = np.ascontiguousarray(np.packbits(used[:, stops] > 0, axis=0).T)
        _, first, index = np.unique(marks.view(f"V{marks.shape[1]}").ravel(), True, True)
        if len(first) == len(self.rate):
            return self  # with what it has worked out
        rate = np.bincount(index, self.rate[stops]).astype(float)
        return replace(self, due=used[:, stops][:, first], rate=rate)

    def span(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """By part, the least and the greatest of a value by candidate."""
        return np.minimum.reduceat(values, self.first[:-1]), np.maximum.reduceat(values, self.first[:-1])

    def lengths(self, longest: FloatArray, labour: FloatArray, jobs: FloatArray) -> FloatArray:
        """As `stop_length`, from the most hours on one member."""
        own = self.settings
        return (jobs > 0.5) * own.stop_duration + np.maximum(longest, labour / own.stop_crew)

    def by_member(self, combinations: IntArray) -> FloatArray:
        """WORK x combinations x members x classes."""
        if "work" in vars(self):
            work = self.work.take(combinations, axis=1)
        else:
            used, index = np.unique(combinations, return_inverse=True)
            work = self._work_of(self.jobs[used]).take(index.reshape(combinations.shape), axis=1)
        return work if len(self.member) == len(self.floors) else self._parts_of @ work

    def sums(self, combinations: IntArray) -> Sums:
        lots = math.ceil(combinations.size * (len(self.rate) + 3) * len(WORK) / _CELLS_AT_ONCE)
        found = []
        for lot in np.array_split(combinations, max(min(lots, len(combinations)), 1)):
            hours, labour, jobs = self.by_member(lot)
            count = jobs.sum(axis=1)
            lengths = self.lengths(hours.max(axis=1), labour.sum(axis=1), count)
            found.append((self.amounts[lot].sum(axis=1), (count > 0.5) @ self.rate, lengths @ self.rate))
        return Sums(*map(np.concatenate, zip(*found, strict=True)))

    def figures(self, sums: Sums) -> Figures:
        own, amounts, clock = self.settings, sums.amounts.T, sums.clock
        hidden = np.maximum(amounts[HIDDEN], 0)
        down = (sums.stop_hours + amounts[REPAIRING] - np.expm1(-hidden)) / clock
        running = own.hours_per_year / clock
        return Figures(
            working=np.exp(-hidden) / clock,
            down=down,
            spend=running * (amounts[SPEND] + own.stop_cost * sums.stops),
            loss=own.hours_per_year * own.downtime_cost * down + running * amounts[PENALTY],
            restoration_time=amounts[RESTORATION],
            crew_hours=running * amounts[LABOUR],
        )

    def member_amounts(self, combinations: IntArray) -> FloatArray:
        """Combinations x members x AMOUNTS."""
        return np.add.reduceat(self.amounts[combinations], self.first_part, axis=1)

    def shortfalls(self, combinations: IntArray) -> FloatArray:
        """Combinations x members: by how much each misses its floor."""
        if not self.floors.any():
            return np.zeros((len(combinations), len(self.floors)))
        return shortfall(self.member_amounts(combinations), self.floors)


def own_availability(amounts: FloatArray) -> FloatArray:
    """A member's, if the line stopped for nothing but its jobs and repairs."""
    return np.exp(-amounts[..., HIDDEN]) / (1 + amounts[..., REPAIRING] + amounts[..., OFFLINE])


def shortfall(amounts: FloatArray, floors: FloatArray) -> FloatArray:
    return np.maximum(floors - own_availability(amounts) - 1e-14, 0)


class Linear(NamedTuple):
    """A function of a combination's sums. It is linear in all but HIDDEN, of which it takes 1 - exp(-x)."""

    on_amounts: FloatArray
    on_stop_hours: float
    on_stops: float
    on_hidden: float
    constant: float

    @classmethod
    def of(cls, own: Settings, weights: Mapping[str, float], level: float) -> Linear:
        """(The weighted figures - level) x the clock, but for restoration times (Dinkelbach, 1967)."""
        spend, loss, crew = (
            own.hours_per_year * weights.get(key, 0) for key in ("spend", "loss", "crew_hours")
        )
        on_down = weights.get("down", 0) + loss * own.downtime_cost
        on_amounts = np.zeros(len(AMOUNTS))
        on_amounts[[REPAIRING, SPEND, PENALTY, LABOUR]] = on_down - level, spend, loss, crew
        return cls(on_amounts, on_down - level, spend * own.stop_cost, on_down, -level)

    def with_restoration(self, weight: float, constant: float) -> Linear:
        more = weight * (np.arange(len(AMOUNTS)) == RESTORATION)
        return self._replace(on_amounts=self.on_amounts + more, constant=self.constant + constant)


class Level(NamedTuple):
    """The condition that weighted figures come to no more than a level."""

    weights: Mapping[str, float]  # by the name of a figure
    level: float

    def excess(self, figures: Figures) -> FloatArray:
        weighted = (weight * vars(figures)[name] for name, weight in self.weights.items())
        return sum(weighted, 0 * figures.down - self.level)

    @property
    def _only_restoration(self) -> bool:
        return not any(weight for name, weight in self.weights.items() if name != "restoration_time")

    def minorant(self, line: Line) -> Linear:
        """Never above (the weighted figures - level) x a factor between 1 and the clock."""
        weight = self.weights.get("restoration_time", 0.0)
        if self._only_restoration:
            return Linear.of(line.settings, {}, 0).with_restoration(weight, -self.level)
        least = weight * float(line.span(line.amounts[:, RESTORATION])[0].sum())
        return Linear.of(line.settings, self.weights, self.level - least).with_restoration(weight, -least)

    def criteria(self, line: Line) -> list[Linear]:
        """A change that raises none of these keeps the condition."""
        if self._only_restoration or not self.weights.get("restoration_time"):
            return [self.minorant(line)]
        ends = [Linear.of(line.settings, self.weights, level) for level in (self.level, 0.0)]
        return [*ends, Level({"restoration_time": 1.0}, 0.0).minorant(line)]


@dataclass(frozen=True)
class Goal:
    """The least weighted sum of figures, with some of them capped. A cut's excess counts if it is greater."""

    weights: Mapping[str, float]
    caps: Mapping[str, float] = field(default_factory=dict)
    prices: Mapping[str, float] = field(default_factory=dict)  # a guess at the caps' Lagrange multipliers
    cuts: Sequence[Level] = ()

    def score(self, figures: Figures) -> FloatArray:
        score = Level(self.weights, 0.0).excess(figures)
        for cut in self.cuts:
            score = np.maximum(score, cut.excess(figures))
        return score

    def cuts_at(self, score: float) -> list[Level]:
        """What they ask of a combination that scores no more."""
        return [Level(cut.weights, cut.level + score) for cut in self.cuts]

    def excesses(self, figures: Figures) -> dict[str, FloatArray]:
        return {
            name: np.maximum(vars(figures)[name] - most * (1 + _ROUNDING), 0) / (most or 1)
            for name, most in self.caps.items()
        }

    def rank(self, line: Line, sums: Sums, short: FloatArray) -> FloatArray:
        """Whatever is feasible comes first. Of equal scores, the nearest to today's, then the cheapest."""
        figures = line.figures(sums)
        excess = sum(self.excesses(figures).values(), 100 * short)
        tie = 1e-10 * sums.amounts[:, CHANGES] + 1e-11 * np.log1p(np.maximum(figures.spend, 0))
        return np.where(excess > 0, _INFEASIBLE * (1e-6 + excess), (self.score(figures) + 1e-200) * (1 + tie))

    def ranks(self, line: Line, combinations: IntArray) -> FloatArray:
        return self.rank(line, line.sums(combinations), line.shortfalls(combinations).sum(axis=1))


def is_feasible(rank: FloatArray | float) -> BoolArray:
    return np.asarray(rank < 1e-7 * _INFEASIBLE)
