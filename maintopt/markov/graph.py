"""A state graph as arrays, with its variants and its free times, and the embedded chain that it gives."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, Index, IntArray
from maintopt.life.laws import LAWS, make_law
from maintopt.markov.chain import Sparse
from maintopt.markov.competing_risks import Clock, CompetingRisks, competing_risks

LAW_NAMES = ("fixed", *LAWS)
FIXED, EXPONENTIAL = LAW_NAMES.index("fixed"), LAW_NAMES.index("exponential")


@dataclass(frozen=True)
class Exits:
    """One entry a transition, in the order of `stay`."""

    stay: IntArray
    target: IntArray
    law: IntArray  # an index into LAW_NAMES
    shape: FloatArray
    scale: FloatArray  # for a fixed time, the time; infinite for a clock that never rings
    factor: FloatArray  # multiplies the hazard
    probability: FloatArray  # NaN for a competing clock
    cost: FloatArray
    free: IntArray  # the free time that multiplies `scale`, or -1

    def __getitem__(self, index: Index) -> Exits:
        return Exits(*(column[index] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.stay)

    def scales(self, times: FloatArray) -> FloatArray:
        """The scales (rows x exits) for rows of free times."""
        return self.scale * np.column_stack([times, np.ones(len(times))])[:, self.free]

    def risks(self, scale: FloatArray) -> tuple[CompetingRisks, IntArray]:
        """Those random clocks that can ring, and which exits they are."""
        random_exits = np.flatnonzero((self.law != FIXED) & np.isfinite(scale))
        clocks = (
            Clock(LAW_NAMES[self.law[i]], self.shape[i], scale[i], self.factor[i]) for i in random_exits
        )
        return competing_risks(tuple(clocks)), random_exits

    def means(self) -> FloatArray:
        """Each clock's mean time, were it alone."""
        unit = np.where(self.law == EXPONENTIAL, 1 / self.factor, 1.0)
        for code in set(np.unique(self.law)) - {FIXED, EXPONENTIAL}:
            these = self.law == code
            unit[these] = make_law(LAW_NAMES[code], self.shape[these], 1.0).mean()
            for i in np.flatnonzero(these & (self.factor != 1)).tolist():
                unit[i] = self[[i]].risks(np.ones(1))[0].until(np.array([np.inf])).sojourn[0]
        return unit * self.scale


