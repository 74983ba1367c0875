"""The mean unavailability of k out of n channels whose hidden failures wait for tests.

Channels that are tested together are all most likely failed just before the test, so the group's
unavailability is averaged over time, and is no product of means. Common causes follow the beta-factor model.
See Rausand, Reliability of Safety-Critical Systems (2014).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import FloatArray, quiet
from maintopt.numerics.quadrature import gauss
from maintopt.system.k_out_of_n import Probabilities, at_least

# Phases of an interval, and the share of time that each stands for. They crowd towards the start, where a
# hazard may be infinite.
PHASES, _SHARES = gauss(32)[0] ** 2, 2 * np.prod(gauss(32), axis=0)


class Voting(NamedTuple):
    size: int
    needed: int
    common_cause: float


class Channels(NamedTuple):
    """The chance of lying failed unseen, as levels x channels from the worst level down."""

    hidden: FloatArray
    share: FloatArray  # of the running time, at each level
    repair: FloatArray  # by channel: the share of time in repair
    task: FloatArray

    @classmethod
    @quiet
    def under(cls, ceiling: FloatArray, hidden: FloatArray, repair: FloatArray, task: FloatArray) -> Channels:
        """The worst course that has these shares of time and stays under `ceiling`, places x PHASES x rows.

        It keeps to the ceiling where that is highest, and is zero for the rest of the time. No other such
        course varies more, so none gives a group more downtime. A ceiling too low for the mean is raised.
        """
        levels = ceiling.reshape(-1, len(hidden))
        share = np.tile(_SHARES, len(ceiling))[:, None] / len(ceiling)
        mean, room = np.where(hidden > 0, hidden / (1 - repair - task), 0.0), (share * levels).sum(axis=0)
        if (short := room < mean).any():
            raised = np.minimum(np.where(room > 0, levels * mean / room, mean), 1.0)
            left = mean - (share * raised).sum(axis=0)  # what did not fit under 1
            raised += (1 - raised) * np.nan_to_num(left / (1 - mean + left)).clip(0, 1)
            levels = np.where(short, raised, levels)
        order = np.argsort(-levels, axis=0, kind="stable")
        levels, share = np.take_along_axis(levels, order, axis=0), share[order, 0]
        left = mean - np.cumsum(share * levels, axis=0) + share * levels
        share = np.fmin(np.maximum(left, 0) / levels, share)
        rest = np.maximum(1 - share.sum(axis=0), 0)
        return cls(np.vstack([levels, np.zeros_like(rest)]), np.vstack([share, rest]), repair, task)

    def only(self, column: int) -> Channels:
        return Channels(*(values[..., [column]] for values in self))

    @quiet
    def parts(self, common_cause: float) -> tuple[FloatArray, FloatArray]:
        """By level: the cumulative hazard of being failed, and the chance of being down on its own."""
        failed = self.hidden + (1 - self.hidden) * self.repair / (1 - self.task)
        hazard = np.minimum(-np.log1p(-np.minimum(failed, 1.0)), 700)
        return hazard, self.task - (1 - self.task) * np.expm1(-(1 - common_cause) * hazard)


def equivalent_unavailability(channels: Channels, voting: Voting) -> FloatArray:
    """By channel: the steady unavailability with which independent channels make as poor a group as its like.

    With these, a group is rated as one of independent members. That is exact for like channels. Where one is
    needed it is on the safe side for unlike channels and any test dates, by Hölder's inequality.
    """
    hazard, own = channels.parts(voting.common_cause)
    common, counts = (
        -np.expm1(-voting.common_cause * hazard),
        (voting.size - voting.needed + 1, voting.needed),
    )
    down = (channels.share * (common + (1 - common) * special.betainc(*counts, own))).sum(axis=0)
    return special.betaincinv(*counts, np.minimum(down, 1.0))


def tested_together(members: Sequence[Channels], voting: Voting) -> float:
    """The group's unavailability with all its channels at their worst at once.

    No other dates are worse while the channels are mostly sound, by Lorentz's inequality (1953).
    Unlike channels share failures at the geometric mean of their rates.
    """
    ends = [np.cumsum(member.share) for member in members]
    edges = np.unique(np.concatenate([[0.0], *ends]))
    hazards, own = np.zeros((2, len(members), len(edges) - 1))
    for at, (member, end) in enumerate(zip(members, ends, strict=True)):
        level = np.minimum(np.searchsorted(end, (edges[:-1] + edges[1:]) / 2), len(end) - 1)
        hazards[at], own[at] = (part[level, 0] for part in member.parts(voting.common_cause))
    common = -np.expm1(-voting.common_cause * np.prod(hazards ** (1 / len(members)), axis=0))
    down = at_least(voting.needed, [(Probabilities(1 - each, each, 0 * each), 1) for each in own]).down
    return float(np.diff(edges) @ (common + (1 - common) * down))
