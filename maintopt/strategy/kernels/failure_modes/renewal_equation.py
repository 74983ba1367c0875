"""What a mode does from new, under inspections alone: a Markov renewal equation, solved node by node.

Inspections fall on the nodes. A part that is fitted between two nodes is shared between them, so that its
mean date is kept; the error is then of second order in the step. The equation is that of Cinlar,
Introduction to Stochastic Processes (1975), chapter 10.
"""

from __future__ import annotations

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.kernels.failure_modes.modes import (
    AMOUNTS,
    FAILED,
    FAILURES,
    PLANNED,
    REPAIRS,
    SPENT,
    Cells,
    Modes,
    cells_of,
    log_missed,
    time_failed,
)


def from_new(modes: Modes, step: float, looks: FloatArray, lengths: IntArray) -> FloatArray:
    """Amounts x nodes x timelines x rows: what happens at each node, and in the cell that follows it.

    `looks` is nodes x timelines, the chance that an inspection there sees what can be seen. The timelines
    have `lengths` nodes, the longest first. With a rate, amounts are discounted to their own node.
    """
    nodes, rows = len(looks), len(modes)
    lags = int(min(nodes, modes.age_at(SPENT).max() / step + 2))
    cells = cells_of(modes, step, lags)
    sees = bool(looks.any() and modes.pf_interval.any())
    whole = cells.late if cells.early is None else cells.late + cells.early
    far, near, missed = _by_sight(modes, cells, step, looks) if sees else (whole, whole[:, :0], [])
    # Lags run backwards, so that a convolution is a product with a slice.
    far, near = (np.ascontiguousarray(each[:, ::-1]) for each in (far, near))
    seen_at_once = modes.failed_by(modes.pf_interval)
    lasts = 1 - whole[0, 0] + whole[1, 0]  # a part fitted on a node is not followed by another on that node

    amounts = np.zeros((len(AMOUNTS), nodes, len(lengths), rows))
    fitted = np.zeros(amounts.shape[1:])
    unseen = np.zeros_like(fitted) if sees else fitted  # less what inspections have taken since
    coming, failed = np.zeros((2, len(lengths), rows))
    arriving = np.ones_like(coming)  # fitted just before the node's inspection
    seen_in_cell = seen_at_once + far[-1, -1]
    looked = np.count_nonzero(looks, axis=1).tolist()  # a timeline has no looks past its end
    for node, count in enumerate((lengths > np.arange(nodes)[:, None]).sum(axis=1).tolist()):
        coming, failed, arriving, now = (
            coming[:count],
            failed[:count],
            arriving[:count],
            amounts[:, node, :count],
        )
        look, new = looks[node, :count, None], np.zeros(arriving.shape)
        first, recent = max(node + 1 - lags, 0), max(node + 1 - near.shape[1], 0)
        if sees:
            coming += arriving * seen_at_once
            unseen[node, :count] = arriving
        if looked[node]:
            now[PLANNED], now[REPAIRS] = look * coming, look * failed
            coming -= now[PLANNED]
            failed -= now[REPAIRS]
            new += now[PLANNED] + now[REPAIRS]
            unseen[recent : node + 1, :count] *= 1 - look
        fitted[node, :count] = arriving + new
        sums = _convolved(fitted[first : node + 1, :count], far)
        ending = sums
        if sees:
            unseen[node, :count] += new
            ending = _convolved(unseen[recent : node + 1, :count], near)
            for part, chance in enumerate(missed):
                ending += sums[2 * part : 2 * part + 2] * chance[node, :count]
        if modes.hidden:
            now[FAILED] = step * (failed + ending[0] - ending[1])
            failed += ending[0]
            arriving = np.zeros_like(arriving)
        else:
            again = (ending[0] - ending[1]) / lasts
            ending += again * whole[:, :1]
            fitted[node, :count] += again
            arriving, now[REPAIRS] = ending[1], ending[0]
            if sees:
                unseen[node, :count] += again
                coming += again * seen_in_cell
        if sees:
            coming += new * seen_at_once + sums[-1] - ending[0]
        now[FAILURES] = ending[0]
        if modes.rate is not None:
            now[FAILURES] += ending[1] * np.expm1(-modes.rate * step)
            if modes.hidden:
                now[FAILED] = time_failed(modes.rate, step, failed - ending[0], ending[0] - ending[1])
            else:
                now[REPAIRS] = now[FAILURES]
    return amounts


def _convolved(fitted: FloatArray, backwards: FloatArray) -> FloatArray:
    result: FloatArray = np.einsum("itr,kir->ktr", fitted, backwards[:, backwards.shape[1] - len(fitted) :])
    return result


def _by_sight(
    modes: Modes, cells: Cells, step: float, looks: FloatArray
) -> tuple[FloatArray, FloatArray, list[FloatArray]]:
    """Lives longer than the P-F interval, those that show from the start, and what the looks miss.

    The first holds each part of a cell, and lastly the chance of coming into sight in a cell.
    """
    lag, node = np.arange(cells.late.shape[1] + 1)[:, None], np.arange(len(looks))[:, None]
    windows, window_of = np.unique(cells.window, return_inverse=True)
    logs = log_missed(looks)
    far, near, missed = [], np.zeros_like(cells.late), []
    for later, part in enumerate((cells.early, cells.late)):
        if part is not None:
            shows = lag[:-1] <= cells.window - later
            far.append(part * ~shows)
            near += part * shows
            since = np.maximum(node - windows + later, 0)
            missed.append(np.exp(logs[1:, None] - logs[since]).transpose(0, 2, 1)[:, :, window_of])
    far.append(np.diff(modes.failed_by(lag * step + modes.pf_interval), axis=0)[None])
    return np.concatenate(far), near[:, : windows[-1] + 1], missed
