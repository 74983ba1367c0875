"""Local search: many schedules are annealed side by side, so that one numpy call moves them all.

A move takes a job out and draws its new start from all its options, or swaps the places of two jobs. Limits
may be broken at a price, which rises for the rows that stay broken. As the heat falls, the better schedules
replace the worse (population annealing; Hukushima and Iba, 2003).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.local.search_arrays import SearchArrays, Singles
from maintopt.schedule.relaxation import cheapest

_BARRED = np.float32(1e30)
_SWAPS = 0.5  # for each redraw
_BROKEN = 5.0  # rows that a schedule may break at first before their prices rise
_QUENCH = 3  # the last sweeps go downhill only


def anneal(
    arrays: SearchArrays, size: int, sweeps: int, seed: int, clock: Clock, seconds: float
) -> Iterator[IntArray]:
    """Each schedule that is the best so far, and at the end the one that breaks the limits least.

    Where the sweeps would take more than `seconds`, the heat falls faster.
    """
    population = _Population(arrays, size, np.random.default_rng(seed))
    movable = np.flatnonzero(arrays.options.counts > 1)
    left, best, cooled, quenched, heat = clock.left(), np.inf, 0.0, 0, 1.0
    while quenched < _QUENCH:
        for number, job in enumerate(population.random.permutation(movable).tolist()):
            if number % 200 == 0 and not clock.go_on():
                yield population.least_broken()
                return
            population.redraw(job, heat)
            if population.random.random() < _SWAPS:
                population.swap(job, heat)
        population.reload()
        value, over = population.values(), population.overloads()
        sound = np.where(over.any(axis=0), np.inf, value)
        if sound.min() < best and not arrays.options.excess(population.picks[:, sound.argmin()]).any():
            best = sound.min()
            yield population.picks[:, sound.argmin()].copy()

        by_time = ((left - clock.left()) / seconds - 0.15) / 0.7
        clock.cut_short |= by_time > cooled + 1 / sweeps
        cooled = min(max(cooled + 1 / sweeps, by_time), 1.0)
        population.reprice(over > 0, _BROKEN * (1 - cooled), heat, pace=max(1.0, 100 / sweeps))
        if cooled < 1:
            heat, before = arrays.last_heat**cooled, heat
            population.select((value + population.price[:, 0] @ over) * (1 / heat - 1 / before))
        else:
            heat, quenched = 1e-3 * arrays.last_heat, quenched + 1
    yield population.least_broken()


class _Population:
    """Schedules in columns: `picks` is jobs x schedules, and `load` is rows x schedules."""

    def __init__(self, arrays: SearchArrays, size: int, random: np.random.Generator) -> None:
        self.arrays, self.options, self.size, self.random = arrays, arrays.options, size, random
        self.lane = np.arange(size)
        founders = [cheapest(self.options, random.random(len(self.options))) for _ in range(min(size, 16))]
        self.picks = np.stack(founders, axis=1).take(self.lane % len(founders), axis=1)
        # Drawing fresh noise would take most of a move's time, so moves read a random stretch of this.
        self.noise = random.gumbel(size=4 * size * self.options.counts.max() + 50_000).astype(np.float32)
        self.price = np.ones_like(arrays.ceiling)
        self.load = np.zeros((len(arrays.ceiling), size), np.float32)
        self.reload()

    def reload(self) -> None:
        """Sum the loads afresh, so that rounding cannot build up."""
        edges = np.arange(self.size + 1) * len(self.picks)
        chosen = csr_array(
            (np.ones(self.picks.size), self.picks.T.ravel(), edges), shape=(self.size, len(self.options))
        )
        self.load[:-1] = (chosen @ self.arrays.usage).toarray().T

    def values(self) -> FloatArray:
        rows = self.arrays.counted
        level = self.arrays.level(rows[:, None], self.load[rows])
        return self.arrays.cost[self.picks].sum(axis=0, dtype=float) + level.sum(axis=0, dtype=float)

    def overloads(self) -> Singles:
        return np.maximum(self.load - self.arrays.ceiling, 0)

    def least_broken(self) -> IntArray:
        return self.picks[:, np.lexsort((self.values(), self.overloads().sum(axis=0)))[0]].copy()

    def reprice(self, broken: BoolArray, allowed: float, heat: float, pace: float) -> None:
        often = broken.mean(axis=1) > allowed / self.options.problem.periods
        self.price[:, 0] *= np.where(often, 1.2, 0.96) ** pace
        np.clip(self.price, 0.1 * heat, 1e6, out=self.price)

    def select(self, energy: FloatArray) -> None:
        weight = np.cumsum(np.exp(energy.min() - energy))
        kept = np.searchsorted(weight, (self.lane + self.random.random()) * (weight[-1] / self.size))
        self.picks = self.picks.take(kept, axis=1, mode="clip")
        self.load = self.load.take(kept, axis=1, mode="clip")

    def redraw(self, job: int, heat: float) -> None:
        """Draw the job's option in each schedule, the cheaper ones the likelier."""
        first, last = self.options.first[job : job + 2].tolist()
        footprint, flat = self.arrays.footprint(job), self.load.ravel()
        own = self.picks[job] - first
        flat[footprint.rows.take(own, axis=1) * self.size + self.lane] -= footprint.amounts.take(own, axis=1)

        count = (last - first) * self.size
        begin = int(self.random.random() * (len(self.noise) - count))
        energy = self.noise[begin : begin + count].reshape(-1, self.size) * np.float32(-heat)
        energy += self.arrays.cost_alone[first:last, None]
        self._add_load_costs(job, energy)
        if self.options.previous[job] >= 0 or self.options.following[job] >= 0:
            energy += _BARRED * ~self.options.may_take(job, np.arange(first, last)[:, None], self.picks)

        own = energy.argmin(axis=0)
        flat[footprint.rows.take(own, axis=1) * self.size + self.lane] += footprint.amounts.take(own, axis=1)
        self.picks[job] = own + first

    def _add_load_costs(self, job: int, energy: Singles) -> None:
        arrays, footprint = self.arrays, self.arrays.footprint(job)
        use = footprint.counted
        if len(use.rows):
            load = self.load.take(use.rows, axis=0)
            if arrays.curve is None:
                load *= 2 * use.amounts * arrays.square.take(use.rows, axis=0)
            else:
                rows = use.rows[:, None]
                load = arrays.level(rows, load + use.amounts) - arrays.level(rows, load)
            energy += use.matrix @ load
        use = footprint.limited
        if len(use.rows):
            over = self.load.take(use.rows, axis=0)
            over += use.amounts - arrays.ceiling.take(use.rows, axis=0)
            np.maximum(over, 0, out=over)
            np.minimum(over, use.amounts, out=over)
            over *= self.price.take(use.rows, axis=0)
            energy += use.matrix @ over

    def swap(self, job: int, heat: float) -> None:
        """Offer each schedule the exchange of this job's start, or end, with one other job's."""
        options, picks, random = self.options, self.picks, self.random.random
        candidates = self.arrays.starting[options.start[picks[job, int(random() * self.size)]]]
        partner = int(candidates[int(random() * len(candidates))])
        if partner in (job, options.previous[job], options.following[job]):
            return
        by = options.start if random() < 0.5 else options.end
        fits, moves = by[picks[job]] != by[picks[partner]], []
        for one, other in ((job, partner), (partner, job)):
            first, last = options.first[one : one + 2].tolist()
            period = by[picks[other]]
            pick = first + by[first : last - 1].searchsorted(period)
            fits &= (by[pick] == period) & options.may_take(one, pick, picks)
            if not fits.any():
                return
            moves.append((one, pick))
        lane = np.flatnonzero(fits)
        self._try([(one, pick[lane]) for one, pick in moves], lane, heat)

    def _try(self, moves: list[tuple[int, IntArray]], lane: IntArray, heat: float) -> None:
        """Make the moves in these schedules, and take them back where the Metropolis rule refuses them."""
        arrays, flat = self.arrays, self.load.ravel()
        change, undo = np.zeros(len(lane), np.float32), []
        steps = [(job, self.picks[job, lane], -1) for job, _ in moves] + [(*move, 1) for move in moves]
        for job, pick, sign in steps:
            footprint, own = arrays.footprint(job), pick - self.options.first[job]
            rows = footprint.rows.take(own, axis=1)
            index = rows * self.size + lane
            old = flat.take(index)
            flat[index] = new = old + sign * footprint.amounts.take(own, axis=1)
            undo.append((index, old))
            ceiling = arrays.ceiling.take(rows)
            step = (np.maximum(new, ceiling) - np.maximum(old, ceiling)) * self.price.take(rows)
            if arrays.curve is not None:
                step += arrays.level(rows, new) - arrays.level(rows, old)
            elif len(arrays.counted):
                step += arrays.square.take(rows) * (new - old) * (new + old)
            change += step.sum(axis=0) + sign * arrays.cost[pick]
        taken = change < heat * self.random.standard_exponential(len(lane))
        refused = np.flatnonzero(~taken)
        for index, old in undo[::-1]:
            flat[index.take(refused, axis=1)] = old.take(refused, axis=1)
        for job, pick in moves:
            self.picks[job, lane[taken]] = pick[taken]