@dataclass(frozen=True)
class Graph:
    """A stay is one variant of one state. A choice gives each state's variant, counted from 0."""

    up: BoolArray
    failed: BoolArray  # down, and not for planned work
    state: IntArray  # of each stay, rising
    cost_rate: FloatArray  # of each stay
    exits: Exits
    start: int | None = None

    @property
    def size(self) -> int:
        return len(self.up)

    @cached_property
    def source(self) -> IntArray:
        return self.state[self.exits.stay]

    @cached_property
    def first_stay(self) -> IntArray:
        return np.searchsorted(self.state, np.arange(self.size))

    @cached_property
    def variants(self) -> IntArray:
        """How many each state has."""
        return np.bincount(self.state, minlength=self.size)

    def exits_of(self, stay: int) -> slice:
        return slice(*np.searchsorted(self.exits.stay, [stay, stay + 1]))

    def for_downtime(self) -> Graph:
        """The same graph, with its unavailability as its cost rate."""
        free_of_charge = replace(self.exits, cost=np.zeros(len(self.exits)))
        return replace(self, cost_rate=np.where(self.up[self.state], 0.0, 1.0), exits=free_of_charge)

    def at(self, times: FloatArray) -> Graph:
        """The graph with its free times set."""
        scale = self.exits.scales(times[None])[0]
        return replace(self, exits=replace(self.exits, scale=scale, free=np.full(len(scale), -1)))

    def under(self, choice: IntArray) -> Graph:
        """The graph with one variant left in each state."""
        stays = self.first_stay + choice
        taken = self.exits.stay == stays[self.source]
        exits = replace(self.exits[taken], stay=self.source[taken])
        return replace(self, state=np.arange(self.size), cost_rate=self.cost_rate[stays], exits=exits)

    def stopped_at(self, states: BoolArray) -> Graph:
        return replace(self, exits=self.exits[~states[self.source]])

    def with_memory(self) -> tuple[Graph, IntArray]:
        """A graph in which planned work on a failed asset is a failed state too; and each state's origin.

        A hidden failure that passes through an inspection to its repair is then one failure, not two.
        """
        planned = ~self.up & ~self.failed
        origin = np.append(np.arange(self.size), np.flatnonzero(planned))
        twin = np.where(planned, self.size + np.cumsum(planned) - 1, np.arange(self.size))
        stays = np.append(np.arange(len(self.state)), np.flatnonzero(planned[self.state]))
        state = np.append(self.state, twin[self.state[planned[self.state]]])
        copied = np.flatnonzero(planned[self.source])
        exits = self.exits[np.append(np.arange(len(self.exits)), copied)]
        twin_stay = len(self.state) + np.cumsum(planned[self.state]) - 1
        stay = np.append(self.exits.stay, twin_stay[self.exits.stay[copied]])
        failed = np.append(self.failed, np.ones(planned.sum(), dtype=bool))
        exits = replace(
            exits, stay=stay, target=np.where(failed[state[stay]], twin[exits.target], exits.target)
        )
        return Graph(self.up[origin], failed, state, self.cost_rate[stays], exits, self.start), origin

    @cached_property
    def failing(self) -> BoolArray:
        """The exits that are failures. Ask this of the graph `with_memory`."""
        return ~self.failed[self.source] & self.failed[self.exits.target]

    def kernel(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each exit's chance and each stay's mean length, with a row for each row of free times."""
        chance, sojourn = (np.tile(values, (len(times), 1)) for values in self._set_kernel)
        for stay in np.unique(self.exits.stay[self.exits.free >= 0]):
            own = self.exits_of(stay)
            chance[:, own], sojourn[:, stay] = _stay_kernel(self.exits[own], times)
        return chance, sojourn

    @property
    def chance(self) -> FloatArray:
        """Of each exit, where no time is free."""
        return self._set_kernel[0]

    @property
    def sojourn(self) -> FloatArray:
        return self._set_kernel[1]

    def matrix(self, values: FloatArray) -> Sparse:
        """A value for each exit, summed by stay and target."""
        return sparse.csr_array((values, (self.exits.stay, self.exits.target)), (len(self.state), self.size))

    @cached_property
    def _set_kernel(self) -> tuple[FloatArray, FloatArray]:
        exits, count = self.exits, len(self.state)
        branching, means = ~np.isnan(exits.probability), exits.means()
        alone = np.bincount(exits.stay, minlength=count)[exits.stay] == 1
        plain = (exits.law == EXPONENTIAL) & ~branching
        rates = np.divide(1.0, means, out=np.zeros(len(exits)), where=plain)
        total = np.bincount(exits.stay, rates, count)[exits.stay]
        chance = np.divide(rates, total, out=np.zeros(len(exits)), where=total > 0)
        chance = np.where(branching, exits.probability, np.where(alone, np.isfinite(means), chance))
        sojourn = np.full(count, np.inf)
        sojourn[exits.stay[total > 0]] = 1 / total[total > 0]
        drawn = (branching | alone) & (chance > 0)
        sojourn[exits.stay[drawn]] = 0.0
        np.add.at(sojourn, exits.stay[drawn], chance[drawn] * means[drawn])
        competing = np.setdiff1d(exits.stay[~branching & ~plain & ~alone], exits.stay[exits.free >= 0])
        for done, stay in enumerate(competing):
            own = self.exits_of(stay)
            (chance[own],), (sojourn[stay],) = _stay_kernel(exits[own], np.ones((1, 0)))
            if done % 50 == 49:
                progress.advance("Integrating the clocks", done / len(competing))
        return chance, sojourn

    def rates(self) -> Sparse | None:
        """The rates of a graph without variants, or None unless it is a Markov chain."""
        exits = self.exits[self.chance > 0]
        if (exits.law != EXPONENTIAL).any():
            return None
        branching = exits[~np.isnan(exits.probability)]
        if not np.allclose(branching.means(), self.sojourn[branching.stay], rtol=1e-13, atol=0):
            return None
        pace = np.divide(1.0, self.sojourn, out=np.zeros(self.size), where=self.sojourn > 0)
        return self.matrix(self.chance * pace[self.source])


def _stay_kernel(exits: Exits, times: FloatArray) -> tuple[FloatArray, FloatArray]:
    scales = exits.scales(times)
    if not np.isnan(exits.probability[0]):
        taken = exits.probability > 0
        means = replace(exits, scale=exits.means()).scales(times)
        return np.tile(exits.probability, (len(times), 1)), means[:, taken] @ exits.probability[taken]
    fixed = np.where(exits.law == FIXED, scales, np.inf)
    cut, winner = fixed.min(axis=1), fixed.argmin(axis=1)
    chance, sojourn = np.zeros(scales.shape), np.zeros(len(times))
    if ((exits.free >= 0) & (exits.law != FIXED)).any():
        group = np.unique(np.where(exits.law == FIXED, 0.0, scales), axis=0, return_inverse=True)[1].ravel()
    else:
        group = np.zeros(len(times), dtype=np.int64)
    for rows in (np.flatnonzero(group == index) for index in range(group.max() + 1)):
        risks, random_exits = exits.risks(scales[rows[0]])
        outcome = risks.until(cut[rows])
        chance[np.ix_(rows, random_exits)], sojourn[rows] = outcome.incidence.T, outcome.sojourn
        chance[rows, winner[rows]] += np.where(np.isfinite(cut[rows]), risks.survival(cut[rows]), 0.0)
    total = chance.sum(axis=1, keepdims=True)
    return chance / np.where(total > 0, total, 1.0), sojourn


def timeless_states(graph: Graph) -> IntArray:
    """States among which, with some choice of variants, the process could go round for ever in no time."""
    exits, count = graph.exits, len(graph.state)
    instant = (exits.law == FIXED) & (exits.scale == 0)
    branch = exits.probability > 0
    taken = branch | (instant & np.isnan(exits.probability))
    stays = np.bincount(exits.stay[taken], minlength=count) > 0
    stays[exits.stay[branch & ~instant]] = False
    while True:
        states = np.bincount(graph.state[stays], minlength=graph.size) > 0
        inner = taken & stays[exits.stay]
        leaving = exits.stay[inner & ~states[exits.target]]
        entered = np.bincount(exits.target[inner], minlength=graph.size) > 0
        if not len(leaving) and not (states & ~entered).any():
            return np.flatnonzero(states)
        stays[leaving] = False
        if not len(leaving):
            stays &= entered[graph.state]
