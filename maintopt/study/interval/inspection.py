"""The best interval of an inspection for a failure that gives warning: one mode, and one routine."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.register.file import Case
from maintopt.strategy.optimise import Optimise
from maintopt.study.evaluate.result import score
from maintopt.study.interval_curves import Curve
from maintopt.study.routines.choices import Wanted
from maintopt.study.routines.rows import rows_at
from maintopt.study.rows import StrategyRow
from maintopt.tabular.schema.frequencies import RunningHours

_MOST_LOOKS = 32  # in one P-F interval
_BEYOND = 8  # P-F intervals; further on, an inspection only loses or gains in proportion
_NEAR = 1.01
_ROUNDS = 3


@dataclass
class Inspections:
    """The figures have a kink wherever a whole number of looks fits the P-F interval, so the search tries
    each of those, and then narrows in between the best one's neighbours."""

    case: Case
    goal: Optimise
    step: float = 0.0  # intervals are multiples of it
    tried: dict[float, StrategyRow] = field(default_factory=dict)

    def at(self, intervals: Iterable[float]) -> list[StrategyRow]:
        intervals, (asset,) = list(intervals), self.case.file.assets
        new = [each for each in dict.fromkeys(intervals) if each not in self.tried]
        wanted = [Wanted(asset, held=(RunningHours(each) if each < math.inf else None,)) for each in new]
        for each, row in zip(new, rows_at(self.case, wanted), strict=True):
            self.tried[each] = replace(
                row, policy="inspection", interval=each if each < math.inf else None, routines=()
            )
        return [self.tried[each] for each in intervals]

    def running(self, name: str) -> float | None:
        """One of the routine's intervals, in running hours."""
        own = vars(self.case.file.routines[0])[name]
        return own and own.running_hours(self.case.file.assets[0].hours_per_year)

    @property
    def window(self) -> float:
        return float(self.case.file.modes[0].pf_interval or 0.0)

    def _allowed(self, intervals: FloatArray) -> list[float]:
        low, high = self.running("min_interval") or 0.0, self.running("max_interval") or math.inf
        if self.step:
            first, last = max(math.ceil(low / self.step - 1e-9), 1), np.floor(high / self.step + 1e-9)
            counts = np.concatenate([np.floor(intervals / self.step), np.ceil(intervals / self.step)])
            return np.unique(counts.clip(first, last) * self.step).tolist() if first <= last else []
        return np.unique(intervals.clip(low, high)).tolist()

    def _score(self, interval: float) -> float:
        return score(self.tried[interval], self.goal)

    def best(self) -> StrategyRow:
        looks = np.array([*range(1, 9), 10, 12, 16, 24, _MOST_LOOKS])
        start = [*self.window / looks, *self.window * np.array([0.7, 1.5, 2, 4, _BEYOND])]
        bounds = [each for name in ("min_interval", "max_interval") if (each := self.running(name))]
        if not (open_ := self._allowed(np.array([*start, *bounds]))):
            return self._refused("no multiple of interval_step lies between min_interval and max_interval")
        for _ in range(_ROUNDS):
            self.at(open_)
            at = min(range(len(open_)), key=lambda each: (self._score(open_[each]), -each))
            near = open_[max(at - 1, 0)], open_[at], open_[min(at + 1, len(open_) - 1)]
            between = np.concatenate([np.geomspace(*near[:2], 5)[1:-1], np.geomspace(*near[1:], 5)[1:-1]])
            rounded = np.array([float(f"{each:.3g}") for each in between])
            open_ = sorted({*open_, *(each for each in self._allowed(rounded) if near[0] < each < near[2])})
        self.at([*open_, math.inf])
        least = min(map(self._score, open_))
        # Perfect inspections within the P-F interval may all do alike, and then the longest is best.
        best = max(each for each in open_ if self._score(each) <= least * (1 + 1e-7))
        if not self.running("max_interval") and self._score(math.inf) <= least:
            return replace(self.tried[math.inf], note="never: no interval beats doing no PM")
        if best == open_[0] and not (self.step or self.running("min_interval")):
            return self._refused(
                f"shorter is better even at {_MOST_LOOKS} inspections in a P-F interval. Set min_interval"
            )
        held = [name for name in ("min_interval", "max_interval") if self.running(name) == best]
        note = "".join(f"held by {name}" for name in held[:1])
        return replace(self.tried[best], near_best=self._near(open_, best), note=note)

    def _refused(self, why: str) -> StrategyRow:
        (asset,) = self.case.file.assets
        return StrategyRow(asset=asset, policy="inspection", viable=False, note=f"no best interval: {why}")

    def _near(self, allowed: list[float], best: float) -> tuple[float, float]:
        """The run of intervals round the best that are within 1% of it."""
        most = self._score(best) * _NEAR

        def end(outwards: list[float]) -> float:
            inside = best
            for outside in outwards:
                if self._score(outside) > most:
                    break
                inside = outside
            else:
                return inside
            for _ in range(0 if self.step else 6):
                self.at([middle := float(f"{math.sqrt(inside * outside):.3g}")])
                inside, outside = (middle, outside) if self._score(middle) <= most else (inside, middle)
            return inside

        at = allowed.index(best)
        return end(allowed[:at][::-1]), end(allowed[at + 1 :])

    def curve(self) -> Curve:
        rows = [self.tried[each] for each in sorted(self.tried) if self.window / 12 <= each < math.inf]
        columns = [(row.interval, row.availability, row.spend, row.loss, row.annual_cost) for row in rows]
        values = np.array(columns, dtype=float).reshape(-1, 5).T
        return Curve(*values[: 5 if self.case.file.plan.discount_rate else 4].tolist())
