"""The periodic steady state of a mode that is inspected and never renewed by a routine.

These are the balances of `renewal_equation`, with the lives wrapped round the period: one linear system.
"""

from __future__ import annotations

import math

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.failure_modes.modes import SPENT, Cells, Modes, cells_of, log_missed

_PERIODS = 48  # a life that is longer ends anywhere in the period alike


def lags_needed(modes: Modes, step: float, nodes: int) -> int:
    reach = math.ceil(modes.age_at(SPENT).max() / step)
    return min(reach, _PERIODS * nodes + int(modes.pf_interval.max() / step) * 2) // nodes * nodes + 2 * nodes


def periodic(modes: Modes, step: float, looks: FloatArray) -> FloatArray:
    """Amounts an hour x rows. `looks` holds the inspections' chances at the nodes of one period."""
    size, rows, node, at = len(looks), len(modes), np.arange(len(looks)), np.flatnonzero(looks)
    # Each quantity is a row of coefficients of the unknowns. Those are the parts fitted at each node; and,
    # just before each look, the coming failures, and the hidden ones or else the parts just fitted.
    fitted, coming, third = np.split(np.eye(size + 2 * len(at)), [size, size + len(at)])
    ending, entering, out_of_sight = _ends(modes, step, looks)
    at_once, chance = modes.failed_by(modes.pf_interval)[:, None, None], looks[at, None]
    seen_at_once = chance * third * (0 * at_once if modes.hidden else at_once)
    planned, found = chance * coming + seen_at_once, chance * third * modes.hidden
    sighted = at_once * fitted + entering - ending[0]
    sighted[:, at] -= seen_at_once

    stretch = (np.searchsorted(at, node, "right") - 1) % len(at)  # from one look to the next
    within, nodes_left = (
        1.0 * (stretch == np.arange(len(at))[:, None]),
        (np.roll(at, -1)[stretch] - node - 1) % size,
    )

    def pool(own: FloatArray, gains: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The balance of what looks take from, and its sum over the nodes."""
        kept = (1 - chance) * own
        return kept + within @ gains - np.roll(own, -1, axis=0), own.sum(axis=0) + nodes_left[
            at
        ] @ kept + nodes_left @ gains

    fitting, (sight_balance, parts) = np.tile(-fitted, (rows, 1, 1)), pool(coming, sighted)
    fitting[:, at] += planned + found
    failures, later = ending.sum(axis=2)
    if modes.hidden:
        third_balance, waiting = pool(third, ending[0])
        repairs, failed = (
            found.sum(axis=0) + 0 * failures,
            step * (waiting - found.sum(axis=0) + failures - later),
        )
    else:
        fitting += ending[0] - ending[1] + np.roll(ending[1], 1, axis=1)
        third_balance, waiting = ending[1][:, at - 1] - third, later
        repairs, failed = failures, 0 * failures
    # One balance follows from the rest. In its place: there is always one part, in sight or not.
    fitting[:, 0] = parts + waiting + (out_of_sight[:, None] - 1 + at_once[:, 0]) * fitted.sum(axis=0)
    system = np.concatenate([fitting, sight_balance, third_balance], axis=1)
    solved = np.linalg.solve(system, np.tile(fitted[0, :, None], (rows, 1, 1)))[..., 0]
    amounts: FloatArray = (np.array([failures, repairs, planned.sum(axis=1), failed]) * solved).sum(axis=-1)
    return amounts / step


def _ends(modes: Modes, step: float, looks: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """As rows x cells x unknowns: failures, with their share for the later node, and lives that come into
    sight. Lastly the mean number of nodes at which a life is out of sight."""
    size, node, at, logs = len(looks), np.arange(len(looks)), np.flatnonzero(looks), log_missed(looks)
    cells = cells_of(modes, step, lags_needed(modes, step, size))
    wrapped, near, out_of_sight = _wrapped(modes, cells, step, size)

    def missed(first: IntArray) -> FloatArray:
        """From the look at `first` to that at each node."""
        return np.exp(logs[1:] - logs[first % size] - first // size * logs[-1])

    ending, entering = np.split(np.zeros((3, len(modes), size, size + 2 * len(at))), [2])
    lag, window, entered = (node[:, None] - node) % size, cells.window[:, None], np.zeros((len(modes), size))
    for later, part in enumerate(wrapped):
        ending[..., :size] += part[:, :, lag] * missed(node - window + later)[..., None]
        entered += np.take_along_axis(part[0], (node + window + 1 - later) % size, axis=1)
    entering[0, ..., :size] = entered[:, lag]
    just_fitted = size + len(at) + np.arange(len(at))
    for back in range(near.shape[1]):
        chance, cell = missed(node - back + 1), (at + back) % size
        ending[:, :, node, (node - back) % size] += near[:, back, :, None] * chance
        if not modes.hidden:  # a part that is fitted just before a look meets that look too
            ending[:, :, cell, just_fitted] -= near[:, back, :, None] * (chance[cell] * looks[at])
        if chance.max() < 1e-14:
            break
    return ending, entering[0], out_of_sight


def _wrapped(
    modes: Modes, cells: Cells, step: float, size: int
) -> tuple[list[FloatArray], FloatArray, FloatArray]:
    """Each part of the lives that begin out of sight, as 2 x rows x lag within the period; the lives that
    begin in sight; and the mean number of nodes at which a life is out of sight."""
    lags, split, window = cells.late.shape[1], cells.split, cells.window
    lag = np.arange(lags)[:, None]
    # A sudden end of the lags would favour one end of the period, so they fade out over whole periods.
    fading = np.minimum(1.0, (lags - 0.5 - lag) / (min(lags // size // 2, _PERIODS // 2) * size))
    weight = np.where(modes.age_at(SPENT) > lags * step, fading, 1.0)
    early = np.zeros_like(cells.late) if cells.early is None else cells.early
    beyond = 1 - modes.failed_by(lags * step)
    rest = (beyond + ((early[0] + cells.late[0]) * (1 - weight)).sum(axis=0)) / size
    mean = worked_until_renewal(modes.life, modes.hazard_factor) / step
    out_of_sight = mean + beyond * (0.5 - window - split)
    wrapped, near = [], np.zeros_like(early)
    # Within a cell the rest still slopes, by the density where the lags fade (Euler and Maclaurin).
    slope = ((early[0] + cells.late[0]) * -np.gradient(weight, axis=0)).sum(axis=0) / size

    def rest_below(end: FloatArray | float) -> FloatArray:
        return np.array(
            [
                rest * end + slope * end * (1 - end) / 2,
                rest * end**2 / 2 + slope * end**2 * (3 - 4 * end) / 12,
            ]
        )

    shares = rest_below(split), rest_below(1.0) - rest_below(split)
    for later, (part, share) in enumerate(zip((early, cells.late), shares, strict=True)):
        entry = np.maximum(lag - window + later, 0)
        out_of_sight += (part[0] * (entry - lag) - part[1]).sum(axis=0)
        near += part * (entry == 0)
        folded = (part * (weight * (entry > 0))).reshape(2, -1, size, len(modes)).sum(axis=1)
        wrapped.append((folded + share[:, None]).transpose(0, 2, 1))
    return wrapped, near[:, : window.max() + 1], out_of_sight
