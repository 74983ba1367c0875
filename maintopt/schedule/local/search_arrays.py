"""The options in the form that the local search reads fastest: single precision, scaled, and job by job.

Loads are in units of a usual job, and the objective is in units of the search's first heat.
One spare row, the last, takes the padding.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.schedule.options import Options

Singles: TypeAlias = NDArray[np.float32]

_MOST_DENSE = 25_000  # entries in one job's matrix
_HOT, _COLD = 0.15, 0.3  # the first and last heat, as shares of what a large and a small job can matter


@dataclass(frozen=True)
class Use:
    """One job's options in terms of its distinct pairs of a row and an amount."""

    rows: IntArray
    amounts: Singles  # a column
    matrix: Singles | csr_array  # options x pairs


@dataclass(frozen=True)
class Footprint:
    rows: IntArray  # entries x options
    amounts: Singles
    limited: Use
    counted: Use


class SearchArrays:
    def __init__(self, options: Options) -> None:
        self.options = options
        risk = options.problem.risk if options.problem.objective == "min_risk" else None
        self.limited = options.can_bind
        self.counted = np.flatnonzero(options.counted)
        self.usage = csr_array(options.usage * ((self.limited | options.counted) / options.unit))
        self.usage.eliminate_zeros()
        most = np.where(self.limited, options.most / options.unit, 1e30)
        self.ceiling = _column(most + 1e-5 * (1 + np.abs(most)), spare=1e30)

        grains = _grains(options)
        self.heat = _HOT * float(np.quantile(grains, 0.95))
        self.last_heat = float(np.clip(_COLD * np.quantile(grains, 0.05) / self.heat, 1e-5, 0.1))
        self.curve = None if risk is None else np.minimum(risk.curve / self.heat, 1e20).astype(np.float32)
        self.square = _column(options.unit**2 * options.counted * (risk is None) / self.heat)
        cost = options.cost
        if risk is None and len(self.counted):
            # (target - load)^2 is a constant, a cost for each option, and load^2.
            cost = cost - options.usage @ (2 * options.target * options.counted)
        cost = (cost - np.minimum.reduceat(cost, options.first[:-1])[options.job]) / self.heat
        self.cost = cost.astype(np.float32)
        self.cost_alone = (cost + self.usage.power(2) @ self.square[:-1, 0]).astype(np.float32)

        by_start = np.argsort(options.start, kind="stable")
        edges = np.searchsorted(options.start[by_start], np.arange(1, options.problem.periods))
        self.starting = np.split(options.job[by_start], edges)  # by period: the jobs that may start in it
        self._rows = np.append(self.usage.indices, len(options.most)).astype(np.int64)
        self._amounts = np.append(self.usage.data, 0).astype(np.float32)
        self._footprints: dict[int, Footprint] = {}

    def footprint(self, job: int) -> Footprint:
        if job not in self._footprints:
            edges = self.usage.indptr[self.options.first[job] : self.options.first[job + 1] + 1]
            index = edges[:-1] + np.arange(np.diff(edges).max())[:, None]
            real = index < edges[1:]
            rows, amounts = self._rows[np.where(real, index, -1)], self._amounts[np.where(real, index, -1)]
            uses = (
                _use(rows, amounts, real & wanted.take(rows, mode="clip"))
                for wanted in (self.limited, self.options.counted)
            )
            self._footprints[job] = Footprint(rows, amounts, *uses)
        return self._footprints[job]

    def level(self, rows: IntArray, load: Singles) -> Singles:
        """What these loads add to the objective."""
        if self.curve is None:
            return self.square.take(rows) * load * load
        periods, points = self.curve.shape
        period = rows - self.counted[0]
        inside = (period >= 0) & (period < periods)
        position = np.clip(load * np.float32(self.options.unit[-1]), 0, points - 1.001)
        point = position.astype(np.int64)
        index = np.where(inside, period, 0) * points + point
        low = self.curve.take(index)
        return (low + (self.curve.take(index + 1) - low) * (position - point.astype(np.float32))) * inside


def _grains(options: Options) -> FloatArray:
    """How much the place of each option's job can matter to the objective."""
    risk = options.problem.risk
    if options.problem.objective == "min_risk" and risk:
        entries = options.usage[:, np.flatnonzero(options.counted)].tocoo()
        curve = np.median(risk.curve, axis=0) + 0.1 * risk.curve.mean(axis=0)
        rise = np.interp(entries.data, np.arange(len(curve)), curve) - curve[0]
        grains = np.bincount(entries.row, rise, len(options)).astype(float)
    elif options.counted.any():
        grains = options.usage.power(2) @ options.counted.astype(float)
    else:
        grains = np.array([4 * job.weight for job in options.problem.jobs])
    return grains[grains > 0] if (grains > 0).any() else np.ones(1)


def _use(rows: IntArray, amounts: Singles, wanted: BoolArray) -> Use:
    option = np.nonzero(wanted)[1]
    pairs, pair = np.unique(rows[wanted] + 1j * amounts[wanted].astype(float), return_inverse=True)
    shape = (rows.shape[1], len(pairs))
    if shape[0] * shape[1] > _MOST_DENSE:
        matrix = csr_array((np.ones(len(pair), np.float32), (option, pair)), shape=shape)
    else:
        matrix = np.zeros(shape, np.float32)
        matrix[option, pair] = 1
    return Use(pairs.real.astype(np.int64), pairs.imag.astype(np.float32)[:, None], matrix)


def _column(values: FloatArray, spare: float = 0.0) -> Singles:
    return np.append(values, spare).astype(np.float32)[:, None]
