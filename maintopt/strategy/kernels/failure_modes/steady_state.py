"""The periodic steady state of a mode that is inspected and never renewed by a routine.

These are the balances of `renewal_equation`, with the lives wrapped round the period: one linear system.
With a rate, each unknown is a discounted sum over all periods from new, and fades from node to node.
"""

from __future__ import annotations

import math

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.failure_modes.modes import (
    SPENT,
    Cells,
    Modes,
    cells_of,
    log_missed,
    time_failed,
)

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

    rate = None if modes.rate is None else modes.rate[:, None, None]
    fade = 1.0 if rate is None else np.exp(-rate * step)

    def pool(own: FloatArray, gains: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The balance of what looks take from, and its sum over the nodes."""
        kept = (1 - chance) * own
        if rate is not None:
            left = nodes_left[:, None]
            lasting = (np.expm1(-rate * step * left) / -np.expm1(rate * step)).swapaxes(1, 2)
            arriving = kept * fade ** (left[at] + 1) + within @ (gains * fade ** (left + 1))
            total = own.sum(axis=0) + (lasting[..., at] @ kept + lasting @ gains)[:, 0]
            return arriving - np.roll(own, -1, axis=0), total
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
        fitting += ending[0] - ending[1] + fade * np.roll(ending[1], 1, axis=1)
        third_balance, waiting = fade * ending[1][:, at - 1] - third, later
        repairs, failed = failures, 0 * failures
    if rate is None:
        # One balance follows from the rest. In its place: there is always one part, in sight or not.
        fitting[:, 0] = parts + waiting + (out_of_sight[:, None] - 1 + at_once[:, 0]) * fitted.sum(axis=0)
    else:
        if modes.hidden:
            failed = time_failed(rate[:, 0], step, waiting - found.sum(axis=0), failures - later)
        failures = failures + later * np.expm1(-rate[:, 0] * step)
        repairs = repairs if modes.hidden else failures
    system = np.concatenate([fitting, sight_balance, third_balance], axis=1)
    solved = np.linalg.solve(system, np.tile(fitted[0, :, None], (rows, 1, 1)))[..., 0]
    amounts: FloatArray = (np.array([failures, repairs, planned.sum(axis=1), failed]) * solved).sum(axis=-1)
    return amounts / step if modes.rate is None else -amounts * modes.rate  # the new part is the source


def _ends(modes: Modes, step: float, looks: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """As rows x cells x unknowns: failures, with their share for the later node, and lives that come into
    sight. Lastly the mean number of nodes at which a life is out of sight."""
    size, node, at, logs = len(looks), np.arange(len(looks)), np.flatnonzero(looks), log_missed(looks)
    cells = cells_of(modes, step, lags_needed(modes, step, size))
    if modes.rate is not None:
        factor = np.exp(-modes.rate * step * np.arange(cells.late.shape[1])[:, None])
        cells = cells._replace(
            early=None if cells.early is None else cells.early * factor, late=cells.late * factor
        )
    wrapped, near, out_of_sight = _wrapped(modes, cells, step, size)

    def missed(first: IntArray) -> FloatArray:
        """From the look at `first` to that at each node."""
        return np.exp(logs[1:] - logs[first % size] - first // size * logs[-1])

    ending, entering = np.split(np.zeros((3, len(modes), size, size + 2 * len(at))), [2])
    lag, window, entered = (node[:, None] - node) % size, cells.window[:, None], np.zeros((len(modes), size))
    for later, part in enumerate(wrapped):
        ending[..., :size] += part[:, :, lag] * missed(node - window + later)[..., None]
        entries = np.take_along_axis(part[0], (node + window + 1 - later) % size, axis=1)
        if modes.rate is not None:
            entries *= np.exp(np.minimum(modes.rate[:, None] * step * (window + 1 - later), 700))
        entered += entries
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
    if modes.rate is not None:
        later_life = 1 - modes.rate * modes.discounted(lags * step, np.inf).worked
        beyond = beyond * later_life * np.exp(-modes.rate * step * (lags - 0.5))
    rest = (beyond + ((early[0] + cells.late[0]) * (1 - weight)).sum(axis=0)) / size
    mean = worked_until_renewal(modes.life, modes.hazard_factor) / step
    out_of_sight = mean + beyond * (0.5 - window - split)
    wrapped, near = [], np.zeros_like(early)
    # Within a cell the rest still slopes, by the density where the lags fade (Euler and Maclaurin).
    slope = ((early[0] + cells.late[0]) * -np.gradient(weight, axis=0)).sum(axis=0) / size
    if modes.rate is not None:
        slope -= modes.rate * step * rest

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
