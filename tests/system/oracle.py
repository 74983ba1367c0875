"""Slow, plain models to test against. Every unit has a name, and nothing is counted together."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import linalg

from maintopt.system.lives import LawLife, constant_rate
from maintopt.system.structure import Machine, MachineGroup


def unit(rate, repair=None, quantity=1, capacity=1.0, name="", cost=None):
    return Machine(name or f"{rate}", constant_rate(rate), repair, quantity, capacity, cost=cost)


def weibull(shape, scale, repair=None, quantity=1):
    return Machine(f"{shape} {scale}", LawLife("weibull", shape, scale), repair, quantity)


def group(*members, name="", **settings):
    return MachineGroup(name, members, **settings)


def series(*members, **settings):
    return group(*members, needed=sum(member.quantity for member in members), series=True, **settings)


def _one_by_one(member, units):
    """A tree of (group, children) whose leaves are indexes into `units`."""
    if isinstance(member, Machine):
        units.append(replace(member, quantity=1))
        return len(units) - 1
    return member, [_one_by_one(inner, units) for inner in member.members for _ in range(inner.quantity)]


class NamedChain:
    """A state lists the failed units in order of failure. Only the top group has crews; no switch fails."""

    def __init__(self, top):
        self.units = []
        self.tree, self.top = _one_by_one(top, self.units), top
        self.states, moves = [()], []
        for state in self.states:
            for after, rate in self._moves(state):
                if after not in self.states:
                    self.states.append(after)
                moves.append((self.states.index(state), self.states.index(after), rate))
        self.generator = np.zeros((len(self.states),) * 2)
        for origin, target, rate in moves:
            self.generator[origin, [target, origin]] += rate, -rate
        self.up = np.array([self._works(self.tree, state) for state in self.states])

    def _works(self, node, failed):
        if isinstance(node, int):
            return node not in failed
        return sum(self._works(child, failed) for child in node[1]) >= node[0].needed

    def _running(self, node, failed):
        block, children = node
        if block.standby_factor == 1 or not block.spares:
            return children
        return [child for child in children if self._works(child, failed)][: block.needed]

    def _paces(self, node, failed, pace):
        if isinstance(node, int):
            yield node, pace
            return
        running = self._running(node, failed)
        for child in node[1]:
            yield from self._paces(child, failed, pace * (1 if child in running else node[0].standby_factor))

    def _moves(self, failed):
        queued = self.top.crews is not None and not self.top.shared_repair
        for index, pace in self._paces(self.tree, failed, 1.0):
            if index not in failed and pace:
                after = (*failed, index)
                yield after if queued else tuple(sorted(after)), pace * self.units[index].life.rate
        waiting = [index for index in failed if self.units[index].mean_repair]
        effort = 1 if queued or not waiting else min(1, (self.top.crews or np.inf) / len(waiting))
        for index in waiting[: self.top.crews] if queued else waiting:
            yield tuple(other for other in failed if other != index), effort / self.units[index].mean_repair

    def _output(self, node, failed):
        if isinstance(node, int):
            return 0 if node in failed else self.units[node].capacity
        return (min if node[0].series else sum)(
            self._output(one, failed) for one in self._running(node, failed)
        )

    def long_run(self):
        """Availability, stops an hour, and each output's probability."""
        shares = linalg.null_space(self.generator.T)[:, 0]
        shares /= shares.sum()
        outputs = defaultdict(float)
        for state, share in zip(self.states, shares, strict=True):
            outputs[self._output(self.tree, state)] += share
        stops = shares[self.up] @ self.generator[self.up][:, ~self.up].sum(axis=1)
        return shares[self.up].sum(), stops, dict(sorted(outputs.items()))

    def life(self, time):
        """Mean, variance, and the reliability and density at this time."""
        inner = self.generator[self.up][:, self.up]
        means = np.linalg.solve(-inner, np.ones(len(inner)))
        now = linalg.expm(inner * time)[0]
        variance = 2 * np.linalg.solve(-inner, means)[0] - means[0] ** 2
        return means[0], variance, now.sum(), -(now @ inner).sum()


def simulated_lives(top, runs, seed=0):
    """Weibull units, hot or cold behind a switch and never repaired. The first sound ones are on duty."""
    rng, units = np.random.default_rng(seed), []
    _one_by_one(top, units)
    ends = np.column_stack([one.life.scale * rng.weibull(one.life.shape, runs) for one in units])
    lives, rows = np.full(runs, np.inf), np.arange(runs)
    if top.standby_factor == 0:
        spares, ends = ends[:, top.needed :], ends[:, : top.needed].copy()
    for turn in range(top.spares + 1):
        first, time = ends.argmin(axis=1), ends.min(axis=1)
        on_duty = np.cumsum(ends < np.inf, axis=1)[rows, first] <= top.needed
        fatal = (on_duty & (rng.random(runs) > top.switch)) | (turn == top.spares)
        lives = np.minimum(lives, np.where(fatal, time, np.inf))
        ends[rows, first] = (
            time + spares[:, turn] if top.standby_factor == 0 and turn < top.spares else np.inf
        )
    return lives
