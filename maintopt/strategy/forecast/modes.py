"""One failure mode under dated routines, from its present age: the renewal equation, node by node.

Parts are held as cohorts by the node at which they were fitted. A P-F interval before it fails, a part leaves
its cohort for the failures that can be seen, where inspections may take it. Times are running hours.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray, quiet
from maintopt.life.laws import make_law
from maintopt.strategy.figures import Columns
from maintopt.strategy.forecast.amounts import LEAST_SHARE, Grain, read_at, spread_and_memory
from maintopt.strategy.kernels.failure_modes.modes import (
    AMOUNTS,
    FAILED,
    FAILURES,
    PLANNED,
    REPAIRS,
    Modes,
    cells_of,
    looks_since,
)

_CHUNK = 150_000  # rows x nodes
_MOST_NODES = 1600


@dataclass(frozen=True)
class Dates(Columns):
    """When one routine is done. Every array is rows x steps of the plan."""

    first: FloatArray
    interval: FloatArray  # any finite value where it is not done
    count: FloatArray  # infinite in the last step

    def before(self, hours: FloatArray) -> FloatArray:
        """How often it is done before rows x times."""
        return sum(
            (
                np.clip(np.ceil((hours - first) / interval - 1e-9), 0, count)
                for first, interval, count in zip(
                    *(each.T[..., None] for each in vars(self).values()), strict=True
                )
            ),
            np.zeros(hours.shape),
        )

    def time_of(self, number: FloatArray) -> FloatArray:
        """Of rows x numbers, from 0. Infinite for one that never comes."""
        time = np.full(number.shape, np.inf)
        for first, interval, count in zip(*(each.T[..., None] for each in vars(self).values()), strict=True):
            time = np.where((number >= 0) & (number < count), first + number * interval, time)
            number = np.where(number < count, -1, number - np.where(count < np.inf, count, 0))
        return time

    @property
    def shortest(self) -> FloatArray:
        return np.where(self.count > 0, self.interval, np.inf).min(axis=1)


class Acting(NamedTuple):
    """A routine that acts on the mode."""

    dates: Dates
    since: FloatArray  # it was last done
    renews: bool
    effectiveness: FloatArray

    def of(self, rows: IntArray) -> Acting:
        return Acting(self.dates[rows], self.since[rows], self.renews, self.effectiveness[rows])


@dataclass(frozen=True)
class Part:
    """Rows of one mode, each sound at a known age."""

    modes: Modes
    age: FloatArray
    begins: FloatArray  # rows x steps: when each step of the plan begins
    factors: FloatArray  # rows x steps: its hazard factor
    acting: Sequence[Acting]

    def __getitem__(self, rows: IntArray) -> Part:
        acting = [each.of(rows) for each in self.acting]
        return Part(self.modes[rows], self.age[rows], self.begins[rows], self.factors[rows], acting)


class ModeCourse:
    """Follows each row for `span` hours, which is until the horizon or until its start no longer shows."""

    @quiet
    def __init__(self, part: Part, horizon: FloatArray, year: FloatArray, grain: Grain) -> None:
        modes, rows = part.modes, np.arange(len(part.age))
        renewing = np.maximum(modes.repair_renewal, LEAST_SHARE)
        spread, memory = spread_and_memory(modes.life, part.factors[:, -1] * renewing)
        shortest, longest, anchor = np.full(len(rows), np.inf), np.zeros(len(rows)), np.zeros(len(rows))
        for each in sorted(part.acting, key=lambda each: each.renews):
            own = each.dates.shortest
            done = own < np.inf
            shortest, longest = np.minimum(shortest, own), np.maximum(longest, np.where(done, own, 0))
            anchor = np.where(done, each.dates.time_of(np.zeros((len(rows), 1)))[:, 0], anchor)
            memory = np.fmin(memory, 8 * own / each.effectiveness) if each.renews else memory
        wanted = part.begins[:, -1] + anchor + np.maximum(memory, grain.cycles * longest)
        self.span = np.minimum(horizon, np.maximum(wanted, year))
        least = self.span / min(_MOST_NODES, 6 * grain.nodes)
        step = np.maximum(np.minimum(spread / grain.per_spread, year / (1.5 * grain.per_spread)), least)
        # The most frequent routine falls on nodes, and so does the first date of the one that renews.
        step = np.where(shortest < np.inf, shortest / np.ceil(shortest / step), step)
        self.step = np.where(shortest < least, least, step)
        self.origin = anchor - np.ceil(anchor / self.step - 1e-9) * self.step
        nodes = np.ceil((self.span - self.origin) / self.step).astype(np.int64) + 2
        self._sums: list[tuple[IntArray, FloatArray]] = []
        rows = rows[np.argsort(-nodes, kind="stable")]
        while len(rows):
            some = rows[: max(_CHUNK // nodes[rows[0]], 1)]
            some = some[: max(np.count_nonzero(2 * nodes[some] > nodes[some[0]]), 16)]
            amounts = _solved(part[some], self.origin[some], self.step[some], int(nodes[some[0]]))
            sums = np.zeros((len(AMOUNTS), len(some), amounts.shape[1] + 1))
            np.cumsum(amounts.transpose(0, 2, 1) / renewing[some, None], axis=-1, out=sums[..., 1:])
            self._sums.append((some, sums))
            rows = rows[len(some) :]
            progress.advance("Forecasting")
        self._at_looks = [PLANNED, REPAIRS] if modes.hidden else [PLANNED]

    def before(self, hours: FloatArray) -> FloatArray:
        """Amounts x rows x times, up to the end of the span."""
        at = (np.minimum(hours, self.span[:, None]) - self.origin[:, None]) / self.step[:, None]
        amounts = np.empty((len(AMOUNTS), *hours.shape))
        for rows, sums in self._sums:
            own = read_at(sums, at[rows])
            own[self._at_looks] = read_at(sums[self._at_looks], np.ceil(at[rows] - 1e-6))
            amounts[:, rows] = own
        return amounts * (hours > 0)


def _chances(part: Part, times: FloatArray, step: FloatArray) -> tuple[FloatArray, ...]:
    """That a node renews, and that it sees, as nodes x rows; the P-F interval; a factor on hidden time.

    An inspection that is more frequent than the nodes becomes one that misses as often, at every node.
    """
    modes, dense = part.modes, np.zeros(len(step), dtype=bool)
    for each in part.acting:
        dense |= each.dates.shortest < step * (1 - 1e-9)
    window = np.where(dense & (modes.pf_interval > 0), np.maximum(modes.pf_interval, step), modes.pf_interval)
    missed, waits = np.ones((2, *times.shape)), np.ones(len(step))
    edges = np.vstack([times - step / 2, times[-1] + step / 2]).T
    for each in part.acting:
        count, chance, interval = np.diff(each.dates.before(edges)).T, each.effectiveness, each.dates.shortest
        misses = (1 - chance) ** count
        if not each.renews and dense.any():
            own = interval < step * (1 - 1e-9)
            if modes.hidden:
                by_nodes = step * (1 / (1 - (1 - chance) ** (step / interval)) - 0.5)
                waits = np.where(
                    own & (chance > 0), np.minimum(waits, interval * (1 / chance - 0.5) / by_nodes), waits
                )
            else:
                looks, part_look = np.divmod(modes.pf_interval / interval, 1)
                in_all = (1 - chance) ** looks * (1 - chance * part_look)
                weaker = 1 - chance * modes.pf_interval / np.maximum(window, 1e-300)
                each_node = np.where(own, in_all ** (step / np.maximum(window, step)), weaker)
                misses = np.where(dense, each_node ** (count > 0), misses)
        missed[int(not each.renews)] *= misses
    return 1 - missed[0], 1 - missed[1], window, waits


@quiet
def _solved(part: Part, origin: FloatArray, step: FloatArray, nodes: int) -> FloatArray:
    """Amounts x nodes x rows of the failures whose repair renews: at each node, and in the cell after it."""
    modes, life, rows = part.modes, part.modes.life, np.arange(len(step))
    times = origin + np.arange(nodes)[:, None] * step
    renews, looks, window, waits = _chances(part, times, step)
    whole, split = np.divmod(np.minimum(window / step + 1e-9, nodes), 1)
    whole = whole.astype(np.int64)
    window, ahead = (whole + split) * step, int(whole.max()) + 1

    # Slot k holds the failures that come into sight in cell k - ahead.
    slots = np.arange(-ahead, nodes + 1)[:, None] * step + window
    factor = _factor_at(part, origin + slots[:-1] + step / 2)
    own = np.minimum(life.cumulative_hazard(part.age + np.maximum(origin + slots, 0)), 1e300)
    first = -np.diff(np.expm1(-np.vstack([0 * step, (factor * np.diff(own, axis=0)).cumsum(axis=0)])), axis=0)
    in_sight = np.zeros_like(first)
    in_sight[:ahead] = first[:ahead]
    for each in part.acting:  # the part that is in place has passed the inspections so far
        if not each.renews:
            seen_for = window - origin - slots[:ahead] - step / 2
            past = looks_since(seen_for, part.age, each.since, each.dates.interval[:, 0])
            in_sight[:ahead] *= (1 - each.effectiveness) ** past
    kept = 1 / np.maximum(1 - first[:ahead].sum(axis=0) + in_sight[:ahead].sum(axis=0), 1e-12)
    in_sight[:ahead] *= kept
    worn = np.minimum(life.cumulative_hazard(np.maximum(slots, 0)), 1e300)
    backwards = np.diff(worn[ahead:], axis=0)[::-1]
    changes = np.r_[True, (np.diff(factor[ahead:], axis=0) != 0).any(axis=1)]

    amounts, cohorts = np.zeros((len(AMOUNTS), nodes, len(rows))), np.zeros((nodes, len(rows)))
    failed, arriving = np.zeros((2, len(rows)))
    oldest, later_if_new = 0, _later_share(part, step)
    any_renewal, any_look = renews.max(axis=1), looks.max(axis=1)
    for node in range(nodes):
        if changes[node]:
            leaving = -np.expm1(-factor[ahead + node] * backwards)
            staying, by_slot = 1 - leaving, -np.expm1(-factor[ahead + node] * worn[: ahead + 2])
            at_once, out_of_sight = np.diff(by_slot, axis=0)[:-1], 1 - by_slot[ahead]
            ends = np.vstack([at_once, out_of_sight * leaving[-1]])
            in_first_cell = ends[ahead - whole - 1, rows] + (1 - split) * ends[ahead - whole, rows]
        coming, now = in_sight[node : node + ahead], amounts[:, node]
        coming += arriving * at_once
        cohorts[node], new = arriving * out_of_sight, np.zeros(len(rows))
        if any_renewal[node]:
            new += renews[node]
            for state in (coming, cohorts[oldest : node + 1], failed, kept):
                state *= 1 - renews[node]
        if any_look[node]:
            now[PLANNED], now[REPAIRS] = looks[node] * coming.sum(axis=0), looks[node] * failed
            coming *= 1 - looks[node]
            failed -= now[REPAIRS]
            new += now[PLANNED] + now[REPAIRS]
        lags = slice(nodes - 1 - node + oldest, None)
        in_sight[node + ahead] = kept * first[node + ahead] + np.einsum(
            "ir,ir->r", cohorts[oldest : node + 1], leaving[lags]
        )
        last, part_of = (node + ahead - whole - 1, rows), (node + ahead - whole, rows)
        ending = in_sight[last] + (1 - split) * in_sight[part_of] + new * in_first_cell
        # A part that fails in the cell is shared between its two nodes, so that its mean date is kept.
        young = (new + arriving * (1 - renews[node])) * in_first_cell
        later = ending / 2 + young * (later_if_new - 0.5)
        if modes.hidden:
            now[FAILED] = waits * step * (failed + ending - later)
            failed += ending
        else:
            again = (ending - later) / (1 - in_first_cell * (1 - later_if_new))
            new += again
            now[REPAIRS] = ending = ending + again * in_first_cell
            arriving = ending - again
        now[FAILURES] = ending
        in_sight[node : node + ahead + 1] += new * ends
        cohorts[node] += new * out_of_sight
        cohorts[oldest : node + 1] *= staying[lags]
        in_sight[last], in_sight[part_of] = 0, split * in_sight[part_of]
        while node % 8 == 0 and oldest < node and cohorts[oldest].max() < 1e-10:
            oldest += 1
    return amounts


def _factor_at(part: Part, times: FloatArray) -> FloatArray:
    step = (times[..., None] >= part.begins[:, 1:]).sum(axis=-1)
    return part.factors[np.arange(len(part.age)), step] * np.maximum(part.modes.repair_renewal, LEAST_SHARE)


def _later_share(part: Part, step: FloatArray) -> FloatArray:
    """How late in its first cell a new part fails, if it does."""
    life = make_law(part.modes.life.name, part.modes.life.shape, part.modes.life.scale / step)
    chance, later = cells_of(replace(part.modes, life=life, pf_interval=0 * step), 1.0, 1).late[:, 0]
    return np.where(chance > 1e-12, later / np.maximum(chance, 1e-12), 0.5)
